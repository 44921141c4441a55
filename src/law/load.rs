//! Laws from disk.

use std::path::Path;

use crate::input::read_text;
use crate::{Law, Result};

impl Law {
    /// As [`Law::load`], unless `text` names no file and looks like a formula: then as [`Law::from_formula`].
    pub fn load_or_parse(text: impl AsRef<Path>) -> Result<Self> {
        let path = text.as_ref();
        match path.to_str() {
            Some(formula) if formula.contains('=') && formula.contains(['^', '*', '·']) && !path.exists() => {
                Self::from_formula(formula)
            }
            _ => Self::load(path),
        }
    }

    /// Reads a coefficient file, or a text file that holds one formula (see [`Law::from_formula`]).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = read_text(path)?.text;
        let lines: Vec<&str> =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        match lines[..] {
            [formula] if formula.contains('=') && !formula.starts_with('{') => Self::from_formula(formula),
            _ => Self::from_json(&text),
        }
        .map_err(|error| error.in_file(path.display()))
    }
}
