//! The calculator's data. `report.js` builds its controls, and repeats the arithmetic of `Predictor::at`.

use indexmap::IndexMap;
use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use crate::Results;
use crate::law::curves;
use crate::law::tested::{FAR, RANGE_SLACK};
use crate::law::{Factor, Method};
use crate::output::law::percent;
use crate::output::plot::law::response_name;
use crate::units::{Named, Quantity, Recipe};

/// A row of the calculator is a law, or one group of it.
const MOST_GROUPS: usize = 24;

/// A factor's value at the recommended conditions, if there are any and they settle it.
fn recommended(results: &Results, factor: Named) -> Option<f64> {
    let optimum = results.optimum.as_ref()?;
    let logs = optimum.position.as_deref()?;
    let bases = optimum.programme.limits.iter().filter_map(|limit| limit.basis.as_ref());
    let mut of_limits = bases.flat_map(|basis| basis.law.factors.iter().zip(&basis.factors));
    if let Some((_, line)) = of_limits.find(|(it, _)| it.named() == factor) {
        return Some(line.at(logs).exp());
    }
    // Of the others, only the process quantities are sure to be in the unit that is named here.
    let values = optimum.programme.space.values(logs);
    let known: Vec<(Named, f64)> =
        values.iter().filter_map(|&(name, it, value)| Some(((name, Some(Quantity::unit(it?))), value))).collect();
    let recipe = Recipe::find(factor, &known.iter().map(|(named, _)| *named).collect::<Vec<_>>()).ok()??;
    recipe.apply(|at| Ok(Some(known[at].1))).ok()?.filter(|value| *value > 0.0)
}

pub(super) fn section(results: &Results) -> Markup {
    // Laws share a control where they have a factor of the same name and unit.
    let mut controls = IndexMap::<Named, (f64, f64)>::new();
    for factor in super::laws(results).flat_map(|(_, law)| &law.factors) {
        let (min, max) = factor.range().unwrap_or((1.0, 1.0));
        controls.entry(factor.named()).and_modify(|it| *it = (it.0.min(min), it.1.max(max))).or_insert((min, max));
    }
    if controls.is_empty() {
        return html! {};
    }
    let control = |(&(name, unit), &(min, max)): (&Named, &(f64, f64))| {
        let start =
            recommended(results, (name, unit)).map_or(curves::middle((min, max)), |it| crate::words::rounded(it, 4));
        json!({ "name": name, "unit": unit, "min": min, "max": max, "start": start })
    };
    let factor = |it: &Factor| json!({ "control": controls.get_index_of(&it.named()), "exponent": it.exponent, "min": it.min, "max": it.max });
    let mut rows = Vec::new();
    for (name, law) in super::laws(results) {
        rows.extend(law.predictors(law.level).iter().take(MOST_GROUPS).map(|predictor| {
            json!({
                "name": name, "group": predictor.group, "response": response_name(law), "unit": law.response.unit,
                "level": percent(law.level), "constant": predictor.constant, "covariance": predictor.covariance,
                "t": predictor.reach, "scatter": law.residual_sd, "additive": law.method == Method::Direct,
                "factors": law.factors.iter().map(factor).collect::<Value>(), "region": law.region,
            })
        }));
    }
    let data = json!({ "controls": controls.iter().map(control).collect::<Value>(), "laws": rows, "slack": RANGE_SLACK, "far": FAR });
    html! {
        // A script's text is not escaped. With no `<`, nothing in a name can end it or open a comment.
        script type="application/json" id="calculator-data" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
        article.halves {
            div {
                #controls {}
                p.note {
                    "A slider spans the tested range; its box takes any value."
                    @if results.optimum.is_some() {
                        " These intervals are two-sided, so they reach further than the one-sided bound that a limit is held to."
                    }
                    @if super::laws(results).any(|(_, law)| law.groups.len() > MOST_GROUPS) {
                        " The first " (MOST_GROUPS) " groups of a law are shown."
                    }
                }
            }
            #predictions {}
        }
        noscript { p { "The calculator needs JavaScript. " code { "cutfit predict" } " gives the same numbers." } }
    }
}
