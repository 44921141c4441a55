//! What a log comes to: its cuts, and each channel's reading in each.

use serde::Serialize;

use super::options::ChannelKind;
use super::stats::Span;
use super::trace::Trace;
use crate::{Warning, words};

/// The cuts of one log.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reduction {
    /// The file's name as it was given.
    pub file: String,
    /// XXH3-128 of the file's bytes, as `xxhsum -H2` prints it.
    pub hash: String,
    /// In order of time.
    pub cuts: Vec<Cut>,
    /// About the file as a whole. Each reading has its own as well; [`Self::all_warnings`] has both.
    pub warnings: Vec<Warning>,
    /// The names of all channels in the file, reduced or not.
    #[serde(skip)]
    pub(crate) available: Vec<String>,
    #[serde(skip)]
    pub(crate) trace: Trace,
}

/// One cut.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cut {
    /// The log that holds it.
    pub file: String,
    /// Its number in the log, from 1.
    pub cut: usize,
    /// The start of the steady window, in seconds; in samples if the log has no time.
    pub start_s: f64,
    /// The end of the steady window.
    pub end_s: f64,
    /// One for each channel.
    pub channels: Vec<Reading>,
}

/// One channel's steady value in one cut.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The channel's name.
    pub name: String,
    /// N, N·m or °C wherever the file's unit converts to one; otherwise the file's own.
    pub unit: Option<String>,
    /// `None` if the channel has no samples there, as with an open sensor.
    pub value: Option<f64>,
    /// From the noise in the window and the doubt in the baseline, but not from the calibration.
    pub std_error: Option<f64>,
    /// What was taken off. `None` for a temperature, and where the log has no idle.
    pub baseline: Option<f64>,
    /// How the channel was treated.
    pub kind: ChannelKind,
    /// How the value was found.
    pub method: ReadingMethod,
    /// The start of the samples behind the value. It may differ from the cut's in a log with temperatures.
    pub start_s: f64,
    /// The end of the samples behind the value.
    pub end_s: f64,
    /// The spikes left out of the window and of the idle.
    pub spikes: usize,
    /// A second reading of the log that is nearly as good. The reading then warns `doubtful`.
    pub alternative: Option<Alternative>,
    /// About this reading. Each message names the file and the channel.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) clues: Clues,
}

/// What a study needs to hold a reading of a force against its other runs.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Clues {
    /// The standard deviation of single samples in the window, and in the idle beside it.
    pub(crate) roughness: f64,
    pub(crate) idle_roughness: Option<f64>,
    /// Where the zero was read.
    pub(crate) idle: Vec<(f64, f64)>,
    /// Every other reading that is worth a look, nearly as good or not.
    pub(crate) others: Vec<Alternative>,
}

/// What a channel reads if the log is taken another way. Its window and its idle, given as options, pick it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// In the reading's unit.
    pub value: f64,
    /// The start of its window.
    pub start_s: f64,
    /// The end of its window.
    pub end_s: f64,
    /// Its idle: empty if it has none, and `None` if it has the reading's.
    pub idle: Option<Vec<(f64, f64)>>,
}

/// How a value was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReadingMethod {
    /// The mean over the steady window.
    Mean,
    /// The temperature that a lagging sensor was heading for.
    Asymptote,
    /// The highest temperature, where there is no plateau.
    Peak,
}

impl Reduction {
    /// `2 cuts (at 1.2–3.4 and 5.6–7.8 s)`.
    pub(crate) fn listed(&self) -> String {
        let windows = self.cuts.iter().map(|cut| words::apart(cut.start_s, cut.end_s));
        let windows = words::list_up_to(windows.map(|(start, end)| format!("{start}–{end}")), 30);
        format!("{} (at {windows}{})", words::count(self.cuts.len(), "cut"), if self.trace.timed { " s" } else { "" })
    }

    /// The file's warnings and then those of every reading, each once.
    pub fn all_warnings(&self) -> Vec<Warning> {
        let of_readings = self.cuts.iter().flat_map(|cut| &cut.channels).flat_map(|reading| &reading.warnings);
        let mut seen = std::collections::HashSet::new();
        self.warnings.iter().chain(of_readings).filter(|warning| seen.insert(&warning.message)).cloned().collect()
    }
}

impl Cut {
    /// The reading of this channel, matched exactly first and then in any letter case.
    pub fn channel(&self, name: &str) -> Option<&Reading> {
        let names = |reading: &Reading| [reading.name.clone(), words::header(&reading.name, reading.unit.as_deref())];
        let find = |fold: fn(&str) -> String| {
            self.channels.iter().find(|reading| names(reading).iter().any(|own| fold(own) == fold(name)))
        };
        find(str::to_string).or_else(|| find(str::to_lowercase))
    }
}

/// A value before it is given its channel's name and its times.
pub(super) struct Estimate {
    pub(super) value: Option<f64>,
    pub(super) std_error: Option<f64>,
    pub(super) baseline: Option<f64>,
    pub(super) method: ReadingMethod,
    pub(super) window: Span,
    pub(super) spikes: usize,
    pub(super) clues: Clues,
    /// Their messages name neither the file nor the channel.
    pub(super) warnings: Vec<Warning>,
}
