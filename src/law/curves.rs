//! Curves through laws, for plots: one factor swept with the others held.

use crate::law::predict::Predictor;
use crate::law::{Estimate, Factor, Law, Prediction};
use crate::units::Quantity;
use crate::words;

/// A power law bends little, so this many points make a smooth curve.
const POINTS: usize = 25;

/// From `low` to `high` in even steps.
pub(crate) fn evenly(low: f64, high: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |at| low + (high - low) * at as f64 / (count.max(2) - 1) as f64)
}

/// The roundest number near the middle of a range: the geometric middle, if it is positive.
pub(crate) fn middle((low, high): (f64, f64)) -> f64 {
    let exact = if low > 0.0 { low.sqrt() * high.sqrt() } else { (low + high) / 2.0 };
    let near = |value: &f64| (value - exact).abs() <= 0.1 * (high - low);
    (1..6).map(|digits| words::rounded(exact, digits)).find(near).unwrap_or(low)
}

/// The middle of each factor's tested range, if all are known.
pub(crate) fn centre(law: &Law) -> Option<Vec<f64>> {
    law.factors.iter().map(|factor| factor.range().map(middle)).collect()
}

/// A factor's tested range, if it took more than one value.
pub(crate) fn varied(factor: &Factor) -> Option<(f64, f64)> {
    factor.range().filter(|(min, max)| min < max)
}

/// The factor, other than `swept`, that moves the law most over its tested range.
pub(crate) fn strongest_other(law: &Law, swept: usize) -> Option<(usize, (f64, f64))> {
    let others = law.factors.iter().enumerate().filter(|(at, _)| *at != swept);
    let effect = |&(at, (min, max)): &(usize, (f64, f64))| {
        let factor = &law.factors[at];
        (factor.exponent * (factor.term(max) - factor.term(min))).abs()
    };
    others.filter_map(|(at, factor)| Some((at, varied(factor)?))).max_by(|a, b| effect(a).total_cmp(&effect(b)))
}

/// The cutting speed, or else the spindle's, or else the first factor that was varied.
pub(crate) fn speed_factor(law: &Law) -> Option<(usize, (f64, f64))> {
    let all = || law.factors.iter().enumerate().filter_map(|(at, factor)| Some((at, varied(factor)?)));
    let find = |quantity| all().find(|(at, _)| Quantity::of(law.factors[*at].named()) == Some(quantity));
    find(Quantity::CuttingSpeed).or_else(|| find(Quantity::SpindleSpeed)).or_else(|| all().next())
}

/// Which factor moves over which range, and every factor's value otherwise.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    pub(crate) factor: usize,
    pub(crate) range: (f64, f64),
    pub(crate) held: Vec<f64>,
}

impl Profile {
    fn points(&self) -> impl Iterator<Item = (f64, Vec<f64>)> {
        let (low, high) = self.range;
        evenly(0.0, 1.0, POINTS).map(move |share| {
            let mut values = self.held.clone();
            // A linear term may start at zero.
            values[self.factor] =
                if low > 0.0 { (low.ln() + share * (high / low).ln()).exp() } else { low + share * (high - low) };
            (values[self.factor], values)
        })
    }

    pub(crate) fn through(&self, predictor: &Predictor) -> Vec<(f64, Prediction)> {
        self.points().map(|(x, values)| (x, predictor.at(&values))).collect()
    }

    /// One law over another with the same factors, fitted to other runs.
    ///
    /// The reaches of their intervals add in squares, in logs, which is on the safe side.
    pub(crate) fn ratio(&self, own: &Predictor, first: &Predictor) -> Vec<(f64, Estimate)> {
        let one = |(x, values): (f64, Vec<f64>)| {
            let (own, first) = (own.at(&values), first.at(&values));
            let value = own.value / first.value;
            let reach =
                |a: Option<f64>, b: Option<f64>| Some((a? / own.value).ln().hypot((b? / first.value).ln()).exp());
            let (low, high) = (reach(own.low, first.high), reach(own.high, first.low));
            (x, Estimate { value, low: low.map(|by| value / by), high: high.map(|by| value * by) })
        };
        self.points().map(one).collect()
    }

    /// `ap = 3 mm, v = 20 m/min`: the held factors, less `also`.
    pub(crate) fn describe(&self, law: &Law, also: Option<usize>) -> String {
        let held = law.factors.iter().zip(&self.held).enumerate();
        let held = held.filter(|(at, _)| *at != self.factor && Some(*at) != also);
        held.map(|(_, (factor, value))| setting(factor, *value)).collect::<Vec<_>>().join(", ")
    }
}

/// `ap = 3 mm`.
pub(crate) fn setting(factor: &Factor, value: f64) -> String {
    format!("{} = {}", factor.name, words::with_unit(words::short(words::rounded(value, 4)), factor.unit.as_deref()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_is_round_and_inside() {
        assert_eq!(middle((16.0, 24.0)), 20.0);
        assert_eq!(middle((0.12, 0.32)), 0.2);
        assert_eq!(middle((101.0, 103.0)), 102.0);
        assert_eq!(middle((7.123_456_7, 7.123_456_7)), 7.123_456_7);
    }
}
