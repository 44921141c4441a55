//! Parquet and Arrow files, which need the `polars` feature.

use std::path::Path;

use super::Table;
use crate::{Error, Result};

/// The table as the file that `path` names, if its extension is that of Parquet or Arrow.
pub(crate) fn encode(_table: &Table, path: &Path) -> Option<Result<Vec<u8>>> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    ["parquet", "arrow", "ipc", "feather"].contains(&extension.as_str()).then(|| {
        Err(Error::new(
            "this build of cutfit has no Parquet or Arrow",
            "Install it with `cargo install --path . --locked --features polars`, or use CSV.",
        )
        .in_file(path.display()))
    })
}
