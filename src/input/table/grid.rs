//! From rows of cells, as text or a sheet has them, to a table. The steps are here in their order, each in its own file.

use super::cells::{Notation, strip_extras, unguarded};
use super::find_header::{find_header, numeric_columns};
use super::headings::{Header, Said};
use super::row::Row;
use super::warning::TableWarning;
use super::{Column, as_above, levels, neighbours, no_runs, parts, repeats, turn};
use crate::input::form::Form;
use crate::input::header::{Heading, is_decoration, uncommented};
use crate::input::limits::{self, TABLE_CELLS};
use crate::input::text::dialect::{Separator, commonest};
use crate::input::text::number::Evidence;
use crate::input::{ReadOptions, Table};
use crate::{Error, Result, Warning, words};

/// A cell of a sheet that spans the lines `first` to `last`, and the columns `left` to `right`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Merge {
    pub(super) left: usize,
    pub(super) right: usize,
    pub(super) first: u64,
    pub(super) last: u64,
}

pub(crate) struct Grid {
    pub(crate) rows: Vec<Row>,
    /// `None` for a sheet.
    pub(super) separator: Option<Separator>,
    pub(super) merges: Vec<Merge>,
    /// Whether a cell that is shown in percent would pass for a plain number.
    pub(super) hides_percent: bool,
    pub(crate) form: Form,
    pub(crate) warnings: Vec<Warning>,
    /// What the layout gave rise to.
    pub(super) notes: Vec<TableWarning>,
}

impl Grid {
    pub(super) fn new(rows: Vec<Row>, form: Form, warnings: Vec<Warning>) -> Self {
        Self { rows, separator: None, merges: Vec::new(), hides_percent: false, form, warnings, notes: Vec::new() }
    }

    pub(crate) fn into_table(mut self, file: &str, options: &ReadOptions) -> Result<(Table, Form)> {
        let others = self.arrange(options)?;
        let numeric = numeric_columns(&self.rows);
        let (header, mut body) = self.split_header(&numeric, options)?;
        let own_rows: Vec<Row> = header.rows[header.main..].iter().chain(&header.units).cloned().collect();
        let parts = parts::divide(&mut body, &self.rows, &own_rows);
        parts.check_units()?;
        let span = |table: &Vec<Row>| Some((table.first()?.line, table.last()?.line));
        let (lines, read) = (others.iter().filter_map(span).collect(), self.form.header_line);
        self.notes.extend((!others.is_empty()).then_some(TableWarning::OtherTables { lines, read }));
        self.notes.extend(no_runs::keep_runs(&mut body, &numeric));
        if body.is_empty() {
            return Err(Error::new("the table has no rows of data", "Put one row for each run under the header."));
        }
        self.form.first_line = body.first().map(|row| row.line);

        let mut columns = self.columns(&header, &mut body, &numeric, options)?;
        for column in &mut columns {
            let levels = levels::decode(column, &others);
            self.notes.extend(levels.map(|levels| TableWarning::Decoded { column: column.name.clone(), levels }));
        }
        if let Some(titles) = parts.titles() {
            let added = parts::columns(&titles, &Vec::from_iter(body.iter().map(|row| row.part)), &columns);
            let mut stated: Vec<String> = added.iter().map(|column| column.name.clone()).collect();
            self.notes.push(TableWarning::Joined { column: stated.remove(0), titles, stated });
            columns.extend(added);
        }
        let lines = body.iter().map(|row| row.line).collect();
        self.warnings.extend(self.notes.into_iter().map(|note| Warning::new(note).in_file(file)));
        Ok((
            Table { file: file.into(), sha256: None, columns, lines, left_out: Vec::new(), warnings: self.warnings },
            self.form,
        ))
    }

    /// Leaves one table that runs down the page, and gives the others.
    fn arrange(&mut self, options: &ReadOptions) -> Result<Vec<Vec<Row>>> {
        self.rows.retain(|row| !is_decoration(&row.cells));
        // Where every row of numbers starts with `#`, it is part of their labels.
        let has_number = |row: &Row| row.columns().any(|column| row.spelling(column).is_number());
        if self.rows.iter().all(|row| row.commented || !has_number(row)) {
            self.rows
                .iter_mut()
                .filter(|row| has_number(row) && !row.cells[0].starts_with("# "))
                .for_each(|row| row.commented = false);
        }
        self.fill_merged()?;
        if options.header.is_none() && options.names.is_empty() {
            let transposed = turn::transposed(&self.rows).inspect(|_| self.notes.push(TableWarning::Transposed));
            if let Some(rows) = transposed.or_else(|| turn::stacked(&self.rows)) {
                (self.rows, self.merges) = (rows, Vec::new());
            }
            parts::lift_corners(&mut self.rows);
        }
        match options.header {
            Some(0) => Ok(Vec::new()),
            given => neighbours::take_others(&mut self.rows, given.is_some()),
        }
    }

    /// The header and the rows below it. Those above it stay.
    fn split_header(&mut self, numeric: &[usize], options: &ReadOptions) -> Result<(Header, Vec<Row>)> {
        let main = match options.header {
            Some(0) => None,
            Some(line) => Some(self.rows.iter().position(|row| row.line == line).ok_or_else(|| {
                Error::new("this line holds no header", "Give ⟨header⟩ the line of the columns' names.").at_line(line)
            })?),
            None => find_header(&self.rows, numeric),
        };
        let first_number = || self.rows.iter().position(|row| row.tally(numeric).0 * 2 > numeric.len()).unwrap_or(0);
        let mut body = self.rows.split_off(main.map_or_else(first_number, |main| main + 1));
        let Some(main) = main.and_then(|_| self.rows.pop()) else { return Ok((Header::default(), body)) };
        self.form.header_line = Some(main.line);
        Ok((Header::around(main, &self.rows, &mut body), body))
    }

    /// What the header says of each column, less the marks that keep it from being run or read as data.
    fn said(&self, header: &Header, body: &[Row]) -> Vec<Said> {
        let mut said = header.said();
        said.iter_mut().for_each(|it| it.header = unguarded(&it.header).into());
        if header.rows.get(header.main).is_some_and(|main| main.commented)
            && let Some(first) = said.first_mut()
        {
            match uncommented(first.header.as_bytes()).map(|rest| String::from_utf8_lossy(rest).trim().to_string()) {
                Some(bare) if !bare.is_empty() => first.header = bare,
                // A lone `#` is either a comment's mark or the header of the runs' numbers.
                _ if self.separator == Some(Separator::SPACE) && body[0].cells.len() < said.len() => {
                    drop(said.remove(0))
                }
                _ => {}
            }
        }
        said
    }

    fn columns(
        &mut self,
        header: &Header,
        body: &mut [Row],
        numeric: &[usize],
        options: &ReadOptions,
    ) -> Result<Vec<Column>> {
        let mut said = self.said(header, body);
        let width = self.width(body, &mut said, numeric)?;
        if width.saturating_mul(body.len()) > TABLE_CELLS {
            return Err(limits::many_cells());
        }
        said.resize(width, Said::default());
        let (names, units): (Vec<_>, Vec<_>) = said.iter().map(|it| (it.header.clone(), it.unit.clone())).unzip();
        let mut headings = Heading::all(width, &names, &units, &options.names)?;
        let named = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&at| headings[at].name.clone()));
        let mut borrowed = indexmap::IndexMap::<_, Vec<usize>>::new();
        for (at, it) in said.iter().enumerate().filter(|(at, it)| headings[*at].unit.as_ref() == Some(&it.unit)) {
            it.unit_from
                .iter()
                .for_each(|heading| borrowed.entry((it.unit.clone(), heading.clone())).or_default().push(at));
        }
        for ((unit, heading), columns) in borrowed {
            self.notes.push(TableWarning::UnitFromAbove { columns: named(&columns), unit, heading });
        }

        let dittos = named(&as_above::fill_dittos(body, width));
        self.notes.extend((!dittos.is_empty()).then_some(TableWarning::Dittos { columns: dittos }));
        let carried = as_above::fill_blanks(body, &headings);
        let blanks = named(&Vec::from_iter((0..width).filter(|&at| !carried[at].is_empty())));
        self.notes.extend((!blanks.is_empty()).then_some(TableWarning::Blanks { columns: blanks }));
        headings.iter_mut().enumerate().for_each(|(at, heading)| self.notes.extend(strip_extras(body, at, heading)));

        let mut whole = Evidence::default();
        body.iter().for_each(|row| (0..width).for_each(|column| whole.add(row.spelling(column))));
        self.form.decimal = options.decimal.or(whole.majority());
        let notation = Notation { marks: whole, separator: self.separator, hides_percent: self.hides_percent };
        let mut columns = Vec::new();
        for (at, ((heading, said), carried)) in headings.into_iter().zip(said).zip(carried).enumerate() {
            let cells = notation.cells(body, at, options, &heading, &mut self.notes);
            let Heading { header, name, unit } = heading;
            columns.push(Column { header, name, unit, cells, under: said.under, carried });
        }
        let is_named = |at: usize| !names[at].is_empty() || options.names.get(at).is_some_and(|it| !it.is_empty());
        let is_named: Vec<bool> = (0..width).map(is_named).collect();
        let line = self.form.header_line.unwrap_or(0);
        let spans = |at: usize| self.merges.iter().any(|it| it.first == line && it.left == at && it.right > at);
        repeats::number_unnamed(&mut columns, &is_named, spans);
        let mut names = names.iter();
        columns.retain(|column| {
            names.next().is_some_and(|name| !name.is_empty()) || column.cells.iter().any(|cell| !cell.text.is_empty())
        });
        Ok(columns)
    }

    /// Gives every run that a merged cell spans that cell's value.
    fn fill_merged(&mut self) -> Result<()> {
        let mut copied = 0;
        for &Merge { left, first, last, .. } in self.merges.iter().filter(|merge| merge.last > merge.first) {
            let from = self.rows.partition_point(|row| row.line < first);
            let is_run =
                |(top, _): &(&mut Row, _)| top.line == first && !top.cell(left).is_empty() && top.numbers() > 0;
            let Some((top, below)) = self.rows[from..].split_first_mut().filter(is_run) else { continue };
            for row in below.iter_mut().take_while(|row| row.line <= last) {
                copied += 1 + left.saturating_sub(row.cells.len()) + top.cell(left).len() / 16;
                if copied > TABLE_CELLS {
                    return Err(limits::many_cells());
                }
                row.set(left, top.cell(left).into(), top.is_stored_as_number(left));
            }
        }
        Ok(())
    }

    /// The number of columns. A row with too many fields has had its values pushed aside.
    fn width(&mut self, body: &[Row], names: &mut Vec<Said>, numeric: &[usize]) -> Result<usize> {
        let has_header = !names.is_empty();
        let widest = body.iter().map(|row| row.used().len()).max().unwrap_or(0);
        let named = names.iter().rposition(|name| !name.header.is_empty()).map_or(0, |last| last + 1);
        if self.separator.is_none() {
            return Ok(widest.max(named));
        }
        let usual = commonest(body.iter().map(|row| row.cells.len())).map_or(0, |(width, _)| width);
        // R writes no header over its row numbers.
        let numbered = body.iter().enumerate().all(|(at, row)| row.cells[0] == (at + 1).to_string());
        if has_header
            && self.separator != Some(Separator::COMMA)
            && numbered
            && body.iter().all(|row| row.used().len() == names.len() + 1)
        {
            names.insert(0, Said::default());
            return Ok(names.len());
        }
        let expected = if has_header { names.len() } else { usual };
        if let Some(row) = body.iter().find(|row| row.used().len() > expected) {
            return Err(Error::new(
                format!(
                    "the row has {} and the table has {}",
                    words::count(row.used().len(), "field"),
                    words::count(expected, "column")
                ),
                "Put quotes round a value that holds the separator, such as a decimal comma, or name every column. \
                 ⟨separator⟩ and ⟨header⟩ override the guesses.",
            )
            .at_line(row.line));
        }
        let short: Vec<u64> = body
            .iter()
            .filter(|row| numeric.last().is_some_and(|&last| row.cells.len() <= last))
            .map(|row| row.line)
            .collect();
        self.notes.extend((!short.is_empty()).then_some(TableWarning::ShortRows { lines: short }));
        Ok(widest.max(named))
    }
}
