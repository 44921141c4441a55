//! Decimals of up to 23 digits, one to a vector.
//!
//! The digits are held exactly as the sum of two doubles, and divided by the power of ten to twice the working
//! precision (Dekker, "A floating-point technique for extending the available precision", 1971). That settles the
//! rounding, unless the number is all but halfway between two doubles; such a one goes the slow way.

use fearless_simd::{f64x4, i32x8, mask8x32, prelude::*, u8x32, u64x4};

use super::{KEEP, Kernel, Shape, bytes_at, eights, halves};
use crate::input::text::number::POWERS_OF_TEN;

/// The first 15 make an exact double.
const MOST_DIGITS: usize = 23;
/// Far more than the error of the corrected quotient, which is a few times 2⁻¹⁰⁴ of it.
const DOUBT: f64 = 1e-27;

/// With `DRESSED`, a number may have spaces or a plus before it, and the quotes and the exponent of the shape.
pub(super) struct Long<const DRESSED: bool>;

#[derive(Clone, Copy)]
pub(super) struct Digits<S: Simd> {
    /// Four eights of digits for each field.
    eights: [i32x8<S>; 2],
    /// Negative for a negative number.
    divisors: [f64; 4],
}

impl<const DRESSED: bool> Long<DRESSED> {
    /// One field's digits, which are above 9 where it has none, and its divisor.
    ///
    /// # Safety
    /// As for [`Kernel::digits`].
    #[inline(always)]
    unsafe fn field<S: Simd>(simd: S, text: &[u8], before: u32, end: u32, shape: &Shape) -> Option<(u8x32<S>, f64)> {
        let (before, stop) = (before as usize, end as usize - shape.tail);
        let length = stop.wrapping_sub(before + 1 + usize::from(DRESSED && shape.quoted));
        if !(1..32).contains(&length) {
            return None;
        }
        let power = if DRESSED { shape.power(text, before, stop)? } else { 0 };
        // SAFETY: the caller promises 33 bytes before the stop.
        let (own, earlier): (&[u8; 32], _) = unsafe { (bytes_at(text, stop - 32), bytes_at(text, stop - 33)) };
        let bytes = u8x32::load_array_ref(simd, own);
        let spaces = if DRESSED { bytes.simd_eq(b' ').to_bitmask() as u32 } else { 0 };
        let padding = (spaces >> (32 - length)).trailing_ones() as usize;
        let first = text[stop - length + padding];
        let span = (length - padding).checked_sub(usize::from(first == b'-' || (DRESSED && first == b'+')))?;
        // The highest bit is the last byte's. A second mark stays among the digits, as any other fault does.
        let run = (bytes.simd_eq(shape.mark).to_bitmask() as u32 | 1 << (31 - span)).leading_zeros() as usize;
        let count = span - usize::from(run < span);
        let places = if run < span { run as i32 } else { 0 } - power;
        if !((1..=MOST_DIGITS).contains(&count) & (0..=22).contains(&places)) {
            return None;
        }
        // SAFETY: neither the run nor the count is above 31.
        let (after_mark, all) = unsafe { (bytes_at(&KEEP, run), bytes_at(&KEEP, count)) };
        let after_mark = mask8x32::from_vector(u8x32::load_array_ref(simd, after_mark).bitcast());
        let joined = after_mark.select(bytes, u8x32::load_array_ref(simd, earlier));
        let divisor = f64::from_bits(POWERS_OF_TEN[places as usize].to_bits() | u64::from(first == b'-') << 63);
        Some(((joined ^ b'0') & u8x32::load_array_ref(simd, all), divisor))
    }
}

/// Two doubles of 26 bits each, whose sum is `value`.
#[inline(always)]
fn split<S: Simd>(value: f64x4<S>) -> (f64x4<S>, f64x4<S>) {
    let scaled = value * f64::from(1 << 27 | 1);
    let high = scaled - (scaled - value);
    (high, value - high)
}

/// A product as it is rounded, and what the rounding left out.
#[inline(always)]
fn exact_product<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> (f64x4<S>, f64x4<S>) {
    let ((a_high, a_low), (b_high, b_low), product) = (split(a), split(b), a * b);
    (product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low)
}

impl<S: Simd, const DRESSED: bool> Kernel<S> for Long<DRESSED> {
    type Digits = Digits<S>;

    #[inline(always)]
    unsafe fn digits(simd: S, text: &[u8], befores: [u32; 4], ends: [u32; 4], shape: &Shape) -> Option<Digits<S>> {
        // SAFETY: the caller promises what each field needs.
        let [a, b, c, d] = unsafe {
            [
                Self::field(simd, text, befores[0], ends[0], shape)?,
                Self::field(simd, text, befores[1], ends[1], shape)?,
                Self::field(simd, text, befores[2], ends[2], shape)?,
                Self::field(simd, text, befores[3], ends[3], shape)?,
            ]
        };
        if a.0.max(b.0).max(c.0.max(d.0)).simd_gt(9).any_true() {
            return None;
        }
        Some(Digits { eights: [eights(simd, a.0, b.0), eights(simd, c.0, d.0)], divisors: [a.1, b.1, c.1, d.1] })
    }

    #[inline(always)]
    fn numbers(simd: S, digits: &Digits<S>) -> Option<f64x4<S>> {
        let (front, back) = digits.eights[0].bitcast::<u64x4<S>>().deinterleave(digits.eights[1].bitcast::<u64x4<S>>());
        let ((_, high), (middle, low)) = (halves(front.bitcast()), halves(back.bitcast()));
        // Both small parts are whole numbers under 2²⁷, so their sum is exact, and `whole + rest` is the digits.
        let (product, lost) = exact_product(high * 1e8 + middle, f64x4::splat(simd, 1e8));
        let small = lost + low;
        let whole = product + small;
        let rest = small - (whole - product);

        let signed = f64x4::load_array_ref(simd, &digits.divisors);
        let divisor = signed.abs();
        let inverse = divisor.recip();
        let quotient = whole * inverse;
        let (product, lost) = exact_product(quotient, divisor);
        let correction = (whole - product - lost + rest) * inverse;
        let (least, most) = (quotient + (correction - quotient * DOUBT), quotient + (correction + quotient * DOUBT));
        if least.simd_eq(most).all_true() { Some(least.copysign(signed)) } else { None }
    }
}
