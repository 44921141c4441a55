//! A text log's dialect, its header and where its rows start, from its first bytes.
//!
//! A few lines spread over those bytes vote on the separator and on what each column holds. The
//! rows start at the first line that agrees with them, and the header is looked for above it.

use super::decoded::Decoded;
use super::preamble::Preamble;
use crate::input::clock::Stamp;
use crate::input::dialect::{Field, Separator, is_date, rejoin_units, unexplained};
use crate::input::encoding::Encoding;
use crate::input::header::{is_decoration, is_setting, is_units_row, uncommented};
use crate::input::limits::{self, COLUMNS, LINE_BYTES};
use crate::input::number::{Evidence, Spelling, is_sensor_mark};
use crate::input::roles::{Kind, is_time_name};
use crate::input::{Decimal, ReadOptions};
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// Lines that vote. A campaign may have thousands of short logs, so they are few.
const VOTERS: usize = 8;
/// The first rows, which show whether a column counts or keeps time.
const OPENING_ROWS: usize = 8;
/// How far above the first good row the header may be, in lines that are not empty.
const HEADER_REACH: usize = 8;
/// Lines of a preamble that are searched for settings.
const PREAMBLE_LINES: usize = 200;

impl Kind {
    fn of(field: Field) -> Self {
        match Spelling::of(field) {
            Spelling::Missing => Self::Empty,
            Spelling::Text if is_sensor_mark(field) => Self::Empty,
            Spelling::Text if Stamp::parse(field).is_some() => Self::Clock,
            Spelling::Text if is_date(field) => Self::Date,
            Spelling::Text => Self::Text,
            _ => Self::Number,
        }
    }

    fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Clock)
    }
}

pub(super) struct Layout<'a> {
    pub(super) encoding: Encoding,
    pub(super) separator: Separator,
    /// `None` while only whole numbers have been seen.
    pub(super) decimal: Option<Decimal>,
    /// One for each field of the usual row.
    pub(super) kinds: Vec<Kind>,
    pub(super) names: Vec<String>,
    pub(super) units: Vec<String>,
    pub(super) preamble: Preamble,
    /// The lines above the rows, which some programs write again between segments, and the header's.
    pub(super) above: Vec<&'a [u8]>,
    pub(super) header: Option<&'a [u8]>,
    pub(super) header_line: Option<u64>,
    pub(super) first_line: u64,
    /// Where parsing starts, and the lines before that.
    pub(super) start: usize,
    pub(super) lines_above: u64,
    /// The first few rows, and others from further on, in order.
    pub(super) opening: Vec<Vec<Field<'a>>>,
    pub(super) later: Vec<Vec<Field<'a>>>,
    pub(super) warnings: Vec<Warning>,
}

/// A line of the head, and where it starts.
#[derive(Clone, Copy)]
struct Line<'a> {
    at: usize,
    text: &'a [u8],
}

fn lines_from(head: &[u8], mut at: usize) -> impl Iterator<Item = Line<'_>> + Clone {
    std::iter::from_fn(move || {
        let rest = head.get(at..).filter(|rest| !rest.is_empty())?;
        let line = Line { at, text: &rest[..memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1)] };
        at += line.text.len();
        Some(line)
    })
}

fn fields_of(line: &[u8], separator: Separator) -> Vec<Field<'_>> {
    let mut fields = Vec::with_capacity(8);
    separator.split(line, &mut fields);
    fields
}

impl<'a> Layout<'a> {
    pub(super) fn find(text: &'a Decoded, file: &str, options: &ReadOptions) -> Result<Self> {
        let whole_lines = memchr::memrchr(b'\n', &text.head).map_or(0, |last| last + 1);
        let head = &text.head[..if text.ended { text.head.len() } else { whole_lines }];
        let line_number = |at: usize| memchr::memchr_iter(b'\n', &head[..at]).count() as u64 + 1;
        if text.head.len() > LINE_BYTES
            && let Some(long) = lines_from(&text.head, 0).position(|line| line.text.len() > LINE_BYTES)
        {
            return Err(limits::long_line().at_line(long as u64 + 1));
        }
        let after_lines = |count: u64| {
            lines_from(head, text.mark).nth(count.try_into().unwrap_or(usize::MAX)).map_or(head.len(), |line| line.at)
        };
        let top = after_lines(options.skip.unwrap_or(0));
        let labview = head[top..].starts_with(b"LabVIEW Measurement");
        let known_header = match options.header {
            Some(0) => None,
            Some(line) => lines_from(head, after_lines(line - 1)).next(),
            None if labview => lines_from(head, top).find(|line| line.text.starts_with(b"X_Value")),
            None => None,
        };
        let body = match known_header {
            None if options.header.is_some_and(|line| line > 0) => head.len(),
            header => header.map_or(top, |header| header.at + header.text.len()),
        };

        let voters = voters(head, body);
        let given = options.given_separator()?.or(Separator::declared(&head[top..]));
        let separator = given.unwrap_or_else(|| vote_on_separator(&voters, lines_from(head, body).next()));
        let mut later: Vec<(usize, Vec<Field>)> =
            voters.iter().map(|line| (line.at, fields_of(line.text, separator))).collect();
        if later.iter().any(|(_, fields)| fields.len() > COLUMNS) {
            return Err(limits::many_columns());
        }
        let kinds = vote_on_kinds(&mut later).ok_or_else(no_rows)?;
        let row_of = |line: Line<'a>| Some(fields_of(line.text, separator)).filter(|fields| is_row(fields, &kinds));
        // A setting may be a bare line of numbers, but then no row follows it.
        let heads_a_table = |line: &Line| {
            let next = lines_from(head, line.at).nth(1).map(|next| fields_of(next.text, separator));
            kinds.len() > 1
                && next.is_some_and(|next| {
                    next.len() == kinds.len() && next.iter().all(|field| Kind::of(field) == Kind::Text)
                })
        };
        let first = lines_from(head, body)
            .find(|&line| row_of(line).is_some() && (known_header.is_some() || !heads_a_table(&line)))
            .ok_or_else(no_rows)?;
        let mut opening_end = first.at;
        let opening: Vec<Vec<Field>> = lines_from(head, first.at)
            .take(8 * OPENING_ROWS)
            .filter_map(|line| row_of(line).inspect(|_| opening_end = line.at))
            .take(OPENING_ROWS)
            .collect();
        later.retain(|(at, fields)| *at > opening_end && is_row(fields, &kinds));

        let encoding = text.encoding_now().unwrap_or_else(|| Encoding::guess(&head[top..first.at]));
        let above: Vec<Line> = lines_from(&head[..first.at], top).collect();
        let mut layout = Self {
            encoding,
            separator,
            decimal: None,
            kinds,
            names: Vec::new(),
            units: Vec::new(),
            preamble: Preamble::default(),
            above: above.iter().rev().take(PREAMBLE_LINES).map(|line| line.text).collect(),
            header: None,
            header_line: None,
            first_line: line_number(first.at),
            start: first.at,
            lines_above: 0,
            opening,
            later: later.into_iter().map(|(_, fields)| fields).collect(),
            warnings: Vec::new(),
        };
        let header = match options.header {
            Some(0) => None,
            _ => layout.read_header(&above, known_header, file, &line_number)?,
        };
        (layout.header, layout.header_line) = (header.map(|line| line.text), header.map(|line| line_number(line.at)));
        layout.lines_above = line_number(layout.start) - 1;
        let settings = above.iter().take(PREAMBLE_LINES).filter(|line| header.is_none_or(|header| line.at < header.at));
        let settings: Vec<Vec<String>> = settings.map(|line| layout.cells(line.text, separator)).collect();
        layout.preamble = Preamble::read(&settings, &layout.names);
        layout.decimal = options.decimal.or_else(|| layout.vote_on_decimal(&head[first.at..], file));
        if text.encoding.is_none() {
            layout.warnings.extend(encoding.doubt(&layout.names.join(" "), file));
        }
        layout.encoding = text.encoding.unwrap_or(encoding);
        Ok(layout)
    }

    /// Whether enough rows were seen for a longer head to change nothing.
    pub(super) fn is_well_founded(&self) -> bool {
        self.opening.len() == OPENING_ROWS && self.later.len() >= VOTERS / 2
    }

    fn cells(&self, line: &[u8], separator: Separator) -> Vec<String> {
        let text = self.encoding.decode(line);
        let mut fields = fields_of(text.as_bytes(), separator);
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields.iter().map(|field| String::from_utf8_lossy(field).trim().replace("\"\"", "\"")).collect()
    }

    /// The fields that every row must have: up to the last that holds values.
    pub(super) fn required(&self) -> usize {
        required(&self.kinds)
    }

    fn fits(&self, cells: &[String]) -> bool {
        // A column of comments, or one that is still empty, may have a header and no field.
        let spare = if self.separator == Separator::SPACE { 0 } else { 2 };
        (self.required()..=self.kinds.len() + spare).contains(&cells.len()) && !is_setting(cells)
    }

    /// A line's cells as a header, which may be marked as a comment or be parted in another way.
    fn header_cells(&self, line: &[u8]) -> Vec<String> {
        let own = self.cells(line, self.separator);
        let numbered = self.separator != Separator::SPACE && own.first().is_some_and(|first| first == "#");
        let line = uncommented(line).filter(|_| !numbered).unwrap_or(line);
        let mut cells = if numbered { own } else { self.cells(line, self.separator) };
        if self.separator != Separator::SPACE {
            return cells;
        }
        let text = self.encoding.decode(line);
        let pieces =
            |pieces: Vec<&str>| pieces.iter().map(|it| it.trim().to_string()).filter(|it| !it.is_empty()).collect();
        cells = rejoin_units(cells);
        let mut others: Vec<Vec<String>> = vec![
            pieces(text.split([',', ';', '\t']).collect()),
            pieces(text.split("  ").collect()),
            pieces(text.split_inclusive([']', ')']).collect()),
        ];
        if self.kinds.starts_with(&[Kind::Date, Kind::Clock]) {
            others.push(std::iter::once("Date".to_string()).chain(cells.clone()).collect());
        }
        let clean = self.fits(&cells) && !cells.iter().any(|cell| cell.ends_with([',', ';']));
        others.into_iter().find(|other| !clean && self.fits(other)).unwrap_or(cells)
    }

    /// Finds the names and units among the lines `above` the first row, and returns the names' line.
    fn read_header(
        &mut self,
        above: &[Line<'a>],
        known: Option<Line<'a>>,
        file: &str,
        line_number: &dyn Fn(usize) -> u64,
    ) -> Result<Option<Line<'a>>> {
        let near = above.iter().rev().filter(|line| known.is_none_or(|known| line.at >= known.at));
        let near = near.map(|&line| (line, self.header_cells(line.text))).filter(|(_, cells)| !is_decoration(cells));
        let mut near: Vec<(Line, Vec<String>)> = near.take(HEADER_REACH).collect();
        if let Some(known) = known.filter(|known| near.last().is_none_or(|(line, _)| line.at != known.at)) {
            near.push((known, self.header_cells(known.text)));
        }
        let count = |cells: &[String], kind| cells.iter().filter(|cell| Kind::of(cell.as_bytes()) == kind).count();
        let is_names = |at: usize| {
            let (line, cells) = &near[at];
            let (texts, numbers) = (count(cells, Kind::Text), count(cells, Kind::Number) + count(cells, Kind::Clock));
            let prose = self.separator == Separator::SPACE || uncommented(line.text).is_some();
            let timed = cells.first().is_some_and(|first| is_time_name(first)) && count(cells, Kind::Clock) == 0;
            self.fits(cells) && (if prose { numbers == 0 && texts > 0 } else { texts > numbers } || timed)
        };
        let has_units = |at: usize| at > 0 && is_units_row(&near[at - 1].1, &near[at].1);
        let found = match known {
            Some(_) => Some(near.len() - 1),
            None => (0..near.len().min(4))
                .find(|&at| has_units(at) && is_names(at))
                .or_else(|| (0..near.len()).find(|&at| is_names(at))),
        };
        let Some(at) = found else {
            return match near
                .first()
                .filter(|(_, cells)| cells.len() > 1 && count(cells, Kind::Text) == cells.len() && !is_setting(cells))
            {
                Some((line, cells)) if self.separator != Separator::SPACE && uncommented(line.text).is_none() => {
                    self.mismatch(cells.len(), file, line_number(line.at)).map(|()| None)
                }
                Some(_) => Ok(None),
                None => match near.first() {
                    Some((line, cells)) if cells.len() == 1 && self.may_be_decimal_commas() => {
                        self.mismatch(1, file, line_number(line.at)).map(|()| None)
                    }
                    _ => Ok(None),
                },
            };
        };
        let last = if has_units(at) { at - 1 } else { at };
        // What lies between the header and the first good row is counted as broken, if it has numbers.
        let broken = near[..last].iter().rev().find(|(_, cells)| count(cells, Kind::Number) > 0);
        self.start = broken.map_or(self.start, |(line, _)| line.at);
        self.above.retain(|text| {
            near[..last].iter().all(|(line, cells)| line.text != *text || count(cells, Kind::Number) == 0)
        });
        if last < at {
            self.units = std::mem::take(&mut near[last].1);
        }
        self.names = std::mem::take(&mut near[at].1);
        Ok(Some(near[at].0))
    }

    fn may_be_decimal_commas(&self) -> bool {
        self.separator == Separator::COMMA
            && self.opening.iter().chain(&self.later).flatten().all(|field| !field.contains(&b'.'))
    }

    /// A line of names that does not fit the rows.
    fn mismatch(&mut self, names: usize, file: &str, line: u64) -> Result<()> {
        let counts =
            format!("{} over rows of {}", words::count(names, "name"), words::count(self.kinds.len(), "field"));
        if self.may_be_decimal_commas() && (names + 1..=2 * names).contains(&self.kinds.len()) {
            return Err(Error::new(
                format!("there is {counts}, so the comma may be both the separator and the decimal mark"),
                "Export the log with another separator. If the commas only part the columns, give `--header 0`.",
            )
            .at_line(line));
        }
        if names > 1 {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}: line {line} was not taken as the header, because it has {counts}. `--header {line}` takes it, \
                 and `--names` names the columns."
            )));
        }
        Ok(())
    }

    /// Instruments do not group thousands, so a mark that nothing contradicts is the decimal one.
    fn vote_on_decimal(&mut self, rows: &[u8], file: &str) -> Option<Decimal> {
        let (mut evidence, mut unproven) = (Evidence::default(), None);
        let mut weigh = |fields: &[Field]| {
            for (field, _) in fields.iter().zip(&self.kinds).filter(|(_, kind)| **kind == Kind::Number) {
                let spelling = Spelling::of(field);
                evidence.add(spelling);
                if let Spelling::Either { mark, value, .. } = spelling {
                    unproven = unproven.or(Some((mark, value)));
                }
            }
            evidence.is_empty()
        };
        // A column of times near zero proves a mark at once; an idle of bare zeros may not.
        if self.later.iter().chain(&self.opening).take(3).fold(true, |_, fields| weigh(fields)) {
            lines_from(rows, 0).take(1000).all(|line| weigh(&fields_of(line.text, self.separator)));
        }
        if let (true, Some((Decimal::Comma, value))) = (evidence.is_empty(), unproven) {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}: the comma was read as the decimal mark, which makes the first value {value}. If it groups \
                 thousands, give `--decimal point`."
            )));
        }
        evidence.majority().or(unproven.map(|(mark, _)| mark))
    }
}

fn no_rows() -> Error {
    Error::new(
        "there are no rows of numbers",
        "A log has a row for each sample. `--separator`, `--decimal` and `--skip` override the guesses.",
    )
}

fn required(kinds: &[Kind]) -> usize {
    kinds.iter().rposition(|kind| kind.is_value()).map_or(0, |last| last + 1)
}

/// Whether a line's fields are values where the columns have them, or missing.
fn is_row(fields: &[Field], kinds: &[Kind]) -> bool {
    let mut values = 0;
    let agrees = |(field, &kind): (&Field, &Kind)| {
        let found = Kind::of(field);
        values += usize::from(found.is_value());
        found == kind || found == Kind::Empty || kind == Kind::Text || (kind == Kind::Empty && values > 0)
    };
    fields.len() >= required(kinds)
        && fields.iter().skip(kinds.len()).filter(|field| !field.is_empty()).count() <= 1
        && uncommented(fields[0]).is_none()
        && fields.iter().zip(kinds).all(agrees)
        && values > 0
}

/// Lines at even distances from `body` to the end, or all of them if they are few.
fn voters(head: &[u8], body: usize) -> Vec<Line<'_>> {
    let is_voter = |line: &Line| uncommented(line.text).is_none() && line.text.iter().any(u8::is_ascii_digit);
    let span = head.len() - body;
    if span < 256 * VOTERS {
        return lines_from(head, body).filter(is_voter).collect();
    }
    let line_around = |at: usize| memchr::memrchr(b'\n', &head[body..at]).map_or(body, |end| body + end + 1);
    let spread = (1..=VOTERS).map(|share| line_around(body + span * share / (VOTERS + 1) + span / (2 * VOTERS)));
    let mut voters: Vec<Line> = spread.filter_map(|at| lines_from(head, at).find(is_voter)).collect();
    voters.dedup_by_key(|line| line.at);
    voters
}

/// The separator that leaves least of the lines unexplained. `top` is the first line, which may be a header.
fn vote_on_separator(voters: &[Line], top: Option<Line>) -> Separator {
    let mut best = (usize::MAX, Separator::COMMA);
    let left =
        |separator| voters.iter().flat_map(|line| fields_of(line.text, separator)).map(unexplained).sum::<usize>();
    for separator in Separator::USUAL {
        let holders = voters.iter().filter(|line| line.text.trim_ascii().contains(&separator.0)).count();
        if best.0 == 0 || holders * 3 < voters.len() {
            continue;
        }
        let left = left(separator);
        // Labels and settings hold spaces, so spaces must explain clearly more than a visible separator does.
        let left = if separator == Separator::SPACE { left + left / 4 } else { left };
        if left < best.0 {
            best = (left, separator);
        }
    }
    // One name over rows such as `12,5` is one column with a decimal comma.
    let one_name =
        top.is_some_and(|top| !top.text.contains(&b',') && !top.text.first().is_some_and(u8::is_ascii_digit));
    let single =
        best.0 == usize::MAX || (best.1 == Separator::COMMA && one_name && left(Separator::SEMICOLON) <= best.0);
    if single { Separator::SEMICOLON } else { best.1 }
}

/// What each column holds, among the rows of the width that has most values. Other rows are removed.
fn vote_on_kinds(rows: &mut Vec<(usize, Vec<Field>)>) -> Option<Vec<Kind>> {
    let kinds: Vec<Vec<Kind>> =
        rows.iter().map(|(_, fields)| fields.iter().map(|field| Kind::of(field)).collect()).collect();
    let count = |row: &[Kind], kind| row.iter().filter(|&&found| found == kind).count();
    let values = |row: &[Kind]| row.iter().filter(|kind| kind.is_value()).count();
    // Settings start with their key, and a table of channels is mostly text.
    let tests: [&dyn Fn(&[Kind]) -> bool; 3] = [
        &|row| values(row) >= count(row, Kind::Text).max(1) && row[0] != Kind::Text,
        &|row| values(row) >= count(row, Kind::Text).max(1),
        &|row| values(row) > 0,
    ];
    let test = tests
        .into_iter()
        .find(|test| kinds.iter().filter(|row| test(row)).count() * 8 > kinds.len())
        .unwrap_or(tests[2]);
    let weight =
        |width: usize| kinds.iter().filter(|row| row.len() == width && test(row)).map(|row| values(row)).sum::<usize>();
    let width = kinds.iter().filter(|row| test(row)).map(Vec::len).max_by_key(|&width| (weight(width), width))?;
    let mut voted = kinds.iter().map(|row| row.len() == width && test(row));
    rows.retain(|_| voted.next().unwrap_or(false));
    let column = |at: usize| {
        let votes = |kind| kinds.iter().filter(|row| row.len() == width && test(row) && row[at] == kind).count();
        let seen = [Kind::Text, Kind::Date, Kind::Clock, Kind::Number].into_iter().filter(|&kind| votes(kind) > 0);
        seen.max_by_key(|&kind| votes(kind)).unwrap_or(Kind::Empty)
    };
    Some((0..width).map(column).collect::<Vec<_>>()).filter(|kinds| required(kinds) > 0)
}
