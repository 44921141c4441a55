//! Pieces of HTML. Every text that a user can choose goes through [`text`].

use rayon::prelude::*;

use crate::output::chart::Chart;
use crate::output::grid::Grid;

/// Nobody reads a longer table; the result files hold all of it.
pub(super) const MOST_ROWS: usize = 200;

/// Text that is safe between tags and in a quoted attribute.
pub(super) fn text(raw: &str) -> String {
    let mut safe = String::with_capacity(raw.len());
    for letter in raw.chars() {
        match letter {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\n' | '\t' => safe.push(letter),
            _ if letter.is_control() => safe.push(' '),
            _ => safe.push(letter),
        }
    }
    safe
}

/// A message, with what stands between backticks as code.
pub(super) fn prose(raw: &str) -> String {
    if raw.matches('`').count() % 2 == 1 {
        return text(raw);
    }
    let part =
        |(at, part): (usize, &str)| if at % 2 == 0 { text(part) } else { format!("<code>{}</code>", text(part)) };
    raw.split('`').enumerate().map(part).collect()
}

pub(super) fn paragraph(raw: &str) -> String {
    if raw.is_empty() { String::new() } else { format!("<p>{}</p>\n", prose(raw)) }
}

/// A paragraph in small print.
pub(super) fn note(raw: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", prose(raw))
}

/// A part that opens on a click, and in print.
pub(super) fn folded(summary: &str, inner: &str) -> String {
    format!("<details><summary>{}</summary>\n{inner}</details>\n", text(summary))
}

/// A grid as a table, less any column that is empty below its header.
pub(super) fn table(grid: &Grid) -> String {
    let Some((header, body)) = grid.rows().split_first() else { return String::new() };
    let shown = &body[..body.len().min(MOST_ROWS)];
    let filled = |at: &usize| shown.iter().any(|row| row.get(*at).is_some_and(|cell| !cell.is_empty()));
    let columns: Vec<usize> = (0..grid.rows().iter().map(Vec::len).max().unwrap_or(0)).filter(filled).collect();
    let row = |cells: &Vec<String>, tag: &str| {
        let cell = |at: &usize| {
            let class = if grid.is_left(*at) { " class=\"words\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", cells.get(*at).map_or(String::new(), |cell| text(cell)))
        };
        format!("<tr>{}</tr>\n", columns.iter().map(cell).collect::<String>())
    };
    let rows: String = shown.iter().map(|cells| row(cells, "td")).collect();
    let rest = match body.len() - shown.len() {
        0 => String::new(),
        rest => note(&format!("And {rest} more rows, which are in the result files.")),
    };
    format!(
        "<div class=\"scroll\"><table><thead>{}</thead><tbody>\n{rows}</tbody></table></div>\n{rest}",
        row(header, "th")
    )
}

/// Charts side by side, as many to a row as the screen holds.
pub(super) fn charts(charts: Vec<Chart>, class: &str, (width, height): (u32, u32)) -> String {
    let pictures: String = charts.into_par_iter().map(|chart| chart.size(width, height).to_svg()).collect();
    if pictures.is_empty() { pictures } else { format!("<div class=\"{class}\">\n{pictures}</div>\n") }
}
