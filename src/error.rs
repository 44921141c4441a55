//! The one error type: where it happened, why, and what to do about it.

use std::fmt;
use std::path::Path;

use crate::Spelling;

/// The result of anything in cutfit that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input or bad usage, with its place, its cause and a remedy.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data, or a study, job or coefficient file, cannot be used as it is.
    #[default]
    Input,
    /// The options make no sense, whatever the data.
    Usage,
    /// A file does not exist.
    NotFound,
    /// The system could not read or write a file.
    Io,
    /// The work was stopped by an [`Interrupt`](crate::Interrupt).
    Interrupted,
}

#[derive(Debug, Clone, Default)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    column: Option<String>,
    /// The cause and the remedy, with the names of options still marked.
    marked: [String; 2],
    spelling: Option<Spelling>,
    /// The same two as they are shown.
    spelt: [String; 2],
}

impl Error {
    /// Bad input. `cause` is a clause with no full stop; `remedy` is a sentence. See [`Spelling`] for naming an option.
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Details { marked: [cause.into(), remedy.into()], ..Details::default() })).respelt()
    }

    /// Options that make no sense, whatever the files hold.
    pub(crate) fn usage(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(cause, remedy).of_kind(ErrorKind::Usage)
    }

    /// A file that could not be read.
    pub(crate) fn reading(path: &Path, error: &std::io::Error) -> Self {
        let (kind, cause, remedy) = match error.kind() {
            std::io::ErrorKind::NotFound => {
                (ErrorKind::NotFound, "there is no such file".into(), "Check the name and the folder.")
            }
            std::io::ErrorKind::IsADirectory => (ErrorKind::Io, "this is a folder".into(), "Name a file in it."),
            _ => (
                ErrorKind::Io,
                format!("it cannot be read: {error}"),
                "Check that the file is whole and that you may read it.",
            ),
        };
        Self::new(cause, remedy).of_kind(kind).in_file(path.display())
    }

    /// Several errors found in one pass, under one heading.
    pub(crate) fn many(heading: &str, errors: &[Error], remedy: impl Into<String>) -> Self {
        let mut cause = format!("{heading}:");
        for error in errors {
            let [own, remedy] = &error.0.marked;
            cause += &format!("\n  - {}{}\n    {remedy}", error.place(), own.replace('\n', "\n  "));
        }
        Self::new(cause, remedy)
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    fn respelt(mut self) -> Self {
        let spelling = self.0.spelling.unwrap_or(Spelling::Rust);
        self.0.spelt = self.0.marked.each_ref().map(|text| spelling.spell(text));
        self
    }

    /// The same error, naming options as this client's users type them. One that arose in a study or a job file
    /// keeps naming that file's keys.
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        self.0.spelling.get_or_insert(spelling);
        self.respelt()
    }

    /// The cause and the remedy on one line, with no place, for a warning to quote.
    pub(crate) fn quoted(&self) -> String {
        self.0.marked.join(". ")
    }

    /// The cause and the remedy before their options are spelt, for another message to hold.
    pub(crate) fn marked(&self) -> &[String; 2] {
        &self.0.marked
    }

    /// `runs.csv, line 3, column f: `, or as much of it as is known.
    pub(crate) fn place(&self) -> String {
        let Details { file, line, column, .. } = &*self.0;
        let parts = [
            file.clone(),
            line.map(|line| format!("line {line}")),
            column.as_ref().map(|name| format!("column {name}")),
        ];
        let place = Vec::from_iter(parts.into_iter().flatten()).join(", ");
        if place.is_empty() { place } else { place + ": " }
    }

    /// Names the file in place of any earlier name, as a study calls it.
    pub(crate) fn renamed(mut self, file: impl fmt::Display) -> Self {
        self.0.file = Some(file.to_string());
        self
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
        self.0.marked[0] = format!("{part}: {}", self.0.marked[0]);
        self.respelt()
    }

    /// The same fault, met in a file and not on the command line.
    pub(crate) fn into_bad_input(self) -> Self {
        let error = if self.is_usage() { self.of_kind(ErrorKind::Input) } else { self };
        error.spelled(Spelling::File)
    }

    pub(crate) fn is_usage(&self) -> bool {
        self.0.kind == ErrorKind::Usage
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1, if one is.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column at fault, by header or by position, if one is.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.spelt[0]
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.spelt[1]
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}\n  {}", self.place(), self.cause(), self.remedy())
    }
}

impl std::error::Error for Error {}
