//! The study file, and the calls to each stop in order.

pub(crate) mod choices;
mod cross_check;
pub(crate) mod draft;
mod fits;
mod log_warning;
pub(crate) mod logs;
pub(crate) mod measure;
pub(crate) mod memo;
mod milling;
mod name_values;
mod names;
mod part;
mod pattern;
pub(crate) mod reductions;
mod reviewed;
pub(crate) mod run;
mod run_sheet;
pub(crate) mod settings;
pub(crate) mod setup;
mod sheet;
mod sheet_warning;
pub(crate) mod takes;
