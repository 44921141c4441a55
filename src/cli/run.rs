//! `cutfit run`.

use std::path::{Path, PathBuf};

use super::files::Force;
use super::{Console, Outcome};
use crate::output::file::{self, Writer};
use crate::output::{self, sheet};
use crate::study::run::{run_with, study_file};
use crate::warning::Code;
use crate::{Error, Law, Result, Results, Warning, words};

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

const OPTIMUM: &str = "optimum.json";

pub(super) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    let study = study_file(&args.study)?;
    let folder = args.out.clone().unwrap_or_else(|| study.with_file_name("results"));
    let mut results = run_with(&study, args.skip_bad, &|done, total| console.progress("Reading logs", done, total))?;
    let files = files(&results).map_err(|error| error.in_file(study.display()))?;
    let writer = args.force.writer(&results.paths);
    writer.write_folder(&folder, &files)?;
    results.warnings.extend(left_over(&folder, &files, &writer));
    console.result(&results, &results.warnings, || text(&results))?;
    console.note(&format!("Wrote {} to {}.", words::list(files.iter().map(|(name, _)| name)), folder.display()));
    Ok(if results.optimum.as_ref().is_some_and(|optimum| optimum.point.is_none()) {
        Outcome::Infeasible
    } else {
        Outcome::Done
    })
}

/// Results of an earlier study in the folder would pass for this one's. They are not ours to delete.
fn left_over(folder: &Path, written: &[(String, Vec<u8>)], writer: &Writer) -> Option<Warning> {
    let is_result = |name: &String| {
        let path = folder.join(name);
        let is_law = || name.ends_with(".json") && Law::load(&path).is_ok() && !writer.is_input(&path);
        written.iter().all(|(own, _)| own != name) && (name == OPTIMUM || is_law())
    };
    let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
    let stale: std::collections::BTreeSet<String> = names.filter(is_result).collect();
    (!stale.is_empty()).then(|| {
        Code::StaleResults.warn(format!(
            "this run did not write {} in {}. Delete what is out of date.",
            words::list(stale),
            folder.display()
        ))
    })
}

fn files(results: &Results) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = vec![(file::RUNS.to_string(), sheet::to_csv(&results.runs))];
    for (name, law) in results.laws() {
        let own = file::safe_name(name) + ".json";
        if files
            .iter()
            .map(|(taken, _)| taken.as_str())
            .chain([OPTIMUM])
            .any(|taken| taken.to_lowercase() == own.to_lowercase())
        {
            return Err(Error::new(
                format!("the fit `{name}` would be written over another result, {own}"),
                "Give it another `name`.",
            ));
        }
        files.push((own, law.to_json().into_bytes()));
    }
    files.extend(results.optimum.iter().map(|optimum| (OPTIMUM.into(), output::json(optimum).into_bytes())));
    files.push((file::REPORT.into(), output::report::page(results)?.into_bytes()));
    Ok(files)
}

fn text(results: &Results) -> String {
    let laws = results.laws().map(|(name, law)| format!("== {name} ==\n{}", output::law::summary(law)));
    let optimum =
        results.optimum.iter().map(|optimum| format!("== optimum ==\n{}", output::optimum::text(optimum, false)));
    laws.chain(optimum).collect::<Vec<_>>().join("\n")
}
