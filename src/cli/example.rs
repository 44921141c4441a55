//! `cutfit example`.

use serde_json::json;

use super::Console;
use crate::Result;
use crate::examples;
use crate::output::grid::Grid;

/// List the built-in studies, or write one to a folder of its name
#[derive(clap::Args)]
#[command(after_help = "Example:
  cutfit example synthetic-boring && cutfit run synthetic-boring")]
pub(super) struct Args {
    /// The study to write [default: list them]
    name: Option<String>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let Some(name) = &args.name else {
        let mut grid = Grid::new(["name", "what it is"]).left(1);
        examples::all().iter().for_each(|example| grid.row([example.name, example.title]));
        let text = || format!("{grid}\n`cutfit example NAME` writes one to a folder of that name.\n");
        return console.result(&json!({"examples": examples::all(), "warnings": []}), &[], text);
    };
    let example = examples::find(name)?;
    let files = example.save(example.name)?;
    let next = example.command.map_or(String::new(), |command| format!(" Try:\n  {command}"));
    let names: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
    let result = json!({"folder": example.name, "files": names, "warnings": []});
    console.result(&result, &[], || format!("Wrote {0}; {0}/README.md says where it comes from.{next}\n", example.name))
}
