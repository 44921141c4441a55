//! Filled contours of a value over meshes of triangles, and their colour scale.

use std::collections::{BTreeMap, BTreeSet};

use super::axis::{Extent, number, round_steps};
use super::geometry::{self, Frame};
use super::marks::Plot;
use super::scene::{Anchor, Scene};
use super::{Colour, Point, text};
use crate::words;

/// More shades than this cannot be matched to the scale by eye.
const MOST_BANDS: f64 = 14.0;
const BAR_WIDTH: f64 = 12.0;

/// A value that is linear over each of some triangles.
#[derive(Debug, Clone)]
pub(crate) struct Mesh {
    nodes: Vec<(Point, f64)>,
    /// Anticlockwise, and only of nodes that exist and are finite.
    triangles: Vec<[usize; 3]>,
}

/// A node, as `(n, n)`, or the place where a level crosses the side between two nodes, the lower index first.
type Place = (usize, usize);

impl Mesh {
    /// A grid of `(point, value)`, row by row with `columns` in each. It may be skewed or unevenly spaced.
    /// Cells round a node that is not finite stay blank.
    pub(crate) fn grid(columns: usize, nodes: impl IntoIterator<Item = (Point, f64)>) -> Self {
        let nodes: Vec<(Point, f64)> = nodes.into_iter().collect();
        let finite = |&node: &usize| [nodes[node].0.0, nodes[node].0.1, nodes[node].1].iter().all(|v| v.is_finite());
        let mut triangles = Vec::new();
        for first in (0..nodes.len().saturating_sub(columns + 1)).filter(|_| columns > 1) {
            let above = first + columns;
            for [a, b, c] in [[first, first + 1, above + 1], [first, above + 1, above]] {
                if (first + 1) % columns != 0 && [a, b, c].iter().all(finite) {
                    let [p, q, r] = [a, b, c].map(|node| nodes[node].0);
                    let anticlockwise = (q.0 - p.0) * (r.1 - p.1) >= (q.1 - p.1) * (r.0 - p.0);
                    triangles.push(if anticlockwise { [a, b, c] } else { [a, c, b] });
                }
            }
        }
        Self { nodes, triangles }
    }

    /// The sides that belong to one triangle only.
    fn rim(&self) -> BTreeSet<(usize, usize)> {
        let mut rim = BTreeSet::new();
        for (from, to) in self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
            if !rim.remove(&(to, from)) {
                rim.insert((from, to));
            }
        }
        rim
    }

    /// The loops round the region at or above `level`, which lies to their left.
    fn loops(&self, rim: &BTreeSet<(usize, usize)>, level: f64) -> Vec<Vec<Point>> {
        let high = |node: usize| self.nodes[node].1 >= level;
        let crossing = |a: usize, b: usize| (a.min(b), a.max(b));
        let mut next = BTreeMap::<Place, Vec<Place>>::new();
        for &[a, b, c] in &self.triangles {
            let side = |ends: (bool, bool)| {
                [(a, b), (b, c), (c, a)].into_iter().find(|&(from, to)| (high(from), high(to)) == ends)
            };
            if let (Some(down), Some(up)) = (side((true, false)), side((false, true))) {
                next.entry(crossing(down.0, down.1)).or_default().push(crossing(up.0, up.1));
            }
        }
        for &(from, to) in rim.iter().filter(|&&(from, to)| high(from) || high(to)) {
            let end = |node: usize| if high(node) { (node, node) } else { crossing(from, to) };
            next.entry(end(from)).or_default().push(end(to));
        }
        let point = |(a, b): Place| {
            let ((from, low), (to, high)) = (self.nodes[a], self.nodes[b]);
            let share = if a == b { 0.0 } else { (level - low) / (high - low) };
            (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
        };
        let mut loops = Vec::new();
        for start in next.keys().copied().collect::<Vec<_>>() {
            let (mut at, mut path) = (start, vec![point(start)]);
            while let Some(onward) = next.get_mut(&at).and_then(Vec::pop) {
                path.push(point(onward));
                at = onward;
            }
            if path.len() > 3 {
                loops.push(path);
            }
        }
        loops
    }
}

/// Meshes shaded in bands between round levels, with a line at each level.
#[derive(Debug, Clone)]
pub(crate) struct Contours {
    label: String,
    meshes: Vec<Mesh>,
    /// The edges of the bands, upwards, each with its label. There are at least two.
    levels: Vec<(f64, String)>,
}

impl Contours {
    /// The scale covers `low` to `high`: give several charts the same ends, and they share their colours.
    pub(crate) fn new(name: &str, unit: Option<&str>, meshes: Vec<Mesh>, (low, high): (f64, f64)) -> Self {
        let (low, high) = if low <= high && (high - low).is_finite() { (low, high) } else { (0.0, 1.0) };
        let largest = low.abs().max(high.abs()).max(1e-300);
        let span = (high - low).max(1e-9 * largest);
        let (step, power) = round_steps(span / MOST_BANDS).next().unwrap_or((1.0, 0));
        let first = (low / step + 1e-6).floor();
        let bands = ((high / step - 1e-6).ceil() - first).clamp(1.0, MOST_BANDS + 2.0) as usize;
        let level = |index: usize| {
            let level = (first + index as f64) * step;
            (level, number(level, power, largest).replace('-', "−"))
        };
        Self { label: words::header(name, unit), meshes, levels: (0..=bands).map(level).collect() }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.meshes.iter().flat_map(|mesh| mesh.nodes.iter().map(|(point, _)| *point))
    }

    fn shade(&self, band: usize) -> Colour {
        Colour::heat(band as f64 / (self.levels.len() - 2).max(1) as f64)
    }

    /// Paints each level's region over that of the level below.
    pub(super) fn draw(&self, scene: &mut Scene, plot: &Plot) {
        for mesh in &self.meshes {
            let rim = mesh.rim();
            for (band, (level, _)) in self.levels[..self.levels.len() - 1].iter().enumerate() {
                let loops = mesh.loops(&rim, if band == 0 { f64::NEG_INFINITY } else { *level });
                let pixels = |path: Vec<Point>| path.into_iter().filter_map(|at| plot.pixel(at)).collect::<Vec<_>>();
                let loops: Vec<Vec<Point>> = loops.into_iter().map(pixels).collect();
                // One polygon that goes out to each loop and back the same way leaves the holes open.
                let mut corners: Vec<Point> = Vec::new();
                for path in &loops {
                    let path = geometry::simplify(&plot.frame.clip_polygon(path.clone()));
                    let back = [path.first().copied(), corners.first().copied()];
                    corners.extend(path.into_iter().chain(back.into_iter().flatten()));
                }
                scene.fill(corners, self.shade(band), 1.0);
                for part in loops.iter().filter(|_| band > 0).flat_map(|path| plot.frame.clip_path(path)) {
                    scene.stroke(geometry::simplify(&part), Colour::GREY, 0.5);
                }
            }
        }
    }

    /// The room that the scale takes to the right of the plot.
    pub(super) fn scale_width(&self) -> f64 {
        let mut widths = Extent::default();
        self.levels.iter().for_each(|(_, label)| widths.hold(text::width(label, text::SMALL)));
        (12.0 + BAR_WIDTH + 4.0 + widths.0.map_or(0.0, |(_, widest)| widest) + 18.0).ceil()
    }

    pub(super) fn draw_scale(&self, scene: &mut Scene, plot: &Frame) {
        let bar = Frame { left: plot.right + 12.0, right: plot.right + 12.0 + BAR_WIDTH, ..*plot };
        let step = (bar.bottom - bar.top) / (self.levels.len() - 1) as f64;
        let height = |index: usize| bar.bottom - step * index as f64;
        for band in 0..self.levels.len() - 1 {
            scene.fill(Frame { bottom: height(band), ..bar }.corners(), self.shade(band), 1.0);
        }
        scene.outline(bar.corners(), Colour::GREY, 1.0);
        let every = (text::LEADING * text::SMALL / step).ceil().max(1.0) as usize;
        for (index, (_, label)) in self.levels.iter().enumerate().step_by(every) {
            scene.text(label, (bar.right + 4.0, height(index)), text::SMALL, Anchor::Start, Colour::BLACK);
        }
        let label = text::shorten(&self.label, text::LABEL, bar.bottom - bar.top);
        let at = (plot.right + self.scale_width() - 7.0, (bar.top + bar.bottom) / 2.0);
        scene.text(&label, at, text::LABEL, Anchor::Upright, Colour::BLACK);
    }
}
