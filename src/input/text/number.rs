//! Numbers as people and instruments spell them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// 12.5
    #[cfg_attr(feature = "cli", value(alias = ".", alias = "dot"))]
    #[serde(alias = ".", alias = "dot")]
    Point,
    /// 12,5
    #[cfg_attr(feature = "cli", value(alias = ","))]
    #[serde(alias = ",")]
    Comma,
}

impl Decimal {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// Every power of ten that a double holds exactly.
pub(crate) const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// No double needs more characters, even written without an exponent.
const LONGEST_NUMBER: usize = 400;

/// What people, spreadsheets and instruments write where there is no value, in any letter case.
const MISSING_MARKS: &[&str] =
    &["-", "--", "---", "–", "—", "?", ".", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "-nan", "+nan", "null"];
/// What instruments write for an open or overloaded sensor. In a table these could be labels.
const SENSOR_MARKS: &[&str] = &[
    "inf",
    "+inf",
    "-inf",
    "infinity",
    "-infinity",
    "∞",
    "-∞",
    "open",
    "open tc",
    "otc",
    "over",
    "+over",
    "-over",
    "under",
    "overload",
    "overflow",
    "ovld",
    "ol",
    "burnout",
    "+++++++",
    "-------",
    "none",
    "1.#qnan",
    "-1.#ind",
];

/// A number in the plain form `[sign] digits [mark digits] [e [sign] digits]`, correctly rounded.
pub(crate) fn plain(text: &[u8], mark: u8) -> Option<f64> {
    short_decimal(text, mark).or_else(|| long_decimal(text, mark))
}

/// With at most 15 digits, the digits as an integer and the power of ten are both exact doubles,
/// so their quotient is correctly rounded (Clinger, "How to read floating point numbers
/// accurately", 1990).
fn short_decimal(text: &[u8], mark: u8) -> Option<f64> {
    let (negative, digits) = match text {
        [b'-', rest @ ..] => (true, rest),
        _ => (false, text),
    };
    if digits.len() > 15 {
        return None;
    }
    let (mut whole, mut places) = (0_i64, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => whole = whole * 10 + i64::from(digit),
            _ if byte == mark && places.is_none() => places = Some(digits.len() - at - 1),
            _ => return None,
        }
    }
    if digits.len() == usize::from(places.is_some()) {
        return None;
    }
    let size = whole as f64 / POWERS_OF_TEN[places.unwrap_or(0)];
    Some(if negative { -size } else { size })
}

pub(crate) fn long_decimal(text: &[u8], mark: u8) -> Option<f64> {
    // A last digit rules out the words `inf` and `nan`.
    if !text.last().is_some_and(|&last| last.is_ascii_digit() || last == mark) {
        return None;
    }
    let value: f64 = if mark == b'.' {
        fast_float2::parse(text).ok()?
    } else {
        let swap = |&byte: &u8| {
            if byte == mark {
                b'.'
            } else if byte == b'.' {
                mark
            } else {
                byte
            }
        };
        let mut short = [0; 32];
        match short.get_mut(..text.len()) {
            Some(copy) => {
                copy.iter_mut().zip(text).for_each(|(to, from)| *to = swap(from));
                fast_float2::parse(copy).ok()?
            }
            None => fast_float2::parse(text.iter().map(swap).collect::<Vec<u8>>()).ok()?,
        }
    };
    value.is_finite().then_some(value)
}

/// What a field says, before the file's decimal mark is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    Missing,
    Text,
    /// A number with one reading, and the decimal mark that it proves, if any.
    Number(f64, Option<Decimal>),
    /// Such as `1,234`: `value` if `mark` is the decimal mark, and `grouped` if it is not.
    Either {
        mark: Decimal,
        value: f64,
        grouped: f64,
    },
}

impl Spelling {
    pub(crate) fn of(field: &[u8]) -> Self {
        if field.is_empty() {
            return Self::Missing;
        }
        for mark in [Decimal::Point, Decimal::Comma] {
            let Some(value) = plain(field, mark.byte()) else { continue };
            if !field.contains(&mark.byte()) {
                return Self::Number(value, None);
            }
            let three_places = field.len() > 4 && field[field.len() - 4] == mark.byte();
            return match three_places.then(|| ungrouped(field, mark.byte(), mark.other())).flatten() {
                Some(grouped) => Self::Either { mark, value, grouped },
                None => Self::Number(value, Some(mark)),
            };
        }
        if is_among(field, MISSING_MARKS) {
            return Self::Missing;
        }
        if field.len() > LONGEST_NUMBER || field[0].is_ascii_alphabetic() {
            return Self::Text;
        }
        if !field.is_ascii() {
            let typed = in_ascii(field);
            return if typed.is_ascii() { Self::of(typed.trim().as_bytes()) } else { Self::Text };
        }
        // Some loggers pad a number between its sign and its digits.
        if let [sign @ (b'+' | b'-'), b' ', rest @ ..] = field {
            return Self::of(&[&[*sign], rest.trim_ascii_start()].concat());
        }
        for mark in [Decimal::Point, Decimal::Comma] {
            for group in [mark.other().byte(), b' ', b'\''] {
                if let Some(value) = ungrouped(field, group, mark) {
                    let proves = field.iter().any(|byte| b".,".contains(byte));
                    return Self::Number(value, proves.then_some(mark));
                }
            }
        }
        Self::Text
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Number(..) | Self::Either { .. })
    }

    /// The number, where `decimal` is the decimal mark.
    pub(crate) fn with(self, decimal: Decimal) -> Option<f64> {
        match self {
            Self::Number(value, _) => Some(value),
            Self::Either { mark, value, grouped } => Some(if mark == decimal { value } else { grouped }),
            Self::Missing | Self::Text => None,
        }
    }
}

/// Reads `1,234,567.8`: one to three digits, then groups of exactly three.
fn ungrouped(field: &[u8], group: u8, decimal: Decimal) -> Option<f64> {
    let unsigned = field.strip_prefix(b"-").or_else(|| field.strip_prefix(b"+")).unwrap_or(field);
    let (whole, fraction) = unsigned.split_at(memchr::memchr(decimal.byte(), unsigned).unwrap_or(unsigned.len()));
    let mut groups = whole.split(|&byte| byte == group);
    let first = groups.next()?;
    let regular = (1..=3).contains(&first.len())
        && first.len() < whole.len()
        && first[0] != b'0'
        && groups.all(|digits| digits.len() == 3 && digits.iter().all(u8::is_ascii_digit))
        && !fraction.contains(&group);
    if !regular {
        return None;
    }
    let mut digits = [0; 40];
    let length = field.iter().filter(|&&byte| byte != group).zip(&mut digits).map(|(from, to)| *to = *from).count();
    plain(digits.get(..length).filter(|_| field.len() <= digits.len())?, decimal.byte())
}

/// Replaces the typographic minus, spaces and apostrophe, and full-width digits.
fn in_ascii(field: &[u8]) -> String {
    let plain = |letter| match letter {
        '−' | '–' | '‐' | '‑' => '-',
        '’' => '\'',
        other => narrow(other),
    };
    String::from_utf8_lossy(field).chars().map(plain).collect()
}

/// The plain form of a special space or a full-width letter, which looks the same to a reader.
pub(crate) fn narrow(letter: char) -> char {
    match letter {
        '\u{a0}' | '\u{2009}' | '\u{202f}' | '\u{3000}' => ' ',
        '！'..='～' => char::from((u32::from(letter) - 0xfee0) as u8),
        other => other,
    }
}

fn is_among(field: &[u8], marks: &[&str]) -> bool {
    marks.iter().any(|mark| field.eq_ignore_ascii_case(mark.as_bytes()))
}

/// Whether a log's field is an instrument's word for an open or overloaded sensor.
pub(crate) fn is_sensor_mark(field: &[u8]) -> bool {
    is_among(field, SENSOR_MARKS)
}

/// A number in a file's name or an option, where either mark is decimal.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    match Spelling::of(text.trim().as_bytes()) {
        Spelling::Number(value, _) | Spelling::Either { value, .. } => Some(value),
        Spelling::Missing | Spelling::Text => None,
    }
}

/// Which decimal marks some fields prove.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Evidence {
    points: usize,
    commas: usize,
}

impl Evidence {
    pub(crate) fn add(&mut self, spelling: Spelling) {
        match spelling {
            Spelling::Number(_, Some(Decimal::Point)) => self.points += 1,
            Spelling::Number(_, Some(Decimal::Comma)) => self.commas += 1,
            _ => {}
        }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.points + self.commas == 0
    }

    /// The mark, if the fields agree on one.
    pub(crate) fn unanimous(self) -> Option<Decimal> {
        self.majority().filter(|_| self.points.min(self.commas) == 0)
    }

    pub(crate) fn majority(self) -> Option<Decimal> {
        (!self.is_empty()).then_some(if self.commas > self.points { Decimal::Comma } else { Decimal::Point })
    }
}
