//! A column of decimals to doubles, four at a time, with the bits of the standard library's parser.
//!
//! The bytes that end at a number's last digit are loaded, whatever precedes the number is masked, the decimal
//! mark is taken out, and multiplications join the digits in pairs, fours and eights. [`short`] does this for up to
//! 16 characters, and [`long`] for the 17 digits and more that Python and MATLAB write.

mod long;
mod short;

use std::mem::MaybeUninit;
use std::ops::Range;

use fearless_simd::{f64x4, i16x16, i32x8, prelude::*, u8x32, u16x16, u64x4};

use super::index::{Fields, LOOK_BACK};
use crate::input::simd::{Vectors, vectorized};
use long::Long;
use short::Short;

/// What surrounds the digits in a column, judged from one field and checked in every other.
#[derive(Clone, Copy)]
struct Shape {
    mark: u8,
    /// The digits after the mark, if it is among the last 16 bytes.
    places: Option<usize>,
    /// Whether it starts with a space or a plus.
    padded: bool,
    quoted: bool,
    /// The bytes of `e`, its sign and its one to three digits; or zero.
    exponent: usize,
    /// The bytes of the exponent, the quote and the return.
    tail: usize,
}

impl Shape {
    fn of(field: &[u8], mark: u8, returns: bool) -> Self {
        let number = field.strip_suffix(b"\"").unwrap_or(field);
        let exponent =
            (3..=number.len().min(5)).find(|length| number[number.len() - length] | 0x20 == b'e').unwrap_or(0);
        let quoted = number.len() < field.len();
        Self {
            mark,
            places: number[..number.len() - exponent].iter().rev().take(16).position(|&byte| byte == mark),
            padded: matches!(field.first(), Some(b' ' | b'+')),
            quoted,
            exponent,
            tail: exponent + usize::from(quoted) + usize::from(returns),
        }
    }

    /// The power of ten after the digits that stop at `stop`, if the field that follows `before` has this shape.
    #[inline(always)]
    fn power(&self, text: &[u8], before: usize, stop: usize) -> Option<i32> {
        if self.quoted && (text[before + 1] != b'"' || text[stop + self.exponent] != b'"') {
            return None;
        }
        let (sign, digits) = match &text[stop..stop + self.exponent] {
            [] => return Some(0),
            [b'e' | b'E', sign @ (b'+' | b'-'), digits @ ..] => (*sign, digits),
            _ => return None,
        };
        let add = |size: i32, digit: &u8| digit.is_ascii_digit().then(|| size * 10 + i32::from(digit - b'0'));
        // `+` and `-` are the codes on either side of the comma's.
        Some(digits.iter().try_fold(0, add)? * (i32::from(b',') - i32::from(sign)))
    }
}

/// Appends the numbers of `rows`, four at a time, until four include one that no kernel takes. Returns how many
/// it appended.
pub(super) fn convert(vectors: Vectors, fields: Fields, rows: Range<usize>, mark: u8, numbers: &mut Vec<f64>) -> usize {
    if rows.len() < 4 {
        return 0;
    }
    let shape = Shape::of(fields.get(rows.start), mark, fields.returns);
    let ends = &fields.ends[rows.start * fields.width..=(rows.end - 1) * fields.width + 1];
    // The ends rise, so these two bound them all.
    if (ends[1] as usize) < LOOK_BACK + shape.tail || ends[ends.len() - 1] as usize >= fields.text.len() {
        return 0;
    }
    let mut done = 0;
    macro_rules! attempt {
        ($kernel:ty) => {
            if rows.len() - done >= 4 {
                let (fields, groups) = (Fields { ends: &ends[done * fields.width..], ..fields }, (rows.len() - done) / 4);
                // SAFETY: `ends` has both ends of every row, and the lines above bound them.
                done += vectorized!(vectors, simd => unsafe { run::<_, $kernel>(simd, fields, groups, shape, numbers) });
            }
        };
    }
    // Most programs write the same number of places throughout a column.
    let fixed = shape.places.is_some_and(|places| places > 0);
    if shape.padded || shape.quoted || shape.exponent > 0 {
        if fixed {
            attempt!(Short<true, true>);
        }
        attempt!(Short<false, true>);
        attempt!(Long<true>);
    } else {
        if fixed {
            attempt!(Short<true, false>);
        }
        attempt!(Short<false, false>);
        attempt!(Long<false>);
    }
    done
}

/// A conversion of four fields in two steps. One long chain of dependent instructions would leave the processor
/// idle; two short loops do not.
trait Kernel<S: Simd> {
    type Digits: Copy;

    /// `None` unless all four are numbers that this kernel takes.
    ///
    /// # Safety
    /// Each of `ends` is inside `text`, with [`LOOK_BACK`] bytes before the shape's tail.
    unsafe fn digits(simd: S, text: &[u8], befores: [u32; 4], ends: [u32; 4], shape: &Shape) -> Option<Self::Digits>;

    /// `None` if one of them may not be rounded correctly.
    fn numbers(simd: S, digits: &Self::Digits) -> Option<f64x4<S>>;
}

/// Groups of four that go through each step together.
const GROUPS: usize = 16;

/// Converts up to `groups` groups of four fields, and returns the number of fields.
///
/// # Safety
/// `fields.ends` holds the two ends of `4 * groups` fields, and each second end is as [`Kernel::digits`] needs.
#[inline(always)]
unsafe fn run<S: Simd, K: Kernel<S>>(
    simd: S,
    fields: Fields,
    groups: usize,
    shape: Shape,
    numbers: &mut Vec<f64>,
) -> usize {
    let Fields { text, width, .. } = fields;
    let mut halfway = [MaybeUninit::<K::Digits>::uninit(); GROUPS];
    numbers.reserve(4 * groups);
    let (room, mut ends, mut done) = (numbers.spare_capacity_mut().as_chunks_mut::<4>().0, fields.ends.as_ptr(), 0);
    'batches: while done < groups {
        let (wanted, mut taken) = (GROUPS.min(groups - done), 0);
        while taken < wanted {
            // SAFETY: `ends` is at one of the groups that the caller promises.
            let digits = unsafe {
                let four = |ends: *const u32| [*ends, *ends.add(width), *ends.add(2 * width), *ends.add(3 * width)];
                K::digits(simd, text, four(ends), four(ends.add(1)), &shape)
            };
            let Some(digits) = digits else { break };
            halfway[taken].write(digits);
            (ends, taken) = (ends.wrapping_add(4 * width), taken + 1);
        }
        for (digits, out) in halfway[..taken].iter().zip(&mut room[done..]) {
            // SAFETY: the first `taken` groups were written.
            let Some(four) = K::numbers(simd, unsafe { digits.assume_init_ref() }) else { break 'batches };
            let [a, b, c, d] = four.to_array();
            (*out, done) =
                ([MaybeUninit::new(a), MaybeUninit::new(b), MaybeUninit::new(c), MaybeUninit::new(d)], done + 1);
        }
        if taken < wanted {
            break;
        }
    }
    // SAFETY: this many groups of the spare room were written.
    unsafe { numbers.set_len(numbers.len() + 4 * done) };
    4 * done
}

/// The bytes from `KEEP[32 + n - length]` mask the last `n` of a vector of that length.
static KEEP: [u8; 64] = {
    let mut bytes = [0; 64];
    let mut at = 32;
    while at < 64 {
        bytes[at] = 0xff;
        at += 1;
    }
    bytes
};

/// # Safety
/// `bytes` has `LENGTH` from `at`.
#[inline(always)]
unsafe fn bytes_at<const LENGTH: usize>(bytes: &[u8], at: usize) -> &[u8; LENGTH] {
    debug_assert!(at + LENGTH <= bytes.len());
    // SAFETY: the caller promises it.
    unsafe { &*bytes.as_ptr().add(at).cast() }
}

/// Joins the digits of two vectors in eights, in their order.
#[inline(always)]
fn eights<S: Simd>(simd: S, first: u8x32<S>, second: u8x32<S>) -> i32x8<S> {
    #[inline(always)]
    fn join<S: Simd>(simd: S, pairs: i16x16<S>, weight: i32) -> i32x8<S> {
        simd.pairwise_dot_product_i16x16(pairs, i32x8::splat(simd, 1 << 16 | weight).bitcast())
    }
    // The high byte of the product is ten times the first digit, and the second.
    let first = (first.bitcast::<u16x16<S>>() * (10 << 8 | 1)) >> 8;
    let second = (second.bitcast::<u16x16<S>>() * (10 << 8 | 1)) >> 8;
    let fours = simd.saturating_narrow_i32x8(join(simd, first.bitcast(), 100), join(simd, second.bitcast(), 100));
    join(simd, fours, 10_000)
}

/// The first of each two numbers, and the second.
#[inline(always)]
fn halves<S: Simd>(eights: i32x8<S>) -> (f64x4<S>, f64x4<S>) {
    // The last bits of a double in [2⁵², 2⁵³) are its excess over 2⁵².
    const BASE: f64 = (1_u64 << 52) as f64;
    let both: u64x4<S> = eights.bitcast();
    let (first, second) = ((both & 0xffff_ffff) | BASE.to_bits(), (both >> 32) | BASE.to_bits());
    (first.bitcast::<f64x4<S>>() - BASE, second.bitcast::<f64x4<S>>() - BASE)
}
