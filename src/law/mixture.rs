//! A mixture of Student's t distributions that share their degrees of freedom.

use std::f64::consts::PI;

use super::distribution::{t_quantile, t_tails};

/// Past this the closed form is a longer sum than the incomplete beta function's.
const MOST_DOF_IN_CLOSED_FORM: usize = 400;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Component {
    /// They add up to 1.
    pub(crate) weight: f64,
    pub(crate) centre: f64,
    pub(crate) scale: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Mixture {
    pub(crate) components: Vec<Component>,
    pub(crate) dof: usize,
}

/// The chance that Student's t is under `t` (Abramowitz and Stegun, 26.7.3 and 26.7.4).
fn t_below(t: f64, dof: usize) -> f64 {
    let nu = dof as f64;
    if dof > MOST_DOF_IN_CLOSED_FORM {
        return 0.5 + (0.5 - t_tails(t, nu) / 2.0).copysign(t);
    }
    let (sine, cosine_squared) = (t / (nu + t * t).sqrt(), nu / (nu + t * t));
    let (mut sum, mut term) = (0.0, 1.0);
    for k in (2 + dof % 2..=dof).step_by(2) {
        sum += term;
        term *= cosine_squared * (k - 1) as f64 / k as f64;
    }
    match dof % 2 {
        0 => 0.5 + sine * sum / 2.0,
        _ => 0.5 + ((t / nu.sqrt()).atan() + sine * cosine_squared.sqrt() * sum) / PI,
    }
}

impl Mixture {
    pub(crate) fn below(&self, value: f64) -> f64 {
        self.components.iter().map(|it| it.weight * t_below((value - it.centre) / it.scale, self.dof)).sum()
    }

    /// The value that it stays under with this probability.
    ///
    /// It lies between the least and the greatest of the components' own. The secant method starts at their mean,
    /// and halves that bracket whenever a step would leave it.
    pub(crate) fn quantile(&self, probability: f64) -> f64 {
        let t = t_quantile(probability.max(1.0 - probability), self.dof as f64).copysign(probability - 0.5);
        let own = || self.components.iter().map(|it| it.centre + t * it.scale);
        let (mut low, mut high) = (own().fold(f64::INFINITY, f64::min), own().fold(f64::NEG_INFINITY, f64::max));
        let mut here: f64 = own().zip(&self.components).map(|(own, it)| own * it.weight).sum();
        let scale: f64 = self.components.iter().map(|it| it.weight * it.scale).sum();
        let mut last: Option<(f64, f64)> = None;
        for _ in 0..100 {
            let excess = self.below(here) - probability;
            if excess.abs() < 1e-14 || high - low < 1e-13 {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = here;
            let slope = last.map_or(0.2 / scale, |(there, was)| (excess - was) / (here - there));
            last = Some((here, excess));
            let next = here - excess / slope;
            here = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        here
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn a_quantile_has_its_probability_by_the_beta_function(
            parts in prop::collection::vec((-3.0..3.0_f64, -6.0..1.0_f64), 1..6),
            dof in 1..450_usize,
            probability in 0.001..0.999_f64,
        ) {
            let weight = 1.0 / parts.len() as f64;
            let components = parts.iter().map(|&(centre, log)| Component { weight, centre, scale: log.exp() }).collect();
            let mixture = Mixture { components, dof };
            let found = mixture.quantile(probability);
            let below = |it: &Component| {
                let t = (found - it.centre) / it.scale;
                weight * (0.5 + (0.5 - t_tails(t, dof as f64) / 2.0).copysign(t))
            };
            prop_assert!((mixture.components.iter().map(below).sum::<f64>() - probability).abs() < 1e-7);
        }
    }
}
