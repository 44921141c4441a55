//! A log to its cuts: calibration, spikes, the steady window, the baseline and thermocouple lag.
//!
//! Everything here works on the log's blocks, so a position is a block's index and a stretch of
//! the log is a range of them. `docs/logs.md` describes the method.

mod baseline;
mod calibrate;
mod clipping;
mod close_up;
mod cuts;
mod dwell;
mod force;
mod heat;
mod its90;
mod kind;
mod margin;
mod options;
mod prepare;
mod reduce;
mod result;
mod ripple;
mod search;
mod series;
mod spikes;
mod stats;
mod sums;
#[cfg(test)]
mod tests;
mod trace;
mod warning;
mod window;

pub use close_up::{ChannelSamples, Samples};
pub use its90::Thermocouple;
pub use options::{ChannelKind, ChannelKind as Kind, ChannelOptions, ColdJunction, ReduceOptions};
pub(crate) use reduce::{Known, reduce_log};
pub use result::{Alternative, Cut, Reading, ReadingMethod, ReadingMethod as Method, Reduction};
pub(crate) use warning::picks;
