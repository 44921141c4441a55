//! Options that override what a reader would guess.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::text::dialect::Separator;
use super::text::encoding::Encoding;
use super::text::number::Decimal;
use crate::units::{Dimension, Unit};
use crate::{Error, Result};

/// Overrides for reading a table or a log. The default guesses everything from the content.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "cli", command(next_help_heading = "Reading (guessed unless given)", about = None, long_about = None))]
#[non_exhaustive]
pub struct ReadOptions {
    /// The text encoding, such as utf-8, utf-16le, windows-1251 or cp850
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub encoding: Option<String>,
    /// What parts the columns: comma, semicolon, tab, space, or one character
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK", alias = "delimiter"))]
    pub separator: Option<String>,
    /// The decimal mark
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "MARK", hide_possible_values = true, help = "The decimal mark: point or comma")
    )]
    pub decimal: Option<Decimal>,
    /// Lines to ignore at the top of the file
    #[cfg_attr(feature = "cli", arg(long, value_name = "LINES"))]
    pub skip: Option<u64>,
    /// The line that names the columns, counted from 1; 0 if none does
    #[cfg_attr(feature = "cli", arg(long, value_name = "LINE"))]
    pub header: Option<u64>,
    /// Headers for the columns, in order, in place of the file's: `"time,Fy [V],Fx [V]"`
    #[cfg_attr(feature = "cli", arg(long, value_name = "HEADERS", value_delimiter = ','))]
    pub names: Vec<String>,
    /// Numbers that stand for a missing value, such as -999
    #[cfg_attr(feature = "cli", arg(long, value_name = "NUMBERS", value_delimiter = ',', allow_hyphen_values = true))]
    pub missing: Vec<f64>,
    /// The sheet of a workbook, by name or by position from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub sheet: Option<String>,
    /// A log's time column, or `none`
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub time: Option<String>,
    /// The unit of a log's time column: s, ms, us, ns, min or h
    #[cfg_attr(feature = "cli", arg(long, value_name = "UNIT"))]
    pub time_unit: Option<String>,
    /// A log's samples a second; it takes the place of a time column
    #[cfg_attr(feature = "cli", arg(long, value_name = "HZ", allow_negative_numbers = true))]
    pub rate: Option<f64>,
    /// The group of channels to read from a TDMS file
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub tdms_group: Option<String>,
    /// The struct, group or matrix to read from a MATLAB or HDF5 file, such as "runs(3)"
    #[cfg_attr(feature = "cli", arg(long, value_name = "PATH"))]
    pub within: Option<String>,
}

impl ReadOptions {
    /// Refuses options that no file could satisfy.
    pub(crate) fn check(&self) -> Result<()> {
        self.given_encoding()?;
        self.given_separator()?;
        self.given_time_unit()?;
        if let Some(rate) = self.rate.filter(|rate| !(1e-12..=1e15).contains(rate)) {
            return Err(Error::usage(
                format!("a rate of {rate} is not possible"),
                "Give the samples a second, above zero.",
            ));
        }
        match (self.header, self.skip) {
            (Some(header), Some(skip)) if (1..=skip).contains(&header) => Err(Error::usage(
                format!("the header, line {header}, is among the {skip} lines to skip"),
                "Count the header's line from the top of the file; `header` needs no `skip`.",
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn given_encoding(&self) -> Result<Option<Encoding>> {
        self.encoding.as_deref().map(Encoding::named).transpose()
    }

    pub(super) fn given_separator(&self) -> Result<Option<Separator>> {
        self.separator.as_deref().map(Separator::named).transpose()
    }

    /// Seconds in one unit of the time column.
    pub(super) fn given_time_unit(&self) -> Result<Option<f64>> {
        let seconds = |text: &str| {
            seconds_in(text).ok_or_else(|| {
                Error::usage(format!("`{text}` is not a unit of time"), "Give one of s, ms, us, ns, min and h.")
            })
        };
        self.time_unit.as_deref().map(seconds).transpose()
    }
}

/// The seconds in a unit, if it is one of time.
pub(super) fn seconds_in(unit: &str) -> Option<f64> {
    Unit::parse(unit).filter(|unit| unit.dimension == Dimension::Time).map(|unit| unit.scale)
}
