//! `cutfit init`.

use std::path::PathBuf;

use super::Console;
use crate::output::saving::init_showing;
use crate::{ReadOptions, Result, words};

/// Draft a study and a run sheet from a folder of logs
#[derive(clap::Args)]
#[command(after_help = "Conditions in the logs' names, as in v60_f0.2_ap1.csv, go into the run sheet.
A runs.csv that is already there is kept. Example:
  cutfit init steel && cutfit run steel")]
pub(super) struct Args {
    /// The folder, which gets study.toml and runs.csv
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    read: ReadOptions,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (draft, written) =
        init_showing(&args.folder, &args.read, &|done, total| console.progress("Reading logs", done, total))?;
    let first = match (&draft.to_fill[..], &draft.factors[..]) {
        ([], []) => "Add the conditions to runs.csv, and to `factors` in study.toml".into(),
        ([], _) => "Check both files".into(),
        (columns, _) => format!("Fill in {} in runs.csv", words::list(columns)),
    };
    console.result(&draft, &draft.warnings, || {
        format!(
            "Found {} for {}, and wrote {}.\nThe study fits {} against {}.\n{first}, then: cutfit run {}\n",
            words::count(draft.logs, "log"),
            words::count(draft.runs, "run"),
            words::list(written.iter().map(|path| path.display())),
            words::list(&draft.responses),
            if draft.factors.is_empty() { "nothing yet".into() } else { words::list(&draft.factors) },
            words::typed(&args.folder)
        )
    })
}
