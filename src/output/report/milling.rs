//! A study's milling coefficients, and the charts behind them.

use maud::{Markup, html};

use super::MOST_LAWS;
use super::html::{charts, folded, note, table};
use crate::output::law::percent;
use crate::output::milling::{MODEL, basis, coefficients, runs};
use crate::output::plot;
use crate::{Results, words};

pub(super) fn section(results: &Results) -> Markup {
    html! {
        @for (name, milling) in results.milling_fits().take(MOST_LAWS) {
            article {
                h3 { (name) }
                p { (MODEL) }
                (table(&coefficients(milling)))
                (note(&basis(milling).join(" ")))
            }
            (charts(plot::milling::charts(milling), "charts wide", (460, 230)))
            p.note {
                "Forces act on the tool, with x along the feed. "
                @if milling.covariance.is_some() { "A band is the model's " (percent(milling.level)) " interval. " }
                "At most " (plot::milling::MOST_SETUPS) " depths and immersions are drawn. "
                "The revolution is that of straight teeth with no runout."
            }
            (folded(&format!("The {} runs", milling.runs), table(&runs(milling))))
        }
    }
}

/// A sentence for the paragraph on the method, for each fit.
pub(super) fn method(results: &Results) -> impl Iterator<Item = String> {
    results.milling.values().take(MOST_LAWS).map(|milling| {
        let margins = match milling.covariance {
            None => "Two runs leave the margins unknown".into(),
            Some(_) => format!(
                "Their {} intervals are from Student's t with {} of freedom, and allow each axis its own scatter",
                percent(milling.level),
                words::count(milling.dof, "degree")
            ),
        };
        format!(
            "The coefficients of the linear edge model of milling (Altintas and Budak) were fitted to the mean forces \
             of {} by least squares. {margins}.",
            words::count(milling.runs, "run")
        )
    })
}
