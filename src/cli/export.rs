//! `cutfit export`.

use std::io::IsTerminal;
use std::path::PathBuf;

use serde::Serialize;

use super::files::Force;
use super::{Console, values};
use crate::output::export::{Export, Naming, Target};
use crate::{Error, Result, Warning};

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
    to: Option<Target>,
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
    format: Target,
    file: Option<String>,
    /// The export itself, if it went to no file.
    text: Option<&'a str>,
    warnings: &'a [Warning],
}

impl Args {
    fn target(&self) -> Result<Target> {
        let unknown = || {
            Error::usage(
                "the file's ending names no format",
                "Choose one with `--to`: python, c, matlab, csv, xlsx or latex.",
            )
        };
        self.to.or(self.out.as_deref().and_then(Target::of)).ok_or_else(unknown)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let target = args.target()?;
    let naming = Naming::new(target, args.name.as_deref(), args.out.as_deref())?;
    naming.remark().iter().for_each(|remark| console.note(remark));
    if target == Target::Xlsx && args.out.is_none() && (console.json || std::io::stdout().is_terminal()) {
        return Err(Error::usage("a workbook is not text, so it cannot be printed", "Name a file with `-o law.xlsx`."));
    }
    let law = values::law(&args.model)?;
    let bytes = Export::new(&law, args.group.as_deref())?.to(target, naming)?;
    let warnings = law.caveats();
    match &args.out {
        Some(path) => {
            args.force.writer(&[&args.model]).write(path, &bytes)?;
            console.note(&format!("Wrote {}", path.display()));
        }
        None if console.json => {}
        None => console.print(&bytes)?,
    }
    let file = args.out.as_ref().map(|path| path.display().to_string());
    let text = str::from_utf8(&bytes).ok().filter(|_| file.is_none());
    console.result(&Exported { format: target, file, text, warnings: &warnings }, &warnings, String::new)
}
