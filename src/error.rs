//! The one error type: where it happened, why, and what to do about it.

use std::fmt;
use std::path::Path;

/// The result of anything in cutfit that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input or bad usage, with its place, its cause and a remedy.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, Default)]
struct Details {
    usage: bool,
    file: Option<String>,
    line: Option<u64>,
    column: Option<String>,
    cause: String,
    remedy: String,
}

impl Error {
    /// Bad input. `cause` is a clause with no full stop; `remedy` is a sentence.
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), remedy: remedy.into(), ..Details::default() }))
    }

    /// Options that make no sense, whatever the files hold.
    pub(crate) fn usage(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let mut error = Self::new(cause, remedy);
        error.0.usage = true;
        error
    }

    /// A file that could not be read.
    pub(crate) fn reading(path: &Path, error: &std::io::Error) -> Self {
        let (cause, remedy) = match error.kind() {
            std::io::ErrorKind::NotFound => ("there is no such file".into(), "Check the name and the folder."),
            std::io::ErrorKind::IsADirectory => ("this is a folder".into(), "Name a file in it."),
            _ => (format!("it cannot be read: {error}"), "Check that the file is whole and that you may read it."),
        };
        Self::new(cause, remedy).in_file(path.display())
    }

    /// Several errors found in one pass, under one heading.
    pub(crate) fn many(heading: &str, errors: &[Error], remedy: impl Into<String>) -> Self {
        let mut cause = format!("{heading}:");
        for error in errors {
            cause.push_str("\n  - ");
            cause.push_str(&error.to_string().replace('\n', "\n  "));
        }
        Self::new(cause, remedy)
    }

    /// Names the file, unless a step nearer the fault already has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line, counted from 1.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Names the column, by header or by position.
    pub(crate) fn in_column(mut self, column: impl fmt::Display) -> Self {
        self.0.column.get_or_insert_with(|| column.to_string());
        self
    }

    /// Says which part of a larger job failed, such as `fit "torque"`.
    pub(crate) fn during(mut self, part: impl fmt::Display) -> Self {
        self.0.cause = format!("{part}: {}", self.0.cause);
        self
    }

    /// The same fault, met in a file and not on the command line.
    pub(crate) fn into_bad_input(mut self) -> Self {
        self.0.usage = false;
        self
    }

    pub(crate) fn is_usage(&self) -> bool {
        self.0.usage
    }

    /// The file at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1, if one is.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, column, cause, remedy, .. } = &*self.0;
        let place: Vec<String> = [
            file.clone(),
            line.map(|line| format!("line {line}")),
            column.as_ref().map(|name| format!("column {name}")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        write!(f, "{cause}\n  {remedy}")
    }
}

impl std::error::Error for Error {}
