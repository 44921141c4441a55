//! Samples to blocks, as they arrive. Every sum is taken in an order that depends on the row's
//! index alone, so neither the threads nor the size of the pieces read can change a result.

use std::ops::Range;

use super::log::{Block, block_length};
use crate::units::{Dimension, Unit};

/// Samples are summed this many at a time, in [`LANES`] interleaved sums.
const LEAF: usize = 64;
const LANES: usize = 4;
/// Up to this many samples, a block is shorter than a leaf, so the samples themselves are kept.
const SHORT_LOG: usize = 512 * LEAF;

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
    pub(super) fn push(&mut self, mut samples: &[f64]) {
        if self.summed == 0 {
            if self.pending.len() + samples.len() <= SHORT_LOG {
                return self.pending.extend_from_slice(samples);
            }
            self.length = LEAF as u64;
            let early = std::mem::take(&mut self.pending);
            self.add_leaves(&early);
        }
        if !self.pending.is_empty() {
            let (fill, rest) = samples.split_at(samples.len().min(LEAF - self.pending.len()));
            self.pending.extend_from_slice(fill);
            let Ok(leaf) = <[f64; LEAF]>::try_from(&self.pending[..]) else { return };
            self.pending.clear();
            self.add_leaves(&leaf);
            samples = rest;
        }
        self.add_leaves(samples);
    }

    fn add_leaves(&mut self, samples: &[f64]) {
        let (leaves, rest) = samples.as_chunks::<LEAF>();
        for leaf in leaves {
            self.add(summary(leaf, self.valid), LEAF);
        }
        self.pending.extend_from_slice(rest);
    }

    fn add(&mut self, block: Block, samples: usize) {
        // The length is a power of two.
        match self.blocks.last_mut() {
            Some(last) if self.summed & (self.length - 1) != 0 => *last = last.merged(&block),
            _ => {
                if block_length(self.summed + 1) > self.length {
                    self.blocks = self.blocks.chunks(2).map(merged).collect();
                    self.length *= 2;
                }
                self.blocks.push(block);
            }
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
                self.add(summary(&self.pending, self.valid), self.pending.len());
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

/// The block of a few samples, written so that the compiler can use vector instructions.
fn summary(samples: &[f64], valid: Valid) -> Block {
    let (groups, rest) = samples.as_chunks::<LANES>();
    let (mut sum, mut squares) = ([0.0; LANES], [0.0; LANES]);
    let (mut min, mut max) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut add = |lane: usize, sample: f64| {
        sum[lane] += sample;
        squares[lane] += sample * sample;
        min[lane] = if sample < min[lane] { sample } else { min[lane] };
        max[lane] = if sample > max[lane] { sample } else { max[lane] };
    };
    for group in groups {
        group.iter().enumerate().for_each(|(lane, &sample)| add(lane, sample));
    }
    rest.iter().enumerate().for_each(|(lane, &sample)| add(lane, sample));
    let sum_of_squares: f64 = squares.iter().sum();
    let (min, max) = (min.into_iter().fold(min[0], f64::min), max.into_iter().fold(max[0], f64::max));
    if sum_of_squares.is_finite() && valid.holds(min) && valid.holds(max) {
        let pile = |extreme: f64| samples.iter().filter(|&&sample| sample == extreme).count() as u32;
        let count = samples.len() as u64;
        return Block { count, sum: sum.iter().sum(), sum_of_squares, min, max, at_min: pile(min), at_max: pile(max) };
    }
    let present: Vec<f64> = samples.iter().copied().filter(|&sample| valid.holds(sample)).collect();
    Block::of(&present)
}
