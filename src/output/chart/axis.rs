//! An axis: its range and its ticks.

use super::text;
use crate::words;

/// Larger values are not drawn, so that no difference of two overflows.
const LARGEST: f64 = 1e300;
/// The share of the data's extent left free at each end.
const PADDING: f64 = 0.05;
/// Values that differ by less than this share of their size are shown as equal.
const RESOLUTION: f64 = 1e-10;
/// Below this many decades, a log axis has too few round values, and takes evenly stepped ones.
const FEW_DECADES: f64 = 0.9;

#[derive(Debug, Clone, PartialEq)]
enum Spacing {
    Linear,
    Whole,
    Log,
    Categories(Vec<String>),
}

/// What an axis measures, and how.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub(super) label: String,
    spacing: Spacing,
    range: Option<(f64, f64)>,
    included: Vec<f64>,
}

impl Axis {
    fn of(spacing: Spacing, name: &str, unit: Option<&str>) -> Self {
        Self { label: words::header(name, unit), spacing, range: None, included: Vec::new() }
    }

    pub(crate) fn linear(name: &str, unit: Option<&str>) -> Self {
        Self::of(Spacing::Linear, name, unit)
    }

    pub(crate) fn log(name: &str, unit: Option<&str>) -> Self {
        Self::of(Spacing::Log, name, unit)
    }

    /// A linear axis with ticks at whole numbers only, as for run numbers.
    pub(crate) fn whole(name: &str) -> Self {
        Self::of(Spacing::Whole, name, None)
    }

    /// Names at 0, 1, 2, …: from the left, or from the top.
    pub(crate) fn categories<T: ToString>(name: &str, names: impl IntoIterator<Item = T>) -> Self {
        Self::of(Spacing::Categories(names.into_iter().map(|name| name.to_string()).collect()), name, None)
    }

    /// Exactly this range, whatever the data. One that is empty or cannot be shown is ignored.
    pub(crate) fn range(mut self, low: f64, high: f64) -> Self {
        self.range = Some((low, high));
        self
    }

    /// Stretches the range to hold this value, such as 0.
    pub(crate) fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    pub(super) fn category_count(&self) -> usize {
        if let Spacing::Categories(names) = &self.spacing { names.len() } else { 0 }
    }

    /// A value in the measure that is even along the axis, if the axis can show it.
    pub(super) fn even(&self, value: f64) -> Option<f64> {
        let even = if self.spacing == Spacing::Log { value.log10() } else { value };
        (value.abs() <= LARGEST && even.is_finite()).then_some(even)
    }

    /// The axis with its range settled. `extent` is that of the data, in the even measure.
    pub(super) fn scale(&self, extent: Extent) -> Scale<'_> {
        let distinct = |low: f64, high: f64| high - low > RESOLUTION * low.abs().max(high.abs()).max(1.0 / LARGEST);
        // Logarithms near 0 are no finer than the values near 1 that they come from.
        let distinct = |low, high| distinct(low, high) && (self.spacing != Spacing::Log || high - low > RESOLUTION);
        let given = self.range.and_then(|(low, high)| Some((self.even(low)?, self.even(high)?)));
        let mut extent = extent;
        self.included.iter().filter_map(|&value| self.even(value)).for_each(|even| extent.hold(even));
        let (low, high) = match (&self.spacing, given, extent.0) {
            (Spacing::Categories(names), ..) => (-0.5, names.len().max(1) as f64 - 0.5),
            (_, Some((low, high)), _) if distinct(low, high) => (low, high),
            (_, _, Some((low, high))) if distinct(low, high) => {
                (low - PADDING * (high - low), high + PADDING * (high - low))
            }
            (Spacing::Log, _, Some((only, _))) => (only - 0.3, only + 0.3),
            (_, _, Some((only, _))) => {
                let half = if only.abs() < 1.0 / LARGEST { 1.0 } else { 0.1 * only.abs() };
                (only - half, only + half)
            }
            (_, _, None) => (0.0, 1.0),
        };
        Scale { axis: self, low, high }
    }
}

/// The least and the greatest of some values, if there are any.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Extent(pub(super) Option<(f64, f64)>);

impl Extent {
    pub(super) fn hold(&mut self, value: f64) {
        let (low, high) = self.0.unwrap_or((value, value));
        self.0 = Some((low.min(value), high.max(value)));
    }
}

/// A labelled place on an axis: 0 at its low end and 1 at its high end.
pub(super) struct Tick {
    pub(super) at: f64,
    pub(super) label: String,
}

/// An axis with a range, in the even measure, where `low < high`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

impl Scale<'_> {
    pub(super) fn span(&self) -> f64 {
        self.high - self.low
    }

    /// The same middle, and `factor` times the span.
    pub(super) fn widened(self, factor: f64) -> Self {
        let more = self.span() * (factor - 1.0) / 2.0;
        if more > 0.0 && more < LARGEST { Self { low: self.low - more, high: self.high + more, ..self } } else { self }
    }

    /// Where a value lies: 0 at the low end and 1 at the high end.
    pub(super) fn fraction(&self, value: f64) -> Option<f64> {
        /// Far enough outside to keep a line's slope, and near enough for clipping to stay exact.
        const FAR: f64 = 1e9;
        Some(((self.axis.even(value)? - self.low) / self.span()).clamp(-FAR, FAR))
    }

    /// The most ticks whose labels stay apart on an axis of `length` pixels. No label is wider than `widest`.
    pub(super) fn ticks(&self, length: f64, upright: bool, widest: f64) -> Vec<Tick> {
        let apart = |ticks: &Vec<Tick>| {
            ticks.windows(2).all(|pair| {
                let labels = pair.iter().map(|tick| text::width(&tick.label, text::SMALL)).sum::<f64>() / 2.0;
                let needed = if upright { 2.4 * text::SMALL } else { (labels + 14.0).max(40.0) };
                (pair[1].at - pair[0].at) * length >= needed
            })
        };
        match &self.axis.spacing {
            Spacing::Categories(names) => self.named(names, length, upright, widest),
            Spacing::Log if self.span() >= FEW_DECADES => self.decades().find(apart).unwrap_or_default(),
            _ => self.stepped().find(apart).unwrap_or_default(),
        }
    }

    fn tick(&self, value: f64, label: String) -> Option<Tick> {
        let at = self.fraction(value).filter(|at| (-1e-6..=1.0 + 1e-6).contains(at))?;
        Some(Tick { at, label: label.replace('-', "−") })
    }

    fn named(&self, names: &[String], length: f64, upright: bool, widest: f64) -> Vec<Tick> {
        let slot = length / self.span();
        let every = ((if upright { text::LEADING } else { 3.5 }) * text::SMALL / slot).ceil().max(1.0);
        let room = if upright { widest } else { (slot * every - 6.0).min(widest) };
        let tick = |(index, name): (usize, &String)| {
            Some(Tick { at: self.fraction(index as f64)?, label: text::shorten(name, text::SMALL, room) })
        };
        names.iter().enumerate().step_by(every as usize).filter_map(tick).collect()
    }

    /// Sets of ticks at multiples of 1, 2 or 5 times a power of ten, from the closest to the sparsest.
    fn stepped(&self) -> impl Iterator<Item = Vec<Tick>> {
        const MOST_TICKS: f64 = 10.0;
        let value = |even: f64| if self.axis.spacing == Spacing::Log { 10f64.powf(even) } else { even };
        let (low, high) = (value(self.low), value(self.high));
        let least = ((high - low) / MOST_TICKS).max(if self.axis.spacing == Spacing::Whole { 1.0 } else { 0.0 });
        let largest = low.abs().max(high.abs());
        round_steps(least).take(7).map(move |(step, power)| {
            let first = (low / step - 1e-6).ceil();
            let values = (0..=MOST_TICKS as usize + 1).map(|index| (first + index as f64) * step);
            values.filter_map(|value| self.tick(value, number(value, power, largest))).collect()
        })
    }

    /// Sets of ticks for a log axis, from the closest to the sparsest.
    fn decades(&self) -> impl Iterator<Item = Vec<Tick>> {
        let within: [&[u8]; 4] = [&[1, 2, 3, 5, 7], &[1, 2, 5], &[1, 3], &[1]];
        let sets = within.into_iter().map(|digits| (digits, 1));
        let plain = self.low > -5.0 && self.high < 6.0;
        sets.chain([2, 3, 5, 10, 20, 50, 100, 200, 500].map(|every| (&[1u8][..], every))).map(move |(digits, every)| {
            let powers = (self.low.max(-300.0).floor() as i32..=self.high.min(300.0).ceil() as i32)
                .filter(|power| power % every == 0);
            let tick = |digit: u8, power: i32| {
                let value = f64::from(digit) * 10f64.powi(power);
                self.tick(value, if plain { words::short(value) } else { format!("{digit}e{power}") })
            };
            powers.flat_map(|power| digits.iter().filter_map(move |&digit| tick(digit, power))).collect()
        })
    }
}

/// Steps of 1, 2 or 5 times a power of ten, each with that power, upwards from `least`.
pub(super) fn round_steps(least: f64) -> impl Iterator<Item = (f64, i32)> {
    let first = least.log10().floor().clamp(-307.0, 307.0) as i32;
    let steps = (first..first + 5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| (digit * 10f64.powi(power), power)));
    steps.filter(move |(step, _)| *step >= least * (1.0 - 1e-9))
}

/// A multiple of `10^power`, among others up to `largest`, with just the digits that tell them apart.
pub(super) fn number(value: f64, power: i32, largest: f64) -> String {
    if value.abs() < 0.5 * 10f64.powi(power) {
        "0".to_string()
    } else if (1e-4..1e7).contains(&largest) {
        // Whole numbers are written many times faster than rounded fractions.
        let decimals = (-power).max(0) as usize;
        let mut digits = format!("{:01$}", (value.abs() * 10f64.powi(decimals as i32)).round() as u64, decimals + 1);
        if decimals > 0 {
            digits.insert(digits.len() - decimals, '.');
        }
        if value < 0.0 { format!("-{digits}") } else { digits }
    } else {
        let digits = (value.abs().log10() + 1e-9).floor() as i32 - power;
        format!("{value:.*e}", digits.clamp(0, 15) as usize)
    }
}
