//! A study's folder of results.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::file::{self, Writer};
use super::{json, report, sheet};
use crate::warning::{Code, Concern};
use crate::{Error, Model, Result, Results, Warning, words};

pub(super) const OPTIMUM: &str = "optimum.json";

/// What [`Results::save`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Saved {
    /// The names of the files that it wrote.
    pub files: Vec<String>,
    /// About what else the folder holds.
    pub warnings: Vec<Warning>,
}

struct StaleResults {
    files: BTreeSet<String>,
    folder: PathBuf,
}

impl Concern for StaleResults {
    fn describe(&self) -> (Code, String) {
        let (files, folder) = (words::list(&self.files), self.folder.display());
        (Code::StaleResults, format!("this run did not write {files} in {folder}. Delete what is out of date."))
    }
}

impl Results {
    /// The report: one HTML page that loads nothing.
    pub fn report(&self) -> Result<String> {
        report::page(self)
    }

    /// Writes the run sheet, each law, the optimum and the report to a folder, all or none. `force` is as for a
    /// [`Writer`].
    pub fn save(&self, folder: impl AsRef<Path>, force: bool) -> Result<Saved> {
        let (folder, files, writer) = (folder.as_ref(), files(self)?, Writer::new(&self.paths, force));
        writer.write_folder(folder, &files)?;
        let warnings = Vec::from_iter(left_over(folder, &files, &writer));
        Ok(Saved { files: files.into_iter().map(|(name, _)| name).collect(), warnings })
    }
}

/// Results of an earlier study in the folder would pass for this one's. They are not ours to delete.
fn left_over(folder: &Path, written: &[(String, Vec<u8>)], writer: &Writer) -> Option<Warning> {
    let is_result = |name: &String| {
        let path = folder.join(name);
        let is_law = || name.ends_with(".json") && Model::load(&path).is_ok() && !writer.is_input(&path);
        written.iter().all(|(own, _)| own != name) && (name == OPTIMUM || is_law())
    };
    let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let stale: BTreeSet<String> = names.filter(is_result).collect();
    (!stale.is_empty()).then(|| Warning::new(StaleResults { files: stale, folder: folder.into() }))
}

fn files(results: &Results) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = vec![(file::RUNS.to_string(), sheet::to_csv(&results.runs))];
    let laws = results.laws().map(|(name, law)| (name, law.to_json()));
    for (name, text) in laws.chain(results.milling_fits().map(|(name, milling)| (name, milling.to_json()))) {
        let own = file::safe_name(name) + ".json";
        if files
            .iter()
            .map(|(taken, _)| taken.as_str())
            .chain([OPTIMUM])
            .any(|taken| taken.to_lowercase() == own.to_lowercase())
        {
            return Err(Error::new(
                format!("the fit `{name}` would be written over another result, {own}"),
                "Give it another `name`.",
            ));
        }
        files.push((own, text.into_bytes()));
    }
    files.extend(results.optimum.iter().map(|optimum| (OPTIMUM.into(), json(optimum).into_bytes())));
    files.push((file::REPORT.into(), results.report()?.into_bytes()));
    Ok(files)
}
