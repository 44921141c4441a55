//! Ready limits, objectives, steps, clashes and bad jobs. The expected values are worked by hand.

use crate::common::{Lab, codes, near};
use crate::{DRY, binding, named, number, solve};

fn infeasible(job: &str) -> serde_json::Value {
    let ran = Lab::new().write("job.toml", job).run("optimize job.toml --json");
    assert_eq!((ran.code, &ran.json()["status"]), (3, &"infeasible".into()), "{}", ran.stderr);
    ran.json()
}

#[test]
fn spindle_and_roughness_limits_follow_their_formulas() {
    let result = solve(&format!(
        "{DRY}[spindle]\npower = 1.5\nefficiency = 0.8\ntorque = 500\n[roughness]\nnose_radius = 0.8\nRz = 25"
    ));
    let (feed, force) = (0.4, 2720.0 * 2_f64.powf(0.95) * 0.4_f64.powf(0.75));
    near(&result["point"]["f"], feed, 1e-9);
    near(&result["point"]["v"], 1.5 * 0.8 * 60_000.0 / force, 1e-7);
    near(&named(&result["limits"], "spindle torque")["value"], force * 0.05, 1e-6);
    assert_eq!(binding(&result), ["spindle power", "roughness"]);
}

#[test]
fn removal_rate_frees_the_depth() {
    let job = DRY.replace("ap = 2\n", "").replace("[range]", "[range]\nap = [0.5, 4]");
    let (free, fixed) = (solve(&format!("objective = 'removal-rate'\n{job}")), solve(&DRY.replace("ap = 2", "ap = 4")));
    near(&free["point"]["ap"], 4.0, 0.0);
    near(&free["objective"], 4.0 * number(&fixed["point"]["v"]) * number(&fixed["point"]["f"]), 1e-6);
}

#[test]
fn the_best_step_is_not_the_rounded_optimum() {
    // Stepless, the best is n 157.8 and f 0.878; rounded down, n 112 and f 0.8, for 89.6.
    let result = solve(
        &DRY.replace("[range]", "[steps]")
            .replace("[12.6, 2000]", "[112, 180, 250]")
            .replace("[0.05, 2.8]", "[0.4, 0.63, 0.8, 1]"),
    );
    assert_eq!((&result["point"]["n"], &result["point"]["f"]), (&180.0.into(), &0.63.into()));
    assert_eq!(named(&result["limits"], "temperature")["stops"], serde_json::json!(["n = 250", "f = 0.8"]));
}

#[test]
fn on_an_edge_the_lowest_speed_is_chosen_and_said() {
    let result = solve(
        "fixed = { D = 50 }\nrange = { n = [100, 900], f = [0.1, 0.5] }\nlimit = [{ law = { C = 1, n = 1, f = 1 }, max = 100 }]\nconfidence = 0.5",
    );
    near(&result["point"]["n"], 200.0, 1e-4);
    near(&result["point"]["f"], 0.5, 0.0);
    assert_eq!(codes(&result), ["edge-optimum"]);
}

#[test]
fn a_clash_is_the_smallest_set_with_its_factors() {
    let result = infeasible(&DRY.replace("[0.05, 2.8]", "[1.5, 2.8]"));
    assert_eq!(result["conflict"].as_array().unwrap().len(), 2);
    near(&named(&result["conflict"], "f min")["relax_by"], 1.5 / 0.877658, 1e-5);
    near(&named(&result["conflict"], "insert")["relax_by"], (1.5 / 0.877658_f64).powf(0.75), 1e-5);

    let coolest = 53.5 * (std::f64::consts::PI * 1.26).powf(0.71) * 0.05_f64.powf(0.51);
    let result = infeasible(&DRY.replace("max = 800", "max = 20"));
    for (name, exponent) in [("temperature", 1.0), ("n min", 0.71), ("f min", 0.51)] {
        near(&named(&result["conflict"], name)["relax_by"], (coolest / 20.0).powf(1.0 / exponent), 1e-7);
        assert_eq!(named(&result["conflict"], name)["enough"], true);
    }
}

#[test]
fn a_clash_may_lie_between_the_steps() {
    let result = infeasible(
        "fixed = { f = 0.2 }\nsteps = { n = [100, 200] }\nlimit = [{ name = 'band', law = { C = 1, n = 1 }, min = 120, max = 160 }]",
    );
    assert_eq!(result["between_steps"], true);
    near(&named(&result["conflict"], "band min")["relax_by"], 1.2, 1e-8);
    near(&named(&result["conflict"], "band max")["relax_by"], 1.25, 1e-8);
}

#[test]
fn a_job_saved_in_another_way_is_the_same_job() {
    for job in [DRY.replace('\n', "\r"), format!("\u{feff}{}", DRY.replace('\n', "\r\n")), DRY.replace(" =", "\u{a0}=")]
    {
        near(&solve(&job)["point"]["n"], 157.8040, 1e-4);
    }
}

#[test]
fn bad_jobs_are_named() {
    let cases: [(String, &[&str]); 9] = [
        ("range = { f = [0.1, 0.3] }".into(), &["unbounded", "`n` from rising", "[range]"]),
        (DRY.replace("approach_angle", "aproach_angle"), &["job.toml, line", "Did you mean `approach_angle`?"]),
        (DRY.replace("L = 200", "Lenght = 200"), &["unknown key `Lenght`"]),
        (DRY.replace("f = 0.51", "f = 0.51, HB = 1"), &["`HB`", "neither fixes nor frees"]),
        (DRY.replace("D = 100\n", ""), &["needs `D`"]),
        (DRY.replace("[12.6, 2000]", "[2000, 12.6]"), &["range of `n`"]),
        (DRY.replace("max = 800", "max = -800"), &["limit `temperature`", "positive"]),
        (DRY.replace("L = 200", "rpm = 200"), &["both fixed and free"]),
        (format!("confidence = 95\n{DRY}"), &["0.95"]),
    ];
    for (job, words) in cases {
        Lab::new().write("job.toml", job).run("optimize job.toml").fails(1, words);
    }
}

#[test]
fn an_optimum_that_cannot_be_cut_is_doubted() {
    assert!(codes(&solve(&DRY.replace("L = 200", "L = 20000"))).contains(&"doubtful"));
    assert!(codes(&solve(&DRY.replace("D = 100", "D = 3"))).contains(&"doubtful"));
}
