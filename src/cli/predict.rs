//! `cutfit predict`.

use std::path::PathBuf;

use super::{Console, values};
use crate::{Direction, Model, PredictOptions, ReadOptions, Result, Table};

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
    /// For milling coefficients, in a cut that is no slot [default: that of their runs]
    #[arg(long)]
    direction: Option<Direction>,
    #[command(flatten)]
    read: ReadOptions,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let model = Model::load_or_parse(&args.model)?;
    let options = PredictOptions { group: args.group.clone(), level: args.level, direction: args.direction };
    let point =
        |list| values::assignments(list)?.into_iter().map(|(name, text)| Ok((name, values::number(text)?))).collect();
    let points = args.at.iter().map(String::as_str).map(point).collect::<Result<Vec<_>>>()?;
    let table = args.table.as_ref().map(|path| Table::read(path, &args.read)).transpose()?;
    match model {
        Model::Law(law) => {
            let result =
                table.map_or_else(|| law.predict_points(&points, &options), |it| law.predict_table(&it, &options))?;
            console.show(&result, &result.warnings)
        }
        Model::Milling(own) => {
            let result =
                table.map_or_else(|| own.predict_points(&points, &options), |it| own.predict_table(&it, &options))?;
            console.show(&result, &result.warnings)
        }
    }
}
