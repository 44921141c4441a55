//! Linear least squares by Householder QR. XᵀX is never formed.
//!
//! With X = Q·R, the coefficients are R⁻¹·Qᵀ·y, their covariance is s²·R⁻¹·R⁻ᵀ, and a run's
//! leverage is the squared length of its row of Q (Golub and Van Loan, Matrix Computations, 5.3).

use ndarray::{Array1, Array2, ArrayView1};

/// A column that keeps less than this share of its length, once the earlier ones are taken out
/// of it, is rounding error.
const DEPENDENT: f64 = 1e-12;

#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub(crate) coefficients: Array1<f64>,
    pub(crate) residuals: Array1<f64>,
    pub(crate) q: Array2<f64>,
    pub(crate) r_inverse: Array2<f64>,
}

type Factorise = fn(&Array2<f64>) -> Option<(Array2<f64>, Array2<f64>)>;

#[cfg(any(test, not(feature = "lapack")))]
fn by_faer(x: &Array2<f64>) -> Option<(Array2<f64>, Array2<f64>)> {
    let qr = faer::Mat::from_fn(x.nrows(), x.ncols(), |i, j| x[[i, j]]).qr();
    let (q, r) = (qr.compute_thin_Q(), qr.thin_R());
    let upper = |(i, j)| if i <= j { r[(i, j)] } else { 0.0 };
    Some((Array2::from_shape_fn(x.dim(), |(i, j)| q[(i, j)]), Array2::from_shape_fn((x.ncols(), x.ncols()), upper)))
}

#[cfg(feature = "lapack")]
fn by_lapack(x: &Array2<f64>) -> Option<(Array2<f64>, Array2<f64>)> {
    ndarray_linalg::QR::qr(x).ok()
}

/// The least-squares solution; `None` if the columns are dependent or outnumber the rows.
pub(crate) fn solve(x: &Array2<f64>, y: &Array1<f64>) -> Option<Solution> {
    #[cfg(feature = "lapack")]
    return solve_with(by_lapack, x, y);
    #[cfg(not(feature = "lapack"))]
    solve_with(by_faer, x, y)
}

fn solve_with(factorise: Factorise, x: &Array2<f64>, y: &Array1<f64>) -> Option<Solution> {
    let size = x.ncols();
    if x.nrows() < size || !x.iter().chain(y).all(|value| value.is_finite()) {
        return None;
    }
    let (q, r) = factorise(x)?;
    let mut r_inverse = Array2::zeros((size, size));
    for j in 0..size {
        let length = x.column(j).dot(&x.column(j)).sqrt();
        if r[[j, j]].is_nan() || r[[j, j]].abs() <= DEPENDENT * length {
            return None;
        }
        for i in (0..=j).rev() {
            let known: f64 = (i + 1..=j).map(|k| r[[i, k]] * r_inverse[[k, j]]).sum();
            r_inverse[[i, j]] = (f64::from(i == j) - known) / r[[i, i]];
        }
    }
    // The second pass refines the first, on residuals taken in twice the working precision.
    let (mut coefficients, mut residuals) = (Array1::zeros(size), y.clone());
    for _ in 0..2 {
        coefficients += &r_inverse.dot(&residuals.dot(&q));
        residuals = x.rows().into_iter().zip(y).map(|(row, &y)| exact_residual(y, row, &coefficients)).collect();
    }
    Some(Solution { coefficients, residuals, q, r_inverse })
}

/// y − row·coefficients, carrying each product's and each sum's rounding error (Ogita, Rump and
/// Oishi, "Accurate sum and dot product", 2005).
fn exact_residual(y: f64, row: ArrayView1<f64>, coefficients: &Array1<f64>) -> f64 {
    let (sum, error) = row.iter().zip(coefficients).fold((y, 0.0), |(sum, error), (&x, &b)| {
        let product = -x * b;
        let next = sum + product;
        let taken = next - sum;
        (next, error + (-x).mul_add(b, -product) + ((sum - (next - taken)) + (product - taken)))
    });
    sum + error
}

impl Solution {
    /// (XᵀX)⁻¹.
    pub(crate) fn unscaled_covariance(&self) -> Array2<f64> {
        self.r_inverse.dot(&self.r_inverse.t())
    }

    pub(crate) fn leverages(&self) -> Vec<f64> {
        self.q.rows().into_iter().map(|row| row.dot(&row).min(1.0)).collect()
    }

    pub(crate) fn sum_of_squares(&self) -> f64 {
        self.residuals.dot(&self.residuals)
    }

    pub(crate) fn dof(&self) -> usize {
        self.q.nrows() - self.q.ncols()
    }
}

/// The sum of squares that each of `extra` takes from `residuals`, in turn, when added to the
/// orthonormal columns `basis`; `None` for one that the earlier columns already span.
pub(super) fn gains(
    basis: &Array2<f64>,
    extra: impl IntoIterator<Item = Array1<f64>>,
    residuals: &Array1<f64>,
) -> Vec<Option<f64>> {
    /// What is left of a column below this share comes from the rounding of a table's numbers.
    const SPANNED: f64 = 1e-7;
    let mut added: Vec<Array1<f64>> = Vec::new();
    let gain = |mut column: Array1<f64>| {
        let length = column.dot(&column).sqrt();
        // Gram–Schmidt twice is as accurate as Householder.
        for _ in 0..2 {
            column -= &basis.dot(&column.dot(basis));
            for unit in &added {
                let share = unit.dot(&column);
                column.scaled_add(-share, unit);
            }
        }
        let left = column.dot(&column).sqrt();
        (left > SPANNED * length).then(|| {
            column /= left;
            let gain = column.dot(residuals).powi(2);
            added.push(column);
            gain
        })
    };
    extra.into_iter().map(gain).collect()
}

#[cfg(test)]
mod tests;
