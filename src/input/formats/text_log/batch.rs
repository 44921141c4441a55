//! The fast way through a text log: find every separator of a batch of lines, then convert only
//! the wanted columns, one column at a time. A line that is unusual in any way goes to
//! [`RowRules::parse_line`], which defines the result.

use super::index::{Fields, Index, LOOK_BACK};
use super::rows::{RowRules, Rows};
use super::stamps::Minute;
use super::vector;
use crate::input::text::dialect::Separator;
use crate::input::text::number;
use crate::input::time::axis::TimeColumn;

/// A batch's text, separators and numbers stay in the first-level cache.
const BATCH_BYTES: usize = 12 << 10;

impl RowRules {
    /// Adds the rows of `text[start..]`, which is whole lines. `text` is under 4 GiB.
    pub(super) fn parse(&self, text: &[u8], mut start: usize, rows: &mut Rows) {
        let line_end = |at: usize| {
            text.get(at..).and_then(|rest| memchr::memchr(b'\n', rest)).map_or(text.len(), |end| at + end + 1)
        };
        while start < LOOK_BACK.min(text.len()) {
            self.parse_line(&text[start..line_end(start)], &mut Vec::new(), rows);
            start = line_end(start);
        }
        let mut index = std::mem::take(&mut rows.index);
        while start < text.len() {
            let text = &text[..line_end(start + BATCH_BYTES)];
            index.build(self.vectors, text, start, self.separator);
            self.parse_batch(text, &index, rows);
            start = text.len();
        }
        rows.index = index;
    }

    fn parse_batch(&self, text: &[u8], index: &Index, rows: &mut Rows) {
        let (mut ends, mut lines, mut fields) = (index.ends(), index.lines, Vec::new());
        let width_at =
            |ends: &[u32]| ends[1..].iter().position(|&end| text[end as usize] == b'\n').map_or(0, |last| last + 1);
        while lines > 0 {
            let width = width_at(ends);
            // A line may end in a return or, where spaces part the fields, in a blank that starts no field.
            let spaced = self.separator == Separator::SPACE;
            let is_tail = |byte: u8| (byte == b'\r') | (spaced & matches!(byte, b' ' | b'\t' | b'\n'));
            let tail = is_tail(text[ends[width] as usize - 1]);
            let (returns, padded) = (tail && !spaced, tail && spaced);
            let ends_line = |end: u32| text[end as usize] == b'\n' && is_tail(text[end as usize - 1]) == tail;
            let row_ends = || ends[width..].iter().step_by(width).copied();
            let all_end_lines = || match (spaced, returns) {
                (true, _) => row_ends().all(ends_line),
                (false, true) => row_ends().all(|end| text[end as usize - 1..=end as usize] == *b"\r\n"),
                // A stray return is no digit, so its field goes the slow way.
                (false, false) => row_ends().all(|end| text[end as usize] == b'\n'),
            };
            // If as many fields end a line as there are lines, no other field does.
            let mut regular = if !self.takes_width(width - usize::from(padded)) {
                0
            } else if ends.len() - 1 == lines * width && all_end_lines() {
                lines
            } else {
                row_ends()
                    .enumerate()
                    .take_while(|&(row, end)| ends_line(end) && width_at(&ends[row * width..]) == width)
                    .count()
            };
            // Work past an unusual line is lost, so after one the next attempt is short.
            let mut most = regular;
            loop {
                let count = regular.min(most);
                let mut done = self.parse_regular(Fields { text, ends, width, returns }, count, rows);
                most = 2 * done + 4;
                if done < count || count == 0 {
                    self.parse_line(
                        &text[ends[done * width] as usize + 1..=ends[(done + 1) * width] as usize],
                        &mut fields,
                        rows,
                    );
                    done += 1;
                }
                (ends, lines, regular) = (&ends[done * width..], lines - done, regular.saturating_sub(done));
                if regular == 0 {
                    break;
                }
            }
        }
    }

    /// Adds up to `count` lines of one width, and stops before the first that needs a closer look.
    fn parse_regular(&self, lines: Fields, mut count: usize, rows: &mut Rows) -> usize {
        if count == 0 {
            return 0;
        }
        if self.time.is_none_or(|time| time.at > 0) && !self.wanted.contains(&0) {
            count = (0..count)
                .find(|&row| !self.may_start_row(self.bare(lines.column(0).get(row)).unwrap_or(b"#")))
                .unwrap_or(count);
        }
        match self.time {
            Some(TimeColumn { at, seconds: None }) => {
                self.read_stamps(lines, at, count, rows);
                count = rows.times.len() - rows.count;
            }
            Some(TimeColumn { at, .. }) => {
                count = self.convert(lines.column(at), count, &mut rows.times, |field| self.time_value(at, field, &[]))
            }
            None => {}
        }
        for (channel, (&at, samples)) in self.wanted.iter().zip(&mut rows.channels).enumerate() {
            // If the first field that is read is empty, the line may be empty too, or hold only an event.
            let surely_a_row = channel > 0 || (self.time.is_some() && self.spare.is_empty());
            let value = |field: &[u8]| self.value_in(at, field, &[]).filter(|value| surely_a_row || !value.is_nan());
            count = self.convert(lines.column(at), count, samples, value);
        }
        rows.count += count;
        rows.discard_unfinished();
        count
    }

    /// Appends the times of up to `count` lines, whose clock is in the column `at`.
    fn read_stamps(&self, lines: Fields, at: usize, count: usize, rows: &mut Rows) {
        let (span, mut minute) = (self.stamps.span(at), None::<Minute>);
        for row in 0..count {
            let ends = &lines.ends[row * lines.width..];
            let place = |first: usize, last: usize| ends[first] as usize + 1..ends[last + 1] as usize;
            let stamp = span.map(|(first, last)| place(first, last));
            let known = minute.as_ref().zip(stamp.clone()).and_then(|(minute, stamp)| minute.time(&lines.text[stamp]));
            let time = known.or_else(|| {
                let field = |at: usize| self.bare(lines.column(at).get(row));
                let time = self.stamps.read(field, at, rows.count + row, &mut rows.dates)?;
                minute = stamp.and_then(|stamp| Minute::of(lines.text, stamp, place(at, at), time));
                Some(time)
            });
            let Some(time) = time else { break };
            rows.times.push(time);
        }
    }

    /// A field less its padding and quotes. `None` if a quote may hide a separator.
    fn bare<'a>(&self, field: &'a [u8]) -> Option<&'a [u8]> {
        match self.separator.trim(field) {
            [b'"', inside @ .., b'"'] => Some(self.separator.trim(inside)),
            [b'"', ..] | [.., b'"'] => None,
            [] if self.separator == Separator::SPACE => None,
            field => Some(field),
        }
    }

    /// Appends a column's first `count` numbers, and returns how many came before the first that is none.
    fn convert(
        &self,
        fields: Fields,
        count: usize,
        numbers: &mut Vec<f64>,
        value: impl Fn(&[u8]) -> Option<f64>,
    ) -> usize {
        let mut row = 0;
        while row < count {
            // The vector parser stops at four fields that it cannot take, or at the last few.
            let next = match self.vectors {
                Some(vectors) => {
                    let taken = vector::convert(vectors, fields, row..count, self.mark(), numbers);
                    row += taken;
                    count.min(row + if taken == 0 { 32 } else { 4 })
                }
                None => count,
            };
            while row < next {
                let field = fields.get(row);
                let quick = number::plain(field, self.mark());
                let Some(number) = quick.filter(|number| number.abs() < 1e30).or_else(|| value(self.bare(field)?))
                else {
                    return row;
                };
                numbers.push(number);
                row += 1;
            }
        }
        count
    }
}
