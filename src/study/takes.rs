//! Which cut of which log each row takes: by the run sheet, and then by the choices of a review.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::choices::{Choice, Entry, RunId};
use super::cross_check;
use super::log_warning::{Lapse, LogsWarning};
use super::logs::{LogJob, reduce_logs_with};
use super::memo::Memo;
use super::settings::{CutChoice, StudyKeys};
use super::sheet::{self, Reference};
use crate::signal::{ChannelKind, Cut};
use crate::warning::Code;
use crate::{Error, Recording, Reduction, Result, Table, Warning};

/// A choice still holds if each end of the window has moved by under this share of it.
const SAME_WINDOW: f64 = 0.05;

/// Where a study's logs are, and what was chosen of them.
#[derive(Clone, Copy)]
pub(crate) struct Sources<'a> {
    /// Paths are relative to the first that has the file.
    pub(crate) folders: &'a [&'a Path],
    pub(crate) held: &'a IndexMap<String, Recording>,
    pub(crate) choices: &'a [Entry],
    pub(crate) memo: Option<&'a Memo>,
    /// It gets the bytes read, and their total.
    pub(crate) progress: &'a (dyn Fn(u64, u64) + Sync),
}

/// One row's use of one log.
#[derive(Debug, Clone)]
pub(crate) struct Take {
    /// From 0.
    pub(crate) row: usize,
    pub(crate) run: RunId,
    /// Positions among the jobs: as the sheet asks, and with the choice.
    pub(crate) asked: usize,
    pub(crate) job: usize,
    /// Its position in the log; `None` if the log has none of the wanted channels.
    pub(crate) cut: Result<Option<usize>>,
    /// The position of the choice that was applied.
    pub(crate) choice: Option<usize>,
}

pub(crate) struct Takes {
    pub(crate) takes: Vec<Take>,
    pub(crate) jobs: Vec<LogJob>,
    /// One for each job.
    pub(crate) results: Vec<Result<Reduction>>,
    /// The position of each choice that was not applied, and why.
    pub(crate) lapsed: Vec<(usize, Warning)>,
}

/// The logs that a sheet names.
pub(super) fn paths(table: &Table, folders: &[&Path]) -> Result<Vec<PathBuf>> {
    Ok(sheet::references(table, folders)?.0.into_iter().map(|job| job.path).collect())
}

impl Takes {
    /// `wanted` are the channels to read, as for [`reduce_logs_with`].
    pub(super) fn new(table: &Table, study: &StudyKeys, wanted: &[String], sources: Sources) -> Result<Self> {
        let (mut jobs, references) = sheet::references(table, sources.folders)?;
        for job in &mut jobs {
            job.held = sources.held.get(&job.shown).cloned();
            job.known.rows = job.known.rows.filter(|_| study.cut.is_none());
        }
        let position: HashMap<&RunId, usize> = sources.choices.iter().map(|entry| &entry.run).zip(0..).collect();
        let unedited = jobs.len();
        let mut takes = Vec::with_capacity(references.len());
        for reference in &references {
            let (asked, run) = (reference.job, reference.id(&jobs[reference.job]));
            let (mut job, choice) = (asked, position.get(&run).copied());
            if let Some(choice) = choice.map(|at| &sources.choices[at].choice)
                && choice.moves()
            {
                let mut edited = LogJob { idle: choice.idle.clone(), ..jobs[asked].clone() };
                edited.window = choice.window.or(edited.window);
                edited.known.rows = edited.known.rows.filter(|_| choice.window.is_none());
                job = jobs.len();
                jobs.push(edited);
                // The job for the temperatures comes next.
                let of_heat =
                    choice.temperature_window.map(|window| LogJob { window: Some(window), ..jobs[asked].clone() });
                jobs.extend(of_heat);
            }
            takes.push(Take { row: reference.row, run, asked, job, cut: Ok(None), choice });
        }
        let mut results = reduce_logs_with(&jobs, &study.read, &study.reduce, wanted, sources.memo, sources.progress);
        if let Some(Err(error)) = results.iter().find(|result| result.as_ref().is_err_and(Error::is_usage)) {
            return Err(error.clone());
        }
        // A window or a word on the idle says that the user has looked at the log.
        if study.reduce.window.is_none() && !study.reduce.no_idle {
            cross_check::refuse_cuts_in_air(&mut results[..unedited], |job| jobs[job].window.is_none());
        }
        let mut done = Self { takes: Vec::new(), jobs, results, lapsed: Vec::new() };
        let mut lapses = vec![Some(Lapse::NoSuchRun); sources.choices.len()];
        for (take, reference) in takes.iter_mut().zip(&references) {
            if let Some(at) = take.choice {
                let entry = &sources.choices[at];
                take.cut = match (entry.choice.window, entry.choice.cut) {
                    (Some(_), _) => done.pick(take.job, Some(CutChoice::Number(1)), None),
                    (None, Some(cut)) => done.pick(take.job, Some(CutChoice::Number(cut)), None),
                    (None, None) => done.pick(take.job, reference.cut.or(study.cut), Some(reference)),
                };
                lapses[at] = done.lapse(take, entry);
                if lapses[at].is_none() {
                    take.cut = done.take_temperatures(take, &entry.choice);
                    continue;
                }
            }
            (take.job, take.choice) = (take.asked, None);
            take.cut = done.pick(take.job, reference.cut.or(study.cut), Some(reference));
        }
        let lapsed = lapses.into_iter().zip(sources.choices).enumerate().filter_map(|(at, (lapse, entry))| {
            let warning = LogsWarning::Lapsed { lapse: lapse?, part: entry.run.part.clone() };
            Some((at, Warning::new(warning).in_file(&entry.run.file)))
        });
        (done.lapsed, done.takes) = (lapsed.collect(), takes);
        done.forget_doubts(sources.choices);
        Ok(done)
    }

    pub(crate) fn cut(&self, take: &Take) -> Option<&Cut> {
        self.results[take.job].as_ref().ok()?.cuts.get((*take.cut.as_ref().ok()?)?)
    }

    /// That of the log's bytes, even if they cannot be reduced. It is empty if they cannot be read.
    pub(crate) fn hash(&self, take: &Take) -> String {
        let reduced = [take.asked, take.job].into_iter().find_map(|job| self.results[job].as_ref().ok());
        reduced.map_or_else(
            || crate::input::hash_of(&self.jobs[take.asked].path).unwrap_or_default(),
            |it| it.hash.clone(),
        )
    }

    fn lapse(&self, take: &Take, entry: &Entry) -> Option<Lapse> {
        let is_same = |(start, end): (f64, f64)| {
            let near = |seen: f64, found: f64| (seen - found).abs() <= SAME_WINDOW * (end - start);
            self.cut(take).is_some_and(|cut| near(start, cut.start_s) && near(end, cut.end_s))
        };
        if !self.hash(take).eq_ignore_ascii_case(&entry.xxh128) {
            return Some(Lapse::LogChanged);
        }
        (!entry.choice.left_out && !entry.seen.is_none_or(is_same)).then_some(Lapse::WindowMoved)
    }

    /// Gives an edited cut the temperatures of their own window; or, beside forces, those that the search found there.
    fn take_temperatures(&mut self, take: &Take, choice: &Choice) -> Result<Option<usize>> {
        let Some(own) = self.cut(take) else { return take.cut.clone() };
        let shared = |cut: &&Cut| cut.end_s.min(own.end_s) - cut.start_s.max(own.start_s);
        let source = if choice.temperature_window.is_some() {
            self.results[take.job + 1].as_ref().map_err(Error::clone)?.cuts.first()
        } else if choice.window.is_some() && own.channels.iter().any(|reading| reading.kind == ChannelKind::Force) {
            let found = self.results[take.asked].iter().flat_map(|log| &log.cuts);
            found.filter(|cut| shared(cut) > 0.0).max_by(|a, b| shared(a).total_cmp(&shared(b)))
        } else {
            None
        };
        let readings = source.map_or(Vec::new(), |cut| cut.channels.clone());
        if let (Ok(log), Ok(Some(cut))) = (&mut self.results[take.job], &take.cut) {
            let pairs = log.cuts[*cut].channels.iter_mut().zip(readings);
            pairs.filter(|(own, _)| own.kind == ChannelKind::Temperature).for_each(|(own, other)| *own = other);
        }
        take.cut.clone()
    }

    /// An accepted reading is past doubt.
    fn forget_doubts(&mut self, choices: &[Entry]) {
        for take in self.takes.iter().filter(|take| take.choice.is_some_and(|at| choices[at].choice.accepted)) {
            let (Ok(log), Ok(Some(cut))) = (&mut self.results[take.job], &take.cut) else { continue };
            log.warnings.retain(|warning| !warning.is(Code::Doubtful));
            for reading in &mut log.cuts[*cut].channels {
                reading.warnings.retain(|warning| !warning.is(Code::Doubtful));
                reading.clues.others.clear();
            }
        }
    }

    /// The position of the cut that is meant. With a `reference`, rows that name one log take its cuts in order.
    fn pick(&self, job: usize, choice: Option<CutChoice>, reference: Option<&Reference>) -> Result<Option<usize>> {
        let log = self.results[job].as_ref().map_err(Error::clone)?;
        let (cuts, length) = (&log.cuts, |cut: &Cut| cut.end_s - cut.start_s);
        let in_order = self.jobs[job].known.rows.zip(reference).filter(|_| cuts.len() > 1);
        let (cause, remedy) = match (choice, in_order) {
            _ if cuts.is_empty() => return Ok(None),
            (_, Some((rows, reference))) if rows == cuts.len() => return Ok(Some(reference.turn)),
            (_, Some((rows, _))) => (
                format!("{rows} rows of the run sheet name it"),
                "Rows take a log's cuts in order. Give each cut a row, or give each row its cut's number in a column `cut`.",
            ),
            (None, _) if cuts.len() == 1 => return Ok(Some(0)),
            (Some(CutChoice::Number(number)), _) if (1..=cuts.len()).contains(&number) => return Ok(Some(number - 1)),
            (Some(CutChoice::Last), _) => return Ok(Some(cuts.len() - 1)),
            (Some(CutChoice::Longest), _) => {
                return Ok((0..cuts.len()).max_by(|&a, &b| length(&cuts[a]).total_cmp(&length(&cuts[b]))));
            }
            (Some(CutChoice::Number(number)), _) => (
                format!("there is no cut {number}"),
                "`cut` counts the cuts inside one log. Correct it, or rename the column if it numbers the runs.",
            ),
            (None, _) => (
                "no cut is named".into(),
                "Give its number in a column `cut` of the run sheet, or `cut = \"longest\"` in the study.",
            ),
        };
        Err(Error::new(format!("it has {}, and {cause}", log.listed()), remedy).in_file(&log.file))
    }
}
