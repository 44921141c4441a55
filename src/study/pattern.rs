//! A run sheet from file names, by a pattern such as `logs/n{n}f{vf}ap{ap}.csv`.
//!
//! `{name}` takes a number, or else a word, and `*` takes anything. Letter case is ignored.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexSet;

use super::name_values::{self, Field, chain_ends, is_mark, is_weak};
use super::names::{is_counter, natural_order};
use super::sheet_warning::SheetWarning;
use crate::input::table::{Cell, Column};
use crate::units::Quantity;
use crate::{Error, Result, Table, Warning, words};

const REMEDY: &str = "Write decimals as 0.15 or 0p15 in the names, give a repeat its own place in the pattern, as in \
                      `ap{ap}_{rep}`, or give the conditions in a run sheet (⟨cutfit init⟩ drafts one).";

#[derive(Debug, Clone, PartialEq)]
enum Piece {
    Letter(char),
    Field(String),
    Any,
}

/// The pieces of each folder's name, and then of the file's.
fn parse(pattern: &str) -> Result<Vec<Vec<Piece>>> {
    let (mut segments, mut pieces, mut rest) = (Vec::new(), Vec::new(), pattern);
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        match letter {
            '/' | '\\' => segments.push(std::mem::take(&mut pieces)),
            '*' => pieces.push(Piece::Any),
            '{' => {
                let field = rest.split_once('}').filter(|(name, _)| !name.trim().is_empty() && !name.contains('{'));
                let (name, after) = field.ok_or_else(|| {
                    Error::new(
                        "a `{` in `logs` is not closed, or holds no name",
                        "Write it like \"logs/n{n}f{f}.csv\".",
                    )
                })?;
                pieces.push(Piece::Field(name.trim().into()));
                rest = after;
            }
            _ => pieces.push(Piece::Letter(letter)),
        }
    }
    segments.push(pieces);
    Ok(segments)
}

/// One way to read a name: each field's text.
type Parse = Vec<String>;

/// Finds the ways in which a name matches the pieces of a pattern.
struct Matcher<'a> {
    pieces: &'a [Piece],
    name: &'a str,
    /// The parses from each piece and place on. They keep the time polynomial.
    known: HashMap<(usize, usize), Vec<Parse>>,
}

/// More ways to read one name than this settle nothing more.
const MOST_PARSES: usize = 24;

/// Whether the field before these pieces is followed by anything at all, so that its end is not fixed.
fn is_open(later: &[Piece]) -> bool {
    matches!(later, [Piece::Any, ..]) || matches!(later, [Piece::Letter(mark), Piece::Any, ..] if is_weak(*mark))
}

impl Matcher<'_> {
    fn parses(pieces: &[Piece], name: &str) -> Vec<Parse> {
        Matcher { pieces, name, known: HashMap::new() }.from(0, 0)
    }

    fn from(&mut self, mut piece: usize, mut at: usize) -> Vec<Parse> {
        let (pieces, name) = (self.pieces, self.name);
        while let Some(Piece::Letter(letter)) = pieces.get(piece) {
            let Some(own) = name[at..].chars().next().filter(|own| own.to_lowercase().eq(letter.to_lowercase())) else {
                return Vec::new();
            };
            (piece, at) = (piece + 1, at + own.len_utf8());
        }
        if piece == pieces.len() {
            return Vec::from_iter((at == name.len()).then(Vec::new));
        }
        if let Some(known) = self.known.get(&(piece, at)) {
            return known.clone();
        }
        let (before, rest) = name.split_at(at);
        let ends = || (at..=name.len()).filter(|&end| name.is_char_boundary(end));
        let mut found = IndexSet::new();
        if pieces[piece] == Piece::Any {
            // In `vf300_f0.1`, `*f` means the `f` that starts a word.
            let splits_word = |&end: &usize| {
                end > at && name[..end].ends_with(char::is_alphabetic) && name[end..].starts_with(char::is_alphabetic)
            };
            for inside in [false, true] {
                if found.is_empty() {
                    found.extend(
                        ends()
                            .filter(|end| splits_word(end) == inside)
                            .flat_map(|end| self.from(piece + 1, end))
                            .take(MOST_PARSES),
                    );
                }
            }
        } else {
            let is_digit = |letter: char| letter.is_ascii_digit();
            // A number is never entered or left part-way, unless the pattern spells the mark or the digit itself.
            let after_any = piece > 0 && pieces[piece - 1] == Piece::Any;
            let is_inside = after_any
                && before.strip_suffix(['.', ',']).unwrap_or(before).ends_with(is_digit)
                && rest.starts_with(is_digit);
            let numbers = if is_inside { Vec::new() } else { chain_ends(rest) };
            let mut take = |end: usize, most: usize, found: &mut IndexSet<Parse>| {
                let later = self.from(piece + 1, end).into_iter().take(most);
                found.extend(later.map(|fields| [vec![name[at..end].to_string()], fields].concat()));
            };
            for length in numbers.into_iter().rev() {
                if found.len() < MOST_PARSES && (found.is_empty() || !is_open(&pieces[piece + 1..])) {
                    take(at + length, MOST_PARSES, &mut found);
                }
            }
            // Or else a word, which is as short as lets the most later conditions be numbers.
            let mut words = IndexSet::new();
            if found.is_empty() && !is_inside {
                let is_whole = |&end: &usize| !(name[..end].ends_with(is_digit) && name[end..].starts_with(is_digit));
                ends().skip(1).filter(is_whole).for_each(|end| take(end, MOST_PARSES, &mut words));
            }
            let later =
                pieces[piece + 1..].iter().filter_map(|it| if let Piece::Field(name) = it { Some(name) } else { None });
            let is_condition: Vec<bool> = later.map(|name| Quantity::of_header(name).is_some()).collect();
            let numbers = |parse: &Parse| {
                let own = parse[1..].iter().zip(&is_condition).filter(|(text, is)| **is && is_number(text));
                Vec::from_iter(own.map(|(text, _)| text.clone()))
            };
            let (most, mut seen) = (words.iter().map(|parse| numbers(parse).len()).max(), IndexSet::new());
            // Words that leave the same conditions are one reading, but each way to read the rest after one word counts.
            let first = words.iter().find(|parse| Some(numbers(parse).len()) == most).map(|parse| parse[0].clone());
            let is_kept = |parse: &Parse| {
                Some(numbers(parse).len()) == most && (seen.insert(numbers(parse)) || Some(&parse[0]) == first.as_ref())
            };
            found.extend(words.into_iter().filter(is_kept).take(MOST_PARSES));
        }
        self.known.entry((piece, at)).or_insert(found.into_iter().collect()).clone()
    }
}

fn is_number(text: &str) -> bool {
    chain_ends(text).last() == Some(&text.len())
}

/// The one parse of a name that makes sense, where fields that only `_` or `-` parts can share its digits in several.
fn choose<'a>(parses: &'a [Parse], fields: &[(&str, bool)], has_weak_point: bool) -> Option<&'a Parse> {
    let numbers = |parse: &Parse| parse.iter().filter(|text| is_number(text)).count();
    let is_sound = |(text, &(header, is_open)): (&String, &(&str, bool))| {
        let marks = text.matches(is_mark).count();
        let is_whole = !is_counter(header) || marks == 0;
        !is_number(text)
            || is_open
            || (text != "0" && is_whole && marks < 2 && (has_weak_point || !text.contains(is_weak)))
    };
    let most = parses.iter().map(numbers).max();
    let fullest: Vec<&Parse> = parses.iter().filter(|parse| Some(numbers(parse)) == most).collect();
    let sound: Vec<&Parse> = fullest.iter().copied().filter(|parse| parse.iter().zip(fields).all(is_sound)).collect();
    match (&fullest[..], &sound[..]) {
        (&[only], _) | (_, &[only]) => Some(only),
        _ => None,
    }
}

#[derive(Default)]
struct Found {
    /// Each file's path as the pattern spells it, and the ways to read it.
    files: Vec<(String, Vec<Parse>)>,
    /// Files beside them, of the same type, that do not match.
    others: Vec<String>,
}

fn search(folder: &Path, segments: &[Vec<Piece>]) -> Found {
    let mut found = Found { files: vec![(String::new(), vec![Parse::new()])], others: Vec::new() };
    for (depth, pieces) in segments.iter().enumerate() {
        let last = depth + 1 == segments.len();
        let literal: String =
            pieces.iter().map(|piece| if let Piece::Letter(letter) = piece { *letter } else { '*' }).collect();
        for (path, fields) in std::mem::take(&mut found.files) {
            if !last && !literal.contains('*') {
                found.files.push((format!("{path}{literal}/"), fields));
                continue;
            }
            for entry in folder.join(&path).join(".").read_dir().into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                let is_folder =
                    entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()));
                if name.starts_with(['.', '~']) || is_folder == last {
                    continue;
                }
                let own = Matcher::parses(pieces, &name);
                let ending = |name: &str| Path::new(&name.to_lowercase()).extension().map(std::ffi::OsStr::to_owned);
                if !own.is_empty() {
                    let joined = fields.iter().flat_map(|outer| own.iter().map(move |own| [&outer[..], own].concat()));
                    found.files.push((
                        format!("{path}{name}{}", if last { "" } else { "/" }),
                        joined.take(MOST_PARSES).collect(),
                    ));
                } else if last && ending(&name) == ending(&literal) {
                    found.others.push(path.clone() + &name);
                }
            }
        }
    }
    found.files.sort_by_cached_key(|(path, _)| natural_order(path));
    found
}

/// A row for each file under `folder` that matches, with a column `file` and one for each field.
pub(super) fn table(folder: &Path, pattern: &str) -> Result<Table> {
    /// Longer than any path that a file system takes.
    const LONGEST: usize = 4096;
    if pattern.len() > LONGEST {
        return Err(Error::new(format!("`logs` is over {LONGEST} bytes long"), "Shorten it."));
    }
    let mut segments = parse(pattern)?;
    let mut warnings = Vec::new();
    let mut found = search(folder, &segments);
    if found.files.is_empty() {
        // Instruments put a counter or a date before the name that was typed.
        segments.last_mut().into_iter().for_each(|pieces| pieces.insert(0, Piece::Any));
        found = search(folder, &segments);
        let ignored =
            |(first, _): &(String, _)| SheetWarning::PrefixIgnored { pattern: pattern.into(), first: first.clone() };
        warnings.extend(found.files.first().map(ignored));
    }
    let field = |pieces: &'_ [Piece], at: usize| match &pieces[at] {
        Piece::Field(name) => Some((name.clone(), is_open(&pieces[at + 1..]))),
        _ => None,
    };
    let fields: Vec<(String, bool)> =
        segments.iter().flat_map(|pieces| (0..pieces.len()).filter_map(move |at| field(pieces, at))).collect();
    let fields: Vec<(&str, bool)> = fields.iter().map(|(name, is_open)| (name.as_str(), *is_open)).collect();
    let starts_fraction = |text: &String| text.strip_prefix('0').is_some_and(|rest| rest.starts_with(is_weak));
    let has_weak_point = found.files.iter().flat_map(|(_, parses)| parses).flatten().any(starts_fraction);
    let chosen = |(path, parses): &(String, Vec<Parse>)| {
        let ways = words::list_up_to(parses.iter().map(|parse| format!("({})", parse.join(", "))), 3);
        let doubt = || Error::new(format!("the name {path} is ambiguous: it matches `{pattern}` as {ways}"), REMEDY);
        Ok((path.clone(), choose(parses, &fields, has_weak_point).ok_or_else(doubt)?.clone()))
    };
    let all: Vec<(String, Parse)> = found.files.iter().map(chosen).collect::<Result<_>>()?;
    // Where most names hold a number, one like `f0.2 (copy)` is no run.
    let is_numeric = |at: usize| 2 * all.iter().filter(|(_, texts)| is_number(&texts[at])).count() > all.len();
    let numeric: Vec<bool> = (0..fields.len()).map(is_numeric).collect();
    let sound =
        |(_, texts): &(String, Parse)| texts.iter().zip(&numeric).all(|(text, numeric)| !numeric || is_number(text));
    let (files, odd): (Vec<_>, Vec<_>) = all.into_iter().partition(sound);
    let mut others: Vec<String> = found.others.into_iter().chain(odd.into_iter().map(|(path, _)| path)).collect();
    others.sort();
    if files.is_empty() {
        let near = if others.is_empty() {
            String::new()
        } else {
            format!(" The folder has {}.", words::list_up_to(&others, 3))
        };
        return Err(Error::new(
            format!("no file matches `{pattern}`"),
            format!("Check the pattern, which is relative to the study file.{near}"),
        ));
    }
    warnings.extend((!others.is_empty()).then(|| SheetWarning::Unmatched { pattern: pattern.into(), names: others }));
    let texts = |at: usize| Vec::from_iter(files.iter().map(|(_, texts)| texts[at].as_str()));
    let field = |at: usize| Field { header: fields[at].0, texts: texts(at), is_open: fields[at].1 };
    let decimal = name_values::convention(&Vec::from_iter((0..fields.len()).filter(|&at| numeric[at]).map(field)));
    let mut columns = vec![Column::new("file", files.iter().map(|(path, _)| Cell::text(path)).collect())];
    for (at, &(header, _)) in fields.iter().enumerate() {
        let cells = match numeric[at].then(|| name_values::read(&field(at), &decimal)) {
            Some(Ok((values, taken))) => {
                warnings.extend(taken.map(|taken| SheetWarning::Taken { field: header.into(), taken }));
                // An insert's `1.10` is not `1.1`.
                let cell = |(value, text): (f64, &str)| match Cell::number(Some(value)) {
                    cell if text.parse() == Ok(value) && Quantity::of_header(header).is_none() => {
                        Cell { text: text.into(), ..cell }
                    }
                    cell => cell,
                };
                values.into_iter().zip(texts(at)).map(cell).collect()
            }
            // A date or a label may stay as it is, and is an error only where a number is needed.
            Some(Err(doubt)) if Quantity::of_header(header).is_some() => {
                return Err(Error::new(doubt.of(header), REMEDY));
            }
            _ => texts(at).into_iter().map(Cell::text).collect(),
        };
        columns.push(Column::new(header, cells));
    }
    Ok(Table { warnings: warnings.into_iter().map(Warning::new).collect(), ..Table::assemble("runs.csv", columns)? })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The cells of each name's row, or the cause of the error.
    fn read(pattern: &str, names: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        names.split(' ').for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
        let row = |table: &Table, row: usize| {
            Vec::from_iter(table.columns[1..].iter().map(|it| it.cells[row].text.clone())).join(" ")
        };
        table(folder.path(), pattern).map_or_else(
            |error| error.cause().into(),
            |table| Vec::from_iter((0..table.rows()).map(|at| row(&table, at))).join("|"),
        )
    }

    #[test]
    fn takes_numbers_whole_and_before_words() {
        for (pattern, names, expected) in [
            ("*n{n}f{vf}ap{ap}.csv", "6-N6000f1200ap0p5.CSV", "6000 1200 0.5"),
            ("{fluid}_{v}_{f}.txt", "E-2_60_0.2.txt", "E-2 60 0.2"),
            ("{fluid}_{v}_{f}.txt", "E_2_60_0.2.txt", "E_2 60 0.2"),
            ("{fluid}_{tool}_{v}.txt", "dry_P_20_60.txt", "dry P_20 60"),
            ("f{f}_ap{ap}*.csv", "f0.1_ap1_1.csv f0.1_ap1_2.csv", "0.1 1|0.1 1"),
            ("f{f}_ap{ap}*.csv", "f0_1_ap1_5.csv f0_1_ap2.csv", "0.1 1.5|0.1 2"),
            ("f{f}_ap{ap}_{rep}.csv", "f0_1_ap1_5_2.csv f0_1_ap2_1.csv", "0.1 1.5 2|0.1 2 1"),
            ("v{v}_ap{ap}.csv", "v60_ap1_5.csv v60_ap2.csv", "60 1.5|60 2"),
            ("*_{v}.csv", "run_3_60.csv", "60"),
            ("*{v}.csv", "a62.5.csv", "62.5"),
            ("*f{f}*", "vf300_f0.1.csv", "0.1"),
            ("{day}_v{v}.csv", "2024-03-01_v60.csv", "2024-03-01 60"),
            ("i{insert}_v{v}.csv", "i1.1_v60.csv i1.10_v60.csv", "1.1 60|1.10 60"),
        ] {
            assert_eq!(read(pattern, names), expected, "{pattern}");
        }
    }

    #[test]
    fn a_name_that_reads_in_two_ways_is_refused() {
        for (pattern, names) in [
            ("f{f}_ap{ap}.csv", "f0.1_ap1_1.csv f0.1_ap1_2.csv"),
            ("f{f}_ap{ap}*.csv", "f0.1_ap1_5.csv f0.1_ap2.csv"),
            ("f{f}_ap{ap}*.csv", "f0_1_ap1_1.csv f0_1_ap1_2.csv"),
            ("{v}_{f}_{ap}.csv", "60_0_2_1_5.csv"),
            ("*{v}*.csv", "run3_60.csv run4x70.csv"),
        ] {
            assert!(read(pattern, names).contains("ambiguous"), "{pattern}: {}", read(pattern, names));
        }
        assert!(read(&"*a".repeat(40), &"a".repeat(39)).contains("no file matches"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
        #[test]
        fn numbers_come_back_from_a_name(v in 1_u32..9999, f in 1_u32..999, mark in "[.,p_-]", prefix in "[é0-9-]{0,5}", end in "(_[a-z]{1,3})?") {
            let found = read("*v{v}_f{f}*.csv", &format!("{prefix}v{v}_f0{mark}{f:03}{end}.csv"));
            prop_assert_eq!(found, format!("{v} {}", f64::from(f) / 1000.0));
        }

        #[test]
        fn any_pattern_gives_a_table_or_an_error(pattern in "(\\{[fv]\\}|[*_.f0é{]){1,7}", name in "f[01_.fé-]{0,10}x") {
            prop_assert!(!read(&pattern, &name).contains("NaN"));
        }
    }
}
