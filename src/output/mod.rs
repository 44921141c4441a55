//! Results to text, plots, HTML and exports.

pub(crate) mod chart;
mod display;
pub(crate) mod draft;
pub(crate) mod export;
pub(crate) mod file;
pub(crate) mod grid;
pub(crate) mod inspection;
pub(crate) mod law;
mod life;
mod markdown;
pub(crate) mod milling;
pub(crate) mod notebook;
pub(crate) mod optimum;
pub(crate) mod plan;
pub(crate) mod plot;
pub(crate) mod prediction;
pub(crate) mod reduction;
pub(crate) mod report;
pub(crate) mod results;
pub(crate) mod saving;
pub(crate) mod sheet;
pub(crate) mod thermal;

/// One JSON document. What is not a finite number is written as `null`.
pub(crate) fn json<T: serde::Serialize>(result: &T) -> String {
    serde_json::to_string_pretty(result).expect("results have only text keys, so they always serialise") + "\n"
}
