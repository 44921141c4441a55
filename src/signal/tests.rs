//! Properties that hold for any log, however odd.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{ChannelKind, ChannelOptions, Known, ReduceOptions, reduce_log};
use crate::input::log::{Block, Channel, Log, block_length};

/// A log at 100 Hz.
fn log_of(columns: &[(Option<&str>, Vec<f64>)], window: Option<(f64, f64)>) -> Log {
    let rows = columns.iter().map(|column| column.1.len()).min().unwrap_or(0);
    let length = block_length(rows as u64, 0) as usize;
    let time = |row: usize| row as f64 / 100.0;
    let channel = |(at, (unit, values)): (usize, &(Option<&str>, Vec<f64>))| {
        let within = |(start, end)| {
            (0..rows).filter(|&row| (start..=end).contains(&time(row))).map(|row| values[row]).collect::<Vec<_>>()
        };
        Channel {
            name: format!("c{at}"),
            unit: unit.map(String::from),
            blocks: values[..rows].chunks(length).map(Block::of).collect(),
            window: window.map(|window| Block::of(&within(window))),
        }
    };
    Log {
        file: "log".into(),
        hash: String::new(),
        samples: rows as u64,
        block_length: length as u64,
        starts: (0..rows).step_by(length).map(time).collect(),
        end: time(rows.saturating_sub(1)),
        timed: true,
        channels: columns.iter().enumerate().map(channel).collect(),
        available: Vec::new(),
        warnings: Vec::new(),
    }
}

/// Levels, lags, ripple, noise and gaps, joined at random.
fn signal() -> impl Strategy<Value = Vec<f64>> {
    let level = prop_oneof![4 => Just(0.0), 2 => Just(22.0), 8 => -900.0..900.0, 1 => prop::sample::select(vec![f64::NAN, 1e30, -1e300, 1e-300])];
    let some = |most: f64| prop_oneof![Just(0.0), 0.0..most];
    let piece = (prop_oneof![1..6usize, 1..400usize], level, some(1.0), some(300.0), 0.0..3.0, some(30.0));
    prop::collection::vec(piece, 1..9).prop_map(|pieces| {
        let (mut values, mut state) = (Vec::new(), 0.0);
        for (rows, level, memory, ripple, pace, noise) in pieces {
            for _ in 0..rows {
                let at = values.len() as f64;
                state = if f64::is_nan(state) { level } else { level + memory.powf(0.1) * (state - level) };
                values.push(state + ripple * f64::sin(pace * at) + noise * (at * at).sin());
            }
        }
        values
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_log_gives_an_error_or_finite_cuts_in_order(
        columns in prop::collection::vec((prop::sample::select(vec![None, Some("N"), Some("°C"), Some("rpm")]), signal()), 1..3),
        window in prop::option::weighted(0.15, (0.0..5.0, 0.001..5.0).prop_map(|(start, length)| (start, start + length))),
        idle in prop::option::weighted(0.1, (0.0..5.0, 0.001..2.0).prop_map(|(start, length)| (start, start + length))),
        tooth_period in prop::option::weighted(0.1, 0.0..3.0),
    ) {
        let options = ReduceOptions { window, idle: idle.into_iter().collect(), tooth_period, ..ReduceOptions::default() };
        if let Ok(reduction) = reduce_log(log_of(&columns, window), &options, Known::default(), &|_| None) {
            prop_assert!(!reduction.cuts.is_empty() && reduction.cuts.is_sorted_by(|a, b| a.start_s <= b.start_s));
            for reading in reduction.cuts.iter().flat_map(|cut| &cut.channels) {
                prop_assert!(reading.start_s <= reading.end_s);
                prop_assert!([reading.value, reading.std_error, reading.baseline].into_iter().flatten().all(f64::is_finite));
            }
        }
    }

    /// A power of two scales every sum exactly.
    #[test]
    fn a_force_does_not_depend_on_its_unit(values in signal()) {
        let values: Vec<f64> = values.into_iter().map(|value| if value.abs() > 1e6 { f64::NAN } else { (value * 64.0).round() }).collect();
        let mut options = ReduceOptions::default();
        options.channel.insert("*".into(), ChannelOptions { kind: Some(ChannelKind::Force), ..ChannelOptions::default() });
        let reduced = |scale: f64| {
            let log = log_of(&[(None, values.iter().map(|value| value * scale).collect())], None);
            let cuts = reduce_log(log, &options, Known::default(), &|_| None).ok()?.cuts;
            Some(cuts.iter().map(|cut| (cut.start_s, cut.end_s, cut.channels[0].value.map(|value| value / scale))).collect::<Vec<_>>())
        };
        prop_assert_eq!(reduced(1.0), reduced(1.0 / 65536.0));
    }
}
