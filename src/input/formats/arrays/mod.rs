//! MATLAB and HDF5 files: a tree of named arrays, read as a log or as a table.

mod columns;
mod hdf5;
mod lzf;
mod mat5;
mod tree;

use std::fs::File;

use super::vectors::{self, Store, gather};
use crate::input::form::Form;
use crate::input::header::{Heading, require_names};
use crate::input::limits::{self, COLUMNS, TABLE_CELLS};
use crate::input::log::{Log, LogRequest};
use crate::input::source::{self, Progress};
use crate::input::table::{Cell, Column};
use crate::input::warning::LogWarning;
use crate::input::{ReadOptions, Table};
use crate::{Error, Result};
use columns::Columns;
use tree::{Tree, is_same_path};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Matlab5,
    Matlab73,
    Hdf5,
    /// What Octave saves unless it is told otherwise.
    OctaveText,
}

impl Format {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        // A block of the user's may come first, as MATLAB's header does.
        let signed = |at: usize| start.get(at..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n"));
        if [0, 512, 1024, 2048, 4096].into_iter().any(signed) {
            return Some(if start.starts_with(b"MATLAB 7.3") { Self::Matlab73 } else { Self::Hdf5 });
        }
        let several =
            || memchr::memmem::find_iter(start, b"\n# name: ").count() > 1 || start.len() >= source::HEAD_BYTES;
        match start.get(124..128) {
            Some(b"\0\x01IM" | b"\x01\0MI") => Some(Self::Matlab5),
            _ => (start.starts_with(b"# Created by Octave") && several()).then_some(Self::OctaveText),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Matlab5 | Self::OctaveText => "MATLAB v5",
            Self::Matlab73 => "MATLAB v7.3",
            Self::Hdf5 => "HDF5",
        }
    }

    /// The file's arrays, and a store of their columns.
    fn open(self, source: &File) -> Result<(Tree, Box<dyn Store + '_>)> {
        match self {
            Self::Matlab5 => mat5::open(source),
            Self::Matlab73 | Self::Hdf5 => hdf5::open(source, self == Self::Matlab73),
            Self::OctaveText => Err(Error::new(
                "this is Octave's own text format, which cutfit does not read",
                "Save it again with `save -v7`.",
            )),
        }
    }
}

fn nothing_to_read(tree: &Tree) -> Error {
    let unreadable = tree.unreadable(&[]);
    let besides =
        if unreadable.is_empty() { String::new() } else { format!(", only {}", crate::words::list(unreadable)) };
    Error::new(
        format!("the file holds no vector or matrix of real numbers{besides}"),
        "Save plain arrays. In MATLAB, `table2struct(T, 'ToScalar', true)` makes them of a table.",
    )
}

pub(crate) fn read_log(
    source: &File,
    format: Format,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    let (tree, store) = format.open(source)?;
    let within = tree.within(options)?;
    let (vectors, mut columns) = Columns::of(&tree, &within, store);
    if vectors.is_empty() {
        return Err(nothing_to_read(&tree));
    }
    // A path may be typed with either kind of mark.
    let spelt = |typed: &String| {
        let found =
            vectors.iter().find(|vector| !vector.owners.is_empty() && is_same_path(&vector.heading.header, typed));
        found.map_or(typed, |vector| &vector.heading.header).clone()
    };
    let request = LogRequest { channels: request.channels.iter().map(spelt).collect(), ..request.clone() };
    let options = ReadOptions { time: options.time.as_ref().map(spelt), ..options.clone() };
    let (mut log, form) = vectors::record(&vectors, &mut columns, file, &options, &request)?;
    log.hash = source::hash_file(source, progress)?;
    let names = tree.unreadable(&within);
    log.warnings.extend(
        (request.channels.is_empty() && !names.is_empty()).then(|| LogWarning::Unreadable { names }.in_file(file)),
    );
    Ok((log, Form { format: format.name(), ..form }))
}

/// The columns are the vectors and lists of the commonest length, and the fields of an array of structs.
pub(crate) fn read_table(bytes: &[u8], format: Format, file: &str, options: &ReadOptions) -> Result<(Table, Form)> {
    let source = source::Opened::of_reader(bytes)?.into_file()?;
    let (tree, store) = format.open(&source)?;
    let within = tree.within(options)?;
    let (vectors, mut store) = Columns::of(&tree, &within, store);
    let lists = store.other_lists(&within);
    let mut counts = indexmap::IndexMap::<u64, usize>::new();
    let lengths = vectors.iter().map(|vector| vector.length).chain(lists.iter().map(|(_, cells)| cells.len() as u64));
    lengths.for_each(|length| *counts.entry(length).or_default() += 1);
    let (&length, &width) =
        counts.iter().max_by_key(|&(length, width)| (*width, *length)).ok_or_else(|| nothing_to_read(&tree))?;
    if width > COLUMNS {
        return Err(limits::many_columns());
    }
    if length.saturating_mul(width as u64) > TABLE_CELLS as u64 {
        return Err(limits::many_cells());
    }
    let (wanted, others): (Vec<usize>, Vec<usize>) = (0..vectors.len()).partition(|&at| vectors[at].length == length);
    let number = |value: f64| Cell::number(Some(value).filter(|value| !options.missing.contains(value)));
    let numbers = wanted.iter().zip(gather(&mut store, &wanted, length)?);
    let numbers =
        numbers.map(|(&at, values)| (vectors[at].heading.clone(), Vec::from_iter(values.into_iter().map(number))));
    let cell = |text: &String| {
        text.parse().map_or_else(|_| Cell::text(text), |value| Cell { text: text.clone(), ..number(value) })
    };
    let lists = lists.into_iter().filter(|(_, cells)| cells.len() as u64 == length);
    let all: Vec<(Heading, Vec<Cell>)> =
        numbers.chain(lists.map(|(heading, cells)| (heading, cells.iter().map(cell).collect()))).collect();
    require_names(&options.names, all.len())?;
    let names: Vec<String> = all.iter().map(|(heading, _)| heading.name.clone()).collect();
    let column = |(at, (heading, cells)): (usize, (Heading, Vec<Cell>))| {
        let repeats = names.iter().filter(|name| **name == heading.name).count() > 1;
        let heading = Heading { name: if repeats { heading.header.clone() } else { heading.name }, ..heading };
        let Heading { header, name, unit } = heading.renamed(at, options.names.get(at));
        let mut column = Column::new(&header, cells);
        (column.name, column.unit) = (name, unit);
        column
    };
    let mut table = Table::assemble(file, all.into_iter().enumerate().map(column).collect())?;
    let left_out: Vec<String> = others.iter().map(|&at| vectors[at].heading.header.clone()).collect();
    table.warnings.extend((!left_out.is_empty()).then(|| LogWarning::OtherLengths { length, left_out }.in_file(file)));
    Ok((table, Form::new(format.name())))
}
