//! One call into the library: its options in, its errors out, and Python free to run meanwhile.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use cutfit::{Error, ErrorKind, Interrupt, Spelling};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;

/// Soon enough that Ctrl-C seems to act at once.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The exception that `cutfit._errors.make` builds from these parts.
fn exception(kind: &str, cause: &str, remedy: &str, place: (Option<&str>, Option<u64>, Option<&str>)) -> PyErr {
    Python::attach(|py| {
        let made = py.import("cutfit._errors").and_then(|it| it.call_method1("make", (kind, cause, remedy, place)));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn raised(error: Error) -> PyErr {
    let error = error.spelled(Spelling::Python);
    let kind = match error.kind() {
        ErrorKind::Usage => "usage",
        ErrorKind::NotFound => "not-found",
        ErrorKind::Io => "io",
        _ => "input",
    };
    exception(kind, error.cause(), error.remedy(), (error.file(), error.line(), error.column()))
}

pub fn options<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(|error| {
        let message = error.inner().to_string();
        let why = message.split(" at line ").next().unwrap_or_default().replace("variant", "value");
        let keyword = error.path().iter().next().map_or("an option".into(), |_| format!("`{}`", error.path()));
        exception("usage", &format!("{keyword} is not understood: {why}"), "Correct it.", (None, None, None))
    })
}

/// Does `job` on other threads, without the interpreter's lock. A signal whose handler raises, as Ctrl-C's does,
/// returns at once, and the threads stop at their next step.
pub fn work<T: Send + 'static>(py: Python, job: impl FnOnce() -> cutfit::Result<T> + Send + 'static) -> PyResult<T> {
    let (interrupt, (sender, receiver)) = (Interrupt::default(), channel());
    let own = interrupt.clone();
    std::thread::Builder::new().spawn(move || drop(sender.send(own.run(job))))?;
    let wait = move || loop {
        match receiver.recv_timeout(SIGNAL_INTERVAL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {
                Python::attach(|py| py.check_signals()).inspect_err(|_| interrupt.request())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "cutfit met a fault of its own, which it printed. Please report it.",
                ));
            }
        }
    };
    py.detach(wait)?.map_err(raised)
}
