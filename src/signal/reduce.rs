//! The steps from a log to its cuts, in order.

use super::cuts::{self, Cuts};
use super::dwell::BAND;
use super::force::{self, Stretch};
use super::heat::Heat;
use super::options::{ChannelKind, ReduceOptions};
use super::result::{Alternative, Cut, Estimate, Reading, Reduction};
use super::ripple::{SLOWEST_TOOTH_S, Teeth};
use super::search::{Count, Doubt};
use super::series::{Axis, Series};
use super::stats::{Line, Span, overlap};
use super::trace::{Envelope, MOST_POINTS, Trace};
use super::warning::{Reason, SignalWarning};
use super::{calibrate, clipping, prepare};
use crate::input::log::Log;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// A cut of fewer blocks than the first number is read again, in the second number.
const BLOCKS_IN_A_CUT: (usize, usize) = (24, 96);
/// The most blocks of a second pass: some 60 for each of a thousand cuts, in 3 MB a channel.
const MOST_BLOCKS: u64 = 65_536;
/// A load whose samples scatter by this share of it comes and goes: as teeth, or as cuts that the blocks hide.
const INTERMITTENT: f64 = 0.25;

/// What a study knows of a log, beyond the options.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Known {
    /// This many of its last channels are there only as cold junctions.
    pub(crate) hidden: usize,
    /// The rows of the run sheet that take its cuts in order.
    pub(crate) rows: Option<usize>,
    /// In rev/min.
    pub(crate) spindle_speed: Option<f64>,
}

/// Reads the log again in at least this many blocks. It gives `None` for a stream.
pub(crate) type Again<'a> = &'a dyn Fn(u64) -> Option<Result<Log>>;

/// Reduces a log that was read with `options.window`.
pub(crate) fn reduce_log(log: Log, options: &ReduceOptions, known: Known, again: Again) -> Result<Reduction> {
    let file = log.file.clone();
    let steps = || {
        let (mut reduction, finer) = once(log, options, known)?;
        match finer.map(again) {
            Some(Some(log)) => reduction = once(log?, options, known)?.0,
            Some(None) => reduction.warnings.push(Warning::new(SignalWarning::TooCoarse).in_file(&file)),
            None => {}
        }
        if reduction.cuts.is_empty() && !reduction.trace.channels.is_empty() {
            return Err(Error::new(
                "no cut stands out from the noise",
                "Check that this is the right log and channel. To measure a stretch anyway, give ⟨window START:END⟩.",
            ));
        }
        match options.cuts.filter(|count| *count != reduction.cuts.len() && !reduction.cuts.is_empty()) {
            Some(count) => Err(Error::new(
                format!("it has {}, and not {count}", reduction.listed()),
                "Correct ⟨cuts⟩, or measure one stretch with ⟨window START:END⟩.",
            )),
            None => Ok(reduction),
        }
    };
    steps().map_err(|error| error.in_file(&file))
}

/// One pass, and the blocks that a second should have if these are too coarse.
fn once(mut log: Log, options: &ReduceOptions, known: Known) -> Result<(Reduction, Option<u64>)> {
    let channels = std::mem::take(&mut log.channels);
    let mut reduction = Reduction {
        file: log.file.clone(),
        hash: std::mem::take(&mut log.hash),
        cuts: Vec::new(),
        warnings: std::mem::take(&mut log.warnings),
        available: log.available.clone(),
        trace: Trace::default(),
    };
    if channels.len() <= known.hidden {
        return Ok((reduction, None));
    }
    if log.starts.is_empty() {
        return Err(Error::new("it holds no samples", "Check that the logger was recording."));
    }
    let axis = Axis::new(&log);
    let prepared = prepare::prepare(&log, channels, options, MOST_POINTS)?;
    let shown = prepared.len() - known.hidden;
    let (all, mut envelopes): (Vec<Series>, Vec<Envelope>) = prepared.into_iter().take(shown).unzip();
    if all.iter().all(Series::is_empty) {
        let reason = all.iter().flat_map(|series| &series.warnings).find(|warning| warning.is(Code::MissingValues));
        let remedy = reason
            .and_then(Warning::concern::<SignalWarning>)
            .map(|reason| crate::warning::Concern::describe(reason).1);
        return Err(Error::new(
            format!("there are no usable samples in {}", words::list(all.iter().map(|series| &series.name))),
            remedy.unwrap_or("Check the sensor and its wiring.".into()),
        ));
    }
    // A log is read as it would be alone, unless the spindle is too slow for that, or it leaves a doubt.
    let revolution = known.spindle_speed.filter(|_| options.tooth_period.is_none()).map(|speed| 60.0 / speed);
    let slow = revolution.filter(|time| *time > SLOWEST_TOOTH_S).map(Teeth::Revolution);
    let teeth = options.tooth_period.map(Teeth::Every).or(slow).unwrap_or(Teeth::Unknown);
    let count = |cuts: Option<usize>, is_stated| cuts.map(|cuts| Count { cuts, is_stated });
    let is_searched =
        |series: &Series| series.kind == ChannelKind::Temperature && options.window.is_none() && !series.is_empty();
    let heats: Vec<Option<Heat>> =
        all.iter().map(|series| is_searched(series).then(|| Heat::new(series, &axis, teeth))).collect();
    let count = count(options.cuts, true).or(count(known.rows, false));
    let mut found = cuts::find(&all, &heats, &axis, options, teeth, count)?;
    if let Some(time) = revolution.filter(|_| slow.is_none() && found.doubts.iter().any(|doubt| doubt.is_close)) {
        found = cuts::find(&all, &heats, &axis, options, Teeth::Revolution(time), count)?;
    }

    let measurer = Measurer { log: &log, axis: &axis, all: &all, heats: &heats, found: &found, window: options.window };
    reduction.cuts = (0..found.passes.len()).map(|at| measurer.cut(at, &mut envelopes)).collect();
    reduction.warnings.extend(found.warnings.iter().map(|warning| Warning::new(warning.clone()).in_file(&log.file)));
    for envelope in &mut envelopes {
        envelope.baseline.sort_by(|a, b| a.0.total_cmp(&b.0));
        envelope.baseline.dedup();
    }
    reduction.trace = Trace::new(&log, &axis.middles, envelopes, MOST_POINTS);
    Ok((reduction, finer(&log, &axis, &all, &found).filter(|_| options.window.is_none())))
}

/// The blocks that it would take to make out this log's cuts, if it has too few.
fn finer(log: &Log, axis: &Axis, all: &[Series], found: &Cuts) -> Option<u64> {
    let blocks = log.starts.len() as u64;
    let could_hide_a_cut = !axis.timed() || BLOCKS_IN_A_CUT.0 as f64 * axis.block_time() > SLOWEST_TOOTH_S;
    // The leader may be a light channel, in which an offset dwarfs the load.
    let comes_and_goes = |window: &Span| {
        let forces = all.iter().filter(|series| series.kind == ChannelKind::Force && !series.is_empty());
        let lines = forces.map(|series| (series, Line::through(&series.means, window)));
        lines.max_by(|a, b| a.1.mean.abs().total_cmp(&b.1.mean.abs())).is_some_and(|(series, line)| {
            let scatter =
                if found.passes.len() == 1 { series.sample_noise(window, |_| line.mean) } else { line.scatter };
            scatter > INTERMITTENT * line.mean.abs()
        })
    };
    let longest = found.passes.iter().map(|pass| &pass.window).max_by_key(|window| window.len());
    let is_force = found.leader.is_some_and(|at| all[at].kind == ChannelKind::Force);
    let wanted = match found.passes.iter().map(|pass| pass.span.len()).min() {
        Some(_) if could_hide_a_cut && is_force && longest.is_some_and(comes_and_goes) => MOST_BLOCKS,
        Some(shortest) if shortest >= BLOCKS_IN_A_CUT.0 => return None,
        Some(shortest) => (blocks * (BLOCKS_IN_A_CUT.1 / shortest) as u64).next_power_of_two(),
        None => MOST_BLOCKS,
    };
    (log.block_length > 1 && 2 * blocks <= MOST_BLOCKS).then_some(wanted.min(MOST_BLOCKS))
}

/// Takes the readings of a log whose cuts are found.
struct Measurer<'a> {
    log: &'a Log,
    axis: &'a Axis<'a>,
    all: &'a [Series],
    heats: &'a [Option<Heat<'a>>],
    found: &'a Cuts,
    /// The user's.
    window: Option<(f64, f64)>,
}

impl Measurer<'_> {
    fn times(&self, span: &Span) -> (f64, f64) {
        let within = |(start, end): (f64, f64)| (start.max(self.log.starts[0]), end.min(self.log.end));
        self.window.map_or_else(|| self.axis.times(span), within)
    }

    fn cut(&self, at: usize, envelopes: &mut [Envelope]) -> Cut {
        let (found, pass) = (self.found, &self.found.passes[at]);
        let mut temperatures: Vec<_> =
            self.heats.iter().map(|heat| Some(heat.as_ref()?.measure(&found.passes, at))).collect();
        let hottest = found.leader.and_then(|leader| temperatures[leader].as_ref());
        let window = hottest.map_or(&pass.window, |estimate| &estimate.window).clone();
        let load = found
            .loads
            .iter()
            .map(|load| overlap(load, &pass.span))
            .filter(|load| !load.is_empty())
            .max_by_key(Span::len);
        let mut channels = Vec::with_capacity(self.all.len());
        for (channel, (series, envelope)) in self.all.iter().zip(envelopes).enumerate() {
            let window = load.clone().unwrap_or(window.clone());
            let stretch =
                Stretch { window, exact: self.window.is_some(), idle: &found.idle[channel], period: found.period };
            let mut estimate = temperatures[channel].take().unwrap_or_else(|| {
                let (estimate, baseline) = force::measure(series, self.axis, &stretch);
                envelope.baseline.extend(baseline);
                estimate
            });
            let is_its = |doubt: &&Doubt| doubt.cut == at && doubt.channel.is_none_or(|only| only == channel);
            let doubts = found.doubts.iter().filter(|_| series.kind == ChannelKind::Force).filter(is_its);
            let mut alternative = None;
            for doubt in doubts {
                let Some((other, warning)) = self.second_reading(series, &stretch, &estimate, doubt) else { continue };
                if doubt.is_close && alternative.is_none() {
                    alternative = Some(other.clone());
                    estimate.warnings.push(Warning::new(warning));
                }
                estimate.clues.others.push(other);
            }
            channels.push(Reading { alternative, ..self.reading(series, estimate, at) });
        }
        let (start_s, end_s) = self.times(&window);
        Cut { file: self.log.file.clone(), cut: at + 1, start_s, end_s, channels }
    }

    /// What a doubt comes to in one channel, unless that is the same value.
    fn second_reading(
        &self,
        series: &Series,
        first: &Stretch,
        taken: &Estimate,
        doubt: &Doubt,
    ) -> Option<(Alternative, SignalWarning)> {
        let stretch =
            Stretch { window: doubt.window.clone(), idle: doubt.idle.as_deref().unwrap_or(first.idle), ..*first };
        let value = force::measure(series, self.axis, &stretch).0.value.filter(|value| value.is_finite())?;
        let least = match doubt.reason {
            Reason::Broken | Reason::LeftOut | Reason::Counted => 0.0,
            _ => BAND / 2.0 * value.abs() + 2.0 * taken.std_error.unwrap_or(0.0),
        };
        if (value - taken.value?).abs() < least || series.is_constant() || clipping::is_railed(series) {
            return None;
        }
        let (start_s, end_s) = self.times(&doubt.window);
        let idle = doubt.idle.as_ref().map(|idle| idle.iter().map(|span| self.axis.times(span)).collect::<Vec<_>>());
        let warning = SignalWarning::SecondReading {
            reason: doubt.reason.clone(),
            value: series.amount(value),
            window: (start_s, end_s),
            idle: idle.clone(),
            cuts: self.found.passes.len(),
        };
        Some((Alternative { value, start_s, end_s, idle }, warning))
    }

    fn reading(&self, series: &Series, estimate: Estimate, at: usize) -> Reading {
        let finite = |number: Option<f64>| number.filter(|number| number.is_finite() && !series.is_empty());
        let value = finite(estimate.value);
        let (mut general, mut own) = (series.warnings.clone(), estimate.warnings);
        match value {
            None => own = vec![Warning::new(SignalWarning::NoSamples)],
            Some(_) if series.kind != ChannelKind::Other && series.blocks.len() > 1 && series.is_constant() => {
                general.push(Warning::new(SignalWarning::NeverChanges));
            }
            Some(value) => own.extend(calibrate::beyond_table(&series.settings, value)),
        }
        let in_cut = |warning: Warning| {
            if self.found.passes.len() > 1 { warning.at(format_args!("cut {}", at + 1)) } else { warning }
        };
        let warnings = general.into_iter().chain(own.into_iter().map(in_cut));
        let (start_s, end_s) = self.times(&estimate.window);
        Reading {
            name: series.name.clone(),
            unit: series.unit.clone(),
            value,
            std_error: finite(estimate.std_error),
            baseline: finite(estimate.baseline),
            kind: series.kind,
            method: estimate.method,
            start_s,
            end_s,
            spikes: estimate.spikes,
            alternative: None,
            clues: estimate.clues,
            warnings: warnings.map(|warning| warning.in_file(&self.log.file).at(&series.name)).collect(),
        }
    }
}
