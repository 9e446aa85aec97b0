//! Executables that carry an artifact.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// An executable that carries an artifact is Tadka itself, the artifact, its length in eight bytes, and these eight.
const TRAILER: [u8; 8] = *b"TDK-EXE\n";

/// The bytes of an executable that runs an artifact.
pub fn carrying(artifact: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = std::fs::read(std::env::current_exe()?)?;
    bytes.extend_from_slice(artifact);
    bytes.extend((artifact.len() as u64).to_le_bytes());
    bytes.extend(TRAILER);
    Ok(bytes)
}

/// The artifact that the running executable carries, if it does.
pub fn carried() -> Option<Vec<u8>> {
    let mut file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?)).ok()?;
    let end = file.seek(SeekFrom::End(-16)).ok()?;
    let mut ending = [[0; 8]; 2];
    file.read_exact(ending.as_flattened_mut()).ok()?;
    let [length, trailer] = ending;
    if trailer != TRAILER {
        return None;
    }
    let length = u64::from_le_bytes(length);
    let mut artifact = Vec::new();
    // What cannot be read is then refused as a truncated artifact.
    if file.seek(SeekFrom::Start(end.saturating_sub(length))).is_ok() {
        let _ = file.take(length).read_to_end(&mut artifact);
    }
    Some(artifact)
}
