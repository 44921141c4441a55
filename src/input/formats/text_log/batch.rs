//! The fast way through a text log: find every separator of a batch of lines, then convert only
//! the wanted columns, one column at a time. A line that is unusual in any way goes to
//! [`RowRules::parse_line`], which defines the result.

use std::sync::OnceLock;

use super::rows::{RowRules, Rows};
use crate::input::text::dialect::Separator;
use crate::input::text::number;
use crate::input::time::axis::TimeColumn;

/// A batch's text, separators and numbers stay in the first-level cache.
const BATCH_BYTES: usize = 12 << 10;
/// A vector load takes this many bytes before a field's end.
pub(super) const LOOK_BACK: usize = 16;

/// How text becomes numbers. All give the same bits; `CUTFIT_PARSER` picks one, for the benchmark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Parser {
    #[cfg(target_arch = "x86_64")]
    Vector(super::vector::Vectors),
    /// Eight bytes at a time to find separators, and one at a time in a number.
    Portable,
    /// As `Portable`, with fast-float2 for every number.
    Library,
}

impl Parser {
    pub(super) fn chosen() -> Self {
        static CHOSEN: OnceLock<Parser> = OnceLock::new();
        *CHOSEN.get_or_init(|| match std::env::var("CUTFIT_PARSER").as_deref() {
            Ok("portable") => Self::Portable,
            Ok("library") => Self::Library,
            other => Self::fastest(other != Ok("avx2")),
        })
    }

    /// The vector parser if the processor has one; with AVX-512 too if `wide`.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn fastest(wide: bool) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(vectors) = super::vector::Vectors::detect(wide) {
            return Self::Vector(vectors);
        }
        Self::Portable
    }
}

/// Where the fields of some lines end.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// The end of the line before the first, then each field's separator or line end, rising. Past
    /// `count` there is only room.
    ends: Vec<u32>,
    count: usize,
    lines: usize,
}

impl Index {
    /// Indexes `text[start..]`, which is whole lines. `find` is given 64 bytes, their position, and
    /// room for their fields' ends; it returns how many fields and lines end there.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        text: &[u8],
        start: usize,
        mut find: impl FnMut(&[u8; 64], u32, &mut [u32; 64]) -> (usize, usize),
    ) {
        let (blocks, rest) = text[start..].as_chunks::<64>();
        let mut last = [b'0'; 64];
        last[..rest.len()].copy_from_slice(rest);
        if self.ends.len() < text.len() - start + 130 {
            self.ends.resize(text.len() - start + 130, 0);
        }
        self.ends[0] = start as u32 - 1;
        let (mut count, mut lines) = (1, 0);
        for number in 0..=blocks.len() {
            let places =
                self.ends[count..].first_chunk_mut().expect("there is room for an end at every byte, and more");
            let found = find(blocks.get(number).unwrap_or(&last), (start + 64 * number) as u32, places);
            (count, lines) = (count + found.0, lines + found.1);
        }
        (self.count, self.lines) = (count, lines);
    }

    /// As [`Self::fill`]. `masks` gives a bit for each byte that is a separator, and for each that is a line end.
    #[inline(always)]
    pub(super) fn build(
        &mut self,
        text: &[u8],
        start: usize,
        separator: Separator,
        masks: impl Fn(&[u8; 64]) -> (u64, u64),
    ) {
        let mut after_blank = 1;
        self.fill(
            text,
            start,
            #[inline(always)]
            |block, base, places| {
                let (mut separators, line_ends) = masks(block);
                if separator == Separator::SPACE {
                    // Only the first of a run of spaces ends a field.
                    let blanks = separators | line_ends;
                    separators &= !(blanks << 1 | after_blank);
                    after_blank = blanks >> 63;
                }
                let mut bits = separators | line_ends;
                let found = bits.count_ones() as usize;
                let mut write = |places: &mut [u32]| {
                    for place in places {
                        // SAFETY: `place` is a reference. The write is volatile only to keep the compiler from
                        // gathering the places into a vector, which is slower.
                        unsafe { std::ptr::write_volatile(place, base + bits.trailing_zeros()) };
                        bits &= bits.wrapping_sub(1);
                    }
                };
                // Writing a fixed number of places, needed or not, saves a branch that could not be predicted.
                write(&mut places[..10]);
                if found > 10 {
                    write(&mut places[10..14]);
                    if found > 14 {
                        write(&mut places[14..found]);
                    }
                }
                (found, line_ends.count_ones() as usize)
            },
        );
    }
}

/// A bit for each byte that equals `wanted`, found eight bytes at a time.
fn portable_mask(block: &[u8; 64], wanted: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    const LOW_BITS: u64 = 0x7f * ONES;
    block.as_chunks::<8>().0.iter().enumerate().fold(0, |mask, (at, word)| {
        let difference = u64::from_le_bytes(*word) ^ (u64::from(wanted) * ONES);
        let top_bits = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
        // The product gathers the eight top bits in its highest byte.
        mask | (top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) << (8 * at)
    })
}

/// One column of some regular lines.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    /// Each of `ends` is a position in `text`, no less than `LOOK_BACK - 1`, and they rise.
    pub(super) text: &'a [u8],
    /// A row's field lies between `ends[row * width]` and the next.
    pub(super) ends: &'a [u32],
    pub(super) width: usize,
    /// Whether each field ends in a return.
    pub(super) returns: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn get(&self, row: usize) -> &'a [u8] {
        &self.text[self.ends[row * self.width] as usize + 1
            ..self.ends[row * self.width + 1] as usize - usize::from(self.returns)]
    }
}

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
            match self.parser {
                #[cfg(target_arch = "x86_64")]
                Parser::Vector(vectors) => vectors.index(&mut index, text, start, self.separator),
                Parser::Portable | Parser::Library => index.build(text, start, self.separator, |block| {
                    let blanks = if self.separator == Separator::SPACE {
                        portable_mask(block, b'\t') | portable_mask(block, b'\r')
                    } else {
                        0
                    };
                    (portable_mask(block, self.separator.0) | blanks, portable_mask(block, b'\n'))
                }),
            }
            self.parse_batch(text, &index, rows);
            start = text.len();
        }
        rows.index = index;
    }

    fn parse_batch(&self, text: &[u8], index: &Index, rows: &mut Rows) {
        let (mut ends, mut lines, mut fields) = (&index.ends[..index.count], index.lines, Vec::new());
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
        let column =
            |at: usize| Fields { ends: &lines.ends[at..], returns: lines.returns && at + 1 == lines.width, ..lines };
        if self.time.is_none_or(|time| time.at > 0) && !self.wanted.contains(&0) {
            count = (0..count)
                .find(|&row| !self.may_start_row(self.bare(column(0).get(row)).unwrap_or(b"#")))
                .unwrap_or(count);
        }
        match self.time {
            Some(TimeColumn { at, seconds: None }) => {
                for row in 0..count {
                    let field = |at: usize| self.bare(column(at).get(row));
                    let Some(time) = self.stamps.read(field, at, rows.count + row, &mut rows.dates) else { break };
                    rows.times.push(time);
                }
                count = rows.times.len() - rows.count;
            }
            Some(TimeColumn { at, .. }) => {
                count = self.convert(column(at), count, &mut rows.times, |field| self.time_value(at, field, &[]))
            }
            None => {}
        }
        for (channel, (&at, samples)) in self.wanted.iter().zip(&mut rows.channels).enumerate() {
            // If the first field that is read is empty, the line may be empty too, or hold only an event.
            let surely_a_row = channel > 0 || (self.time.is_some() && self.spare.is_empty());
            let value = |field: &[u8]| self.value_in(at, field, &[]).filter(|value| surely_a_row || !value.is_nan());
            count = self.convert(column(at), count, samples, value);
        }
        rows.count += count;
        rows.discard_unfinished();
        count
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
            let next = match self.parser {
                #[cfg(target_arch = "x86_64")]
                Parser::Vector(vectors) => {
                    let taken = vectors.convert(fields, row..count, self.mark(), numbers);
                    row += taken;
                    count.min(row + if taken == 0 { 32 } else { 4 })
                }
                Parser::Portable | Parser::Library => count,
            };
            while row < next {
                let field = fields.get(row);
                let quick = match self.parser {
                    Parser::Library => number::long_decimal(field, self.mark()),
                    _ => number::plain(field, self.mark()),
                };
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
