//! The study file, and the calls to each stop in order.

mod cross_check;
pub(crate) mod draft;
mod fits;
mod log_warning;
pub(crate) mod logs;
pub(crate) mod measure;
mod milling;
mod name_values;
mod names;
mod part;
mod pattern;
pub(crate) mod reductions;
pub(crate) mod run;
pub(crate) mod settings;
pub(crate) mod setup;
mod sheet;
mod sheet_warning;
