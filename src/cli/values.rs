//! Kinds of argument that several commands take.

use crate::input::parse_number;
use crate::{Error, Result};

/// Splits `D=20,f=0.25` into names and texts.
pub(super) fn assignments(list: &str) -> Result<Vec<(&str, &str)>> {
    let one = |part| {
        let (name, value) =
            str::rsplit_once(part, '=').filter(|(name, _)| !name.trim().is_empty()).ok_or_else(|| {
                Error::usage(
                    format!("`{part}` in `{list}` is not NAME=VALUE"),
                    "Commas part the names, as in D=20,f=0.25; the ends of a range and steps are parted by colons.",
                )
            })?;
        Ok((name.trim(), value.trim()))
    };
    list.split(',').map(one).collect()
}

pub(super) fn number(text: &str) -> Result<f64> {
    parse_number(text).ok_or_else(|| {
        Error::usage(
            format!("`{text}` is not a number"),
            "Write it as 0.25; a unit goes after the name, as in \"v [ft/min]=300\".",
        )
    })
}
