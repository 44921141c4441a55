//! What the report opens with: the laws, the recommended conditions and the warnings.

use indexmap::IndexMap;
use maud::{Markup, html};

use super::MOST_LAWS;
use super::html::{MOST_ROWS, charts, folded, note, prose, table, table_with_remarks};
use crate::output::plot::law::response_name;
use crate::output::{law, optimum, plot};
use crate::words::rounded;
use crate::words::{self, short, significant};
use crate::{Law, Optimum, Result, Results, Warning};

/// So many warnings of a kind are in view; more are folded away.
const WARNINGS_IN_VIEW: usize = 4;

/// `M = 0.31359 · D^1.0945`, with real superscripts.
fn formula(law: &Law) -> Markup {
    html! {
        var { (response_name(law)) } " = "
        @match (law.groups.len() > 1, law.constant_symbol().split_once('_')) {
            (false, _) => (significant(law.constant.value, 5)),
            (true, Some((letter, index))) => { var { (letter) } sub { (index) } },
            (true, None) => var { "C" },
        }
        @for factor in &law.factors {
            @let by = law::coefficient(factor, factor.exponent).replace('-', "−");
            " " span { "· " @if factor.linear { "e" sup { (by) "·" var { (factor.name) } } } @else { var { (factor.name) } sup { (by) } } }
        }
        @if law.curve.is_some() { " " span { "· a smooth correction" } }
    }
}

fn card(name: &str, law: &Law) -> Markup {
    html! {
        article {
            h3 { (name) }
            p.formula { (formula(law)) }
            (note(&law::units(law)))
            (table(&law::coefficients(law)))
            @if law.groups.len() > 1 { (table(&law::groups(law))) }
            @if let Some(taylor) = &law.taylor {
                p {
                    "Taylor's form: " var { "v" } " = " var { "C" } sub { "V" } " / (" var { "T" } sup { "m" }
                    " · " var { "ap" } sup { "x_v" } " · " var { "f" } sup { "y_v" } ")"
                }
                (table(&law::taylor_grid(taylor, law.level)))
            }
            @if let Some(kienzle) = &law.kienzle {
                p { (law::kienzle_form(kienzle)) }
                (table(&law::kienzle_grid(kienzle, law.level)))
            }
            (note(law::quality(law).trim_end()))
        }
    }
}

pub(super) fn laws(results: &Results) -> Markup {
    html! {
        @for (name, law) in super::laws(results) { (card(name, law)) }
        @if results.fits.len() > MOST_LAWS {
            @let rest = words::count(results.fits.len() - MOST_LAWS, "more law");
            p.note { "The report leaves out " (rest) ". Each has its coefficient file." }
        }
    }
}

fn verdict(optimum: &Optimum) -> Markup {
    let Some(point) = &optimum.point else {
        let (why, clashes) = optimum::clashes(optimum);
        return html! { p.verdict { (why) } (table(&clashes)) };
    };
    let values = [
        ("spindle speed n", point.spindle_speed, "rev/min"),
        ("feed per tooth fz", point.others.get("fz").copied(), "mm"),
        ("feed f", point.feed, "mm/rev"),
        ("cutting speed v", point.cutting_speed, "m/min"),
    ];
    let fluid = optimum.fluids.first().and_then(|fluid| Some(format!("fluid: {}", fluid.name.as_ref()?)));
    let details = fluid.into_iter().chain([optimum::other_conditions(point)]).chain(optimum::figures(optimum));
    let details: Vec<String> = details.filter(|part| !part.is_empty()).collect();
    html! {
        dl.tiles {
            @for (name, value, unit) in values {
                @if let Some(value) = value { div { dt { (name) } dd { b { (short(rounded(value, 4))) } " " (unit) } } }
            }
        }
        @if !details.is_empty() { p { (prose(&details.join("; "))) } }
        (table_with_remarks(&optimum::limits(optimum)))
    }
}

pub(super) fn conditions(results: &Results) -> Result<Markup> {
    let Some(optimum) = &results.optimum else { return Ok(html! {}) };
    let region = plot::optimum::region(&optimum.programme, optimum.position.as_deref());
    Ok(html! {
        article.halves {
            div { (verdict(optimum)) @for sentence in optimum::confidence(optimum) { (note(&sentence)) } }
            (charts(Vec::from_iter(region), "picture", (460, 300)))
        }
        @if let Some(front) = plot::optimum::front(optimum) {
            article.halves { div { (table(&optimum::front(optimum))) } (charts(vec![front], "picture", (460, 300))) }
        }
    })
}

pub(super) fn warning_list(warnings: &[&Warning]) -> Markup {
    html! {
        @if !warnings.is_empty() {
            ul.warnings { @for warning in warnings { li { b { (warning.code) } " " (prose(&warning.message)) } } }
        }
    }
}

pub(super) fn warnings(results: &Results) -> Markup {
    let mut kinds = IndexMap::<&str, Vec<&Warning>>::new();
    results.warnings.iter().for_each(|warning| kinds.entry(&warning.code).or_default().push(warning));
    html! {
        @for (code, all) in kinds {
            @let (first, rest) = all.split_at(all.len().min(WARNINGS_IN_VIEW));
            (warning_list(first))
            @if !rest.is_empty() {
                (folded(&format!("{} more of the kind {code}", rest.len()), html! {
                    (warning_list(&rest[..rest.len().min(MOST_ROWS)]))
                    @if rest.len() > MOST_ROWS { (note("`cutfit run --json` lists the others.")) }
                }))
            }
        }
    }
}
