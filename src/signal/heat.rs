//! Temperatures: finding each spell of heating, and its plateau, asymptote or peak.

use super::force::{self, Stretch};
use super::layout::Pass;
use super::result::Estimate;
use super::ripple::Smooth;
use super::series::{Axis, Series};
use super::stats::{Line, best, extremes, jitter, quantile};
use super::{Method, Span, clipping, lag, window};
use crate::warning::Code;
use crate::words;

/// A rise counts if it is this many standard deviations of the noise, and this share of the level.
const LEAST_RISE: (f64, f64) = (10.0, 0.02);
/// Cooling by this share of the rise, and heating again, parts two cuts.
const LEAST_COOLING: f64 = 0.3;
/// The lag is fitted from this share of the rise on, when the tool has fully entered.
const FIT_FROM: f64 = 0.35;
/// A sensor has settled once it is within this share of the rise from its asymptote.
const SETTLED: f64 = 5e-4;
/// One that ends further away than this share is reported as unsettled.
const UNSETTLED: f64 = 0.005;
/// Beyond this share, about one time constant, the asymptote is a guess.
const FURTHEST: f64 = 0.4;
/// A lag fits if its misfit is under this share of the rise.
const MOST_MISFIT: f64 = 0.006;
/// A plateau that no lag describes holds its level this many times as long as it took to reach it.
const LEAST_HOLD: f64 = 2.0;

/// With this many blocks no real temperature rises and falls within one, so the search takes medians of three.
const WELL_SAMPLED: usize = 100;

/// One temperature channel, smoothed for the search.
pub(super) struct Heat<'a> {
    series: &'a Series,
    axis: &'a Axis<'a>,
    smooth: Smooth,
}

impl<'a> Heat<'a> {
    pub(super) fn new(series: &'a Series, axis: &'a Axis<'a>, tooth_period: Option<f64>) -> Self {
        let mut means = series.means.clone();
        if means.len() >= WELL_SAMPLED {
            for (mean, three) in means[1..].iter_mut().zip(series.means.windows(3)) {
                *mean = three[1].min(three[0].max(three[2])).max(three[0].min(three[2]));
            }
        }
        let mut smooth = Smooth::new(&means, axis, tooth_period);
        // A median hides noise from its neighbours' differences, but not from the value.
        smooth.noise = smooth.noise.max(jitter(&series.means, 1) / (smooth.width as f64).sqrt());
        Self { series, axis, smooth }
    }

    /// How far the temperature ranges.
    pub(super) fn swing(&self) -> f64 {
        let (low, high) = extremes(&self.smooth.values);
        high - low
    }

    /// Whether the temperature changes by more than its noise and the room's own drift.
    pub(super) fn changes(&self) -> bool {
        self.swing() > self.least_rise(extremes(&self.smooth.values).0)
    }

    fn least_rise(&self, level: f64) -> f64 {
        (LEAST_RISE.0 * self.smooth.noise).max(LEAST_RISE.1 * level.abs())
    }

    /// The cuts as this channel alone shows them; at least one. Each span runs on to the next.
    pub(super) fn passes(&self) -> Vec<Pass> {
        let values = &self.smooth.values;
        let ((low, high), count) = (extremes(values), values.len());
        let least = (0.1 * (high - low)).max(self.least_rise(low));
        // A new cut starts at each valley that is deep beside the peak before it, once the temperature climbs out.
        let (mut starts, mut peak, mut valley) = (vec![0], 0, 0);
        for (at, &value) in values.iter().enumerate() {
            let cooled = values[peak] - values[valley] > least.max(LEAST_COOLING * (values[peak] - low));
            if cooled && value - values[valley] > least.max(LEAST_COOLING * (values[valley] - low)) {
                starts.push(valley);
                (peak, valley) = (at, at);
            } else if value > values[peak] {
                (peak, valley) = (at, at);
            } else if value < values[valley] {
                valley = at;
            }
        }
        // A log that starts by cooling from an earlier cut holds none of that cut.
        if starts.len() > 1
            && best(0..starts[1], |at| values[at]) <= self.smooth.width
            && values[starts[1] / 4] - low < 0.8 * (values[0] - low)
        {
            starts.remove(1);
        }
        starts.push(count);
        starts.windows(2).flat_map(|two| self.steps(&(two[0]..two[1]), low, least)).collect()
    }

    /// Divides a spell of heating where the conditions change without a pause. The sensor then sets
    /// off anew towards another level, so every part must follow a lag of its own.
    fn steps(&self, spell: &Span, cold: f64, least: f64) -> Vec<Pass> {
        let values = &self.smooth.values;
        let whole = vec![Pass { span: spell.clone(), window: spell.clone(), level: 0.0 }];
        let ahead = self.smooth.width.max(spell.len() / 50);
        let change = |at: usize| values[(at + ahead).min(spell.end - 1)] - values[at];
        let fast = (0.2 * spell.clone().map(|at| change(at).abs()).fold(0.0, f64::max)).max(14.0 * self.smooth.noise);
        // `heading` is the sign of the move in progress, and 0 at rest.
        let (mut onsets, mut heading) = (Vec::new(), 0.0);
        for at in spell.clone() {
            if heading * change(at) < 0.25 * fast {
                heading = 0.0;
            }
            if heading == 0.0 && change(at).abs() > fast {
                onsets.push(at);
                heading = change(at).signum();
            }
        }
        onsets.push(spell.end);
        let mut parts: Vec<Span> = onsets.windows(2).map(|two| two[0]..two[1]).collect();
        // The last fall is the cooling, unless it comes to rest well above the cold level.
        parts.pop_if(|last| {
            let late = Line::through(values, &(last.start.midpoint(last.end)..last.end));
            change(last.start) < 0.0 && (late.mean < cold + 2.0 * least || late.variance.sqrt() > 0.05 * least)
        });
        let fitted = |part: &Span| (part.start + 2 * ahead).min(part.end)..part.end;
        let lags = |part: &Span| {
            let step = (values[part.end - 1] - values[part.start]).abs();
            step > least && part.len() > 5 * ahead && self.by_lag(&fitted(part), step).is_some()
        };
        if parts.len() < 2 || !parts.iter().all(lags) {
            return whole;
        }
        let mut passes: Vec<Pass> =
            parts.iter().map(|part| Pass { span: part.clone(), window: fitted(part), level: 0.0 }).collect();
        passes[0].span.start = spell.start;
        passes[parts.len() - 1].span.end = spell.end;
        passes
    }

    /// The temperature of the cut `at`. A sensor lags, so it is sought up to the start of the next cut.
    pub(super) fn measure(&self, passes: &[Pass], at: usize) -> Estimate {
        let (values, pass) = (&self.smooth.values, &passes[at]);
        let end = match passes.get(at + 1) {
            Some(next) if next.span.start == pass.span.end => pass.window.end,
            Some(next) => next.span.start,
            None => values.len(),
        };
        let reach = if at == 0 { 0 } else { pass.span.start }..end;
        let first = values[reach.start];
        let peak = best(reach.clone(), |at| values[at]);
        let base = extremes(&values[reach.start..=peak]).0;
        let fall = first - values[pass.window.end - 1];
        if at > 0 && fall > self.least_rise(first) && fall > values[peak] - base {
            // A lighter cut follows a heavier one: the sensor lags downwards.
            let heating = pass.window.clone();
            return self.by_lag(&heating, fall).unwrap_or_else(|| self.mean(window::settled(values, &heating, fall)));
        }
        let rise = values[peak] - base;
        if rise <= self.least_rise(base) {
            return self.without_rise(pass, &reach, passes.len());
        }
        if let Some(window) = self.after_overshoot(peak, &reach, base) {
            return self.mean(window);
        }
        // The level lies under any overshoot, and a long tail of cooling must not drag it down.
        let hot = reach.clone().rfind(|&at| values[at] >= base + 0.75 * rise).unwrap_or(peak);
        let level =
            quantile(values[reach.start..=hot].iter().copied().filter(|value| *value >= base + 0.5 * rise), 0.75);
        let onset = best(reach.start..peak + 1, |at| -values[at]);
        let reaches =
            |share: f64| (onset..peak).find(|&at| values[at] >= base + share * (level - base)).unwrap_or(peak);
        let start = reaches(FIT_FROM);
        let mut heating = start..self.end_of_heating(&(start..reach.end), base, level).max(start + 1);
        if heating.end <= peak && values[peak] - values[heating.end - 1] > 0.02 * rise + 5.0 * self.smooth.noise {
            heating.end = peak + 1;
        }
        let cooling = (heating.end..reach.end).take_while(|&at| values[at] > base + 0.7 * (level - base)).count();
        let held = reaches(0.9).min(heating.end - 1)..heating.end;
        // A hump is slow to come or slow to go; a plateau is held for long beside both, or is quite straight.
        let plateau = || {
            let held_long =
                held.len() as f64 >= LEAST_HOLD * (held.start - start + 1) as f64 && held.len() > 2 * self.smooth.width;
            let late = Line::through(values, &(held.start + held.len() / 3..held.end));
            let straight = late.scatter < 0.005 * rise + 1.5 * self.smooth.noise;
            (held_long && (straight || held.len() > 4 * cooling))
                .then(|| self.mean(window::settled(values, &held, rise)))
        };
        self.by_lag(&heating, rise).or_else(plateau).unwrap_or_else(|| self.peak(peak, &reach, rise))
    }

    /// The plateau that a temperature falls back to from an early peak, if it holds one for long.
    fn after_overshoot(&self, peak: usize, reach: &Span, base: f64) -> Option<Span> {
        let values = &self.smooth.values;
        let rise = values[peak] - base;
        let is_hot = |at: &usize| values[*at] >= base + 0.4 * rise;
        let (first, last) = (reach.clone().find(is_hot)?, reach.clone().rfind(is_hot)?);
        let length = last.checked_sub(peak).filter(|length| *length > 4 * (peak - first + self.smooth.width))?;
        let middle = peak + length / 3..peak + length * 3 / 4;
        let line = Line::through(values, &middle);
        let band = 0.005 * rise + 2.0 * self.smooth.noise;
        (line.variance.sqrt() < band && values[peak] - line.mean > 10.0 * band).then(|| {
            let end = self.end_of_heating(&(middle.start..reach.end), base, line.mean).max(middle.end);
            window::settled(values, &(peak..end), rise)
        })
    }

    /// Where cooling sets in: the point furthest above a line that falls as the cooling does on average.
    fn end_of_heating(&self, span: &Span, base: f64, level: f64) -> usize {
        let values = &self.smooth.values;
        let cooled = span
            .clone()
            .rfind(|&at| values[at] >= base + 0.7 * (level - base))
            .map_or(span.end, |at| (at + 2).min(span.end));
        let (mut from, mut drop) = (span.start, (level - values[cooled - 1]).min(0.3 * (level - base)).max(0.0));
        if cooled == span.end && drop <= 0.05 * (level - base) {
            // The log ends before the cooling has gone far, if it has begun at all.
            from = span.start.midpoint(span.end);
            drop = extremes(&values[from..cooled]).1 - values[cooled - 1];
            if drop <= 4.0 * self.smooth.noise + SETTLED * (level - base) {
                return span.end;
            }
        }
        let tilt = drop / (cooled - span.start) as f64;
        let knee = best(from..cooled, |at| values[at] + tilt * (at - span.start) as f64);
        (knee + 1).saturating_sub(self.smooth.width / 2 + (knee - span.start) / 50)
    }

    /// The plateau or the asymptote of a spell of heating, if a first-order lag describes it.
    fn by_lag(&self, heating: &Span, rise: f64) -> Option<Estimate> {
        let (values, times) = (&self.smooth.values, &self.axis.middles);
        let lag = lag::fit(&times[heating.clone()], &self.series.means[heating.clone()]);
        if let Some(lag) = lag.filter(|lag| lag.misfit < MOST_MISFIT * rise) {
            let gap =
                |at: usize| (lag.amplitude * ((times[heating.start] - times[at]) / lag.time_constant).exp()).abs();
            let settled = heating.clone().find(|&at| gap(at) < SETTLED * rise).unwrap_or(heating.end)..heating.end;
            if settled.len() * 3 >= heating.len() {
                return Some(self.mean(window::settled(values, &settled, rise)));
            }
            let left = gap(heating.end - 1);
            if left < FURTHEST * (rise + left) && lag.std_error.is_some_and(|error| error < 0.1 * rise) {
                let mut warnings: Vec<_> =
                    clipping::check(self.series, heating, values[heating.start]).into_iter().collect();
                if left > UNSETTLED * rise {
                    warnings.push(Code::Unsettled.warn(format!(
                        "the cut ended with the sensor still {} short of settling. The value is the asymptote of a lag \
                         with a time constant of {}; cut for five of those to measure it directly.",
                        words::with_unit(words::significant(left, 3), self.series.unit.as_deref()),
                        self.axis.show(lag.time_constant)
                    )));
                }
                return Some(self.estimate(Method::Asymptote, lag.asymptote, lag.std_error, heating.clone(), warnings));
            }
        }
        None
    }

    /// A channel that does not heat: steady, or only cooling.
    fn without_rise(&self, pass: &Pass, reach: &Span, cuts: usize) -> Estimate {
        let values = &self.smooth.values;
        let (low, high) = extremes(&values[reach.clone()]);
        if high - low > 2.0 * self.least_rise(high) {
            let hot = reach.start..self.end_of_heating(reach, low, high).max(reach.start + 1);
            return match hot.len() > (reach.len() / 10).max(2 * self.smooth.width) {
                true => self.mean(window::settled(values, &hot, high - low)),
                false => self.peak(best(reach.clone(), |at| values[at]), reach, high - low),
            };
        }
        let mut estimate =
            self.mean(if pass.span == self.axis.all() { pass.span.clone() } else { pass.window.clone() });
        if cuts == 1 {
            estimate.warnings.push(Code::NoBaseline.warn(
                "the temperature does not rise in this log, so the value is its mean. Check that the sensor saw the cut.",
            ));
        }
        estimate
    }

    fn mean(&self, window: Span) -> Estimate {
        force::measure(self.series, self.axis, &Stretch { window, exact: false, idle: &[], period: self.smooth.period })
            .0
    }

    fn peak(&self, peak: usize, reach: &Span, rise: f64) -> Estimate {
        let values = &self.smooth.values;
        let lower = |at: &usize| values[*at] < values[peak] - 0.02 * rise;
        let window = (reach.start..peak).rfind(lower).map_or(reach.start, |at| at + 1)
            ..(peak..reach.end).find(lower).unwrap_or(reach.end);
        let mut warnings = vec![Code::NoPlateau.warn(
            "the temperature reaches no plateau, so the value is its peak, which depends on the sensor and the length \
             of the cut. Cut for longer to reach a steady temperature.",
        )];
        warnings.extend(clipping::check(self.series, &window, values[peak] - rise));
        self.estimate(Method::Peak, values[peak], Some(self.smooth.noise), window, warnings)
    }

    fn estimate(
        &self,
        method: Method,
        value: f64,
        std_error: Option<f64>,
        window: Span,
        warnings: Vec<crate::Warning>,
    ) -> Estimate {
        let spikes = self.series.spikes_in(&window).len();
        let value = self.series.mean(&window, self.axis).map(|_| value);
        Estimate { value, std_error: value.and(std_error), baseline: None, method, window, spikes, warnings }
    }
}
