//! Bringing a tree of files into a new folder, from an archive, a git repository or another folder.
//!
//! Only files and folders are made, never links, so nothing can be written outside that folder.

use flate2::read::GzDecoder;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path};
use std::process::{Command, Stdio};

/// The most bytes that an archive may unpack to.
const LARGEST_ARCHIVE: u64 = 1 << 30;

/// The path that an address names, if it is on this machine.
pub fn local_path(url: &str) -> Option<&Path> {
    url.strip_prefix("file://").or(Some(url).filter(|url| !url.contains("://"))).map(Path::new)
}

/// Unpacks a `.tar` or `.tar.gz` file.
pub fn archive(url: &str, target: &Path) -> Result<(), String> {
    if url.ends_with(".zip") {
        return Err(format!("cannot unpack `{url}`: only tar archives are supported"));
    }
    let bytes = match local_path(url) {
        Some(path) => tadka_aot::read_source(path)?.bytes,
        None => {
            let limit = LARGEST_ARCHIVE.to_string();
            let patience = ["--connect-timeout", "30", "--speed-limit", "1", "--speed-time", "60"];
            let only_the_web = ["--proto", "=http,https", "--max-filesize", &limit, "--globoff"];
            output_of(Command::new("curl").arg("-fsSL").args(patience).args(only_the_web).args(["--url", url]))
                .map_err(|reason| format!("cannot download `{url}`: {reason}"))?
        }
    };
    let unpacked = match bytes[..] {
        [0x1f, 0x8b, ..] => unpack(GzDecoder::new(&bytes[..]), target),
        _ => unpack(&bytes[..], target),
    };
    unpacked.map_err(|cause| format!("cannot unpack `{url}`: {cause}"))
}

fn unpack(reader: impl Read, target: &Path) -> io::Result<()> {
    fs::create_dir_all(target)?;
    let mut room = LARGEST_ARCHIVE;
    for entry in tar::Archive::new(reader).entries()? {
        let mut entry = entry?;
        let path = entry.path()?.into_owned();
        if !path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(io::Error::other(format!("`{}` lies outside the package", path.display())));
        }
        room = room.checked_sub(entry.size().max(512)).ok_or_else(|| io::Error::other("it holds more than 1 GiB"))?;
        if entry.header().entry_type().is_file() {
            entry.unpack_in(target)?;
        }
    }
    Ok(())
}

/// Checks out one revision, without its history.
pub fn git(url: &str, revision: &str, target: &Path) -> Result<(), String> {
    let failure = |reason| format!("cannot get `{revision}` from `{url}`: {reason}");
    if revision.starts_with('-') {
        return Err(failure("that is no revision".to_owned()));
    }
    let git = || {
        let mut command = Command::new("git");
        command.args(["-c", "core.symlinks=false"]).env("GIT_ALLOW_PROTOCOL", "file:git:http:https:ssh");
        // Under a git hook, these would point the command at the user's own repository.
        command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
        command
    };
    output_of(git().args(["clone", "--quiet", "--no-checkout", "--", url]).arg(target)).map_err(failure)?;
    output_of(git().current_dir(target).args(["checkout", "--quiet", "--force", revision, "--"])).map_err(failure)?;
    fs::remove_dir_all(target.join(".git")).map_err(|cause| failure(cause.to_string()))
}

pub fn copy_folder(from: &Path, target: &Path) -> io::Result<()> {
    fs::create_dir_all(target)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (kind, copy) = (entry.file_type()?, target.join(entry.file_name()));
        if kind.is_dir() {
            copy_folder(&entry.path(), &copy)?;
        } else if kind.is_file() {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}

fn output_of(command: &mut Command) -> Result<Vec<u8>, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|cause| format!("cannot start `{program}`: {cause}"))?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).trim().into()) }
}
