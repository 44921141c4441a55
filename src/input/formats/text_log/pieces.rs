//! Reading a text log on all cores.
//!
//! A thread takes the next piece of the file, parses the whole lines in it, and waits for its turn
//! to hand them to the collector, with the part lines at its two ends. Only the hash and the block
//! sums are taken in turn, while the piece is still in that core's cache.

use std::cell::RefCell;
use std::fs::File;
use std::io::Read;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use twox_hash::XxHash3_128;

use super::collector::Collector;
use super::decoded::{Decoded, Tally};
use super::rows::{RowRules, Rows};
use crate::input::source::Progress;
use crate::input::source::{Rest, digest, fill, fill_at, unreadable};
use crate::{Error, Result};

/// A piece and its numbers fit a core's second-level cache.
const PIECE_BYTES: usize = 128 << 10;

thread_local! {
    /// A thread keeps its memory from log to log; fresh pages cost more than a short log's parsing.
    static SCRATCH: RefCell<(Vec<u8>, Rows)> = RefCell::default();
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Parses the log from `start` in its head to its end, and returns the hash of its bytes.
pub(super) fn read_all(
    text: Decoded,
    start: usize,
    rules: &RowRules,
    collector: &mut Collector,
    progress: Progress,
) -> Result<String> {
    let mut turn =
        Turn { next: 0, ended: false, error: None, collector, hasher: XxHash3_128::new(), tally: text.tally, progress };
    turn.note(&text.head);
    SCRATCH.with_borrow_mut(|(_, rows)| {
        let mut pieces = text.head[start..].chunks(PIECE_BYTES);
        pieces.try_for_each(|piece| turn.collect(parse(piece, rules, rows), rows))
    })?;
    if !text.ended {
        let offset = text.head.len() as u64;
        let (supply, pieces) = match text.rest {
            Rest::File(file) => {
                let pieces = file.metadata().map_or(1, |about| about.len() / PIECE_BYTES as u64);
                (Supply::File(file, offset, Mutex::new(0)), pieces)
            }
            Rest::Stream(stream) => (Supply::Stream(Mutex::new((stream, 0))), u64::MAX),
        };
        let shared = Shared { supply, rules, turn: Mutex::new(turn), changed: Condvar::new() };
        // Helpers wait in this thread's queue. Threads that have other logs to read leave them there.
        rayon::in_place_scope(|scope| {
            for _ in 1..(rayon::current_num_threads() as u64).min(pieces / 2) {
                scope.spawn(|_| shared.work());
            }
            shared.work();
        });
        turn = shared.turn.into_inner().unwrap_or_else(PoisonError::into_inner);
    }
    match (turn.error, turn.tally) {
        (Some(error), _) => Err(error),
        (None, Some(tally)) => Ok(digest(&lock(&tally).0)),
        (None, None) => Ok(digest(&turn.hasher)),
    }
}

/// Parses the whole lines of a piece, and returns the bytes before them and after them.
fn parse<'a>(piece: &'a [u8], rules: &RowRules, rows: &mut Rows) -> [&'a [u8]; 2] {
    let first = memchr::memchr(b'\n', piece).map_or(0, |end| end + 1);
    let last = memchr::memrchr(b'\n', piece).map_or(0, |end| end + 1);
    rows.clear(rules.wanted.len());
    rules.parse(&piece[..last], first, rows);
    [&piece[..first], &piece[last..]]
}

/// Where pieces come from, with the number of the next.
enum Supply<'a> {
    /// A file, and where its first piece starts.
    File(File, u64, Mutex<u64>),
    Stream(Mutex<(Box<dyn Read + Send + 'a>, u64)>),
}

impl Supply<'_> {
    /// The next piece's number, and its length.
    fn take(&self, buffer: &mut [u8]) -> (u64, std::io::Result<usize>) {
        let count = |next: &mut u64| std::mem::replace(next, *next + 1);
        match self {
            Self::File(file, offset, next) => {
                let number = count(&mut lock(next));
                (number, fill_at(file, buffer, offset + number * PIECE_BYTES as u64))
            }
            Self::Stream(stream) => {
                let (stream, next) = &mut *lock(stream);
                (count(next), fill(buffer, |space, _| stream.read(space)))
            }
        }
    }
}

/// What one thread at a time may touch.
struct Turn<'a, 'b> {
    next: u64,
    ended: bool,
    error: Option<Error>,
    collector: &'a mut Collector<'b>,
    hasher: XxHash3_128,
    tally: Option<Tally>,
    progress: Progress<'a>,
}

impl Turn<'_, '_> {
    fn note(&mut self, bytes: &[u8]) {
        let read = match &self.tally {
            Some(tally) => std::mem::take(&mut lock(tally).1),
            None => {
                self.hasher.write(bytes);
                bytes.len() as u64
            }
        };
        (self.progress)(read);
    }

    fn collect(&mut self, [before, after]: [&[u8]; 2], rows: &mut Rows) -> Result<()> {
        self.collector.add_fragment(before)?;
        self.collector.add(rows)?;
        self.collector.add_fragment(after)
    }
}

struct Shared<'a, 'b> {
    supply: Supply<'a>,
    rules: &'a RowRules,
    turn: Mutex<Turn<'a, 'b>>,
    changed: Condvar,
}

impl Shared<'_, '_> {
    /// Takes pieces until the log ends. The thread with the earliest piece never waits, and no
    /// thread starts other work while it holds a piece, so the turns cannot deadlock.
    fn work(&self) {
        let _release = Release(self);
        if lock(&self.turn).ended {
            return;
        }
        SCRATCH.with_borrow_mut(|(buffer, rows)| {
            buffer.resize(PIECE_BYTES, 0);
            loop {
                let (number, length) = self.supply.take(buffer);
                let piece = &buffer[..*length.as_ref().unwrap_or(&0)];
                let ends = parse(piece, self.rules, rows);
                let waiting = self.changed.wait_while(lock(&self.turn), |turn| turn.next != number && !turn.ended);
                let mut turn = waiting.unwrap_or_else(PoisonError::into_inner);
                if turn.ended {
                    return;
                }
                turn.note(piece);
                turn.error = length.map_err(unreadable).and_then(|_| turn.collect(ends, rows)).err();
                turn.ended = turn.error.is_some() || piece.len() < PIECE_BYTES;
                turn.next += 1;
                if turn.ended {
                    return;
                }
                drop(turn);
                self.changed.notify_all();
            }
        });
    }
}

/// Frees the waiting threads when one stops, even by a panic.
struct Release<'s, 'a, 'b>(&'s Shared<'a, 'b>);

impl Drop for Release<'_, '_, '_> {
    fn drop(&mut self) {
        lock(&self.0.turn).ended = true;
        self.0.changed.notify_all();
    }
}
