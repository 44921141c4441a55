//! What the report opens with: the laws, the recommended conditions and the warnings.

use indexmap::IndexMap;

use super::{MOST_LAWS, html};
use crate::output::plot::law::response_name;
use crate::output::{law, optimum, plot};
use crate::words::rounded;
use crate::words::{self, short, significant};
use crate::{Law, Optimum, Result, Results, Warning};

/// So many warnings of a kind are in view; more are folded away.
const WARNINGS_IN_VIEW: usize = 4;

/// `M = 0.31359 · D^1.0945`, with real superscripts.
fn formula(law: &Law) -> String {
    let constant = match (law.groups.len() > 1, law.constant_symbol().split_once('_')) {
        (false, _) => significant(law.constant.value, 5),
        (true, Some((letter, index))) => format!("<var>{letter}</var><sub>{index}</sub>"),
        (true, None) => "<var>C</var>".into(),
    };
    let terms = law.factors.iter().map(|factor| {
        let exponent = law::exponent(factor.exponent).replace('-', "−");
        format!(" <span>· <var>{}</var><sup>{exponent}</sup></span>", html::text(&factor.name))
    });
    format!("<var>{}</var> = {constant}{}", html::text(&response_name(law)), terms.collect::<String>())
}

fn card(name: &str, law: &Law) -> String {
    let mut parts = vec![html::note(&law::units(law)), html::table(&law::coefficients(law))];
    parts.extend((law.groups.len() > 1).then(|| html::table(&law::groups(law))));
    if let Some(taylor) = &law.taylor {
        let form = "Taylor's form: <var>v</var> = <var>C</var><sub>V</sub> / (<var>T</var><sup>m</sup> · \
                    <var>ap</var><sup>x_v</sup> · <var>f</var><sup>y_v</sup>)";
        parts.push(format!("<p>{form}</p>\n{}", html::table(&law::taylor_grid(taylor, law.level))));
    }
    parts.push(html::note(law::quality(law).trim_end()));
    format!(
        "<article>\n<h3>{}</h3>\n<p class=\"formula\">{}</p>\n{}</article>\n",
        html::text(name),
        formula(law),
        parts.concat()
    )
}

pub(super) fn laws(results: &Results) -> String {
    let cards: String = super::laws(results).map(|(name, law)| card(name, law)).collect();
    match results.fits.len().saturating_sub(MOST_LAWS) {
        0 => cards,
        rest => {
            cards
                + &html::note(&format!(
                    "The report leaves out {}. Each has its coefficient file.",
                    words::count(rest, "more law")
                ))
        }
    }
}

fn verdict(optimum: &Optimum) -> String {
    let Some(point) = &optimum.point else {
        let (why, clashes) = optimum::clashes(optimum);
        return format!("<p class=\"verdict\">{}</p>\n{}", html::text(&why), html::table(&clashes));
    };
    let values = [
        ("spindle speed n", point.spindle_speed, "rev/min"),
        ("feed f", point.feed, "mm/rev"),
        ("cutting speed v", point.cutting_speed, "m/min"),
    ];
    let tile = |(name, value, unit): (&str, Option<f64>, &str)| {
        Some(format!("<div><dt>{name}</dt><dd><b>{}</b> {unit}</dd></div>", short(rounded(value?, 4))))
    };
    let fluid = optimum.fluids.first().and_then(|fluid| Some(format!("fluid: {}", fluid.name.as_ref()?)));
    let details = fluid.into_iter().chain([optimum::other_conditions(point)]).chain(optimum::figures(optimum));
    format!(
        "<dl class=\"tiles\">{}</dl>\n{}{}",
        values.into_iter().filter_map(tile).collect::<String>(),
        html::paragraph(&details.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")),
        html::table(&optimum::limits(optimum))
    )
}

pub(super) fn conditions(results: &Results) -> Result<String> {
    let Some(optimum) = &results.optimum else { return Ok(String::new()) };
    let region = plot::optimum::region(&optimum.programme, optimum.position.as_deref());
    let sentences: String = optimum::confidence(optimum).iter().map(|sentence| html::note(sentence)).collect();
    let picture = html::charts(Vec::from_iter(region), "picture", (460, 300));
    Ok(format!("<article class=\"halves\">\n<div>\n{}{sentences}</div>\n{picture}</article>\n", verdict(optimum)))
}

pub(super) fn warning_list<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> String {
    let item = |it: &Warning| format!("<li><b>{}</b> {}</li>\n", html::text(&it.code), html::prose(&it.message));
    let items: String = warnings.into_iter().map(item).collect();
    if items.is_empty() { items } else { format!("<ul class=\"warnings\">\n{items}</ul>\n") }
}

pub(super) fn warnings(results: &Results) -> String {
    let mut kinds = IndexMap::<&str, Vec<&Warning>>::new();
    results.warnings.iter().for_each(|warning| kinds.entry(&warning.code).or_default().push(warning));
    let kind = |(code, all): (&str, Vec<&Warning>)| {
        let (first, rest) = all.split_at(all.len().min(WARNINGS_IN_VIEW));
        let mut folded = warning_list(rest.iter().copied().take(html::MOST_ROWS));
        if rest.len() > html::MOST_ROWS {
            folded += &html::note("`cutfit run --json` lists the others.");
        }
        let more =
            (!rest.is_empty()).then(|| html::folded(&format!("{} more of the kind {code}", rest.len()), &folded));
        warning_list(first.iter().copied()) + &more.unwrap_or_default()
    };
    kinds.into_iter().map(kind).collect()
}
