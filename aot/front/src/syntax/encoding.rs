//! From the bytes of a file to text with plain line breaks.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    pub text: String,
    pub doubt: Option<Doubt>,
}

pub enum Doubt {
    /// The file is not UTF-8, and was taken for Latin-1.
    Latin1,
    /// The file is damaged text in this encoding. Each fault has become U+FFFD.
    Damaged(&'static str),
    /// The file holds zero bytes, as no text does.
    Binary,
}

pub fn decode(bytes: Vec<u8>) -> Decoded {
    let Decoded { mut text, doubt } = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => utf16(&bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => utf16(&bytes, UTF_16BE),
        _ => match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, doubt: None },
            Err(error) => not_utf8(error.as_bytes()),
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS marks the end of a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Decoded { text, doubt }
}

fn not_utf8(bytes: &[u8]) -> Decoded {
    if bytes.contains(&0) {
        return Decoded { text: String::new(), doubt: Some(Doubt::Binary) };
    }
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Decoded { text: String::from_utf8_lossy(bytes).into_owned(), doubt: Some(Doubt::Damaged("UTF-8")) };
    }
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    Decoded { text: text.into_owned(), doubt: Some(Doubt::Latin1) }
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Decoded {
    let (units, left_over) = bytes.split_at(bytes.len() - bytes.len() % 2);
    let (text, has_bad_unit) = encoding.decode_without_bom_handling(units);
    let mut text = text.into_owned();
    if !left_over.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    Decoded { text, doubt: (has_bad_unit || !left_over.is_empty()).then_some(Doubt::Damaged("UTF-16")) }
}

/// `encoding_rs` has no UTF-32, which needs no table.
fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, left_over) = bytes.as_chunks();
    let mut characters: Vec<Option<char>> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    if !left_over.is_empty() {
        characters.push(None);
    }
    let text = characters.iter().map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Decoded { text, doubt: characters.contains(&None).then_some(Doubt::Damaged("UTF-32")) }
}
