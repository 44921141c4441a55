//! Finding separators with AVX-512, which packs the positions of 64 bytes in one instruction.
//! Converting numbers with it was measured to be no faster than with AVX2.

use std::arch::x86_64::*;

use super::batch::Index;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(byte: u8) -> __m512i {
    _mm512_set1_epi8(byte.cast_signed())
}

/// As [`Index::build`], for a separator that is not a run of spaces.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn build_index(index: &mut Index, text: &[u8], start: usize, separator: u8) {
    const OFFSETS: [u8; 64] = {
        let (mut offsets, mut at) = ([0; 64], 0);
        while at < 64 {
            offsets[at] = at as u8;
            at += 1;
        }
        offsets
    };
    // SAFETY: a block is one vector long.
    let load = |block: &[u8; 64]| unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
    index.fill(text, start, |block, base, places| {
        let bytes = load(block);
        let line_ends = _mm512_cmpeq_epi8_mask(bytes, splat(b'\n'));
        let ends = line_ends | _mm512_cmpeq_epi8_mask(bytes, splat(separator));
        let (mut offsets, found) = (_mm512_maskz_compress_epi8(ends, load(&OFFSETS)), ends.count_ones() as usize);
        for (number, places) in places.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let sixteen = _mm512_add_epi32(
                _mm512_cvtepu8_epi32(_mm512_castsi512_si128(offsets)),
                _mm512_set1_epi32(base.cast_signed()),
            );
            // SAFETY: sixteen places are one vector long.
            unsafe { _mm512_storeu_si512(places.as_mut_ptr().cast(), sixteen) };
            if found <= 16 * (number + 1) {
                break;
            }
            offsets = _mm512_alignr_epi32::<4>(offsets, offsets);
        }
        (found, line_ends.count_ones() as usize)
    });
}
