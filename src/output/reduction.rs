//! Reduced logs as text, as JSON and as a run table.

use indexmap::IndexSet;
use serde::Serialize;

use super::grid::Grid;
use crate::input::table::{Cell, Column, Table};
use crate::signal::{Cut, Method, Reading, Reduction};
use crate::{Result, Warning, words};

/// What `cutfit reduce --json` prints.
#[derive(Serialize)]
pub(crate) struct Document<'a> {
    cuts: Vec<&'a Cut>,
    logs: Vec<Source<'a>>,
    warnings: &'a [Warning],
}

#[derive(Serialize)]
struct Source<'a> {
    file: &'a str,
    hash: &'a str,
}

impl<'a> Document<'a> {
    pub(crate) fn new(reductions: &'a [Reduction], warnings: &'a [Warning]) -> Self {
        Self {
            cuts: reductions.iter().flat_map(|reduction| &reduction.cuts).collect(),
            logs: reductions.iter().map(|reduction| Source { file: &reduction.file, hash: &reduction.hash }).collect(),
            warnings,
        }
    }
}

/// Each cut under its own heading, a line a channel.
pub(crate) fn text(reductions: &[Reduction]) -> String {
    let mut parts = Vec::new();
    for reduction in reductions {
        for cut in &reduction.cuts {
            let number = if reduction.cuts.len() > 1 {
                format!(", cut {} of {}", cut.cut, reduction.cuts.len())
            } else {
                String::new()
            };
            let (start, end) = words::apart(cut.start_s, cut.end_s);
            let window =
                if reduction.trace.timed { format!("{start} to {end} s") } else { format!("samples {start} to {end}") };
            let mut grid =
                Grid::new(["channel", "value", "std error", "unit", "baseline", "spikes", ""]).left(3).left(6);
            for reading in &cut.channels {
                let show = |number: Option<f64>, digits| {
                    number.map_or("-".into(), |number| words::significant(number, digits))
                };
                let note = match reading.method {
                    Method::Mean => "",
                    Method::Asymptote => "asymptote",
                    Method::Peak => "peak",
                };
                grid.row([
                    reading.name.clone(),
                    show(reading.value, 5),
                    show(reading.std_error, 2),
                    reading.unit.clone().unwrap_or_default(),
                    show(reading.baseline, 3),
                    reading.spikes.to_string(),
                    note.into(),
                ]);
            }
            parts.push(format!("{}{number}: {window}\n{grid}", cut.file));
        }
    }
    parts.join("\n")
}

/// A row a cut. The columns depend only on the channels, so tables made apart can be joined end to end.
pub(crate) fn table(reductions: &[Reduction]) -> Result<Table> {
    let rows: Vec<(&Reduction, &Cut)> =
        reductions.iter().flat_map(|log| log.cuts.iter().map(move |cut| (log, cut))).collect();
    let column = |header: &str, cell: &dyn Fn(&Reduction, &Cut) -> Cell| {
        Column::new(header, rows.iter().map(|(reduction, cut)| cell(reduction, cut)).collect())
    };
    let mut columns = vec![
        column("file", &|_, cut| Cell::text(&cut.file)),
        column("cut", &|_, cut| Cell::number(Some(cut.cut as f64))),
        column("start_s", &|_, cut| Cell::number(Some(cut.start_s))),
        column("end_s", &|_, cut| Cell::number(Some(cut.end_s))),
    ];
    // Two channels of one log may share a name and a unit; the count tells them apart.
    fn keys(cut: &Cut) -> impl Iterator<Item = ((&str, Option<&str>, usize), &Reading)> {
        cut.channels.iter().enumerate().map(|(at, own)| {
            let twins =
                cut.channels[..at].iter().filter(|other| other.name == own.name && other.unit == own.unit).count();
            ((own.name.as_str(), own.unit.as_deref(), twins), own)
        })
    }
    let channels: IndexSet<_> = rows.iter().flat_map(|(_, cut)| keys(cut).map(|(key, _)| key)).collect();
    let mut cells = vec![[vec![Cell::number(None); rows.len()], vec![Cell::number(None); rows.len()]]; channels.len()];
    for (row, (_, cut)) in rows.iter().enumerate() {
        for (at, reading) in keys(cut).filter_map(|(key, reading)| Some((channels.get_index_of(&key)?, reading))) {
            (cells[at][0][row], cells[at][1][row]) = (Cell::number(reading.value), Cell::number(reading.std_error));
        }
    }
    for ((name, unit, _), [values, errors]) in channels.into_iter().zip(cells) {
        columns.push(Column::new(&words::header(name, unit), values));
        columns.push(Column::new(&words::header(&format!("{name}_se"), unit), errors));
    }
    columns.push(column("warnings", &|reduction, cut| {
        let all = reduction.warnings.iter().chain(cut.channels.iter().flat_map(|reading| &reading.warnings));
        Cell::text(Vec::from_iter(all.map(|warning| warning.code.as_str()).collect::<IndexSet<_>>()).join(" "))
    }));
    Table::assemble("cuts", columns)
}
