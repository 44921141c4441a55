//! What the user may say about a log: the `[reduce]` table of a study, and the flags of `cutfit reduce`.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::its90::Thermocouple;
use crate::{Error, Result, words};

/// How to reduce a log. The default finds everything from the log itself.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// The channels to reduce; all of them if empty.
    pub channels: Vec<String>,
    /// The steady window, in seconds on the log's own time axis. The log is then one cut.
    pub window: Option<(f64, f64)>,
    /// Stretches in which the tool is not cutting, in seconds, in place of those found.
    pub idle: Vec<(f64, f64)>,
    /// The log has no idle: every value is as it was read.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_idle: bool,
    /// How many cuts the log holds. That settles what is in doubt, and a log that plainly holds another number is an error.
    pub cuts: Option<usize>,
    /// The seconds from one tooth to the next, in place of the period found. With 0, every pulse is a cut.
    pub tooth_period: Option<f64>,
    /// Settings by channel name. Those under `*` hold for every channel that does not set them itself.
    pub channel: IndexMap<String, ChannelOptions>,
}

/// What a channel measures, and how its numbers become that quantity.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ChannelOptions {
    /// How the channel is treated, in place of the guess from its unit, name and shape.
    pub kind: Option<ChannelKind>,
    /// The unit of the numbers after `scale` and `offset`, or `points`.
    pub unit: Option<String>,
    /// `value = scale · reading + offset`.
    pub scale: Option<f64>,
    /// `value = scale · reading + offset`.
    pub offset: Option<f64>,
    /// Pairs of a reading and its true value. Their least-squares line gives the scale and offset.
    pub points: Vec<(f64, f64)>,
    /// The channel is the voltage of a thermocouple of this type.
    pub thermocouple: Option<Thermocouple>,
    /// The temperature of the thermocouple's cold junction.
    pub cold_junction: Option<ColdJunction>,
    /// Pairs of millivolts and °C for a tool–work thermocouple, joined by straight lines.
    pub emf_table: Vec<(f64, f64)>,
}

/// How a channel is treated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChannelKind {
    /// A force, a torque or any other load: its baseline is taken off.
    #[serde(alias = "torque")]
    #[cfg_attr(feature = "cli", value(alias = "torque"))]
    Force,
    /// A temperature: absolute, with the sensor's lag allowed for.
    Temperature,
    /// A tachometer, a trigger or the like: averaged as it is, and never used to find the cut.
    Other,
}

/// Where a cold junction's temperature comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a temperature in °C, or the name of a channel")]
#[non_exhaustive]
pub enum ColdJunction {
    /// A fixed temperature, in °C.
    Celsius(f64),
    /// The channel that logs it.
    Channel(String),
}

impl ReduceOptions {
    /// The key of `channel` that stands for every channel.
    pub(crate) const EVERY_CHANNEL: &str = "*";

    /// Refuses settings that no log could satisfy.
    pub(crate) fn check(&self) -> Result<()> {
        for (name, &(start, end)) in
            self.window.iter().map(|w| ("window", w)).chain(self.idle.iter().map(|w| ("idle", w)))
        {
            if !(start.is_finite() && end.is_finite() && start < end) {
                return Err(Error::usage(
                    format!("the {name} {start}:{end} does not end after it starts"),
                    "Give its start and then its end, in seconds.",
                ));
            }
        }
        if self.no_idle && !self.idle.is_empty() {
            return Err(Error::usage(
                "the log is said both to have idle and to have none",
                "Give ⟨idle⟩ or ⟨no-idle⟩.",
            ));
        }
        if self.cuts.is_some_and(|cuts| cuts == 0 || cuts > 1 && self.window.is_some()) {
            return Err(Error::usage(
                "a log has at least one cut, and a window is just one",
                "Correct ⟨cuts⟩, or leave it out.",
            ));
        }
        if self.tooth_period.is_some_and(|period| !(period.is_finite() && period >= 0.0)) {
            return Err(Error::usage("the tooth period is not a time", "Give it in seconds, or 0 for none."));
        }
        let is_thermocouple = self.channel.values().any(ChannelOptions::is_thermocouple);
        if !is_thermocouple && self.channel.values().any(|settings| settings.cold_junction.is_some()) {
            return Err(Error::usage(
                "there is a cold junction but no thermocouple",
                "Give its type or its calibration table too.",
            ));
        }
        self.channel.iter().try_for_each(|(name, own)| {
            self.with_defaults(own).check().map_err(|error| error.during(format!("channel `{name}`")))
        })
    }

    /// The channels that hold cold junctions.
    pub(crate) fn cold_junctions(&self) -> impl Iterator<Item = &str> {
        self.channel.values().filter_map(|settings| match &settings.cold_junction {
            Some(ColdJunction::Channel(name)) => Some(name.as_str()),
            _ => None,
        })
    }

    /// The settings given for this channel by name. `available` are all the channels of its log.
    pub(super) fn own(&self, name: &str, unit: Option<&str>, available: &[String]) -> Option<&ChannelOptions> {
        self.channel.get(name).or_else(|| self.channel.get(&words::header(name, unit))).or_else(|| {
            let loosely = |key: &String| key.to_lowercase() == name.to_lowercase() && !available.contains(key);
            self.channel.iter().find(|(key, _)| loosely(key)).map(|(_, settings)| settings)
        })
    }

    /// A channel's own settings, filled in from those for every channel.
    pub(super) fn with_defaults(&self, own: &ChannelOptions) -> ChannelOptions {
        let mut merged = own.clone();
        let Some(every) = self.channel.get(Self::EVERY_CHANNEL).cloned() else { return merged };
        merged.kind = merged.kind.or(every.kind);
        merged.unit = merged.unit.or(every.unit);
        if own.points.is_empty() {
            merged.scale = merged.scale.or(every.scale);
            merged.offset = merged.offset.or(every.offset);
            if own.scale.is_none() && own.offset.is_none() {
                merged.points = every.points;
            }
        }
        if !own.is_thermocouple() && own.kind.is_none_or(|kind| kind == ChannelKind::Temperature) {
            (merged.thermocouple, merged.emf_table) = (every.thermocouple, every.emf_table);
        }
        if merged.is_thermocouple() {
            merged.cold_junction = merged.cold_junction.or(every.cold_junction);
        }
        merged
    }
}

impl ChannelOptions {
    pub(super) fn is_thermocouple(&self) -> bool {
        self.thermocouple.is_some() || !self.emf_table.is_empty()
    }

    /// The calibration table, by rising voltage.
    pub(super) fn sorted_table(&self) -> Vec<(f64, f64)> {
        let mut table = self.emf_table.clone();
        table.sort_by(|a, b| a.0.total_cmp(&b.0));
        table
    }

    fn check(&self) -> Result<()> {
        let pairs = self.points.iter().chain(&self.emf_table).flat_map(|&(x, y)| [x, y]);
        let junction = if let Some(ColdJunction::Celsius(value)) = self.cold_junction { Some(value) } else { None };
        let varies = |pick: fn(&(f64, f64)) -> f64| self.points.windows(2).any(|two| pick(&two[0]) != pick(&two[1]));
        let table = self.sorted_table();
        let runs = |sign: f64| table.windows(2).all(|two| two[1].0 > two[0].0 && sign * (two[1].1 - two[0].1) > 0.0);
        let (cause, remedy) = if pairs.chain(self.scale).chain(self.offset).chain(junction).any(|x| !x.is_finite()) {
            ("its calibration holds something that is not a number", "Give finite numbers.")
        } else if self.scale == Some(0.0) {
            (
                "a scale of 0 would erase the signal",
                "Give the value of one unit of the reading, such as 200 for 200 N/V.",
            )
        } else if !self.points.is_empty() && (self.scale.is_some() || self.offset.is_some()) {
            ("it has both calibration points and a scale or offset", "Give one or the other.")
        } else if !(self.points.is_empty() || varies(|point| point.0) && varies(|point| point.1)) {
            ("its calibration points do not make a line", "Give at least two, with different readings and values.")
        } else if self.thermocouple.is_some() && !table.is_empty() {
            ("it has both a thermocouple type and a calibration table", "Give one or the other.")
        } else if table.len() == 1 || !(runs(1.0) || runs(-1.0)) {
            (
                "its calibration table does not give one temperature for each voltage",
                "Give at least two pairs of mV and °C, in which the temperature only rises or only falls.",
            )
        } else if self.is_thermocouple() && self.kind.is_some_and(|kind| kind == ChannelKind::Force) {
            ("it is called both a force and a thermocouple", "Leave out one of them.")
        } else if self.thermocouple.zip(junction).is_some_and(|(kind, celsius)| kind.millivolts(celsius).is_none()) {
            ("its cold junction is outside the range of the thermocouple", "Give the cold junction in °C.")
        } else {
            return Ok(());
        };
        Err(Error::usage(cause, remedy))
    }
}
