//! From rows of cells, as text or a sheet has them, to a table: which row is the header, which
//! rows are runs, and what each cell's number is.

use super::Column;
use super::cells::{strip_units, with_unit};
use super::find_header::{find_header, numeric_columns};
use crate::input::form::Form;
use crate::input::header::{Heading, is_decoration, is_setting, is_units_row, uncommented};
use crate::input::limits::{self, TABLE_CELLS};
use crate::input::text::dialect::{Separator, commonest};
use crate::input::text::number::{Evidence, Spelling, plain};
use crate::input::{ReadOptions, Table};
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// Words in the labels of the rows that a spreadsheet's user adds under the runs.
const SUMMARIES: &[&str] = &[
    "total",
    "totals",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "max",
    "minimum",
    "maximum",
    "std",
    "stdev",
    "sd",
    "deviation",
    "standardabweichung",
    "summe",
    "mittelwert",
    "moyenne",
    "media",
    "promedio",
    "итого",
    "среднее",
];

/// A row that is not empty.
pub(crate) struct Row {
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
    /// Whether it starts with a comment's mark.
    pub(crate) commented: bool,
    /// The cells that a workbook stores as numbers, whose point is decimal whatever the options say.
    pub(crate) numeric: Vec<bool>,
}

impl Row {
    pub(crate) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The cells up to the last that is not empty.
    fn used(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    pub(crate) fn spelling(&self, column: usize) -> Spelling {
        match self.cells.get(column) {
            None => Spelling::Missing,
            Some(cell) if self.numeric.get(column) == Some(&true) => {
                plain(cell.as_bytes(), b'.').map_or(Spelling::Text, |value| Spelling::Number(value, None))
            }
            Some(cell) => Spelling::of(cell.as_bytes()),
        }
    }

    /// How many of these columns hold numbers, and how many text.
    pub(crate) fn tally(&self, columns: &[usize]) -> (usize, usize) {
        let measured = |column: usize| match self.spelling(column) {
            Spelling::Text => {
                with_unit(&self.cells[column]).map_or(Spelling::Text, |(number, _)| Spelling::of(number.as_bytes()))
            }
            spelling => spelling,
        };
        columns.iter().map(|&column| measured(column)).fold((0, 0), |(numbers, texts), spelling| {
            (numbers + usize::from(spelling.is_number()), texts + usize::from(spelling == Spelling::Text))
        })
    }
}

/// A cell of a sheet that spans the lines `first` to `last`.
pub(crate) struct Merge {
    pub(crate) column: usize,
    pub(crate) first: u64,
    pub(crate) last: u64,
}

pub(crate) struct Grid {
    pub(crate) rows: Vec<Row>,
    /// `None` for a sheet.
    pub(crate) separator: Option<Separator>,
    pub(crate) merges: Vec<Merge>,
    pub(crate) form: Form,
    pub(crate) warnings: Vec<Warning>,
}

impl Grid {
    pub(crate) fn into_table(mut self, file: &str, options: &ReadOptions) -> Result<(Table, Form)> {
        self.rows.retain(|row| !is_decoration(&row.cells));
        // Where every row of numbers starts with `#`, it is part of their labels.
        let has_number = |row: &Row| (0..row.cells.len()).any(|column| row.spelling(column).is_number());
        if self.rows.iter().all(|row| row.commented || !has_number(row)) {
            self.rows
                .iter_mut()
                .filter(|row| has_number(row) && !row.cells[0].starts_with("# "))
                .for_each(|row| row.commented = false);
        }
        let numeric = numeric_columns(&self.rows);
        let header = match options.header {
            Some(0) => None,
            Some(line) => Some(self.rows.iter().position(|row| row.line == line).ok_or_else(|| {
                Error::new("this line holds no header", "Give `--header` the line of the columns' names.").at_line(line)
            })?),
            None => find_header(&self.rows, &numeric),
        };
        let first_number = || self.rows.iter().position(|row| row.tally(&numeric).0 * 2 > numeric.len()).unwrap_or(0);
        let mut body = self.rows.split_off(header.map_or_else(first_number, |header| header + 1));
        let top = header.and_then(|_| self.rows.pop());
        let mut names = top.as_ref().map_or_else(Vec::new, |top| self.names(top, &body));
        let units =
            body.first().is_some_and(|row| top.is_some() && is_units_row(&row.cells, &names)).then(|| body.remove(0));
        self.form.header_line = top.as_ref().map(|top| top.line);

        self.keep_runs(&mut body, top.as_ref(), units.as_ref(), &numeric, file)?;
        if body.is_empty() {
            return Err(Error::new("the table has no rows of data", "Put one row for each run under the header."));
        }
        self.fill_merged(&mut body)?;
        let width = self.width(&body, top.as_ref(), &mut names, &numeric, file)?;
        if width.saturating_mul(body.len()) > TABLE_CELLS {
            return Err(limits::many_cells());
        }
        let mut headings = Heading::all(width, &names, units.as_ref().map_or(&[], |row| &row.cells), &options.names)?;
        let lines: Vec<u64> = body.iter().map(|row| row.line).collect();
        self.form.first_line = lines.first().copied();

        headings.iter_mut().enumerate().for_each(|(at, heading)| strip_units(&mut body, at, heading));
        let mut whole = Evidence::default();
        body.iter().for_each(|row| (0..width).for_each(|column| whole.add(row.spelling(column))));
        self.form.decimal = options.decimal.or(whole.majority());
        let mut columns = Vec::new();
        for (at, Heading { header, name, unit }) in headings.into_iter().enumerate() {
            let cells = self.cells(&mut body, at, whole, options, (file, &name));
            let named = names.get(at).is_some_and(|name| !name.is_empty());
            if named || cells.iter().any(|cell| !cell.text.is_empty()) {
                columns.push(Column { header, name, unit, cells });
            }
        }
        Ok((Table { file: file.into(), sha256: None, columns, lines, warnings: self.warnings }, self.form))
    }

    /// The header's cells. Where a cell is empty, a merged cell in the row above may name the column.
    fn names(&self, top: &Row, body: &[Row]) -> Vec<String> {
        let mut names: Vec<String> = top.cells.iter().map(|cell| unguarded(cell).to_string()).collect();
        if top.commented
            && let Some(first) = names.first_mut()
        {
            let bare = uncommented(first.as_bytes()).map(|rest| String::from_utf8_lossy(rest).trim().to_string());
            match bare {
                Some(bare) if !bare.is_empty() => *first = bare,
                // A lone `#` is either a comment's mark or the header of the runs' numbers.
                _ if self.separator == Some(Separator::SPACE)
                    && body.first().is_some_and(|row| row.cells.len() < top.cells.len()) =>
                {
                    names.remove(0);
                }
                _ => {}
            }
        }
        if let Some(above) = self
            .rows
            .last()
            .filter(|above| above.line + 1 == top.line && above.filled() > 1 && !is_setting(&above.cells))
        {
            for (name, upper) in names.iter_mut().zip(&above.cells).filter(|(name, _)| name.is_empty()) {
                name.clone_from(upper);
            }
        }
        names
    }

    /// Drops repeated headers, comments, notes and summaries.
    fn keep_runs(
        &mut self,
        body: &mut Vec<Row>,
        top: Option<&Row>,
        units: Option<&Row>,
        numeric: &[usize],
        file: &str,
    ) -> Result<()> {
        body.retain(|row| [top, units].into_iter().flatten().all(|above| above.used() != row.used()));
        if let Some(top) = top.filter(|top| top.filled() > 1 && !numeric.is_empty())
            && let Some(other) = body.iter().find(|row| {
                row.cells.first() == top.cells.first() && row.filled() > 1 && matches!(row.tally(numeric), (0, 1..))
            })
        {
            return Err(Error::new(
                format!("this header differs from the one on line {}", top.line),
                "Tables that are joined need the same columns, in the same order and units.",
            )
            .at_line(other.line));
        }
        let width = commonest(body.iter().map(Row::filled)).map_or(0, |(width, _)| width);
        let of_means = row_of_means(body, numeric);
        let is_summary = |row: &Row| {
            let label =
                row.cells.iter().find(|cell| !cell.is_empty()).map(|cell| cell.to_lowercase()).unwrap_or_default();
            of_means.is_some_and(|line| row.line >= line)
                || label.split([' ', ':', '.']).any(|word| SUMMARIES.contains(&word))
        };
        let is_note = |row: &Row| {
            let (numbers, texts) = row.tally(numeric);
            let lone = row.filled() == 1 && width > 1 && (texts == 1 || row.cells.len() == 1);
            numbers == 0 && !numeric.is_empty() && (lone || is_setting(&row.cells))
        };
        let last_run =
            body.iter().rposition(|row| !is_summary(row) && !is_note(row) && !row.commented).unwrap_or(usize::MAX);
        // `min` and `max` may be the levels of a factor.
        let summaries = !body.iter().take(last_run).any(is_summary);
        let (mut dropped, mut at) = (Vec::new(), 0);
        body.retain(|row| {
            let below = at > last_run;
            at += 1;
            let comment = row.commented && row.spelling(0) != Spelling::Missing && !is_sheet_error(&row.cells[0]);
            let (note, summary) = (is_note(row), below && summaries && is_summary(row));
            if summary || (comment && row.tally(numeric).0 > 0) || (note && !comment && !below) {
                dropped.push(row.line);
            }
            !(comment || note || summary)
        });
        if !dropped.is_empty() {
            self.warnings.push(Code::DroppedRows.warn(format!(
                "{file}: left out {} a note, a summary or a row marked as a comment: {}.",
                if dropped.len() == 1 { "the line that holds" } else { "the lines that hold" },
                words::list(dropped)
            )));
        }
        Ok(())
    }

    /// Gives every run that a merged cell spans that cell's value.
    fn fill_merged(&self, body: &mut [Row]) -> Result<()> {
        let mut copied = 0;
        for &Merge { column, first, last } in &self.merges {
            let from = body.partition_point(|row| row.line < first);
            let Some((top, below)) = body[from..].split_first_mut().filter(|(top, _)| top.line == first) else {
                continue;
            };
            let (Some(cell), Some(&numeric)) = (top.cells.get(column), top.numeric.get(column)) else { continue };
            for row in below.iter_mut().take_while(|row| row.line <= last) {
                let width = row.cells.len().max(column + 1);
                copied += 1 + width - row.cells.len() + cell.len() / 16;
                if copied > TABLE_CELLS {
                    return Err(limits::many_cells());
                }
                row.cells.resize(width, String::new());
                row.numeric.resize(width, false);
                (row.cells[column], row.numeric[column]) = (cell.clone(), numeric);
            }
        }
        Ok(())
    }

    /// The number of columns. A row with too many fields has had its values pushed aside.
    fn width(
        &mut self,
        body: &[Row],
        top: Option<&Row>,
        names: &mut Vec<String>,
        numeric: &[usize],
        file: &str,
    ) -> Result<usize> {
        let widest = body.iter().map(|row| row.used().len()).max().unwrap_or(0);
        let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        if self.separator.is_none() {
            return Ok(widest.max(named));
        }
        let usual = commonest(body.iter().map(|row| row.cells.len())).map_or(0, |(width, _)| width);
        // R writes no header over its row numbers.
        let numbered = body.iter().enumerate().all(|(at, row)| row.cells[0] == (at + 1).to_string());
        if top.is_some()
            && self.separator != Some(Separator::COMMA)
            && numbered
            && body.iter().all(|row| row.used().len() == names.len() + 1)
        {
            names.insert(0, String::new());
            return Ok(names.len());
        }
        let expected = if top.is_some() { names.len() } else { usual };
        if let Some(row) = body.iter().find(|row| row.used().len() > expected) {
            return Err(Error::new(
                format!(
                    "the row has {} and the table has {}",
                    words::count(row.used().len(), "field"),
                    words::count(expected, "column")
                ),
                "Put quotes round a value that holds the separator, such as a decimal comma, or name every column. \
                 `--separator` and `--header` override the guesses.",
            )
            .at_line(row.line));
        }
        let short: Vec<u64> = body
            .iter()
            .filter(|row| numeric.last().is_some_and(|&last| row.cells.len() <= last))
            .map(|row| row.line)
            .collect();
        if !short.is_empty() {
            self.warnings.push(Code::MissingValues.warn(format!(
                "{file}: too few fields on line{} {}. The last columns were taken to be the empty ones; check that no \
                 separator is missing.",
                if short.len() == 1 { "" } else { "s" },
                words::list(short)
            )));
        }
        Ok(widest.max(named))
    }
}

/// The line of a row under numbered runs that has no number itself and holds their means, in any language.
fn row_of_means(body: &[Row], numeric: &[usize]) -> Option<u64> {
    /// The mean, a deviation, a least and a greatest.
    const MOST_ROWS: usize = 4;
    let numbered = body.iter().take_while(|row| row.spelling(0).is_number()).count();
    let (runs, rest) = body.split_at(numbered);
    let number = |row: &Row, column: usize| crate::input::parse_number(row.cells.get(column)?);
    let is_mean = |&column: &usize| {
        let mean = runs.iter().map(|row| number(row, column)).sum::<Option<f64>>()? / numbered as f64;
        Some((number(&rest[0], column)? / mean - 1.0).abs() < 0.005)
    };
    let unnumbered = (1..=MOST_ROWS).contains(&rest.len()) && rest.iter().all(|row| !row.spelling(0).is_number());
    let means: Vec<bool> = numeric.iter().filter(|&&column| unnumbered && column > 0).filter_map(is_mean).collect();
    (means.len() > 1 && means.iter().all(|is| *is)).then(|| rest[0].line)
}

/// Such as `#DIV/0!` and `#NAME?`.
fn is_sheet_error(cell: &str) -> bool {
    cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase)
}

/// Drops the apostrophe that keeps a spreadsheet from running text as a formula.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r'])).unwrap_or(cell)
}
