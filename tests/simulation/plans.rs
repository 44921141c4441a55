//! The margins of a planned experiment, against those of the usual ways to pick as many runs.

use cutfit::Method;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::common::Lab;
use crate::{NAMES, RANGES, Run, anywhere, campaign};

const CAMPAIGNS: usize = 2000;

/// The mean half-width of the exponents' 95 % intervals.
fn margin(mut design: impl FnMut(&mut ChaCha8Rng) -> Vec<Run>) -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(9);
    let one = |_| {
        campaign(&design(&mut random), Method::Log, &mut random)
            .factors()
            .iter()
            .map(|it| it.high.unwrap() - it.exponent)
            .sum::<f64>()
    };
    (0..CAMPAIGNS).map(one).sum::<f64>() / (4 * CAMPAIGNS) as f64
}

#[test]
#[ignore = "slow without --release"]
fn a_plan_has_narrower_margins_than_the_usual_ways_in_release() {
    let plan = Lab::new().json("plan --range D=12:24,f=0.1:0.3,ap=1:4,v=15:60 --runs 12 --scatter 3");
    let runs: Vec<Run> =
        plan["runs"].as_array().unwrap().iter().map(|run| NAMES.map(|name| run[name].as_f64().unwrap())).collect();
    // Each factor at its low end, its middle and its high end, with the others at their middles.
    let level = |at: usize, share: f64| RANGES[at].0 * (RANGES[at].1 / RANGES[at].0).powf(share);
    let one_at_a_time: Vec<Run> = (0..12)
        .map(|run| std::array::from_fn(|at| level(at, if at == run / 3 { (run % 3) as f64 / 2.0 } else { 0.5 })))
        .collect();
    let [planned, singly, randomly] = [
        margin(|_| runs.clone()),
        margin(|_| one_at_a_time.clone()),
        margin(|random| (0..12).map(|_| anywhere(random)).collect()),
    ];
    let promised =
        plan["exponents"].as_array().unwrap().iter().map(|it| it["margin"].as_f64().unwrap()).sum::<f64>() / 4.0;
    println!(
        "Margins: planned ±{planned:.4} (expected ±{promised:.4}), one at a time ±{singly:.4} ({:.2}×), random ±{randomly:.4} ({:.2}×)",
        singly / planned,
        randomly / planned
    );
    // With 7 degrees of freedom, s averages 0.965 σ.
    assert!((planned / promised - 0.965).abs() < 0.02 && singly > 2.0 * planned && randomly > 1.7 * planned);
}
