//! Bringing a tree of files into a new folder, from an archive, a git repository or another folder.

use super::tree::{LARGEST_TREE, Tree};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

/// What a version may hold, and a part of a URL may not.
const SPECIAL_IN_URL: &AsciiSet = &CONTROLS.add(b'#').add(b'%').add(b'^').add(b'`').add(b'{').add(b'}');

fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

/// The path in a `file:` URL, still with its escapes.
fn file_url_path(url: &str) -> Option<&str> {
    let path = without_prefix(url, "file:").filter(|path| path.starts_with('/'))?;
    let on_this_host = without_prefix(path, "//localhost").filter(|path| path.starts_with('/'));
    let path = on_this_host.or(path.strip_prefix("//")).unwrap_or(path);
    Some(path.strip_prefix('/').filter(|path| cfg!(windows) && path.get(1..2) == Some(":")).unwrap_or(path))
}

/// The path that an address names, if it is on this machine.
pub fn local_path(url: &str) -> Option<PathBuf> {
    match file_url_path(url) {
        Some(path) => Some(percent_decode_str(path).decode_utf8_lossy().into_owned().into()),
        None => (!url.contains("://")).then(|| url.into()),
    }
}

/// The address of a file in a folder.
pub fn address_in(folder: &str, file: &str) -> String {
    if folder.contains("://") || file_url_path(folder).is_some() {
        format!("{folder}/{}", utf8_percent_encode(file, SPECIAL_IN_URL))
    } else {
        format!("{folder}/{file}")
    }
}

/// Unpacks a `.tar` or `.tar.gz` file.
pub fn archive(url: &str, target: &Path) -> Result<(), String> {
    if url.ends_with(".zip") {
        return Err(format!("cannot unpack `{url}`: only tar archives are supported"));
    }
    let bytes = match local_path(url) {
        Some(path) => tadka_aot::read_source(&path)?.bytes,
        None => {
            let limit = LARGEST_TREE.to_string();
            let patience = ["--connect-timeout", "30", "--speed-limit", "1", "--speed-time", "60"];
            let only_the_web = ["--proto", "=http,https", "--max-filesize", &limit, "--globoff"];
            output_of(Command::new("curl").arg("-fsSL").args(patience).args(only_the_web).args(["--url", url]))
                .map_err(|reason| format!("cannot download `{url}`: {reason}"))?
        }
    };
    super::archive::unpack(bytes, target).map_err(|cause| format!("cannot unpack `{url}`: {cause}"))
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
    let source = local_path(url).unwrap_or(url.into());
    output_of(git().args(["clone", "--quiet", "--no-checkout", "--"]).arg(source).arg(target)).map_err(failure)?;
    output_of(git().current_dir(target).args(["checkout", "--quiet", "--force", revision, "--"])).map_err(failure)?;
    let listing = output_of(git().current_dir(target).args(["ls-files", "--stage", "-z"])).map_err(failure)?;
    fs::remove_dir_all(target.join(".git"))
        .and_then(|()| replace_links(&String::from_utf8_lossy(&listing), target))
        .map_err(|cause| failure(cause.to_string()))
}

/// Under `core.symlinks=false`, git writes a link as a file that holds its text. The listing gives it the mode 120000.
fn replace_links(listing: &str, target: &Path) -> io::Result<()> {
    let mut tree = Tree::new(target)?;
    for (_, path) in listing.split('\0').filter_map(|entry| entry.strip_prefix("120000 ")?.split_once('\t')) {
        let text = fs::read(target.join(path))?;
        fs::remove_file(target.join(path))?;
        tree.add_symbolic_link(path.into(), String::from_utf8_lossy(&text).into_owned().into());
    }
    tree.finish()
}

pub fn copy_folder(from: &Path, target: &Path) -> io::Result<()> {
    let mut tree = Tree::new(target)?;
    tree.copy(from, Path::new(""))?;
    tree.finish()
}

fn output_of(command: &mut Command) -> Result<Vec<u8>, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|cause| format!("cannot start `{program}`: {cause}"))?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).trim().into()) }
}
