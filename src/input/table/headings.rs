//! A header of several rows to one heading for each column: groups above the names, and repeats or units below them.

use super::row::{Row, names_condition};
use super::spelt::repeat_number;
use super::summaries::is_summary_word;
use crate::input::header::{is_setting, is_unit, is_units_row, unbracketed};
use crate::input::parse_number;
use crate::units::{Dimension, Quantity, Unit, split_header, unit_in_name};
use crate::words;

/// Groups, names, repeats and units.
const MOST_ROWS: usize = 4;

/// The rows of a header, from the top.
#[derive(Default)]
pub(super) struct Header {
    pub(super) rows: Vec<Row>,
    /// Which of them `find_header` chose. Those before it may as well be titles.
    pub(super) main: usize,
    pub(super) units: Option<Row>,
    /// The lines above and below the table that are one cell, and may state a unit.
    titles: Vec<String>,
}

/// What the header says of one column.
#[derive(Debug, Clone, Default)]
pub(super) struct Said {
    pub(super) header: String,
    pub(super) unit: String,
    /// The name of the heading that spans it.
    pub(super) under: Option<String>,
    /// The heading or the title that its unit is from.
    pub(super) unit_from: Option<String>,
}

impl Header {
    /// Takes the rows that belong with `main` from the start of `body`, and copies those at the end of `above`.
    pub(super) fn around(main: Row, above: &[Row], body: &mut Vec<Row>) -> Self {
        let mut header = Self { rows: vec![main], ..Self::default() };
        while let [next, run, ..] = &body[..]
            && header.rows.len() < MOST_ROWS
        {
            if header.units.is_none() && header.has_units(next) {
                header.units = Some(body.remove(0));
            } else if header.is_divided_by(next, run) {
                header.rows.push(body.remove(0));
            } else {
                break;
            }
        }
        if body.len() == 1 && header.units.is_none() && header.has_units(&body[0]) {
            header.units = body.pop();
        }
        for row in above.iter().rev().take(MOST_ROWS).filter(|row| !is_setting(&row.cells) && !row.commented) {
            if row.filled() == 1
                && row.columns().next() <= header.rows.iter().filter_map(|it| it.columns().next()).min()
            {
                header.titles.push(row.text());
                break;
            }
            if row.line + 1 != header.rows[0].line || row.numbers() > 0 {
                break;
            }
            header.rows.insert(0, row.clone());
            header.main += 1;
        }
        header.titles.extend(body.iter().rev().take(MOST_ROWS).take_while(|row| row.filled() == 1).map(Row::text));
        header
    }

    fn has_units(&self, row: &Row) -> bool {
        let is_numbering = row.columns().all(|at| repeat_number(row.cell(at)).is_some() && row.cell(at).len() > 1);
        !is_numbering && self.rows.iter().any(|names| is_units_row(&row.cells, &names.cells))
    }

    /// Whether a row only divides headings that span several columns, as `1, 2, 3` under `Fc` does.
    fn is_divided_by(&self, row: &Row, run: &Row) -> bool {
        let Some(names) = self.rows.last() else { return false };
        let is_spanned =
            |at: usize| names.cell(at).is_empty() || names.cell(at + 1).is_empty() && !row.cell(at + 1).is_empty();
        let is_same = |at: usize| self.rows.iter().any(|above| above.cell(at) == row.cell(at));
        let own = || row.columns().filter(|&at| !is_same(at));
        // Any run has a number under a heading of its own.
        let leaves_conditions = run
            .columns()
            .any(|at| !is_spanned(at) && (row.cell(at).is_empty() || is_same(at) || is_unit(row.cell(at))));
        // Symbols under the names, or the reverse.
        let words = std::collections::HashSet::<&str>::from_iter(
            own().map(|at| row.cell(at)).filter(|it| it.contains(char::is_alphabetic)),
        );
        let renames = row.numbers() == 0 && words.len() >= run.numbers().max(2) && words.len() == own().count();
        if renames
            && !row.commented
            && own().any(|at| repeat_number(row.cell(at)).is_none())
            && own().any(|at| names_condition(row.cell(at)))
        {
            return true;
        }
        own().all(|at| {
            is_spanned(at)
                || names.cell(at) == names.cell(at + 1)
                || is_same_as_left(names, at)
                || row.number(at).is_none()
        }) && own().any(|at| names.cell(at).is_empty() || is_same_as_left(names, at))
            && own().count() > 1
            && (leaves_conditions || row.numbers() == 0 && run.numbers() > 1)
    }

    /// The cell of an upper row that spans this column, and the first column that it spans.
    fn spanning(&self, level: usize, column: usize) -> Option<(usize, &str)> {
        let row = &self.rows[level];
        // A heading that is centred over `1, 2, 3` stands over the `2`.
        let number = |at: usize| repeat_number(self.rows.get(level + 1)?.cell(at));
        let goes_on =
            |&at: &usize| number(at).is_some_and(|it| Some(it) == number(column).map(|own| own + at - column));
        if let Some(middle) = (column..).take_while(goes_on).find(|&at| !row.cell(at).is_empty()) {
            return Some((middle.min(column), row.cell(middle)));
        }
        let start = (0..=column).rev().find(|&at| !row.cell(at).is_empty())?;
        // A span ends where a higher one starts, or at a column that nothing below names.
        let is_broken = (start + 1..=column).any(|at| {
            self.rows[..level].iter().any(|above| !above.cell(at).is_empty())
                || self.rows[level + 1..].iter().all(|below| below.cell(at).is_empty())
        });
        let is_divided = start == column || self.rows[level + 1..].iter().any(|below| !below.cell(start).is_empty());
        (!is_broken && is_divided).then(|| (start, row.cell(start)))
    }

    /// One for each column that the header has a cell for.
    pub(super) fn said(&self) -> Vec<Said> {
        let width = self.rows[self.main.min(self.rows.len())..].iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_own_unit = |level: usize, at: usize| {
            let cell = self.rows[level].cell(at);
            let has_name = self.rows[..level].iter().any(|above| !above.cell(at).is_empty());
            has_name
                && is_unit(cell)
                && repeat_number(cell).is_none()
                && (unbracketed(cell).is_some() || cell.chars().count() > 1)
        };
        let named = |at: usize| {
            (0..self.rows.len()).rev().find(|&level| !self.rows[level].cell(at).is_empty() && !is_own_unit(level, at))
        };
        let own: Vec<&str> = (0..width).map(|at| named(at).map_or("", |level| self.rows[level].cell(at))).collect();
        let one = |at: usize| {
            let below =
                (0..self.rows.len()).find(|&level| is_own_unit(level, at)).map(|level| self.rows[level].cell(at));
            let unit = self.units.as_ref().map(|row| row.cell(at)).filter(|unit| !unit.is_empty()).or(below);
            let mut said = Said { header: own[at].into(), unit: unit.unwrap_or_default().into(), ..Said::default() };
            for (start, upper) in (0..named(at).unwrap_or(0)).rev().filter_map(|level| self.spanning(level, at)) {
                let is_twin = own.iter().filter(|other| **other == said.header).count() > 1;
                let goes_on = |row: &Row| row.cell(at) == upper && row.cell(at + 1).is_empty() && at + 1 < width;
                let spans = start < at || self.rows.iter().any(goes_on);
                said.put_under(upper, own[start], is_twin, spans);
                // A row of units, too, may give a unit only at the start of a span.
                let first = self.units.as_ref().map_or("", |row| row.cell(start));
                if said.unit.is_empty() && said.header != own[at] {
                    said.unit = first.into();
                }
            }
            let others = self.rows[..self.main].iter().flat_map(|row| &row.cells).chain(&self.titles);
            others.filter(|it| !it.is_empty()).for_each(|it| said.take_unit(it, None));
            said
        };
        (0..width).map(one).collect()
    }
}

fn is_same_as_left(row: &Row, at: usize) -> bool {
    at > 0 && !row.cell(at).is_empty() && row.cell(at - 1) == row.cell(at)
}

impl Said {
    /// `first` is the header of the first column that `upper` spans.
    fn put_under(&mut self, upper: &str, first: &str, is_twin: bool, spans: bool) {
        let ((group, unit), (name, own_unit)) = (split_header(upper), split_header(&self.header));
        if upper == self.header {
            return;
        }
        if is_unit(upper) && !spans && repeat_number(upper).is_none() && self.unit.is_empty() && own_unit.is_none() {
            self.unit = upper.into();
            return;
        }
        let is_bare = repeat_number(&name).is_some() && name != "V" && name != "X" || parse_number(&name).is_some();
        let is_part = is_bare || is_summary_word(name.trim_end_matches('.'));
        // `R1` and `T2` may be asked for as they stand.
        let is_symbol =
            name.chars().count() < 4 && name.starts_with(char::is_alphabetic) && name.ends_with(char::is_numeric);
        if is_twin || (is_part && !is_symbol) {
            self.header = words::header(&format!("{group} {name}"), own_unit.as_deref());
        }
        self.under.get_or_insert(group);
        if is_part || is_twin {
            self.unit = [std::mem::take(&mut self.unit), unit.filter(|_| own_unit.is_none()).unwrap_or_default()]
                .into_iter()
                .find(|unit| !unit.is_empty())
                .unwrap_or_default();
        } else {
            self.take_unit(upper, Some(if spans { first } else { &name }));
            // A long name right above a symbol is the column's own.
            self.unit_from.take_if(|_| !spans);
        }
    }

    /// Takes the unit of a heading or a title, if the column has none and may be of that kind.
    fn take_unit(&mut self, upper: &str, first: Option<&str>) {
        let (name, own) = split_header(&self.header);
        let has_none = own.is_none() && self.unit.is_empty() && unit_in_name(&name).is_none();
        let Some(unit) = stated_unit(upper).filter(|_| has_none) else { return };
        let initials = match Unit::parse(&unit).map(|it| it.dimension) {
            Some(Dimension::Force) => "FP",
            Some(Dimension::Torque) => "M",
            Some(Dimension::Temperature) => "TθΘϑ",
            _ => "",
        };
        // `Forces [kN]` in a file without merged cells may seem to span a roughness too.
        let is_alike = first
            .is_some_and(|first| first.chars().next() == name.chars().next() || is_wordy(first) && is_wordy(&name));
        let fits = match names_condition(&name) && !name.starts_with(|letter| initials.contains(letter)) {
            true => first.is_some() && matches!(Quantity::identify(&name, Some(&unit)), Ok(Some(_))),
            false => {
                is_alike
                    || name.starts_with(|letter| initials.contains(letter)) && (first.is_some() || !is_wordy(&name))
            }
        };
        if fits {
            (self.unit, self.unit_from) = (unit, Some(upper.into()));
        }
    }
}

/// The unit in `Forces [kN]` or `Dry cutting (all forces in kN).`
pub(super) fn stated_unit(text: &str) -> Option<String> {
    let in_words = text.rsplit_once(" in ").map(|(_, unit)| unit.trim_end_matches([')', '.']).to_string());
    let bare = unbracketed(text).map(String::from);
    [split_header(text).1, in_words, bare].into_iter().flatten().find(|unit| unit == "%" || Unit::parse(unit).is_some())
}

/// Whether it is a word, such as `Dry` or `radial`, and no symbol.
fn is_wordy(name: &str) -> bool {
    name.chars().take_while(|letter| letter.is_alphabetic()).count() > 2
}
