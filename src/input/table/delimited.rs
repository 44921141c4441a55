//! Delimited text to the rows of a table.

use super::grid::{Grid, Row};
use crate::input::ReadOptions;
use crate::input::form::Form;
use crate::input::header::uncommented;
use crate::input::limits::{self, COLUMNS, LINE_BYTES, TABLE_CELLS};
use crate::input::text::dialect::{Separator, commonest, rejoin_units, unexplained};
use crate::input::text::encoding::{Encoding, require_text};
use crate::input::text::number::Spelling;
use crate::warning::Code;
use crate::{Result, words};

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

    let (mut cells, mut fields, mut rest, mut line) = (0, Vec::new(), body, skip.saturating_add(1));
    let mut swallowed = Vec::new();
    while !rest.is_empty() {
        let (record, after) = rest.split_at(separator.split(rest, &mut fields));
        if fields.len() > COLUMNS {
            return Err(limits::many_columns().at_line(line));
        }
        cells += if fields.iter().all(|field| field.is_empty()) { 0 } else { fields.len() };
        if cells > TABLE_CELLS {
            return Err(limits::many_cells());
        }
        swallowed.extend(swallows_rows(record, fields.len(), separator).then_some(line));
        (rest, line) = (after, line + line_ends(record));
    }
    let swallowed = (!swallowed.is_empty()).then(|| {
        Code::DroppedRows.warn(format!(
            "{file}: a quotation mark on line {} opens a cell that takes in the rows after it, which are then no runs. \
             If it is a ditto or an inch mark, remove it.",
            words::list(swallowed)
        ))
    });
    Ok(Grid {
        rows: records(body, separator, skip.saturating_add(1)).collect(),
        separator: Some(separator),
        merges: Vec::new(),
        form: Form {
            encoding: Some(encoding.name()),
            separator: Some(separator.name()),
            ..Form::new("delimited text")
        },
        warnings: encoding.doubt(&text, file).filter(|_| given.is_none()).into_iter().chain(swallowed).collect(),
    })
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

/// The records that are not empty. `text` is UTF-8, and starts at `line`.
fn records(mut text: &[u8], separator: Separator, mut line: u64) -> impl Iterator<Item = Row> {
    let mut fields = Vec::new();
    std::iter::from_fn(move || {
        while !text.is_empty() {
            let (record, rest) = text.split_at(separator.split(text, &mut fields));
            let first_line = line;
            (text, line) = (rest, line + line_ends(record));
            if fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            let cell = |field: &&[u8]| String::from_utf8_lossy(field).trim().replace("\"\"", "\"");
            let mut cells: Vec<String> = fields.iter().map(cell).collect();
            if separator == Separator::SPACE {
                cells = rejoin_units(cells);
            }
            return Some(Row {
                line: first_line,
                cells,
                commented: uncommented(record).is_some(),
                numeric: Vec::new(),
            });
        }
        None
    })
}

/// The separator that gives most records one width and leaves least text unexplained.
fn sniff(text: &[u8]) -> Separator {
    let is_prose = |row: &Row| {
        row.commented && !row.cells[0].trim_start_matches('#').starts_with(|letter: char| letter.is_ascii_digit())
    };
    let trial = |separator| {
        let rows: Vec<Row> = records(text, separator, 1).filter(|row| !is_prose(row)).take(RECORDS_TO_SNIFF).collect();
        let (_, support) = commonest(rows.iter().map(|row| row.cells.len()).filter(|&width| width > 1))?;
        let left: usize = rows.iter().flat_map(|row| &row.cells).map(|cell| unexplained(cell.as_bytes())).sum();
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
