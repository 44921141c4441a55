//! Seeded simulations from a true law, which measure the figures in `docs/methods.md` and `docs/plan.md`.
//!
//! `cargo test --release --test simulation -- --ignored --nocapture` prints them.

#[path = "../common/mod.rs"]
mod common;

mod campaigns;
mod coverage;
mod plans;
mod programmes;
mod risk;

use cutfit::{FitOptions, Law, Method, Table};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

const NAMES: [&str; 4] = ["D", "f", "ap", "v"];
const RANGES: [(f64, f64); 4] = [(12.0, 24.0), (0.1, 0.3), (1.0, 4.0), (15.0, 60.0)];
const EXPONENTS: [f64; 4] = [1.11, 0.40, 0.85, 0.055];
const SCATTER: f64 = 0.03;

type Run = [f64; 4];

fn truth(run: &Run) -> f64 {
    0.306 * run.iter().zip(EXPONENTS).map(|(x, exponent)| x.powf(exponent)).product::<f64>()
}

fn anywhere(random: &mut ChaCha8Rng) -> Run {
    RANGES.map(|(low, high)| random.random_range(low.ln()..high.ln()).exp())
}

/// One cut, with the scatter that the method assumes: 3 % of the value, or 0.15 N·m for the direct method.
fn cut(run: &Run, method: Method, random: &mut ChaCha8Rng) -> f64 {
    let noise: f64 = random.sample(rand_distr::StandardNormal);
    if method == Method::Direct { truth(run) + 0.15 * noise } else { truth(run) * (SCATTER * noise).exp() }
}

/// Cuts the runs and fits them.
fn campaign(runs: &[Run], method: Method, random: &mut ChaCha8Rng) -> Law {
    let factors = NAMES.into_iter().enumerate().map(|(at, name)| (name, runs.iter().map(|run| run[at]).collect()));
    let table =
        Table::from_columns(factors.chain([("M", runs.iter().map(|run| cut(run, method, random)).collect())])).unwrap();
    let mut options = FitOptions::new("M", &NAMES);
    options.method = method;
    cutfit::fit(&table, &options).unwrap()
}

fn percent(count: usize, of: usize) -> f64 {
    100.0 * count as f64 / of as f64
}
