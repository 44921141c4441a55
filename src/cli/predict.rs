//! `cutfit predict`.

use std::path::PathBuf;

use serde::Serialize;

use super::{Console, values};
use crate::law::tested::extrapolation_warning;
use crate::law::{Prediction, Response};
use crate::{ReadOptions, Result, Table, Warning, output};

/// Predict from a law, with the intervals of the law and of the next cut
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit predict torque.json --at D=20,f=0.25,ap=3,v=20
  cutfit predict theta.json --table planned.csv --group SDMu")]
pub(super) struct Args {
    /// A coefficient file, or a formula such as "M = 0.306 * D^1.11 * f^0.40"
    model: PathBuf,
    /// The factors' values, in the law's units; may be repeated
    #[arg(long, value_name = "NAME=VALUE,…", required_unless_present = "table", conflicts_with = "table")]
    at: Vec<String>,
    /// Predict every row of this table
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// The group, for a law fitted with --by [default: a table's column of groups]
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// The confidence of the intervals [default: the law's]
    #[arg(long)]
    level: Option<f64>,
    #[command(flatten)]
    read: ReadOptions,
}

#[derive(Serialize)]
struct Predictions<'a> {
    response: &'a Response,
    level: f64,
    /// A row with a missing value keeps its place, as null.
    predictions: Vec<Option<Prediction>>,
    warnings: Vec<Warning>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let law = values::law(&args.model)?;
    let (level, group) = (args.level.unwrap_or(law.level), args.group.as_deref());
    let (mut predictions, mut warnings) = (Vec::new(), law.caveats());
    for list in &args.at {
        let at: Result<Vec<_>> =
            values::assignments(list)?.into_iter().map(|(name, text)| Ok((name, values::number(text)?))).collect();
        predictions.push(Some(law.predict_at(&at?, group, level)?));
    }
    if let Some(path) = &args.table {
        let table = Table::read(path, &args.read)?;
        let rows: Vec<usize> = (0..table.rows()).collect();
        predictions = law.predict_rows(&table, &rows, group, level)?;
        let dropped: Vec<usize> = rows.into_iter().filter(|&row| predictions[row].is_none()).collect();
        warnings.extend(table.dropped_warning(&dropped).into_iter().chain(table.warnings));
    }
    let made = predictions.iter().enumerate().filter_map(|(row, prediction)| Some((row + 1, prediction.as_ref()?)));
    warnings.extend(extrapolation_warning(made, predictions.len() > 1));
    let result = Predictions { response: &law.response, level, predictions, warnings };
    console.result(&result, &result.warnings, || output::prediction::predictions(&law, level, &result.predictions))
}
