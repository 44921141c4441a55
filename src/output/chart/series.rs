//! The things that can be drawn on a pair of axes.

use super::{Colour, Point};

/// The outline of a marker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marker {
    Dot,
    Square,
    Triangle,
    Diamond,
    /// An open circle, large enough to go round another marker.
    Ring,
}

impl Marker {
    /// The marker of a chart's group number `index`, from 0, so that groups differ in a grey print too.
    pub(crate) fn nth(index: usize) -> Self {
        [Self::Dot, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }
}

#[derive(Debug, Clone)]
pub(super) enum Data {
    Line(Vec<Point>),
    Markers(Vec<Point>, Marker),
    /// `(x, low, high)`.
    Band(Vec<(f64, f64, f64)>),
    Polygon(Vec<Point>),
    Span(f64, f64),
    Horizontal(f64),
    Vertical(f64),
    /// The two ends of each bar.
    Bars(Vec<[Point; 2]>),
    Labels(Vec<(Point, String)>),
}

/// Data and their look. Series with the same name share one entry in the legend; one with no name has none.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub(super) data: Data,
    pub(super) name: String,
    pub(super) colour: Colour,
    pub(super) dashed: bool,
    pub(super) weight: f64,
    pub(super) sets_range: bool,
    pub(super) noisy: bool,
}

impl Series {
    fn of(data: Data, colour: Colour, weight: f64) -> Self {
        Self { data, name: String::new(), colour, dashed: false, weight, sets_range: true, noisy: false }
    }

    /// A line through the points. Of those in one column of pixels the lowest and highest are kept, so spikes stay.
    pub(crate) fn line(points: impl IntoIterator<Item = Point>) -> Self {
        Self::of(Data::Line(points.into_iter().collect()), Colour::BLUE, 2.0)
    }

    pub(crate) fn markers(points: impl IntoIterator<Item = Point>, marker: Marker) -> Self {
        Self::of(Data::Markers(points.into_iter().collect(), marker), Colour::BLUE, 1.5)
    }

    /// A translucent band through `(x, low, high)`.
    pub(crate) fn band(rows: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::of(Data::Band(rows.into_iter().collect()), Colour::BLUE, 1.0)
    }

    /// A translucent polygon, with sides that are straight in the picture. Add a line for an outline.
    pub(crate) fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        Self::of(Data::Polygon(corners.into_iter().collect()), Colour::BLUE, 1.0)
    }

    /// A translucent strip from one x to another, as high as the plot and at least a pixel wide.
    pub(crate) fn span(from: f64, to: f64) -> Self {
        Self::of(Data::Span(from, to), Colour::BLUE, 1.0)
    }

    /// A rule across the plot at this y.
    pub(crate) fn horizontal(y: f64) -> Self {
        Self::of(Data::Horizontal(y), Colour::GREY, 1.25)
    }

    /// A rule up the plot at this x.
    pub(crate) fn vertical(x: f64) -> Self {
        Self::of(Data::Vertical(x), Colour::GREY, 1.25)
    }

    /// Level error bars at `(y, low, high)`.
    pub(crate) fn x_bars(rows: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let bars = rows.into_iter().map(|(y, low, high)| [(low, y), (high, y)]);
        Self::of(Data::Bars(bars.collect()), Colour::BLUE, 1.5)
    }

    /// Short texts beside points, on top of all else. One that has no room beside the earlier ones is left out.
    pub(crate) fn labels(labels: impl IntoIterator<Item = (Point, String)>) -> Self {
        Self::of(Data::Labels(labels.into_iter().collect()), Colour::BLACK, 1.0)
    }

    pub(crate) fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    pub(crate) fn colour(mut self, colour: Colour) -> Self {
        self.colour = colour;
        self
    }

    pub(crate) fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }

    /// A hairline, as suits a noisy signal.
    pub(crate) fn thin(mut self) -> Self {
        self.weight = 1.0;
        self
    }

    /// Nearly every point is a bend, so no time is spent on looking for those that are not.
    pub(crate) fn noisy(mut self) -> Self {
        self.noisy = true;
        self
    }

    /// The axes do not stretch to hold this series.
    pub(crate) fn outside_range(mut self) -> Self {
        self.sets_range = false;
        self
    }

    /// Visits the points that the axes should hold. A coordinate that does not matter is `None`.
    pub(super) fn extent(&self, mut visit: impl FnMut(Option<f64>, Option<f64>)) {
        let mut both = |&(x, y): &Point| visit(Some(x), Some(y));
        match &self.data {
            _ if !self.sets_range => {}
            Data::Line(points) | Data::Markers(points, _) | Data::Polygon(points) => points.iter().for_each(both),
            Data::Band(rows) => rows.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).for_each(|at| both(&at)),
            Data::Bars(bars) => bars.iter().flatten().for_each(both),
            Data::Labels(labels) => labels.iter().map(|(at, _)| at).for_each(both),
            Data::Span(from, to) => [from, to].into_iter().for_each(|&x| visit(Some(x), None)),
            Data::Vertical(x) => visit(Some(*x), None),
            Data::Horizontal(y) => visit(None, Some(*y)),
        }
    }
}
