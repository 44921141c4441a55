//! `cutfit schema`.

use super::Console;
use crate::{Result, schema};

/// Print the JSON Schema of the coefficient file
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: &Args, console: &Console) -> Result<()> {
    console.print(schema().as_bytes())
}
