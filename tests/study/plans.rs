//! `cutfit plan`.

use serde_json::Value;

use crate::common::{Lab, near};
use crate::{force, is_the_true_law, log};

fn column(plan: &Value, name: &str) -> Vec<f64> {
    plan["runs"].as_array().unwrap().iter().map(|run| run[name].as_f64().unwrap()).collect()
}

/// det(XᵀX/n)^(1/p) of the coded logarithms, by Gram–Schmidt. An orthogonal design has 1.
fn efficiency(plan: &Value, ranges: &[(&str, f64, f64)]) -> f64 {
    let coded = ranges.iter().map(|(name, low, high)| {
        column(plan, name).iter().map(|x| 2.0 * (x / low).ln() / (high / low).ln() - 1.0).collect()
    });
    let runs = plan["runs"].as_array().unwrap().len();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut next in coded.chain([vec![1.0; runs]]) {
        for earlier in &basis {
            let share = dot(&next, earlier) / dot(earlier, earlier);
            next.iter_mut().zip(earlier).for_each(|(x, e)| *x -= share * e);
        }
        basis.push(next);
    }
    basis.iter().map(|it| dot(it, it) / runs as f64).product::<f64>().powf(1.0 / basis.len() as f64)
}

#[test]
fn twelve_runs_in_four_factors_are_as_good_as_orthogonal() {
    let lab = Lab::new();
    let plan = |seed: u64| {
        lab.json(&format!("plan --range D=12:24,f=0.1:0.3,ap=1:4,v=15:60 --runs 12 --scatter 3 --seed {seed}"))
    };
    for seed in 1..4 {
        let plan = plan(seed);
        assert!(efficiency(&plan, &[("D", 12.0, 24.0), ("f", 0.1, 0.3), ("ap", 1.0, 4.0), ("v", 15.0, 60.0)]) > 0.99);
        // Student's t is 2.3646 at 7 degrees of freedom.
        near(&plan["exponents"][0]["margin"], 2.3646 * 0.03 / (2_f64.ln() / 2.0 * 12_f64.sqrt()), 1e-5);
    }
    assert!(plan(1) == plan(1) && plan(1)["runs"] != plan(2)["runs"]);
}

#[test]
fn a_wanted_margin_gives_the_number_of_runs() {
    // With one factor over 1 to e², the margin of n runs is t·0.1/√n: 0.0729 for 10, 0.0758 for 9 (5 and 4).
    let plan = Lab::new().json("plan --range f=1:7.389056 --scatter 10 --margin 0.075");
    assert_eq!((&plan["runs_needed"], column(&plan, "f").len()), (&10.into(), 10));
}

#[test]
fn planned_cuts_keep_steps_ties_and_limits() {
    let lab = Lab::new();
    lab.run("example boring-torque").ok();
    lab.run("fit boring-torque/runs.csv --law torque -o M.json").ok();
    let plan = lab.json("plan --range D=16:24,f=0.12:0.32,ap=2:6,v=12:30 --steps n=160:224:355:560 --max M.json=22 --runs 14 --centre 2 --repeats 2 -o runs.csv");
    for ((d, n), v) in column(&plan, "D").into_iter().zip(column(&plan, "n")).zip(column(&plan, "v")) {
        assert!(
            [160.0, 224.0, 355.0, 560.0].contains(&n)
                && (12.0..=30.0).contains(&v)
                && (std::f64::consts::PI * d * n / 1000.0 / v - 1.0).abs() < 1e-9
        );
    }
    let reach = lab.json("predict M.json --table runs.csv --level 0.9");
    let most =
        reach["predictions"].as_array().unwrap().iter().map(|it| it["next_high"].as_f64().unwrap()).fold(0.0, f64::max);
    assert!((21.9..=22.0).contains(&most), "{most}");
    let different: std::collections::HashSet<String> =
        plan["runs"].as_array().unwrap().iter().map(Value::to_string).collect();
    assert!(different.len() <= 11 && column(&plan, "f").iter().filter(|f| (0.18..0.21).contains(*f)).count() >= 2);
    lab.run("plan --range D=16:24,f=0.12:0.32,ap=2:6,v=12:30 --max M.json=1")
        .fails(1, &["no cut within the ranges keeps `M ≤ 1`"]);
}

#[test]
fn a_planned_study_runs_once_its_logs_are_there() {
    let lab = Lab::new();
    let plan = lab.json("plan --range v=40:120,f=0.1:0.3 --fixed D=80 --runs 4 -o steel");
    lab.run("run steel").fails(1, &["4 logs", "run04.csv"]);
    for (run, (v, f)) in column(&plan, "v").into_iter().zip(column(&plan, "f")).enumerate() {
        lab.write(&format!("steel/logs/run{:02}.csv", run + 1), log("Fc [N]", &[force(v, f)]));
    }
    is_the_true_law(&lab.json("run steel")["fits"]["Fc"]);
    lab.run("plan --range v=40:90,f=0.1:0.3 -o steel").fails(1, &["overwritten"]);
}

/// Runs that fall exactly on the law leave its sum of squares alone, so the refit shows the true (XᵀX)⁻¹.
#[test]
fn the_next_runs_narrow_the_margins_as_promised() {
    let lab = Lab::new();
    lab.run("example boring-torque").ok();
    let before = &lab.json("run boring-torque")["fits"]["torque"];
    let plan = lab.json("plan --study boring-torque --runs 3 -o next.csv");
    let mut table = lab.read("boring-torque/runs.csv");
    for it in lab.json("predict boring-torque/results/torque.json --table next.csv")["predictions"].as_array().unwrap()
    {
        table +=
            &format!("0,0,{},{},{},,{},{}\n", it["at"]["D"], it["at"]["ap"], it["at"]["f"], it["at"]["v"], it["value"]);
    }
    let after = lab.write("all.csv", table).json("fit all.csv --law torque");
    let number = |value: &Value| value.as_f64().unwrap();
    for (factor, promised) in after["factors"].as_array().unwrap().iter().zip(plan["exponents"].as_array().unwrap()) {
        let margin = (number(&factor["high"]) - number(&factor["exponent"])) * number(&before["residual_sd"])
            / number(&after["residual_sd"]);
        near(&promised["margin"], margin, 1e-5);
        assert!(margin < 0.6 * number(&promised["margin_now"]));
    }
    let aimed = lab.json("plan --study boring-torque --runs 3 --aim optimum");
    assert!(number(&aimed["gain_percent"]) > number(&plan["gain_percent"]) && number(&aimed["gain_percent"]) < 5.48);
}

#[test]
fn bad_requests_are_named() {
    let lab = Lab::new();
    lab.run("plan --range D=12:24,f=0.1:0.3 --runs 2").fails(1, &["too few runs", "at least 3"]);
    lab.run("plan --range D=12:24,n=100:400 -x D,n,v").fails(1, &["cannot vary apart"]);
    lab.run("plan --range f=0.3:0.1").fails(1, &["range of `f`"]);
    lab.run("plan --range f=0:0.3").fails(2, &["`f` has no range"]);
    lab.run("plan --range f=0.1").fails(2, &["f=0.1:0.3"]);
    lab.run("plan --range f=0.1:0.3 --runs 5000").fails(2, &["1000"]);
}

#[test]
fn a_name_that_is_a_unit_is_not_labelled_metric() {
    let lab = Lab::new();
    lab.run("plan --range sfm=200:600,f=0.1:0.3 -o runs.csv").ok();
    assert!(lab.read("runs.csv").starts_with("run,sfm,f [mm/rev],"));
}
