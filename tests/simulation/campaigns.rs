//! How the margins hold where runs share errors, stop early or bend, and how often `check` cries wolf.

use cutfit::{CheckOptions, FitOptions, Law, Method, Table, Values};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{NAMES, anywhere, campaign, common, cut, percent};

const CAMPAIGNS: usize = 4000;
const FACTORS: [&str; 3] = ["v", "f", "ap"];
const RANGES: [(f64, f64); 3] = [(100.0, 250.0), (0.1, 0.3), (1.0, 3.0)];

type Point = [f64; 3];

fn normal(random: &mut ChaCha8Rng) -> f64 {
    random.sample(rand_distr::StandardNormal)
}

fn somewhere(random: &mut ChaCha8Rng) -> Point {
    RANGES.map(|(low, high)| random.random_range(low.ln()..high.ln()).exp())
}

/// Three speeds, each with two feeds and two depths; every speed `times` over.
fn factorial(times: usize) -> Vec<Point> {
    let run = |at: usize| [[100.0, 160.0, 250.0][at / (4 * times)], [0.1, 0.3][at / 2 % 2], [1.0, 3.0][at % 2]];
    (0..12 * times).map(run).collect()
}

fn power(exponents: Point, at: &Point) -> f64 {
    at.iter().zip(exponents).map(|(x, exponent)| x.powf(exponent)).product()
}

fn table(runs: &[Point], others: Vec<(&str, Values)>) -> Table {
    let factors = (0..3).map(|at| (FACTORS[at], Vec::from_iter(runs.iter().map(|run| run[at])).into()));
    Table::new(factors.chain(others)).unwrap()
}

/// How often each exponent, the law and the next cut were held.
#[derive(Default)]
struct Held {
    counts: [usize; 5],
    fits: usize,
}

impl Held {
    fn add(&mut self, law: &Law, exponents: Point, at: Point, (truth, next): (f64, f64)) {
        let holds = |low: Option<f64>, high: Option<f64>, value: f64| low <= Some(value) && Some(value) <= high;
        let it = law.predict(&Vec::from_iter(FACTORS.into_iter().zip(at))).unwrap();
        let each = law.factors().iter().zip(exponents).map(|(it, exponent)| holds(it.low, it.high, exponent));
        let all = each.chain([holds(it.low, it.high, truth), holds(it.next_low, it.next_high, next)]);
        self.counts.iter_mut().zip(all).for_each(|(count, yes)| *count += usize::from(yes));
        self.fits += 1;
    }

    fn shares(&self, name: &str) -> [f64; 5] {
        let shares = self.counts.map(|count| percent(count, self.fits));
        println!("| {name} | {} | {} fits", shares.map(|share| format!("{share:.1}")).join(" | "), self.fits);
        shares
    }
}

fn are_sound(shares: &[[f64; 5]]) -> bool {
    shares.iter().flatten().all(|share| (93.0..=97.0).contains(share))
}

fn in_blocks(sizes: &[usize], between: f64, is_named: bool) -> [f64; 5] {
    const EXPONENTS: Point = [-0.1, 0.75, 0.95];
    const WITHIN: f64 = 0.02;
    let (mut random, mut held) = (ChaCha8Rng::seed_from_u64(sizes.len() as u64), Held::default());
    let owners = Vec::from_iter(sizes.iter().enumerate().flat_map(|(block, &size)| vec![block; size]));
    let mut options = FitOptions::new("F", &FACTORS);
    options.block = is_named.then(|| "insert".into());
    for _ in 0..CAMPAIGNS {
        let inserts = Vec::from_iter(sizes.iter().map(|_| (somewhere(&mut random)[0], between * normal(&mut random))));
        let at_its_speed = |&block: &usize| {
            let [_, feed, depth] = somewhere(&mut random);
            [inserts[block].0, feed, depth]
        };
        let runs = if sizes == [4; 6] { factorial(2) } else { owners.iter().map(at_its_speed).collect() };
        let force = |(run, &block): (&Point, &usize)| {
            power(EXPONENTS, run) * (inserts[block].1 + WITHIN * normal(&mut random)).exp()
        };
        let forces = Vec::from_iter(runs.iter().zip(&owners).map(force));
        let labels = Vec::from_iter(owners.iter().map(|&block| block as f64));
        let law = cutfit::fit(&table(&runs, vec![("F", forces.into()), ("insert", labels.into())]), &options).unwrap();
        let at = somewhere(&mut random);
        let truth = power(EXPONENTS, &at);
        held.add(&law, EXPONENTS, at, (truth, truth * (between.hypot(WITHIN) * normal(&mut random)).exp()));
    }
    held.shares(&format!("blocks {sizes:?}, {between} between, named {is_named}"))
}

#[test]
#[ignore = "slow without --release"]
fn blocks_cover_in_release() {
    let uneven = [2, 6, 3, 5, 1, 4, 7, 2];
    let even = [0.0, 0.01, 0.02, 0.06].map(|between| in_blocks(&[4; 6], between, true));
    let others = [0.01, 0.04].map(|between| in_blocks(&uneven, between, true));
    assert!(in_blocks(&[4; 6], 0.06, false)[0] < 70.0);
    assert!(are_sound(&even[1..]) && are_sound(&others));
    // Blocks that do not differ at all can only be overrated.
    assert!(even[0].iter().all(|share| (93.0..=98.0).contains(share)));
}

/// The test stops at the life that a third of the runs would pass on average.
fn censored(is_factorial: bool, scatter: f64) -> [f64; 5] {
    const EXPONENTS: Point = [-3.0, -1.0, -0.4];
    let (mut random, mut held) = (ChaCha8Rng::seed_from_u64(12), Held::default());
    for _ in 0..CAMPAIGNS {
        let runs = if is_factorial { factorial(1) } else { (0..12).map(|_| somewhere(&mut random)).collect() };
        let mut medians = Vec::from_iter(runs.iter().map(|run| power(EXPONENTS, run)));
        let lives = Vec::from_iter(medians.iter().map(|median| median * (scatter * normal(&mut random)).exp()));
        medians.sort_by(f64::total_cmp);
        let stop = (medians[7] * medians[8]).sqrt();
        let typed = lives.iter().map(|life| Some(if *life > stop { format!(">{stop}") } else { life.to_string() }));
        let table = table(&runs, vec![("T", Values::Texts(typed.collect()))]);
        // A campaign in which too few tools finish is refused, and is counted in what is printed.
        let Ok(law) = cutfit::fit(&table, &FitOptions::new("T", &FACTORS)) else { continue };
        let at = somewhere(&mut random);
        let truth = power(EXPONENTS, &at);
        held.add(&law, EXPONENTS, at, (truth, truth * (scatter * normal(&mut random)).exp()));
    }
    assert!(percent(held.fits, CAMPAIGNS) > 99.0);
    held.shares(&format!("censored, factorial {is_factorial}, scatter {scatter}"))
}

#[test]
#[ignore = "slow without --release"]
fn censored_lives_cover_in_release() {
    assert!(are_sound(&[(true, 0.1), (true, 0.3), (false, 0.1), (false, 0.3)].map(|(a, b)| censored(a, b))));
}

#[test]
#[ignore = "slow without --release"]
fn check_keeps_its_false_alarms_in_release() {
    for (method, fitted, new) in
        [(Method::Log, 8, 20), (Method::Log, 12, 1), (Method::Direct, 12, 10), (Method::Curved, 12, 10)]
    {
        let mut random = ChaCha8Rng::seed_from_u64(new);
        let is_alarm = |_: &usize| {
            let law = campaign(&Vec::from_iter((0..fitted).map(|_| anywhere(&mut random))), method, &mut random);
            let runs = Vec::from_iter((0..new).map(|_| anywhere(&mut random)));
            let factors = (0..4).map(|at| (NAMES[at], runs.iter().map(|run| run[at]).collect()));
            let torques = runs.iter().map(|run| cut(run, method, &mut random)).collect();
            let table = Table::from_columns(factors.chain([("M", torques)])).unwrap();
            cutfit::check(&law, &table, &CheckOptions::default())
                .unwrap()
                .warnings
                .iter()
                .any(|it| it.code == "disagrees")
        };
        let campaigns = if method == Method::Curved { CAMPAIGNS / 8 } else { CAMPAIGNS };
        let alarms = percent((0..campaigns).filter(is_alarm).count(), campaigns);
        println!("| check, {method:?}, {fitted} runs and {new} new | {alarms:.1} |");
        assert!(alarms < 1.5 && (alarms > 0.5 || method == Method::Curved));
    }
}

/// Each condition of each table is left out in turn, and the law is fitted again.
#[test]
#[ignore = "slow without --release, and needs the reference data"]
fn a_curved_law_predicts_real_tables_better_in_release() {
    let mut cases = vec![
        ("ti64-roughness.csv", "Ra", "Vc,f,ap", "group=R04".to_string()),
        ("ti64-roughness.csv", "Ra", "Vc,f,ap", "group=R08".into()),
        ("ti64-forces.csv", "Fc", "vc,f", "Status=ok".into()),
        ("aisi4340-tool-life.csv", "T_min", "v,f,ap", "HRC=35".into()),
        ("aisi4340-tool-life.csv", "T_min", "v,f,ap", "HRC=45".into()),
        ("aisi1020-surface-temperature.csv", "T_surface", "n,f,ap", String::new()),
        ("aisi1020-surface-temperature.csv", "Ra_um", "n,f,ap", String::new()),
    ];
    for metal in ["cast iron", "mild steel", "copper"] {
        // The torques of mild steel are a copy of those of cast iron.
        let responses =
            ["Thrust force", "Torque", "Flank wear"].into_iter().filter(|it| (*it, metal) != ("Torque", "mild steel"));
        cases.extend(responses.map(|it| ("drilling.xlsx", it, "Diameter,Speed,Feed", format!("Workpiece={metal}"))));
    }
    let (mut logs, mut coverage) = (0.0, 0.0);
    for (file, response, factors, condition) in &cases {
        let table = Table::read(common::reference(&format!("tables/{file}")), &Default::default()).unwrap();
        let mut options = FitOptions::new(response, &Vec::from_iter(factors.split(',')));
        options.conditions.extend((!condition.is_empty()).then(|| condition.clone()));
        let whole = serde_json::to_value(cutfit::fit(&table, &options).unwrap()).unwrap();
        let runs = whole["residuals"].as_array().unwrap();
        let (mut squares, mut inside) = ([0.0; 2], 0);
        let conditions =
            std::collections::BTreeMap::from_iter(runs.iter().map(|run| (run["at"].to_string(), &run["at"])));
        for at in conditions.into_values() {
            let rows = |own: bool| {
                let chosen = runs.iter().filter(|run| (run["at"] == *at) == own);
                Some(Vec::from_iter(chosen.map(|run| run["row"].to_string())).join(","))
            };
            let mut left_out = CheckOptions::default();
            (options.rows, left_out.rows) = (rows(false), rows(true));
            for (method, sum) in [Method::Log, Method::Curved].into_iter().zip(&mut squares) {
                options.method = method;
                let found = cutfit::check(&cutfit::fit(&table, &options).unwrap(), &table, &left_out).unwrap();
                *sum += found.runs.iter().map(|run| (run.measured / run.prediction.value).ln().powi(2)).sum::<f64>();
                inside += found.runs.iter().filter(|run| method == Method::Curved && run.inside == Some(true)).count();
            }
        }
        let [plain, curved] = squares.map(|sum| 100.0 * (sum / runs.len() as f64).sqrt());
        let (share, warned) = (percent(inside, runs.len()), whole["warnings"].to_string().contains("a curved law by"));
        println!(
            "| {file} {response} {condition} | {} | {plain:.2} | {curved:.2} | {share:.1} | {warned} |",
            runs.len()
        );
        (logs, coverage) = (logs + (curved / plain).ln(), coverage + share);
    }
    let (ratio, coverage) = ((logs / cases.len() as f64).exp(), coverage / cases.len() as f64);
    println!(
        "{} tables: the curved law's error is {ratio:.3} of the power law's, and it covers {coverage:.1} %",
        cases.len()
    );
    assert!(ratio <= 0.84 && coverage >= 92.0);
}
