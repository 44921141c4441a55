//! Bytes to numbers: encoding, dialect, and one file per format.

pub(crate) mod log;
mod options;
pub(crate) mod table;

pub use options::ReadOptions;
pub use table::Table;
