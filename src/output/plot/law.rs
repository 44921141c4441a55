//! How a law meets its runs: measured against predicted, the residuals, and the exponents.

use crate::Law;
use crate::law::evidence::Run;
use crate::law::{Factor, Method};
use crate::output::chart::{Axis, Chart, Colour, Marker, Point, Series};
use crate::output::law::percent;

/// More markers than this only blacken a chart.
pub(crate) const MOST_RUNS: usize = 1500;
/// Of those, so many are the worst, and the others are spread evenly over the table.
pub(crate) const WORST_RUNS: usize = 100;
/// A law with more factors than this gets charts for the first ones only.
pub(crate) const MOST_FACTORS: usize = 8;
/// There are no more colours than this.
pub(crate) const MOST_GROUPS: usize = 7;
/// Runs are numbered in a chart if they are this many standard errors out, and are among the worst few.
const FAR_OUT: f64 = 3.0;
const MOST_NUMBERED: usize = 5;

/// The runs of a law that are drawn.
pub(crate) struct Runs<'a> {
    law: &'a Law,
    /// In the table's order.
    shown: Vec<&'a Run>,
    /// The worst of all, if `shown` is only a sample. In its colour, they would pass for a band of outliers.
    extremes: Vec<&'a Run>,
    /// The worst first.
    numbered: Vec<&'a Run>,
}

/// The positions of the runs with the largest residuals, the worst first.
pub(crate) fn worst(law: &Law, count: usize) -> Vec<usize> {
    // A stopped run is no miss unless it outlasts the law.
    let miss = |run: &Run| if run.censored { run.residual.max(0.0) } else { run.residual.abs() };
    let size = |at: &usize| miss(&law.residuals[*at]);
    let order = |a: &usize, b: &usize| size(b).total_cmp(&size(a)).then(a.cmp(b));
    let mut all: Vec<usize> = (0..law.residuals.len()).collect();
    if count < all.len() {
        all.select_nth_unstable_by(count, order);
        all.truncate(count);
    }
    all.sort_by(order);
    all
}

/// The axis of what a law predicts.
pub(super) fn response_axis(law: &Law, scale: fn(&str, Option<&str>) -> Axis, prefix: &str) -> Axis {
    scale(&format!("{prefix}{}", response_name(law)), law.response.unit.as_deref())
}

/// `Fy`, or `|Fy|` if the law gives the size of a negative response.
pub(crate) fn response_name(law: &Law) -> String {
    if law.response.negative { format!("|{}|", law.response.name) } else { law.response.name.clone() }
}

/// Rings about the runs whose values are lower bounds.
pub(super) fn stopped(points: impl Iterator<Item = Point>) -> Series {
    Series::markers(points, Marker::Ring).colour(Colour::BLACK).named("stopped: at least this")
}

impl<'a> Runs<'a> {
    pub(crate) fn of(law: &'a Law) -> Self {
        let (all, worst) = (&law.residuals, worst(law, WORST_RUNS));
        let stride = if all.len() > MOST_RUNS { all.len().div_ceil(MOST_RUNS - WORST_RUNS) } else { 1 };
        let extremes = if stride > 1 { worst.iter().map(|&at| &all[at]).collect() } else { Vec::new() };
        // With few degrees of freedom a large studentised residual is chance.
        let far = |run: &&Run| run.set_aside || (law.dof > 3 && run.studentized.is_some_and(|t| t.abs() > FAR_OUT));
        let numbered = worst.iter().map(|&at| &all[at]).filter(far).take(MOST_NUMBERED).collect();
        // The place in each stride moves on, so that a table whose groups take turns shows all of them.
        let shown = all.chunks(stride).enumerate().map(|(at, runs)| &runs[at % runs.len()]).collect();
        Self { law, shown, extremes, numbered }
    }

    fn scatter(&self, chart: &mut Chart, place: impl Fn(&Run) -> Point) {
        let runs = || self.shown.iter().copied();
        if (2..=MOST_GROUPS).contains(&self.law.groups.len()) {
            for (at, group) in self.law.groups.iter().enumerate() {
                let members = runs().filter(|run| run.group.as_ref() == Some(&group.name));
                chart.add(
                    Series::markers(members.map(&place), Marker::nth(at)).colour(Colour::nth(at)).named(&group.name),
                );
            }
        } else {
            chart.add(Series::markers(runs().map(&place), Marker::Dot));
        }
        if !self.extremes.is_empty() {
            let name = format!("the {WORST_RUNS} worst of all {} runs", self.law.residuals.len());
            chart.add(
                Series::markers(self.extremes.iter().copied().map(&place), Marker::Diamond)
                    .colour(Colour::GREY)
                    .named(name),
            );
        }
        let runs = || runs().chain(self.extremes.iter().copied());
        if runs().any(|run| run.set_aside) {
            let rings = Series::markers(runs().filter(|run| run.set_aside).map(&place), Marker::Ring);
            chart.add(rings.colour(Colour::BLACK).named("set aside"));
        }
        if runs().any(|run| run.censored) {
            chart.add(stopped(runs().filter(|run| run.censored).map(&place)));
        }
        chart.add(Series::labels(self.numbered.iter().map(|run| (place(run), format!("row {}", run.row)))));
    }

    /// Measured against predicted, and the exponents.
    pub(crate) fn overview(&self) -> Vec<Chart> {
        vec![self.parity(), exponents(self.law)]
    }

    pub(crate) fn parity(&self) -> Chart {
        let law = self.law;
        let scale = if law.method == Method::Direct { Axis::linear } else { Axis::log };
        let (x, y) = (response_axis(law, scale, "predicted "), response_axis(law, scale, "measured "));
        let mut chart = Chart::new("Measured against predicted", x, y);
        let values = || self.shown.iter().flat_map(|run| [run.measured, run.predicted]);
        let ends = [values().reduce(f64::min), values().reduce(f64::max)];
        chart.add(Series::line(ends.into_iter().flatten().map(|end| (end, end))).colour(Colour::GREY).thin());
        self.scatter(&mut chart, |run| (run.predicted, run.measured));
        chart
    }

    /// Against each factor, and against the order of the runs. A law that was solved exactly has none.
    pub(crate) fn residuals(&self) -> Vec<Chart> {
        let law = self.law;
        if law.residual_sd.is_none() {
            return Vec::new();
        }
        let direct = law.method == Method::Direct;
        let against = |name: &str, x: Axis, place: &dyn Fn(&Run) -> f64| {
            let y = match direct {
                true => Axis::linear("measured − law", law.response.unit.as_deref()),
                false => Axis::linear("measured / law − 1", Some("%")),
            };
            let mut chart = Chart::new(format!("Residuals against {name}"), x, y);
            chart.add(Series::horizontal(0.0));
            self.scatter(&mut chart, |run| {
                (place(run), if direct { run.residual } else { 100.0 * run.residual.exp_m1() })
            });
            chart
        };
        let by_factor = |(at, factor): (usize, &Factor)| {
            let scale = if factor.linear { Axis::linear } else { Axis::log };
            against(&factor.name, scale(&factor.name, factor.unit.as_deref()), &|run| run.at[at])
        };
        let order = match self.shown.iter().any(|run| run.order.is_some()) {
            true => against("run order", Axis::linear("order of cutting", None), &|run| run.order.unwrap_or(f64::NAN)),
            false => against("run order", Axis::whole("row of the table"), &|run| run.row as f64),
        };
        law.factors.iter().enumerate().take(MOST_FACTORS).map(by_factor).chain([order]).collect()
    }
}

pub(crate) fn exponents(law: &Law) -> Chart {
    let title = match law.covariance {
        Some(_) => format!("Exponents, with {} intervals", percent(law.level)),
        None => "Exponents (margins unknown)".into(),
    };
    let powers = || law.factors.iter().filter(|factor| !factor.linear);
    let mut chart = Chart::new(
        title,
        Axis::linear("exponent", None),
        Axis::categories("", Vec::from_iter(powers().map(|it| it.name.as_str()))),
    );
    let factors = || powers().enumerate().map(|(at, factor)| (at as f64, factor));
    chart.add(Series::vertical(0.0));
    chart.add(Series::x_bars(
        factors().filter(|(_, it)| !it.fixed).filter_map(|(at, it)| Some((at, it.low?, it.high?))),
    ));
    let points = |fixed: bool| factors().filter(move |(_, it)| it.fixed == fixed).map(|(at, it)| (it.exponent, at));
    chart.add(Series::markers(points(false), Marker::Dot));
    if points(true).next().is_some() {
        chart.add(Series::markers(points(true), Marker::Square).colour(Colour::GREY).named("held"));
    }
    chart
}
