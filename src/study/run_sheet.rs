//! A study's runs, before any log is read: from its sheet, its pattern of names or its wear curves.

use std::path::{Path, PathBuf};

use super::setup::Study;
use super::{pattern, sheet};
use crate::input::table::{Cell, Column};
use crate::input::toml_file;
use crate::{Error, Lives, ReadOptions, Result, Table, life};

pub(super) struct RunSheet {
    pub(super) runs: Table,
    pub(super) lives: Option<Lives>,
    /// The `file` of `[life]`.
    pub(super) curves: Option<Table>,
    /// The study file, and the tables that were read.
    pub(super) paths: Vec<PathBuf>,
    /// Where the run sheet is, to which the names of its logs are relative.
    pub(super) folder: PathBuf,
}

impl RunSheet {
    pub(super) fn read(given: &Study) -> Result<Self> {
        let (study, path) = (&given.keys, given.path().unwrap_or(Path::new("study")));
        let sheet = study.runs.as_ref().map(|name| toml_file::beside(path, name));
        let mut paths = Vec::from_iter(given.path().map(PathBuf::from).into_iter().chain(sheet.clone()));
        let curves =
            study.life.as_ref().and_then(|it| it.file.as_ref()).map(|name| (name, toml_file::beside(path, name)));
        paths.extend(curves.iter().map(|(_, path)| path.clone()));
        let curves = curves.map(|(name, path)| read_table(name, &path, &study.read_runs)).transpose()?;
        let (runs, lives) = run_sheet(given, given.folder(), sheet.as_ref(), curves.as_ref())?;
        let folder = sheet.as_deref().and_then(Path::parent).unwrap_or(given.folder()).into();
        Ok(Self { runs, lives, curves, paths, folder })
    }
}

/// A table by the study's own name for it, so that results do not depend on the working folder.
fn read_table(name: &str, path: &Path, options: &ReadOptions) -> Result<Table> {
    let mut table = Table::read(path, options)?;
    table.warnings.iter_mut().for_each(|warning| warning.message = warning.message.replacen(&table.file, name, 1));
    Ok(Table { file: name.into(), ..table })
}

/// `curves` is the `file` of `[life]`. With no run sheet beside it, or as the run sheet, its tools are the runs.
fn run_sheet(
    given: &Study,
    folder: &Path,
    sheet: Option<&PathBuf>,
    curves: Option<&Table>,
) -> Result<(Table, Option<Lives>)> {
    let study = &given.keys;
    let only_curves = curves.filter(|_| study.runs.is_none() && study.logs.is_none() && given.runs.is_none());
    let mut table = match (study.runs.as_ref().zip(sheet), &study.logs, given.runs.as_ref().or(only_curves)) {
        (None, None, Some(table)) => table.clone(),
        (Some((name, path)), None, None) => read_table(name, path, &study.read_runs)?,
        (None, Some(pattern), None) => pattern::table(folder, pattern)?,
        _ => {
            return Err(Error::new(
                "a study needs one of `runs` and `logs`",
                "Name a run sheet with `runs`, or a pattern of file names with `logs`.",
            ));
        }
    };
    let lives = study.life.as_ref().map(|options| life(curves.unwrap_or(&table), options)).transpose()?;
    if let Some(lives) = &lives {
        let unused = match curves.is_some() && only_curves.is_none() {
            true => lives.join(&mut table)?,
            false => {
                table = lives.table();
                None
            }
        };
        table.warnings.extend(lives.warnings.iter().cloned().chain(unused));
    }
    if sheet::file_columns(&table).is_empty()
        && (study.read != ReadOptions::default() || study.reduce != Default::default())
    {
        let remedy = "Name them in a column `file`. Settings for the run sheet itself go under [read_runs].";
        return Err(Error::new("[read] and [reduce] are for logs, and the run sheet names none", remedy));
    }
    for (header, value) in &study.conditions {
        let column = Column::new(header, vec![Cell::number(Some(*value)); table.rows()]);
        if table.names().contains(&column.name.as_str()) {
            return Err(Error::new(
                format!("`{header}` is both in [conditions] and among the runs' columns"),
                "Keep one of them.",
            ));
        }
        table.columns.push(column);
    }
    Ok((table, lives))
}
