//! The scales that turn a TDMS channel's stored numbers into its unit.

use super::segments::Object;
use super::values::{Property, damaged};
use crate::{Error, Result};

/// More scales in a chain, or terms in a polynomial, than DAQmx writes.
const MOST: u32 = 64;

/// Polynomials that are applied in turn, each with its constant term first.
#[derive(Default, Clone, PartialEq)]
pub(super) struct Scale(Vec<Vec<f64>>);

impl Scale {
    /// `owners` are the channel, its group and the file. The first that describes scales decides.
    pub(super) fn of(owners: &[&Object]) -> Result<Self> {
        let Some(owner) = owners.iter().find(|owner| Self::is_described(owner)) else { return Ok(Self::default()) };
        let get = |key: &str| owner.properties.get(key);
        if get("NI_Scaling_Status").and_then(Property::text) == Some("scaled") {
            return Ok(Self::default());
        }
        let kind = |scale: u32| get(&format!("NI_Scale[{scale}]_Scale_Type")).and_then(Property::text);
        let mut next = match get("NI_Number_Of_Scales").and_then(Property::number) {
            Some(count) => (count as u32).checked_sub(1),
            None => (0..MOST).rfind(|&scale| kind(scale).is_some()),
        };
        // The last scale gives the result, and names the one before it. One with no type is the stored number.
        let mut chain = Vec::new();
        while let Some((scale, kind)) = next.and_then(|scale| Some((scale, kind(scale)?))) {
            let number = |key: &str| get(&format!("NI_Scale[{scale}]_{kind}_{key}")).and_then(Property::number);
            let terms: Option<Vec<f64>> = match kind {
                "Linear" => [number("Y_Intercept"), number("Slope")].into_iter().collect(),
                "Polynomial" => {
                    let terms = number("Coefficients_Size").map_or(4, |size| size as u32).min(MOST);
                    (0..terms).map(|term| number(&format!("Coefficients[{term}]"))).collect()
                }
                "AdvancedAPI" => Some(vec![0.0, 1.0]),
                other => return Err(unsupported(other)),
            };
            chain.insert(0, terms.filter(|_| chain.len() < MOST as usize).ok_or_else(damaged)?);
            next = number("Input_Source").filter(|&source| source >= 0.0).map(|source| source as u32);
        }
        match owners.first().and_then(|channel| channel.index.as_ref()?.daqmx.as_ref()) {
            Some(raw) if raw.fields > 1 => Err(unsupported("several-input")),
            _ => Ok(Self(chain)),
        }
    }

    pub(super) fn is_described(owner: &Object) -> bool {
        owner.properties.keys().any(|key| key.starts_with("NI_Scale["))
    }

    /// This scale, and then a straight line.
    pub(super) fn then(mut self, factor: f64, shift: f64) -> Self {
        self.0.push(vec![shift, factor]);
        self
    }

    pub(super) fn apply(&self, samples: &mut [f64]) {
        for terms in &self.0 {
            for sample in samples.iter_mut() {
                *sample = terms.iter().rev().fold(0.0, |sum, term| sum * *sample + term);
            }
        }
    }
}

fn unsupported(kind: &str) -> Error {
    Error::new(
        format!("its raw numbers need a {kind} scale, and cutfit applies only linear and polynomial ones"),
        "Save the file with scaled values from LabVIEW, DIAdem or npTDMS, or leave the channel out with ⟨channels⟩.",
    )
}
