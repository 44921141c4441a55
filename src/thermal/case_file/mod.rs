//! A thermal case file and the files that it names.

mod columns;
mod cuts;
mod entries;
mod shelf;
mod source;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::input::read_text;
use crate::input::toml_file;
use crate::thermal::{Case, Cut, Input, Model, ThermalResults};
use crate::{Error, Law, ReadOptions, Result, Table, words};
use columns::{Columns, Role};
use cuts::Builder;
use entries::Entries;
use shelf::Shelf;

/// Far more than a law or a figure needs, and still quick.
const MOST_CUTS: usize = 10_000;
/// Each field is a panel of one picture.
const MOST_FIELDS: usize = 12;
const MOST_REFINEMENT: usize = 4;

type Keys = IndexMap<Spanned<String>, Value>;

/// The keys that are not inputs of a cut. `Entries` reads the rest, and refuses unknown ones.
#[derive(Deserialize)]
struct CaseKeys {
    model: Option<Model>,
    runs: Option<PathBuf>,
    measured: Option<PathBuf>,
    #[serde(default, rename = "where")]
    conditions: IndexMap<String, Value>,
    response: Option<String>,
    #[serde(default)]
    isotherms: bool,
    refinement: Option<usize>,
    #[serde(default)]
    read: ReadOptions,
    #[serde(default)]
    sweep: Keys,
}

const SETTINGS: [&str; 9] =
    ["model", "runs", "measured", "where", "response", "isotherms", "refinement", "read", "sweep"];

/// A thermal case: the text of its file, with any laws and tables that stand in for the files that it names.
#[derive(Debug, Clone)]
pub struct ThermalCase {
    text: String,
    /// Its name in messages. The files that it names are beside it.
    path: PathBuf,
    /// Of the file, if it was one.
    sha256: Option<String>,
    laws: IndexMap<PathBuf, Law>,
    tables: IndexMap<PathBuf, Table>,
}

impl ThermalCase {
    /// Reads a case file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let file = read_text(path.as_ref())?;
        Ok(Self { path: path.as_ref().into(), sha256: Some(file.sha256), ..Self::from_toml(&file.text) })
    }

    /// A case from the text of a case file. It is checked when it is computed.
    pub fn from_toml(text: &str) -> Self {
        Self { text: text.into(), path: "case".into(), sha256: None, laws: IndexMap::new(), tables: IndexMap::new() }
    }

    /// Gives the law that `{ model = "NAME" }` means.
    pub fn with_law(mut self, name: &str, law: Law) -> Self {
        self.laws.insert(name.into(), law);
        self
    }

    /// Gives the table that `runs` or `measured` means by this name.
    pub fn with_table(mut self, name: &str, table: Table) -> Self {
        self.tables.insert(name.into(), table);
        self
    }
}

/// Predicts cutting temperatures from forces.
pub fn thermal(case: &ThermalCase) -> Result<ThermalResults> {
    let mut shelf = Shelf { case: &case.path, laws: &case.laws, tables: &case.tables, read: Vec::new() };
    let mut results = read(&case.text, &case.path, &mut shelf)
        .and_then(|case| case.analyse())
        .map_err(|error| error.in_file(case.path.display()).into_bad_input())?;
    results.inputs = shelf.read;
    if case.sha256.is_some() {
        results.inputs.push(case.path.clone());
        results.law = results.law.map_err(|error| error.in_file(case.path.display()));
        if let Some(source) = results.law.as_mut().ok().and_then(|law| law.source.as_mut()) {
            (source.file, source.sha256) = (case.path.display().to_string(), case.sha256.clone());
        }
    }
    Ok(results)
}

fn read(text: &str, path: &Path, shelf: &mut Shelf) -> Result<Case> {
    let (keys, settings): (Keys, CaseKeys) = (toml_file::parse(text, path)?, toml_file::parse(text, path)?);
    let entries = Entries::read(text, &keys, &settings.sweep, shelf)?;
    let at_key = |key: &str, error: Error| match keys.keys().find(|known| known.get_ref() == key) {
        Some(key) => error.at_line(entries::line_of(text, key)),
        None => error,
    };
    let model = settings.model.ok_or_else(|| {
        Error::new("the key `model` is missing", "Add `model = \"heat-balance\"`, \"shear-plane\" or \"kronenberg\".")
    })?;
    let response = response(model, settings.response.as_deref()).map_err(|error| at_key("response", error))?;
    let refinement = refinement(model, &settings).map_err(|(key, error)| at_key(key, error))?;
    if model == Model::Kronenberg && settings.measured.is_some() {
        return Err(at_key(
            "measured",
            Error::new("Kronenberg's groups are not scaled", "Name the table with `runs`."),
        ));
    }

    let mut table = |name: &Option<PathBuf>| name.as_ref().map(|name| shelf.table(name, &settings.read)).transpose();
    let (runs, measured) = (table(&settings.runs)?, table(&settings.measured)?);
    let condition = |(column, value): (&String, &Value)| {
        format!("{column}={}", value.as_str().map_or_else(|| value.to_string(), String::from))
    };
    let conditions: Vec<String> = settings.conditions.iter().map(condition).collect();
    if !conditions.is_empty() && runs.is_none() && measured.is_none() {
        return Err(at_key("where", Error::new("there is no table to pick rows from", "Name one with `runs`.")));
    }
    let mut builder = Builder::new(&entries, &conditions);
    let role = if model == Model::Kronenberg { Role::Observed } else { Role::Planned };
    let cuts = builder.cuts(runs.as_ref().map(|table| Columns::find(table, &entries, role)).transpose()?)?;
    let measured = match &measured {
        Some(table) => builder.measured(Columns::find(table, &entries, Role::Measured)?)?,
        None if model == Model::Kronenberg => Vec::new(),
        None => cuts.iter().filter(|cut| cut.values.contains_key(&Input::Temperature)).cloned().collect::<Vec<Cut>>(),
    };
    if model != Model::Kronenberg && measured.is_empty() && entries.given.contains_key(&Input::Temperature) {
        let error =
            Error::new("no table has a measured temperature in that column", "Check it, and `measured` or `runs`.");
        return Err(at_key("temperature", error));
    }
    if refinement.is_some() && cuts.len() > MOST_FIELDS {
        let cause = format!("isotherms are drawn for at most {MOST_FIELDS} cuts, and there are {}", cuts.len());
        return Err(at_key("isotherms", Error::new(cause, "Put the few to be drawn in a case of their own.")));
    }
    let (assumptions, warnings) = builder.finish();
    let swept = entries.sweep.iter().map(|(input, _)| *input).collect();
    Ok(Case { model, cuts, measured, response, swept, from_laws: entries.laws(), refinement, assumptions, warnings })
}

fn response(model: Model, named: Option<&str>) -> Result<&'static str> {
    let known = model.responses();
    known.iter().copied().find(|key| named.is_none_or(|name| name == *key)).ok_or_else(|| {
        let name = named.unwrap_or_default();
        Error::new(format!("this model has no response `{name}`"), words::suggest(name, "responses", known))
    })
}

/// An error comes with the key at fault.
fn refinement(model: Model, settings: &CaseKeys) -> std::result::Result<Option<usize>, (&'static str, Error)> {
    match (settings.isotherms, settings.refinement) {
        (false, None) => Ok(None),
        (false, Some(_)) => Err(("refinement", Error::new("there is no mesh to refine", "Add `isotherms = true`."))),
        _ if model != Model::ShearPlane => {
            Err(("isotherms", Error::new("this model has no isotherms", "Use `model = \"shear-plane\"`.")))
        }
        (true, None | Some(1..=MOST_REFINEMENT)) => Ok(settings.refinement.or(Some(1))),
        _ => Err(("refinement", Error::new("`refinement` is out of range", format!("Give 1 to {MOST_REFINEMENT}.")))),
    }
}
