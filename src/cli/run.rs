//! `cutfit run`.

use std::path::PathBuf;

use super::files::Force;
use super::{Console, Outcome};
use crate::{Result, Study, words};

/// Run a study: from logs to laws, cutting conditions and a report
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit example synthetic-boring && cutfit run synthetic-boring
  cutfit run steel/study.toml --out results --skip-bad")]
pub(super) struct Args {
    /// A study file (TOML), or a folder with a study.toml
    study: PathBuf,
    /// The folder for the results [default: results, beside the study file]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fit without the logs that cannot be reduced
    #[arg(long)]
    skip_bad: bool,
    #[command(flatten)]
    force: Force,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    let study = Study::load(&args.study)?;
    let study = if args.skip_bad { study.skip_bad() } else { study };
    let folder = args.out.clone().unwrap_or_else(|| study.path().unwrap_or(&args.study).with_file_name("results"));
    let mut results = study.run_showing(&|done, total| console.progress("Reading logs", done, total))?;
    let saved = results.save(&folder, args.force.force)?;
    results.warnings.extend(saved.warnings);
    console.show(&results, &results.warnings)?;
    console.note(&format!("Wrote {} to {}.", words::list(saved.files), folder.display()));
    Ok(if results.optimum.as_ref().is_some_and(|optimum| optimum.point.is_none()) {
        Outcome::Infeasible
    } else {
        Outcome::Done
    })
}
