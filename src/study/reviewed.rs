//! The record of a review in a study's results.

use super::choices::{Choice, Entry};
use super::takes::Take;
use crate::Table;
use crate::input::table::{Cell, Column};
use crate::law::evidence::Reviewed;

/// Lists the choices that were applied, leaves their rows out of the table where they say so, and gives it a column
/// `review` of their verdicts.
pub(super) fn mark(table: &mut Table, takes: &[Take], choices: &[Entry]) -> Vec<Reviewed> {
    let record = |take: &Take| {
        let choice = &choices[take.choice?].choice;
        let Choice { cut, window, temperature_window, idle, reason, .. } = choice.clone();
        let verdict = choice.verdict()?.into();
        Some(Reviewed {
            row: take.row + 1,
            file: take.run.file.clone(),
            verdict,
            cut,
            window,
            temperature_window,
            idle,
            reason,
        })
    };
    let left_out = takes.iter().filter(|take| take.choice.is_some_and(|at| choices[at].choice.left_out));
    table.left_out = left_out.map(|take| take.row).collect();
    let reviewed: Vec<Reviewed> = takes.iter().filter_map(record).collect();
    if !reviewed.is_empty() && matches!(table.find("review"), Ok(None)) {
        let mut cells = vec![Cell::text(""); table.rows()];
        for run in &reviewed {
            // Of a run's several logs, the one with the gravest verdict speaks.
            if matches!(cells[run.row - 1].text.as_str(), "" | "accepted") || run.verdict == "left-out" {
                cells[run.row - 1] = Cell::text(&run.verdict);
            }
        }
        table.columns.push(Column::new("review", cells));
    }
    reviewed
}
