//! A job file, and the coefficient files that it names.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::input::read_text;
use crate::input::toml_file;
use crate::optimize::job::{Coefficients, Settings};
use crate::{Error, Job, Law, Model, Result, words};

impl Job {
    /// Reads a job file, and the coefficient files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut job = with_laws(toml_file::parse(&read_text(path)?.text, path)?, path, &IndexMap::new())?;
        job.inputs.push(path.into());
        Ok(job)
    }

    /// The files that it was read from, which no output should replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// A job from the text of a job file. Its `model` keys name the laws given here.
    pub fn from_toml<'a>(text: &str, laws: impl IntoIterator<Item = (&'a str, Law)>) -> Result<Self> {
        let models = laws.into_iter().map(|(name, law)| (name.to_string(), law.into())).collect();
        Ok(Self { settings: toml_file::parse(text, Path::new("job"))?, models, inputs: Vec::new() })
    }
}

/// Finds each `model`: among the fits of a study, or else as a file beside `path`.
pub(crate) fn with_laws(settings: Settings, path: &Path, fits: &IndexMap<String, Coefficients>) -> Result<Job> {
    let (mut models, mut files) = (IndexMap::new(), Vec::new());
    for name in settings.models().collect::<indexmap::IndexSet<_>>() {
        let file = toml_file::beside(path, name);
        let law = match fits.get(name) {
            Some(model) => model.clone(),
            None if !fits.is_empty() && !file.exists() => {
                let names: Vec<&str> = fits.keys().map(String::as_str).collect();
                let error = Error::new(
                    format!("the model `{name}` is neither a fit nor a file"),
                    words::suggest(name, "fits", &names),
                );
                return Err(error.in_file(path.display()));
            }
            None => {
                files.push(file.clone());
                Model::load(file)?.into()
            }
        };
        models.insert(name.to_string(), law);
    }
    Ok(Job { settings, models, inputs: files })
}
