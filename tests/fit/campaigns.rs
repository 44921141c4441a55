//! Runs that share errors, drift, stop early or bend. `campaigns.py` made the tables and values in `campaigns.json`.

use serde_json::Value;

use crate::common::{Lab, codes, near, project, reference};

/// Every number in `expected` is in `found`, to this share of its size.
#[track_caller]
fn agrees(found: &Value, expected: &Value, share: f64) {
    match expected {
        Value::Object(fields) => fields.iter().for_each(|(key, value)| agrees(&found[key], value, share)),
        Value::Array(items) => items.iter().enumerate().for_each(|(at, value)| agrees(&found[at], value, share)),
        _ => near(found, expected.as_f64().unwrap(), share * expected.as_f64().unwrap().abs()),
    }
}

/// Fits a case to `law.json`, and holds that file and a prediction from it against the script's.
#[track_caller]
pub fn fitted(name: &str, share: f64) -> (Lab, Value) {
    let case = serde_json::from_str::<Value>(include_str!("campaigns.json")).unwrap()[name].take();
    let lab = Lab::new();
    lab.write("runs.csv", case["table"].as_str().unwrap());
    let law = lab.json(&format!("fit runs.csv {} -o law.json --plot law.svg", case["options"].as_str().unwrap()));
    agrees(&law, &case["law"], share);
    if case["prediction"].is_object() {
        let found = lab.json("predict law.json --group wet --at v=170,f=0.21,VB=0.1");
        agrees(&found["predictions"][0], &case["prediction"], share);
        // The first release refuses a later version, and would take a linear term for a power.
        assert_eq!(law["version"], 2);
    }
    assert_eq!(cutfit::Law::load(lab.path("law.json")).unwrap().to_json(), lab.read("law.json"));
    (lab, case)
}

fn faults() -> Lab {
    let lab = Lab::new();
    for name in ["inserts", "drift", "check-fit", "check-new", "life-over-60"] {
        lab.write(&format!("{name}.csv"), std::fs::read(project(&format!("tests/fit/fixtures/{name}.csv"))).unwrap());
    }
    lab
}

#[test]
fn uneven_blocks_are_those_of_dense_reml() {
    fitted("blocks", 1e-6);
    fitted("weighted-blocks", 1e-6);
}

/// The script's Hessian is by finite differences.
#[test]
fn stopped_runs_are_those_of_scipy() {
    fitted("censored", 1e-4);
}

#[test]
fn a_curved_law_is_the_dense_gaussian_process() {
    let (lab, case) = fitted("curved", 1e-6);
    let plain = lab.json("fit runs.csv -y y -x v,f --linear VB --by fluid --weights w");
    agrees(&plain["diagnostics"], &case["law"]["diagnostics"], 1e-6);
    assert!(plain["warnings"].to_string().contains("a curved law by"), "{}", plain["warnings"]);
    assert!(!codes(&lab.json("check law.json runs.csv")).contains(&"disagrees"));
    lab.write("far.csv", "v,f,VB,fluid,y\n170,0.21,0.1,wet,500\n");
    assert!(codes(&lab.json("check law.json far.csv")).contains(&"disagrees"));
}

#[test]
fn calibration_widens_the_constant_and_no_exponent() {
    fitted("calibrated", 1e-8);
}

#[test]
fn check_is_chows_test() {
    let (lab, case) = fitted("calibrated", 1e-8);
    lab.run("fit runs.csv -y y -x v,f --linear VB --by fluid --rows 1-12 -o law.json").ok();
    agrees(&lab.json("check law.json runs.csv --rows 13-")["test"], &case["check"], 1e-7);

    // Five of twenty runs of the true law lie outside, since they share its error.
    let lab = faults();
    lab.run("fit check-fit.csv -y F -x v,f,ap -o law.json").ok();
    let found = lab.json("check law.json check-new.csv");
    near(&found["test"]["f"], 2.944, 5e-4);
    near(&found["test"]["p_value"], 0.152, 5e-4);
    assert!(found["outside"] == 5 && !codes(&found).contains(&"disagrees"));
    lab.write("high.csv", "v,f,ap,F\n150,0.2,2,900\n200,0.2,2,880\n");
    assert_eq!(codes(&lab.json("check law.json high.csv")), ["disagrees"]);
}

#[test]
fn six_inserts_are_not_24_runs() {
    let lab = faults();
    let plain = lab.json("fit inserts.csv -y F -x v,f,ap");
    assert!(codes(&plain) == ["blocks"] && plain["version"] == 1 && plain.to_string().contains("--block insert"));
    let law = lab.json("fit inserts.csv -y F -x v,f,ap --block insert");
    for (key, value) in [("exponent", -0.016654), ("std_error", 0.033845), ("dof", 4.0)] {
        near(&law["factors"][0][key], value, 1e-6);
    }
    assert!(codes(&law).is_empty() && law["dof"] == 4);
}

#[test]
fn an_order_that_follows_a_factor_names_it() {
    let lab = faults();
    let ran = lab.run("fit drift.csv -y F -x v,f,ap --order run").ok();
    ran.fails(0, &["[drift]", "`v` (r 0.943)", "exponent of `v`"]);
    assert!(!ran.stdout.contains("trend p") && !ran.stderr.contains("`f`"));
    assert!(codes(&lab.json("fit drift.csv -y F -x v,f,ap")).is_empty());
    assert!(!codes(&lab.json("fit drift.csv -y F -x v,f,ap --order run --linear run")).contains(&"drift"));
    lab.write("named.csv", lab.read("drift.csv").replacen("run", "Run order", 1));
    assert_eq!(codes(&lab.json("fit named.csv -y F -x v,f,ap")), ["drift"]);
}

#[test]
fn a_bound_is_read_as_people_type_it() {
    let lab = faults();
    let law = lab.json("fit life-over-60.csv -y T -x v -o law.json");
    assert!(law["runs"] == 5 && law["residuals"][0]["censored"] == true && law["taylor"].is_object());
    for bound in ["> 60", "≥60", ">=60", "60+", ">60 min", "\">60,0\""] {
        lab.write("typed.csv", lab.read("life-over-60.csv").replace(">60", bound));
        assert_eq!(lab.json("fit typed.csv -y T -x v")["factors"], law["factors"], "{bound}");
    }
    lab.write("unused.csv", lab.read("life-over-60.csv") + "90,>0\n");
    assert_eq!(lab.json("fit unused.csv -y T -x v")["factors"], law["factors"]);
    // A stopped tool disagrees only by outlasting the law.
    for (life, disagrees) in [(">1", false), (">900", true)] {
        lab.write("new.csv", format!("v,T\n125,{life}\n"));
        assert_eq!(codes(&lab.json("check law.json new.csv")).contains(&"disagrees"), disagrees);
    }
}

#[test]
fn what_cannot_be_fitted_says_why() {
    let lab = faults();
    lab.write("few.csv", "v,T\n80,>60\n100,>60\n125,21\n160,8\n");
    lab.write("side.csv", "v,T1,T2\n80,>60,55\n100,48,46\n125,21,22\n160,8,9\n200,3,4\n");
    lab.write("many.csv", "v,F\n".to_string() + &(1..1200).map(|v| format!("{v},{}\n", v + v % 7)).collect::<String>());
    for (line, code, words) in [
        ("inserts.csv -y F -x v,f,ap --block insert --method curved", 2, "only the log method"),
        ("inserts.csv -y F -x v,f,ap --block insert --by insert --fix v=0", 1, "between"),
        ("drift.csv -y F -x v,f,ap --block run", 1, "within one"),
        ("life-over-60.csv -y T -x v --method robust", 1, "lower bound"),
        ("life-over-60.csv -y v -x T", 1, "lower bound"),
        ("side.csv -y T -x v", 1, "give each a row"),
        ("few.csv -y T -x v", 1, "too few runs finished"),
        ("check-fit.csv -y F -x v --method curved", 1, "more different conditions"),
        ("many.csv -y F -x v --method curved", 1, "at most 1000"),
        ("drift.csv -y F -x v --uncertainty Fz=1", 1, "neither the response nor a factor"),
        ("drift.csv -y F -x v --uncertainty F=much", 2, "NAME=PERCENT"),
        ("drift.csv -y F -x v --linear run --uncertainty run=1", 2, "linear term"),
    ] {
        lab.run(&format!("fit {line}")).fails(code, &[words]);
    }
}

#[test]
fn a_file_cannot_hide_what_its_version_lacks() {
    let (lab, _) = fitted("curved", 1e-6);
    let sound: Value = serde_json::from_str(&lab.read("law.json")).unwrap();
    for (pointer, value) in [
        ("/version", 1.into()),
        ("/method", "log".into()),
        ("/curve/lengths/0", serde_json::json!([1])),
        ("/curve/ratios/0", (-1).into()),
        ("/residuals", serde_json::json!([])),
        ("/residuals/0/weight", (-9).into()),
        ("/residuals/0/at/0", 0.into()),
    ] {
        let mut damaged = sound.clone();
        *damaged.pointer_mut(pointer).unwrap() = value;
        assert!(cutfit::Law::from_json(&damaged.to_string()).is_err(), "{pointer}");
    }
}

#[test]
fn a_study_notices_cuts_from_one_log_and_states_its_calibration() {
    let lab = faults();
    let text = lab.read("inserts.csv");
    let rows: Vec<(&str, f64)> =
        text.lines().skip(1).map(|line| line.rsplit_once(',').unwrap()).map(|(a, b)| (a, b.parse().unwrap())).collect();
    let mut sheet = "file,insert,v,f,ap\n".to_string();
    for (insert, cuts) in rows.chunks(4).enumerate() {
        // Synthetic: 2 s of idle before and after each cut of 2 s, at 100 Hz.
        let force =
            |at: usize| if at / 200 % 2 == 1 { cuts[at / 400].1 } else { 0.0 } + 0.2 * (1.3 * (at * at) as f64).sin();
        let samples: String = (0..1800).map(|at| format!("{},{}\n", at as f64 / 100.0, force(at))).collect();
        lab.write(&format!("{insert}.csv"), format!("time [s],Fz [N]\n{samples}"));
        sheet.extend(cuts.iter().map(|(conditions, _)| format!("{insert}.csv,{conditions}\n")));
    }
    let study = |keys: &str| {
        let fit = "[[fit]]\nresponse = 'Fz'\nfactors = ['v', 'f', 'ap']";
        lab.write("runs.csv", &sheet).write("study.toml", format!("runs = 'runs.csv'\n{fit}\n{keys}"))
    };
    let found = study("[uncertainty]\nFz = 1.5").json("run .");
    let law = &found["fits"]["Fz"];
    near(&law["factors"][0]["std_error"], 0.033845, 2e-4);
    assert!(law["blocks"]["count"] == 6 && law["calibration"] == 0.015 && codes(&found).contains(&"blocks"));
    assert!(study("block = 'none'").json("run .")["fits"]["Fz"]["blocks"].is_null());
    study("method = 'direct'").run("run .").fails(0, &["24 runs come from only 6 logs", "could not be fitted"]);
    study("[uncertainty]\nFx = 1").run("run .").fails(1, &["`Fx`"]);
}

#[test]
#[ignore = "needs the reference data"]
fn real_tables_give_the_reference_values() {
    let lab = Lab::new();
    let fit = |table: &str, options: &str| {
        let path = reference(&format!("tables/{table}"));
        lab.args(&[&["fit", &path, "--json", "-o", "law.json"], &Vec::from_iter(options.split(' '))[..]].concat())
            .ok()
            .json()
    };
    let law = fit("aisi4340-stopped-at-45.csv", "--law life");
    for (at, exponent) in [-1.009172, -1.081154, -0.792160].into_iter().enumerate() {
        near(&law["factors"][at]["exponent"], exponent, 2e-6);
    }
    near(&law["constant"]["value"].as_f64().unwrap().ln().into(), 7.344892, 1e-5);
    near(&law["factors"][0]["std_error"], 0.1867, 5e-5);
    near(&law["residual_sd"], 0.124675, 1e-6);

    let law = fit("ti64-roughness.csv", "-y Ra -x Vc,f,ap --where group=R08 --method curved");
    near(&law["diagnostics"]["against_curved"]["plain_percent"], 36.35, 5e-3);
    let found = lab.json("predict law.json --at Vc=180,f=0.2,ap=0.2");
    for (key, value) in [("value", 1.44431), ("next_low", 0.98568), ("next_high", 2.18794)] {
        near(&found["predictions"][0][key], value, 5e-6);
    }

    // The authors' own pair.
    let law = fit("kienzle-turning.csv", "--law kienzle -y Fz -x f_cal");
    near(&law["kienzle"]["kc11"]["value"], 1609.5, 0.05);
    near(&law["kienzle"]["mc"]["value"], 0.136, 5e-4);
}
