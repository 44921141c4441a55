//! A text log's dialect, its header and where its rows start, from its first bytes.
//!
//! A few lines spread over those bytes vote on the separator and on what each column holds. The
//! rows start at the first line that agrees with them, and the header is looked for above it.

use super::decoded::Decoded;
use super::preamble::Preamble;
use super::votes::{VOTERS, vote_on_kinds, vote_on_pairs, vote_on_separator, voters};
use crate::input::header::uncommented;
use crate::input::limits::{self, COLUMNS, LINE_BYTES};
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::encoding::Encoding;
use crate::input::text::number::{Evidence, Spelling};
use crate::input::time::roles::Kind;
use crate::input::{Decimal, ReadOptions};
use crate::warning::Code;
use crate::{Error, Result, Warning};

/// The first rows, which show whether a column counts or keeps time.
const OPENING_ROWS: usize = 8;
/// Lines of a preamble that are searched for settings.
const PREAMBLE_LINES: usize = 200;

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
pub(super) struct Line<'a> {
    pub(super) at: usize,
    pub(super) text: &'a [u8],
}

pub(super) fn lines_from(head: &[u8], mut at: usize) -> impl Iterator<Item = Line<'_>> + Clone {
    std::iter::from_fn(move || {
        let rest = head.get(at..).filter(|rest| !rest.is_empty())?;
        let line = Line { at, text: &rest[..memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1)] };
        at += line.text.len();
        Some(line)
    })
}

pub(super) fn fields_of(line: &[u8], separator: Separator) -> Vec<Field<'_>> {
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
        let (mut separator, mut warnings) = (given.unwrap_or_else(|| vote_on_separator(&voters)), Vec::new());
        if given.is_none()
            && separator == Separator::COMMA
            && let Some(voter) = voters.last()
        {
            let one_name = lines_from(head, top)
                .next()
                .map(|line| line.text)
                .filter(|text| !text.first().is_some_and(|first| first.is_ascii_digit() || *first == b'-'))
                .map(|text| !text.contains(&b','));
            let pairs = voter.text.iter().filter(|&&byte| byte == b',').count() <= 1;
            let told = if pairs {
                options.decimal.map(|mark| mark == Decimal::Comma).or_else(|| vote_on_pairs(lines_from(head, body)))
            } else {
                Some(false)
            };
            if one_name != Some(false) && told.or(one_name) == Some(true) {
                separator = Separator::SEMICOLON;
            } else if told.or(one_name).is_none() {
                warnings.push(Code::Assumed.warn(format!("{file}: the comma was read as parting two columns. If it is the decimal mark, give `--decimal comma`.")));
            }
        }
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
        // pandas names columns `0,1,2` if it is given no names.
        let numbers_the_columns = |line: &Line| {
            let counts = |fields: Vec<Field>| {
                fields.len() > 1 && fields.iter().enumerate().all(|(at, field)| *field == at.to_string().as_bytes())
            };
            line.at == top
                && counts(fields_of(line.text, separator))
                && lines_from(head, top).nth(1).is_some_and(|next| next.text.contains(&b'.'))
        };
        let is_first =
            |line: &Line| options.header.is_some() || labview || !(heads_a_table(line) || numbers_the_columns(line));
        let first =
            lines_from(head, body).find(|line| row_of(*line).is_some() && is_first(line)).ok_or_else(no_rows)?;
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
            warnings,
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
        self.opening.len() == OPENING_ROWS && self.later.len() >= VOTERS / 2 && self.kinds[0] != Kind::Text
    }

    pub(super) fn cells(&self, line: &[u8], separator: Separator) -> Vec<String> {
        let text = self.encoding.decode(line);
        let mut fields = fields_of(text.as_bytes(), separator);
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields.iter().map(|field| String::from_utf8_lossy(field).trim().replace("\"\"", "\"")).collect()
    }

    /// The fields that every row must have: up to the last that holds values.
    pub(super) fn required(&self) -> usize {
        required(&self.kinds)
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
        let grouped = self.later.iter().flatten().find(|field| {
            let proven = evidence.majority();
            proven.is_some_and(|proven| field.contains(&proven.other().byte()))
                && matches!(Spelling::of(field), Spelling::Either { .. })
        });
        if let Some(field) = grouped {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}: the mark in `{}` was read as grouping thousands, because other numbers have the other decimal mark. `--decimal` settles it.",
                String::from_utf8_lossy(field)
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

pub(super) fn required(kinds: &[Kind]) -> usize {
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
