//! Takes a text log's rows in the file's order: joins the lines that pieces cut in two, turns
//! clock times into seconds, and counts the lines that were skipped.

use std::ops::Range;

use super::lvm::Segments;
use super::rows::{RowRules, Rows, Skip};
use super::stamps::Clock;
use super::timing::Timing;
use crate::input::limits::{self, LINE_BYTES};
use crate::input::time::recorder::Recorder;
use crate::input::warning::LogWarning;
use crate::{Error, Result};

/// Broken rows are skipped if they are no more than this many, or than one in twenty. More than
/// that means that the file was misunderstood, or is too damaged to trust.
const FEW_BROKEN: u64 = 10;
const ROWS_FOR_EACH_BROKEN: u64 = 20;
/// After this many broken rows the verdict is not put off to the file's end.
const HOPELESS: u64 = 100_000;
/// Up to this many lines under the last row, if they start with a word, are notes or a summary.
const FOOTER_LINES: usize = 100;

pub(super) struct Collector<'a> {
    rules: &'a RowRules,
    recorder: Recorder,
    timing: Timing,
    segments: Option<Segments>,
    clock: Clock,
    /// Times that are worked out.
    times: Vec<f64>,
    /// The start of a line whose end is in a later piece.
    unfinished: Vec<u8>,
    joined: Rows,
    lines: u64,
    broken: u64,
    first_broken: Vec<u64>,
    example: String,
    /// The lines since the last row that are a footer, unless another row follows.
    footer: Vec<u64>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(
        rules: &'a RowRules,
        recorder: Recorder,
        timing: Timing,
        segments: Option<Segments>,
        lines_above: u64,
    ) -> Self {
        Self {
            rules,
            recorder,
            timing,
            segments,
            clock: Clock::default(),
            times: Vec::new(),
            footer: Vec::new(),
            unfinished: Vec::new(),
            joined: Rows::default(),
            lines: lines_above,
            broken: 0,
            first_broken: Vec::new(),
            example: String::new(),
        }
    }

    /// Adds bytes that are part of one line, and may end it.
    pub(super) fn add_fragment(&mut self, bytes: &[u8]) -> Result<()> {
        // The zero bytes that a power cut leaves may be any number.
        if !bytes.iter().all(|&byte| byte == 0) {
            self.unfinished.extend_from_slice(bytes);
        }
        if self.unfinished.len() > LINE_BYTES {
            return Err(limits::long_line().at_line(self.lines + 1));
        }
        if bytes.ends_with(b"\n") { self.end_line() } else { Ok(()) }
    }

    fn end_line(&mut self) -> Result<()> {
        let mut rows = std::mem::take(&mut self.joined);
        rows.clear(self.rules.wanted.len());
        self.rules.parse_line(&self.unfinished, &mut Vec::new(), &mut rows);
        self.unfinished.clear();
        self.add(&mut rows)?;
        self.joined = rows;
        Ok(())
    }

    pub(super) fn add(&mut self, rows: &mut Rows) -> Result<()> {
        // The rows that are recorded so far, and those that are known to follow the footer.
        let (mut done, mut passed) = (0, 0);
        for others in 0..rows.skipped.len() {
            let (before, skip) = rows.skipped[others];
            let line = self.lines + (before + others) as u64 + 1;
            if std::mem::replace(&mut passed, before) < before {
                self.end_footer();
            }
            if self.segments.is_some() {
                self.record(rows, std::mem::replace(&mut done, before)..before)?;
            }
            let explained = self.segments.as_mut().is_some_and(|segments| segments.read(&rows.skipped_text[others]));
            match skip {
                _ if explained => {}
                Skip::Harmless => {}
                Skip::Broken if self.footer.is_empty() => self.count_broken(line),
                Skip::Broken | Skip::Words => self.footer.push(line),
                Skip::NewHeader => {
                    return Err(Error::new(
                        "this header names other columns than the first does",
                        "Split the file here, so that each part has one set of columns.",
                    )
                    .at_line(line));
                }
            }
        }
        if passed < rows.count || self.footer.len() > FOOTER_LINES {
            self.end_footer();
        }
        if self.example.is_empty() {
            self.example.clone_from(&rows.first_broken);
        }
        self.record(rows, done..rows.count)?;
        self.lines += (rows.count + rows.skipped.len()) as u64;
        if self.broken > HOPELESS.max(self.recorder.rows()) { Err(self.too_broken()) } else { Ok(()) }
    }

    /// Hands some of the rows to the recorder. Those of an .lvm file are all in one segment.
    fn record(&mut self, rows: &mut Rows, range: Range<usize>) -> Result<()> {
        let Self { recorder, timing, segments, .. } = self;
        if range.is_empty() || segments.as_ref().is_some_and(|segments| segments.special) {
            return Ok(());
        }
        let line = |row: usize| {
            let row = range.start + row;
            self.lines + (row + rows.skipped.iter().take_while(|&&(before, _)| before <= row).count()) as u64 + 1
        };
        let own = if let Timing::OwnColumns(own) = timing { &own[..] } else { &[] };
        let chosen = rows.channels.len() - own.len();
        let (channels, own_times) = rows.channels.split_at_mut(chosen);
        own.iter().zip(&mut *own_times).for_each(|(time, times)| time.to_seconds(&mut times[range.clone()]));
        let shared = rows.times.get_mut(range.clone()).unwrap_or_default();
        match self.rules.time {
            Some(time) if time.seconds.is_none() => self.clock.convert(shared, range.start, &rows.dates.seen),
            Some(time) => time.to_seconds(shared),
            None => {}
        }
        if let Some(segments) = segments {
            let firsts = shared.first().into_iter().chain(own_times.iter().map(|times| &times[range.start]));
            let first = firsts.copied().reduce(f64::min).filter(|first| !first.is_nan());
            segments.begin(first, *timing == Timing::Segments).map_err(|error| error.at_line(line(0)))?;
            segments.place(shared);
            own_times.iter_mut().for_each(|times| segments.place(&mut times[range.clone()]));
            if *timing == Timing::Segments {
                segments.times(0, range.len(), true, &mut self.times);
            }
        }
        match timing {
            Timing::Column(_) | Timing::Segments => {
                let times = if *timing == Timing::Segments { &self.times[..] } else { shared };
                recorder.push_times(times).map_err(|backwards| backwards.error().at_line(line(backwards.row)))?;
            }
            Timing::Even if channels.is_empty() => recorder.push_rows(range.len() as u64),
            Timing::Even => {}
            Timing::OwnColumns(_) | Timing::OwnSegments => recorder.expect(range.len() as u64),
        }
        for (channel, samples) in channels.iter_mut().enumerate() {
            let samples = &mut samples[range.clone()];
            segments.iter().for_each(|segments| segments.convert(channel, samples));
            match (&*timing, &mut *segments) {
                (Timing::OwnColumns(_), _) => recorder.place(channel, &own_times[channel][range.clone()], samples)?,
                (Timing::OwnSegments, Some(segments)) => {
                    segments.times(channel, range.len(), false, &mut self.times);
                    recorder.place(channel, &self.times, samples)?;
                }
                _ => recorder.push(channel, samples),
            }
        }
        segments.iter_mut().for_each(|segments| segments.advance(range.len()));
        Ok(())
    }

    /// The lines that were taken for a footer are among the rows.
    fn end_footer(&mut self) {
        std::mem::take(&mut self.footer).into_iter().for_each(|line| self.count_broken(line));
    }

    fn count_broken(&mut self, line: u64) {
        self.broken += 1;
        if self.first_broken.len() < 5 {
            self.first_broken.push(line);
        }
    }

    fn too_broken(&self) -> Error {
        Error::new(
            format!(
                "{} of {} rows cannot be read, and the first is `{}`",
                self.broken,
                self.broken + self.recorder.rows(),
                self.example
            ),
            "Each row needs the same fields, with numbers in the time and the channels. Mend the file, leave out a \
             column of text with ⟨channels⟩, or override the guesses with ⟨separator⟩, ⟨decimal⟩ and ⟨skip⟩.",
        )
        .at_line(self.first_broken.first().copied().unwrap_or(self.lines))
    }

    /// Ends the log, and says what was skipped.
    pub(super) fn finish(mut self) -> Result<(Recorder, Option<LogWarning>)> {
        if self.rules.is_torn(&self.unfinished) {
            self.count_broken(self.lines + 1);
        } else if !self.unfinished.is_empty() {
            self.end_line()?;
        }
        let rows = self.recorder.rows();
        if self.broken > FEW_BROKEN.max(rows / ROWS_FOR_EACH_BROKEN).min(rows) {
            return Err(self.too_broken());
        }
        let (broken, first_lines) = (self.broken, self.first_broken);
        let warning = (broken > 0).then(|| LogWarning::BrokenRows { broken, rows: broken + rows, first_lines });
        Ok((self.recorder, warning))
    }
}
