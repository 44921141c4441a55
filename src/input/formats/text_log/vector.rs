//! Separators and short decimals with AVX2, on processors that have it.
//!
//! The 16 bytes that end at a number's last digit are loaded, whatever precedes the number is
//! masked, the decimal mark is shuffled out, and multiply-adds join the digits in pairs, fours and
//! eights. The digits make an exact double, as does the power of ten, so one division rounds
//! correctly (Clinger, 1990): the bits are those of the standard library's parser.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::ops::Range;

use super::batch::{Fields, Index, LOOK_BACK};
use super::wide;
use crate::input::text::dialect::Separator;
use crate::input::text::number::POWERS_OF_TEN;

/// Proof that the processor has the instructions used here, and whether it has those of [`wide`] too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Vectors {
    wide: bool,
}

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
#[repr(C, align(64))]
#[derive(Clone, Copy)]
struct AtMark {
    /// Moves the bytes before the mark up one, over it.
    shuffle: [u8; 16],
    /// All ones at the mark.
    place: [u8; 16],
    divisor: f64,
    places: i32,
}

static AT_MARK: [AtMark; 17] = {
    let mut table = [AtMark { shuffle: [0; 16], place: [0; 16], divisor: 1.0, places: 0 }; 17];
    let mut mark = 0;
    while mark <= 16 {
        let mut at = 0;
        while at < 16 {
            // An index with its top bit set gives zero.
            table[mark].shuffle[at] = if mark < 16 && at <= mark { (at as u8).wrapping_sub(1) } else { at as u8 };
            at += 1;
        }
        if mark < 16 {
            table[mark].place[mark] = 0xff;
            (table[mark].divisor, table[mark].places) = (POWERS_OF_TEN[15 - mark], 15 - mark as i32);
        }
        mark += 1;
    }
    table
};

/// What surrounds the digits in a column, judged from one field and checked in every other.
#[derive(Clone, Copy)]
struct Shape {
    mark: u8,
    at_mark: &'static AtMark,
    /// Whether it starts with a space or a plus.
    padded: bool,
    quoted: bool,
    /// The bytes of `e`, its sign and its one to three digits; or zero.
    exponent: usize,
}

impl Shape {
    fn of(field: &[u8], mark: u8) -> Self {
        let number = field.strip_suffix(b"\"").unwrap_or(field);
        let exponent =
            (3..=number.len().min(5)).find(|length| number[number.len() - length] | 0x20 == b'e').unwrap_or(0);
        let places = number[..number.len() - exponent].iter().rev().take(16).position(|&byte| byte == mark);
        let at_mark = &AT_MARK[places.map_or(16, |places| 15 - places)];
        Self {
            mark,
            at_mark,
            padded: matches!(field.first(), Some(b' ' | b'+')),
            quoted: number.len() < field.len(),
            exponent,
        }
    }
}

impl Vectors {
    pub(super) fn detect(wide: bool) -> Option<Self> {
        let present =
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt");
        present.then_some(Self { wide: wide && wide::is_available() })
    }

    pub(super) fn index(self, index: &mut Index, text: &[u8], start: usize, separator: Separator) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe {
            if self.wide && separator != Separator::SPACE {
                wide::build_index(index, text, start, separator.0)
            } else {
                build_index(index, text, start, separator)
            }
        }
    }

    /// Appends the numbers of `rows`, four at a time, until four include one that is not a short
    /// decimal. Returns how many it appended.
    pub(super) fn convert(self, fields: Fields, rows: Range<usize>, mark: u8, numbers: &mut Vec<f64>) -> usize {
        let shape = Shape::of(fields.get(rows.start), mark);
        let ends = &fields.ends[rows.start * fields.width..=(rows.end - 1) * fields.width + 1];
        // The ends rise, so these two bound them all.
        let tail = usize::from(fields.returns) + usize::from(shape.quoted) + shape.exponent;
        if rows.len() < 4 || (ends[1] as usize) < LOOK_BACK + tail || ends[ends.len() - 1] as usize >= fields.text.len()
        {
            return 0;
        }
        let mut attempt = |kernel: unsafe fn(Fields, usize, Shape, &mut Vec<f64>) -> usize, done: usize| {
            let fields = Fields { ends: ends.get(done * fields.width..).unwrap_or_default(), ..fields };
            // SAFETY: `self` proves that the processor has the features, and the lines above meet the rest.
            done + unsafe { kernel(fields, (rows.len() - done) / 4, shape, numbers) }
        };
        // Most programs write the same number of places throughout a column.
        let fixed = shape.at_mark.places > 0;
        if shape.padded || shape.quoted || shape.exponent > 0 {
            let done = if fixed { attempt(convert::<true, true>, 0) } else { 0 };
            attempt(convert::<false, true>, done)
        } else {
            let done = if fixed { attempt(convert::<true, false>, 0) } else { 0 };
            attempt(convert::<false, false>, done)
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

/// Four fields between the two steps of their conversion. One long chain of dependent instructions
/// would leave the processor idle; two short loops do not.
#[derive(Clone, Copy)]
struct Group {
    /// 64 bits for each field: its first eight digits, then its last eight.
    eights: __m256i,
    /// 64 bits for each field, which are zero unless it has a minus.
    minus: __m256i,
    divisors: [f64; 4],
    factors: [f64; 4],
}

/// Groups that go through each step together.
const GROUPS: usize = 16;

/// Converts up to `groups` groups of four fields, and returns the number of fields. With `FIXED`,
/// every decimal mark is where `shape` has it. With `DRESSED`, a number may also have spaces or a
/// plus before it, and the quotes and the exponent of `shape`.
///
/// # Safety
/// `fields.ends` holds the two ends of `4 * groups` fields. Each field's second end is inside
/// `fields.text`, with [`LOOK_BACK`] bytes before its return, quote and exponent.
#[target_feature(enable = "avx2,bmi1")]
#[inline(never)]
unsafe fn convert<const FIXED: bool, const DRESSED: bool>(
    fields: Fields,
    groups: usize,
    shape: Shape,
    numbers: &mut Vec<f64>,
) -> usize {
    let before = numbers.len();
    numbers.reserve(4 * groups);
    let mut halfway = [MaybeUninit::<Group>::uninit(); GROUPS];
    let mut ends = fields.ends.as_ptr();
    for first in (0..groups).step_by(GROUPS) {
        let (wanted, mut taken) = (GROUPS.min(groups - first), 0);
        while taken < wanted {
            // SAFETY: `ends` is at one of the groups that the caller promises.
            let Some(group) = (unsafe { read_digits::<FIXED, DRESSED>(&fields, ends, shape) }) else { break };
            halfway[taken].write(group);
            (ends, taken) = (ends.wrapping_add(4 * fields.width), taken + 1);
        }
        for (group, out) in halfway[..taken].iter().zip(numbers.spare_capacity_mut().as_chunks_mut::<4>().0) {
            // SAFETY: the first `taken` groups were written, and `out` has room for a vector.
            unsafe { _mm256_storeu_pd(out.as_mut_ptr().cast(), to_numbers::<DRESSED>(group.assume_init_ref())) };
        }
        // SAFETY: room was reserved for all the groups, so this many more numbers were written.
        unsafe { numbers.set_len(numbers.len() + 4 * taken) };
        if taken < wanted {
            break;
        }
    }
    numbers.len() - before
}

/// The digits of the four fields whose first lies after `*ends`, if all are short decimals.
///
/// # Safety
/// As for [`convert`], for these four fields.
#[inline]
#[target_feature(enable = "avx2,bmi1")]
unsafe fn read_digits<const FIXED: bool, const DRESSED: bool>(
    fields: &Fields,
    ends: *const u32,
    shape: Shape,
) -> Option<Group> {
    let Fields { text, width, returns, .. } = *fields;
    let (quote, exponent) = if DRESSED { (usize::from(shape.quoted), shape.exponent) } else { (0, 0) };
    let tail = usize::from(returns) + quote + exponent;
    let (mut stops, mut lengths, mut powers) = ([0; 4], [0; 4], [0; 4]);
    for at in 0..4 {
        // SAFETY: the caller promises both ends of this field.
        let (before, end) = unsafe { (*ends.add(at * width), *ends.add(at * width + 1)) };
        stops[at] = end as usize;
        // The length less one, which wraps if there is no room for a digit.
        lengths[at] = end.wrapping_sub(before).wrapping_sub((tail + quote + 2) as u32);
        if DRESSED {
            let stop = stops[at] - tail;
            if quote > 0 && (text[before as usize + 1] != b'"' || text[stop + exponent] != b'"') {
                return None;
            }
            powers[at] = if exponent > 0 { exponent_of(&text[stop..stop + exponent])? } else { 0 };
        }
    }
    if (lengths[0] | lengths[1] | lengths[2] | lengths[3]) >= 16 {
        return None;
    }

    // Two fields to a vector: their digits in groups of four, their minus signs, their faults and their marks.
    let pair = |low: usize, high: usize| {
        // SAFETY: the caller promises 16 bytes before each field's tail, and no length is above 15.
        let (bytes, mut keep) = unsafe {
            let text = |at: usize| text.as_ptr().wrapping_sub(tail + LOOK_BACK).wrapping_add(stops[at]).cast();
            let keep = |at: usize| KEEP.as_ptr().add(lengths[at] as usize + 1).cast();
            (_mm256_loadu2_m128i(text(high), text(low)), _mm256_loadu2_m128i(keep(high), keep(low)))
        };
        let is = |byte: u8| _mm256_cmpeq_epi8(bytes, splat(byte));
        // After an exclusive or with `0`, digits are 0 to 9 and all else is more.
        let digits = _mm256_xor_si256(bytes, splat(b'0'));
        let mut faults = _mm256_setzero_si256();
        if DRESSED {
            keep = _mm256_andnot_si256(is(b' '), keep);
            // A space after anything else is no padding.
            faults = _mm256_andnot_si256(keep, _mm256_bslli_epi128::<1>(keep));
        }
        let first = _mm256_andnot_si256(_mm256_bslli_epi128::<1>(keep), keep);
        let minus = _mm256_and_si256(is(b'-'), first);
        let sign = if DRESSED { _mm256_or_si256(minus, _mm256_and_si256(is(b'+'), first)) } else { minus };
        let marks = _mm256_and_si256(is(shape.mark), keep);
        let at_marks = if FIXED {
            // A digit follows the mark, so the last byte needs no test of its own.
            let expected = both(&shape.at_mark.place, &shape.at_mark.place);
            faults = _mm256_or_si256(faults, _mm256_andnot_si256(marks, expected));
            [shape.at_mark; 2]
        } else {
            let most = _mm256_set_epi64x(0x09ff_ffff_ffff_ffff, -1, 0x09ff_ffff_ffff_ffff, -1);
            faults = _mm256_or_si256(faults, _mm256_subs_epu8(digits, most));
            let bits = _mm256_movemask_epi8(marks).cast_unsigned();
            [bits as u16, (bits >> 16) as u16].map(|bits| &AT_MARK[bits.trailing_zeros() as usize])
        };
        let digits = _mm256_and_si256(digits, _mm256_xor_si256(keep, sign));
        let digits = _mm256_shuffle_epi8(digits, both(&at_marks[0].shuffle, &at_marks[1].shuffle));
        // A second mark, or a sign in the middle, is still there.
        faults = _mm256_or_si256(faults, _mm256_subs_epu8(digits, splat(9)));
        let twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
        (_mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100)), minus, faults, at_marks)
    };
    let (even, even_minus, even_faults, [mark0, mark2]) = pair(0, 2);
    let (odd, odd_minus, odd_faults, [mark1, mark3]) = pair(1, 3);
    let faults = _mm256_or_si256(even_faults, odd_faults);
    if _mm256_testz_si256(faults, faults) == 0 {
        return None;
    }
    let mut group = Group {
        eights: _mm256_madd_epi16(_mm256_packus_epi32(even, odd), _mm256_set1_epi32(1 << 16 | 10_000)),
        minus: _mm256_packs_epi16(even_minus, odd_minus),
        divisors: [mark0.divisor, mark1.divisor, mark2.divisor, mark3.divisor],
        factors: [1.0; 4],
    };
    if DRESSED && exponent > 0 {
        for (at, mark) in [mark0, mark1, mark2, mark3].into_iter().enumerate() {
            // Sixteen digits may not be exact. And the codes of an open sensor, above 10³⁰, go the slow way.
            let power = Some(powers[at] - mark.places)
                .filter(|power| (-22..=14).contains(power) && (lengths[at] < 15 || mark.places > 0))?;
            group.factors[at] = POWERS_OF_TEN[power.max(0) as usize];
            group.divisors[at] = POWERS_OF_TEN[(-power).max(0) as usize];
        }
    }
    Some(group)
}

#[inline]
#[target_feature(enable = "avx2")]
fn both(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
    // SAFETY: each is 16 bytes.
    unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn to_numbers<const DRESSED: bool>(group: &Group) -> __m256d {
    let vector = |[a, b, c, d]: [f64; 4]| _mm256_setr_pd(a, b, c, d);
    let eights = _mm256_permutevar8x32_epi32(group.eights, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
    let high = _mm256_cvtepi32_pd(_mm256_castsi256_si128(eights));
    let low = _mm256_cvtepi32_pd(_mm256_extracti128_si256::<1>(eights));
    // The product is exact. The sum rounds only for 16 digits, which have no mark to divide by.
    let whole = _mm256_add_pd(_mm256_mul_pd(high, _mm256_set1_pd(1e8)), low);
    let whole = if DRESSED { _mm256_mul_pd(whole, vector(group.factors)) } else { whole };
    let positive = _mm256_castsi256_pd(_mm256_cmpeq_epi64(group.minus, _mm256_setzero_si256()));
    _mm256_or_pd(_mm256_div_pd(whole, vector(group.divisors)), _mm256_andnot_pd(positive, _mm256_set1_pd(-0.0)))
}
