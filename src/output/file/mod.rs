//! Writing files: whole or not at all, never over an input, and over measurements only when forced.

mod commit;
mod owner;

use std::path::{Path, PathBuf};

pub(crate) use owner::{REPORT, RUNS, VOUCHER, voucher};

use crate::{Error, ErrorKind, Result};

/// A user's name as part of a file's, on any system and with no way out of the folder.
pub(crate) fn safe_name(name: &str) -> String {
    let safe = name.trim().replace(|letter: char| letter.is_control() || "/\\:*?\"<>|".contains(letter), "_");
    if safe.is_empty() || safe.starts_with('.') { format!("_{safe}") } else { safe }
}

/// Writes the outputs of one piece of work, and knows what they must not replace.
#[derive(Debug, Default)]
pub struct Writer {
    inputs: Vec<PathBuf>,
    force: bool,
}

impl Writer {
    /// With `force`, measurements may be replaced. The inputs never are.
    pub fn new<P: AsRef<Path>>(inputs: &[P], force: bool) -> Self {
        Self { inputs: inputs.iter().map(|path| path.as_ref().into()).collect(), force }
    }

    /// Whether this is one of the inputs, under whatever name or link.
    pub(crate) fn is_input(&self, target: &Path) -> bool {
        let Ok(real) = target.canonicalize() else { return false };
        // Most inputs are told apart by their size, which is cheaper than resolving thousands of paths.
        let size = |path: &Path| path.metadata().map(|data| data.len()).ok();
        let target_size = size(target);
        self.inputs.iter().any(|input| size(input) == target_size && input.canonicalize().is_ok_and(|it| it == real))
    }

    /// Refuses a target before the work that would fill it is done.
    pub fn check(&self, target: &Path) -> Result<()> {
        self.allow(target, || false)
    }

    fn allow(&self, target: &Path, is_own: impl FnOnce() -> bool) -> Result<()> {
        let (cause, remedy) = if self.is_input(target) {
            ("this is an input, and the output would overwrite it", "Choose another name or folder for the output.")
        } else if !self.force && owner::may_be_measurements(target) && !is_own() {
            (
                "this may hold measurements, cutfit did not write it, and the output would overwrite it",
                "Choose another name or folder for the output, or replace the file with ⟨force⟩.",
            )
        } else {
            return Ok(());
        };
        Err(Error::new(cause, remedy).in_file(target.display()))
    }

    /// Writes one file, whole or not at all.
    pub fn write(&self, target: &Path, bytes: &[u8]) -> Result<()> {
        self.write_all(&[(target, bytes)])
    }

    /// Writes every file, or else none.
    pub fn write_all<P: AsRef<Path>, B: AsRef<[u8]>>(&self, files: &[(P, B)]) -> Result<()> {
        let files: Vec<(&Path, &[u8])> = files.iter().map(|(path, bytes)| (path.as_ref(), bytes.as_ref())).collect();
        files.iter().try_for_each(|(path, bytes)| self.allow(path, || holds(path, bytes)))?;
        crate::interrupt::check()?;
        commit::files(&files).map_err(unwritable)
    }

    /// Writes a study's results, so that the folder shows the old ones or the new, and never a mixture.
    pub(crate) fn write_folder(&self, folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
        let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
        for (name, bytes) in files {
            let path = folder.join(name);
            self.allow(&path, || holds(&path, bytes) || (name == RUNS && owner::lost_its_report(folder, &names)))?;
        }
        crate::interrupt::check()?;
        commit::folder(folder, files).map_err(unwritable)
    }
}

/// Writes files that their owner will edit, so none may replace a different one.
pub(crate) fn write_new(files: &[(PathBuf, &[u8])]) -> Result<()> {
    if let Some((path, _)) = files.iter().find(|(path, bytes)| path.exists() && !holds(path, bytes)) {
        return Err(Error::new(
            "this is already there, and would be overwritten",
            "Move it away, or choose another folder.",
        )
        .in_file(path.display()));
    }
    Writer::default().write_all(files)
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|data| data.len() == bytes.len() as u64)
        && std::fs::read(path).is_ok_and(|it| it == bytes)
}

fn unwritable((path, error): commit::Failure) -> Error {
    Error::new(
        format!("it cannot be written: {error}"),
        "Check that you may write there, and that no other program holds the file.",
    )
    .of_kind(ErrorKind::Io)
    .in_file(path.display())
}
