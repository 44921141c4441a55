//! Error and coverage over many seeded signals. `--nocapture` shows the figures of docs/logs.md.

use std::f64::consts::TAU;

use crate::common::{Lab, project};
use crate::dice::Dice;
use crate::synthetic::{has_values, has_warnings, lagged, log, number, on, readings, reduce};

struct Score {
    median_percent: f64,
    worst_percent: f64,
    /// The share of the truths within two standard errors.
    coverage: f64,
}

/// Reduces `count` logs of the channel `y`. `make` gives a log and its true value.
fn score(what: &str, count: u64, make: impl Fn(&mut Dice) -> (String, f64)) -> Score {
    let lab = Lab::new();
    let (mut line, mut truths) = (String::from("reduce"), Vec::new());
    for seed in 0..count {
        let (log, truth) = make(&mut Dice::new(seed));
        lab.write(&format!("{seed}.csv"), log);
        line += &format!(" {seed}.csv");
        truths.push(truth);
    }
    let result = lab.json(&line);
    let found = readings(&result, "y");
    let twice = result["cuts"].as_array().unwrap().windows(2).find(|two| two[0]["file"] == two[1]["file"]);
    assert_eq!(found.len(), truths.len(), "each log is one cut: {twice:?}");
    let pairs = || {
        found.iter().zip(&truths).map(|(reading, truth)| ((number(&reading["value"]) - truth).abs(), reading, truth))
    };
    let mut errors: Vec<f64> = pairs().map(|(error, _, truth)| 100.0 * error / truth.abs()).collect();
    errors.sort_by(f64::total_cmp);
    let covered = pairs().filter(|(error, reading, _)| *error <= 2.0 * number(&reading["std_error"])).count();
    let score = Score {
        median_percent: errors[errors.len() / 2],
        worst_percent: errors[errors.len() - 1],
        coverage: covered as f64 / count as f64,
    };
    println!(
        "{what}: median {:.2} %, worst {:.2} %, coverage {:.1} %",
        score.median_percent,
        score.worst_percent,
        100.0 * score.coverage
    );
    score
}

/// Three standard deviations of a count of 200 about 95 %.
const ABOUT_95_PERCENT: std::ops::RangeInclusive<f64> = 0.904..=0.996;

fn force(dice: &mut Dice, rows: usize, memory: f64) -> (String, f64) {
    let level = dice.sign() * dice.between(100.0, 2000.0);
    let (start, end, ramp) = (dice.between(0.5, 2.5), dice.between(7.5, 9.5), dice.between(0.05, 0.5));
    let (offset, drift) = (dice.between(-0.08, 0.08), dice.between(-0.06, 0.06));
    let (overshoot, decay) = (dice.between(0.05, 0.4), dice.between(0.05, 0.35));
    let (run_out, hertz, phase) = (dice.between(0.0, 0.1), dice.between(3.0, 25.0), dice.between(0.0, TAU));
    let mut noise: Vec<f64> = dice.noise(rows, memory).iter().map(|noise| 0.03 * noise).collect();
    for _ in 0..8 {
        noise[dice.between(0.0, rows as f64) as usize] += dice.sign() * dice.between(0.5, 3.0);
    }
    let mut noise = noise.into_iter();
    let text = log("y [N]", rows, |time, _| {
        let engaged = ((time - start) / ramp).min((end - time) / ramp).clamp(0.0, 1.0);
        let shape = 1.0
            + overshoot * (-(time - start - ramp).max(0.0) / decay).exp()
            + run_out * (TAU * hertz * time + phase).sin();
        [level * (engaged * shape + offset + drift * time / 10.0 + noise.next().unwrap())]
    });
    (text, level)
}

#[test]
fn forces_are_within_a_quarter_percent_and_their_errors_are_honest() {
    let score = score("forces", 200, |dice| force(dice, 10_000, 0.8));
    assert!(score.median_percent <= 0.25 && score.worst_percent <= 1.0);
    assert!(ABOUT_95_PERCENT.contains(&score.coverage));
}

#[test]
fn errors_stay_honest_when_the_noise_has_a_long_memory() {
    assert!(ABOUT_95_PERCENT.contains(&score("short, slow noise", 200, |dice| force(dice, 2000, 0.9)).coverage));
}

#[test]
fn a_thermocouple_cut_off_after_two_time_constants_is_within_one_and_a_half_percent() {
    let score = score("thermocouples", 200, |dice| {
        let (level, start, end) = (dice.between(200.0, 900.0), dice.between(0.3, 2.0), dice.between(5.0, 10.0));
        let lag = (end - start) / dice.between(2.0, 4.0);
        let mut noise = dice.noise(1500, 0.5).into_iter();
        (
            log("y [°C]", 1500, |time, _| {
                [22.0 + (level - 22.0) * lagged(time, start, end, lag) + 0.005 * level * noise.next().unwrap()]
            }),
            level,
        )
    });
    assert!(score.worst_percent <= 1.5);
    // The margin also covers the shapes that this curve happens not to have.
    assert!(score.coverage >= *ABOUT_95_PERCENT.start());
}

#[test]
fn noisy_steps_are_told_apart() {
    for seed in 0..40 {
        let mut dice = Dice::new(seed);
        let mut level = dice.sign() * dice.between(200.0, 900.0);
        let levels = [(); 3].map(|()| {
            level *= dice.between(1.2, 1.7).powf(dice.sign());
            level
        });
        let starts = [dice.between(0.5, 1.5), dice.between(3.0, 4.0), dice.between(5.5, 7.0)];
        let (run_out, hertz, offset) = (dice.between(0.0, 0.1), dice.between(5.0, 25.0), dice.between(-20.0, 20.0));
        let mut noise = dice.noise(5000, 0.7).into_iter();
        let text = log("y [N]", 5000, |time, _| {
            let step = |at: usize| (levels[at] - if at > 0 { levels[at - 1] } else { 0.0 }) * on(time, starts[at], 9.0);
            let (load, noise) = ((0..3).map(step).sum::<f64>(), noise.next().unwrap());
            [load * (1.0 + run_out * (TAU * hertz * time).sin() + 0.03 * noise) + offset + 2.0 * noise]
        });
        has_values(&reduce(&text, ""), "y", &levels, 0.015);
    }
}

/// The truths are the laws in the campaign's README; its runs scatter about them by 0.1 %.
#[test]
fn the_synthetic_campaign_reduces_to_its_true_laws() {
    let folder = project("datasets/synthetic-boring");
    for line in std::fs::read_to_string(format!("{folder}/runs.csv")).unwrap().lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let [d, f, ap, v] = [1, 2, 3, 5].map(|at| cells[at].parse::<f64>().unwrap());
        let [torque, temperature] = [6, 7].map(|at| format!("{folder}/{}", cells[at]));
        let result = Lab::new().args(&["reduce", &torque, &temperature, "--json"]).ok().json();
        let expected = 0.306 * d.powf(1.11) * f.powf(0.40) * ap.powf(0.85) * v.powf(0.055);
        has_values(&result, "Mz", &[expected], 0.005);
        has_values(&result, "Theta", &[53.5 * v.powf(0.71) * f.powf(0.51) * ap.powf(0.10)], 0.005);
        has_warnings(&result, &[]);
    }
}
