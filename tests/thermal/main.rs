//! `cutfit thermal`, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod field;
mod heat_balance;
mod laws;
mod shear_plane;
mod tables;

use common::{Lab, Ran, near, project};
use serde_json::Value;

/// The text of a built-in case, without the lines that set these keys.
fn dataset(name: &str, without: &[&str]) -> String {
    let text = std::fs::read_to_string(project(&format!("datasets/{name}.toml"))).unwrap();
    let kept = text.lines().filter(|line| !without.iter().any(|key| line.starts_with(&format!("{key} ="))));
    kept.map(|line| format!("{line}\n")).collect()
}

/// Runs a case in a lab that may hold other files.
fn run_in(lab: &Lab, case: &str, options: &str) -> Ran {
    lab.write("case.toml", case).run(&format!("thermal case.toml {options}"))
}

#[track_caller]
fn compute(case: &str) -> Value {
    run_in(&Lab::new(), case, "--json").ok().json()
}

/// Expects each number of `object` within a share of its expected value.
#[track_caller]
fn within(object: &Value, share: f64, expected: &[(&str, f64)]) {
    for (key, value) in expected {
        near(&object[key], *value, share * value.abs());
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn assumed(result: &Value) -> Vec<&str> {
    result["assumptions"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}

/// Half of the 0.2 % that is promised. The worked examples are printed to four digits.
const WORKED: f64 = 0.001;
