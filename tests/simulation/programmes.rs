//! Seeded random programmes against vertex enumeration and brute force.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// a·(ln n, ln f, ln ap) ≤ b.
type Plane = ([f64; 3], f64);

const NAMES: [&str; 3] = ["n", "f", "ap"];
const RANGES: [(f64, f64); 3] = [(20.0, 2000.0), (0.05, 2.0), (0.5, 6.0)];

/// Limits through random points of the ranges, as planes and as the text of a job.
fn limits(random: &mut ChaCha8Rng) -> (Vec<Plane>, String) {
    let (mut planes, mut text) = (Vec::new(), String::new());
    for _ in 0..random.random_range(1..6) {
        let exponents: [f64; 3] = std::array::from_fn(|_| random.random_range(-0.5..1.5));
        let through: f64 =
            exponents.iter().zip(RANGES).map(|(e, (low, high))| e * random.random_range(low.ln()..high.ln())).sum();
        let (sign, word) = if random.random_bool(0.85) { (1.0, "max") } else { (-1.0, "min") };
        let [n, f, ap] = exponents;
        text +=
            &format!("[[limit]]\nlaw = {{ C = 1, n = {n:?}, f = {f:?}, ap = {ap:?} }}\n{word} = {:?}\n", through.exp());
        planes.push((exponents.map(|e| sign * e), sign * through));
    }
    (planes, text)
}

/// The logarithm of the best n·f·ap among the points that keep every plane.
fn best(points: impl Iterator<Item = [f64; 3]>, planes: &[Plane]) -> Option<f64> {
    let keeps = |point: &[f64; 3]| planes.iter().all(|(a, b)| (0..3).map(|i| a[i] * point[i]).sum::<f64>() <= b + 1e-9);
    points.filter(keeps).map(|point| point.iter().sum()).reduce(f64::max)
}

/// Where three planes meet, by Cramer's rule.
fn vertex(three: [&Plane; 3]) -> [f64; 3] {
    let determinant = |swapped: Option<usize>| {
        let cell = |i: usize, j: usize| if swapped == Some(j % 3) { three[i].1 } else { three[i].0[j % 3] };
        (0..3).map(|j| cell(0, j) * (cell(1, j + 1) * cell(2, j + 2) - cell(1, j + 2) * cell(2, j + 1))).sum::<f64>()
    };
    std::array::from_fn(|j| determinant(Some(j)) / determinant(None))
}

/// Whether the job is feasible; its optimum must be the expected one.
fn agrees(settings: &str, limits: &str, expected: Option<f64>) -> bool {
    let text = format!("objective = 'removal-rate'\nfixed = {{ D = 100 }}\n{settings}{limits}");
    let result = cutfit::optimize(&cutfit::Job::from_toml(&text, []).unwrap()).unwrap();
    let ours = result.objective.map(|rate| (rate / (std::f64::consts::PI / 10.0)).ln());
    assert!(
        ours.is_some() == expected.is_some() && ours.zip(expected).is_none_or(|(a, b)| (a - b).abs() < 1e-6),
        "{ours:?} {expected:?}\n{text}"
    );
    assert!(
        ours.is_some()
            || (!result.conflict.is_empty()
                && result.conflict.iter().all(|clash| clash.relax_by.is_none_or(|by| by > 1.0))),
        "{text}"
    );
    ours.is_some()
}

fn against_vertex_enumeration(count: usize) {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let ranges: String =
        NAMES.iter().zip(RANGES).map(|(name, (low, high))| format!("range.{name} = [{low}, {high}]\n")).collect();
    let feasible = (0..count).filter(|_| {
        let (mut planes, text) = limits(&mut random);
        for (at, (low, high)) in RANGES.into_iter().enumerate() {
            let axis = |sign: f64| std::array::from_fn(|i| if i == at { sign } else { 0.0 });
            planes.extend([(axis(-1.0), -low.ln()), (axis(1.0), high.ln())]);
        }
        let threes = (0..planes.len()).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k])));
        agrees(&ranges, &text, best(threes.map(|three| vertex(three.map(|at| &planes[at]))), &planes))
    });
    assert!((count / 2..count).contains(&feasible.count()), "both outcomes must be tried");
}

fn against_brute_force(count: usize) {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    let feasible = (0..count).filter(|_| {
        let (planes, text) = limits(&mut random);
        let steps = RANGES.map(|(low, high)| {
            (0..random.random_range(2..6)).map(|_| random.random_range(low.ln()..high.ln())).collect::<Vec<f64>>()
        });
        let listed: String = NAMES
            .iter()
            .zip(&steps)
            .map(|(name, logs)| format!("steps.{name} = {:?}\n", logs.iter().map(|z| z.exp()).collect::<Vec<_>>()))
            .collect();
        let [n, f, ap] = &steps;
        agrees(
            &listed,
            &text,
            best(n.iter().flat_map(|&n| f.iter().flat_map(move |&f| ap.iter().map(move |&ap| [n, f, ap]))), &planes),
        )
    });
    assert!((count / 3..count).contains(&feasible.count()), "both outcomes must be tried");
}

#[test]
fn some_programmes_match_enumeration() {
    against_vertex_enumeration(40);
    against_brute_force(40);
}

#[test]
#[ignore = "slow without --release"]
fn a_thousand_programmes_of_each_kind_match_enumeration_in_release() {
    against_vertex_enumeration(1000);
    against_brute_force(1000);
}
