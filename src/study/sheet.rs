//! The logs that a run sheet names, with the cut and the window that each row asks for.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use super::choices::RunId;
use super::logs::LogJob;
use super::part::Part;
use super::settings::CutChoice;
use crate::input::parse_number;
use crate::units::Recipe;
use crate::{Error, Result, Table};

/// One row's use of one log.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reference {
    pub(super) row: usize,
    pub(super) job: usize,
    pub(super) cut: Option<CutChoice>,
    /// How many earlier rows name the same log.
    pub(super) turn: usize,
}

impl Reference {
    /// `job` is its own.
    pub(super) fn id(&self, job: &LogJob) -> RunId {
        let in_order = job.known.rows.map(|_| CutChoice::Number(self.turn + 1));
        let cut = match self.cut.or(in_order) {
            None | Some(CutChoice::Number(1)) => None,
            Some(CutChoice::Number(number)) => Some(format!("cut {number}")),
            Some(CutChoice::Longest) => Some("longest".into()),
            Some(CutChoice::Last) => Some("last".into()),
        };
        let window = job.window.map(|(start, end)| format!("window {start}:{end}"));
        let part = Vec::from_iter(job.part.names().chain(window).chain(cut)).join(", ");
        RunId { file: job.shown.clone(), part: Some(part).filter(|part| !part.is_empty()) }
    }
}

/// The columns whose names start with `file`, each with the rest of its name.
pub(super) fn file_columns(table: &Table) -> Vec<(usize, &str)> {
    let names = table.columns.iter().map(|column| column.name.as_str()).enumerate();
    names
        .filter_map(|(at, name)| Some((at, name.get(4..).filter(|_| name[..4].eq_ignore_ascii_case("file"))?)))
        .collect()
}

/// Each log once, and every use of it. Paths are relative to the first of `folders` that has the file.
pub(super) fn references(table: &Table, folders: &[&Path]) -> Result<(Vec<LogJob>, Vec<Reference>)> {
    let (mut jobs, mut references) = (IndexMap::new(), Vec::new());
    let mut columns = Vec::new();
    for (file, rest) in file_columns(table) {
        // `cut_temperature` goes with `file_temperature`, and plain `cut` with every log.
        let beside = |word: &str| Ok::<_, Error>(table.find(&format!("{word}{rest}"))?.or(table.find(word)?));
        columns.push((file, beside("cut")?, beside("window")?, beside("within")?));
    }
    for row in 0..table.rows() {
        for &(file, cut, window, within) in &columns {
            if table.label(row, file).is_none() {
                continue;
            }
            let shown = table.columns[file].cells[row].text.replace('\\', "/");
            let window = window.map(|column| window_at(table, row, column)).transpose()?.flatten();
            // A window is the cut.
            let cut = cut.filter(|_| window.is_none()).map(|column| cut_at(table, row, column)).transpose()?.flatten();
            let part = Part::of(table, row, within);
            let entry =
                jobs.entry((shown.clone(), part.clone(), window.map(|(start, end)| (start.to_bits(), end.to_bits()))));
            references.push(Reference { row, job: entry.index(), cut, turn: 0 });
            entry.or_insert_with(|| LogJob {
                shown: shown.clone(),
                window,
                part,
                ..LogJob::new(&locate(folders, &shown))
            });
        }
    }
    let mut jobs: Vec<LogJob> = jobs.into_values().collect();
    tell_jobs(table, &mut jobs, &mut references);
    Ok((jobs, references))
}

/// Tells each job what the sheet knows of its log: how many rows take its cuts in order, and the spindle's speed.
fn tell_jobs(table: &Table, jobs: &mut [LogJob], references: &mut [Reference]) {
    let names = Vec::from_iter(table.columns.iter().map(|column| (column.name.as_str(), column.unit.as_deref())));
    let speed = Recipe::find(("n", Some("rev/min")), &names).ok().flatten();
    let speed = |row| {
        speed
            .as_ref()?
            .apply(|column| table.number(row, column))
            .ok()?
            .filter(|speed| speed.is_normal() && *speed > 0.0)
    };
    let mut users: Vec<Vec<&mut Reference>> = jobs.iter().map(|_| Vec::new()).collect();
    references.iter_mut().for_each(|reference| users[reference.job].push(reference));
    for (job, users) in jobs.iter_mut().zip(users) {
        let rows: IndexSet<usize> = users.iter().map(|user| user.row).collect();
        let in_order = rows.len() > 1 && job.window.is_none() && users.iter().all(|user| user.cut.is_none());
        job.known.rows = in_order.then_some(rows.len());
        job.known.spindle_speed = speed(rows[0]).filter(|first| rows.iter().all(|&row| speed(row) == Some(*first)));
        users.into_iter().for_each(|user| user.turn = rows.get_index_of(&user.row).unwrap_or(0));
    }
}

/// A sheet made on Windows may spell a name in another letter case.
fn locate(folders: &[&Path], name: &str) -> PathBuf {
    let loosely = |folder: &&Path| {
        Path::new(name).components().try_fold(folder.join("."), |found, part| {
            let lower = part.as_os_str().to_string_lossy().to_lowercase();
            let mut alike = found
                .read_dir()
                .ok()?
                .flatten()
                .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == lower);
            Some(found.join(part))
                .filter(|exact| exact.exists())
                .or_else(|| alike.next().filter(|_| alike.next().is_none()).map(|entry| entry.path()))
        })
    };
    let exact = folders.iter().map(|folder| folder.join(name)).find(|path| path.exists());
    exact.or_else(|| folders.iter().find_map(loosely)).unwrap_or_else(|| folders[0].join(name))
}

fn window_at(table: &Table, row: usize, column: usize) -> Result<Option<(f64, f64)>> {
    let parse = |text: String| {
        let ends =
            text.split_once(':').and_then(|(start, end)| parse_number(start.trim()).zip(parse_number(end.trim())));
        let wrong = || {
            Error::new(
                format!("`{text}` is no window"),
                "Write its start and end in seconds, as in 2.0:5.5, in a cell formatted as text.",
            )
        };
        ends.filter(|(start, end)| start < end).ok_or_else(|| table.at(row, column, wrong()))
    };
    table.label(row, column).map(parse).transpose()
}

fn cut_at(table: &Table, row: usize, column: usize) -> Result<Option<CutChoice>> {
    let parse = |text: String| match text.to_lowercase().as_str() {
        "longest" => Ok(CutChoice::Longest),
        "last" => Ok(CutChoice::Last),
        number => number.parse().ok().filter(|number| *number > 0).map(CutChoice::Number).ok_or_else(|| {
            table.at(
                row,
                column,
                Error::new(
                    format!("`{text}` is no cut"),
                    "Give the cut's number in its log, from 1, or `longest` or `last`.",
                ),
            )
        }),
    };
    table.label(row, column).map(parse).transpose()
}
