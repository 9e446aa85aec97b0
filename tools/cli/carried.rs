//! The program that an executable carries.
//!
//! Each runner has a [`MARK`] among its constants, by which `build --exe` knows it. That command adds a section that the system
//! loads with the rest, and writes into the mark where it is. Stripping and signing change no address, so the program outlasts them.
//! Nor does it need a file to be found.
//!
//! The section has the length of the flags in four bytes, the flags with a null byte after each, and the artifact.

use std::hint::black_box;
use std::{ptr, slice};

pub const TAG_BYTES: usize = 16;

/// A tag that all runners share, and three numbers with their lowest bytes first.
pub type MarkBytes = [u8; TAG_BYTES + 3 * size_of::<u64>()];

/// It is read only through [`black_box`], so that a binary has its bytes once, and sees what was changed in them.
static MARK: MarkBytes = {
    let mut mark = [0; size_of::<MarkBytes>()];
    mark.split_at_mut(TAG_BYTES).0.copy_from_slice(b"\x89TDK-RUNNER\r\n\x1a\n\0");
    mark[TAG_BYTES] = tadka_format::VERSION as u8;
    mark
};

pub fn own_mark() -> &'static MarkBytes {
    black_box(&MARK)
}

/// The numbers of a mark: the newest format version that the runner reads, the distance from the mark's address to the section's,
/// and the section's length, which is 0 if there is none.
pub fn numbers(mark: &MarkBytes) -> [u64; 3] {
    let (words, _) = mark[TAG_BYTES..].as_chunks();
    std::array::from_fn(|index| u64::from_le_bytes(words[index]))
}

/// The section of the running executable.
#[allow(unsafe_code, reason = "the section is added after linking, so no symbol names it")]
pub fn own_section() -> Option<&'static [u8]> {
    let [_, distance, length] = numbers(own_mark());
    let start = ptr::with_exposed_provenance(own_mark().as_ptr().addr().wrapping_add(distance as usize));
    // SAFETY: only `build --exe` sets these numbers, to those of a section that stays mapped and that nothing writes.
    (length > 0).then(|| unsafe { slice::from_raw_parts(start, length as usize) })
}

pub struct Carried {
    /// Flags of `tadka run`, each one word.
    pub flags: Vec<String>,
    pub artifact: Vec<u8>,
}

impl Carried {
    pub fn from_section(section: &[u8]) -> Option<Carried> {
        let (flags_length, rest) = section.split_first_chunk()?;
        let (flags, artifact) = rest.split_at_checked(u32::from_le_bytes(*flags_length) as usize)?;
        let flags = str::from_utf8(flags).ok()?.split_terminator('\0').map(String::from).collect();
        Some(Carried { flags, artifact: artifact.to_vec() })
    }
}
