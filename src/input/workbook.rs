//! Workbooks: .xlsx, .xls and .ods.

/// Whether the bytes start a ZIP archive or an OLE compound file, as workbooks do.
pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}
