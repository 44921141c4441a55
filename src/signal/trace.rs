//! A small picture of a log, kept for plots: about 2 kB a channel.

use crate::input::log::{Block, Log};

/// Enough points for a plot the width of a page, few enough to keep for thousands of logs.
const MOST_POINTS: usize = 256;

/// The envelope of each channel against time.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Trace {
    /// Whether times are seconds, and not a count of samples.
    pub(crate) timed: bool,
    /// The middle of each point's samples.
    pub(crate) times: Vec<f64>,
    /// In the order of each cut's readings.
    pub(crate) channels: Vec<Envelope>,
}

/// One channel in the unit of its readings, with its spikes and its baseline still in.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Envelope {
    /// The lowest and highest sample at each of `Trace::times`; NaN where there is none.
    pub(crate) range: Vec<(f32, f32)>,
    /// The corners (time, level) of the line that was taken off; empty if none was.
    pub(crate) baseline: Vec<(f64, f64)>,
}

fn stride(blocks: usize) -> usize {
    blocks.div_ceil(MOST_POINTS).max(1)
}

impl Trace {
    pub(super) fn new(log: &Log, middles: &[f64], channels: Vec<Envelope>) -> Self {
        let times = middles.chunks(stride(middles.len())).map(super::stats::mean).collect();
        Self { timed: log.timed, times, channels }
    }
}

impl Envelope {
    pub(super) fn of(blocks: &[Block]) -> Self {
        let extremes = |blocks: &[Block]| {
            let filled = blocks.iter().filter(|block| block.count > 0);
            filled.fold((f32::NAN, f32::NAN), |(low, high), block| {
                (low.min(block.min as f32), high.max(block.max as f32))
            })
        };
        Self { range: blocks.chunks(stride(blocks.len())).map(extremes).collect(), baseline: Vec::new() }
    }
}
