//! A log that has not been read yet, wherever it is.

use std::path::{Path, PathBuf};

/// A log to read: a file, a file's bytes, a reader, or columns of samples.
#[derive(Debug, Clone)]
pub struct Recording {
    pub(crate) path: PathBuf,
}

impl Recording {
    /// A file in any format that cutfit reads. `-` is standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into() }
    }
}
