//! Kienzle's pair beside its power law, in the workshop's units and in SI.

use super::{Export, number};
use crate::law::predict::Predictor;
use crate::{Estimate, Kienzle};

/// A number that an export names: an identifier, its unit, and its value.
pub(super) type Named = (&'static str, &'static str, Estimate);

pub(super) fn kc11(kienzle: &Kienzle, predictor: &Predictor) -> Estimate {
    *predictor.group.and_then(|name| kienzle.groups.get(name)).unwrap_or(&kienzle.kc11)
}

impl Export<'_> {
    /// Those of one group; none unless the law is in Kienzle's form.
    ///
    /// A stability lobe depends on how the force grows with the chip, so `Ktc_si` is (1 − mc)·kc1.1·h^−mc, and not the
    /// specific force. It is taken at `h_mid`, the geometric middle of the tested chips.
    pub(super) fn kienzle(&self, predictor: &Predictor) -> Vec<Named> {
        let Some(kienzle) = &self.law.kienzle else { return Vec::new() };
        let (kc11, mc, [min, max]) = (kc11(kienzle, predictor), kienzle.mc, kienzle.thickness);
        let (bare, middle) = (|value| Estimate { value, low: None, high: None }, (min * max).sqrt());
        let si =
            Estimate { value: 1e6 * kc11.value, low: kc11.low.map(|it| 1e6 * it), high: kc11.high.map(|it| 1e6 * it) };
        vec![
            ("kc11", "N/mm²", kc11),
            ("mc", "", mc),
            ("h_min", "mm", bare(min)),
            ("h_mid", "mm", bare(middle)),
            ("h_max", "mm", bare(max)),
            ("kc11_si", "N/m²", si),
            ("Ktc_si", "N/m²", bare((1.0 - mc.value) * si.value * middle.powf(-mc.value))),
        ]
    }

    pub(super) fn kienzle_notes(&self) -> Vec<String> {
        let Some(kienzle) = &self.law.kienzle else { return Vec::new() };
        let own =
            if self.has_groups() { "each group's".into() } else { number(kc11(kienzle, &self.predictors[0]).value) };
        let linear = if self.law.factors.iter().any(|it| it.linear) { ", where every linear term is 0" } else { "" };
        vec![
            format!(
                "In Kienzle's form, F = kc11 * b * h^(1 - mc) in N and mm: kc11 is {own}, and mc {}{linear}.",
                number(kienzle.mc.value)
            ),
            "kc11_si is in N/m², still at h = 1 mm. Ktc_si, for stability lobes, is dF/dh over b at h_mid, in N/m²."
                .into(),
        ]
    }
}
