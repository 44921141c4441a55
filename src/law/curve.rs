//! A power law plus a smooth correction, averaged over a grid of how smooth and how large that is.
//!
//! ln y = xᵀβ + g(z) + e, with e ~ N(0, s²/w) and cov g = λ·s²·exp(−Σ((z − z′)/l)²/2). z is each free log factor
//! coded to −1…1, and β and ln s have flat priors. Runs at one condition enter as their mean and their scatter.
//!
//! Scale each condition's row by √w, and let X = Q·R. For one set of lengths l, with K the correlations of g, the
//! columns of B span what Q does not and make BᵀKB = diag(d). With c = Bᵀy and ν = runs − unknowns, each λ has
//!
//! ```text
//! S = within + Σ c²/(1 + λd),    weight ∝ S^(−ν/2) / √Π(1 + λd)
//! ```
//!
//! At a new point, with q = R⁻ᵀx, its correlations k with the conditions, and u = Bᵀk − BᵀKQ·q, the law is Student's
//! t with ν degrees of freedom, and
//!
//! ```text
//! centre = the plain law + λ·Σ u·c/(1 + λd)
//! scale² = (S/ν)·(qᵀq + λ·(1 − 2·qᵀQᵀk + qᵀQᵀKQ·q) − λ²·Σ u²/(1 + λd))
//! ```
//!
//! The next cut has 1 more inside the bracket.

use std::sync::Arc;

use indexmap::IndexMap;
use ndarray::{Array1, Array2, ArrayView1, Axis};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::mixture::{Component, Mixture};
use super::{Factor, Law, Matrix};

/// Each set of lengths costs the cube of the conditions. So many of those take a few seconds.
pub(crate) const MOST_WORK: f64 = 3e9;
/// Three lengths for each of six factors.
pub(crate) const MOST_LENGTHS: usize = 729;
const MOST_RATIOS: usize = 64;
/// All such points of the grid together move no prediction by a millionth of its margin.
pub(crate) const NEGLIGIBLE: f64 = 1e-10;
/// Runs that lie exactly on a law still scatter by rounding: this variance, in logs.
const ROUNDING: f64 = 1e-26;

/// The smooth correction of a curved law. It is computed from this grid and the runs in `residuals`.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Curve {
    /// Each row has a length for each factor that is neither held nor linear, whose tested range is coded to −1…1 in logs.
    pub(crate) lengths: Matrix,
    /// The correction's variance over that of one run. Each is tried with each row of `lengths`.
    pub(crate) ratios: Vec<f64>,
    /// The scatter of one run about the curved law, in natural logs.
    pub(crate) residual_sd: f64,
    #[serde(skip)]
    pub(crate) posterior: Arc<Posterior>,
}

impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        (&self.lengths, &self.ratios, self.residual_sd) == (&other.lengths, &other.ratios, other.residual_sd)
    }
}

/// The runs of a law, gathered by condition.
#[derive(Debug, Default)]
pub(crate) struct Conditions {
    /// z, a row for each.
    pub(crate) coded: Array2<f64>,
    pub(crate) root_weights: Array1<f64>,
    /// The weighted mean of the plain law's residuals.
    pub(crate) misses: Array1<f64>,
    /// The weighted sum of squares about that mean, and the number of runs.
    pub(crate) within: Vec<(f64, usize)>,
    /// Each run's condition; `None` if it was set aside.
    pub(crate) owners: Vec<Option<usize>>,
    /// Its columns are the groups' constants, and then the factors that are not held.
    pub(crate) q: Array2<f64>,
    pub(crate) r_inverse: Array2<f64>,
    /// ν.
    pub(crate) dof: usize,
}

/// What the runs say under one set of lengths.
#[derive(Debug)]
pub(crate) struct Smoothness {
    pub(crate) lengths: Vec<f64>,
    /// B.
    pub(crate) basis: Array2<f64>,
    pub(crate) c: Array1<f64>,
    /// BᵀKQ.
    pub(crate) across: Array2<f64>,
    /// QᵀKQ.
    pub(crate) along: Array2<f64>,
    pub(crate) points: Vec<GridPoint>,
}

#[derive(Debug)]
pub(crate) struct GridPoint {
    /// λ.
    pub(crate) ratio: f64,
    /// 1/(1 + λd).
    pub(crate) shrink: Array1<f64>,
    /// S.
    pub(crate) squares: f64,
    /// Σ ln(1 + λd).
    pub(crate) log_determinant: f64,
    pub(crate) weight: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Posterior {
    pub(crate) conditions: Conditions,
    pub(crate) grid: Vec<Smoothness>,
}

impl Factor {
    /// Whether the correction depends on it.
    pub(crate) fn bends(&self) -> bool {
        !self.fixed && !self.linear
    }
}

/// z at these values of the factors.
fn coded(law: &Law, values: &[f64]) -> Vec<f64> {
    let code = |(factor, value): (&Factor, &f64)| match factor.range().filter(|(min, max)| min < max) {
        Some((min, max)) => 2.0 * (value / min).ln() / (max / min).ln() - 1.0,
        None => 0.0,
    };
    law.factors.iter().zip(values).filter(|(factor, _)| factor.bends()).map(code).collect()
}

/// x, as a row of the design.
pub(crate) fn design_row(law: &Law, group: usize, values: &[f64]) -> Vec<f64> {
    let free = law.factors.iter().zip(values).filter(|(factor, _)| !factor.fixed);
    (0..law.groups.len().max(1)).map(|at| f64::from(at == group)).chain(free.map(|(it, &x)| it.term(x))).collect()
}

fn correlation(a: ArrayView1<f64>, b: ArrayView1<f64>, lengths: &[f64]) -> f64 {
    (-0.5 * lengths.iter().enumerate().map(|(at, length)| ((a[at] - b[at]) / length).powi(2)).sum::<f64>()).exp()
}

impl Conditions {
    /// `None` if there are more than `most`, or if they do not settle the plain law with runs to spare.
    pub(crate) fn of(law: &Law, most: usize) -> Option<Self> {
        let mut members = IndexMap::<Vec<u64>, Vec<usize>>::new();
        let (mut owners, mut misses) = (vec![None; law.residuals.len()], vec![0.0; law.residuals.len()]);
        for (at, run) in law.residuals.iter().enumerate().filter(|(_, run)| !run.set_aside) {
            let group = law.groups.iter().position(|group| run.group.as_ref() == Some(&group.name));
            let constant = group.map_or(law.constant.value, |group| law.groups[group].constant.value);
            misses[at] = (run.measured / law.plain(constant, &run.at)).ln();
            let entry =
                members.entry(design_row(law, group.unwrap_or(0), &run.at).iter().map(|x| x.to_bits()).collect());
            owners[at] = Some(entry.index());
            entry.or_default().push(at);
            if members.len() > most {
                return None;
            }
        }
        let weight = |run: &usize| law.residuals[*run].weight.unwrap_or(1.0);
        let sum = |runs: &[usize], of: &dyn Fn(f64) -> f64| runs.iter().map(|run| weight(run) * of(misses[*run])).sum();
        let weights: Array1<f64> = members.values().map(|runs| sum(runs, &|_| 1.0)).collect();
        let means = members.values().map(|runs| sum(runs, &|miss| miss)).collect::<Array1<f64>>() / &weights;
        let within =
            members.values().zip(&means).map(|(runs, mean)| (sum(runs, &|miss| (miss - mean).powi(2)), runs.len()));
        let (root_weights, unknowns) = (weights.sqrt(), members.first()?.0.len());
        let rows: Vec<&Vec<u64>> = members.keys().collect();
        let x = faer::Mat::from_fn(rows.len(), unknowns, |i, j| f64::from_bits(rows[i][j]) * root_weights[i]);
        let dof = owners.iter().flatten().count().checked_sub(unknowns).filter(|dof| *dof > 0)?;
        let qr = (rows.len() >= unknowns).then(|| x.qr())?;
        let mut r_inverse = faer::Mat::identity(unknowns, unknowns);
        qr.thin_R().solve_upper_triangular_in_place(r_inverse.as_mut());
        let z: Matrix = members.values().map(|runs| coded(law, &law.residuals[runs[0]].at)).collect();
        let found = Self {
            coded: Array2::from_shape_fn((z.len(), z[0].len()), |(i, j)| z[i][j]),
            within: within.collect(),
            q: to_array(qr.compute_thin_Q().as_ref()),
            r_inverse: to_array(r_inverse.as_ref()),
            misses: means,
            root_weights,
            owners,
            dof,
        };
        found.r_inverse.iter().chain(&found.misses).chain(&found.coded).all(|it| it.is_finite()).then_some(found)
    }

    pub(crate) fn len(&self) -> usize {
        self.misses.len()
    }

    /// k, scaled as the rows are.
    fn correlations(&self, z: ArrayView1<f64>, lengths: &[f64]) -> Array1<f64> {
        let rows = self.coded.rows().into_iter().zip(&self.root_weights);
        rows.map(|(row, scale)| scale * correlation(row, z, lengths)).collect()
    }

    fn smoothness(&self, lengths: &[f64], ratios: &[f64]) -> Option<Smoothness> {
        let (size, unknowns) = self.q.dim();
        let mut k = Array2::zeros((size, size));
        for (at, mut row) in k.axis_iter_mut(Axis(0)).enumerate() {
            row.assign(&(self.correlations(self.coded.row(at), lengths) * self.root_weights[at]));
        }
        let kq = k.dot(&self.q);
        let along = self.q.t().dot(&kq);
        // K with Q projected out of it, less Q·Qᵀ: Q's directions get the eigenvalue −1, and so come first.
        let half = (self.q.dot(&(&along - &Array2::<f64>::eye(unknowns))) / 2.0 - &kq).dot(&self.q.t());
        let projected = faer::Mat::from_fn(size, size, |i, j| k[[i, j]] + half[[i, j]] + half[[j, i]]);
        let eigen = projected.self_adjoint_eigen(faer::Side::Lower).ok()?;
        let basis = to_array(eigen.U().get(.., unknowns..));
        let d: Array1<f64> = (unknowns..size).map(|at| eigen.S()[at].max(0.0)).collect();
        let c = (&self.misses * &self.root_weights).dot(&basis);
        let within: f64 = self.within.iter().map(|(squares, _)| squares).sum();
        let point = |&ratio: &f64| {
            let shrink = d.mapv(|d| 1.0 / (1.0 + ratio * d));
            let squares = (within + c.pow2().dot(&shrink)).max(ROUNDING * self.dof as f64);
            GridPoint { ratio, squares, log_determinant: -shrink.ln().sum(), shrink, weight: 0.0 }
        };
        let (points, across) = (ratios.iter().map(point).collect(), basis.t().dot(&kq));
        Some(Smoothness { lengths: lengths.to_vec(), basis, c, across, along, points })
    }
}

/// By columns, as faer holds it, and as a prediction reads it.
fn to_array(matrix: faer::MatRef<f64>) -> Array2<f64> {
    Array2::from_shape_fn((matrix.ncols(), matrix.nrows()), |(j, i)| matrix[(i, j)]).reversed_axes()
}

/// Weights that add up to 1, from their logarithms.
pub(crate) fn normalised(logs: Vec<f64>) -> Array1<f64> {
    let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let weights = (Array1::from(logs) - top).exp();
    &weights / weights.sum()
}

impl Posterior {
    pub(crate) fn new(conditions: Conditions, lengths: &Matrix, ratios: &[f64]) -> Option<Self> {
        let mut grid: Vec<Smoothness> =
            lengths.par_iter().map(|lengths| conditions.smoothness(lengths, ratios)).collect::<Option<_>>()?;
        let likelihood = |it: &GridPoint| -0.5 * (it.log_determinant + conditions.dof as f64 * it.squares.ln());
        let weights = normalised(grid.iter().flat_map(|it| &it.points).map(likelihood).collect());
        grid.iter_mut().flat_map(|it| &mut it.points).zip(&weights).for_each(|(point, weight)| point.weight = *weight);
        weights.iter().all(|weight| weight.is_finite()).then_some(Self { conditions, grid })
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &GridPoint> {
        self.grid.iter().flat_map(|it| &it.points)
    }

    /// What to add to the logarithm of the plain law: for the law itself, and for the next cut.
    pub(crate) fn correction(&self, law: &Law, group: usize, values: &[f64]) -> [Mixture; 2] {
        let Conditions { q: orthogonal, r_inverse, dof, .. } = &self.conditions;
        let (z, q) = (Array1::from(coded(law, values)), Array1::from(design_row(law, group, values)).dot(r_inverse));
        let calibration = law.calibration.unwrap_or(0.0).powi(2);
        let mut both = [(); 2].map(|()| Mixture { components: Vec::new(), dof: *dof });
        for part in self.grid.iter().filter(|part| part.points.iter().any(|point| point.weight > NEGLIGIBLE)) {
            let k = self.conditions.correlations(z.view(), &part.lengths);
            let u = part.basis.t().dot(&k) - part.across.dot(&q);
            let prior = 1.0 - 2.0 * k.dot(orthogonal).dot(&q) + part.along.dot(&q).dot(&q);
            let (products, squares) = (&u * &part.c, u.pow2());
            for point in part.points.iter().filter(|point| point.weight > NEGLIGIBLE) {
                let (ratio, variance) = (point.ratio, point.squares / *dof as f64);
                let spread = q.dot(&q) + (ratio * (prior - ratio * squares.dot(&point.shrink))).max(0.0);
                let centre = ratio * products.dot(&point.shrink);
                for (mixture, own) in both.iter_mut().zip([0.0, 1.0]) {
                    let scale = (variance * (spread + own) + calibration).sqrt();
                    mixture.components.push(Component { weight: point.weight, centre, scale });
                }
            }
        }
        both
    }
}

impl Curve {
    /// The same with its posterior, as read from a file; `None` if it does not suit the law.
    pub(super) fn restored(self, law: &Law) -> Option<Self> {
        let bending = law.factors.iter().filter(|factor| factor.bends()).count();
        let sound = (1..=MOST_LENGTHS).contains(&self.lengths.len())
            && (1..=MOST_RATIOS).contains(&self.ratios.len())
            && self.lengths.iter().all(|row| row.len() == bending && row.iter().all(|length| *length > 0.0))
            && self.ratios.iter().all(|ratio| *ratio >= 0.0)
            && law.covariance.is_some();
        let most = sound.then(|| (MOST_WORK / self.lengths.len() as f64).cbrt().ceil() as usize)?;
        let posterior = Posterior::new(Conditions::of(law, most)?, &self.lengths, &self.ratios)?;
        Some(Self { posterior: Arc::new(posterior), ..self })
    }
}
