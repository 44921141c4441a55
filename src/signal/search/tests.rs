//! Made-up channels for the tests of each stage.

use rand::{RngExt, SeedableRng};

use super::layout::layouts;
use super::profile::Profile;
use crate::signal::ripple::Smooth;
use crate::signal::series::Series;

/// From 0, straight to each level in so many blocks, with seeded normal noise.
pub(crate) fn ramps(corners: &[(usize, f64)], noise: f64) -> Vec<f64> {
    let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let (mut values, mut from) = (Vec::new(), 0.0);
    for &(blocks, to) in corners {
        let level = |at: usize| from + (to - from) * at as f64 / blocks as f64;
        values.extend((1..=blocks).map(|at| level(at) + noise * dice.sample::<f64, _>(rand_distr::StandardNormal)));
        from = to;
    }
    values
}

pub(super) fn profile(values: &[f64]) -> Profile {
    Profile::new(&Series::of(values), Smooth::plain(values))
}

/// The levels of the cuts in the likeliest layout, to the nearest ten.
pub(super) fn cuts(corners: &[(usize, f64)]) -> Vec<f64> {
    layouts(&profile(&ramps(corners, 1.0)))[0].cuts().map(|pass| (pass.level / 10.0).round() * 10.0).collect()
}
