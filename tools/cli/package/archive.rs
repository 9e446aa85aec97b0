//! Unpacking `.tar` and `.tar.gz` files.

use super::tree::{LARGEST_TREE, Tree, inner_path, too_large};
use flate2::bufread::GzDecoder;
use std::io::{self, Read};
use std::path::Path;
use tar::EntryType;

/// At least one of these ends a tar archive.
const END_BLOCK: [u8; 512] = [0; 512];

/// Checks the whole archive before it writes a file.
pub fn unpack(bytes: Vec<u8>, target: &Path) -> io::Result<()> {
    let damaged = |cause| io::Error::other(format!("it is damaged: {cause}"));
    let bytes = if bytes.starts_with(&[0x1f, 0x8b]) { decompress(&bytes).map_err(damaged)? } else { bytes };
    if bytes.len() as u64 > LARGEST_TREE {
        return Err(too_large());
    }
    if !bytes.ends_with(&END_BLOCK) {
        return Err(io::Error::other("it is cut short, or is no tar archive"));
    }
    let mut tree = Tree::new(target)?;
    let mut archive = tar::Archive::new(&bytes[..]);
    // Archives that were joined have an end in the middle.
    archive.set_ignore_zeros(true);
    for entry in archive.entries()? {
        let mut entry = entry.map_err(damaged)?;
        let path = inner_path(&entry.path()?)?;
        let link = entry.link_name()?.unwrap_or_default().into_owned();
        tree.reserve(entry.size())?;
        match entry.header().entry_type() {
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                entry.unpack_in(target)?;
            }
            EntryType::Directory => std::fs::create_dir_all(target.join(path))?,
            EntryType::Symlink => tree.add_symbolic_link(path, link),
            EntryType::Link => tree.add_hard_link(path, &link)?,
            _ => {}
        }
    }
    tree.finish()
}

/// Reads each member with its checksum, and stops just past the limit. Some programs pad the last member with zeros,
/// which `MultiGzDecoder` refuses.
fn decompress(mut rest: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() as u64 <= LARGEST_TREE && rest.iter().any(|&byte| byte != 0) {
        GzDecoder::new(&mut rest).take(LARGEST_TREE + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
