//! Limits that are no cones.

use serde_json::Value;

use crate::common::{Lab, codes, near, project};
use crate::number;

/// What `reference.py` found.
fn reference() -> Value {
    serde_json::from_str(include_str!("reference.json")).unwrap()
}

#[test]
fn direct_laws_reach_the_optimum_of_a_general_solver() {
    for (name, expected) in reference()["direct"].as_object().unwrap() {
        let job = project(&format!("tests/optimize/direct/{name}/j.toml"));
        let result = Lab::new().args(&["optimize", &job, "--json"]).ok().json();
        near(&result["objective"], number(expected), 1e-5);
        assert_eq!(codes(&result), [""; 0]);
    }
}

/// At the mean of ten runs, with one exponent held, it is the one-sided factor of the tables: 2.911 (Natrella).
#[test]
fn a_tolerance_bound_is_that_of_the_tables() {
    let logs = [0.03, -0.02, 0.01, -0.04, 0.05, 0.0, -0.01, 0.02, -0.03, -0.01_f64];
    let rows =
        (1..).zip(logs).map(|(at, log)| format!("{},{}\n", f64::from(at) / 10.0, f64::from(at) * 100.0 * log.exp()));
    let lab = Lab::new();
    lab.write("runs.csv", format!("f,F\n{}", rows.collect::<String>()))
        .run("fit runs.csv -y F -x f --fix f=1 -o F.json")
        .ok();
    lab.write(
        "job.toml",
        "tolerance = 0.95\nfixed = { n = 500 }\nrange = { f = [0.1, 1] }\nlimit = [{ model = 'F.json', max = 500 }]",
    );
    let scatter = (logs.iter().map(|it| it * it).sum::<f64>() / 9.0).sqrt();
    near(&lab.json("optimize job.toml")["point"]["f"], 0.5 * (-2.911 * scatter).exp(), 1e-5);
    assert!(lab.run("optimize job.toml").stdout.contains("At least 95 % of cuts keep"));
    lab.run("optimize job.toml --tolerance 95").fails(1, &["0.95"]);
}
