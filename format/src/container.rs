//! The container: a header, a section table, and sections that start at multiples of eight bytes.
//!
//! | Bytes | Hold |
//! |---|---|
//! | 0..8 | [`MAGIC`] |
//! | 8..12 | the format version, at most [`VERSION`] |
//! | 12..16 | the CRC-32 of all that follows it |
//! | 16..20 | the length of the file |
//! | 20..24 | the number of sections |
//! | then, for each | its kind, its offset and its length, four bytes each |

use crate::LoadError;
use std::ops::Range;

/// The first bytes of every artifact. The line ends in it show a transfer in text mode.
pub const MAGIC: [u8; 8] = *b"\x89TDK\r\n\x1a\n";

/// The newest format version. An artifact has the lowest one that holds it, and all of them are read.
pub const VERSION: u32 = 2;

const CHECKED_FROM: usize = 16;
const HEADER: usize = 24;
const TABLE_ROW: usize = 12;

/// A section whose kind has this bit may be ignored by a reader that does not know it. Version 1 has none.
const OPTIONAL: u32 = 1 << 31;

/// The kinds of section, in the order of their numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Section {
    Code,
    Functions,
    Constructors,
    Constants,
    Pool,
    Names,
    Debug,
    /// Since version 2. It is written only if it has anything.
    Types,
}

pub(crate) const SECTIONS: usize = Section::Types as usize + 1;
pub(crate) const SECTION_NAMES: [&str; SECTIONS] =
    ["code", "functions", "constructors", "constants", "pool", "names", "debug", "types"];

fn word(bytes: &[u8], offset: usize) -> Result<u32, LoadError> {
    let word = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or(LoadError::Truncated)?;
    Ok(u32::from_le_bytes(*word))
}

/// Checks the header, and gives the version and the bytes of each section. A missing section is empty.
pub(crate) fn read(bytes: &[u8]) -> Result<(u32, [Range<usize>; SECTIONS]), LoadError> {
    if !bytes.starts_with(&MAGIC) {
        return Err(if MAGIC.starts_with(bytes) { LoadError::Truncated } else { LoadError::NotAnArtifact });
    }
    let version = word(bytes, 8)?;
    if !(1..=VERSION).contains(&version) {
        return Err(LoadError::Version(version));
    }
    if bytes.len() < word(bytes, 16)? as usize {
        return Err(LoadError::Truncated);
    }
    if word(bytes, 12)? != crc32fast::hash(&bytes[CHECKED_FROM..]) {
        return Err(LoadError::Checksum);
    }
    let mut sections: [Range<usize>; SECTIONS] = Default::default();
    for row in (0..word(bytes, 20)? as usize).map(|index| HEADER + index * TABLE_ROW) {
        let (kind, start, length) = (word(bytes, row)?, word(bytes, row + 4)? as usize, word(bytes, row + 8)? as usize);
        let end = start.checked_add(length).filter(|&end| end <= bytes.len() && start.is_multiple_of(8));
        match (sections.get_mut(kind as usize), end) {
            (Some(section), Some(end)) if kind != Section::Types as u32 || version > 1 => *section = start..end,
            (None, Some(_)) if kind & OPTIONAL != 0 && version > 1 => {}
            _ => return Err(LoadError::Invalid(format!("section {kind} is unknown or lies outside the file"))),
        }
    }
    Ok((version, sections))
}

/// The file that holds these sections, or `None` if it would pass 4 GiB.
pub(crate) fn write(version: u32, sections: [&[u8]; SECTIONS]) -> Option<Vec<u8>> {
    fn put(bytes: &mut [u8], offset: usize, word: usize) -> Option<()> {
        bytes[offset..offset + 4].copy_from_slice(&u32::try_from(word).ok()?.to_le_bytes());
        Some(())
    }
    let count = if sections[Section::Types as usize].is_empty() { Section::Types as usize } else { SECTIONS };
    let mut bytes = MAGIC.to_vec();
    bytes.resize(HEADER + count * TABLE_ROW, 0);
    for (kind, section) in sections.into_iter().take(count).enumerate() {
        let start = bytes.len().next_multiple_of(8);
        bytes.resize(start, 0);
        bytes.extend_from_slice(section);
        for (column, word) in [kind, start, section.len()].into_iter().enumerate() {
            put(&mut bytes, HEADER + kind * TABLE_ROW + column * 4, word)?;
        }
    }
    let length = bytes.len();
    put(&mut bytes, 8, version as usize)?;
    put(&mut bytes, 16, length)?;
    put(&mut bytes, 20, count)?;
    let checksum = crc32fast::hash(&bytes[CHECKED_FROM..]);
    put(&mut bytes, 12, checksum as usize)?;
    Some(bytes)
}
