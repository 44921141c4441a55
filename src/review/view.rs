//! What the review page shows, as JSON. Every number that it prints is worked out and worded here.

use std::collections::{HashMap, HashSet};

use serde::Serialize;
use serde_json::{Value, json};

use crate::law::evidence::error_percent;
use crate::output::grid::Grid;
use crate::output::{law, milling, optimum, plot};
use crate::signal::{ChannelKind, Reading};
use crate::warning::Code;
use crate::{Optimum, Result, Results, Review, RunId, RunReview, Spelling, Warning, ZeroLine, words};

/// A run this many standard errors from a law is listed before those that are not.
const FAR: f64 = 3.0;

/// The list of runs, the laws and the optimum, and one run in full.
pub(crate) fn study(review: &Review, shown: Option<&RunId>) -> Result<Value> {
    let runs = review.runs()?;
    // A bad log stops `cutfit run`, and the page says so, but it goes on with the others.
    let strict = review.results(false);
    let stop = strict.as_ref().err().map(|error| error.clone().spelled(Spelling::File).to_string());
    let results = strict.or_else(|_| review.results(true)).ok();
    let mut by_row = HashMap::<usize, Vec<&RunReview>>::new();
    runs.iter().for_each(|run| by_row.entry(run.row).or_default().push(run));
    let laws = results.as_ref().map_or(Vec::new(), |results| fits(results, &by_row));
    let far: HashSet<&RunId> =
        laws.iter().flat_map(|it| &it.residuals).filter(|it| it.is_far).filter_map(|it| it.id).collect();
    let mut listed: Vec<_> = runs.iter().map(|run| (flag(run, far.contains(&run.id)), run)).collect();
    listed.sort_by_key(|(flag, _)| flag.map_or(usize::MAX, |(rank, _)| rank));
    let line = |(flag, run): (Option<(usize, &str)>, &RunReview)| json!({"id": run.id, "row": run.row, "flag": flag.map(|it| it.1), "verdict": run.choice.verdict()});
    let is_general = |warning: &&Warning| warning.file().is_none() || warning.is(Code::StaleReview);
    Ok(json!({
        "title": results.as_ref().and_then(|results| results.study.title.clone()),
        "file": review.file().display().to_string(),
        "runs": Vec::from_iter(listed.into_iter().map(line)),
        "stop": stop.filter(|_| results.as_ref().is_none_or(|results| !results.study.fit.is_empty())),
        "laws": laws,
        "optimum": results.as_ref().and_then(|results| results.optimum.as_ref()).map(of_optimum),
        "warnings": Vec::from_iter(results.iter().flat_map(|results| &results.warnings).filter(is_general)),
        "run": shown.map(|id| run(&runs, id)),
    }))
}

/// The run whose log gave a law its value in a row, or else the row's first.
fn source<'a>(by_row: &HashMap<usize, Vec<&'a RunReview>>, row: usize, response: &str) -> Option<&'a RunId> {
    let (runs, has) =
        (by_row.get(&row)?, |run: &&&RunReview| run.cut.as_ref().is_some_and(|cut| cut.channel(response).is_some()));
    runs.iter().find(has).or(runs.first()).map(|run| &run.id)
}

/// One run on a law's plot of residuals.
#[derive(Serialize)]
struct Residual<'a> {
    row: usize,
    id: Option<&'a RunId>,
    /// In percent.
    error: f64,
    label: String,
    #[serde(skip)]
    is_far: bool,
}

impl<'a> Residual<'a> {
    fn new(row: usize, id: Option<&'a RunId>, error: f64, is_far: bool) -> Self {
        Self { row, id, error, label: format!("row {row}: the law is off by {}", law::signed_percent(error)), is_far }
    }
}

/// A power law, or a set of milling coefficients.
#[derive(Serialize)]
struct Fit<'a> {
    name: &'a str,
    formula: String,
    /// Each coefficient's name, value and interval.
    table: Vec<[String; 3]>,
    note: String,
    residuals: Vec<Residual<'a>>,
}

fn fits<'a>(results: &'a Results, by_row: &HashMap<usize, Vec<&'a RunReview>>) -> Vec<Fit<'a>> {
    let fit = |name, formula, grid: Grid, runs, residuals| Fit {
        name,
        formula,
        table: grid.columns([0, 1, 3]),
        note: words::count(runs, "run"),
        residuals,
    };
    let laws = results.laws().map(|(name, law)| {
        let residuals = law.residuals.iter().map(|run| {
            let is_far = run.set_aside || run.studentized.is_some_and(|miss| miss.abs() > FAR);
            Residual::new(run.row, source(by_row, run.row, &law.response.name), run.error_percent, is_far)
        });
        fit(name, law::formula(law), law::coefficients(law), law.runs, residuals.collect())
    });
    let millings = results.milling_fits().map(|(name, own)| {
        let size = |forces: &[f64]| forces.iter().fold(0.0, |size: f64, force| size.hypot(*force));
        let force = own.axes.values().next().map_or("", |name| name.trim_start_matches('-'));
        let residuals = own.residuals.iter().map(|run| {
            let error = error_percent(size(&run.predicted), size(&run.measured));
            Residual::new(run.row, source(by_row, run.row, force), error, false)
        });
        fit(name, "Milling coefficients".into(), milling::coefficients(own), own.runs, residuals.collect())
    });
    laws.chain(millings).collect()
}

/// The gravest reason to look at a run, with its rank.
fn flag(run: &RunReview, is_far: bool) -> Option<(usize, &str)> {
    let warns = |code| run.warnings.iter().any(|warning| warning.is(code));
    let reasons = [
        run.error.as_ref().map(|_| "error"),
        run.lapsed.as_ref().map(|_| "choice lapsed"),
        warns(Code::Doubtful).then_some("doubtful"),
        is_far.then_some("off the law"),
        run.warnings.iter().find(|warning| !warning.is(Code::NoTime)).map(|warning| warning.code.as_str()),
    ];
    reasons.into_iter().enumerate().find_map(|(rank, reason)| Some((rank, reason?))).filter(|_| !run.choice.left_out)
}

fn of_optimum(optimum: &Optimum) -> Value {
    match &optimum.point {
        Some(point) => json!({"point": optimum::speeds_and_feed(point), "note": optimum::figures(optimum).join("; ")}),
        None => json!({"point": optimum::clashes(optimum).0, "note": ""}),
    }
}

/// One run in full; null if the study no longer has it.
pub(crate) fn run(runs: &[RunReview], id: &RunId) -> Value {
    let Some(run) = runs.iter().find(|run| run.id == *id) else { return Value::Null };
    let readings = || run.cut.iter().flat_map(|cut| &cut.channels);
    let reading = |(reading, zero): (&Reading, &ZeroLine)| {
        let is_typed = run.conditions.iter().any(|(name, _)| *name == reading.name);
        json!({
            "name": reading.name,
            "text": plot::log::value(reading) + if is_typed { ", but the run sheet's own value stands" } else { "" },
            "window": (reading.start_s, reading.end_s),
            // The signal is drawn with its zero in, so the value is too.
            "level": reading.value.map(|value| value + reading.baseline.unwrap_or(0.0)),
            "zero": zero,
            "lags": reading.kind == ChannelKind::Temperature && readings().any(|it| it.kind == ChannelKind::Force),
        })
    };
    let second = readings().find_map(|reading| {
        let other = reading.alternative.as_ref().filter(|_| !run.choice.accepted).or(reading.clues.others.first())?;
        let text = words::with_unit(words::significant(other.value, 4), reading.unit.as_deref());
        Some(json!({"text": format!("{} = {text}", reading.name), "window": (other.start_s, other.end_s), "idle": other.idle}))
    });
    let warnings =
        run.lapsed.iter().chain(&run.warnings).map(|warning| warning.clone().without_file().spelled(Spelling::Page));
    json!({
        "id": run.id,
        "row": run.row,
        "conditions": run.conditions,
        "hash": run.hash,
        "choice": run.choice,
        "found": *run.found,
        "window": run.cut.as_ref().map(|cut| (cut.start_s, cut.end_s)),
        "readings": Vec::from_iter(readings().zip(&run.zeros).map(reading)),
        "second": second,
        "warnings": Vec::from_iter(warnings),
        "error": run.error.as_ref().map(|error| error.clone().spelled(Spelling::Page).to_string()),
    })
}
