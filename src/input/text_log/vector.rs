//! Separators and short decimals with AVX2, on processors that have it.
//!
//! The 16 bytes that end at a number's last digit are loaded, whatever precedes the number is
//! masked, the decimal mark is shuffled out, and multiply-adds join the digits in pairs, fours and
//! eights. The digits make an exact double, as does the power of ten, so one division rounds
//! correctly (Clinger, 1990): the bits are those of the standard library's parser.

use std::arch::x86_64::*;
use std::ops::Range;

use super::batch::{Fields, Index, LOOK_BACK};
use crate::input::dialect::Separator;
use crate::input::number::POWERS_OF_TEN;

/// Proof that the processor has the instructions used here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(());

/// The 16 bytes from `KEEP[n]` mask the last `n` of a vector.
static KEEP: [u8; 48] = {
    let mut bytes = [0xff; 48];
    let mut at = 0;
    while at < 16 {
        bytes[at] = 0;
        at += 1;
    }
    bytes
};

/// What to do for a decimal mark at one of the 16 bytes, or at none.
#[repr(C, align(32))]
#[derive(Clone, Copy)]
struct AtMark {
    /// Moves the bytes before the mark up one, over it.
    shuffle: [u8; 16],
    divisor: f64,
    places: i32,
}

static AT_MARK: [AtMark; 17] = {
    let mut table = [AtMark { shuffle: [0; 16], divisor: 1.0, places: 0 }; 17];
    let mut mark = 0;
    while mark <= 16 {
        let mut at = 0;
        while at < 16 {
            // An index with its top bit set gives zero.
            table[mark].shuffle[at] = if mark < 16 && at <= mark { (at as u8).wrapping_sub(1) } else { at as u8 };
            at += 1;
        }
        if mark < 16 {
            (table[mark].divisor, table[mark].places) = (POWERS_OF_TEN[15 - mark], 15 - mark as i32);
        }
        mark += 1;
    }
    table
};

/// What surrounds the digits in a column, judged from one field and checked in every other.
#[derive(Clone, Copy)]
struct Shape {
    quoted: bool,
    /// The bytes of `e`, its sign and its one to three digits; or zero.
    exponent: usize,
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present =
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub(super) fn index(self, index: &mut Index, text: &[u8], start: usize, separator: Separator) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { build_index(index, text, start, separator) }
    }

    /// Appends the numbers of `rows`, four at a time, until four include one that is not a short
    /// decimal. Returns how many it appended.
    pub(super) fn convert(self, fields: Fields, rows: Range<usize>, mark: u8, numbers: &mut Vec<f64>) -> usize {
        let first = fields.get(rows.start);
        let digits = first.strip_suffix(b"\"").unwrap_or(first);
        let exponent =
            digits.iter().rev().take(5).position(|byte| matches!(byte, b'e' | b'E')).map_or(0, |after| after + 1);
        let shape = Shape { quoted: digits.len() < first.len(), exponent: if exponent < 3 { 0 } else { exponent } };
        let dressed = shape.quoted || shape.exponent > 0 || matches!(first.first(), Some(b' ' | b'+'));
        // Each group of four needs the ends before and after its fields.
        let ends = &fields.ends[rows.start * fields.width..=(rows.end - 1) * fields.width + 1];
        // The ends rise, so these two bound them all.
        let tail = usize::from(fields.returns) + usize::from(shape.quoted) + shape.exponent;
        if (ends[1] as usize) < LOOK_BACK + tail || ends[ends.len() - 1] as usize >= fields.text.len() {
            return 0;
        }
        numbers.reserve(rows.len());
        let (fields, groups) = (Fields { ends, ..fields }, rows.len() / 4);
        // SAFETY: `self` proves that the processor has the features, and the lines above meet the rest.
        unsafe {
            if dressed {
                convert::<true>(fields, groups, mark, shape, numbers)
            } else {
                convert::<false>(fields, groups, mark, shape, numbers)
            }
        }
    }
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
fn build_index(index: &mut Index, text: &[u8], start: usize, separator: Separator) {
    let mask = |block: &[u8; 64], wanted: u8| {
        // SAFETY: the block holds two vectors.
        let halves =
            unsafe { [_mm256_loadu_si256(block.as_ptr().cast()), _mm256_loadu_si256(block[32..].as_ptr().cast())] };
        let bits = |half| u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(half, splat(wanted))).cast_unsigned());
        bits(halves[0]) | bits(halves[1]) << 32
    };
    if separator == Separator::SPACE {
        index.build(text, start, Separator::SPACE, |block| {
            (mask(block, b' ') | mask(block, b'\t') | mask(block, b'\r'), mask(block, b'\n'))
        });
    } else {
        index.build(text, start, separator, |block| (mask(block, separator.0), mask(block, b'\n')));
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte.cast_signed())
}

/// The power of ten that `e-05` and its like stand for.
#[inline]
fn exponent_of(text: &[u8]) -> Option<i32> {
    let [b'e' | b'E', sign @ (b'+' | b'-'), digits @ ..] = text else { return None };
    let size =
        digits.iter().try_fold(0, |size, digit| digit.is_ascii_digit().then(|| size * 10 + i32::from(digit - b'0')))?;
    // `+` and `-` are the codes on either side of the comma's.
    Some(size * (i32::from(b',') - i32::from(*sign)))
}

/// Converts up to `groups` groups of four fields. With `DRESSED`, a number may also have spaces or
/// a plus before it, and the quotes and the exponent of `shape`.
///
/// # Safety
/// `fields.ends` holds the two ends of `4 * groups` fields. Each field's second end is inside
/// `fields.text`, with [`LOOK_BACK`] bytes before its return, quote and exponent. `numbers` has room
/// for all of them.
#[target_feature(enable = "avx2,bmi1")]
unsafe fn convert<const DRESSED: bool>(
    fields: Fields,
    groups: usize,
    mark: u8,
    shape: Shape,
    numbers: &mut Vec<f64>,
) -> usize {
    let Fields { text, ends, width, returns } = fields;
    let (quote, exponent) = if DRESSED { (usize::from(shape.quoted), shape.exponent) } else { (0, 0) };
    let tail = usize::from(returns) + quote + exponent;
    // After an exclusive or with `0`, digits are 0 to 9 and all else is more. The last byte must be a digit.
    let most_in_last = _mm256_set_epi64x(0x09ff_ffff_ffff_ffff, -1, 0x09ff_ffff_ffff_ffff, -1);
    let (out, mut done) = (numbers.spare_capacity_mut().as_mut_ptr().cast::<f64>(), 0);

    'groups: while done < 4 * groups {
        let (mut stops, mut lengths, mut powers) = ([0; 4], [0; 4], [0; 4]);
        for at in 0..4 {
            // SAFETY: the caller promises both ends of this field.
            let (before, end) = unsafe {
                (
                    *ends.get_unchecked((done + at) * width) as usize,
                    *ends.get_unchecked((done + at) * width + 1) as usize,
                )
            };
            stops[at] = end - tail;
            // The length less one, which wraps if there is no room for a digit.
            lengths[at] = stops[at].wrapping_sub(before + 2 + quote);
            if DRESSED {
                let unquoted = quote > 0 && (text[before + 1] != b'"' || text[stops[at] + exponent] != b'"');
                match if exponent > 0 { exponent_of(&text[stops[at]..stops[at] + exponent]) } else { Some(0) } {
                    Some(power) if !unquoted => powers[at] = power,
                    _ => break 'groups,
                }
            }
        }
        if (lengths[0] | lengths[1] | lengths[2] | lengths[3]) >= 16 {
            break;
        }

        // Two fields to a vector: their digits in groups of four, their minus signs, and their faults.
        let pair = |low: usize, high: usize| {
            // SAFETY: the caller promises 16 bytes before each stop, and no length is above 15.
            let (bytes, mut keep) = unsafe {
                let text = |at: usize| text.as_ptr().add(stops[at] - LOOK_BACK).cast();
                let keep = |at: usize| KEEP.as_ptr().add(lengths[at] + 1).cast();
                (_mm256_loadu2_m128i(text(high), text(low)), _mm256_loadu2_m128i(keep(high), keep(low)))
            };
            let is = |byte: u8| _mm256_cmpeq_epi8(bytes, splat(byte));
            let digits = _mm256_xor_si256(bytes, splat(b'0'));
            let mut faults = _mm256_subs_epu8(digits, most_in_last);
            if DRESSED {
                keep = _mm256_andnot_si256(is(b' '), keep);
                // A space after anything else is no padding.
                faults = _mm256_or_si256(faults, _mm256_andnot_si256(keep, _mm256_bslli_epi128::<1>(keep)));
            }
            let first = _mm256_andnot_si256(_mm256_bslli_epi128::<1>(keep), keep);
            let minus = _mm256_and_si256(is(b'-'), first);
            let sign = if DRESSED { _mm256_or_si256(minus, _mm256_and_si256(is(b'+'), first)) } else { minus };
            let marks = _mm256_movemask_epi8(_mm256_and_si256(is(mark), keep)).cast_unsigned();
            let marks = [marks | 1 << 16, marks >> 16 | 1 << 16].map(|bits| &AT_MARK[bits.trailing_zeros() as usize]);
            // SAFETY: each shuffle is 16 bytes.
            let shuffle =
                unsafe { _mm256_loadu2_m128i(marks[1].shuffle.as_ptr().cast(), marks[0].shuffle.as_ptr().cast()) };
            let digits = _mm256_shuffle_epi8(_mm256_and_si256(digits, _mm256_xor_si256(keep, sign)), shuffle);
            // A second mark, or a sign in the middle, is still there.
            faults = _mm256_or_si256(faults, _mm256_subs_epu8(digits, splat(9)));
            let fours = _mm256_madd_epi16(
                _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10)),
                _mm256_set1_epi32(1 << 16 | 100),
            );
            (fours, minus, faults, marks)
        };
        let ((even, even_minus, even_faults, [mark0, mark2]), (odd, odd_minus, odd_faults, [mark1, mark3])) =
            (pair(0, 2), pair(1, 3));
        let faults = _mm256_or_si256(even_faults, odd_faults);
        if _mm256_testz_si256(faults, faults) == 0 {
            break;
        }

        // Each field now has 64 bits: its first eight digits, then its last eight.
        let eights = _mm256_madd_epi16(_mm256_packus_epi32(even, odd), _mm256_set1_epi32(1 << 16 | 10_000));
        let eights = _mm256_permutevar8x32_epi32(eights, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
        let (high, low) = (
            _mm256_cvtepi32_pd(_mm256_castsi256_si128(eights)),
            _mm256_cvtepi32_pd(_mm256_extracti128_si256::<1>(eights)),
        );
        // The product is exact. The sum rounds only for 16 digits, which have no mark to divide by.
        let whole = _mm256_add_pd(_mm256_mul_pd(high, _mm256_set1_pd(1e8)), low);
        let sizes = if DRESSED && exponent > 0 {
            let powers = [
                powers[0] - mark0.places,
                powers[1] - mark1.places,
                powers[2] - mark2.places,
                powers[3] - mark3.places,
            ];
            let inexact = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GE_OQ>(whole, _mm256_set1_pd(1e15))) != 0;
            // Up to 10¹⁵ times 10¹⁴, so that the codes of an open sensor go the slow way.
            if inexact || powers.iter().any(|power| !(-22..=14).contains(power)) {
                break;
            }
            let tens = |sign: i32| {
                let ten = |at: usize| POWERS_OF_TEN[(sign * powers[at]).max(0) as usize];
                _mm256_setr_pd(ten(0), ten(1), ten(2), ten(3))
            };
            _mm256_div_pd(_mm256_mul_pd(whole, tens(1)), tens(-1))
        } else {
            _mm256_div_pd(whole, _mm256_setr_pd(mark0.divisor, mark1.divisor, mark2.divisor, mark3.divisor))
        };
        let positive = _mm256_cmpeq_epi64(_mm256_packs_epi16(even_minus, odd_minus), _mm256_setzero_si256());
        let signs = _mm256_andnot_pd(_mm256_castsi256_pd(positive), _mm256_set1_pd(-0.0));
        // SAFETY: the caller promises the room.
        unsafe { _mm256_storeu_pd(out.add(done), _mm256_or_pd(sizes, signs)) };
        done += 4;
    }
    // SAFETY: this many more numbers were written.
    unsafe { numbers.set_len(numbers.len() + done) };
    done
}
