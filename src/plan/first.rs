//! The plan of a new experiment: D-optimal for the power law.

use ndarray::{Array1, Array2};
use rand_chacha::ChaCha8Rng;

use super::exchange::{Target, choose};
use super::ground::Ground;
use super::warning::PlanWarning;
use super::{ExponentMargin, MOST_RUNS, Plan, PlanOptions};
use crate::Warning;
use crate::fit::solve::solve;
use crate::law::distribution::t_reach;
use crate::optimize::affine::Affine;
use crate::units::{Quantity, split_header};
use crate::{Error, Job, Result, words};

/// The variance that stands for knowing nothing, in factors coded from −1 to 1.
const IGNORANCE: f64 = 1e6;

struct Planner<'a> {
    options: &'a PlanOptions,
    /// The corners, and then the centre.
    points: Vec<Vec<f64>>,
    target: Target,
    /// Half the span of each factor, in logs.
    half_spans: Vec<f64>,
}

/// Plans a new experiment within a job's ranges, steps and limits. The job's objective plays no part.
pub fn plan(job: &Job, options: &PlanOptions) -> Result<Plan> {
    if options.aim != super::Aim::Exponents {
        return Err(Error::usage("only a study has an optimum to plan for", "Leave out ⟨aim⟩."));
    }
    if options.margin.is_some() && options.scatter.is_none() {
        return Err(Error::usage("the runs that a margin needs depend on the scatter", "Give ⟨scatter⟩ too."));
    }
    let mut random = options.check()?;
    let ground = Ground::new(job, &mut random)?;
    let factors = factors(job, &ground, options)?;
    let mut points = ground.corners.clone();
    points.push(ground.centre());
    let mut rows = vec![vec![1.0]; points.len()];
    let mut half_spans = Vec::new();
    for (name, form) in &factors {
        let values = || points.iter().map(|point| form.at(point));
        let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
        if high - low < 1e-6 {
            return Err(Error::new(
                format!("`{name}` cannot vary, so its exponent cannot be found"),
                "Widen its range, loosen a limit, or give it with ⟨fixed⟩.",
            ));
        }
        half_spans.push((high - low) / 2.0);
        rows.iter_mut().zip(values()).for_each(|(row, value)| row.push((2.0 * value - low - high) / (high - low)));
    }
    let size = factors.len() + 1;
    let start = (0..size).map(|i| (0..size).map(|j| IGNORANCE * f64::from(i == j)).collect()).collect();
    let planner = Planner { options, points, target: Target { start, rows, points: Vec::new() }, half_spans };
    let entangled = || {
        let names = words::list(factors.iter().map(|(name, _)| format!("`{name}`")));
        Error::new(
            format!("{names} cannot vary apart from one another, since a formula or a limit ties them"),
            "Name fewer factors with ⟨factors⟩.",
        )
    };
    planner.std_errors(&Vec::from_iter(0..planner.points.len())).ok_or_else(entangled)?;

    let least = size + options.centre + options.repeats;
    let needed = options.margin.map(|margin| planner.runs_for(margin, least.max(size + 1), &random));
    let count = match (options.runs, needed) {
        (Some(count), _) | (None, Some(Some(count))) => count,
        (None, Some(None)) => {
            return Err(Error::new(
                format!("that margin needs over {MOST_RUNS} runs"),
                "Widen the ranges, lessen the scatter, or accept a wider margin.",
            ));
        }
        // Balanced plans come in fours, and twice the unknowns leaves enough to judge the scatter.
        (None, None) => (2 * size).next_multiple_of(4) + options.centre + options.repeats,
    };
    if count < least {
        let extras = if least > size { ", with the centre points and repeats besides" } else { "" };
        let cause = format!(
            "too few runs: {count} cannot settle a constant and {}{extras}",
            words::count(size - 1, "exponent")
        );
        return Err(Error::new(
            cause,
            format!("Ask for at least {least} runs, and {} or more for margins.", least.max(size + 2)),
        ));
    }
    let runs = planner.design(count, &random);
    let (errors, efficiency) = planner.std_errors(&runs).ok_or_else(entangled)?;
    let exponent = |((name, _), error): (&(String, Affine), f64)| ExponentMargin {
        fit: None,
        name: name.clone(),
        margin_now: None,
        margin: options.margin_of(error, count - size),
    };
    let mut plan = Plan::of(
        job,
        &ground,
        runs.iter().map(|&run| planner.points[run].clone()).collect(),
        (1, options),
        &mut random,
    )?;
    plan.exponents = factors.iter().zip(errors).map(exponent).collect();
    (plan.d_efficiency, plan.runs_needed) = (Some(efficiency), needed.flatten());
    if count == size {
        plan.warnings.push(Warning::new(PlanWarning::NoSpareRuns));
    }
    Ok(plan)
}

/// The law's factors: those asked for, or else all that vary, with v for n and f for vf where they are tied.
fn factors(job: &Job, ground: &Ground, options: &PlanOptions) -> Result<Vec<(String, Affine)>> {
    let form = |header: &str| {
        let (name, unit) = split_header(header);
        Ok((name.clone(), ground.space.factor((&name, unit.as_deref()))?))
    };
    if !options.factors.is_empty() {
        return options.factors.iter().map(|header| form(header)).collect();
    }
    let mut found: Vec<(String, Affine)> = Vec::new();
    for header in job.settings.range.keys().chain(job.settings.steps.keys()) {
        let better = match Quantity::of_header(header) {
            Some(Quantity::SpindleSpeed) => Some(Quantity::CuttingSpeed),
            Some(Quantity::FeedRate) => Some(Quantity::Feed),
            _ => None,
        };
        let better = better.and_then(|quantity| {
            Some((quantity.symbol().to_string(), ground.space.form(quantity).filter(|form| !form.is_constant())?))
        });
        let (name, line) = better.map_or_else(|| form(header), Ok)?;
        if !found.iter().any(|(_, earlier)| (earlier.clone() - line.clone()).is_constant()) {
            found.push((name, line));
        }
    }
    Ok(found)
}

impl Planner<'_> {
    /// The same count always gives the same design, whatever was tried before.
    fn design(&self, count: usize, random: &ChaCha8Rng) -> Vec<usize> {
        let (targets, corners, random) =
            (std::slice::from_ref(&self.target), self.points.len() - 1, &mut random.clone());
        let mut runs = vec![corners; self.options.centre];
        let chosen =
            choose(targets, &runs, &Vec::from_iter(0..corners), count - runs.len() - self.options.repeats, random);
        runs.extend(&chosen);
        runs.extend(choose(targets, &runs, &chosen, self.options.repeats, random));
        runs
    }

    /// Each exponent's standard error for a scatter of 1, and the D-efficiency against an
    /// orthogonal design over the same spans: det(XᵀX/n)^(1/p). `None` if the runs cannot settle the law.
    fn std_errors(&self, runs: &[usize]) -> Option<(Vec<f64>, f64)> {
        let size = self.half_spans.len() + 1;
        let x = Array2::from_shape_fn((runs.len(), size), |(i, j)| self.target.rows[runs[i]][j]);
        let fit = solve(&x, &Array1::zeros(runs.len()))?;
        let variance = fit.unscaled_covariance();
        let log_determinant = -2.0 * fit.r_inverse.diag().abs().ln().sum();
        let errors =
            self.half_spans.iter().enumerate().map(|(at, half)| variance[[at + 1, at + 1]].sqrt() / half).collect();
        variance
            .diag()
            .iter()
            .all(|it| *it < IGNORANCE)
            .then(|| (errors, (log_determinant / size as f64).exp() / runs.len() as f64))
    }

    /// The fewest runs with which every exponent's margin is within `wanted`.
    fn runs_for(&self, wanted: f64, least: usize, random: &ChaCha8Rng) -> Option<usize> {
        let enough = |count: usize| {
            let dof = count - self.half_spans.len() - 1;
            let found = self.std_errors(&self.design(count, random));
            found.is_some_and(|(errors, _)| {
                errors.iter().all(|error| self.options.margin_of(*error, dof).is_some_and(|margin| margin <= wanted))
            })
        };
        // No design beats the orthogonal one, so the search starts where that would do.
        let narrowest = self.half_spans.iter().copied().fold(f64::INFINITY, f64::min);
        let ideal = |count: &usize| {
            self.options.margin_of(1.0 / (narrowest * (*count as f64).sqrt()), count - self.half_spans.len() - 1)
                <= Some(wanted)
        };
        let (mut low, mut step) = ((least..=MOST_RUNS).find(ideal)?, 1);
        let mut high = low;
        while !enough(high) {
            (low, high, step) = (high + 1, (high < MOST_RUNS).then(|| (high + step).min(MOST_RUNS))?, 2 * step);
        }
        Some(low + Vec::from_iter(low..high).partition_point(|&count| !enough(count)))
    }
}

impl PlanOptions {
    /// Half the width of an exponent's interval, from its standard error for a scatter of 1.
    pub(super) fn margin_of(&self, error: f64, dof: usize) -> Option<f64> {
        self.scatter.filter(|_| dof > 0).map(|percent| t_reach(self.level, dof as f64) * percent / 100.0 * error)
    }
}
