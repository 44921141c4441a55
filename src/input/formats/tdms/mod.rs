//! NI TDMS logs, in flat memory.
//!
//! The reader is cutfit's own because no crate reads what DAQmx logs, which is raw counts with
//! their scales (tdms 0.3, tdms-rs 2.0 and tedium 0.2 do not).

mod history;
mod scale;
mod segments;
mod values;

use std::collections::HashMap;
use std::fs::File;

use super::vectors::{self, Store, Vector, Visit};
use crate::input::form::Form;
use crate::input::header::Heading;
use crate::input::log::{Log, LogRequest};
use crate::input::source::Progress;
use crate::input::time::column::FieldType;
use crate::input::warning::LogWarning;
use crate::input::{ReadOptions, source};
use crate::{Error, Result};
use history::{Conversion, History};
use segments::{Contents, Object, VIEW_BYTES, View, walk};
use values::Type;

pub(crate) fn is_tdms(start: &[u8]) -> bool {
    start.starts_with(b"TDSm") || start.starts_with(b"TDSh")
}

/// A channel that has samples.
struct Member<'a> {
    number: usize,
    group: String,
    offer: Heading,
    doubt: Option<LogWarning>,
    history: History,
    /// The channel, then its group and the file if they have properties.
    owners: Vec<&'a Object>,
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
    let mut histories: Vec<History> = Vec::new();
    let contents = walk(&mut view, &mut |_, object, run| {
        histories.resize_with(histories.len().max(run.object + 1), History::default);
        histories[run.object].add(object, run.count);
        Ok(true)
    })?;
    let mut members = members(&contents, histories);
    let mut warnings = Vec::new();
    let (group, groups) = choose_group(&members, options, request, &mut warnings)?;
    members.retain(|member| member.group == group);

    let earliest = members.iter().filter_map(|member| member.history.began(member.owners[0])).reduce(f64::min);
    let vector = |Member { offer, history, owners, .. }: &Member| {
        let is_stamps = owners[0].index.as_ref().is_some_and(|index| index.stored == Type::Timestamp);
        Vector {
            holds: if is_stamps { FieldType::Clock } else { FieldType::Number },
            paces: history.paces(owners[0], earliest),
            pace_key: "the waveform's `wf_increment`".into(),
            ..Vector::new(offer.clone(), history.samples)
        }
    };
    let vectors: Vec<Vector> = members.iter().map(vector).collect();
    let mut store = Channels { view, members: &members, origin: None, read: vec![false; members.len()] };
    let (mut log, form) = vectors::record(&vectors, &mut store, file, options, request)?;
    log.hash = source::hash_file(source, progress)?;
    let read = store.read;
    for (member, _) in members.into_iter().zip(read).filter(|(_, read)| *read) {
        warnings.extend(member.doubt.filter(|_| options.names.is_empty()));
        warnings.extend(member.history.change_of_unit(&member.offer.name));
    }
    warnings.extend(contents.torn.then_some(LogWarning::TornSegment));
    log.warnings.splice(0..0, warnings.into_iter().map(|warning| warning.in_file(file)));
    Ok((log, Form { format: "NI TDMS", group: Some(group), groups, logs_only: true, ..form }))
}

fn members(contents: &Contents, histories: Vec<History>) -> Vec<Member<'_>> {
    let all = contents.objects.iter().zip(histories).enumerate().filter(|(_, (_, history))| history.samples > 0);
    let members = all.filter_map(|(number, ((path, object), history))| {
        // A quote in a name is doubled, so the group's name ends at the first `'/'` after an even number of them.
        let names = path.strip_prefix("/'")?.strip_suffix('\'')?;
        let (end, _) = names.match_indices("'/'").find(|&(at, _)| names[..at].matches('\'').count() % 2 == 0)?;
        let (group, name) = (&names[..end], names[end + 3..].replace("''", "'"));
        let above = [format!("/'{group}'"), "/".to_string()].into_iter().filter_map(|path| contents.objects.get(&path));
        let (offer, doubt) = Heading::labelled(number, &name, history.unit(object));
        let owners = std::iter::once(object).chain(above).collect();
        Some(Member { number, group: group.replace("''", "'"), offer, doubt, history, owners })
    });
    members.collect()
}

/// The group that was named; or else the one with most of the channels asked for, then most samples.
fn choose_group(
    members: &[Member],
    options: &ReadOptions,
    request: &LogRequest,
    warnings: &mut Vec<LogWarning>,
) -> Result<(String, Vec<String>)> {
    let mut scores = indexmap::IndexMap::<&str, (usize, u64)>::new();
    for Member { group, offer, history, .. } in members {
        let (asked, all) = scores.entry(group).or_default();
        *asked += usize::from(request.channels.iter().any(|name| name.to_lowercase() == offer.name.to_lowercase()));
        *all += history.samples;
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
        warnings.push(LogWarning::OneGroup { group: group.into(), groups: groups.len() });
    }
    Ok((group.into(), groups.into_iter().map(String::from).collect()))
}

/// The channels of one group.
struct Channels<'a> {
    view: View<'a>,
    members: &'a [Member<'a>],
    /// The whole second from which stamps are counted.
    origin: Option<i64>,
    /// Which of them have been read to their end.
    read: Vec<bool>,
}

impl Store for Channels<'_> {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let conversions = |&at: &usize| {
            let Member { history, owners, offer, .. } = &self.members[at];
            history.conversions(owners).map_err(|error| error.in_column(&offer.name))
        };
        let conversions = wanted.iter().map(conversions).collect::<Result<Vec<Vec<Conversion>>>>()?;
        let positions: HashMap<usize, usize> =
            wanted.iter().enumerate().map(|(position, &at)| (self.members[at].number, position)).collect();
        wanted.iter().for_each(|&at| self.read[at] |= most == u64::MAX);
        let (mut samples, mut counts, origin) = (Vec::new(), vec![0; wanted.len()], &mut self.origin);
        let mut unfinished = wanted.len();
        walk(&mut self.view, &mut |view, _, run| {
            let Some(&channel) = positions.get(&run.object).filter(|&&channel| counts[channel] < most) else {
                return Ok(unfinished > 0);
            };
            let own = &conversions[channel];
            let conversion = &own[own.partition_point(|it| it.from <= counts[channel]) - 1];
            let (size, at_once) = (run.stored.size() as usize, (VIEW_BYTES as u64 / run.stride).max(1));
            let count = run.count.min(most - counts[channel]);
            for done in (0..count).step_by(at_once as usize) {
                let steps = at_once.min(count - done) - 1;
                let bytes = view.bytes(run.at + done * run.stride, (steps * run.stride) as usize + size)?;
                // No stride is shorter than its sample.
                let stored = bytes.chunks(run.stride as usize).map(|row| &row[..size]);
                samples.clear();
                match (run.bit, run.stored.numeric()) {
                    (Some(bit), _) => samples.extend(stored.map(|bytes| f64::from(bytes[0] >> bit & 1))),
                    (_, Some(numeric)) => numeric.read(bytes, run.stride as usize, run.big_endian, &mut samples),
                    _ => samples.extend(stored.map(|bytes| run.stored.number(bytes, run.big_endian, origin))),
                }
                conversion.scale.apply(&mut samples);
                visit(channel, &mut samples)?;
            }
            counts[channel] += count;
            unfinished -= usize::from(counts[channel] == most);
            Ok(unfinished > 0)
        })
        .map(drop)
    }

    fn counts_from_start(&self) -> bool {
        true
    }
}
