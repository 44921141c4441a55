//! `--plot`, which `reduce`, `fit` and `optimize` share.

use std::path::{Path, PathBuf};

use super::Console;
use crate::output::chart::Format;
use crate::output::file::Writer;
use crate::output::plot::{MOST_PANELS, Picture};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Plot {
    /// Draw the result, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Plot {
    /// Refuses a bad name before any work is done or any file is written. `out` is the command's other output.
    pub(super) fn check(&self, out: Option<&Path>, writer: &Writer) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        Format::of(path)?;
        if out.is_some_and(|out| std::path::absolute(out).ok() == std::path::absolute(path).ok()) {
            return Err(Error::usage("`--out` and `--plot` name the same file", "Give each its own."));
        }
        writer.check(path)
    }

    /// Draws and writes the picture, if one was asked for.
    pub(super) fn write(&self, console: &Console, draw: impl FnOnce() -> Result<Picture>) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        let picture = draw()?;
        if picture.count == 0 {
            console.note(&format!("There is nothing to draw, so {} was not written.", path.display()));
            return Ok(());
        }
        // `check` has passed the name.
        Writer::new::<&Path>(&[], true).write(path, &picture.encode(path)?)?;
        console.note(&match picture.count {
            ..=MOST_PANELS => format!("Wrote {}", path.display()),
            count => format!("Wrote {}, with {MOST_PANELS} of the {count} charts.", path.display()),
        });
        Ok(())
    }
}
