//! The files that drive the work, and the calls to each stop in order.

pub(crate) mod curves;
pub(crate) mod draft;
pub(crate) mod examples;
pub(crate) mod job_file;
mod law_file;
pub(crate) mod logs;
pub(crate) mod measure;
mod names;
pub(crate) mod papers;
mod pattern;
pub(crate) mod region;
pub(crate) mod run;
pub(crate) mod settings;
mod sheet;
pub(crate) mod thermal;
pub(crate) mod toml_file;
