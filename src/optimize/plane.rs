//! The feasible region of a job, in the plane of two of its variables.
//!
//! Each limit holds on a convex set, so a line through the plane meets it in one interval. Curves and regions are
//! those intervals on a comb of lines. They come from the optimiser's own `Limit::excess`, whatever its margin.

use crate::law::curves::evenly;
use crate::law::tested::RANGE_SLACK;
use crate::optimize::affine::Affine;
use crate::optimize::limit::{Basis, Limit, Margin, Role};
use crate::optimize::programme::Programme;
use crate::units::Quantity::{self, *};

/// Lines in the comb: one for every other pixel.
const LINES: usize = 240;
/// A limit that is no cone takes long to work out, and gets a coarser comb.
const FEWER_LINES: usize = 60;
/// Samples along a line that look for a curved limit, and halvings that then place it.
const SAMPLES: usize = 12;
const HALVINGS: usize = 5;
/// The share of the window left free round the ranges.
const PADDING: f64 = 0.12;
/// With no range, the window reaches this factor to either side.
const OPEN_REACH: f64 = 4.0;
/// In logs: more than the solver's error, and far less than a pixel.
const HAIR: f64 = 1e-6;

type Interval = (f64, f64);
/// Values of the two variables. NaN breaks a curve.
pub(crate) type Curve = Vec<(f64, f64)>;

/// A plane through a programme's variables, and the part of it that is worth showing.
pub(crate) struct Plane<'a> {
    pub(crate) programme: &'a Programme,
    /// The variables along and up. They are the same if the job frees only one.
    pub(crate) axes: [usize; 2],
    /// The logarithm of every variable: at the optimum, or else in the middle of its range.
    pub(crate) through: Vec<f64>,
    window: [Interval; 2],
}

/// A function that is negative where something holds, and whether it is straight in the logarithms.
struct Side<'a>(Excess<'a>, bool);
type Excess<'a> = Box<dyn Fn(&[f64]) -> f64 + 'a>;

impl<'a> Side<'a> {
    fn of(limit: &'a Limit) -> Self {
        Self(Box::new(|point| limit.excess(point)), limit.bend.is_none() && !matches!(limit.margin, Margin::Fitted(_)))
    }

    fn straight(line: Affine) -> Self {
        Self(Box::new(move |point| line.at(point)), true)
    }
}

/// Where the ranges that concern only this variable end, in logs.
fn ends(programme: &Programme, variable: usize) -> Vec<f64> {
    let ranges = programme.limits.iter().filter(|limit| matches!(limit.role, Role::Range | Role::Tested));
    let alone =
        |line: &Affine| (0..programme.space.variables.len()).all(|at| (line.slope(at) != 0.0) == (at == variable));
    ranges.map(Limit::median_excess).filter(alone).map(|line| -line.constant / line.slope(variable)).collect()
}

fn hull(values: impl IntoIterator<Item = f64>) -> Option<Interval> {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A usual value, to centre the picture of an infeasible job with no ranges.
fn usual(quantity: Option<Quantity>) -> f64 {
    match quantity {
        Some(SpindleSpeed) => 300.0,
        Some(CuttingSpeed | FeedRate) => 100.0,
        Some(Feed | FeedPerTooth) => 0.3,
        _ => 1.0,
    }
}

impl<'a> Plane<'a> {
    /// The plane of speed and feed, or of whatever else is free. `None` if nothing is.
    pub(crate) fn new(programme: &'a Programme, optimum: Option<&[f64]>) -> Option<Self> {
        let space = &programme.space;
        let preferred =
            [SpindleSpeed, CuttingSpeed, Feed, FeedPerTooth, FeedRate].into_iter().filter_map(|it| space.variable(it));
        let order: indexmap::IndexSet<usize> = preferred.chain(0..space.variables.len()).collect();
        let axes = [*order.first()?, *order.get_index(1).or(order.first())?];
        let middle = |at: usize| {
            hull(ends(programme, at)).map_or(usual(space.variables[at].quantity).ln(), |(low, high)| (low + high) / 2.0)
        };
        let through = optimum.map_or_else(|| (0..space.variables.len()).map(middle).collect(), <[f64]>::to_vec);
        let window = axes.map(|at| {
            let (ends, centre) = (ends(programme, at), through[at]);
            let closed = hull(ends.iter().copied()).is_some_and(|(low, high)| high - low > 1e3 * HAIR);
            let open = [centre - OPEN_REACH.ln(), centre + OPEN_REACH.ln()].into_iter().filter(|_| !closed);
            let (low, high) = hull(ends.into_iter().chain(open).chain([centre])).unwrap_or_default();
            (low - PADDING * (high - low), high + PADDING * (high - low))
        });
        Some(Self { programme, axes, through, window })
    }

    fn lines(&self) -> usize {
        if self.programme.limits.iter().all(Limit::is_conic) { LINES } else { FEWER_LINES }
    }

    /// The values that an axis spans.
    pub(crate) fn span(&self, axis: usize) -> Interval {
        (self.window[axis].0.exp(), self.window[axis].1.exp())
    }

    /// The values of the two variables at a point given in logs.
    pub(crate) fn place(&self, position: &[f64]) -> (f64, f64) {
        (position[self.axes[0]].exp(), position[self.axes[1]].exp())
    }

    /// Where a side holds on the line at `position` of axis `comb`, within the window.
    fn interval(&self, Side(excess, straight): &Side, comb: usize, position: f64) -> Option<Interval> {
        let mut point = self.through.clone();
        point[self.axes[comb]] = position;
        let mut at = |along: f64| {
            point[self.axes[1 - comb]] = along;
            excess(&point) - HAIR
        };
        let (low, high) = self.window[1 - comb];
        let samples: Vec<(f64, f64)> =
            evenly(low, high, if *straight { 2 } else { SAMPLES }).map(|z| (z, at(z))).collect();
        let holds = |sample: &(f64, f64)| sample.1 <= 0.0;
        let (first, last) = samples.iter().position(holds).zip(samples.iter().rposition(holds))?;
        let mut edge = |mut inside: (f64, f64), mut outside: (f64, f64)| {
            for _ in 0..if *straight { 0 } else { HALVINGS } {
                let half = (inside.0 + outside.0) / 2.0;
                let half = (half, at(half));
                *(if holds(&half) { &mut inside } else { &mut outside }) = half;
            }
            inside.0 + (outside.0 - inside.0) * inside.1 / (inside.1 - outside.1)
        };
        let start = first.checked_sub(1).map_or(low, |before| edge(samples[first], samples[before]));
        Some((start, samples.get(last + 1).map_or(high, |after| edge(samples[last], *after))))
    }

    fn edge(&self, side: &Side) -> Curve {
        // The comb's lines run the way in which the limit changes most, so that they cross it and do not graze it.
        let change = |axis: usize| {
            let at = |end: f64| {
                let mut point = self.through.clone();
                point[self.axes[axis]] = end;
                side.0(&point)
            };
            (at(self.window[axis].1) - at(self.window[axis].0)).abs()
        };
        let comb = usize::from(change(0) > change(1));
        let ((from, to), (low, high)) = (self.window[comb], self.window[1 - comb]);
        let found: Vec<_> = evenly(from, to, self.lines()).map(|at| (at, self.interval(side, comb, at))).collect();
        let starts = found.iter().map(|(at, it)| (*at, it.map(|it| it.0).filter(|start| *start > low)));
        let ends = found.iter().map(|(at, it)| (*at, it.map(|it| it.1).filter(|end| *end < high)));
        let points = starts.chain([(0.0, None)]).chain(ends).map(|(at, z)| (at.exp(), z.map_or(f64::NAN, f64::exp)));
        let curve: Curve = points.map(|(at, z)| if comb == 0 { (at, z) } else { (z, at) }).collect();
        if curve.iter().any(|(x, y)| !(x + y).is_nan()) { curve } else { Vec::new() }
    }

    /// Where a limit is just kept. It is empty if that is nowhere in the window.
    pub(crate) fn boundary(&self, limit: &Limit) -> Curve {
        self.edge(&Side::of(limit))
    }

    /// Where the objective is what it is at `through`.
    pub(crate) fn level(&self) -> Curve {
        let goal = &self.programme.goal;
        let sign = if goal.objective.is_of_a_piece() { 1.0 } else { -1.0 };
        let best = goal.value(&self.through);
        self.edge(&Side(Box::new(move |point| sign * (goal.value(point) / best).ln()), false))
    }

    /// The corners of the region where every side holds.
    fn common(&self, sides: &[Side]) -> Curve {
        let (from, to) = self.window[0];
        let exact = ends(self.programme, self.axes[0]).into_iter().chain([self.through[self.axes[0]]]);
        let mut positions: Vec<f64> = evenly(from, to, self.lines()).chain(exact).collect();
        positions.sort_by(f64::total_cmp);
        let column = |at: f64| {
            let narrow = |(low, high): Interval, side: &Side| {
                self.interval(side, 0, at).map(|it| (low.max(it.0), high.min(it.1))).filter(|(low, high)| low <= high)
            };
            sides.iter().try_fold(self.window[1], narrow).map(|(low, high)| (at.exp(), low.exp(), high.exp()))
        };
        let columns: Vec<_> = positions.into_iter().filter_map(column).collect();
        let (bottom, top) = (columns.iter().map(|it| (it.0, it.1)), columns.iter().rev().map(|it| (it.0, it.2)));
        bottom.chain(top).collect()
    }

    /// The corners of the region where every limit holds, with its margin.
    pub(crate) fn feasible(&self) -> Curve {
        self.common(&self.programme.limits.iter().map(Side::of).collect::<Vec<_>>())
    }

    /// The corners of the region where this one limit holds.
    pub(crate) fn allowed(&self, limit: &Limit) -> Curve {
        self.common(&[Side::of(limit)])
    }

    /// The corners of the region where every law is within its tested ranges. `None` if no law knows them.
    pub(crate) fn tested(&self) -> Option<Curve> {
        let bases = self.programme.limits.iter().filter_map(|limit| limit.basis.as_ref());
        let factors = bases.flat_map(Basis::logged);
        let sides: Vec<Side> = factors
            .filter_map(|(factor, line)| Some((factor.range()?, line)))
            .flat_map(|((min, max), line)| {
                [
                    Affine::ln(min * (1.0 - RANGE_SLACK)) - line.clone(),
                    line.clone() - Affine::ln(max * (1.0 + RANGE_SLACK)),
                ]
            })
            .map(Side::straight)
            .collect();
        // In a wider window, the sides that only the window gives it fall outside the picture.
        let window = self.window.map(|(low, high)| (low - PADDING * (high - low), high + PADDING * (high - low)));
        (!sides.is_empty()).then(|| Self { window, through: self.through.clone(), ..*self }.common(&sides))
    }

    /// A geared machine's steps along an axis.
    pub(crate) fn steps(&self, axis: usize) -> impl Iterator<Item = f64> + Clone {
        self.programme.space.variables[self.axes[axis]].steps.iter().map(|step| step.exp())
    }

    /// The combinations of steps that keep every limit.
    pub(crate) fn allowed_steps(&self) -> Curve {
        let keeps = |&(x, y): &(f64, f64)| {
            let mut point = self.through.clone();
            (point[self.axes[0]], point[self.axes[1]]) = (x.ln(), y.ln());
            self.programme.limits.iter().all(|limit| limit.excess(&point) <= HAIR)
        };
        self.steps(0).flat_map(|x| self.steps(1).map(move |y| (x, y))).filter(keeps).collect()
    }

    /// Any function of the variables' logarithms, along the first axis.
    pub(crate) fn along(&self, function: impl Fn(&[f64]) -> f64) -> Curve {
        let mut point = self.through.clone();
        let one = |at: f64| {
            point[self.axes[0]] = at;
            (at.exp(), function(&point))
        };
        evenly(self.window[0].0, self.window[0].1, LINES).map(one).collect()
    }

    /// How much of a limit is used along the first axis, in percent.
    pub(crate) fn usage(&self, limit: &Limit) -> Curve {
        self.along(|point| 100.0 * limit.excess(point).exp())
    }

    /// K_o along the first axis: another fluid's temperature over this programme's.
    pub(crate) fn cooling(&self, other: &Programme) -> Option<Curve> {
        other.temperature()?;
        self.programme.temperature()?;
        Some(self.along(|point| other.cooling(self.programme, point).unwrap_or(f64::NAN)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Job, optimize};

    /// n·f ≤ 100 cuts a corner off the box: a pentagon whose area in logs is known.
    #[test]
    fn the_region_has_the_area_of_its_polygon() {
        let text = "fixed = { D = 10 }\nrange = { n = [100, 1000], f = [0.02, 0.2] }\n\
                    limit = [{ name = 'x', law = { C = 1, n = 1, f = 1 }, max = 100 }]";
        let optimum = optimize(&Job::from_toml(text, []).unwrap()).unwrap();
        let plane = Plane::new(&optimum.programme, optimum.position.as_deref()).unwrap();
        let corners: Curve = plane.feasible().iter().map(|(x, y)| (x.ln(), y.ln())).collect();
        let next = corners.iter().cycle().skip(1);
        let area: f64 = corners.iter().zip(next).map(|(a, b)| (a.0 * b.1 - a.1 * b.0) / 2.0).sum();
        assert!((area - (10f64.ln().powi(2) - 2f64.ln().powi(2) / 2.0)).abs() < 1e-3, "{area}");
    }

    /// The curved edge of a fitted limit is where `predict`'s one-sided bound of the next cut meets it.
    #[test]
    fn a_margin_is_drawn_where_the_next_cut_meets_the_bound() {
        let results = crate::run(concat!(env!("CARGO_MANIFEST_DIR"), "/datasets/boring-torque")).unwrap();
        let (law, optimum) = (results.law("torque").unwrap(), results.optimum.as_ref().unwrap());
        let plane = Plane::new(&optimum.programme, optimum.position.as_deref()).unwrap();
        let limit = optimum.programme.limits.iter().find(|limit| limit.name == "torque").unwrap();
        let curve: Curve = plane.boundary(limit).into_iter().filter(|(n, f)| !(n + f).is_nan()).collect();
        assert_eq!(curve.len(), LINES);
        for (n, f) in curve {
            let at = law.predict_at(&[("D", 24.0), ("ap", 4.0), ("n", n), ("f", f)], None, 0.9).unwrap();
            assert!((at.next_high.unwrap() - 24.0).abs() < 1e-3, "{at:?}");
        }
    }
}
