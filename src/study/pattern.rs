//! A run sheet from file names, by a pattern such as `logs/n{n}f{vf}ap{ap}.csv`.
//!
//! `{name}` takes a number, or else a word, and `*` takes anything. Letter case is ignored.

use std::collections::HashSet;
use std::path::Path;

use super::names::{hides_a_point, natural_order, number_in_name};
use crate::input::table::{Cell, Column};
use crate::warning::Code;
use crate::{Error, Result, Table, words};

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

/// The fields' texts, last first. `failed` remembers dead ends, which keeps the time polynomial.
fn matches(pieces: &[Piece], name: &str, failed: &mut HashSet<(usize, usize)>) -> Option<Vec<String>> {
    let Some((piece, later)) = pieces.split_first() else { return name.is_empty().then(Vec::new) };
    if let Piece::Letter(letter) = piece {
        let first = name.chars().next().filter(|first| first.to_lowercase().eq(letter.to_lowercase()))?;
        return matches(later, &name[first.len_utf8()..], failed);
    }
    if !failed.insert((pieces.len(), name.len())) {
        return None;
    }
    let ends = || (0..=name.len()).filter(|&end| name.is_char_boundary(end));
    if *piece == Piece::Any {
        return ends().find_map(|end| matches(later, &name[end..], failed));
    }
    let numbers = ends().rev().filter(|&end| number_in_name(&name[..end]).is_some());
    numbers.chain(ends().skip(1)).find_map(|end| {
        let mut fields = matches(later, &name[end..], failed)?;
        fields.push(name[..end].into());
        Some(fields)
    })
}

#[derive(Default)]
struct Found {
    /// Each file's path as the pattern spells it, and its fields.
    files: Vec<(String, Vec<String>)>,
    /// Files beside them, of the same type, that do not match.
    others: Vec<String>,
}

fn search(folder: &Path, segments: &[Vec<Piece>]) -> Found {
    let mut found = Found { files: vec![(String::new(), Vec::new())], others: Vec::new() };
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
                match matches(pieces, &name, &mut HashSet::new()) {
                    Some(own) => found.files.push((
                        format!("{path}{name}{}", if last { "" } else { "/" }),
                        fields.iter().cloned().chain(own.into_iter().rev()).collect(),
                    )),
                    None if last
                        && Path::new(&name.to_lowercase()).extension()
                            == Path::new(&literal.to_lowercase()).extension() =>
                    {
                        found.others.push(path.clone() + &name)
                    }
                    None => {}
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
        warnings.extend(found.files.first().map(|(first, _)| {
            Code::Assumed.warn(format!("no name matches `{pattern}` from its start, so what comes before was ignored, as in {first}. A `*` there says so."))
        }));
    }
    let fields: Vec<&String> = segments
        .iter()
        .flatten()
        .filter_map(|piece| if let Piece::Field(name) = piece { Some(name) } else { None })
        .collect();
    // Where most names hold a number, one like `f0.2 (copy)` is no run.
    let is_numeric = |at: usize| {
        2 * found.files.iter().filter(|(_, texts)| number_in_name(&texts[at]).is_some()).count() > found.files.len()
    };
    let numeric: Vec<bool> = (0..fields.len()).map(is_numeric).collect();
    let sound = |(_, texts): &(String, Vec<String>)| {
        texts.iter().zip(&numeric).all(|(text, numeric)| !numeric || number_in_name(text).is_some())
    };
    let (files, odd): (Vec<_>, Vec<_>) = found.files.into_iter().partition(sound);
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
    if !others.is_empty() {
        warnings.push(Code::SkippedLogs.warn(format!(
            "left out for not matching `{pattern}`: {}. Rename any that is a run.",
            words::list(&others)
        )));
    }
    let mut columns = vec![Column::new("file", files.iter().map(|(path, _)| Cell::text(path)).collect())];
    for (at, header) in fields.iter().enumerate() {
        if let Some((path, texts)) = files.iter().find(|(_, texts)| hides_a_point(header, &texts[at])) {
            let cause = format!("`{}` in the name {path} is ambiguous: it may have lost its decimal point", texts[at]);
            return Err(Error::new(
                cause,
                "Write 0.15 or 0p15 in the names, or give the conditions in a run sheet (`cutfit init` drafts one).",
            ));
        }
        let cell = |text: &String| if numeric[at] { Cell::number(number_in_name(text)) } else { Cell::text(text) };
        columns.push(Column::new(header, files.iter().map(|(_, texts)| cell(&texts[at])).collect()));
    }
    Ok(Table { warnings, ..Table::assemble("runs.csv", columns)? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn fields(pattern: &str, name: &str) -> Option<Vec<String>> {
        Some(matches(&parse(pattern).ok()?[0], name, &mut HashSet::new())?.into_iter().rev().collect())
    }

    #[test]
    fn takes_numbers_before_words() {
        assert_eq!(fields("*n{n}f{vf}ap{ap}.csv", "6-N6000f1200ap0p5.CSV").unwrap(), ["6000", "1200", "0p5"]);
        assert_eq!(fields("{fluid}_{v}_{f}.txt", "E-2_60_0.2.txt").unwrap(), ["E-2", "60", "0.2"]);
        assert_eq!(fields("v{v}.csv", "v60.lvm"), None);
        assert_eq!(fields(&"*a".repeat(40), &"a".repeat(39)), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn numbers_come_back_from_a_name(v in 1_u32..9999, f in 1_u32..999, mark in "[.,p]", prefix in "[é0-9-]{0,5}") {
            let name = format!("{prefix}v{v}_f0{mark}{f:03}.csv");
            let found: Vec<_> = fields("*v{v}_f{f}.csv", &name).unwrap().iter().map(|text| number_in_name(text)).collect();
            prop_assert_eq!(found, [Some(f64::from(v)), Some(f64::from(f) / 1000.0)]);
        }
    }
}
