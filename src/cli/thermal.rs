//! `cutfit thermal`.

use std::path::PathBuf;

use super::Console;
use super::files::Force;
use crate::output::chart::Format;
use crate::{Error, Result, ThermalCase, thermal};

/// Predict cutting temperature from forces
#[derive(clap::Args)]
#[command(after_help = "A case file:\n  model = \"heat-balance\"   # or \"shear-plane\" or \"kronenberg\"\n  \
                        work = \"steel\"\n  tool = \"bk8\"\n  ap = 2\n  cutting_force = { model = \"force.json\" }\n  \
                        [sweep]\n  v = [60, 90, 120]\n  f = [0.1, 0.2, 0.4]\n\n\
                        Examples:\n  cutfit example heat-balance\n  cutfit thermal heat-balance/dry.toml\n  \
                        cutfit thermal heat-balance/law.toml -o theta.json --plot theta.svg")]
pub(super) struct Args {
    /// A case file in TOML; - is standard input
    #[arg(required_unless_present_any = ["keys", "materials"])]
    case: Option<PathBuf>,
    /// Save the power law of a sweep as a coefficient file, for `optimize` and `predict`
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Save every cut's inputs and results as a table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the results, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    /// List the inputs of a case file, with their units and ranges
    #[arg(long, conflicts_with_all = ["case", "materials", "output", "csv", "plot"])]
    keys: bool,
    /// List the built-in materials, with their sources
    #[arg(long, conflicts_with_all = ["case", "output", "csv", "plot"])]
    materials: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let Some(case) = &args.case else {
        return console.show(&if args.keys { ThermalCase::keys() } else { ThermalCase::materials() }, &[]);
    };
    args.plot.as_deref().map(Format::of).transpose()?;
    let targets: Vec<&PathBuf> = [&args.output, &args.csv, &args.plot].into_iter().flatten().collect();
    if (1..targets.len()).any(|at| targets[..at].contains(&targets[at])) {
        return Err(Error::usage("two outputs have the same name", "Give each its own file."));
    }
    let results = thermal(&ThermalCase::load(case)?)?;
    let mut files = Vec::new();
    if let Some(path) = &args.output {
        files.push((path, results.law()?.to_json().into_bytes()));
    }
    if let Some(path) = &args.csv {
        files.push((path, results.table()?.to_csv()));
    }
    if let Some(path) = &args.plot {
        files.push((path, results.plot().encode(path)?));
    }
    console.save(&args.force.writer(results.inputs()), &files)?;
    console.show(&results, &results.warnings)
}
