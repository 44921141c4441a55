//! A job made ready to solve, and the search for its best point over a machine's steps.

use super::affine::Affine;
use super::builder::Builder;
use super::cone::{self, Solved, WALL};
use super::goal::{Goal, log_sum};
use super::job::Fluid;
use super::job::Job;
use super::limit::{Basis, Limit, Role, Sense};
use super::space::{Purpose, Space, Variable};
use super::term::Term;
use crate::units::Quantity;
use crate::{Error, Result, words};

/// Every combination of steps is tried. A lathe with 24 speeds and 100 feeds has 2,400.
const MOST_COMBINATIONS: usize = 100_000;
/// Objectives this close, in logs, are equal.
const TIE: f64 = 1e-8;
/// Equally good points over 1 % apart make an edge.
const EDGE: f64 = 0.01;

#[derive(Debug, Clone)]
pub(crate) struct Programme {
    pub(crate) space: Space,
    pub(crate) limits: Vec<Limit>,
    pub(crate) goal: Goal,
    pub(crate) life: Option<Term>,
}

pub(crate) struct Best {
    pub(crate) solved: Solved,
    /// Other points are as good.
    pub(super) on_edge: bool,
}

impl Job {
    /// The job's ranges and limits as the ground of an experiment, which has no objective.
    pub(crate) fn ground(&self) -> Result<(Space, Vec<Limit>)> {
        let space = Space::new(&self.settings, Purpose::Plan)?;
        let (limits, _) = Builder { job: self, space: &space, fluid: self.settings.fluid.first() }.build()?;
        Ok((space, limits))
    }

    /// The job's own programme. With fluids, it is that of the first.
    pub(crate) fn programme(&self) -> Result<Programme> {
        Programme::new(self, self.settings.fluid.first())
    }
}

impl Programme {
    pub(crate) fn new(job: &Job, fluid: Option<&Fluid>) -> Result<Self> {
        let space = Space::new(&job.settings, Purpose::Optimum)?;
        let combinations =
            space.variables.iter().fold(1_usize, |count, variable| count.saturating_mul(variable.steps.len().max(1)));
        if combinations > MOST_COMBINATIONS {
            let cause = format!("the steps make {combinations} combinations, and the limit is {MOST_COMBINATIONS}");
            return Err(Error::new(cause, "Give the finest steps as a range."));
        }
        let (limits, life) = Builder { job, space: &space, fluid }.build()?;
        let goal = Goal::new(&job.settings, &space, life.as_ref())?;
        Ok(Self { space, limits, goal, life })
    }

    /// The laws, each with the name of the limit that it serves.
    pub(crate) fn bases(&self) -> Vec<(&str, &Basis)> {
        let mut bases: Vec<_> =
            self.limits.iter().filter_map(|limit| Some((limit.name.as_str(), limit.basis.as_ref()?))).collect();
        if !bases.iter().any(|(name, _)| *name == "tool life") {
            bases.extend(self.life.iter().map(|life| ("tool life", &life.basis)));
        }
        bases
    }

    /// Why a point is beyond what each law was tested at, where it is, and whether it is past a factor's range.
    pub(super) fn extrapolations(&self, point: &[f64]) -> Vec<(&str, String, bool)> {
        let condition = |symbol: &str| Some(self.space.factor((symbol, None)).ok()?.at(point).exp());
        let why = |basis: &Basis| {
            basis.law.extrapolation(&basis.values(point)).or_else(|| basis.law.untested_conditions(condition))
        };
        let past_range = |basis: &Basis| basis.law.past_ranges(&basis.values(point)).is_some();
        self.bases().into_iter().filter_map(|(name, basis)| Some((name, why(basis)?, past_range(basis)))).collect()
    }

    /// A best point under other limits, with no care for which of several it is.
    pub(crate) fn solve(&self, limits: &[Limit]) -> Result<Option<Solved>> {
        Ok(ties(&self.goal.terms, limits, &self.space.variables)?.into_iter().next())
    }

    /// The best point. Among equals it has the lowest speed, which spares the tool, and after that
    /// the greatest depth and feed.
    pub(crate) fn best(&self, limits: &[Limit]) -> Result<Option<Best>> {
        let variables = &self.space.variables;
        let weight = |variable: &Variable| match variable.quantity {
            Some(Quantity::SpindleSpeed | Quantity::CuttingSpeed) => 1.0,
            Some(Quantity::Depth) => -0.03,
            Some(Quantity::Feed | Quantity::FeedPerTooth | Quantity::FeedRate) => -0.003,
            _ => 0.001,
        };
        let preference = [variables
            .iter()
            .enumerate()
            .fold(Affine::default(), |sum, (at, it)| sum + Affine::variable(at) * weight(it))];
        let mut candidates = ties(&self.goal.terms, limits, variables)?;
        let mut on_edge = candidates.len() > 1;
        for solved in &mut candidates {
            // A sum of exponentials is strictly convex in its terms, so each is constant along an edge.
            let held = |term: &Affine| {
                Limit::exact(
                    String::new(),
                    Role::Other,
                    None,
                    term.clone() + -term.at(&solved.point),
                    Sense::Max,
                    TIE.exp(),
                )
            };
            let edge: Vec<Limit> = limits.iter().cloned().chain(self.goal.terms.iter().map(held)).collect();
            let pins: Vec<Option<f64>> =
                variables.iter().zip(&solved.point).map(|(it, z)| (!it.steps.is_empty()).then_some(*z)).collect();
            // At a corner this region is a speck, which the solver may fail on; the corner then stands.
            if let Ok(Some(end)) = cone::solve(&preference, &edge, &pins)
                && end.point.iter().zip(&solved.point).any(|(a, b)| (a - b).abs() > EDGE)
            {
                (solved.point, on_edge) = (end.point, true);
            }
        }
        let Some(solved) =
            candidates.into_iter().min_by(|a, b| preference[0].at(&a.point).total_cmp(&preference[0].at(&b.point)))
        else {
            return Ok(None);
        };
        self.refuse_unbounded(&solved.point)?;
        Ok(Some(Best { solved, on_edge }))
    }

    fn refuse_unbounded(&self, point: &[f64]) -> Result<()> {
        let runaways: Vec<(&Variable, f64)> =
            self.space.variables.iter().zip(point.iter().copied()).filter(|(_, z)| z.abs() > WALL - 1e-3).collect();
        if runaways.is_empty() {
            return Ok(());
        }
        let ways = runaways
            .iter()
            .map(|(variable, z)| format!("`{}` from {}", variable.name, if *z > 0.0 { "rising" } else { "falling" }));
        // Whatever else has no range may run away next.
        let open = |variable: &&Variable| {
            let ends = ["min", "max"].map(|end| format!("{} {end}", variable.name));
            runaways.iter().any(|(runaway, _)| runaway.name == variable.name)
                || !ends.iter().all(|end| self.limits.iter().any(|limit| limit.name == *end))
        };
        let missing =
            words::list(self.space.variables.iter().filter(open).map(|variable| format!("`{}`", variable.name)));
        Err(Error::new(
            format!("the job is unbounded: nothing stops {}", words::list(ways)),
            format!("Give the machine's range of {missing} under [range]."),
        ))
    }
}

/// The best solution for each combination of steps that is as good as any.
pub(super) fn ties(terms: &[Affine], limits: &[Limit], variables: &[Variable]) -> Result<Vec<Solved>> {
    let choices = |variable: &Variable| {
        if variable.steps.is_empty() { vec![None] } else { variable.steps.iter().copied().map(Some).collect() }
    };
    let mut found = Vec::new();
    for pins in product(&variables.iter().map(choices).collect::<Vec<_>>()) {
        found.extend(cone::solve(terms, limits, &pins)?);
    }
    let least = found.iter().map(|solved| log_sum(terms, &solved.point)).fold(f64::INFINITY, f64::min);
    found.retain(|solved| log_sum(terms, &solved.point) <= least + TIE);
    Ok(found)
}

/// Every choice of one value from each list.
pub(crate) fn product<T: Copy>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(move |value| [&row[..], &[*value]].concat())).collect()
    })
}
