//! Arguments that name files: wildcards among the inputs, and `--force` for the outputs.

use std::path::{Path, PathBuf};

use crate::output::file::Writer;
use crate::{Error, Result, words};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct Force {
    /// Let an output replace measurements that cutfit did not write
    #[arg(long)]
    pub(super) force: bool,
}

impl Force {
    pub(super) fn writer<P: AsRef<Path>>(&self, inputs: &[P]) -> Writer {
        Writer::new(inputs, self.force)
    }
}

/// Expands wildcards as a Unix shell would have, since those of Windows do not. The name of a file stays as it is.
pub(super) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let one = |path: &PathBuf| match path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists()) {
        None => Ok(vec![path.clone()]),
        // Brackets are more often part of a name, as in `cut[1]*.csv`, than a choice of letters.
        Some(pattern) => [&pattern.replace('[', "[[]"), pattern]
            .into_iter()
            .map(matching)
            .find(|found| !found.is_empty())
            .ok_or_else(|| Error::new("no file matches this", "Check the name and the folder.").in_file(pattern)),
    };
    Ok(arguments.iter().map(one).collect::<Result<Vec<_>>>()?.concat())
}

/// As [`expand`], for an argument that takes one file.
pub(super) fn only(argument: &Path) -> Result<PathBuf> {
    <[PathBuf; 1]>::try_from(expand(&[argument.into()])?).map(|[path]| path).map_err(|paths| {
        let names = words::list_up_to(paths.iter().map(|path| path.display()), 3);
        Error::usage(format!("`{}` matches {names}", argument.display()), "Name one of them.")
    })
}

fn matching(pattern: &str) -> Vec<PathBuf> {
    let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
    // Hidden files and Excel's locks. The crate's own option for the first panics on a name that is not Unicode.
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| [".", "~$"].iter().any(|it| name.to_string_lossy().starts_with(it)))
    };
    let is_wanted = |path: &PathBuf| !path.is_dir() && (!is_hidden(path) || is_hidden(Path::new(pattern)));
    glob::glob_with(pattern, options).into_iter().flatten().flatten().filter(is_wanted).collect()
}
