//! Options that override what a reader would guess.

use serde::{Deserialize, Serialize};

/// Overrides for reading a table or a log. The default guesses everything from the content.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Reading (guessed unless given)", about = None, long_about = None)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The text encoding, such as utf-8, utf-16le or windows-1251
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}
