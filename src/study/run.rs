//! The main job: a study file, through its logs and its fits, to an optimum.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::choices::{self, Choices, Entry};
use super::fits::{check_uncertainties, fit_one};
use super::log_warning::LogsWarning;
use super::measure::{self, Measurements, UsedLog, measure};
use super::memo::Memo;
use super::run_sheet::RunSheet;
use super::settings::{EVERY_CHANNEL, StudyKeys};
use super::setup::Study;
use super::takes::{Sources, Takes};
use crate::input::read_text;
use crate::law::evidence::{HashedLog, Reviewed, Source};
use crate::{
    Error, FitOptions, Job, Law, Lives, Optimum, Plan, PlanOptions, Reduction, Result, Spelling, Table, Warning,
    optimize,
};

/// It gets the bytes of logs read, and their total.
type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

/// What a study comes to.
#[derive(Debug, Serialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Results {
    pub(crate) fits: IndexMap<String, Law>,
    #[serde(skip)]
    pub(crate) milling: IndexMap<String, crate::Milling>,
    /// `None` if the study has no `[optimize]`.
    pub optimum: Option<Optimum>,
    /// `None` if the study has no `[life]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lives: Option<Lives>,
    /// Those of the logs, the fits and the optimum.
    pub warnings: Vec<Warning>,
    /// The run sheet, with the values from the logs.
    #[serde(skip)]
    pub runs: Table,
    #[serde(skip)]
    pub(crate) logs: Vec<UsedLog>,
    #[serde(skip)]
    pub(crate) study: StudyKeys,
    /// The study file's own text.
    #[serde(skip)]
    pub(crate) text: String,
    /// The study, its run sheet and its coefficient files: each name and SHA-256.
    #[serde(skip)]
    pub(crate) documents: Vec<(String, String)>,
    /// Every input, which no output may overwrite.
    #[serde(skip)]
    pub(crate) paths: Vec<PathBuf>,
    /// The choices of a review that were applied.
    #[serde(skip)]
    pub(crate) reviewed: Vec<Reviewed>,
    /// If any of them moved or left out a run: the study without them, or why it cannot be run so.
    #[serde(skip)]
    pub(crate) unedited: Option<Result<Box<Results>>>,
}

impl Results {
    /// The law of the fit with this name.
    pub fn law(&self, name: &str) -> Option<&Law> {
        self.fits.get(name)
    }

    /// Every fit's name and law, in the study's order.
    pub fn laws(&self) -> impl Iterator<Item = (&str, &Law)> {
        self.fits.iter().map(|(name, law)| (name.as_str(), law))
    }

    /// The files that were read, which no output should replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Each log that was reduced.
    pub fn reductions(&self) -> impl Iterator<Item = &Reduction> {
        self.logs.iter().map(|log| &log.reduction)
    }

    /// Plans the next runs, over the tested ranges and under the study's limits. `changes` may replace ranges and add
    /// limits.
    pub fn plan(&self, changes: &Job, options: &PlanOptions) -> Result<Plan> {
        crate::plan::next(&self.fits, self.optimum.as_ref(), changes, (self.runs.rows() + 1, options))
    }
}

/// Runs a study file, or the `study.toml` of a folder. It writes nothing.
pub fn run(study: impl AsRef<Path>) -> Result<Results> {
    Study::load(study)?.run()
}

impl Study {
    /// Reduces the logs, fits the laws and solves the job, with the choices of any `review.toml` beside the study file.
    /// It writes nothing.
    pub fn run(&self) -> Result<Results> {
        self.run_showing(&|_, _| {})
    }

    pub(crate) fn run_showing(&self, progress: Progress) -> Result<Results> {
        let path = self.path().map(|path| path.with_file_name(choices::FILE));
        let choices = path.as_deref().map(Choices::load).transpose()?.unwrap_or_default();
        let memo = (!choices.entries.is_empty()).then(Memo::default);
        let mut results = self.run_with(&choices.entries, memo.as_ref(), progress)?;
        results.documents.extend(choices.sha256.map(|hash| (choices::FILE.into(), hash)));
        results.paths.extend(path);
        if choices.entries.iter().any(|entry| entry.choice.moves() || entry.choice.left_out) {
            results.unedited = Some(self.clone().skip_bad().run_with(&[], memo.as_ref(), &|_, _| {}).map(Box::new));
        }
        Ok(results)
    }

    pub(crate) fn run_with(&self, choices: &[Entry], memo: Option<&Memo>, progress: Progress) -> Result<Results> {
        let mut results = self.with_sheet(choices, memo, progress, |sheet, sources| steps(self, sheet, sources))?;
        results.name_keys();
        Ok(results)
    }

    /// The run sheet, and the cuts that its rows take, even if they cannot be fitted.
    pub(crate) fn takes(&self, choices: &[Entry], memo: &Memo, progress: Progress) -> Result<(Table, Takes)> {
        self.with_sheet(choices, Some(memo), progress, |RunSheet { runs, .. }, sources| {
            let takes =
                Takes::new(&runs, &self.keys, &measure::wanted(&runs, &self.keys).unwrap_or_default(), sources)?;
            Ok((runs, takes))
        })
    }

    fn with_sheet<T>(
        &self,
        choices: &[Entry],
        memo: Option<&Memo>,
        progress: Progress,
        work: impl FnOnce(RunSheet, Sources) -> Result<T>,
    ) -> Result<T> {
        let done = RunSheet::read(self).and_then(|sheet| {
            let folders = [&sheet.folder.clone(), self.folder()];
            work(sheet, Sources { folders: &folders, held: &self.logs, choices, memo, progress })
        });
        done.map_err(|error| {
            self.path().iter().fold(error.into_bad_input(), |error, path| error.in_file(path.display()))
        })
    }
}

impl Results {
    /// Whoever reads a study's warnings has keys to edit, and no flags.
    fn name_keys(&mut self) {
        let of_logs = self.logs.iter_mut().flat_map(|log| {
            let readings = log.reduction.cuts.iter_mut().flat_map(|cut| &mut cut.channels);
            readings.map(|reading| &mut reading.warnings).chain([&mut log.reduction.warnings])
        });
        let of_fits = self.fits.values_mut().map(|law| &mut law.warnings);
        let of_fits = of_fits.chain(self.lives.iter_mut().map(|lives| &mut lives.warnings));
        let of_fits = of_fits.chain(self.milling.values_mut().map(|milling| &mut milling.warnings));
        let of_optimum = self.optimum.iter_mut().map(|optimum| &mut optimum.warnings);
        for warnings in of_logs.chain(of_fits).chain(of_optimum).chain([&mut self.warnings]) {
            *warnings = warnings.drain(..).map(|warning| warning.spelled(Spelling::File)).collect();
        }
    }
}

fn steps(given: &Study, sheet: RunSheet, sources: Sources) -> Result<Results> {
    let RunSheet { mut runs, lives, curves, mut paths, .. } = sheet;
    let (study, path, folder) = (given.keys.clone(), given.path().unwrap_or(Path::new("study")), given.folder());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut documents = Vec::from_iter(given.file.as_ref().map(|file| (name.into_owned(), file.sha256.clone())));
    documents.extend([&runs].into_iter().chain(&curves).filter_map(|it| Some((it.file.clone(), it.sha256.clone()?))));
    documents.dedup();

    let measured = measure(&mut runs, &study, sources)?;
    let mut warnings = [runs.warnings.clone(), measured.warnings.clone()].concat();
    warnings.extend(measured.columns.values().flat_map(|column| column.warnings.iter().cloned()));
    let fits = fit_all(&study, &runs, &measured, &mut warnings)?;
    let milling = super::milling::fit_all(&study, (&runs, &measured), &fits, &mut warnings)?;

    let mut optimum = None;
    if let Some(settings) = &study.optimize {
        if let Some(name) = given.models.keys().find(|name| fits.contains_key(*name) || milling.contains_key(*name)) {
            return Err(Error::new(format!("`{name}` names both a fit and a law of the job"), "Rename one of them."));
        }
        let mut models = given.models.clone();
        models.extend(fits.iter().map(|(name, law)| (name.clone(), law.clone().into())));
        models.extend(milling.iter().map(|(name, own)| (name.clone(), own.clone().into())));
        let job = optimize::file::with_laws(settings.clone(), path, &models)?;
        for file in &job.inputs {
            documents.push((file.strip_prefix(folder).unwrap_or(file).display().to_string(), read_text(file)?.sha256));
        }
        let found = optimize(&job).map_err(|error| error.during("[optimize]"))?;
        // What a limit repeats of its law has been said with the fit.
        let of_fits =
            || fits.values().flat_map(|law| &law.warnings).chain(milling.values().flat_map(|it| &it.warnings));
        let said = |warning: &&Warning| of_fits().any(|it| warning.repeats(it));
        warnings.extend(found.warnings.iter().filter(|warning| !said(warning)).cloned());
        paths.extend(job.inputs);
        optimum = Some(found);
    }
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert(warning.message.clone()));
    paths.extend(measured.paths.into_iter().chain(given.logs.values().filter_map(|log| log.path().map(PathBuf::from))));
    Ok(Results {
        fits,
        milling,
        optimum,
        lives,
        warnings,
        runs,
        logs: measured.logs,
        reviewed: measured.reviewed,
        unedited: None,
        study,
        text: given.text(),
        documents,
        paths,
    })
}

fn fit_all(
    study: &StudyKeys,
    runs: &Table,
    measured: &Measurements,
    warnings: &mut Vec<Warning>,
) -> Result<IndexMap<String, Law>> {
    let (mut fits, known) = (IndexMap::new(), (runs, measured, &study.uncertainty[..]));
    for options in study.fit.iter().filter(|it| it.law != Some(crate::LawKind::Milling)) {
        let laws = if options.response.as_deref() == Some(EVERY_CHANNEL) {
            fit_channels(options, known, warnings)?
        } else {
            let name = options.name.clone().or(options.law.map(|kind| kind.name().into())).or(options.response.clone());
            fit_one(&name.unwrap_or_default(), options, known, warnings)?
        };
        for (name, mut law) in laws {
            let doubted = measured.columns.get(&law.response.name).into_iter().flat_map(|column| &column.doubted);
            let second = |(row, log, reading): &(usize, usize, _)| {
                Some(
                    super::cross_check::second_reading(&law, *row, reading)?
                        .in_file(&measured.logs[*log].reduction.file),
                )
            };
            law.warnings.extend(doubted.filter_map(second).collect::<Vec<_>>());
            warnings.extend(
                law.warnings
                    .iter()
                    .filter(|warning| !runs.warnings.contains(warning))
                    .map(|it| it.clone().about(format_args!("fit `{name}`"))),
            );
            credit_logs(&[&law.response.name], (&mut law.source, &mut law.warnings), measured);
            if fits.insert(name.clone(), law).is_some() {
                return Err(Error::new(format!("two fits are named `{name}`"), "Give each its own `name`."));
            }
        }
    }
    check_uncertainties(&study.uncertainty, fits.values())?;
    Ok(fits)
}

/// Some channels, such as a side force about zero, follow no power law; that must not stop the others.
fn fit_channels(
    options: &FitOptions,
    known @ (_, measured, _): (&Table, &Measurements, &[String]),
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(String, Law)>> {
    let (mut laws, mut errors) = (Vec::new(), Vec::new());
    for (channel, _) in measured.columns.iter().filter(|(_, column)| column.is_response) {
        let name = options.name.as_ref().map_or(channel.clone(), |name| format!("{name}-{channel}"));
        match fit_one(&name, &FitOptions { response: Some(channel.clone()), ..options.clone() }, known, warnings) {
            Ok(found) => laws.extend(found),
            Err(error) => errors.push(error),
        }
    }
    if laws.is_empty() {
        let none = || {
            Error::new(
                "`response = \"*\"` finds no force or temperature in the logs",
                "Name the response, and the logs in a column `file`.",
            )
        };
        return Err(errors.into_iter().next().unwrap_or_else(none));
    }
    warnings.extend(errors.into_iter().map(|error| Warning::new(LogsWarning::NotFitted(error))));
    Ok(laws)
}

/// A coefficient file travels alone, so it carries its logs' hashes, the choices of a review, and one warning of each kind.
pub(super) fn credit_logs(
    responses: &[&str],
    (own, warnings): (&mut Option<Source>, &mut Vec<Warning>),
    measured: &Measurements,
) {
    let columns = Vec::from_iter(responses.iter().filter_map(|name| measured.columns.get(*name)));
    let logs = indexmap::IndexSet::<usize>::from_iter(columns.iter().flat_map(|column| column.logs.iter().copied()));
    let files = HashSet::<&str>::from_iter(logs.iter().map(|&at| measured.logs[at].reduction.file.as_str()));
    let bears = |run: &&Reviewed| run.verdict == "left-out" || files.contains(run.file.as_str());
    own.iter_mut().for_each(|it| it.review = measured.reviewed.iter().filter(bears).cloned().collect());
    if columns.is_empty() {
        return;
    }
    let source = |&at: &usize| HashedLog {
        file: measured.logs[at].reduction.file.clone(),
        xxh128: measured.logs[at].reduction.hash.clone(),
    };
    own.iter_mut().for_each(|it| it.logs = logs.iter().map(source).collect());
    let mut kinds = IndexMap::<&str, (&Warning, usize)>::new();
    for warning in columns.iter().flat_map(|column| &column.warnings).chain(&measured.warnings) {
        kinds.entry(&warning.code).and_modify(|(_, others)| *others += 1).or_insert((warning, 0));
    }
    warnings.extend(kinds.into_values().map(|(first, others)| first.clone().and_others(others)));
}
