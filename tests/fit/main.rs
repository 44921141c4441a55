//! `fit`, `predict`, `check` and `compare`, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod campaigns;
mod diagnostics;
mod kienzle;
mod life;
mod statsmodels;
mod using;
mod vlase;

use common::Lab;

/// A scratch folder with Vlase's seven runs as `runs.csv`.
fn boring() -> Lab {
    let lab = Lab::new();
    lab.write("runs.csv", include_str!("../../datasets/boring-torque/runs.csv"));
    lab
}

/// Synthetic runs of F = 2000·v^−0.15·f^0.75 on a 4 × 4 grid, in a scrambled order and with a
/// fixed scatter near 1 %. `change` gets the run's number from 0, v, f and F.
fn grid(repeats: usize, change: impl Fn(usize, f64, f64, f64) -> f64) -> String {
    let row = |run: usize| {
        let cell = run * 7 % 16;
        let (v, f): (f64, f64) = ([40.0, 60.0, 90.0, 135.0][cell / 4], [0.1, 0.15, 0.22, 0.33][cell % 4]);
        let scatter = 0.014 * ((run * run) as f64 * 1.7 + 0.4).sin();
        format!("{},{v},{f},{}\n", cell + 1, change(run, v, f, 2000.0 * v.powf(-0.15) * f.powf(0.75) * scatter.exp()))
    };
    "test,v,f,F [N]\n".to_string() + &(0..16 * repeats).map(row).collect::<String>()
}
