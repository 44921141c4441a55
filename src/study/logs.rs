//! Reading and reducing many logs at once.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::log_warning::LogsWarning;
use super::memo::Memo;
use super::part::Part;
use crate::input::log::{Log, LogRequest};
use crate::input::{ReadOptions, read_log};
use crate::signal::{Known, ReduceOptions, Reduction, reduce_log};
use crate::units::split_header;
use crate::{Error, Recording, Result, Warning, words};

/// One log to reduce.
#[derive(Debug, Clone)]
pub(crate) struct LogJob {
    pub(crate) path: PathBuf,
    /// Its name in results and messages.
    pub(crate) shown: String,
    /// Its own steady window, in place of the one in the options.
    pub(crate) window: Option<(f64, f64)>,
    /// And its own idle; empty if it has none.
    pub(crate) idle: Option<Vec<(f64, f64)>>,
    /// The log itself, if it is not the file at `path`.
    pub(crate) held: Option<Recording>,
    pub(crate) part: Part,
    pub(crate) known: Known,
}

impl LogJob {
    pub(crate) fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            shown: path.display().to_string(),
            window: None,
            idle: None,
            held: None,
            part: Part::default(),
            known: Known::default(),
        }
    }

    pub(super) fn of(log: &Recording) -> Self {
        log.path().map_or_else(|| Self { held: Some(log.clone()), ..Self::new(Path::new(log.name())) }, Self::new)
    }

    pub(crate) fn read(
        &self,
        options: &ReadOptions,
        request: &LogRequest,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Log> {
        crate::interrupt::check()?;
        let mut log = self.part.read(options, request, |options, request| match &self.held {
            Some(log) => log.read(options, request, progress),
            None => read_log(&self.path, options, request, progress),
        })?;
        log.file.clone_from(&self.shown);
        log.warnings = log.warnings.into_iter().map(|warning| warning.in_file(&self.shown)).collect();
        Ok(log)
    }
}

/// Reads one log and finds its cuts.
///
/// ```no_run
/// let reduction = cutfit::reduce("cut.csv", &Default::default(), &Default::default())?;
/// let force = reduction.cuts[0].channel("Fz").and_then(|reading| reading.value);
/// # Ok::<(), cutfit::Error>(())
/// ```
pub fn reduce(path: impl AsRef<Path>, read: &ReadOptions, options: &ReduceOptions) -> Result<Reduction> {
    let reduction = reduce_one(&LogJob::new(path.as_ref()), read, options, &[], &|_| {})?;
    unknown_channel(options, &[&reduction]).map_or(Ok(reduction), Err)
}

/// Reduces logs in parallel, and gives their results in order.
///
/// `wanted` are a study's responses. With any, only they and `options.channels` are read, a file may
/// lack some, and one that lacks them all has no cuts. `progress` gets the bytes read and their total.
/// An error that [`Error::is_usage`] is the fault of the options, and is no reason to skip a log.
pub(crate) fn reduce_logs(
    jobs: &[LogJob],
    read: &ReadOptions,
    options: &ReduceOptions,
    wanted: &[String],
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Vec<Result<Reduction>> {
    reduce_logs_with(jobs, read, options, wanted, None, progress)
}

/// As [`reduce_logs`], but it takes from a memo what that has.
pub(crate) fn reduce_logs_with(
    jobs: &[LogJob],
    read: &ReadOptions,
    options: &ReduceOptions,
    wanted: &[String],
    memo: Option<&Memo>,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Vec<Result<Reduction>> {
    let total: u64 = jobs.par_iter().map(|job| job.path.metadata().map_or(0, |data| data.len())).sum();
    let done = AtomicU64::new(0);
    let advance = |bytes: u64| {
        let done = done.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if done < total {
            progress(done, total);
        }
    };
    // glibc returns free memory to the system after each log, and takes it back page by page for the next, until it
    // has seen a block of this size freed.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(2 << 20)));
    let reduce = |job| {
        let mut reduction = reduce_one(job, read, options, wanted, &advance)?;
        reduction.trace.thin_for(jobs.len());
        Ok(reduction)
    };
    let settings = format!("{:?}", (read, options, wanted));
    let one = |job| memo.map_or_else(|| reduce(job), |memo| memo.get(job, &settings, || reduce(job)));
    let results: Vec<Result<Reduction>> = jobs.par_iter().map(one).collect();
    progress(total, total);
    match unknown_channel(options, &results.iter().flatten().collect::<Vec<_>>()) {
        Some(error) if results.iter().all(Result::is_ok) => vec![Err(error); jobs.len()],
        // The channel may be in a log that failed; those that did not must still say that it was not used.
        Some(error) => {
            let warning = Warning::new(LogsWarning::UnusedSetting(error));
            let mut results = results;
            results.iter_mut().flatten().take(1).for_each(|reduction| reduction.warnings.push(warning.clone()));
            results
        }
        None => results,
    }
}

/// The warning for a log that was left out.
pub(crate) fn left_out(error: &Error) -> Warning {
    Warning::new(LogsWarning::LeftOut(error.clone()))
}

fn reduce_one(
    job: &LogJob,
    read: &ReadOptions,
    options: &ReduceOptions,
    wanted: &[String],
    advance: &(dyn Fn(u64) + Sync),
) -> Result<Reduction> {
    let mut options = options.clone();
    options.window = job.window.or(options.window);
    options.cuts = options.cuts.filter(|_| job.window.is_none());
    if let Some(idle) = &job.idle {
        (options.idle, options.no_idle) = (idle.clone(), idle.is_empty());
    }
    options.check()?;
    let mut channels: Vec<String> = Vec::new();
    let mut add = |name: &str| {
        let new = !channels.iter().any(|known| known == name);
        channels.extend(new.then(|| name.to_string()));
        new
    };
    let named = options.channels.iter().chain(wanted).filter(|name| add(name)).count();
    let junctions: Vec<&str> = options.cold_junctions().filter(|name| named > 0 && add(name)).collect();
    let request =
        LogRequest { channels, allow_absent: !wanted.is_empty(), window: options.window, ..LogRequest::default() };
    let log = job.read(read, &request, advance)?;
    let is_junction = |name: &str| junctions.iter().any(|junction| is_named(junction, name));
    let hidden = log.channels.iter().rev().take_while(|channel| is_junction(&channel.name)).count();
    let is_stream = job.held.as_ref().map_or(!job.path.is_file(), Recording::is_stream);
    let again =
        |least_blocks| (!is_stream).then(|| job.read(read, &LogRequest { least_blocks, ..request.clone() }, &|_| ()));
    reduce_log(log, &options, Known { hidden, ..job.known }, &again)
}

fn is_named(typed: &str, channel: &str) -> bool {
    // The parts of a path may be joined by either mark.
    let plain = |name: &str| name.trim_start_matches('/').to_lowercase().replace('/', ".");
    [typed.to_string(), split_header(typed).0].iter().any(|name| plain(name) == plain(channel))
}

/// Settings for a channel that no log has are a typing error, which would leave a channel uncalibrated.
fn unknown_channel(options: &ReduceOptions, reductions: &[&Reduction]) -> Option<Error> {
    let available = || reductions.iter().flat_map(|reduction| &reduction.available);
    let mut names =
        options.channel.keys().chain(&options.channels).filter(|name| *name != ReduceOptions::EVERY_CHANNEL);
    let name = names.find(|name| !reductions.is_empty() && !available().any(|channel| is_named(name, channel)))?;
    let known: indexmap::IndexSet<&str> = available().map(String::as_str).collect();
    let known: Vec<&str> = known.into_iter().collect();
    Some(Error::usage(format!("no log has a channel `{name}`"), words::suggest(name, "channels", &known)))
}
