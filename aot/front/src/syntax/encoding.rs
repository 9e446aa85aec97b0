//! From the bytes of a file to text with plain line breaks.

/// What the bytes 0x80 to 0x9F mean in Windows-1252. Latin-1 has only control characters there.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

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
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => utf16(&bytes, u16::from_be_bytes),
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
    let character = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    Decoded { text: bytes.iter().map(character).collect(), doubt: Some(Doubt::Latin1) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(characters: impl Iterator<Item = Option<char>>, left_over: &[u8], encoding: &'static str) -> Decoded {
    let mut decoded = Decoded { text: String::new(), doubt: None };
    for character in characters.chain(left_over.first().map(|_| None)) {
        decoded.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
        if character.is_none() {
            decoded.doubt = Some(Doubt::Damaged(encoding));
        }
    }
    decoded
}
