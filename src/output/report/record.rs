//! What makes a study repeatable: a paragraph on its method, its settings, and its inputs with their hashes.

use indexmap::IndexSet;
use maud::{Markup, html};

use super::html::{MOST_ROWS, folded, note, prose, table};
use crate::law::Method;
use crate::optimize::job::Objective;
use crate::optimize::limit::{Margin, Role};
use crate::output::grid::Grid;
use crate::output::law::percent;
use crate::signal::{self, Reading};
use crate::{Law, Optimum, Results, words};

/// Each coefficient file lists all the logs behind it.
const MOST_HASHES: usize = 1000;

fn reduction(results: &Results) -> Vec<String> {
    let cuts =
        results.logs.iter().flat_map(|log| log.uses.iter().filter_map(|(_, cut)| log.reduction.cuts.get(cut - 1)));
    let readings: Vec<&Reading> = cuts.flat_map(|cut| &cut.channels).collect();
    let count = |test: fn(&Reading) -> bool| readings.iter().filter(|reading| test(reading)).count();
    if readings.is_empty() {
        return Vec::new();
    }
    let given = results.study.reduce.window.is_some();
    let in_sheet = results.runs.names().iter().any(|name| name.to_lowercase().starts_with("window"));
    let window = match (given, in_sheet) {
        (true, _) => "a window that was given",
        (false, true) => "the window given in the run sheet, or else one found automatically",
        (false, false) => "a window found automatically, which leaves out the entry and the exit",
    };
    let mut sentences =
        vec![format!("Steady values were taken from {}, each over {window}.", words::count(results.logs.len(), "log"))];
    let mut mention = |count: usize, sentence: &str| {
        let of = format!("{count} of {}", words::count(readings.len(), "reading"));
        sentences.extend((count > 0).then(|| sentence.replace("{}", &of)));
    };
    mention(count(|it| it.baseline.is_some()), "A baseline from the idle signal was subtracted from {}.");
    mention(count(|it| it.spikes > 0), "Isolated spikes were left out of {}.");
    mention(
        count(|it| it.method == signal::Method::Asymptote),
        "For {}, the temperature is the asymptote of the heating curve.",
    );
    mention(
        count(|it| it.method == signal::Method::Peak),
        "For {}, the temperature had no plateau, and its peak was taken.",
    );
    sentences.extend(super::review::sentence(results));
    sentences
}

fn fit(law: &Law) -> String {
    let weighted = if law.residuals.iter().any(|run| run.weight.is_some()) { "weighted " } else { "" };
    let how = match law.method {
        _ if law.blocks.is_some() => format!("{weighted}restricted maximum likelihood on the logarithms"),
        _ if law.censoring.is_some() => "log-normal maximum likelihood".into(),
        Method::Direct => format!("nonlinear {weighted}least squares on the response itself"),
        _ => format!("{weighted}least squares on the logarithms"),
    };
    let named = |linear: bool| words::list(law.factors.iter().filter(|it| it.linear == linear).map(|it| &it.name));
    let (name, factors) = (&law.response.name, named(false));
    let subject =
        if law.response.negative { format!("The magnitude of {name}") } else { format!("The response {name}") };
    let mut text =
        format!("{subject} was fitted as a power law of {factors} to {} by {how}", words::count(law.runs, "run"));
    if let Some(column) = law.grouped_by.as_ref().filter(|_| law.groups.len() > 1) {
        text += &format!(", with shared exponents and a constant for each {column}");
    }
    if !named(true).is_empty() {
        text += &format!(", with the logarithm linear in {}", named(true));
    }
    if let Some(blocks) = &law.blocks {
        text += &format!(", with a random constant for each of the {} values of {}", blocks.count, blocks.column);
    }
    if let Some(censoring) = &law.censoring {
        text += &format!(", taking {} as right-censored", words::count(censoring.runs, "run"));
    }
    let held = words::list(
        law.factors.iter().filter(|it| it.fixed).map(|it| format!("{} at {}", it.name, words::short(it.exponent))),
    );
    if !held.is_empty() {
        text += &format!(", holding the exponent of {held}");
    }
    if law.method == Method::Robust {
        let aside = words::count(law.residuals.iter().filter(|run| run.set_aside).count(), "run");
        text += &format!(", after an outlier test on the studentised residuals had set aside {aside}");
    }
    if let Some(source) = law.source.as_ref().filter(|source| !source.options.is_empty()) {
        text += &format!(" (`{}`)", source.options.join(" "));
    }
    if let Some(share) = law.calibration {
        let share = words::significant(100.0 * share, 3);
        text += &format!(". A standard uncertainty of {share} % from calibration was added to that of the constant");
    }
    let level = percent(law.level);
    text + &match law.covariance {
        Some(_) if law.curve.is_some() => format!(
            ". A Gaussian process in the log factors was added, averaged over a fixed grid of lengths and variances by \
             restricted likelihood. Its {level} intervals are those of the resulting mixture of Student's t."
        ),
        Some(_) if !law.has_one_t() => {
            format!(". Its {level} intervals are from Student's t with Satterthwaite's degrees of freedom.")
        }
        Some(_) if law.censoring.is_some() => format!(
            ". Its {level} intervals are Wald's, widened {:.2} times and with Student's t at {:.1} degrees of freedom.",
            law.widening(),
            law.least_dof()
        ),
        None => ". There are as many unknowns as runs, so the margins are unknown.".into(),
        Some(_) => format!(
            ". Its {} intervals are from Student's t with {} of freedom{}.",
            percent(law.level),
            words::count(law.dof, "degree"),
            if law.method == Method::Direct { ", and the law linearised at the solution" } else { "" }
        ),
    }
}

fn optimisation(optimum: &Optimum) -> String {
    let goal = match optimum.goal {
        Objective::Productivity => "the product of spindle speed and feed",
        Objective::RemovalRate => "the removal rate",
        Objective::Cost => "the cost of a piece",
        Objective::Time => "the time a piece takes, with tool changes,",
    };
    let programme = &optimum.programme;
    let named = programme.limits.iter().filter(|limit| !matches!(limit.role, Role::Range | Role::Tested));
    let limits = match words::list(named.map(|limit| &limit.name)) {
        names if names.is_empty() => "within the given ranges".into(),
        names => format!("under the limits on {names}"),
    };
    let geared = programme.space.variables.iter().any(|variable| !variable.steps.is_empty());
    let mut text = format!(
        "The cutting conditions were optimised for {goal} {limits}, as a convex programme in their logarithms{}.",
        if geared { " at each of the machine's steps" } else { "" }
    );
    if !programme.limits.iter().all(|limit| limit.is_conic()) {
        text += " Limits that are no cones were met by a sequence of such programmes.";
    }
    if programme.limits.iter().any(|limit| matches!(limit.margin, Margin::Fitted(_))) {
        text += &format!(
            " Each fitted limit was applied to the one-sided {}, at {} confidence {}.",
            optimum.tolerance.map_or("prediction bound of a new cut".into(), |it| format!(
                "tolerance bound of {} of cuts",
                percent(it)
            )),
            percent(optimum.confidence),
            if optimum.joint { "for all limits together" } else { "per limit" }
        );
    }
    text + if optimum.point.is_none() { " No conditions met every limit." } else { "" }
}

pub(super) fn method(results: &Results) -> Markup {
    let mut sentences =
        IndexSet::from([concat!("The data were analysed with cutfit ", env!("CARGO_PKG_VERSION"), ".").to_string()]);
    sentences.extend(reduction(results));
    sentences.extend(results.lives.iter().map(|lives| {
        let limit = words::with_unit(words::short(lives.limit), lives.wear_unit.as_deref());
        format!("A tool's life was interpolated between the readings around the first wear of {limit}.")
    }));
    sentences.extend(super::laws(results).map(|(_, law)| fit(law)));
    sentences.extend(super::milling::method(results));
    if results.fits.values().any(|law| law.covariance.is_some()) {
        let is_stated = results.fits.values().any(|law| law.calibration.is_some());
        let other = if is_stated { "other " } else { "" };
        sentences.insert(format!(
            "The intervals reflect the scatter between runs, and not any {other}error of calibration."
        ));
    }
    sentences.extend(results.optimum.iter().map(optimisation));
    html! { p { (prose(&Vec::from_iter(sentences).join(" "))) } }
}

fn hashes<'a>(algorithm: &str, files: impl Iterator<Item = (&'a String, &'a String)>) -> Markup {
    let files: Vec<_> = files.collect();
    let grid = |files: &[(&String, &String)]| {
        let mut grid = Grid::new(["file", algorithm]).left(1);
        files.iter().for_each(|&(file, hash)| grid.row([file, hash]));
        grid
    };
    html! { .hashes { @for part in files.chunks(MOST_ROWS) { (table(&grid(part))) } } }
}

pub(super) fn inputs(results: &Results) -> Markup {
    let logs = results.logs.iter().take(MOST_HASHES).map(|log| (&log.reduction.file, &log.reduction.hash));
    html! {
        (hashes("SHA-256", results.documents.iter().map(|(file, hash)| (file, hash))))
        @if !results.logs.is_empty() {
            (folded(&format!("The hashes of {}", words::count(results.logs.len(), "log")), html! {
                (hashes("XXH3-128, as xxhsum -H2 prints it", logs))
                @if results.logs.len() > MOST_HASHES {
                    p.note { "These are the first " (MOST_HASHES) ". Each coefficient file lists all the logs behind it." }
                }
            }))
        }
        h3 { "Settings" }
        pre { "\n" (results.text.replace("\r\n", "\n")) }
        @if results.study.skip_bad { (note("Logs that could not be reduced were skipped (`skip_bad`).")) }
    }
}
