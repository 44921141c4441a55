//! Laws from disk.

use std::path::Path;

use crate::input::read_text;
use crate::{Law, Result};

impl Law {
    /// As [`Law::load`], unless `text` names no file and looks like a formula: then as [`Law::from_formula`].
    pub fn load_or_parse(text: impl AsRef<Path>) -> Result<Self> {
        Self::typed_formula(text.as_ref()).map_or_else(|| Self::load(&text), Self::from_formula)
    }

    pub(crate) fn typed_formula(text: &Path) -> Option<&str> {
        text.to_str().filter(|it| it.contains('=') && it.contains(['^', '*', '·']) && !text.exists())
    }

    /// Reads a coefficient file, or a text file that holds one formula (see [`Law::from_formula`]).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_text(&read_text(path.as_ref())?.text).map_err(|error| error.in_file(path.as_ref().display()))
    }

    pub(crate) fn from_text(text: &str) -> Result<Self> {
        let lines: Vec<&str> =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        match lines[..] {
            [formula] if formula.contains('=') && !formula.starts_with('{') => Self::from_formula(formula),
            _ => Self::from_json(text),
        }
    }
}
