//! Where the nodes lie along a line: close together at its ends, where the temperature bends sharply.

/// Cells for each factor e in distance from the end, on the coarsest mesh.
const GRADED: f64 = 1.25;
/// Cells spread evenly over the length besides, so that none is very long.
const EVEN: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Spacing {
    /// The size of the finest feature.
    pub(super) finest: f64,
    /// Each cell of the coarsest mesh is split into this many.
    pub(super) split: usize,
}

impl Spacing {
    /// From 0 to `length`, and finest at 0. There are at least two cells.
    pub(super) fn away(&self, length: f64) -> Vec<f64> {
        let cells_to = |x: f64| GRADED * (x / self.finest).ln_1p() + EVEN * x / length;
        let cells = cells_to(length).ceil() as usize * self.split;
        let place = |node: usize| {
            let wanted = cells_to(length) * node as f64 / cells as f64;
            let narrow = |(low, high): (f64, f64), _| {
                let middle = (low + high) / 2.0;
                if cells_to(middle) < wanted { (middle, high) } else { (low, middle) }
            };
            (0..60).fold((0.0, length), narrow).0
        };
        (0..cells).map(place).chain([length]).collect()
    }

    /// From 0 to `length`, and finest at both ends.
    pub(super) fn between(&self, length: f64) -> Vec<f64> {
        let half = self.away(length / 2.0);
        half.iter().copied().chain(half.iter().rev().skip(1).map(|x| length - x)).collect()
    }

    /// From `-before` through 0 to the end of `middle`, which starts at 0, and `after` beyond it.
    /// Also returns the index of 0.
    pub(super) fn around(&self, before: f64, middle: &[f64], after: f64) -> (Vec<f64>, usize) {
        let mut line: Vec<f64> = self.away(before).into_iter().skip(1).rev().map(|x| -x).collect();
        let (zero, end) = (line.len(), middle.last().copied().unwrap_or(0.0));
        line.extend(middle.iter().copied().chain(self.away(after).into_iter().skip(1).map(|x| end + x)));
        (line, zero)
    }
}
