//! Charts, as SVG or PNG.
//!
//! A [`Chart`] says what to show, and nothing about where:
//!
//! ```text
//! let mut chart = Chart::new("Torque against feed", Axis::log("f", Some("mm/rev")), Axis::linear("M", Some("N·m")));
//! chart.add(Series::band(rows).colour(Colour::nth(0)).named("D = 10 mm"));
//! chart.add(Series::line(points).colour(Colour::nth(0)).named("D = 10 mm"));
//! let svg = chart.to_svg();
//! ```
//!
//! `layout` turns it into a `Scene` of plain shapes, which `svg` writes and `png` has plotters paint. plotters' own charts
//! neither measure their labels against each other, nor wrap a title, nor clip a line. Here, data are clipped to the
//! axes. A point that an axis cannot show (not finite, or not positive on a log axis) is left out, and breaks a line.
//! The same chart always gives the same bytes.

mod axis;
mod colour;
mod contour;
mod geometry;
mod layout;
mod legend;
mod marks;
mod png;
mod scene;
mod series;
mod svg;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub(crate) use axis::Axis;
pub(crate) use colour::Colour;
pub(crate) use contour::{Contours, Mesh};
pub(crate) use series::{Marker, Series};

use crate::{Error, Result};
use scene::Scene;

/// `(x, y)`: in the axes' units in a series, and in pixels from the top left in a scene.
pub(crate) type Point = (f64, f64);

/// One pair of axes and what is drawn on it.
#[derive(Debug, Clone)]
pub(crate) struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    contours: Option<Contours>,
    series: Vec<Series>,
    width: f64,
    plot_height: f64,
    equal_aspect: bool,
}

impl Chart {
    /// An empty title takes no room.
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let title = title.into();
        Self { title, x, y, contours: None, series: Vec::new(), width: 560.0, plot_height: 280.0, equal_aspect: false }
    }

    /// The picture's width and the plot area's height, in pixels. Title, axes and legend add to the height.
    pub(crate) fn size(mut self, width: u32, plot_height: u32) -> Self {
        self.width = width.clamp(280, 2000).into();
        self.plot_height = plot_height.clamp(60, 2000).into();
        self
    }

    /// A unit is as long on one axis as on the other. The plot area's height then follows from its width.
    pub(crate) fn equal_aspect(mut self) -> Self {
        self.equal_aspect = true;
        self
    }

    /// Filled contours under all the series, with a colour scale beside the plot.
    pub(crate) fn contours(mut self, contours: Contours) -> Self {
        self.contours = Some(contours);
        self
    }

    /// The same chart, with its title saying which law or fluid it is about.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.title = format!("{subject}: {}", self.title);
        self
    }

    /// Draws a series over those added before it.
    pub(crate) fn add(&mut self, series: Series) -> &mut Self {
        self.series.push(series);
        self
    }

    pub(crate) fn to_svg(&self) -> String {
        svg::render(&layout::lay_out(self), &self.title)
    }
}

/// Several charts in one picture, row by row.
#[derive(Debug, Clone)]
pub(crate) struct Panels {
    charts: Vec<Chart>,
    columns: usize,
}

impl Panels {
    pub(crate) fn new(charts: Vec<Chart>, columns: usize) -> Self {
        Self { charts, columns: columns.max(1) }
    }

    fn scene(&self) -> Scene {
        let mut whole = Scene::new(1.0, 1.0);
        let mut top = 0.0;
        for row in self.charts.chunks(self.columns) {
            let mut left = 0.0;
            for scene in row.iter().map(layout::lay_out) {
                let width = scene.width;
                whole.place(scene, (left, top));
                left += width;
            }
            top = whole.height;
        }
        whole
    }

    pub(crate) fn len(&self) -> usize {
        self.charts.len()
    }

    pub(crate) fn to_svg(&self) -> String {
        let titles = self.charts.iter().map(|chart| chart.title.as_str()).filter(|title| !title.is_empty());
        svg::render(&self.scene(), &crate::words::list(titles))
    }

    pub(crate) fn to_png(&self) -> Vec<u8> {
        png::render(&self.scene())
    }

    /// The bytes of a file of this name: SVG or PNG, by its extension.
    pub(crate) fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        Ok(match Format::of(path)? {
            Format::Svg => self.to_svg().into_bytes(),
            Format::Png => self.to_png(),
        })
    }
}

/// The kinds of picture file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
}

impl Format {
    /// The kind that a file's name asks for. Call it before long work, so that a bad name fails at once.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            _ => Err(Error::usage("a plot is written as SVG or PNG", "End the name in `.svg` or `.png`.")
                .in_file(path.display())),
        }
    }
}
