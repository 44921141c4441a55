//! Each log, with its baseline and its steady window drawn on it.

use std::collections::{BTreeSet, HashMap};

use maud::{Markup, html};
use rayon::prelude::*;

use super::answer;
use super::html::chart;
use crate::output::plot::log::{Look, MOST_CUTS, channel};
use crate::study::measure::UsedLog;
use crate::warning::Code;
use crate::{Results, Warning, words};

/// A chart takes about 5 kB, so these two keep the logs to about 5 MB.
const MOST_LOGS: usize = 250;
const MOST_CHARTS: usize = 1000;
/// A window takes about 100 bytes. The charts share this many evenly, which is at least 20 each.
const MOST_WINDOWS: usize = 20_000;
/// A log with more cuts than this gets the page's whole width.
const FEW_CUTS: usize = 6;
/// The others of a log's warnings are in the report's own list.
const MOST_WARNINGS: usize = 3;

/// The class of each swatch of the key, and its meaning.
const KEY: [(&str, &str); 5] = [
    ("signal", "signal, least to greatest"),
    ("window", "steady window"),
    ("value", "value (± is its standard error)"),
    ("baseline", "baseline"),
    ("unused", "a cut that was not used"),
];

/// The numbers of the cuts that some run took, in order.
fn used_cuts(log: &UsedLog) -> Vec<usize> {
    log.uses.iter().map(|(_, cut)| *cut).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Those about the file, and about the cuts that were used.
fn warnings(log: &UsedLog) -> Vec<&Warning> {
    let cuts = used_cuts(log).into_iter().filter_map(|cut| log.reduction.cuts.get(cut - 1));
    log.reduction.warnings.iter().chain(cuts.flat_map(|cut| &cut.channels).flat_map(|it| &it.warnings)).collect()
}

/// The logs most worth a look, the most first: those with warnings, and then those of the worst residuals.
fn most_telling<'a>(results: &Results, logs: &[&'a UsedLog]) -> Vec<&'a UsedLog> {
    let mut misses = HashMap::<usize, f64>::new();
    for law in results.fits.values() {
        for run in &law.residuals {
            let miss = misses.entry(run.row).or_default();
            *miss = miss.max(run.studentized.map_or(run.residual / law.residual_sd.unwrap_or(1.0), |t| t).abs());
        }
    }
    let miss = |log: &UsedLog| log.uses.iter().filter_map(|(row, _)| misses.get(row)).copied().fold(0.0, f64::max);
    let mut ranked: Vec<_> = logs.iter().map(|&log| (!warnings(log).is_empty(), miss(log), log)).collect();
    ranked.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    ranked.into_iter().take(MOST_LOGS).map(|(.., log)| log).collect()
}

/// A warning that most logs share would bury the others, so their charts give its code alone.
fn common_codes<'a>(logs: &[&'a UsedLog]) -> Vec<&'a str> {
    let mut counts = HashMap::<&str, usize>::new();
    for log in logs {
        let codes = warnings(log).into_iter().filter(|warning| !warning.is(Code::Doubtful)).map(|it| it.code.as_str());
        BTreeSet::from_iter(codes).into_iter().for_each(|code| *counts.entry(code).or_default() += 1);
    }
    counts.into_iter().filter(|(_, count)| *count > MOST_WARNINGS.max(logs.len() / 2)).map(|it| it.0).collect()
}

fn figures(results: &Results, log: &UsedLog, most_channels: usize, most_cuts: usize, common: &[&str]) -> Markup {
    let (reduction, used) = (&log.reduction, used_cuts(log));
    let look = Look { alone: false, wide: reduction.cuts.len() > FEW_CUTS, most_cuts };
    let readings = &reduction.cuts[0].channels;
    let mut channels: Vec<usize> = (0..readings.len()).collect();
    if channels.len() > most_channels {
        let fitted =
            |at: usize| results.fits.values().any(|law| law.response.name.eq_ignore_ascii_case(&readings[at].name));
        channels.sort_by_cached_key(|&at| (!fitted(at), readings[at].warnings.is_empty()));
        channels.truncate(most_channels);
    }
    let rows = words::list_up_to(log.uses.iter().map(|(row, _)| row), 4);
    let rows = match log.uses.len() {
        0 => "not used".into(),
        1 => format!("row {rows}"),
        _ => format!("rows {rows}"),
    };
    let figure = |(place, &at): (usize, &usize)| {
        let drawn = channel(reduction, at, &used, look)?;
        // A warning about the file stands under its first chart, and one about a reading under that reading's.
        let cuts = used.iter().filter_map(|cut| reduction.cuts.get(cut - 1)?.channels.get(at));
        let of_file = reduction.warnings.iter().filter(|_| place == 0);
        let own = cuts.flat_map(|reading| &reading.warnings).chain(of_file);
        let (usual, own): (Vec<_>, Vec<_>) = own.partition(|warning| common.contains(&warning.code.as_str()));
        let usual = BTreeSet::from_iter(usual.iter().map(|warning| warning.code.as_str()));
        let own: Vec<Warning> =
            own.into_iter().take(MOST_WARNINGS).map(|warning| warning.clone().without_file()).collect();
        let classes = [look.wide.then_some("long"), (!own.is_empty()).then_some("warned")];
        Some(html! {
            figure class=(Vec::from_iter(classes.into_iter().flatten()).join(" ")) {
                figcaption { b { (rows) } " " (reduction.file) }
                (chart(drawn, (if look.wide { 1080 } else { 340 }, 112)))
                @if !usual.is_empty() { p.usual { (Vec::from_iter(usual).join(" · ")) } }
                (answer::warning_list(&Vec::from_iter(&own)))
            }
        })
    };
    html! { @for figure in channels.iter().enumerate().filter_map(figure) { (figure) } }
}

pub(super) fn section(results: &Results) -> Markup {
    let mut logs: Vec<&UsedLog> = results.logs.iter().filter(|log| !log.reduction.cuts.is_empty()).collect();
    let all = logs.len();
    if all == 0 {
        return html! {};
    } else if all > MOST_LOGS {
        logs = most_telling(results, &logs);
    }
    let channels = |log: &&UsedLog| log.reduction.trace.channels.len();
    let charts: usize = logs.iter().map(channels).sum();
    let most_cuts = MOST_CUTS.min(MOST_WINDOWS / charts.clamp(1, MOST_CHARTS));
    let most = if charts > MOST_CHARTS { MOST_CHARTS / logs.len() } else { usize::MAX };
    let common = common_codes(&logs);
    let figures: Vec<Markup> = logs.par_iter().map(|log| figures(results, log, most, most_cuts, &common)).collect();
    html! {
        p.key { @for (class, meaning) in KEY { span { i class=(class) {} (meaning) } " " } }
        @if all > MOST_LOGS {
            p.note {
                (MOST_LOGS) " of " (all) " logs are drawn: first those with warnings, then those of the runs that the "
                "laws miss most. " code { "cutfit reduce LOG --plot log.png" } " draws any other."
            }
        }
        @if most < usize::MAX {
            p.note { "At most " (most) " channels of a log are drawn: first those that were fitted, then those with warnings." }
        }
        .charts.logs { @for figure in figures { (figure) } }
    }
}
