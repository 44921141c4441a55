//! A random constant for each block, by restricted maximum likelihood (REML).
//!
//! With rows scaled by √w, the runs of a block have covariance s²·(I + γ·√w·√wᵀ). Taking the share 1 − 1/√(1 + γ·Σw)
//! of its mean from each block makes the runs independent, so for a given γ the fit is least squares. γ minimises
//! ν·ln S + Σ ln(1 + γ·Σw) + ln|XᵀX| on those rows, where S is their sum of squares and ν is runs less unknowns.
//!
//! Satterthwaite's degrees of freedom use the expected information of ln s² and γ. With u each block's unit vector,
//! G = Σ u·uᵀ·Σw/(1 + γ·Σw) and P = I − Q·Qᵀ, it is ½·[ν, tr PG; tr PG, tr PGPG].

use ndarray::{Array1, Array2, Axis};

use super::data::{Data, Observation};
use super::design::{Design, scale_rows};
use super::margins::Estimates;
use super::outliers::FULL_LEVERAGE;
use super::solve::{Solution, solve};
use crate::law::evidence::{Run, Test, error_percent};
use crate::{Error, Result, words};

/// γ is sought between these powers of ten. Under the first it is zero.
const SEARCH: (i32, i32) = (-6, 12);
/// Halving a bracket of one power of ten so often leaves only rounding.
const HALVINGS: usize = 42;

/// Which runs belong together, and the scale of each run's row.
pub(super) struct Partition<'a> {
    owners: Vec<usize>,
    scales: &'a Array1<f64>,
    /// Σw of each block.
    sizes: Array1<f64>,
}

impl<'a> Partition<'a> {
    /// Blocks are numbered from 0, and none is empty.
    pub(super) fn new(owners: Vec<usize>, scales: &'a Array1<f64>) -> Self {
        let mut sizes = Array1::zeros(owners.iter().max().map_or(0, |last| last + 1));
        owners.iter().zip(scales).for_each(|(&block, scale)| sizes[block] += scale * scale);
        Self { owners, scales, sizes }
    }

    /// uᵀ·columns, a row for each block.
    fn along(&self, columns: &Array2<f64>) -> Array2<f64> {
        let mut sums = Array2::zeros((self.sizes.len(), columns.ncols()));
        for ((row, &block), scale) in columns.rows().into_iter().zip(&self.owners).zip(self.scales) {
            sums.row_mut(block).scaled_add(scale / self.sizes[block].sqrt(), &row);
        }
        sums
    }

    /// The share of its mean that each block loses at this γ; all of it, if γ is infinite.
    fn shares(&self, ratio: f64) -> Array1<f64> {
        self.sizes.mapv(|size| 1.0 - 1.0 / (1.0 + ratio * size).sqrt())
    }

    fn whiten(&self, mut columns: Array2<f64>, ratio: f64) -> Array2<f64> {
        let taken = scale_rows(&self.along(&columns), &(self.shares(ratio) / self.sizes.sqrt()));
        for ((mut row, &block), scale) in columns.rows_mut().into_iter().zip(&self.owners).zip(self.scales) {
            row.scaled_add(-scale, &taken.row(block));
        }
        columns
    }

    fn whiten_one(&self, column: Array1<f64>, ratio: f64) -> Array1<f64> {
        self.whiten(column.insert_axis(Axis(1)), ratio).remove_axis(Axis(1))
    }

    /// What a constant for each block adds to a fit: the sum of squares and the degrees of freedom between the blocks,
    /// and those left within them.
    fn split(&self, fit: &Solution) -> [(f64, usize); 2] {
        /// A unit column that is left shorter than this is the same throughout each block.
        const CONSTANT: f64 = 1e-7;
        let (q, residuals) =
            (self.whiten(fit.q.clone(), f64::INFINITY), self.whiten_one(fit.residuals.clone(), f64::INFINITY));
        let mut basis = Array2::zeros((q.nrows(), 0));
        for column in q.columns() {
            // Gram–Schmidt twice is as accurate as Householder.
            let left = (0..2).fold(column.to_owned(), |left, _| &left - &basis.dot(&left.dot(&basis)));
            let length = left.dot(&left).sqrt();
            if length > CONSTANT {
                basis.push_column((left / length).view()).expect("every column has a value for each run");
            }
        }
        let total = fit.sum_of_squares();
        let within = (residuals.dot(&residuals) - residuals.dot(&basis).pow2().sum()).max(total * f64::EPSILON);
        let dof = q.nrows().saturating_sub(self.sizes.len() + basis.ncols());
        [(total - within, fit.dof().saturating_sub(dof)), (within, dof)]
    }

    /// The F test of whether the blocks differ.
    pub(super) fn test(&self, fit: &Solution) -> Option<Test> {
        let [between, within] = self.split(fit);
        Test::of(between.0, between.1, within.0, within.1)
    }
}

/// A fit in blocks.
pub(super) struct Shared<'a> {
    partition: Partition<'a>,
    /// γ.
    ratio: f64,
    /// On the rows made independent.
    pub(super) fit: Solution,
}

impl<'a> Shared<'a> {
    fn at(design: &'a Design, owners: &[usize], ratio: f64) -> Option<Self> {
        let partition = Partition::new(owners.to_vec(), &design.root_weights);
        let x = partition.whiten(scale_rows(&design.x, &design.root_weights), ratio);
        let y = partition.whiten_one((design.measured.ln() - &design.offset) * &design.root_weights, ratio);
        Some(Self { fit: solve(&x, &y)?, partition, ratio })
    }

    /// G's eigenvalues.
    fn growth(&self) -> Array1<f64> {
        self.partition.sizes.mapv(|size| size / (1.0 + self.ratio * size))
    }

    /// −2 times the restricted log likelihood, less a constant.
    fn deviance(&self) -> f64 {
        self.fit.dof() as f64 * self.fit.sum_of_squares().ln()
            + self.partition.sizes.mapv(|size| (self.ratio * size).ln_1p()).sum()
            - 2.0 * self.fit.r_inverse.diag().abs().ln().sum()
    }

    /// Its slope in γ: tr PG − ν·rᵀGr/S.
    fn slope(&self) -> f64 {
        let left = 1.0 - self.partition.along(&self.fit.q).pow2().sum_axis(Axis(1));
        let means = self.partition.along(&self.fit.residuals.clone().insert_axis(Axis(1))).remove_axis(Axis(1));
        self.growth().dot(&(left - means.pow2() * (self.fit.dof() as f64 / self.fit.sum_of_squares())))
    }

    /// `plain` is the fit that takes the runs as independent.
    pub(super) fn fit(data: &Data, design: &'a Design, plain: &Solution) -> Result<Self> {
        let owners: Vec<usize> = data.runs.iter().map(|run| run.block).collect();
        let [(_, between), (_, within)] = Partition::new(owners.clone(), &design.root_weights).split(plain);
        let blocks = words::count(data.blocks.len(), "block");
        if between == 0 {
            let cause = format!(
                "the law's own terms take up all that differs between the {blocks}, so the scatter between them cannot be found"
            );
            return Err(Error::new(cause, "Cut in more blocks, or cut several values of each factor in every block."));
        }
        if within == 0 {
            let cause = format!("the {blocks} hold too few runs each to show the scatter within one");
            return Err(Error::new(
                cause,
                "Runs that each have a block of their own are independent: leave out ⟨block⟩.",
            ));
        }
        let at = |power: f64| Self::at(design, &owners, 10_f64.powf(power));
        let search = || {
            // Blocks of uneven sizes can give two minima, so the whole range is tried first.
            let tried =
                (SEARCH.0..=SEARCH.1).filter_map(|power| Some((f64::from(power), at(power.into())?.deviance())));
            let (best, _) = tried.min_by(|a, b| a.1.total_cmp(&b.1))?;
            let is_falling = |power: f64| at(power).is_some_and(|it| it.slope() < 0.0);
            let mut low = match is_falling(best) {
                true => best,
                false if best == f64::from(SEARCH.0) => return at(f64::NEG_INFINITY),
                false => best - 1.0,
            };
            for step in (1..=HALVINGS).map(|halving| 0.5_f64.powi(halving as i32)) {
                low += if is_falling(low + step) { step } else { 0.0 };
            }
            at(low)
        };
        search().ok_or_else(|| Error::new("the values are too extreme to fit in blocks", "Check the table for slips."))
    }

    /// A column of the design, as the fit saw it.
    pub(super) fn scaled(&self, column: Array1<f64>) -> Array1<f64> {
        self.partition.whiten_one(column * self.partition.scales, self.ratio)
    }

    /// The scatter between blocks, and within one.
    pub(super) fn scatters(&self) -> (f64, f64) {
        let within = self.fit.sum_of_squares() / self.fit.dof() as f64;
        ((self.ratio * within).sqrt(), within.sqrt())
    }

    pub(super) fn test(&self, plain: &Solution) -> Option<Test> {
        self.partition.test(plain)
    }

    /// The estimates, and what the next cut adds to their doubt.
    pub(super) fn estimates(&self) -> (Estimates, f64) {
        let (growth, along, dof) = (self.growth(), self.partition.along(&self.fit.q), self.fit.dof() as f64);
        let h = along.t().dot(&scale_rows(&along, &growth));
        let first = growth.sum() - h.diag().sum();
        let second = growth.pow2().dot(&(1.0 - 2.0 * along.pow2().sum_axis(Axis(1)))) + h.pow2().sum();
        // With no scatter between blocks the fit is the plain one, and so are its degrees of freedom.
        let per_doubt = if self.ratio > 0.0 { (second - first * first / dof).sqrt().recip() } else { 0.0 };
        let (between, within) = self.scatters();
        let (variance, total) = (within * within, between.hypot(within));
        let by_ratio = self.fit.r_inverse.dot(&h).dot(&self.fit.r_inverse.t());
        let doubt = (by_ratio - self.fit.unscaled_covariance() * (first / dof)) * (variance * per_doubt);
        let estimates = Estimates { scatter: Some(total), doubt: Some(doubt), ..Estimates::of(&self.fit) };
        (estimates, (variance - total * total * first / dof) * per_doubt)
    }

    /// Judges each run by all the others, and predicts it from the other blocks.
    pub(super) fn judge(&self, design: &Design, runs: &[Observation], records: &mut [Run]) {
        let Self { partition, ratio, fit } = self;
        let (residuals, q) =
            (partition.whiten_one(fit.residuals.clone(), *ratio), partition.whiten(fit.q.clone(), *ratio));
        let (growth, total, dof) = (self.growth(), fit.sum_of_squares(), fit.dof() as f64);
        let mut members = vec![Vec::new(); partition.sizes.len()];
        for (at, (run, record)) in runs.iter().zip(records.iter_mut()).enumerate() {
            members[run.block].push(at);
            let own = 1.0 - ratio * run.weight * growth[run.block] / partition.sizes[run.block];
            let left = own - q.row(at).dot(&q.row(at));
            let squared = residuals[at].powi(2) / left;
            let others = (total - squared).max(total * f64::EPSILON) / (dof - 1.0);
            record.leverage = Some((1.0 - left / own).clamp(0.0, 1.0));
            record.studentized = (record.leverage < Some(FULL_LEVERAGE) && total > 0.0)
                .then(|| (squared / others).sqrt().copysign(residuals[at]));
        }
        for rows in members {
            // Without a block, the coefficients move by −R⁻¹·(I − QᵀQ)⁻¹·Qᵀr over its rows.
            let own = fit.q.select(Axis(0), &rows);
            let rest = Array2::eye(own.ncols()) - own.t().dot(&own);
            let step = solve(&rest, &fit.residuals.select(Axis(0), &rows).dot(&own))
                .filter(|step| step.r_inverse.iter().all(|cell| cell.abs() * (1.0 - FULL_LEVERAGE) < 1.0));
            let Some(step) = step.map(|step| fit.r_inverse.dot(&step.coefficients)) else { continue };
            for at in rows {
                let predicted = records[at].predicted * (-design.x.row(at).dot(&step)).exp();
                records[at].leave_one_out_percent =
                    Some(error_percent(predicted, records[at].measured)).filter(|error| error.is_finite());
            }
        }
    }
}
