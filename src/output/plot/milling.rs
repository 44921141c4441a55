//! Mean forces against the feed, and the force over one revolution.

use indexmap::IndexMap;

use crate::law::curves::evenly;
use crate::milling::load::{Load, Measure};
use crate::milling::{Cut, FORCES, Milling, Run};
use crate::output::chart::{Axis, Chart, Colour, Marker, Series};
use crate::words::{rounded, short};

/// Each depth and immersion has a chart, up to this many.
pub(crate) const MOST_SETUPS: usize = 7;
/// More points than this hide one another.
const MOST_POINTS: usize = 500;

/// `ap 3, ae 25 of 25, z 2, slot`.
fn setup(cut: &Cut) -> String {
    let [depth, width, diameter] = [cut.depth, cut.width, cut.diameter].map(|it| short(rounded(it, 4)));
    format!("ap {depth}, ae {width} of {diameter}, z {}, {}", cut.teeth, cut.direction.map_or("slot", |it| it.word()))
}

fn against_feed(milling: &Milling, name: &str, runs: &[&Run]) -> Chart {
    let x = Axis::linear("fz", Some("mm/tooth")).including(0.0);
    let mut chart = Chart::new(format!("Mean force: {name}"), x, Axis::linear("mean force", Some("N")).including(0.0));
    let (most, reach) = (runs.iter().map(|run| run.at.feed).fold(0.0, f64::max), milling.reach(milling.level));
    for (axis, force) in FORCES.into_iter().enumerate().take(milling.axis_count()) {
        let (load, colour) = (Load { measure: Measure::Axis(axis), peak: false }, Colour::nth(axis));
        let at = |feed| Some((feed, milling.estimate(load, &Cut { feed, ..runs[0].at }, reach)?));
        let line = Vec::from_iter(evenly(0.0, 1.05 * most, 22).filter_map(at));
        chart.add(Series::band(line.iter().filter_map(|(feed, it)| Some((*feed, it.low?, it.high?)))).colour(colour));
        chart.add(Series::line(line.iter().map(|(feed, it)| (*feed, it.value))).colour(colour).named(force));
        let points = runs.iter().step_by(runs.len().div_ceil(MOST_POINTS)).map(|run| (run.at.feed, run.measured[axis]));
        chart.add(Series::markers(points, Marker::nth(axis)).colour(colour).named(force));
    }
    chart
}

fn over_a_revolution(milling: &Milling, cut: &Cut) -> Chart {
    let title = format!("One revolution, predicted: fz {}, {}", short(rounded(cut.feed, 4)), setup(cut));
    let x = Axis::linear("angle of the first tooth", Some("°")).range(0.0, 360.0);
    let mut chart = Chart::new(title, x, Axis::linear("force", Some("N")).including(0.0));
    let forces = milling.revolution(cut);
    for (axis, force) in FORCES.into_iter().enumerate().take(milling.axis_count()) {
        chart.add(
            Series::line(forces.iter().map(|(angle, it)| (*angle, it[axis]))).colour(Colour::nth(axis)).named(force),
        );
    }
    let resultant = forces.iter().map(|(angle, [x, y, z])| (*angle, x.hypot(*y).hypot(*z)));
    chart.add(Series::line(resultant).colour(Colour::BLACK).dashed().thin().named("resultant"));
    chart
}

/// The revolution is that of the run with the greatest mean force.
pub(crate) fn charts(milling: &Milling) -> Vec<Chart> {
    let mut setups = IndexMap::<String, Vec<&Run>>::new();
    milling.residuals.iter().for_each(|run| setups.entry(setup(&run.at)).or_default().push(run));
    let size = |run: &Run| run.predicted[0].hypot(run.predicted[1]);
    let heaviest = milling.residuals.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
    let means = setups.iter().take(MOST_SETUPS).map(|(name, runs)| against_feed(milling, name, runs));
    means.chain(heaviest.map(|run| over_a_revolution(milling, &run.at))).collect()
}
