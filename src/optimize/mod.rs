//! Laws and limits to cutting conditions.

pub(crate) mod affine;
pub(crate) mod cone;
mod conflict;
mod explain;
mod goal;
pub(crate) mod job;
pub(crate) mod limit;
mod limits;
pub(crate) mod papers;
pub(crate) mod programme;
pub(crate) mod result;
pub(crate) mod space;
mod term;
pub(crate) mod variants;

use std::sync::Arc;

use indexmap::IndexMap;

pub use conflict::Clash;
pub use result::{LimitState, Optimum, Point};

use crate::{Error, Law, Result};
use job::{Fluid, Settings};
use programme::Programme;
use result::{Figures, Status};

/// A machining job: its ranges, its limits, and the laws that they name.
#[derive(Debug, Clone, Default)]
pub struct Job {
    pub(crate) settings: Settings,
    /// By the names that `model` keys use.
    pub(crate) laws: IndexMap<String, Arc<Law>>,
}

impl Job {
    /// Makes a fluid of each group of the job's first grouped law, unless fluids are listed.
    pub(crate) fn compare_groups(&mut self) -> Result<()> {
        if self.settings.fluid.is_empty() {
            let law = self.laws.values().find(|law| law.groups.len() > 1);
            let law = law.ok_or_else(|| {
                Error::new("the job has no fluids to compare", "Use a law fitted with `--by`, or list each [[fluid]].")
            })?;
            self.settings.fluid =
                law.groups.iter().map(|group| Fluid { name: group.name.clone(), ..Fluid::default() }).collect();
        }
        Ok(())
    }

    /// The job's ranges and limits as the ground of an experiment, which has no objective.
    pub(crate) fn ground(&self) -> Result<(space::Space, Vec<limit::Limit>)> {
        let space = space::Space::new(&self.settings, space::Purpose::Plan)?;
        let (limits, _) = limits::Builder { job: self, space: &space, fluid: self.settings.fluid.first() }.build()?;
        Ok((space, limits))
    }

    /// The job's own programme. With fluids, it is that of the first.
    pub(crate) fn programme(&self) -> Result<Programme> {
        Programme::new(self, self.settings.fluid.first())
    }
}

/// The best cutting conditions for a job. Limits that clash are a result, not an error.
pub fn optimize(job: &Job) -> Result<Optimum> {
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
        figures: point.map_or(Ok(Figures::default()), |point| programme.figures(settings, point))?,
        limits: best.as_ref().map_or(Ok(Vec::new()), |best| programme.states(&best.solved))?,
        conflict,
        between_steps,
        safety: programme.safety(point)?,
        papers: papers::analyse(job, settings.fluid.first(), &programme),
        fluids,
        sweep,
        warnings,
        logs: point.map(<[f64]>::to_vec),
        programme,
    })
}
