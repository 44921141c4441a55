//! `cutfit compare`.

use std::path::PathBuf;

use super::Console;
use crate::law::DEFAULT_LEVEL;
use crate::{Law, Result, compare};

/// Say whether two laws' exponents differ by more than their margins
#[derive(clap::Args)]
#[command(after_help = "The laws must come from separate runs. Example:
  cutfit compare steel.json titanium.json")]
pub(super) struct Args {
    /// A coefficient file, or a formula
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// The confidence of the intervals
    #[arg(long, default_value_t = DEFAULT_LEVEL)]
    level: f64,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (a, b) = (Law::load_or_parse(&args.a)?, Law::load_or_parse(&args.b)?);
    let result = compare(&a, &b, args.level)?;
    console.show(&result, &result.warnings)
}
