//! From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions.

mod error;
mod warning;
mod words;

mod units;

pub mod input;

pub mod signal;

mod law;

mod fit;

mod optimize;

mod plan;
mod thermal;

mod study;

mod output;

mod cli;

pub use error::{Error, Result};
pub use fit::{FitOptions, fit};
pub use input::{ReadOptions, Table};
pub use law::{Factor, Kind, Law, Method, Prediction};
pub use optimize::{Clash, Job, LimitState, Optimum, Point, optimize};
pub use signal::{ReduceOptions, Reduction};
pub use study::logs::reduce;
pub use study::run::{Results, run};
pub use warning::Warning;

/// The entry point of the `cutfit` command. It is no part of the promised API.
#[doc(hidden)]
pub use cli::main as command_line;
