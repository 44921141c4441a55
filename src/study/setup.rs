//! A study, read from its file or built in code.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::settings::StudyKeys;
use crate::input::{read_text, toml_file};
use crate::optimize::job::Coefficients;
use crate::{Error, FitOptions, Job, Recording, Result, Table};

/// What to measure, fit and optimise.
#[derive(Debug, Clone, Default)]
pub struct Study {
    pub(crate) keys: StudyKeys,
    /// `None` if it was built in code. The files that it names are then in the working folder.
    pub(super) file: Option<StudyFile>,
    /// In place of the working folder.
    folder: PathBuf,
    pub(super) runs: Option<Table>,
    /// By the names that the run sheet gives them.
    pub(super) logs: IndexMap<String, Recording>,
    /// Those that `model` keys may name, besides the fits.
    pub(super) models: IndexMap<String, Coefficients>,
    /// Whether the file's text no longer says all.
    pub(super) changed: bool,
}

#[derive(Debug, Clone)]
pub(super) struct StudyFile {
    pub(super) path: PathBuf,
    pub(super) text: String,
    pub(super) sha256: String,
}

impl Study {
    /// Reads a study file, or the `study.toml` of a folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let given = path.as_ref();
        let path = if given.is_dir() { given.join("study.toml") } else { given.into() };
        if given.is_dir() && !path.exists() {
            let error =
                Error::new("this folder has no study.toml", "Draft one with ⟨cutfit init⟩, or name a study file.");
            return Err(error.in_file(given.display()));
        }
        let read = read_text(&path)?;
        let keys = toml_file::parse(&read.text, &path)?;
        Ok(Self { keys, file: Some(StudyFile { path, text: read.text, sha256: read.sha256 }), ..Self::default() })
    }

    /// The study file, if it came from one.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// Where the files that it names are.
    pub(crate) fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(&self.folder)
    }

    /// A study of these logs of a folder, with nothing to fit.
    pub(crate) fn of_folder(folder: &Path, runs: Table) -> Self {
        Self { folder: folder.into(), ..Self::default() }.runs(runs)
    }

    /// Takes this table as the run sheet.
    pub fn runs(mut self, table: Table) -> Self {
        (self.keys.runs, self.keys.logs) = (None, None);
        Self { runs: Some(table), changed: true, ..self }
    }

    /// Gives the log that the run sheet means by this one's name.
    pub fn with_log(mut self, log: Recording) -> Self {
        self.logs.insert(log.name().replace('\\', "/"), log);
        self
    }

    /// Adds a fit. Its response is a column of the run sheet, or a channel of the logs.
    pub fn fit(mut self, name: &str, options: FitOptions) -> Self {
        self.keys.fit.push(FitOptions { name: Some(name.into()), ..options });
        Self { changed: true, ..self }
    }

    /// Sets the job to solve. Its `model` keys may name the study's fits, or its own laws.
    pub fn optimize(mut self, job: Job) -> Self {
        self.keys.optimize = Some(job.settings);
        self.models.extend(job.models);
        Self { changed: true, ..self }
    }

    /// Fits without the logs that cannot be reduced.
    pub fn skip_bad(mut self) -> Self {
        self.keys.skip_bad = true;
        self
    }

    /// Sets any key of a study file, such as `title`, `read` or `reduce`, in place of its present value.
    pub fn with_key(self, key: &str, value: impl Serialize) -> Result<Self> {
        Ok(Self { keys: toml_file::with_key(&self.keys, key, value)?, changed: true, ..self })
    }

    /// The settings, for the report to record.
    pub(super) fn text(&self) -> String {
        fn is_given(value: &mut toml::Value) -> bool {
            match value {
                toml::Value::Table(table) => table.retain(|_, value| is_given(value)),
                toml::Value::Array(items) => items.iter_mut().for_each(|item| _ = is_given(item)),
                _ => {}
            }
            value.as_bool() != Some(false)
                && value.as_table().is_none_or(|table| !table.is_empty())
                && value.as_array().is_none_or(|items| !items.is_empty())
        }
        match &self.file {
            Some(file) if !self.changed => file.text.clone(),
            _ => {
                let mut keys = toml::Table::try_from(&self.keys).unwrap_or_default();
                keys.retain(|_, value| is_given(value));
                keys.to_string()
            }
        }
    }
}
