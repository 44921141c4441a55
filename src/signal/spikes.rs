//! Spikes: samples far beyond the extremes of the blocks around them.
//!
//! This is Hampel's rule, on each block's highest and lowest sample. A lone spike is subtracted
//! from its block's sums; a burst costs the whole block. Bursts that come at even intervals are
//! the teeth of a cutter, and stay.

use super::stats::{Span, extremes, median, quantile};
use super::sums::{means, variance};
use crate::input::log::Block;

/// Blocks compared on each side. A spike must top most of them, which the edge of a cut does not.
const NEIGHBOURS: usize = 5;
/// Blocks that share one estimate of the noise.
const TILE: usize = 16;
/// Standard deviations by which a spike tops its neighbours; normal noise does not reach this.
const LEAST_DEVIATIONS: f64 = 5.0;
/// The share of the signal's size that a spike must reach, so that one step of a coarse converter is none.
const LEAST_SHARE: f64 = 0.02;
/// An excursion that lasts more blocks than this is signal.
const LONGEST_BURST: usize = 3;

pub(super) struct Spike {
    /// Its block.
    pub(super) at: usize,
    /// The samples taken out, and their sum.
    pub(super) samples: u64,
    pub(super) sum: f64,
}

/// Consecutive blocks that stand out on one side.
struct Event {
    blocks: Span,
    excess: f64,
    /// Whether it is a single sample.
    lone: bool,
}

/// Takes the spikes out of `blocks`, and lists them in order.
pub(super) fn remove(blocks: &mut [Block]) -> Vec<Spike> {
    if blocks.len() < 2 * NEIGHBOURS {
        return Vec::new();
    }
    let means = means(blocks);
    let noise = noise_by_tile(blocks, &means);
    let (low, high) = extremes(&means.chunks(TILE).map(median).collect::<Vec<_>>());
    let floor = LEAST_SHARE * (high - low).max(0.5 * high.abs().max(low.abs()));
    let margin = |at: usize| (LEAST_DEVIATIONS * noise[at / TILE]).max(floor);
    let mut spikes = Vec::new();
    let mut spoilt = Vec::new();
    for sign in [1.0, -1.0] {
        let peak = |(block, mean): (&Block, &f64)| match block.count {
            0 => sign * mean,
            _ => (sign * block.max).max(sign * block.min),
        };
        let peaks: Vec<f64> = blocks.iter().zip(&means).map(peak).collect();
        // Most blocks top nothing near their tile, and need no count of their neighbours.
        let near = |tile: usize| {
            (tile * TILE).saturating_sub(2 * NEIGHBOURS)..peaks.len().min((tile + 1) * TILE + 2 * NEIGHBOURS)
        };
        let lowest: Vec<f64> = (0..noise.len()).map(|tile| extremes(&peaks[near(tile)]).0).collect();
        let mut events: Vec<Event> = Vec::new();
        for (at, block) in blocks.iter().enumerate().filter(|(_, block)| block.count > 0) {
            let start = at.saturating_sub(NEIGHBOURS).min(peaks.len().saturating_sub(2 * NEIGHBOURS + 1));
            let around = &peaks[start..peaks.len().min(start + 2 * NEIGHBOURS + 1)];
            let bar = peaks[at] - margin(at);
            let stands_out = lowest[at / TILE] < bar && around.iter().filter(|peak| **peak < bar).count() > NEIGHBOURS;
            if !(stands_out || is_dominant(block, sign, floor)) {
                continue;
            }
            let excess = peaks[at] - median(around);
            let rest = without_extreme(block, sign);
            let settles = rest.mean().is_none_or(|mean| sign * mean < peaks[at] - 0.7 * excess)
                && variance(&rest).sqrt() < 0.1 * excess + noise[at / TILE];
            let lone = block.count - rest.count == 1 && (settles || !stands_out);
            match events.last_mut() {
                Some(last) if last.blocks.end == at => {
                    last.blocks.end += 1;
                    last.excess = last.excess.max(excess);
                    last.lone &= lone && block.count > 2;
                }
                _ => events.push(Event { blocks: at..at + 1, excess, lone }),
            }
        }
        // The top of a climb stands out as well, but is reached step by step.
        events.retain(|event| {
            let around = &peaks[event.blocks.start.saturating_sub(1)..peaks.len().min(event.blocks.end + 1)];
            blocks[event.blocks.start].count > 2 && event.lone
                || around.windows(2).any(|two| (two[1] - two[0]).abs() > 0.5 * event.excess)
        });
        drop_teeth(&mut events, blocks.len());
        drop_usual(&mut events, &peaks);
        for event in events.into_iter().filter(|event| event.lone || event.blocks.len() <= LONGEST_BURST) {
            for at in event.blocks {
                let rest = without_extreme(&blocks[at], sign);
                spikes.push(take(&mut blocks[at], at, rest));
                spoilt.push(at);
            }
        }
    }
    // What is left of a block may hold more of the burst, and only its extremes are known.
    for at in spoilt {
        let around = median(&means[at.saturating_sub(NEIGHBOURS)..means.len().min(at + NEIGHBOURS + 1)]);
        let off = blocks[at].mean().map_or(0.0, |mean| (mean - around).abs());
        if variance(&blocks[at]).sqrt().max(off) > 0.5 * margin(at)
            && let Some(spike) = spikes.iter_mut().find(|spike| spike.at == at)
        {
            let rest = take(&mut blocks[at], at, Block::EMPTY);
            spike.samples += rest.samples;
            spike.sum += rest.sum;
        }
    }
    spikes.sort_by_key(|spike| spike.at);
    spikes
}

fn take(block: &mut Block, at: usize, rest: Block) -> Spike {
    let whole = std::mem::replace(block, rest);
    Spike { at, samples: whole.count - rest.count, sum: whole.sum - rest.sum }
}

/// The scatter of single samples in each tile, or in a tile beside it if that is greater.
fn noise_by_tile(blocks: &[Block], means: &[f64]) -> Vec<f64> {
    // A second difference is blind to the slope of an entry or of a warming sensor.
    let bend = |at: usize| means[at - 2] - 2.0 * means[at] + means[at + 2];
    let square = |at: usize| variance(&blocks[at]) + bend(at.clamp(2, means.len() - 3)).powi(2) / 3.0;
    let squares: Vec<f64> = (0..blocks.len()).map(square).collect();
    let own: Vec<f64> = squares.chunks(TILE).map(|tile| median(tile).sqrt()).collect();
    (0..own.len()).map(|at| extremes(&own[at.saturating_sub(1)..own.len().min(at + 2)]).1).collect()
}

/// Whether one sample holds most of a long block's variance. This finds spikes that are so
/// frequent that the neighbouring blocks have them too.
fn is_dominant(block: &Block, sign: f64, floor: f64) -> bool {
    const LEAST_SAMPLES: u64 = 64;
    block.count >= LEAST_SAMPLES && {
        let excess = if sign > 0.0 { block.max } else { block.min } - block.sum / block.count as f64;
        excess.abs() > floor && excess * excess > 0.5 * block.count as f64 * variance(block)
    }
}

/// The block less its highest samples, or its lowest. The new extreme is an estimate.
fn without_extreme(block: &Block, sign: f64) -> Block {
    let (extreme, pile) = if sign > 0.0 { (block.max, block.at_max) } else { (block.min, block.at_min) };
    let count = block.count.saturating_sub(pile.max(1).into());
    if count == 0 {
        return Block::EMPTY;
    }
    let taken = (block.count - count) as f64;
    let (sum, sum_of_squares) = (block.sum - taken * extreme, block.sum_of_squares - taken * extreme * extreme);
    let rest = Block { count, sum, sum_of_squares, ..*block };
    let estimate = sum / count as f64 + sign * 2.0 * variance(&rest).sqrt();
    if sign > 0.0 {
        Block { max: estimate.min(block.max).max(block.min), at_max: 0, ..rest }
    } else {
        Block { min: estimate.max(block.min).min(block.max), at_min: 0, ..rest }
    }
}

/// Keeps bursts from counting as spikes when they come at even intervals, or fill much of the log.
fn drop_teeth(events: &mut Vec<Event>, blocks: usize) {
    /// Fewer bursts than this are evenly spaced by chance.
    const LEAST_TEETH: usize = 5;
    /// Run-out does not make one tooth this many times as high as the usual one.
    const MOST_RUN_OUT: f64 = 3.0;
    let bursts = events.iter().filter(|event| !event.lone).count();
    if bursts < LEAST_TEETH || bursts * 3 < events.len() {
        return;
    }
    let gaps: Vec<usize> = events.windows(2).map(|two| two[1].blocks.start - two[0].blocks.start).collect();
    let even = gaps.windows(2).filter(|two| two[0].abs_diff(two[1]) <= 1 + two[0] / 20).count();
    if even * 2 >= gaps.len() || bursts * 8 > blocks {
        let usual = quantile(events.iter().map(|event| event.excess), 0.5);
        events.retain(|event| event.excess > MOST_RUN_OUT * usual);
    }
}

/// Keeps a burst from counting as a spike when the signal itself is as high before it and after it.
fn drop_usual(events: &mut Vec<Event>, peaks: &[f64]) {
    /// Blocks searched on each side: a few periods of any tooth narrow enough to pass for a burst.
    const REACH: usize = 100;
    let mut flagged = vec![false; peaks.len()];
    for event in events.iter() {
        flagged[event.blocks.clone()].fill(true);
    }
    events.retain(|event| {
        let bar = extremes(&peaks[event.blocks.clone()]).1 - 0.3 * event.excess;
        let reached = |side: Span| side.into_iter().any(|at| !flagged[at] && peaks[at] > bar);
        let (start, end) = (event.blocks.start, event.blocks.end);
        event.lone || !(reached(start.saturating_sub(REACH)..start) && reached(end..peaks.len().min(end + REACH)))
    });
}
