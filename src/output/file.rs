//! Writing files: whole or not at all, and never over an input.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// A user's name as part of a file's, on any system and with no way out of the folder.
pub(crate) fn safe_name(name: &str) -> String {
    let safe = name.trim().replace(|letter: char| letter.is_control() || "/\\:*?\"<>|".contains(letter), "_");
    if safe.is_empty() || safe.starts_with('.') { format!("_{safe}") } else { safe }
}

/// Refuses a target that is one of the inputs, under whatever name or link.
pub(crate) fn refuse_inputs<P: AsRef<Path>>(target: &Path, inputs: &[P]) -> Result<()> {
    let Ok(real) = target.canonicalize() else { return Ok(()) };
    // Most inputs are told apart by their size, which is cheaper than resolving thousands of paths.
    let size = |path: &Path| path.metadata().map(|data| data.len()).ok();
    let target_size = size(target);
    let same = |input: &Path| size(input) == target_size && input.canonicalize().is_ok_and(|input| input == real);
    if inputs.iter().any(|input| same(input.as_ref())) {
        return Err(Error::new(
            "this is an input, and the output would overwrite it",
            "Choose another name or folder for the output.",
        )
        .in_file(target.display()));
    }
    Ok(())
}

/// Writes `bytes` to a temporary file beside `target`, then renames it into place.
pub(crate) fn write<P: AsRef<Path>>(target: &Path, bytes: &[u8], inputs: &[P]) -> Result<()> {
    refuse_inputs(target, inputs)?;
    replace(target, bytes).map_err(|error| {
        Error::new(
            format!("it cannot be written: {error}"),
            "Check that you may write there, and that no other program holds the file.",
        )
        .in_file(target.display())
    })
}

/// Writes files that their owner will edit, so none may replace a different one. All are checked first.
pub(crate) fn write_new(files: &[(PathBuf, &[u8])]) -> Result<()> {
    let differs =
        |(path, bytes): &&(PathBuf, &[u8])| path.exists() && std::fs::read(path).ok().as_deref() != Some(bytes);
    if let Some((path, _)) = files.iter().find(differs) {
        return Err(Error::new(
            "this is already there, and would be overwritten",
            "Move it away, or choose another folder.",
        )
        .in_file(path.display()));
    }
    files.iter().try_for_each(|(path, bytes)| write::<PathBuf>(path, bytes, &[]))
}

fn replace(target: &Path, bytes: &[u8]) -> std::io::Result<()> {
    // A device or a pipe must be written to: a rename would replace it.
    if target.metadata().is_ok_and(|data| !data.is_file()) {
        return std::fs::write(target, bytes);
    }
    let target = target.canonicalize().unwrap_or_else(|_| target.to_path_buf());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".cutfit").make_in(folder, create)?;
    file.write_all(bytes)?;
    file.persist(&target).map(drop).map_err(|failure| failure.error)
}
