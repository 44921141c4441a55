//! Runs to a law, with margins and diagnostics.

mod adequacy;
mod advice;
mod assemble;
mod blocks;
mod censored;
mod column_warning;
mod columns;
mod curved;
mod data;
mod design;
mod direct;
mod independence;
mod kienzle;
mod margins;
mod options;
mod outliers;
mod residuals;
pub(crate) mod solve;
mod warning;

use indexmap::IndexMap;

pub use options::FitOptions;
pub(crate) use options::assignments;

use crate::law::Law;
use crate::law::predict::check_level;
use crate::{Error, Result, Table, Warning};
use data::Labels;

/// Fits a power law to the runs of a table.
pub fn fit(table: &Table, options: &FitOptions) -> Result<Law> {
    fit_rows(table, &table.select(options.rows.as_deref(), &options.conditions)?, options)
}

/// Laws that were fitted apart, one for each group.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct SeparateFits {
    /// By the groups' names, in the table's order.
    pub fits: IndexMap<String, Law>,
    /// Those of every law, each naming its group.
    pub warnings: Vec<Warning>,
}

/// Fits one law for each group of `options.by`, each with its own exponents.
pub fn fit_separately(table: &Table, options: &FitOptions) -> Result<SeparateFits> {
    let by = options
        .by
        .as_deref()
        .ok_or_else(|| Error::usage("there are no groups to fit apart", "Name their column with ⟨by⟩."))?;
    let column = table.column(by)?;
    let (mut labels, mut members, mut nameless) = (Labels::default(), IndexMap::<usize, Vec<usize>>::new(), Vec::new());
    for row in table.select(options.rows.as_deref(), &options.conditions)? {
        match table.label(row, column) {
            Some(label) => members.entry(labels.number(label)).or_default().push(row),
            None => nameless.push(row),
        }
    }
    if members.is_empty() {
        return Err(Error::new("no row names a group", "Fill in the column.").in_file(&table.file).in_column(by));
    }
    let names = labels.into_names();
    let twins = table.twins_warning(column, &names);
    let one = |(name, rows): (String, Vec<usize>)| {
        let conditions = [options.conditions.clone(), vec![format!("{by}={name}")]].concat();
        let alone = FitOptions { by: None, conditions, ..options.clone() };
        let mut law = fit_rows(table, &rows, &alone).map_err(|error| error.during(format_args!("group `{name}`")))?;
        law.warnings.extend(table.dropped_warning(&nameless).into_iter().chain(twins.clone()));
        Ok((name, law))
    };
    let fits: IndexMap<String, Law> = names.into_iter().zip(members.into_values()).map(one).collect::<Result<_>>()?;
    let warnings = fits.iter().flat_map(|(group, law)| law.warnings.iter().map(move |it| it.clone().about(group)));
    Ok(SeparateFits { warnings: warnings.collect(), fits })
}

fn fit_rows(table: &Table, rows: &[usize], options: &FitOptions) -> Result<Law> {
    crate::interrupt::check()?;
    check_level(options.level)?;
    options.check()?;
    if options.law == Some(crate::LawKind::Milling) {
        return Err(Error::usage("the milling coefficients are no power law", "Fit them with `fit_milling`."));
    }
    if !options.axes.is_empty() || options.direction.is_some() {
        return Err(Error::usage("⟨axes⟩ and ⟨direction⟩ are only for ⟨law=milling⟩", "Add that, or leave them out."));
    }
    let (table, response) = columns::response(table, options)?;
    let table = &*table;
    let columns = columns::resolve(table, rows, response, options)?;
    let data = data::gather(table, rows, &columns, options)?;
    let law = assemble::law(&data, options, columns.kind).map_err(|error| {
        match data.warnings.iter().find(|warning| warning.is(crate::warning::Code::DroppedRows)) {
            Some(_) => error.during("after rows with a missing value were left out"),
            None => error,
        }
    });
    let law = law.map_err(|error| error.in_file(&table.file))?;
    Ok(match &columns.chip {
        Some(chip) => chip.describe(law, data, options),
        None => law,
    })
}
