//! `cutfit predict`.

use std::path::PathBuf;

use super::{Console, values};
use crate::{Law, PredictOptions, ReadOptions, Result, Table};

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

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let law = Law::load_or_parse(&args.model)?;
    let options = PredictOptions { group: args.group.clone(), level: args.level };
    let point =
        |list| values::assignments(list)?.into_iter().map(|(name, text)| Ok((name, values::number(text)?))).collect();
    let result = match &args.table {
        Some(path) => law.predict_table(&Table::read(path, &args.read)?, &options)?,
        None => {
            law.predict_points(&args.at.iter().map(String::as_str).map(point).collect::<Result<Vec<_>>>()?, &options)?
        }
    };
    console.show(&result, &result.warnings)
}
