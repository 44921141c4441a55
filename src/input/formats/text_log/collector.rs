//! Takes a text log's rows in the file's order: joins the lines that pieces cut in two, turns
//! clock times into seconds, and counts the lines that were skipped.

use super::rows::{Plan, Rows, Skip};
use crate::input::limits::{self, LINE_BYTES};
use crate::input::text::clock::{DAY, Date, NANOSECONDS};
use crate::input::time::timeline::Recorder;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// Broken rows are skipped if they are no more than this many, or than one in twenty. More than
/// that means that the file was misunderstood, or is too damaged to trust.
const FEW_BROKEN: u64 = 10;
const ROWS_FOR_EACH_BROKEN: u64 = 20;
/// After this many broken rows the verdict is not put off to the file's end.
const HOPELESS: u64 = 100_000;

const HOUR: f64 = DAY / 24.0;

pub(super) struct Collector<'a> {
    plan: &'a Plan,
    recorder: Recorder,
    clock: Clock,
    /// The start of a line whose end is in a later piece.
    unfinished: Vec<u8>,
    joined: Rows,
    lines: u64,
    broken: u64,
    first_broken: Vec<u64>,
    example: String,
}

impl<'a> Collector<'a> {
    pub(super) fn new(plan: &'a Plan, recorder: Recorder, lines_above: u64) -> Self {
        Self {
            plan,
            recorder,
            clock: Clock::default(),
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
        rows.clear(self.plan.wanted.len());
        self.plan.parse_line(&self.unfinished, &mut Vec::new(), &mut rows);
        self.unfinished.clear();
        self.add(&mut rows)?;
        self.joined = rows;
        Ok(())
    }

    pub(super) fn add(&mut self, rows: &mut Rows) -> Result<()> {
        for (others, &(before, skip)) in rows.skipped.iter().enumerate() {
            let line = self.lines + (before + others) as u64 + 1;
            match skip {
                Skip::Harmless => {}
                Skip::Broken => self.count_broken(line),
                Skip::NewHeader => {
                    return Err(Error::new(
                        "this header names other columns than the first does",
                        "Split the file here, so that each part has one set of columns.",
                    )
                    .at_line(line));
                }
            }
        }
        if self.example.is_empty() {
            self.example.clone_from(&rows.first_broken);
        }
        if let Some(time) = self.plan.time {
            match time.seconds {
                Some(_) => time.to_seconds(&mut rows.times),
                None => self.clock.convert(&mut rows.times, &rows.dates),
            }
            self.recorder.push_times(&rows.times).map_err(|backwards| {
                let others = rows.skipped.iter().take_while(|&&(before, _)| before <= backwards.row).count();
                backwards.error().at_line(self.lines + (backwards.row + others) as u64 + 1)
            })?;
        } else if rows.channels.is_empty() {
            self.recorder.push_rows(rows.count as u64);
        }
        for (channel, samples) in rows.channels.iter_mut().enumerate() {
            self.recorder.push(channel, samples);
        }
        self.lines += (rows.count + rows.skipped.len()) as u64;
        if self.broken > HOPELESS.max(self.recorder.rows()) { Err(self.too_broken()) } else { Ok(()) }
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
             column of text with `--channels`, or override the guesses with `--separator`, `--decimal` and `--skip`.",
        )
        .at_line(self.first_broken.first().copied().unwrap_or(self.lines))
    }

    /// Ends the log, and says what was skipped.
    pub(super) fn finish(mut self, file: &str) -> Result<(Recorder, Option<Warning>)> {
        if self.plan.is_torn(&self.unfinished) {
            self.count_broken(self.lines + 1);
        } else if !self.unfinished.is_empty() {
            self.end_line()?;
        }
        let rows = self.recorder.rows();
        if self.broken > FEW_BROKEN.max(rows / ROWS_FOR_EACH_BROKEN).min(rows) {
            return Err(self.too_broken());
        }
        let warning = (self.broken > 0).then(|| {
            let more = self.broken - self.first_broken.len() as u64;
            let lines = self.first_broken.iter().map(u64::to_string).chain((more > 0).then(|| format!("{more} more")));
            Code::DroppedRows.warn(format!(
                "{file}: skipped {} of {}, on line{} {}.",
                words::count(self.broken as usize, "torn or broken row"),
                self.broken + rows,
                if self.broken == 1 { "" } else { "s" },
                words::list(lines)
            ))
        });
        Ok((self.recorder, warning))
    }
}

/// Turns times of day into seconds from the first row.
#[derive(Default)]
struct Clock {
    /// The first time of day and the last, and the latest date.
    seen: Option<(f64, f64)>,
    date: Option<Date>,
    /// Nanoseconds from the first day's midnight to that of the current day.
    passed: f64,
}

impl Clock {
    fn convert(&mut self, times: &mut [f64], dates: &[(usize, Date)]) {
        let mut dates = dates.iter().peekable();
        for (row, time) in times.iter_mut().enumerate() {
            let (first, last) = self.seen.unwrap_or((*time, *time));
            if let Some(&(_, date)) = dates.next_if(|(at, _)| *at == row) {
                self.passed += self.date.replace(date).map_or(0, |earlier| date.days_since(earlier)) as f64 * DAY;
            } else if *time < last && self.date.is_none() {
                // With no date, a clock starts again at midnight, at one o'clock, or (as `mm:ss`) on the hour.
                let wraps = |period: &f64| (0.0..period / 24.0).contains(&(*time + period - last));
                self.passed += [DAY, DAY / 2.0, HOUR]
                    .into_iter()
                    .find(|period| wraps(period) && last < period + period / 12.0)
                    .unwrap_or(0.0);
            }
            self.seen = Some((first, *time));
            *time = (*time - first + self.passed) / NANOSECONDS;
        }
    }
}
