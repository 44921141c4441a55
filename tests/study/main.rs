//! `run`, `init`, `plan` and `example`, the tutorial, and the files of earlier releases.

#[path = "../common/mod.rs"]
mod common;

mod campaign;
mod drafts;
mod known;
mod manual;
mod outputs;
mod plans;
mod released;
mod sheets;

/// A synthetic log at 100 Hz of one channel: idle, and then each level for 3 s with idle after it.
fn log(header: &str, levels: &[f64]) -> String {
    let value = |sample: usize| {
        let level = levels.get(sample / 450).filter(|_| sample % 450 >= 150).copied().unwrap_or(0.0);
        // The noise differs with the level, so that no two logs have the same bytes.
        12.0 + level + 0.5 * ((sample * sample) as f64 + levels.iter().sum::<f64>()).sin()
    };
    let rows = (0..450 * levels.len() + 150).map(|sample| format!("{},{:.3}\n", sample as f64 / 100.0, value(sample)));
    format!("time [s],{header}\n") + &rows.collect::<String>()
}

/// The assumed law behind the synthetic logs.
fn force(v: f64, f: f64) -> f64 {
    3000.0 * v.powf(-0.15) * f.powf(0.75)
}

const CONDITIONS: [(f64, f64); 5] = [(40.0, 0.1), (40.0, 0.3), (120.0, 0.1), (120.0, 0.3), (70.0, 0.2)];
const FIT: &str = "[[fit]]\nname = 'force'\nresponse = 'Fz'\nfactors = ['v', 'f']\n";

#[track_caller]
fn is_the_true_law(law: &serde_json::Value) {
    common::near(&law["factors"][0]["exponent"], -0.15, 1e-3);
    common::near(&law["factors"][1]["exponent"], 0.75, 1e-3);
}
