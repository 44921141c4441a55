//! Drafting a study from a folder: its logs, their channels, and the conditions in their names.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::logs::{LogJob, reduce_logs};
use super::names::{Conditions, conditions, natural_order, tokens};
use super::sheet::file_columns;
use super::sheet_warning::SheetWarning;
use crate::input::table::{Cell, Column, Value};
use crate::units::Quantity;
use crate::{Error, LawKind, ReadOptions, ReduceOptions, Reduction, Result, Table, Warning, signal};

/// Folders deeper than this are not searched.
const DEPTH: usize = 3;
/// Files that are never logs, so that they raise no warning.
const OTHER_FILES: &[&str] = &[
    "toml",
    "md",
    "json",
    "html",
    "svg",
    "png",
    "jpg",
    "jpeg",
    "pdf",
    "doc",
    "docx",
    "py",
    "m",
    "zip",
    "bak",
    "tdms_index",
];

/// What was found in a folder of logs.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Draft {
    /// How many logs.
    pub logs: usize,
    /// How many runs.
    pub runs: usize,
    /// What the study fits.
    pub responses: Vec<String>,
    /// What it fits them against.
    pub factors: Vec<String>,
    /// The column that names each run's tool, which gets a constant of its own.
    pub by: Option<String>,
    /// The columns that the user must still fill in.
    pub to_fill: Vec<String>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    /// The names of the run sheet's columns.
    #[serde(skip)]
    pub(crate) columns: Vec<String>,
    /// `None` if the folder has its own.
    #[serde(skip)]
    pub(crate) sheet: Option<Table>,
}

pub(crate) fn draft(folder: &Path, read: &ReadOptions, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Draft> {
    folder.read_dir().map_err(|error| {
        Error::new(format!("this is no folder that can be read: {error}"), "Name the folder that holds the logs.")
            .in_file(folder.display())
    })?;
    let own = Some(folder.join("runs.csv"))
        .filter(|path| path.exists())
        .map(|path| Table::read(path, &ReadOptions::default()))
        .transpose()?;
    let names_logs = own.as_ref().is_none_or(|sheet| !file_columns(sheet).is_empty());
    let jobs = if names_logs { logs_in(folder) } else { Vec::new() };
    let (mut logs, mut errors) = (Vec::new(), Vec::new());
    for result in reduce_logs(&jobs, read, &ReduceOptions::default(), &[], progress) {
        match result {
            Ok(log) => logs.push(log),
            Err(error) if error.is_usage() => return Err(error),
            Err(error) => errors.push(error),
        }
    }
    if logs.is_empty() && own.is_none() {
        return Err(Error::many(
            "it holds no log with a cut",
            &errors,
            "⟨cutfit inspect FILE⟩ shows how a file is read.",
        )
        .in_file(folder.display()));
    }
    let mut warnings: Vec<Warning> = errors.iter().map(super::logs::left_out).collect();
    let is_new = own.is_none();
    let (sheet, by) = own.map_or_else(|| sheet(&logs, &mut warnings), |own| Ok((own, None)))?;

    let readings =
        logs.iter().flat_map(|log| &log.cuts).flat_map(|cut| &cut.channels).filter(|it| it.kind != signal::Kind::Other);
    let mut signs = IndexMap::<&str, (bool, bool)>::new();
    for (name, value) in readings.filter_map(|reading| Some((reading.name.as_str(), reading.value?))) {
        let (above, below) = signs.entry(name).or_default();
        (*above, *below) = (*above || value >= 0.0, *below || value <= 0.0);
    }
    let channels: Vec<String> =
        signs.iter().filter(|(_, (above, below))| *above && *below).map(|it| it.0.to_string()).collect();
    warnings.extend((!channels.is_empty()).then(|| Warning::new(SheetWarning::MixedSigns { channels })));
    let typed = sheet
        .columns
        .iter()
        .filter(|column| LawKind::of((&column.name, column.unit.as_deref())).is_some() && !is_new)
        .map(|column| column.name.as_str());
    let responses: IndexSet<&str> =
        signs.iter().filter(|(_, (above, below))| above != below).map(|(name, _)| *name).chain(typed).collect();
    let is_empty = |column: &&Column| {
        is_unfilled(column) && (quantity(column).is_some() || (is_new && !column.name.starts_with("file")))
    };
    Ok(Draft {
        logs: logs.len(),
        runs: sheet.rows(),
        responses: if responses.is_empty() {
            vec![super::settings::EVERY_CHANNEL.into()]
        } else {
            responses.into_iter().map(String::from).collect()
        },
        factors: factors(&sheet, is_new).into_iter().filter(|name| Some(name) != by.as_ref()).collect(),
        by,
        to_fill: sheet.columns.iter().filter(is_empty).map(|column| column.name.clone()).collect(),
        warnings,
        columns: sheet.names().into_iter().map(String::from).collect(),
        sheet: is_new.then_some(sheet),
    })
}

/// Whatever in a folder may be a log, in the order of its names.
pub(crate) fn logs_in(folder: &Path) -> Vec<LogJob> {
    let mut names = Vec::new();
    list(folder, "", &mut names);
    names.sort_by_cached_key(|name| natural_order(name));
    names.into_iter().map(|name| LogJob { shown: name.clone(), ..LogJob::new(&folder.join(name)) }).collect()
}

fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        let lower = name.to_lowercase();
        let other = lower.rsplit_once('.').is_some_and(|(_, ending)| OTHER_FILES.contains(&ending));
        if other
            || lower.starts_with(['.', '~'])
            || ["runs.csv", "results", "readme", "license"].iter().any(|word| lower.starts_with(word))
        {
            continue;
        }
        if path.is_file() {
            names.push(format!("{prefix}{name}"));
        } else if prefix.matches('/').count() < DEPTH {
            list(&path, &format!("{prefix}{name}/"), names);
        }
    }
}

/// A row for each cut. Logs of different channels share a row if their names hold the same numbers.
/// Also gives the column that names the tool, if the names number tools and their cuts.
fn sheet(logs: &[Reduction], warnings: &mut Vec<Warning>) -> Result<(Table, Option<String>)> {
    let first_channel = |log: &Reduction| log.available.first().cloned().unwrap_or_default();
    let kinds: IndexSet<String> = logs.iter().map(first_channel).collect();
    let key = |log: &Reduction| tokens(&log.file).iter().map(|token| token.number.to_string()).collect::<Vec<_>>();
    let paired = kinds.len() > 1
        && logs.iter().map(|log| (first_channel(log), key(log))).collect::<IndexSet<_>>().len() == logs.len();
    let mut rows = IndexMap::<_, Vec<&Reduction>>::new();
    for log in logs {
        for cut in 1..=log.cuts.len() {
            rows.entry((if paired { key(log) } else { vec![log.file.clone()] }, cut)).or_default().push(log);
        }
    }
    let column = |header: &str, cell: &dyn Fn(usize, &[&Reduction]) -> Cell| {
        Column::new(header, rows.iter().map(|((_, cut), logs)| cell(*cut, logs)).collect())
    };
    let Conditions { mut columns, counts } =
        conditions(&rows.values().map(|logs| logs[0].file.as_str()).collect::<Vec<_>>(), warnings);
    if counts.is_none() && !columns.iter().any(|column| quantity(column).is_some()) {
        columns.extend(["v [m/min]", "f [mm/rev]", "ap [mm]"].map(|header| column(header, &|_, _| Cell::number(None))));
    }
    if paired {
        let of_kind = |kind: &String, logs: &[&Reduction]| {
            Cell::text(logs.iter().find(|log| first_channel(log) == *kind).map_or("", |log| &log.file))
        };
        columns.extend(kinds.iter().map(|kind| column(&format!("file_{kind}"), &|_, logs| of_kind(kind, logs))));
    } else {
        columns.push(column("file", &|_, logs| Cell::text(&logs[0].file)));
    }
    let several: Vec<String> = logs.iter().filter(|log| log.cuts.len() > 1).map(|log| log.file.clone()).collect();
    if !several.is_empty() {
        columns.push(column("cut", &|cut, _| Cell::number(Some(cut as f64))));
        warnings.push(Warning::new(SheetWarning::SeveralCuts { logs: several }));
    }
    if let ([log], 1) = (logs, rows.len()) {
        warnings.push(Warning::new(SheetWarning::OneRun { log: log.file.clone() }));
    }
    Ok((Table::assemble("runs.csv", columns)?, counts.and_then(|(_, tool)| tool)))
}

fn is_unfilled(column: &Column) -> bool {
    column.cells.iter().any(|cell| cell.value == Value::Missing)
}

fn quantity(column: &Column) -> Option<Quantity> {
    Quantity::of((&column.name, column.unit.as_deref()))
}

/// The conditions that vary or are yet to be filled in, less those that others settle.
fn factors(sheet: &Table, from_names: bool) -> Vec<String> {
    use Quantity::*;
    let varies = |column: &&Column| {
        column.cells.iter().any(|cell| cell.value == Value::Missing || cell.value != column.cells[0].value)
    };
    let varying: Vec<&Column> = sheet.columns.iter().filter(varies).collect();
    let has = |wanted| varying.iter().any(|column| quantity(column) == Some(wanted));
    let belongs = |column: &&&Column| match quantity(column) {
        Some(SpindleSpeed) => !has(CuttingSpeed),
        Some(FeedRate) => !has(Feed) && !has(FeedPerTooth),
        Some(Feed) => !has(FeedPerTooth),
        // A typed force may be named `fz` too, and no tooth takes millimetres.
        Some(FeedPerTooth) => {
            !column.cells.iter().any(|cell| matches!(cell.value, Value::Number(it) if it.abs() > 5.0))
        }
        Some(InnerDiameter) => !has(Depth),
        Some(Length) => false,
        Some(_) => true,
        None => {
            from_names
                && column.name != "cut"
                && column.cells.iter().all(|cell| matches!(cell.value, Value::Number(number) if number > 0.0))
        }
    };
    varying.iter().filter(belongs).map(|column| column.name.clone()).collect()
}
