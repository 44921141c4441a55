//! The milling coefficients, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod fit;
mod jobs;

use common::{Lab, near};
use serde_json::Value;

const FIT: &str = "fit runs.csv --law milling --axes x=Fy,y=-Fx,z=Fz";

/// What `reference.py` found.
fn reference() -> Value {
    serde_json::from_str(include_str!("reference.json")).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// Expects a JSON number within a share of another.
#[track_caller]
fn close(actual: &Value, expected: &Value, share: f64) {
    near(actual, number(expected), share * number(expected).abs());
}

/// The example's runs with their cutter.
fn runs() -> String {
    let lines = include_str!("../../datasets/synthetic-milling/runs.csv").lines().enumerate();
    lines.map(|(at, line)| format!("{line},{}\n", if at == 0 { "D,z" } else { "16,3" })).collect()
}

/// A folder with those runs as runs.csv, and their coefficients as k.json.
fn fitted() -> Lab {
    let lab = Lab::new();
    lab.write("runs.csv", runs()).run(&format!("{FIT} -o k.json")).ok();
    lab
}
