//! Logs whose channels are stored apart, each with its own length and perhaps its own clock.
//!
//! A format lists its [`Vector`]s and is a [`Store`] of their samples. The rest is done here.

mod timing;

use std::borrow::Cow;

use crate::Result;
use crate::input::ReadOptions;
use crate::input::form::Form;
use crate::input::header::settings::{StatedRate, StatedTime};
use crate::input::header::{Heading, require_names, tell_apart};
use crate::input::limits::{self, COLUMNS, OWN_CLOCK_SAMPLES};
use crate::input::log::{Log, LogRequest};
use crate::input::time::axis::{Axis, TimeColumn, start_and_rate};
use crate::input::time::column::{FieldType, Sampled, may_keep_place};
use crate::input::time::recorder::Recorder;
use crate::input::time::roles::{Roles, choose};
use crate::input::warning::LogWarning;
use timing::Timing;
pub(crate) use timing::{Pace, times_at};

/// The rows that show whether a vector counts or keeps time: the first few, and some after them.
const OPENING_ROWS: usize = 8;
const SAMPLED_ROWS: u64 = 256;
/// Samples that a store hands on at once, where it has the choice.
pub(crate) const SLICE: usize = 16_384;

pub(crate) struct Vector {
    pub(crate) heading: Heading,
    /// The groups or structs that it is in, outermost first. Its header is then its whole path.
    pub(crate) owners: Vec<String>,
    pub(crate) length: u64,
    /// Clock times are in seconds from any moment that the store's clocks share.
    pub(crate) holds: FieldType,
    /// Its own start and rate, if the file states them, and the key that does.
    pub(crate) paces: Vec<Pace>,
    pub(crate) pace_key: String,
}

impl Vector {
    pub(crate) fn new(heading: Heading, length: u64) -> Self {
        let holds = FieldType::Number;
        Self { heading, owners: Vec::new(), length, holds, paces: Vec::new(), pace_key: String::new() }
    }
}

/// Is shown a position among the wanted vectors, and that vector's next samples.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(usize, &mut [f64]) -> Result<()>;

pub(crate) trait Store {
    /// Shows `visit` the samples of the `wanted` vectors, each in order. It may stop at `most` of each.
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()>;

    /// Whether the vectors were recorded together, so that a short one merely stops early.
    fn is_one_recording(&self) -> bool {
        true
    }

    /// Whether a time in milliseconds since 1970 counts from the first sample, as the format's own stamps do.
    fn counts_from_start(&self) -> bool {
        false
    }
}

/// The whole of some vectors, or at least the first `most` samples.
pub(crate) fn gather(store: &mut dyn Store, wanted: &[usize], most: u64) -> Result<Vec<Vec<f64>>> {
    let mut all = vec![Vec::new(); wanted.len()];
    if !wanted.is_empty() {
        store.read(wanted, most, &mut |at, samples| {
            let room = usize::try_from(most).unwrap_or(usize::MAX) - all[at].len();
            all[at].extend_from_slice(&samples[..samples.len().min(room)]);
            Ok(())
        })?;
    }
    Ok(all)
}

fn sample(vectors: &[Vector], store: &mut dyn Store, options: &ReadOptions) -> Result<Vec<Sampled>> {
    require_names(&options.names, vectors.len())?;
    let unsampled = |(at, vector): (usize, &Vector)| Sampled {
        heading: vector.heading.clone().renamed(at, options.names.get(at)),
        named: vector.heading.name != format!("c{}", at + 1) || !options.names.is_empty(),
        holds: vector.holds,
        opening: Vec::new(),
        later: Vec::new(),
    };
    let mut columns: Vec<Sampled> = vectors.iter().enumerate().map(unsampled).collect();
    let ordered = store.is_one_recording();
    let is_doubtful = |&at: &usize| {
        // Where vectors have no order, only a matrix has a first column.
        let leads = ((at < 2 && ordered) || vectors[at].heading.name == "c1") && vectors[at].paces.is_empty();
        let given = options.time.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&columns[at].heading.name));
        vectors[at].holds == FieldType::Number && (leads || given || may_keep_place(&columns[at].heading))
    };
    let doubtful: Vec<usize> = (0..vectors.len()).filter(is_doubtful).collect();
    for (&at, mut values) in doubtful.iter().zip(gather(store, &doubtful, SAMPLED_ROWS)?) {
        values.retain(|value| value.is_finite());
        columns[at].later = values.split_off(values.len().min(OPENING_ROWS));
        columns[at].opening = values;
    }
    Ok(columns)
}

/// Gives the channels whose names repeat as much of their paths as tells them apart.
fn name_by_paths(roles: &mut Roles, vectors: &[Vector]) {
    let mut counts = std::collections::HashMap::<String, usize>::new();
    roles.offers.iter().for_each(|offer| *counts.entry(offer.name.clone()).or_default() += 1);
    for (offer, &at) in roles.offers.iter_mut().zip(&roles.positions) {
        if counts[&offer.name] > 1 && !vectors[at].owners.is_empty() {
            offer.name.clone_from(&offer.header);
        }
    }
    tell_apart(&mut roles.offers);
}

/// The log has no hash yet.
pub(crate) fn record(
    vectors: &[Vector],
    store: &mut dyn Store,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
) -> Result<(Log, Form)> {
    let columns = sample(vectors, store, options)?;
    // LabVIEW gives a step of one second to a channel that has none.
    let stated = vectors.iter().find_map(|vector| {
        let pace = vector.paces.first().filter(|pace| pace.rate != 1.0)?;
        Some(StatedRate { start: pace.start, rate: pace.rate, key: vector.pace_key.clone() })
    });
    let mut roles = Roles::assign(&columns, &StatedTime { rate: stated, seconds: None }, options)?;
    name_by_paths(&mut roles, vectors);
    let mut chosen = choose(&roles.offers, request)?;
    let picked = !request.channels.is_empty();
    let timings =
        timing::settle(vectors, &columns, &mut roles, &mut chosen, picked, store.is_one_recording(), options)?;
    let by_path = chosen.iter().map(|&offer| (&roles.offers[offer], &vectors[roles.positions[offer]]));
    let mut repeated =
        by_path.filter(|(offer, vector)| !picked && !vector.owners.is_empty() && offer.name == offer.header);
    if let Some(((first, _), (last, _))) = repeated.next().zip(repeated.next_back()) {
        roles.warnings.push(LogWarning::SeveralRuns { first: first.name.clone(), last: last.name.clone() });
    }
    if chosen.len() > COLUMNS {
        return Err(limits::many_channels());
    }
    let wanted: Vec<usize> = chosen.iter().map(|&offer| roles.positions[offer]).collect();
    let recorder = |axis| Recorder::new(axis, &roles.offers, &chosen, request, options);

    // With no channel wanted, the first still gives the log its length and its times.
    let leader = wanted.first().copied().unwrap_or(roles.positions[0]);
    let (recorder, time) = if timings.iter().all(|timing| timing.agrees_with(&timings[0])) {
        let mut recorder = recorder(timings[0].axis());
        match timings[0] {
            Timing::Clock(clock) => record_times(store, clock, &columns[clock.at], &mut recorder)?,
            Timing::Paced(paces @ [_, _, ..]) => {
                let length = wanted.iter().map(|&at| vectors[at].length).fold(vectors[leader].length, u64::max);
                for from in (0..length).step_by(SLICE) {
                    recorder.push_checked_times(&times_at(paces, from..length.min(from + SLICE as u64)))?;
                }
            }
            _ if wanted.is_empty() => store.read(&[leader], u64::MAX, &mut |_, samples| {
                recorder.push_rows(samples.len() as u64);
                Ok(())
            })?,
            _ => {}
        }
        store.read(&wanted, u64::MAX, &mut |channel, samples| {
            recorder.push(channel, samples);
            Ok(())
        })?;
        (recorder, timings[0].in_words(&vectors[leader], &columns))
    } else {
        (align(vectors, store, &wanted, &timings, recorder)?, "each channel's own clock".into())
    };
    let mut log = recorder.finish(file, &roles.offers)?;
    log.warnings.splice(0..0, roles.warnings.into_iter().map(|warning| warning.in_file(file)));
    Ok((log, Form { time: Some(time), ignored: roles.ignored, ..Form::default() }))
}

fn record_times(store: &mut dyn Store, clock: TimeColumn, column: &Sampled, recorder: &mut Recorder) -> Result<()> {
    let since_1970 =
        clock.seconds.zip(column.opening.first()).is_some_and(|(unit, first)| unit < 1.0 && first * unit > 1e9);
    let mut origin = (clock.seconds.is_some() && !(since_1970 && store.counts_from_start())).then_some(0.0);
    store.read(&[clock.at], u64::MAX, &mut |_, times| {
        if let Some(&first) = times.first() {
            let origin = *origin.get_or_insert(first);
            times.iter_mut().for_each(|time| *time -= origin);
        }
        clock.to_seconds(times);
        recorder.push_checked_times(times).map_err(|error| error.in_column(&column.heading.name))
    })
}

/// Records channels that do not share a clock. Their vectors of times are held in memory.
fn align(
    vectors: &[Vector],
    store: &mut dyn Store,
    wanted: &[usize],
    timings: &[Timing],
    recorder: impl Fn(Axis) -> Recorder,
) -> Result<Recorder> {
    let clocks: indexmap::IndexMap<usize, TimeColumn> =
        timings.iter().filter_map(|timing| timing.clock()).map(|clock| (clock.at, clock)).collect();
    if clocks.keys().map(|&at| vectors[at].length).fold(0, u64::saturating_add) > OWN_CLOCK_SAMPLES {
        return Err(limits::long_clocks());
    }
    let mut times = gather(store, &Vec::from_iter(clocks.keys().copied()), OWN_CLOCK_SAMPLES)?;
    let stamped = clocks.values().zip(&times).filter(|(clock, _)| clock.seconds.is_none());
    let origin = stamped.filter_map(|(_, times)| times.first().copied()).fold(f64::INFINITY, f64::min);
    for (clock, times) in clocks.values().zip(&mut times) {
        // A short channel may be padded to the length of the others.
        times.truncate(times.iter().rposition(|time| time.is_finite()).map_or(0, |last| last + 1));
        times.iter_mut().filter(|_| clock.seconds.is_none()).for_each(|time| *time -= origin);
        clock.to_seconds(times);
    }
    let paces = timings.iter().flat_map(Timing::paces).map(|pace| (pace.start, pace.rate));
    let mut recorder = recorder(Axis::spanning(times.iter().filter_map(|times| start_and_rate(times)).chain(paces)));
    wanted.iter().for_each(|&at| recorder.expect(vectors[at].length));
    let mut done = vec![0; wanted.len()];
    store.read(wanted, u64::MAX, &mut |channel, samples| {
        let from = done[channel];
        done[channel] += samples.len();
        let own: Cow<[f64]> = match timings[channel].clock().and_then(|clock| clocks.get_index_of(&clock.at)) {
            Some(clock) => times[clock].get(from..).unwrap_or_default().into(),
            None => times_at(timings[channel].paces(), from as u64..done[channel] as u64).into(),
        };
        recorder.place(channel, &own, samples)
    })?;
    Ok(recorder)
}
