//! Results as files: which files each makes, and in what form.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::export::{Export, ExportFormat, Naming, ToolMaterial};
use super::file::{self, Writer};
use super::{draft, json, reduction, sheet};
use crate::examples::Example;
use crate::study::settings::EVERY_CHANNEL;
use crate::{Draft, Error, Law, Optimum, Plan, ReadOptions, Reductions, Result, SeparateFits, Table, words};

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Writes files that their owner will edit, and gives their paths.
fn write_new(files: Vec<(PathBuf, &[u8])>) -> Result<Vec<PathBuf>> {
    file::write_new(&files)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

impl Table {
    /// The table as CSV in UTF-8, with no cell that a spreadsheet would run as a formula.
    pub fn to_csv(&self) -> Vec<u8> {
        sheet::to_csv(self)
    }
}

impl Law {
    /// Writes the coefficient file, whole or not at all, and never over measurements.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Writer::default().write(path.as_ref(), self.to_json().as_bytes())
    }
}

impl crate::Milling {
    /// Writes the coefficient file, whole or not at all, and never over measurements.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Writer::default().write(path.as_ref(), self.to_json().as_bytes())
    }
}

impl SeparateFits {
    /// Each group's coefficient file: `life.json` and `HRC 35` give `life-HRC 35.json`.
    pub fn files(&self, path: impl AsRef<Path>) -> Result<Vec<(PathBuf, String)>> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let extension = path.extension().map_or("json".into(), |it| it.to_string_lossy());
        let of_group = |group: &String| path.with_file_name(format!("{stem}-{}.{extension}", file::safe_name(group)));
        let paths: IndexSet<PathBuf> = self.fits.keys().map(of_group).collect();
        if paths.len() < self.fits.len() {
            return Err(Error::new(
                "two groups' names give the same file name",
                "Make them differ in a letter or a digit.",
            ));
        }
        Ok(paths.into_iter().zip(self.fits.values().map(Law::to_json)).collect())
    }
}

/// Refuses a name that no table of cuts can be written under, before the logs are read.
pub(crate) fn check_name_for_cuts(name: &Path) -> Result<()> {
    match ["xlsx", "xls", "ods"].iter().any(|extension| ends_in(name, extension)) {
        true => {
            Err(Error::usage("the cuts cannot be written as a workbook", "Name a .csv file; spreadsheets open it."))
        }
        false => Ok(()),
    }
}

impl Serialize for Reductions {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        reduction::Document::new(&self.logs, &self.warnings).serialize(serializer)
    }
}

impl Reductions {
    /// A row for each cut, with each channel's value and standard error.
    pub fn table(&self) -> Result<Table> {
        reduction::table(&self.logs)
    }

    /// The bytes of a file of this name: JSON, or else the table, as CSV unless the name asks for Parquet or Arrow.
    pub fn encode(&self, name: impl AsRef<Path>) -> Result<Vec<u8>> {
        check_name_for_cuts(name.as_ref())?;
        if ends_in(name.as_ref(), "json") {
            return Ok(json(self).into_bytes());
        }
        let table = self.table()?;
        crate::input::columnar::encode(&table, name.as_ref()).unwrap_or_else(|| Ok(table.to_csv()))
    }
}

impl Optimum {
    /// The sweep, or else the fluids, or else the front of cost against time, as a table.
    pub fn table(&self) -> Result<Table> {
        let missing = || {
            Error::usage(
                "only a sweep or fluids make a table, or the least time or cost",
                "Add ⟨sweep⟩, or write to a .json file.",
            )
        };
        super::optimum::table(self).ok_or_else(missing)?
    }

    /// The bytes of a file of this name: the table if it ends in `.csv`, or else JSON.
    pub fn encode(&self, name: impl AsRef<Path>) -> Result<Vec<u8>> {
        Ok(if ends_in(name.as_ref(), "csv") { self.table()?.to_csv() } else { json(self).into_bytes() })
    }
}

impl Plan {
    /// Writes `runs.csv` and `study.toml` to a folder, or only the run sheet to a path that ends in `.csv`, and gives
    /// their paths. It replaces no file. The logs' names end in `extension`. The study fits `responses`, or with none
    /// every force and temperature.
    pub fn save(&self, path: impl AsRef<Path>, extension: &str, responses: &[String]) -> Result<Vec<PathBuf>> {
        let (path, runs) = (path.as_ref(), self.sheet(extension)?.to_csv());
        if ends_in(path, "csv") {
            return write_new(vec![(path.into(), &runs)]);
        }
        if self.first > 1 {
            return Err(Error::usage(
                "a study's next runs are only a run sheet",
                "Write them to a file such as next.csv, and add its rows to the study's sheet.",
            ));
        }
        let responses = if responses.is_empty() { &[EVERY_CHANNEL.into()] } else { responses };
        let factors = Vec::from_iter(self.exponents.iter().map(|it| it.name.clone()));
        let (names, block) =
            (Vec::from_iter(self.units.keys().map(String::as_str)), self.has_blocks.then_some(crate::plan::BLOCK));
        let study = draft::study(responses, (&factors, &names), &[("block", block)], &ReadOptions::default());
        let written = write_new(vec![(path.join("runs.csv"), &runs), (path.join("study.toml"), study.as_bytes())])?;
        // The run needs only the logs in it, so a failure here can wait for them.
        let _ = std::fs::create_dir_all(path.join("logs"));
        Ok(written)
    }
}

impl Example {
    /// Writes its files to a folder, and gives their paths. It replaces no file that differs.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        write_new(self.files().map(|(path, bytes)| (folder.as_ref().join(path), bytes)).collect())
    }
}

/// Drafts a study from a folder of logs, and writes its `study.toml` there, with a `runs.csv` unless it has one.
pub fn init(folder: impl AsRef<Path>, read: &ReadOptions) -> Result<Draft> {
    Ok(init_showing(folder.as_ref(), read, &|_, _| {})?.0)
}

/// Also gives the paths that it wrote.
pub(crate) fn init_showing(
    folder: &Path,
    read: &ReadOptions,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<(Draft, Vec<PathBuf>)> {
    let path = folder.join("study.toml");
    if path.exists() {
        let remedy = format!("Edit it and use ⟨cutfit run {}⟩, or move it away for a new draft.", words::typed(folder));
        return Err(Error::new("the folder already has a study", remedy).in_file(path.display()));
    }
    let draft = crate::study::draft::draft(folder, read, progress)?;
    let names = Vec::from_iter(draft.columns.iter().map(String::as_str));
    let (study, runs) = (
        draft::study(&draft.responses, (&draft.factors, &names), &[("by", draft.by.as_deref())], read),
        draft.sheet.as_ref().map(Table::to_csv),
    );
    let sheet = runs.iter().map(|bytes| (folder.join("runs.csv"), &bytes[..]));
    let written = write_new(sheet.chain([(path, study.as_bytes())]).collect())?;
    Ok((draft, written))
}

/// What to export a law as.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The format. By default the ending of `file` gives it.
    pub to: Option<ExportFormat>,
    /// The file that the export is meant for, which also names a MATLAB function. Nothing is written to it.
    pub file: Option<PathBuf>,
    /// Export only this group.
    pub group: Option<String>,
    /// The prefix of the C functions, or the name of the MATLAB one.
    pub name: Option<String>,
    /// For a FreeCAD card: the cutting speed, in m/min.
    pub speed: Option<f64>,
    /// For a FreeCAD card: the tool that this speed is for. By default carbide.
    pub tool: Option<ToolMaterial>,
    /// For a FreeCAD card: the test tool's rake in degrees, from which kc1.1 is brought to zero rake.
    pub rake: Option<f64>,
}

impl ExportOptions {
    pub(crate) fn target(&self) -> Result<ExportFormat> {
        let unknown = || {
            Error::usage(
                "the file's ending names no format",
                "Choose one with ⟨to⟩: python, c, matlab, csv, xlsx, latex or freecad.",
            )
        };
        self.to.or(self.file.as_deref().and_then(ExportFormat::of)).ok_or_else(unknown)
    }

    /// Refuses a name that the format cannot take, and says so if MATLAB could not call a file of this name.
    pub fn remark(&self) -> Result<Option<String>> {
        Ok(self.naming()?.remark())
    }

    /// Gives a FreeCAD card with no speed that of the optimum beside a coefficient file, as a study's results have it.
    pub fn with_speed_beside(mut self, model: impl AsRef<Path>) -> Self {
        let model = model.as_ref();
        let read = || {
            serde_json::from_slice::<serde_json::Value>(
                &std::fs::read(model.with_file_name(super::results::OPTIMUM)).ok()?,
            )
            .ok()
        };
        if self.target().is_ok_and(|it| it == ExportFormat::Freecad)
            && model.is_file()
            && model.with_file_name(file::REPORT).is_file()
        {
            self.speed = self.speed.or_else(|| read()?["point"]["v"].as_f64());
        }
        self
    }

    fn naming(&self) -> Result<Naming<'_>> {
        if self.target()? != ExportFormat::Freecad && (self.speed.or(self.rake).is_some() || self.tool.is_some()) {
            return Err(Error::usage("⟨speed⟩, ⟨tool⟩ and ⟨rake⟩ are only for ⟨to=freecad⟩", "Leave them out."));
        }
        Naming::new(self.target()?, self.name.as_deref(), self.file.as_deref())
    }
}

/// A law as code, a table or an equation for another tool. All but a workbook are text in UTF-8.
pub fn export(law: &Law, options: &ExportOptions) -> Result<Vec<u8>> {
    Export::new(law, options.group.as_deref())?.to(options.target()?, options.naming()?, options)
}

/// As [`export`], for the milling coefficients.
pub fn export_milling(milling: &crate::Milling, options: &ExportOptions) -> Result<Vec<u8>> {
    super::export::milling::export(milling, options.target()?, options.naming()?, options)
}
