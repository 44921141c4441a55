//! `report.html`: the answer of a study first, and then the evidence.
//!
//! It is one file that loads nothing. It holds no date and no path but those that the study itself names, so the same
//! inputs give the same bytes. Every list in it has a greatest length, so its size is bounded.

mod answer;
mod calculator;
mod evidence;
mod html;
mod logs;
mod milling;
mod record;
mod review;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rayon::prelude::*;

use super::file;
use crate::{Law, Result, Results, words};

/// A study with more laws than this shows the first ones only.
const MOST_LAWS: usize = 24;

/// Nothing may be fetched, and only the page's own style and script apply.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

fn laws(results: &Results) -> impl Iterator<Item = (&str, &Law)> {
    results.laws().take(MOST_LAWS)
}

/// The whole page.
pub(crate) fn page(results: &Results) -> Result<String> {
    type Section = (&'static str, &'static str, fn(&Results) -> Result<Markup>);
    let sections: &[Section] = &[
        ("laws", "Laws", |results| Ok(answer::laws(results))),
        ("milling", "Milling coefficients", |results| Ok(milling::section(results))),
        ("conditions", "Recommended conditions", answer::conditions),
        ("warnings", "Warnings", |results| Ok(answer::warnings(results))),
        ("review", "Review", |results| Ok(review::section(results))),
        ("calculator", "Calculator", |results| Ok(calculator::section(results))),
        ("logs", "Logs", |results| Ok(logs::section(results))),
        ("wear", "Wear curves", |results| Ok(evidence::wear(results))),
        ("fits", "Fits", |results| Ok(evidence::fits(results))),
        ("variants", "Fluids and sweeps", evidence::variants),
        ("method", "Method", |results| Ok(record::method(results))),
        ("inputs", "Inputs", |results| Ok(record::inputs(results))),
    ];
    let bodies: Vec<Markup> = sections.par_iter().map(|(.., write)| write(results)).collect::<Result<_>>()?;
    let shown = || sections.iter().zip(&bodies).filter(|(_, body)| !body.0.is_empty());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name=(file::VOUCHER) content=(file::voucher(&results.runs.to_csv()));
                link rel="icon" href="data:,";
                title { (title(results)) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                header {
                    h1 { (title(results)) }
                    p { (summary(results)) }
                    nav { @for ((id, heading, _), _) in shown() { a href={ "#" (id) } { (heading) } } }
                }
                main { @for ((id, heading, _), body) in shown() { section id=(id) { h2 { (heading) } (body) } "\n" } }
                script { (PreEscaped(calculator::more_script(results))) (PreEscaped(include_str!("report.js"))) }
            }
        }
        "\n"
    };
    // No escape makes a control letter valid in HTML.
    Ok(page.0.replace(|letter: char| letter.is_control() && !"\n\t".contains(letter), " "))
}

fn title(results: &Results) -> String {
    let responses: indexmap::IndexSet<&str> = results.laws().map(|(_, law)| law.response.name.as_str()).collect();
    results.study.title.clone().unwrap_or_else(|| match responses.len() {
        0 => "Cutting study".into(),
        _ => format!("Cutting study of {}", words::list_up_to(responses, 4)),
    })
}

/// `12 runs · 24 logs · 2 warnings · cutfit 0.1.0`.
fn summary(results: &Results) -> Markup {
    html! {
        (words::count(results.runs.rows(), "run")) " · "
        @if !results.logs.is_empty() { (words::count(results.logs.len(), "log")) " · " }
        @match results.warnings.len() {
            0 => "no warnings",
            count => a.flag href="#warnings" { (words::count(count, "warning")) },
        }
        " · cutfit " (env!("CARGO_PKG_VERSION"))
    }
}
