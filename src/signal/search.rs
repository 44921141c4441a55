//! Finding the cuts and the idle in one force channel.
//!
//! The ends of the log give a first zero. What stands well clear of it is cutting, and is divided
//! at its steps; the rest is idle, or a light cut. If nothing stands clear of the noise, the log
//! is steady cutting with no baseline, or holds no cut at all.

use super::layout::{Layout, Pass};
use super::ripple::Smooth;
use super::series::{Axis, Series, variance};
use super::stats::{Line, extremes, interpolate, mean, median, quantile, spread};
use super::steps::{self, LEAST_LENGTH, LEAST_STEP};
use super::{Span, window};

/// A cut reaches the first share of the highest level, and lasts while it holds the second.
const CUTTING: (f64, f64) = (0.3, 0.15);
/// The lightest cut that is told from idle, as a share of the highest.
const LIGHTEST: f64 = 0.03;
/// How far the zero may move from one end of the log to the other, or stray between them, as
/// shares of the highest level.
const MOST_ZERO_SHIFT: (f64, f64) = (0.2, 0.1);
/// A cut stands this many standard deviations of the idle clear of it; wandering noise reaches about 5.
const LEAST_CLARITY: f64 = 7.0;
/// A log shorter than this cannot show both a cut and its idle.
const LEAST_BLOCKS: usize = 10;
/// A lighter stretch under this share of the log is a pause, and not the cut that the log was made for.
const LONGEST_PAUSE: f64 = 0.25;
/// Cuts that follow one another faster than this are the teeth of a cutter.
const LEAST_SPACING_S: f64 = 0.25;

/// `None` if the channel holds only idle noise. `given` is the idle that the user named, in order.
pub(super) fn search(series: &Series, axis: &Axis, tooth_period: Option<f64>, given: &[Span]) -> Option<Layout> {
    // A log that plainly shows its idle needs no help, and then a misplaced one can be refused.
    if !given.is_empty()
        && let Some(plain) =
            search(series, axis, tooth_period, &[]).filter(|it| it.doubts.is_empty() && !it.idle.is_empty())
    {
        return Some(plain);
    }
    let smooth = Smooth::new(&series.means, axis, tooth_period);
    let mut doubts = Vec::new();
    let zero = match (given.first(), given.last()) {
        _ if series.means.len() < LEAST_BLOCKS => None,
        (Some(first), Some(last)) => Some([first, last].map(|idle| median(&smooth.values[idle.clone()])).into()),
        _ => first_zero(series, &smooth, &mut doubts),
    };
    let found = zero.and_then(|zero| against_zero(series, &smooth, axis, zero));
    if zero.is_some() && found.is_none() {
        doubts.clear();
    }
    let mut layout = found.or_else(|| without_zero(series, &smooth, axis))?;
    layout.doubts.extend(doubts);
    if tooth_period.is_some() {
        return Some(layout);
    }
    let spacings: Vec<f64> =
        layout.passes.windows(2).map(|two| (two[1].span.start - two[0].span.start) as f64).collect();
    let spacing = median(&spacings) * axis.block_time();
    if spacings.len() >= 4 && axis.timed() && spacing < LEAST_SPACING_S && layout.idle.len() >= spacings.len() {
        return search(series, axis, Some(spacing), given);
    }
    if let Some(period) = smooth.period.map(|period| period as f64 * axis.block_time())
        && period > if axis.timed() { LEAST_SPACING_S } else { 100.0 }
        && layout
            .passes
            .iter()
            .any(|pass| series.sample_noise(&pass.window, |at| smooth.values[at]) > 0.5 * pass.level.abs())
    {
        layout.doubts.push(format!(
            "pulses every {} are taken as the teeth of one cut. If each is a cut, give `--tooth-period 0`.",
            axis.show(period)
        ));
    }
    Some(layout)
}

/// The first guess at the zero, at the two ends of the log. `None` if no part looks like idle.
fn first_zero(series: &Series, smooth: &Smooth, doubts: &mut Vec<String>) -> Option<(f64, f64)> {
    let values = &smooth.values;
    let count = values.len();
    let end = (count / 200).clamp(3, 8);
    let (first, last) = (median(&values[..end]), median(&values[count - end..]));
    let noise = |span: Span| {
        let line = Line::through(values, &span);
        series.sample_noise(&span, |at| line.at(at as f64))
    };
    let reach = (count / 50).max(5).max(smooth.width).min(count / 2);
    let (first_noise, last_noise) = (noise(0..reach), noise(count - reach..count));

    // Drift alone is no cut, however far it goes.
    if Line::through(values, &(0..count)).scatter < 2.0 * smooth.noise
        && sustained(&less_line(values, (first, last)), smooth) < LEAST_CLARITY * smooth.noise
    {
        return None;
    }
    let (low, high) = extremes(values);
    let size = high.abs().max(low.abs());
    if first.abs().min(last.abs()) > 0.25 * size {
        let at_zero: Vec<usize> = (0..count).filter(|&at| values[at].abs() < 0.08 * size).collect();
        let quiet = quantile(at_zero.iter().map(|&at| series.sample_noise(&(at..at + 1), |at| values[at])), 0.5);
        if at_zero.len() >= reach.max(count / 20) && quiet <= 1.2 * first_noise.min(last_noise) {
            doubts.push("the log seems to start and end in a cut, so the stretch near zero is taken as idle. If it is not, give `--idle`.".into());
            let level = quantile(at_zero.iter().map(|&at| values[at]), 0.5);
            return Some((level, level));
        }
        // A stretch much nearer zero than both ends is a pause between two cuts, or a cut against a large
        // offset. Cutting is the noisier of two states, and fills much of a log.
        let lighter: Vec<usize> = (0..count).filter(|&at| (0.0..0.6).contains(&(values[at] / first))).collect();
        let middle =
            lighter.get(lighter.len() / 2).map_or(first, |_| quantile(lighter.iter().map(|&at| values[at]), 0.5));
        let held = lighter.iter().filter(|&&at| (values[at] - middle).abs() < 0.1 * size).count();
        if held >= reach
            && (last / first - 1.0).abs() < 0.4
            && sustained(&less_line(values, (first, last)), smooth) < first.abs()
        {
            let own = quantile(lighter.iter().map(|&at| series.sample_noise(&(at..at + 1), |at| values[at])), 0.5);
            let ends = first_noise.min(last_noise);
            if 3.0 * own < ends {
                doubts.push("the log seems to start and end in a cut, so its quiet stretch is taken as idle. If it is not, give `--idle`.".into());
                return Some((middle, middle));
            }
            if own < 1.5 * ends && (lighter.len() as f64) < LONGEST_PAUSE * count as f64 {
                doubts.push("the log seems to start and end in a cut, with a lighter load between. If its ends are idle, give `--idle`.".into());
                return None;
            }
            doubts.push("the cut lies nearer zero than the ends of the log, which are taken as idle on an offset. If they are not, give `--idle`.".into());
        }
    }

    let shift = last - first;
    let height = sustained(&less_line(values, (first, last)), smooth);
    // Drift tilts the idle and the cut alike, so it is the usual slope of the log.
    let lag = (count / 16).max(1);
    let drift = quantile(values.iter().zip(&values[lag..]).map(|(a, b)| b - a), 0.5) * count as f64 / lag as f64;
    if shift.abs().min((shift - drift).abs()) <= MOST_ZERO_SHIFT.0 * height {
        return Some((first, last));
    }
    // One end is in a cut. The idle one is near zero, or else much the quieter.
    let near_zero = |own: f64, other: f64| own.abs() < 0.25 * other.abs();
    let level = if near_zero(first, last) {
        first
    } else if near_zero(last, first) {
        last
    } else if first_noise.max(last_noise) > 3.0 * first_noise.min(last_noise) {
        if first_noise < last_noise { first } else { last }
    } else if first.abs().max(last.abs()) < 0.5 * size {
        // Neither end is near the level of the cut: the zero has moved.
        return Some((first, last));
    } else {
        return None;
    };
    Some((level, level))
}

fn less_line(values: &[f64], (first, last): (f64, f64)) -> Vec<f64> {
    let slope = (last - first) / (values.len() - 1) as f64;
    values.iter().enumerate().map(|(at, value)| value - first - slope * at as f64).collect()
}

/// The greatest size that is held for more than a moment.
fn sustained(levels: &[f64], smooth: &Smooth) -> f64 {
    quantile(levels.iter().map(|level| level.abs()), 1.0 - (3 + smooth.width / 2) as f64 / levels.len() as f64)
}

/// The stretches that stand clear of zero, by two thresholds so that noise does not chop them up.
fn loaded(levels: &[f64], height: f64) -> Vec<Span> {
    let side = |level: &f64| (level.abs() > CUTTING.1 * height).then_some(*level > 0.0);
    let mut start = 0;
    let runs = levels.chunk_by(|a, b| side(a) == side(b)).filter_map(|run| {
        start += run.len();
        run.iter().any(|level| level.abs() > CUTTING.0 * height).then_some(start - run.len()..start)
    });
    runs.collect()
}

fn against_zero(series: &Series, smooth: &Smooth, axis: &Axis, zero: (f64, f64)) -> Option<Layout> {
    let mut doubts = Vec::new();
    let levels = less_line(&smooth.values, zero);
    let (count, height) = (levels.len(), sustained(&levels, smooth));
    let level_of = |span: &Span| median(&levels[span.clone()]);
    let loaded = loaded(&levels, height);
    let length = loaded.iter().map(Span::len).max().filter(|_| height > 1e-9 * zero.0.abs())?;
    let divided = |span: &Span| steps::divide(span, &steps::plateaus(&levels, span, smooth, LIGHTEST * height));

    let mut spans: Vec<Span> = loaded.iter().flat_map(divided).collect();
    let usual = median(&spans.iter().map(|span| span.len() as f64).collect::<Vec<_>>());
    let (mut idle, mut low) = (Vec::new(), Vec::new());
    let bounds = || loaded.iter().flat_map(|span| [span.start, span.end]);
    let edges: Vec<usize> = std::iter::once(0).chain(bounds()).chain([count]).collect();
    for gap in edges.as_chunks::<2>().0.iter().map(|&[start, end]| start..end).filter(|gap| !gap.is_empty()) {
        let parts = divided(&gap);
        let lowest = parts.iter().map(level_of).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let at_an_end = gap.start == 0 || gap.end == count;
        let has_idle = lowest.abs() < if at_an_end { MOST_ZERO_SHIFT.0 } else { MOST_ZERO_SHIFT.1 } * height;
        for part in parts {
            if has_idle && (level_of(&part) - lowest).abs() < LIGHTEST * height {
                low.extend(levels[part.clone()].iter().map(|level| level - lowest));
                idle.extend(window::resting(&series.means, &levels, &part, smooth, height, length));
            } else if part.len() as f64 >= 2.0 * LEAST_LENGTH * usual {
                spans.push(part);
            }
        }
    }
    spans.sort_by_key(|span| span.start);

    // A change that is small beside the level is more likely a hard spot in a trimmed log than a cut on an offset.
    let slight = height < 0.3 * zero.0.abs();
    let clarity = height / spread(&low).max(smooth.noise).max(1e-3 * height);
    if clarity < if slight { 2.0 * LEAST_CLARITY } else { LEAST_CLARITY }
        || slight && (idle.is_empty() || length * 16 < count)
    {
        return None;
    }

    let levels = if idle.is_empty() { levels } else { less_idle(&smooth.values, &idle) };
    let mut passes = passes(&levels, spans, &idle, smooth.width);
    drop_false(&mut passes, &idle, axis, &mut doubts);
    for pass in
        passes.iter().filter(|pass| pass.span.len() > 10 * LEAST_BLOCKS && pass.window.len() * 5 < pass.span.len())
    {
        doubts.push(format!(
            "little of the cut at {} is steady. Look at the log, and choose a part with `--window`.",
            axis.show(axis.middle(&pass.span))
        ));
    }
    (!passes.is_empty()).then_some(Layout { passes, idle, period: smooth.period, clarity: Some(clarity), doubts })
}

/// The series less the line from each idle to the next.
fn less_idle(values: &[f64], idle: &[Span]) -> Vec<f64> {
    let corners: Vec<(f64, f64)> =
        idle.iter().map(|span| Line::through(values, span)).map(|line| (line.middle, line.mean)).collect();
    values.iter().enumerate().map(|(at, value)| value - interpolate(&corners, at as f64)).collect()
}

/// Finds each span's window, after joining those that only a threshold has parted.
fn passes(levels: &[f64], mut spans: Vec<Span>, idle: &[Span], width: usize) -> Vec<Pass> {
    spans.dedup_by(|next, last| {
        let (a, b) = (median(&levels[last.clone()]), median(&levels[next.clone()]));
        let between = &levels[last.start.midpoint(last.end)..next.start.midpoint(next.end)];
        let same = next.start <= last.end + width
            && (a - b).abs() < LEAST_STEP * a.abs()
            && !steps::dips(between, a, b, 0.0)
            && !rests_between(idle, last, next);
        if same {
            last.end = next.end;
        }
        same
    });
    let pass = |span: Span| {
        let window = window::steady(levels, &span);
        Pass { level: mean(&levels[window.clone()]), span, window }
    };
    let mut passes: Vec<Pass> = spans.into_iter().map(pass).collect();
    // A short level that climbs steeply into a higher one is a shoulder of its ramp, as a drill's point makes.
    let is_shoulder = |own: &Pass, cut: &Pass| {
        let climb = Line::through(levels, &own.window).slope * own.window.len() as f64;
        climb.abs() > 3.0 * LEAST_STEP * own.level.abs()
            && own.level.abs() < cut.level.abs()
            && own.window.len() < cut.window.len()
    };
    passes.dedup_by(|next, last| {
        let joined = last.span.end == next.span.start && (is_shoulder(last, next) || is_shoulder(next, last));
        if joined {
            let span = last.span.start..next.span.end;
            *last = Pass { span, ..if is_shoulder(last, next) { next.clone() } else { last.clone() } };
        }
        joined
    });
    passes
}

fn rests_between(idle: &[Span], first: &Span, second: &Span) -> bool {
    idle.get(idle.partition_point(|idle| idle.start < first.end)).is_some_and(|idle| idle.end <= second.start)
}

/// Leaves out knocks, which are brief, and pauses, in which the tool only rubs between two cuts.
fn drop_false(passes: &mut Vec<Pass>, idle: &[Span], axis: &Axis, doubts: &mut Vec<String>) {
    /// A load that lasts less than this share of the longest cut is a knock.
    const KNOCK: f64 = 0.06;
    let longest = passes.iter().map(|pass| pass.span.len()).max().unwrap_or(0) as f64;
    let is_pause = |at: usize| {
        let (Some(before), Some(after)) = (at.checked_sub(1).map(|at| &passes[at]), passes.get(at + 1)) else {
            return false;
        };
        let own = &passes[at];
        !rests_between(idle, &before.span, &after.span)
            && [before, after]
                .iter()
                .all(|cut| own.level.abs() < 0.4 * cut.level.abs() && own.span.len() * 10 < cut.span.len() * 7)
    };
    let is_false: Vec<bool> =
        (0..passes.len()).map(|at| (passes[at].span.len() as f64) < KNOCK * longest || is_pause(at)).collect();
    let mut flags = is_false.into_iter();
    let dropped: Vec<Pass> = passes.extract_if(.., |_| flags.next().unwrap_or(false)).collect();
    if !dropped.is_empty() {
        let times = dropped.iter().map(|pass| axis.show(axis.middle(&pass.span)));
        doubts.push(format!(
            "a brief or light load at {} is not counted as a cut. To measure it, give `--window`.",
            crate::words::list_up_to(times, 4)
        ));
    }
}

/// A log whose ends show no zero: one steady cut, or several at different levels.
fn without_zero(series: &Series, smooth: &Smooth, axis: &Axis) -> Option<Layout> {
    let all = 0..smooth.values.len();
    let (low, high) = extremes(&smooth.values);
    let plateaus = steps::plateaus(&smooth.values, &all, smooth, LIGHTEST * high.abs().max(low.abs()));
    // Steps would pass for noise in the whole log, so its highest plateau is judged alone.
    let stands_clear = |span: &Span| {
        mean(&smooth.values[span.clone()]).abs() > LEAST_CLARITY * series.sample_noise(span, |at| smooth.values[at])
    };
    if !(plateaus.len() > 1 && plateaus.iter().any(stands_clear)) && is_idle(series, smooth) {
        return None;
    }
    let pass = |span: Span| {
        let size = mean(&smooth.values[span.clone()]).abs().max(series.sample_noise(&span, |at| smooth.values[at]));
        let window =
            if span.len() < LEAST_BLOCKS { span.clone() } else { window::settled(&smooth.values, &span, size) };
        Pass { level: mean(&smooth.values[window.clone()]), span, window }
    };
    let mut passes: Vec<Pass> = steps::divide(&all, &plateaus).into_iter().map(pass).collect();
    let highest = passes.iter().map(|pass| pass.level.abs()).fold(0.0, f64::max);
    let idle: Vec<Span> =
        passes.extract_if(.., |pass| pass.level.abs() < MOST_ZERO_SHIFT.1 * highest).map(|pass| pass.window).collect();
    let mut doubts = Vec::new();
    drop_false(&mut passes, &idle, axis, &mut doubts);
    Some(Layout { passes, idle, period: smooth.period, clarity: None, doubts })
}

/// Whether a featureless log is noise about zero. A milling force may be smaller than its own
/// ripple, but a ripple repeats, or cancels within each block as noise does not.
fn is_idle(series: &Series, smooth: &Smooth) -> bool {
    let all = 0..series.means.len();
    let line = Line::through(&series.means, &all);
    let noise = series.sample_noise(&all, |_| line.mean);
    let samples = series.blocks[0].count as f64;
    let within = mean(&series.blocks.iter().map(variance).collect::<Vec<_>>()).sqrt();
    let crest = mean(&series.blocks.iter().map(|block| (block.max - block.min).max(0.0)).collect::<Vec<_>>()) / within;
    // Normal noise spans over 4.6 standard deviations in 64 samples, and a sine 2.8.
    let cancels = samples >= 64.0 && (crest < 4.0 || line.scatter < 0.5 * within / samples.sqrt());
    line.mean.abs() <= noise * if smooth.period.is_some() || cancels { 0.03 } else { 3.0 }
}
