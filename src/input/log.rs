//! A log in memory: sums over blocks of samples, so that memory stays flat at any length.

use crate::Warning;

/// What is kept of a run of consecutive samples of one channel. Missing samples are not counted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Block {
    pub(crate) count: u64,
    pub(crate) sum: f64,
    pub(crate) sum_of_squares: f64,
    pub(crate) min: f64,
    pub(crate) max: f64,
    /// How many samples equal `min`, and `max`: a pile there is a clipped amplifier.
    pub(crate) at_min: u32,
    pub(crate) at_max: u32,
}

impl Block {
    pub(crate) const EMPTY: Self = Self {
        count: 0,
        sum: 0.0,
        sum_of_squares: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        at_min: 0,
        at_max: 0,
    };

    /// The block of these samples. NaN is a missing sample.
    pub(crate) fn of(samples: &[f64]) -> Self {
        samples.iter().filter(|sample| !sample.is_nan()).fold(Self::EMPTY, |block, &sample| {
            block.merged(&Self {
                count: 1,
                sum: sample,
                sum_of_squares: sample * sample,
                min: sample,
                max: sample,
                at_min: 1,
                at_max: 1,
            })
        })
    }

    /// The block of both blocks' samples.
    pub(crate) fn merged(&self, other: &Self) -> Self {
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        let pile = |extreme: f64, own: f64, count: u32| if own == extreme { count } else { 0 };
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            sum_of_squares: self.sum_of_squares + other.sum_of_squares,
            min,
            max,
            at_min: pile(min, self.min, self.at_min).saturating_add(pile(min, other.min, other.at_min)),
            at_max: pile(max, self.max, self.at_max).saturating_add(pile(max, other.max, other.at_max)),
        }
    }

    /// The block of all their samples, as merging them in order gives it.
    pub(crate) fn of_all(blocks: &[Self]) -> Self {
        let mut all = Self::EMPTY;
        for block in blocks {
            (all.count, all.sum) = (all.count + block.count, all.sum + block.sum);
            all.sum_of_squares += block.sum_of_squares;
            all.min = if block.min < all.min { block.min } else { all.min };
            all.max = if block.max > all.max { block.max } else { all.max };
        }
        for block in blocks {
            all.at_min = all.at_min.saturating_add(if block.min == all.min { block.at_min } else { 0 });
            all.at_max = all.at_max.saturating_add(if block.max == all.max { block.at_max } else { 0 });
        }
        all
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

/// The samples in each block of a log of `samples` rows: the least power of two that leaves at
/// most 1,024 blocks, or about 4·√samples (up to 32,768) in a longer log, which may hold many cuts.
/// It depends on the row count alone, so a file's spelling and the threads cannot change a result,
/// and it never shrinks as a log grows, so blocks can be merged while the log is read.
pub(crate) fn block_length(samples: u64, least_blocks: u64) -> u64 {
    let mut length: u64 = 1;
    while samples > capacity(length, least_blocks) {
        length *= 2;
    }
    length
}

/// The most samples that a log with blocks of this length has.
pub(super) fn capacity(length: u64, least_blocks: u64) -> u64 {
    length.saturating_mul((16 * length).clamp(1024, 32_768).max(least_blocks))
}

/// One measured column, in the unit of the file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Channel {
    /// The header less its unit, or `c1`, `c2`, … by position in the file.
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    /// One for each of `Log::starts`.
    pub(crate) blocks: Vec<Block>,
    /// Exactly the samples of `LogRequest::window`, ends included, if one was asked for.
    pub(crate) window: Option<Block>,
}

/// What to keep of a log.
#[derive(Debug, Clone, Default)]
pub(crate) struct LogRequest {
    /// The channels to parse, in this order; every measured channel if empty. Time, sample
    /// counters, alarm flags and comments are not measured channels.
    pub(crate) channels: Vec<String>,
    /// Leave out a named channel that this file lacks, with no error. A study needs this when
    /// forces and temperatures are in separate files.
    pub(crate) allow_absent: bool,
    /// Seconds on the log's own time axis.
    pub(crate) window: Option<(f64, f64)>,
    /// A power of two that raises the most blocks that the log may have, for a closer look; or 0.
    pub(crate) least_blocks: u64,
    /// Give the rows of `window` as if they were the whole log, and so in finer blocks.
    pub(crate) close_up: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Log {
    /// The file's name as the user gave it, for messages.
    pub(crate) file: String,
    /// XXH3-128 of the file's bytes, as `xxhsum -H2` prints it.
    pub(crate) hash: String,
    pub(crate) samples: u64,
    /// Rows in each block but the last: `block_length(samples)`.
    pub(crate) block_length: u64,
    /// The time of each block's first row, in seconds: as written for a numeric time column,
    /// from the first row for clock times, and the row's index where `timed` is false.
    pub(crate) starts: Vec<f64>,
    /// The time of the last row.
    pub(crate) end: f64,
    /// Whether times are seconds, and not a count of samples.
    pub(crate) timed: bool,
    pub(crate) channels: Vec<Channel>,
    /// The names of all measured channels in the file, parsed or not.
    pub(crate) available: Vec<String>,
    /// Each message names the file.
    pub(crate) warnings: Vec<Warning>,
}
