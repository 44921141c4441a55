//! Which columns hold the wear curves, and where a life ends.

use serde::{Deserialize, Serialize};

use super::warning::LifeWarning;
use crate::fit::assignments;
use crate::input::table::Column;
use crate::units::{convert, unit_in_name};
use crate::{Error, Result, Table, words};

/// The usual limit of mean flank wear, in mm.
const USUAL_LIMIT: f64 = 0.3;

/// The options of `cutfit life`, and the keys of a study's `[life]`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "cli", command(about = None, long_about = None))]
#[non_exhaustive]
pub struct LifeOptions {
    /// A study's table of readings, if that is not its run sheet.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) file: Option<String>,
    /// The column that names the tool, or several that do so together [default: tool, case, insert, edge or test]
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMNS", value_delimiter = ','))]
    #[serde(deserialize_with = "assignments")]
    pub tool: Vec<String>,
    /// The column of cutting time, length or pieces since the edge was new; by default `time`.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub time: Option<String>,
    /// The column of wear [default: VB or wear]
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub wear: Option<String>,
    /// The wear that ends a life, in its column's unit [default: 0.3 mm]
    #[cfg_attr(feature = "cli", arg(long, value_name = "WEAR"))]
    pub limit: Option<f64>,
    /// Take only rows with this value (or COLUMN!=VALUE); may be repeated
    #[cfg_attr(feature = "cli", arg(long = "where", value_name = "COLUMN=VALUE"))]
    #[serde(rename = "where", deserialize_with = "assignments")]
    pub conditions: Vec<String>,
}

pub(super) struct Columns {
    /// Empty if the table holds one curve.
    pub(super) tool: Vec<usize>,
    pub(super) time: usize,
    pub(super) wear: usize,
}

pub(super) fn unit(column: &Column) -> Option<String> {
    column.unit.clone().or_else(|| unit_in_name(&column.name).map(|(_, unit)| unit))
}

/// The one column with any of these names.
fn usual(table: &Table, option: &str, names: &[&str]) -> Result<Option<usize>> {
    let is_usual = |at: &usize| {
        let name = &table.columns[*at].name;
        let stem = unit_in_name(name).map_or(name.as_str(), |(stem, _)| stem);
        names.contains(&stem.to_lowercase().replace([' ', '_', '-', '.'], "").as_str())
    };
    match Vec::from_iter((0..table.columns.len()).filter(is_usual))[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        ref several => {
            let names = words::quoted(several.iter().map(|&at| &table.columns[at].name));
            Err(Error::new(format!("{names} could each be the {option}"), format!("Name it with ⟨{option}⟩."))
                .in_file(&table.file))
        }
    }
}

impl LifeOptions {
    /// Lives to this limit, from the columns that name the tool, the time and the wear.
    pub fn new(tool: &str, time: &str, wear: &str, limit: f64) -> Self {
        Self {
            tool: vec![tool.into()],
            time: Some(time.into()),
            wear: Some(wear.into()),
            limit: Some(limit),
            ..Self::default()
        }
    }

    pub(super) fn columns(&self, table: &Table) -> Result<Columns> {
        let needed = |given: &Option<String>, option: &str, names: &[&str]| match given {
            Some(name) => table.column(name),
            None => usual(table, option, names)?.ok_or_else(|| {
                let remedy =
                    format!("Name it with ⟨{option}⟩. The columns are {}.", words::list_up_to(table.names(), 40));
                Error::new(format!("no column looks like the {option}"), remedy).in_file(&table.file)
            }),
        };
        let time = needed(&self.time, "time", &["time", "t", "cuttingtime", "machiningtime"])?;
        let wear = needed(&self.wear, "wear", &["vb", "vbb", "vbmax", "wear", "flankwear", "toolwear"])?;
        let tool = match self.tool.is_empty() {
            true => Vec::from_iter(usual(table, "tool", &["tool", "case", "insert", "edge", "test"])?),
            false => self.tool.iter().map(|name| table.column(name)).collect::<Result<_>>()?,
        };
        if time == wear || tool.contains(&time) || tool.contains(&wear) {
            return Err(Error::usage(
                "one column is named twice among the tool, the time and the wear",
                "Name each once.",
            ));
        }
        Ok(Columns { tool, time, wear })
    }

    /// In the unit of the wear, and a warning if it was not given.
    pub(super) fn limit(&self, wear: &Column) -> Result<(f64, Option<LifeWarning>)> {
        match (self.limit, unit(wear)) {
            (Some(limit), _) if limit > 0.0 && limit.is_finite() => Ok((limit, None)),
            (Some(limit), _) => {
                Err(Error::usage(format!("the limit of wear is {limit}"), "Give a positive one, such as 0.3."))
            }
            (None, unit) => {
                let no_length =
                    || Error::usage(format!("`{}` is no length, so it has no usual limit", wear.name), "Give ⟨limit⟩.");
                let limit = convert(USUAL_LIMIT, Some("mm"), unit.as_deref()).ok_or_else(no_length)?;
                Ok((
                    words::rounded(limit, 12),
                    Some(LifeWarning::UsualLimit { millimetres: USUAL_LIMIT, has_unit: unit.is_some() }),
                ))
            }
        }
    }
}
