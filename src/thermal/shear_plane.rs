//! Loewen and Shaw's mean temperatures of the shear plane and the tool face, for a sharp, dry tool.
//!
//! With diffusivity K, shear strain γ, contact length a and friction flux q (Milfelner and Čuš, equations 6–14, with
//! the missing 1/ρC restored):
//!
//! ```text
//! R1  = 1/(1 + 1.328·√(K·γ/(V·t))),     θ_s = θ_0 + R1·u_s/ρC
//! θ_T = θ_s + R2·0.377·q·a/(k·√(V_c·a/4K))        as the chip sees it
//!     = θ_0 + (1 − R2)·q·a·M/k_tool               as the tool sees it
//! ```
//!
//! R1 and R2 are the chip's shares of the shear heat and of the friction heat. The last two lines fix R2.

use super::Input::*;
use super::cut::{Outputs, Reader};
use super::field::{self, Field};
use super::mechanics::{Mechanics, Work};
use super::spreading;
use crate::Result;

/// With `refinement`, the field is solved too, on a mesh that many times finer than the usual.
pub(super) fn solve(cut: &mut Reader, refinement: Option<usize>) -> Result<(Outputs, Option<Field>)> {
    let (mechanics, work) = (Mechanics::read(cut)?, Work::read(cut)?);
    let Mechanics { speed, thickness, width, shear_energy, friction_energy, .. } = mechanics;
    let (diffusivity, ambient, strain) = (work.diffusivity(), cut.ambient(), mechanics.shear_strain());
    let contact = cut.or_rule(ContactLength, "twice the chip's thickness", 2.0 * thickness / mechanics.chip_ratio);
    mechanics.check_fast(cut, &work, contact);

    let r1 = 1.0 / (1.0 + 1.328 * (diffusivity * strain / (speed * thickness)).sqrt());
    let shear_rise = r1 * shear_energy / work.heat_capacity;
    let heat = mechanics.friction_flux(contact) * contact;
    let in_chip = 0.377 * heat / (work.conductivity * (mechanics.chip_speed() * contact / (4.0 * diffusivity)).sqrt());
    // The tool reaches past the cut on both sides, so the middle of the cut is a mirror, as a side face would be.
    let in_tool = heat * spreading::own(contact, width / 2.0) / cut.need(ToolConductivity)?;
    let r2 = (in_tool - shear_rise) / (in_tool + in_chip);

    let mut outputs = Outputs(vec![
        ("shear_plane", "°C", ambient + shear_rise),
        ("tool_face", "°C", ambient + shear_rise + r2 * in_chip),
        ("R1", "", r1),
        ("R2", "", r2),
        ("shear_energy", "MPa", shear_energy / 1e6),
        ("friction_energy", "MPa", friction_energy / 1e6),
        ("specific_energy", "MPa", (shear_energy + friction_energy) / 1e6),
        ("shear_angle", "°", mechanics.shear_angle.to_degrees()),
        ("shear_strain", "", strain),
    ]);
    let Some(refinement) = refinement else { return Ok((outputs, None)) };
    let (figures, field) = field::solve(cut, &mechanics, &work, contact, refinement)?;
    outputs.0.extend(figures.0);
    Ok((outputs, Some(field)))
}
