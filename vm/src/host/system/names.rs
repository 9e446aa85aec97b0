//! File names, arguments and the environment, which are bytes that need not be UTF-8.
//!
//! A byte that is no part of a valid sequence becomes the surrogate U+DC00 plus that byte, as in GHC and Python. No valid
//! sequence gives a surrogate, so every name comes back unchanged. With Latin-1, two names would both be `café`.

const ESCAPE: u32 = 0xDC00;

/// The characters of a name.
#[cfg_attr(not(unix), expect(dead_code, reason = "only there are names bytes"))]
pub fn decode(name: &[u8]) -> impl Iterator<Item = u32> {
    name.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(u32::from).chain(chunk.invalid().iter().map(|&byte| ESCAPE + u32::from(byte)))
    })
}

/// The bytes of one character. A surrogate that stands for no byte is U+FFFD.
pub fn encode(code: u32, room: &mut [u8; 4]) -> &[u8] {
    if let Ok(byte @ 0x80..) = u8::try_from(code.wrapping_sub(ESCAPE)) {
        room[0] = byte;
        return &room[..1];
    }
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(room).as_bytes()
}
