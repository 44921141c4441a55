//! Rows that sum up other rows: known by their label, or by holding the means or the totals.

use super::row::Row;

/// Words in the labels of the rows that a spreadsheet's user adds under the runs.
const SUMMARIES: &str = "total totals subtotal sum mean means average avg ave median min max minimum maximum std stdev \
    stddev sd deviation variance standardabweichung summe gesamt mittel mittelwert durchschnitt moyenne somme media \
    média promedio suma średnia ortalama итого среднее сумма 平均 平均值 合计 σ x̄";
/// Those of them that may as well name a level or a fluid, as in `minimum quantity`.
const LEVELS: &str = "min max minimum maximum media média mittel";
/// A mean, a total, a deviation or two, a least and a greatest.
const MOST_SUMMARIES: usize = 6;
/// Among fewer runs than this, any of them is too easily the mean of the others.
const LEAST_RUNS: f64 = 3.0;
/// A run at the centre of a design is near the mean. It meets the mean to this share of the runs' deviation about once
/// in thirty tables.
const COINCIDENCE: f64 = 3e-3;
/// A mean that is marked as one may be of readings that were rounded afterwards.
const LOOSELY: f64 = 0.005;

pub(super) fn is_summary_word(word: &str) -> bool {
    let word = word.to_lowercase();
    SUMMARIES.split(' ').any(|known| known == word)
}

fn says_summary(cell: &str, words: &str) -> bool {
    let is_known = |word: &str| words.split(' ').any(|known| known == word);
    !cell.starts_with(|letter: char| letter.is_ascii_digit())
        && cell.to_lowercase().split([' ', ':', '.', '(', ')']).any(is_known)
}

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Mean,
    Total,
    Deviation,
    DeviationOfAll,
    Variance,
    Least,
    Greatest,
}

use Statistic::*;

const STATISTICS: [Statistic; 7] = [Mean, Total, Deviation, DeviationOfAll, Variance, Least, Greatest];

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

    fn of(&self, statistic: Statistic) -> f64 {
        match statistic {
            Mean => self.mean,
            Total => self.mean * self.count,
            Deviation => self.of(Variance).sqrt(),
            DeviationOfAll => (self.squares / self.count).sqrt(),
            Variance => self.squares / (self.count - 1.0),
            Least => self.ends.map_or(f64::NAN, |ends| ends.0),
            Greatest => self.ends.map_or(f64::NAN, |ends| ends.1),
        }
    }
}

/// Half a unit of a number's last digit.
fn rounding(text: &str) -> f64 {
    let digits =
        text.split(|letter: char| !letter.is_ascii_digit() && !"+-.,".contains(letter)).next().unwrap_or_default();
    0.5 * 0.1_f64.powi(digits.rsplit_once(['.', ',']).map_or(0, |(_, places)| places.len().min(300) as i32))
}

/// Some runs, column by column.
#[derive(Clone)]
struct Runs<'a> {
    numeric: &'a [usize],
    tallies: Vec<Tally>,
    count: f64,
}

impl<'a> Runs<'a> {
    fn new(numeric: &'a [usize]) -> Self {
        Self { numeric, tallies: vec![Tally::default(); numeric.len()], count: 0.0 }
    }

    fn add(&mut self, values: &[Option<f64>]) {
        self.count += 1.0;
        self.tallies.iter_mut().zip(values).for_each(|(tally, value)| value.iter().for_each(|it| tally.add(*it)));
    }

    /// Each number of a row, with its text and its column's tally.
    fn beside<'r>(&'r self, row: &'r Row) -> impl DoubleEndedIterator<Item = (f64, &'r str, &'r Tally)> {
        self.numeric.iter().zip(&self.tallies).filter_map(|(&at, tally)| Some((row.number(at)?, row.cell(at), tally)))
    }

    /// Which statistic the row holds in every column where it has a number.
    fn statistic(&self, row: &Row, slack: f64) -> Option<Statistic> {
        let mut left = Vec::from(STATISTICS);
        for (value, text, tally) in self.beside(row) {
            let reach = (rounding(text) * 1.001).max(slack * value.abs());
            left.retain(|&statistic| (value - tally.of(statistic)).abs() <= reach);
            left.first()?;
        }
        self.beside(row).any(|(.., tally)| tally.squares > 0.0).then(|| left[0])
    }

    /// Whether the row's measured value, which comes last, has too many digits to meet a statistic by chance.
    fn is_exact(&self, row: &Row) -> bool {
        let is_round = |text: &str| text.ends_with("00") && !text.contains(['.', ',']);
        let last = self.beside(row).rfind(|(.., tally)| tally.squares > 0.0);
        last.is_some_and(|(_, text, tally)| !is_round(text) && rounding(text) < COINCIDENCE * tally.of(Deviation))
    }

    /// Whether the row has no number where every run has one, such as its own number.
    fn is_lacking(&self, values: &[Option<f64>]) -> bool {
        self.tallies.iter().zip(values).any(|(tally, value)| tally.count == self.count && value.is_none())
    }
}

/// For each row, whether it sums up those above it: all of them, or those since the last break. Also the
/// last line, if it may as well be the means as a run at the centre.
pub(super) fn summaries(body: &[Row], numeric: &[usize]) -> (Vec<bool>, Option<u64>) {
    let values = |row: &Row| Vec::from_iter(numeric.iter().map(|&at| row.number(at)));
    let step = |at: usize| body.get(at).filter(|_| at > 0).map(|row| row.line.wrapping_sub(body[at - 1].line));
    let is_apart = |at: usize| at > 1 && (step(at) > step(1) || body[at].part != body[at - 1].part);
    let label = |row: &Row| row.columns().find(|&at| says_summary(row.cell(at), SUMMARIES));
    let tail = body.iter().rposition(|row| label(row).is_none()).map_or(0, |last| last + 1);
    // A label that comes twice, or among the runs, names runs.
    let mut labels = std::collections::HashSet::new();
    let mut names_runs = !body[tail..].iter().all(|row| labels.insert(label(row).map(|at| row.cell(at))));
    let (mut all, mut block, mut below_first) = (Runs::new(numeric), Runs::new(numeric), Runs::new(numeric));
    let (mut found, mut like_means, mut used) = (vec![false; body.len()], None, Vec::new());
    for (at, row) in body.iter().enumerate() {
        let (own, word, follows) = (values(row), label(row), at > 0 && found[at - 1]);
        let (next, lacks) = (body.get(at + 1), all.is_lacking(&own));
        let is_margin = |column: usize| at > 0 && used.get(column) != Some(&true) && row.number(column).is_none();
        let is_set_off = follows || is_apart(at) || row.columns().any(is_margin);
        let ends_block = (at + 1..=at + MOST_SUMMARIES).any(|next| next >= body.len() || is_apart(next));
        let by_numbers = |runs: &Runs| {
            let statistic = runs.statistic(row, if word.is_some() || lacks { LOOSELY } else { 1e-9 })?;
            // The runs at the centre of a design come together, and the rows of a summary differ.
            let is_repeated = || {
                next.is_some_and(|next| numeric.iter().take(numeric.len() - 1).all(|&it| next.cell(it) == row.cell(it)))
            };
            let is_paired = || next.and_then(|next| runs.statistic(next, 1e-9)).is_some_and(|other| other != statistic);
            match statistic {
                _ if word.is_some() => Some(true),
                _ if runs.count < LEAST_RUNS => None,
                Mean | Total if lacks || (ends_block && is_set_off) => Some(true),
                Mean | Total if runs.is_exact(row) && !is_repeated() => Some(true),
                Mean => next.is_none().then_some(false),
                _ => ((ends_block || lacks) && (follows && !is_apart(at) || is_set_off && (lacks || is_paired())))
                    .then_some(true),
            }
        };
        let verdict = by_numbers(&block).max((block.count < all.count).then(|| by_numbers(&all)).flatten());
        let by_label = word.is_some_and(|column| {
            let (cell, is_first) = (row.cell(column), row.columns().next() == Some(column));
            let is_bare = cell.split_whitespace().count() == 1;
            let is_sure = lacks || !says_summary(cell, LEVELS);
            (numeric.contains(&column) && (is_first || is_bare))
                || (at >= tail
                    && at > 0
                    && !names_runs
                    && (follows || is_sure && (is_first || is_bare && (lacks || is_margin(column)))))
        });
        found[at] = by_label || verdict == Some(true);
        if found[at] {
            continue;
        }
        like_means = (verdict == Some(false)).then_some(row.line);
        names_runs |= word.is_some();
        used.resize(used.len().max(row.cells.len()), false);
        row.columns().for_each(|column| used[column] = true);
        if follows || is_apart(at) {
            block = Runs::new(numeric);
        }
        all.add(&own);
        block.add(&own);
        if at > 0 {
            below_first.add(&own);
        }
    }
    // Some keep the means at the top, where they stay in view.
    if let Some(first) = body.first().filter(|_| below_first.count > LEAST_RUNS) {
        let is_mean = matches!(below_first.statistic(first, 1e-9), Some(Mean | Total));
        found[0] |= is_mean && (below_first.is_exact(first) || below_first.is_lacking(&values(first)));
    }
    (found, like_means)
}
