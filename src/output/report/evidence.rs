//! The charts behind each law, and the job's fluids and sweeps.

use indexmap::IndexMap;
use maud::{Markup, html};
use rayon::prelude::*;

use super::html::{MOST_ROWS, charts, folded, table};
use crate::output::chart::Chart;
use crate::output::plot::law::{MOST_FACTORS, MOST_GROUPS, MOST_RUNS, Runs, WORST_RUNS};
use crate::output::plot::{self, sweep};
use crate::output::{law, life, optimum};
use crate::{Law, Result, Results};

fn grid(all: Vec<Chart>) -> Markup {
    charts(all, "charts", (350, 190))
}

fn fit(name: &str, law: &Law) -> Markup {
    let (runs, all) = (Runs::of(law), law.residuals.len());
    let sweeps = [sweep::sweeps(law), Vec::from_iter(sweep::shared_ratios(law))].concat();
    let (heading, shown) = match all > MOST_ROWS {
        true => (format!("The {WORST_RUNS} worst of {all} runs"), plot::law::worst(law, WORST_RUNS)),
        false => (format!("The {all} runs"), (0..all).collect()),
    };
    html! {
        h3 { (name) }
        @if all > MOST_RUNS {
            p.note { "Of " (all) " runs, the charts show the " (WORST_RUNS) " worst and an even sample of the others." }
        }
        @if law.factors.len() > MOST_FACTORS { p.note { "The first " (MOST_FACTORS) " factors have charts of their own." } }
        @if !sweeps.is_empty() {
            p.note {
                "The last charts move one factor at a time. "
                @if law.covariance.is_some() { "A band is the law's " (law::percent(law.level)) " interval. " }
                "A curve is dashed where no run is near."
                @if law.groups.len() > 1 { " The groups share their exponents, so their ratios are the same at every speed." }
                @if law.groups.len() > MOST_GROUPS { " The first " (MOST_GROUPS) " groups are drawn." }
            }
        }
        (grid([runs.overview(), runs.residuals(), sweeps].concat()))
        (folded(&heading, table(&law::run_grid(law, shown.into_iter().map(|at| &law.residuals[at])))))
    }
}

/// The laws that a fit with `separate` gave, by their groups' names. Each law records the condition that chose its rows.
fn fitted_apart(results: &Results) -> Vec<Vec<(&str, &Law)>> {
    let mut families = IndexMap::<_, Vec<_>>::new();
    let columns: indexmap::IndexSet<_> =
        results.study.fit.iter().filter(|it| it.separate).filter_map(|it| it.by.as_ref()).collect();
    for (_, law) in super::laws(results) {
        let Some((last, others)) = law.source.as_ref().and_then(|source| source.options.split_last()) else { continue };
        for column in &columns {
            if let Some(group) = last.strip_prefix(&format!("--where {column}=")) {
                families
                    .entry((column, others, &law.response.name, law.factor_names()))
                    .or_default()
                    .push((group, law));
            }
        }
    }
    families.into_values().collect()
}

pub(super) fn wear(results: &Results) -> Markup {
    let Some(lives) = &results.lives else { return html! {} };
    let mut curves = life::charts(lives);
    let left_out = curves.len() > plot::MOST_PANELS || lives.tools.len() > MOST_ROWS;
    curves.truncate(plot::MOST_PANELS);
    html! {
        p { (life::summary(lives)) @if left_out { " Only the first are shown; runs.csv has every life." } }
        (charts(curves, "charts wide", (460, 260)))
        (folded("The lives", table(&life::grid(lives, MOST_ROWS))))
    }
}

pub(super) fn fits(results: &Results) -> Markup {
    let laws: Vec<_> = super::laws(results).collect();
    let each: Vec<Markup> = laws.par_iter().map(|(name, law)| fit(name, law)).collect();
    let ratios: Vec<Chart> = fitted_apart(results).iter().filter_map(|laws| sweep::separate_ratios(laws)).collect();
    html! {
        @for fit in each { (fit) }
        @if !ratios.is_empty() { h3 { "Groups fitted apart" } (grid(ratios)) }
    }
}

pub(super) fn variants(results: &Results) -> Result<Markup> {
    let Some(found @ crate::Optimum { job, .. }) = &results.optimum else { return Ok(html! {}) };
    Ok(html! {
        @if !found.fluids.is_empty() {
            (table(&optimum::variants(found, None, &found.fluids)))
            p.note {
                "K_o is a fluid's temperature over the first one's, at the first one's optimum. "
                "K_Π is its n·f over the first one's."
            }
            (charts(plot::optimum::regions(job, found)?, "charts wide", (460, 260)))
        }
        @if let Some(sweep) = &found.sweep {
            h3 { "Sweep of " (sweep.input) }
            (grid(plot::optimum::sweep(found)))
            (folded("Its table", table(&optimum::variants(found, Some(&sweep.input), &sweep.rows))))
        }
    })
}
