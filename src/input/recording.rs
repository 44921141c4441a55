//! A log that has not been read yet, wherever it is.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::log::{Log, LogRequest};
use super::read::{LogSource, read_log_from, read_table_from};
use super::source::{Progress, name_of};
use super::{ReadOptions, Table};
use crate::{Error, Result};

/// A log to read: a file, a file's bytes, a reader, or columns of samples. A clone shares the data.
#[derive(Clone)]
pub struct Recording {
    name: String,
    content: Arc<Content>,
}

enum Content {
    File(PathBuf),
    Bytes(Vec<u8>),
    /// `None` once it has been read.
    Reader(Mutex<Option<Box<dyn Read + Send>>>),
    Columns(Vec<(String, Vec<f64>)>),
}

impl Recording {
    /// A file in any format that cutfit reads. `-` is standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self::of(&name_of(path.as_ref()), Content::File(path.as_ref().into()))
    }

    /// The bytes of such a file. Results and messages call it `name`.
    pub fn bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self::of(name, Content::Bytes(bytes.into()))
    }

    /// Such a file as a stream, which can be reduced only once. Text is read in flat memory.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self::of(name, Content::Reader(Mutex::new(Some(Box::new(reader)))))
    }

    /// Headers such as `Fz [N]`, each with its samples as a slice or a vector. NaN is a missing sample. Time is a
    /// column such as `time [s]`, or comes from [`ReadOptions::rate`].
    pub fn columns<H: Into<String>, S: Into<Vec<f64>>>(name: &str, columns: impl IntoIterator<Item = (H, S)>) -> Self {
        let owned = columns.into_iter().map(|(header, samples)| (header.into(), samples.into()));
        Self::of(name, Content::Columns(owned.collect()))
    }

    fn of(name: &str, content: Content) -> Self {
        Self { name: name.into(), content: Arc::new(content) }
    }

    /// What results and messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is on disk, if it is.
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Content::File(path) = &*self.content { Some(path) } else { None }
    }

    /// Whether it is a stream, which can be read only once.
    pub(crate) fn is_stream(&self) -> bool {
        self.path().map_or(matches!(*self.content, Content::Reader(_)), |path| !path.is_file())
    }

    pub(crate) fn read(&self, options: &ReadOptions, request: &LogRequest, progress: Progress) -> Result<Log> {
        let read = |source| read_log_from(source, &self.name, options, request, progress);
        match &*self.content {
            Content::File(path) => read(LogSource::Path(path)),
            Content::Bytes(bytes) => read(LogSource::Bytes(bytes)),
            Content::Reader(reader) => {
                match reader.lock().ok().and_then(|mut reader| reader.take()) {
                    Some(reader) => read(LogSource::Reader(reader)),
                    None => Err(Error::usage("this stream has already been read", "Give its bytes instead.")
                        .in_file(&self.name)),
                }
            }
            Content::Columns(columns) => {
                let slices = Vec::from_iter(columns.iter().map(|(header, samples)| (header.as_str(), &samples[..])));
                read_log_from(LogSource::Columns(&slices), &self.name, options, request, progress)
            }
        }
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recording").field(&self.name).finish()
    }
}

impl Table {
    /// As [`Table::read`], from the bytes of such a file. Messages call it `name`.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        read_table_from(bytes.into(), name, options)
    }
}
