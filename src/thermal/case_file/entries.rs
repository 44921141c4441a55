//! The inputs as a case file gives them: single values, lists, materials and sweeps.

use std::collections::BTreeMap;

use toml::{Spanned, Value};

use super::shelf::Shelf;
use super::source::{self, Source};
use super::{Keys, SETTINGS};
use crate::thermal::materials::{self, Material};
use crate::thermal::{Assumption, Input};
use crate::{Error, Result, words};

const OTHER_KEYS: [&str; 3] = ["name", "work", "tool"];

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) line: u64,
    /// One for all cuts, or one for each.
    pub(super) sources: Vec<Source>,
}

#[derive(Debug, Default)]
pub(super) struct Entries {
    pub(super) given: BTreeMap<Input, Entry>,
    /// Each swept input, with at least one value.
    pub(super) sweep: Vec<(Input, Vec<f64>)>,
    /// Each of these has one item for all cuts, one for each, or none.
    pub(super) names: Vec<String>,
    pub(super) works: Vec<&'static Material>,
    pub(super) tools: Vec<&'static Material>,
    /// The first list of several items: its key, its length and its line.
    pub(super) list: Option<(String, usize, u64)>,
}

pub(super) fn line_of(text: &str, key: &Spanned<String>) -> u64 {
    text.get(..key.span().start).unwrap_or_default().matches('\n').count() as u64 + 1
}

/// The item of cut number `variant`.
pub(super) fn pick<T>(items: &[T], variant: usize) -> Option<&T> {
    items.get(variant).or(items.first())
}

fn unknown(key: &str, others: &[&str]) -> Error {
    let known: Vec<&str> = others.iter().copied().chain(Input::ALL.iter().map(|input| input.key())).collect();
    let near = words::nearest(key, known).map_or(String::new(), |near| format!("Did you mean `{near}`? "));
    Error::new(format!("unknown key `{key}`"), format!("{near}⟨cutfit thermal --keys⟩ lists the inputs."))
}

impl Entries {
    pub(super) fn read(text: &str, keys: &Keys, sweep: &Keys, shelf: &mut Shelf) -> Result<Self> {
        let mut entries = Self::default();
        for (key, value) in keys.iter().filter(|(key, _)| !SETTINGS.contains(&key.get_ref().as_str())) {
            let line = line_of(text, key);
            entries.add(key.get_ref(), value, line, shelf).map_err(|error| at(error, line))?;
        }
        for (key, value) in sweep {
            entries.add_sweep(key.get_ref(), value).map_err(|error| at(error, line_of(text, key)))?;
        }
        Ok(entries)
    }

    fn add(&mut self, key: &str, value: &Value, line: u64, shelf: &mut Shelf) -> Result<()> {
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let texts = || {
            let not_text = || Error::new(format!("`{key}` is not text"), "Put a name in quotes.");
            items.iter().map(move |item| item.as_str().ok_or_else(not_text))
        };
        let materials = |among| texts().map(|name| materials::find(among, name?)).collect::<Result<Vec<_>>>();
        match key {
            "name" => self.names = texts().map(|name| name.map(String::from)).collect::<Result<_>>()?,
            "work" => self.works = materials(materials::WORK)?,
            "tool" => self.tools = materials(materials::TOOLS)?,
            _ => {
                let input = Input::from_key(key).ok_or_else(|| unknown(key, &[&SETTINGS[..], &OTHER_KEYS].concat()))?;
                let sources = items.iter().map(|item| Source::read(input, item, shelf));
                let sources: Vec<Source> = sources.collect::<Result<_>>()?;
                if sources.len() > 1 && sources.iter().any(|source| matches!(source, Source::Column(_))) {
                    return Err(Error::new(format!("`{key}` has a column in a list"), "Name one column, on its own."));
                }
                self.given.insert(input, Entry { line, sources });
            }
        }
        match (&self.list, items.len()) {
            (_, 0) => return Err(Error::new(format!("the list of `{key}` is empty"), "Give it a value.")),
            (_, 1) => {}
            (None, length) => self.list = Some((key.into(), length, line)),
            (Some((first, expected, _)), length) if length != *expected => {
                return Err(Error::new(
                    format!("`{key}` has {length} values and `{first}` has {expected}"),
                    "Lists hold one value for each cut. For every combination, put them under [sweep].",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_sweep(&mut self, key: &str, value: &Value) -> Result<()> {
        if SETTINGS.contains(&key) || OTHER_KEYS.contains(&key) || key == Input::Temperature.key() {
            return Err(Error::new(format!("`{key}` cannot be swept"), "Move it above the line [sweep]."));
        }
        let input = Input::from_key(key).ok_or_else(|| unknown(key, &[]))?;
        if self.given.contains_key(&input) {
            return Err(Error::new(format!("`{key}` is given above, and swept too"), "Keep one of the two."));
        }
        self.sweep.push((input, source::steps(input, value)?));
        Ok(())
    }

    /// The inputs that laws give.
    pub(super) fn laws(&self) -> Vec<Input> {
        let is_law = |entry: &Entry| matches!(entry.sources[..], [Source::Law(_)]);
        self.given.iter().filter(|(_, entry)| is_law(entry)).map(|(input, _)| *input).collect()
    }

    /// Fills in what the named materials say and the user does not, and says where each value is from.
    pub(super) fn fill_materials(&self, variant: usize, values: &mut BTreeMap<Input, f64>) -> Vec<Assumption> {
        let (work, tool) = (pick(&self.works, variant), pick(&self.tools, variant));
        let has_capacity = values.contains_key(&Input::WorkDiffusivity);
        let properties = [
            (Input::WorkConductivity, work, work.map(|work| work.conductivity)),
            (Input::WorkHeatCapacity, work, work.and_then(|work| work.heat_capacity).filter(|_| !has_capacity)),
            (Input::ToolConductivity, tool, tool.map(|tool| tool.conductivity)),
        ];
        let fill = |(input, material, value): (Input, Option<&&Material>, Option<f64>)| {
            let (material, value) = material.zip(value).filter(|_| !values.contains_key(&input))?;
            values.insert(input, value);
            let basis = format!("{}: {}", material.description, material.source);
            Some(Assumption { name: input.key().into(), value: input.show(value), basis })
        };
        properties.into_iter().filter_map(fill).collect()
    }
}

/// Places an error at a line of the case file, unless it is about another file.
pub(super) fn at(error: Error, line: u64) -> Error {
    if error.file().is_some() { error } else { error.at_line(line) }
}
