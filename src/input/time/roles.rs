//! Which of a log's columns keeps time, which only count or comment, and which are measurements.
//! Text and columnar logs share these rules.

use super::timeline::Axis;
use crate::input::ReadOptions;
use crate::input::header::Heading;
use crate::input::options::seconds_in;
use crate::units::{Dimension, Unit, find_name, split_header};
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// Words for time, in lower case.
const TIME_WORDS: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "elapsed",
    "seconds",
    "secs",
    "sec",
    "millis",
    "milliseconds",
    "micros",
    "zeit",
    "messzeit",
    "uhrzeit",
    "temps",
    "tiempo",
    "tempo",
    "timp",
    "tijd",
    "tid",
    "czas",
    "čas",
    "cas",
    "zaman",
    "время",
    "час",
    "时间",
    "時間",
    "시간",
];
/// Names of a column that numbers the rows.
const COUNTERS: &[&str] = &[
    "sample", "samples", "scan", "sweep", "index", "idx", "no", "nr", "n°", "#", "i", "row", "record", "point",
    "count", "counter", "number", "id", "unnamed",
];
/// First words of a column that is no measurement, whatever it holds.
const REMARKS: &[&str] =
    &["alarm", "comment", "comments", "remark", "remarks", "note", "notes", "date", "event", "events"];

/// A spreadsheet's numbers for the days of the years 2000 to 2099.
const SERIAL_DATES: std::ops::Range<f64> = 36_526.0..73_051.0;

/// What a field holds, or most of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Text,
    Date,
    Clock,
    Number,
}

/// A column, with its first few numbers and some from further on.
pub(crate) struct Sampled {
    pub(crate) heading: Heading,
    /// Whether the file or the user gave the heading.
    pub(crate) named: bool,
    pub(crate) kind: Kind,
    pub(crate) opening: Vec<f64>,
    pub(crate) later: Vec<f64>,
}

fn words_of(name: &str) -> Vec<String> {
    let words = name.split([' ', '_', '-', '/', '.', ':', '&', '[', ']']).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// Whether a header names the time, as `Time`, `t [ms]`, `time_s` and `X_Value` do.
pub(crate) fn is_time_name(header: &str) -> bool {
    let (name, _) = split_header(header);
    let is_time = |word: &String| TIME_WORDS.contains(&word.as_str());
    match &words_of(&name)[..] {
        [only] => is_time(only) || name == "t" || ["ms", "s"].contains(&name.as_str()),
        [first, second] if (first == "t" && seconds_in(second).is_some()) || (first == "x" && second == "value") => {
            true
        }
        words => words.iter().any(is_time),
    }
}

/// The seconds in the unit that a header gives, in brackets or as its last word.
pub(crate) fn unit_of_time_in(heading: &Heading) -> Option<f64> {
    match (&heading.unit, words_of(&heading.name).last().map(String::as_str)) {
        (Some(unit), _) => seconds_in(unit),
        (None, Some("millis")) => Some(1e-3),
        (None, Some("micros")) => Some(1e-6),
        (None, last) => seconds_in(last?),
    }
}

impl Sampled {
    /// The step of the first rows, if they rise and their steps differ only by rounding.
    fn even_step(&self) -> Option<f64> {
        mean_step(&self.opening, 0.05)
    }

    /// Whether the values rise as time does. Stamps that are coarse or jitter are even only over
    /// longer spans, and the later rows are about equally far apart.
    fn ticks(&self) -> bool {
        self.even_step().is_some() || (self.rises() && self.later.len() > 4 && mean_step(&self.later, 0.35).is_some())
    }

    /// Whether the values never fall, and end above where they start.
    fn rises(&self) -> bool {
        let all = || self.opening.iter().chain(&self.later);
        all().is_sorted() && all().next() < all().next_back()
    }

    fn is_whole(&self) -> bool {
        self.opening.iter().chain(&self.later).all(|value| value.fract() == 0.0)
    }

    fn counts(&self, at: usize) -> bool {
        let named = || words_of(&self.heading.name).iter().any(|word| COUNTERS.contains(&word.as_str()));
        self.heading.unit.is_none()
            && self.is_whole()
            && self.even_step().is_some_and(|step| (at == 0 && step == 1.0) || (self.named && named()))
    }

    /// Whether its header says that it keeps time. `T_s` may be a temperature, and a `cycle time`
    /// may stand still, so the values have a say where the name is not plain.
    fn is_named_time(&self) -> bool {
        let Heading { name, unit, .. } = &self.heading;
        let dimension = unit.as_deref().and_then(Unit::parse).map(|unit| unit.dimension);
        let plain = ["X_Value", "t"].contains(&name.as_str()) || TIME_WORDS.contains(&name.to_lowercase().as_str());
        let suggests = || dimension.is_some() || is_time_name(name);
        self.kind == Kind::Number
            && self.named
            && dimension.is_none_or(|dimension| dimension == Dimension::Time)
            && if plain {
                name != "t" || self.opening.is_sorted()
            } else {
                suggests() && (self.ticks() || self.rises())
            }
    }
}

/// The mean step of rising values, if no step differs from it by more than this share.
fn mean_step(values: &[f64], share: f64) -> Option<f64> {
    let step = (values.last()? - values.first()?) / (values.len() - 1) as f64;
    let even = values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= share * step);
    (values.len() > 2 && step > 0.0 && even).then_some(step)
}

/// The column that gives each row its time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TimeColumn {
    pub(crate) at: usize,
    /// The seconds in its unit; `None` for clock times.
    pub(crate) seconds: Option<f64>,
}

impl TimeColumn {
    /// Dividing by a thousand gives the double that the same time in seconds would.
    pub(crate) fn to_seconds(self, times: &mut [f64]) {
        match self.seconds {
            Some(seconds) if seconds < 1.0 => {
                let parts = seconds.recip().round();
                times.iter_mut().for_each(|time| *time /= parts);
            }
            Some(seconds) if seconds > 1.0 => times.iter_mut().for_each(|time| *time *= seconds),
            _ => {}
        }
    }
}

pub(crate) struct Roles {
    pub(crate) axis: Axis,
    pub(crate) time: Option<TimeColumn>,
    pub(crate) time_in_words: String,
    /// The measured channels, and the column of each.
    pub(crate) offers: Vec<Heading>,
    pub(crate) positions: Vec<usize>,
    pub(crate) ignored: Vec<String>,
    pub(crate) warnings: Vec<Warning>,
}

impl Roles {
    /// `stated` is the axis that the file's preamble gives, with the key that gives it.
    pub(crate) fn assign(
        columns: &[Sampled],
        stated: Option<(Axis, &str)>,
        file: &str,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut warnings = Vec::new();
        let unwanted = options.time.as_deref().is_some_and(|name| name.eq_ignore_ascii_case("none"));
        let found = match &options.time {
            Some(_) if unwanted => None,
            Some(name) => Some(given_time(columns, name)?),
            None => guess_time(columns),
        };
        let time = match found {
            Some(at) => Some(TimeColumn { at, seconds: unit_of_time(&columns[at], file, options, &mut warnings)? }),
            None => None,
        };
        let (axis, time_in_words) = match (options.rate, time, stated) {
            (Some(rate), ..) => {
                let own = time.and_then(|time| Some(1.0 / (columns[time.at].even_step()? * time.seconds?)));
                if let Some(own) = own.filter(|own| (own / rate - 1.0).abs() > 0.05) {
                    warnings.push(Code::Assumed.warn(format!(
                        "{file}: the given rate of {rate} Hz was used, though the time column suggests {} Hz.",
                        words::short(own)
                    )));
                }
                (Axis::Even { start: 0.0, rate }, "the given rate".to_string())
            }
            (None, Some(TimeColumn { at, seconds }), _) => {
                let unit = match seconds {
                    None => "clock times".to_string(),
                    Some(1.0) => "in seconds".to_string(),
                    Some(seconds) => format!("in units of {} s", words::short(seconds)),
                };
                (Axis::Column, format!("column {}, {unit}", columns[at].heading.name))
            }
            (None, None, Some((axis, key))) => (axis, format!("`{key}` above the rows")),
            (None, None, None) => (Axis::Count, "none, so samples are counted".to_string()),
        };

        let (mut offers, mut positions, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
        for (at, column) in columns.iter().enumerate().filter(|&(at, _)| Some(at) != found || options.rate.is_some()) {
            let Heading { header, name, unit } = column.heading.clone();
            let remark = || words_of(&name).first().is_some_and(|word| REMARKS.contains(&word.as_str()));
            let keeps_place =
                || column.is_named_time() || ["X_Value", "ms"].contains(&name.as_str()) || column.counts(at);
            let holds_numbers = column.kind == Kind::Number || (column.kind == Kind::Empty && column.named);
            if holds_numbers && Some(at) != found && !remark() && (unwanted && !column.named || !keeps_place()) {
                offers.push(Heading { header, name, unit });
                positions.push(at);
            } else if column.named || column.kind != Kind::Empty {
                ignored.push(name);
            }
        }
        crate::input::time::timeline::tell_apart(&mut offers);
        Ok(Self {
            axis,
            time: time.filter(|_| axis == Axis::Column),
            time_in_words,
            offers,
            positions,
            ignored,
            warnings,
        })
    }
}

fn given_time(columns: &[Sampled], name: &str) -> Result<usize> {
    let known: Vec<_> =
        columns.iter().map(|column| (column.heading.name.as_str(), column.heading.header.as_str())).collect();
    let position =
        name.strip_prefix('c').unwrap_or(name).parse::<usize>().ok().filter(|at| (1..=known.len()).contains(at));
    let at = find_name(name, &known, "column")?.or(position.map(|at| at - 1)).ok_or_else(|| {
        let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
        Error::new(format!("there is no time column `{name}`"), words::suggest(name, "columns", &names))
    })?;
    if !matches!(columns[at].kind, Kind::Number | Kind::Clock) {
        return Err(Error::new(
            "the column holds neither numbers nor clock times",
            "Name another with `--time`, or give `--rate`.",
        )
        .in_column(name));
    }
    Ok(at)
}

/// A column of elapsed time is finer than a clock beside it. With neither, a first column that
/// rises in even steps keeps time, unless it counts the rows.
fn guess_time(columns: &[Sampled]) -> Option<usize> {
    let first = (0..columns.len()).find(|&at| columns[at].kind != Kind::Empty && !columns[at].counts(at)).unwrap_or(0);
    let unnamed = columns.get(first).filter(|column| {
        columns.len() > first + 1
            && column.kind == Kind::Number
            && column.heading.unit.is_none()
            && column.ticks()
            && !column.counts(first)
    });
    // A logger's column of milliseconds beside its clock starts again every second.
    let clock = columns.iter().position(|column| column.kind == Kind::Clock);
    let beside_clock = |column: &Sampled| clock.is_none() || (column.rises() && column.heading.name != "ms");
    columns
        .iter()
        .position(|column| column.is_named_time() && beside_clock(column))
        .or(clock)
        .or(unnamed.map(|_| first))
}

fn unit_of_time(
    column: &Sampled,
    file: &str,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Option<f64>> {
    if column.kind == Kind::Clock {
        return Ok(None);
    }
    if let Some(seconds) = options.given_time_unit()?.or(unit_of_time_in(&column.heading)) {
        return Ok(Some(seconds));
    }
    let name = &column.heading.name;
    // Seconds since 1970 reached 10⁹ in 2001, so a larger stamp counts something smaller.
    let since_1970 =
        |seconds: &f64| column.opening.first().is_some_and(|stamp| (1e9..5e9).contains(&(stamp * seconds)));
    if let Some(seconds) = [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(since_1970) {
        return Ok(Some(seconds));
    }
    let dated = ["date", "stamp"].iter().any(|word| name.to_lowercase().contains(word));
    // No logger takes 86,400 samples a second, or a multiple of that.
    let a_second = column
        .opening
        .last()
        .zip(column.opening.first())
        .map(|(last, first)| (column.opening.len() - 1) as f64 / (last - first) / 86_400.0);
    let dated = dated || a_second.is_some_and(|rate| rate > 0.5 && (rate / rate.round() - 1.0).abs() < 0.005);
    if dated && !column.is_whole() && column.opening.iter().all(|day| SERIAL_DATES.contains(day)) {
        warnings.push(Code::Assumed.warn(format!(
            "{file}: column {name} was read as a spreadsheet's dates, which count days. `--time-unit s` reads it as seconds."
        )));
        return Ok(Some(86_400.0));
    }
    let coarse = column.is_whole() && column.rises() && column.even_step() != Some(1.0) && name != "X_Value";
    let guessed = options.time.is_none() && column.named && !column.is_named_time();
    if options.rate.is_none() && (coarse || guessed) {
        warnings.push(Code::Assumed.warn(format!(
            "{file}: column {name} was read as the time, in seconds. `--time-unit ms` changes its unit, and `--time none` \
             makes it a channel."
        )));
    }
    Ok(Some(1.0))
}
