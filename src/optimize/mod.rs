//! Laws and limits to cutting conditions.

pub(crate) mod affine;
mod builder;
pub(crate) mod cone;
mod conflict;
mod doubts;
mod economics;
mod explain;
pub(crate) mod file;
mod goal;
pub(crate) mod job;
mod kienzle;
pub(crate) mod limit;
mod local;
mod milling;
pub(crate) mod papers;
pub(crate) mod plane;
mod point;
pub(crate) mod programme;
pub(crate) mod result;
mod setters;
pub(crate) mod space;
mod tables;
mod term;
mod tolerance;
pub(crate) mod variants;
mod warning;

pub use conflict::Clash;
pub use economics::FrontPoint;
pub use job::{Job, Objective};
pub use point::Point;
pub use result::{Figures, LimitState, Optimum};

use crate::Result;
pub(crate) use point::Status;

/// The best cutting conditions for a job. Limits that clash are a result, not an error.
pub fn optimize(job: &Job) -> Result<Optimum> {
    solved(job).map_err(|error| error.spelled(crate::Spelling::File))
}

fn solved(job: &Job) -> Result<Optimum> {
    let (settings, programme) = (&job.settings, job.programme()?);
    let best = programme.best(&programme.limits)?;
    let point = best.as_ref().map(|best| best.solved.point.as_slice());
    let (conflict, between_steps) = if best.is_none() { conflict::conflict(&programme)? } else { Default::default() };
    let fluids = if settings.fluid.is_empty() { Vec::new() } else { variants::variants(job, None)? };
    let sweep = variants::sweep(job)?;
    let mut warnings = programme.warnings(settings, point, best.as_ref().is_some_and(|best| best.on_edge));
    warnings.extend(variants::extrapolation_warning(
        fluids.iter().skip(1).chain(sweep.iter().flat_map(|sweep| &sweep.rows)),
    ));
    Ok(Optimum {
        status: if best.is_some() { Status::Optimal } else { Status::Infeasible },
        point: point.map(|point| Point::at(&programme.space, point)),
        objective: point.map(|point| programme.goal.value(point)),
        goal: settings.objective,
        confidence: settings.confidence(),
        joint: settings.joint,
        tolerance: settings.tolerance,
        figures: point.map_or(Ok(Figures::default()), |point| programme.figures(settings, point))?,
        limits: best.as_ref().map_or(Ok(Vec::new()), |best| programme.states(&best.solved))?,
        conflict,
        between_steps,
        safety: programme.safety(point)?,
        papers: papers::analyse(job, settings.fluid.first(), &programme),
        front: programme.front(settings),
        fluids,
        sweep,
        warnings,
        position: point.map(<[f64]>::to_vec),
        programme,
        job: job.clone(),
    })
}
