//! Where a text log's rows start, when tables of settings with as many columns stand above them.
//!
//! The log is the long block of rows. A shorter block above it, with a heading between the two, holds settings.

use super::lines::{Line, fields_of, is_row, lines_from, required};
use super::names::is_telling;
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::number::{Spelling, parse_number};
use crate::input::time::column::FieldType;

/// A table of settings is seldom longer than this. To pass over a longer one deserves a word.
const MOST_SETTINGS: usize = 32;
/// After this many rows, one line of words is a logger's message unless it plainly names columns.
const ESTABLISHED: usize = 8;

pub(super) struct Start<'a> {
    pub(super) first: Line<'a>,
    /// How many rows were passed over, if they may have been samples.
    pub(super) doubtful_rows: Option<usize>,
    /// Whether a last block is too short so far to be the log.
    pub(super) undecided: bool,
}

/// Rows with no heading among them.
struct Run<'a> {
    first: Line<'a>,
    rows: usize,
    /// The first word of the line above them.
    key: Option<Field<'a>>,
}

/// The letters that no number has.
fn letters(text: &[u8]) -> usize {
    // Sums of bytes are taken many at a time.
    let of_part =
        |part: &[u8]| part.iter().fold(0_u8, |sum, &byte| sum + u8::from((byte >= b'A') & (byte | 0x20 != b'e')));
    text.chunks(128).map(|part| usize::from(of_part(part))).sum()
}

/// `first` is the first line of `head` that could be a row, and `usual` are some that surely are.
pub(super) fn find<'a>(
    head: &'a [u8],
    first: Line<'a>,
    usual: &[Line],
    separator: Separator,
    types: &[FieldType],
) -> Start<'a> {
    let is_a_row = |line: &Line| is_row(&fields_of(line.text, separator), types);
    // Nearly always no line has more letters than the rows have, and nothing need be parsed.
    let most_letters = usual.iter().map(|line| letters(line.text)).min().unwrap_or(0);
    let middle = usual.last().map_or(head.len(), |line| line.at).max(first.at);
    let is_wordy = |line: &Line| letters(line.text) > most_letters && !is_a_row(line);
    if letters(&head[first.at..middle]) == 0 || !lines_from(&head[..middle], first.at).any(|line| is_wordy(&line)) {
        return Start { first, doubtful_rows: None, undecided: false };
    }
    let key_of = |line: &Line<'a>| fields_of(line.text, separator).first().copied();
    let mut seen: std::collections::HashSet<&[u8]> = lines_from(&head[..first.at], 0).map(|line| line.text).collect();
    let above = lines_from(&head[..first.at], 0).filter(|line| letters(line.text) > 0).last();
    let mut runs = vec![Run { first, rows: 0, key: above.as_ref().and_then(key_of) }];
    let (mut between, mut before) = (Vec::<Line>::new(), [first; 2]);
    for line in lines_from(head, first.at) {
        if !is_a_row(&line) {
            between.push(line);
            continue;
        }
        let heading = between.iter().rfind(|line| letters(line.text) > 0).copied();
        let rows = runs.last().map_or(0, |run| run.rows);
        // A header that comes again, or a first column that runs on, is more of the same log.
        if let Some(heading) = heading.filter(|heading| !seen.contains(heading.text) || rows < ESTABLISHED / 2)
            && !(rows > 2 && runs_on([before[0], before[1], line], separator))
            && is_heading(&between, heading, rows, separator, types)
        {
            runs.push(Run { first: line, rows: 0, key: key_of(&heading) });
        }
        seen.extend(between.drain(..).map(|line| line.text));
        before = [before[1], line];
        runs.last_mut().into_iter().for_each(|run| run.rows += 1);
    }
    let passed = |at: usize| runs[..at].iter().map(|run| run.rows);
    let longest = (0..runs.len()).rev().max_by_key(|&at| runs[at].rows).unwrap_or(0);
    let longest_above = passed(longest).max().unwrap_or(0);
    let at = if runs[longest].rows >= 2 * longest_above { longest } else { 0 };
    let alike = runs[..at].iter().any(|run| run.key.is_some() && run.key == runs[at].key && run.rows >= ESTABLISHED);
    Start {
        first: runs[at].first,
        doubtful_rows: (at > 0 && (alike || longest_above > MOST_SETTINGS)).then(|| passed(at).sum()),
        undecided: at + 1 < runs.len(),
    }
}

/// Whether the first numbers of three rows rise in like steps.
fn runs_on(rows: [Line; 3], separator: Separator) -> bool {
    let number = |line: Line| parse_number(std::str::from_utf8(fields_of(line.text, separator).first()?).ok()?);
    let [Some(first), Some(second), Some(third)] = rows.map(number) else { return false };
    second > first && (0.5..3.5).contains(&((third - second) / (second - first)))
}

/// Whether the lines `between` two rows, of which `last` is the last with words, start another table.
fn is_heading(between: &[Line], last: Line, rows_above: usize, separator: Separator, types: &[FieldType]) -> bool {
    let fields = fields_of(last.text, separator);
    let cells: Vec<String> = fields.iter().map(|field| String::from_utf8_lossy(field).into_owned()).collect();
    let names = fields.len() >= required(types) && !fields.iter().any(|field| Spelling::of(field).is_number());
    let section = matches!(last.text.trim_ascii_start().first(), Some(b'[' | b'*' | b'<'));
    section
        || (names && (is_telling(&cells) || between.len() > 1))
        || (rows_above < ESTABLISHED && (between.len() > 2 || (names && (fields.len() > 1 || rows_above == 1))))
}
