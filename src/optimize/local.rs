//! Limits that are no cones: milling loads, curved laws, tolerance bounds, and the margins of the direct method.
//!
//! The search starts at the answer for the nearest cones. Each such limit is then replaced by a cone with its value,
//! slope and upward curvature there, and the programme is solved again within a trusted distance, until nothing more
//! is gained (sequential convex programming). Those limits may be broken at a price, so that every step has an answer.
//! Where they are convex the end is the global optimum, and otherwise a local one.

use super::affine::Affine;
use super::cone::{Solved, convex};
use super::goal::log_sum;
use super::limit::{Limit, Margin, Role, Sense, Spread};
use crate::law::curves::evenly;
use crate::law::root;
use crate::{Error, Result};

/// For breaking a limit, in logs. It must be above any sensitivity, which an exponent of 0.01 would put at 100.
const PRICE: f64 = 300.0;
/// Of the finite differences, in logs: their error and their rounding are then both near 1e-8.
const STEP: f64 = 1e-4;
/// A step that promises less than this, or may go no farther, ends the search.
const SETTLED: f64 = 1e-9;
/// A limit that is broken by less than this at the end holds.
const KEPT: f64 = 1e-7;
const MOST_STEPS: usize = 300;
/// Values of a rugged variable to start from, and how far below its greatest they reach, in logs.
const SCAN: (usize, f64) = (25, 4.0);

pub(super) fn solve(terms: &[Affine], limits: &[Limit], pins: &[Option<f64>]) -> Result<Option<Solved>> {
    let rugged = limits.iter().find_map(|limit| limit.bend.as_ref()?.rugged).filter(|&at| pins[at].is_none());
    let Some(at) = rugged else { return from_cones(terms, limits, pins) };
    let end = |sign: f64| Ok(convex(&[Affine::variable(at) * sign], &conic(limits), pins)?.map(|it| it.point[at]));
    let Some((low, high)) = end(1.0)?.zip(end(-1.0)?) else { return Ok(None) };
    let mut found = Vec::from_iter(from_cones(terms, limits, pins)?);
    for value in evenly(low.max(high - SCAN.1).exp(), high.exp(), SCAN.0) {
        let mut pins = pins.to_vec();
        pins[at] = Some(value.ln().clamp(low.min(high), high));
        found.extend(super::cone::solve(terms, limits, &pins)?);
    }
    let best = found.into_iter().min_by(|a, b| log_sum(terms, &a.point).total_cmp(&log_sum(terms, &b.point)));
    best.map(|best| Ok(refine(terms, limits, pins, best.point.clone())?.unwrap_or(best))).transpose()
}

fn conic(limits: &[Limit]) -> Vec<Limit> {
    limits.iter().filter(|limit| limit.is_conic()).cloned().collect()
}

fn from_cones(terms: &[Affine], limits: &[Limit], pins: &[Option<f64>]) -> Result<Option<Solved>> {
    let start = match convex(terms, &Vec::from_iter(limits.iter().map(Limit::straightened)), pins)? {
        None => convex(terms, &conic(limits), pins)?,
        found => found,
    };
    start.map_or(Ok(None), |start| refine(terms, limits, pins, start.point))
}

/// `point` keeps the conic limits.
fn refine(terms: &[Affine], limits: &[Limit], pins: &[Option<f64>], mut point: Vec<f64>) -> Result<Option<Solved>> {
    let free = Vec::from_iter((0..pins.len()).filter(|&at| pins[at].is_none()));
    let others = Vec::from_iter((0..limits.len()).filter(|&at| !limits[at].is_conic()));
    let broken =
        |limits: &[Limit], point: &[f64]| others.iter().map(|&at| limits[at].excess(point)).fold(0.0, f64::max);
    // In fives, so that the wall around the variables leaves room for any real amount.
    let slack = Affine::variable(pins.len()) * 5.0;
    let priced = Vec::from_iter(terms.iter().map(|term| term.clone() + slack.clone() * PRICE));
    let bound = |line: Affine, sense, end: f64| Limit::exact(String::new(), Role::Other, None, line, sense, end.exp());
    let (mut radius, mut prices, mut now) = (1.0_f64, vec![0.0; limits.len()], broken(limits, &point));
    for _ in 0..MOST_STEPS {
        let mut cones = limits.to_vec();
        for &at in &others {
            cones[at] = cone_at(&limits[at], &point, &free)?.loosened(slack.clone());
        }
        cones.push(bound(slack.clone(), Sense::Min, 0.0));
        for line in free.iter().map(|&at| Affine::variable(at) + -point[at]) {
            cones.extend([bound(line.clone(), Sense::Min, -radius), bound(line, Sense::Max, radius)]);
        }
        let mut next = match convex(&priced, &cones, &[pins, &[None]].concat()) {
            Ok(Some(next)) => next,
            Ok(None) => return Ok(None),
            // The solver may stall on one programme, and not on its neighbour.
            Err(_) if radius > STEP && crate::interrupt::check().is_ok() => {
                radius /= 3.0;
                continue;
            }
            Err(error) => return Err(error),
        };
        next.point.truncate(pins.len());
        // Within a short radius, the prices are those of the radius.
        if radius > 10.0 * STEP {
            prices.copy_from_slice(&next.prices[..limits.len()]);
        }
        // A step is judged at little over what the limits are worth. At the full price, the small error of each cone
        // would outweigh the gain, and the search would creep along a curved limit.
        let worth = (0.1 + 2.0 * others.iter().map(|&at| next.prices[at]).sum::<f64>()).min(PRICE);
        let (gain, then) = (log_sum(terms, &point) - log_sum(terms, &next.point), broken(limits, &next.point));
        let (promised, gained) = (gain + worth * (now - broken(&cones, &next.point)), gain + worth * (now - then));
        let length = point.iter().zip(&next.point).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        match gained / promised {
            0.5.. => radius = radius.max(2.0 * length),
            0.1.. => {}
            _ => radius = length / 4.0,
        }
        if gained > 0.0 {
            (point, now) = (next.point, then);
        }
        if promised < SETTLED || radius < 100.0 * SETTLED {
            return Ok((now <= KEPT).then_some(Solved { point, prices }));
        }
    }
    Err(Error::new("the search for the best point did not settle", "Narrow the ranges, or fix a quantity."))
}

/// e + gᵀd + √(1 + dᵀHd) − 1, where d is the step from `point`, and H keeps only the upward curvature.
fn cone_at(limit: &Limit, point: &[f64], free: &[usize]) -> Result<Limit> {
    let at = |moves: &[(usize, f64)]| {
        let mut there = point.to_vec();
        moves.iter().for_each(|&(at, sign)| there[free[at]] += sign * STEP);
        limit.excess(&there)
    };
    let (size, here) = (free.len(), at(&[]));
    let sides = Vec::from_iter((0..size).map(|i| (at(&[(i, 1.0)]) - here, at(&[(i, -1.0)]) - here)));
    let mut curvature = vec![vec![0.0; size]; size];
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let own = |i: usize| sides[i].0 + sides[i].1;
        let both = || at(&[(i, 1.0), (j, 1.0)]) + at(&[(i, -1.0), (j, -1.0)]) - 2.0 * here;
        let second = if i == j { own(i) } else { (both() - own(i) - own(j)) / 2.0 } / (STEP * STEP);
        // What is less is rounding, and what is more is a kink or a jump.
        curvature[i][j] = if second.abs() < 1e-6 { 0.0 } else { second.clamp(-1e3, 1e3) };
        curvature[j][i] = curvature[i][j];
    }
    let line = |slopes: Vec<f64>| {
        free.iter().zip(slopes).fold(Affine::default(), |sum, (&at, it)| sum + (Affine::variable(at) + -point[at]) * it)
    };
    let value = line(sides.iter().map(|(up, down)| (up - down) / (2.0 * STEP)).collect()) + (here - 1.0);
    let spread = Spread { t: 1.0, ..Spread::new(root(&curvature)?.into_iter().map(line).collect(), 1.0, 0.0) };
    Ok(Limit {
        margin: Margin::Fitted(spread),
        ..Limit::exact(String::new(), Role::Other, None, value, Sense::Max, 1.0)
    })
}
