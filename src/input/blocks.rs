//! Samples to blocks, as they arrive. Every sum is taken in an order that depends on the row's
//! index alone, so neither the threads nor the size of the pieces read can change a result.

use std::ops::Range;

use super::log::{Block, block_length, capacity};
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
}

impl Series {
    pub(super) fn new(unit: Option<&str>) -> Self {
        let valid = match unit.and_then(Unit::parse).map(|unit| unit.dimension) {
            Some(Dimension::Temperature) => Valid::Temperature,
            Some(Dimension::Force | Dimension::Torque) => Valid::Load,
            _ => Valid::Other,
        };
        Self { valid, pending: Vec::new(), blocks: Vec::new(), summed: 0, length: 0 }
    }

    /// Adds samples. NaN and the codes of an open sensor are missing samples.
    pub(super) fn push(&mut self, samples: &[f64]) {
        if self.summed == 0 {
            if self.pending.len() + samples.len() <= SHORT_LOG {
                return self.pending.extend_from_slice(samples);
            }
            self.length = block_length(SHORT_LOG as u64 + 1);
            let early = std::mem::take(&mut self.pending);
            self.add_leaves(&early);
        }
        self.add_leaves(samples);
    }

    fn add_leaves(&mut self, mut samples: &[f64]) {
        while !samples.is_empty() {
            if self.summed == capacity(self.length) {
                self.blocks = self.blocks.chunks(2).map(merged).collect();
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
        let length = block_length(rows);
        let mut blocks: Vec<Block> = if self.summed == 0 {
            self.pending.chunks(length as usize).map(|samples| summary(samples, self.valid)).collect()
        } else {
            if !self.pending.is_empty() {
                self.add_pending();
            }
            self.blocks.chunks((length / self.length).max(1) as usize).map(merged).collect()
        };
        blocks.resize(rows.div_ceil(length) as usize, Block::EMPTY);
        blocks
    }

    /// One block of all the samples.
    pub(super) fn total(self) -> Block {
        let rows = self.samples();
        merged(&self.finish(rows))
    }
}

pub(super) fn merged(blocks: &[Block]) -> Block {
    blocks.iter().fold(Block::EMPTY, |all, block| all.merged(block))
}

/// The block of a few samples. Both ways add in the same order, and so give the same bits.
fn summary(samples: &[f64], valid: Valid) -> Block {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2(samples: &[f64], valid: Valid) -> Block {
            summary_in_lanes(samples, valid)
        }
        // SAFETY: the processor has the feature.
        return unsafe { with_avx2(samples, valid) };
    }
    summary_in_lanes(samples, valid)
}

/// Folds `samples` in lanes, and then the lanes, in a form that the compiler turns into vector instructions.
#[inline(always)]
fn fold(samples: &[f64], start: f64, term: impl Fn(f64) -> f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let (groups, rest) = samples.as_chunks::<LANES>();
    let mut lanes = [start; LANES];
    for group in groups {
        lanes = std::array::from_fn(|lane| join(lanes[lane], term(group[lane])));
    }
    let fours: [f64; 4] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 4]));
    let whole = join(join(fours[0], fours[2]), join(fours[1], fours[3]));
    rest.iter().fold(whole, |whole, &sample| join(whole, term(sample)))
}

#[inline(always)]
fn summary_in_lanes(samples: &[f64], valid: Valid) -> Block {
    let add = |a: f64, b: f64| a + b;
    let sum = fold(samples, 0.0, |sample| sample, add);
    let sum_of_squares = fold(samples, 0.0, |sample| sample * sample, add);
    let min = fold(samples, f64::INFINITY, |sample| sample, |a, b| if a < b { a } else { b });
    let max = fold(samples, f64::NEG_INFINITY, |sample| sample, |a, b| if a > b { a } else { b });
    if !(sum_of_squares.is_finite() && valid.holds(min) && valid.holds(max)) {
        return with_gaps(samples, valid);
    }
    let piles =
        |(low, high): (u64, u64), &sample: &f64| (low + u64::from(sample == min), high + u64::from(sample == max));
    let (at_min, at_max) = samples.iter().fold((0, 0), piles);
    Block { count: samples.len() as u64, sum, sum_of_squares, min, max, at_min: at_min as u32, at_max: at_max as u32 }
}

#[cold]
fn with_gaps(samples: &[f64], valid: Valid) -> Block {
    let present: Vec<f64> = samples.iter().copied().filter(|&sample| valid.holds(sample)).collect();
    if present.is_empty() { Block::EMPTY } else { summary(&present, valid) }
}
