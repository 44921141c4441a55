//! Looking at each run's log, and choosing how it is read. The choices go to `review.toml`, and nothing else is written.

mod run;
mod save;
#[cfg(feature = "cli")]
pub(crate) mod view;

use std::path::{Path, PathBuf};

pub use run::{RunReview, ZeroLine};

use crate::input::log::LogRequest;
use crate::input::table::{Cell, Column};
use crate::signal::Samples;
use crate::study::choices::{self, Choice, Choices, Entry, RunId};
use crate::study::draft::logs_in;
use crate::study::logs::reduce_logs_with;
use crate::study::memo::Memo;
use crate::study::takes::{Take, Takes};
use crate::{Error, Result, Results, Study, Table};

/// A study, or a bare folder of logs, under review.
///
/// Each call reads the study and the choices anew, so it sees what others have changed. A log is reduced once, and
/// again only if it changes or a choice asks something new of it.
///
/// ```no_run
/// let review = cutfit::Review::open("steel")?;
/// let run = &review.runs()?[0];
/// let mut choice = run.choice.clone();
/// choice.window = Some((2.0, 5.5));
/// review.choose(run, choice)?;
/// let results = review.results(false)?;
/// # Ok::<(), cutfit::Error>(())
/// ```
#[derive(Debug)]
pub struct Review {
    path: PathBuf,
    file: PathBuf,
    memo: Memo,
}

impl Review {
    /// Takes a study file, a folder with a `study.toml`, or a folder of logs, and reduces the logs.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_showing(path.as_ref(), &|_, _| {})
    }

    /// `progress` gets the bytes of logs read, and their total.
    pub(crate) fn open_showing(path: &Path, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Self> {
        let file = if path.is_dir() { path.join(choices::FILE) } else { path.with_file_name(choices::FILE) };
        let review = Self { path: path.into(), file, memo: Memo::default() };
        let (_, takes) = review.study(progress)?.takes(&review.choices()?.entries, &review.memo, progress)?;
        if takes.takes.is_empty() {
            let remedy = "Name a folder of logs, or a study whose run sheet names its logs in a column `file`.";
            return Err(Error::new("there is no log to review", remedy).in_file(path.display()));
        }
        Ok(review)
    }

    /// Where the choices are kept.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Each run's use of each log, in the order of the run sheet.
    pub fn runs(&self) -> Result<Vec<RunReview>> {
        let choices = self.choices()?.entries;
        let (sheet, takes) = self.takes(&choices)?;
        Ok(run::all(&sheet, &takes, &choices))
    }

    /// The laws and the optimum, with the choices so far. `skip_bad` is as for [`Study::skip_bad`].
    pub fn results(&self, skip_bad: bool) -> Result<Results> {
        let study = self.study(&|_, _| {})?;
        let study = if skip_bad { study.skip_bad() } else { study };
        study.run_with(&self.choices()?.entries, Some(&self.memo), &|_, _| {})
    }

    /// A run's log between two times, or all of it. The file is read again, in flat memory.
    pub fn samples(&self, run: &RunId, between: Option<(f64, f64)>) -> Result<Samples> {
        Choice { window: between, ..Choice::default() }.check()?;
        let study = self.study(&|_, _| {})?;
        let (_, takes) = study.takes(&[], &self.memo, &|_, _| {})?;
        let (job, keys) = (find(&takes, run)?.asked, &study.keys);
        let of = |channels: Vec<String>| {
            let least_blocks = Samples::MOST_POINTS as u64;
            let request =
                LogRequest { channels, window: between, close_up: between.is_some(), least_blocks, allow_absent: true };
            Samples::of(takes.jobs[job].read(&keys.read, &request, &|_| ())?, &keys.reduce)
        };
        // The study's settings may not suit a channel that it never reads.
        of(Vec::new()).or_else(|error| {
            let first = takes.results[job].as_ref().ok().and_then(|log| log.cuts.first()).ok_or(error)?;
            let read = first.channels.iter().map(|reading| reading.name.as_str());
            of(read.chain(keys.reduce.cold_junctions()).map(String::from).collect())
        })
    }

    /// Saves a choice at once, in place of the run's present one. It is refused if it cannot be applied, or if the
    /// log or its choice has changed since `run` was given.
    pub fn choose(&self, run: &RunReview, choice: Choice) -> Result<()> {
        choice.check()?;
        let _lock = save::lock(&self.file)?;
        let choices = self.choices()?;
        let (_, takes) = self.takes(&choices.entries)?;
        let take = find(&takes, &run.id)?;
        let present = take.choice.map(|at| choices.entries[at].choice.clone()).unwrap_or_default();
        if takes.hash(take) != run.hash || present != run.choice {
            let cause = if present == run.choice { "the log has changed" } else { "its choice was changed elsewhere" };
            return Err(Error::new(cause, "Nothing was saved. Look at it again.").in_file(&run.id.file));
        }
        let mut entry = Entry { run: run.id.clone(), xxh128: run.hash.clone(), seen: None, choice };
        if entry.choice.verdict().is_some() && !entry.choice.left_out {
            let (_, tried) = self.takes(std::slice::from_ref(&entry))?;
            let take = find(&tried, &run.id)?;
            take.cut.clone()?;
            entry.seen = tried.cut(take).filter(|_| entry.choice.window.is_none()).map(|cut| (cut.start_s, cut.end_s));
        }
        save::write(&self.file, &choices, &entry)
    }

    fn choices(&self) -> Result<Choices> {
        Choices::load(&self.file)
    }

    fn takes(&self, choices: &[Entry]) -> Result<(Table, Takes)> {
        self.study(&|_, _| {})?.takes(choices, &self.memo, &|_, _| {})
    }

    /// A bare folder has a run for each cut, as the study that is drafted from it will have.
    fn study(&self, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Study> {
        if !self.path.is_dir() || self.path.join("study.toml").exists() {
            return Study::load(&self.path);
        }
        let jobs = logs_in(&self.path);
        let logs = reduce_logs_with(&jobs, &Default::default(), &Default::default(), &[], Some(&self.memo), progress);
        let (mut files, mut cuts) = (Vec::new(), Vec::new());
        for (job, log) in jobs.iter().zip(logs) {
            for cut in 1..=log.map_or(1, |log| log.cuts.len()) {
                files.push(Cell::text(&job.shown));
                cuts.push(Cell::number(Some(cut as f64)));
            }
        }
        let runs = Table::assemble("the folder", vec![Column::new("file", files), Column::new("cut", cuts)])?;
        Ok(Study::of_folder(&self.path, runs))
    }
}

fn find<'a>(takes: &'a Takes, run: &RunId) -> Result<&'a Take> {
    let missing =
        || Error::new("no run of the study takes this log", "Look at the list of runs again.").in_file(&run.file);
    takes.takes.iter().find(|take| take.run == *run).ok_or_else(missing)
}
