//! `cutfit life`.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::Console;
use super::files::{self, Force};
use super::plot::Plot;
use crate::{LifeOptions, ReadOptions, Result, Table, Writer, life};

/// Find tool lives in wear curves
#[derive(clap::Args)]
#[command(after_help = "A tool that never reached the limit gets a lower bound, such as >45, which `fit` takes. Example:
  cutfit life wear.csv --tool case --time time --wear VB --limit 0.3 -o lives.csv
  cutfit fit lives.csv --law life",
    mut_arg("time", |arg| {
        arg.help("The column of cutting time, length or pieces since the edge was new [default: time]")
            .help_heading(None)
            .display_order(0)
    }),
    mut_args(|arg| {
        let is_for_logs = ["time_unit", "rate", "tdms_group"].contains(&arg.get_id().as_str());
        arg.hide(is_for_logs)
    })
)]
pub(super) struct Args {
    /// A row a reading: the tool, the time and the wear
    table: PathBuf,
    #[command(flatten)]
    options: LifeOptions,
    /// Write a row for each tool, with its conditions and its life, as CSV
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    read: ReadOptions,
}

/// Lives under the very same header are an earlier answer to this question, with no column of anyone else's.
fn is_earlier_result(path: &Path, table: &[u8]) -> bool {
    let header = table.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let mut start = vec![0; header.len()];
    std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == header
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let input = files::only(&args.table)?;
    args.plot.check(args.out.as_deref(), &args.force.writer(&[&input]))?;
    let table = Table::read(&input, &ReadOptions { time: None, ..args.read.clone() })?;
    let lives = life(&table, &LifeOptions { time: args.read.time.clone(), ..args.options.clone() })?;
    if let Some(out) = &args.out {
        let bytes = lives.encode(out)?;
        let writer = Writer::new(&[&input], args.force.force || is_earlier_result(out, &bytes));
        console.save(&writer, &[(out, bytes)])?;
    }
    args.plot.write(console, || Ok(lives.plot()))?;
    console.show(&lives, &lives.warnings)
}
