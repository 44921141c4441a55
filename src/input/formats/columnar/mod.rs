//! Parquet and Arrow files, which need the `polars` feature.

#[cfg(feature = "polars")]
mod frame;
#[cfg(feature = "polars")]
mod log;

use std::path::Path;

use crate::Result;
use crate::input::Table;

#[cfg(not(feature = "polars"))]
pub(in crate::input) use absent::{read_log, read_table};
#[cfg(feature = "polars")]
pub(in crate::input) use {frame::read_table, log::read_log};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Parquet,
    Arrow,
}

impl Format {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        // A text header may start with the same letters, but no control code follows them.
        match start {
            [b'P', b'A', b'R', b'1', 0..=8 | 14..=31, ..] => Some(Self::Parquet),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => Some(Self::Arrow),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Parquet => "Parquet",
            Self::Arrow => "Arrow",
        }
    }
}

/// The table as the file that `path` names, if its extension is that of Parquet or Arrow.
pub(crate) fn encode(table: &Table, path: &Path) -> Option<Result<Vec<u8>>> {
    #[cfg(not(feature = "polars"))]
    use absent::write;
    #[cfg(feature = "polars")]
    use frame::write;

    let format = match path.extension()?.to_str()?.to_lowercase().as_str() {
        "parquet" => Format::Parquet,
        "arrow" | "ipc" | "feather" => Format::Arrow,
        _ => return None,
    };
    Some(write(table, format).map_err(|error| error.in_file(path.display())))
}

/// What a build with no polars answers.
#[cfg(not(feature = "polars"))]
mod absent {
    use super::{Format, Result, Table};
    use crate::input::form::Form;
    use crate::input::log::{Log, LogRequest};
    use crate::input::source::Progress;
    use crate::{Error, ReadOptions};

    fn refuse<T>(format: Format) -> Result<T> {
        Err(Error::new(
            format!("this build of cutfit neither reads nor writes {} files", format.name()),
            "Install it with `cargo install --path . --locked --features polars`, or use CSV.",
        ))
    }

    pub(super) fn write(_: &Table, format: Format) -> Result<Vec<u8>> {
        refuse(format)
    }

    pub(in crate::input) fn read_table(_: &[u8], format: Format, _: &str, _: &ReadOptions) -> Result<(Table, Form)> {
        refuse(format)
    }

    pub(in crate::input) fn read_log(
        _: &std::fs::File,
        format: Format,
        _: &str,
        _: &ReadOptions,
        _: &LogRequest,
        _: Progress,
    ) -> Result<(Log, Form)> {
        refuse(format)
    }
}
