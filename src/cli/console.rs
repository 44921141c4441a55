//! Everything that reaches the terminal: results to standard output, the rest to standard error.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::{Error, Result, Warning, Writer};

/// Work that ends sooner than this needs no progress line.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);
/// A campaign may raise one warning for each of thousands of logs; the JSON has them all.
const MOST_WARNINGS_OF_A_KIND: usize = 4;

pub(super) struct Console {
    pub(super) json: bool,
    quiet: bool,
    /// When progress was last shown, and whether it has been at all.
    progress: Mutex<(Instant, bool)>,
}

impl Console {
    pub(super) fn new(json: bool, quiet: bool) -> Self {
        Self { json, quiet, progress: Mutex::new((Instant::now(), false)) }
    }

    /// Prints a result that words itself.
    pub(super) fn show<T: Serialize + std::fmt::Display>(&self, result: &T, warnings: &[Warning]) -> Result<()> {
        self.result(result, warnings, || result.to_string())
    }

    /// Prints a result, as JSON or as text, and then its warnings.
    pub(super) fn result<T: Serialize>(
        &self,
        result: &T,
        warnings: &[Warning],
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.print(if self.json { crate::output::json(result) } else { printable(&text()) }.as_bytes())?;
        self.warn(warnings);
        Ok(())
    }

    /// Writes to standard output. A reader that has gone away, as `head` does, is no error.
    pub(super) fn print(&self, bytes: &[u8]) -> Result<()> {
        let mut out = std::io::stdout().lock();
        match out.write_all(bytes).and_then(|()| out.flush()) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("the result cannot be written: {error}"), "Check where standard output goes."))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn warn(&self, warnings: &[Warning]) {
        let mut seen = indexmap::IndexMap::<&str, usize>::new();
        for warning in warnings {
            let count = seen.entry(&warning.code).or_default();
            *count += 1;
            if *count <= MOST_WARNINGS_OF_A_KIND {
                to_stderr(&format!("warning {warning}\n"));
            }
        }
        for (code, count) in seen.into_iter().filter(|(_, count)| *count > MOST_WARNINGS_OF_A_KIND) {
            to_stderr(&format!(
                "warning [{code}]: {} more like these; --json lists them all.\n",
                count - MOST_WARNINGS_OF_A_KIND
            ));
        }
    }

    /// Writes files, all or none, and says so.
    pub(super) fn save<P: AsRef<Path>, B: AsRef<[u8]>>(&self, writer: &Writer, files: &[(P, B)]) -> Result<()> {
        writer.write_all(files)?;
        files.iter().for_each(|(path, _)| self.note(&format!("Wrote {}", path.as_ref().display())));
        Ok(())
    }

    /// A remark that is no result, such as where a file was written.
    pub(super) fn note(&self, remark: &str) {
        if !self.quiet {
            to_stderr(&format!("{remark}\n"));
        }
    }

    /// Shows how far long work has come. Any thread may call it.
    pub(super) fn progress(&self, what: &str, done: u64, total: u64) {
        let Ok(mut state) = self.progress.lock() else { return };
        let (last, shown) = *state;
        let finished = done >= total;
        if self.quiet || if finished { !shown } else { last.elapsed() < PROGRESS_INTERVAL } {
            return;
        }
        *state = (Instant::now(), !finished);
        let end = if std::io::stderr().is_terminal() && !finished { '\r' } else { '\n' };
        let _ = write!(std::io::stderr(), "{what}: {} %{end}", (100 * done / total.max(1)).min(100));
    }
}

/// There is nowhere to report that standard error is closed.
pub(super) fn to_stderr(text: &str) {
    let _ = std::io::stderr().write_all(printable(text).as_bytes());
}

/// Users' text must not drive the terminal.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}
