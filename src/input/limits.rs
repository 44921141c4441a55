//! How large an input may be. Each limit is far above real use, and is checked before the memory
//! is taken. `docs/input.md` lists them.

use crate::Error;

pub(super) const MIB: usize = 1 << 20;

/// A thousand columns of 17-digit numbers take 25 kB.
pub(super) const LINE_BYTES: usize = MIB;
/// The largest data loggers scan a few hundred channels.
pub(super) const COLUMNS: usize = 2048;
/// What may come before a log's first row.
pub(super) const PREAMBLE_BYTES: usize = 4 * MIB;
/// A table is held in memory whole. This is its size as text, after gzip is undone.
pub(super) const TABLE_BYTES: usize = 64 * MIB;
/// A cell takes about 100 bytes in memory.
pub(super) const TABLE_CELLS: usize = 4_000_000;
/// A coefficient file holds about 450 bytes for each run, and a table up to two million runs.
pub(super) const LAW_BYTES: usize = 2047 * MIB;
/// A study or a job.
pub(super) const TEXT_BYTES: usize = 64 * MIB;

/// The properties of a TDMS file, and its groups and channels.
pub(super) const TDMS_METADATA_BYTES: usize = 32 * MIB;
pub(super) const TDMS_OBJECTS: usize = 20_000;

/// The times of channels on their own clocks are held in memory, in 8 bytes each.
pub(super) const OWN_CLOCK_SAMPLES: u64 = 100_000_000;

/// The variables, fields, cells and columns of a MATLAB or HDF5 file, and its names and texts in memory.
pub(super) const ARRAYS: usize = 200_000;
pub(super) const ARRAY_TEXT_BYTES: usize = 64 * MIB;
/// A chunk is unpacked whole.
pub(super) const HDF5_CHUNK_BYTES: usize = 256 * MIB;
/// Such a file may unpack to this, or to so many times its size. Measurements seldom pack to less than a tenth.
const UNPACKED_BYTES: u64 = 1 << 30;
const PACKING: u64 = 100;

pub(super) fn check_unpacked(bytes: u64, file_length: u64) -> Result<(), Error> {
    if bytes <= UNPACKED_BYTES.max(file_length.saturating_mul(PACKING)) {
        return Ok(());
    }
    Err(Error::new(
        format!("the file unpacks to more than the limit of {} GiB and {PACKING} times its size", UNPACKED_BYTES >> 30),
        "Save the vectors that you need in a file of their own, or with no compression.",
    ))
}

pub(super) fn many_arrays() -> Error {
    Error::new(
        format!(
            "the file has more than the limit of {ARRAYS} arrays or {} MiB of names and text",
            ARRAY_TEXT_BYTES / MIB
        ),
        "Save the vectors that you need in a file of their own.",
    )
}

pub(super) fn long_clocks() -> Error {
    Error::new(
        format!("the channels' own clocks have more times than the limit of {OWN_CLOCK_SAMPLES}"),
        "Choose channels of one clock with ⟨channels⟩.",
    )
}

pub(super) fn many_channels() -> Error {
    Error::new(
        format!("there are more channels than the limit of {COLUMNS}"),
        "Choose those of one run with ⟨channels⟩ or ⟨within⟩.",
    )
}

pub(super) fn long_line() -> Error {
    Error::new(
        format!("a line is longer than the limit of {} MiB", LINE_BYTES / MIB),
        "Save the data with one row on each line.",
    )
}

pub(super) fn many_columns() -> Error {
    Error::new(
        format!("there are more columns than the limit of {COLUMNS}"),
        "Save the data with a row for each sample or run, and a column for each quantity.",
    )
}

pub(super) fn many_cells() -> Error {
    Error::new(
        format!("the table has more cells than the limit of {TABLE_CELLS}"),
        "A table has one row a run. If this is a log, give it to ⟨cutfit reduce⟩.",
    )
}
