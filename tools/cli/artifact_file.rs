//! Loading an artifact from a file, with messages that name the file.

use std::path::Path;
use tadka_format::{Artifact, LoadError};

/// Another process could change a mapping after it has been verified, so a sandbox must have none.
pub fn read(path: &Path, may_map: bool) -> Result<Artifact, String> {
    if may_map && path.is_file() {
        return Artifact::open(path).map_err(refusal(path));
    }
    from_bytes(path, std::fs::read(path).map_err(LoadError::Io).map_err(refusal(path))?)
}

pub fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<Artifact, String> {
    Artifact::from_bytes(bytes).map_err(refusal(path))
}

pub fn refusal(path: &Path) -> impl Fn(LoadError) -> String {
    move |reason| {
        let (verb, words) = (if let LoadError::Io(_) = reason { "read" } else { "load" }, reason.to_string());
        let words = words.split_once(" (os error").map_or(&*words, |(words, _)| words);
        format!("cannot {verb} `{}`: {words}", path.display())
    }
}
