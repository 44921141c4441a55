//! The charts behind each law, and the job's fluids and sweeps.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::html;
use crate::output::chart::Chart;
use crate::output::plot::law::{MOST_FACTORS, MOST_GROUPS, MOST_RUNS, Runs, WORST_RUNS};
use crate::output::plot::{self, sweep};
use crate::output::{law, optimum};
use crate::{Law, Result, Results};

fn grid(charts: Vec<Chart>) -> String {
    html::charts(charts, "charts", (350, 190))
}

fn fit(name: &str, law: &Law) -> String {
    let runs = Runs::of(law);
    let mut page = format!("<h3>{}</h3>\n", html::text(name));
    if law.residuals.len() > MOST_RUNS {
        let all = law.residuals.len();
        page += &html::note(&format!(
            "Of {all} runs, the charts show the {WORST_RUNS} worst and an even sample of the others."
        ));
    }
    if law.factors.len() > MOST_FACTORS {
        page += &html::note(&format!("The first {MOST_FACTORS} factors have charts of their own."));
    }
    let sweeps = [sweep::sweeps(law), Vec::from_iter(sweep::shared_ratios(law))].concat();
    if !sweeps.is_empty() {
        let mut key = String::from("The last charts move one factor at a time. ");
        if law.covariance.is_some() {
            key += &format!("A band is the law's {} interval. ", law::percent(law.level));
        }
        key += "A curve is dashed where no run is near.";
        if law.groups.len() > 1 {
            key += " The groups share their exponents, so their ratios are the same at every speed.";
        }
        if law.groups.len() > MOST_GROUPS {
            key += &format!(" The first {MOST_GROUPS} groups are drawn.");
        }
        page += &html::note(&key);
    }
    page += &grid([runs.overview(), runs.residuals(), sweeps].concat());
    let all = law.residuals.len();
    let (heading, shown) = match all > html::MOST_ROWS {
        true => (format!("The {WORST_RUNS} worst of {all} runs"), plot::law::worst(law, WORST_RUNS)),
        false => (format!("The {all} runs"), (0..all).collect()),
    };
    page + &html::folded(&heading, &html::table(&law::run_grid(law, shown.into_iter().map(|at| &law.residuals[at]))))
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

pub(super) fn fits(results: &Results) -> String {
    let laws: Vec<_> = super::laws(results).collect();
    let each: String = laws.par_iter().map(|(name, law)| fit(name, law)).collect();
    let ratios = grid(fitted_apart(results).iter().filter_map(|laws| sweep::separate_ratios(laws)).collect());
    if ratios.is_empty() { each } else { format!("{each}<h3>Groups fitted apart</h3>\n{ratios}") }
}

pub(super) fn variants(results: &Results) -> Result<String> {
    let Some(found @ crate::Optimum { job, .. }) = &results.optimum else { return Ok(String::new()) };
    let mut page = String::new();
    if !found.fluids.is_empty() {
        page += &html::table(&optimum::variants(found, None, &found.fluids));
        page += &html::note(
            "K_o is a fluid's temperature over the first one's, at the first one's optimum. K_Π is its n·f over the first one's.",
        );
        page += &html::charts(plot::optimum::regions(job, found)?, "charts wide", (460, 260));
    }
    if let Some(sweep) = &found.sweep {
        page += &format!("<h3>Sweep of {}</h3>\n{}", html::text(&sweep.input), grid(plot::optimum::sweep(found)));
        page += &html::folded("Its table", &html::table(&optimum::variants(found, Some(&sweep.input), &sweep.rows)));
    }
    Ok(page)
}
