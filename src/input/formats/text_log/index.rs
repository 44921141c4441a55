//! Where the fields of a batch of lines end, found 64 bytes at a time.

use fearless_simd::{prelude::*, u8x64};

use crate::input::simd::{Vectors, vectorized};
use crate::input::text::dialect::Separator;

/// A vector load takes up to this many bytes before a field's end.
pub(super) const LOOK_BACK: usize = 33;

#[derive(Debug, Default)]
pub(super) struct Index {
    /// The end of the line before the first, then each field's separator or line end, rising. Past
    /// `count` there is only room.
    ends: Vec<u32>,
    count: usize,
    pub(super) lines: usize,
}

impl Index {
    pub(super) fn ends(&self) -> &[u32] {
        &self.ends[..self.count]
    }

    /// Indexes `text[start..]`, which is whole lines.
    pub(super) fn build(&mut self, vectors: Option<Vectors>, text: &[u8], start: usize, separator: Separator) {
        if self.ends.len() < text.len() - start + 130 {
            self.ends.resize(text.len() - start + 130, 0);
        }
        let ends = &mut self.ends[..];
        (self.count, self.lines) = match vectors {
            Some(vectors) => vectorized!(vectors, simd => find_ends(
                ends,
                text,
                start,
                separator,
                #[inline(always)]
                |block, wanted| u8x64::load_array_ref(simd, block).simd_eq(wanted).to_bitmask()
            )),
            None => find_ends(ends, text, start, separator, mask_by_words),
        };
    }
}

/// Returns the number of ends, and of lines. `mask` gives a bit for each byte that equals another.
#[inline(always)]
fn find_ends(
    ends: &mut [u32],
    text: &[u8],
    start: usize,
    separator: Separator,
    mask: impl Fn(&[u8; 64], u8) -> u64,
) -> (usize, usize) {
    let (blocks, rest) = text[start..].as_chunks::<64>();
    let mut last = [b'0'; 64];
    last[..rest.len()].copy_from_slice(rest);
    ends[0] = start as u32 - 1;
    let (mut count, mut lines, mut after_blank) = (1, 0, 1);
    for number in 0..=blocks.len() {
        let (block, base) = (blocks.get(number).unwrap_or(&last), (start + 64 * number) as u32);
        let (mut separators, line_ends) = (mask(block, separator.0), mask(block, b'\n'));
        if separator == Separator::SPACE {
            separators |= mask(block, b'\t') | mask(block, b'\r');
            // Only the first of a run of spaces ends a field.
            let blanks = separators | line_ends;
            separators &= !(blanks << 1 | after_blank);
            after_blank = blanks >> 63;
        }
        let mut bits = separators | line_ends;
        let found = bits.count_ones() as usize;
        let places: &mut [u32; 64] = ends[count..].first_chunk_mut().expect("there is room for an end at every byte");
        // Writing a fixed number of places, needed or not, saves a branch that could not be predicted.
        write_places(&mut places[..5], base, &mut bits);
        if found > 5 {
            write_places(&mut places[5..10], base, &mut bits);
            if found > 10 {
                write_places(&mut places[10..14], base, &mut bits);
                write_places(&mut places[14..found.max(14)], base, &mut bits);
            }
        }
        (count, lines) = (count + found, lines + line_ends.count_ones() as usize);
    }
    (count, lines)
}

/// Moves the lowest of `bits` to `places`.
#[inline(always)]
fn write_places(places: &mut [u32], base: u32, bits: &mut u64) {
    for place in places {
        // SAFETY: `place` is a reference. The write is volatile only to keep the compiler from gathering the
        // places into a vector, which is slower.
        unsafe { std::ptr::write_volatile(place, base + bits.trailing_zeros()) };
        *bits &= bits.wrapping_sub(1);
    }
}

/// A bit for each byte that equals `wanted`, found eight bytes at a time.
fn mask_by_words(block: &[u8; 64], wanted: u8) -> u64 {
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
    pub(super) text: &'a [u8],
    /// Part of an [`Index`] of `text`, so they rise. A row's field lies between `ends[row * width]` and the next.
    pub(super) ends: &'a [u32],
    pub(super) width: usize,
    /// Whether each field ends in a return.
    pub(super) returns: bool,
}

impl<'a> Fields<'a> {
    /// The column at `at`, if these are the first.
    pub(super) fn column(self, at: usize) -> Self {
        Self { ends: &self.ends[at..], returns: self.returns && at + 1 == self.width, ..self }
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> &'a [u8] {
        &self.text[self.ends[row * self.width] as usize + 1
            ..self.ends[row * self.width + 1] as usize - usize::from(self.returns)]
    }
}
