//! Second readings, and the options that settle them.

use serde_json::Value;

use crate::common::{Lab, codes, near, reference};
use crate::synthetic::{has_values, has_warnings, log, number, on, readings, reduce};

/// The flags that pick a second reading.
fn picking(other: &Value) -> String {
    let idle =
        other["idle"].as_array().map(|idle| Vec::from_iter(idle.iter().map(|it| format!("{}:{}", it[0], it[1]))));
    let idle = match idle {
        None => String::new(),
        Some(idle) if idle.is_empty() => "--no-idle".into(),
        Some(idle) => format!("--idle {}", idle.join(",")),
    };
    format!("--window {}:{} {idle}", other["start_s"], other["end_s"])
}

#[test]
fn a_second_reading_is_kept_and_its_options_pick_it() {
    let pause = log("Fz [N]", 5000, |time, noise| [500.0 - 400.0 * on(time, 4.5, 5.5) + 4.0 * noise]);
    let result = reduce(&pause, "");
    let other = &readings(&result, "Fz")[0]["alternative"];
    assert!((number(&other["value"]).abs() - 400.0).abs() < 4.0, "{other}");
    has_values(&reduce(&pause, &picking(other)), "Fz", &[number(&other["value"])], 0.002);
}

#[test]
fn no_idle_takes_off_no_zero() {
    let heavier = log("Fz [N]", 5000, |time, noise| [200.0 + 300.0 * on(time, 3.0, 7.0) + 4.0 * noise]);
    has_values(&reduce(&heavier, ""), "Fz", &[300.0], 0.01);
    has_values(&reduce(&heavier, "--no-idle"), "Fz", &[200.0, 500.0, 200.0], 0.01);
}

#[test]
fn a_stated_count_settles_a_light_pass_and_another_is_an_error() {
    let passes = log("Fz [N]", 5000, |time, noise| {
        let load = 800.0 * on(time, 1.0, 4.0) + 80.0 * on(time, 6.0, 9.0);
        [load + (0.5 + 0.01 * load) * noise]
    });
    has_values(&reduce(&passes, "--cuts 2"), "Fz", &[800.0, 80.0], 0.01);
    let alone = reduce(&passes, "--cuts 1");
    has_values(&alone, "Fz", &[800.0], 0.01);
    has_warnings(&alone, &[]);
    Lab::new().write("log.csv", passes).run("reduce log.csv --cuts 3").fails(1, &["2 cuts (at 1.", "not 3", "--cuts"]);
}

#[test]
fn a_stream_that_cannot_be_read_twice_says_when_its_blocks_are_too_coarse() {
    let brief = log("Fz [N]", 20_000, |time, noise| [500.0 * f64::from((5.0..5.12).contains(&time)) + 2.0 * noise]);
    has_values(&reduce(&brief, ""), "Fz", &[500.0], 0.01);
    let piped = Lab::new().piped(&["reduce", "-", "--json"], brief.as_bytes()).ok().json();
    assert!(codes(&piped).contains(&"short-cut") || codes(&piped).contains(&"doubtful"), "{}", piped["warnings"]);
}

fn fault(file: &str) -> Value {
    Lab::new().args(&["reduce", &reference(&format!("../faults/cuts/{file}")), "--json"]).ok().json()
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn known_faults_warn_of_their_cause() {
    has_warnings(&fault("chip-jam.csv"), &["doubtful"]);
    has_warnings(&fault("wander-as-cut.csv"), &["no-baseline"]);
    has_warnings(&fault("sqrt-rise.csv"), &["no-plateau"]);
    for (file, end) in [("s-shaped-rise.csv", 322.0), ("erfc-creep.csv", 422.0)] {
        let result = fault(file);
        has_warnings(&result, &["unsettled"]);
        let reading = readings(&result, "Temp")[0];
        near(&reading["value"], end, 2.0 * number(&reading["std_error"]));
    }
}

#[test]
fn times_since_an_epoch_are_told_apart() {
    let rows = (0..1000)
        .map(|at| format!("{:.2},{}\n", 3.8e9 + f64::from(at) / 100.0, 500.0 * on(f64::from(at) / 100.0, 2.0, 8.0)));
    let ran =
        Lab::new().write("log.csv", format!("time [s],Fz [N]\n{}", String::from_iter(rows))).run("reduce log.csv").ok();
    assert!(ran.stdout.contains("3800000002.") && ran.stdout.contains("3800000007."), "{}", ran.stdout);
}

#[test]
fn a_channel_that_follows_another_keeps_its_own_doubt_of_its_zero() {
    // Either the torque's zero has risen by 10, or the drill is still turning in its hole.
    let text = log("Fz [N],Mz [Nm]", 5000, |time, noise| {
        let torque = 100.0 * on(time, 3.0, 7.0) + 10.0 * on(time, 6.9, 11.0);
        [800.0 * on(time, 3.0, 7.0) + 0.5 * noise, torque + (0.3 + 0.01 * torque) * noise]
    });
    let [alone, beside] = ["--channels Mz", ""].map(|flags| reduce(&text, flags));
    for result in [&alone, &beside] {
        let torque = readings(result, "Mz")[0];
        let mut both = [&torque["value"], &torque["alternative"]["value"]].map(number);
        both.sort_by(f64::total_cmp);
        assert!((both[0] - 95.0).abs() < 1.0 && (both[1] - 100.0).abs() < 1.0, "{both:?}");
    }
    assert!(readings(&beside, "Fz")[0]["alternative"].is_null());
}
