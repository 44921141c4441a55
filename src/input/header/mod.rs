//! The rows above the data: names, units, comments and rules.

pub(super) mod settings;

use std::collections::HashMap;

use crate::input::text::encoding::mended;
use crate::input::text::number::{Spelling, narrow};
use crate::input::warning::LogWarning;
use crate::units::{Dimension, Unit, split_header};
use crate::{Error, Result, words};

/// Units that a row of units may hold, though cutfit converts none of them.
const OTHER_UNITS: &str = "- – — 1 % %rh g a ma ua amp amps ampere hz khz db dba hrc hb hv pc m/s^2 m/s2 m/s² mm/s² \
    mv/v ohm ohms ω kohm mbar hpa µε με ue um/m µm/m strain microstrain mm/mm counts l/min ml/min j kj deg/s °/s";

/// The text after a comment's mark, if the line has one.
pub(crate) fn uncommented(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    line.strip_prefix(b"#").or_else(|| line.strip_prefix(b"%")).or_else(|| line.strip_prefix(b"//"))
}

/// Whether a row is empty, or only draws a line or a Markdown fence.
pub(crate) fn is_decoration<T: AsRef<[u8]>>(cells: &[T]) -> bool {
    let draws = |cell: &[u8]| cell.len() >= 3 && cell.iter().all(|byte| b"-=_*+:| ".contains(byte));
    cells.iter().map(T::as_ref).all(|cell| cell.is_empty() || draws(cell) || cell.starts_with(b"```"))
}

pub(crate) fn unbracketed(cell: &str) -> Option<&str> {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']').or_else(|| inside('(', ')')).map(str::trim)
}

/// Whether a cell under a name is a unit.
pub(crate) fn is_unit(cell: &str) -> bool {
    // `v`, `f`, `n` and `F` spell units, but are far more often the symbols of quantities.
    let is_symbol = ["v", "f", "n", "F"].contains(&cell);
    let lower = cell.to_lowercase();
    unbracketed(cell).is_some()
        || (!is_symbol && Unit::parse(&mended(cell)).is_some())
        || OTHER_UNITS.split(' ').any(|unit| unit == lower)
}

/// Whether `cells` are the units of the `names` above them.
pub(crate) fn is_units_row(cells: &[String], names: &[String]) -> bool {
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    let units = filled().filter(|cell| is_unit(cell)).count();
    let unnamed = (0..cells.len()).filter(|&at| !cells[at].is_empty() && names.get(at).is_none_or(String::is_empty));
    let numbers = filled().filter(|cell| *cell != "1" && Spelling::of(cell.as_bytes()).is_number()).count();
    units * 2 >= filled().count()
        && filled().any(|cell| cell != "1" && is_unit(cell))
        && numbers == 0
        && unnamed.count() * 2 < filled().count()
        && !is_setting(names)
}

/// Whether a row is a line of a preamble, such as `Rate:,1000`.
pub(crate) fn is_setting(cells: &[String]) -> bool {
    let is_key = |cell: &String| cell.ends_with([':', '=']);
    cells.first().is_some_and(is_key) && !cells.iter().filter(|cell| !cell.is_empty()).skip(1).any(is_key)
}

/// A column's header, name and unit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Heading {
    pub(crate) header: String,
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
}

impl Heading {
    /// The heading of the column at `index`, from its cell in the header and the unit that the file
    /// states for it. A stated unit beats a bracket in the name, which may hold a thermocouple's type.
    pub(crate) fn new(index: usize, header: &str, unit: Option<&str>) -> Self {
        let header: String = mended(header).chars().map(narrow).collect();
        let header = header.split_whitespace().collect::<Vec<_>>().join(" ");
        let header = if header.is_empty() { format!("c{}", index + 1) } else { header };
        let (name, own_unit) = match split_header(&header) {
            // LabVIEW numbers its columns `Y[0]`, `Y[1]`.
            (_, Some(unit)) if unit.bytes().all(|byte| byte.is_ascii_digit()) && !header.contains(' ') => {
                (header.clone(), None)
            }
            parts => parts,
        };
        let below =
            unit.map(|cell| unbracketed(cell).unwrap_or(cell)).filter(|unit| !["", "-", "–", "—", "1"].contains(unit));
        match (below, own_unit) {
            // In `Force (x)` over `N`, the brackets are part of the name.
            (Some(below), Some(own)) if Unit::parse(&own).is_none() && own != below => {
                Self { name: header.clone(), header, unit: Some(mended(below).into()) }
            }
            // What stands under `Fz [N]` may be no unit at all.
            (Some(below), Some(own)) if !is_unit(below) => Self { header, name, unit: Some(own) },
            (below, own) => Self { header, name, unit: below.map(|unit| mended(unit).into()).or(own) },
        }
    }

    /// As [`Self::new`], for the label of a LabVIEW channel, and says if the name disagrees. `Volts` is
    /// the label of any analogue input, whatever the program has made of the numbers, so there the name wins.
    pub(crate) fn labelled(index: usize, header: &str, label: Option<&str>) -> (Self, Option<LogWarning>) {
        let (stated, own) = (Self::new(index, header, label), Self::new(index, header, None));
        let warning = stated.disagreement();
        let dimension = |heading: &Self| Some(Unit::parse(heading.unit.as_deref()?)?.dimension);
        if warning.is_some() && dimension(&stated) == Some(Dimension::Voltage) && dimension(&own) != dimension(&stated)
        {
            let (used, other) = (own.unit.clone().unwrap_or_default(), stated.unit.unwrap_or_default());
            return (own.clone(), Some(LogWarning::UnitsDisagree { channel: own.name, used, other }));
        }
        (stated, warning)
    }

    /// Says that the header holds another unit than the one that was stated apart from it.
    pub(crate) fn disagreement(&self) -> Option<LogWarning> {
        let (used, other) =
            (self.unit.clone()?, split_header(&self.header).1.filter(|own| Some(own) != self.unit.as_ref())?);
        let (stated, own) = (Unit::parse(&used), Unit::parse(&other)?);
        let of_thermocouple = match stated.map(|unit| unit.dimension) {
            Some(Dimension::Temperature) => ["K", "N", "S"].contains(&other.as_str()),
            Some(Dimension::Voltage) => other == "K" || (other == "N" && self.name.starts_with("Thermo")),
            _ => false,
        };
        (stated != Some(own) && !of_thermocouple).then(|| LogWarning::UnitsDisagree {
            channel: self.name.clone(),
            used,
            other,
        })
    }

    /// This heading with the user's header in place of the file's, unless that is empty.
    pub(crate) fn renamed(self, index: usize, given: Option<&String>) -> Self {
        let Some(header) = given.filter(|header| !header.trim().is_empty()) else { return self };
        let own = Self::new(index, header, None);
        let has_unit = own.unit.as_deref().is_some_and(is_unit);
        if has_unit { own } else { Self::new(index, header, self.unit.as_deref()) }
    }

    /// The headings of `width` columns. `given` are the user's, and take the place of the file's.
    pub(crate) fn all(width: usize, names: &[String], units: &[String], given: &[String]) -> Result<Vec<Self>> {
        require_names(given, width)?;
        let heading = |at: usize| {
            let own = Self::new(at, names.get(at).map_or("", String::as_str), units.get(at).map(String::as_str));
            own.renamed(at, given.get(at))
        };
        Ok((0..width).map(heading).collect())
    }
}

/// Refuses the user's headers unless there is one for each of `width` columns, or none.
pub(crate) fn require_names(given: &[String], width: usize) -> Result<()> {
    if !given.is_empty() && given.len() != width {
        return Err(Error::new(
            format!("`names` has {} for {}", words::count(given.len(), "header"), words::count(width, "column")),
            "Give one for each column, in order, with the time. An empty one keeps the file's.",
        ));
    }
    Ok(())
}

/// Numbers the channels that share a name, so that each can be asked for.
pub(crate) fn tell_apart(offers: &mut [Heading]) {
    let mut counts = HashMap::<String, usize>::new();
    offers.iter().for_each(|offer| *counts.entry(offer.name.clone()).or_default() += 1);
    let mut last = HashMap::<String, usize>::new();
    for offer in offers.iter_mut().filter(|offer| counts[&offer.name] > 1) {
        let number = last.entry(offer.name.clone()).or_default();
        let numbered = std::iter::repeat_with(|| {
            *number += 1;
            format!("{}_{number}", offer.name)
        });
        offer.name = numbered.into_iter().find(|name| !counts.contains_key(name)).unwrap_or_default();
    }
}
