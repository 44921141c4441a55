//! Finding a text log's [`Layout`] from its first bytes.
//!
//! A few lines spread over those bytes vote on the separator and on what each column holds. The
//! log is the long block of lines that agree with them, and the header is looked for above it.

use super::decoded::Decoded;
use super::dress::undress;
use super::layout::Layout;
use super::lines::{Line, fields_of, is_row, lines_from, records};
use super::preamble::Preamble;
use super::votes::{VOTERS, vote_on_pairs, vote_on_separator, vote_on_types, voters};
use super::{long_block, lvm};
use crate::input::limits::{self, COLUMNS, LINE_BYTES};
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::encoding::Encoding;
use crate::input::text::number::{Evidence, Spelling};
use crate::input::time::column::FieldType;
use crate::input::warning::LogWarning;
use crate::input::{Decimal, ReadOptions};
use crate::{Error, Result};

/// The first rows, which show whether a column counts or keeps time.
const OPENING_ROWS: usize = 8;
/// Lines of a preamble that are searched for settings.
const PREAMBLE_LINES: usize = 200;
/// The first rows, beside which settings may stand.
const SIDE_ROWS: usize = 40;

impl<'a> Layout<'a> {
    pub(super) fn find(text: &'a Decoded, options: &ReadOptions) -> Result<Self> {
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
        let given = options
            .given_separator()?
            .or(Separator::declared(&head[top..]))
            .or_else(|| lvm::separator(&head[top..body]).filter(|_| labview));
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
                warnings.push(LogWarning::CommaAsSeparator);
            }
        }
        let mut later: Vec<(usize, Vec<Field>)> =
            voters.iter().map(|line| (line.at, fields_of(line.text, separator))).collect();
        if later.iter().any(|(_, fields)| fields.len() > COLUMNS) {
            return Err(limits::many_columns());
        }
        let types = vote_on_types(&mut later).ok_or_else(no_rows)?;
        let row_of = |line: Line<'a>| Some(fields_of(line.text, separator)).filter(|fields| is_row(fields, &types));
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
            |line: &Line<'a>| row_of(*line).is_some() && (options.header.is_some() || !numbers_the_columns(line));
        let mut first = lines_from(head, body).find(is_first).ok_or_else(no_rows)?;
        let (mut doubtful_rows, mut undecided) = (None, false);
        if options.header.is_none() && !labview {
            let usual: Vec<Line> =
                voters.iter().copied().filter(|line| later.iter().any(|(at, _)| *at == line.at)).collect();
            // The last voter is in another table if the head ends in one.
            let ends_elsewhere = usual.last().map(|line| line.at) != voters.last().map(|line| line.at);
            let start = long_block::find(head, first, &usual, separator, &types);
            (first, doubtful_rows, undecided) = (start.first, start.doubtful_rows, start.undecided || ends_elsewhere);
        }
        let mut opening_end = first.at;
        let opening: Vec<Vec<Field>> = lines_from(head, first.at)
            .take(8 * OPENING_ROWS)
            .filter_map(|line| row_of(line).inspect(|_| opening_end = line.at))
            .take(OPENING_ROWS)
            .collect();
        later.retain(|(at, fields)| *at > opening_end && is_row(fields, &types));

        let encoding = text.encoding_now().unwrap_or_else(|| Encoding::guess(&head[top..first.at]));
        let above = records(&head[..first.at], top, separator);
        let known_header =
            known_header.map(|known| above.iter().copied().find(|line| line.at == known.at).unwrap_or(known));
        let mut layout = Self {
            encoding,
            separator,
            decimal: None,
            types,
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
            undecided,
        };
        let header = match options.header {
            Some(0) => None,
            _ => layout.read_header(&above, known_header, &line_number)?,
        };
        (layout.header, layout.header_line) = (header.map(|line| line.text), header.map(|line| line_number(line.at)));
        layout.lines_above = line_number(layout.start) - 1;
        let header_line = layout.header_line.unwrap_or(layout.first_line);
        layout.warnings.extend(doubtful_rows.map(|rows| LogWarning::EarlierRows { rows, header_line }));
        // The settings of a long preamble are at its two ends.
        let at_an_end = |&(at, _): &(usize, &Line)| at < PREAMBLE_LINES || at + PREAMBLE_LINES >= above.len();
        let settings = above.iter().enumerate().filter(at_an_end).map(|(_, line)| line);
        let settings = settings.filter(|line| header.is_none_or(|header| line.at != header.at));
        let settings: Vec<Vec<String>> = settings.map(|line| layout.cells(line.text, separator)).collect();
        let is_spare = |(at, field): (usize, &Field)| {
            !field.is_empty() && !layout.types.get(at).is_some_and(|held| held.is_value())
        };
        let has_side = !labview && layout.opening.first().is_some_and(|row| row.iter().enumerate().any(is_spare));
        let side = lines_from(head, first.at).take(if has_side { SIDE_ROWS } else { 0 });
        let side: Vec<Vec<String>> = side.map(|line| layout.cells(line.text, separator)).collect();
        layout.read_settings(settings, &side);
        layout.decimal = options.decimal.or_else(|| layout.vote_on_decimal(&head[first.at..]));
        if text.encoding.is_none() {
            layout.warnings.extend(encoding.doubtful_word(&layout.names.join(" ")));
        }
        layout.encoding = text.encoding.unwrap_or(encoding);
        Ok(layout)
    }

    /// Whether enough rows were seen for a longer head to change nothing.
    pub(super) fn is_well_founded(&self) -> bool {
        self.opening.len() == OPENING_ROWS
            && self.later.len() >= VOTERS / 2
            && self.types[0] != FieldType::Text
            && !self.undecided
    }

    /// Instruments do not group thousands, so a mark that nothing contradicts is the decimal one.
    fn vote_on_decimal(&mut self, rows: &[u8]) -> Option<Decimal> {
        let (mut evidence, mut unproven) = (Evidence::default(), None);
        let mut weigh = |fields: &[Field]| {
            for (field, held) in fields.iter().zip(&self.types) {
                let spelling = match held {
                    FieldType::Number => Spelling::of(field),
                    FieldType::Dressed => Spelling::of(undress(field)[1]),
                    _ => continue,
                };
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
        if let Some(stated) = self.preamble.decimal.filter(|_| evidence.is_empty()) {
            return Some(stated);
        }
        if let (true, Some((Decimal::Comma, first))) = (evidence.is_empty(), unproven) {
            self.warnings.push(LogWarning::CommaAsDecimal { first });
        }
        let grouped = self.later.iter().flatten().find(|field| {
            let proven = evidence.majority();
            proven.is_some_and(|proven| field.contains(&proven.other().byte()))
                && matches!(Spelling::of(field), Spelling::Either { .. })
        });
        self.warnings
            .extend(grouped.map(|field| LogWarning::GroupedThousands { field: String::from_utf8_lossy(field).into() }));
        evidence.majority().or(unproven.map(|(mark, _)| mark))
    }
}

fn no_rows() -> Error {
    Error::new(
        "there are no rows of numbers",
        "A log has a row for each sample. ⟨separator⟩, ⟨decimal⟩ and ⟨skip⟩ override the guesses.",
    )
}
