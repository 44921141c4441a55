//! A log whose columns are in memory.

use twox_hash::XxHash3_128;

use super::vectors::{self, SLICE, Store, Vector, Visit};
use crate::input::form::Form;
use crate::input::header::Heading;
use crate::input::log::{Log, LogRequest};
use crate::input::{ReadOptions, source};
use crate::{Error, Result};

struct Columns<'a>(&'a [(&'a str, &'a [f64])]);

impl Store for Columns<'_> {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let mut copy = Vec::new();
        for (at, &column) in wanted.iter().enumerate() {
            for (slice, _) in self.0[column].1.chunks(SLICE).zip((0..most).step_by(SLICE)) {
                slice.clone_into(&mut copy);
                visit(at, &mut copy)?;
            }
        }
        Ok(())
    }
}

/// Each column is a header and its samples. The hash is that of both.
pub(crate) fn read(
    columns: &[(&str, &[f64])],
    name: &str,
    options: &ReadOptions,
    request: &LogRequest,
) -> Result<(Log, Form)> {
    let rows = columns.first().map_or(0, |(_, samples)| samples.len());
    if let Some((header, odd)) = columns.iter().find(|(_, samples)| samples.len() != rows) {
        return Err(Error::new(
            format!("column `{header}` has {} samples and the first has {rows}", odd.len()),
            "Give every column one value a sample, and NaN where it has none.",
        ));
    }
    let vector = |(at, (header, _)): (usize, &(&str, _))| Vector::new(Heading::new(at, header, None), rows as u64);
    let vectors: Vec<Vector> = columns.iter().enumerate().map(vector).collect();
    let (mut log, form) = vectors::record(&vectors, &mut Columns(columns), name, options, request)?;
    let mut hasher = XxHash3_128::new();
    for (header, samples) in columns {
        hasher.write(header.as_bytes());
        for slice in samples.chunks(SLICE) {
            hasher.write(slice.iter().map(|sample| sample.to_le_bytes()).collect::<Vec<_>>().as_flattened());
        }
    }
    log.hash = source::digest(&hasher);
    Ok((log, Form { format: "columns in memory", ..form }))
}
