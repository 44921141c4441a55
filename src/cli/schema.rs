//! `cutfit schema`.

use super::Console;
use crate::{Result, law, output};

/// Print the JSON Schema of the coefficient file
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: &Args, console: &Console) -> Result<()> {
    console.print(output::json(&law::schema()).as_bytes())
}
