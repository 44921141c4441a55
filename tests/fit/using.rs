//! The coefficient file, and the commands that read it.

use crate::common::{Lab, codes, near, project};
use crate::{boring, grid};

fn fitted() -> Lab {
    let lab = boring();
    lab.run("fit runs.csv --law torque -o seven.json").ok();
    lab.run("fit runs.csv --law torque --rows 1-5 -o five.json").ok();
    lab
}

#[test]
fn predicts_with_both_intervals_under_any_names_and_units() {
    let lab = fitted();
    for at in
        ["D=20,f=0.25,ap=3,v=20", "dc=20,feed=0.25,D_i=14,rpm=318.30988618", "D=20,F=0.25,ap[in]=0.11811023622,v=20"]
    {
        let result = lab.json(&format!("predict seven.json --at {at}"));
        for (key, value) in [
            ("value", 14.748047),
            ("low", 14.524442),
            ("high", 14.975095),
            ("next_low", 14.335391),
            ("next_high", 15.172583),
        ] {
            near(&result["predictions"][0][key], value, 1e-6);
        }
        assert!(codes(&result).is_empty());
    }
    lab.run("predict seven.json --at D=20,f=0.25,ap=3").fails(1, &["needs `v`"]);
    lab.run("predict seven.json --at D=20,f=0.25,ap=3,v=20,HB=200").fails(1, &["`HB`", "not a factor"]);
    lab.run("predict seven.json --at D=20,f=0,ap=3,v=20").fails(1, &["`f` is 0"]);
}

#[test]
fn warns_outside_the_ranges_and_far_from_every_run() {
    let lab = fitted();
    for (at, why) in [("D=30,f=0.2,ap=4,v=20", "D = 30 is outside"), ("D=16,f=0.2,ap=6,v=20", "no run is near")] {
        let ran = lab.run(&format!("predict seven.json --at {at}")).ok();
        assert!(ran.stderr.contains("[extrapolation]") && ran.stderr.contains(why), "{}", ran.stderr);
    }
    assert!(codes(&lab.json("predict seven.json --table runs.csv")).is_empty());
}

#[test]
fn a_table_keeps_its_rows_in_place() {
    let lab = fitted();
    let result = lab.write("t.csv", "D,f,ap,v\n24,,6,26.75\n24,0.32,6,26.75\n").json("predict five.json --table t.csv");
    assert!(result["predictions"][0].is_null() && result["predictions"][1]["low"].is_null());
    near(&result["predictions"][1]["value"], 36.5319, 1e-4);
    assert_eq!(codes(&result), ["no-margins", "dropped-rows", "extrapolation"]);
}

#[test]
fn checks_a_fitted_or_a_published_law() {
    let lab = fitted();
    let result = lab.json("check five.json runs.csv --rows 6-7");
    near(&result["runs"][0]["error_percent"], 0.36, 0.005);
    near(&result["runs"][1]["error_percent"], -1.39, 0.005);
    let published = lab.json("check M=0.306*D^1.11*f^0.40*ap^0.85*v^0.055 runs.csv");
    near(&published["runs"][0]["value"], 16.93, 0.005);
    assert_eq!(codes(&published), ["no-margins"]);
    lab.write("other.csv", lab.read("runs.csv").replace("N·m", "kgf·m"));
    assert!(codes(&lab.json("check seven.json other.csv")).contains(&"disagrees"));
}

#[test]
fn compares_exponents_by_welchs_test() {
    let lab = Lab::new();
    lab.write("a.csv", grid(1, |_, _, _, force| force))
        .write("b.csv", grid(1, |_, _, f, force| 3.0 * force * f.powf(0.1)));
    let a = lab.json("fit a.csv -y F -x v,f -o a.json");
    lab.run("fit b.csv -y F -x v,f -o b.json").ok();
    let result = lab.json("compare a.json b.json");
    assert_eq!(
        [&result["factors"][0]["differs"], &result["factors"][1]["differs"], &result["differ"]],
        [false, true, true]
    );
    // Equal errors with 13 degrees of freedom each give 26, for which tables have t = 2.0555.
    near(
        &result["factors"][1]["high"],
        0.1 + 2.0555 * 2_f64.sqrt() * a["factors"][1]["std_error"].as_f64().unwrap(),
        1e-6,
    );
}

#[test]
fn the_file_is_what_json_prints_and_says_where_it_came_from() {
    let lab = fitted();
    assert_eq!(lab.run("fit runs.csv --law torque --json").stdout, lab.read("seven.json"));
    let law = cutfit::Law::load(lab.path("seven.json")).unwrap();
    assert_eq!(law.to_json(), lab.read("seven.json"));
    let source = &lab.json("fit runs.csv --law torque --rows 1-5")["source"];
    assert_eq!((&source["file"], &source["options"][0]), (&"runs.csv".into(), &"--rows 1-5".into()));
    assert_eq!(source["sha256"].as_str().map(str::len), Some(64));
}

#[test]
fn the_committed_schema_is_current() {
    assert_eq!(
        Lab::new().run("schema").ok().stdout,
        std::fs::read_to_string(project("docs/cutfit-model.schema.json")).unwrap()
    );
}

#[test]
fn a_damaged_file_is_refused() {
    let lab = fitted();
    let sound: serde_json::Value = serde_json::from_str(&lab.read("seven.json")).unwrap();
    let damages = [
        ("/version", 3.into(), "newer cutfit"),
        ("/format", "x".into(), "format"),
        ("/constant/value", (-1).into(), "constant"),
        ("/covariance/1/1", 1e-9.into(), "covariance"),
        ("/dof", 0.into(), "dof"),
        ("/factors/1/name", "D".into(), "twice"),
    ];
    for (pointer, value, words) in damages {
        let mut damaged = sound.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        lab.write("bad.json", damaged.to_string())
            .run("predict bad.json --at D=20,f=0.25,ap=3,v=20")
            .fails(1, &["bad.json", words]);
    }
    let text = lab.read("seven.json");
    assert!(
        text.char_indices()
            .step_by(37)
            .all(|(end, _)| end + 2 >= text.len() || cutfit::Law::from_json(&text[..end]).is_err())
    );
}
