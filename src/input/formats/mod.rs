//! The formats of logs, one in each file or folder.

pub(super) mod arrays;
mod binary;
pub(crate) mod columnar;
pub(super) mod memory;
pub(super) mod sheet_log;
pub(super) mod tdms;
pub(super) mod text_log;
mod vectors;
