//! Runs in blocks that share an error, and factors that change only between blocks (a split plot).
//!
//! Let a block's error have η times the variance of a run's own. Given k runs of its block, whose rows of X add up to
//! s, one more run x tells as much as an independent run (x − c·s)/√(1 + c), with c = η/(1 + η·k). So a plan in blocks
//! is a plain one in those rows, and is improved by exchange too: a run at a time, or a whole block for a new setting.

use indexmap::IndexMap;
use ndarray::Array2;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::exchange::{dot, times, update};
use crate::law::Matrix;

const MOST_PASSES: usize = 20;
/// Random starts, fewer where one is much work.
const MOST_STARTS: usize = 40;
const WORK: usize = 200_000;
/// More settings of the hard factors than this add work and no information.
const MOST_SETTINGS: usize = 16;

/// The candidates of each block's runs.
pub(super) type Layout = Vec<Vec<usize>>;

pub(super) struct Blocking<'a> {
    /// Each candidate's row of X.
    pub(super) rows: &'a Matrix,
    /// V before any run.
    pub(super) start: &'a Matrix,
    /// η.
    pub(super) ratio: f64,
    /// The candidates at each setting of the hard factors; with none, one list of them all.
    pub(super) settings: Vec<Vec<usize>>,
}

/// The candidates by their values of the hard factors, at the settings that have most of them.
pub(super) fn settings(values: impl Iterator<Item = Vec<f64>>) -> Vec<Vec<usize>> {
    let mut found = IndexMap::<Vec<i64>, Vec<usize>>::new();
    values.enumerate().for_each(|(at, it)| {
        found.entry(it.iter().map(|log| (log * 1e9).round() as i64).collect()).or_default().push(at)
    });
    found.sort_keys();
    let mut all = Vec::from_iter(found.into_values());
    // The two ends tell most.
    let ends = [all.pop(), (!all.is_empty()).then(|| all.remove(0))];
    all.sort_by_key(|it| std::cmp::Reverse(it.len()));
    ends.into_iter().flatten().chain(all).take(MOST_SETTINGS).collect()
}

impl Blocking<'_> {
    /// A run as an independent one, given others of its block.
    fn alone(&self, run: usize, others: &[usize]) -> Vec<f64> {
        let share = self.ratio / (1.0 + self.ratio * others.len() as f64);
        let cell = |(at, own): (usize, &f64)| own - share * others.iter().map(|&it| self.rows[it][at]).sum::<f64>();
        self.rows[run].iter().enumerate().map(|it| cell(it) / (1.0 + share).sqrt()).collect()
    }

    fn independent<'s>(
        &'s self,
        blocks: impl Iterator<Item = &'s Vec<usize>> + 's,
    ) -> impl Iterator<Item = Vec<f64>> + 's {
        blocks.flat_map(|block| (0..block.len()).map(|at| self.alone(block[at], &block[..at])))
    }

    /// The rows of X for a plain fit that is as good as the fit in blocks.
    pub(super) fn design(&self, layout: &Layout) -> Array2<f64> {
        let rows = Vec::from_iter(self.independent(layout.iter()));
        Array2::from_shape_fn((rows.len(), self.start.len()), |(i, j)| rows[i][j])
    }

    /// V after these blocks, and how much they add to the logarithm of the determinant.
    fn after<'s>(&'s self, start: &Matrix, blocks: impl Iterator<Item = &'s Vec<usize>> + 's) -> (Matrix, f64) {
        let mut variance = start.clone();
        let gain = self.independent(blocks).map(|row| update(&mut variance, &row, 1.0).ln()).sum();
        (variance, gain)
    }

    /// Puts the best of `among` in each place of a block from `kept` on. `outside` is V after the other blocks.
    fn exchange(&self, block: &mut [usize], kept: usize, among: &[usize], outside: &Matrix) {
        for at in kept..block.len() {
            let others = [&block[..at], &block[at + 1..]].concat();
            let variance = self.after(outside, std::iter::once(&others)).0;
            let gain =
                |run: usize| Some(self.alone(run, &others)).map_or(0.0, |row| dot(&times(&variance, &row), &row));
            // The first of equals, so that rounding does not decide.
            let better = |best: (usize, f64), &run: &usize| {
                Some((run, gain(run))).filter(|it| it.1 > best.1 * (1.0 + 1e-7)).unwrap_or(best)
            };
            block[at] = among.iter().fold((block[at], gain(block[at])), better).0;
        }
    }

    /// Fills each block to its size. It keeps the runs that `given` has in it, and the order of it all is random.
    pub(super) fn choose(&self, given: &Layout, sizes: &[usize], random: &mut ChaCha8Rng) -> Layout {
        let (runs, candidates) = (sizes.iter().sum::<usize>(), self.settings.iter().map(Vec::len).sum::<usize>());
        let work = runs * (candidates + self.settings.len() * sizes[0]) * sizes[0].div_ceil(4) + runs * sizes.len();
        let mut winner = (Vec::new(), f64::NEG_INFINITY);
        for _ in 0..(WORK / work).clamp(1, MOST_STARTS) {
            let mut drawn = |at: usize, among: &[usize]| {
                let more = (given[at].len()..sizes[at]).map(|_| among[random.random_range(0..among.len())]);
                Vec::from_iter(given[at].iter().copied().chain(more))
            };
            let mut own = Vec::from_iter((0..sizes.len()).map(|at| at % self.settings.len()));
            let mut layout = Vec::from_iter((0..sizes.len()).map(|at| drawn(at, &self.settings[own[at]])));
            for _ in (0..MOST_PASSES).take_while(|_| crate::interrupt::check().is_ok()) {
                let mut moved = false;
                for at in 0..layout.len() {
                    let outside = self.after(self.start, layout[..at].iter().chain(&layout[at + 1..])).0;
                    let mut best = self.after(&outside, std::iter::once(&layout[at])).1;
                    for (setting, among) in self.settings.iter().enumerate() {
                        let mut block = if setting == own[at] { layout[at].clone() } else { drawn(at, among) };
                        self.exchange(&mut block, given[at].len(), among, &outside);
                        let gain = self.after(&outside, std::iter::once(&block)).1;
                        if gain > best + 1e-7 {
                            (layout[at], own[at], best, moved) = (block, setting, gain, true);
                        }
                    }
                }
                if !moved {
                    break;
                }
            }
            let total = self.after(self.start, layout.iter()).1;
            if total > winner.1 + 1e-7 {
                winner = (layout, total);
            }
        }
        winner.0.shuffle(random);
        winner.0.iter_mut().for_each(|block| block.shuffle(random));
        winner.0
    }
}
