//! Decimals of up to 16 characters, two to a vector.
//!
//! The digits make an exact double, as does the power of ten, so one division rounds correctly (Clinger, 1990).

use fearless_simd::{f64x4, i32x8, mask8x32, prelude::*, u8x16, u8x32, u64x4};

use super::{KEEP, Kernel, Shape, bytes_at, eights, halves};
use crate::input::text::number::POWERS_OF_TEN;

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
            // The first byte takes the mark's, which is zero by then.
            let from = if mark == 16 || at > mark {
                at
            } else if at == 0 {
                mark
            } else {
                at - 1
            };
            table[mark].shuffle[at] = from as u8;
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

/// With `FIXED`, every decimal mark is where the shape has it. With `DRESSED`, a number may also have spaces or a
/// plus before it, and the quotes and the exponent of the shape.
pub(super) struct Short<const FIXED: bool, const DRESSED: bool>;

#[derive(Clone, Copy)]
pub(super) struct Digits<S: Simd> {
    /// For each field its first eight digits, then its last eight.
    eights: i32x8<S>,
    /// Zero unless the field has a minus.
    minus: u64x4<S>,
    divisors: [f64; 4],
    factors: [f64; 4],
}

/// Two fields. Only digits are left in `digits`, unless `faults` is not zero.
struct Pair<S: Simd> {
    digits: u8x32<S>,
    minus: u8x32<S>,
    faults: u8x32<S>,
    marks: [&'static AtMark; 2],
}

#[inline(always)]
fn both<S: Simd>(simd: S, low: &[u8; 16], high: &[u8; 16]) -> u8x32<S> {
    simd.combine_u8x16(u8x16::load_array_ref(simd, low), u8x16::load_array_ref(simd, high))
}

/// All ones where `bytes` has `byte`.
#[inline(always)]
fn is<S: Simd>(bytes: u8x32<S>, byte: u8) -> u8x32<S> {
    bytes.simd_eq(byte).to_vector().bitcast()
}

/// Each field's bytes, one place further on.
#[inline(always)]
fn moved_up<S: Simd>(simd: S, bytes: u8x32<S>) -> u8x32<S> {
    u8x32::splat(simd, 0).slide_within_blocks::<15>(bytes)
}

impl<const FIXED: bool, const DRESSED: bool> Short<FIXED, DRESSED> {
    /// `keep` masks the two fields among `bytes`.
    #[inline(always)]
    fn pair<S: Simd>(simd: S, bytes: u8x32<S>, mut keep: u8x32<S>, shape: &Shape) -> Pair<S> {
        // After an exclusive or with `0`, digits are 0 to 9 and all else is more.
        let digits = bytes ^ b'0';
        let mut faults = u8x32::splat(simd, 0);
        if DRESSED {
            keep &= !is(bytes, b' ');
            // A space after anything else is no padding.
            faults = moved_up(simd, keep) & !keep;
        }
        let first = keep & !moved_up(simd, keep);
        let minus = is(bytes, b'-') & first;
        let sign = if DRESSED { minus | (is(bytes, b'+') & first) } else { minus };
        let found = is(bytes, shape.mark) & keep;
        let marks = if FIXED {
            // A digit follows the mark, so the last byte needs no test of its own.
            [&AT_MARK[15 - shape.places.unwrap_or(0).min(15)]; 2]
        } else {
            const LAST_IS_DIGIT: [u8; 16] = (9 << 120 | u128::MAX >> 8).to_le_bytes();
            faults |= digits.saturating_sub(both(simd, &LAST_IS_DIGIT, &LAST_IS_DIGIT));
            let bits = mask8x32::from_vector(found.bitcast()).to_bitmask();
            let (low, high) = (bits as u16, (bits >> 16) as u16);
            [&AT_MARK[low.trailing_zeros() as usize], &AT_MARK[high.trailing_zeros() as usize]]
        };
        let digits = digits & (keep ^ sign ^ found);
        // A second mark, or a sign in the middle, is a fault.
        faults |= digits.saturating_sub(9) | (found ^ both(simd, &marks[0].place, &marks[1].place));
        let digits = digits.swizzle_dyn_within_blocks(both(simd, &marks[0].shuffle, &marks[1].shuffle));
        Pair { digits, minus, faults, marks }
    }
}

impl<S: Simd, const FIXED: bool, const DRESSED: bool> Kernel<S> for Short<FIXED, DRESSED> {
    type Digits = Digits<S>;

    #[inline(always)]
    unsafe fn digits(simd: S, text: &[u8], befores: [u32; 4], ends: [u32; 4], shape: &Shape) -> Option<Digits<S>> {
        let quote = usize::from(DRESSED && shape.quoted);
        let (mut stops, mut lengths, mut powers) = ([0; 4], [0; 4], [0; 4]);
        for at in 0..4 {
            stops[at] = ends[at] as usize - shape.tail;
            // The length less one, which wraps if there is no room for a digit.
            lengths[at] = stops[at].wrapping_sub(befores[at] as usize + quote + 2);
            if DRESSED {
                powers[at] = shape.power(text, befores[at] as usize, stops[at])?;
            }
        }
        if (lengths[0] | lengths[1] | lengths[2] | lengths[3]) >= 16 {
            return None;
        }
        // SAFETY: the caller promises 16 bytes before each stop.
        let bytes = |at: usize| unsafe { bytes_at(text, stops[at] - 16) };
        // SAFETY: no length is above 15.
        let keep = |at: usize| unsafe { bytes_at(&KEEP, 17 + lengths[at]) };
        let first = Self::pair(simd, both(simd, bytes(0), bytes(1)), both(simd, keep(0), keep(1)), shape);
        let second = Self::pair(simd, both(simd, bytes(2), bytes(3)), both(simd, keep(2), keep(3)), shape);
        if (first.faults | second.faults).simd_eq(0).any_false() {
            return None;
        }
        let marks = [first.marks[0], first.marks[1], second.marks[0], second.marks[1]];
        let mut digits = Digits {
            eights: eights(simd, first.digits, second.digits),
            minus: simd.saturating_narrow_i16x16(first.minus.bitcast(), second.minus.bitcast()).bitcast(),
            divisors: [marks[0].divisor, marks[1].divisor, marks[2].divisor, marks[3].divisor],
            factors: [1.0; 4],
        };
        if DRESSED && shape.exponent > 0 {
            for at in 0..4 {
                // Sixteen digits may not be exact. And the codes of an open sensor, above 10³⁰, go the slow way.
                let power = powers[at] - marks[at].places;
                if !(-22..=14).contains(&power) || (lengths[at] == 15 && marks[at].places == 0) {
                    return None;
                }
                digits.factors[at] = POWERS_OF_TEN[power.max(0) as usize];
                digits.divisors[at] = POWERS_OF_TEN[(-power).max(0) as usize];
            }
        }
        Some(digits)
    }

    #[inline(always)]
    fn numbers(simd: S, digits: &Digits<S>) -> Option<f64x4<S>> {
        let (high, low) = halves(digits.eights);
        // The product is exact. The sum rounds only for 16 digits, which have no mark to divide by.
        let whole = high * 1e8 + low;
        let whole = if DRESSED { whole * f64x4::load_array_ref(simd, &digits.factors) } else { whole };
        let size: u64x4<S> = (whole / f64x4::load_array_ref(simd, &digits.divisors)).bitcast();
        let positive: u64x4<S> = digits.minus.simd_eq(0).to_vector().bitcast();
        Some((size | (!positive & 1 << 63)).bitcast())
    }
}
