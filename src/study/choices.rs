//! What a person chose on looking at a study's logs, and `review.toml`, which keeps it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::input::{read_text, toml_file};
use crate::{Error, Result};

/// Its name, beside the study.
pub(crate) const FILE: &str = "review.toml";
pub(crate) const VERSION: u32 = 1;

/// One run's use of one log. It does not depend on the order of the run sheet's rows, where they name their cuts.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RunId {
    /// The log, as the study names it.
    pub file: String,
    /// What the run sheet asks of that log, such as `cut 2`, unless it is the first cut.
    pub part: Option<String>,
}

/// What was chosen for one run. The default changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Choice {
    /// Another of the log's cuts, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<usize>,
    /// The steady window, in place of any cut. A sensor lags, so temperatures beside forces keep their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<(f64, f64)>,
    /// The window over which temperatures are averaged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temperature_window: Option<(f64, f64)>,
    /// Where the zero is read. If it is empty, none is taken off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle: Option<Vec<(f64, f64)>>,
    /// The reading was seen and found right, so it no longer warns `doubtful`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub accepted: bool,
    /// No fit takes the run. It needs a reason.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub left_out: bool,
    /// Why, for the report and the coefficient files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Choice {
    pub(crate) fn moves(&self) -> bool {
        self.cut.is_some() || self.window.is_some() || self.temperature_window.is_some() || self.idle.is_some()
    }

    /// `left-out`, `moved` or `accepted`; `None` if it changes nothing.
    pub(crate) fn verdict(&self) -> Option<&'static str> {
        let verdicts = [(self.left_out, "left-out"), (self.moves(), "moved"), (self.accepted, "accepted")];
        verdicts.into_iter().find(|it| it.0).map(|it| it.1)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let is_stretch = |&(start, end): &(f64, f64)| start.is_finite() && end.is_finite() && start < end;
        let (cause, remedy) =
            if !self.window.iter().chain(&self.temperature_window).chain(self.idle.iter().flatten()).all(is_stretch) {
                ("a window or an idle does not end after it starts", "Give its start and then its end.")
            } else if self.cut == Some(0) {
                ("there is no cut 0", "Count the cuts from 1.")
            } else if self.cut.is_some() && self.window.is_some() {
                ("a choice has both a cut and a window", "Keep one of them.")
            } else if self.left_out && self.reason.as_ref().is_none_or(|reason| reason.trim().is_empty()) {
                ("a run is left out for no stated reason", "Give a reason. The report states it.")
            } else {
                return Ok(());
            };
        Err(Error::new(cause, remedy))
    }
}

/// A choice, and what it was made on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "toml::Table")]
pub(crate) struct Entry {
    #[serde(flatten)]
    pub(crate) run: RunId,
    /// Of the log's bytes; empty if the log was missing.
    pub(crate) xxh128: String,
    /// The window that the search had found. The choice lapses if it now finds another.
    pub(crate) seen: Option<(f64, f64)>,
    #[serde(flatten)]
    pub(crate) choice: Choice,
}

/// serde cannot both flatten a struct and refuse unknown keys.
impl TryFrom<toml::Table> for Entry {
    type Error = String;

    fn try_from(mut keys: toml::Table) -> std::result::Result<Self, String> {
        #[derive(Deserialize)]
        struct Own {
            file: String,
            part: Option<String>,
            xxh128: String,
            seen: Option<(f64, f64)>,
        }
        let message = |error: toml::de::Error| error.message().to_string();
        let own = ["file", "part", "xxh128", "seen"].into_iter().filter_map(|key| keys.remove_entry(key));
        let Own { file, part, xxh128, seen } = toml::Table::from_iter(own).try_into().map_err(message)?;
        let choice: Choice = keys.try_into().map_err(message)?;
        choice.check().map_err(|error| error.cause().to_string())?;
        Ok(Self { run: RunId { file: file.replace('\\', "/"), part }, xxh128, seen, choice })
    }
}

/// The file. It is empty if there is none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Choices {
    pub(crate) entries: Vec<Entry>,
    pub(crate) text: String,
    pub(crate) sha256: Option<String>,
}

impl Choices {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Keys {
            #[serde(default, rename = "version")]
            _version: u32,
            #[serde(default)]
            choice: Vec<Entry>,
        }
        if path.metadata().map_or(true, |data| data.len() == 0) {
            return Ok(Self::default());
        }
        let read = read_text(path)?;
        let refuse = |cause: String, remedy: &str| Err(Error::new(cause, remedy).in_file(path.display()));
        if let Some(version) = toml_file::parse::<Versioned>(&read.text, path)?.version.filter(|it| *it > VERSION) {
            return refuse(format!("it is of version {version}, and this cutfit reads {VERSION}"), "Update cutfit.");
        }
        let entries = toml_file::parse::<Keys>(&read.text, path)?.choice;
        let mut runs = std::collections::HashSet::new();
        if let Some(twice) = entries.iter().find(|entry| !runs.insert(&entry.run)) {
            return refuse(format!("it has two choices for one run of {}", twice.run.file), "Keep one of them.");
        }
        Ok(Self { entries, text: read.text, sha256: Some(read.sha256) })
    }
}
