//! A picture as plain shapes in pixels, ready for either backend.

use super::geometry::{self, Frame};
use super::{Colour, Point, text};

/// Both backends take whole coordinates, so they draw on a grid this many times finer than a pixel.
pub(super) const FINE: f64 = 4.0;

/// A point on the fine grid. The nudge keeps exact halves from rounding differently on another machine.
pub(super) fn fine((x, y): Point, grid: f64) -> (i32, i32) {
    ((x * grid + 1e-6).round() as i32, (y * grid + 1e-6).round() as i32)
}

/// Which part of a text lies at its point. The point is always halfway up the letters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running upwards.
    Upright,
}

#[derive(Debug, Clone)]
pub(super) enum Ink {
    /// A line of this weight through the points.
    Stroke(f64),
    /// The polygon of the points, filled with this opacity.
    Fill(f64),
    /// A disc of this radius at each point.
    Discs(f64),
    /// A text at each point.
    Text { text: String, size: f64, anchor: Anchor },
}

#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub(super) ink: Ink,
    pub(super) points: Vec<Point>,
    pub(super) colour: Colour,
}

/// Shapes on white, from the back to the front.
#[derive(Debug, Clone)]
pub(super) struct Scene {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) shapes: Vec<Shape>,
}

/// The room that a text takes.
pub(super) fn text_frame(words: &str, (x, y): Point, size: f64, anchor: Anchor) -> Frame {
    let (length, half) = (text::width(words, size), 0.6 * size);
    let left = match anchor {
        Anchor::Start => x,
        Anchor::Middle => x - length / 2.0,
        Anchor::End => x - length,
        Anchor::Upright => {
            return Frame { left: x - half, right: x + half, top: y - length / 2.0, bottom: y + length / 2.0 };
        }
    };
    Frame { left, right: left + length, top: y - half, bottom: y + half }
}

impl Scene {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self { width, height, shapes: Vec::new() }
    }

    /// Adds another scene with its top left corner at `at`, and grows to hold it.
    pub(super) fn place(&mut self, other: Scene, at: Point) {
        self.width = self.width.max(at.0 + other.width);
        self.height = self.height.max(at.1 + other.height);
        for mut shape in other.shapes {
            shape.points.iter_mut().for_each(|point| *point = (point.0 + at.0, point.1 + at.1));
            self.shapes.push(shape);
        }
    }

    pub(super) fn stroke(&mut self, points: Vec<Point>, colour: Colour, weight: f64) {
        if points.len() > 1 {
            self.shapes.push(Shape { ink: Ink::Stroke(weight), points, colour });
        }
    }

    pub(super) fn dashed(&mut self, points: &[Point], colour: Colour, weight: f64) {
        geometry::dashes(points).into_iter().for_each(|dash| self.stroke(dash, colour, weight));
    }

    pub(super) fn outline(&mut self, mut corners: Vec<Point>, colour: Colour, weight: f64) {
        corners.extend(corners.first().copied());
        self.stroke(corners, colour, weight);
    }

    pub(super) fn fill(&mut self, points: Vec<Point>, colour: Colour, opacity: f64) {
        if points.len() > 2 {
            self.shapes.push(Shape { ink: Ink::Fill(opacity), points, colour });
        }
    }

    pub(super) fn disc(&mut self, centre: Point, colour: Colour, radius: f64) {
        self.shapes.push(Shape { ink: Ink::Discs(radius), points: vec![centre], colour });
    }

    /// `text` is already clean and short enough.
    pub(super) fn text(&mut self, text: &str, at: Point, size: f64, anchor: Anchor, colour: Colour) {
        if !text.is_empty() {
            let ink = Ink::Text { text: text.to_string(), size, anchor };
            self.shapes.push(Shape { ink, points: vec![at], colour });
        }
    }
}
