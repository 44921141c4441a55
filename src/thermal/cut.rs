//! One cut's inputs, and the record of which were used and which were assumed.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::Input;
use super::warning::Doubt;
use crate::{Error, Result};

/// The inputs that the user gave for one cut, each in its own unit and inside its range.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cut {
    pub(crate) name: Option<String>,
    /// Which of the listed or tabled cuts this is, before any sweep.
    pub(crate) variant: usize,
    pub(crate) values: BTreeMap<Input, f64>,
    /// The file and line of a cut that is a row of a table.
    pub(crate) row: Option<(String, u64)>,
}

impl Cut {
    /// Says which cut an error is about: `number` counts from 1, and is `None` for the only one.
    pub(crate) fn blame(&self, number: Option<usize>, error: Error) -> Error {
        match (&self.row, number) {
            (Some((file, line)), _) => error.in_file(file).at_line(*line),
            (None, Some(number)) => error.during(format_args!("cut {number}")),
            (None, None) => error,
        }
    }
}

/// Something that a result rests on, and that the user did not state.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Assumption {
    /// The key that would replace it.
    pub(crate) name: String,
    /// A value with its unit, or a rule.
    pub(crate) value: String,
    pub(crate) basis: String,
}

/// Hands a cut's inputs to a model, in SI units.
pub(super) struct Reader<'a> {
    cut: &'a Cut,
    /// What the model took, given or assumed, in each input's own unit.
    pub(super) used: BTreeMap<Input, f64>,
    pub(super) assumed: IndexMap<Input, String>,
    /// Why the model may not hold for this cut.
    pub(super) doubts: Vec<Doubt>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(cut: &'a Cut) -> Self {
        Self { cut, used: BTreeMap::new(), assumed: IndexMap::new(), doubts: Vec::new() }
    }

    pub(super) fn given(&mut self, input: Input) -> Option<f64> {
        let value = *self.cut.values.get(&input)?;
        self.used.insert(input, value);
        Some(value * input.si())
    }

    pub(super) fn need(&mut self, input: Input) -> Result<f64> {
        self.given(input).ok_or_else(|| missing(input))
    }

    /// Whichever one of several inputs that say the same thing is given.
    pub(super) fn one_of(&mut self, inputs: &[Input]) -> Result<Option<(Input, f64)>> {
        let given: Vec<(Input, f64)> = inputs.iter().filter_map(|&input| Some((input, self.given(input)?))).collect();
        match given[..] {
            [(a, _), (b, _), ..] => Err(Error::new(
                format!("`{}` and `{}` are both given, and each follows from the other", a.key(), b.key()),
                "Keep one of them.",
            )),
            _ => Ok(given.first().copied()),
        }
    }

    /// `default` is in the input's own unit.
    pub(super) fn or(&mut self, input: Input, default: f64) -> f64 {
        self.or_rule(input, &input.show(default), default * input.si())
    }

    /// `value` is what `rule` gives for this cut, in SI units.
    pub(super) fn or_rule(&mut self, input: Input, rule: &str, value: f64) -> f64 {
        self.given(input).unwrap_or_else(|| {
            self.used.insert(input, value / input.si());
            self.assumed.insert(input, rule.to_string());
            value
        })
    }

    pub(super) fn ambient(&mut self) -> f64 {
        self.or(Input::Ambient, 20.0)
    }
}

pub(super) fn missing(input: Input) -> Error {
    let unit = input.unit().map_or(String::new(), |unit| format!(", in {unit}"));
    let other = match input {
        Input::Speed => " Or give `n` and `D`.",
        Input::WorkConductivity | Input::WorkHeatCapacity => {
            " Or name a material with `work`; ⟨cutfit thermal --materials⟩ lists them."
        }
        Input::ToolConductivity => " Or name a material with `tool`; ⟨cutfit thermal --materials⟩ lists them.",
        _ => "",
    };
    let remedy = format!("Give {}{unit}, as a key or as a column of the table.{other}", input.meaning());
    Error::new(format!("`{}` is missing", input.key()), remedy)
}

/// A model's results for one cut, in the order in which they are shown.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outputs(pub(crate) Vec<Output>);

/// `(key, unit, value)`; a pure number has an empty unit.
pub(crate) type Output = (&'static str, &'static str, f64);

impl Outputs {
    pub(crate) fn get(&self, key: &str) -> Option<f64> {
        self.0.iter().find(|(known, ..)| *known == key).map(|(.., value)| *value)
    }
}

impl Serialize for Outputs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, _, value)| (key, value)))
    }
}
