//! `cutfit fit`.

use std::path::PathBuf;

use clap::{Arg, ArgAction};

use super::Console;
use super::files::{self, Force};
use super::plot::Plot;
use crate::{FitOptions, ReadOptions, Result, Table, fit, fit_separately};

/// Fit a power law to a table of runs, with its margins
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  cutfit fit runs.csv --law torque
  cutfit fit runs.xlsx -y Fc -x v,f --where Status=ok -o force.json
  cutfit fit runs.csv --law temperature --by fluid",
    disable_help_flag = true,
    arg(Arg::new("help").short('h').long("help").action(ArgAction::HelpShort).help_heading(None).help("Print help")),
    arg(Arg::new("help-all").long("help-all").action(ArgAction::HelpLong).help_heading(None).help("Also explain each law and method, and how to read a table")),
    mut_args(|arg| {
        let is_reading = arg.get_help_heading().is_some_and(|heading| heading.starts_with("Reading"));
        arg.hide_short_help(is_reading)
    })
)]
pub(super) struct Args {
    /// A row a run: text, .xlsx, .xls or .ods, or - for standard input
    table: PathBuf,
    #[command(flatten)]
    options: FitOptions,
    /// Print the linear equations behind the fit
    #[arg(long)]
    show_system: bool,
    /// Write the coefficient file; with --separate, FILE-GROUP.json for each group
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    read: ReadOptions,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let input = files::only(&args.table)?;
    let writer = args.force.writer(&[&input]);
    args.plot.check(args.out.as_deref(), &writer)?;
    let table = Table::read(&input, &args.read)?;
    if args.options.law == Some(crate::LawKind::Milling) {
        let milling = crate::fit_milling(&table, &args.options)?;
        console.save(&writer, &Vec::from_iter(args.out.iter().map(|path| (path, milling.to_json()))))?;
        args.plot.write(console, || Ok(milling.plot()))?;
        return console.show(&milling, milling.warnings());
    }
    if !args.options.separate {
        let law = fit(&table, &args.options)?;
        console.save(&writer, &Vec::from_iter(args.out.iter().map(|path| (path, law.to_json()))))?;
        args.plot.write(console, || Ok(law.plot()))?;
        return console
            .result(&law, &law.warnings, || if args.show_system { format!("{law:#}") } else { law.to_string() });
    }
    let result = fit_separately(&table, &args.options)?;
    if let Some(out) = &args.out {
        console.save(&writer, &result.files(out)?)?;
    }
    args.plot.write(console, || Ok(result.plot()))?;
    console.result(
        &result,
        &result.warnings,
        || if args.show_system { format!("{result:#}") } else { result.to_string() },
    )
}
