//! A channel as straight pieces, each with a level, a slope and a roughness.
//!
//! The pieces come from bottom-up segmentation (Keogh, Chu, Hart and Pazzani, 2001): start from pairs of
//! blocks, and join the two neighbours that one line fits best, until every join would cost more than noise explains.

use crate::signal::ripple::Smooth;
use crate::signal::series::Series;
use crate::signal::stats::{Line, SIGNIFICANT, Span, Sums, extremes, jitter, mean, quantile, running};

/// What a join may add to the sum of squares, in variances of the noise. Schwarz's criterion gives about 20
/// for a thousand blocks; this is twice that, because the memory of real noise is underestimated.
const PENALTY: f64 = 40.0;
/// Differences under this share of a channel's range change no result, however clean the signal.
pub(super) const NEGLIGIBLE: f64 = 1e-3;
/// Blocks that share one estimate of the noise.
const TILE: usize = 16;
/// Noise that remembers more blocks than this passes for signal.
const LONGEST_MEMORY: usize = 32;
/// Fewer blocks than this show no level.
pub(super) const LEAST_BLOCKS: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Piece {
    pub(super) span: Span,
    pub(super) line: Line,
    /// The variance of a mean of its blocks, times their number.
    pub(super) noise: f64,
}

impl Piece {
    pub(super) fn mean_variance(&self) -> f64 {
        self.noise / self.span.len() as f64
    }

    /// Its slope, less what noise would explain.
    pub(super) fn sure_slope(&self, drift: f64) -> f64 {
        let error = (12.0 * self.noise / (self.span.len() as f64).powi(3)).sqrt();
        let own = self.line.slope - drift;
        (own.abs() - SIGNIFICANT * error).max(0.0).copysign(own)
    }
}

pub(super) struct Profile {
    pub(super) smooth: Smooth,
    pub(super) pieces: Vec<Piece>,
    /// From the lowest value to the highest.
    pub(super) range: f64,
    /// A slope that both ends of the log share, for each block; otherwise 0.
    pub(super) drift: f64,
    sums: Sums,
    /// Each block's mean square about the smooth series: noise and ripple together.
    squares: Vec<f64>,
    /// Running sums of the reciprocal of `Piece::noise` at each block. Its mean is harmonic, so that a rough
    /// neighbour or an edge cannot hide a step in the idle.
    precision: Vec<f64>,
}

impl Profile {
    pub(super) fn new(series: &Series, smooth: Smooth) -> Self {
        let values = &smooth.values;
        let (low, high) = extremes(values);
        let floor = (NEGLIGIBLE * (high - low)).powi(2).max(f64::MIN_POSITIVE.sqrt());
        let mut profile = Self {
            pieces: Vec::new(),
            range: high - low,
            drift: 0.0,
            sums: Sums::new(values, &(0..values.len())),
            squares: series.squares_about(values),
            precision: running(long_run_noise(&series.means, &smooth).iter().map(|noise| (noise + floor).recip())),
            smooth,
        };
        profile.pieces = profile.segments().into_iter().map(|span| profile.piece(span)).collect();
        if let [first, .., last] = &profile.pieces[..] {
            let (a, b) = (first.sure_slope(0.0), last.sure_slope(0.0));
            if (a - b).abs() < 0.5 * a.abs().min(b.abs()) {
                profile.drift = first.line.slope.midpoint(last.line.slope);
            }
        }
        profile
    }

    pub(super) fn all(&self) -> Span {
        0..self.smooth.values.len()
    }

    pub(super) fn piece(&self, span: Span) -> Piece {
        let line = self.sums.line(&span);
        let own = line.scatter.powi(2) * (LONGEST_MEMORY + self.smooth.width).min(span.len()) as f64;
        Piece { line, noise: self.noise(&span).min(own), span }
    }

    fn noise(&self, span: &Span) -> f64 {
        span.len() as f64 / (self.precision[span.end] - self.precision[span.start])
    }

    /// The standard deviation of single samples in the middle of a span, away from its corners. Never 0.
    pub(super) fn roughness(&self, span: &Span) -> f64 {
        let middle = span.start + span.len() / 5..span.end - span.len() / 5;
        mean(&self.squares[middle]).sqrt().max(0.1 * NEGLIGIBLE * self.range).max(f64::MIN_POSITIVE)
    }

    fn segments(&self) -> Vec<Span> {
        let count = self.all().end;
        let squares = |span: Span| self.sums.line(&span).scatter.powi(2) * span.len() as f64;
        // The pieces are a linked list of their starts: 0, 2, 4, … at first. An odd last block joins the last pair.
        let last = count.saturating_sub(2) / 2 * 2;
        let mut next: Vec<usize> = (0..count).map(|at| if at >= last { count } else { at + 2 }).collect();
        let mut previous: Vec<usize> = (0..count).map(|at| at.saturating_sub(2)).collect();
        let mut own: Vec<f64> = vec![0.0; count];
        own[last] = squares(last..count);
        // What each piece and the next would have as one.
        let mut joined = vec![0.0; count];
        let cost = |next: &[usize], own: &[f64], start: usize, joined: &mut [f64]| {
            let &end = next.get(next[start])?;
            joined[start] = squares(start..end);
            let cost = (joined[start] - own[start] - own[next[start]]).max(0.0) / (PENALTY * self.noise(&(start..end)));
            (cost < 1.0).then_some(cost as f32)
        };
        let mut joins =
            Cheapest::new((0..=last).step_by(2).map(|start| cost(&next, &own, start, &mut joined)).collect());
        while let Some(start) = joins.first().map(|pair| 2 * pair) {
            let (gone, end) = (next[start], next[next[start]]);
            (next[start], own[start]) = (end, joined[start]);
            if end < count {
                previous[end] = start;
            }
            let after = cost(&next, &own, start, &mut joined);
            if start > 0 {
                joins.set(previous[start] / 2, cost(&next, &own, previous[start], &mut joined));
            }
            joins.set(gone / 2, None);
            joins.set(start / 2, after);
        }
        std::iter::successors(Some(0..next[0]), |span| Some(span.end..*next.get(span.end)?)).collect()
    }
}

/// Costs in a tournament, so that the least is known after any change. It has no branch to mispredict, as a heap has.
struct Cheapest {
    /// Node `n` is the lesser of `2n` and `2n + 1`, and the costs are the second half. Each holds a cost's bits, which
    /// are in the order of positive numbers, and then its place.
    nodes: Vec<u64>,
}

impl Cheapest {
    fn key(place: usize, cost: Option<f32>) -> u64 {
        cost.map_or(u64::MAX, |cost| u64::from(cost.to_bits()) << 32 | place as u64)
    }

    fn new(costs: Vec<Option<f32>>) -> Self {
        let mut nodes = vec![u64::MAX; costs.len()];
        nodes.extend(costs.iter().enumerate().map(|(place, &cost)| Self::key(place, cost)));
        (1..costs.len()).rev().for_each(|node| nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]));
        Self { nodes }
    }

    /// The place of the least cost, and the first of equals.
    fn first(&self) -> Option<usize> {
        (self.nodes[1] != u64::MAX).then_some(self.nodes[1] as u32 as usize)
    }

    fn set(&mut self, place: usize, cost: Option<f32>) {
        let (mut node, mut least) = (self.nodes.len() / 2 + place, Self::key(place, cost));
        while node > 0 {
            self.nodes[node] = least;
            (node, least) = (node / 2, least.min(self.nodes[node ^ 1]));
        }
    }
}

/// The variance of a long mean times its length, at each block.
fn long_run_noise(means: &[f64], smooth: &Smooth) -> Vec<f64> {
    let count = means.len();
    let by_tile = |values: &[f64], lag: usize| -> Vec<f64> {
        let length = (TILE + 2 * lag).min(count);
        let around = |start: usize| &values[start.saturating_sub(lag).min(count - length)..][..length];
        (0..count).step_by(TILE).map(|start| jitter(around(start), lag).powi(2)).collect()
    };
    // Noise with a memory bends more over four blocks than over one: up to four times in variance. For first-order
    // autoregression, that ratio to the power 2.5 is near the factor by which its means suffer. The quietest tiles
    // show it best, since they hold no ripple and no edge.
    let (near, far) = (by_tile(means, 1), by_tile(means, 4));
    let quiet = quantile(near.iter().copied().filter(|own| *own > 0.0), 0.33);
    let ratios =
        near.iter().zip(&far).filter(|(near, _)| 0.0 < **near && **near <= quiet).map(|(near, far)| far / near);
    let memory = quantile(ratios, 0.4).clamp(1.0, 4.0).powf(2.5).min((count / (2 * TILE)).max(1) as f64);
    // Ripple swells the estimate from the means, and edges that from the smooth series.
    let lag = smooth.width.min(count / 8);
    let smoothed = if lag > 1 { by_tile(&smooth.values, lag) } else { vec![f64::INFINITY; near.len()] };
    let own = near.iter().zip(smoothed).map(|(near, smoothed)| (near * memory).min(smoothed * lag.max(1) as f64));
    let mut noise = vec![0.0; count];
    noise.chunks_mut(TILE).zip(own).for_each(|(tile, own)| tile.fill(own));
    noise
}

#[cfg(test)]
mod tests {
    use crate::signal::search::tests::{profile, ramps};

    #[test]
    fn a_trapezium_is_five_pieces() {
        let profile = profile(&ramps(&[(100, 0.0), (40, 300.0), (200, 300.0), (40, 0.0), (100, 0.0)], 1.0));
        let ends: Vec<usize> = profile.pieces.iter().map(|piece| piece.span.end).collect();
        assert!(
            ends.len() == 5 && ends.iter().zip([100, 140, 340, 380, 480]).all(|(a, b)| a.abs_diff(b) <= 2),
            "{ends:?}"
        );
        assert!((profile.pieces[1].line.slope - 7.5).abs() < 0.1 && (profile.pieces[2].line.mean - 300.0).abs() < 0.5);
    }

    #[test]
    fn noise_and_drift_are_one_piece() {
        assert_eq!(profile(&ramps(&[(900, 50.0)], 5.0)).pieces.len(), 1);
    }
}
