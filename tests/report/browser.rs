//! The report in headless Chromium, driven by `.ci/browser.py`.

use serde_json::{Value, json};

use crate::common::{Lab, project};
use crate::{FITS, RESPONSE, agree, expected, five, hostile, program};

/// Opens the report, expects it to be quiet and to fit a phone, and gives what was seen after each move.
fn visit(lab: &Lab, moves: Value) -> Value {
    let seen = program(lab, "python3", &[&project(".ci/browser.py"), "out/report.html", &moves.to_string()]);
    let seen: Value = serde_json::from_str(&seen).unwrap();
    assert_eq!(seen["page_was_requested"], true, "requests are not being watched");
    assert_eq!((&seen["console"], &seen["requests"]), (&json!([]), &json!([])));
    assert_eq!((&seen["phone_overflow"], &seen["scripts"]), (&json!(0), &json!(2)));
    seen
}

#[test]
#[ignore = "needs chromium and python3"]
fn the_calculator_gives_the_numbers_of_predict() {
    let lab = Lab::new();
    lab.run("example synthetic-boring").ok();
    lab.run("run synthetic-boring -o out").ok();
    let seen = visit(
        &lab,
        json!([[1, "range", 30], [3, "range", 200], [2, "number", 3.21], [3, "number", 500], [1, "number", -1]]),
    );
    let states = seen["states"].as_array().unwrap();
    assert_ne!(states[0]["values"], states[1]["values"]);
    for state in &states[..4] {
        let [diameter, feed, depth, speed] = [0, 1, 2, 3].map(|at| &state["values"][at]);
        let common = format!("f={feed},ap={depth},v={speed}");
        for (row, (fit, at)) in
            [("torque", format!("D={diameter},{common}")), ("temperature", common.clone())].iter().enumerate()
        {
            let expected = &lab.json(&format!("predict out/{fit}.json --at {at}"))["predictions"][0];
            let (found, value) = (&state["predictions"][row], expected["value"].as_f64().unwrap());
            agree(&five(found), &five(expected));
            let text = found["text"].as_str().unwrap();
            let shown: f64 = text.split_once(" = ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
            assert!((shown / value - 1.0).abs() < 5e-4, "{text}");
            assert_eq!(text.contains("Extrapolation"), !expected["extrapolation"].is_null(), "{text}");
        }
    }
    assert!(states[4]["predictions"][0]["text"].as_str().unwrap().contains("positive"));
}

#[test]
#[ignore = "needs chromium and python3"]
fn every_kind_of_law_is_right_and_its_names_stay_text() {
    let lab = hostile();
    let at = expected(&lab, "log")["at"].clone();
    let moves: Vec<Value> =
        at.as_object().unwrap().values().enumerate().map(|(at, value)| json!([at, "number", value])).collect();
    let seen = visit(&lab, moves.into());
    let rows = &seen["states"].as_array().unwrap().last().unwrap()["predictions"];
    // The grouped law has three rows, and its last is the one that is expected.
    for (fit, row) in FITS.into_iter().zip([0, 1, 4, 5]) {
        agree(&five(&rows[row]), &five(&expected(&lab, fit)));
    }
    let text = seen["text"].as_str().unwrap();
    assert!(text.contains(RESPONSE) && text.contains("</title><script>alert(1)</script>"));
}

#[test]
#[ignore = "needs chromium and python3"]
fn blocks_bounds_calibrations_and_curves_are_right_too() {
    let cases: Value = serde_json::from_str(include_str!("../fit/campaigns.json")).unwrap();
    for (name, keys) in [
        ("blocks", "block = 'insert'\nuncertainty = 1"),
        ("censored", ""),
        ("calibrated", "method = 'direct'\nuncertainty = 2"),
        ("curved", "method = 'curved'\nweights = 'w'\nuncertainty = 1"),
    ] {
        let lab = Lab::new();
        let fit = "response = 'y'\nfactors = ['v', 'f']\nlinear = 'VB'\nby = 'fluid'";
        lab.write("runs.csv", cases[name]["table"].as_str().unwrap());
        lab.write("study.toml", format!("runs = 'runs.csv'\n[[fit]]\n{fit}\n{keys}")).run("run . -o out").ok();
        for state in visit(&lab, json!([[2, "range", 0], [0, "number", 400]]))["states"].as_array().unwrap() {
            let [speed, feed, wear] = [0, 1, 2].map(|at| &state["values"][at]);
            let expected = lab.json(&format!("predict out/y.json --group wet --at v={speed},f={feed},VB={wear}"));
            let (found, expected) = (five(&state["predictions"][1]), five(&expected["predictions"][0]));
            // The page interpolates Student's t.
            let is_near = |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() < 1e-7;
            assert!(
                *wear == 0 && found.len() == 5 && found.iter().zip(&expected).all(is_near),
                "{found:?} {expected:?}"
            );
        }
    }
}
