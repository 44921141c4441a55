//! One channel, calibrated and cleaned, and the log's time axis.

use super::options::{ChannelKind, ChannelOptions};
use super::spikes::Spike;
use super::stats::Span;
use super::sums::variance;
use super::warning::Amount;
use crate::input::log::{Block, Log};
use crate::{Error, Result, Warning, words};

pub(super) struct Series {
    pub(super) name: String,
    pub(super) unit: Option<String>,
    pub(super) kind: ChannelKind,
    /// Whether the user, the unit or the name gave the kind.
    pub(super) declared: bool,
    pub(super) settings: ChannelOptions,
    /// With the spikes taken out.
    pub(super) blocks: Vec<Block>,
    /// Each block's mean; an empty block's lies on the line between its neighbours'.
    pub(super) means: Vec<f64>,
    pub(super) spikes: Vec<Spike>,
    /// Exactly the samples of the user's window, spikes and all.
    pub(super) window: Option<Block>,
    /// About the whole channel.
    pub(super) warnings: Vec<Warning>,
}

impl Series {
    pub(super) fn amount(&self, value: f64) -> Amount {
        Amount { value, unit: self.unit.clone() }
    }

    /// The block of all samples in a span.
    pub(super) fn total(&self, span: &Span) -> Block {
        Block::of_all(&self.blocks[span.clone()])
    }

    /// The mean over a span, by time: missing samples and spikes do not shift the weight of its parts.
    pub(super) fn mean(&self, span: &Span, axis: &Axis) -> Option<f64> {
        self.blocks[span.clone()].iter().find(|block| block.count > 0)?;
        let short =
            if span.end == self.means.len() { (1.0 - axis.last_share, self.means[span.end - 1]) } else { (0.0, 0.0) };
        let sum: f64 = self.means[span.clone()].iter().sum();
        Some((sum - short.0 * short.1) / (span.len() as f64 - short.0))
    }

    pub(super) fn spikes_in(&self, span: &Span) -> &[Spike] {
        let before = |end: usize| self.spikes.partition_point(|spike| spike.at < end);
        &self.spikes[before(span.start)..before(span.end)]
    }

    /// Too few samples to mean anything, as when an open sensor touches for a moment.
    pub(super) fn is_empty(&self) -> bool {
        let filled = self.blocks.iter().filter(|block| block.count > 0).take(8).count();
        filled < 8 && 2 * filled <= self.blocks.len()
    }

    pub(super) fn is_constant(&self) -> bool {
        let mut filled = self.blocks.iter().filter(|block| block.count > 0).peekable();
        let first = filled.peek().map(|block| block.min);
        self.spikes.is_empty() && filled.all(|block| Some(block.min) == first && Some(block.max) == first)
    }

    /// Each block's mean square about a smooth version of the series, which may itself still hold noise.
    pub(super) fn squares_about(&self, smooth: &[f64]) -> Vec<f64> {
        let bend =
            |at: usize| smooth.get(at.max(1) - 1..at + 2).filter(|_| at > 0).map_or(0.0, |y| y[0] - 2.0 * y[1] + y[2]);
        let square =
            |at: usize| variance(&self.blocks[at]) + (self.means[at] - smooth[at]).powi(2) + bend(at).powi(2) / 6.0;
        (0..smooth.len()).map(square).collect()
    }

    /// A force whose blocks are single samples.
    #[cfg(test)]
    pub(super) fn of(values: &[f64]) -> Self {
        Self {
            name: "F".into(),
            unit: None,
            kind: ChannelKind::Force,
            declared: true,
            settings: ChannelOptions::default(),
            blocks: values.chunks(1).map(Block::of).collect(),
            means: values.to_vec(),
            spikes: Vec::new(),
            window: None,
            warnings: Vec::new(),
        }
    }

    /// The standard deviation of single samples about a smooth version of the series.
    pub(super) fn sample_noise(&self, span: &Span, smooth: impl Fn(usize) -> f64) -> f64 {
        let squares = span.clone().map(|at| variance(&self.blocks[at]) + (self.means[at] - smooth(at)).powi(2));
        (squares.sum::<f64>() / span.len().max(1) as f64).sqrt()
    }
}

/// The times of a log's blocks. The log has at least one.
pub(super) struct Axis<'a> {
    log: &'a Log,
    /// The time from one sample to the next, on average.
    interval: f64,
    /// How full the last block is.
    last_share: f64,
    pub(super) middles: Vec<f64>,
}

impl<'a> Axis<'a> {
    pub(super) fn new(log: &'a Log) -> Self {
        let interval = (log.end - log.starts[0]) / (log.samples.max(2) - 1) as f64;
        let in_last = log.samples.saturating_sub(1) % log.block_length + 1;
        let mut axis =
            Self { log, interval, last_share: in_last as f64 / log.block_length as f64, middles: Vec::new() };
        axis.middles = (0..log.starts.len()).map(|at| log.starts[at].midpoint(axis.end_of(at))).collect();
        axis
    }

    pub(super) fn all(&self) -> Span {
        0..self.log.starts.len()
    }

    pub(super) fn timed(&self) -> bool {
        self.log.timed
    }

    /// The time that one block takes.
    pub(super) fn block_time(&self) -> f64 {
        self.interval * self.log.block_length as f64
    }

    fn end_of(&self, at: usize) -> f64 {
        let (start, length) = (self.log.starts[at], self.log.block_length as f64);
        self.log.starts.get(at + 1).map_or(self.log.end, |next| start + (next - start) * (length - 1.0) / length)
    }

    /// The times of the first and last samples of a span, which is not empty.
    pub(super) fn times(&self, span: &Span) -> (f64, f64) {
        // Nanoseconds are finer than any logger, and keep 0.30000000000000004 out of the output.
        (self.log.starts[span.start], (self.end_of(span.end - 1) * 1e9).round() / 1e9)
    }

    pub(super) fn middle(&self, span: &Span) -> f64 {
        super::stats::mean(&self.middles[span.clone()])
    }

    /// The blocks that lie wholly within a stretch that the user gave; at least one. `what` names it.
    pub(super) fn given(&self, (start, end): (f64, f64), what: &str) -> Result<Span> {
        let starts = &self.log.starts;
        if start > self.log.end || end < starts[0] {
            let ((start, end), (first, last)) = (words::apart(start, end), words::apart(starts[0], self.log.end));
            return Err(Error::new(
                format!("the {what} {start}:{end} lies outside the log"),
                format!("The log runs from {first} to {last} {}.", if self.timed() { "s" } else { "samples" }),
            ));
        }
        let first = starts.partition_point(|time| *time < start);
        let span = first..(first..starts.len()).find(|&at| self.end_of(at) > end).unwrap_or(starts.len());
        let holder = starts.partition_point(|time| *time <= start.midpoint(end)).saturating_sub(1);
        Ok(if span.is_empty() { holder..holder + 1 } else { span })
    }

    /// Whether a stretch reaches past either end of the log.
    pub(super) fn overruns(&self, (start, end): (f64, f64)) -> bool {
        start < self.log.starts[0] - self.block_time() || end > self.log.end + self.block_time()
    }
}
