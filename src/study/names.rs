//! Conditions as file names hold them: `v60_f0p2_ap1.csv`, `S900_F270.txt`, `v200sfm.lvm`.

use indexmap::IndexSet;

use crate::input::table::{Cell, Column};
use crate::units::{Quantity, Unit};
use crate::warning::Code;
use crate::{Warning, words};

/// Words in a name that count runs, and are no conditions.
const COUNTERS: &[&str] =
    &["run", "test", "cut", "no", "nr", "rep", "trial", "exp", "log", "hole", "pass", "sample", "file", "data", "ch"];
/// No feed is this large in mm/rev, so `F1200` and `S900` are a CNC program's feed rate and spindle speed.
const LARGEST_FEED: f64 = 20.0;

/// A number as file names hold it: `0.25`, `0,25`, `0p25` or `0_25`.
pub(super) fn number_in_name(text: &str) -> Option<f64> {
    let plain = text.replace([',', 'p', 'P', '_'], ".");
    let digits = plain.starts_with(|letter: char| letter.is_ascii_digit())
        && plain.ends_with(|letter: char| letter.is_ascii_digit());
    plain.parse().ok().filter(|_| digits && plain.chars().all(|letter| letter.is_ascii_digit() || letter == '.'))
}

/// Whether `015` may stand for 0.15: no feed or depth is padded with zeros.
pub(super) fn hides_a_point(header: &str, text: &str) -> bool {
    let small = matches!(Quantity::of_header(header), Some(Quantity::Feed | Quantity::Depth));
    small && text.len() > 1 && text.starts_with('0') && text.chars().all(|letter| letter.is_ascii_digit())
}

/// A key that sorts `run2` before `run10`.
pub(super) fn natural_order(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let parts = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    parts
        .map(|part| if part.starts_with(|it: char| it.is_ascii_digit()) { format!("{part:0>20}") } else { part })
        .collect::<String>()
        + "\0"
        + name
}

/// A number in a name, with the word before it and the letters that trail it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Token<'a> {
    word: &'a str,
    pub(super) number: &'a str,
    /// Empty if the letters lead up to another number.
    unit: &'a str,
}

pub(super) fn tokens(path: &str) -> Vec<Token<'_>> {
    let name = path.trim_end_matches(".gz");
    let is_digit = |letter: char| letter.is_ascii_digit();
    let mut rest =
        name.rsplit_once('.').filter(|(_, ending)| !ending.starts_with(is_digit)).map_or(name, |(stem, _)| stem);
    let mut found = Vec::new();
    while let Some(start) = rest.find(is_digit) {
        let before = rest[..start].strip_suffix(['=', '_', '-', ' ']).unwrap_or(&rest[..start]);
        let word = before.rsplit(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
        // `_` is a decimal mark only after a zero: `f0_25` has one, and `v60_1` is a repeat.
        let is_number = |text: &str| number_in_name(text).is_some() && (!text.contains('_') || text.starts_with("0_"));
        let end =
            (start + 1..=rest.len()).rfind(|&end| rest.get(start..end).is_some_and(is_number)).unwrap_or(start + 1);
        let (number, after) = (&rest[start..end], rest[end..].trim_start_matches(char::is_alphabetic));
        let letters = &rest[end..rest.len() - after.len()];
        let is_word = after.starts_with(is_digit) || (Unit::parse(letters).is_none() && is_quantity(letters));
        let unit = if is_word { "" } else { letters };
        found.push(Token { word: if unit.eq_ignore_ascii_case("rpm") { "n" } else { word }, number, unit });
        rest = &rest[end + unit.len()..];
    }
    found
}

fn is_quantity(word: &str) -> bool {
    !matches!(Quantity::identify(word, None), Ok(None))
}

/// A column for each condition that most of these names hold. What is doubtful is left empty.
pub(super) fn conditions(paths: &[&str], warnings: &mut Vec<Warning>) -> Vec<Column> {
    let all: Vec<Vec<Token>> = paths.iter().map(|path| tokens(path)).collect();
    // A long word before a number, as in `steel01`, is a name.
    let is_condition = |word: &&str| {
        is_quantity(word)
            || ((1..=3).contains(&word.chars().count()) && !COUNTERS.contains(&word.to_lowercase().as_str()))
    };
    let mut columns = Vec::new();
    for word in all.iter().flatten().map(|token| token.word).filter(is_condition).collect::<IndexSet<_>>() {
        let own: Vec<Option<&Token>> =
            all.iter().map(|tokens| tokens.iter().find(|token| token.word == word)).collect();
        let found: Vec<&Token> = own.iter().flatten().copied().collect();
        if 2 * found.len() <= paths.len() {
            continue;
        }
        let unit = Some(found[0].unit).filter(|unit| !unit.is_empty());
        let unclear = found.iter().find(|token| token.unit != found[0].unit || hides_a_point(word, token.number));
        let unclear = unclear.or(found.first().filter(|_| unit.is_some() && Quantity::identify(word, unit).is_err()));
        let is_large = unit.is_none()
            && unclear.is_none()
            && found.iter().all(|token| number_in_name(token.number) > Some(LARGEST_FEED));
        let of_cnc = [("f", Quantity::FeedRate), ("s", Quantity::SpindleSpeed)]
            .into_iter()
            .find(|(letter, _)| is_large && word.eq_ignore_ascii_case(letter));
        warnings.extend(unclear.map(|Token { number, unit, .. }| {
            Code::Assumed.warn(format!("`{word}{number}{unit}` in the names may have lost its decimal point, or has a doubtful unit, so `{word}` is left for you to fill in."))
        }));
        warnings.extend(of_cnc.map(|(_, quantity)| {
            Code::Assumed.warn(format!(
                "`{word}` in the names is too large for mm/rev, so it is taken as `{}`, in {}.",
                quantity.symbol(),
                quantity.unit()
            ))
        }));
        let header = of_cnc.map_or_else(
            || words::header(word, unit.filter(|_| unclear.is_none())),
            |(_, quantity)| quantity.symbol().into(),
        );
        let cell = |token: &Option<&Token>| {
            Cell::number(token.filter(|_| unclear.is_none()).and_then(|token| number_in_name(token.number)))
        };
        columns.push(Column::new(&header, own.iter().map(cell).collect()));
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(name: &str) -> (String, usize) {
        let mut warnings = Vec::new();
        let columns = conditions(&[name], &mut warnings);
        (columns.iter().map(|column| format!("{}={} ", column.header, column.cells[0].text)).collect(), warnings.len())
    }

    #[test]
    fn keeps_units_and_leaves_doubts_empty() {
        assert_eq!(
            read("run3_v139sfm_f0.0039ipr_ap0p039in_8.csv.gz"),
            ("v [sfm]=139 f [ipr]=0.0039 ap [in]=0.039 ".into(), 0)
        );
        assert_eq!(read("steel01_600rpm_f100um.txt"), ("n [rpm]=600 f [um]=100 ".into(), 0));
        assert_eq!(read("S900_F270ap3.csv"), ("n=900 vf=270 ap=3 ".into(), 2));
        assert_eq!(read("v60mmin_f015.csv"), ("v= f= ".into(), 2));
    }
}
