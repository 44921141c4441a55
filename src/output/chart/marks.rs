//! Series to shapes, inside the plot area.

use std::collections::HashSet;

use super::axis::Scale;
use super::geometry::{self, Frame};
use super::scene::{Anchor, Scene, fine, text_frame};
use super::series::Data;
use super::{Colour, Marker, Point, Series, text};

/// Pale enough that lines and other bands show through.
pub(super) const WASH: f64 = 0.2;
/// Half the length of the cross-piece at each end of an error bar.
const CAP: f64 = 3.5;

/// The plot area, and where data fall in it.
pub(super) struct Plot<'a> {
    pub(super) frame: Frame,
    pub(super) x: Scale<'a>,
    pub(super) y: Scale<'a>,
    /// Categories run from the top down.
    pub(super) downwards: bool,
}

impl Plot<'_> {
    pub(super) fn across(&self, fraction: f64) -> f64 {
        self.frame.left + fraction * (self.frame.right - self.frame.left)
    }

    pub(super) fn up(&self, fraction: f64) -> f64 {
        let from_top = if self.downwards { fraction } else { 1.0 - fraction };
        self.frame.top + from_top * (self.frame.bottom - self.frame.top)
    }

    pub(super) fn pixel(&self, (x, y): Point) -> Option<Point> {
        Some((self.across(self.x.fraction(x)?), self.up(self.y.fraction(y)?)))
    }

    pub(super) fn fill(&self, scene: &mut Scene, corners: Vec<Point>, colour: Colour, opacity: f64) {
        scene.fill(geometry::simplify(&self.frame.clip_polygon(corners)), colour, opacity);
    }

    fn stroke(&self, scene: &mut Scene, path: &[Point], series: &Series) {
        for part in self.frame.clip_path(path) {
            let part = geometry::thin(&part);
            let part = if series.noisy { part } else { geometry::simplify(&part) };
            if series.dashed {
                scene.dashed(&part, series.colour, series.weight);
            } else {
                scene.stroke(part, series.colour, series.weight);
            }
        }
    }

    /// Draws any series but labels, which wait for [`Plot::label`].
    pub(super) fn draw(&self, scene: &mut Scene, series: &Series) {
        let Frame { left, top, right, bottom } = self.frame;
        let across = |x: f64| self.x.fraction(x).map(|fraction| self.across(fraction));
        match &series.data {
            Data::Line(points) => {
                for run in runs(points.iter().map(|&point| self.pixel(point))) {
                    match run[..] {
                        [only] if self.frame.holds(only) => scene.disc(only, series.colour, series.weight),
                        _ => self.stroke(scene, &run, series),
                    }
                }
            }
            Data::Markers(points, shape) => {
                // A marker on the same pixel as another adds nothing but bytes.
                let mut taken = HashSet::new();
                let inside = points.iter().filter_map(|&point| self.pixel(point)).filter(|&at| self.frame.holds(at));
                inside.filter(|&at| taken.insert(fine(at, 1.0))).for_each(|at| marker(scene, at, *shape, series));
            }
            Data::Band(rows) => {
                let ends = rows.iter().map(|&(x, low, high)| Some((self.pixel((x, low))?, self.pixel((x, high))?)));
                for run in runs(ends) {
                    let (low, high): (Vec<Point>, Vec<Point>) = run.into_iter().unzip();
                    let corners = geometry::thin(&low).into_iter().chain(geometry::thin(&high).into_iter().rev());
                    self.fill(scene, corners.collect(), series.colour, WASH);
                }
            }
            Data::Polygon(corners) => {
                self.fill(scene, corners.iter().filter_map(|&at| self.pixel(at)).collect(), series.colour, WASH);
            }
            Data::Span(from, to) => {
                if let (Some(from), Some(to)) = (across(*from), across(*to)) {
                    let strip = Frame { left: from.min(to), right: from.max(to).max(from.min(to) + 1.0), top, bottom };
                    self.fill(scene, strip.corners(), series.colour, WASH);
                }
            }
            Data::Horizontal(y) => {
                if let Some(y) = self.y.fraction(*y).map(|fraction| self.up(fraction)) {
                    self.stroke(scene, &[(left, y), (right, y)], series);
                }
            }
            Data::Vertical(x) => {
                if let Some(x) = across(*x) {
                    self.stroke(scene, &[(x, bottom), (x, top)], series);
                }
            }
            Data::Bars(bars) => {
                for &[from, to] in bars {
                    let (Some(start), Some(end)) = (self.pixel(from), self.pixel(to)) else { continue };
                    self.stroke(scene, &[start, end], series);
                    for (x, y) in [start, end].into_iter().filter(|&at| self.frame.holds(at)) {
                        self.stroke(scene, &[(x, y - CAP), (x, y + CAP)], series);
                    }
                }
            }
            Data::Labels(_) => {}
        }
    }

    /// Puts each label in the first free place round its point.
    pub(super) fn label(&self, scene: &mut Scene, all: &[Series]) {
        use Anchor::{End, Middle, Start};
        const PLACES: [(f64, f64, Anchor); 6] = [
            (7., -9., Start),
            (-7., -9., End),
            (7., 10., Start),
            (-7., 10., End),
            (0., -14., Middle),
            (0., 15., Middle),
        ];
        let mut taken: Vec<Frame> = Vec::new();
        for series in all {
            let Data::Labels(labels) = &series.data else { continue };
            for (point, words) in labels {
                let Some((x, y)) = self.pixel(*point).filter(|&at| self.frame.holds(at)) else { continue };
                let words = text::shorten(words, text::SMALL, (self.frame.right - self.frame.left) / 2.0 - 8.0);
                for (dx, dy, anchor) in PLACES {
                    let room = text_frame(&words, (x + dx, y + dy), text::SMALL, anchor);
                    let inside = room.corners().into_iter().all(|corner| self.frame.holds(corner));
                    if inside && !words.is_empty() && !taken.iter().any(|other| other.overlaps(&room)) {
                        scene.fill(room.corners(), Colour::WHITE, 0.7);
                        scene.text(&words, (x + dx, y + dy), text::SMALL, anchor, series.colour);
                        taken.push(room);
                        break;
                    }
                }
            }
        }
    }
}

/// The unbroken stretches of `Some`.
fn runs<T>(items: impl Iterator<Item = Option<T>>) -> Vec<Vec<T>> {
    let mut runs = Vec::new();
    let mut run = Vec::new();
    for item in items.chain([None]) {
        match item {
            Some(item) => run.push(item),
            None if run.is_empty() => {}
            None => runs.push(std::mem::take(&mut run)),
        }
    }
    runs
}

pub(super) fn marker(scene: &mut Scene, (x, y): Point, shape: Marker, series: &Series) {
    let around = |offsets: &[Point]| offsets.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    match shape {
        Marker::Dot => scene.disc((x, y), series.colour, 3.5),
        Marker::Square => scene.fill(around(&[(-3., -3.), (3., -3.), (3., 3.), (-3., 3.)]), series.colour, 1.0),
        Marker::Triangle => scene.fill(around(&[(0., -4.5), (4.25, 3.), (-4.25, 3.)]), series.colour, 1.0),
        Marker::Diamond => scene.fill(around(&[(0., -4.5), (4.5, 0.), (0., 4.5), (-4.5, 0.)]), series.colour, 1.0),
        Marker::Ring => {
            let angles = (0..20).map(|step| f64::from(step) * std::f64::consts::TAU / 20.0);
            let ring: Vec<Point> = angles.map(|angle| (6.5 * angle.cos(), 6.5 * angle.sin())).collect();
            scene.outline(around(&ring), series.colour, series.weight);
        }
    }
}
