//! Bytes to numbers. Each room imports only from those above it:
//!
//! | room | its job |
//! |---|---|
//! | `limits`, `simd`, `text/` | how large an input may be; vector instructions; encodings, separators, numbers and clock times |
//! | `options`, `source`, `form` | the user's overrides; opening a file; how it was understood |
//! | `header` | a column's name and unit |
//! | `log`, `blocks` | a log in memory |
//! | `time/` | which column keeps time; samples to a log |
//! | `table/` | rows of cells, from text or a sheet, to a table of runs |
//! | `formats/` | one file or folder for each format |
//! | `read`, `inspection` | from a file to the reader of its format |
//!
//! [`Table::read`] reads a table of runs. `docs/input.md` describes the formats and their limits.

mod blocks;
mod form;
mod formats;
mod header;
pub(crate) mod inspection;
mod limits;
pub(crate) mod log;
mod options;
mod read;
pub(crate) mod recording;
pub(crate) mod simd;
mod source;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod text;
mod time;
pub(crate) mod toml_file;
mod warning;

pub(crate) use formats::columnar;
pub use options::ReadOptions;
pub(crate) use read::read_log;
pub(crate) use source::{hash_of, read_text};
pub use table::Table;
pub use text::number::Decimal;
pub(crate) use text::number::parse_number;
