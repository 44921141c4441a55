//! Bogouslavskiy's own analysis: the inequalities with b1…b7, and the closed forms.
//!
//! All of it is at the laws' medians, as in the paper. The insert alone settles the feed S_o. At
//! that feed, temperature allows the speed V_o and tool life V_oCF, and the lower is the optimum.
//! All three are power laws of the depth, so the depth t_o at which the two speeds meet is too.

use indexmap::IndexMap;
use serde::Serialize;

use super::job::Fluid;
use super::job::Job;
use super::limit::{Limit, Role, Sense};
use super::programme::Programme;
use crate::units::Quantity::{self, *};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Papers {
    pub(crate) system: Vec<Inequality>,
    pub(crate) closed_forms: Option<ClosedForms>,
}

/// Σ coefficient·ln(variable) is at most `b`, or at least `b` if `sense` is min.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Inequality {
    pub(crate) symbol: String,
    pub(crate) name: String,
    pub(crate) coefficients: IndexMap<String, f64>,
    pub(crate) sense: Sense,
    pub(crate) b: f64,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct ClosedForms {
    /// In mm/rev.
    #[serde(rename = "S_o")]
    pub(crate) feed: f64,
    /// In m/min.
    #[serde(rename = "V_o")]
    pub(crate) speed_by_temperature: f64,
    #[serde(rename = "V_oCF")]
    pub(crate) speed_by_life: f64,
    /// In mm; unknown if the two speeds never meet.
    #[serde(rename = "t_o")]
    pub(crate) boundary_depth: Option<f64>,
    /// Whether they give the optimum at the medians: no other limit or step interferes.
    pub(crate) apply: bool,
}

pub(super) fn analyse(job: &Job, fluid: Option<&Fluid>, programme: &Programme) -> Papers {
    Papers { system: system(programme), closed_forms: closed_forms(job, fluid, programme) }
}

fn system(programme: &Programme) -> Vec<Inequality> {
    let variables = &programme.space.variables;
    let mut spare = 8..;
    let mut one = |limit: &Limit| {
        let number = match limit.role {
            Role::ToolLife => Some(1),
            Role::Temperature => Some(2),
            Role::Insert => Some(3),
            _ => ["f min", "f max", "n min", "n max"].iter().position(|name| *name == limit.name).map(|at| at + 4),
        };
        let excess = limit.median_excess();
        // The paper writes tool life as a limit on speed, and a range's low end as "at least".
        let on_speed = programme
            .space
            .variable(SpindleSpeed)
            .map(|at| excess.slope(at))
            .filter(|slope| *slope > 0.0 && limit.role == Role::ToolLife);
        let (scale, sense) = on_speed.map_or((limit.sense.sign(), limit.sense), |slope| (1.0 / slope, Sense::Max));
        let coefficients = variables
            .iter()
            .enumerate()
            .map(|(at, variable)| (variable.name.clone(), scale * excess.slope(at) + 0.0))
            .collect();
        let number = number.or_else(|| spare.next()).unwrap_or_default();
        (
            number,
            Inequality {
                symbol: format!("b{number}"),
                name: limit.name.clone(),
                coefficients,
                sense,
                b: -scale * excess.constant,
            },
        )
    };
    let mut rows: Vec<_> = programme.limits.iter().filter(|limit| limit.is_straight()).map(&mut one).collect();
    rows.sort_by_key(|(number, _)| *number);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn closed_forms(job: &Job, fluid: Option<&Fluid>, programme: &Programme) -> Option<ClosedForms> {
    let depth = programme.space.form(Depth).filter(|depth| depth.is_constant())?.constant;
    // The same job with its depth set free shows how each limit depends on depth.
    let mut freed = job.clone();
    freed.settings.fixed.retain(|key, _| Quantity::of_header(key) != Some(Depth));
    freed.settings.range.insert("ap".into(), vec![0.0, f64::INFINITY]);
    let freed = Programme::new(&freed, fluid).ok()?;
    let space = &freed.space;
    let [n, f, ap] = [space.variable(SpindleSpeed)?, space.variable(Feed)?, space.variable(Depth)?];
    let line = |role: Role| {
        freed.limits.iter().find(|limit| limit.role == role && limit.is_straight()).map(Limit::median_excess)
    };
    let (insert, heat, life) = (line(Role::Insert)?, line(Role::Temperature)?, line(Role::ToolLife)?);
    if space.variables.len() != 3
        || insert.slope(n) != 0.0
        || [insert.slope(f), heat.slope(n), life.slope(n)].iter().any(|slope| *slope <= 0.0)
    {
        return None;
    }
    // The logarithms of n, f and ap where the insert and one more limit are both met.
    let corner = |limit: &super::affine::Affine, depth: f64| {
        let mut point = [0.0; 3];
        point[ap] = depth;
        point[f] = -insert.at(&point) / insert.slope(f);
        point[n] = -limit.at(&point) / limit.slope(n);
        point
    };
    let gap = |depth: f64| corner(&heat, depth)[n] - corner(&life, depth)[n];
    let first = if gap(depth) < 0.0 { &heat } else { &life };
    let best = corner(first, depth);
    let speed = space.form(CuttingSpeed)?;
    Some(ClosedForms {
        feed: best[f].exp(),
        speed_by_temperature: speed.at(&corner(&heat, depth)).exp(),
        speed_by_life: speed.at(&corner(&life, depth)).exp(),
        boundary_depth: Some((gap(0.0) / (gap(0.0) - gap(1.0))).exp()).filter(|depth| (1e-6..1e6).contains(depth)),
        apply: !freed.goal.objective.is_of_a_piece()
            && freed.limits.iter().all(|limit| limit.is_straight())
            && first.slope(f) < first.slope(n)
            && space.variables.iter().all(|variable| variable.steps.is_empty())
            && freed.limits.iter().all(|limit| limit.median_excess().at(&best) < 1e-9),
    })
}
