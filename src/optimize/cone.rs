//! One convex programme, solved by Clarabel.
//!
//! Clarabel takes constraints as "these affine expressions lie in this cone". A limit with no
//! fitted margin is one non-negative expression, and one with a margin is a second-order cone.
//! The least of Σ exp(term) is the least u with Σ pᵢ ≤ 1 and pᵢ ≥ exp(termᵢ − u): exponential cones.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT as Cone};

use super::affine::Affine;
use super::limit::{Limit, Margin};
use crate::{Error, Result};

/// Every free variable stays within e^±20, so that a programme with a missing range still has an
/// answer, and that answer shows which range is missing.
pub(crate) const WALL: f64 = 20.0;
/// A limit that no free variable touches holds if it is broken by less than this, in logs.
pub(crate) const ROUNDING: f64 = 1e-9;
/// The first is near the best that doubles allow; the last is Clarabel's default.
const TOLERANCES: [f64; 3] = [1e-12, 1e-10, 1e-8];

#[derive(Debug, Clone)]
pub(crate) struct Solved {
    /// The logarithms of all variables, pinned or not.
    pub(crate) point: Vec<f64>,
    /// For each limit, how fast ln Σ exp(term) falls as it is loosened.
    pub(super) prices: Vec<f64>,
}

/// The least of Σ exp(term) under the limits; `None` if they clash. A variable with a value in `pins` keeps it.
pub(crate) fn solve(terms: &[Affine], limits: &[Limit], pins: &[Option<f64>]) -> Result<Option<Solved>> {
    match limits.iter().all(Limit::is_conic) || pins.iter().all(Option::is_some) {
        true => convex(terms, limits, pins),
        false => super::local::solve(terms, limits, pins),
    }
}

/// The same for conic limits, or for any if nothing is free.
pub(super) fn convex(terms: &[Affine], limits: &[Limit], pins: &[Option<f64>]) -> Result<Option<Solved>> {
    crate::interrupt::check()?;
    let mut free: Vec<usize> = (0..pins.len()).filter(|&at| pins[at].is_none()).collect();
    let mut point: Vec<f64> = pins.iter().map(|pin| pin.unwrap_or(0.0)).collect();
    let moves = |form: &Affine| free.iter().any(|&at| form.slope(at) != 0.0);
    let (mut rows, mut cones, mut firsts) = (Vec::<Affine>::new(), Vec::new(), Vec::new());
    for limit in limits {
        let room = limit.median_excess() * -1.0;
        let spread = if let Margin::Fitted(spread) = &limit.margin { Some(spread) } else { None };
        if !moves(&room) && !spread.is_some_and(|spread| spread.rows.iter().any(moves)) {
            if limit.excess(&point) > ROUNDING {
                return Ok(None);
            }
            firsts.push(None);
            continue;
        }
        firsts.push(Some(rows.len()));
        let Some(spread) = spread else {
            rows.push(room + -limit.margin_at(&point));
            cones.push(Cone::NonnegativeConeT(1));
            continue;
        };
        rows.push(room);
        rows.extend(spread.rows.iter().cloned().chain([Affine::default() + spread.scatter]).map(|row| row * spread.t));
        cones.push(Cone::SecondOrderConeT(spread.rows.len() + 2));
    }
    if free.is_empty() {
        return Ok(Some(Solved { point, prices: vec![0.0; limits.len()] }));
    }
    rows.extend(free.iter().flat_map(|&at| [Affine::variable(at) + WALL, Affine::variable(at) * -1.0 + WALL]));
    cones.push(Cone::NonnegativeConeT(2 * free.len()));
    let variables = free.len();
    let objective = match terms {
        [only] => only.clone(),
        _ => {
            let (top, shares) =
                (Affine::variable(pins.len()), (1..=terms.len()).map(|at| Affine::variable(pins.len() + at)));
            rows.push(shares.clone().fold(Affine::default() + 1.0, |left, share| left - share));
            cones.push(Cone::NonnegativeConeT(1));
            for (term, share) in terms.iter().zip(shares) {
                rows.extend([term.clone() - top.clone(), Affine::default() + 1.0, share]);
                cones.push(Cone::ExponentialConeT());
            }
            free.extend(pins.len()..=pins.len() + terms.len());
            top
        }
    };
    let slopes = |form: &Affine, sign: f64| free.iter().map(|&at| sign * form.slope(at)).collect::<Vec<f64>>();
    let matrix: Vec<Vec<f64>> = rows.iter().map(|row| slopes(row, -1.0)).collect();
    let constants: Vec<f64> = rows.iter().map(|row| row.at(&point)).collect();
    let Some((values, duals)) = clarabel(&slopes(&objective, 1.0), &matrix, &constants, &cones)? else {
        return Ok(None);
    };
    free.iter().zip(values).take(variables).for_each(|(&at, value)| point[at] = value);
    Ok(Some(Solved { point, prices: firsts.iter().map(|first| first.map_or(0.0, |row| duals[row])).collect() }))
}

/// The least of cost·x with constants − matrix·x in the cones: x and the dual values.
fn clarabel(
    cost: &[f64],
    matrix: &[Vec<f64>],
    constants: &[f64],
    cones: &[Cone<f64>],
) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let failed = |why: String| {
        Error::new(format!("the solver found no answer ({why})"), "Check the laws' constants and exponents for a slip.")
    };
    if !matrix.iter().flatten().chain(constants).chain(cost).all(|value| value.abs() < 1e9) {
        return Err(failed("a number is too large".into()));
    }
    let (quadratic, matrix) = (CscMatrix::zeros((cost.len(), cost.len())), CscMatrix::from(matrix));
    let mut status = SolverStatus::Unsolved;
    for tolerance in TOLERANCES {
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: tolerance,
            tol_gap_rel: tolerance,
            tol_feas: tolerance,
            ..DefaultSettings::default()
        };
        let mut solver = DefaultSolver::new(&quadratic, cost, &matrix, constants, cones, settings)
            .map_err(|error| failed(error.to_string()))?;
        solver.solve();
        status = solver.solution.status;
        match status {
            SolverStatus::Solved => return Ok(Some((solver.solution.x, solver.solution.z))),
            SolverStatus::PrimalInfeasible => return Ok(None),
            _ => {}
        }
    }
    if status == SolverStatus::AlmostPrimalInfeasible { Ok(None) } else { Err(failed(format!("{status:?}"))) }
}
