//! Limits from fitted laws: confidence, units, groups and tested ranges.

use crate::common::{Lab, codes, near};
use crate::{binding, named, number};

const JOB: &str = "fixed = { D = 24, ap = 4 }\nrange = { n = [224, 355], f = [0.12, 0.32] }\nlimit = [{ name = 'torque', model = 'law.json', max = 24 }]\n";
const RUNS: &str = include_str!("../../datasets/boring-torque/runs.csv");

fn lab(runs: &str, fit: &str, job: &str) -> Lab {
    let lab = Lab::new();
    lab.write("runs.csv", runs).write("job.toml", job).run(&format!("fit runs.csv {fit} -o law.json")).ok();
    lab
}

/// The expected feeds were computed with CVXPY.
#[test]
fn confidence_costs_feed() {
    let lab = lab(RUNS, "--law torque", JOB);
    let (safe, median) = (lab.json("optimize job.toml"), lab.json("optimize job.toml --confidence 0.5"));
    near(&safe["point"]["f"], 0.252144, 1e-6);
    near(&median["point"]["f"], 0.265956, 1e-6);
    assert_eq!((&safe["point"]["n"], binding(&safe), codes(&safe)), (&355.0.into(), vec!["torque", "n max"], vec![]));
    near(&safe["safety"]["cost_percent"], 100.0 * (1.0 - 0.252144 / 0.265956), 1e-3);
    assert!(lab.run("optimize job.toml").stdout.contains("per limit"));
}

/// One-sided 95 % is the end of a two-sided 90 % interval.
#[test]
fn the_optimum_lies_on_the_interval_that_predict_gives() {
    for method in ["log", "direct", "robust --fix v=0.05"] {
        for (bound, end, objective) in [
            ("max = 24", "next_high", ""),
            (
                "min = 20",
                "next_low",
                "objective = 'cost'\ntool_life = { C_V = 1, m = 0.2, y_v = 2 }\ncost = { machine_rate = 1, edge_cost = 99, change_time = 1 }\n",
            ),
        ] {
            let job = objective.to_string() + &JOB.replace("max = 24", bound).replace("ap = 4", "ap = 4, L = 9");
            let lab = lab(RUNS, &format!("--law torque --method {method}"), &job);
            let result = lab.json("optimize job.toml");
            let at = format!("D=24,ap=4,n={},f={}", result["point"]["n"], result["point"]["f"]);
            near(
                &lab.json(&format!("predict law.json --level 0.9 --at {at}"))["predictions"][0][end],
                bound[6..].parse().unwrap(),
                1e-5,
            );
        }
    }
}

#[test]
fn joint_confidence_shares_the_risk() {
    let lab = lab(RUNS, "--law torque", &format!("{JOB}spindle = {{ model = 'law.json', power = 0.7 }}"));
    assert_eq!(
        lab.json("optimize job.toml --joint")["point"],
        lab.json("optimize job.toml --confidence 0.975")["point"]
    );
}

#[test]
fn names_and_units_do_not_change_the_optimum() {
    let mut imperial = "Dc [in],feed [in/rev],depth [in],vc [ft/min],rpm,M [lbf·ft]\n".to_string();
    for line in RUNS.lines().skip(1) {
        let [_, _, d, ap, f, _, v, m] = line.split(',').map(|it| it.parse().unwrap()).collect::<Vec<f64>>()[..] else {
            unreachable!()
        };
        imperial += &format!(
            "{},{},{},{},{},{}\n",
            d / 25.4,
            f / 25.4,
            ap / 25.4,
            v / 0.3048,
            1000.0 * v / (std::f64::consts::PI * d),
            m / 1.3558179483314
        );
    }
    for speed in ["vc", "rpm"] {
        let lab = lab(
            &imperial,
            &format!("-y M -x Dc,feed,depth,{speed}"),
            &JOB.replace("max = 24", "max = 24, unit = 'N·m'"),
        );
        near(&lab.json("optimize job.toml")["point"]["f"], 0.252144, 1e-6);
    }
    lab(&RUNS.replace("v [m/min]", "speed"), "-y M -x D,f,ap,speed", JOB)
        .run("optimize job.toml")
        .fails(1, &["`speed` is ambiguous"]);
    lab(RUNS, "--law torque", &JOB.replace(", ap = 4", ""))
        .run("optimize job.toml")
        .fails(1, &["`ap`", "neither fixes nor frees"]);
}

#[test]
fn a_hole_settles_the_depth() {
    let bored = lab(RUNS, "--law torque", &JOB.replace("ap = 4", "D_i = 16")).json("optimize job.toml");
    near(&bored["point"]["f"], 0.252144, 1e-6);
    near(&bored["removal_rate"], std::f64::consts::FRAC_PI_4 * (576.0 - 256.0) * 355.0 * 0.252144e-3, 1e-4);
    let drilled =
        lab(RUNS, "--law torque", &format!("operation = 'drilling'\n{}", JOB.replace("D = 24, ap = 4", "D = 12")))
            .json("optimize job.toml");
    near(&drilled["point"]["ap"], 6.0, 0.0);
}

#[test]
fn a_law_with_no_margins_is_used_at_its_median_or_its_stated_error() {
    assert_eq!(codes(&lab(RUNS, "--law torque --rows 1-5", JOB).json("optimize job.toml")), ["no-margins"]);
    let stated = lab(RUNS, "--law torque --rows 1-5", &JOB.replace("max = 24", "max = 24, error_percent = 5"))
        .json("optimize job.toml");
    near(&named(&stated["limits"], "torque")["median"], 24.0 / 1.05, 1e-8);
    assert!(codes(&stated).is_empty());
}

#[test]
fn an_optimum_beyond_the_runs_is_flagged_or_avoided() {
    let lab = lab(RUNS, "--law torque", &JOB.replace("355]", "900]"));
    assert_eq!(codes(&lab.json("optimize job.toml")), ["extrapolation"]);
    let inside = lab.json("optimize job.toml --stay-inside");
    near(&inside["point"]["v"], 26.75, 1e-7);
    assert_eq!((binding(&inside), codes(&inside)), (vec!["torque", "tested v max"], vec![]));
}

#[test]
fn a_grouped_fit_compares_its_fluids() {
    let mut runs = "fluid,v,f,Theta [°C]\n".to_string();
    for (at, (v, f)) in
        [(30.0_f64, 0.2_f64), (30.0, 0.8), (90.0, 0.2), (90.0, 0.8)].into_iter().cycle().take(8).enumerate()
    {
        let (name, constant) = if at < 4 { ("dry", 50.0) } else { ("wet", 35.0) };
        // The scatter is an interaction, which leaves every coefficient exact.
        runs += &format!(
            "{name},{v},{f},{}\n",
            constant * v.powf(0.7) * f.powf(0.5) * (0.01 * [1.0, -1.0, -1.0, 1.0_f64][at % 4]).exp()
        );
    }
    let lab = lab(
        &runs,
        "-y Theta -x v,f --by fluid",
        "fixed = { D = 100 }\nrange = { n = [10, 2000], f = [0.2, 0.8] }\nlimit = [{ model = 'law.json', max = 600 }]",
    );
    lab.run("optimize job.toml").fails(1, &["dry and wet", "group"]);
    let result = lab.json("optimize job.toml --fluids --confidence 0.5");
    let wet = named(&result["fluids"], "wet");
    near(&wet["K_o"]["value"], 0.7, 1e-12);
    near(&wet["K_Pi"], 0.7_f64.powf(-1.0 / 0.7), 1e-8);
    assert!(number(&wet["K_o"]["low"]) < 0.7 && number(&wet["K_o"]["high"]) > 0.7);
}

#[test]
fn fitted_life_and_force_laws_stand_in_for_typed_ones() {
    let mut runs = "v,f,ap,T [s],Fc [daN]\n".to_string();
    for (v, f, ap) in [(40.0_f64, 0.3_f64, 1.0_f64), (90.0, 0.3, 3.0), (40.0, 1.0, 3.0), (90.0, 1.0, 1.0)] {
        let life = (150.0 / (v * ap.powf(0.15) * f.powf(0.45))).powi(4);
        runs += &format!("{v},{f},{ap},{},{}\n", 60.0 * life, 340.0 * ap.powf(0.95) * f.powf(0.75));
    }
    let job = "fixed = { D = 100, ap = 2 }\ntool_life = { model = 'law.json', K_V = 1.2, T = 30 }\ninsert = { model = 'force.json', K_P = 0.8, thickness = 4.76, approach_angle = 60 }";
    let lab = lab(&runs, "--law life", job);
    lab.run("fit runs.csv --law force -o force.json").ok();
    near(&lab.json("optimize job.toml")["point"]["n"], 233.9868, 1e-4);
}

/// Synthetic runs of Θ = 50·v^0.7·f^0.5 °C at D 80 and ap 1, with the temperature also in °F.
fn heat() -> String {
    let row = |(v, f): (f64, f64)| {
        let theta = 50.0 * v.powf(0.7) * f.powf(0.5);
        format!("80,1,{},{f},{theta},{}\n", v / (0.08 * std::f64::consts::PI), theta * 1.8 + 32.0)
    };
    "D,ap,rpm,f,Theta [°C],Hot [°F]\n".to_string()
        + &[(60.0, 0.2), (180.0, 0.2), (60.0, 0.25), (180.0, 0.25)].map(row).concat()
}

#[test]
fn a_law_in_spindle_speed_keeps_its_cutting_speed_at_another_diameter() {
    let job = "fixed = { D = 200, f = 0.25, ap = 1 }\nrange = { n = [10, 2000] }\nlimit = [{ model = 'law.json', max = 600 }]";
    let lab = lab(&heat(), "-y Theta -x rpm,f", job);
    let result = lab.json("optimize job.toml");
    near(&result["point"]["v"], 24_f64.powf(1.0 / 0.7), 1e-6);
    assert_eq!(codes(&result), ["assumed"]);
    assert!(
        lab.write("job.toml", job.replace("ap = 1", "ap = 3"))
            .run("optimize job.toml")
            .stderr
            .contains("ap = 3 is no factor, and was tested only at 1")
    );
}

#[test]
fn fluids_share_one_bound_whatever_their_units() {
    let job = "fixed = { D = 80, f = 0.25 }\nlimit = [{ name = 'temperature', model = 'law.json', max = 600 }]\nfluid = [{ name = 'a' }, { name = 'b', model = 'hot.json' }]";
    let lab = lab(&heat(), "-y Theta -x v,f", job);
    lab.run("fit runs.csv -y Hot -x v,f -o hot.json").ok();
    // A power law in °F is only near the one in °C.
    let same = &lab.json("optimize job.toml --confidence 0.5")["fluids"][1];
    near(&same["K_o"]["value"], 1.0, 0.005);
    near(&same["K_Pi"], 1.0, 0.005);
    lab.run("compare law.json hot.json").fails(1, &["zeros differ"]);
    lab.write("job.toml", "fixed = { D = 80 }\ntool_life = { model = 'law.json', T = 9 }")
        .run("optimize job.toml")
        .fails(1, &["needs a life law"]);
}
