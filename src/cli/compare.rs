//! `cutfit compare`.

use std::path::PathBuf;

use super::{Console, values};
use crate::law::DEFAULT_LEVEL;
use crate::law::compare::compare;
use crate::{Result, output};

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
    let (a, b) = (values::law(&args.a)?, values::law(&args.b)?);
    let result = compare(&a, &b, args.level)?;
    console.result(&result, &result.warnings, || output::prediction::comparison(&a, &b, &result))
}
