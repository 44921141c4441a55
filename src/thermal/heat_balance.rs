//! Reznikov's heat balance of a worn turning tool, as Bogouslavskiy and Ivchenko use it (equations 7–9).
//!
//! Fluxes q1 and q2 enter the tool through the rake contact (length l) and the wear land (length h). They are those
//! at which the work side and the tool side agree on both temperatures:
//!
//! ```text
//! Θ1 = Θ_d     + (0.77/λ)·√(ω·k·l/V)·(q1T − 1.3·q1)  = p1·(M1·l·q1 + N·h·q2)/λ_t
//! Θ2 = Θ_d·T_u + (0.55/λ)·√(ω·h/V)·(q2T − 1.82·q2)   = ((M2 − p2·N)·h·q2 + (N − p2·M1)·l·q1)/λ_t
//! Θ_d = (1 + c)·ω·k·b′·q_d/(λ·V),   Θ = (Θ1·l + Θ2·h)/(l + h)
//! ```
//!
//! k is the chip compression, and q_d, q1T and q2T the heat set free on the shear plane, the rake face and the flank.
//! A fluid with film coefficient α on a square of side l_o = B·H/(2(B + H)) enters through
//!
//! ```text
//! p1 = λ_t/(λ_t + α·m_o·(l_o·M_o − l·M1)),   p2 = α·m_o·(l_o·N_o − l·N)·p1/λ_t,   m_o = (2·l_o/(b + l))^−0.86
//! ```

use std::f64::consts::FRAC_PI_2;

use super::Input::*;
use super::cut::{Outputs, Reader};
use super::mechanics::{Mechanics, Work};
use super::{coolant, spreading};
use crate::{Error, Result};

/// The two pairs of equations, without the fluid. Each array is for the rake face and then the flank.
struct Balance {
    lengths: [f64; 2],
    /// The work side's temperature if the tool took no heat.
    insulated: [f64; 2],
    /// How far each unit of flux into the tool lowers it.
    relief: [f64; 2],
    /// M1 and M2.
    own: [f64; 2],
    /// N.
    across: f64,
    tool_conductivity: f64,
}

struct State {
    fluxes: [f64; 2],
    rises: [f64; 2],
    mean: f64,
}

/// The wetted square of the rake face.
struct Flood {
    /// l_o.
    size: f64,
    /// m_o: its mean rise over that of the contact.
    warmth: f64,
    /// l_o·M_o − l·M1 and l_o·N_o − l·N.
    reach: [f64; 2],
}

impl Balance {
    fn solve(&self, [p1, p2]: [f64; 2]) -> State {
        let ([l, h], [m1, m2], n) = (self.lengths, self.own, self.across);
        let tool = [[p1 * m1 * l, p1 * n * h], [(n - p2 * m1) * l, (m2 - p2 * n) * h]];
        let [[a, b], [c, d]] = tool.map(|row| row.map(|term| term / self.tool_conductivity));
        let (a, d, [e, f]) = (a + self.relief[0], d + self.relief[1], self.insulated);
        let fluxes = [e * d - b * f, a * f - c * e].map(|term| term / (a * d - b * c));
        let rises = [0, 1].map(|face| self.insulated[face] - self.relief[face] * fluxes[face]);
        State { fluxes, rises, mean: (rises[0] * l + rises[1] * h) / (l + h) }
    }

    fn flood(&self, cut: &mut Reader, width: f64, wedge: f64) -> Result<Flood> {
        let (breadth, height) = (cut.or(ShankWidth, 25.0), cut.or(ShankHeight, 25.0));
        let size = breadth * height / (2.0 * (breadth + height));
        let [l, h] = self.lengths;
        let reach = [
            size * wedge * spreading::own(size, size) - l * self.own[0],
            size * wedge * spreading::across(size, size, h, width) - l * self.across,
        ];
        if 2.0 * size <= width + l || reach.iter().any(|reach| *reach <= 0.0) {
            return Err(Error::new(
                "the chip's contact covers the part of the tool that the model wets",
                "Check `shank_width` and `shank_height`: the wetted square's side is a quarter of a square shank's.",
            ));
        }
        Ok(Flood { size, warmth: (2.0 * size / (width + l)).powf(-0.86), reach })
    }

    /// p1 and p2.
    fn cooling(&self, flood: &Flood, film: f64) -> [f64; 2] {
        let [rake, flank] = flood.reach.map(|reach| film * flood.warmth * reach / self.tool_conductivity);
        [1.0 / (1.0 + rake), flank / (1.0 + rake)]
    }
}

pub(super) fn solve(cut: &mut Reader) -> Result<Outputs> {
    let (mechanics, work) = (Mechanics::read(cut)?, Work::read(cut)?);
    let Mechanics { speed, thickness, width, rake_angle, shear_angle, .. } = mechanics;
    let (compression, diffusivity, ambient) = (1.0 / mechanics.chip_ratio, work.diffusivity(), cut.ambient());

    let usual = 2.0 * thickness * (compression * (1.0 - rake_angle.tan()) + 1.0 / rake_angle.cos());
    let contact = cut.or_rule(ContactLength, "2t·(k·(1 − tan γ) + sec γ)", usual);
    let peclet = speed * thickness / (diffusivity * shear_angle.sin());
    let chip_share = cut.or_rule(ChipHeatShare, "1/(1 + 1.5k/√Pe)", 1.0 / (1.0 + 1.5 * compression / peclet.sqrt()));
    let shear_rise = (1.0 + cut.or(Preheating, 0.0)) * compression * chip_share * mechanics.shear_flux()
        / (work.heat_capacity * speed);
    mechanics.check_fast(cut, &work, contact);

    let wear = cut.or(FlankWear, 0.2);
    let wedge = spreading::wedge_factor(FRAC_PI_2 - rake_angle - cut.or(ClearanceAngle, 8.0));
    let on_rake = 0.77 / work.conductivity * (diffusivity * compression * contact / speed).sqrt();
    let on_flank = 0.55 / work.conductivity * (diffusivity * wear / speed).sqrt();
    let balance = Balance {
        lengths: [contact, wear],
        insulated: [
            shear_rise + on_rake * mechanics.friction_flux(contact),
            shear_rise * cut.or(FlankHeatShare, 0.1) + on_flank * cut.or(FlankStress, 200.0) * speed,
        ],
        relief: [1.3 * on_rake, 1.82 * on_flank],
        own: [contact, wear].map(|length| wedge * spreading::own(length, width)),
        across: wedge * spreading::across(contact, width, wear, width),
        tool_conductivity: cut.need(ToolConductivity)?,
    };

    let (film, cooling) = match cut.one_of(&[FilmCoefficient, FlowSpeed])? {
        Some((FlowSpeed, flow_speed)) => {
            let flood = balance.flood(cut, width, wedge)?;
            let convection = coolant::convection(cut, flow_speed, flood.size);
            let surface = |film: f64| ambient + flood.warmth * balance.solve(balance.cooling(&flood, film)).rises[0];
            let film = coolant::settle(cut, convection, surface);
            (film, balance.cooling(&flood, film))
        }
        Some((_, film)) if film > 0.0 => (film, balance.cooling(&balance.flood(cut, width, wedge)?, film)),
        _ => (cut.or_rule(FilmCoefficient, "0, a dry cut", 0.0), [1.0, 0.0]),
    };
    let (state, dry) = (balance.solve(cooling), balance.solve([1.0, 0.0]));
    if !state.rises.iter().all(|rise| *rise > 0.0) {
        return Err(Error::new(
            "the model cools the tool below the fluid's own temperature, so it does not hold for this cut",
            "Check the film coefficient and the shank. The model suits a flood on a shank much larger than the cut.",
        ));
    }
    Ok(Outputs(vec![
        ("rake", "°C", ambient + state.rises[0]),
        ("flank", "°C", ambient + state.rises[1]),
        ("mean", "°C", ambient + state.mean),
        ("rake_flux", "MW/m²", state.fluxes[0] / 1e6),
        ("flank_flux", "MW/m²", state.fluxes[1] / 1e6),
        ("shear_plane", "°C", ambient + shear_rise),
        ("shear_angle", "°", shear_angle.to_degrees()),
        ("film", "W/(m²·K)", film),
        ("p1", "", cooling[0]),
        ("p2", "", cooling[1]),
        ("K_o", "", (ambient + state.mean) / (ambient + dry.mean)),
    ]))
}
