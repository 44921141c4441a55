//! From rows of cells, as text or a sheet has them, to a table: which row is the header, which
//! rows are runs, and what each cell's number is.

use super::dialect::{Separator, commonest};
use super::header::{Heading, is_decoration, is_setting, is_units_row, uncommented};
use super::limits::{self, TABLE_CELLS};
use super::log::Form;
use super::number::{Evidence, Spelling, plain};
use super::table::{Cell, Column, Value};
use super::{Decimal, ReadOptions, Table};
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// The header is looked for among this many rows, and they decide which columns hold numbers.
const ROWS_TO_SEARCH: usize = 300;

/// First words of the rows that a spreadsheet's user adds under the runs.
const SUMMARIES: &[&str] = &[
    "total",
    "totals",
    "grand total",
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
    "std dev",
    "standard deviation",
    "summe",
    "mittelwert",
    "moyenne",
    "media",
    "promedio",
    "итого",
    "среднее",
];

/// A row that is not empty.
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
    /// Whether it starts with a comment's mark.
    pub(super) commented: bool,
    /// The cells that a workbook stores as numbers, whose point is decimal whatever the options say.
    pub(super) numeric: Vec<bool>,
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The cells up to the last that is not empty.
    fn used(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    fn spelling(&self, column: usize) -> Spelling {
        match self.cells.get(column) {
            None => Spelling::Missing,
            Some(cell) if self.numeric.get(column) == Some(&true) => {
                plain(cell.as_bytes(), b'.').map_or(Spelling::Text, |value| Spelling::Number(value, None))
            }
            Some(cell) => Spelling::of(cell.as_bytes()),
        }
    }

    /// How many of these columns hold numbers, and how many text.
    fn tally(&self, columns: &[usize]) -> (usize, usize) {
        columns.iter().map(|&column| self.spelling(column)).fold((0, 0), |(numbers, texts), spelling| {
            (numbers + usize::from(spelling.is_number()), texts + usize::from(spelling == Spelling::Text))
        })
    }
}

/// A cell of a sheet that spans the lines `first` to `last`.
pub(super) struct Merge {
    pub(super) column: usize,
    pub(super) first: u64,
    pub(super) last: u64,
}

pub(super) struct Grid {
    pub(super) rows: Vec<Row>,
    /// `None` for a sheet.
    pub(super) separator: Option<Separator>,
    pub(super) merges: Vec<Merge>,
    pub(super) form: Form,
    pub(super) warnings: Vec<Warning>,
}

impl Grid {
    pub(super) fn into_table(mut self, file: &str, options: &ReadOptions) -> Result<(Table, Form)> {
        self.rows.retain(|row| !is_decoration(&row.cells));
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
        let width = self.width(&body, top.as_ref(), &mut names, file)?;
        if width.saturating_mul(body.len()) > TABLE_CELLS {
            return Err(limits::many_cells());
        }
        let headings = Heading::all(width, &names, units.as_ref().map_or(&[], |row| &row.cells), &options.names)?;
        let lines: Vec<u64> = body.iter().map(|row| row.line).collect();
        self.form.first_line = lines.first().copied();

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
        // Where most rows start with `#`, it is part of their labels.
        let comments = body.iter().filter(|row| row.commented).count() * 2 <= body.len()
            || body.iter().any(|row| row.commented && row.tally(numeric).0 == 0);
        let width = commonest(body.iter().map(Row::filled)).map_or(0, |(width, _)| width);
        let is_summary = |row: &Row| {
            let first = row.cells.iter().find(|cell| !cell.is_empty());
            first.is_some_and(|cell| SUMMARIES.contains(&cell.trim_end_matches([':', '.']).to_lowercase().as_str()))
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
            let comment =
                comments && row.commented && row.spelling(0) != Spelling::Missing && !is_sheet_error(&row.cells[0]);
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
    fn width(&mut self, body: &[Row], top: Option<&Row>, names: &mut Vec<String>, file: &str) -> Result<usize> {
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
        let short: Vec<u64> =
            body.iter().filter(|row| row.cells.len() < named.max(widest)).map(|row| row.line).collect();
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

    /// Takes one column's cells out of the rows. `1,234` is read by the decimal mark that its own
    /// column proves, or else the whole table.
    fn cells(
        &mut self,
        body: &mut [Row],
        at: usize,
        whole: Evidence,
        options: &ReadOptions,
        (file, name): (&str, &str),
    ) -> Vec<Cell> {
        let spellings: Vec<Spelling> = body.iter().map(|row| row.spelling(at)).collect();
        let mut own = Evidence::default();
        spellings.iter().for_each(|&spelling| own.add(spelling));
        let proven = if own.is_empty() { whole.unanimous() } else { own.unanimous() };
        let mut doubt = None;
        let cell = |(row, spelling): (&mut Row, Spelling)| {
            let mut text = row.cells.get_mut(at).map(std::mem::take).unwrap_or_default();
            let value = match (spelling, options.decimal, proven) {
                (Spelling::Missing, ..) => Value::Missing,
                (Spelling::Text, ..) => {
                    text.drain(..text.len() - unguarded(&text).len());
                    Value::Text
                }
                (Spelling::Number(value, _), ..) => Value::Number(value),
                (Spelling::Either { mark, value, grouped }, Some(given), _) => {
                    Value::Number(if mark == given { value } else { grouped })
                }
                (Spelling::Either { mark, value, .. }, None, Some(proven)) if mark == proven => Value::Number(value),
                // Among `0.25` and `0.5`, `1,250` is as likely a slip of the finger as a thousand.
                (Spelling::Either { grouped, .. }, None, Some(_)) if fits_among(grouped, &spellings) => {
                    doubt.get_or_insert_with(|| (text.clone(), grouped, row.line));
                    Value::Number(grouped)
                }
                (Spelling::Either { mark: Decimal::Point, value, .. }, None, None)
                    if own.is_empty() && self.separator != Some(Separator::SEMICOLON) =>
                {
                    Value::Number(value)
                }
                (Spelling::Either { .. }, ..) => Value::Ambiguous,
            };
            let absent = matches!(value, Value::Number(number) if options.missing.contains(&number));
            Cell { text, value: if absent { Value::Missing } else { value } }
        };
        let cells = body.iter_mut().zip(spellings.iter().copied()).map(cell).collect();
        if let Some((text, value, line)) = doubt {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}, line {line}, column {name}: `{text}` was read as {value}, because the other numbers have the \
                 other decimal mark. `--decimal` settles it."
            )));
        }
        cells
    }
}

/// Whether a number read with a thousands mark is within a factor of 30, about √1000, of the
/// first plain number in its column, if there is one.
fn fits_among(grouped: f64, column: &[Spelling]) -> bool {
    let mut plain = column
        .iter()
        .take(ROWS_TO_SEARCH)
        .filter_map(|spelling| match spelling {
            Spelling::Number(value, _) => Some(value.abs()),
            _ => None,
        })
        .peekable();
    plain.peek().is_none() || plain.any(|value| value * 30.0 >= grouped.abs())
}

/// Such as `#DIV/0!` and `#NAME?`.
fn is_sheet_error(cell: &str) -> bool {
    cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase)
}

/// Drops the apostrophe that keeps a spreadsheet from running text as a formula.
fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r'])).unwrap_or(cell)
}

/// The columns that hold no fewer numbers than text, below the first row that is mostly numbers.
fn numeric_columns(rows: &[Row]) -> Vec<usize> {
    let rows = &rows[..rows.len().min(ROWS_TO_SEARCH)];
    let all: Vec<usize> = (0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)).collect();
    let numbers: Vec<usize> = rows.iter().map(|row| if row.commented { 0 } else { row.tally(&all).0 }).collect();
    let most = numbers.iter().copied().max().unwrap_or(0);
    let data = || rows.iter().zip(&numbers).filter(|(_, numbers)| **numbers * 2 > most).map(|(row, _)| row);
    let is_numeric = |&column: &usize| {
        let (numbers, texts) =
            data().map(|row| row.tally(&[column])).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        numbers > 0 && numbers >= texts
    };
    all.iter().copied().filter(is_numeric).collect()
}

/// The header is the row above the data that has most text over the columns of numbers. Of equals
/// it is the lowest, since titles and the names of groups of columns stand higher.
fn find_header(rows: &[Row], numeric: &[usize]) -> Option<usize> {
    let rows = &rows[..rows.len().min(ROWS_TO_SEARCH)];
    let most = rows.iter().filter(|row| !row.commented).map(Row::filled).max()?;
    let is_full = |row: &Row| row.filled() * 2 > most && !is_setting(&row.cells);
    if numeric.is_empty() {
        return rows.iter().position(|row| is_full(row) && !row.commented);
    }
    let is_run = |row: &Row| {
        let (numbers, texts) = row.tally(numeric);
        is_full(row) && !row.commented && numbers > texts && numbers * 2 > numeric.len()
    };
    let first_run = (0..rows.len()).find(|&at| {
        // A setting such as `Depth,2` looks like a run of a narrow table, but a wider header follows it.
        let wider_header = |row: &Row| row.filled() > rows[at].filled() && row.tally(numeric) == (0, numeric.len());
        is_run(&rows[at])
            && !rows[at..].iter().take_while(|row| !is_run(row) || row.filled() <= rows[at].filled()).any(wider_header)
    });
    let above = &rows[..first_run.unwrap_or(rows.len())];
    let candidates = above.iter().enumerate().filter(|&(at, row)| {
        let (numbers, texts) = row.tally(numeric);
        let units = at > 0 && is_full(&rows[at - 1]) && is_units_row(&row.cells, &rows[at - 1].cells);
        texts >= numbers.max(1) && (row.filled() > 1 || most <= 2) && !units && !is_setting(&row.cells)
    });
    let score = |row: &Row| (row.tally(numeric).1.min(numeric.len()), row.filled().min(most), !row.commented);
    candidates.max_by_key(|(_, row)| score(row)).map(|(at, _)| at)
}
