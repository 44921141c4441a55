//! The film coefficient of a flood of water-based fluid (Bogouslavskiy and Ivchenko, equations 3–5).
//!
//! ```text
//! α_c = C·(λ/l_o)·(w·l_o/ν)^m·(ν/ω)^n        convection
//! α_b = 3.33·10⁶·(Θ_s − 100)^−1.43           boiling on a surface at Θ_s ≥ 120 °C
//! α   = α_c·(4α_c + α_b)/(5α_c − α_b)        both, for 0.5 ≤ α_b/α_c ≤ 2
//! ```
//!
//! The last formula meets α_c at one end of its range and α_b at the other, and those hold beyond it. The paper is
//! silent from 100 to 120 °C, where α_b is taken to rise in a straight line from nothing.

use super::Input::*;
use super::cut::Reader;
use super::warning::Doubt;

const BOILING_POINT: f64 = 100.0;
const FULL_BOILING: f64 = 120.0;

/// α_c over a wetted length `size`. The default fluid is water at room temperature.
pub(super) fn convection(cut: &mut Reader, flow_speed: f64, size: f64) -> f64 {
    let viscosity = cut.or(FluidViscosity, 1e-6);
    let reynolds = flow_speed * size / viscosity;
    let prandtl = viscosity / cut.or(FluidDiffusivity, 1.43e-7);
    let nusselt = cut.or(NusseltConstant, 0.28)
        * reynolds.powf(cut.or(ReynoldsExponent, 0.6))
        * prandtl.powf(cut.or(PrandtlExponent, 0.36));
    nusselt * cut.or(FluidConductivity, 0.6) / size
}

/// α on a surface at `surface` °C.
fn film(convection: f64, surface: f64) -> f64 {
    let onset = ((surface - BOILING_POINT) / (FULL_BOILING - BOILING_POINT)).clamp(0.0, 1.0);
    let boiling = onset * 3.33e6 * (surface.max(FULL_BOILING) - BOILING_POINT).powf(-1.43);
    match boiling / convection {
        ..0.5 => convection,
        2.0.. => boiling,
        ratio => convection * (4.0 + ratio) / (5.0 - ratio),
    }
}

/// The α that agrees with the temperature in °C that `surface` gives for it.
///
/// Boiling weakens as the surface gets hotter, so there may be several. This is the hottest, and so the safest.
pub(super) fn settle(cut: &mut Reader, convection: f64, surface: impl Fn(f64) -> f64) -> f64 {
    /// Two states closer than this share of the search, about a kelvin, are not told apart.
    const STEPS: u32 = 1000;
    let excess = |guess: f64| surface(film(convection, guess)) - guess;
    let ends = [surface(convection), surface(film(convection, FULL_BOILING))];
    let (hottest, coolest) = (ends[0].max(ends[1]) + 1.0, ends[0].min(ends[1]) - 1.0);
    let at = |step: u32| hottest + (coolest - hottest) * f64::from(step) / f64::from(STEPS);
    let mut states = (0..STEPS).filter(|&step| excess(at(step)) < 0.0 && excess(at(step + 1)) >= 0.0);
    let (mut above, mut below) = states.next().map_or((hottest, coolest), |step| (at(step), at(step + 1)));
    if states.next().is_some() {
        cut.doubts.push(Doubt::TwoBoilingStates);
    }
    for _ in 0..50 {
        let middle = (above + below) / 2.0;
        *(if excess(middle) < 0.0 { &mut above } else { &mut below }) = middle;
    }
    film(convection, above)
}
