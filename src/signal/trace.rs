//! A small picture of a log, kept for plots: about 2 kB a channel.

use crate::input::log::{Block, Log};

/// Enough points for a plot the width of a page, few enough to keep for thousands of logs.
pub(super) const MOST_POINTS: usize = 256;
/// Beyond 2,000 logs the pictures get coarser, down to a point for every few pixels of a report's chart.
const POINTS_OF_A_STUDY: usize = 2000 * MOST_POINTS;
const LEAST_POINTS: usize = 64;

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

fn stride(blocks: usize, points: usize) -> usize {
    blocks.div_ceil(points).max(1)
}

impl Trace {
    pub(super) fn new(log: &Log, middles: &[f64], channels: Vec<Envelope>, points: usize) -> Self {
        let times = middles.chunks(stride(middles.len(), points)).map(super::stats::mean).collect();
        Self { timed: log.timed, times, channels }
    }

    /// Joins neighbouring points, so that a study of this many logs keeps little more of each than its results.
    pub(crate) fn thin_for(&mut self, logs: usize) {
        let stride = self.times.len().div_ceil((POINTS_OF_A_STUDY / logs.max(1)).max(LEAST_POINTS));
        if stride > 1 {
            self.times = self.times.chunks(stride).map(super::stats::mean).collect();
            let join = |all: (f32, f32), own: &(f32, f32)| (all.0.min(own.0), all.1.max(own.1));
            for Envelope { range, .. } in &mut self.channels {
                *range = range.chunks(stride).map(|points| points.iter().fold((f32::NAN, f32::NAN), join)).collect();
            }
        }
    }
}

impl Envelope {
    pub(super) fn of(blocks: &[Block], points: usize) -> Self {
        let extremes = |blocks: &[Block]| {
            let filled = blocks.iter().filter(|block| block.count > 0);
            filled.fold((f32::NAN, f32::NAN), |(low, high), block| {
                (low.min(block.min as f32), high.max(block.max as f32))
            })
        };
        Self { range: blocks.chunks(stride(blocks.len(), points)).map(extremes).collect(), baseline: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_study_keeps_fewer_points_and_every_extreme() {
        let range = (0..250).map(|at| if at == 101 { (-5.0, 9.0) } else { (0.0, 1.0) }).collect();
        let channels = vec![Envelope { range, baseline: Vec::new() }];
        let mut trace = Trace { timed: true, times: (0..250).map(f64::from).collect(), channels };
        trace.thin_for(2000);
        assert_eq!(trace.times.len(), 250);
        trace.thin_for(50_000);
        assert_eq!((trace.times.len(), trace.times[25], trace.channels[0].range[25]), (63, 101.5, (-5.0, 9.0)));
    }
}
