//! Several logs, reduced together.

use super::logs::{LogJob, left_out, reduce_logs};
use crate::signal::Cut;
use crate::{Error, ReadOptions, Recording, ReduceOptions, Reduction, Result, Warning, words};

/// The cuts of several logs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reductions {
    /// In the order given, less any that were left out.
    pub logs: Vec<Reduction>,
    /// Those of every log and reading, and one for each log that was left out.
    pub warnings: Vec<Warning>,
}

impl Reductions {
    /// Every cut of every log, in order.
    pub fn cuts(&self) -> impl Iterator<Item = &Cut> {
        self.logs.iter().flat_map(|log| &log.cuts)
    }
}

/// Reads logs in parallel and finds their cuts. With `skip_bad`, one that cannot be reduced is left out with a warning.
pub fn reduce_all(
    logs: &[Recording],
    read: &ReadOptions,
    options: &ReduceOptions,
    skip_bad: bool,
) -> Result<Reductions> {
    reduce_showing(logs, read, options, skip_bad, &|_, _| {})
}

/// `progress` gets the bytes read, and their total.
pub(crate) fn reduce_showing(
    logs: &[Recording],
    read: &ReadOptions,
    options: &ReduceOptions,
    skip_bad: bool,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Reductions> {
    if logs.is_empty() {
        return Err(Error::usage("there are no logs to reduce", "Give at least one."));
    }
    let jobs = Vec::from_iter(logs.iter().map(LogJob::of));
    let (mut logs, mut errors) = (Vec::new(), Vec::new());
    for result in reduce_logs(&jobs, read, options, &[], progress) {
        match result {
            Ok(reduction) => logs.push(reduction),
            Err(error) if error.is_usage() || jobs.len() == 1 => return Err(error),
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() && (!skip_bad || logs.is_empty()) {
        let heading = format!("{} of {} cannot be reduced", errors.len(), words::count(jobs.len(), "log"));
        let remedy = if logs.is_empty() {
            "Correct them."
        } else {
            "Correct them, or carry on without them with ⟨skip-bad⟩."
        };
        return Err(Error::many(&heading, &errors, remedy));
    }
    let warnings = errors.iter().map(left_out).chain(logs.iter().flat_map(Reduction::all_warnings)).collect();
    Ok(Reductions { logs, warnings })
}
