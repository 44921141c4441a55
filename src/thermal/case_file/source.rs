//! Where an input's value comes from: a number, a law, or a column.

use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Value;

use super::MOST_CUTS;
use super::shelf::Shelf;
use crate::law::{Factor, Law, Prediction, Response};
use crate::thermal::{Cut, Input};
use crate::units::{Named, Recipe, split_header};
use crate::{Error, Result, words};

/// What a law may depend on.
pub(super) const PROCESS: [Input; 5] = [Input::Speed, Input::Feed, Input::Depth, Input::Diameter, Input::SpindleSpeed];

#[derive(Debug, Clone)]
pub(super) enum Source {
    /// In the input's own unit, and inside its range.
    Number(f64),
    Law(Box<InputLaw>),
    Column(String),
}

/// A power law that gives an input.
#[derive(Debug, Clone)]
pub(super) struct InputLaw {
    pub(super) law: Law,
    group: Option<String>,
    /// Factors that are no process quantities: name, unit and value.
    others: Vec<(String, Option<String>, f64)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LawFile {
    model: PathBuf,
    group: Option<String>,
    #[serde(default)]
    at: IndexMap<String, f64>,
}

fn only_keys(table: &toml::Table, known: &[&str]) -> Result<()> {
    match table.keys().find(|key| !known.contains(&key.as_str())) {
        Some(key) => Err(Error::new(format!("unknown key `{key}`"), words::suggest(key, "keys here", known))),
        None => Ok(()),
    }
}

fn plain(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|number| number.is_finite())
}

/// `60`, or `"200 ft/min"`.
fn number(input: Input, value: &Value) -> Result<f64> {
    let written = |text: &str| {
        let text = text.trim();
        let digits = text.find(|letter: char| !letter.is_ascii_digit() && !"+-.eE".contains(letter));
        let (number, unit) = text.split_at(digits.unwrap_or(text.len()));
        let number: f64 = number.parse().ok().filter(|_| !unit.starts_with(','))?;
        Some(if unit.is_empty() { Ok(number) } else { input.convert(number, unit.trim()) })
    };
    let number = plain(value).map(Ok).or_else(|| written(value.as_str()?)).ok_or_else(|| {
        let example = input.show(input.range().1);
        let remedy = format!("Write one with a decimal point, or one with its unit in quotes, as in \"{example}\".");
        Error::new(format!("`{}` is not a number", input.key()), remedy)
    })??;
    input.check(number)
}

/// A sweep's values: a list, or `{ from = 20, to = 90, steps = 8 }`.
pub(super) fn steps(input: Input, value: &Value) -> Result<Vec<f64>> {
    let bad = || {
        let remedy = format!("Write a list, or {{ from = …, to = …, steps = … }} with 2 to {MOST_CUTS} steps.");
        Error::new(format!("the sweep of `{}` has no values", input.key()), remedy)
    };
    match value {
        Value::Array(values) if !values.is_empty() => values.iter().map(|value| number(input, value)).collect(),
        Value::Table(range) => {
            only_keys(range, &["from", "to", "steps"])?;
            let end = |key: &str| number(input, range.get(key).ok_or_else(bad)?);
            let (from, to) = (end("from")?, end("to")?);
            let steps = range.get("steps").and_then(Value::as_integer);
            let last = steps.filter(|steps| (2..=MOST_CUTS as i64).contains(steps)).ok_or_else(bad)? - 1;
            let at = |step: i64| (from * (last - step) as f64 + to * step as f64) / last as f64;
            // Twelve digits drop the dust of the arithmetic, so that 0.3 is written as 0.3.
            Ok((0..=last).map(|step| format!("{:.11e}", at(step)).parse().unwrap_or(at(step))).collect())
        }
        _ => Err(bad()),
    }
}

impl Source {
    pub(super) fn read(input: Input, value: &Value, shelf: &mut Shelf) -> Result<Self> {
        let Value::Table(table) = value else { return number(input, value).map(Self::Number) };
        if let Some(Value::String(name)) = table.get("column") {
            return only_keys(table, &["column"]).map(|()| Self::Column(name.clone()));
        }
        let is_law = table.contains_key("model") || table.contains_key("C");
        if !is_law || PROCESS.contains(&input) || input == Input::Temperature {
            return Err(Error::new(
                format!("`{}` cannot be given in this form", input.key()),
                "Give a number or { column = \"Fz\" }. A force may be { model = \"force.json\" } or \
                 { C = 2720, f = 0.75, ap = 0.95 }. A range belongs under [sweep].",
            ));
        }
        let law = if table.contains_key("C") { InputLaw::stated(input, table)? } else { InputLaw::load(table, shelf)? };
        Ok(Self::Law(Box::new(law)))
    }
}

impl InputLaw {
    fn stated(input: Input, table: &toml::Table) -> Result<Self> {
        only_keys(table, &["C", "v", "f", "ap", "D", "n"])?;
        let (mut constant, mut factors) = (0.0, Vec::new());
        for (key, value) in table {
            let number = plain(value).ok_or_else(|| Error::new(format!("`{key}` is not a number"), "Correct it."))?;
            match Input::from_key(key) {
                Some(factor) => {
                    let unit = factor.unit().map(String::from);
                    factors.push(Factor { name: key.clone(), unit, exponent: number, ..Factor::default() });
                }
                None => constant = number,
            }
        }
        let response = Response { name: input.key().into(), unit: input.unit().map(String::from), negative: false };
        Ok(Self { law: Law::stated(response, constant, factors), group: None, others: Vec::new() })
    }

    fn load(table: &toml::Table, shelf: &mut Shelf) -> Result<Self> {
        only_keys(table, &["model", "group", "at"])?;
        let LawFile { model, group, at } = table.clone().try_into().map_err(|error: toml::de::Error| {
            Error::new(error.message().trim(), "Write { model = \"force.json\", group = \"dry\", at = { HRC = 30 } }.")
        })?;
        let other = |(header, value): (String, f64)| {
            let (name, unit) = split_header(&header);
            if PROCESS.iter().any(|input| input.key() == name) {
                return Err(Error::new(
                    format!("`{name}` belongs to the cut"),
                    "Move it from `at` to a key of its own.",
                ));
            }
            Ok((name, unit, value))
        };
        let others = at.into_iter().map(other).collect::<Result<_>>()?;
        Ok(Self { law: shelf.law(&model)?, group, others })
    }

    /// The law's answer for a cut, and the process quantities that it depends on.
    pub(super) fn at(&self, cut: &Cut) -> Result<(Prediction, Vec<Input>)> {
        let known: Vec<Input> = PROCESS.into_iter().filter(|input| cut.values.contains_key(input)).collect();
        let process = known.iter().map(|input| ((input.key(), input.unit()), cut.values[input]));
        let others = self.others.iter().map(|(name, unit, value)| ((name.as_str(), unit.as_deref()), *value));
        let (names, values): (Vec<Named>, Vec<f64>) = process.chain(others).unzip();
        let recipes = self.law.bind(&names).map_err(|error| {
            Error::new(
                error.cause(),
                "Give a process quantity as a key, and any other factor as in `at = { HRC = 30 }`.",
            )
        })?;
        let used = recipes.iter().flat_map(Recipe::sources).filter_map(|at| known.get(at).copied()).collect();
        Ok((self.law.predictor(self.group.as_deref(), self.law.level)?.at_named(&names, &values)?, used))
    }
}
