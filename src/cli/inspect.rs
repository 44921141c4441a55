//! `cutfit inspect`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Console;
use crate::input::inspection::{FileKind, inspect_showing};
use crate::{ReadOptions, Result};

/// Show how a log or a table is understood
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cutfit inspect cut-01.csv\n  cutfit inspect runs.xlsx --sheet Steel\n  \
                        cutfit inspect hole.txt --rate 250 --names \"Fz [N],Mz [N·m]\"")]
pub(super) struct Args {
    /// A log or a table; - is standard input
    file: PathBuf,
    /// What to read it as [default: whichever it looks like; a table, on standard input]
    #[arg(long = "as", value_name = "KIND")]
    kind: Option<FileKind>,
    #[command(flatten)]
    read: ReadOptions,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let file = super::files::only(&args.file)?;
    let (done, total) = (AtomicU64::new(0), file.metadata().map_or(0, |about| about.len()));
    let progress = |bytes| console.progress("reading", done.fetch_add(bytes, Ordering::Relaxed) + bytes, total);
    let inspection = inspect_showing(&file, args.kind, &args.read, &progress)?;
    console.show(&inspection, &inspection.warnings)
}
