//! Each fault, planted in synthetic runs, raises its own warning.

use serde_json::Value;

use crate::common::{Lab, codes, near};
use crate::grid;

fn fit(table: &str, options: &str) -> Value {
    Lab::new().write("t.csv", table).json(&format!("fit t.csv -y F -x v,f {options}"))
}

fn says(law: &Value, code: &str, words: &str) {
    let found = law["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code);
    assert!(
        found.is_some_and(|warning| warning["message"].as_str().unwrap().contains(words)),
        "{code}, {words}: {}",
        law["warnings"]
    );
}

#[test]
fn clean_and_exact_runs_raise_nothing() {
    for method in ["log", "direct", "robust"] {
        // The direct method assumes the same scatter in newtons at every force.
        let clean = |_, v: f64, f: f64, force: f64| {
            let truth = 2000.0 * v.powf(-0.15) * f.powf(0.75);
            if method == "direct" { truth + 300.0 * (force / truth).ln() } else { force }
        };
        assert_eq!(codes(&fit(&grid(2, clean), &format!("--method {method}"))), [""; 0], "{method}");
        let exact = fit(&grid(1, |_, v, f, _| 2000.0 * v.powf(-0.15) * f.powf(0.75)), &format!("--method {method}"));
        near(&exact["factors"][1]["exponent"], 0.75, 1e-12);
        assert_eq!(codes(&exact), [""; 0], "{method}");
    }
}

#[test]
fn a_slip_anywhere_does_not_move_the_robust_law() {
    let clean = grid(1, |_, _, _, force| force);
    for row in 1..=16 {
        let lines = |change: &dyn Fn(&str) -> String| {
            clean
                .lines()
                .enumerate()
                .map(|(at, line)| if at == row { change(line) } else { line.into() } + "\n")
                .collect::<String>()
        };
        let without = fit(&lines(&|_| String::new()), "");
        let in_response = grid(1, |run, _, _, force| if run + 1 == row { force * 10.0 } else { force });
        for slipped in [in_response, lines(&|line| line.replace(",0.", ",0.0"))] {
            let law = fit(&slipped, "--method robust");
            near(&law["factors"][1]["exponent"], without["factors"][1]["exponent"].as_f64().unwrap(), 1e-12);
            assert_eq!(law["factors"][1]["min"], 0.1);
            says(&law, "outlier", &format!("row {row} "));
        }
    }
}

#[test]
fn slips_that_hide_one_another_are_all_found() {
    let table = grid(2, |run, _, _, force| if run % 6 == 1 { force * 10.0 } else { force });
    says(&fit(&table, ""), "outlier", "rows 2, 8, 14, 20, 26 and 32");
    near(&fit(&table, "--method robust")["factors"][1]["exponent"], 0.75, 0.01);
}

#[test]
fn faults_of_form_are_named() {
    let bent = fit(&grid(2, |_, _, f, force| force * (0.25 * (f / 0.18).ln().powi(2)).exp()), "");
    says(&bent, "curvature", "exponent of `f` changes over its range");
    says(&bent, "lack-of-fit", "repeated runs");
    says(&fit(&grid(2, |run, _, _, force| force * (1.0 + 0.003 * run as f64)), ""), "trend", "rises");
    says(&fit(&grid(12, |_, _, _, force| force), "--method direct"), "uneven-scatter", "--method log");
    says(&fit(&grid(2, |run, _, _, _| 2.0 + (run as f64).sin()), ""), "weak-fit", "explains");
    says(
        &fit("v,f,F\n40,0.1,200\n60,0.151,260\n90,0.22,330\n135,0.34,420\n200,0.5,540\n", ""),
        "collinear",
        "`v` and `f`",
    );
    says(&fit("v,f,F\n40,0.1,200\n40,0.15,280\n40,0.22,370\n40,0.3,470\n90,0.2,310\n", ""), "leverage", "row 5");
}

#[test]
fn readings_of_one_cut_are_false_replicates_until_averaged() {
    let table = grid(6, |run, v, f, _| {
        2000.0
            * v.powf(-0.15)
            * f.powf(0.75)
            * (1.0 + 0.03 * ((run % 16) as f64).powi(2).sin() + 0.001 * (run as f64).sin())
    });
    says(&fit(&table, ""), "false-replicates", "--per test");
    let averaged = fit(&table, "--per test");
    assert!(averaged["runs"] == 16 && !codes(&averaged).contains(&"false-replicates"));
    let once = grid(1, |_, _, _, force| force);
    says(&fit(&(once.clone() + once.split_once('\n').unwrap().1), ""), "false-replicates", "exact copies");
}

#[test]
fn groups_share_exponents_unless_they_differ() {
    let table = |wet_exponent: f64| {
        let runs =
            grid(2, |run, v, _, force| if run < 16 { force } else { 0.7 * force * (v / 73.0).powf(wet_exponent) });
        runs.lines()
            .enumerate()
            .map(|(at, line)| format!("{line},{}\n", ["fluid", "none", "E-2"][at.div_ceil(16)]))
            .collect::<String>()
    };
    let law = fit(&table(0.0), "--by fluid");
    assert_eq!((&law["groups"][0]["name"], &law["groups"][0]["ratio"]["value"]), (&"none".into(), &1.0.into()));
    let ratio = &law["groups"][1]["ratio"];
    assert!(ratio["low"].as_f64() < Some(0.7) && ratio["high"].as_f64() > Some(0.7) && codes(&law).is_empty(), "{law}");
    says(&fit(&table(0.1), "--by fluid"), "groups-differ", "--separate");
    near(&fit(&table(0.1), "--by fluid --separate")["fits"]["E-2"]["factors"][0]["exponent"], -0.05, 0.015);
}

#[test]
fn missing_values_and_negative_responses_are_said() {
    let table = grid(1, |run, _, _, force| if run == 3 { f64::NAN } else { -force });
    let law = fit(&table, "");
    says(&law, "dropped-rows", "row 4 (line 5)");
    says(&law, "negative-response", "size");
    near(&law["factors"][1]["exponent"], 0.75, 0.02);
}

#[test]
fn standard_errors_weight_by_their_relative_size() {
    let table: String = grid(1, |_, _, _, force| force)
        .lines()
        .skip(1)
        .enumerate()
        .map(|(run, line)| {
            let (force, share) =
                (line.rsplit(',').next().unwrap().parse::<f64>().unwrap(), 0.01 * (1 + run % 3) as f64);
            format!("{line},{},{}\n", force * share, share.powi(-2))
        })
        .collect();
    let table = format!("test,v,f,F,F_se,w\n{table}");
    let weighted = fit(&table, "--weights w");
    near(
        &fit(&table, "--std-errors F_se")["factors"][0]["std_error"],
        weighted["factors"][0]["std_error"].as_f64().unwrap(),
        1e-12,
    );
    assert_ne!(weighted["factors"][0]["exponent"], fit(&table, "")["factors"][0]["exponent"]);
}

#[test]
fn a_slip_that_a_small_exponent_hides_is_still_set_aside() {
    let table = "v,f,F\n60,0.1,190\n60,0.3,445\n180,0.1,166\n180,0.3,366\n100,0.2,305\n1800,0.3,380\n";
    says(&fit(table, ""), "leverage", "v = 1800 in row 6");
    let law = fit(table, "--method robust");
    assert_eq!((&law["runs"], &law["factors"][0]["max"]), (&5.into(), &180.0.into()));
}
