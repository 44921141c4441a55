//! Opening a file: a small one is read whole, and a log only far enough to know its format.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use sha2::{Digest, Sha256};
use twox_hash::XxHash3_128;

use super::limits::{LAW_BYTES, MIB, TEXT_BYTES};
use super::text::encoding::Encoding;
use crate::units::find_name;
use crate::{Error, Result, words};

pub(super) const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// Is told how many more bytes of a file have been read. Any thread may call it.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// A study, a job or a coefficient file.
#[derive(Debug, Clone)]
pub(crate) struct TextFile {
    pub(crate) text: String,
    /// Of the file's bytes, in hexadecimal.
    pub(crate) sha256: String,
}

/// Reads a TOML or JSON file in any usual encoding. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<TextFile> {
    let (opened, law) = (Opened::new(path)?, b"\"cutfit-model\"");
    let limit = if memchr::memmem::find(&opened.head, law).is_some() { LAW_BYTES } else { TEXT_BYTES };
    let bytes = match &opened.rest {
        Rest::File(_) => read_whole(path, limit),
        Rest::Stream(_) => opened.into_bytes(limit).map_err(|error| error.in_file(name_of(path))),
    }?;
    let (encoding, mark) = Encoding::marked(&bytes).unwrap_or_else(|| (Encoding::guess(&bytes), 0));
    Ok(TextFile { text: encoding.decode(&bytes[mark..]).into_owned(), sha256: sha256(&bytes) })
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

pub(super) fn open(path: &Path) -> Result<File> {
    // Windows refuses to open a folder with a message about rights.
    let explain = |error| if path.is_dir() { std::io::ErrorKind::IsADirectory.into() } else { error };
    File::open(path).map_err(|error| Error::reading(path, &explain(error)))
}

pub(super) fn read_whole(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let bytes = if is_standard_input(path) {
        read_up_to(std::io::stdin().lock(), limit)
    } else {
        let file = open(path)?;
        if file.metadata().is_ok_and(|about| about.len() > limit as u64) { Ok(None) } else { read_up_to(file, limit) }
    };
    bytes.map_err(|error| Error::reading(path, &error))?.ok_or_else(|| too_large("is", limit).in_file(name_of(path)))
}

/// Undoes gzip, if the bytes are packed with it.
pub(super) fn unpacked(bytes: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    read_up_to(Gunzip::new(&bytes[..]), limit)
        .map_err(|error| Error::new(format!("the gzip data are damaged: {error}"), "Copy or pack the file again."))?
        .ok_or_else(|| too_large("unpacks to a size", limit))
}

/// Unpacks each member of a gzip file. Tapes and some loggers pad the file with zeros, as gzip itself allows.
pub(super) struct Gunzip<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Gunzip<R> {
    pub(super) fn new(packed: R) -> Self {
        Self(Some(GzDecoder::new(BufReader::with_capacity(HEAD_BYTES / 2, packed))))
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let rest = member.get_mut().fill_buf()?;
            match (rest.len(), rest.iter().take_while(|&&byte| byte == 0).count()) {
                (0, _) => self.0 = None,
                (_, 0) => self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner())),
                (_, zeros) => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

/// `None` if there is more than `limit`.
fn read_up_to(reader: impl Read, limit: usize) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limit).then_some(bytes))
}

fn too_large(verb: &str, limit: usize) -> Error {
    Error::new(
        format!("the file {verb} larger than the limit of {} MiB", limit / MIB),
        "Only a log in text, TDMS, MATLAB, HDF5, Parquet or Arrow may be larger. Give such a log to ⟨cutfit reduce⟩.",
    )
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A log's first bytes, and the rest of it.
pub(super) struct Opened<'a> {
    pub(super) head: Vec<u8>,
    pub(super) rest: Rest<'a>,
}

pub(super) enum Rest<'a> {
    /// A file on a disk, which threads can read at once.
    File(File),
    /// A pipe, or a decoder's output.
    Stream(Box<dyn Read + Send + 'a>),
}

/// Holds the preamble and many rows of nearly every log, and the whole of a short one.
pub(super) const HEAD_BYTES: usize = 64 << 10;

impl<'a> Opened<'a> {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let mut rest = if is_standard_input(path) {
            Rest::Stream(Box::new(std::io::stdin()))
        } else {
            let file = open(path)?;
            if file.metadata().is_ok_and(|about| about.is_file()) {
                Rest::File(file)
            } else {
                Rest::Stream(Box::new(file))
            }
        };
        let mut head = Vec::new();
        rest.extend(&mut head, HEAD_BYTES).map_err(|error| Error::reading(path, &error))?;
        Ok(Self { head, rest })
    }

    /// A file that can be read in any order. A pipe is first copied to a temporary one.
    pub(super) fn into_file(self) -> Result<File> {
        if let Rest::File(file) = self.rest {
            return Ok(file);
        }
        let mut file = tempfile::tempfile().map_err(unreadable)?;
        std::io::copy(&mut self.into_stream(), &mut file).map_err(unreadable)?;
        Ok(file)
    }

    /// All the bytes, which may be no more than `limit`.
    pub(super) fn into_bytes(self, limit: usize) -> Result<Vec<u8>> {
        read_up_to(self.into_stream(), limit).map_err(unreadable)?.ok_or_else(|| too_large("is", limit))
    }

    pub(super) fn of_reader(reader: impl Read + Send + 'a) -> Result<Self> {
        let (mut head, mut rest) = (Vec::new(), Rest::Stream(Box::new(reader)));
        rest.extend(&mut head, HEAD_BYTES).map_err(unreadable)?;
        Ok(Self { head, rest })
    }

    /// All the bytes, from the first.
    pub(super) fn into_stream(self) -> impl Read + Send + 'a {
        std::io::Cursor::new(self.head).chain(self.rest)
    }
}

impl Rest<'_> {
    /// Reads until `bytes` is `length` long or the input ends.
    pub(super) fn extend(&mut self, bytes: &mut Vec<u8>, length: usize) -> std::io::Result<()> {
        let mut filled = bytes.len();
        bytes.resize(length, 0);
        filled += fill(&mut bytes[filled..], |space, _| self.read(space))?;
        bytes.truncate(filled);
        Ok(())
    }
}

impl Read for Rest<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }
}

/// Fills `buffer` unless the input ends first, and returns the bytes read. `read` is given the
/// space that is left and the bytes read so far.
pub(super) fn fill(
    buffer: &mut [u8],
    mut read: impl FnMut(&mut [u8], usize) -> std::io::Result<usize>,
) -> std::io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read(&mut buffer[filled..], filled) {
            Ok(0) => break,
            Ok(length) => filled += length,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Fills `buffer` from `offset` unless the file ends first. Threads may do this at once.
pub(super) fn fill_at(file: &File, buffer: &mut [u8], offset: u64) -> std::io::Result<usize> {
    #[cfg(unix)]
    let read_at = std::os::unix::fs::FileExt::read_at;
    #[cfg(windows)]
    let read_at = std::os::windows::fs::FileExt::seek_read;
    fill(buffer, |space, filled| read_at(file, space, offset + filled as u64))
}

/// A fault met part-way through a log.
pub(super) fn unreadable(error: std::io::Error) -> Error {
    Error::new(format!("it cannot be read to its end: {error}"), "Check that the file is whole; copy or pack it again.")
}

/// The XXH3-128 of a log's bytes, as `xxhsum -H2` prints it.
pub(super) fn digest(hasher: &XxHash3_128) -> String {
    format!("{:032x}", hasher.finish_128())
}

/// The hash of a file that may be no log.
pub(crate) fn hash_of(path: &Path) -> Option<String> {
    hash_file(&File::open(Some(path).filter(|path| path.is_file())?).ok()?, &|_| ()).ok()
}

/// Reads a binary log from end to end for its hash.
pub(super) fn hash_file(file: &File, progress: Progress) -> Result<String> {
    let (mut hasher, mut buffer, mut offset) = (XxHash3_128::new(), vec![0; 4 * HEAD_BYTES], 0);
    loop {
        let length = fill_at(file, &mut buffer, offset).map_err(unreadable)?;
        hasher.write(&buffer[..length]);
        progress(length as u64);
        offset += length as u64;
        if length < buffer.len() {
            return Ok(digest(&hasher));
        }
    }
}

/// Finds a sheet, a group or a channel by its name, or else by its position from 1.
pub(super) fn part_named(name: &str, names: &[&str], noun: &str) -> Result<usize> {
    let known: Vec<(&str, &str)> = names.iter().map(|&name| (name.trim(), name)).collect();
    let position = name.parse::<usize>().ok().filter(|at| (1..=names.len()).contains(at)).map(|at| at - 1);
    find_name(name, &known, noun)?.or(position).ok_or_else(|| {
        Error::new(format!("there is no {noun} `{name}`"), words::suggest(name, &format!("{noun}s"), names))
    })
}

/// Runs another crate's parser on bytes that may be damaged. `None` if it panics.
pub(super) fn without_panic<T>(parse: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse)).ok()
}
