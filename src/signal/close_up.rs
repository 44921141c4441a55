//! A log's samples for a plot, calibrated as its readings are.

use serde::Serialize;

use super::options::ReduceOptions;
use super::prepare::prepare;
use super::series::Axis;
use super::trace::Trace;
use crate::Result;
use crate::input::log::Log;

/// A stretch of a log, in at most [`Samples::MOST_POINTS`] points.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Samples {
    /// Whether times are seconds, and not a count of samples.
    pub timed: bool,
    /// Whether each point is one sample.
    pub single: bool,
    /// The middle of each point's samples.
    pub times: Vec<f64>,
    /// With their spikes and their zero still in.
    pub channels: Vec<ChannelSamples>,
}

/// One channel of [`Samples`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChannelSamples {
    /// The channel's name.
    pub name: String,
    /// That of its readings.
    pub unit: Option<String>,
    /// The least and the greatest sample of each point; NaN where it has none.
    pub range: Vec<(f32, f32)>,
}

impl Samples {
    /// About two for each pixel of a wide plot.
    pub const MOST_POINTS: usize = 2048;

    pub(crate) fn of(mut log: Log, options: &ReduceOptions) -> Result<Self> {
        let single = log.block_length == 1 && log.starts.len() <= Self::MOST_POINTS;
        if log.starts.is_empty() {
            return Ok(Self { timed: log.timed, single, times: Vec::new(), channels: Vec::new() });
        }
        let channels = std::mem::take(&mut log.channels);
        let (all, envelopes): (Vec<_>, _) = prepare(&log, channels, options, Self::MOST_POINTS)?.into_iter().unzip();
        let trace = Trace::new(&log, &Axis::new(&log).middles, envelopes, Self::MOST_POINTS);
        let channels = all.into_iter().zip(trace.channels);
        let channels =
            channels.map(|(series, it)| ChannelSamples { name: series.name, unit: series.unit, range: it.range });
        Ok(Self { timed: log.timed, single, times: trace.times, channels: channels.collect() })
    }
}
