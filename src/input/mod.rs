//! Bytes to numbers: encoding, dialect, and one file per format.
//!
//! [`Table::read`] reads a table of runs. `docs/input.md` describes the formats and their limits.

mod blocks;
mod cells;
mod clock;
pub(crate) mod columnar;
mod dialect;
mod encoding;
mod find_header;
mod grid;
mod header;
pub(crate) mod inspection;
mod limits;
pub(crate) mod log;
mod number;
mod options;
mod roles;
mod rows;
mod source;
pub(crate) mod table;
mod table_file;
mod tdms;
#[cfg(test)]
mod tests;
mod text_log;
mod timeline;
mod workbook;

pub(crate) use log::read_log;
pub(crate) use number::parse_number;
pub use options::{Decimal, ReadOptions};
pub(crate) use source::read_text;
pub use table::Table;
