//! Seeded random numbers.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn sign(&mut self) -> f64 {
        self.between(-1.0, 1.0).signum()
    }

    /// Normal noise of unit variance, each sample correlated with the last by `memory`.
    pub fn noise(&mut self, rows: usize, memory: f64) -> Vec<f64> {
        let mut last: f64 = self.0.sample(StandardNormal);
        let next = |_| {
            last = memory * last + (1.0 - memory * memory).sqrt() * self.0.sample::<f64, _>(StandardNormal);
            last
        };
        (0..rows).map(next).collect()
    }
}
