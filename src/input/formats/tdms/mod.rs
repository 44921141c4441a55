//! NI TDMS logs, in flat memory.
//!
//! The reader is cutfit's own because no crate reads what DAQmx logs, which is raw counts with
//! their scales (tdms 0.3, tdms-rs 2.0 and tedium 0.2 do not).

mod scale;
mod segments;
mod values;

use std::fs::File;

use crate::input::form::Form;
use crate::input::header::Heading;
use crate::input::limits::{self, COLUMNS};
use crate::input::log::{Log, LogRequest};
use crate::input::options::seconds_in;
use crate::input::source::Progress;
use crate::input::time::roles::{TimeColumn, is_time_name};
use crate::input::time::timeline::{Axis, Recorder, choose, tell_apart};
use crate::input::{ReadOptions, source};
use crate::warning::Code;
use crate::{Error, Result, Warning, words};
use scale::Scale;
use segments::{Contents, Object, VIEW_BYTES, View, walk};
use values::{Property, Type};

pub(crate) fn is_tdms(start: &[u8]) -> bool {
    start.starts_with(b"TDSm") || start.starts_with(b"TDSh")
}

/// A channel that has samples.
struct Member<'a> {
    number: usize,
    group: String,
    offer: Heading,
    samples: u64,
    /// The channel, then its group and the file if they have properties.
    owners: Vec<&'a Object>,
}

impl Member<'_> {
    fn number(&self, key: &str) -> Option<f64> {
        self.owners[0].properties.get(key)?.number()
    }

    fn is_stamps(&self) -> bool {
        self.owners[0].index.as_ref().is_some_and(|index| index.kind == Type::Timestamp)
    }

    fn scale(&self) -> Result<Scale> {
        Scale::of(&self.owners).map_err(|error| error.in_column(&self.offer.name))
    }
}

pub(crate) fn read(
    source: &File,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    let mut view = View::new(source)?;
    if view.bytes(0, 4)? == b"TDSh" {
        return Err(Error::new(
            "this is the index of a TDMS file, and holds no samples",
            "Name the .tdms file beside it.",
        ));
    }
    let mut samples: Vec<u64> = Vec::new();
    let contents = walk(&mut view, &mut |_, run| {
        samples.resize(samples.len().max(run.object + 1), 0);
        samples[run.object] += run.count;
        Ok(())
    })?;
    let mut members = members(&contents, &samples);
    let mut warnings = Vec::new();
    let (group, groups) = choose_group(&members, file, options, request, &mut warnings)?;
    members.retain(|member| member.group == group);
    if members.len() > COLUMNS {
        return Err(limits::many_columns());
    }
    let mut offers: Vec<Heading> = members.iter().map(|member| member.offer.clone()).collect();
    if !options.names.is_empty() {
        let own: Vec<String> = offers.iter().map(|offer| words::header(&offer.name, offer.unit.as_deref())).collect();
        offers = Heading::all(own.len(), &own, &[], &options.names)?;
    }
    tell_apart(&mut offers);
    members.iter_mut().zip(offers).for_each(|(member, offer)| member.offer = offer);

    let clock = time_channel(&members, options)?.map(|at| members.remove(at)).filter(|_| options.rate.is_none());
    members.retain(|member| !member.is_stamps());
    let offers: Vec<Heading> = members.iter().map(|member| member.offer.clone()).collect();
    let chosen = choose(&offers, request)?;
    let wanted: Vec<&Member> = chosen.iter().map(|&at| &members[at]).collect();
    // With no channel wanted, the first still gives the log its length and its times.
    let leaders = if wanted.is_empty() { vec![&members[0]] } else { wanted.clone() };
    let (axis, time) = axis(clock.as_ref(), &leaders, options)?;
    let mut recorder = Recorder::new(axis, &offers, &chosen, request, options);
    match &clock {
        Some(clock) => record_times(&mut view, clock, options, &mut recorder)?,
        None if wanted.is_empty() => recorder.push_rows(leaders[0].samples),
        None => {}
    }
    each_slice(&mut view, &wanted, &mut |channel, samples| {
        recorder.push(channel, samples);
        Ok(())
    })?;

    let mut log = recorder.finish(file, &offers)?;
    log.hash = source::hash_file(source, progress)?;
    if contents.torn {
        warnings.push(
            Code::DroppedRows
                .warn(format!("{file}: the file stops in the middle of a segment, and was read as far as it goes.")),
        );
    }
    log.warnings.splice(0..0, warnings);
    Ok((log, Form { group: Some(group), groups, time: Some(time), logs_only: true, ..Form::new("NI TDMS") }))
}

fn members<'a>(contents: &'a Contents, samples: &[u64]) -> Vec<Member<'a>> {
    let member = |(number, (path, object)): (usize, (&String, &'a Object))| {
        let samples = *samples.get(number).filter(|&&samples| samples > 0)?;
        // A quote in a name is doubled, so the group's name ends at the first `'/'` after an even number of them.
        let names = path.strip_prefix("/'")?.strip_suffix('\'')?;
        let (end, _) = names.match_indices("'/'").find(|&(at, _)| names[..at].matches('\'').count() % 2 == 0)?;
        let (group, name) = (&names[..end], names[end + 3..].replace("''", "'"));
        let above = [format!("/'{group}'"), "/".to_string()].into_iter().filter_map(|path| contents.objects.get(&path));
        let unit = ["unit_string", "NI_UnitDescription"]
            .into_iter()
            .find_map(|key| object.properties.get(key).and_then(Property::text));
        let offer = Heading::new(number, &name, unit.map(str::trim));
        Some(Member {
            number,
            group: group.replace("''", "'"),
            offer,
            samples,
            owners: std::iter::once(object).chain(above).collect(),
        })
    };
    contents.objects.iter().enumerate().filter_map(member).collect()
}

/// The group that was named; or else the one with most of the channels asked for, then most samples.
fn choose_group(
    members: &[Member],
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    warnings: &mut Vec<Warning>,
) -> Result<(String, Vec<String>)> {
    let mut scores = indexmap::IndexMap::<&str, (usize, u64)>::new();
    for Member { group, offer, samples, .. } in members {
        let (asked, all) = scores.entry(group).or_default();
        *asked += usize::from(request.channels.iter().any(|name| name.to_lowercase() == offer.name.to_lowercase()));
        *all += samples;
    }
    let groups: Vec<&str> = scores.keys().copied().collect();
    let Some((best, &(asked, _))) = scores.iter().rev().max_by_key(|(_, score)| **score) else {
        return Err(Error::new("the TDMS file holds no channel of numbers", "Export or record it again."));
    };
    let group = match &options.tdms_group {
        Some(name) => groups[source::part_named(name, &groups, "group")?],
        None => best,
    };
    if options.tdms_group.is_none() && scores.values().filter(|(others, _)| *others == asked).count() > 1 {
        warnings.push(Code::Assumed.warn(format!(
            "{file}: of the file's {} groups, only `{group}` was read. `--tdms-group` picks another, by name or by position.",
            groups.len()
        )));
    }
    Ok((group.into(), groups.into_iter().map(String::from).collect()))
}

fn time_channel(members: &[Member], options: &ReadOptions) -> Result<Option<usize>> {
    let names: Vec<&str> = members.iter().map(|member| member.offer.name.as_str()).collect();
    let keeps_time = |Member { offer, .. }: &Member| {
        is_time_name(&offer.name) && offer.unit.as_deref().is_none_or(|unit| seconds_in(unit).is_some())
    };
    match &options.time {
        Some(name) if name.eq_ignore_ascii_case("none") => Ok(None),
        Some(name) => source::part_named(name, &names, "channel").map(Some),
        None => Ok(members
            .iter()
            .position(keeps_time)
            .or(members.iter().position(Member::is_stamps))
            .filter(|_| members.len() > 1)),
    }
}

fn axis(clock: Option<&Member>, channels: &[&Member], options: &ReadOptions) -> Result<(Axis, String)> {
    if let Some(rate) = options.rate {
        return Ok((Axis::Even { start: 0.0, rate }, "the given rate".into()));
    }
    let step = |member: &Member| member.number("wf_increment").filter(|step| (1e-15..=1e12).contains(step));
    let first = channels[0];
    let differs = |member: &&Member| match clock {
        Some(clock) => member.samples > clock.samples || member.samples < clock.samples / 2,
        None => step(member)
            .zip(step(first))
            .map_or(step(member) != step(first), |(own, other)| (own / other - 1.0).abs() > 1e-6),
    };
    if channels.iter().any(differs) {
        let each =
            clock.iter().chain(channels).map(|member| format!("{} has {} samples", member.offer.name, member.samples));
        return Err(Error::new(
            format!("the channels do not share one time axis: {}", words::list(each)),
            "Choose channels of one rate with `--channels`, or name their time with `--time`.",
        ));
    }
    Ok(match (clock, step(first)) {
        (Some(clock), _) => (Axis::Column, format!("channel {}", clock.offer.name)),
        (None, Some(step)) => {
            let start = first.number("wf_start_offset").filter(|start| start.abs() < 1e15).unwrap_or(0.0);
            (Axis::Even { start, rate: step.recip() }, "the waveform's `wf_increment`".into())
        }
        (None, None) => (Axis::Count, "none, so samples are counted".into()),
    })
}

fn record_times(view: &mut View, clock: &Member, options: &ReadOptions, recorder: &mut Recorder) -> Result<()> {
    let seconds = options
        .given_time_unit()?
        .or(crate::input::time::roles::unit_of_time_in(&clock.offer))
        .filter(|_| !clock.is_stamps());
    let mut first = None;
    each_slice(view, &[clock], &mut |_, times| {
        if clock.is_stamps()
            && let Some(&own) = times.first()
        {
            let first = *first.get_or_insert(own);
            times.iter_mut().for_each(|time| *time -= first);
        }
        TimeColumn { at: 0, seconds }.to_seconds(times);
        recorder.push_checked_times(times).map_err(|error| error.in_column(&clock.offer.name))
    })
}

/// Shows `visit` the scaled samples of some channels, a slice at a time, with the channel's position.
fn each_slice(
    view: &mut View,
    channels: &[&Member],
    visit: &mut dyn FnMut(usize, &mut [f64]) -> Result<()>,
) -> Result<()> {
    let scales = channels.iter().map(|member| member.scale()).collect::<Result<Vec<Scale>>>()?;
    let positions: std::collections::HashMap<usize, usize> =
        channels.iter().enumerate().map(|(at, member)| (member.number, at)).collect();
    let (mut samples, mut origin) = (Vec::new(), None);
    walk(view, &mut |view, run| {
        let Some(&channel) = positions.get(&run.object) else { return Ok(()) };
        let (size, at_once) = (run.kind.size() as usize, (VIEW_BYTES as u64 / run.stride).max(1));
        for done in (0..run.count).step_by(at_once as usize) {
            let steps = at_once.min(run.count - done) - 1;
            let bytes = view.bytes(run.at + done * run.stride, (steps * run.stride) as usize + size)?;
            // No stride is shorter than its sample.
            let stored = bytes.chunks(run.stride as usize).map(|row| &row[..size]);
            samples.clear();
            match run.bit {
                Some(bit) => samples.extend(stored.map(|bytes| f64::from(bytes[0] >> bit & 1))),
                None => samples.extend(stored.map(|bytes| run.kind.number(bytes, run.big_endian, &mut origin))),
            }
            scales[channel].apply(&mut samples);
            visit(channel, &mut samples)?;
        }
        Ok(())
    })
    .map(drop)
}
