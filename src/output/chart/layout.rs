//! Gives each part of a chart its own room, so that no text meets another.

use super::axis::{Extent, Scale, Tick};
use super::geometry::Frame;
use super::marks::Plot;
use super::scene::{Anchor, Scene};
use super::text::{self, LABEL, LEADING, SMALL, TITLE};
use super::{Chart, Colour, legend};

const MARGIN: f64 = 10.0;
const TICK: f64 = 4.0;
/// Tick labels get at least this width, so that charts above one another line up.
const LEAST_TICK_LABEL: f64 = 36.0;
/// An upright axis grows to name this many categories; past that, it skips some.
const MOST_CATEGORIES: usize = 60;

fn scales(chart: &Chart) -> (Scale<'_>, Scale<'_>) {
    let (mut across, mut up) = (Extent::default(), Extent::default());
    let mut hold = |x: Option<f64>, y: Option<f64>| {
        let (x, y) = (x.map(|x| chart.x.even(x)), y.map(|y| chart.y.even(y)));
        if x != Some(None) && y != Some(None) {
            x.flatten().into_iter().for_each(|x| across.hold(x));
            y.flatten().into_iter().for_each(|y| up.hold(y));
        }
    };
    chart.series.iter().for_each(|series| series.extent(&mut hold));
    chart.contours.iter().flat_map(|contours| contours.points()).for_each(|(x, y)| hold(Some(x), Some(y)));
    (chart.x.scale(across), chart.y.scale(up))
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| text::width(&tick.label, SMALL)).fold(0.0, f64::max)
}

/// The plot area, the ticks of its upright axis, and the lines of that axis's name.
fn plot_area(chart: &Chart, top: f64) -> (Plot<'_>, Vec<Tick>, Vec<String>) {
    let (data_x, data_y) = scales(chart);
    let right = chart.width - MARGIN - chart.contours.as_ref().map_or(8.0, |contours| contours.scale_width());
    let categories = chart.y.category_count();
    let mut left = MARGIN;
    // The labels set the width, which at equal aspect sets the height, which sets the labels. The margin only grows,
    // and it is bounded, so this ends.
    loop {
        let (mut x, mut y) = (data_x, data_y);
        let mut height = chart.plot_height.max(18.0 * categories.min(MOST_CATEGORIES) as f64);
        if chart.equal_aspect {
            let natural = (right - left) * (y.span() / x.span());
            height = natural.clamp(0.3 * (right - left), 1.3 * (right - left)).round();
            (x, y) = (x.widened(natural / height), y.widened(height / natural));
        }
        let name = text::wrap(&chart.y.label, LABEL, height + 8.0, 2);
        let ticks = y.ticks(height, true, 0.3 * chart.width);
        let labels = widest(&ticks).max(LEAST_TICK_LABEL);
        let needed = (MARGIN + name.len() as f64 * LEADING * LABEL + labels + TICK + 6.0).ceil().min(right - 20.0);
        if needed <= left {
            let frame = Frame { left, top, right, bottom: top + height };
            return (Plot { frame, x, y, downwards: categories > 0 }, ticks, name);
        }
        left = needed;
    }
}

/// Writes lines of text down from `top`, and returns where they end.
fn paragraph(scene: &mut Scene, lines: &[String], (x, top): (f64, f64), size: f64, anchor: Anchor) -> f64 {
    for (index, line) in lines.iter().enumerate() {
        scene.text(line, (x, top + (index as f64 + 0.5) * LEADING * size), size, anchor, Colour::BLACK);
    }
    (top + lines.len() as f64 * LEADING * size).ceil()
}

pub(super) fn lay_out(chart: &Chart) -> Scene {
    let mut scene = Scene::new(chart.width, 0.0);
    let title = text::wrap(&chart.title, TITLE, chart.width - 2.0 * MARGIN, 3);
    let top = paragraph(&mut scene, &title, (MARGIN, MARGIN - 4.0), TITLE, Anchor::Start) + 9.0;
    let (plot, y_ticks, y_name) = plot_area(chart, top);
    let Frame { left, right, bottom, .. } = plot.frame;
    let x_ticks = plot.x.ticks(right - left, false, right - left);
    let (across, up) = (|tick: &Tick| plot.across(tick.at), |tick: &Tick| plot.up(tick.at));

    if let Some(contours) = &chart.contours {
        contours.draw(&mut scene, &plot);
        contours.draw_scale(&mut scene, &plot.frame);
    } else {
        x_ticks.iter().map(across).for_each(|x| scene.stroke(vec![(x, top), (x, bottom)], Colour::GRID, 1.0));
        y_ticks.iter().map(up).for_each(|y| scene.stroke(vec![(left, y), (right, y)], Colour::GRID, 1.0));
    }
    chart.series.iter().for_each(|series| plot.draw(&mut scene, series));
    scene.outline(plot.frame.corners(), Colour::GREY, 1.0);
    x_ticks.iter().map(across).for_each(|x| scene.stroke(vec![(x, bottom), (x, bottom + TICK)], Colour::GREY, 1.0));
    y_ticks.iter().map(up).for_each(|y| scene.stroke(vec![(left - TICK, y), (left, y)], Colour::GREY, 1.0));
    plot.label(&mut scene, &chart.series);

    for tick in &x_ticks {
        // A label that would run off the picture is left out; its tick stays.
        let half = text::width(&tick.label, SMALL) / 2.0;
        if across(tick) - half >= 0.0 && across(tick) + half <= chart.width {
            scene.text(&tick.label, (across(tick), bottom + 14.0), SMALL, Anchor::Middle, Colour::BLACK);
        }
    }
    for tick in &y_ticks {
        scene.text(&tick.label, (left - TICK - 3.0, up(tick)), SMALL, Anchor::End, Colour::BLACK);
    }
    for (index, line) in y_name.iter().enumerate() {
        let at = (MARGIN + (index as f64 + 0.4) * LEADING * LABEL, (top + bottom) / 2.0);
        scene.text(line, at, LABEL, Anchor::Upright, Colour::BLACK);
    }
    let x_name = text::wrap(&chart.x.label, LABEL, right - left, 2);
    let end = paragraph(&mut scene, &x_name, ((left + right) / 2.0, bottom + 23.0), LABEL, Anchor::Middle);
    let indent = left.min(0.15 * chart.width).round();
    scene.place(legend::lay_out(&chart.series, chart.width - MARGIN - indent), (indent, end + 2.0));
    scene.height += 6.0;
    scene
}
