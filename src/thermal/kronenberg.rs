//! Kronenberg's dimensional analysis of measured temperatures (Milfelner and Čuš, equations 3 and 5).
//!
//! With the area of the cut A = f·ap and the specific cutting force k_c = F_c/A, the rise θ obeys
//!
//! ```text
//! θ·ρC/k_c = function of A·V²·(ρC)²/k²
//! ```
//!
//! and Gottwein's diagram shows the function as a straight line in logarithms.

use serde::Serialize;

use super::Input::*;
use super::Row;
use super::cut::{Outputs, Reader};
use super::mechanics::{Work, specific_energy};
use super::power_law::{fit_columns, varies};
use super::warning::ThermalWarning;
use crate::law::Law;
use crate::warning::Code;
use crate::{Error, Result, Warning};

/// The exponents of the paper's empirical rule, θ ∝ V^0.5·t^0.3.
const RULE: [(&str, f64); 2] = [("v", 0.5), ("t", 0.3)];

/// The measured temperature's rise over ambient.
pub(super) fn measured_rise(cut: &mut Reader) -> Result<f64> {
    let rise = cut.need(Temperature)? - cut.ambient();
    if rise > 0.0 {
        return Ok(rise);
    }
    Err(Error::new("the measured temperature is not above ambient", "Check it, its unit and `ambient`."))
}

pub(super) fn groups(cut: &mut Reader) -> Result<Outputs> {
    let (speed, feed, depth) = (cut.need(Speed)?, cut.need(Feed)?, cut.need(Depth)?);
    let (energy, work, rise) = (specific_energy(cut)?, Work::read(cut)?, measured_rise(cut)?);
    Ok(Outputs(vec![
        ("speed_group", "", feed * depth * (speed / work.diffusivity()).powi(2)),
        ("temperature_group", "", rise * work.heat_capacity / energy),
        ("specific_energy", "MPa", energy / 1e6),
        ("uncut_thickness", "mm", 1e3 * feed * cut.or(ApproachAngle, 90.0).sin()),
        ("rise", "K", rise),
    ]))
}

/// The two fits to a table of runs.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Similarity {
    /// The line of Gottwein's diagram.
    pub(crate) line: Law,
    /// The rise against speed and uncut thickness, for those of them that vary.
    pub(crate) exponents: Vec<Exponent>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Exponent {
    pub(crate) name: String,
    pub(crate) exponent: f64,
    pub(crate) low: Option<f64>,
    pub(crate) high: Option<f64>,
    /// The empirical rule's exponent.
    pub(crate) rule: f64,
}

pub(super) fn compare(rows: &[Row], warnings: &mut Vec<Warning>) -> Result<Similarity> {
    let output = |key: &str| rows.iter().filter_map(|row| row.outputs.get(key)).collect::<Vec<f64>>();
    let input = |input| rows.iter().filter_map(|row| row.inputs.get(&input).copied()).collect::<Vec<f64>>();
    if !varies(&output("speed_group")) {
        return Err(Error::new(
            "a line needs runs at two or more speeds or feeds",
            "Name a table of them with `runs`.",
        ));
    }
    let line =
        fit_columns(("temperature_group", output("temperature_group")), vec![("speed_group", output("speed_group"))])?;
    // The groups are not meant to fit exactly, so the tests of the line's form say nothing new.
    warnings.extend(line.warnings.iter().filter(|it| it.is(Code::NoMargins) || it.is(Code::WeakFit)).cloned());

    // The depth is in the fit if it varies, so that its effect does not pass for that of the others.
    let factors = [("v", input(Speed)), ("t", output("uncut_thickness")), ("ap", input(Depth))];
    let factors: Vec<_> = factors.into_iter().filter(|(_, values)| varies(values)).collect();
    let exponents = match fit_columns(("rise", output("rise")), factors) {
        Ok(law) => {
            warnings.extend(law.warnings.iter().map(|warning| warning.clone().about("the exponents")));
            let beside = |(name, rule): (&str, f64)| {
                let factor = law.factor(name)?;
                Some(Exponent {
                    name: name.into(),
                    exponent: factor.exponent,
                    low: factor.low,
                    high: factor.high,
                    rule,
                })
            };
            RULE.into_iter().filter_map(beside).collect()
        }
        Err(error) => {
            warnings.push(Warning::new(ThermalWarning::NoExponents(error)));
            Vec::new()
        }
    };
    Ok(Similarity { line, exponents })
}
