//! Which of a log's columns keep time, which only count or comment, and which are measurements.
//! Every format shares these rules.

use super::axis::{Axis, TimeColumn};
use super::column::{FieldType, Sampled, unit_of_time_in, words_of};
use crate::input::ReadOptions;
use crate::input::header::Heading;
use crate::input::header::settings::{StatedRate, StatedTime};
use crate::input::log::LogRequest;
use crate::input::warning::LogWarning;
use crate::units::find_name;
use crate::{Error, Result, words};

/// A spreadsheet's numbers for the days of the years 2000 to 2099, and MATLAB's.
const SERIAL_DATES: [std::ops::Range<f64>; 2] = [36_526.0..73_051.0, 730_486.0..767_011.0];
/// The seconds in each unit that a time column may have without saying so.
const TIME_UNITS: [f64; 7] = [1.0, 1e-3, 1e-6, 1e-9, 60.0, 3600.0, 86_400.0];

pub(crate) struct Roles {
    pub(crate) axis: Axis,
    pub(crate) time: Option<TimeColumn>,
    /// Every column that may keep the time of some channels, with `time` first. Empty if that is `None`.
    pub(crate) clocks: Vec<TimeColumn>,
    pub(crate) time_in_words: String,
    /// The measured channels, and the column of each. Their names may repeat.
    pub(crate) offers: Vec<Heading>,
    pub(crate) positions: Vec<usize>,
    pub(crate) ignored: Vec<String>,
    pub(crate) warnings: Vec<LogWarning>,
}

impl Roles {
    pub(crate) fn assign(columns: &[Sampled], stated: &StatedTime, options: &ReadOptions) -> Result<Self> {
        let mut warnings = Vec::new();
        let unwanted = options.time.as_deref().is_some_and(|name| name.eq_ignore_ascii_case("none"));
        let named_times: Vec<bool> = columns.iter().map(Sampled::is_named_time).collect();
        let found = match &options.time {
            Some(_) if unwanted => None,
            Some(name) => Some(given_time(columns, name)?),
            None => guess_time(columns, &named_times, stated.rate.is_some()),
        };
        let mut time = match found {
            Some(at) => time_column(columns, at, stated, options, &mut warnings)?,
            None => None,
        };
        let (axis, time_in_words) = match (options.rate, time, &stated.rate) {
            (Some(given), ..) => {
                let own = time.take().and_then(|time| Some(1.0 / (columns[time.at].even_step()? * time.seconds?)));
                warnings.clear();
                warnings.extend(
                    own.filter(|own| (own / given - 1.0).abs() > 0.05)
                        .map(|own| LogWarning::RateOverTime { given, own }),
                );
                (Axis::Even { start: 0.0, rate: given }, "the given rate".to_string())
            }
            (None, Some(time), _) => (Axis::Column, time.in_words(&columns[time.at].heading.name)),
            (None, None, Some(StatedRate { start, rate, key })) => {
                (Axis::Even { start: *start, rate: *rate }, key.clone())
            }
            (None, None, None) => (Axis::Count, "none, so samples are counted".to_string()),
        };

        let mut clocks = Vec::from_iter(time);
        let (mut offers, mut positions, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
        for (at, column) in columns.iter().enumerate().filter(|&(at, _)| time.is_none_or(|time| time.at != at)) {
            let name = &column.heading.name;
            // An oscilloscope writes the time again before each channel.
            let copies_time =
                || !column.named && time.is_some_and(|time| column.values().eq(columns[time.at].values()));
            let keeps_place =
                || named_times[at] || ["X_Value", "ms"].contains(&name.as_str()) || column.counts(at) || copies_time();
            let holds_numbers = column.holds == FieldType::Number || (column.holds == FieldType::Empty && column.named);
            if holds_numbers
                && Some(at) != found
                && !column.is_remark()
                && (unwanted && !column.named || !keeps_place())
            {
                offers.push(column.heading.clone());
                positions.push(at);
            } else if column.named || column.holds != FieldType::Empty {
                ignored.push(name.clone());
            }
            if time.is_some() && options.time.is_none() && (named_times[at] || column.holds == FieldType::Clock) {
                let stated = StatedTime { rate: None, seconds: stated.seconds.or(time.and_then(|time| time.seconds)) };
                clocks.extend(time_column(columns, at, &stated, options, &mut Vec::new())?);
            }
        }
        Ok(Self { axis, time, clocks, time_in_words, offers, positions, ignored, warnings })
    }
}

/// Of some `clocks`, the one that keeps the time of the channel in column `at`: one that is named for it,
/// as `Time Fz` is, or else the nearest before it of those that are named alike, or else the first.
pub(crate) fn own_clock(columns: &[Sampled], at: usize, clocks: &[TimeColumn]) -> Option<TimeColumn> {
    let [first, others @ ..] = clocks else { return None };
    if others.is_empty() {
        return Some(*first);
    }
    let words = |at: usize| words_of(&columns[at].heading.name);
    let (own, is_number) = (words(at), |word: &String| word.starts_with(|letter: char| letter.is_ascii_digit()));
    let named_for_it = |clock: &&TimeColumn| {
        let all = words(clock.at);
        all.len() > own.len() && !own.is_empty() && (all.starts_with(&own) || all.ends_with(&own))
    };
    // `t2` goes with `F2`, wherever they stand, if the clocks stand together.
    let together = clocks.iter().all(|clock| clock.at.abs_diff(first.at) < clocks.len());
    let numbered = |clock: &&TimeColumn| {
        together && own.last().filter(|last| is_number(last)).is_some_and(|last| words(clock.at).last() == Some(last))
    };
    // The words up to a number, as `Time 2 - slow rate` and `Time.1` have.
    let stem = |at: usize| Vec::from_iter(words(at).into_iter().take_while(|word| !is_number(word)));
    let alike = clocks.iter().filter(|clock| !together && clock.at < at && stem(clock.at) == stem(first.at));
    let found = clocks.iter().find(named_for_it).or_else(|| clocks.iter().find(numbered));
    found.or_else(|| alike.max_by_key(|clock| clock.at)).or(Some(first)).copied()
}

/// The positions among `offers` of the channels that were asked for.
pub(crate) fn choose(offers: &[Heading], request: &LogRequest) -> Result<Vec<usize>> {
    if offers.is_empty() {
        return Err(Error::new(
            "the log has no column of measurements",
            "See what was understood with ⟨cutfit inspect⟩; ⟨time=none⟩ keeps a column that was taken for the time.",
        ));
    }
    if request.channels.is_empty() {
        return Ok((0..offers.len()).collect());
    }
    let known: Vec<_> = offers.iter().map(|offer| (offer.name.as_str(), offer.header.as_str())).collect();
    let mut chosen = Vec::new();
    for name in &request.channels {
        match find_name(name, &known, "channel")? {
            Some(at) if !chosen.contains(&at) => chosen.push(at),
            None if !request.allow_absent => {
                let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
                return Err(Error::new(
                    format!("there is no channel `{name}`"),
                    words::suggest(name, "channels", &names),
                ));
            }
            _ => {}
        }
    }
    Ok(chosen)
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
    if !matches!(columns[at].holds, FieldType::Number | FieldType::Clock) {
        return Err(Error::new(
            "the column holds neither numbers nor clock times",
            "Name another with ⟨time⟩, or give ⟨rate⟩.",
        )
        .in_column(name));
    }
    Ok(at)
}

/// A column of elapsed time is finer than a clock beside it. With neither, a first column that
/// rises in even steps keeps time, unless it counts the rows.
fn guess_time(columns: &[Sampled], named_times: &[bool], has_rate: bool) -> Option<usize> {
    let unnamed = || {
        let first = (0..columns.len()).find(|&at| columns[at].holds != FieldType::Empty && !columns[at].counts(at))?;
        let column = &columns[first];
        let ticks = column.holds == FieldType::Number && column.heading.unit.is_none() && column.ticks();
        // A time that starts again is an error, unless the file gives a reason to think that it is no time.
        let falls = !column.rises() && (column.named || has_rate);
        // LabVIEW names its column of times even when it leaves it empty.
        let has_own = columns[..first].iter().any(|column| column.heading.name == "X_Value");
        (columns.len() > first + 1 && ticks && !falls && !has_own).then_some(first)
    };
    // Of two clocks, one may show only the day, or the time at which the log began.
    let clocks = || (0..columns.len()).filter(|&at| columns[at].holds == FieldType::Clock);
    let moves = |at: &usize| columns[*at].opening.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let clock = clocks().rev().max_by_key(moves);
    let named = || (0..columns.len()).filter(|&at| named_times[at]);
    let rising = named().find(|&at| columns[at].rises() && (clock.is_none() || columns[at].heading.name != "ms"));
    // A first time that runs backwards is an error, and no reason to take another.
    let stands_still = |&at: &usize| columns[at].values().all(|value| Some(&value) == columns[at].opening.first());
    let first = || named().next().filter(|first| clock.is_none() && (rising.is_none() || !stands_still(first)));
    first().or(rising).or(clock).or_else(unnamed)
}

/// The column at `at` as a time; `None` if its unit would be a guess, and the file states a rate that it belies.
fn time_column(
    columns: &[Sampled],
    at: usize,
    stated: &StatedTime,
    options: &ReadOptions,
    warnings: &mut Vec<LogWarning>,
) -> Result<Option<TimeColumn>> {
    let (column, in_units) = (&columns[at], |seconds| Ok(Some(TimeColumn { at, seconds: Some(seconds) })));
    if column.holds == FieldType::Clock {
        return Ok(Some(TimeColumn { at, seconds: None }));
    }
    if let Some(seconds) = options.given_time_unit()?.or(unit_of_time_in(&column.heading)).or(stated.seconds) {
        return in_units(seconds);
    }
    let name = column.heading.name.clone();
    // Seconds since 1970 reached 10⁹ in 2001, so a larger stamp counts something smaller.
    let since_1970 =
        |seconds: &f64| column.opening.first().is_some_and(|stamp| (1e9..5e9).contains(&(stamp * seconds)));
    // The unit that makes a span of the column last so many seconds.
    let unit_of =
        |span: f64, seconds: f64| TIME_UNITS.into_iter().find(|unit| (0.7..1.4).contains(&(span * unit / seconds)));
    let span = |column: &Sampled| Some(column.values().next_back()? - column.values().next()?);
    let by_clock = || {
        let clock = columns.iter().find(|other| other.holds == FieldType::Clock)?;
        unit_of(span(column)?, span(clock).filter(|_| clock.values().count() == column.values().count())?)
    };
    let steps = column.rough_step().zip(stated.rate.as_ref());
    let by_rate = || steps.and_then(|(step, stated)| unit_of(step, stated.rate.recip()));
    if let Some(seconds) = TIME_UNITS[..4].iter().copied().find(since_1970).or_else(by_rate).or_else(by_clock) {
        return in_units(seconds);
    }
    let dated = ["date", "stamp"].iter().any(|word| name.to_lowercase().contains(word));
    // No logger takes 86,400 samples a second, or a multiple of that.
    let a_second = column.rough_step().map(|step| 1.0 / step / 86_400.0);
    let whole = |rate: f64| (rate / rate.round() - 1.0).abs() < 0.005;
    let dated = dated || a_second.is_some_and(|rate| whole(rate) || (whole(rate.recip()) && rate > 0.015));
    let are_days = |days: &std::ops::Range<f64>| column.opening.iter().all(|day| days.contains(day));
    if dated && !column.is_whole() && SERIAL_DATES.iter().any(are_days) {
        warnings.push(LogWarning::SerialDates { column: name });
        return in_units(86_400.0);
    }
    if let Some((step, StatedRate { rate, key, .. })) = steps.filter(|_| options.time.is_none()) {
        // Whole numbers count something; fractions are the seconds of a log that was thinned.
        let column_used = !column.is_whole();
        let (key, stated, own) = (key.clone(), *rate, step.recip());
        if column_used || step != 1.0 {
            warnings.push(LogWarning::RatesDisagree { column: name, key, stated, own, column_used });
        }
        return if column_used { in_units(1.0) } else { Ok(None) };
    }
    let coarse = column.is_whole() && column.rises() && column.even_step() != Some(1.0) && name != "X_Value";
    if coarse || (options.time.is_none() && column.named && !column.is_named_time()) {
        warnings.push(LogWarning::GuessedTime { column: name });
    }
    in_units(1.0)
}
