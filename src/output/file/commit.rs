//! Putting files in place, so that neither a failure nor a kill leaves half a result.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// The name of whatever is unfinished starts with this.
const UNFINISHED: &str = ".cutfit";
/// The letters that make a temporary file's name its own.
const RANDOM_LETTERS: usize = 6;

/// The file that could not be written, and why.
pub(super) type Failure = (PathBuf, io::Error);

/// Writes each file in full beside its target, and only then renames them. If one fails, the others are put back.
pub(super) fn files(files: &[(&Path, &[u8])]) -> Result<(), Failure> {
    let mut staged = Vec::new();
    for &(path, bytes) in files {
        staged.extend(stage(path, bytes).map_err(|error| (path.into(), error))?.map(|ready| (path, ready)));
    }
    let (last, mut done) = (staged.len().saturating_sub(1), Vec::new());
    for (at, (path, (new, target))) in staged.into_iter().enumerate() {
        let keeps = |old: &Path| fs::hard_link(&target, old).or_else(|_| fs::copy(&target, old).map(drop));
        let old = (at < last && target.exists()).then(|| temporary(&target, keeps)).transpose();
        match old.and_then(|old| new.persist(&target).map(|()| old).map_err(|failure| failure.error)) {
            Ok(old) => done.push((target, old.map(tempfile::NamedTempFile::into_temp_path))),
            Err(error) => {
                // The first failure is the one to report.
                for (target, old) in done {
                    let _ = old.map_or_else(|| fs::remove_file(&target), |old| Ok(old.persist(&target)?));
                }
                return Err((path.into(), error));
            }
        }
    }
    Ok(())
}

/// The finished file and its real target; `None` for a device or a pipe, which a rename would replace.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(TempPath, PathBuf)>> {
    if path.metadata().is_ok_and(|data| !data.is_file()) {
        return fs::write(path, bytes).map(|()| None);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    fs::create_dir_all(parent(&target))?;
    let mut file = temporary(&target, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(Some((file.into_temp_path(), target)))
}

fn temporary<T>(beside: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<tempfile::NamedTempFile<T>> {
    tempfile::Builder::new().prefix(UNFINISHED).rand_bytes(RANDOM_LETTERS).make_in(parent(beside), make)
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Changes the files of a folder as one. A whole copy of the new folder is made beside it. That copy becomes the
/// folder if there is none. Otherwise the two swap names while the files are renamed one by one, and then swap back,
/// so that a shell or a server that is inside the folder stays in it.
///
/// Where folders cannot be swapped, only a kill among the renames leaves a mixture.
pub(super) fn folder(folder: &Path, new: &[(String, Vec<u8>)]) -> Result<(), Failure> {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.into());
    fs::create_dir_all(parent(&real)).map_err(|error| (folder.into(), error))?;
    // Two runs take turns, so whatever is unfinished here is a dead one's. A kill frees the lock.
    let _turn = File::open(parent(&real)).inspect(|outer| drop(outer.lock()));
    let copy = parent(&real).join(format!("{UNFINISHED}-{}", real.file_name().unwrap_or_default().display()));
    let _ = fs::remove_dir_all(&copy);
    for entry in real.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest = name.to_str().and_then(|name| name.strip_prefix(UNFINISHED)).unwrap_or_default();
        if rest.len() == RANDOM_LETTERS && rest.bytes().all(|letter| letter.is_ascii_alphanumeric()) {
            let _ = fs::remove_file(entry.path());
        }
    }

    let one_by_one = |place: &Path| {
        let paths: Vec<PathBuf> = new.iter().map(|(name, _)| place.join(name)).collect();
        files(&Vec::from_iter(paths.iter().zip(new).map(|(path, (_, bytes))| (path.as_path(), &bytes[..]))))
            .map_err(|(path, error)| (folder.join(path.file_name().unwrap_or_default()), error))
    };
    let result = match fill(&copy, &real, new) {
        Ok(()) if !real.exists() && fs::rename(&copy, &real).is_ok() => Ok(()),
        Ok(()) if swap(&copy, &real).is_ok() => {
            let result = one_by_one(&copy);
            // If they stay swapped, the folder is still whole.
            let _ = swap(&copy, &real);
            result
        }
        _ => one_by_one(&real),
    };
    let _ = fs::remove_dir_all(&copy);
    result
}

/// Makes `copy` what `folder` is to become. Its other files are linked, and never copied or moved.
fn fill(copy: &Path, folder: &Path, new: &[(String, Vec<u8>)]) -> io::Result<()> {
    fs::create_dir(copy)?;
    if folder.exists() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            // A folder inside may be in use or vast, and must never end up under a name that the next run clears.
            if !entry.file_type()?.is_file() {
                return Err(io::ErrorKind::Unsupported.into());
            }
            if new.iter().all(|(name, _)| entry.file_name() != name.as_str()) {
                fs::hard_link(entry.path(), copy.join(entry.file_name()))?;
            }
        }
    }
    // Where letter case is ignored, a name may be one of the links, which must not be written through.
    new.iter().try_for_each(|(name, bytes)| File::create_new(copy.join(name))?.write_all(bytes))
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn swap(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn swap(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
