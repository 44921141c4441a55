//! Which of the lines above a text log's rows names its columns, and which gives their units.

use super::layout::Layout;
use super::lines::Line;
use super::preamble::{TITLE_KEYS, UNIT_KEYS};
use crate::input::header::settings::{is_among, plain_key};
use crate::input::header::{is_decoration, is_setting, is_unit, is_units_row, uncommented};
use crate::input::text::dialect::{Separator, rejoin_units};
use crate::input::time::column::{FieldType, is_time_name};
use crate::input::warning::LogWarning;
use crate::units::{Unit, split_header};
use crate::{Error, Result, words};

/// How far above the first good row the header may be, in lines that are not empty. Some programs
/// put each channel's settings between the two.
const HEADER_REACH: usize = 40;

/// A line that may be the header, and its cells.
type Candidate<'a> = (Line<'a>, Vec<String>);

fn count(cells: &[String], held: FieldType) -> usize {
    // `5V` may name a column.
    let of = |cell: &String| {
        Some(FieldType::of(cell.as_bytes())).filter(|&it| it != FieldType::Dressed).unwrap_or(FieldType::Text)
    };
    cells.iter().filter(|cell| of(cell) == held).count()
}

fn is_distinct(cells: &[String]) -> bool {
    let mut sorted: Vec<&String> = cells.iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// Whether the cells name a time or give a unit, as a title's words do not.
pub(super) fn is_telling(cells: &[String]) -> bool {
    cells.iter().any(|cell| is_time_name(cell) || split_header(cell).1.is_some_and(|unit| Unit::parse(&unit).is_some()))
}

/// Whether words that happen to be as many as the columns are a sentence.
fn is_sentence(words: &[String]) -> bool {
    let is_lower =
        |word: &String| word.len() > 1 && word.chars().all(|letter| letter.is_lowercase() || ".,".contains(letter));
    let plain = words.len() > 3 && words[0].starts_with(char::is_uppercase) && words[1..].iter().all(is_lower);
    let joins = |word: &String| is_among(word, "the from of and with for was is by this |") || word.ends_with(':');
    (plain && !is_telling(words)) || words.iter().any(joins)
}

fn has_key(cells: &[String], keys: &str) -> bool {
    cells.first().is_some_and(|first| is_among(&plain_key(first), keys))
}

impl<'a> Layout<'a> {
    fn fits(&self, cells: &[String]) -> bool {
        // A column of comments, or one that is still empty, may have a header and no field.
        let spare = if self.separator == Separator::SPACE { 0 } else { 2 };
        (self.required()..=self.types.len() + spare).contains(&cells.len()) && !is_setting(cells)
    }

    /// A line's cells as a header, which may be marked as a comment or be parted in another way.
    fn header_cells(&self, line: &[u8]) -> Vec<String> {
        let spaced = self.separator == Separator::SPACE;
        // A lone `#` is the header of the rows' numbers.
        let line = uncommented(line).filter(|rest| spaced || rest.first() != Some(&self.separator.0)).unwrap_or(line);
        let keys: [&[u8]; 2] = [b"columns:", b"fields:"];
        let after = |key: &[u8]| {
            line.trim_ascii_start().split_at_checked(key.len()).filter(|it| it.0.eq_ignore_ascii_case(key))
        };
        let line = keys.into_iter().find_map(after).map_or(line, |(_, names)| names);
        let cells = self.cells(line, self.separator);
        let cells = if spaced { rejoin_units(cells) } else { cells };
        if self.fits(&cells) && !(spaced && cells.iter().any(|cell| cell.ends_with([',', ';', '|']))) {
            return cells;
        }
        let text = self.encoding.decode(line);
        let tidy =
            |pieces: Vec<&str>| pieces.iter().map(|it| it.trim().to_string()).filter(|it| !it.is_empty()).collect();
        let mut others: Vec<Vec<String>> = vec![
            tidy(text.split([',', ';', '\t', '|']).collect()),
            tidy(text.split("  ").collect()),
            tidy(text.split_inclusive([']', ')']).collect()),
            rejoin_units(self.cells(line, Separator::SPACE)),
            // Separators that are doubled to line the rows up make columns with no name.
            self.types
                .iter()
                .scan(
                    cells.iter(),
                    |names, &held| if held == FieldType::Empty { Some(String::new()) } else { names.next().cloned() },
                )
                .collect(),
        ];
        // A date, its time and its `PM` may have one name, and a first column of times none.
        if let Some(clock) =
            self.types.iter().position(|&held| held == FieldType::Clock).filter(|&at| at <= cells.len())
        {
            let mut named = cells.clone();
            let dated = clock > 0 && self.types[clock - 1] == FieldType::Date;
            if self.types.get(clock + 1) == Some(&FieldType::Text) && spaced {
                named.insert(
                    (clock + usize::from(!dated || cells.len() + 1 == self.required())).min(cells.len()),
                    String::new(),
                );
            }
            if named.len() + 1 == self.required() && (dated || clock == 0) {
                named.insert(clock - usize::from(dated), if dated { "Date" } else { "Time" }.into());
            }
            others.push(named);
        }
        // A line that holds the rows' separator was meant to be parted by it.
        let from = if spaced || cells.len() == 1 { 0 } else { 4 };
        let whole = |other: &[String]| other.iter().filter(|cell| !cell.is_empty()).count() >= cells.len() || spaced;
        others
            .into_iter()
            .skip(from)
            .find(|other| self.fits(other) && whole(other) && (spaced || is_telling(other)))
            .unwrap_or(cells)
    }

    fn is_names(&self, (line, cells): &Candidate) -> bool {
        if !self.fits(cells) {
            return false;
        }
        // A serial monitor stamps the header as it does the rows.
        let stamped = self.types[0] == FieldType::Clock && count(&cells[..1], FieldType::Clock) == 1;
        let cells = &cells[usize::from(stamped)..];
        let (texts, stamps) =
            (count(cells, FieldType::Text), count(cells, FieldType::Clock) + count(cells, FieldType::Date));
        let values = count(cells, FieldType::Number) + stamps;
        let prose = self.separator == Separator::SPACE || uncommented(line.text).is_some();
        let wordy = if prose { values == 0 && texts > 0 } else { texts > values };
        !(has_key(cells, UNIT_KEYS) || prose && is_sentence(cells))
            && (wordy || (stamps == 0 && cells.first().is_some_and(|first| is_time_name(first))))
    }

    /// Whether `cells` are the units of the `names`. Only what stands over numbers need be a unit.
    fn is_units(&self, cells: &[String], names: &[String]) -> bool {
        let over_numbers = |cells: &[String], blank: &str| -> Vec<String> {
            let numbers = (0..self.types.len()).filter(|&at| self.types[at] == FieldType::Number);
            numbers
                .map(|at| cells.get(at).filter(|cell| at > 0 || !cell.is_empty()).map_or(blank.into(), String::clone))
                .collect()
        };
        !has_key(cells, UNIT_KEYS)
            && (is_units_row(cells, names)
                || (self.fits(names) && is_units_row(&over_numbers(cells, ""), &over_numbers(names, "time"))))
    }

    /// The header's place among the candidates, of which the first is nearest to the rows.
    fn choose_header(&self, near: &[Candidate]) -> Option<usize> {
        let with_units = |&at: &usize| at > 0 && self.is_units(&near[at - 1].1, &near[at].1);
        let mut names = (0..near.len()).filter(|&at| self.is_names(&near[at]));
        let nearest = names.next()?;
        let cells = &near[nearest].1;
        // Where each line has a key, one of them says that it holds the names.
        if (self.types[0] == FieldType::Empty || !is_telling(cells))
            && near[nearest..].iter().any(|(_, cells)| has_key(cells, TITLE_KEYS) && self.fits(cells))
        {
            return None;
        }
        // Over a row of units, channels may be named by their numbers.
        let numbered = |cells: &[String]| {
            self.fits(cells)
                && is_distinct(cells)
                && cells[1..].iter().all(|cell| cell.parse::<u16>().is_ok())
                && cells.len() > 2
        };
        let are_names = |above: &Candidate| self.is_names(above) || numbered(&above.1) || has_key(&above.1, "xaxis");
        if let Some(above) =
            Some(nearest + 1).filter(|&above| above < near.len() && with_units(&above) && are_names(&near[above]))
        {
            return Some(above);
        }
        if with_units(&nearest) || (is_distinct(cells) && is_telling(cells)) {
            return Some(nearest);
        }
        // The lines between a header and its rows repeat words such as `Avg`; a header does not.
        let better = |at: &usize| {
            is_distinct(&near[*at].1)
                && (with_units(at)
                    || (!is_distinct(cells)
                        && is_telling(&near[*at].1)
                        && !near.get(at + 1).is_some_and(|above| self.is_units(&near[*at].1, &above.1))))
        };
        names.find(better).or(Some(nearest))
    }

    /// Finds the names and units among the lines `above` the first row, and returns the names' line.
    pub(super) fn read_header(
        &mut self,
        above: &[Line<'a>],
        known: Option<Line<'a>>,
        line_number: &dyn Fn(usize) -> u64,
    ) -> Result<Option<Line<'a>>> {
        let lines = above.iter().rev().filter(|line| known.is_none_or(|known| line.at > known.at));
        let mut lines =
            lines.map(|&line| (line, self.header_cells(line.text))).filter(|(_, cells)| !is_decoration(cells));
        // Nearly always the header is one of the two nearest lines, and plainly so.
        let mut near: Vec<Candidate> = lines.by_ref().take(3).collect();
        let mut found = self.choose_header(&near).filter(|&at| {
            known.is_none()
                && self.types[0] != FieldType::Empty
                && at < 2
                && is_distinct(&near[at].1)
                && is_telling(&near[at].1)
        });
        if found.is_none() {
            near.extend(lines.take(HEADER_REACH));
            near.extend(known.map(|known| (known, self.header_cells(known.text))));
            found = known.map(|_| near.len() - 1).or_else(|| self.choose_header(&near));
        }
        let Some(at) = found else {
            if let Some((line, cells)) = near.first()
                && count(cells, FieldType::Text) == cells.len()
                && self.separator != Separator::SPACE
                && !is_setting(cells)
                && !self.fits(cells)
                && !has_key(cells, UNIT_KEYS)
                && uncommented(line.text).is_none()
            {
                return Ok(self.mismatch(cells, line_number(line.at))?.then_some(*line));
            }
            return Ok(None);
        };
        let (between, header) = near.split_at_mut(at);
        self.names = std::mem::take(&mut header[0].1);
        let mut between = &between[..];
        if let [rest @ .., (_, below)] = between {
            if self.is_units(below, &self.names) {
                (self.units, between) = (below.clone(), rest);
            } else if known.is_none() && count(below, FieldType::Number) == 0 && !has_key(below, UNIT_KEYS) {
                let unit = |cell: &String| if Unit::parse(cell).is_some() { cell.clone() } else { String::new() };
                self.units = below.iter().map(unit).collect();
            }
        }
        if self.units.iter().all(String::is_empty)
            && known.is_none()
            && let Some((_, units)) =
                between.iter().rfind(|(_, cells)| self.fits(cells) && is_units_row(cells, &self.names))
        {
            self.units.clone_from(units);
        }
        if let [(line, _), (upper_line, upper), ..] = header
            && upper_line.at + upper_line.text.len() == line.at
            && !self.preamble_ends(upper)
        {
            self.join_upper(upper);
        }
        // What else lies between the header and the first good row is counted as broken, if it starts with a number.
        for (line, _) in between
            .iter()
            .filter(|(_, cells)| count(&cells[..1], FieldType::Text) == 0 && count(cells, FieldType::Number) > 0)
        {
            self.start = line.at;
            self.above.retain(|text| *text != line.text);
        }
        Ok(Some(header[0].0))
    }

    /// Whether the line above the names is a title or a setting, and no part of the header.
    fn preamble_ends(&self, upper: &[String]) -> bool {
        let filled = upper.iter().filter(|cell| !cell.is_empty()).count();
        let per_column = self.fits(upper) && filled == upper.len();
        self.separator == Separator::SPACE
            || upper.len() > self.names.len().max(self.types.len())
            || is_setting(upper)
            || count(upper, FieldType::Text) < filled
            || (upper.len() == 1 && self.types.len() > 1)
            || !(per_column || upper.iter().any(String::is_empty) || is_telling(upper))
    }

    /// Completes the names from the row above them, whose cells may be merged over several columns.
    fn join_upper(&mut self, upper: &[String]) {
        let words = Vec::from_iter(upper.iter().filter(|cell| !is_unit(cell)).cloned());
        if self.units.is_empty() && self.fits(upper) && self.is_units(upper, &self.names) && !is_telling(&words) {
            return upper.clone_into(&mut self.units);
        }
        let lower = self.names.clone();
        let width = lower.len().max(upper.len());
        self.names.resize(width, String::new());
        self.units.resize(width.max(self.units.len()), String::new());
        let starts: Vec<usize> = (0..upper.len()).filter(|&at| !upper[at].is_empty()).chain([width]).collect();
        for span in starts.windows(2) {
            let (heading, mut spread) = (&upper[span[0]], Vec::new());
            let (group, unit) = split_header(heading);
            let unit = unit.filter(|unit| Unit::parse(unit).is_some());
            for at in span[0]..span[1] {
                let name = lower.get(at).map_or("", String::as_str);
                if name.is_empty() {
                    self.names[at] = if at == span[0] { heading.clone() } else { String::new() };
                    continue;
                }
                if is_time_name(name) != is_time_name(heading) {
                    continue;
                }
                if lower.iter().filter(|other| *other == name).count() > 1 && !is_time_name(name) {
                    self.names[at] = format!("{group} {name}");
                }
                if let Some(unit) =
                    unit.as_ref().filter(|_| self.units[at].is_empty() && split_header(name).1.is_none())
                {
                    self.units[at].clone_from(unit);
                    spread.push(name.to_string());
                }
            }
            // Text does not show where the last merged cell ends.
            if spread.len() > 1 && span[1] == width {
                self.warnings.push(LogWarning::SpreadUnit { heading: heading.clone(), columns: spread });
            }
        }
    }

    fn may_be_decimal_commas(&self) -> bool {
        self.separator == Separator::COMMA
            && self.opening.iter().chain(&self.later).flatten().all(|field| !field.contains(&b'.'))
    }

    /// A line of names that does not fit the rows. Returns whether it is taken as the header all the same.
    fn mismatch(&mut self, cells: &[String], line: u64) -> Result<bool> {
        let names = cells.len();
        let counts =
            format!("{} over rows of {}", words::count(names, "name"), words::count(self.types.len(), "field"));
        if names > 1 && self.may_be_decimal_commas() && (names + 1..=2 * names).contains(&self.types.len()) {
            return Err(Error::new(
                format!("there is {counts}, so the comma may be both the separator and the decimal mark"),
                "Export the log with another separator. If the commas only part the columns, give ⟨header=0⟩.",
            )
            .at_line(line));
        }
        // Names that start with the time lack their last, and the last that they have may stand for the rest.
        let starts_with_time = |first: &String| is_time_name(first) || is_among(&first.to_lowercase(), "date year");
        if let [first, .., last] = cells
            && let (name, Some(unit)) = split_header(last)
            && starts_with_time(first)
            && names < self.required()
            && self.types[names - 1..self.required()].iter().all(|&held| held == FieldType::Number)
        {
            self.names = cells.to_vec();
            self.names.resize(self.required(), last.clone());
            let columns = (1..=self.required() + 1 - names).map(|number| format!("{name}_{number}")).collect();
            self.warnings.push(LogWarning::SpreadUnit { heading: words::header(&name, Some(&unit)), columns });
            return Ok(true);
        }
        if names > 1 {
            self.warnings.push(LogWarning::UnfitHeader { line, names, fields: self.types.len() });
        }
        Ok(false)
    }
}
