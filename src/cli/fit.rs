//! `cutfit fit`.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::Console;
use super::files::{self, Force};
use super::plot::Plot;
use crate::fit::{fit, fit_separately};
use crate::output::{self, file};
use crate::{Error, FitOptions, Law, ReadOptions, Result, Table, Warning};

/// Fit a power law to a table of runs, with its margins
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit fit runs.csv --law torque
  cutfit fit runs.xlsx -y Fc -x v,f --where Status=ok -o force.json
  cutfit fit runs.csv --law temperature --by fluid")]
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

#[derive(Serialize)]
struct Separate {
    fits: IndexMap<String, Law>,
    warnings: Vec<Warning>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let input = files::only(&args.table)?;
    let writer = args.force.writer(&[&input]);
    args.plot.check(args.out.as_deref(), &writer)?;
    let table = Table::read(&input, &args.read)?;
    let text = |law: &Law| {
        let system = if args.show_system { output::law::system(law) + "\n" } else { String::new() };
        system + &output::law::full(law)
    };
    let save = |laws: Vec<(&PathBuf, String)>| {
        let note = |(path, _): &(&PathBuf, _)| console.note(&format!("Wrote {}", path.display()));
        writer.write_all(&laws).map(|()| laws.iter().for_each(note))
    };
    if !args.options.separate {
        let law = fit(&table, &args.options)?;
        save(args.out.iter().map(|path| (path, law.to_json())).collect())?;
        args.plot.write(console, || Ok(output::plot::of_laws(&[("", &law)])))?;
        return console.result(&law, &law.warnings, || text(&law));
    }
    let fits = fit_separately(&table, &args.options)?;
    if let Some(out) = &args.out {
        let paths: indexmap::IndexSet<PathBuf> = fits.keys().map(|group| of_group(out, group)).collect();
        if paths.len() < fits.len() {
            return Err(Error::new(
                "two groups' names give the same file name",
                "Make them differ in a letter or a digit.",
            ));
        }
        save(paths.iter().zip(fits.values().map(Law::to_json)).collect())?;
    }
    let named: Vec<(&str, &Law)> = fits.iter().map(|(group, law)| (group.as_str(), law)).collect();
    args.plot.write(console, || Ok(output::plot::of_laws(&named)))?;
    let warnings = fits
        .iter()
        .flat_map(|(group, law)| law.warnings.iter().map(move |warning| warning.clone().about(group)))
        .collect();
    let result = Separate { fits, warnings };
    let sections = || {
        result.fits.iter().map(|(group, law)| format!("== {group} ==\n{}", text(law))).collect::<Vec<_>>().join("\n")
    };
    console.result(&result, &result.warnings, sections)
}

/// `life.json` and `HRC 35` give `life-HRC 35.json`.
fn of_group(path: &Path, group: &str) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let group = file::safe_name(group);
    path.with_file_name(format!("{stem}-{group}.{}", path.extension().map_or("json".into(), |it| it.to_string_lossy())))
}
