//! Clock times and date stamps.

pub(crate) const NANOSECONDS: f64 = 1e9;
pub(crate) const DAY: f64 = 86_400.0 * NANOSECONDS;

const MONTHS: [&[u8; 3]; 12] =
    [b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov", b"dec"];

/// A date's three numbers as written. Whether the day or the month comes first is left open,
/// because a log needs only the days between two dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Date([u32; 3]);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    pub(crate) date: Option<Date>,
    /// Since midnight. A whole number, so that differences are exact.
    pub(crate) nanoseconds: f64,
    /// Only two parts were written, and they were read as minutes and seconds.
    pub(crate) minutes_first: bool,
}

impl Date {
    /// Reads `2024-08-09`, `9/8/2024`, `09.08.24`, `09-Aug-2024` or `Fri, August 9, 2024`.
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let (mut numbers, mut count, mut month) = ([0; 3], 0, None);
        for word in text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
            let mut rest = word;
            match take_number(&mut rest) {
                Some(number) if rest.is_empty() && word.len() == 8 && count == 0 => {
                    (numbers, count) = ([number / 10_000, number / 100 % 100, number % 100], 3);
                }
                Some(number) if rest.is_empty() && word.len() <= 4 => {
                    *numbers.get_mut(count)? = number;
                    count += 1;
                }
                Some(_) => return None,
                // Any other word is the day of the week.
                None => {
                    let start = word.get(..3)?;
                    month = MONTHS.iter().position(|name| start.eq_ignore_ascii_case(*name)).or(month);
                }
            }
        }
        let date = match (month, count, numbers) {
            (None, 3, _) => Self(numbers),
            (Some(month), 2, [year @ (100..), day, _] | [day, year, _]) => {
                Self([if year < 100 { year + 2000 } else { year }, month as u32 + 1, day])
            }
            _ => return None,
        };
        date.readings().iter().any(Option::is_some).then_some(date)
    }

    /// The day's number if the order is year-month-day, day-month-year, or month-day-year.
    fn readings(self) -> [Option<i64>; 3] {
        let [a, b, c] = self.0;
        [day_number(a, b, c), day_number(c, b, a), day_number(c, a, b)]
    }

    /// The days from `earlier`, in the order of day and month that makes them fewest; negative if
    /// every order makes this date the earlier one.
    pub(crate) fn days_since(self, earlier: Self) -> i64 {
        let spans = self.readings().into_iter().zip(earlier.readings()).filter_map(|(to, from)| Some(to? - from?));
        spans.min_by_key(|span| span.abs()).unwrap_or(-1)
    }
}

/// Days in the Gregorian calendar, counted with March as the first month so that the leap day is last.
fn day_number(year: u32, month: u32, day: u32) -> Option<i64> {
    if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return None;
    }
    let year = i64::from(if year < 100 { year + 2000 } else { year }) - i64::from(month < 3);
    let month = i64::from((month + 9) % 12);
    Some(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + i64::from(day))
}

/// Takes one to nine digits.
fn take_number(text: &mut &[u8]) -> Option<u32> {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    if !(1..=9).contains(&digits.len()) {
        return None;
    }
    *text = rest;
    Some(digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
}

/// Splits a stamp into its date, which may be empty, and its time.
pub(crate) fn split(field: &[u8]) -> Option<(&[u8], &[u8])> {
    let colon = field.iter().position(|&byte| byte == b':')?;
    let hours = field[..colon].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    Some(field.split_at(colon - hours))
}

impl Stamp {
    /// Reads `[date] h:mm[:ss][.fraction] [AM|PM] [Z|±hh:mm]`. The fraction may follow a point, a
    /// comma or, as BenchLink has it, a colon. OpenDocument's `PT10H24M07.5S` is a time too.
    pub(crate) fn parse(field: &[u8]) -> Option<Self> {
        if let Some(duration) = field.strip_prefix(b"PT") {
            let clock: Vec<u8> = duration
                .strip_suffix(b"S")?
                .iter()
                .map(|byte| if b"HM".contains(byte) { b':' } else { *byte })
                .collect();
            return Self::on(None, &clock).filter(|stamp| !stamp.minutes_first);
        }
        let (date, time) = split(field)?;
        let date = match date {
            [] => None,
            [date @ .., b'T' | b' ' | b'_' | b'-'] => Some(Date::parse(date)?),
            _ => return None,
        };
        Self::on(date, time)
    }

    /// Reads the time of a stamp whose date is known.
    pub(crate) fn on(date: Option<Date>, mut text: &[u8]) -> Option<Self> {
        let first = take_number(&mut text)?;
        let mut part = || {
            text = text.strip_prefix(b":")?;
            take_number(&mut text)
        };
        let (second, third) = (part()?, part());
        let mut fraction = 0;
        if let [b'.' | b',' | b':', rest @ ..] = text {
            let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
            let kept = &digits[..digits.len().min(9)];
            fraction = take_number(&mut { kept })? * 10_u32.pow(9 - kept.len() as u32);
            text = rest;
        }
        let minutes_first = third.is_none() && date.is_none() && text.is_empty();
        let (mut hours, minutes, seconds) =
            if minutes_first { (0, first, second) } else { (first, second, third.unwrap_or(0)) };
        if seconds > 60 || (minutes > 59 && !minutes_first) {
            return None;
        }
        // Recent systems put a narrow no-break space before AM and PM.
        text = text.strip_prefix("\u{202f}".as_bytes()).unwrap_or(text).trim_ascii();
        for (word, noon) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
            if let Some((start, rest)) = text.split_at_checked(word.len())
                && start.eq_ignore_ascii_case(word.as_bytes())
            {
                (hours, text) = (hours % 12 + noon, rest.trim_ascii());
            }
        }
        let whole = (f64::from(hours) * 60.0 + f64::from(minutes) - zone_minutes(text)?) * 60.0 + f64::from(seconds);
        Some(Self { date, nanoseconds: whole * NANOSECONDS + f64::from(fraction), minutes_first })
    }
}

/// Minutes ahead of UTC. A zone's name, such as `CET`, counts as none.
fn zone_minutes(text: &[u8]) -> Option<f64> {
    let name = text.iter().take(4).take_while(|byte| byte.is_ascii_uppercase()).count();
    let (sign, mut rest) = match &text[name..] {
        [] => return Some(0.0),
        [b'+', rest @ ..] => (1.0, rest),
        [b'-', rest @ ..] => (-1.0, rest),
        _ => return None,
    };
    let compact = rest.len() == 4 && !rest.contains(&b':');
    let first = take_number(&mut rest)?;
    let (hours, minutes) = match rest {
        [] if compact => (first / 100, first % 100),
        [] => (first, 0),
        [b':', tens @ b'0'..=b'5', ones @ b'0'..=b'9'] => (first, u32::from((tens - b'0') * 10 + ones - b'0')),
        _ => return None,
    };
    (hours < 24).then(|| sign * f64::from(hours * 60 + minutes))
}
