//! `cutfit export`.

use std::io::IsTerminal;
use std::path::PathBuf;

use serde::Serialize;

use super::Console;
use super::files::Force;
use crate::{Error, ExportFormat, ExportOptions, Law, Result, Warning, export};

/// Write a law as Python, C, MATLAB, CSV, an Excel workbook or LaTeX
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit export torque.json --to python -o torque.py
  cutfit export torque.json -o torque.xlsx
  cutfit export theta.json --to c --group SDMu --name theta")]
pub(super) struct Args {
    /// A coefficient file, or a formula such as "M = 0.306 * D^1.11 * f^0.40"
    model: PathBuf,
    /// The format [default: by the ending of --out]
    #[arg(long, value_name = "FORMAT", required_unless_present = "out", ignore_case = true)]
    to: Option<ExportFormat>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Export only this group of a law fitted with --by
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// The prefix of the C functions [default: cutfit], or the MATLAB function's name [default: its file's]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    force: Force,
}

#[derive(Serialize)]
struct Exported<'a> {
    format: ExportFormat,
    file: Option<String>,
    /// The export itself, if it went to no file.
    text: Option<&'a str>,
    warnings: &'a [Warning],
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let options =
        ExportOptions { to: args.to, file: args.out.clone(), group: args.group.clone(), name: args.name.clone() };
    let target = options.target()?;
    options.remark()?.iter().for_each(|remark| console.note(remark));
    if target == ExportFormat::Xlsx && args.out.is_none() && (console.json || std::io::stdout().is_terminal()) {
        return Err(Error::usage("a workbook is not text, so it cannot be printed", "Name a file with `-o law.xlsx`."));
    }
    let law = Law::load_or_parse(&args.model)?;
    let bytes = export(&law, &options)?;
    let warnings = law.caveats();
    match &args.out {
        Some(path) => console.save(&args.force.writer(&[&args.model]), &[(path, &bytes)])?,
        None if console.json => {}
        None => console.print(&bytes)?,
    }
    let file = args.out.as_ref().map(|path| path.display().to_string());
    let text = str::from_utf8(&bytes).ok().filter(|_| file.is_none());
    console.result(&Exported { format: target, file, text, warnings: &warnings }, &warnings, String::new)
}
