//! Seeded synthetic signals, and short ways to read a result.

use std::fmt::Write;

use serde_json::Value;

use crate::common::{Lab, codes};
use crate::dice::Dice;

/// 1 from `start` to `end`, with straight ramps of 0.1 s inside those times.
pub fn on(time: f64, start: f64, end: f64) -> f64 {
    ((time - start) / 0.1).min((end - time) / 0.1).clamp(0.0, 1.0)
}

/// What a sensor with this time constant shows of a unit step that lasts from `start` to `end`.
pub fn lagged(time: f64, start: f64, end: f64, lag: f64) -> f64 {
    let since = |moment: f64| 1.0 - (-(time - moment).max(0.0) / lag).exp();
    since(start) - since(end)
}

/// Ten seconds of `rows` rows. `row` gets the time and a noise of unit variance, and gives the channels.
pub fn log<const N: usize>(headers: &str, rows: usize, mut row: impl FnMut(f64, f64) -> [f64; N]) -> String {
    let mut text = format!("time [s],{headers}\n");
    for (at, noise) in Dice::new(rows as u64).noise(rows, 0.5).into_iter().enumerate() {
        let time = 10.0 * at as f64 / rows as f64;
        write!(text, "{time:.5}").unwrap();
        row(time, noise).iter().for_each(|value| write!(text, ",{value:.4}").unwrap());
        text.push('\n');
    }
    text
}

/// Reduces a log with these flags.
#[track_caller]
pub fn reduce(log: &str, flags: &str) -> Value {
    Lab::new().write("log.csv", log).json(&format!("reduce log.csv {flags}"))
}

/// One channel's reading in each cut.
pub fn readings<'a>(result: &'a Value, name: &str) -> Vec<&'a Value> {
    let channels = result["cuts"].as_array().unwrap().iter().flat_map(|cut| cut["channels"].as_array().unwrap());
    channels.filter(|reading| reading["name"] == name).collect()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Expects one cut for each of these values, within a share of it.
#[track_caller]
pub fn has_values(result: &Value, name: &str, expected: &[f64], share: f64) {
    let values: Vec<f64> = readings(result, name).iter().map(|reading| number(&reading["value"])).collect();
    let near = values.iter().zip(expected).all(|(value, expected)| (value / expected - 1.0).abs() <= share);
    assert!(near && values.len() == expected.len(), "{name} is {values:?}, not {expected:?}: {}", result["warnings"]);
}

/// Expects exactly these kinds of warning.
#[track_caller]
pub fn has_warnings(result: &Value, expected: &[&str]) {
    let mut found = codes(result);
    found.sort_unstable();
    found.dedup();
    assert_eq!(found, expected, "{}", result["warnings"]);
}
