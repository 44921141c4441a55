//! Arguments in, exit code out; one file per command.

mod check;
mod compare;
mod completions;
mod console;
mod example;
mod export;
mod files;
mod fit;
mod init;
mod inspect;
mod life;
mod optimize;
mod plan;
mod plot;
mod predict;
mod reduce;
mod reproduce;
mod review;
mod run;
mod schema;
mod thermal;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Result, Spelling};
use console::Console;

/// From dynamometer and thermocouple logs to power laws, their margins, and cutting conditions
#[derive(Parser)]
#[command(name = "cutfit", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the result as one JSON document
    #[arg(long, global = true, help_heading = "Everywhere")]
    json: bool,
    /// Show no progress and no remarks; warnings and errors still appear
    #[arg(long, short, global = true, help_heading = "Everywhere")]
    quiet: bool,
    /// Threads for reading logs [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Everywhere")]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Review(review::Args),
    Example(example::Args),
    Plan(plan::Args),
    Init(init::Args),
    Inspect(inspect::Args),
    Reduce(reduce::Args),
    Life(life::Args),
    Fit(fit::Args),
    Predict(predict::Args),
    Check(check::Args),
    Compare(compare::Args),
    Optimize(optimize::Args),
    Thermal(thermal::Args),
    Export(export::Args),
    Reproduce(reproduce::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

/// How a command that met no error ended.
enum Outcome {
    Done,
    Infeasible,
}

fn dispatch(command: Command, console: &Console) -> Result<Outcome> {
    match command {
        Command::Run(args) => return run::run(&args, console),
        Command::Review(args) => review::run(&args, console)?,
        Command::Example(args) => example::run(&args, console)?,
        Command::Plan(args) => plan::run(&args, console)?,
        Command::Init(args) => init::run(&args, console)?,
        Command::Inspect(args) => inspect::run(&args, console)?,
        Command::Reduce(args) => reduce::run(&args, console)?,
        Command::Life(args) => life::run(&args, console)?,
        Command::Fit(args) => fit::run(&args, console)?,
        Command::Predict(args) => predict::run(&args, console)?,
        Command::Check(args) => check::run(&args, console)?,
        Command::Compare(args) => compare::run(&args, console)?,
        Command::Export(args) => export::run(&args, console)?,
        Command::Reproduce(args) => reproduce::run(&args, console)?,
        Command::Completions(args) => completions::run(&args, console)?,
        Command::Schema(args) => schema::run(&args, console)?,
        Command::Optimize(args) => return optimize::run(&args, console),
        Command::Thermal(args) => thermal::run(&args, console)?,
    }
    Ok(Outcome::Done)
}

/// The whole command, on the process's own arguments.
pub fn main() -> ExitCode {
    ExitCode::from(exit_code(std::env::args_os()))
}

/// Runs a command line, which starts with the program's name: 0 done, 1 bad input, 2 bad usage, 3 no feasible point.
pub fn exit_code(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(help_or_error) => {
            let _ = help_or_error.print();
            return if help_or_error.use_stderr() { 2 } else { 0 };
        }
    };
    if let Some(threads) = cli.threads {
        // This fails only if a pool already exists, and results do not depend on its size.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
    }
    match dispatch(cli.command, &Console::new(cli.json, cli.quiet)) {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Infeasible) => 3,
        Err(error) => {
            let error = error.spelled(Spelling::Command);
            console::to_stderr(&format!("error: {error}\n"));
            if error.is_usage() { 2 } else { 1 }
        }
    }
}
