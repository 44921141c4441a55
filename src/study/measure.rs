//! Filling a run sheet with the steady values of its logs.

use std::collections::HashMap;
use std::path::PathBuf;

use indexmap::{IndexMap, IndexSet};

use super::log_warning::LogsWarning;
use super::logs::left_out;
use super::reviewed;
use super::settings::{EVERY_CHANNEL, StudyKeys};
use super::sheet;
use super::takes::{self, Sources, Take, Takes};
use crate::input::table::{Cell, Column, Value};
use crate::law::evidence::Reviewed;
use crate::signal::{ChannelKind, Cut, Reading};
use crate::units::{Recipe, split_header};
use crate::{Error, Reduction, Result, Table, Warning, words};

/// A log of a study, and which rows took which of its cuts.
#[derive(Debug)]
pub(crate) struct UsedLog {
    pub(crate) reduction: Reduction,
    /// A row of the run sheet and a cut of the log, both counted from 1.
    pub(crate) uses: Vec<(usize, usize)>,
}

/// Where one column's values came from.
#[derive(Debug, Default)]
pub(super) struct Measured {
    /// Positions in `Measurements::logs`.
    pub(super) logs: IndexSet<usize>,
    pub(super) warnings: Vec<Warning>,
    /// Each row that has second readings, counted from 1, with its log and its reading.
    pub(super) doubted: Vec<(usize, usize, Reading)>,
    /// It is a force or a temperature.
    pub(super) is_response: bool,
}

#[derive(Debug, Default)]
pub(super) struct Measurements {
    pub(super) logs: Vec<UsedLog>,
    /// By the column's name.
    pub(super) columns: IndexMap<String, Measured>,
    pub(super) paths: Vec<PathBuf>,
    /// The choices of a review that were applied.
    pub(super) reviewed: Vec<Reviewed>,
    /// About the campaign, not about one column.
    pub(super) warnings: Vec<Warning>,
}

/// The responses that the sheet does not already hold in full; `None` for every channel. An
/// exact name in the logs beats one in another letter case, as `Fz` does a feed `fz`.
pub(super) fn wanted(table: &Table, study: &StudyKeys) -> Option<Vec<String>> {
    let complete = |column: &Column| column.cells.iter().all(|cell| cell.value != Value::Missing);
    let mut names = IndexSet::new();
    for fit in &study.fit {
        match (fit.response.as_deref(), fit.law) {
            (None, Some(crate::LawKind::Milling)) => return None,
            (None, Some(kind))
                if table.columns.iter().any(|it| kind.likeness((&it.name, it.unit.as_deref())) > 1 && complete(it)) => {
            }
            (None | Some(EVERY_CHANNEL), _) => return None,
            (Some(name), _)
                if table.columns.iter().any(|it| (it.name == name || it.header == name) && complete(it)) => {}
            (Some(name), _) => drop(names.insert(split_header(name).0)),
        }
    }
    (!study.fit.is_empty()).then(|| names.into_iter().collect())
}

/// Adds a column, and one of standard errors, for each channel that the fits need.
pub(super) fn measure(table: &mut Table, study: &StudyKeys, sources: Sources) -> Result<Measurements> {
    let wanted = wanted(table, study);
    let needs_logs = !wanted.as_ref().is_some_and(Vec::is_empty);
    if !needs_logs && sources.choices.is_empty() {
        return Ok(Measurements { paths: takes::paths(table, sources.folders)?, ..Measurements::default() });
    }
    let wanted = wanted.unwrap_or_default();
    let Takes { takes, jobs, results, lapsed } = Takes::new(table, study, &wanted, sources)?;
    let mut done = Measurements { paths: jobs.iter().map(|job| job.path.clone()).collect(), ..Measurements::default() };
    done.warnings.extend(lapsed.into_iter().map(|(_, warning)| warning));
    done.reviewed = reviewed::mark(table, &takes, sources.choices);
    if takes.is_empty() || !needs_logs {
        return Ok(done);
    }
    // Each row's cuts, as a log's position and the cut's in it. A row with a bad log stays empty there.
    let (mut picks, mut spoilt) = (vec![Vec::new(); table.rows()], vec![false; table.rows()]);
    let mut results: Vec<Option<Reduction>> = results.into_iter().map(Result::ok).collect();
    let (mut places, mut errors) = (vec![None; jobs.len()], IndexMap::new());
    table.left_out.iter().for_each(|&row| spoilt[row] = true);
    for Take { row, job, cut, .. } in takes {
        if let Some(reduction) = results[job].take() {
            places[job] = Some(done.logs.len());
            done.logs.push(UsedLog { reduction, uses: Vec::new() });
        }
        match (cut, places[job]) {
            _ if table.left_out.contains(&row) => {}
            (Ok(Some(cut)), Some(log)) => {
                done.logs[log].uses.push((row + 1, cut + 1));
                picks[row].push((log, cut));
            }
            (Ok(_), _) => {}
            (Err(error), _) => {
                spoilt[row] = true;
                errors.entry(error.to_string()).or_insert(error);
            }
        }
    }
    let mut errors: Vec<Error> = errors.into_values().collect();
    let readings = done.logs.iter().flat_map(|log| &log.reduction.cuts).flat_map(|cut| &cut.channels);
    let found: IndexMap<String, &str> =
        readings.map(|reading| (reading.name.to_lowercase(), reading.name.as_str())).collect();
    let mut names: Vec<String> =
        wanted.iter().filter(|name| found.contains_key(&name.to_lowercase())).cloned().collect();
    if let Some(name) = wanted
        .iter()
        .find(|name| errors.is_empty() && !names.contains(name) && !matches!(table.find(name), Ok(Some(_))))
    {
        let channels = done.logs.iter().flat_map(|log| &log.reduction.available).map(String::as_str);
        let known = Vec::from_iter(channels.chain(table.names()).collect::<IndexSet<&str>>());
        return Err(Error::new(
            format!("no log or column has the response `{name}`"),
            words::suggest(name, "channels and columns", &known),
        ));
    }
    let extra = found.iter().filter(|(lower, _)| !wanted.iter().any(|name| name.to_lowercase() == **lower));
    names.extend(extra.map(|(_, name)| name.to_string()));
    for name in &names {
        let column = fill(table, name, &picks, &done.logs)?;
        // Among several logs of a row, the one with this channel may simply not have been named.
        let has_all =
            |row: usize| sheet::file_columns(table).iter().all(|(column, _)| table.label(row, *column).is_some());
        let lacking = column.1.into_iter().filter(|&row| wanted.contains(name) && !spoilt[row] && has_all(row));
        errors.extend(lacking.map(|row| {
            let cause = format!("the log of this run has no channel `{name}`");
            table.at(
                row,
                sheet::file_columns(table)[0].0,
                Error::new(cause, "⟨cutfit inspect⟩ lists a log's channels."),
            )
        }));
        done.columns.insert(name.clone(), column.0);
    }
    if !errors.is_empty() && (!study.skip_bad || names.is_empty()) {
        let remedy = "Correct them, or fit without them with ⟨skip-bad⟩, as in ⟨cutfit run --skip-bad⟩.";
        return Err(Error::many(&format!("{} cannot be used", words::count(errors.len(), "log")), &errors, remedy));
    }
    // By the study's own name for each log, so that results do not depend on the study's folder.
    let shown: HashMap<String, &str> =
        jobs.iter().map(|job| (job.path.display().to_string(), job.shown.as_str())).collect();
    let named = |error: Error| match error.file().and_then(|file| shown.get(file)) {
        Some(shown) => error.renamed(shown),
        None => error,
    };
    done.warnings.extend(errors.into_iter().map(|error| left_out(&named(error))));
    done.warnings.extend(reused(&done.logs));
    Ok(done)
}

/// Fills the empty cells of one channel's columns. Also gives the rows that nothing filled.
fn fill(
    table: &mut Table,
    name: &str,
    picks: &[Vec<(usize, usize)>],
    logs: &[UsedLog],
) -> Result<(Measured, Vec<usize>)> {
    let reading = |&(log, cut): &(usize, usize)| Some((log, logs[log].reduction.cuts[cut].channel(name)?));
    let unit = picks.iter().flatten().find_map(reading).and_then(|(_, first): (_, &Reading)| first.unit.clone());
    let mut place = |name: &str| {
        let at = table.columns.iter().position(|column| column.name == name).unwrap_or_else(|| {
            table.columns.push(Column::new(name, vec![Cell::number(None); picks.len()]));
            table.columns.len() - 1
        });
        let column = &mut table.columns[at];
        column.name = name.into();
        column.unit = column.unit.take().or(unit.clone());
        at
    };
    let (values, errors) = (place(name), place(&format!("{name}_se")));
    table.columns[errors].unit = table.columns[values].unit.clone();
    let (mut measured, mut lacking) = (Measured::default(), Vec::new());
    for (row, picks) in picks.iter().enumerate() {
        if table.columns[values].cells[row].value != Value::Missing {
            continue;
        }
        let (log, reading) = match picks.iter().filter_map(reading).collect::<Vec<_>>()[..] {
            [only] => only,
            [] => {
                lacking.push(row);
                continue;
            }
            [(first, _), (second, _), ..] => {
                let cause = format!(
                    "both {} and {} have a channel `{name}`",
                    logs[first].reduction.file, logs[second].reduction.file
                );
                return Err(table.at(
                    row,
                    values,
                    Error::new(cause, "Rename one of the channels, or give each log its own row."),
                ));
            }
        };
        let (own, wanted) = (reading.unit.as_deref(), table.columns[values].unit.as_deref());
        let Some(Recipe::Given { scale, offset, .. }) = Recipe::converting(0, ("", own), ("", wanted)) else {
            let cause = format!(
                "`{name}` is in {} here, and in {} in other runs",
                own.unwrap_or_default(),
                wanted.unwrap_or_default()
            );
            return Err(Error::new(cause, "Give every log the same calibration.").in_file(&logs[log].reduction.file));
        };
        table.columns[values].cells[row] = Cell::number(reading.value.map(|value| value * scale + offset));
        table.columns[errors].cells[row] = Cell::number(reading.std_error.map(|error| error * scale));
        measured.doubted.extend((!reading.clues.others.is_empty()).then(|| (row + 1, log, reading.clone())));
        measured.is_response |= reading.kind != ChannelKind::Other;
        if measured.logs.insert(log) {
            measured.warnings.extend(logs[log].reduction.warnings.iter().cloned());
        }
        measured.warnings.extend(reading.warnings.iter().cloned());
    }
    Ok((measured, lacking))
}

/// One cut behind two rows is a slip in the sheet, or a copied file.
fn reused(logs: &[UsedLog]) -> Vec<Warning> {
    let mut first = HashMap::new();
    // The runs of a campaign may be in one file, and start together.
    let first_value = |cut: &Cut| cut.channels.first().and_then(|reading| reading.value).map(f64::to_bits);
    let uses = logs.iter().flat_map(|log| log.uses.iter().map(move |&(row, cut)| (&log.reduction, row, cut)));
    let twice = uses.filter_map(|(log, row, cut)| {
        let cut = &log.cuts[cut - 1];
        let (earlier, file) =
            *first.entry((&log.hash, cut.start_s.to_bits(), first_value(cut))).or_insert((row, &log.file));
        let same = || LogsWarning::SameCut { rows: [earlier, row], files: [file.clone(), log.file.clone()] };
        (earlier != row).then(|| Warning::new(same()))
    });
    twice.collect()
}
