//! The calculator's data. `report.js` builds its controls, and repeats the arithmetic of `Predictor::at`.

use indexmap::IndexMap;
use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use crate::law::curves;
use crate::law::distribution::t_reach;
use crate::law::predict::Predictor;
use crate::law::tested::{FAR, RANGE_SLACK};
use crate::law::{Factor, Method};
use crate::output::law::percent;
use crate::output::plot::law::response_name;
use crate::units::{Named, Quantity, Recipe};
use crate::{Law, Results};

/// A row of the calculator is a law, or one group of it.
const MOST_GROUPS: usize = 24;

/// The page factorises a matrix of the conditions for each point of a curved law's grid, and keeps so many cells.
const MOST_CELLS: usize = 10_000_000;
/// ln t is so smooth in 1/dof that these many Chebyshev nodes give it to eight digits.
const NODES: usize = 32;

/// The script that only some laws need.
pub(super) fn more_script(results: &Results) -> &'static str {
    let is_needed = super::laws(results).any(|(_, law)| law.curve.is_some() || !law.has_one_t());
    if is_needed { concat!("\"use strict\";\n", include_str!("margins.js")) } else { "" }
}

/// What gives the degrees of freedom at each point, if they vary.
fn satterthwaite(Predictor { law, index, .. }: &Predictor) -> Option<Value> {
    let node = |at: usize| {
        let angle = std::f64::consts::PI * (at as f64 + 0.5) / NODES as f64;
        let inverse = (1.0 + angle.cos()) / 2.0;
        [inverse, t_reach(law.level, 1.0 / inverse).ln(), angle.sin() * (-1.0_f64).powi(at as i32)]
    };
    let blocks = law.blocks.as_ref();
    (!law.has_one_t()).then(|| {
        json!({
            "dof": blocks.map_or(law.least_dof(), |it| it.dof as f64), "stated": law.calibration.unwrap_or(0.0).powi(2),
            "doubt": blocks.map(|it| &it.doubt[*index]), "of_scatter": blocks.map_or(0.0, |it| it.doubt_of_scatter),
            "nodes": Vec::from_iter((0..NODES).map(node)), "widening": law.widening(),
        })
    })
}

/// A curved law's conditions and grid, if the page can work with so many.
fn curve(law: &Law) -> Option<Value> {
    let posterior = &law.curve.as_ref()?.posterior;
    let all = posterior.grid.iter().flat_map(|part| part.points.iter().map(move |point| (part, point)));
    let points = Vec::from_iter(all.filter(|(_, point)| point.weight > crate::law::curve::NEGLIGIBLE).map(
        |(part, it)| json!({ "lengths": part.lengths, "ratio": it.ratio, "weight": it.weight, "squares": it.squares }),
    ));
    let (it, rows) = (&posterior.conditions, |matrix: &ndarray::Array2<f64>| {
        Vec::from_iter(matrix.outer_iter().map(|row| row.to_vec()))
    });
    // Each quantile also sums a series as long as the degrees of freedom, at every point and many times over.
    (points.len() * (it.len().pow(2) + 10 * it.dof) <= MOST_CELLS).then(|| {
        json!({
            "coded": rows(&it.coded), "scales": it.root_weights.to_vec(), "misses": it.misses.to_vec(), "q": rows(&it.q),
            "r_inverse": rows(&it.r_inverse), "dof": it.dof, "stated": law.calibration.unwrap_or(0.0).powi(2),
            "level": law.level, "points": points,
        })
    })
}

/// A factor's value at the recommended conditions, if there are any and they settle it.
fn recommended(results: &Results, factor: Named) -> Option<f64> {
    let optimum = results.optimum.as_ref()?;
    let logs = optimum.position.as_deref()?;
    let bases = optimum.programme.limits.iter().filter_map(|limit| limit.basis.as_ref());
    let mut of_limits = bases.flat_map(|basis| basis.law.factors.iter().zip(basis.values(logs)));
    if let Some((_, value)) = of_limits.find(|(it, _)| it.named() == factor) {
        return Some(value);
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
    let factor = |it: &Factor| json!({ "control": controls.get_index_of(&it.named()), "exponent": it.exponent, "min": it.min, "max": it.max, "linear": it.linear, "fixed": it.fixed });
    let mut rows = Vec::new();
    for (name, law) in super::laws(results) {
        rows.extend(law.predictors(law.level).iter().take(MOST_GROUPS).map(|predictor| {
            json!({
                "name": name, "group": predictor.group, "response": response_name(law), "unit": law.response.unit,
                "level": percent(law.level), "constant": predictor.constant, "covariance": predictor.covariance,
                "t": predictor.reach, "scatter": law.residual_sd, "additive": law.method == Method::Direct,
                "factors": law.factors.iter().map(factor).collect::<Value>(), "region": law.region,
                "satterthwaite": satterthwaite(predictor), "curved": law.curve.is_some(),
                "constants": Vec::from_iter((0..law.groups.len().max(1)).map(|at| u8::from(at == predictor.index)).filter(|_| law.curve.is_some())),
            })
        }));
    }
    let curves = IndexMap::<_, _>::from_iter(super::laws(results).filter_map(|(name, law)| Some((name, curve(law)?))));
    let data = json!({ "curves": Vec::from_iter(curves), "controls": controls.iter().map(control).collect::<Value>(), "laws": rows, "slack": RANGE_SLACK, "far": FAR });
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
