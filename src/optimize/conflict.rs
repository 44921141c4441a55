//! Why a job has no feasible point: a smallest set of limits that clash, and how far to loosen each.

use serde::Serialize;

use super::affine::Affine;
use super::cone::{ROUNDING, WALL};
use super::limit::{Limit, Role, Sense};
use super::programme::{Programme, ties};
use super::space::Variable;
use crate::Result;

/// Sets of one size are all tried while there are no more than this; past it, the set found by
/// dropping limits one at a time stands, from which none can be spared.
const MOST_SETS: usize = 3000;

/// One of the limits that cannot all be kept.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clash {
    /// The limit's name; a range's end is named like `f min`.
    pub name: String,
    /// The factor, above 1, by which loosening this limit alone would clear the clash.
    pub relax_by: Option<f64>,
    /// Whether that alone makes the whole job feasible.
    pub enough: bool,
}

/// The least amount, in logs, by which the `loose` limits of a set must all give way; `None` if no amount does.
fn strain(
    limits: &[Limit],
    set: &[usize],
    loose: impl Fn(usize) -> bool,
    variables: &[Variable],
) -> Result<Option<f64>> {
    // In tens, so that the wall around the variables leaves room for any real amount.
    let amount = Affine::variable(variables.len()) * 10.0;
    let mut chosen: Vec<Limit> = set
        .iter()
        .map(|&at| if loose(at) { limits[at].loosened(amount.clone()) } else { limits[at].clone() })
        .collect();
    chosen.push(Limit::exact(String::new(), Role::Other, None, amount.clone(), Sense::Min, 0.5));
    let variables = [variables, &[Variable { name: String::new(), quantity: None, steps: Vec::new() }]].concat();
    Ok(ties(std::slice::from_ref(&amount), &chosen, &variables)?.first().map(|solved| amount.at(&solved.point)))
}

/// The clash, and whether it lies between a machine's steps.
pub(super) fn conflict(programme: &Programme) -> Result<(Vec<Clash>, bool)> {
    let limits = &programme.limits;
    let all: Vec<usize> = (0..limits.len()).collect();
    let stepless: Vec<Variable> =
        programme.space.variables.iter().map(|it| Variable { steps: Vec::new(), ..it.clone() }).collect();
    let total = |set: &[usize], variables: &[Variable]| {
        strain(limits, set, |_| true, variables).map(|amount| amount.unwrap_or(WALL))
    };
    let geared = programme.space.variables.iter().any(|variable| !variable.steps.is_empty());
    let between_steps = geared && total(&all, &stepless)? <= ROUNDING;
    let variables = if between_steps { &programme.space.variables } else { &stepless };

    let mut set = all.clone();
    for spared in all.iter().rev() {
        let rest: Vec<usize> = set.iter().copied().filter(|at| at != spared).collect();
        if total(&rest, variables)? > ROUNDING {
            set = rest;
        }
    }
    // Of the smallest sets, the worst one: clearing it is the likeliest to clear the others.
    for size in (1..=set.len()).take_while(|_| !between_steps) {
        let Some(mut sets) = subsets(limits.len(), size) else { break };
        sets.retain(|set| may_clash(limits, set, variables.len()));
        let strains = sets.iter().map(|set| total(set, variables)).collect::<Result<Vec<f64>>>()?;
        if let Some((worst, _)) =
            sets.into_iter().zip(strains).filter(|(_, it)| *it > ROUNDING).min_by(|a, b| b.1.total_cmp(&a.1))
        {
            set = worst;
            break;
        }
    }
    let clash = |&at: &usize| {
        let amount = strain(limits, &set, |other| other == at, variables)?;
        let whole = strain(limits, &all, |other| other == at, &programme.space.variables)?;
        let enough = amount.zip(whole).is_some_and(|(amount, whole)| whole <= amount + 1e-6);
        Ok(Clash { name: limits[at].name.clone(), relax_by: amount.map(f64::exp), enough })
    };
    Ok((set.iter().map(clash).collect::<Result<_>>()?, between_steps))
}

/// Limits that all push a variable the same way can be kept by moving it, so they are no smallest clash.
fn may_clash(limits: &[Limit], set: &[usize], variables: usize) -> bool {
    let slopes: Vec<Affine> = set.iter().map(|&at| limits[at].median_excess()).collect();
    let pushes = |variable: usize, sign: f64| slopes.iter().any(|line| sign * line.slope(variable) > 0.0);
    // A margin grows both ways, and a bend may.
    set.iter().any(|&at| limits[at].has_margin() || limits[at].bend.is_some())
        || (0..variables).all(|at| pushes(at, 1.0) == pushes(at, -1.0))
}

/// Every choice of `size` from `count`; `None` if there are too many.
fn subsets(count: usize, size: usize) -> Option<Vec<Vec<usize>>> {
    (0..size).try_fold(vec![Vec::new()], |sets: Vec<Vec<usize>>, _| {
        let longer = sets.iter().flat_map(|set| {
            (set.last().map_or(0, |last| last + 1)..count).map(move |next| [&set[..], &[next]].concat())
        });
        Some(longer.take(MOST_SETS + 1).collect::<Vec<_>>()).filter(|sets| sets.len() <= MOST_SETS)
    })
}
