//! What a law says: one factor at a time, and one group against another.

use super::law::{MOST_FACTORS, MOST_GROUPS, response_axis, response_name};
use crate::law::curves::{self, Profile};
use crate::law::{Estimate, Kind};
use crate::output::chart::{Axis, Chart, Colour, Marker, Series};
use crate::{Law, Prediction};

fn factor_axis(law: &Law, sweep: &Profile) -> Axis {
    /// Over more than this factor, a linear axis would hide the low end.
    const WIDE: f64 = 30.0;
    let (name, unit) = law.factors[sweep.factor].named();
    if !law.factors[sweep.factor].linear && sweep.range.1 > WIDE * sweep.range.0 {
        Axis::log(name, unit)
    } else {
        Axis::linear(name, unit)
    }
}

fn titled(what: &str, law: &Law, sweep: &Profile, also: Option<usize>) -> String {
    let held = sweep.describe(law, also);
    if held.is_empty() {
        format!("{what} against {}", law.factors[sweep.factor].name)
    } else {
        format!("{what} at {held}")
    }
}

/// A curve with the interval of the law. It is dashed where it is an extrapolation.
fn curve(chart: &mut Chart, points: &[(f64, Prediction)], colour: Colour, name: &str) {
    let band: Vec<_> = points.iter().filter_map(|(x, it)| Some((*x, it.low?, it.high?))).collect();
    if !band.is_empty() {
        chart.add(Series::band(band).colour(colour).named(name));
    }
    let part = |beyond: bool| {
        points.iter().map(move |(x, it)| (*x, if beyond || it.extrapolation.is_none() { it.value } else { f64::NAN }))
    };
    chart.add(Series::line(part(false)).colour(colour).named(name));
    if points.iter().any(|(_, it)| it.extrapolation.is_some()) {
        chart.add(Series::line(part(true)).colour(colour).dashed().thin());
    }
}

/// One factor swept, with a curve for each of some values of another. With groups, it is for the first.
pub(crate) fn family(law: &Law, sweep: &Profile, by: usize, values: &[f64]) -> Chart {
    let title = titled(&response_name(law), law, sweep, Some(by));
    let mut chart = Chart::new(title, factor_axis(law, sweep), response_axis(law, Axis::linear, ""));
    for predictor in law.predictors(law.level).iter().take(1) {
        for (at, &value) in values.iter().enumerate() {
            let mut sweep = sweep.clone();
            sweep.held[by] = value;
            curve(&mut chart, &sweep.through(predictor), Colour::nth(at), &curves::setting(&law.factors[by], value));
        }
    }
    chart
}

/// One factor swept, with a curve for each group, or the only one.
fn by_group(law: &Law, sweep: &Profile) -> Chart {
    let title = titled(&response_name(law), law, sweep, None);
    let mut chart = Chart::new(title, factor_axis(law, sweep), response_axis(law, Axis::linear, ""));
    for (at, predictor) in law.predictors(law.level).iter().enumerate().take(MOST_GROUPS) {
        curve(&mut chart, &sweep.through(predictor), Colour::nth(at), predictor.group.unwrap_or_default());
        // With no other factor, the runs lie on the same chart.
        if law.factors.len() == 1 && law.residuals.len() <= super::law::MOST_RUNS {
            let runs = law.residuals.iter().filter(|run| run.group.as_deref() == predictor.group);
            chart.add(
                Series::markers(runs.map(|run| (run.at[0], run.measured)), Marker::nth(at)).colour(Colour::nth(at)),
            );
        }
    }
    if law.censoring.is_some() && law.factors.len() == 1 && law.residuals.len() <= super::law::MOST_RUNS {
        chart.add(super::law::stopped(
            law.residuals.iter().filter(|run| run.censored).map(|run| (run.at[0], run.measured)),
        ));
    }
    chart
}

/// A chart for each factor that was varied, over its tested range.
pub(crate) fn sweeps(law: &Law) -> Vec<Chart> {
    let Some(centre) = curves::centre(law) else { return Vec::new() };
    let one = |(factor, range)| {
        let sweep = Profile { factor, range, held: centre.clone() };
        match curves::strongest_other(law, factor).filter(|_| law.groups.len() < 2) {
            Some((by, (min, max))) => family(law, &sweep, by, &[min, centre[by], max]),
            None => by_group(law, &sweep),
        }
    };
    let varied = law.factors.iter().enumerate().filter_map(|(at, factor)| Some((at, curves::varied(factor)?)));
    varied.take(MOST_FACTORS).map(one).collect()
}

fn along_speed(law: &Law) -> Option<Profile> {
    let (factor, range) = curves::speed_factor(law)?;
    Some(Profile { factor, range, held: curves::centre(law)? })
}

/// Each named curve is a ratio to `first`. For temperatures, that is the papers' K_o.
pub(crate) fn ratios<'a>(
    law: &Law,
    sweep: &Profile,
    first: &str,
    others: impl Iterator<Item = (&'a str, Vec<(f64, Estimate)>)>,
) -> Chart {
    let what = if law.kind == Some(Kind::Temperature) { "K_o" } else { "Ratio" };
    let y = Axis::linear(&format!("{} over that of {first}", response_name(law)), None);
    let mut chart = Chart::new(titled(what, law, sweep, None), factor_axis(law, sweep), y);
    chart.add(Series::horizontal(1.0).colour(Colour::nth(0)).named(first));
    for (at, (name, points)) in (1..MOST_GROUPS).zip(others) {
        let band: Vec<_> = points.iter().filter_map(|(x, it)| Some((*x, it.low?, it.high?))).collect();
        if !band.is_empty() {
            chart.add(Series::band(band).colour(Colour::nth(at)).named(name));
        }
        chart.add(Series::line(points.iter().map(|(x, it)| (*x, it.value))).colour(Colour::nth(at)).named(name));
    }
    chart
}

/// The groups of one law. They share their exponents, so each ratio is level.
pub(crate) fn shared_ratios(law: &Law) -> Option<Chart> {
    let (first, others) = law.groups.split_first().filter(|(_, others)| !others.is_empty())?;
    let sweep = along_speed(law)?;
    let level = others.iter().map(|it| (it.name.as_str(), vec![(sweep.range.0, it.ratio), (sweep.range.1, it.ratio)]));
    Some(ratios(law, &sweep, &first.name, level))
}

/// Laws with the same factors, each fitted to its own runs, over the speeds that the first was tested at.
pub(crate) fn separate_ratios(laws: &[(&str, &Law)]) -> Option<Chart> {
    let ((name, law), others) = laws.split_first().filter(|(_, others)| !others.is_empty())?;
    let (sweep, first) = (along_speed(law)?, law.predictor(None, law.level).ok()?);
    let alike = others.iter().filter(|(_, other)| other.factor_names() == law.factor_names());
    let curves =
        alike.filter_map(|(name, it)| Some((*name, sweep.ratio(&it.predictor(None, law.level).ok()?, &first))));
    Some(ratios(law, &sweep, name, curves))
}
