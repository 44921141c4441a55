//! `cutfit completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console};
use crate::Result;

/// Print the script that completes cutfit's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit completions bash > ~/.local/share/bash-completion/completions/cutfit
  cutfit completions zsh > ~/.zfunc/_cutfit
  cutfit completions fish > ~/.config/fish/completions/cutfit.fish

For PowerShell, add this line to the file that $PROFILE names:
  cutfit completions powershell | Out-String | Invoke-Expression")]
pub(super) struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "cutfit", &mut script);
    let script = String::from_utf8_lossy(&script);
    let result = serde_json::json!({ "shell": args.shell.to_string(), "script": script, "warnings": [] });
    if console.json { console.result(&result, &[], String::new) } else { console.print(script.as_bytes()) }
}
