//! `cutfit check`.

use std::path::PathBuf;

use super::Console;
use crate::{CheckOptions, Model, ReadOptions, Result, Table, check};

/// Hold a fitted or a published law against other runs
#[derive(Clone, clap::Args)]
#[command(after_help = "Examples:
  cutfit check torque.json runs.csv --rows 6-7
  cutfit check \"M = 0.306 * D^1.11 * f^0.40 * ap^0.85 * v^0.055\" runs.csv")]
pub(super) struct Args {
    /// A coefficient file, or a formula
    model: PathBuf,
    /// The runs, with the law's factors and the measured response
    table: PathBuf,
    /// The measured column [default: the law's response]
    #[arg(short = 'y', long, value_name = "COLUMN")]
    response: Option<String>,
    /// Take only these rows, counted from 1 below the header: 1-5,8
    #[arg(long, value_name = "LIST")]
    rows: Option<String>,
    /// Take only rows with this value (or COLUMN!=VALUE); may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<String>,
    /// The group, for a law fitted with --by [default: the table's column of groups]
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// The confidence of the intervals [default: the law's]
    #[arg(long)]
    level: Option<f64>,
    #[command(flatten)]
    read: ReadOptions,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (model, table) = (Model::load_or_parse(&args.model)?, Table::read(&args.table, &args.read)?);
    let Args { response, rows, conditions, group, level, .. } = args.clone();
    let options = CheckOptions { response, rows, conditions, group, level };
    match model {
        Model::Law(law) => check(&law, &table, &options).and_then(|it| console.show(&it, &it.warnings)),
        Model::Milling(own) => own.check(&table, &options).and_then(|it| console.show(&it, &it.warnings)),
    }
}
