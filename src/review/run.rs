//! What there is to see of one run's log.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use crate::input::table::{Column, Value};
use crate::signal::{Cut, Reading};
use crate::study::choices::{Choice, Entry, RunId};
use crate::study::takes::{Take, Takes};
use crate::{Error, Table, Warning};

/// One run's use of one log, with its choice applied.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RunReview {
    /// What names it in `review.toml`.
    pub id: RunId,
    /// Its row of the run sheet, from 1.
    pub row: usize,
    /// The row's other cells, each after its column's name.
    pub conditions: Vec<(String, String)>,
    /// XXH3-128 of the log; empty if it cannot be read.
    pub hash: String,
    /// The default, if there is none or it has lapsed.
    pub choice: Choice,
    /// Why a stored choice is not applied.
    pub lapsed: Option<Warning>,
    /// The windows of all the cuts that the search finds in the log.
    pub found: Arc<[(f64, f64)]>,
    /// The cut that the run takes; `None` if there is an error, or the log has no channel that the study fits.
    pub cut: Option<Cut>,
    /// One for each reading of the cut.
    pub zeros: Vec<ZeroLine>,
    /// About the log, and about the readings of the cut.
    pub warnings: Vec<Warning>,
    /// Why it takes no cut.
    pub error: Option<Error>,
}

/// The zero that was taken off one reading. Both lists are empty if none was.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ZeroLine {
    /// Where it was read.
    pub idle: Vec<(f64, f64)>,
    /// Its corners: a time, and a level.
    pub corners: Vec<(f64, f64)>,
}

fn zero_line(reading: &Reading, corners: &[(f64, f64)]) -> ZeroLine {
    let idle = reading.clues.idle.clone();
    let (Some(first), Some(last)) = (idle.first(), idle.last()) else { return ZeroLine::default() };
    let reach = first.0.min(reading.start_s)..=last.1.max(reading.end_s);
    ZeroLine { corners: corners.iter().copied().filter(|corner| reach.contains(&corner.0)).collect(), idle }
}

pub(super) fn all(sheet: &Table, takes: &Takes, choices: &[Entry]) -> Vec<RunReview> {
    let lapsed: HashMap<&RunId, &Warning> = takes.lapsed.iter().map(|(at, why)| (&choices[*at].run, why)).collect();
    let windows = |cuts: &[Cut]| cuts.iter().map(|cut| (cut.start_s, cut.end_s)).collect();
    let found: Vec<Arc<[(f64, f64)]>> =
        takes.results.iter().map(|log| windows(log.as_ref().map_or(&[], |log| &log.cuts))).collect();
    let is_condition = |column: &&Column| {
        let name = column.name.to_lowercase();
        !name.starts_with("file") && name != "cut"
    };
    let run = |take: &Take| {
        let (log, cut) = (takes.results[take.job].as_ref().ok(), takes.cut(take));
        let readings = || cut.iter().flat_map(|cut| &cut.channels);
        let envelopes = log.iter().flat_map(|log| &log.trace.channels);
        let cells = sheet.columns.iter().filter(is_condition).map(|column| (&column.name, &column.cells[take.row]));
        RunReview {
            id: take.run.clone(),
            row: take.row + 1,
            conditions: cells
                .filter(|it| it.1.value != Value::Missing)
                .map(|(name, cell)| (name.clone(), cell.text.clone()))
                .collect(),
            hash: takes.hash(take),
            choice: take.choice.map(|at| choices[at].choice.clone()).unwrap_or_default(),
            lapsed: lapsed.get(&take.run).copied().cloned(),
            found: found[take.asked].clone(),
            cut: cut.cloned(),
            zeros: readings()
                .zip(envelopes)
                .map(|(reading, envelope)| zero_line(reading, &envelope.baseline))
                .collect(),
            warnings: log
                .iter()
                .flat_map(|log| &log.warnings)
                .chain(readings().flat_map(|it| &it.warnings))
                .cloned()
                .collect(),
            error: take.cut.clone().err(),
        }
    };
    takes.takes.iter().map(run).collect()
}
