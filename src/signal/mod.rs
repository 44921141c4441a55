//! A log to its cuts: calibration, spikes, the steady window, the baseline and thermocouple lag.
//!
//! Everything here works on the log's blocks, so a position is a block's index and a stretch of
//! the log is a range of them. `docs/logs.md` describes the method.

mod calibrate;
mod clipping;
mod force;
mod heat;
mod its90;
mod kind;
mod lag;
mod layout;
mod margin;
mod options;
mod reduce;
mod result;
mod ripple;
mod search;
mod series;
mod spikes;
mod stats;
mod steps;
#[cfg(test)]
mod tests;
mod trace;
mod window;

pub use its90::Thermocouple;
pub use options::{ChannelOptions, ColdJunction, Kind, ReduceOptions};
pub(crate) use reduce::reduce_log;
pub use result::{Cut, Method, Reading, Reduction};
pub(crate) use trace::Trace;

/// A run of consecutive blocks.
type Span = std::ops::Range<usize>;
