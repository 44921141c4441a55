//! The coefficients, their margins, and what they predict.

use std::f64::consts::PI;

use cutfit::{FitOptions, Milling, PredictOptions, Table, Values, fit_milling};
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use serde_json::json;

use crate::common::{self, Lab, codes, near, project};
use crate::{FIT, close, fitted, number, reference, runs};

const NAMES: [&str; 6] = ["Ktc", "Kte", "Krc", "Kre", "Kac", "Kae"];
/// Jianhui Li's own values for his five slots.
const LI: [f64; 6] = [958.8599, 15.7580, 250.8633, 19.4337, 146.3614, 18.2075];

#[test]
fn the_fit_is_that_of_the_script() {
    let (fit, expected) = (fitted().json(FIT), reference());
    for (at, name) in NAMES.into_iter().enumerate() {
        let (found, value) = (&fit["coefficients"][name], number(&expected["coefficients"][at]));
        let reach = number(&expected["t"]) * number(&expected["covariance"][at][at]).sqrt();
        for (key, it) in [("value", value), ("low", value - reach), ("high", value + reach)] {
            near(&found[key], it, 1e-8);
        }
        (0..6).for_each(|other| close(&fit["covariance"][at][other], &expected["covariance"][at][other], 1e-8));
    }
    assert_eq!(codes(&fit), [""; 0]);
}

#[test]
fn loads_are_those_of_a_turning_cutter() {
    let lab = fitted();
    for (direction, loads) in reference()["loads at ap 5, ae 11, fz 0.1, z 5"].as_object().unwrap() {
        let all = lab.json(&format!("predict k.json --at D=16,z=5,ap=5,ae=11,n=6000,vf=3000 --direction {direction}"));
        let found = &all["predictions"][0];
        for (name, expected) in loads.as_object().unwrap() {
            for (at, key) in ["value", "low", "high", "next_low", "next_high"].into_iter().enumerate() {
                close(&found[name][key], &expected[at], 1e-5);
            }
        }
        near(&found["mean_power"]["value"], number(&loads["mean_torque"][0]) * 2.0 * PI * 100.0 / 1000.0, 1e-9);
    }
    assert_eq!(codes(&lab.json("predict k.json --at D=16,z=3,ap=2,ae=16,fz=0.3")), ["extrapolation"]);
}

/// In a slot the means are z·ap·(−Krc·fz/4 − Kre/π, Ktc·fz/4 + Kte/π, Kac·fz/π + Kae/2) (Altintas).
#[test]
fn slots_typed_in_other_units_give_the_means_at_any_immersion() {
    let row = |fz: f64| {
        let [x, y, z] = [-LI[2] * fz / 4.0 - LI[3] / PI, LI[0] * fz / 4.0 + LI[1] / PI, LI[4] * fz / PI + LI[5] / 2.0];
        format!("{};2;3;25;{fz};{};{};{}\n", 25.0 / 25.4, 6e-3 * x, 6e-3 * y, 6e-3 * z).replace('.', ",")
    };
    let lab = Lab::new();
    lab.write(
        "runs.csv",
        format!("Dc [in];teeth;ap;ae;fz;A [kN];B [kN];Fz [kN]\n{}", [0.05, 0.1, 0.2].map(row).concat()),
    );
    lab.run("fit runs.csv --law milling --axes x=A,y=B,z=Fz -o k.json").ok();
    for (direction, means) in [("up", [-64.0039, 10.5877, 25.1957]), ("climb", [30.7329, 60.6975, 25.1957])] {
        let found = lab.json(&format!("predict k.json --at D=25,z=2,ap=3,ae=6.25,fz=0.1 --direction {direction}"));
        for (name, mean) in ["mean_Fx", "mean_Fy", "mean_Fz"].into_iter().zip(means) {
            near(&found["predictions"][0][name]["value"], mean, 3e-4);
        }
    }
}

#[test]
fn two_runs_have_no_margins_and_two_channels_no_axial_force() {
    let lab = fitted();
    let fit = lab.json("fit runs.csv --law milling --axes x=Fy,y=-Fx --rows 1,4 -o two.json");
    assert_eq!((codes(&fit), &fit["coefficients"]["Ktc"]["low"]), (vec!["no-margins"], &json!(null)));
    assert_eq!(fit["coefficients"].as_object().unwrap().len(), 4);
    let found = &lab.json("predict two.json --table runs.csv")["predictions"][0];
    assert!(
        found["mean_Fz"].is_null() && found["peak_force"]["high"].is_null() && found["peak_force"]["value"].is_f64()
    );
}

#[test]
fn slips_are_named() {
    let (lab, runs) = (fitted(), runs());
    assert_eq!(codes(&lab.json("check k.json runs.csv")), [""; 0]);
    lab.write("deeper.csv", runs.replace(",3,8,", ",3.5,8,"));
    assert_eq!(codes(&lab.json("check k.json deeper.csv")), ["disagrees"]);
    assert!(codes(&lab.write("runs.csv", runs.replace(",8,down", ",8,up")).json(FIT)).contains(&"lack-of-fit"));
    let slipped = runs.replacen("6000,1440,3,", "6000,1140,3,", 1);
    assert!(lab.write("runs.csv", slipped).run(FIT).ok().stderr.contains("of row 6"));
}

/// Each axis has its own scatter, a run's hardness moves them together, and the immersions differ.
#[test]
fn intervals_cover_the_truth() {
    const TRIALS: usize = 2000;
    let truth = Milling::load(project("tests/milling/released/1/slots-and-shoulders.json")).unwrap();
    let cut = |at: usize| {
        vec![("D", 16.0), ("z", 3.0), ("ap", 3.0), ("ae", [16.0, 4.0][at / 4]), ("fz", 0.04 * (1 + at % 4) as f64)]
    };
    let cuts = Vec::from_iter((0..8).map(cut));
    let exact = truth.predict_points(&cuts, &PredictOptions::default()).unwrap().predictions;
    let (mut dice, mut covered, mut warned) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [0; 6], 0);
    let mut options = FitOptions::default();
    (options.axes, options.direction) = (vec!["x=Fx,y=Fy,z=Fz".into()], Some(cutfit::Direction::Down));
    for _ in 0..TRIALS {
        let mut normal = || -> f64 { StandardNormal.sample(&mut dice) };
        let shared = [(); 8].map(|()| normal());
        let mut columns = Vec::from_iter(
            (0..5).map(|at| (cuts[0][at].0, Values::Numbers(cuts.iter().map(|it| Some(it[at].1)).collect()))),
        );
        for (name, own, together) in [("Fx", 1.0, -1.0), ("Fy", 3.0, 3.0), ("Fz", 0.3, 0.2)] {
            let mean = |at: usize| exact[at].as_ref().unwrap().loads[&format!("mean_{name}")].value;
            columns.push((
                name,
                Values::Numbers((0..8).map(|at| Some(mean(at) + own * normal() + together * shared[at])).collect()),
            ));
        }
        let fit = fit_milling(&Table::new(columns).unwrap(), &options).unwrap();
        warned += usize::from(!fit.warnings().is_empty());
        for (count, name) in covered.iter_mut().zip(NAMES) {
            let (found, value) = (fit.coefficient(name).unwrap(), Some(truth.coefficient(name).unwrap().value));
            *count += usize::from(found.low < value && value < found.high);
        }
    }
    println!("{covered:?} of {TRIALS} cover, and {warned} warn");
    assert!(covered.iter().all(|count| (0.93..0.97).contains(&(*count as f64 / TRIALS as f64))), "{covered:?}");
    assert!(warned < TRIALS / 25, "{warned}");
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let path = project("tests/milling/released/1/slots-and-shoulders.json");
    let parsed = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(parsed(&Milling::load(&path).unwrap().to_json()), parsed(&std::fs::read_to_string(&path).unwrap()));
    // A reader of power laws goes by `format`.
    assert_ne!(parsed(&std::fs::read_to_string(&path).unwrap())["format"], "cutfit-model");
    assert!(cutfit::Law::load(&path).unwrap_err().cause().contains("milling coefficients"));
}

#[test]
#[ignore = "needs the reference data"]
fn lis_raw_logs_give_his_coefficients() {
    let lab = Lab::new();
    for feed in [300, 600, 900, 1200, 1500] {
        let name = format!("6-n6000f{feed}ap3ae25.csv");
        lab.write(&name, std::fs::read(common::reference(&format!("logs/milling-dynoware/{name}"))).unwrap());
    }
    let study = "logs = '6-n{n}f{vf}ap{ap}ae{ae}.csv'\nconditions = { D = 25, z = 2 }\n[[fit]]\nlaw = 'milling'\n";
    lab.write("study.toml", study).run("run .").fails(1, &["x=Fy,y=Fx,z=Fz"]);
    let result = lab.write("study.toml", format!("{study}axes = {{ x = 'Fy', y = 'Fx', z = 'Fz' }}")).json("run .");
    let margins = [102.06, 6.65, 181.76, 11.84, 140.12, 7.40];
    for ((name, value), margin) in NAMES.into_iter().zip(LI).zip(margins) {
        let found = &result["fits"]["milling"]["coefficients"][name];
        near(&found["value"], value, 0.01 * value);
        near(&found["high"], number(&found["value"]) + margin, 0.05 * margin);
    }
}
