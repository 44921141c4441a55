//! The file of milling coefficients. It has a `format` of its own, so no reader of power laws can mistake it for one.

use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Milling, NAMES, units};
use crate::input::read_text;
use crate::law::is_covariance;
use crate::{Error, Law, Result};

pub(crate) const FORMAT: &str = "cutfit-milling";
/// Raise this only with a migration from every earlier version, and a frozen fixture of each.
pub(super) const VERSION: u32 = 1;

const REMEDY: &str = "Write the file again with ⟨cutfit fit --law milling⟩, or mend it.";

/// What a coefficient file holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "one is loaded, and taken apart at once")]
pub enum Model {
    /// A power law.
    Law(Law),
    /// The milling coefficients.
    Milling(Milling),
}

#[derive(Default, Deserialize)]
struct Heading {
    format: Option<String>,
    version: Option<u64>,
}

impl Model {
    /// Reads the text of a coefficient file of either kind, or a formula.
    pub fn parse(text: &str) -> Result<Self> {
        match serde_json::from_str::<Heading>(text).unwrap_or_default().format.as_deref() {
            Some(FORMAT) => Milling::from_json(text).map(Self::Milling),
            _ => Law::from_text(text).map(Self::Law),
        }
    }

    /// Reads a coefficient file of either kind.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&read_text(path.as_ref())?.text).map_err(|error| error.in_file(path.as_ref().display()))
    }

    /// As [`Model::load`], unless `text` names no file and looks like a formula.
    pub fn load_or_parse(text: impl AsRef<Path>) -> Result<Self> {
        match Law::typed_formula(text.as_ref()) {
            Some(formula) => Law::from_formula(formula).map(Self::Law),
            None => Self::load(text),
        }
    }
}

impl From<Law> for Model {
    fn from(law: Law) -> Self {
        Self::Law(law)
    }
}

impl From<Milling> for Model {
    fn from(milling: Milling) -> Self {
        Self::Milling(milling)
    }
}

impl Serialize for Milling {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Milling::serialize(self, serializer)
    }
}

/// No way in skips the checks.
impl<'de> Deserialize<'de> for Milling {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut milling = Milling::deserialize(deserializer)?;
        // Another program may have sorted the keys.
        milling.coefficients.sort_by_cached_key(|name, _| NAMES.iter().position(|known| known == name));
        milling.fault().map_or(Ok(milling), |fault| Err(serde::de::Error::custom(fault)))
    }
}

impl Milling {
    /// The coefficient file's text, with every number in full.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("it has only text keys, so it always serialises") + "\n"
    }

    /// Reads the text of a file of milling coefficients.
    pub fn from_json(text: &str) -> Result<Self> {
        let malformed = |error: serde_json::Error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            let explained = Error::new(format!("this is no sound file of milling coefficients: {cause}"), REMEDY);
            if error.line() > 0 { explained.at_line(error.line() as u64) } else { explained }
        };
        let heading: Heading = serde_json::from_str(text).map_err(malformed)?;
        if heading.format.as_deref() != Some(FORMAT) {
            return Err(Error::new(
                format!("this holds no milling coefficients: its `format` is not `{FORMAT}`"),
                REMEDY,
            ));
        }
        if let Some(version) = heading.version.filter(|&version| version > VERSION.into()) {
            return Err(Error::new(
                format!("the file has format version {version}, and this cutfit reads up to version {VERSION}"),
                "Upgrade to a newer cutfit.",
            ));
        }
        serde_json::from_str(text).map_err(malformed)
    }

    /// Reads a file of milling coefficients.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_json(&read_text(path.as_ref())?.text).map_err(|error| error.in_file(path.as_ref().display()))
    }

    /// What makes the coefficients unusable, if anything does.
    pub(super) fn fault(&self) -> Option<&'static str> {
        let (size, axes) = (self.coefficients.len(), self.axis_count());
        if ![4, 6].contains(&size) || !self.coefficients.keys().eq(&NAMES[..size]) {
            return Some("it needs Ktc, Kte, Krc and Kre, and both or neither of Kac and Kae");
        }
        let margins = match (&self.covariance, &self.scatter, self.relative_scatter) {
            (None, ..) => true,
            (Some(covariance), Some(scatter), Some(share)) => {
                is_covariance(covariance, size) && is_covariance(scatter, axes) && share >= 0.0 && self.dof > 0
            }
            _ => false,
        };
        let is_run =
            |run: &super::Run| run.at.checked().is_ok() && [run.measured.len(), run.predicted.len()] == [axes; 2];
        let all = || self.coefficients.values();
        let faults = [
            (self.format != FORMAT || self.version != VERSION, "its `format` or `version` is unknown"),
            (
                !all().all(|it| it.value.abs() < 1e12) || self.coefficients[0].value <= 0.0,
                "a coefficient is impossible",
            ),
            (all().enumerate().any(|(at, it)| it.unit != units(at).0), "the units are not N/mm² and N/mm"),
            (!(self.level > 0.0 && self.level < 1.0), "`level` is not between 0 and 1"),
            (!margins, "`covariance`, `scatter`, `relative_scatter` and `dof` do not make sound margins"),
            (!self.tested.values().all(|[min, max]| 0.0 < *min && min <= max), "a tested range is impossible"),
            (!self.residuals.iter().all(is_run), "a run in `residuals` is impossible"),
        ];
        faults.into_iter().find(|(found, _)| *found).map(|(_, fault)| fault)
    }
}
