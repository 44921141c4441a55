//! `cutfit export`.

use std::io::IsTerminal;
use std::path::PathBuf;

use serde::Serialize;

use super::Console;
use super::files::Force;
use crate::{Error, ExportFormat, ExportOptions, Model, Result, ToolMaterial, Warning, export, export_milling, words};

/// Write a law as Python, C, MATLAB, CSV, an Excel workbook, LaTeX or a FreeCAD card
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit export torque.json --to python -o torque.py
  cutfit export torque.json -o torque.xlsx
  cutfit export theta.json --to c --group SDMu --name theta
  cutfit export results/kienzle.json -o steel.FCMat --rake 6")]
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
    /// For FreeCAD: the cutting speed in m/min [default: the optimum's, if MODEL is among a study's results]
    #[arg(long)]
    speed: Option<f64>,
    /// For FreeCAD: the tool that this speed is for [default: carbide]
    #[arg(long, ignore_case = true)]
    tool: Option<ToolMaterial>,
    /// For FreeCAD: the test tool's rake, from which kc1.1 is brought to zero rake
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    rake: Option<f64>,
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
    let Args { to, speed, tool, rake, .. } = *args;
    let options = ExportOptions {
        to,
        file: args.out.clone(),
        group: args.group.clone(),
        name: args.name.clone(),
        speed,
        tool,
        rake,
    };
    let options = options.with_speed_beside(&args.model);
    let target = options.target()?;
    options.remark()?.iter().for_each(|remark| console.note(remark));
    if target == ExportFormat::Xlsx && args.out.is_none() && (console.json || std::io::stdout().is_terminal()) {
        return Err(Error::usage("a workbook is not text, so it cannot be printed", "Name a file with `-o law.xlsx`."));
    }
    let (bytes, warnings) = match Model::load_or_parse(&args.model)? {
        Model::Law(law) => (export(&law, &options)?, law.caveats()),
        Model::Milling(milling) => (export_milling(&milling, &options)?, milling.caveats()),
    };
    if let Some(found) = options.speed.filter(|_| speed.is_none()) {
        console.note(&format!("The card has the speed of the study's optimum, {} m/min.", words::short(found)));
    }
    match &args.out {
        Some(path) => console.save(&args.force.writer(&[&args.model]), &[(path, &bytes)])?,
        None if console.json => {}
        None => console.print(&bytes)?,
    }
    let file = args.out.as_ref().map(|path| path.display().to_string());
    let text = str::from_utf8(&bytes).ok().filter(|_| file.is_none());
    console.result(&Exported { format: target, file, text, warnings: &warnings }, &warnings, String::new)
}
