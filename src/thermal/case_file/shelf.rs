//! Where the laws and tables that a case names are found: in memory, or else in files beside it.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::input::toml_file;
use crate::{Law, ReadOptions, Result, Table};

pub(super) struct Shelf<'a> {
    /// The case's own file.
    pub(super) case: &'a Path,
    pub(super) laws: &'a IndexMap<PathBuf, Law>,
    pub(super) tables: &'a IndexMap<PathBuf, Table>,
    /// The files that have been read.
    pub(super) read: Vec<PathBuf>,
}

impl Shelf<'_> {
    fn file(&mut self, name: &Path) -> PathBuf {
        let file = toml_file::beside(self.case, &name.to_string_lossy());
        self.read.push(file.clone());
        file
    }

    pub(super) fn law(&mut self, name: &Path) -> Result<Law> {
        self.laws.get(name).cloned().map_or_else(|| Law::load(self.file(name)), Ok)
    }

    pub(super) fn table(&mut self, name: &Path, options: &ReadOptions) -> Result<Table> {
        self.tables.get(name).cloned().map_or_else(|| Table::read(self.file(name), options), Ok)
    }
}
