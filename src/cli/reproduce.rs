//! `cutfit reproduce`.

use std::path::{Path, PathBuf};

use super::Console;
use crate::output::{file, notebook};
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
    let pages = notebook::pages()?;
    pages.iter().try_for_each(|(name, bytes)| file::write::<&Path>(&args.out.join(name), bytes, &[]))?;
    let names: Vec<&String> = pages.iter().map(|(name, _)| name).collect();
    console.result(&serde_json::json!({ "files": names, "warnings": [] }), &[], String::new)?;
    console.note(&format!(
        "Wrote {} to {}. Start at its README.md.",
        words::count(names.len(), "file"),
        args.out.display()
    ));
    Ok(())
}
