//! Vlase's table 3. The expected values were computed with statsmodels.

use crate::boring;
use crate::common::{codes, near};

#[test]
fn five_runs_are_solved_exactly_with_unknown_margins() {
    let law = boring().json("fit runs.csv --law torque --rows 1-5");
    near(&law["constant"]["value"], 0.30653373, 1e-8);
    for (factor, expected) in
        law["factors"].as_array().unwrap().iter().zip([1.11026538, 0.40132434, 0.85376067, 0.05467105])
    {
        near(&factor["exponent"], expected, 1e-8);
        assert!(factor["std_error"].is_null() && factor["low"].is_null() && factor["p_value"].is_null());
    }
    assert!(law["covariance"].is_null() && law["residual_sd"].is_null());
    assert_eq!(codes(&law), ["no-margins"]);
}

#[test]
fn seven_runs_have_margins_and_speed_belongs() {
    let law = boring().json("fit runs.csv -y M -x D,f,ap,v");
    near(&law["constant"]["low"], 0.22749411, 1e-8);
    near(&law["constant"]["high"], 0.43227754, 1e-8);
    let expected = [
        [1.09453016, 0.02928892, 0.96851013, 1.22055019],
        [0.39521267, 0.00654076, 0.36707007, 0.42335527],
        [0.85177367, 0.01326323, 0.79470662, 0.90884073],
        [0.06140824, 0.00935116, 0.02117344, 0.10164303],
    ];
    for (factor, expected) in law["factors"].as_array().unwrap().iter().zip(expected) {
        ["exponent", "std_error", "low", "high"]
            .iter()
            .zip(expected)
            .for_each(|(key, value)| near(&factor[key], value, 1e-8));
    }
    near(&law["errors"]["leave_one_out_max_percent"], 1.5076, 1e-4);
    let without = &law["factors"][3]["without"];
    near(&without["f"], 43.1243, 1e-4);
    near(&without["p_value"], 0.022412, 1e-6);
    near(&without["exponents"]["D"], 1.12436501, 1e-8);
    assert!(codes(&law).is_empty());
}

#[test]
fn headers_in_another_letter_case_give_the_same_law() {
    let lab = boring();
    lab.write("lower.csv", lab.read("runs.csv").to_lowercase()).write("upper.csv", lab.read("runs.csv").to_uppercase());
    for arguments in ["lower.csv --law torque", "lower.csv -y M -x D,f,ap,v", "upper.csv --law torque"] {
        let factor = &lab.json(&format!("fit {arguments}"))["factors"][0];
        near(&factor["exponent"], 1.09453016, 1e-8);
        assert_eq!(factor["name"], "D");
    }
}

#[test]
fn holding_speed_at_zero_gives_the_law_without_it() {
    for fix in ["--law torque --fix z=0", "-y M -x D,f,ap,v --fix v=0"] {
        let law = boring().json(&format!("fit runs.csv {fix}"));
        near(&law["constant"]["value"], 0.33679547, 1e-8);
        near(&law["factors"][2]["exponent"], 0.86355993, 1e-8);
        assert_eq!((&law["dof"], &law["factors"][3]["fixed"]), (&3.into(), &true.into()));
    }
}

#[test]
fn the_text_speaks_as_the_paper_does() {
    let text = boring().run("fit runs.csv --law torque --rows 1-5 --show-system").ok().stdout;
    for part in
        ["lg C_M + x·lg 16 + y·lg 0.2 + u·lg 2 + z·lg 11.25 = lg 7.2", "M = 0.30653 · D^1.1103", "margins are unknown"]
    {
        assert!(text.contains(part), "{part}: {text}");
    }
}

#[test]
fn the_misprinted_run_is_found_and_set_aside() {
    let lab = boring();
    lab.write("slip.csv", lab.read("runs.csv").replace(",7.2", ",36.4"));
    near(&lab.json("fit slip.csv --law torque --rows 1-5")["factors"][0]["exponent"], -2.886, 1e-3);
    assert!(codes(&lab.json("fit slip.csv --law torque")).contains(&"outlier"));
    let robust = lab.json("fit slip.csv --law torque --method robust");
    assert_eq!(robust["residuals"][4]["set_aside"], true);
    near(&robust["factors"][0]["exponent"], 1.11, 0.05);
    assert!(robust["warnings"][0]["message"].as_str().unwrap().contains("could as well be in row 7"));
}

#[test]
fn speed_is_derived_when_absent_and_checked_when_given() {
    let lab = boring();
    lab.write("no-v.csv", lab.read("runs.csv").replace("v [m/min]", "other"));
    let law = lab.json("fit no-v.csv --law torque");
    near(&law["factors"][3]["max"], std::f64::consts::PI * 24.0 * 0.355, 1e-12);
    lab.write("wrong.csv", lab.read("runs.csv").replace("17.83", "18.73"));
    let ran = lab.run("fit wrong.csv --law torque").ok();
    assert!(ran.stderr.contains("[speed-mismatch]") && ran.stderr.contains("row 7"), "{}", ran.stderr);
}
