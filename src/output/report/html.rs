//! Pieces of HTML that several sections share. maud escapes every text that is put into a template.

use maud::{Markup, PreEscaped, html};
use rayon::prelude::*;

use crate::output::chart::Chart;
use crate::output::grid::Grid;

/// Nobody reads a longer table; the result files hold all of it.
pub(super) const MOST_ROWS: usize = 200;

/// A message, with what stands between backticks as code.
pub(super) fn prose(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @for (at, part) in text.splitn(if is_paired { usize::MAX } else { 1 }, '`').enumerate() {
            @if at % 2 == 0 { (part) } @else { code { (part) } }
        }
    }
}

/// A paragraph in small print.
pub(super) fn note(text: &str) -> Markup {
    html! { p.note { (prose(text)) } }
}

/// A part that opens on a click, and in print.
pub(super) fn folded(summary: &str, inner: Markup) -> Markup {
    html! { details { summary { (summary) } (inner) } }
}

/// A grid as a table, less any column that is empty below its header.
pub(super) fn table(grid: &Grid) -> Markup {
    let Some((header, body)) = grid.rows().split_first() else { return html! {} };
    let shown = &body[..body.len().min(MOST_ROWS)];
    let filled = |at: &usize| shown.iter().any(|row| row.get(*at).is_some_and(|cell| !cell.is_empty()));
    let columns: Vec<usize> = (0..grid.rows().iter().map(Vec::len).max().unwrap_or(0)).filter(filled).collect();
    let class = |at: usize| grid.is_left(at).then_some("words");
    html! {
        .scroll { table {
            thead { tr { @for &at in &columns { th class=[class(at)] { (header.get(at).map_or("", |it| it)) } } } }
            tbody {
                @for row in shown {
                    tr { @for &at in &columns { td class=[class(at)] { (row.get(at).map_or("", |it| it)) } } }
                }
            }
        } }
        @if body.len() > shown.len() {
            (note(&format!("And {} more rows, which are in the result files.", body.len() - shown.len())))
        }
    }
}

/// A grid whose last column holds remarks. Each stands under its row, where it has room on any screen.
pub(super) fn table_with_remarks(grid: &Grid) -> Markup {
    let Some((header, body)) = grid.rows().split_first() else { return html! {} };
    let columns = header.len() - 1;
    let class = |at: usize| grid.is_left(at).then_some("words");
    html! {
        .scroll { table.remarked {
            thead { tr { @for at in 0..columns { th class=[class(at)] { (header[at]) } } } }
            @for row in body.iter().take(MOST_ROWS) {
                tbody {
                    tr { @for (at, cell) in row.iter().take(columns).enumerate() { td class=[class(at)] { (cell) } } }
                    @if let Some(remark) = row.get(columns).filter(|remark| !remark.is_empty()) {
                        tr { td.words.note colspan=(columns) { (remark) } }
                    }
                }
            }
        } }
    }
}

/// A chart escapes its own texts.
pub(super) fn chart(chart: Chart, (width, height): (u32, u32)) -> Markup {
    PreEscaped(chart.size(width, height).to_svg())
}

/// Charts side by side, as many to a row as the screen holds.
pub(super) fn charts(charts: Vec<Chart>, class: &str, size: (u32, u32)) -> Markup {
    let pictures: Vec<Markup> = charts.into_par_iter().map(|it| chart(it, size)).collect();
    html! { @if !pictures.is_empty() { div class=(class) { @for picture in pictures { (picture) } } } }
}
