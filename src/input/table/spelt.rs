//! What people type into a cell besides a bare number: a unit, a margin, a ditto mark, the number of a repeat.

use crate::input::text::number::{Spelling, parse_number};
use crate::units::Unit;

const PLUS_MINUS: [&str; 5] = ["±", "+/-", "+/−", "+-", "\\pm"];
/// In any letter case, and with or without dashes round them.
const DITTOS: &str = "\"|''|〃|″|”|“|„|»|↓|//|ditto|dito|dto.|do.|do|same|idem|as above|same as above|то же|同上";
/// Words that stand with the number of a repeat.
const REPEAT_WORDS: &str = "trial test run rep repeat repetition replicate replica replication reading measurement meas \
    sample no nr n r t y m messung versuch essai mesure ensayo ensaio prueba опыт замер st nd rd th";
const ORDINALS: [&str; 5] = ["first", "second", "third", "fourth", "fifth"];
const ROMAN: [&str; 10] = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"];

/// A number with more beside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Spelt<'a> {
    pub(super) number: &'a str,
    pub(super) unit: Option<&'a str>,
    pub(super) has_margin: bool,
}

/// Splits `0.2 mm/rev`, `5%`, `277.3 ± 4` or `(277.3 ± 4) N`.
pub(super) fn split(cell: &str) -> Option<Spelt<'_>> {
    let Some((value, margin)) = PLUS_MINUS.iter().find_map(|sign| cell.split_once(sign)).or_else(|| bracketed(cell))
    else {
        return with_unit(cell).filter(|(_, unit)| unit.is_some()).map(|(number, unit)| Spelt {
            number,
            unit,
            has_margin: false,
        });
    };
    let (number, own) = with_unit(value.trim_start_matches('(').trim())?;
    let (margin, after) = margin.split_once(')').filter(|_| cell.starts_with('(')).unwrap_or((margin, ""));
    let last = with_unit(margin.trim())?.1.or(Some(after.trim()).filter(|unit| !unit.is_empty()));
    // In `277 ± 2 %` the margin is a share of the value.
    let unit = own.or(last.filter(|unit| *unit != "%"));
    unit.is_none_or(is_unit).then_some(Spelt { number, unit, has_margin: true })
}

/// Puts `277.3`, `±`, `4` together again, after spaces have split a row.
pub(super) fn rejoin_margins(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(last) if PLUS_MINUS.iter().any(|sign| word.starts_with(sign) || last.ends_with(sign)) => {
                *last += &word
            }
            _ => cells.push(word),
        }
    }
    cells
}

/// The two numbers of `277.3 (4.1)`. In `1 (80)` and `3 (0.3)`, the first is the number of a level.
fn bracketed(cell: &str) -> Option<(&str, &str)> {
    /// No design has more levels.
    const MOST_LEVELS: f64 = 5.0;
    let (value, margin) = cell.strip_suffix(')')?.split_once('(')?;
    let (size, spread) = (parse_number(value)?.abs(), parse_number(margin)?);
    (spread < size && (size > MOST_LEVELS || size.fract() != 0.0)).then_some((value, margin))
}

fn is_unit(text: &str) -> bool {
    text == "%" || Unit::parse(text).is_some()
}

/// The longest start that is a number, if the rest is a unit or nothing.
fn with_unit(cell: &str) -> Option<(&str, Option<&str>)> {
    /// No number and unit are longer, and a note may be far longer.
    const LONGEST: usize = 60;
    if cell.len() > LONGEST || cell.starts_with(char::is_alphabetic) {
        return None;
    }
    let ends = cell.rmatch_indices(|letter: char| letter.is_ascii_digit()).map(|(at, _)| cell.split_at(at + 1));
    let is_sound = |(number, unit): &(&str, &str)| {
        let is_whole = !unit.starts_with(|letter: char| letter.is_ascii_digit() || ".,-".contains(letter));
        is_whole && Spelling::of(number.as_bytes()).is_number() && (unit.is_empty() || is_unit(unit.trim()))
    };
    { ends }.find(is_sound).map(|(number, unit)| (number, Some(unit.trim()).filter(|unit| !unit.is_empty())))
}

pub(super) fn is_ditto(cell: &str) -> bool {
    let bare = cell.trim_matches(['-', '–', '—', ' ']);
    let is_word = |lower: String| DITTOS.split('|').any(|known| known == lower);
    !bare.starts_with(|letter: char| letter.is_ascii_digit()) && bare.len() < 14 && is_word(bare.to_lowercase())
}

/// The number in `2`, `#2`, `(2)`, `II`, `Trial 2`, `2nd` or `R2`.
pub(super) fn repeat_number(label: &str) -> Option<usize> {
    let lowered = |letter: char| {
        "₀₁₂₃₄₅₆₇₈₉".chars().position(|it| it == letter).map_or(letter, |at| char::from(b'0' + at as u8))
    };
    let label: String = label.trim_matches(|letter: char| !letter.is_alphanumeric()).chars().map(lowered).collect();
    let label = label.as_str();
    if let Some(at) = ORDINALS.iter().position(|word| label.eq_ignore_ascii_case(word)) {
        return Some(at + 1);
    }
    let (words, last) = label.rsplit_once([' ', '_', '-']).unwrap_or(("", label));
    let (number, words) = match ROMAN.iter().position(|numeral| *numeral == last) {
        Some(at) => (at + 1, words.to_string()),
        None => {
            let digits = label.trim_matches(|letter: char| !letter.is_ascii_digit());
            (digits.parse().ok().filter(|_| digits.len() < 3)?, label.replace(digits, " "))
        }
    };
    let is_known = |word: &str| word.is_empty() || REPEAT_WORDS.split(' ').any(|known| known == word);
    words.to_lowercase().split(|letter: char| !letter.is_alphabetic()).all(is_known).then_some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_found_beside_its_unit_and_margin() {
        for (cell, number, unit) in [
            ("277.3N", "277.3", Some("N")),
            ("1 077,5 N", "1 077,5", Some("N")),
            ("2.5e-3 mm", "2.5e-3", Some("mm")),
            ("900 min-1", "900", Some("min-1")),
            ("900 1/min", "900", Some("1/min")),
            ("277.3±4", "277.3", None),
            ("(277.3 +/- 4) kN", "277.3", Some("kN")),
            ("277.3 N ± 2 %", "277.3", Some("N")),
        ] {
            assert_eq!(split(cell).map(|it| (it.number, it.unit)), Some((number, unit)), "{cell}");
        }
        for cell in ["2-3 mm", "1/2 in", "12 holes", "± 4", "3 ± x", ">45", "1 (80)", "2.5.1 mm"] {
            assert_eq!(split(cell), None, "{cell}");
        }
    }

    #[test]
    fn repeats_are_numbered_in_many_ways() {
        for label in ["2", "#2", "(2)", "II", "Trial 2", "trial II", "2nd", "R2", "_rep_02", "2nd reading"] {
            assert_eq!(repeat_number(label), Some(2), "{label}");
        }
        for label in ["0.2", "x", "Fz2", "250", "mean", "tool 2"] {
            assert_eq!(repeat_number(label), None, "{label}");
        }
    }
}
