//! `report.html`: the answer of a study first, and then the evidence.
//!
//! It is one file that loads nothing. It holds no date and no path but those that the study itself names, so the same
//! inputs give the same bytes. Every list in it has a greatest length, so its size is bounded.

mod answer;
mod calculator;
mod evidence;
mod html;
mod logs;
mod record;

use rayon::prelude::*;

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
    type Section = (&'static str, &'static str, fn(&Results) -> Result<String>);
    let sections: [Section; 9] = [
        ("laws", "Laws", |results| Ok(answer::laws(results))),
        ("conditions", "Recommended conditions", answer::conditions),
        ("warnings", "Warnings", |results| Ok(answer::warnings(results))),
        ("calculator", "Calculator", |results| Ok(calculator::section(results))),
        ("logs", "Logs", |results| Ok(logs::section(results))),
        ("fits", "Fits", |results| Ok(evidence::fits(results))),
        ("variants", "Fluids and sweeps", evidence::variants),
        ("method", "Method", |results| Ok(record::method(results))),
        ("inputs", "Inputs", |results| Ok(record::inputs(results))),
    ];
    let bodies: Vec<String> = sections.par_iter().map(|(.., write)| write(results)).collect::<Result<_>>()?;
    let (mut links, mut main) = (String::new(), String::new());
    for ((id, heading, _), body) in sections.iter().zip(&bodies).filter(|(_, body)| !body.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a>");
        main.extend([&format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n"), body, "</section>\n"]);
    }
    let title = html::text(&title(results));
    let voucher = super::file::voucher(&super::sheet::to_csv(&results.runs));
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n{voucher}\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
         <header>\n<h1>{title}</h1>\n<p>{}</p>\n<nav>{links}</nav>\n</header>\n<main>\n{main}</main>\n\
         <script>\n{}</script>\n</body>\n</html>\n",
        include_str!("report.css"),
        summary(results),
        include_str!("report.js"),
    ))
}

fn title(results: &Results) -> String {
    let responses: indexmap::IndexSet<&str> = results.laws().map(|(_, law)| law.response.name.as_str()).collect();
    results.study.title.clone().unwrap_or_else(|| match responses.len() {
        0 => "Cutting study".into(),
        _ => format!("Cutting study of {}", words::list_up_to(responses, 4)),
    })
}

/// `12 runs · 24 logs · 2 warnings · cutfit 0.1.0`, as HTML.
fn summary(results: &Results) -> String {
    let mut parts = vec![words::count(results.runs.rows(), "run")];
    parts.extend((!results.logs.is_empty()).then(|| words::count(results.logs.len(), "log")));
    parts.push(match results.warnings.len() {
        0 => "no warnings".into(),
        count => format!("<a class=\"flag\" href=\"#warnings\">{}</a>", words::count(count, "warning")),
    });
    parts.push(concat!("cutfit ", env!("CARGO_PKG_VERSION")).into());
    parts.join(" · ")
}
