//! `optimize`, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod bent;
mod economics;
mod explanations;
mod fitted;
mod papers;
mod plans;

use common::Lab;
use serde_json::Value;

const DRY: &str = include_str!("../../datasets/x18h9t-turning/dry.toml");

fn solve(job: &str) -> Value {
    Lab::new().write("job.toml", job).json("optimize job.toml")
}

#[track_caller]
fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|item| item["name"] == name).unwrap_or_else(|| panic!("no {name} in {list}"))
}

fn binding(result: &Value) -> Vec<&str> {
    let limits = result["limits"].as_array().unwrap().iter();
    limits.filter(|limit| limit["binding"] == true).map(|limit| limit["name"].as_str().unwrap()).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}
