//! Samples to blocks, as they arrive. Every sum is taken in an order that depends on the row's
//! index alone, so neither the threads nor the size of the pieces read can change a result.

use std::ops::Range;

use fearless_simd::{f64x8, i64x8, prelude::*};

use super::log::{Block, block_length, capacity};
use super::simd::{Vectors, vectorized};
use crate::units::{Dimension, Unit};

/// Samples are summed a leaf at a time, in [`LANES`] interleaved sums. A leaf is a block, up to this length.
const LONGEST_LEAF: usize = 512;
const LANES: usize = 8;
/// Up to this many samples, blocks are so short that the samples themselves take less work to keep.
const SHORT_LOG: usize = 16_384;

/// Instruments write ±9.9E+37 (SCPI), or the largest single-precision number, for an open or
/// overloaded sensor. No measurement comes near.
const OPEN_SENSOR: f64 = 1e30;

/// Measurement Computing's and many other loggers write −9999 or −8888 for an open thermocouple.
const OPEN_THERMOCOUPLE: [f64; 2] = [-9999.0, -8888.0];
/// Nothing is colder than −459.67 °F, and no thermometer reads 9,000 of any degree.
const TEMPERATURES: Range<f64> = -460.0..9000.0;

/// Which numbers of a channel are measurements.
#[derive(Debug, Clone, Copy)]
enum Valid {
    Temperature,
    /// A force or a torque may have any value.
    Load,
    Other,
}

impl Valid {
    fn holds(self, sample: f64) -> bool {
        match self {
            Self::Temperature => TEMPERATURES.contains(&sample),
            Self::Load => sample.abs() < OPEN_SENSOR,
            Self::Other => sample.abs() < OPEN_SENSOR && !OPEN_THERMOCOUPLE.contains(&sample),
        }
    }
}

/// One channel's blocks so far.
#[derive(Debug)]
pub(super) struct Series {
    valid: Valid,
    /// Samples that are in no block yet.
    pending: Vec<f64>,
    blocks: Vec<Block>,
    /// The samples in `blocks`, and in each full one of them.
    summed: u64,
    length: u64,
    least_blocks: u64,
}

impl Series {
    pub(super) fn new(unit: Option<&str>, least_blocks: u64) -> Self {
        let valid = match unit.and_then(Unit::parse).map(|unit| unit.dimension) {
            Some(Dimension::Temperature) => Valid::Temperature,
            Some(Dimension::Force | Dimension::Torque) => Valid::Load,
            _ => Valid::Other,
        };
        Self { valid, pending: Vec::new(), blocks: Vec::new(), summed: 0, length: 0, least_blocks }
    }

    /// Adds samples. NaN and the codes of an open sensor are missing samples.
    pub(super) fn push(&mut self, samples: &[f64]) {
        if self.summed == 0 {
            if self.pending.len() + samples.len() <= SHORT_LOG {
                // One allocation, where doubling would copy.
                self.pending.reserve(if self.pending.is_empty() { 0 } else { SHORT_LOG - self.pending.len() });
                return self.pending.extend_from_slice(samples);
            }
            self.length = block_length(SHORT_LOG as u64 + 1, self.least_blocks);
            let early = std::mem::take(&mut self.pending);
            self.add_leaves(&early);
        }
        self.add_leaves(samples);
    }

    fn add_leaves(&mut self, mut samples: &[f64]) {
        while !samples.is_empty() {
            if self.summed == capacity(self.length, self.least_blocks) {
                self.blocks = self.blocks.chunks(2).map(Block::of_all).collect();
                self.length *= 2;
            }
            let leaf = LONGEST_LEAF.min(self.length as usize);
            let (part, rest) = samples.split_at(samples.len().min(leaf - self.pending.len()));
            if part.len() == leaf {
                self.add(summary(part, self.valid), leaf);
            } else {
                self.pending.extend_from_slice(part);
                if self.pending.len() == leaf {
                    self.add_pending();
                }
            }
            samples = rest;
        }
    }

    fn add_pending(&mut self) {
        self.add(summary(&self.pending, self.valid), self.pending.len());
        self.pending.clear();
    }

    fn add(&mut self, block: Block, samples: usize) {
        // The length is a power of two.
        match self.blocks.last_mut() {
            Some(last) if self.summed & (self.length - 1) != 0 => *last = last.merged(&block),
            _ => self.blocks.push(block),
        }
        self.summed += samples as u64;
    }

    pub(super) fn samples(&self) -> u64 {
        self.summed + self.pending.len() as u64
    }

    /// The blocks of a log of `rows` rows, which is no fewer than this channel has.
    pub(super) fn finish(mut self, rows: u64) -> Vec<Block> {
        let length = block_length(rows, self.least_blocks);
        let mut blocks: Vec<Block> = if self.summed == 0 {
            self.pending.chunks(length as usize).map(|samples| summary(samples, self.valid)).collect()
        } else {
            if !self.pending.is_empty() {
                self.add_pending();
            }
            self.blocks.chunks((length / self.length).max(1) as usize).map(Block::of_all).collect()
        };
        blocks.resize(rows.div_ceil(length) as usize, Block::EMPTY);
        blocks
    }

    /// One block of all the samples.
    pub(super) fn total(self) -> Block {
        let rows = self.samples();
        Block::of_all(&self.finish(rows))
    }
}

/// The block of a few samples. Both ways add in the same order, and so give the same bits.
#[inline(always)]
fn summary(samples: &[f64], valid: Valid) -> Block {
    let (groups, rest) = samples.as_chunks::<LANES>();
    let block = match Vectors::chosen().filter(|_| rest.is_empty()) {
        Some(vectors) => vectorized!(vectors, simd => sum_in_vectors(simd, groups)),
        None => sum_in_lanes(groups, rest),
    };
    let whole = block.sum_of_squares.is_finite() && valid.holds(block.min) && valid.holds(block.max);
    if whole { block } else { with_gaps(samples, valid) }
}

/// Folds each lane, then the lanes, then the rest.
fn fold(
    groups: &[[f64; LANES]],
    rest: &[f64],
    start: f64,
    term: impl Fn(f64) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> f64 {
    let lanes = groups
        .iter()
        .fold([start; LANES], |lanes, group| std::array::from_fn(|lane| join(lanes[lane], term(group[lane]))));
    let fours: [f64; 4] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 4]));
    let whole = join(join(fours[0], fours[2]), join(fours[1], fours[3]));
    rest.iter().fold(whole, |whole, &sample| join(whole, term(sample)))
}

fn sum_in_lanes(groups: &[[f64; LANES]], rest: &[f64]) -> Block {
    let min = fold(groups, rest, f64::INFINITY, |sample| sample, |a, b| if a < b { a } else { b });
    let max = fold(groups, rest, f64::NEG_INFINITY, |sample| sample, |a, b| if a > b { a } else { b });
    let pile = |extreme: f64| {
        [groups.as_flattened(), rest].map(|part| part.iter().filter(|&&it| it == extreme).count() as u32).iter().sum()
    };
    Block {
        count: (groups.len() * LANES + rest.len()) as u64,
        sum: fold(groups, rest, 0.0, |sample| sample, |a, b| a + b),
        sum_of_squares: fold(groups, rest, 0.0, |sample| sample * sample, |a, b| a + b),
        min,
        max,
        at_min: pile(min),
        at_max: pile(max),
    }
}

#[inline(always)]
fn sum_in_vectors<S: Simd>(simd: S, groups: &[[f64; LANES]]) -> Block {
    // Processors differ in their least of two zeros, but not in a comparison.
    macro_rules! join {
        (sum, $a:expr, $b:expr) => {
            $a + $b
        };
        ($test:ident, $a:expr, $b:expr) => {
            $a.$test($b).select($a, $b)
        };
    }
    macro_rules! across {
        ($how:ident, $lanes:expr) => {{
            let (low, high) = $lanes.split();
            let (low, high) = join!($how, low, high).split();
            let twos = join!($how, low, high);
            join!($how, twos, twos.reverse())[0]
        }};
    }
    let (mut sum, mut squares) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
    let (mut min, mut max) = (f64x8::splat(simd, f64::INFINITY), f64x8::splat(simd, f64::NEG_INFINITY));
    for group in groups {
        let samples = f64x8::load_array_ref(simd, group);
        (sum, squares) = (sum + samples, squares + samples * samples);
        (min, max) = (join!(simd_lt, min, samples), join!(simd_gt, max, samples));
    }
    let (min, max) = (across!(simd_lt, min), across!(simd_gt, max));
    let (mut at_min, mut at_max) = (i64x8::splat(simd, 0), i64x8::splat(simd, 0));
    for group in groups {
        let samples = f64x8::load_array_ref(simd, group);
        // A comparison that holds gives −1.
        (at_min, at_max) = (at_min - samples.simd_eq(min).to_vector(), at_max - samples.simd_eq(max).to_vector());
    }
    let piles = (at_min | at_max << 32).reduce_sum();
    Block {
        count: (groups.len() * LANES) as u64,
        sum: across!(sum, sum),
        sum_of_squares: across!(sum, squares),
        min,
        max,
        at_min: piles as u32,
        at_max: (piles >> 32) as u32,
    }
}

#[cold]
fn with_gaps(samples: &[f64], valid: Valid) -> Block {
    let present: Vec<f64> = samples.iter().copied().filter(|&sample| valid.holds(sample)).collect();
    if present.is_empty() { Block::EMPTY } else { summary(&present, valid) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_processor_adds_in_the_same_order() {
        let samples: Vec<f64> = (0..512).map(|row| f64::from(row * 7919 % 101) / 7.0 - 5.0).collect();
        let zeros = [0.0, -0.0, -0.0, 0.0, -0.0, 0.0, 0.0, -0.0];
        for vectors in Vectors::all() {
            for samples in [&samples[..8], &samples[..64], &samples, &zeros] {
                let groups = samples.as_chunks().0;
                let found = vectorized!(vectors, simd => sum_in_vectors(simd, groups));
                assert_eq!(format!("{found:?}"), format!("{:?}", sum_in_lanes(groups, &[])));
            }
        }
    }
}
