//! Delimited text to the rows of a table.

use super::grid::Grid;
use super::row::Row;
use super::spelt;
use super::warning::TableWarning;
use crate::Result;
use crate::input::ReadOptions;
use crate::input::form::Form;
use crate::input::header::uncommented;
use crate::input::limits::{self, COLUMNS, LINE_BYTES, TABLE_CELLS};
use crate::input::text::dialect::{Separator, commonest, rejoin_units, unexplained};
use crate::input::text::encoding::{Encoding, require_text};
use crate::input::text::number::Spelling;

/// Enough records to outvote any title and notes.
const RECORDS_TO_SNIFF: usize = 200;

pub(crate) fn text_grid(bytes: &[u8], file: &str, options: &ReadOptions) -> Result<Grid> {
    let given = options.given_encoding()?;
    let (marked, mark) = Encoding::marked(bytes).map_or((None, 0), |(encoding, mark)| (Some(encoding), mark));
    let encoding = marked.or(given).unwrap_or_else(|| Encoding::guess(bytes));
    let mut text = encoding.decode(&bytes[mark..]);
    require_text(text.as_bytes())?;
    // Files that were joined keep their byte-order marks, and old Macs end a line with a return.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "").into();
    }
    if !text.trim_end().contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    if let Some(long) = text.split('\n').position(|line| line.len() > LINE_BYTES) {
        return Err(limits::long_line().at_line(long as u64 + 1));
    }

    let declared = Separator::declared(text.as_bytes());
    let above_header = options.header.unwrap_or(0).saturating_sub(1);
    let skip = options.skip.unwrap_or(0).max(above_header).max(declared.is_some().into());
    let skipped: usize = text.split_inclusive('\n').take(skip.try_into().unwrap_or(usize::MAX)).map(str::len).sum();
    let body = &text.as_bytes()[skipped..];
    let separator = options.given_separator()?.or(declared).unwrap_or_else(|| sniff(body));

    let (mut cells, mut swallowed) = (0, Vec::new());
    let mut reader = Records::new(body, separator, skip.saturating_add(1));
    while let Some((record, line)) = reader.advance() {
        if reader.fields.len() > COLUMNS {
            return Err(limits::many_columns().at_line(line));
        }
        cells += reader.fields.len();
        if cells > TABLE_CELLS {
            return Err(limits::many_cells());
        }
        swallowed.extend(swallows_rows(record, reader.fields.len(), separator).then_some(line));
    }
    let form =
        Form { encoding: Some(encoding.name()), separator: Some(separator.name()), ..Form::new("delimited text") };
    let rows = Records::new(body, separator, skip.saturating_add(1)).collect();
    let mut grid = Grid::new(rows, form, encoding.doubt(&text, file).filter(|_| given.is_none()).into_iter().collect());
    grid.separator = Some(separator);
    grid.notes.extend((!swallowed.is_empty()).then_some(TableWarning::Swallowed { lines: swallowed }));
    Ok(grid)
}

/// Whether a later line of a record, which a quoted cell spans, looks like a row itself.
fn swallows_rows(record: &[u8], width: usize, separator: Separator) -> bool {
    let mut fields = Vec::new();
    record.split(|&byte| byte == b'\n').skip(1).filter(|line| !line.is_empty()).any(|line| {
        separator.split(line, &mut fields);
        fields.len() == width && fields.iter().filter(|field| Spelling::of(field).is_number()).count() > 1
    })
}

fn line_ends(text: &[u8]) -> u64 {
    text.iter().filter(|&&byte| byte == b'\n').count() as u64
}

/// The records of a UTF-8 text that are not empty.
struct Records<'a> {
    rest: &'a [u8],
    separator: Separator,
    line: u64,
    /// Those of the last record.
    fields: Vec<&'a [u8]>,
}

impl<'a> Records<'a> {
    fn new(text: &'a [u8], separator: Separator, line: u64) -> Self {
        Self { rest: text, separator, line, fields: Vec::new() }
    }

    /// Splits the next record into `fields`, and gives it and its line.
    fn advance(&mut self) -> Option<(&'a [u8], u64)> {
        let width = self.fields.len();
        while !self.rest.is_empty() {
            let mut length = self.separator.split(self.rest, &mut self.fields);
            if let Some((fields, own)) = self.with_dittos(width, length) {
                (self.fields, length) = (fields, own);
            }
            let ((record, rest), line) = (self.rest.split_at(length), self.line);
            (self.rest, self.line) = (rest, line + line_ends(record));
            if self.fields.iter().any(|field| !field.is_empty()) {
                return Some((record, line));
            }
        }
        None
    }

    /// The fields and the length of the next line, if its lone quotation marks are ditto marks: it then has the `width`
    /// of the row above. Read as quotes, they make a record of `length` that has another width, or takes in a row.
    fn with_dittos(&self, width: usize, length: usize) -> Option<(Vec<&'a [u8]>, usize)> {
        let (separator, mut lines) = (self.separator, self.rest.split_inclusive(|&byte| byte == b'\n'));
        let line = lines.next().filter(|line| width > 1 && line.contains(&b'"'))?;
        let unquoted = |line: &'a [u8]| {
            let is_break = |&byte: &u8| byte == separator.0 || (separator == Separator::SPACE && byte == b'\t');
            let fields = line.split(is_break).map(<[u8]>::trim_ascii);
            Vec::from_iter(fields.filter(|field| separator != Separator::SPACE || !field.is_empty()).take(COLUMNS + 1))
        };
        let fields = unquoted(line);
        let is_ditto = |field: &&[u8]| field.starts_with(b"\"") && field.len() == 1;
        let has_quoted = fields.iter().any(|field| field.starts_with(b"\"") && !field.ends_with(b"\""));
        let takes_row = || {
            length > line.len()
                && lines.find(|it| !it.trim_ascii().is_empty()).is_some_and(|next| unquoted(next).len() == width)
        };
        let bare = |field: &'a [u8]| field.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(field);
        let is_row = fields.len() == width && fields.iter().any(is_ditto) && !has_quoted;
        (is_row && (self.fields.len() != width || { takes_row }()))
            .then(|| (fields.into_iter().map(bare).collect(), line.len()))
    }
}

impl Iterator for Records<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let (record, line) = self.advance()?;
        let cell = |field: &&[u8]| String::from_utf8_lossy(field).trim().replace("\"\"", "\"");
        let mut cells: Vec<String> = self.fields.iter().map(cell).collect();
        if self.separator == Separator::SPACE {
            cells = spelt::rejoin_margins(rejoin_units(cells));
        }
        Some(Row { line, cells, commented: uncommented(record).is_some(), ..Row::default() })
    }
}

/// The separator that gives most records one width and leaves least text unexplained.
fn sniff(text: &[u8]) -> Separator {
    let is_prose = |row: &Row| {
        row.commented && !row.cells[0].trim_start_matches('#').starts_with(|letter: char| letter.is_ascii_digit())
    };
    let left_over = |cell: &str| match unexplained(cell.as_bytes()) {
        1.. if spelt::is_ditto(cell) || spelt::split(cell).is_some() => 0,
        left => left,
    };
    let trial = |separator| {
        let rows: Vec<Row> =
            Records::new(text, separator, 1).filter(|row| !is_prose(row)).take(RECORDS_TO_SNIFF).collect();
        let (_, support) = commonest(rows.iter().map(|row| row.cells.len()).filter(|&width| width > 1))?;
        let left: usize = rows.iter().flat_map(|row| &row.cells).map(|cell| left_over(cell)).sum();
        if separator == Separator::SPACE
            && !rows.iter().flat_map(|row| &row.cells).any(|cell| unexplained(cell.as_bytes()) == 0)
        {
            return None;
        }
        // A title with a comma in it does not make a single column two.
        (support * 4 >= rows.len() || support > 2).then_some((separator, support, left))
    };
    let trials: Vec<_> = Separator::USUAL.into_iter().filter_map(trial).collect();
    let best = trials.iter().map(|&(_, support, _)| support).max().unwrap_or(0);
    // Labels hold spaces, so spaces must explain clearly more than a visible separator does.
    let handicap = |separator, left: usize| if separator == Separator::SPACE { left + left / 4 } else { left };
    let likely = trials.into_iter().filter(|&(_, support, _)| support * 2 >= best);
    likely.min_by_key(|&(separator, _, left)| handicap(separator, left)).map_or(Separator::COMMA, |(it, ..)| it)
}
