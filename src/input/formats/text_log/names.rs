//! Which of the lines above a text log's rows names its columns, and which gives their units.

use super::layout::{Layout, Line};
use crate::input::header::{is_decoration, is_setting, is_units_row, uncommented};
use crate::input::text::dialect::{Separator, rejoin_units};
use crate::input::time::roles::{Kind, is_time_name};
use crate::units::{Unit, split_header};
use crate::warning::Code;
use crate::{Error, Result, words};

/// How far above the first good row the header may be, in lines that are not empty. Some programs
/// put each channel's settings between the two.
const HEADER_REACH: usize = 40;

/// A line that may be the header, and its cells.
type Candidate<'a> = (Line<'a>, Vec<String>);

fn count(cells: &[String], kind: Kind) -> usize {
    cells.iter().filter(|cell| Kind::of(cell.as_bytes()) == kind).count()
}

fn is_distinct(cells: &[String]) -> bool {
    let mut sorted: Vec<&String> = cells.iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// Whether the cells name a time or give a unit, as a title's words do not.
fn is_telling(cells: &[String]) -> bool {
    cells.iter().any(|cell| is_time_name(cell) || split_header(cell).1.is_some_and(|unit| Unit::parse(&unit).is_some()))
}

impl<'a> Layout<'a> {
    fn fits(&self, cells: &[String]) -> bool {
        // A column of comments, or one that is still empty, may have a header and no field.
        let spare = if self.separator == Separator::SPACE { 0 } else { 2 };
        (self.required()..=self.kinds.len() + spare).contains(&cells.len()) && !is_setting(cells)
    }

    /// A line's cells as a header, which may be marked as a comment or be parted in another way.
    fn header_cells(&self, line: &[u8]) -> Vec<String> {
        let spaced = self.separator == Separator::SPACE;
        // A lone `#` is the header of the rows' numbers.
        let line = uncommented(line).filter(|rest| spaced || rest.first() != Some(&self.separator.0)).unwrap_or(line);
        let cells = self.cells(line, self.separator);
        let cells = if spaced { rejoin_units(cells) } else { cells };
        if self.fits(&cells) && !(spaced && cells.iter().any(|cell| cell.ends_with([',', ';']))) {
            return cells;
        }
        let text = self.encoding.decode(line);
        let tidy =
            |pieces: Vec<&str>| pieces.iter().map(|it| it.trim().to_string()).filter(|it| !it.is_empty()).collect();
        let mut others: Vec<Vec<String>> = vec![
            tidy(text.split([',', ';', '\t']).collect()),
            tidy(text.split("  ").collect()),
            tidy(text.split_inclusive([']', ')']).collect()),
            rejoin_units(self.cells(line, Separator::SPACE)),
            // Separators that are doubled to line the rows up make columns with no name.
            self.kinds
                .iter()
                .scan(
                    cells.iter(),
                    |names, &kind| if kind == Kind::Empty { Some(String::new()) } else { names.next().cloned() },
                )
                .collect(),
        ];
        if spaced && self.kinds.starts_with(&[Kind::Date, Kind::Clock]) {
            others.push(std::iter::once("Date".to_string()).chain(cells.clone()).collect());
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
        let (texts, clocks) = (count(cells, Kind::Text), count(cells, Kind::Clock));
        let values = count(cells, Kind::Number) + clocks;
        let prose = self.separator == Separator::SPACE || uncommented(line.text).is_some();
        let wordy = if prose { values == 0 && texts > 0 } else { texts > values };
        wordy || (clocks == 0 && cells.first().is_some_and(|first| is_time_name(first)))
    }

    /// The header's place among the candidates, of which the first is nearest to the rows.
    fn choose_header(&self, near: &[Candidate]) -> Option<usize> {
        let with_units = |&at: &usize| at > 0 && is_units_row(&near[at - 1].1, &near[at].1);
        let mut names = (0..near.len()).filter(|&at| self.is_names(&near[at]));
        let nearest = names.next()?;
        let cells = &near[nearest].1;
        if let Some(above) =
            Some(nearest + 1).filter(|&above| above < near.len() && with_units(&above) && self.is_names(&near[above]))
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
                        && !near.get(at + 1).is_some_and(|above| is_units_row(&near[*at].1, &above.1))))
        };
        names.find(better).or(Some(nearest))
    }

    /// Finds the names and units among the lines `above` the first row, and returns the names' line.
    pub(super) fn read_header(
        &mut self,
        above: &[Line<'a>],
        known: Option<Line<'a>>,
        file: &str,
        line_number: &dyn Fn(usize) -> u64,
    ) -> Result<Option<Line<'a>>> {
        let lines = above.iter().rev().filter(|line| known.is_none_or(|known| line.at > known.at));
        let mut lines =
            lines.map(|&line| (line, self.header_cells(line.text))).filter(|(_, cells)| !is_decoration(cells));
        // Nearly always the header is one of the two nearest lines, and plainly so.
        let mut near: Vec<Candidate> = lines.by_ref().take(3).collect();
        let mut found = self
            .choose_header(&near)
            .filter(|&at| known.is_none() && at < 2 && is_distinct(&near[at].1) && is_telling(&near[at].1));
        if found.is_none() {
            near.extend(lines.take(HEADER_REACH));
            near.extend(known.map(|known| (known, self.header_cells(known.text))));
            found = known.map(|_| near.len() - 1).or_else(|| self.choose_header(&near));
        }
        let Some(at) = found else {
            if let Some((line, cells)) = near.first()
                && count(cells, Kind::Text) == cells.len()
                && self.separator != Separator::SPACE
                && !is_setting(cells)
                && uncommented(line.text).is_none()
            {
                self.mismatch(cells.len(), file, line_number(line.at))?;
            }
            return Ok(None);
        };
        let (between, header) = near.split_at_mut(at);
        self.names = std::mem::take(&mut header[0].1);
        let mut between = &between[..];
        if let [rest @ .., (_, below)] = between {
            if is_units_row(below, &self.names) {
                (self.units, between) = (below.clone(), rest);
            } else if known.is_none() && count(below, Kind::Number) == 0 {
                let unit = |cell: &String| if Unit::parse(cell).is_some() { cell.clone() } else { String::new() };
                self.units = below.iter().map(unit).collect();
            }
        }
        // What else lies between the header and the first good row is counted as broken, if it starts with a number.
        for (line, _) in
            between.iter().filter(|(_, cells)| count(&cells[..1], Kind::Text) == 0 && count(cells, Kind::Number) > 0)
        {
            self.start = line.at;
            self.above.retain(|text| *text != line.text);
        }
        Ok(Some(header[0].0))
    }

    fn may_be_decimal_commas(&self) -> bool {
        self.separator == Separator::COMMA
            && self.opening.iter().chain(&self.later).flatten().all(|field| !field.contains(&b'.'))
    }

    /// A line of names that does not fit the rows.
    fn mismatch(&mut self, names: usize, file: &str, line: u64) -> Result<()> {
        let counts =
            format!("{} over rows of {}", words::count(names, "name"), words::count(self.kinds.len(), "field"));
        if names > 1 && self.may_be_decimal_commas() && (names + 1..=2 * names).contains(&self.kinds.len()) {
            return Err(Error::new(
                format!("there is {counts}, so the comma may be both the separator and the decimal mark"),
                "Export the log with another separator. If the commas only part the columns, give `--header 0`.",
            )
            .at_line(line));
        }
        if names > 1 {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}: line {line} was not taken as the header, because it has {counts}. `--header {line}` takes it, \
                 and `--names` names the columns."
            )));
        }
        Ok(())
    }
}
