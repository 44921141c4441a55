//! `cutfit reproduce`.

use std::path::{Path, PathBuf};

use super::Console;
use crate::output::file::Writer;
use crate::{Result, words};

/// Write pages that set cutfit's results beside those of the published papers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cutfit reproduce --out notebooks-output")]
pub(super) struct Args {
    /// The folder for the pages (Markdown) and their figures (SVG)
    #[arg(short, long, value_name = "DIR", default_value = "notebooks-output")]
    out: PathBuf,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let pages = crate::reproduce()?;
    let files: Vec<_> = pages.iter().map(|(name, bytes)| (args.out.join(name), bytes)).collect();
    // The names are fixed, and all are of pages and figures.
    Writer::new::<&Path>(&[], true).write_all(&files)?;
    let names: Vec<&String> = pages.iter().map(|(name, _)| name).collect();
    console.result(&serde_json::json!({ "files": names, "warnings": [] }), &[], String::new)?;
    console.note(&format!(
        "Wrote {} to {}. Start at its README.md.",
        words::count(names.len(), "file"),
        args.out.display()
    ));
    Ok(())
}
