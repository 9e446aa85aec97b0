//! Between paths and `file:` URIs.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    if !uri.scheme()?.as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    match uri.authority().map(|authority| authority.as_str()).filter(|&host| !host.is_empty() && host != "localhost") {
        Some(host) => cfg!(windows).then(|| format!("//{host}{path}").into()),
        None if cfg!(windows) => Some(path.trim_start_matches('/').into()),
        None => Some(path.into_owned().into()),
    }
}

/// A module that Tadka generates has no absolute path, and so no URI.
pub fn from_path(path: &Path) -> Option<Uri> {
    let mut text = path.to_str().filter(|_| path.is_absolute())?.to_owned();
    if cfg!(windows) {
        let plain = text.replace('\\', "/").replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1);
        text = plain.strip_prefix("//").map_or_else(|| format!("/{plain}"), String::from);
    }
    format!("file://{}", percent_encode(text.as_bytes(), ESCAPED)).parse().ok()
}
