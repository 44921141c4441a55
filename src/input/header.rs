//! The rows above the data: names, units, comments and rules.

use super::text::encoding::mended;
use super::text::number::{Spelling, narrow};
use crate::units::{Unit, split_header};
use crate::{Error, Result, words};

/// Units that a row of units may hold, though cutfit converts none of them.
const OTHER_UNITS: &[&str] =
    &["-", "–", "—", "1", "%", "g", "a", "ma", "hz", "khz", "db", "hrc", "hb", "hv", "pc", "m/s^2", "m/s2", "m/s²"];

/// The text after a comment's mark, if the line has one.
pub(super) fn uncommented(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    line.strip_prefix(b"#").or_else(|| line.strip_prefix(b"%")).or_else(|| line.strip_prefix(b"//"))
}

/// Whether a row is empty, or only draws a line or a Markdown fence.
pub(super) fn is_decoration<T: AsRef<[u8]>>(cells: &[T]) -> bool {
    let draws = |cell: &[u8]| cell.len() >= 3 && cell.iter().all(|byte| b"-=_*+:| ".contains(byte));
    cells.iter().map(T::as_ref).all(|cell| cell.is_empty() || draws(cell) || cell.starts_with(b"```"))
}

fn unbracketed(cell: &str) -> Option<&str> {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    inside('[', ']').or_else(|| inside('(', ')')).map(str::trim)
}

/// Whether `cells` are the units of the `names` above them.
pub(super) fn is_units_row(cells: &[String], names: &[String]) -> bool {
    // `v`, `f`, `n` and `F` spell units, but are far more often the symbols of quantities.
    let is_symbol = |cell: &str| ["v", "f", "n", "F"].contains(&cell);
    let is_unit = |cell: &str| {
        unbracketed(cell).is_some()
            || OTHER_UNITS.iter().any(|unit| cell.eq_ignore_ascii_case(unit))
            || (!is_symbol(cell) && Unit::parse(&mended(cell)).is_some())
    };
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
pub(super) fn is_setting(cells: &[String]) -> bool {
    let is_key = |cell: &String| cell.ends_with([':', '=']);
    cells.first().is_some_and(is_key) && !cells.iter().filter(|cell| !cell.is_empty()).skip(1).any(is_key)
}

/// A column's header, name and unit.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Heading {
    pub(super) header: String,
    pub(super) name: String,
    pub(super) unit: Option<String>,
}

impl Heading {
    /// The heading of the column at `index`, from its cell in the header and in a row of units.
    pub(super) fn new(index: usize, header: &str, unit: Option<&str>) -> Self {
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
            (below, own) => Self { header, name, unit: own.or_else(|| below.map(|unit| mended(unit).into())) },
        }
    }

    /// The headings of `width` columns. `given` are the user's, and take the place of the file's.
    pub(super) fn all(width: usize, names: &[String], units: &[String], given: &[String]) -> Result<Vec<Self>> {
        if !given.is_empty() && given.len() != width {
            return Err(Error::new(
                format!("`names` has {} for {}", words::count(given.len(), "header"), words::count(width, "column")),
                "Give one for each column, in order, with the time. An empty one keeps the file's.",
            ));
        }
        let heading = |at: usize| {
            let own = Self::new(at, names.get(at).map_or("", String::as_str), units.get(at).map(String::as_str));
            match given.get(at).filter(|header| !header.trim().is_empty()) {
                Some(header) => Self::new(at, header, own.unit.as_deref()),
                None => own,
            }
        };
        Ok((0..width).map(heading).collect())
    }
}
