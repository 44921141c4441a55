//! The page in Chromium, which `.ci/review.py` drives.

use std::process::Command;

use serde_json::{Value, json};

use crate::campaign;
use crate::common::{near, project};

#[test]
#[ignore = "needs Python and Chromium"]
fn a_drag_moves_the_exponent_and_cutfit_run_gives_the_same() {
    let lab = campaign();
    let name = "<img src=x onerror=alert(1)>.csv";
    lab.write(name, lab.read("2.csv")).write("runs.csv", lab.read("runs.csv").replace(",2.csv", &format!(",{name}")));
    let mut command = Command::new("python3");
    command.arg(project(".ci/review.py")).arg(env!("CARGO_BIN_EXE_cutfit")).arg(lab.path(""));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let seen: Value = serde_json::from_slice(&output.stdout).unwrap();
    let exponent = |step: &str| seen[step]["exponent"].as_str().unwrap();
    let is_true = |step: &str| (exponent(step).parse::<f64>().unwrap() - 0.8).abs() < 1e-3;

    assert_eq!(seen["opened"]["name"], "Row 6: 6.csv");
    assert!(!is_true("opened") && is_true("dragged") && is_true("second reading") && is_true("left out"), "{seen}");
    assert_eq!(exponent("undone"), exponent("opened"));
    assert_eq!(seen["clicked a residual"]["name"], format!("Row 2: {name}"));
    assert_eq!((&seen["opened"]["images"], &seen["phone_overflow"]), (&json!(0), &json!(0)));
    assert_eq!((&seen["console"], &seen["other_requests"]), (&json!([]), &json!([])));

    let law = &lab.json("run .")["fits"]["force"];
    assert_eq!(exponent("restarted"), exponent("dragged again"));
    near(&law["factors"][0]["exponent"], exponent("restarted").parse().unwrap(), 5e-5);
    assert_eq!(law["source"]["review"][0]["verdict"], "moved");
}
