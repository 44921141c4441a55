//! A temperature's spells of heating: its cycles, and the steps within each.

use crate::signal::search::Pass;
use crate::signal::stats::{Line, SIGNIFICANT, Span, best, extremes, jitter};

/// Cooling by this share of the rise, and heating again, parts two cycles.
const LEAST_COOLING: f64 = 0.3;
/// The least rise of a cycle, and of a step within one, as shares of the channel's range.
const LEAST_SHARE: (f64, f64) = (0.1, 0.04);
/// A spell's weight is its share of the longest one's time, times the root of its share of the greatest rise. One that
/// weighs less than this is an overshoot, or a sensor warming again after a splash of coolant.
const LEAST_WEIGHT: f64 = 0.25;
/// A sensor that sets off for a new level makes half of its move within this share of the time. A hump does not.
const EARLY: f64 = 0.35;

/// Values in which heating rises.
pub(super) struct Curve<'a> {
    pub(super) values: &'a [f64],
    /// They are moving means of this many blocks.
    pub(super) width: usize,
    /// The least rise that is more than noise and the room's own drift.
    pub(super) least_rise: f64,
}

impl Curve<'_> {
    /// At least one. Each span runs on to the next, and a window leaves out the cooling if that is known.
    pub(super) fn spells(&self) -> Vec<Pass> {
        let (low, high) = extremes(self.values);
        self.cycles(high - low).into_iter().flat_map(|cycle| self.steps(cycle, low, high - low)).collect()
    }

    /// From each valley to the next.
    fn cycles(&self, range: f64) -> Vec<Pass> {
        let (values, least) = (self.values, (LEAST_SHARE.0 * range).max(self.least_rise));
        // Each cycle's valley and peak. The last is still open, and `next` is the lowest point since its peak.
        let (mut turns, mut next) = (vec![(0, 0)], 0);
        for (at, &value) in values.iter().enumerate() {
            let last = turns.len() - 1;
            let (valley, peak) = turns[last];
            let cooled = values[peak] - values[next] > least.max(LEAST_COOLING * (values[peak] - values[valley]));
            if cooled && value - values[next] > least {
                turns.push((next, at));
                next = at;
            } else if value > values[peak] {
                (turns[last], next) = ((if values[next] < values[valley] { next } else { valley }, at), at);
            } else if value < values[next] {
                next = at;
            }
        }
        let ends = turns.iter().skip(1).map(|turn| turn.0).chain([values.len()]);
        // Heating lasts from a tenth of the rise until the cooling is plain.
        let cycle = |(&(valley, peak), end): (&(usize, usize), usize)| {
            let rise = values[peak] - values[valley];
            let start = (valley..peak).rfind(|&at| values[at] < values[valley] + 0.1 * rise).unwrap_or(valley);
            let stop = (peak..end).find(|&at| values[at] < values[peak] - LEAST_COOLING * rise).unwrap_or(end);
            Pass { level: rise, window: start..stop, ..Pass::of(valley..end) }
        };
        let mut cycles: Vec<Pass> = turns.iter().zip(ends).map(cycle).collect();
        let main = cycles[best(0..cycles.len(), |at| cycles[at].level * cycles[at].window.len() as f64)].clone();
        for cycle in cycles.iter_mut().filter(|cycle| cycle.span != main.span) {
            let time = (cycle.window.len() as f64 / main.window.len() as f64).min(1.0);
            let share = (cycle.level / main.level).min(1.0);
            // As hot as the main one, it is a cut however brief.
            cycle.standing = (time * share.sqrt() / LEAST_WEIGHT).max(share / (1.0 - LEAST_COOLING));
        }
        cycles.retain(|cycle| cycle.standing >= 1.0);
        cycles[0].span.start = if turns.len() == 1 { 0 } else { cycles[0].span.start };
        cycles.iter_mut().for_each(|cycle| cycle.window = cycle.span.clone());
        cycles
    }

    /// Where the temperature sets off anew, up or down, after slowing.
    fn onsets(&self, cycle: &Span, least: f64) -> Vec<usize> {
        let values = self.values;
        let ahead = self.width.max(cycle.len() / 50).max(1);
        let change = |at: usize| values[(at + ahead).min(cycle.end - 1)] - values[at];
        let fast = (2.0 * SIGNIFICANT * jitter(&values[cycle.clone()], ahead)).max(0.25 * least);
        // The fastest change of the move in progress, and the slowest since then.
        let (mut onsets, mut fastest, mut slowest) = (Vec::<usize>::new(), 0.0f64, 0.0f64);
        for at in cycle.clone() {
            let (now, goes_on) = (change(at), change(at) * fastest > 0.0);
            let lately = (values[at] - values[at.saturating_sub(3 * ahead).max(cycle.start)]).abs() / 3.0;
            let has_slowed = slowest < EARLY * fastest.abs();
            let anew = has_slowed && now.abs() > fast.hypot(lately / EARLY);
            if now.abs() > fast && (anew || !goes_on) {
                let bend = |at: usize| now.signum() * (change(at) - change(at.saturating_sub(ahead).max(cycle.start)));
                let kink = best(at..(at + 2 * ahead).min(cycle.end), bend).saturating_sub(self.width / 2).max(at);
                onsets.extend(onsets.last().is_none_or(|last| *last < kink).then_some(kink));
                (fastest, slowest) = (now, now.abs());
            } else if goes_on && !has_slowed && now.abs() > fastest.abs() {
                (fastest, slowest) = (now, now.abs());
            } else {
                slowest = slowest.min(if goes_on { now.abs() } else { 0.0 });
            }
        }
        onsets
    }

    /// Divides a cycle where the conditions change without a pause. `cold` is the channel's lowest value.
    fn steps(&self, cycle: Pass, cold: f64, range: f64) -> Vec<Pass> {
        let (values, least) = (self.values, (LEAST_SHARE.1 * range).max(0.5 * self.least_rise));
        let mut onsets = self.onsets(&cycle.span, least);
        onsets.push(cycle.span.end);
        // Noise on a creeping curve looks like an onset from close by, but not from further off.
        let sets_off = |at: usize, end: usize| {
            let reach = (end - at).div_ceil(4).min(at - cycle.span.start).min(cycle.span.end - 1 - at);
            reach == 0 || (values[at] - values[at - reach]) / (values[at + reach] - values[at]) < EARLY
        };
        for at in (1..onsets.len() - 1).rev() {
            if !sets_off(onsets[at], onsets[at + 1]) {
                onsets.remove(at);
            }
        }
        let step = |part: Span| {
            let late = Line::through(values, &(part.start.midpoint(part.end)..part.end));
            let change = late.mean - values[part.start];
            let half = part.clone().find(|&at| (values[at] - values[part.start]) / change > 0.5).unwrap_or(part.end);
            let is_early = ((half - part.start) as f64) < EARLY * part.len() as f64;
            let drifts = late.slope * (part.len() / 2) as f64;
            let is_level = drifts.abs() < 0.05 * change.abs() + 2.0 * late.scatter.min(0.1 * change.abs());
            // A fall is cooling, unless it comes to rest well above the cold.
            let holds =
                if change > 0.0 { is_level || drifts > 0.0 } else { is_level && late.mean - cold > 0.5 * -change };
            (change.abs() > least && is_early && holds).then(|| Pass { level: change, ..Pass::of(part) })
        };
        let mut steps: Vec<Pass> = onsets.windows(2).filter_map(|two| step(two[0]..two[1])).collect();
        let longest = steps.iter().map(|step| step.span.len()).max().unwrap_or(0);
        steps.retain(|step| step.span.len() as f64 >= LEAST_WEIGHT * longest as f64);
        if steps.len() < 2 {
            return vec![cycle];
        }
        let ends = Vec::from_iter(steps.iter().skip(1).map(|step| step.span.start).chain([cycle.span.end]));
        steps.iter_mut().zip(ends).for_each(|(step, end)| step.span.end = end);
        steps[0].span.start = cycle.span.start;
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The spells of a sensor that heads for each level in turn, for so many blocks.
    fn spells(levels: &[(usize, f64)]) -> usize {
        let mut now = 20.0;
        let follow = |level: f64| {
            now += (level - now) / 8.0;
            now
        };
        let values: Vec<f64> = levels.iter().flat_map(|&(blocks, level)| vec![level; blocks]).map(follow).collect();
        Curve { values: &values, width: 1, least_rise: 1.0 }.spells().len()
    }

    #[test]
    fn any_number_of_cycles_is_found() {
        assert_eq!(spells(&[(30, 20.0), (30, 200.0)].repeat(40)), 40);
    }

    #[test]
    fn steps_up_and_down_are_cuts_but_cooling_is_not() {
        assert_eq!(spells(&[(40, 20.0), (100, 40.0), (100, 200.0), (100, 120.0), (200, 20.0)]), 3);
    }

    #[test]
    fn an_overshoot_and_a_rebound_are_none() {
        assert_eq!(spells(&[(40, 20.0), (15, 260.0), (300, 200.0), (30, 20.0), (12, 90.0), (100, 20.0)]), 1);
    }
}
