//! What a TDMS channel's properties were while each of its samples was written.
//!
//! A segment may restate a channel's unit, scale, step or start, and that holds for the samples from there
//! on. A property that has one value for all samples is read as the file ends, since programs often set it last.

use super::scale::Scale;
use super::segments::{Object, UNIT_KEYS};
use super::values::Property;
use crate::input::formats::vectors::Pace;
use crate::input::options::seconds_in;
use crate::input::warning::LogWarning;
use crate::units::conversion;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct History {
    pub(super) samples: u64,
    revision: Option<u64>,
    // Each value with the first sample that it holds for.
    units: Vec<(u64, String)>,
    scales: Vec<(u64, Scale)>,
    waveforms: Vec<(u64, Waveform)>,
}

/// In seconds.
#[derive(Clone, Copy, PartialEq)]
struct Waveform {
    step: f64,
    offset: f64,
    /// Since 1904.
    began: Option<f64>,
}

/// What makes the stored numbers from one sample on into the channel's unit.
pub(super) struct Conversion {
    pub(super) from: u64,
    pub(super) scale: Scale,
}

fn text<'a>(object: &'a Object, key: &str) -> Option<&'a str> {
    object.properties.get(key).and_then(Property::text).map(str::trim).filter(|text| !text.is_empty())
}

fn unit(object: &Object) -> Option<&str> {
    UNIT_KEYS.iter().find_map(|key| text(object, key))
}

impl Waveform {
    fn of(object: &Object) -> Option<Self> {
        let number = |key: &str| object.properties.get(key)?.number();
        // A spectrum's step is in hertz.
        let seconds = text(object, "wf_xunit_string").map_or(Some(1.0), seconds_in)?;
        Some(Self {
            step: Some(number("wf_increment")? * seconds).filter(|step| (1e-15..=1e12).contains(step))?,
            offset: number("wf_start_offset").filter(|start| start.abs() < 1e15).unwrap_or(0.0) * seconds,
            began: number("wf_start_time").filter(|stamp| (1e9..1e10).contains(stamp)),
        })
    }
}

fn note<T: PartialEq>(values: &mut Vec<(u64, T)>, from: u64, value: Option<T>) {
    if let Some(value) = value.filter(|value| values.last().is_none_or(|(_, last)| last != value)) {
        values.push((if values.is_empty() { 0 } else { from }, value));
    }
}

/// The value that holds at a sample, if there are several.
fn at<T>(values: &[(u64, T)], sample: u64) -> Option<&T> {
    values[..values.partition_point(|(from, _)| *from <= sample)].last().filter(|_| values.len() > 1).map(|it| &it.1)
}

impl History {
    /// Counts samples that were written while the channel had these properties.
    pub(super) fn add(&mut self, object: &Object, samples: u64) {
        if samples > 0 && self.revision.replace(object.revision) != Some(object.revision) {
            note(&mut self.units, self.samples, unit(object).map(String::from));
            note(&mut self.scales, self.samples, Scale::of(&[object]).ok().filter(|_| Scale::is_described(object)));
            note(&mut self.waveforms, self.samples, Waveform::of(object));
        }
        self.samples += samples;
    }

    /// The unit that all samples are brought to.
    pub(super) fn unit<'a>(&'a self, object: &'a Object) -> Option<&'a str> {
        at(&self.units, 0).map(String::as_str).or(unit(object))
    }

    pub(super) fn change_of_unit(&self, channel: &str) -> Option<LogWarning> {
        let (_, first) = self.units.first()?;
        let (_, later) = self.units.iter().find(|(_, unit)| conversion(unit, first) != Some((1.0, 0.0)))?;
        Some(LogWarning::UnitChanges { channel: channel.into(), first: first.clone(), later: later.clone() })
    }

    fn waveforms(&self, object: &Object) -> Vec<(u64, Waveform)> {
        if self.waveforms.len() > 1 {
            self.waveforms.clone()
        } else {
            Vec::from_iter(Waveform::of(object).map(|it| (0, it)))
        }
    }

    pub(super) fn began(&self, object: &Object) -> Option<f64> {
        self.waveforms(object).first()?.1.began
    }

    /// The channel's times, from the `earliest` start in its group. A segment that does not start later
    /// than the last one ended follows on from it.
    pub(super) fn paces(&self, object: &Object, earliest: Option<f64>) -> Vec<Pace> {
        let mut paces: Vec<Pace> = Vec::new();
        for (from, Waveform { step, offset, began }) in self.waveforms(object) {
            let (start, rate) = (offset + began.zip(earliest).map_or(0.0, |(own, first)| own - first), step.recip());
            match paces.last().map(|last| (last.time_of(from), last.rate)) {
                Some((next, same)) if start < next + step && same == rate => {}
                next => paces.push(Pace { from, start: next.map_or(start, |(next, _)| start.max(next)), rate }),
            }
        }
        paces
    }

    /// The first is from sample 0. `owners` are the channel, its group and the file.
    pub(super) fn conversions(&self, owners: &[&Object]) -> Result<Vec<Conversion>> {
        let last = Scale::of(owners)?;
        let changes = self.units.iter().map(|it| it.0).chain(self.scales.iter().map(|it| it.0));
        let convert = |from: u64| {
            let scale = at(&self.scales, from).unwrap_or(&last).clone();
            let Some((own, first)) = at(&self.units, from).zip(at(&self.units, 0)) else {
                return Ok(Conversion { from, scale });
            };
            let (factor, shift) = conversion(own, first).ok_or_else(|| {
                Error::new(
                    format!("its unit changes from `{first}` to `{own}` at sample {}", from + 1),
                    "Split the file there, or leave the channel out with ⟨channels⟩.",
                )
            })?;
            Ok(Conversion { from, scale: scale.then(factor, shift) })
        };
        std::collections::BTreeSet::from_iter(changes.chain([0])).into_iter().map(convert).collect()
    }
}
