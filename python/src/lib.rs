//! `cutfit._native`: the library's public API, as plainly as it will cross to Python.
//!
//! Options come as JSON, and results go as [`Held`]. Keywords, frames and docstrings are in `python/cutfit/`.

mod call;
mod data;
mod held;

use std::ffi::OsString;
use std::path::PathBuf;

use cutfit::{FitOptions, Job, LawKind, Model, Study, ThermalCase};
use pyo3::prelude::*;
use serde_json::{Map, Value};

use call::{options, raised, work};
use data::Log;
use held::Held;

type Laws = Vec<(String, Held)>;

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cutfit::command_line_from(arguments))
}

#[pyfunction]
fn inspect(py: Python, path: PathBuf, kind: &str, read: &str) -> PyResult<Held> {
    let (kind, read) = (options(kind)?, options(read)?);
    work(py, move || cutfit::inspect(path, kind, &read)).map(Held::from)
}

#[pyfunction]
fn reduce(py: Python, logs: Vec<Log>, read: &str, reduce: &str, skip_bad: bool) -> PyResult<Held> {
    let (logs, read, reduce) = (Vec::from_iter(logs.into_iter().map(|log| log.0)), options(read)?, options(reduce)?);
    work(py, move || cutfit::reduce_all(&logs, &read, &reduce, skip_bad)).map(Held::from)
}

#[pyfunction]
fn fit(py: Python, table: Held, fit: &str, separate: bool) -> PyResult<Held> {
    let fit: FitOptions = options(fit)?;
    work(py, move || match separate {
        false if fit.law == Some(LawKind::Milling) => cutfit::fit_milling(table.as_table(), &fit).map(Held::from),
        true => cutfit::fit_separately(table.as_table(), &fit).map(Held::from),
        false => cutfit::fit(table.as_table(), &fit).map(Held::from),
    })
}

#[pyfunction]
fn life(py: Python, table: Held, life: &str) -> PyResult<Held> {
    let life = options(life)?;
    work(py, move || cutfit::life(table.as_table(), &life)).map(Held::from)
}

#[pyfunction]
fn load_law(path_or_formula: PathBuf) -> PyResult<Held> {
    Model::load_or_parse(path_or_formula).map(Held::of_model).map_err(raised)
}

#[pyfunction]
fn parse_law(json: &str) -> PyResult<Held> {
    Model::parse(json).map(Held::of_model).map_err(raised)
}

/// One point takes microseconds, and is not worth a thread.
#[pyfunction]
fn predict_points(py: Python, law: Held, names: Vec<String>, points: Vec<Vec<f64>>, predict: &str) -> PyResult<Held> {
    let (predict, is_one) = (options(predict)?, points.len() == 1);
    let all = move || {
        let named = points.into_iter().map(|point| names.iter().map(String::as_str).zip(point).collect());
        let named = Vec::from_iter(named);
        match law.milling() {
            Some(milling) => milling.predict_points(&named, &predict).map(Held::from),
            None => law.as_law().predict_points(&named, &predict).map(Held::from),
        }
    };
    if is_one { all().map_err(raised) } else { work(py, all) }
}

#[pyfunction]
fn predict_table(py: Python, law: Held, table: Held, predict: &str) -> PyResult<Held> {
    let predict = options(predict)?;
    work(py, move || match law.milling() {
        Some(milling) => milling.predict_table(table.as_table(), &predict).map(Held::from),
        None => law.as_law().predict_table(table.as_table(), &predict).map(Held::from),
    })
}

#[pyfunction]
fn check(py: Python, law: Held, table: Held, check: &str) -> PyResult<Held> {
    let check = options(check)?;
    work(py, move || match law.milling() {
        Some(milling) => milling.check(table.as_table(), &check).map(Held::from),
        None => cutfit::check(law.as_law(), table.as_table(), &check).map(Held::from),
    })
}

#[pyfunction]
fn compare(a: Held, b: Held, level: f64) -> PyResult<Held> {
    cutfit::compare(a.as_law(), b.as_law(), level).map(Held::from).map_err(raised)
}

/// `path` is the file that the law came from, if any.
#[pyfunction]
fn export(law: Held, export: &str, path: Option<PathBuf>) -> PyResult<Vec<u8>> {
    let export = path.iter().fold(options(export)?, cutfit::ExportOptions::with_speed_beside);
    law.milling()
        .map_or_else(|| cutfit::export(law.as_law(), &export), |it| cutfit::export_milling(it, &export))
        .map_err(raised)
}

/// A job file, or none, with these keys in place of its own.
#[pyfunction]
fn job(path: Option<PathBuf>, keys: &str, laws: Laws, fluids: bool) -> PyResult<Held> {
    let keys: Map<String, Value> = options(keys)?;
    let build = || {
        let job = path.map_or(Ok(Job::default()), Job::load)?;
        let job = laws.iter().fold(job, |job, (name, law)| match law.milling() {
            Some(milling) => job.with_milling(name, milling.clone()),
            None => job.with_law(name, law.as_law().clone()),
        });
        let job = keys.iter().try_fold(job, |job, (key, value)| job.with_key(key, value))?;
        if fluids { job.compare_groups() } else { Ok(job) }
    };
    build().map(Held::from).map_err(raised)
}

#[pyfunction]
fn optimize(py: Python, job: Held) -> PyResult<Held> {
    work(py, move || cutfit::optimize(job.as_job())).map(Held::from)
}

/// `base` is a job or a study's results, and `changes` a job that overrides it.
#[pyfunction]
fn plan(py: Python, base: Held, changes: Held, plan: &str) -> PyResult<Held> {
    let plan = options(plan)?;
    let planned = move || match base.results() {
        Some(results) => results.plan(changes.as_job(), &plan),
        None => {
            let mut job = base.as_job().clone();
            job.overlay(changes.as_job());
            cutfit::plan(&job, &plan)
        }
    };
    work(py, planned).map(Held::from)
}

/// `case` is a path, or else `keys` are the case's.
#[pyfunction]
fn thermal(py: Python, case: Option<PathBuf>, keys: &str, laws: Laws, tables: Vec<(String, Held)>) -> PyResult<Held> {
    let text = options::<toml::Table>(keys)?.to_string();
    let solved = move || {
        let case = case.map_or(Ok(ThermalCase::from_toml(&text)), ThermalCase::load)?;
        let case = laws.iter().fold(case, |case, (name, law)| case.with_law(name, law.as_law().clone()));
        cutfit::thermal(&tables.iter().fold(case, |case, (name, it)| case.with_table(name, it.as_table().clone())))
    };
    work(py, solved).map(Held::from)
}

/// A study file, or none, with these keys, runs, logs and job in place of its own.
#[pyfunction]
fn run(
    py: Python,
    path: Option<PathBuf>,
    keys: &str,
    parts: (Option<Held>, Vec<Log>, Option<Held>),
    skip_bad: bool,
) -> PyResult<Held> {
    let (keys, (runs, logs, job)): (Map<String, Value>, _) = (options(keys)?, parts);
    let results = move || {
        let study = path.map_or(Ok(Study::default()), Study::load)?;
        let study = keys.iter().try_fold(study, |study, (key, value)| study.with_key(key, value))?;
        let study = runs.iter().fold(study, |study, runs| study.runs(runs.as_table().clone()));
        let study = logs.into_iter().fold(study, |study, log| study.with_log(log.0));
        let study = job.iter().fold(study, |study, job| study.optimize(job.as_job().clone()));
        if skip_bad { study.skip_bad() } else { study }.run()
    };
    work(py, results).map(Held::from)
}

#[pyfunction]
fn init(py: Python, folder: PathBuf, read: &str) -> PyResult<Held> {
    let read = options(read)?;
    work(py, move || cutfit::init(folder, &read)).map(Held::from)
}

#[pyfunction]
fn examples() -> Vec<(&'static str, &'static str)> {
    cutfit::examples().iter().map(|example| (example.name, example.title)).collect()
}

#[pyfunction]
fn save_example(name: &str, folder: PathBuf) -> PyResult<()> {
    cutfit::example(name).and_then(|example| example.save(folder)).map(drop).map_err(raised)
}

#[pyfunction]
fn schema() -> String {
    cutfit::schema()
}

/// Writes all of the files or none, and never over one of `inputs`.
#[pyfunction]
fn write(py: Python, files: Vec<(PathBuf, Vec<u8>)>, inputs: Vec<PathBuf>, force: bool) -> PyResult<()> {
    py.detach(|| cutfit::Writer::new(&inputs, force).write_all(&files)).map_err(raised)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::data::{Log, parse_table, read_table, table_of};
    #[pymodule_export]
    use super::{
        Held, check, command, compare, examples, export, fit, init, inspect, job, life, load_law, optimize, parse_law,
        plan, predict_points, predict_table, reduce, run, save_example, schema, thermal, write,
    };
}
