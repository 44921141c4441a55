//! Clock times in a text log, which may be spread over several columns, as seconds from its first row.

use std::ops::Range;

use crate::input::header::settings::is_among;
use crate::input::text::clock::{self, DAY, Date, NANOSECONDS, Stamp};
use crate::input::text::dialect::Field;
use crate::input::text::number::{POWERS_OF_TEN, plain};
use crate::input::time::column::{FieldType, Sampled};

const HOUR: f64 = DAY / 24.0;

/// The columns that complete a column of clock times.
#[derive(Debug, Clone, Default)]
pub(super) struct StampColumns {
    /// A date, or its year, month and day.
    date: Vec<usize>,
    /// Columns of numbers that add to the time, with the nanoseconds in each one's unit.
    parts: Vec<(usize, f64)>,
    /// Whether the clock's own column is one of them.
    all_in_parts: bool,
    /// `AM` or `PM`.
    half: Option<usize>,
}

/// The rows at which a date is first seen, and the last date as written.
#[derive(Debug, Default)]
pub(super) struct Dates {
    pub(super) seen: Vec<(usize, Date)>,
    pub(super) text: Vec<u8>,
}

/// The date of a field that holds one alone, or with a time of midnight as a spreadsheet's does.
fn date_of(field: Field) -> Option<Date> {
    Date::parse(clock::split(field).map_or(field, |(date, _)| date))
}

impl StampColumns {
    /// Finds them among the `columns`, whose first `row` is given, and leaves one column there as the clock.
    pub(super) fn take(columns: &mut [Sampled], row: &[Field]) -> Self {
        let mut found = Self::default();
        let named = |names: &str, below: f64| {
            let fits = |column: &Sampled| column.values().all(|value| (0.0..below).contains(&value));
            let is_named = |column: &Sampled| is_among(&column.heading.name.to_lowercase(), names);
            columns.iter().position(|column| column.holds == FieldType::Number && fits(column) && is_named(column))
        };
        let stamp = |at: usize| Stamp::parse(row.get(at)?).filter(|_| columns[at].holds == FieldType::Clock);
        let is_day =
            |at: usize| stamp(at).is_some_and(|it| it.date.is_some()) && columns[at].values().all(|time| time == 0.0);
        let clock = if let Some(clock) = (0..columns.len()).find(|&at| stamp(at).is_some() && !is_day(at)) {
            clock
        } else if let Some((whole, part)) = named("sec secs", 1e10).zip(named("nsec nsecs nanosec", 1e9)) {
            // ROS counts whole seconds, and nanoseconds beside them.
            (found.parts, found.all_in_parts) = (vec![(whole, NANOSECONDS), (part, 1.0)], true);
            whole
        } else {
            let Some(hours) = named("hour hours hr hh h stunde", 25.0).filter(|&at| columns[at].is_whole()) else {
                return found;
            };
            let Some(minutes) = named("minute minutes min mm m", 60.0).filter(|&at| at == hours + 1) else {
                return found;
            };
            found.parts = vec![(hours, HOUR), (minutes, HOUR / 60.0)];
            found.parts.extend(named("second seconds sec ss s sekunde", 61.0).map(|at| (at, NANOSECONDS)));
            found.all_in_parts = true;
            hours
        };
        if columns[clock].is_whole() {
            let fractions = [
                ("ms msec millis millisec millisecond milliseconds", 1e6),
                ("us µs usec microsecond microseconds", 1e3),
            ];
            let fraction = |(names, size): (&str, f64)| Some((named(names, NANOSECONDS / size)?, size));
            found.parts.extend(fractions.into_iter().filter_map(fraction));
        }
        if stamp(clock).is_none_or(|stamp| stamp.date.is_none()) {
            let is_date = |&at: &usize| {
                let is_named = is_among(&columns[at].heading.name.to_lowercase(), "date datum fecha data дата 日期");
                (columns[at].holds == FieldType::Date || is_day(at) || is_named)
                    && row.get(at).copied().and_then(date_of).is_some()
            };
            let apart = || {
                [named("year yr yyyy jahr", 3e3), named("month mon monat", 13.0), named("day dd tag", 32.0)]
                    .into_iter()
                    .collect()
            };
            found.date = (0..columns.len()).find(is_date).map(|at| vec![at]).or_else(apart).unwrap_or_default();
        }
        let is_half = |field: &Field| [b"am", b"pm"].iter().any(|half| field.eq_ignore_ascii_case(*half));
        found.half = row.get(clock + 1).is_some_and(is_half).then_some(clock + 1);
        found.columns().for_each(|at| columns[at].holds = FieldType::Text);
        columns[clock].holds = FieldType::Clock;
        found
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.date.iter().copied().chain(self.parts.iter().map(|part| part.0)).chain(self.half)
    }

    pub(super) fn has_date(&self) -> bool {
        !self.date.is_empty()
    }

    /// The first and the last column of a stamp whose clock is in column `at`, if that alone holds its seconds.
    pub(super) fn span(&self, at: usize) -> Option<(usize, usize)> {
        let widen = |(first, last): (usize, usize), &at: &usize| (first.min(at), last.max(at));
        (self.parts.is_empty() && self.half.is_none()).then(|| self.date.iter().fold((at, at), widen))
    }

    /// The nanoseconds since midnight of the row at `row`, whose clock is in column `at`. Notes its date if that is new.
    #[inline]
    pub(super) fn read<'a>(
        &self,
        field: impl Fn(usize) -> Option<Field<'a>>,
        at: usize,
        row: usize,
        dates: &mut Dates,
    ) -> Option<f64> {
        let mut time = match self.date[..] {
            [] if self.all_in_parts => 0.0,
            [] => dates.stamp(field(at)?, row)?,
            ref columns => {
                let date = match *columns {
                    [only] => dates.note(field(only)?, row)?,
                    _ => dates
                        .note(&columns.iter().map(|&at| field(at)).collect::<Option<Vec<_>>>()?.join(&b'-'), row)?,
                };
                if self.all_in_parts { 0.0 } else { Stamp::on(Some(date), field(at)?)?.nanoseconds }
            }
        };
        for &(at, size) in &self.parts {
            let field = field(at)?;
            time +=
                (plain(field, b'.').or_else(|| plain(field, b',')).filter(|part| part.abs() < 1e10)? * size).round();
        }
        if let Some(half) = self.half {
            time = time % (DAY / 2.0) + if field(half)?.eq_ignore_ascii_case(b"pm") { DAY / 2.0 } else { 0.0 };
        }
        Some(time)
    }
}

impl Dates {
    fn note(&mut self, text: &[u8], row: usize) -> Option<Date> {
        if self.text != text || text.is_empty() {
            self.seen.push((row, date_of(text)?));
            text.clone_into(&mut self.text);
        }
        Some(self.seen.last()?.1)
    }

    /// Reads a clock time that may have its date before it.
    fn stamp(&mut self, field: Field, row: usize) -> Option<f64> {
        if let Some(&(_, date)) = self.seen.last()
            && !self.text.is_empty()
            && let Some(time) = field.strip_prefix(&self.text[..])
        {
            return Stamp::on(Some(date), time).map(|stamp| stamp.nanoseconds);
        }
        let stamp = Stamp::parse(field)?;
        if let Some(date) = stamp.date {
            self.seen.push((row, date));
            self.text = clock::split(field)?.0.to_vec();
        }
        Some(stamp.nanoseconds)
    }
}

/// A stamp less its seconds. The rows that follow it mostly differ in nothing else, and need no other parsing.
pub(super) struct Minute<'a> {
    before: &'a [u8],
    after: &'a [u8],
    /// Nanoseconds since midnight.
    start: f64,
}

impl<'a> Minute<'a> {
    /// That of the `stamp` in `text`, which holds the field `clock` and was read as `time`.
    pub(super) fn of(text: &'a [u8], stamp: Range<usize>, clock: Range<usize>, time: f64) -> Option<Self> {
        let hours = clock.start + memchr::memchr(b':', &text[clock.clone()])?;
        let [_, b'0'..=b'9', b'0'..=b'9', b':', rest @ ..] = &text[hours..clock.end] else { return None };
        let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let length = match rest.get(digits(rest)..)? {
            [b'.' | b',' | b':', fraction @ ..] => digits(rest) + 1 + digits(fraction),
            _ => digits(rest),
        };
        let start = time - nanoseconds_of(&rest[..length])?;
        // Past this, sums of nanoseconds are not exact.
        (start.abs() < 1e15).then_some(Self {
            before: &text[stamp.start..hours + 4],
            after: &text[hours + 4 + length..stamp.end],
            start,
        })
    }

    #[inline]
    pub(super) fn time(&self, text: &[u8]) -> Option<f64> {
        let seconds = text.strip_prefix(self.before)?;
        let seconds = if self.after.is_empty() { seconds } else { seconds.strip_suffix(self.after)? };
        Some(self.start + nanoseconds_of(seconds)?)
    }
}

/// Reads `07`, or `07.25` with up to nine places.
#[inline]
fn nanoseconds_of(seconds: &[u8]) -> Option<f64> {
    let [tens @ b'0'..=b'5', ones @ b'0'..=b'9', rest @ ..] = seconds else { return None };
    let fraction = match rest {
        [] => rest,
        [b'.' | b',' | b':', fraction @ ..] if (1..=9).contains(&fraction.len()) => fraction,
        _ => return None,
    };
    let add = |whole: i64, digit: &u8| digit.is_ascii_digit().then(|| whole * 10 + i64::from(digit - b'0'));
    let whole = fraction.iter().try_fold(i64::from((tens - b'0') * 10 + (ones - b'0')), add)?;
    Some(whole as f64 * POWERS_OF_TEN[9 - fraction.len()])
}

/// Turns times of day into seconds from the first row.
#[derive(Default)]
pub(super) struct Clock {
    /// The first time of day and the last, and the latest date.
    seen: Option<(f64, f64)>,
    date: Option<Date>,
    /// Nanoseconds from the first day's midnight to that of the current day.
    passed: f64,
}

impl Clock {
    pub(super) fn convert(&mut self, mut times: &mut [f64], mut row: usize, dates: &[(usize, Date)]) {
        let mut dates = dates[dates.partition_point(|&(at, _)| at < row)..].iter().peekable();
        while let Some(&time) = times.first() {
            let (first, last) = self.seen.unwrap_or((time, time));
            let date = dates.next_if(|(at, _)| *at == row).map(|&(_, date)| date);
            if let Some((date, earlier)) = date.zip(self.date) {
                self.passed += date.days_since(earlier) as f64 * DAY;
            } else if time < last && self.date.is_none() {
                // With no date, a clock starts again at midnight, at one o'clock, or (as `mm:ss`) on the hour.
                let wraps = |period: &f64| (0.0..period / 24.0).contains(&(time + period - last));
                self.passed += [DAY, DAY / 2.0, HOUR]
                    .into_iter()
                    .find(|period| wraps(period) && last < period + period / 12.0)
                    .unwrap_or(0.0);
            }
            // The day is the same until a new date, or until the time falls.
            let dated = dates.peek().map_or(times.len(), |(at, _)| at.saturating_sub(row).clamp(1, times.len()));
            let length = 1 + times[..dated].windows(2).take_while(|pair| pair[1] >= pair[0]).count();
            let day;
            (day, times) = times.split_at_mut(length);
            (self.seen, self.date, row) = (Some((first, day[length - 1])), date.or(self.date), row + length);
            let passed = self.passed;
            day.iter_mut().for_each(|time| *time = (*time - first + passed) / NANOSECONDS);
        }
    }
}
