//! A material card for FreeCAD: YAML with its Machinability model.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::kienzle::kc11;
use super::{Export, Naming, one_line, provenance};
use crate::law::evidence::Source;
use crate::output::law::{interval, percent};
use crate::words::{short, significant};
use crate::{Error, ExportOptions, Milling, Result, Warning};

/// FreeCAD's own identifier of the model.
const MACHINABILITY: &str = "9d81fcb2-bf81-48e3-bb57-d45ecf380096";
/// The rule of 1 % a degree is one for usual rakes.
const STEEPEST_RAKE: f64 = 45.0;

/// What a tool is made of. FreeCAD keeps a cutting speed for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ToolMaterial {
    /// Cemented carbide
    #[default]
    Carbide,
    /// High-speed steel
    Hss,
}

struct Card<'a> {
    kc11: f64,
    mc: f64,
    group: Option<&'a str>,
    /// How the pair was found.
    basis: String,
    source: Option<(&'a Source, usize)>,
    caveats: Vec<Warning>,
}

pub(super) fn of_law(export: &Export, naming: Naming, options: &ExportOptions) -> Result<String> {
    let law = export.law;
    let kienzle = law.kienzle.as_ref().ok_or_else(|| {
        Error::new("a material card holds kc1.1 and mc, which this law does not have", "Fit it with ⟨law=kienzle⟩.")
    })?;
    if let Some(factor) = law.factors.iter().find(|factor| factor.linear) {
        let cause = format!("a material card has no place for the linear term `{}`", factor.name);
        return Err(Error::new(cause, "Fit the runs of one value of it, with ⟨where⟩."));
    }
    let predictor = law.predictor(options.group.as_deref(), law.level)?;
    let (kc11, mc, [min, max]) = (kc11(kienzle, &predictor), kienzle.mc, kienzle.thickness.map(short));
    let [of_kc11, of_mc] = [kc11, mc].map(|it| interval(it.low, it.high, |end| significant(end, 4)));
    let basis = format!(
        "Kienzle's pair from {}, tested at h = {min} to {max} mm. As measured and at {}, kc1.1 is {of_kc11}, and mc {of_mc}.",
        law.response.name,
        percent(law.level)
    );
    let source = law.source.as_ref().map(|it| (it, law.runs));
    Card { kc11: kc11.value, mc: mc.value, group: predictor.group, basis, source, caveats: law.caveats() }
        .text(naming, options)
}

/// The pair whose specific force is Ktc + Kte/h at both ends of the tested feeds.
pub(super) fn of_milling(milling: &Milling, naming: Naming, options: &ExportOptions) -> Result<String> {
    let values = milling.values();
    let ends = milling.tested.get("fz").filter(|[min, max]| min < max && values[1] >= 0.0);
    let &[min, max] = ends.ok_or_else(|| {
        Error::new(
            "these coefficients have no Kienzle pair: Kte is negative, or their feeds are unknown",
            "Check the fit.",
        )
    })?;
    let specific = |chip: f64| values[0] + values[1] / chip;
    let mc = (specific(min) / specific(max)).ln() / (max / min).ln();
    let [cutting, edge, min_text, max_text] = [values[0], values[1], min, max].map(short);
    let basis = format!(
        "Converted from the milling coefficients Ktc = {cutting} N/mm^2 and Kte = {edge} N/mm, with which it agrees \
         at h = {min_text} and {max_text} mm."
    );
    let source = milling.source.as_ref().map(|it| (it, milling.runs));
    Card { kc11: specific(max) * max.powf(mc), mc, group: None, basis, source, caveats: milling.caveats() }
        .text(naming, options)
}

impl Card<'_> {
    fn text(self, naming: Naming, options: &ExportOptions) -> Result<String> {
        if options.rake.is_some_and(|it| !(-STEEPEST_RAKE..=STEEPEST_RAKE).contains(&it))
            || options.speed.is_some_and(|it| !(it > 0.0 && it.is_finite()))
        {
            let remedy = format!("Give ⟨rake⟩ in degrees, within ±{STEEPEST_RAKE}, and ⟨speed⟩ in m/min.");
            return Err(Error::usage("the rake or the speed is impossible", remedy));
        }
        let mut notes = vec![self.basis];
        notes.extend(self.source.map(|(source, runs)| provenance(source, runs)));
        notes.push(match options.rake {
            Some(rake) => format!("kc1.1 was brought to zero rake from {rake} degrees, by 1 % a degree."),
            None => {
                "FreeCAD defines kc1.1 at zero rake. This one was not corrected for the rake of the test tool.".into()
            }
        });
        let (key, tool) = match options.tool.unwrap_or_default() {
            ToolMaterial::Carbide => ("SurfaceSpeedCarbide", "carbide"),
            ToolMaterial::Hss => ("SurfaceSpeedHSS", "HSS"),
        };
        notes
            .extend(options.speed.map(|_| format!("The speed is that of one job, whose tool was taken to be {tool}.")));
        notes.extend(self.caveats.iter().map(|warning| format!("Warning: {}", warning.message)));
        // FreeCAD shows a card under its file's name, whatever this says.
        let name = naming.stem.unwrap_or("Measured material");
        notes.extend(self.group.map(|group| format!("For the group {group}.")));
        // JSON's strings are YAML's too.
        let quoted = |text: &str| serde_json::Value::from(one_line(text)).to_string();
        let body = format!(
            "  Name: {}\n  Author: \"cutfit\"\n  License: \"All rights reserved\"\n  Description: {}\n\
             Models:\n  Machinability:\n    UUID: '{MACHINABILITY}'\n    UnitCuttingForce: '{} N/mm^2'\n    \
             ChipThicknessExponent: {:.6}\n{}",
            quoted(name),
            quoted(&notes.join(" ")),
            short(self.kc11 / (1.0 - 0.01 * options.rake.unwrap_or(0.0))),
            self.mc,
            options.speed.map_or(String::new(), |speed| format!("    {key}: '{} m/min'\n", short(speed))),
        );
        // The same card always has the same identifier, and another card another.
        let hex: String = Sha256::digest(&body).iter().map(|byte| format!("{byte:02x}")).collect();
        let uuid = format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30]);
        let version = env!("CARGO_PKG_VERSION");
        Ok(format!("---\n# A material card, exported by cutfit {version}.\nGeneral:\n  UUID: '{uuid}'\n{body}"))
    }
}
