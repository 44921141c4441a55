//! Clipping: a pile of samples at the very highest or lowest value of a channel.

use super::series::Series;
use super::stats::{Span, jitter, quantile};
use super::sums::variance;
use super::warning::SignalWarning;
use crate::Warning;
use crate::input::log::Block;

/// The share of a window's samples, and their number, that make a pile.
const LEAST_PILE: (f64, u32) = (0.01, 4);
/// A signal that spans fewer steps of its converter than this piles up at its extremes anyway.
const LEAST_STEPS: f64 = 10.0;

fn share(pile: u32, block: &Block) -> f64 {
    f64::from(pile) / block.count as f64
}

/// Whether a channel spends much of its time at both of its extremes, as an alarm or an unplugged input does.
pub(super) fn is_railed(series: &Series) -> bool {
    let all = series.total(&(0..series.blocks.len()));
    let (low, high) = (share(all.at_min, &all), share(all.at_max, &all));
    low + high > 0.2 && low.min(high) > 0.05
}

/// Whether a channel moves only in steps of about this size or more, as a coarse converter or a machine's setting does.
pub(super) fn is_coarse(series: &Series, size: f64) -> bool {
    let highs = series.blocks.iter().filter(|block| block.at_max > 0).map(|block| block.max);
    let steps = highs.clone().zip(highs.skip(1)).map(|(a, b)| (b - a).abs());
    !steps.into_iter().any(|step| step > 0.0 && step < 0.5 * size)
}

/// Warns if the window is clipped. `zero` is the level of no load.
pub(super) fn check(series: &Series, window: &Span, zero: f64) -> Option<Warning> {
    let own = series.total(window);
    let size = (own.max - zero).abs().max((own.min - zero).abs());
    let sides = [(own.max, own.at_max, own.at_min), (own.min, own.at_min, own.at_max)];
    // A pile at no load is the gap between two teeth.
    let is_pile = |&(rail, pile, _): &(f64, u32, u32)| {
        pile >= LEAST_PILE.1 && share(pile, &own) >= LEAST_PILE.0 && (rail - zero).abs() >= 0.5 * size
    };
    let (rail, pile, opposite) = sides.into_iter().filter(is_pile).max_by_key(|side| side.1)?;
    let all = series.total(&(0..series.blocks.len()));
    if rail != all.max && rail != all.min {
        return None;
    }
    let step = least_step(&series.blocks);
    let clipped = if share(pile, &own) > 0.2
        && share(opposite, &own) > 0.02
        && own.min < 0.0
        && 0.0 < own.max
        && own.max.min(-own.min) > 0.8 * own.max.max(-own.min)
    {
        // It swings between the two rails of the converter.
        true
    } else if own.min == own.max {
        is_noisy_off_the_rail(series, rail, step)
    } else {
        // A clean ripple comes back to both its extremes alike.
        let repeats = opposite >= pile / 3 && share(pile, &own) < 0.2;
        !repeats && own.max - own.min > LEAST_STEPS * step && is_noisy_off_the_rail(series, rail, step)
    };
    clipped.then(|| Warning::new(SignalWarning::Clipped { share: share(pile, &own), rail: series.amount(rail) }))
}

/// The least difference between two samples that the blocks show: the converter's step, or more.
fn least_step(blocks: &[Block]) -> f64 {
    let highs = blocks.iter().filter(|block| block.at_max > 0).map(|block| block.max);
    let mut seen: Vec<f64> =
        highs.chain(blocks.iter().filter(|block| block.at_min > 0).map(|block| block.min)).collect();
    seen.sort_by(f64::total_cmp);
    seen.windows(2).map(|two| two[1] - two[0]).filter(|gap| *gap > 0.0).fold(f64::INFINITY, f64::min)
}

/// A flat top is clipping only in a signal that is noisy elsewhere.
fn is_noisy_off_the_rail(series: &Series, rail: f64, step: f64) -> bool {
    let free: Vec<&Block> =
        series.blocks.iter().filter(|block| block.count > 0 && block.min != block.max || block.max != rail).collect();
    let means: Vec<f64> = free.iter().filter_map(|block| block.mean()).collect();
    let changes: Vec<f64> = means.windows(2).map(|two| two[1] - two[0]).collect();
    let turns = changes.windows(2).filter(|two| two[0] * two[1] < 0.0).count();
    turns * 10 > changes.len()
        && jitter(&means, 1).max(quantile(free.iter().map(|block| variance(block).sqrt()), 0.5)) > 0.7 * step
}
