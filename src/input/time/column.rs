//! What a column's name and its first values say of it.

use crate::input::header::Heading;
use crate::input::header::settings::is_among;
use crate::input::options::seconds_in;
use crate::units::{Dimension, Unit, split_header};

/// Words for time, in lower case.
const TIME_WORDS: &str = "time times timestamp timestamps datetime elapsed seconds second secs sec millis milliseconds \
    micros tout reltime zeit messzeit uhrzeit laufzeit prüfzeit zeitstempel temps tiempo tempo timp tijd tid aika idő czas čas cas \
    zaman время час 时间 時間 時刻 시간";
/// Names of a column that numbers the rows.
const COUNTERS: &str = "sample samples scan sweep index idx no nr n° # i row record point points count counter number num \
    id unnamed reading frame seq sequence place 序号 番号 №";
/// First words of a column that is no measurement, whatever it holds.
const REMARKS: &str = "alarm comment comments remark remarks note notes date event events";

/// What a field holds, or most of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldType {
    Empty,
    Text,
    Date,
    Clock,
    Number,
    /// A number with a label before it or a unit after it, as text has them.
    Dressed,
}

/// A column, with its first few numbers and some from further on. Clock times are in seconds.
pub(crate) struct Sampled {
    pub(crate) heading: Heading,
    /// Whether the file or the user gave the heading.
    pub(crate) named: bool,
    pub(crate) holds: FieldType,
    pub(crate) opening: Vec<f64>,
    pub(crate) later: Vec<f64>,
}

/// A name's words in lower case. `ElapsedTime2` has three.
pub(crate) fn words_of(name: &str) -> Vec<String> {
    let (mut words, mut before) = (Vec::<String>::new(), ' ');
    let parts = |letter: char| " _-/.:&[]".contains(letter);
    for letter in name.chars() {
        let starts = parts(before)
            || (before.is_lowercase() && letter.is_uppercase() && words.last().is_some_and(|word| word.len() > 2))
            || (before.is_alphabetic() && letter.is_ascii_digit());
        match words.last_mut() {
            _ if parts(letter) => {}
            Some(word) if !starts => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        before = letter;
    }
    words
}

/// Whether a header names the time, as `Time`, `t [ms]`, `time_s` and `X_Value` do.
pub(crate) fn is_time_name(header: &str) -> bool {
    let (name, _) = split_header(header);
    // Chinese and Japanese put no space between words.
    let is_time = |word: &String| is_among(word, TIME_WORDS) || ["时间", "時間"].iter().any(|end| word.ends_with(end));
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
    match &heading.unit {
        // Such as `seconds since 2024-08-09`, or `s, relative`.
        Some(unit) => seconds_in(unit).or_else(|| seconds_in(unit.split([' ', ',']).next()?)),
        None => seconds_in(words_of(&heading.name).last()?),
    }
}

/// Whether a column's values could make it a time or a counter. A first column's always could.
pub(crate) fn may_keep_place(Heading { name, unit, .. }: &Heading) -> bool {
    is_time_name(name)
        || name.starts_with('t')
        || unit.as_deref().and_then(seconds_in).is_some()
        || words_of(name).iter().any(|word| is_among(word, COUNTERS))
}

impl Sampled {
    pub(crate) fn values(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        self.opening.iter().chain(&self.later).copied()
    }

    /// The step of the first rows, if they rise and their steps differ only by rounding.
    pub(super) fn even_step(&self) -> Option<f64> {
        mean_step(&self.opening, 0.05)
    }

    /// The step of the first rows, if they rise as a clock that jitters does.
    pub(super) fn rough_step(&self) -> Option<f64> {
        mean_step(&self.opening, 0.5)
    }

    /// Whether the values rise as time does. Stamps that are coarse or jitter are even only over
    /// longer spans, and the later rows are about equally far apart.
    pub(super) fn ticks(&self) -> bool {
        self.even_step().is_some() || (self.rises() && self.later.len() > 4 && mean_step(&self.later, 0.35).is_some())
    }

    /// Whether the values never fall, and end above where they start.
    pub(super) fn rises(&self) -> bool {
        self.values().is_sorted() && self.values().next() < self.values().next_back()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.values().all(|value| value.fract() == 0.0)
    }

    fn dimension(&self) -> Option<Dimension> {
        self.heading.unit.as_deref().and_then(Unit::parse).map(|unit| unit.dimension)
    }

    /// Whether it numbers the rows. What stands in the place of its unit may be `NO.` or `Sequence`.
    pub(super) fn counts(&self, at: usize) -> bool {
        let is_counter = |text: &str| words_of(text).iter().any(|word| is_among(word, COUNTERS));
        let Heading { name, unit, .. } = &self.heading;
        self.is_whole()
            && self.even_step().is_some_and(|step| (at == 0 && step == 1.0) || (self.named && is_counter(name)))
            && unit.as_deref().is_none_or(|unit| is_counter(unit) || (is_counter(name) && self.dimension().is_none()))
    }

    pub(super) fn is_remark(&self) -> bool {
        words_of(&self.heading.name).first().is_some_and(|word| is_among(word, REMARKS))
    }

    /// Whether its header says that it keeps time. `T_s` may be a temperature, and a `cycle time`
    /// may stand still, so the values have a say where the name is not plain.
    pub(super) fn is_named_time(&self) -> bool {
        let (name, dimension) = (&self.heading.name, self.dimension());
        if self.holds != FieldType::Number || dimension.is_some_and(|dimension| dimension != Dimension::Time) {
            return false;
        }
        let suggests = || dimension.is_some() || (self.named && is_time_name(name));
        match name.as_str() {
            "t" => dimension.is_some() || self.opening.is_sorted(),
            _ if name == "X_Value" || is_among(&name.to_lowercase(), TIME_WORDS) => true,
            // `t1` and `t_Fz` may be thermocouples, which never rise so evenly.
            _ if name.starts_with('t') && words_of(name)[0] == "t" && mean_step(&self.opening, 1e-3).is_some() => {
                self.rises()
            }
            _ => suggests() && (self.ticks() || self.rises()),
        }
    }
}

/// The mean step of rising values, if no step differs from it by more than this share.
fn mean_step(values: &[f64], share: f64) -> Option<f64> {
    let step = (values.last()? - values.first()?) / (values.len() - 1) as f64;
    let even = values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= share * step);
    (values.len() > 2 && step > 0.0 && even).then_some(step)
}
