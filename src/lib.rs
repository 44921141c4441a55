//! From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions.
//!
#![doc = include_str!("../docs/library.md")]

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
mod life;

mod milling;

mod optimize;

mod plan;
mod thermal;

mod examples;
mod study;

mod output;
mod review;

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
pub use law::kienzle::Kienzle;
pub use law::predictions::{PredictOptions, Predictions};
pub use law::reach::Blocks;
pub use law::{Estimate, Factor, Group, Law, LawKind, Method, Prediction, schema};
pub use life::{LifeOptions, Lives, ToolLife, life};
pub use milling::{
    AxisCheck, Coefficient, Direction, LoadEstimate, Milling, MillingCheck, MillingPrediction, MillingPredictions,
    Model, fit_milling,
};
pub use optimize::{Clash, Figures, FrontPoint, Job, LimitState, Objective, Optimum, Point, optimize};
pub use output::export::{ExportFormat, ToolMaterial};
pub use output::file::Writer;
pub use output::notebook::reproduce;
pub use output::plot::Picture;
pub use output::results::Saved;
pub use output::saving::{ExportOptions, export, export_milling, init};
pub use output::thermal::lists::Listing;
pub use plan::{Aim, ExponentMargin, Plan, PlanOptions, plan};
pub use review::{Review, RunReview, ZeroLine};
pub use signal::{ReduceOptions, Reduction};
pub use spelling::Spelling;
pub use study::choices::{Choice, RunId};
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
