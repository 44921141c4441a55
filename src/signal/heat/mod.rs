//! Temperatures: each spell's plateau, asymptote or peak.

mod lag;
mod shapes;
mod spells;

use self::spells::Curve;
use super::dwell::{BAND, Levels};
use super::force::{self, Stretch};
use super::kind::ROOM_TEMPERATURE;
use super::margin::Trend;
use super::result::{Estimate, ReadingMethod};
use super::ripple::{Smooth, Teeth};
use super::search::Pass;
use super::series::{Axis, Series};
use super::stats::{SIGNIFICANT, Span, best, extremes, jitter, median, quantile};
use super::warning::SignalWarning;
use super::{clipping, window};
use crate::Warning;

/// A rise counts if it is this many standard deviations of the noise, and this share of the level.
const LEAST_RISE: (f64, f64) = (10.0, 0.02);
/// A fall of fewer degrees than this is the room's, and no cryogenic cooling.
const LEAST_FALL: f64 = 10.0;
/// Noise is smoothed to this share of the range.
const QUIET: f64 = 0.01;
/// The shapes are fitted from this share of the rise on, when the tool has fully entered.
const FIT_FROM: f64 = 0.3;
/// A sensor has settled if it moves by under this share of the rise in the second half of the heating, or ends as near its asymptote.
const SETTLED: f64 = 0.005;
/// A shape fits if its misfit is under this share of the rise.
const MOST_MISFIT: f64 = 0.008;
/// Among so many shapes, one fits noise this much better than the true lag less than once in a thousand logs.
const PLAINLY_BETTER: f64 = 1.25;
/// Whatever the shapes agree on, the margin is at least this share of the way that is still to go.
const LEAST_MARGIN: f64 = 0.5;
/// The curve does not bound its end if the way to go, or the margin, is over this share of the rise so far.
const FURTHEST: f64 = 0.6;
/// With this many blocks no real temperature rises and falls within one, so the search takes medians of three.
const WELL_SAMPLED: usize = 100;

/// One temperature channel, smoothed for the search.
pub(super) struct Heat<'a> {
    series: &'a Series,
    axis: &'a Axis<'a>,
    /// Times `sign`.
    smooth: Smooth,
    /// −1 under cryogenic cooling, whose fall is found as a rise is.
    sign: f64,
    noise: f64,
}

impl<'a> Heat<'a> {
    pub(super) fn new(series: &'a Series, axis: &'a Axis<'a>, teeth: Teeth) -> Self {
        let mut means = series.means.clone();
        let count = means.len();
        if count >= WELL_SAMPLED {
            for (mean, three) in means[1..].iter_mut().zip(series.means.windows(3)) {
                *mean = three[1].min(three[0].max(three[2])).max(three[0].min(three[2]));
            }
        }
        // With no time to judge by, what repeats in a temperature is its cycles.
        let mut smooth = if axis.timed() { Smooth::new(&means, axis, teeth) } else { Smooth::plain(&means) };
        let (low, high) = extremes(&smooth.values);
        let raw = jitter(&series.means, 1) / (smooth.width as f64).sqrt();
        smooth.widen(((raw / (QUIET * (high - low))).powi(2) as usize).min(count / 50).max(1));
        // A median hides noise from its neighbours' differences, but not from the value.
        let noise = jitter(&smooth.values, smooth.width.min(count / 40).max(1))
            .max(jitter(&series.means, 1) / (smooth.width as f64).sqrt());
        let start = median(&smooth.values[..count.div_ceil(50)]);
        let falls = start <= *ROOM_TEMPERATURE.end()
            && low < *ROOM_TEMPERATURE.start()
            && start - low > (high - start).max(LEAST_FALL);
        let sign = if falls { -1.0 } else { 1.0 };
        smooth.values.iter_mut().for_each(|value| *value *= sign);
        Self { series, axis, smooth, sign, noise }
    }

    fn swing(&self) -> f64 {
        let (low, high) = extremes(&self.smooth.values);
        high - low
    }

    /// Whether it leaps about as no sensor can, but a loose lead does.
    pub(super) fn is_loose(&self) -> bool {
        let leap = |three: &&[f64]| {
            (three[1] - three[0]).abs().min((three[1] - three[2]).abs()) > 0.2 * self.swing()
                && (three[1] - three[0]) * (three[1] - three[2]) > 0.0
        };
        self.smooth.period.is_none()
            && self.changes()
            && self.series.means.len() >= WELL_SAMPLED
            && self.series.means.windows(3).filter(leap).count() >= 10
    }

    /// Its claim to time the cuts.
    pub(super) fn merit(&self) -> (bool, f64) {
        (self.changes() && !self.is_loose(), self.swing())
    }

    /// Whether the temperature changes by more than its noise and the room's own drift.
    pub(super) fn changes(&self) -> bool {
        self.swing() > self.least_rise()
    }

    fn least_rise(&self) -> f64 {
        (LEAST_RISE.0 * self.noise).max(LEAST_RISE.1 * self.smooth.values[0].abs())
    }

    /// The cuts as this channel alone shows them; at least one.
    pub(super) fn passes(&self) -> Vec<Pass> {
        Curve { values: &self.smooth.values, width: self.smooth.width, least_rise: self.least_rise() }.spells()
    }

    /// The temperature of the cut `at`. A sensor lags, so it is sought up to the start of the next cut.
    pub(super) fn measure(&self, passes: &[Pass], at: usize) -> Estimate {
        let (values, pass) = (&self.smooth.values, &passes[at]);
        let start = if at == 0 { 0 } else { pass.span.start };
        let reach = start..passes.get(at + 1).map_or(values.len(), |next| next.span.start).max(start + 1);
        let (fall, rise) =
            (values[start] - values[pass.window.end - 1], extremes(&values[pass.window.clone()]).1 - values[start]);
        let mut estimate = if at > 0 && fall > self.least_rise().max(rise) && rise < 0.5 * fall {
            // A lighter cut follows a heavier one: the sensor lags downwards.
            let mirrored: Vec<f64> = values[..pass.window.end].iter().map(|value| -value).collect();
            self.of_rise(&mirrored, start..pass.window.end, -self.sign)
        } else {
            self.of_rise(values, reach.clone(), self.sign)
        }
        .unwrap_or_else(|| self.without_rise(pass, &reach, passes.len()));
        estimate.warnings.extend(self.is_loose().then(|| Warning::new(SignalWarning::LooseLead)));
        estimate
    }

    /// `values` are the smooth temperatures times `sign`. `None` if they do not rise within `reach`.
    fn of_rise(&self, values: &[f64], reach: Span, sign: f64) -> Option<Estimate> {
        let peak = best(reach.clone(), |at| values[at]);
        let onset = best(reach.start..peak + 1, |at| -values[at]);
        let (base, rise) = (values[onset], values[peak] - values[onset]);
        if rise <= 0.5 * self.least_rise() || reach.len() == values.len() && rise <= self.least_rise() {
            return None;
        }
        let plateau = self.plateau(values, &(onset..reach.end), base, rise);
        let is_overshoot = |held: &Span| {
            peak < held.start && values[peak] - median(&values[held.clone()]) > BAND * rise + SIGNIFICANT * self.noise
        };
        if let Some(held) = plateau.clone().filter(is_overshoot) {
            return Some(self.mean(held));
        }
        // The level lies under any overshoot, and a long tail of cooling must not drag it down.
        let hot = (peak..reach.end).take_while(|&at| values[at] >= base + 0.6 * rise).last().unwrap_or(peak);
        let level = quantile(values[onset..=hot].iter().copied().filter(|value| *value >= base + 0.5 * rise), 0.6);
        let start = (onset..peak).rfind(|&at| values[at] < base + FIT_FROM * (level - base)).map_or(onset, |at| at + 1);
        let heating = start..self.end_of_heating(values, start..reach.end, peak, base, level).max(start + 1);
        let means: Vec<f64> = self.series.means[heating.clone()].iter().map(|mean| sign * mean).collect();
        let times = &self.axis.middles[heating.clone()];
        let lag = lag::fit(times, &means).filter(|lag| lag.misfit < MOST_MISFIT * rise);

        let half = means.len() / 2..means.len();
        let late = Trend::of(&means, &half, self.smooth.period);
        let is_level = late.line.slope.abs() * half.len() as f64 <= SETTLED * rise
            || late.line.slope.abs() <= SIGNIFICANT * late.slope_variance.sqrt();
        // Noise may hide a creep from a line, but not from the whole curve.
        let creeps = lag.as_ref().is_some_and(|lag| lag.gap(times[half.start] - times[0]).abs() > 4.0 * SETTLED * rise);
        if is_level
            && !creeps
            && half.len() > 2 * self.smooth.width
            && late.line.variance.sqrt() < 0.03 * rise + SIGNIFICANT * self.noise
        {
            let side = (late.line.mean - values[heating.start + half.start / 2]).signum();
            let near = |at: &usize| side * (late.line.mean - values[*at]) <= 0.02 * SETTLED * rise;
            let from = (heating.start + half.start / 2..heating.end)
                .find(near)
                .unwrap_or(heating.end)
                .min(heating.end - half.len() / 2);
            return Some(self.mean(window::settled(
                values,
                &(from..heating.end),
                rise,
                (false, heating.end == values.len()),
            )));
        }
        // A sensor that is cut off turns sharply. One that a tool passes by rounds its top, and was heading nowhere.
        let is_top = |at: &usize| values[*at] > values[peak] - BAND * rise;
        let (climb, fall) =
            ((onset..peak).rev().take_while(is_top).count(), (peak + 1..reach.end).take_while(is_top).count());
        let is_hump = peak + 1 + fall < reach.end && fall > self.smooth.width && 3 * fall > 2 * climb;
        let found = (late.line.slope > 0.0 && !is_hump).then(|| self.asymptote(times, &means, lag, rise)).flatten();
        if let Some((value, margin, left)) = found {
            // A slow creep after a quick rise is too straight to say where it ends.
            let creep = late.line.slope * half.len() as f64;
            if left.max(margin) > FURTHEST * rise || creep < 0.1 * rise && left > 2.0 * creep && margin > left {
                return Some(self.peak(values, peak, &reach, rise, sign));
            }
            let unsettled =
                SignalWarning::Unsettled { short_by: self.series.amount(left), margin: self.series.amount(margin) };
            let mut warnings = Vec::from_iter(clipping::check(self.series, &heating, sign * base));
            warnings.extend((left > SETTLED * rise).then(|| Warning::new(unsettled)));
            return Some(self.estimate(ReadingMethod::Asymptote, sign * value, margin / 2.0, heating, warnings));
        }
        Some(plateau.map_or_else(|| self.peak(values, peak, &reach, rise, sign), |held| self.mean(held)))
    }

    /// The end of the curve, its margin, and how far it still has to go. `None` if no shape fits.
    fn asymptote(&self, times: &[f64], means: &[f64], lag: Option<lag::Lag>, rise: f64) -> Option<(f64, f64, f64)> {
        let ends = shapes::ends(times, means, rise).filter(|ends| ends.misfit < MOST_MISFIT * rise)?;
        // One lag is the sharpest estimate, if no other shape does plainly better.
        let lag = lag.filter(|lag| lag.scatter <= PLAINLY_BETTER * ends.scatter + 1e-6 * rise);
        let (value, error) = lag.map_or((ends.likeliest, 0.0), |lag| (lag.asymptote, lag.std_error.unwrap_or(0.0)));
        let left = (value - ends.last).max(0.0);
        let parts = [
            (ends.high - value).max(value - ends.low).max(2.0 * error),
            LEAST_MARGIN * left,
            SIGNIFICANT * ends.scatter,
        ];
        Some((value, parts.iter().map(|part| part * part).sum::<f64>().sqrt(), left))
    }

    /// A level that follows no shape, but is held for longer than it took to come and to go.
    fn plateau(&self, values: &[f64], reach: &Span, base: f64, rise: f64) -> Option<Span> {
        let above: Vec<f64> = values[reach.clone()].iter().map(|value| value - base).collect();
        let dwells = Levels::new(&above, self.smooth.width).dwells();
        let held =
            dwells.iter().filter(|dwell| dwell.line.mean > 0.5 * rise).max_by(|a, b| a.held.total_cmp(&b.held))?;
        let warm = above.iter().filter(|value| **value > 0.5 * held.line.mean).count();
        let span = reach.start + held.span.start..reach.start + held.span.end;
        (held.held > 0.5 * warm as f64 && span.len() > 4 * self.smooth.width)
            .then(|| window::settled(values, &span, rise, (false, span.end == values.len())))
    }

    /// Where cooling sets in: the point furthest above a line that falls as the cooling does on average.
    fn end_of_heating(&self, values: &[f64], span: Span, peak: usize, base: f64, level: f64) -> usize {
        let is_cool = |at: &usize| values[*at] < base + 0.7 * (level - base);
        let cooled = (peak..span.end).find(is_cool).map_or(span.end, |at| at + 1);
        let (mut from, mut drop) = (span.start, (level - values[cooled - 1]).min(0.3 * (level - base)).max(0.0));
        if cooled == span.end && drop <= 0.05 * (level - base) {
            // The log ends before the cooling has gone far, if it has begun at all.
            from = span.start.midpoint(span.end);
            drop = extremes(&values[from..cooled]).1 - values[cooled - 1];
            if drop <= 2.0 * SIGNIFICANT * self.noise + 0.1 * SETTLED * (level - base) {
                return span.end;
            }
        }
        let tilt = drop / (cooled - span.start) as f64;
        let knee = best(from..cooled, |at| values[at] + tilt * (at - span.start) as f64);
        (knee + 1).saturating_sub(self.smooth.width / 2 + (knee - span.start) / 50)
    }

    /// A channel that does not heat: steady, or only cooling.
    fn without_rise(&self, pass: &Pass, reach: &Span, cuts: usize) -> Estimate {
        let values = &self.smooth.values;
        let (low, high) = extremes(&values[reach.clone()]);
        if high - low > 2.0 * self.least_rise() {
            let peak = best(reach.clone(), |at| values[at]);
            return self
                .plateau(values, reach, low, high - low)
                .map_or_else(|| self.peak(values, peak, reach, high - low, self.sign), |held| self.mean(held));
        }
        let mut estimate = self.mean(pass.window.clone());
        estimate.warnings.extend((cuts == 1).then(|| Warning::new(SignalWarning::NoRise)));
        estimate
    }

    fn mean(&self, window: Span) -> Estimate {
        let stretch = Stretch { window, exact: false, idle: &[], period: self.smooth.period };
        force::measure(self.series, self.axis, &stretch).0
    }

    fn peak(&self, values: &[f64], peak: usize, reach: &Span, rise: f64, sign: f64) -> Estimate {
        let lower = |at: &usize| values[*at] < values[peak] - 0.02 * rise;
        let window = (reach.start..peak).rfind(lower).map_or(reach.start, |at| at + 1)
            ..(peak + 1..reach.end).find(lower).unwrap_or(reach.end);
        let mut warnings = vec![Warning::new(SignalWarning::NoPlateau)];
        warnings.extend(clipping::check(self.series, &window, sign * (values[peak] - rise)));
        self.estimate(ReadingMethod::Peak, sign * values[peak], self.noise, window, warnings)
    }

    fn estimate(
        &self,
        method: ReadingMethod,
        value: f64,
        error: f64,
        window: Span,
        warnings: Vec<Warning>,
    ) -> Estimate {
        let spikes = self.series.spikes_in(&window).len();
        let value = self.series.mean(&window, self.axis).map(|_| value);
        Estimate {
            value,
            std_error: value.map(|_| error),
            baseline: None,
            method,
            window,
            spikes,
            warnings,
            clues: Default::default(),
        }
    }
}
