//! Stopping long work from another thread, as Ctrl-C must in a program that goes on.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, ErrorKind, Result};

thread_local! {
    /// Set on the threads that work for one `Interrupt`.
    static WATCHED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A way to stop work early. Its clones stop the same work.
///
/// ```
/// let interrupt = cutfit::Interrupt::default();
/// interrupt.clone().request(); // usually from another thread
/// let stopped = interrupt.run(|| cutfit::run("datasets/synthetic-boring")).unwrap_err();
/// assert_eq!(stopped.kind(), cutfit::ErrorKind::Interrupted);
/// ```
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the work to stop: before the next log, fit, programme or thermal cut, and before any file is written.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Does `work` on threads of its own, one a core, and waits for it. No thread outlives it for long, so it is
    /// also safe in a process that forks.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let own = self.clone();
        let watch = move |_| WATCHED.with(|watched| drop(watched.set(own.clone())));
        let pool = rayon::ThreadPoolBuilder::new().start_handler(watch).build().map_err(|error| {
            Error::new(format!("no thread can be started: {error}"), "Close other programs.").of_kind(ErrorKind::Io)
        })?;
        // A step may have taken the interruption for a bad log or a failed try, and carried on without it.
        pool.install(|| {
            let result = work();
            check().and(result)
        })
    }
}

/// Fails if the work of this thread has been asked to stop.
pub(crate) fn check() -> Result<()> {
    match WATCHED.with(|watched| watched.get().is_some_and(|it| it.0.load(Ordering::Relaxed))) {
        true => Err(Error::new("the work was interrupted", "Start it again.").of_kind(ErrorKind::Interrupted)),
        false => Ok(()),
    }
}
