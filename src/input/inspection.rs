//! What a reader understood of a file, for `cutfit inspect`.

use std::path::Path;

use serde::Serialize;

use super::form::Form;
use super::log::{Block, Log, LogRequest};
use super::read::{LogSource, read_log_and_form, read_table};
use super::source::Progress;
use super::table::{Column, Value};
use super::warning::LogWarning;
use super::{ReadOptions, Table, source};
use crate::{Result, Warning};

/// A file of numbers with no time is taken for a log if it has more rows than most experiments have runs.
const MOST_RUNS: u64 = 200;
/// A larger file is not read twice to see whether it is a table.
const LARGEST_DOUBTFUL: u64 = 8 << 20;
/// Labels that are listed for a column of text.
const MOST_LABELS: usize = 8;

/// What a file holds.
#[derive(Debug, serde::Deserialize, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FileKind {
    /// A row for each sample
    Log,
    /// A row for each run
    Table,
}

/// What a reader understood of a file.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// Its name, as it was given.
    pub file: String,
    /// What it was read as.
    pub kind: FileKind,
    #[serde(flatten)]
    pub(crate) form: Form,
    /// How many runs or samples it has.
    pub rows: u64,
    #[serde(flatten)]
    pub(crate) content: Content,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Content {
    Log { start_s: Option<f64>, end_s: Option<f64>, rate_hz: Option<f64>, channels: Vec<ColumnSummary>, xxh128: String },
    Table { columns: Vec<ColumnSummary>, sha256: Option<String> },
}

/// A channel or a column.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// Its header, less the unit.
    pub name: String,
    /// Its unit, if it has one.
    pub unit: Option<String>,
    /// How many cells hold a number.
    pub numbers: u64,
    /// How many hold nothing.
    pub missing: u64,
    /// How many hold anything else.
    pub text: u64,
    /// The least number.
    pub min: Option<f64>,
    /// The mean of the numbers.
    pub mean: Option<f64>,
    /// The greatest number.
    pub max: Option<f64>,
    /// The first few different texts.
    pub labels: Vec<String>,
}

impl ColumnSummary {
    fn new(name: &str, unit: &Option<String>, all: Block, rows: u64) -> Self {
        Self {
            name: name.into(),
            unit: unit.clone(),
            numbers: all.count,
            missing: rows - all.count,
            text: 0,
            min: all.mean().map(|_| all.min),
            mean: all.mean(),
            max: all.mean().map(|_| all.max),
            labels: Vec::new(),
        }
    }

    fn of_column(column: &Column) -> Self {
        let (mut numbers, mut text, mut labels) = (Vec::new(), 0, Vec::new());
        for cell in &column.cells {
            match cell.value {
                Value::Number(number) => numbers.push(number),
                Value::Missing => {}
                Value::Text | Value::Ambiguous => {
                    text += 1;
                    if labels.len() < MOST_LABELS && !labels.contains(&cell.text) {
                        labels.push(cell.text.clone());
                    }
                }
            }
        }
        Self {
            text,
            labels,
            ..Self::new(&column.name, &column.unit, Block::of(&numbers), column.cells.len() as u64 - text)
        }
    }
}

/// Reads a file as `kind`, or as whichever it looks like, and says what was understood.
pub fn inspect(path: impl AsRef<Path>, kind: Option<FileKind>, options: &ReadOptions) -> Result<Inspection> {
    inspect_showing(path.as_ref(), kind, options, &|_| {})
}

pub(crate) fn inspect_showing(
    path: &Path,
    kind: Option<FileKind>,
    options: &ReadOptions,
    progress: Progress,
) -> Result<Inspection> {
    let as_table = || read_table(path, options).map(of_table);
    let for_logs = options.rate.is_some() || options.time.is_some() || options.time_unit.is_some();
    let kind = kind.or(for_logs.then_some(FileKind::Log));
    // A pipe can be read only once.
    let size = path
        .metadata()
        .ok()
        .filter(|about| about.is_file() && !source::is_standard_input(path))
        .map(|about| about.len());
    if kind == Some(FileKind::Table) || (kind.is_none() && size.is_none()) {
        return as_table();
    }
    let log =
        read_log_and_form(LogSource::Path(path), &source::name_of(path), options, &LogRequest::default(), progress);
    let plainly_a_log = log.as_ref().is_ok_and(|(log, form)| {
        use LogWarning::{GuessedTime, MinutesFirst, SerialDates, TakingTurns};
        let mut concerns = log.warnings.iter().filter_map(Warning::concern::<LogWarning>);
        let guessed = concerns
            .any(|it| matches!(it, GuessedTime { .. } | MinutesFirst { .. } | SerialDates { .. } | TakingTurns { .. }));
        let sure_of_time = log.timed && !guessed;
        sure_of_time || (log.timed && log.samples > MOST_RUNS) || !form.may_be_table()
    });
    if kind.is_some() || plainly_a_log || size > Some(LARGEST_DOUBTFUL) {
        return log.map(of_log);
    }
    match (as_table(), log) {
        (Ok(table), Err(error)) if table.form.header_line.is_none() && error.line().is_some() => Err(error),
        (Ok(table), _) if table.looks_like_runs() => Ok(table),
        (Err(error), Err(other))
            if other.line().is_none() && (error.line().is_some() || other.is_usage() || is_workbook(path)) =>
        {
            Err(error)
        }
        (Err(error), Ok((log, _))) if log.samples <= MOST_RUNS && !log.timed => Err(error),
        (_, log) => log.map(of_log),
    }
}

fn is_workbook(path: &Path) -> bool {
    source::Opened::new(path).is_ok_and(|opened| crate::input::table::workbook::is_workbook(&opened.head))
}

impl Form {
    fn may_be_table(&self) -> bool {
        !self.logs_only && (self.separator.is_none() || self.header_line.is_some())
    }
}

impl Inspection {
    /// Its channels or its columns.
    pub fn columns(&self) -> &[ColumnSummary] {
        match &self.content {
            Content::Log { channels: columns, .. } | Content::Table { columns, .. } => columns,
        }
    }

    /// Whether it has a header and few rows, or labels, or is a sheet.
    fn looks_like_runs(&self) -> bool {
        let Content::Table { columns, .. } = &self.content else { return false };
        let timed = columns.first().is_some_and(|column| crate::input::time::column::is_time_name(&column.name));
        let labelled = columns.iter().any(|column| column.text > column.numbers);
        let numeric = columns.iter().any(|column| column.numbers > 0);
        (!timed && numeric && (labelled || self.rows <= MOST_RUNS)) || (!numeric && columns.len() > 1)
    }
}

fn of_table((table, form): (Table, Form)) -> Inspection {
    let mut warnings = table.warnings.clone();
    for (at, column) in table.columns.iter().enumerate() {
        if let Some(row) = column.cells.iter().position(|cell| cell.value == Value::Ambiguous)
            && let Err(error) = table.number(row, at)
        {
            warnings.push(Warning::new(LogWarning::AmbiguousCell(error)));
        }
    }
    let columns = table.columns.iter().map(ColumnSummary::of_column).collect();
    let (rows, Table { file, sha256, .. }) = (table.rows() as u64, table);
    Inspection { file, kind: FileKind::Table, form, rows, content: Content::Table { columns, sha256 }, warnings }
}

fn of_log((log, form): (Log, Form)) -> Inspection {
    let start_s = log.starts.first().copied().filter(|_| log.timed);
    let rate_hz = start_s.filter(|&start| log.end > start).map(|start| (log.samples - 1) as f64 / (log.end - start));
    let channels = log
        .channels
        .iter()
        .map(|it| ColumnSummary::new(&it.name, &it.unit, Block::of_all(&it.blocks), log.samples))
        .collect();
    let content = Content::Log { start_s, end_s: start_s.map(|_| log.end), rate_hz, channels, xxh128: log.hash };
    Inspection { file: log.file, kind: FileKind::Log, form, rows: log.samples, content, warnings: log.warnings }
}
