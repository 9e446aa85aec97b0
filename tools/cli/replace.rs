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
    replace(path, bytes, false)
}

pub fn executable(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace(path, bytes, true)
}

/// A device, a pipe or a folder must stay what it is.
pub fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    if is_special(path) {
        return fs::write(path, bytes);
    }
    let draft = path.with_file_name(format!(".tadka-{}.part", std::process::id()));
    let mut options = fs::File::options();
    if is_executable {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut file = options.write(true).create_new(true).open(&draft)?;
    let written = file.write_all(bytes).and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written
}
