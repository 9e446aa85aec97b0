//! Writing by renaming, so that no reader sees half a file, and a run that has mapped the old one keeps it.

use crate::messages::Failure;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

impl Failure {
    pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Failure {
        move |cause| Failure::error(format!("cannot write `{}`: {cause}", path.display()))
    }
}

pub fn file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, bytes, Mode::Plain)
}

pub fn executable(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, bytes, Mode::Executable)
}

/// Makes the folders that a file is to lie in.
pub fn make_folders_for(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// For a file of the user's own. It keeps its permissions, and a link to it stays a link.
pub fn contents(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    replace(&path, bytes, Mode::Kept(permissions))
}

enum Mode {
    Plain,
    Executable,
    Kept(fs::Permissions),
}

/// A device, a pipe or a folder must stay what it is.
pub fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    if is_special(path) {
        return fs::write(path, bytes);
    }
    let draft = path.with_file_name(format!(".tadka-{}.part", std::process::id()));
    let mut options = fs::File::options();
    if matches!(mode, Mode::Executable) {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut file = options.write(true).create_new(true).open(&draft)?;
    let permitted = if let Mode::Kept(permissions) = mode { file.set_permissions(permissions) } else { Ok(()) };
    let written = permitted.and_then(|()| file.write_all(bytes)).and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written
}
