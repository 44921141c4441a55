//! Limits that are no cones.

use serde_json::Value;

use crate::common::{Lab, codes, near, project};
use crate::number;

/// What `reference.py` found.
fn reference() -> Value {
    serde_json::from_str(include_str!("reference.json")).unwrap()
}

#[test]
fn direct_laws_reach_the_optimum_of_a_general_solver() {
    for (name, expected) in reference()["direct"].as_object().unwrap() {
        let job = project(&format!("tests/optimize/direct/{name}/j.toml"));
        let result = Lab::new().args(&["optimize", &job, "--json"]).ok().json();
        near(&result["objective"], number(expected), 1e-5);
        assert_eq!(codes(&result), [""; 0]);
    }
}

/// At the mean of ten runs, with one exponent held, it is the one-sided factor of the tables: 2.911 (Natrella).
#[test]
fn a_tolerance_bound_is_that_of_the_tables() {
    let logs = [0.03, -0.02, 0.01, -0.04, 0.05, 0.0, -0.01, 0.02, -0.03, -0.01_f64];
    let rows =
        (1..).zip(logs).map(|(at, log)| format!("{},{}\n", f64::from(at) / 10.0, f64::from(at) * 100.0 * log.exp()));
    let lab = Lab::new();
    lab.write("runs.csv", format!("f,F\n{}", rows.collect::<String>()))
        .run("fit runs.csv -y F -x f --fix f=1 -o F.json")
        .ok();
    lab.write(
        "job.toml",
        "tolerance = 0.95\nfixed = { n = 500 }\nrange = { f = [0.1, 1] }\nlimit = [{ model = 'F.json', max = 500 }]",
    );
    let scatter = (logs.iter().map(|it| it * it).sum::<f64>() / 9.0).sqrt();
    near(&lab.json("optimize job.toml")["point"]["f"], 0.5 * (-2.911 * scatter).exp(), 1e-5);
    assert!(lab.run("optimize job.toml").stdout.contains("At least 95 % of cuts keep"));
    lab.run("optimize job.toml --tolerance 95").fails(1, &["0.95"]);
}

/// Runs in six blocks, with wear, whose force bends with the feed.
fn campaign() -> Lab {
    let row = |at: i32| {
        let (v, f, wear) = (80.0 + 30.0 * f64::from(at % 4), 0.08 * 1.3_f64.powi(at % 6), 0.05 * f64::from(at % 5));
        let noise = 0.01 * f64::from(at * at).sin() + 0.04 * f64::from(at / 4 * 2).cos();
        let force = 2000.0 * f.powf(0.75) * v.powf(-0.1) * (0.8 * wear + 0.4 * (f / 0.15).ln().powi(2) + noise).exp();
        let life = 4e8 * v.powi(-4) / f * (3.0 * noise).exp();
        format!("{v},{f},{wear},{},{force},{}\n", at / 4, if life > 45.0 { ">45".into() } else { life.to_string() })
    };
    let lab = Lab::new();
    lab.write("runs.csv", format!("v,f,VB [mm],insert,F [N],T [min]\n{}", (0..24).map(row).collect::<String>()));
    lab
}

/// `predict` is held against its own references, and at 90 % its ends are one-sided at 95 %.
#[test]
fn every_kind_of_law_binds_where_predict_puts_the_next_cut() {
    let lab = campaign();
    for options in ["", "--block insert", "--uncertainty F=4%", "--method curved", "--method direct --uncertainty F=4%"]
    {
        lab.run(&format!("fit runs.csv -y F -x v,f --linear VB {options} -o F.json")).ok();
        for (key, wear) in [("VB = 0", 0.0), ("'VB [µm]' = 200", 0.2)] {
            let limit = "limit = [{ model = 'F.json', max = 480 }]";
            let job = format!("fixed = {{ D = 50, {key} }}\nrange = {{ v = [80, 170], f = [0.08, 0.3] }}\n{limit}");
            let result = lab.write("job.toml", job).json("optimize job.toml");
            let at = format!("v={},f={},VB={wear}", result["point"]["v"], result["point"]["f"]);
            let there = &lab.json(&format!("predict F.json --level 0.9 --at {at}"))["predictions"][0];
            near(&there["next_high"], 480.0, 1e-3);
            near(&result["limits"][0]["median"], number(&there["value"]), 1e-3);
            near(&result["point"]["v"], 170.0, 1e-4);
            assert_eq!(codes(&result).contains(&"local-optimum"), options.contains("curved"));
        }
    }
    lab.write("job.toml", lab.read("job.toml").replace(", 'VB [µm]' = 200", ""))
        .run("optimize job.toml")
        .fails(1, &["`VB`", "must fix"]);

    lab.run("fit runs.csv -y T -x v,f -o T.json").ok();
    lab.write("job.toml", "fixed = { f = 0.2 }\nrange = { v = [50, 300] }\ntool_life = { model = 'T.json', T = 10 }");
    let speed = &lab.json("optimize job.toml")["point"]["v"];
    near(
        &lab.json(&format!("predict T.json --level 0.9 --at v={speed},f=0.2"))["predictions"][0]["next_low"],
        10.0,
        1e-5,
    );
}

/// kc1.1 1609.5 and mc 0.136, measured in turning at 75°.
#[test]
fn kienzles_pair_carries_over_to_drills_and_cutters() {
    let (kc11, power, sine) = (1609.5, 1.0 - 0.136, 75_f64.to_radians().sin());
    let row = |f: f64| format!("{f},2,{}\n", kc11 * 2.0 / sine * (f * sine).powf(power) / 1000.0);
    let lab = Lab::new();
    lab.write("runs.csv", format!("f,ap,Fc [kN]\n{}", [0.04, 0.1, 0.3].map(row).concat()));
    lab.run("fit runs.csv --law kienzle -y Fc --approach-angle 75 -o k.json").ok();
    let median = |job: &str, limit: &str| {
        let job = format!("{job}\nrange = {{ n = [100, 1000] }}\nlimit = [{{ model = 'k.json', max = 1e5, {limit} }}]");
        lab.write("job.toml", job).json("optimize job.toml")["limits"][0]["median"].clone()
    };
    let drill = "operation = 'drilling'\nfixed = { D = 10, f = 0.2 }";
    near(&median(drill, "of = 'torque'"), 5.6200, 2e-4);
    near(&median(drill, "name = 'power'"), 5.6200 * std::f64::consts::TAU / 60.0, 1e-4);
    let bore = "approach_angle = 90\nfixed = { D = 24, D_i = 16, z = 2, f = 0.2 }";
    near(&median(bore, "of = 'torque'"), kc11 * 0.1_f64.powf(power - 1.0) * 0.2 * (576.0 - 256.0) / 8000.0, 1e-6);

    // Over half a turn, the integral of sinᵖ is B(½, (p + 1)/2).
    let (slot, tooth) = ("fixed = { D = 20, z = 2, ap = 3, ae = 20, fz = 0.1 }", kc11 * 3.0 * 0.1_f64.powf(power));
    let integral = statrs::function::beta::beta(0.5, (power + 1.0) / 2.0);
    near(&median(slot, "of = 'peak force'"), tooth / 1000.0, 1e-8);
    near(&median(slot, "of = 'mean torque'"), tooth * integral / std::f64::consts::PI / 100.0, 1e-5);
    near(
        &median(&slot.replace("ae = 20", "ae = 5"), "of = 'peak torque'"),
        tooth * 0.75_f64.powf(power / 2.0) / 100.0,
        1e-8,
    );
}

#[test]
fn a_study_with_blocks_and_wear_plans_its_next_runs() {
    let lab = campaign();
    let fit = "[[fit]]\nresponse = 'F'\nfactors = ['v', 'f']\nlinear = 'VB'\nblock = 'insert'";
    let job =
        "fixed = { D = 50, VB = 0 }\nrange = { v = [80, 170], f = [0.08, 0.3] }\nlimit = [{ model = 'F', max = 480 }]";
    let plan = lab.write("study.toml", format!("runs = 'runs.csv'\n{fit}\n[optimize]\n{job}")).json("plan --study .");
    assert!(
        codes(&plan).contains(&"assumed") && plan["gain_percent"].is_null() && plan["runs"][0]["VB"] == 0.0,
        "{plan}"
    );
    let speed = &lab.json("run .")["fits"]["F"]["factors"][0];
    near(&plan["exponents"][0]["margin_now"], number(&speed["high"]) - number(&speed["exponent"]), 1e-9);
}
