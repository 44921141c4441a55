//! What a person accepted, moved or left out, and the laws without those edits.

use maud::{Markup, html};

use super::html::{note, table};
use crate::law::evidence::Reviewed;
use crate::output::grid::Grid;
use crate::output::{law, milling, optimum};
use crate::{Results, words};

/// `On review of the logs, 3 runs were accepted and 1 run was left out.`
pub(super) fn sentence(results: &Results) -> Option<String> {
    let counted = |(verdict, done): (&str, &str)| {
        let rows = results.reviewed.iter().filter(|run| run.verdict == verdict).map(|run| run.row);
        let count = std::collections::HashSet::<usize>::from_iter(rows).len();
        (count > 0)
            .then(|| format!("{} {} {done}", words::count(count, "run"), if count == 1 { "was" } else { "were" }))
    };
    let verdicts =
        [("accepted", "accepted as found"), ("moved", "given another window or zero"), ("left-out", "left out")];
    let parts = words::list(verdicts.into_iter().filter_map(counted));
    (!parts.is_empty()).then(|| format!("On review of the logs, {parts}."))
}

fn change(run: &Reviewed) -> String {
    let stretch = |&(start, end): &(f64, f64)| {
        let (start, end) = words::apart(start, end);
        format!("{start}–{end}")
    };
    let idle = |idle: &Vec<(f64, f64)>| match idle.is_empty() {
        true => "no idle".into(),
        false => format!("idle {}", words::list(idle.iter().map(stretch))),
    };
    let window = run.window.iter().map(|window| format!("window {}", stretch(window)));
    let window = window.chain(run.temperature_window.iter().map(|window| format!("temperatures {}", stretch(window))));
    let parts = run.cut.iter().map(|cut| format!("cut {cut}")).chain(window).chain(run.idle.iter().map(idle));
    Vec::from_iter(parts.filter(|_| run.verdict == "moved")).join("; ")
}

/// Each fit's name, its coefficients with their intervals, and its runs.
fn fits(results: &Results) -> Vec<(&str, Vec<[String; 3]>, usize)> {
    let laws = super::laws(results).map(|(name, own)| (name, law::coefficients(own), own.runs));
    let millings = results.milling_fits().map(|(name, own)| (name, milling::coefficients(own), own.runs));
    laws.chain(millings).map(|(name, grid, runs)| (name, grid.columns([0, 1, 3]), runs)).collect()
}

fn side_by_side(edited: &[[String; 3]], unedited: &[[String; 3]], runs: [usize; 2]) -> Grid {
    let mut grid = Grid::new(["", "with the edits", &edited[0][2], "without them", &edited[0][2]]);
    for row in &edited[1..] {
        grid.row(row.iter().chain(unedited[1..].iter().find(|it| it[0] == row[0]).into_iter().flat_map(|it| &it[1..])));
    }
    grid.row(["runs".into(), runs[0].to_string(), String::new(), runs[1].to_string(), String::new()]);
    grid
}

fn without_edits(results: &Results, unedited: &Results) -> Markup {
    let before = fits(unedited);
    html! {
        @for (name, rows, runs) in fits(results) {
            @if let Some((_, other, other_runs)) = before.iter().find(|it| it.0 == name) {
                h3 { (name) ", with and without the edits" }
                (table(&side_by_side(&rows, other, [runs, *other_runs])))
            }
        }
        @if let Some(found) = &unedited.optimum {
            p { "Without the edits, the optimum is: " (found.point.as_ref().map_or("none".into(), optimum::speeds_and_feed)) "." }
        }
    }
}

pub(super) fn section(results: &Results) -> Markup {
    let Some(sentence) = sentence(results) else { return html! {} };
    let mut runs: Vec<&Reviewed> = results.reviewed.iter().collect();
    runs.sort_by_key(|run| run.verdict == "accepted");
    let mut grid = (1..5).fold(Grid::new(["row", "log", "verdict", "change", "why"]), Grid::left);
    for run in runs {
        let verdict = run.verdict.replace('-', " ");
        grid.row([run.row.to_string(), run.file.clone(), verdict, change(run), run.reason.clone().unwrap_or_default()]);
    }
    html! {
        p { (sentence) }
        .choices { (table(&grid)) }
        @match &results.unedited {
            Some(Ok(unedited)) => (without_edits(results, unedited)),
            Some(Err(error)) => (note(&format!("Without the edits there is no law: {}.", error.cause()))),
            None => {}
        }
    }
}
