//! What `cutfit inspect` prints.

use super::grid::Grid;
use crate::input::Decimal;
use crate::input::inspection::{ColumnSummary, Content, Inspection};
use crate::words;

pub(crate) fn text(inspection: &Inspection) -> String {
    let Inspection { file, form, rows, content, .. } = inspection;
    let (what, noun, summaries) = match content {
        Content::Log { channels, .. } => {
            (format!("a log of {}", words::count(*rows as usize, "sample")), "channel", channels)
        }
        Content::Table { columns, .. } => {
            (format!("a table of {}", words::count(*rows as usize, "row")), "column", columns)
        }
    };
    let mut facts =
        Grid::new(["format".to_string(), format!("{}{}", form.format, if form.gzip { ", gzipped" } else { "" })])
            .left(1);
    let mut fact =
        |name: &str, value: Option<String>| value.into_iter().for_each(|value| facts.row([name.to_string(), value]));
    fact("encoding", form.encoding.map(String::from));
    fact("separator", form.separator.clone());
    fact("decimal mark", form.decimal.map(|mark| if mark == Decimal::Comma { "comma" } else { "point" }.into()));
    let among = |all: &[String]| if all.len() > 1 { format!(", of {}", words::list(all)) } else { String::new() };
    fact("sheet", form.sheet.as_ref().map(|sheet| format!("{sheet}{}", among(&form.sheets))));
    fact("group", form.group.as_ref().map(|group| format!("{group}{}", among(&form.groups))));
    fact("header", form.first_line.map(|_| form.header_line.map_or("none".into(), |line| format!("line {line}"))));
    fact("first row", form.first_line.map(|line| format!("line {line}")));
    fact("time", form.time.clone());
    if let Content::Log { start_s, end_s, rate_hz, .. } = content {
        fact(
            "span",
            start_s.zip(*end_s).map(|(start, end)| format!("{} s to {} s", words::short(start), words::short(end))),
        );
        fact("mean rate", rate_hz.map(|rate| format!("{} Hz", words::short(rate))));
    }
    fact("not measured", (!form.ignored.is_empty()).then(|| words::list(&form.ignored)));
    format!("{file}: {what}\n{facts}\n{}", listing(noun, summaries))
}

fn listing(noun: &str, summaries: &[ColumnSummary]) -> Grid {
    let has_text = summaries.iter().any(|summary| summary.text > 0);
    let header = [noun, "unit", "numbers", "missing", "min", "mean", "max", if has_text { "text" } else { "" }];
    let mut grid = Grid::new(header).left(1).left(7);
    for ColumnSummary { name, unit, numbers, missing, text, min, mean, max, labels } in summaries {
        let number = |value: &Option<f64>| value.map(words::short).unwrap_or_default();
        let shown = labels.iter().take(4).map(|label| label.chars().take(24).collect::<String>());
        let labels = shown.chain((labels.len() > 4).then(|| "…".into())).collect::<Vec<_>>().join(", ");
        grid.row([
            name.clone(),
            unit.clone().unwrap_or_default(),
            numbers.to_string(),
            missing.to_string(),
            number(min),
            number(mean),
            number(max),
            if *text > 0 { format!("{}: {labels}", words::count(*text as usize, "cell")) } else { String::new() },
        ]);
    }
    grid
}
