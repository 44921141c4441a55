//! Heating curves whose end is known, cut off at 80, 85 and 90 % of their rise.

use rayon::prelude::*;

use crate::common::{Lab, reference};
use crate::dice::Dice;
use crate::grade::{reduce, seeds};

pub struct Curve {
    name: String,
    /// At even steps of time.
    celsius: Vec<f64>,
    settled: f64,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Every channel that reaches a plateau and rises by over 1 °C. Where the data's notes give no plateau, it is
/// the mean of rows 900 to 1,400.
pub fn real() -> Vec<Curve> {
    let column = |file: &str, column: usize| -> Vec<f64> {
        let text = std::fs::read_to_string(reference(&format!("logs/heating/{file}"))).unwrap();
        text.lines().filter_map(|line| line.split([',', '\t']).nth(column)?.trim().parse().ok()).collect()
    };
    let stated = [
        ("heater-board.csv", 1, 62.29),
        ("heater-board.csv", 2, 35.41),
        ("Black-Insulation_q50_Temp.csv", 1, 547.5 + 273.15),
    ];
    let curve = |(file, at, settled)| Curve { name: format!("{file} c{}", at + 1), celsius: column(file, at), settled };
    let reactor = "139_ab_case1_0.dat";
    let rods = (1..=14).map(|at| curve((reactor, at, mean(&column(reactor, at)[900..1400]))));
    stated.into_iter().map(curve).chain(rods.filter(|rod| rod.settled - mean(&rod.celsius[..30]) > 1.0)).collect()
}

pub fn synthetic() -> Vec<Curve> {
    type Shape = fn(f64, f64) -> f64;
    // Of the time, and of a share between 0.2 and 0.5.
    let shapes: [(&str, Shape); 5] = [
        ("one lag", |t, _| 1.0 - (-t).exp()),
        ("in series", |t, r| 1.0 - ((-t).exp() - r * (-t / r).exp()) / (1.0 - r)),
        ("three in series", |t, _| 1.0 - (1.0 + t + t * t / 2.0) * (-t).exp()),
        ("side by side", |t, r| 1.0 - (1.0 - r) * (-2.0 * t).exp() - r * (-t / 2.0).exp()),
        ("conduction", |t, r| statrs::function::erf::erfc((r / 5.0 / t).sqrt())),
    ];
    let curve = |seed: u64, (name, shape): (&str, Shape)| {
        let mut dice = Dice::new(seed);
        let (rise, share, pace) = (dice.between(30.0, 800.0), dice.between(0.2, 0.5), dice.between(40.0, 300.0));
        let (noise, memory) = (dice.between(0.0005, 0.008), dice.between(0.0, 0.7));
        let row =
            |(at, own): (usize, f64)| 22.0 + rise * (shape((at as f64 - 40.0).max(1e-9) / pace, share) + noise * own);
        let celsius = dice.noise(5000, memory).into_iter().enumerate().map(row).collect();
        Curve { name: format!("{name} {seed}"), celsius, settled: 22.0 + rise }
    };
    seeds().flat_map(|seed| shapes.map(|shape| curve(seed, shape))).collect()
}

/// The margin is two standard errors.
pub fn judge(title: &str, curves: Vec<Curve>) {
    // Whether the margin covers the end, and its share of the rise; `None` if the value is a peak.
    let trial = |curve: &Curve, share: f64| {
        let start = mean(&curve.celsius[..8]);
        let rise = curve.settled - start;
        let rows = curve.celsius.windows(9).position(|near| mean(near) > start + share * rise).unwrap() + 5;
        let lines = curve.celsius[..rows].iter().enumerate().map(|(at, value)| format!("{at},{value:.4}\n"));
        let lab = Lab::new();
        lab.write("log.csv", lines.fold(String::from("time [s],T [°C]\n"), |text, line| text + &line));
        let result = reduce(&lab.path("log.csv"), &[]).unwrap();
        let reading = &result["cuts"].as_array().unwrap().last().unwrap()["channels"][0];
        let (miss, margin) = (reading["value"].as_f64()? - curve.settled, 2.0 * reading["std_error"].as_f64()?);
        let (method, covers) = (&reading["method"], miss.abs() <= margin);
        if !covers {
            println!(
                "{} at {share}: {method} off by {:.3} ± {:.3} of the rise",
                curve.name,
                miss / rise,
                margin / rise
            );
        }
        (method != "peak").then_some((covers, margin / rise))
    };
    let trials: Vec<_> =
        curves.par_iter().flat_map(|curve| [0.8, 0.85, 0.9].map(|share| trial(curve, share))).collect();
    let mut valued: Vec<(bool, f64)> = trials.iter().copied().flatten().collect();
    valued.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (covered, half_width) = (valued.iter().filter(|it| it.0).count(), valued[valued.len() / 2].1);
    println!(
        "{title}: {} of {} get a value; the margin covers {covered}, with a median half-width of {:.1} % of the rise",
        valued.len(),
        trials.len(),
        100.0 * half_width
    );
    assert!(3 * valued.len() >= 2 * trials.len() && covered as f64 >= 0.85 * valued.len() as f64 && half_width < 0.18);
}
