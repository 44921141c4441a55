//! The processor's vector instructions. Each kernel is written once, on fearless_simd, and compiled for each set.

use std::sync::OnceLock;

use fearless_simd::Level;

/// Proof that the processor has a set of instructions. Every set gives the same bits.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Vectors {
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse(fearless_simd::Sse4_2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Vectors {
    /// The sets that this processor has, widest first.
    pub(crate) fn all() -> Vec<Self> {
        let _level = Level::new();
        let sets: &[Option<Self>] = &[
            #[cfg(target_arch = "x86_64")]
            _level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            _level.as_sse4_2().map(Self::Sse),
            #[cfg(target_arch = "aarch64")]
            _level.as_neon().map(Self::Neon),
        ];
        sets.iter().flatten().copied().collect()
    }

    /// The widest set. For the benchmark, `CUTFIT_PARSER` may ask for the narrowest or for none.
    #[inline]
    pub(crate) fn chosen() -> Option<Self> {
        static CHOSEN: OnceLock<Option<Vectors>> = OnceLock::new();
        *CHOSEN.get_or_init(|| match std::env::var("CUTFIT_PARSER").as_deref() {
            Ok("library") => None,
            Ok("portable") => Self::all().last().copied(),
            _ => Self::all().first().copied(),
        })
    }
}

/// Compiles `kernel` for each set, and runs it with `simd` as the proof. Whatever it calls with vectors must be
/// `#[inline(always)]`, closures too, or that part is compiled without the instructions.
macro_rules! vectorized {
    ($vectors:expr, $simd:ident => $kernel:expr) => {
        match $vectors {
            #[cfg(target_arch = "x86_64")]
            $crate::input::simd::Vectors::Avx2($simd) => vectorized!(@ $simd, $kernel),
            #[cfg(target_arch = "x86_64")]
            $crate::input::simd::Vectors::Sse($simd) => vectorized!(@ $simd, $kernel),
            #[cfg(target_arch = "aarch64")]
            $crate::input::simd::Vectors::Neon($simd) => vectorized!(@ $simd, $kernel),
        }
    };
    (@ $simd:ident, $kernel:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel)
    };
}
pub(crate) use vectorized;
