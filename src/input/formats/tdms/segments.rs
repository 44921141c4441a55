//! The segments of a TDMS file, as National Instruments' "TDMS File Format Internal Structure"
//! lays them out. Each has a lead-in, then what has changed in the objects, then samples.

use std::collections::HashMap;
use std::fs::File;

use indexmap::IndexMap;

use super::values::{Bytes, Property, Type, damaged};
use crate::input::limits::{MIB, TDMS_METADATA_BYTES, TDMS_OBJECTS};
use crate::input::source::{fill_at, unreadable};
use crate::{Error, Result};

const LEAD_IN: u64 = 28;
// The bits of a segment's table of contents.
const HAS_METADATA: u32 = 1 << 1;
const NEW_OBJECT_LIST: u32 = 1 << 2;
const HAS_SAMPLES: u32 = 1 << 3;
const INTERLEAVED: u32 = 1 << 5;
const BIG_ENDIAN: u32 = 1 << 6;
// What may stand where the length of an object's index does.
const NO_SAMPLES: u32 = u32::MAX;
const SAME_INDEX: u32 = 0;
const DAQMX_ANALOG: u32 = 0x1269;
const DAQMX_DIGITAL: u32 = 0x126a;

/// Whether a change of this property matters to the samples after it.
fn is_followed(key: &str) -> bool {
    UNIT_KEYS.contains(&key) || key.starts_with("NI_Scal") || (key.starts_with("wf_") && key != "wf_samples")
}

pub(super) const UNIT_KEYS: [&str; 2] = ["unit_string", "NI_UnitDescription"];

/// The most bytes that are read at once.
pub(super) const VIEW_BYTES: usize = 256 << 10;

/// A file seen through one buffer, so that many small segments take few reads.
pub(super) struct View<'a> {
    file: &'a File,
    pub(super) length: u64,
    start: u64,
    buffer: Vec<u8>,
}

impl<'a> View<'a> {
    pub(super) fn new(file: &'a File) -> Result<Self> {
        Ok(Self { file, length: file.metadata().map_err(unreadable)?.len(), start: 0, buffer: Vec::new() })
    }

    pub(super) fn bytes(&mut self, at: u64, length: usize) -> Result<&[u8]> {
        if at < self.start || at + length as u64 > self.start + self.buffer.len() as u64 {
            self.buffer.resize(length.max(VIEW_BYTES / 4), 0);
            let filled = fill_at(self.file, &mut self.buffer, at).map_err(unreadable)?;
            self.buffer.truncate(filled);
            self.start = at;
        }
        self.buffer[(at - self.start) as usize..].get(..length).ok_or_else(damaged)
    }
}

/// The file itself, a group, or a channel.
#[derive(Default)]
pub(super) struct Object {
    pub(super) properties: HashMap<String, Property>,
    pub(super) index: Option<Index>,
    /// How often a property that bears on the samples has changed.
    pub(super) revision: u64,
}

/// How a channel's samples lie in each chunk of a segment.
pub(super) struct Index {
    pub(super) stored: Type,
    count: u64,
    bytes: u64,
    pub(super) daqmx: Option<Daqmx>,
}

/// Raw counts of a converter: a field in each row of one of the card's buffers.
pub(super) struct Daqmx {
    buffer: usize,
    offset: u64,
    bit: Option<u8>,
    widths: Vec<u64>,
    /// How many fields the channel has. A thermocouple has a second, for its cold junction.
    pub(super) fields: u32,
}

/// Evenly spaced samples of one channel.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) object: usize,
    pub(super) at: u64,
    pub(super) count: u64,
    pub(super) stride: u64,
    pub(super) stored: Type,
    pub(super) bit: Option<u8>,
    pub(super) big_endian: bool,
}

#[derive(Default)]
pub(super) struct Contents {
    /// By path, such as `/'Group'/'Channel'`.
    pub(super) objects: IndexMap<String, Object>,
    /// Whether the file stops in the middle of a segment.
    pub(super) torn: bool,
    /// The objects of the current segment, in order, and whether each has samples in it.
    listed: IndexMap<usize, bool>,
    property_bytes: usize,
}

/// Reads every segment's metadata, and shows `visit` each run of samples with its channel as it then is.
/// It stops after a segment in which `visit` has last returned false.
pub(super) fn walk(
    view: &mut View,
    visit: &mut dyn FnMut(&mut View, &Object, Run) -> Result<bool>,
) -> Result<Contents> {
    let (mut contents, mut at, mut more) = (Contents::default(), 0, true);
    while at < view.length && more {
        let left = view.length - at;
        let lead_in = view.bytes(at, LEAD_IN.min(left) as usize)?;
        // A logger that loses power leaves part of a lead-in, or zeros.
        if left < LEAD_IN || (at > 0 && lead_in.iter().all(|&byte| byte == 0)) {
            contents.torn = true;
            break;
        }
        let mut lead_in = Bytes { rest: lead_in.strip_prefix(b"TDSm").ok_or_else(damaged)?, big_endian: false };
        let flags = lead_in.u32()?;
        let big_endian = flags & BIG_ENDIAN != 0;
        lead_in.big_endian = big_endian;
        let (_version, stated, metadata) = (lead_in.u32()?, lead_in.u64()?, lead_in.u64()?);
        let length = stated.min(left - LEAD_IN);
        contents.torn = length < stated;
        if metadata > length {
            return if contents.torn && at > 0 { Ok(contents) } else { Err(damaged()) };
        }
        if metadata > TDMS_METADATA_BYTES as u64 {
            return Err(too_much_metadata());
        }
        if flags & HAS_METADATA != 0 {
            if flags & NEW_OBJECT_LIST != 0 {
                contents.listed.clear();
            }
            contents.update(Bytes { rest: view.bytes(at + LEAD_IN, metadata as usize)?, big_endian })?;
        }
        let (start, end) = (at + LEAD_IN + metadata, at + LEAD_IN + length);
        if flags & HAS_SAMPLES != 0 && start < end {
            let mut visit = |run: Run| visit(view, &contents.objects[run.object], run).map(|go_on| more = go_on);
            contents.torn |= contents.visit_samples(start..end, flags, &mut visit)?;
        }
        at = end;
    }
    Ok(contents)
}

fn too_much_metadata() -> Error {
    Error::new(
        format!(
            "the file has more than the limit of {TDMS_OBJECTS} channels or {} MiB of properties",
            TDMS_METADATA_BYTES / MIB
        ),
        "Export the channels that you need to a file of their own.",
    )
}

impl Contents {
    fn update(&mut self, mut bytes: Bytes) -> Result<()> {
        for _ in 0..bytes.u32()? {
            let entry = self.objects.entry(bytes.text()?);
            let number = entry.index();
            if number >= TDMS_OBJECTS {
                return Err(too_much_metadata());
            }
            let object = entry.or_default();
            let header = bytes.u32()?;
            if !matches!(header, NO_SAMPLES | SAME_INDEX) {
                object.index = Some(Index::read(header, &mut bytes)?);
            }
            self.listed.insert(number, header != NO_SAMPLES);
            for _ in 0..bytes.u32()? {
                let (name, value) = (bytes.text()?, bytes.property()?);
                let size = name.len() + value.text().map_or(0, str::len) + 64;
                object.revision += u64::from(is_followed(&name) && object.properties.get(&name) != Some(&value));
                if object.properties.insert(name, value).is_none() {
                    self.property_bytes += size;
                }
                if self.property_bytes > TDMS_METADATA_BYTES {
                    return Err(too_much_metadata());
                }
            }
        }
        Ok(())
    }

    /// The runs of one chunk, placed from its start, and the chunk's size.
    fn chunk(&self, flags: u32) -> Option<(Vec<Run>, u64)> {
        let indexes = self.listed.iter().filter(|(_, has_samples)| **has_samples);
        let indexes: Vec<(usize, &Index)> =
            indexes.map(|(&object, _)| Some((object, self.objects[object].index.as_ref()?))).collect::<Option<_>>()?;
        let big_endian = flags & BIG_ENDIAN != 0;
        let run = |&(object, index): &(usize, &Index), at, stride| {
            let bit = index.daqmx.as_ref().and_then(|raw| raw.bit);
            Run { object, at, count: index.count, stride, stored: index.stored, bit, big_endian }
        };
        let (mut runs, mut size) = (Vec::new(), 0_u64);
        if let Some(widths) = indexes.first().and_then(|(_, index)| index.daqmx.as_ref()).map(|raw| &raw.widths) {
            for (buffer, &width) in widths.iter().enumerate() {
                let mut rows = 0;
                for member in &indexes {
                    let raw = member.1.daqmx.as_ref().filter(|raw| raw.widths == *widths)?;
                    if raw.buffer == buffer {
                        runs.push(run(member, size.checked_add(raw.offset)?, width));
                        rows = member.1.count.max(rows);
                    }
                }
                size = size.checked_add(rows.checked_mul(width)?)?;
            }
        } else if flags & INTERLEAVED != 0 && indexes.len() > 1 {
            // One row is a chunk.
            for member in &indexes {
                runs.push(Run { count: 1, ..run(member, size, 0) });
                size += Some(member.1.stored.size()).filter(|&size| size > 0)?;
            }
        } else {
            for member in &indexes {
                runs.push(run(member, size, member.1.stored.size()));
                size = size.checked_add(member.1.bytes)?;
            }
        }
        runs.retain(|run| run.count > 0 && run.stored.is_measured());
        Some((runs, size))
    }

    /// Returns whether the last row is cut short.
    fn visit_samples(
        &self,
        span: std::ops::Range<u64>,
        flags: u32,
        visit: &mut dyn FnMut(Run) -> Result<()>,
    ) -> Result<bool> {
        let (runs, size) = self.chunk(flags).filter(|(_, size)| *size > 0).ok_or_else(damaged)?;
        let (chunks, remainder) = ((span.end - span.start) / size, (span.end - span.start) % size);
        if runs.iter().all(|run| run.count == 1) {
            return runs
                .iter()
                .try_for_each(|run| visit(Run { at: span.start + run.at, count: chunks, stride: size, ..*run }))
                .map(|()| remainder > 0);
        }
        for chunk in 0..chunks {
            runs.iter().try_for_each(|run| visit(Run { at: span.start + chunk * size + run.at, ..*run }))?;
        }
        // A last chunk that is short either was cut off, or holds a like share of each channel.
        let last = span.end - remainder;
        let share = |whole: u64| (u128::from(whole) * u128::from(remainder) / u128::from(size)) as u64;
        for run in runs.iter().filter(|_| remainder > 0) {
            let side_by_side = self.objects[run.object].index.as_ref().is_some_and(|index| index.daqmx.is_some());
            let (at, count) = if self.torn || side_by_side {
                let room = remainder.saturating_sub(run.at);
                (run.at, room.checked_sub(run.stored.size()).map_or(0, |room| room / run.stride + 1).min(run.count))
            } else if u128::from(share(run.count)) * u128::from(size) == u128::from(run.count) * u128::from(remainder) {
                (share(run.at), share(run.count))
            } else {
                return Err(damaged());
            };
            visit(Run { at: last.saturating_add(at), count, ..*run })?;
        }
        Ok(false)
    }
}

impl Index {
    fn read(header: u32, bytes: &mut Bytes) -> Result<Self> {
        let (code, _dimension, count) = (bytes.u32()?, bytes.u32()?, bytes.u64()?);
        if !matches!(header, DAQMX_ANALOG | DAQMX_DIGITAL) {
            let stored = Type::of(code)?;
            let size = if stored == Type::Text { Some(bytes.u64()?) } else { count.checked_mul(stored.size()) };
            return Ok(Self { stored, count, bytes: size.ok_or_else(damaged)?, daqmx: None });
        }
        let (digital, fields, mut first) = (header == DAQMX_DIGITAL, bytes.u32()?, None);
        for _ in 0..fields {
            first = first.or(Some((bytes.u32()?, bytes.u32()? as usize, u64::from(bytes.u32()?))));
            // The sample format and the scale's number.
            bytes.take(if digital { 5 } else { 8 })?;
        }
        let (code, buffer, offset) = first.ok_or_else(damaged)?;
        // A task has a buffer for each kind of converter, so there are few.
        let buffers = Some(bytes.u32()?).filter(|&buffers| buffers <= 256).ok_or_else(damaged)?;
        let widths = (0..buffers).map(|_| bytes.u32().map(u64::from)).collect::<Result<Vec<u64>>>()?;
        let (offset, bit) = if digital { (offset / 8, Some((offset % 8) as u8)) } else { (offset, None) };
        let stored = if digital { Type::Unsigned(1) } else { Type::of_daqmx(code)? };
        if widths.get(buffer).is_none_or(|&width| offset + stored.size() > width) {
            return Err(damaged());
        }
        Ok(Self { stored, count, bytes: 0, daqmx: Some(Daqmx { buffer, offset, bit, widths, fields }) })
    }
}
