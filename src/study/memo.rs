//! Reductions that are kept, so that running a study again reads only the logs that it asks something new of.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::logs::LogJob;
use crate::{Reduction, Result};

#[derive(Debug, Default)]
pub(crate) struct Memo(Mutex<HashMap<String, Result<Reduction>>>);

impl Memo {
    /// `settings` are whatever else the result depends on. A file whose size or time has changed is read again.
    pub(super) fn get(
        &self,
        job: &LogJob,
        settings: &str,
        reduce: impl FnOnce() -> Result<Reduction>,
    ) -> Result<Reduction> {
        let stamp = job.path.metadata().ok().map(|data| (data.len(), data.modified().ok()));
        let key = format!("{:?}", (LogJob { held: None, ..job.clone() }, stamp, settings));
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().get(&key).cloned();
        known.unwrap_or_else(|| {
            let result = reduce();
            kept().insert(key, result.clone());
            result
        })
    }
}
