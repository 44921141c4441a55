//! What a thermal case can warn of.

use super::input::Input;
use crate::warning::{Code, Concern};
use crate::{Error, words};

/// An assumption of a model that a cut breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Doubt {
    Melts,
    TwoBoilingStates,
    UnusualEnergy,
    SlowChip,
    CoarseMesh,
}

pub(super) enum ThermalWarning {
    OutsideModel {
        cuts: Vec<String>,
        doubt: Doubt,
    },
    /// `model` is its title.
    UnusedInputs {
        inputs: Vec<Input>,
        model: &'static str,
    },
    SettledByTable(Input),
    UnclearColumn(Error),
    NegativeForce,
    /// `why` is that of the first of the cuts.
    Extrapolation {
        input: Input,
        cuts: usize,
        why: String,
    },
    /// The measured rise over the computed one.
    FarScale(f64),
    ScaledMiss {
        percent: f64,
    },
    LooseLaw {
        percent: f64,
    },
    NoExponents(Error),
}

impl Concern for ThermalWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::OutsideModel { cuts, doubt } => {
                let doubt = match doubt {
                    Doubt::Melts => {
                        "a temperature is above 1500 °C, where steel melts. Check the forces and the materials"
                    }
                    Doubt::TwoBoilingStates => {
                        "boiling allows a second, cooler state as well. The hotter one is reported"
                    }
                    Doubt::UnusualEnergy => {
                        "the force over the area of the cut is outside the usual 100 to 20000 MPa. Check the units"
                    }
                    Doubt::CoarseMesh => "the field changes by over 2 % when its mesh is halved, even on the finest",
                    Doubt::SlowChip => {
                        "the chip is too slow for the formulas of a fast heat source, which then err by over 5 %. \
                         The isotherms of the shear-plane model have no such limit"
                    }
                };
                (Code::OutsideModel, format!("in {}, {doubt}.", words::list_up_to(cuts, 4)))
            }
            Self::UnusedInputs { inputs, model } => {
                let keys = words::quoted(inputs.iter().map(|input| input.key()));
                (Code::UnusedInput, format!("{keys} had no effect on {model} in this case."))
            }
            Self::SettledByTable(input) => {
                (Code::UnusedInput, format!("the key `{}` had no effect, because the table settles it.", input.key()))
            }
            Self::UnclearColumn(error) => {
                let [cause, remedy] = error.marked();
                (Code::UnusedInput, format!("{cause}, so the column was not used. {remedy}"))
            }
            Self::NegativeForce => {
                (Code::NegativeResponse, "every cutting force is negative, so its size is used.".into())
            }
            Self::Extrapolation { input, cuts, why } => {
                let (key, cuts) = (input.key(), words::count(*cuts, "cut"));
                (
                    Code::Extrapolation,
                    format!("the law of `{key}` is used beyond its runs in {cuts}: {why}. Measure a force there."),
                )
            }
            Self::FarScale(scale) => (
                Code::Disagrees,
                format!(
                    "the measured rise is {} times the computed one. Check the inputs, and that the sensor reads the \
                     temperature that `response` names: one away from the contact reads far less.",
                    words::significant(*scale, 3)
                ),
            ),
            Self::ScaledMiss { percent } => (
                Code::Disagrees,
                format!(
                    "even when scaled, the model misses a measured rise by {percent:.0} %. Prefer a law from \
                     ⟨cutfit fit⟩ on the measured runs."
                ),
            ),
            Self::LooseLaw { percent } => (
                Code::LackOfFit,
                format!("the power law misses the model by up to {percent:.1} %. Sweep a narrower range."),
            ),
            Self::NoExponents(error) => (Code::Collinear, format!("there are no exponents: {}", error.quoted())),
        }
    }
}
