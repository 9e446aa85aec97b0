//! Input as characters. A byte that is no part of a valid sequence of UTF-8 is read as Latin-1, so no input is refused.

/// The first character and its width, or `None` if that takes more bytes and more may come.
pub fn decode_char(bytes: &[u8], is_last: bool) -> Option<(char, usize)> {
    let first = *bytes.first()?;
    let width = first.leading_ones() as usize;
    if (2..=4).contains(&width) {
        match str::from_utf8(&bytes[..width.min(bytes.len())]) {
            Ok(text) => return text.chars().next().map(|character| (character, width)),
            Err(error) if error.error_len().is_none() && !is_last => return None,
            Err(_) => {}
        }
    }
    Some((first.into(), 1))
}
