//! From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions.

mod error;
mod warning;
mod words;

mod units;

pub mod input;

pub mod signal;

mod thermal;

mod study;

mod output;

mod cli;

pub use error::{Error, Result};
pub use input::{ReadOptions, Table};
pub use signal::{ReduceOptions, Reduction};
pub use study::logs::reduce;
pub use warning::Warning;

/// The entry point of the `cutfit` command. It is no part of the promised API.
#[doc(hidden)]
pub use cli::main as command_line;
