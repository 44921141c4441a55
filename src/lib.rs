//! From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions.
//!
//! [`run`] does the whole job from a study file:
//!
//! ```
//! let results = cutfit::run("datasets/synthetic-boring")?;
//!
//! let feed = results.law("torque").and_then(|law| law.factor("f")).unwrap();
//! assert!((feed.exponent - 0.40).abs() < 0.01);
//!
//! let point = results.optimum.and_then(|optimum| optimum.point).unwrap();
//! assert!((point.spindle_speed.unwrap() - 494.0).abs() < 5.0);
//! # Ok::<(), cutfit::Error>(())
//! ```
//!
//! Each stop can also be called alone: [`reduce`] for a log, [`fit`] for a [`Table`],
//! [`Law::predict`], and [`optimize`] for a [`Job`].
//!
//! ```
//! use cutfit::{FitOptions, Job, Table};
//!
//! let table = Table::read("datasets/boring-torque/runs.csv", &Default::default())?;
//! let law = cutfit::fit(&table, &FitOptions::new("M", &["D", "f", "ap", "v"]))?;
//! let torque = law.predict(&[("D", 20.0), ("f", 0.25), ("ap", 3.0), ("v", 20.0)])?;
//! assert!((torque.value - 14.748).abs() < 1e-3);
//!
//! let job = r#"
//!     fixed = { D = 24, ap = 4 }
//!     range = { n = [224, 355], f = [0.12, 0.32] }
//!     limit = [{ model = "torque", max = 24 }]
//! "#;
//! let optimum = cutfit::optimize(&Job::from_toml(job, [("torque", law)])?)?;
//! assert!((optimum.point.unwrap().feed.unwrap() - 0.2521).abs() < 1e-4);
//! # Ok::<(), cutfit::Error>(())
//! ```
//!
//! Every result carries its [`Warning`]s. Show them to whoever will use the numbers.

mod error;
mod interrupt;
mod spelling;
mod warning;
mod words;

mod units;

mod input;

pub mod signal;

mod law;

mod fit;

mod optimize;

mod plan;
mod thermal;

mod examples;
mod study;

mod output;

#[cfg(feature = "cli")]
mod cli;

pub use error::{Error, ErrorKind, Result};
pub use examples::{Example, all as examples, find as example};
pub use fit::{FitOptions, SeparateFits, fit, fit_separately};
pub use input::inspection::{ColumnSummary, FileKind, Inspection, inspect};
pub use input::recording::Recording;
pub use input::table::Values;
pub use input::{Decimal, ReadOptions, Table};
pub use interrupt::Interrupt;
pub use law::check::{Check, CheckErrors, CheckOptions, CheckedRun, check};
pub use law::compare::{Comparison, Difference, compare};
pub use law::predictions::{PredictOptions, Predictions};
pub use law::{Estimate, Factor, Group, Law, LawKind, Method, Prediction, schema};
pub use optimize::{Clash, Figures, Job, LimitState, Objective, Optimum, Point, optimize};
pub use output::export::ExportFormat;
pub use output::file::Writer;
pub use output::plot::Picture;
pub use output::results::Saved;
pub use output::saving::{ExportOptions, export, init};
pub use plan::{Aim, ExponentMargin, Plan, PlanOptions, plan};
pub use signal::{ReduceOptions, Reduction};
pub use spelling::Spelling;
pub use study::draft::Draft;
pub use study::logs::reduce;
pub use study::reductions::{Reductions, reduce_all};
pub use study::run::{Results, run};
pub use study::setup::Study;
pub use thermal::ThermalResults;
pub use thermal::case_file::{ThermalCase, thermal};
pub use warning::Warning;

/// The first release's name for [`LawKind`].
pub use law::LawKind as Kind;

/// The entry points of the `cutfit` command. They are no part of the promised API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{exit_code as command_line_from, main as command_line};
