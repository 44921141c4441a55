//! A text log's bytes with gzip, UTF-16, bare returns and a serial monitor's stamps undone, so that the
//! parser meets one form.

use std::io::Read;
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::UTF_8;
use twox_hash::XxHash3_128;

use super::monitor::Monitor;
use crate::Result;
use crate::input::ReadOptions;
use crate::input::source::{GZIP_MAGIC, Gunzip, HEAD_BYTES, Opened, Rest, unreadable};
use crate::input::text::encoding::{Encoding, require_text};

/// The hash of the file's own bytes, and how many have not been reported as progress.
pub(super) type Tally = Arc<Mutex<(XxHash3_128, u64)>>;

pub(super) struct Decoded<'a> {
    pub(super) head: Vec<u8>,
    pub(super) rest: Rest<'a>,
    /// Whether `head` is all there is.
    pub(super) ended: bool,
    pub(super) gzip: bool,
    /// The file's encoding if it is marked or given, and the length of the mark left in `head`.
    pub(super) encoding: Option<Encoding>,
    pub(super) mark: usize,
    /// Present if the bytes pass through a decoder, so that they are not the file's own.
    pub(super) tally: Option<Tally>,
}

impl<'a> Decoded<'a> {
    pub(super) fn new(opened: Opened<'a>, options: &ReadOptions) -> Result<Self> {
        let Opened { head, rest } = opened;
        let (ended, gzip) = (head.len() < HEAD_BYTES, head.starts_with(GZIP_MAGIC));
        let mut text = Self { head, rest, ended, gzip, encoding: None, mark: 0, tally: None };
        if gzip {
            text = text.through(Gunzip::new)?;
        }
        (text.encoding, text.mark) = match Encoding::marked(&text.head) {
            Some((encoding, mark)) => (Some(encoding), mark),
            None => (options.given_encoding()?, 0),
        };
        if let Some(wide) = text.encoding.and_then(Encoding::wide) {
            let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
            text = text.through(|bytes| decoder.encoding(Some(wide)).strip_bom(true).build(bytes))?;
            text.mark = 0;
        }
        require_text(&text.head[text.mark..])?;
        let lines = text.head.trim_ascii_end();
        if !lines.contains(&b'\n') && lines.contains(&b'\r') {
            text = text.through(|bytes| Mapped(bytes, |byte| if byte == b'\r' { b'\n' } else { byte }))?;
        }
        if let Some(mut monitor) = Monitor::of(&text.head) {
            text = text.through(|bytes| Mapped(bytes, move |byte| monitor.change(byte)))?;
        }
        Ok(text)
    }

    /// The encoding of `head`, if it is known.
    pub(super) fn encoding_now(&self) -> Option<Encoding> {
        self.encoding.map(|encoding| if encoding.wide().is_some() { Encoding::Standard(UTF_8) } else { encoding })
    }

    fn through<R: Read + Send + 'a>(mut self, decoder: impl FnOnce(Box<dyn Read + Send + 'a>) -> R) -> Result<Self> {
        let bytes = Opened { head: self.head, rest: self.rest }.into_stream();
        let bytes: Box<dyn Read + Send + 'a> = match self.tally {
            Some(_) => Box::new(bytes),
            None => Box::new(Tallied(bytes, self.tally.insert(Tally::default()).clone())),
        };
        (self.head, self.rest) = (Vec::new(), Rest::Stream(Box::new(decoder(bytes))));
        self.read_more()?;
        Ok(self)
    }

    /// Lengthens `head`.
    pub(super) fn read_more(&mut self) -> Result<()> {
        let length = HEAD_BYTES.max(4 * self.head.len());
        self.rest.extend(&mut self.head, length).map_err(unreadable)?;
        self.ended = self.head.len() < length;
        Ok(())
    }
}

struct Tallied<R>(R, Tally);

impl<R: Read> Read for Tallied<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.0.read(buffer)?;
        let (hasher, unreported) = &mut *self.1.lock().unwrap_or_else(PoisonError::into_inner);
        hasher.write(&buffer[..length]);
        *unreported += length as u64;
        Ok(length)
    }
}

/// Bytes that are changed one by one.
struct Mapped<R, F>(R, F);

impl<R: Read, F: FnMut(u8) -> u8> Read for Mapped<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.0.read(buffer)?;
        buffer[..length].iter_mut().for_each(|byte| *byte = self.1(*byte));
        Ok(length)
    }
}
