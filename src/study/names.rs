//! Conditions as file names hold them: `v60_f0p2_ap1.csv`, `S900_F270.txt`, `v200sfm.lvm`.

use indexmap::IndexSet;

use super::name_values::{self, Field, chain_ends, is_weak};
use super::sheet_warning::SheetWarning;
use crate::input::table::{Cell, Column};
use crate::units::{Quantity, Unit};
use crate::{Warning, words};

/// Words in a name that count runs, and are no conditions.
const COUNTERS: &[&str] =
    &["run", "test", "cut", "no", "nr", "rep", "repeat", "trial", "exp", "log", "sample", "file", "data", "ch"];
/// Words that count the cuts of one tool, which wears as they go.
const WEAR_COUNTERS: &[&str] = &["hole", "pass", "part", "slot", "bohrung"];
/// Words that stand for a decimal point between digits.
const POINT_WORDS: [&str; 3] = ["point", "dot", "pt"];
/// No feed is this large in mm/rev, so `F1200` and `S900` are a CNC program's feed rate and spindle speed.
const LARGEST_FEED: f64 = 20.0;

pub(super) fn is_counter(word: &str) -> bool {
    COUNTERS.iter().chain(WEAR_COUNTERS).any(|counter| word.eq_ignore_ascii_case(counter))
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
    /// Digits and the marks between them, which may hold more than one number.
    pub(super) number: &'a str,
    /// Empty if the letters lead up to another number.
    unit: &'a str,
    /// Whether a dash, which may be a minus, stands between the word and the number.
    dashed: bool,
}

pub(super) fn tokens(path: &str) -> Vec<Token<'_>> {
    let name = path.trim_end_matches(".gz");
    let is_digit = |letter: char| letter.is_ascii_digit();
    let mut rest =
        name.rsplit_once('.').filter(|(_, ending)| !ending.starts_with(is_digit)).map_or(name, |(stem, _)| stem);
    let (mut found, mut trailing) = (Vec::new(), Vec::new());
    while let Some(start) = rest.find(is_digit) {
        let before = rest[..start].trim_end_matches(['=', '_', '-', ' ']);
        let word = before.rsplit(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
        let (text, ends) = (&rest[start..], chain_ends(&rest[start..]));
        let letters_at =
            |end: usize| text[end..].split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
        let mut end = ends.last().copied().unwrap_or(1);
        // In `ap1_600rpm` and `3_0.2f`, the last number has a meaning of its own.
        let last = letters_at(end);
        let is_other = !last.is_empty()
            && !text[end + last.len()..].starts_with(is_digit)
            && !matches!(Quantity::identify(word, Some(last)), Ok(Some(_)));
        if is_other && (is_quantity(last) || Unit::parse(last).is_some()) {
            let parted = |end: &&usize| text[**end..].starts_with(is_weak) && &text[..**end] != "0";
            end = ends[..ends.len().saturating_sub(1)].iter().rfind(parted).copied().unwrap_or(end);
        }
        let letters = letters_at(end);
        let leads_on = text[end + letters.len()..].starts_with(is_digit);
        let unit = if leads_on || (Unit::parse(letters).is_none() && is_quantity(letters)) { "" } else { letters };
        let dashed = rest[..start].ends_with('-');
        found.push(Token {
            word: if unit.eq_ignore_ascii_case("rpm") { "n" } else { word },
            number: &text[..end],
            unit,
            dashed,
        });
        trailing.push(
            Some(letters).filter(|letters| !leads_on && is_quantity(letters) && !letters.eq_ignore_ascii_case("rpm")),
        );
        rest = &text[end + unit.len()..];
    }
    // `60v_0.2f_1ap` has its words after their numbers.
    let after = |(token, word): (&Token, &Option<&str>)| word.is_some() && !is_quantity(token.word);
    if found.iter().zip(&trailing).filter(|&pair| after(pair)).count() > 1 {
        for (token, word) in found.iter_mut().zip(trailing) {
            *token = Token { word: word.unwrap_or(if token.word == "n" { "n" } else { "" }), unit: "", ..*token };
        }
    }
    found
}

fn is_quantity(word: &str) -> bool {
    !matches!(Quantity::identify(word, None), Ok(None))
}

/// The names with a point for each word or letter that the folder uses as one, as in `0dot2` or `f0d2`.
fn with_points(paths: &[&str]) -> Vec<String> {
    let after_zero = |path: &&str| {
        let own = tokens(path);
        let is_broken = |pair: &&[Token]| pair[0].number == "0" && Quantity::of((pair[0].word, None)).is_some();
        let word = own.windows(2).find(is_broken).map(|pair| pair[1].word)?;
        path.contains(&format!("0{word}")).then(|| word.to_string())
    };
    let marks: IndexSet<String> =
        POINT_WORDS.map(String::from).into_iter().chain(paths.iter().filter_map(after_zero)).collect();
    let pointed = |path: &&str| {
        let letters: Vec<char> = path.chars().collect();
        let parts: Vec<String> =
            letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter).collect();
        let is_inside = |at: usize| at > 0 && at + 1 < parts.len();
        parts
            .iter()
            .enumerate()
            .map(|(at, part)| if is_inside(at) && marks.contains(part) { "." } else { part })
            .collect()
    };
    paths.iter().map(pointed).collect()
}

/// What a folder's names hold.
pub(super) struct Conditions {
    /// One for each condition that most of them hold. What is doubtful is left empty.
    pub(super) columns: Vec<Column>,
    /// Where they hold no condition of cutting, the column that counts a tool's cuts, and the one that names the tool.
    pub(super) counts: Option<(String, Option<String>)>,
}

pub(super) fn conditions(paths: &[&str], warnings: &mut Vec<Warning>) -> Conditions {
    let paths = with_points(paths);
    let all: Vec<Vec<Token>> = paths.iter().map(|path| tokens(path)).collect();
    let of_word = |word: &str| {
        // The file's own name comes last, and says more than its folder's.
        Vec::from_iter(all.iter().map(|own| {
            own.iter().rfind(|token| token.word.eq_ignore_ascii_case(word) && (token.word == word || word.len() > 1))
        }))
    };
    let mut seen = IndexSet::new();
    let is_new = |word: &&str| seen.insert(if word.len() > 1 { word.to_lowercase() } else { word.to_string() });
    let is_common =
        |word: &&str| word.starts_with(char::is_alphabetic) && 2 * of_word(word).iter().flatten().count() > paths.len();
    let common: Vec<&str> = all.iter().flatten().map(|token| token.word).filter(is_new).filter(is_common).collect();
    let counts = counts(&common, &|word| of_word(word).into_iter().flatten().map(|token| token.number).collect());
    // A long word before a number, as in `steel01`, is a name.
    let is_condition = |word: &&str| match counts {
        Some((factor, group)) => *word == factor || Some(*word) == group,
        None => is_quantity(word) || ((1..=3).contains(&word.chars().count()) && !is_counter(word)),
    };
    let field = |header| {
        let found: Vec<&Token> = of_word(header).into_iter().flatten().collect();
        Field {
            header,
            texts: found.iter().map(|it| it.number).collect(),
            is_open: found.iter().all(|it| it.unit.is_empty()),
        }
    };
    let fields: Vec<Field> = common.iter().copied().filter(is_condition).map(field).collect();
    let decimal = name_values::convention(&fields);
    let mut said = Vec::new();
    let columns = fields.iter().map(|field| column(field, &of_word(field.header), &decimal, &mut said)).collect();
    let counts = counts.map(|(factor, group)| (factor.to_string(), group.map(String::from)));
    said.extend(counts.clone().map(|(factor, group)| SheetWarning::Counts { factor, group }));
    warnings.extend(said.into_iter().map(Warning::new));
    Conditions { columns, counts }
}

/// In `d10h11`, whole numbers with no speed, feed or depth beside them, the last takes too many values to be the
/// levels of a design: it counts holes, and the one before it numbers the drills.
fn counts<'a>(words: &[&'a str], texts: &dyn Fn(&str) -> Vec<&'a str>) -> Option<(&'a str, Option<&'a str>)> {
    /// A factor is seldom set to more levels than this.
    const MOST_LEVELS: usize = 5;
    let levels =
        |word: &str| Some(texts(word).iter().map(|it| it.parse().ok()).collect::<Option<IndexSet<u32>>>()?.len());
    let varying: Vec<&str> = words
        .iter()
        .copied()
        .filter(|word| levels(word) != Some(1) && !COUNTERS.contains(&word.to_lowercase().as_str()))
        .collect();
    let (&last, earlier) = varying.split_last()?;
    let is_named = WEAR_COUNTERS.contains(&last.to_lowercase().as_str());
    let is_count = (levels(last)? > MOST_LEVELS && earlier.len() == 1) || is_named;
    let is_plain = |word: &&str| levels(word).is_some() && Quantity::of((word, None)).is_none();
    (is_count && earlier.len() < 2 && varying.iter().all(is_plain)).then(|| (last, earlier.first().copied()))
}

fn column(field: &Field, own: &[Option<&Token>], decimal: &[char], said: &mut Vec<SheetWarning>) -> Column {
    let (word, found) = (field.header, Vec::from_iter(own.iter().flatten()));
    let unit = Some(found[0].unit).filter(|unit| !unit.is_empty());
    let unlike = found.iter().find(|it| !it.unit.eq_ignore_ascii_case(found[0].unit) || it.dashed != found[0].dashed);
    let unlike = unlike.or(found.first().filter(|_| unit.is_some() && Quantity::identify(word, unit).is_err()));
    let read = match unlike {
        Some(it) => Err(SheetWarning::Unlike {
            field: word.into(),
            example: [word, if it.dashed { "-" } else { "" }, it.number, it.unit].concat(),
        }),
        None => {
            name_values::read(field, decimal).map_err(|doubt| SheetWarning::LeftEmpty { field: word.into(), doubt })
        }
    };
    let (values, taken) = match read {
        Ok(read) => read,
        Err(warning) => {
            said.push(warning);
            return Column::new(word, vec![Cell::number(None); own.len()]);
        }
    };
    said.extend(taken.map(|taken| SheetWarning::Taken { field: word.into(), taken }));
    let is_large = unit.is_none() && values.iter().all(|value| *value > LARGEST_FEED);
    let of_program = [("f", Quantity::FeedRate), ("s", Quantity::SpindleSpeed)].into_iter();
    let quantity = { of_program }.find(|(letter, _)| is_large && word.eq_ignore_ascii_case(letter)).map(|it| it.1);
    said.extend(quantity.map(|quantity| SheetWarning::OfProgram { field: word.into(), quantity }));
    let (header, mut values) =
        (quantity.map_or_else(|| words::header(word, unit), |it| it.symbol().into()), values.into_iter());
    Column::new(&header, own.iter().map(|token| Cell::number(token.and_then(|_| values.next()))).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each column as `header=a|b|c`, from names that spaces part.
    fn read(names: &str) -> String {
        let columns = conditions(&Vec::from_iter(names.split(' ')), &mut Vec::new()).columns;
        let one = |column: &Column| {
            format!("{}={}", column.header, Vec::from_iter(column.cells.iter().map(|it| it.text.as_str())).join("|"))
        };
        Vec::from_iter(columns.iter().map(one)).join(" ")
    }

    #[test]
    fn keeps_units_and_leaves_doubts_empty() {
        for (names, expected) in [
            ("run3_v139sfm_f0.0039ipr_ap0p039in_8.csv.gz", "v [sfm]=139 f [ipr]=0.0039 ap [in]=0.039"),
            ("steel01_600rpm_f100um.txt", "n [rpm]=600 f [um]=100"),
            ("S900_F270ap3.csv", "n=900 vf=270 ap=3"),
            ("v60mmin_f015.csv", "v= f="),
            ("ap1_600rpm.csv", "ap=1 n [rpm]=600"),
            ("60v_0.2f_1ap.csv", "v=60 f=0.2 ap=1"),
            ("n1.200_f0.1", "n= f=0.1"),
            ("v60_g-5.csv v60_g5.csv", "v=60|60 g=|"),
            ("v-60_f-0.1.csv", "v=60 f=0.1"),
        ] {
            assert_eq!(read(names), expected, "{names}");
        }
    }

    #[test]
    fn a_folder_has_one_convention() {
        for (names, expected) in [
            ("f0_1_ap1_5.csv f0_2_ap1.csv", "f=0.1|0.2 ap=1.5|1"),
            ("f0-1_ap1-5.csv f0-2_ap2.csv", "f=0.1|0.2 ap=1.5|2"),
            ("f0d1_ap1d5.csv f0d2_ap2.csv", "f=0.1|0.2 ap=1.5|2"),
            ("f0.1_ap1_1.csv f0.1_ap1_2.csv", "f=0.1|0.1 ap=1|1"),
            ("f0.1_ap1.csv f0.1_ap1_2.csv", "f=0.1|0.1 ap=1|1"),
            ("ap1.5_7.csv ap2_9.csv", "ap=1.5|2"),
            ("f0_1_ap1_5_1.csv f0_1_ap1_2.csv f0_1_ap2_1.csv", "f=0.1|0.1|0.1 ap=1.5|1|2"),
            ("f0_1_ap1_5_20240301.csv f0_1_ap1_20240301_1405.csv", "f=0.1|0.1 ap=1.5|1"),
            ("f0_1_v60_1.csv f0_1_v60_2.csv", "f=0.1|0.1 v=60|60"),
            ("f0_1_ap1_5-1.csv f0_1_ap2-2.csv", "f=0.1|0.1 ap=1.5|2"),
            // Nothing settles these.
            ("f0_1_ap1_1.csv f0_1_ap1_2.csv", "f=0.1|0.1 ap=|"),
            ("f0.1_ap1_5.csv f0.1_ap2.csv", "f=0.1|0.1 ap=|"),
            ("f0_1_ap1-5.csv f0_1_ap2.csv", "f=0.1|0.1 ap=|"),
            ("v60_ap1_5.csv v60_ap2_5.csv", "v=60|60 ap=|"),
            ("f0.1_v60p70.csv", "f=0.1 v="),
            ("f0_1_ap1_5.csv f0_1_ap1_5_2.csv f0_1_ap1.csv f0_1_ap1_2.csv", "f=0.1|0.1|0.1|0.1 ap=|||"),
        ] {
            assert_eq!(read(names), expected, "{names}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 1000, failure_persistence: None, ..Default::default() })]
        #[test]
        fn a_value_is_right_or_empty(
            feeds in prop::collection::btree_set(5..60_u32, 1..3),
            depths in prop::collection::btree_set(prop::sample::select(vec![50_u32, 100, 120, 125, 150, 200, 250, 300]), 2..4),
            mark in "[.,p_-]",
            joint in "[_ -]",
            repeats in 0..4_u32,
        ) {
            let spelt = |hundredths: u32| (f64::from(hundredths) / 100.0).to_string().replace('.', &mark);
            let ends: Vec<String> = if repeats == 0 { vec![String::new()] } else { (1..=repeats).map(|it| format!("{joint}{it}")).collect() };
            let (mut names, mut truth) = (Vec::new(), Vec::new());
            for (&f, &ap, end) in feeds.iter().flat_map(|f| depths.iter().flat_map(|ap| ends.iter().map(move |end| (ap, end))).map(move |(ap, end)| (f, ap, end))) {
                names.push(format!("f{}{joint}ap{}{end}.csv", spelt(f), spelt(ap)));
                truth.push([f, ap].map(|it| Cell::number(Some(f64::from(it) / 100.0))));
            }
            let columns = conditions(&Vec::from_iter(names.iter().map(String::as_str)), &mut Vec::new()).columns;
            prop_assert_eq!(columns.len(), 2);
            for (at, column) in columns.iter().enumerate() {
                let is_right = column.cells.iter().eq(truth.iter().map(|run| &run[at]));
                let may_be_empty = mark.starts_with(is_weak) && at == 1;
                prop_assert!(is_right || (may_be_empty && column.cells.iter().all(|it| it.text.is_empty())), "{:?} {:?}", names, column);
            }
        }

        #[test]
        fn any_names_are_read(names in prop::collection::vec("([0159_.p,é/ -]|ap|f|rpm|mm|dot|h){0,12}", 1..5)) {
            let columns = conditions(&Vec::from_iter(names.iter().map(String::as_str)), &mut Vec::new()).columns;
            prop_assert!(columns.iter().all(|column| column.cells.len() == names.len()));
        }
    }
}
