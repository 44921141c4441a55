//! How heat spreads into the tool from a uniform rectangular source: Reznikov's functions M and N.
//!
//! A point source Q on the face of a half-space raises it by Q/(2π·λ·r). An insulated face is a mirror, so a source
//! `length` × `width` at the corner of a 90° wedge is a quarter of one twice as long and twice as wide. Both functions
//! are mean rises in units of q·length/λ. They are computed from these integrals, since the paper's fits are misprinted.

use std::f64::consts::TAU;

/// M: the mean rise of the source itself.
///
/// Over a rectangle A × B with diagonal d, ∬∬ dS·dS′/r = 2AB·(A·asinh(B/A) + B·asinh(A/B)) + ⅔·(A³ + B³ − d³).
pub(super) fn own(length: f64, width: f64) -> f64 {
    let ratio = width / length;
    let cubes = 1.0 + ratio.powi(3) - ratio.hypot(1.0).powi(3);
    4.0 * (ratio.asinh() + ratio * ratio.recip().asinh() + cubes / (3.0 * ratio)) / TAU
}

/// N: the mean rise of a land `land_length` × `land_width` on the flank, from a source on the rake face.
///
/// Along the edge the integral is closed: two lines ρ apart give G(B + b, ρ) − G(B − b, ρ), where
/// G(u, ρ) = u·asinh(u/ρ) − √(u² + ρ²). Across it, ρ = √(x² + z²) ranges over a rectangle. In polar coordinates the
/// radial integral is closed too, which leaves one smooth integral along each of the two far sides.
pub(super) fn across(length: f64, width: f64, land_length: f64, land_width: f64) -> f64 {
    // ∫ G(u, ρ)·ρ dρ from 0 to the radius.
    let radial = |u: f64, radius: f64| {
        let reach = u.hypot(radius);
        u * (radius * radius * (u / radius).asinh() + u * reach) / 2.0 - reach.powi(3) / 3.0 - u.powi(3) / 6.0
    };
    let side = |distance: f64, extent: f64| {
        simpson((extent / distance).asinh(), |w| {
            let radius = distance * w.cosh();
            (radial(width + land_width, radius) - radial((width - land_width).abs(), radius)) / w.cosh()
        })
    };
    2.0 * (side(length, land_length) + side(land_length, length)) / (TAU * length * land_length * land_width)
}

/// The integral from 0 to `end`.
fn simpson(end: f64, function: impl Fn(f64) -> f64) -> f64 {
    /// Gives six digits for sides in a ratio of a thousand.
    const STEPS: u32 = 128;
    let weight = |step: u32| if step == 0 || step == STEPS { 1.0 } else { f64::from(2 + 2 * (step % 2)) };
    let width = end / f64::from(STEPS);
    (0..=STEPS).map(|step| weight(step) * function(f64::from(step) * width)).sum::<f64>() * width / 3.0
}

/// Reznikov's factor on M and N for a wedge of this angle, in radians: (90°/β)^0.85.
pub(super) fn wedge_factor(wedge_angle: f64) -> f64 {
    (std::f64::consts::FRAC_PI_2 / wedge_angle).powf(0.85)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are SciPy's quadrature of the same integrals, by tests/thermal/reference.py.
    #[test]
    fn the_functions_match_direct_quadrature() {
        for (ours, expected) in [
            (own(1.0, 1.0), 0.946402),
            (own(1.0, 5.0), 1.825563),
            (across(2.0, 3.0, 0.2, 3.0), 1.193282),
            (across(6.25, 6.25, 0.005, 2.0), 1.113986),
        ] {
            assert!((ours - expected).abs() < 2e-6, "{ours} is not {expected}");
        }
    }
}
