//! A job, and the keys of its file, which are also those of a study's `[optimize]`.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::{Direction, Error, Law, Milling, Model, Result};

/// A machining job: its ranges, its limits, and the laws that they name.
///
/// It is read with [`Job::load`], or built from [`Job::default`]. Its values are checked when it is solved.
#[derive(Debug, Clone, Default)]
pub struct Job {
    pub(crate) settings: Settings,
    /// By the names that `model` keys use.
    pub(crate) models: IndexMap<String, Coefficients>,
    /// The files that it was read from.
    pub(crate) inputs: Vec<PathBuf>,
}

/// What a `model` key names, shared among a job's limits.
#[derive(Debug, Clone)]
pub(crate) enum Coefficients {
    Law(Arc<Law>),
    Milling(Arc<Milling>),
}

impl Coefficients {
    pub(crate) fn law(&self) -> Option<&Arc<Law>> {
        if let Self::Law(law) = self { Some(law) } else { None }
    }
}

impl<T: Into<Model>> From<T> for Coefficients {
    fn from(model: T) -> Self {
        match model.into() {
            Model::Law(law) => Self::Law(Arc::new(law)),
            Model::Milling(milling) => Self::Milling(Arc::new(milling)),
        }
    }
}

impl Job {
    /// Makes a fluid of each group of the job's first grouped law, unless fluids are listed.
    pub fn compare_groups(mut self) -> Result<Self> {
        if self.settings.fluid.is_empty() {
            let law = self.models.values().filter_map(Coefficients::law).find(|law| law.groups.len() > 1);
            let law = law.ok_or_else(|| {
                Error::new("the job has no fluids to compare", "Use a law fitted with ⟨by⟩, or list each [[fluid]].")
            })?;
            self.settings.fluid =
                law.groups.iter().map(|group| Fluid { name: group.name.clone(), ..Fluid::default() }).collect();
        }
        Ok(self)
    }
}

/// What a job makes best.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The most n·f, so the least machining time
    #[default]
    Productivity,
    /// The most metal removed in a minute
    RemovalRate,
    /// The least cost of a piece
    Cost,
    /// The least time for a piece, with tool changes
    Time,
}

impl Objective {
    /// Whether it is what a piece takes, so that less is better.
    pub(crate) fn is_of_a_piece(self) -> bool {
        matches!(self, Self::Cost | Self::Time)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Operation {
    Turning,
    Boring,
    Drilling,
    Milling,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub(crate) objective: Objective,
    pub(crate) operation: Option<Operation>,
    /// Of milling. With none, each limit takes the worse.
    pub(crate) direction: Option<Direction>,
    /// For Kienzle coefficients: from the edge to the feed, in degrees.
    pub(crate) approach_angle: Option<f64>,
    pub(crate) confidence: Option<f64>,
    /// The share of all cuts that must keep each fitted limit, in place of the next one.
    pub(crate) tolerance: Option<f64>,
    /// The confidence is for all limits at once.
    pub(crate) joint: bool,
    /// Keep within the ranges that each law was tested over.
    pub(crate) stay_inside: bool,
    pub(crate) fixed: IndexMap<String, f64>,
    pub(crate) range: IndexMap<String, Vec<f64>>,
    pub(crate) steps: IndexMap<String, Vec<f64>>,
    pub(crate) tool_life: Option<ToolLife>,
    pub(crate) insert: Option<Insert>,
    pub(crate) spindle: Option<Spindle>,
    pub(crate) roughness: Option<Roughness>,
    pub(crate) limit: Vec<Custom>,
    pub(crate) cost: Option<Cost>,
    pub(crate) fluid: Vec<Fluid>,
    /// One input, and the values to solve the job at.
    pub(crate) sweep: IndexMap<String, Vec<f64>>,
}

/// The units that a table's coefficients were found in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "\"metric\", \"inch\", or a table such as { v = \"ft/min\", f = \"in/rev\" }")]
pub(crate) enum Units {
    System(String),
    Each(IndexMap<String, String>),
}

/// A typed-in law.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a law such as { C = 31, v = 0.72, f = 0.53 }")]
pub(crate) enum Typed {
    /// `C`, and each factor's exponent.
    Table(IndexMap<String, f64>),
    Formula(String),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ToolLife {
    #[serde(rename = "C_V")]
    pub(crate) constant: Option<f64>,
    #[serde(rename = "K_V")]
    pub(crate) correction: Option<f64>,
    pub(crate) m: Option<f64>,
    pub(crate) x_v: Option<f64>,
    pub(crate) y_v: Option<f64>,
    /// The least life, in minutes.
    #[serde(rename = "T")]
    pub(crate) life: Option<f64>,
    pub(crate) units: Option<Units>,
    pub(crate) model: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) error_percent: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Insert {
    pub(crate) thickness: f64,
    /// In degrees.
    pub(crate) approach_angle: f64,
    #[serde(rename = "C_P")]
    pub(crate) constant: Option<f64>,
    #[serde(rename = "K_P")]
    pub(crate) correction: Option<f64>,
    pub(crate) x_p: Option<f64>,
    pub(crate) y_p: Option<f64>,
    /// The exponent of speed, which the papers leave out.
    pub(crate) n_p: Option<f64>,
    pub(crate) units: Option<Units>,
    pub(crate) model: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) error_percent: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Spindle {
    /// The motor's, in kW.
    pub(crate) power: Option<f64>,
    pub(crate) efficiency: Option<f64>,
    /// In N·m.
    pub(crate) torque: Option<f64>,
    pub(crate) law: Option<Typed>,
    pub(crate) model: Option<String>,
    /// The unit of a law that states none: a force's or a torque's.
    pub(crate) unit: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) error_percent: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Roughness {
    /// In mm.
    pub(crate) nose_radius: f64,
    /// In µm.
    #[serde(rename = "Ra")]
    pub(crate) mean: Option<f64>,
    #[serde(rename = "Rz")]
    pub(crate) peak_to_valley: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Custom {
    pub(crate) name: Option<String>,
    pub(crate) law: Option<Typed>,
    pub(crate) model: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) max: Option<f64>,
    pub(crate) min: Option<f64>,
    /// Which load of a milling cut, such as `peak force`.
    pub(crate) of: Option<String>,
    /// The unit of `max` and `min`, if not the law's.
    pub(crate) unit: Option<String>,
    pub(crate) error_percent: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cost {
    /// For a minute.
    pub(crate) machine_rate: Option<f64>,
    pub(crate) edge_cost: Option<f64>,
    /// In minutes.
    pub(crate) change_time: f64,
    #[serde(default)]
    pub(crate) handling_time: f64,
}

/// A variant of the job: every grouped law takes the group of this name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fluid {
    pub(crate) name: String,
    #[serde(rename = "K_V")]
    pub(crate) correction: Option<f64>,
    /// In place of the temperature limit's law.
    pub(crate) law: Option<Typed>,
    pub(crate) model: Option<String>,
}

impl Settings {
    pub(crate) fn confidence(&self) -> f64 {
        self.confidence.unwrap_or(crate::law::DEFAULT_LEVEL)
    }

    /// The names of the fits and files that the job takes laws from.
    pub(crate) fn models(&self) -> impl Iterator<Item = &str> {
        let ready = [
            self.tool_life.as_ref().map(|it| &it.model),
            self.insert.as_ref().map(|it| &it.model),
            self.spindle.as_ref().map(|it| &it.model),
        ];
        let others = self.limit.iter().map(|it| &it.model).chain(self.fluid.iter().map(|it| &it.model));
        ready.into_iter().flatten().chain(others).filter_map(|model| model.as_deref())
    }
}

impl Custom {
    /// `position` counts from 0.
    pub(super) fn title(&self, position: usize) -> String {
        self.name
            .clone()
            .filter(|name| !name.trim().is_empty())
            .or_else(|| self.model.clone())
            .unwrap_or_else(|| format!("limit {}", position + 1))
    }
}

/// A key's value, which must be a positive number.
pub(super) fn positive(key: &str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        return Ok(value);
    }
    Err(Error::new(format!("`{key}` is {value}, and must be a positive number"), "Correct it."))
}

pub(super) fn required(key: &str, value: Option<f64>) -> Result<f64> {
    value.ok_or_else(|| {
        Error::new(format!("the key `{key}` is missing"), "Add it, or give `model` in place of the coefficients.")
    })
}
