//! Student's t, Fisher's F and the normal distribution, to nearly full precision.

use statrs::distribution::{Continuous, ContinuousCDF, Normal, StudentsT};
use statrs::function::beta::checked_beta_reg;

/// The chance of an F at least this large.
pub(crate) fn f_tail(f: f64, numerator_dof: f64, denominator_dof: f64) -> f64 {
    let x = denominator_dof / (denominator_dof + numerator_dof * f);
    checked_beta_reg(denominator_dof / 2.0, numerator_dof / 2.0, x).unwrap_or(1.0)
}

/// The chance of a t at least this far from zero, on either side.
pub(crate) fn t_tails(t: f64, dof: f64) -> f64 {
    f_tail(t * t, 1.0, dof)
}

/// The value that a standard normal stays under with this probability, from 0 to 1.
pub(crate) fn normal_quantile(probability: f64) -> f64 {
    Normal::standard().inverse_cdf(probability.clamp(0.0, 1.0))
}

/// The value that Student's t stays under with this probability, from 0.5 to 1.
///
/// Newton's method from the normal quantile, which is always too small. The tail is convex, so
/// the steps rise to the root and never pass it.
pub(crate) fn t_quantile(probability: f64, dof: f64) -> f64 {
    let Ok(student) = StudentsT::new(0.0, 1.0, dof) else { return f64::INFINITY };
    if probability <= 0.5 {
        return 0.0;
    }
    let mut t = normal_quantile(probability);
    for _ in 0..200 {
        let step = (t_tails(t, dof) / 2.0 - (1.0 - probability)) / student.pdf(t);
        t += step;
        if step <= 1e-13 * t {
            break;
        }
    }
    t
}

/// The multiple of a standard error that a two-sided interval at this level reaches.
pub(crate) fn t_reach(level: f64, dof: f64) -> f64 {
    t_quantile((1.0 + level) / 2.0, dof)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With one and two degrees of freedom the quantile has a closed form.
    #[test]
    fn quantiles_meet_the_closed_forms() {
        for p in [0.6, 0.9, 0.975, 0.9995, 0.999_999] {
            let cauchy = (std::f64::consts::PI * (p - 0.5)).tan();
            assert!((t_quantile(p, 1.0) / cauchy - 1.0).abs() < 1e-9, "{p}");
            let two = (2.0 * p - 1.0) / (2.0 * p * (1.0 - p)).sqrt();
            assert!((t_quantile(p, 2.0) / two - 1.0).abs() < 1e-10, "{p}");
        }
    }

    /// Abramowitz and Stegun, 26.7.5, is exact to rounding at these degrees of freedom.
    #[test]
    fn quantiles_meet_the_series_for_many_runs() {
        let z: f64 = 1.959_963_984_540_054;
        for dof in [2e3, 1e5, 1e6] {
            let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * dof * dof);
            assert!((t_quantile(0.975, dof) - (z + (z.powi(3) + z) / (4.0 * dof) + second)).abs() < 1e-8, "{dof}");
        }
    }
}
