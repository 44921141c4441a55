//! What exported functions are called.

use std::path::Path;

use super::ExportFormat;
use crate::{Error, Result};

const RULE: &str = "Start it with a letter, and use only ASCII letters, digits and `_`.";
/// MATLAB cuts a longer name short.
const MOST_LETTERS: usize = 63;
/// The keywords of MATLAB and Octave, and then their core functions. These would shadow an export or be shadowed by
/// it, and `power.m` would stand in for `.^` in the law itself.
const TAKEN_IN_MATLAB: &str = include_str!("matlab_names.txt");

/// A name that was asked for, and that of the file, both checked for their language.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Naming<'a> {
    pub(super) given: Option<&'a str>,
    pub(super) stem: Option<&'a str>,
    is_matlab: bool,
}

impl<'a> Naming<'a> {
    /// `given` is the prefix of the C functions, or the name of the MATLAB one.
    pub(crate) fn new(target: ExportFormat, given: Option<&'a str>, file: Option<&'a Path>) -> Result<Self> {
        let (stem, is_matlab) =
            (file.and_then(Path::file_stem).and_then(|it| it.to_str()), target == ExportFormat::Matlab);
        if given.is_some() && !is_matlab && target != ExportFormat::C {
            return Err(Error::usage("⟨name⟩ is only for C and MATLAB", "Leave it out."));
        }
        if let Some(name) = given.filter(|name| !is_identifier(name)) {
            return Err(Error::usage(format!("`{name}` cannot name a function"), RULE));
        }
        // MATLAB calls a function by its file's name, whatever the file says.
        let is_taken = |name: &&str| is_matlab && TAKEN_IN_MATLAB.split_whitespace().any(|taken| taken == *name);
        match given.into_iter().chain(stem).find(is_taken) {
            Some(name) => Err(Error::usage(
                format!("`{name}` cannot name a function: it is a keyword or a built-in function of MATLAB or Octave"),
                format!("Choose another name for the function and its file, such as `{name}_law`."),
            )),
            None => Ok(Self { given, stem, is_matlab }),
        }
    }

    /// What the user should know, if the file's name is none that MATLAB can call.
    pub(crate) fn remark(&self) -> Option<String> {
        let stem = self.stem.filter(|stem| self.is_matlab && !is_identifier(stem))?;
        Some(format!("MATLAB calls a function by its file's name, and cannot call `{stem}`. {RULE}"))
    }

    pub(super) fn matlab_function(&self) -> &'a str {
        self.given.or(self.stem.filter(|stem| is_identifier(stem))).unwrap_or("cutfit_predict")
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && name.len() <= MOST_LETTERS
}
