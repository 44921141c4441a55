//! `cutfit thermal`.

use super::Console;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: &Args, _: &Console) -> Result<()> {
    Err(Error::usage("this command is not built yet", "See `cutfit --help` for the others."))
}
