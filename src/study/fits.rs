//! One `[[fit]]` of a study, with what only the study knows: which runs share a log, and how its sensors were calibrated.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::measure::Measurements;
use super::part::Part;
use crate::fit::fit_separately;
use crate::input::table::{Cell, Column};
use crate::warning::{Code, Concern};
use crate::{Error, FitOptions, Law, Result, Table, Warning, fit, words};

/// The `block` that keeps runs from one log independent.
const NO_BLOCKS: &str = "none";

/// Runs took their values from fewer logs than there are runs.
struct SharedLogs {
    runs: usize,
    logs: usize,
    /// Why they could not be fitted in blocks.
    failure: Option<Error>,
}

impl Concern for SharedLogs {
    fn describe(&self) -> (Code, String) {
        let Self { runs, logs, failure } = self;
        let what = match failure {
            None => {
                format!("so each log was fitted as a block. If they are independent cuts, say ⟨block={NO_BLOCKS}⟩.")
            }
            Some(error) => format!(
                "but could not be fitted in blocks, so the margins may be too narrow: {} Or average each log with ⟨per⟩.",
                error.quoted()
            ),
        };
        (
            Code::SharedErrors,
            format!("{runs} runs come from only {logs} logs, and share each log's zero and edge, {what}"),
        )
    }
}

fn laws(name: &str, options: &FitOptions, runs: &Table) -> Result<Vec<(String, Law)>> {
    match options.separate {
        true => fit_separately(runs, options)
            .map(|laws| laws.fits.into_iter().map(|(group, law)| (format!("{name}-{group}"), law)).collect()),
        false => fit(runs, options).map(|law| vec![(name.into(), law)]),
    }
}

/// The number of the log behind each row's response. Parts of a file that holds a campaign are logs of their own.
fn log_numbers(runs: &Table, measured: &Measurements, response: &str) -> Option<Vec<usize>> {
    let within = runs.names().iter().position(|name| name.to_lowercase().starts_with("within"));
    let logs = measured.columns.get(response)?.logs.iter().map(|&at| &measured.logs[at]);
    let files =
        HashMap::<_, _>::from_iter(logs.flat_map(|log| log.uses.iter().map(|(row, _)| (row - 1, &log.reduction.file))));
    let mut seen = IndexSet::new();
    let number =
        |row: usize| seen.insert_full(files.get(&row).map(|file| (file, Part::of(runs, row, within))).ok_or(row)).0;
    Some((0..runs.rows()).map(number).collect())
}

/// The name in `NAME=PERCENT`.
fn subject(uncertainty: &str) -> &str {
    uncertainty.rsplit_once('=').unwrap_or_default().0.trim()
}

fn uses(law: &Law, name: &str) -> bool {
    law.response.name == name || law.factor(name).is_some()
}

/// Refuses an entry of the study's `[uncertainty]` that changes nothing.
pub(super) fn check_uncertainties<'a>(stated: &[String], laws: impl Iterator<Item = &'a Law> + Clone) -> Result<()> {
    let Some(name) = stated.iter().map(|it| subject(it)).find(|name| !laws.clone().any(|law| uses(law, name))) else {
        return Ok(());
    };
    let known: IndexSet<&str> = laws.flat_map(|law| [law.response()].into_iter().chain(law.factor_names())).collect();
    let cause = format!("[uncertainty] names `{name}`, which is no power law's response or factor");
    Err(Error::new(cause, words::suggest(name, "responses and factors", &Vec::from_iter(known))))
}

/// The laws of one fit, by their names. `stated` is the study's `[uncertainty]`.
pub(super) fn fit_one(
    name: &str,
    options: &FitOptions,
    (runs, measured, stated): (&Table, &Measurements, &[String]),
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(String, Law)>> {
    let during = |error: Error| error.during(format_args!("fit `{name}`"));
    let may_block = options.block.is_none() && options.per.is_none();
    let mut options = options.clone();
    options.block = options.block.filter(|column| column != NO_BLOCKS || runs.names().contains(&NO_BLOCKS));
    let mut found = laws(name, &options, runs).map_err(during)?;
    let Some((_, law)) = found.first() else { return Ok(found) };
    let numbers = log_numbers(runs, measured, law.response()).filter(|_| may_block);

    // A fit's own word on a column stands.
    let is_own = |name: &str| {
        options.uncertainty.iter().any(|it| subject(it) == name || (subject(it).is_empty() && name == law.response()))
    };
    let added = Vec::from_iter(stated.iter().filter(|it| uses(law, subject(it)) && !is_own(subject(it))).cloned());
    if !added.is_empty() {
        options.uncertainty.extend(added);
        found = laws(name, &options, runs).map_err(during)?;
    }

    let Some(numbers) = numbers else { return Ok(found) };
    let fitted = Vec::from_iter(found.iter().flat_map(|(_, law)| &law.residuals).map(|run| numbers[run.row - 1]));
    let logs = IndexSet::<&usize>::from_iter(&fitted).len();
    // What all the runs of a law share is like their machine, and no scatter among them can show it.
    if logs == fitted.len() || logs <= found.len() {
        return Ok(found);
    }
    let column =
        (1..).map(|count| format!("log{}", "'".repeat(count - 1))).find(|name| matches!(runs.find(name), Ok(None)));
    let (mut table, column) = (runs.clone(), column.unwrap_or_default());
    table.columns.push(Column::new(&column, numbers.iter().map(|&at| Cell::number(Some(at as f64 + 1.0))).collect()));
    let blocked = laws(name, &FitOptions { block: Some(column), ..options }, &table);
    let warning = Warning::new(SharedLogs { runs: fitted.len(), logs, failure: blocked.as_ref().err().cloned() });
    match blocked {
        Ok(_) => warnings.push(warning.about(format_args!("fit `{name}`"))),
        Err(_) => found.iter_mut().for_each(|(_, law)| law.warnings.push(warning.clone())),
    }
    Ok(blocked.unwrap_or(found))
}
