//! Agreement with statsmodels (`reference.py` makes `reference.json`), NIST and published laws.

use serde_json::Value;

use crate::common::{Lab, codes, near, project, reference};

fn fixture() -> Value {
    serde_json::from_str(include_str!("reference.json")).unwrap()
}

/// Every number that `expected` has, to 1e-8 of its size. Gives how many there were.
fn agree(actual: &Value, expected: &Value, place: &str) -> usize {
    match expected {
        Value::Object(fields) => {
            fields.iter().map(|(key, value)| agree(&actual[key], value, &format!("{place}/{key}"))).sum()
        }
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, value)| agree(&actual[at], value, &format!("{place}/{at}"))).sum()
        }
        Value::Number(number) => {
            let (ours, theirs) = (actual.as_f64().unwrap_or(f64::NAN), number.as_f64().unwrap());
            // A covariance of an orthogonal design is zero, but for rounding.
            assert!((ours - theirs).abs() <= 1e-8 * theirs.abs() + 1e-15, "{place}: {ours} is not {theirs}");
            1
        }
        _ => {
            assert!(actual.is_null(), "{place}: {actual} is not null");
            0
        }
    }
}

fn check_cases(cases: &Value, path: impl Fn(&str) -> String) {
    let lab = Lab::new();
    for case in cases.as_array().unwrap() {
        let file = path(case["file"].as_str().unwrap());
        let arguments: Vec<&str> =
            case["arguments"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
        let law = lab.args(&[&["fit", &file, "--json", "-o", "law.json"], &arguments[..]].concat()).ok().json();
        assert!(agree(&law, &case["law"], &file) > 50);
        let at = law["factors"].as_array().unwrap().iter().zip(law["residuals"][0]["at"].as_array().unwrap());
        let at: Vec<String> =
            at.map(|(factor, value)| format!("{}={value}", factor["name"].as_str().unwrap())).collect();
        let group = law["residuals"][0]["group"].as_str().map_or(String::new(), |name| format!("--group {name}"));
        agree(
            &lab.json(&format!("predict law.json --at {} {group}", at.join(",")))["predictions"][0],
            &case["first_run"],
            &file,
        );
    }
}

#[test]
fn plain_and_weighted_fits_agree_with_statsmodels() {
    check_cases(&fixture()["own"], project);
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_tables_agree_with_statsmodels() {
    check_cases(&fixture()["real"], |file| reference(&format!("tables/{file}")));
}

fn fit_real(file: &str, arguments: &str) -> crate::common::Ran {
    Lab::new().args(
        &[&["fit", &reference(&format!("tables/{file}")), "--json"], &arguments.split(' ').collect::<Vec<_>>()[..]]
            .concat(),
    )
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn a_life_law_has_taylors_form() {
    let law = fit_real("aisi4340-tool-life.csv", "--law life --where HRC=35").ok().json();
    near(&law["constant"]["value"], 661.9113, 1e-4);
    assert_eq!(agree(&law["taylor"], &fixture()["taylor"], "taylor"), 12);
}

/// Chinchanikar and Choudhury, Measurement 46 (2013), to their last printed digit.
#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn direct_gives_the_published_life_laws() {
    let fits =
        &fit_real("aisi4340-tool-life.csv", "--law life --method direct --by HRC --separate").ok().json()["fits"];
    for (group, constant, exponents, digit) in [
        ("35", (423.199, 1e-3), [-0.5937, -0.4697, -0.4743], 1e-4),
        ("45", (23135.13, 1e-2), [-1.548, -0.473, -0.749], 1e-3),
    ] {
        near(&fits[group]["constant"]["value"], constant.0, constant.1);
        (0..3).for_each(|at| near(&fits[group]["factors"][at]["exponent"], exponents[at], digit));
    }
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn direct_meets_danwood_to_eight_digits() {
    let (lab, text) = (Lab::new(), std::fs::read_to_string(reference("nist/nonlinear/DanWood.dat")).unwrap());
    lab.write("dan.txt", format!("y x\n{}\n", text.lines().skip(60).collect::<Vec<_>>().join("\n")));
    let law = lab.json("fit dan.txt -y y -x x --method direct");
    let certified = serde_json::json!({
        "constant": {"value": 7.6886226176E-01, "std_error": 1.8281973860E-02},
        "factors": [{"exponent": 3.8604055871, "std_error": 5.1726610913E-02}],
        "residual_sd": 3.2853114039E-02,
    });
    assert_eq!(agree(&law, &certified, "DanWood"), 5);
    near(&lab.json("fit dan.txt -y y -x x")["factors"][0]["exponent"], 3.917206, 1e-6);
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_tables_get_the_right_words() {
    fit_real("ti64-forces.csv", "-y Fc -x vc,f").fails(1, &["`Fc` is zero or negative in rows", "--where"]);
    fit_real("lathe-tool-life.txt", "-y Life -x Feed,Speed").fails(1, &["look coded"]);
    assert!(
        !codes(&fit_real("ti64-forces.csv", "-y Fc -x vc,f --where Status=ok").ok().json())
            .contains(&"false-replicates")
    );
    let repeated = fit_real("aisi12l14-roughness.csv", "-y Ra -x Vc,f,d").ok();
    for part in ["[weak-fit]", "almost nothing", "[false-replicates]", "--per Number"] {
        assert!(repeated.stderr.contains(part), "{part}: {}", repeated.stderr);
    }
    assert_eq!(fit_real("aisi12l14-roughness.csv", "-y Ra -x Vc,f,d --per Number").ok().json()["runs"], 17);
}
