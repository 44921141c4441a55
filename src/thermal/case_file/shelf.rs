//! Where the laws and tables that a case names are found: in memory, or else in files beside it.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::{Law, ReadOptions, Result, Table};

pub(super) struct Shelf<'a> {
    pub(super) folder: &'a Path,
    pub(super) laws: &'a IndexMap<PathBuf, Law>,
    pub(super) tables: &'a IndexMap<PathBuf, Table>,
    /// The files that have been read.
    pub(super) read: Vec<PathBuf>,
}

impl Shelf<'_> {
    fn file(&mut self, name: &Path) -> PathBuf {
        self.read.push(self.folder.join(name));
        self.folder.join(name)
    }

    pub(super) fn law(&mut self, name: &Path) -> Result<Law> {
        self.laws.get(name).cloned().map_or_else(|| Law::load(self.file(name)), Ok)
    }

    pub(super) fn table(&mut self, name: &Path, options: &ReadOptions) -> Result<Table> {
        self.tables.get(name).cloned().map_or_else(|| Table::read(self.file(name), options), Ok)
    }
}
