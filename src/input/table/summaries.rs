//! Rows among the runs that are no runs: notes, comments, the columns' numbers, and means or totals.

use super::row::Row;
use super::spelt::repeat_number;
use super::warning::TableWarning;
use crate::input::header::is_setting;
use crate::input::text::dialect::commonest;
use crate::input::text::number::Spelling;

/// Words in the labels of the rows that a spreadsheet's user adds under the runs.
const SUMMARIES: &str = "total totals subtotal sum mean means average avg ave median min max minimum maximum std stdev \
    stddev sd deviation variance standardabweichung summe gesamt mittel mittelwert durchschnitt moyenne somme media \
    média promedio suma średnia ortalama итого среднее сумма 平均 平均值 合计 σ x̄";
/// A mean, a total, a deviation or two, a least and a greatest.
const MOST_SUMMARIES: usize = 6;
/// Among fewer runs than this, any of them is too easily the mean of the others.
const LEAST_RUNS: f64 = 3.0;
/// A run at the centre of a design is near the mean. It meets the mean to this share of the runs' deviation about once
/// in a hundred tables.
const COINCIDENCE: f64 = 1e-3;
/// A mean that is marked as one may be of readings that were rounded afterwards.
const LOOSELY: f64 = 0.005;

/// Leaves only the runs in `body`.
pub(super) fn keep_runs(body: &mut Vec<Row>, numeric: &[usize]) -> Vec<TableWarning> {
    let (mut notes, mut dropped) = (Vec::new(), Vec::new());
    if let Some(numbers) = body.first().filter(|_| numbers_columns(body)).cloned() {
        body.retain(|row| !row.repeats(&numbers));
        notes.push(TableWarning::ColumnNumbers { line: numbers.line });
    }
    let width = commonest(body.iter().map(Row::filled)).map_or(0, |(width, _)| width);
    let is_comment =
        |row: &Row| row.commented && row.spelling(0) != Spelling::Missing && !is_sheet_error(&row.cells[0]);
    let is_note = |row: &Row| {
        let lone = row.filled() == 1 && width > 1 && (row.tally(numeric).1 == 1 || row.cells.len() == 1);
        (lone || is_setting(&row.cells)) && !numeric.is_empty() && row.tally(numeric).0 == 0
    };
    let last = body.iter().rposition(|row| !is_note(row) && !is_comment(row)).unwrap_or(0);
    let mut at = 0;
    body.retain(|row| {
        let (comment, note) = (is_comment(row), is_note(row));
        if (comment && row.tally(numeric).0 > 0) || (note && !comment && at < last) {
            dropped.push(row.line);
        }
        at += 1;
        !comment && !note
    });
    let (found, like_means) = summaries(body, numeric);
    dropped.extend(body.iter().zip(&found).filter(|(_, is_summary)| **is_summary).map(|(row, _)| row.line));
    let mut found = found.into_iter();
    body.retain(|_| found.next() != Some(true));
    dropped.sort_unstable();
    dropped.dedup();
    notes.extend((!dropped.is_empty()).then_some(TableWarning::NoRuns { lines: dropped }));
    notes.extend(like_means.map(|line| TableWarning::LikeMeans { line }));
    notes
}

/// Such as `#DIV/0!` and `#NAME?`.
fn is_sheet_error(cell: &str) -> bool {
    cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase)
}

/// Whether the first row counts 1, 2, 3 across the columns, and could be none of the runs below it.
fn numbers_columns(body: &[Row]) -> bool {
    /// No run lies further from all the others than this factor, and than they lie from each other.
    const FAR: f64 = 4.0;
    let [first, runs @ ..] = body else { return false };
    let columns: Vec<usize> = first.columns().collect();
    let counts = columns.iter().zip(1..).all(|(&at, count)| repeat_number(first.cell(at)) == Some(count));
    let is_foreign = |(&at, count): (&usize, u16)| {
        let values = runs.iter().filter_map(|row| row.number(at)).map(f64::abs);
        let (low, high) = values.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
        let distance = (low / f64::from(count)).max(f64::from(count) / high);
        let is_label = runs[0].measured(at) == Spelling::Text;
        is_label || first.number(at).is_none() || (low <= high && distance > FAR.max(high / low))
    };
    let is_bare =
        columns.iter().all(|&at| first.number(at).is_some()) || columns.iter().all(|&at| first.number(at).is_none());
    counts && is_bare && columns.len() > 1 && runs.len() >= 3 && columns.iter().zip(1..).any(is_foreign)
}

pub(super) fn is_summary_word(word: &str) -> bool {
    let word = word.to_lowercase();
    SUMMARIES.split(' ').any(|known| known == word)
}

fn says_summary(cell: &str) -> bool {
    !cell.starts_with(|letter: char| letter.is_ascii_digit())
        && cell.split([' ', ':', '.', '(', ')']).any(is_summary_word)
}

/// The numbers of one column so far.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: f64,
    mean: f64,
    /// Of the distances from the mean.
    squares: f64,
    ends: Option<(f64, f64)>,
}

impl Tally {
    fn add(&mut self, value: f64) {
        let step = value - self.mean;
        self.count += 1.0;
        self.mean += step / self.count;
        self.squares += step * (value - self.mean);
        self.ends = Some(self.ends.map_or((value, value), |(low, high)| (low.min(value), high.max(value))));
    }

    fn deviation(&self) -> f64 {
        (self.squares / (self.count - 1.0)).sqrt()
    }

    /// The mean and the total first.
    fn statistics(&self) -> [f64; 7] {
        let ((low, high), spread) = (self.ends.unwrap_or_default(), self.deviation());
        [self.mean, self.mean * self.count, spread, (self.squares / self.count).sqrt(), spread * spread, low, high]
    }
}

/// Half a unit of a number's last digit.
fn rounding(text: &str) -> f64 {
    let digits =
        text.split(|letter: char| !letter.is_ascii_digit() && !"+-.,".contains(letter)).next().unwrap_or_default();
    0.5 * 0.1_f64.powi(digits.rsplit_once(['.', ',']).map_or(0, |(_, places)| places.len().min(300) as i32))
}

/// Which statistic of these runs the row holds in every column where it has a number.
fn statistic(row: &Row, numeric: &[usize], runs: &[Tally], slack: f64) -> Option<usize> {
    let cells = || numeric.iter().zip(runs).filter_map(|(&at, runs)| Some((row.number(at)?, row.cell(at), runs)));
    let holds = |&which: &usize| {
        cells().all(|(value, text, runs)| {
            (value - runs.statistics()[which]).abs() <= (rounding(text) * 1.001).max(slack * value.abs())
        })
    };
    cells().any(|(.., runs)| runs.squares > 0.0).then(|| (0..7).find(holds))?
}

/// Whether the row meets the mean of a measured column too closely for chance. The last columns are the measured ones.
fn is_exact(row: &Row, numeric: &[usize], runs: &[Tally]) -> bool {
    let is_round = |text: &str| text.ends_with("00") && !text.contains(['.', ',']);
    let last = numeric.iter().zip(runs).rfind(|(at, runs)| row.number(**at).is_some() && runs.squares > 0.0);
    last.is_some_and(|(&at, runs)| !is_round(row.cell(at)) && rounding(row.cell(at)) < COINCIDENCE * runs.deviation())
}

/// For each row, whether it sums up those above it: all of them, or those since the last break. Also the
/// last line, if it may as well be the means as a run at the centre.
fn summaries(body: &[Row], numeric: &[usize]) -> (Vec<bool>, Option<u64>) {
    let fresh = vec![Tally::default(); numeric.len()];
    let (mut all, mut block, mut counts) = (fresh.clone(), fresh.clone(), (0.0, 0.0));
    let step = |at: usize| body.get(at).filter(|_| at > 0).map(|row| row.line.wrapping_sub(body[at - 1].line));
    let is_apart = |at: usize| at > 1 && (step(at) > step(1) || body[at].part != body[at - 1].part);
    let label = |row: &Row| row.columns().find(|&at| says_summary(row.cell(at)));
    let labelled_tail = body.iter().rposition(|row| label(row).is_none()).map_or(0, |last| last + 1);
    // `min` and `max` may be the levels of a factor, and then they stand among the runs too.
    let mut names_runs = false;
    let (mut found, mut like_means) = (vec![false; body.len()], None);
    for (at, row) in body.iter().enumerate() {
        let (word, follows) = (label(row), at > 0 && found[at - 1]);
        let ends_block = (at + 1..=at + MOST_SUMMARIES).any(|next| next >= body.len() || is_apart(next));
        let lacks = || numeric.iter().zip(&all).any(|(&at, runs)| runs.count == counts.0 && row.number(at).is_none());
        let is_marked = word.is_some() || lacks();
        let by_numbers = |(runs, count): (&Vec<Tally>, f64)| {
            let is_last = at + 1 == body.len() || is_apart(at + 1);
            match statistic(row, numeric, runs, if is_marked { LOOSELY } else { 1e-9 })? {
                _ if word.is_some() => Some(true),
                _ if count < LEAST_RUNS => None,
                2.. => {
                    (follows && (ends_block || is_marked) && !is_apart(at) || is_marked && is_apart(at)).then_some(true)
                }
                _ if is_marked || (ends_block && (follows || is_apart(at))) => Some(true),
                0 if ends_block && is_exact(row, numeric, runs) => {
                    let next = body.get(at + 1).filter(|_| !is_last);
                    next.is_none_or(|next| statistic(next, numeric, runs, 1e-9).is_some()).then_some(true)
                }
                0 => (at + 1 == body.len()).then_some(false),
                _ => None,
            }
        };
        let verdict =
            (is_marked || ends_block).then(|| by_numbers((&block, counts.1)).max(by_numbers((&all, counts.0))));
        let by_label = word.is_some_and(|column| {
            let is_first = row.columns().next() == Some(column);
            let is_bare = row.cell(column).split_whitespace().count() == 1;
            let in_numbers = numeric.contains(&column) && (is_first || is_bare);
            in_numbers
                || (at >= labelled_tail && at > 0 && !names_runs && (is_first || follows || (is_bare && lacks())))
        });
        found[at] = by_label || verdict == Some(Some(true));
        if found[at] {
            continue;
        }
        like_means = (verdict == Some(Some(false))).then_some(row.line);
        names_runs |= word.is_some();
        if follows || is_apart(at) {
            (block, counts.1) = (fresh.clone(), 0.0);
        }
        counts = (counts.0 + 1.0, counts.1 + 1.0);
        for (index, value) in numeric.iter().enumerate().filter_map(|(index, &at)| Some((index, row.number(at)?))) {
            all[index].add(value);
            block[index].add(value);
        }
    }
    (found, like_means)
}
