//! Where cuts may be planned, and its corners: the only places that a D-optimal plan uses.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::optimize::affine::Affine;
use crate::optimize::cone;
use crate::optimize::limit::{Limit, Role};
use crate::optimize::programme::product;
use crate::optimize::space::Space;
use crate::{Error, Job, Result, words};

/// Settings are rounded to this many digits, which is all that a machine takes.
const DIGITS: usize = 4;
/// The most that rounding moves a setting, in logs, with a little to spare.
const ROUNDING: f64 = 6e-4;
/// Random directions, for each variable, in which to seek corners under slanting limits.
const DIRECTIONS: usize = 40;
/// A geared machine with no more combinations than this has every one tried.
const MOST_COMBINATIONS: usize = 20_000;

pub(super) struct Ground {
    pub(super) space: Space,
    pub(super) limits: Vec<Limit>,
    /// The logarithms of the variables at each corner.
    pub(super) corners: Vec<Vec<f64>>,
}

impl Ground {
    pub(super) fn new(job: &Job, random: &mut ChaCha8Rng) -> Result<Self> {
        let (space, limits) = job.ground()?;
        let mut ground = Self { space, limits, corners: Vec::new() };
        let variables = &ground.space.variables;
        if variables.is_empty() {
            return Err(Error::usage("nothing varies", "Give each factor's ⟨range⟩ or ⟨steps⟩."));
        }
        let own_end = |limit: &Limit| {
            limit.role == Role::Range && (0..variables.len()).any(|at| limit.value == Affine::variable(at))
        };
        let ends = |at: usize| -> Vec<f64> {
            ground
                .limits
                .iter()
                .filter(|limit| own_end(limit) && limit.value.slope(at) != 0.0)
                .map(|limit| limit.bound.constant)
                .collect()
        };
        let steps: Vec<Vec<f64>> = variables.iter().map(|variable| variable.steps.clone()).collect();
        let box_corners = product(&(0..variables.len()).map(ends).collect::<Vec<_>>());
        let combinations = steps.iter().fold(1_usize, |count, steps| count.saturating_mul(steps.len()));
        let on_steps = |point: &[f64]| point.iter().zip(&steps).all(|(z, steps)| steps.is_empty() || steps.contains(z));
        let mut found = if box_corners.len() == 1 << variables.len()
            && box_corners.iter().all(|corner| ground.allows(corner) && on_steps(corner))
        {
            box_corners
        } else if (1..=MOST_COMBINATIONS).contains(&combinations) {
            product(&steps)
        } else {
            // Where rounding would break a slanting limit, the corner is sought with the limits drawn in.
            let room = |limit: &Limit| {
                (0..variables.len())
                    .filter(|&at| steps[at].is_empty())
                    .map(|at| limit.median_excess().slope(at).abs())
                    .sum::<f64>()
            };
            let drawn_in = |limit: &Limit| {
                if own_end(limit) { limit.clone() } else { limit.loosened(Affine::default() + -ROUNDING * room(limit)) }
            };
            ground.extremes(&ground.limits.iter().map(drawn_in).collect::<Vec<_>>(), random)?
        };
        found.retain(|point| ground.allows(point));
        found.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        found.dedup();
        if found.is_empty() {
            let names = words::list(
                ground.limits.iter().filter(|limit| !own_end(limit)).map(|limit| format!("`{}`", limit.name)),
            );
            return Err(Error::new(
                format!("no cut within the ranges keeps {names}"),
                "Widen the ranges towards lighter cuts, or loosen a limit.",
            ));
        }
        ground.corners = found;
        Ok(ground)
    }

    /// The farthest allowed points in random directions, on the nearest steps.
    fn extremes(&self, drawn_in: &[Limit], random: &mut ChaCha8Rng) -> Result<Vec<Vec<f64>>> {
        let variables = &self.space.variables;
        let mut found = Vec::new();
        for _ in 0..DIRECTIONS * variables.len() {
            let direction = [(0..variables.len())
                .fold(Affine::default(), |sum, at| sum + Affine::variable(at) * random.random_range(-1.0..1.0))];
            let Some(farthest) = cone::solve(&direction, &self.limits, &vec![None; variables.len()])? else { break };
            if let Some(at) = farthest.point.iter().position(|z| z.abs() > cone::WALL - 1.0) {
                let name = &variables[at].name;
                return Err(Error::usage(
                    format!("`{name}` has no range"),
                    format!("Give it with ⟨range {name}=LOW:HIGH⟩."),
                ));
            }
            for pins in self.nearest_steps(&farthest.point) {
                for limits in [&self.limits, drawn_in] {
                    let corner = cone::solve(&direction, limits, &pins)?.map(|solved| self.rounded(&solved.point, 0.0));
                    if let Some(corner) = corner.filter(|corner| self.allows(corner)) {
                        found.push(corner);
                        break;
                    }
                }
            }
        }
        Ok(found)
    }

    /// The steps on either side of a point, for the variables that have steps.
    fn nearest_steps(&self, point: &[f64]) -> Vec<Vec<Option<f64>>> {
        let around = |(variable, z): (&crate::optimize::space::Variable, &f64)| {
            let mut both = vec![
                variable.steps.iter().copied().rfind(|step| *step < z + 1e-6),
                variable.steps.iter().copied().find(|step| *step > z - 1e-6),
            ];
            both.dedup();
            both.retain(|step| step.is_some() || variable.steps.is_empty());
            both
        };
        product(&self.space.variables.iter().zip(point).map(around).collect::<Vec<_>>())
    }

    /// The point as a machine can be set, after each stepless setting is moved by `nudge`.
    fn rounded(&self, point: &[f64], nudge: f64) -> Vec<f64> {
        let typed: Vec<f64> =
            self.limits.iter().filter(|limit| limit.role == Role::Range).map(|limit| limit.bound.constant).collect();
        let one = |(variable, &z): (&crate::optimize::space::Variable, &f64)| {
            let exact = variable.steps.iter().chain(&typed).find(|known| (z - **known).abs() < 1e-6);
            exact.copied().unwrap_or_else(|| words::rounded((z + nudge).exp(), DIGITS).ln())
        };
        self.space.variables.iter().zip(point).map(one).collect()
    }

    pub(super) fn allows(&self, point: &[f64]) -> bool {
        self.limits.iter().all(|limit| limit.excess(point) <= cone::ROUNDING)
    }

    /// The corners, and each of them moved to the settings that others have of these conditions, where that is allowed.
    /// Under a slanting limit, a block with one setting would otherwise have few corners to choose from.
    pub(super) fn at_each_setting(&self, held: &[&Affine]) -> Vec<Vec<f64>> {
        /// Past this many corners, each setting has enough of its own.
        const FEW: usize = 64;
        let mut all = self.corners.clone();
        let pairs = self.corners.iter().flat_map(|corner| self.corners.iter().map(move |other| (corner, other)));
        for (corner, other) in pairs.take_while(|_| !held.is_empty() && self.corners.len() <= FEW) {
            let value = |at: usize| if held.iter().any(|form| form.slope(at) != 0.0) { other[at] } else { corner[at] };
            let moved = Vec::from_iter((0..corner.len()).map(value));
            all.extend((self.allows(&moved) && !all.contains(&moved)).then_some(moved));
        }
        all
    }

    /// An allowed setting next to a point, if there is one.
    pub(super) fn near(&self, point: &[f64]) -> Option<Vec<f64>> {
        let on_steps = self
            .nearest_steps(point)
            .into_iter()
            .map(|pins| pins.iter().zip(point).map(|(pin, z)| pin.unwrap_or(*z)).collect::<Vec<_>>());
        let tries =
            on_steps.flat_map(|there| [0.0, -ROUNDING, -2.0 * ROUNDING].map(|nudge| self.rounded(&there, nudge)));
        tries.filter(|there| self.allows(there)).min_by(|a, b| distance(a, point).total_cmp(&distance(b, point)))
    }

    /// The middle of the ranges on a log scale, or of the corners if a limit rules that out.
    pub(super) fn centre(&self) -> Vec<f64> {
        let column = |at: usize| self.corners.iter().map(move |corner| corner[at]);
        let size = self.space.variables.len();
        let middle: Vec<f64> = (0..size)
            .map(|at| (column(at).fold(f64::INFINITY, f64::min) + column(at).fold(f64::NEG_INFINITY, f64::max)) / 2.0)
            .collect();
        let mean: Vec<f64> = (0..size).map(|at| column(at).sum::<f64>() / self.corners.len() as f64).collect();
        let nearest = || self.corners.iter().min_by(|a, b| distance(a, &mean).total_cmp(&distance(b, &mean))).cloned();
        self.near(&middle).or_else(|| self.near(&mean)).or_else(nearest).unwrap_or(mean.clone())
    }
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}
