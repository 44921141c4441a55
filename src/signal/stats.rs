//! Small statistics of a series. Each gives 0 for an empty one.

/// A run of consecutive blocks.
pub(super) type Span = std::ops::Range<usize>;

/// Standard errors at which a slope or a difference is real.
pub(super) const SIGNIFICANT: f64 = 3.0;
/// The standard deviation of a normal distribution, in median absolute deviations.
const SD_PER_MAD: f64 = 1.4826;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// Turns a double's bits into an integer of the same order, as `f64::total_cmp` does, and back.
fn in_order(bits: i64) -> i64 {
    bits ^ ((bits >> 63).cast_unsigned() >> 1).cast_signed()
}

/// The value that has this share of the others below it. Integers are compared faster than doubles.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut keys: Vec<i64> = values.into_iter().map(|value| in_order(value.to_bits().cast_signed())).collect();
    let Some(last) = keys.len().checked_sub(1) else { return 0.0 };
    let key = *keys.select_nth_unstable(((last as f64 * share).round() as usize).min(last)).1;
    f64::from_bits(in_order(key).cast_unsigned())
}

/// So few values are sorted by a fixed network of comparisons, with no branch to mispredict.
const FEW: usize = 16;
/// Batcher's odd–even merge sort (1968), as the pairs of places to put in order.
const NETWORK: [(usize, usize); 63] = {
    let (mut pairs, mut count, mut run) = ([(0, 0); 63], 0, 1);
    while run < FEW {
        let mut gap = run;
        while gap > 0 {
            let mut low = gap % run;
            while low + gap < FEW {
                if (low - gap % run) % (2 * gap) < gap && low / (2 * run) == (low + gap) / (2 * run) {
                    pairs[count] = (low, low + gap);
                    count += 1;
                }
                low += 1;
            }
            gap /= 2;
        }
        run *= 2;
    }
    pairs
};

pub(super) fn median(values: &[f64]) -> f64 {
    if values.is_empty() || values.len() > FEW {
        return quantile(values.iter().copied(), 0.5);
    }
    let mut few = [f64::INFINITY; FEW];
    few[..values.len()].copy_from_slice(values);
    sorted(few)[values.len() / 2]
}

#[inline(always)]
fn sorted(mut few: [f64; FEW]) -> [f64; FEW] {
    // Loops this short are unrolled, which keeps the values in registers.
    macro_rules! by_nines {
        ($($nine:literal)*) => {$(
            for (low, high) in const { NETWORK.as_chunks::<9>().0[$nine] } {
                let (a, b) = (few[low], few[high]);
                (few[low], few[high]) = (if a < b { a } else { b }, if b > a { b } else { a });
            }
        )*};
    }
    by_nines!(0 1 2 3 4 5 6);
    few
}

/// The standard deviation of the noise, from second differences `lag` apart, which steps and slopes hardly touch.
pub(super) fn jitter(values: &[f64], lag: usize) -> f64 {
    let bend = |at: usize| (values[at] - 2.0 * values[at + lag] + values[at + 2 * lag]).abs();
    let middle = match values.len().saturating_sub(2 * lag) {
        FEW => median(&std::array::from_fn::<_, FEW, _>(bend)),
        count => quantile((0..count).map(bend), 0.5),
    };
    SD_PER_MAD * middle / 6f64.sqrt()
}

/// The least and the greatest.
pub(super) fn extremes(values: &[f64]) -> (f64, f64) {
    let first = values.first().copied().unwrap_or(0.0);
    values.iter().fold((first, first), |(low, high), &value| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    })
}

/// The position in `span` with the highest score; the first of equals, and the start of an empty span.
pub(super) fn best(span: Span, score: impl Fn(usize) -> f64) -> usize {
    let start = span.start;
    span.map(|at| (at, score(at))).fold((start, f64::NEG_INFINITY), |a, b| if b.1 > a.1 { b } else { a }).0
}

/// What two spans share; empty if nothing.
pub(super) fn overlap(a: &Span, b: &Span) -> Span {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// The moving mean of `width` values. At the ends the window stays inside the series, so that it
/// still spans a whole period of any ripple.
pub(super) fn moving_mean(values: &[f64], width: usize) -> Vec<f64> {
    let width = width.min(values.len());
    if width < 2 {
        return values.to_vec();
    }
    let sums = running(values.iter().map(|value| value - values[0]));
    let mean = |(before, after): (&f64, &f64)| values[0] + (after - before) / width as f64;
    let mut means = Vec::with_capacity(values.len());
    means.resize(width / 2, mean((&sums[0], &sums[width])));
    means.extend(sums.iter().zip(&sums[width..]).map(mean));
    means.resize(values.len(), means[means.len() - 1]);
    means
}

/// The sums of the first 0, 1, 2, … values.
pub(super) fn running(values: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let (mut sums, mut sum) = (vec![0.0; values.len() + 1], 0.0);
    for (slot, value) in sums[1..].iter_mut().zip(values) {
        sum += value;
        *slot = sum;
    }
    sums
}

/// The value at `x` on straight lines through `points`, which rise in x. The end lines run on.
#[inline]
pub(super) fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    if points.len() < 2 {
        return points.first().map_or(0.0, |point| point.1);
    }
    let after = points.partition_point(|point| point.0 < x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[after - 1], points[after]);
    if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y0 }
}

/// The least-squares line through a span of a series.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub(super) middle: f64,
    pub(super) mean: f64,
    /// For each block.
    pub(super) slope: f64,
    /// The mean square about the mean.
    pub(super) variance: f64,
    /// The root mean square about the line.
    pub(super) scatter: f64,
}

impl Line {
    pub(super) fn through(values: &[f64], span: &Span) -> Self {
        let origin = values.get(span.start).copied().unwrap_or(0.0);
        let ([mut y, mut yy, mut xy], mut x) = ([0.0; 3], span.start as f64);
        for value in values.get(span.clone()).unwrap_or_default().iter().map(|value| value - origin) {
            [y, yy, xy, x] = [y + value, yy + value * value, xy + x * value, x + 1.0];
        }
        Self::from_sums(span, origin, [y, yy, xy])
    }

    #[inline(always)]
    fn from_sums(span: &Span, origin: f64, [y, yy, xy]: [f64; 3]) -> Self {
        let count = span.len().max(1) as f64;
        let middle = span.start as f64 + (count - 1.0) / 2.0;
        let spread_of_x = (count * count - 1.0) / 12.0;
        let mean = y / count;
        let slope = if span.len() > 1 { (xy / count - middle * mean) / spread_of_x } else { 0.0 };
        let variance = (yy / count - mean * mean).max(0.0);
        let scatter = (variance - slope * slope * spread_of_x).max(0.0).sqrt();
        Self { middle, mean: origin + mean, slope, variance, scatter }
    }

    pub(super) fn at(&self, position: f64) -> f64 {
        self.mean + self.slope * (position - self.middle)
    }
}

/// Running sums over a span of a series, which give the line through any part of it at once.
pub(super) struct Sums {
    start: usize,
    origin: f64,
    sums: Vec<[f64; 3]>,
}

impl Sums {
    pub(super) fn new(values: &[f64], span: &Span) -> Self {
        let origin = mean(&values[span.clone()]);
        let mut sums = vec![[0.0; 3]; span.len() + 1];
        let ([mut y, mut yy, mut xy], mut x) = ([0.0; 3], span.start as f64);
        for (slot, value) in sums[1..].iter_mut().zip(values[span.clone()].iter().map(|value| value - origin)) {
            [y, yy, xy, x] = [y + value, yy + value * value, xy + x * value, x + 1.0];
            *slot = [y, yy, xy];
        }
        Self { start: span.start, origin, sums }
    }

    /// `span` lies within the one that the sums were made for.
    #[inline(always)]
    pub(super) fn line(&self, span: &Span) -> Line {
        let (from, to) = (self.sums[span.start - self.start], self.sums[span.end - self.start]);
        Line::from_sums(span, self.origin, [to[0] - from[0], to[1] - from[1], to[2] - from[2]])
    }

    pub(super) fn mean(&self, span: &Span) -> f64 {
        self.origin + (self.sums[span.end - self.start][0] - self.sums[span.start - self.start][0]) / span.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A network that sorts every list of zeros and ones sorts every list.
    #[test]
    fn the_network_gives_the_median() {
        for length in [1, 5, 11, FEW] {
            for bits in 0..1_u32 << length {
                let values: Vec<f64> = (0..length).map(|at| f64::from(bits >> at & 1) - 0.5).collect();
                assert_eq!(median(&values), quantile(values.iter().copied(), 0.5));
            }
        }
    }
}
