//! What the sums of a block tell.

use crate::input::log::Block;

/// The variance of a block's samples about their mean.
pub(super) fn variance(block: &Block) -> f64 {
    // Rounding in the sum of squares cannot make it more than the extremes allow.
    let most = (block.max - block.min).powi(2) / 4.0;
    block.mean().map_or(0.0, |mean| (block.sum_of_squares / block.count as f64 - mean * mean).min(most).max(0.0))
}

/// Each block's mean, with straight lines across empty blocks.
pub(super) fn means(blocks: &[Block]) -> Vec<f64> {
    if blocks.iter().all(|block| block.count > 0) {
        return blocks.iter().map(|block| block.sum / block.count as f64).collect();
    }
    let mut means = Vec::with_capacity(blocks.len());
    for (at, block) in blocks.iter().enumerate() {
        let Some(mean) = block.mean() else { continue };
        let (previous, gap) = (means.last().copied().unwrap_or(mean), at - means.len());
        means.extend((1..=gap).map(|step| previous + (mean - previous) * step as f64 / (gap + 1) as f64));
        means.push(mean);
    }
    means.resize(blocks.len(), means.last().copied().unwrap_or(0.0));
    means
}
