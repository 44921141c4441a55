//! The next runs of a study: those that most narrow its exponents, or its margins at the optimum.
//!
//! The gain is what would follow if the new runs scatter as the old ones did and leave the
//! coefficients where they are.

use indexmap::IndexMap;
use rand::seq::SliceRandom;

use super::exchange::{Target, choose};
use super::ground::Ground;
use super::warning::PlanWarning;
use super::{Aim, ExponentMargin, Plan, PlanOptions};
use crate::Warning;
use crate::law::distribution::t_reach;
use crate::law::kienzle::MEAN_DIAMETER;
use crate::law::tested::RANGE_SLACK;
use crate::law::{Matrix, Method};
use crate::optimize::affine::Affine;
use crate::optimize::job::Settings;
use crate::optimize::limit::Margin;
use crate::units::Quantity;
use crate::{Error, Job, Law, Optimum, Result, optimize, words};

const DEFAULT_RUNS: usize = 4;

/// `typed` holds what the user gave besides the study.
/// `first` is the number of the first planned run.
pub(crate) fn next(
    fits: &IndexMap<String, Law>,
    optimum: Option<&Optimum>,
    typed: &Job,
    (first, options): (usize, &PlanOptions),
) -> Result<Plan> {
    let mut random = options.check()?;
    if !options.factors.is_empty()
        || options.centre + options.repeats > 0
        || options.margin.is_some()
        || options.is_in_blocks()
    {
        let cause = "a study's next runs take no ⟨factors⟩, ⟨centre⟩, ⟨repeats⟩, ⟨margin⟩, ⟨blocks⟩ or ⟨hard⟩";
        return Err(Error::usage(cause, "Leave them out."));
    }
    let solved = optimum.map(|optimum| (&optimum.job, optimum));
    let reached = solved.and_then(|(job, optimum)| Some((job, optimum, optimum.position.as_deref()?)));
    if fits.is_empty() || (options.aim == Aim::Optimum && reached.is_none()) {
        let missing = if fits.is_empty() { "power laws" } else { "feasible optimum" };
        return Err(Error::new(format!("the study has no {missing} to improve"), "Make ⟨cutfit run⟩ give that first."));
    }
    let around = reached.filter(|_| options.aim == Aim::Optimum).map(|(_, optimum, position)| (optimum, position));
    let mut job = solved.map_or_else(Job::default, |(job, _)| job.clone());
    over_tested_ranges(&mut job.settings, fits, around);
    job.overlay(typed);
    let ground = Ground::new(&job, &mut random)?;
    let mut points = ground.corners.clone();
    points.extend(around.and_then(|(optimum, position)| {
        let values = optimum.programme.space.values(position);
        let of = |name: &str| values.iter().find(|(known, ..)| *known == name).map(|(.., value)| value.ln());
        let centre = ground.centre();
        ground.near(
            &ground
                .space
                .variables
                .iter()
                .zip(centre)
                .map(|(variable, middle)| of(&variable.name).unwrap_or(middle))
                .collect::<Vec<_>>(),
        )
    }));

    let all: Vec<Target> = fits
        .iter()
        .map(|(name, law)| {
            target(law, &ground, &points, around).map_err(|error| error.during(format_args!("fit `{name}`")))
        })
        .collect::<Result<_>>()?;
    let counted: Vec<Target> =
        all.iter().filter(|target| around.is_none() || !target.points.is_empty()).cloned().collect();
    if counted.is_empty() {
        return Err(Error::new(
            "no fitted limit binds at the optimum, so its uncertainty costs nothing",
            "Plan for the exponents instead, with ⟨aim=exponents⟩.",
        ));
    }
    let runs =
        choose(&counted, &[], &Vec::from_iter(0..points.len()), options.runs.unwrap_or(DEFAULT_RUNS), &mut random);
    let mut order = Vec::from_iter(runs.iter().map(|&run| points[run].clone()));
    order.shuffle(&mut random);
    let mut plan = Plan::of(&job, &ground, order, (first, options))?;
    let mut improved = reached.map(|(job, ..)| job.clone());
    for ((name, law), target) in fits.iter().zip(&all) {
        let (variance, dof) = (target.after(runs.iter().copied()).0, law.dof + runs.len());
        let scatter =
            law.residual_sd.or(options.scatter.map(|percent| percent / 100.0).filter(|_| law.method != Method::Direct));
        let margin = |variance: &Matrix, at: usize, dof: f64| {
            scatter.filter(|_| dof > 0.0).map(|it| t_reach(options.level, dof) * it * variance[at][at].sqrt())
        };
        plan.exponents.extend(law.factors.iter().enumerate().filter(|(_, factor)| !factor.fixed).map(
            |(at, factor)| ExponentMargin {
                fit: Some(name.clone()),
                name: factor.name.clone(),
                margin_now:
                    margin(&target.start, at + 1, factor.dof.unwrap_or(law.least_dof())).map(|it| it * law.widening()),
                margin: margin(&variance, at + 1, factor.dof.unwrap_or(law.least_dof()) + runs.len() as f64),
            },
        ));
        if let Some(first) = law.groups.first().filter(|_| law.groups.len() > 1) {
            plan.warnings.push(Warning::new(PlanWarning::FirstGroup { fit: name.clone(), group: first.name.clone() }));
        }
        if law.blocks.is_some() || law.censoring.is_some() || law.curve.is_some() {
            plan.warnings.push(Warning::new(PlanWarning::AsPlainRuns { fit: name.clone() }));
            improved = None;
        }
        if let Some(known) = improved.as_mut().and_then(|job| job.models.get_mut(name)) {
            *known = narrowed(law, &variance, dof).into();
        }
    }
    if let Some((job, (_, optimum, position))) = improved.zip(reached) {
        let job = Job { settings: Settings { sweep: IndexMap::new(), ..job.settings }, ..job };
        plan.cost_percent_now = optimum.safety.as_ref().and_then(|safety| safety.cost_percent);
        plan.gain_percent = optimize(&job)?
            .position
            .filter(|_| optimum.safety.is_some())
            .map(|after| optimum.programme.goal.gain_percent(position, &after));
    }
    Ok(plan)
}

/// Frees every factor over what was tested, and as far as the optimum if that is the aim. The
/// job's limits and its machine's steps stay.
fn over_tested_ranges(settings: &mut Settings, fits: &IndexMap<String, Law>, around: Option<(&Optimum, &[f64])>) {
    settings.operation = None;
    settings.stay_inside = false;
    settings.fixed.retain(|key, _| Quantity::of_header(key) != Some(Quantity::InnerDiameter));
    for factor in fits.values().flat_map(|law| &law.factors) {
        let Some((min, max)) = factor.range() else { continue };
        let key = words::header(&factor.name, factor.unit.as_deref());
        // A linear term, such as wear, is no setting: it keeps the job's value, or else the middle of the runs'.
        if factor.linear {
            if !settings.fixed.keys().any(|known| super::same_name(known, &key)) {
                settings.fixed.insert(key, min.midpoint(max));
            }
            continue;
        }
        // It follows from D and ap.
        if factor.name == MEAN_DIAMETER {
            continue;
        }
        // A tested speed is rounded, and must not shut out the step that it came from.
        let of_spindle = Quantity::of_header(&key) == Some(Quantity::CuttingSpeed)
            && settings.steps.keys().any(|known| super::same_name(known, "n"));
        let (min, max) = if of_spindle { (min / (1.0 + RANGE_SLACK), max * (1.0 + RANGE_SLACK)) } else { (min, max) };
        let there = around.and_then(|(optimum, position)| {
            Some(optimum.programme.space.factor(factor.named()).ok()?.at(position).exp())
        });
        settings.fixed.retain(|known, _| !super::same_name(known, &key));
        settings.range.retain(|known, _| !super::same_name(known, &key));
        match there.map_or((min, max), |there| (min.min(there), max.max(there))) {
            (min, max) if min == max => drop(settings.fixed.insert(key, min)),
            (min, max) => drop(settings.range.insert(key, vec![min, max])),
        }
    }
}

fn target(law: &Law, ground: &Ground, points: &[Vec<f64>], around: Option<(&Optimum, &[f64])>) -> Result<Target> {
    let scaled = law.covariance.as_ref().zip(law.residual_sd.filter(|sd| *sd > 0.0));
    let start = scaled.map(|(covariance, sd)| {
        let mut covariance = covariance.clone();
        // No run narrows a calibration.
        covariance[0][0] -= law.calibration.unwrap_or(0.0).powi(2);
        covariance.iter().map(|row| row.iter().map(|cell| cell / (sd * sd)).collect()).collect()
    });
    let start: Matrix = start
        .or(law.region.as_ref().map(|region| region.matrix.clone()))
        .ok_or_else(|| Error::new("it has no runs to build on", "Fit it again."))?;
    let forms: Vec<Affine> = law.factors.iter().map(|factor| ground.space.term(factor)).collect::<Result<_>>()?;
    let row = |forms: &[Affine], point: &[f64]| -> Vec<f64> {
        [1.0].into_iter().chain(forms.iter().map(|form| form.at(point))).collect()
    };
    // To the direct method a run is worth more where the response is larger.
    let weighted = |row: Vec<f64>| {
        let size = law.constant()
            * law.factors.iter().zip(&row[1..]).map(|(factor, log)| factor.exponent * log).sum::<f64>().exp();
        row.iter()
            .map(|cell| if law.method == Method::Direct && scaled.is_some() { cell * size } else { *cell })
            .collect()
    };
    let mut target =
        Target { rows: points.iter().map(|point| weighted(row(&forms, point))).collect(), start, points: Vec::new() };
    // A margin m = t·√(s²·cᵀVc + scatter²) costs |sensitivity|·m, and falls by t²·s²/(2m) for each unit of cᵀVc.
    if let Some((optimum, position)) = around {
        for (limit, state) in
            optimum.programme.limits.iter().zip(&optimum.limits).filter(|(_, state)| state.sensitivity != 0.0)
        {
            if let (Margin::Fitted(spread), Some(basis)) =
                (&limit.margin, limit.basis.as_ref().filter(|basis| *basis.law == *law))
            {
                let there = row(&basis.factors, position);
                let worth =
                    state.sensitivity.abs() * (spread.t * spread.scatter).powi(2) / (2.0 * limit.margin_at(position));
                target.points.push((there, worth));
            }
        }
    }
    Ok(target)
}

/// The law as it would be with this V and these degrees of freedom. Other groups keep their covariance.
fn narrowed(law: &Law, variance: &Matrix, dof: usize) -> Law {
    let Some(sd) = law.residual_sd else { return law.clone() };
    let mut covariance: Matrix = variance.iter().map(|row| row.iter().map(|cell| cell * sd * sd).collect()).collect();
    covariance[0][0] += law.calibration.unwrap_or(0.0).powi(2);
    let mut law = Law { covariance: Some(covariance), dof, ..law.clone() };
    if let Some(first) = law.groups.first_mut() {
        first.covariance = law.covariance.clone();
    }
    law
}
