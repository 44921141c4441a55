//! Tool lives as text, as a file and as charts.

use std::fmt::{self, Display};
use std::path::Path;

use super::chart::{Axis, Chart, Colour, Marker, Series};
use super::grid::Grid;
use super::law::measured;
use super::plot::law::MOST_GROUPS;
use super::plot::{Picture, panels};
use crate::words::{self, rounded, short};
use crate::{Error, Lives, Result};

/// A curve with more readings than this is drawn with no markers.
const MOST_MARKED: usize = 60;

pub(super) fn grid(lives: &Lives, most: usize) -> Grid {
    let mut grid = Grid::new(["tool", &words::header("life", lives.time_unit.as_deref()), "readings", "last wear"]);
    for it in lives.tools.iter().take(most) {
        let last = it.readings.last().map_or(String::new(), |(_, wear)| short(*wear));
        grid.row([it.tool.clone(), measured(rounded(it.life, 5), it.censored), it.readings.len().to_string(), last]);
    }
    grid
}

pub(super) fn summary(lives: &Lives) -> String {
    let limit = words::with_unit(short(lives.limit), lives.wear_unit.as_deref());
    let stopped = match lives.tools.iter().filter(|it| it.censored).count() {
        0 => String::new(),
        count => format!(" Of these, {count} never reached it: > marks a lower bound, which a fit takes as such."),
    };
    format!("{}, to {} = {limit}.{stopped}", words::count(lives.tools.len(), "tool"), lives.axes[1])
}

/// As many curves to a chart as there are colours.
pub(super) fn charts(lives: &Lives) -> Vec<Chart> {
    let [time, wear] = &lives.axes;
    let chart = |tools: &[crate::ToolLife]| {
        let x = Axis::linear(time, lives.time_unit.as_deref()).including(0.0);
        let y = Axis::linear(wear, lives.wear_unit.as_deref()).including(0.0).including(lives.limit);
        let mut chart = Chart::new(format!("Wear curves, to {wear} = {}", short(lives.limit)), x, y);
        chart.add(Series::horizontal(lives.limit).dashed());
        for (at, it) in tools.iter().enumerate() {
            let name = format!("{}: {}", it.tool, measured(rounded(it.life, 3), it.censored));
            chart.add(Series::line(it.readings.iter().copied()).colour(Colour::nth(at)).thin().named(&name));
            if it.readings.len() <= MOST_MARKED {
                chart.add(
                    Series::markers(it.readings.iter().copied(), Marker::nth(at)).colour(Colour::nth(at)).named(&name),
                );
            }
        }
        let ends = tools.iter().filter(|it| !it.censored).map(|it| (it.life, lives.limit));
        chart.add(Series::markers(ends, Marker::Ring).colour(Colour::BLACK).named("end of life"));
        chart
    };
    let each = lives.tools.len().div_ceil(lives.tools.len().div_ceil(MOST_GROUPS - 1));
    lives.tools.chunks(each).map(chart).collect()
}

impl Display for Lives {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}\n{}", grid(self, usize::MAX), summary(self))
    }
}

impl Lives {
    /// Each wear curve, with the limit and where it was reached.
    pub fn plot(&self) -> Picture {
        let charts = charts(self);
        let columns = charts.len().min(2);
        panels(charts, columns, (560, 300))
    }

    /// The bytes of a file of this name: the table of runs, as CSV.
    pub fn encode(&self, name: impl AsRef<Path>) -> Result<Vec<u8>> {
        match name.as_ref().extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("csv" | "txt") => Ok(self.sheet.to_csv()),
            Some(ending) => Err(Error::usage(format!("lives are not written as .{ending}"), "End the name in .csv.")),
        }
    }
}
