//! A cell as the name of a group or a run. A name is text, so `1.1` is not `1.10`.

use unicode_normalization::UnicodeNormalization;

use super::warning::TableWarning;
use super::{Table, Value};
use crate::Warning;
use crate::input::parse_number;
use crate::units::Quantity;

/// Letters of other alphabets that look like Latin ones, in lower case, and those.
const LOOKALIKES: (&str, &str) = ("авекмнорстухικορτ", "abekmhopctyxikopt");
/// In a shorter word, one letter more makes another word: `TiN` and `TiCN`.
const LONG_WORD: usize = 7;

/// What two spellings of one label share, whatever their letter case and the encoding of their accents.
pub(crate) fn label_key(label: &str) -> String {
    label.trim().to_lowercase().nfc().collect()
}

/// Whether two labels are one, or one measurement in two spellings. `1.10` may be a list's tenth item, and not `1.1`.
pub(crate) fn same_label(a: &str, b: &str) -> bool {
    let is_item =
        |text: &str| !text.starts_with('0') && [".10", ".20", ",10", ",20"].iter().any(|end| text.ends_with(end));
    let same_number = parse_number(a).is_some_and(|number| parse_number(b) == Some(number));
    (same_number && is_item(a) == is_item(b)) || label_key(a) == label_key(b)
}

/// A label less what a slip of the hand changes: accents, spaces, dashes and the keyboard's alphabet.
fn skeleton(label: &str) -> Vec<char> {
    let latin =
        |letter: char| LOOKALIKES.0.chars().position(|it| it == letter).and_then(|at| LOOKALIKES.1.chars().nth(at));
    let is_kept = |letter: &char| {
        !unicode_normalization::char::is_combining_mark(*letter) && !letter.is_whitespace() && !"-_".contains(*letter)
    };
    label
        .to_lowercase()
        .trim_end_matches('.')
        .nfkd()
        .filter(is_kept)
        .map(|letter| latin(letter).unwrap_or(letter))
        .collect()
}

fn are_twins(a: &str, b: &str) -> bool {
    if let Some((a, b)) = parse_number(a).zip(parse_number(b)) {
        return a == b;
    }
    let (a, b) = (skeleton(a), skeleton(b));
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let at = short.iter().zip(&long).take_while(|(a, b)| a == b).count();
    // `Tool A` and `Tool B` differ on purpose, so only a lost letter or two that are swapped is a slip.
    let is_lost = || {
        long.len() == short.len() + 1 && long[at].is_alphabetic() && short[at..] == long[at + 1..] && at < short.len()
    };
    let is_swapped = || {
        let pair =
            long.get(at..at + 2).filter(|pair| long.len() == short.len() && pair.iter().all(|it| it.is_alphabetic()));
        pair.is_some_and(|pair| short[at..at + 2] == [pair[1], pair[0]] && short[at + 2..] == long[at + 2..])
    };
    short == long || (long.len() >= LONG_WORD && (is_lost() || is_swapped()))
}

impl Table {
    /// A cell as a name; `None` if it is empty. In a column of feeds or speeds, `0,50` and `0.5` are one name.
    pub(crate) fn label(&self, row: usize, column: usize) -> Option<String> {
        let cell = &self.columns[column].cells[row];
        match cell.value {
            Value::Number(number) if cell.text.contains(['.', ',']) => {
                let text = cell.text.replace(',', ".");
                let shortest = number.to_string();
                Some(if text != shortest && text.parse() == Ok(number) && !self.is_condition(column) {
                    text
                } else {
                    shortest
                })
            }
            // A word such as `none` is no number, but it is a fair name for a fluid.
            _ => cell.text.contains(char::is_alphanumeric).then(|| cell.text.nfc().collect()),
        }
    }

    /// Whether a column holds measurements, which are equal if their numbers are.
    pub(crate) fn is_condition(&self, column: usize) -> bool {
        let column = &self.columns[column];
        column.unit.is_some() || Quantity::of((&column.name, None)).is_some()
    }

    /// Says which of a column's groups may be one group, mistyped.
    pub(crate) fn twins_warning(&self, column: usize, groups: &[String]) -> Option<Warning> {
        /// More groups than a fit takes.
        const MOST: usize = 500;
        let groups = &groups[..groups.len().min(MOST)];
        let pairs = groups.iter().enumerate().flat_map(|(at, a)| groups[at + 1..].iter().map(move |b| (a, b)));
        let twins: Vec<_> = pairs.filter(|(a, b)| are_twins(a, b)).map(|(a, b)| (a.clone(), b.clone())).collect();
        (!twins.is_empty())
            .then(|| self.warning(TableWarning::Twins { column: self.columns[column].name.clone(), twins }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_twins_and_series_are_not() {
        for (a, b) in [
            ("émulsion", "emulsion"),
            ("MQL 1", "MQL-1"),
            ("Т15К6", "T15K6"),
            ("emulsion", "emulson"),
            ("uncoated", "uncaoted"),
            ("01", "1"),
        ] {
            assert!(are_twins(a, b), "{a} {b}");
        }
        for (a, b) in [
            ("insert A", "insert B"),
            ("TiN", "TiCN"),
            ("insert 1", "insert 12"),
            ("-5", "5"),
            ("AISI 316", "AISI 316L"),
            ("1.1", "11"),
        ] {
            assert!(!are_twins(a, b), "{a} {b}");
        }
    }
}
