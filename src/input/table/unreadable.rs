//! Why a workbook of any format cannot be read.

use crate::Error;
use crate::input::limits::{MIB, TABLE_BYTES};

pub(super) fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("this is no workbook that can be read: {error}"),
        "Save it again as .xlsx, .ods or CSV, with no password. Unpack a ZIP archive first.",
    )
}

pub(super) fn too_large() -> Error {
    Error::new(
        format!("the workbook unpacks to more than the limit of {} MiB", TABLE_BYTES / MIB),
        "Copy the sheet that you need to a workbook of its own, or save it as CSV.",
    )
}
