//! What users stored with a release opens, whole, in every later one. Never edit `released/`: add a folder.

use serde_json::Value;

use crate::common::{Lab, near, project};

fn frozen(name: &str) -> String {
    project(&format!("tests/study/released/1/{name}"))
}

/// Later versions may add names, but must keep every one with its value.
fn keeps(now: &Value, then: &Value) -> bool {
    match then {
        Value::Object(fields) => fields.iter().all(|(key, value)| key == "version" || keeps(&now[key], value)),
        Value::Array(items) => {
            now.as_array().map(Vec::len) == Some(items.len())
                && items.iter().enumerate().all(|(at, item)| keeps(&now[at], item))
        }
        Value::Number(number) => now.as_f64() == number.as_f64(),
        _ => now == then,
    }
}

#[test]
fn coefficient_files_of_version_1_open_whole() {
    for name in ["log", "exact", "robust", "life", "computed", "by-hand"] {
        let path = frozen(&format!("{name}.json"));
        let then: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(keeps(&serde_json::from_str(&cutfit::Law::load(&path).unwrap().to_json()).unwrap(), &then), "{name}");
    }
    let next = cutfit::Law::load(frozen("log.json"))
        .unwrap()
        .predict(&[("D", 20.0), ("f", 0.25), ("ap", 3.0), ("v", 20.0)])
        .unwrap();
    near(&next.next_high.into(), 15.172583, 1e-6);
}

/// Each is a case of `tests/fit/campaigns.py`, which also gives its prediction.
#[test]
fn coefficient_files_of_version_2_open_whole() {
    let cases: Value = serde_json::from_str(include_str!("../fit/campaigns.json")).unwrap();
    for name in ["blocks", "censored", "calibrated", "curved"] {
        let path = project(&format!("tests/study/released/2/{name}.json"));
        let (law, then) = (cutfit::Law::load(&path).unwrap(), std::fs::read(&path).unwrap());
        assert!(
            keeps(&serde_json::from_str(&law.to_json()).unwrap(), &serde_json::from_slice(&then).unwrap()),
            "{name}"
        );
        let found = law.predict_group("wet", &[("v", 170.0), ("f", 0.21), ("VB", 0.1)]).unwrap();
        near(&cases[name]["prediction"]["next_high"], found.next_high.unwrap(), 1e-3);
    }
}

#[test]
fn a_job_of_version_1_gives_the_same_optimum() {
    let result = Lab::new().args(&["optimize", &frozen("job.toml"), "--json"]).ok().json();
    near(&result["point"]["n"], 157.8040, 1e-4);
    near(&result["fluids"][1]["K_Pi"], 1.4828, 5e-5);
    assert_eq!(result["sweep"]["rows"].as_array().unwrap().len(), 4);
}

#[test]
fn a_study_of_version_1_gives_the_same_law() {
    let result = Lab::new().args(&["run", &frozen("study.toml"), "--out", "out", "--json"]).ok().json();
    near(&result["fits"]["torque"]["constant"]["value"], 0.31359304, 1e-6);
    near(&result["optimum"]["point"]["f"], 0.252144, 1e-5);
    near(&result["fits"]["no speed"]["factors"][0]["exponent"], 1.12436501, 1e-6);
}
