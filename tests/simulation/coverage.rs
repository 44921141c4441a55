//! How often the 95 % intervals hold the truth, and how often clean runs raise a warning.

use cutfit::Method;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{EXPONENTS, NAMES, anywhere, campaign, cut, percent, truth};

const CAMPAIGNS: usize = 10_000;
/// These judge the measurements; `collinear` and `leverage` are facts about the design.
const ALARMS: [&str; 7] =
    ["uneven-scatter", "outlier", "curvature", "trend", "lack-of-fit", "false-replicates", "weak-fit"];

/// The coverage of each exponent, of the law and of the next cut, and then the share of false alarms.
fn measure(method: Method, runs: usize) -> [f64; 7] {
    let mut random = ChaCha8Rng::seed_from_u64(runs as u64);
    let mut counts = [0; 7];
    for _ in 0..CAMPAIGNS {
        let mut design: Vec<_> = (0..runs).map(|_| anywhere(&mut random)).collect();
        // A sixth of the runs are repeats, so that the test of lack of fit is made too.
        design.copy_within(..runs / 6, runs - runs / 6);
        let (law, point) = (campaign(&design, method, &mut random), anywhere(&mut random));
        let it = law.predict(&NAMES.into_iter().zip(point).collect::<Vec<_>>()).unwrap();
        let holds = |low: Option<f64>, high: Option<f64>, value: f64| {
            low.is_some_and(|low| low <= value) && high.is_none_or(|high| value <= high)
        };
        let exponents =
            law.factors().iter().zip(EXPONENTS).map(|(factor, exponent)| holds(factor.low, factor.high, exponent));
        let alarm = law.warnings().iter().any(|warning| ALARMS.contains(&warning.code.as_str()));
        let others = [
            holds(it.low, it.high, truth(&point)),
            holds(it.next_low, it.next_high, cut(&point, method, &mut random)),
            alarm,
        ];
        counts.iter_mut().zip(exponents.chain(others)).for_each(|(count, yes)| *count += usize::from(yes));
    }
    counts.map(|count| percent(count, CAMPAIGNS))
}

#[test]
#[ignore = "slow without --release"]
fn intervals_cover_and_false_alarms_are_rare_in_release() {
    let methods = [Method::Log, Method::Direct, Method::Robust];
    let rows = Vec::from_iter(methods.into_iter().flat_map(|method| [7, 12, 30].map(|runs| (method, runs))));
    let measured: Vec<_> = rows.par_iter().with_max_len(1).map(|&(method, runs)| measure(method, runs)).collect();
    let mut sound = true;
    for ((method, runs), [a, b, c, d, law, next, alarms]) in rows.into_iter().zip(measured) {
        let (low, high) = (a.min(b).min(c).min(d), a.max(b).max(c).max(d));
        println!("| {method:?} | {runs} | {low:.1}–{high:.1} | {law:.1} | {next:.1} | {alarms:.1} |");
        let allowed = if method == Method::Log { 94.0..=96.0 } else { 92.0..=97.0 };
        sound &= [low, high, law, next].iter().all(|share| allowed.contains(share)) && alarms < 5.0;
    }
    assert!(sound);
}

/// Most of the work of a large fit is in its diagnostics, so they must all be there, and right.
#[test]
#[ignore = "slow without --release"]
fn a_hundred_thousand_rows_get_every_diagnostic_in_release() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let design: Vec<_> = (0..50_000).flat_map(|_| [anywhere(&mut random); 2]).collect();
    let law = campaign(&design, Method::Log, &mut random);
    assert!(
        law.factors()
            .iter()
            .zip(EXPONENTS)
            .all(|(factor, truth)| (factor.exponent - truth).abs() < 4.0 * factor.std_error.unwrap())
    );
    let file = serde_json::to_value(&law).unwrap();
    assert!(["lack_of_fit", "curvature", "trend"].iter().all(|test| file["diagnostics"][test]["p_value"].is_number()));
    let leverages: f64 =
        file["residuals"].as_array().unwrap().iter().map(|run| run["leverage"].as_f64().unwrap()).sum();
    assert!((leverages - 5.0).abs() < 1e-8 && law.warnings().is_empty(), "{:?}", law.warnings());
}
