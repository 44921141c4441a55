//! Changing one choice in `review.toml`. The others stay as they are, with any comments that a person has added.

use std::fs::File;
use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};
use twox_hash::XxHash3_128;

use crate::study::choices::{Choices, Entry, VERSION};
use crate::{Error, ErrorKind, Result, Writer};

const HEADING: &str = "# Choices made in `cutfit review`, which `cutfit run` applies. Times are on each log's own axis.\n\
                       # A choice holds only while its log has this hash. Delete one to go back to the search's reading.\n";

/// Keeps other threads and programs from changing the file until it is dropped. The file itself is replaced at
/// each change, so the lock is on another, which is not among the user's.
pub(super) fn lock(file: &Path) -> Result<File> {
    let folder = file.with_file_name(".").canonicalize().map_err(|error| Error::reading(file, &error))?;
    let name = format!("cutfit-review-{:032x}.lock", XxHash3_128::oneshot(folder.as_os_str().as_encoded_bytes()));
    let path = std::env::temp_dir().join(name);
    // Another user may have made it, and reading is enough for a lock.
    let opened = File::create_new(&path).or_else(|_| File::open(&path));
    opened.and_then(|lock| lock.lock().map(|()| lock)).map_err(|error| {
        let remedy = "Check that you may write in the folder for temporary files.";
        Error::new(format!("it cannot be locked: {error}"), remedy).of_kind(ErrorKind::Io).in_file(path.display())
    })
}

/// Puts `entry` in place of its run's. If it chooses nothing, the run's is removed.
pub(super) fn write(file: &Path, present: &Choices, entry: &Entry) -> Result<()> {
    let text =
        if present.text.trim().is_empty() { format!("{HEADING}version = {VERSION}\n") } else { present.text.clone() };
    let unusual = || {
        Error::new("its choices cannot be edited as they are written", "Write each under [[choice]].")
            .in_file(file.display())
    };
    let mut document: DocumentMut = text.parse().map_err(|_| unusual())?;
    let tables = document.entry("choice").or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
    let tables = tables.as_array_of_tables_mut().ok_or_else(unusual)?;
    match (present.entries.iter().position(|other| other.run == entry.run), entry.choice.verdict()) {
        (None, None) => return Ok(()),
        (Some(at), None) => _ = tables.remove(at),
        (Some(at), Some(_)) => fill(tables.get_mut(at).ok_or_else(unusual)?, entry),
        (None, Some(_)) => {
            let mut table = Table::new();
            fill(&mut table, entry);
            tables.push(table);
        }
    }
    Writer::new::<&Path>(&[], true).write(file, document.to_string().as_bytes())
}

fn fill(table: &mut Table, Entry { run, xxh128, seen, choice }: &Entry) {
    let stretch = |&(start, end): &(f64, f64)| Value::from_iter([start, end]);
    let keys: [(&str, Option<Value>); 11] = [
        ("file", Some(run.file.as_str().into())),
        ("part", run.part.as_ref().map(Value::from)),
        ("xxh128", Some(xxh128.into())),
        ("seen", seen.as_ref().map(stretch)),
        ("cut", choice.cut.map(|cut| (cut as i64).into())),
        ("window", choice.window.as_ref().map(stretch)),
        ("temperature_window", choice.temperature_window.as_ref().map(stretch)),
        ("idle", choice.idle.as_ref().map(|idle| Array::from_iter(idle.iter().map(stretch)).into())),
        ("accepted", choice.accepted.then(|| true.into())),
        ("left_out", choice.left_out.then(|| true.into())),
        ("reason", choice.reason.as_ref().map(Value::from)),
    ];
    for (key, value) in keys {
        match (value, table.get_mut(key).and_then(Item::as_value_mut)) {
            (Some(mut value), Some(old)) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            (Some(value), None) => table[key] = Item::Value(value),
            (None, _) => _ = table.remove(key),
        }
    }
}
