//! A sweep as a power law, for the optimiser.

use super::Input::{self, *};
use super::warning::ThermalWarning;
use super::{Calibration, Case, Row};
use crate::fit::{FitOptions, fit};
use crate::law::{Law, LawKind};
use crate::units::split_header;
use crate::{Error, Result, Table, Warning, words};

/// Bogouslavskiy and Ivchenko's laws follow their model within this many percent.
const LOOSE_FIT: f64 = 5.0;
const FACTORS: [Input; 3] = [Speed, Feed, Depth];
/// What a laboratory measures in each run. These follow from the factors, so they may vary beside them.
const CONSEQUENCES: [Input; 8] =
    [CuttingForce, ThrustForce, Friction, ChipRatio, ChipCompression, ChipThickness, ContactLength, Temperature];

pub(super) fn varies(values: &[f64]) -> bool {
    values.iter().any(|value| (value - values[0]).abs() > 1e-9 * values[0].abs())
}

/// A log fit of one column against others. Each comes with its header.
pub(super) fn fit_columns(response: (&str, Vec<f64>), factors: Vec<(&str, Vec<f64>)>) -> Result<Law> {
    let names: Vec<String> = factors.iter().map(|(header, _)| split_header(header).0).collect();
    let options = FitOptions { factors: names, ..FitOptions::new(&split_header(response.0).0, &[]) };
    fit(&Table::from_columns(factors.into_iter().chain([response]))?, &options)
}

/// Fits `C_t·v^z·f^y·ap^x` to the rows, for those factors that vary, or says why no such law describes them.
pub(super) fn from_rows(
    case: &Case,
    rows: &[Row],
    varying: &[Input],
    calibration: Option<&Calibration>,
) -> Result<Law> {
    let remedy = "Add a [sweep] over `v`, `f` and `ap`, and give every other input one value or a law.";
    let factors: Vec<Input> = FACTORS.into_iter().filter(|factor| varying.contains(factor)).collect();
    let is_process = |input: &Input| FACTORS.contains(input) || [SpindleSpeed, Diameter].contains(input);
    let follows = |input: &Input| CONSEQUENCES.contains(input) && !case.swept.contains(input);
    if let Some(other) = varying.iter().find(|it| !is_process(it) && !follows(it) && !case.from_laws.contains(it)) {
        return Err(Error::new(format!("`{}` varies, and is no factor of a temperature law", other.key()), remedy));
    }
    if !case.swept.is_empty() && case.cuts.iter().any(|cut| cut.variant > 0) {
        return Err(Error::new("the sweep is made for several cuts, and each would have its own law", remedy));
    }
    if factors.is_empty() || rows.len() < factors.len() + 2 {
        return Err(Error::new("there are too few different cuts for a law", remedy));
    }
    let key = if calibration.is_some() { "scaled" } else { case.response };
    let headers: Vec<String> = factors.iter().map(|factor| factor.header()).collect();
    let values = |factor: &Input| rows.iter().map(|row| row.input(*factor)).collect();
    let columns = headers.iter().map(String::as_str).zip(factors.iter().map(values)).collect();
    let law = fit_columns(("theta [°C]", rows.iter().map(|row| row.output(key)).collect()), columns)?;

    let held = FACTORS.into_iter().filter(|factor| !factors.contains(factor));
    let held = words::list(held.map(|factor| format!("{} = {}", factor.key(), factor.show(rows[0].input(factor)))));
    let mut description = format!("{} (`{}`)", case.model.title(), case.response);
    if !held.is_empty() {
        description += &format!(" at {held} only");
    }
    if let Some(Calibration { scale, runs, .. }) = calibration {
        let runs = words::count(runs.len(), "measured run");
        description += &format!(" (scaled by {} to {runs})", words::significant(*scale, 4));
    }
    let mut law = Law { kind: Some(LawKind::Temperature), ..law }.into_computed(&description);
    if let Some(error) = law.errors.as_ref().map(|errors| errors.max_percent).filter(|error| *error > LOOSE_FIT) {
        law.warnings.push(Warning::new(ThermalWarning::LooseLaw { percent: error }));
    }
    Ok(law)
}
