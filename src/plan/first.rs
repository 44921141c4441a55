//! The plan of a new experiment: D-optimal for the power law.

use ndarray::{Array1, Array2};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::blocks::{Blocking, settings};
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

/// A condition's name, and its logarithm in terms of the variables.
type Named = (String, Affine);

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
    options.check_blocks()?;
    let mut random = options.check()?;
    let ground = Ground::new(job, &mut random)?;
    let factors = factors(job, &ground, options)?;
    let hard = options.hard.iter().map(|header| form(&ground, header)).collect::<Result<Vec<_>>>()?;
    if let Some((name, _)) = hard.iter().find(|(_, form)| form.is_constant()) {
        return Err(Error::usage(format!("`{name}` is hard to change, but does not vary"), "Give its ⟨range⟩."));
    }
    let mut points = ground.at_each_setting(&Vec::from_iter(hard.iter().map(|(_, form)| form)));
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
        (None, None) if options.is_in_blocks() => {
            let blocks = options.block_count(hard.len());
            blocks.saturating_mul((2 * size).div_ceil(blocks).next_multiple_of(2)).min(MOST_RUNS - options.centre)
                + options.centre
        }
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
    let mut plan = if options.is_in_blocks() {
        planner.in_blocks((job, &ground), (&factors, &hard), count, &mut random)?
    } else {
        let mut runs = planner.design(count, &random);
        let found = planner.std_errors(&runs).ok_or_else(entangled)?;
        runs.shuffle(&mut random);
        planner.finish((job, &ground), &factors, &runs, found, |_| count - size)?
    };
    plan.runs_needed = needed.flatten();
    if count == size {
        plan.warnings.push(Warning::new(PlanWarning::NoSpareRuns));
    }
    Ok(plan)
}

fn form(ground: &Ground, header: &str) -> Result<Named> {
    let (name, unit) = split_header(header);
    Ok((name.clone(), ground.space.factor((&name, unit.as_deref()))?))
}

/// The law's factors: those asked for, or else all that vary, with v for n, and fz or f for vf, where they are tied.
fn factors(job: &Job, ground: &Ground, options: &PlanOptions) -> Result<Vec<Named>> {
    let form = |header: &str| form(ground, header);
    if !options.factors.is_empty() {
        return options.factors.iter().map(|header| form(header)).collect();
    }
    let mut found: Vec<Named> = Vec::new();
    for header in job.settings.range.keys().chain(job.settings.steps.keys()) {
        let better = match Quantity::of_header(header) {
            Some(Quantity::SpindleSpeed) => Some(Quantity::CuttingSpeed),
            Some(Quantity::FeedRate) if ground.space.form(Quantity::FeedPerTooth).is_some() => {
                Some(Quantity::FeedPerTooth)
            }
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
    /// `dof` gives the degrees of freedom of the factor at a place.
    fn finish(
        &self,
        (job, ground): (&Job, &Ground),
        factors: &[Named],
        runs: &[usize],
        (errors, efficiency): (Vec<f64>, f64),
        dof: impl Fn(usize) -> usize,
    ) -> Result<Plan> {
        let exponent = |(at, (name, _)): (usize, &Named)| ExponentMargin {
            fit: None,
            name: name.clone(),
            margin_now: None,
            margin: self.options.margin_of(errors[at], dof(at)),
        };
        let plan =
            Plan::of(job, ground, runs.iter().map(|&run| self.points[run].clone()).collect(), (1, self.options))?;
        Ok(Plan {
            exponents: factors.iter().enumerate().map(exponent).collect(),
            d_efficiency: Some(efficiency),
            ..plan
        })
    }

    fn in_blocks(
        &self,
        place: (&Job, &Ground),
        (factors, hard): (&[Named], &[Named]),
        count: usize,
        random: &mut ChaCha8Rng,
    ) -> Result<Plan> {
        let (options, centre) = (self.options, self.points.len() - 1);
        let blocks = options.block_count(hard.len());
        if 2 * blocks > count {
            let cause = format!("{count} runs cannot fill {blocks} blocks with two runs each");
            return Err(Error::usage(cause, "Ask for more ⟨runs⟩, or fewer ⟨blocks⟩."));
        }
        let shares = |total: usize| (0..blocks).map(move |at| total / blocks + usize::from(at < total % blocks));
        let given = Vec::from_iter(shares(options.centre).map(|count| vec![centre; count]));
        let blocking = Blocking {
            rows: &self.target.rows,
            start: &self.target.start,
            ratio: options
                .block_scatter
                .zip(options.scatter)
                .map_or(1.0, |(between, within)| (between / within).powi(2)),
            settings: settings(
                self.points[..centre].iter().map(|it| hard.iter().map(|(_, form)| form.at(it)).collect()),
            ),
        };
        let layout = blocking.choose(&given, &Vec::from_iter(shares(count)), random);
        let unsettled = || Error::new("these blocks cannot settle every exponent", "Ask for more ⟨blocks⟩ or ⟨runs⟩.");
        let (errors, _) = self.errors_of(&blocking.design(&layout)).ok_or_else(unsettled)?;
        let (_, efficiency) = self.std_errors(&layout.concat()).ok_or_else(unsettled)?;
        // A factor that no block varies is judged against the scatter between blocks.
        let value = |run: usize, at: usize| self.target.rows[run][at + 1];
        let is_held = |at: &usize| {
            layout.iter().all(|it| it.iter().all(|&run| (value(run, *at) - value(it[0], *at)).abs() < 1e-6))
        };
        let held = (0..factors.len()).filter(is_held).count();
        let (between, within) =
            (blocks.saturating_sub(1 + held), (count + held).saturating_sub(blocks + factors.len()));
        let dof = |at: usize| if is_held(&at) { between } else { within };
        let mut plan = self.finish(place, factors, &layout.concat(), (errors, efficiency), dof)?;
        plan.in_blocks(layout.iter().map(Vec::len))?;
        plan.warnings.extend(
            (between.min(within) == 0).then(|| Warning::new(PlanWarning::NoSpareBlocks { between: between == 0 })),
        );
        Ok(plan)
    }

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
        self.errors_of(&x)
    }

    fn errors_of(&self, x: &Array2<f64>) -> Option<(Vec<f64>, f64)> {
        let (runs, size) = x.dim();
        let fit = solve(x, &Array1::zeros(runs))?;
        let variance = fit.unscaled_covariance();
        let log_determinant = -2.0 * fit.r_inverse.diag().abs().ln().sum();
        let errors =
            self.half_spans.iter().enumerate().map(|(at, half)| variance[[at + 1, at + 1]].sqrt() / half).collect();
        variance
            .diag()
            .iter()
            .all(|it| *it < IGNORANCE)
            .then(|| (errors, (log_determinant / size as f64).exp() / runs as f64))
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
    pub(super) fn is_in_blocks(&self) -> bool {
        self.blocks.is_some() || !self.hard.is_empty()
    }

    /// By default as many as leave a hard factor's margin four degrees of freedom or so, in pairs.
    fn block_count(&self, hard: usize) -> usize {
        let usual = (hard + 5).next_multiple_of(2);
        self.blocks.unwrap_or_else(|| self.runs.map_or(usual, |runs| usual.min(runs / 4 * 2).max(2)))
    }

    fn check_blocks(&self) -> Result<()> {
        let (cause, remedy) = match self.is_in_blocks() {
            _ if self.block_scatter.is_some() && !(self.is_in_blocks() && self.scatter.is_some()) => {
                ("⟨block-scatter⟩ needs ⟨scatter⟩, and ⟨blocks⟩ or ⟨hard⟩", "Add them, or leave it out.")
            }
            true if self.blocks.is_some_and(|blocks| !(2..=MOST_RUNS / 2).contains(&blocks)) => {
                ("a plan has from 2 to 500 blocks", "Correct ⟨blocks⟩.")
            }
            true if self.margin.is_some() || self.repeats > 0 => {
                ("a plan in blocks takes no ⟨margin⟩ and no ⟨repeats⟩", "Give ⟨runs⟩ and ⟨scatter⟩ to see its margins.")
            }
            true if self.centre > 0 && !self.hard.is_empty() => {
                ("a run at the centre would change a factor that is hard to change", "Leave out ⟨centre⟩.")
            }
            _ => return Ok(()),
        };
        Err(Error::usage(cause, remedy))
    }

    /// Half the width of an exponent's interval, from its standard error for a scatter of 1.
    pub(super) fn margin_of(&self, error: f64, dof: usize) -> Option<f64> {
        self.scatter.filter(|_| dof > 0).map(|percent| t_reach(self.level, dof as f64) * percent / 100.0 * error)
    }
}
