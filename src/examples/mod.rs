//! The studies of `datasets/`, built into the binary.

pub(crate) mod papers;

use serde::Serialize;

use crate::{Error, Result, words};

/// Each file's path under `datasets/`, and its bytes, in order of path.
const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/datasets.rs"));

/// A study that is built in.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Example {
    /// The name of its folder.
    pub name: &'static str,
    /// The heading of its note.
    pub title: &'static str,
    /// The first command that its note gives.
    pub command: Option<&'static str>,
}

/// Every built-in study.
pub fn all() -> Vec<Example> {
    let example = |(path, bytes): &(&'static str, &'static [u8])| {
        let (name, note) =
            (path.strip_suffix("/README.md").filter(|name| !name.contains('/'))?, str::from_utf8(bytes).ok()?);
        let command = note
            .lines()
            .flat_map(|line| line.split("&&"))
            .map(str::trim)
            .find(|line| line.starts_with("cutfit ") && !line.starts_with("cutfit example"));
        Some(Example { name, title: note.lines().next()?.trim_start_matches(['#', ' ']), command })
    };
    FILES.iter().filter_map(example).collect()
}

/// The built-in study of this name.
pub fn find(name: &str) -> Result<Example> {
    let names: Vec<&str> = all().iter().map(|example| example.name).collect();
    let missing = || Error::new(format!("there is no example `{name}`"), words::suggest(name, "examples", &names));
    all().into_iter().find(|example| example.name.eq_ignore_ascii_case(name)).ok_or_else(missing)
}

impl Example {
    /// Its files, by their paths inside its folder.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &'static [u8])> {
        FILES.iter().filter_map(|(path, bytes)| Some((path.strip_prefix(self.name)?.strip_prefix('/')?, *bytes)))
    }
}
