//! From a table's rows to the runs of a fit: complete, positive, grouped and averaged.

use indexmap::IndexMap;

use super::FitOptions;
use super::column_warning::ColumnWarning;
use super::columns::Columns;
use crate::input::table::labels::label_key;
use crate::law::{Factor, Method, Response};
use crate::units::{Quantity, Recipe};
use crate::{Error, Result, Table, Warning, words};

/// Each group is a column of the design, so more than this is a mistake.
const MOST_GROUPS: usize = 200;
/// The design is a dense matrix, factorised about a dozen times in the search for outliers.
const MOST_CELLS: usize = 4_000_000;
/// A measured condition, such as a speed, may wander this much between the rows of one run.
const SAME_CONDITION: f64 = 0.02;

#[derive(Debug, Clone)]
pub(super) struct Observation {
    /// In the table, from 0.
    pub(super) row: usize,
    pub(super) group: usize,
    pub(super) at: Vec<f64>,
    pub(super) measured: f64,
    pub(super) weight: f64,
    pub(super) order: f64,
    pub(super) block: usize,
    /// The run was stopped early, and `measured` is a lower bound.
    pub(super) stopped: bool,
}

pub(super) struct Data<'a> {
    pub(super) table: &'a Table,
    pub(super) response: Response,
    pub(super) factors: Vec<Factor>,
    /// Empty if the runs are not grouped.
    pub(super) groups: Vec<String>,
    /// Empty if the runs are not in blocks.
    pub(super) blocks: Vec<String>,
    pub(super) runs: Vec<Observation>,
    /// As in [`Columns`].
    pub(super) uncertainties: Vec<(Option<usize>, f64)>,
    /// The table's columns that the fit reads.
    pub(super) columns: Vec<usize>,
    pub(super) warnings: Vec<Warning>,
}

/// Numbers each different label in order of appearance, whatever its letter case.
#[derive(Default)]
pub(super) struct Labels(IndexMap<String, String>);

impl Labels {
    pub(super) fn number(&mut self, label: String) -> usize {
        let entry = self.0.entry(label_key(&label));
        let at = entry.index();
        entry.or_insert(label);
        at
    }

    pub(super) fn into_names(self) -> Vec<String> {
        self.0.into_values().collect()
    }
}

pub(super) fn gather<'a>(
    table: &'a Table,
    rows: &[usize],
    columns: &Columns,
    options: &FitOptions,
) -> Result<Data<'a>> {
    let column = |name: &Option<String>| name.as_deref().map(|name| table.column(name)).transpose();
    let (by, per, order) = (column(&options.by)?, column(&options.per)?, column(&options.order)?);
    let weighting = column(&options.weights)?.or(column(&options.std_errors)?);
    let block = column(&options.block)?;
    let (mut groups, mut run_names, mut blocks) = (Labels::default(), Labels::default(), Labels::default());
    let (mut runs, mut owners, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
    let carried = &table.columns[columns.response_column].carried;
    for &row in rows {
        let number =
            |column: Option<usize>, otherwise: f64| column.map_or(Ok(Some(otherwise)), |at| table.number(row, at));
        let label = |column: Option<usize>| column.map_or(Some(String::new()), |at| table.label(row, at));
        let at = columns.recipes.iter().map(|recipe| recipe.apply(|at| table.number(row, at)));
        let (Some((measured, stopped)), Some(at), Some(weight), Some(order), Some(group), Some(run), Some(own)) = (
            table.number_or_bound(row, columns.response_column)?.filter(|_| carried.binary_search(&row).is_err()),
            at.collect::<Result<Option<Vec<f64>>>>()?,
            number(weighting, 1.0)?,
            number(order, row as f64)?,
            label(by),
            label(per),
            label(block),
        ) else {
            dropped.push(row);
            continue;
        };
        if let Some(column) = weighting.filter(|_| weight <= 0.0) {
            return Err(table.at(
                row,
                column,
                Error::new(
                    "a weight or a standard error must be positive",
                    "Correct it, or empty the cell to leave the run out.",
                ),
            ));
        }
        if let Some(option) = stopped.then(|| without_bounds(options)).flatten() {
            let cause = format!("this is a lower bound, and a fit with stopped runs does not take {option}");
            return Err(table.at(row, columns.response_column, Error::new(cause, "Leave that option out.")));
        }
        let (group, block) = (groups.number(group), blocks.number(own));
        runs.push(Observation { row, group, at, measured, weight, order, block, stopped });
        owners.push(run_names.number(run));
    }
    let needed = columns.recipes.iter().flat_map(Recipe::sources).chain([columns.response_column]);
    if let Some(empty) =
        needed.clone().find(|&at| runs.is_empty() && rows.iter().all(|&row| table.label(row, at).is_none()))
    {
        let remedy = "Fill it in. If it holds a workbook's formulas, open the workbook and save it, so that it has their values.";
        return Err(Error::new("every row has a missing value here", remedy)
            .in_file(&table.file)
            .in_column(&table.columns[empty].name));
    }
    let groups = if by.is_some() { groups.into_names() } else { Vec::new() };
    if groups.len() > MOST_GROUPS {
        let cause = format!("it names {} groups, and the limit is {MOST_GROUPS}", groups.len());
        let error = Error::new(cause, "Group by a column of fluids, tools or materials.");
        return Err(error.in_file(&table.file).in_column(options.by.as_deref().unwrap_or_default()));
    }
    if runs.len() * (groups.len() + columns.factors.len()) > MOST_CELLS {
        let cause = format!("{} runs times their groups and factors is over the limit of {MOST_CELLS}", runs.len());
        return Err(
            Error::new(cause, "Fit the groups one by one with ⟨separate⟩, or take fewer rows.").in_file(&table.file)
        );
    }
    let chosen = options.conditions.iter().filter_map(|condition| condition.split(['=', '!']).next());
    let mut warnings = table.warnings_given(&Vec::from_iter(chosen.chain(options.by.as_deref())));
    warnings.extend(columns.warnings.iter().cloned().chain(by.and_then(|by| table.twins_warning(by, &groups))));
    warnings.extend(table.dropped_warning(&dropped));
    warnings.extend(columns.speed_mismatch(table, rows));
    let blocks = if block.is_some() { blocks.into_names() } else { Vec::new() };
    warnings
        .extend(block.filter(|_| blocks.len() <= MOST_GROUPS).and_then(|block| table.twins_warning(block, &blocks)));
    let mut data = Data {
        table,
        response: columns.response.clone(),
        factors: columns.factors.clone(),
        groups,
        blocks,
        runs,
        uncertainties: columns.uncertainties.clone(),
        columns: needed.chain([by, per, order, weighting, block].into_iter().flatten()).collect(),
        warnings,
    };
    data.make_positive()?;
    data.doubt_level_numbers();
    if options.std_errors.is_some() {
        // One over the variance, of the response or of its logarithm.
        let size = |run: &Observation| if options.method == Method::Direct { 1.0 } else { run.measured };
        data.runs.iter_mut().for_each(|run| run.weight = (size(run) / run.weight).powi(2));
    }
    if let Some(name) = &options.per {
        data.average(&owners, name)?;
    }
    let variance = data.runs.iter().map(|run| 1.0 / run.weight).sum::<f64>() / data.runs.len() as f64;
    data.runs.iter_mut().for_each(|run| run.weight *= variance);
    Ok(data)
}

/// The option, if any, that cannot go with a response that is a lower bound.
fn without_bounds(options: &FitOptions) -> Option<&'static str> {
    let given = [
        (options.method != Method::Log, "⟨method⟩"),
        (options.block.is_some(), "⟨block⟩"),
        (options.per.is_some(), "⟨per⟩"),
        (options.weights.is_some(), "⟨weights⟩"),
        (options.std_errors.is_some(), "⟨std-errors⟩"),
    ];
    given.into_iter().find(|(given, _)| *given).map(|(_, option)| option)
}

impl Data<'_> {
    /// The number of runs that were stopped early.
    pub(super) fn stopped(&self) -> usize {
        self.runs.iter().filter(|run| run.stopped).count()
    }

    fn make_positive(&mut self) -> Result<()> {
        if !self.runs.is_empty() && self.runs.iter().all(|run| run.measured < 0.0 && !run.stopped) {
            self.runs.iter_mut().for_each(|run| run.measured = -run.measured);
            self.response.negative = true;
            self.warnings.push(Warning::new(ColumnWarning::Negative { response: self.response.name.clone() }));
        }
        let factors = self
            .factors
            .iter()
            .enumerate()
            .filter(|(_, factor)| !factor.linear)
            .map(|(at, factor)| (Some(at), &factor.name));
        let mut faults = Vec::new();
        for (at, name) in factors.chain([(None, &self.response.name)]) {
            let value = |run: &Observation| at.map_or(run.measured, |at| run.at[at]);
            let bad: Vec<usize> = self
                .runs
                .iter()
                .filter(|run| !(value(run) > 0.0 && value(run).is_finite()))
                .map(|run| run.row)
                .collect();
            let Some(&first) = bad.first() else { continue };
            if at.is_some() && looks_coded(self.runs.iter().map(value)) {
                let cause = "its levels look coded (−1, 0, 1), and a power law needs the real values";
                return Err(Error::new(cause, "Put the real speeds, feeds and depths in place of the codes.")
                    .in_file(&self.table.file)
                    .in_column(name));
            }
            faults.push((first, name, format!("`{name}` is zero or negative in {}", self.table.name_rows(&bad))));
        }
        let Some((first, name, _)) = faults.first() else { return Ok(()) };
        let cause = faults.iter().map(|fault| fault.2.as_str()).collect::<Vec<_>>().join("; ");
        let remedy = "A power law takes only positive values. Correct them, or leave those runs out with ⟨where⟩ or ⟨rows⟩. A term such as wear goes in ⟨linear⟩.";
        Err(Error::new(cause, remedy).in_file(&self.table.file).at_line(self.table.lines[*first]).in_column(name))
    }

    /// A Taguchi array numbers its levels, and the numbers fit a law as readily as the values would.
    fn doubt_level_numbers(&mut self) {
        let is_numbered = |&at: &usize| {
            let has = |level: f64| self.runs.iter().any(|run| run.at[at] == level);
            !self.factors[at].linear
                && has(1.0)
                && has(2.0)
                && self.runs.iter().all(|run| [1.0, 2.0, 3.0, 4.0, 5.0].contains(&run.at[at]))
        };
        let numbered: Vec<usize> = (0..self.factors.len()).filter(is_numbered).collect();
        let is_unlikely = |&at: &usize| {
            matches!(
                Quantity::of(self.factors[at].named()),
                Some(Quantity::CuttingSpeed | Quantity::SpindleSpeed | Quantity::Feed)
            )
        };
        if numbered.len() > 2 || (numbered.len() == 2 && numbered.iter().any(is_unlikely)) {
            self.warnings.push(Warning::new(ColumnWarning::LevelNumbers { factors: self.factor_list(numbered) }));
        }
    }

    /// Makes one run of the rows that share a group, a block and an owner.
    fn average(&mut self, owners: &[usize], column: &str) -> Result<()> {
        let mut sets = IndexMap::<_, Vec<&Observation>>::new();
        for (run, owner) in self.runs.iter().zip(owners) {
            sets.entry((run.group, run.block, owner)).or_default().push(run);
        }
        let mut averaged = Vec::new();
        for rows in sets.values() {
            let (first, count) = (rows[0], rows.len() as f64);
            let mut at = first.at.clone();
            for (index, factor) in self.factors.iter().enumerate() {
                if let Some(other) = rows
                    .iter()
                    .find(|row| !factor.linear && (row.at[index] / first.at[index] - 1.0).abs() > SAME_CONDITION)
                {
                    let cause = format!(
                        "{} have the same `{column}` but differ in `{}`",
                        self.table.name_rows(&[first.row, other.row]),
                        factor.name
                    );
                    return Err(Error::new(cause, "Average by a column that names one cut, or correct the row.")
                        .in_file(&self.table.file));
                }
                // As an offset from the first, so that equal values stay exactly equal.
                at[index] += rows.iter().map(|row| row.at[index] - first.at[index]).sum::<f64>() / count;
            }
            let measured = rows.iter().map(|row| row.measured).sum::<f64>() / count;
            let weight = count / rows.iter().map(|row| 1.0 / row.weight).sum::<f64>();
            averaged.push(Observation { at, measured, weight, ..*first });
        }
        self.runs = averaged;
        Ok(())
    }

    /// `row 5 (line 6)`, for some of the runs.
    pub(super) fn name_runs<'r>(&self, runs: impl IntoIterator<Item = &'r Observation>) -> String {
        self.table.name_rows(&runs.into_iter().map(|run| run.row).collect::<Vec<_>>())
    }

    pub(super) fn free_factors(&self) -> Vec<usize> {
        (0..self.factors.len()).filter(|&at| !self.factors[at].fixed).collect()
    }

    /// The number of constants: one for each group.
    pub(super) fn constants(&self) -> usize {
        self.groups.len().max(1)
    }

    pub(super) fn factor_list(&self, factors: impl IntoIterator<Item = usize>) -> String {
        words::list(factors.into_iter().map(|at| format!("`{}`", self.factors[at].name)))
    }
}

/// Coded levels lie evenly about zero, within the star points of any usual design.
fn looks_coded(values: impl Iterator<Item = f64>) -> bool {
    let (min, max) = values.fold((0.0_f64, 0.0_f64), |(min, max), value| (min.min(value), max.max(value)));
    (1.0..=3.0).contains(&max) && (min + max).abs() < 0.01
}
