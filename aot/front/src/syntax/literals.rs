//! Numbers, characters and strings. Each function reads the literal that its text starts with.

use super::ast::Literal;
use dashu_int::IBig;
use std::ops::Range;

pub struct Scanned {
    /// How many bytes the token takes, whether or not it is well formed.
    pub length: usize,
    pub result: Result<Literal, Fault>,
}

pub struct Fault {
    pub range: Range<usize>,
    pub message: &'static str,
    pub help: &'static str,
}

const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// Where the digits from a position end.
fn digits_end(text: &str, start: usize, radix: u32) -> usize {
    start + text.bytes().skip(start).take_while(|&byte| char::from(byte).is_digit(radix)).count()
}

fn integer(text: &str, digits: Range<usize>, radix: u32) -> Scanned {
    let value = IBig::from_str_radix(&text[digits.clone()], radix).unwrap_or_default();
    Scanned { length: digits.end, result: Ok(Literal::Int(value)) }
}

pub fn number(text: &str) -> Scanned {
    let bytes = text.as_bytes();
    let radix = match bytes {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    if radix != 10 && digits_end(text, 2, radix) > 2 {
        return integer(text, 2..digits_end(text, 2, radix), radix);
    }
    let whole = digits_end(text, 0, 10);
    let mut end = whole;
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_end(text, end + 1, 10);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_end(text, end + 2, 10);
    }
    if end == whole {
        return integer(text, 0..whole, 10);
    }
    Scanned { length: end, result: Ok(Literal::Float(text[..end].parse().unwrap_or_default())) }
}

pub fn character(text: &str) -> Scanned {
    let (end, code) = match text[1..].chars().next() {
        Some('\\') => match escape(text, 1) {
            Ok((end, code)) => (end, Some(code)),
            Err(fault) => {
                let length = fault.range.end + usize::from(text[fault.range.end..].starts_with('\''));
                return Scanned { length, result: Err(fault) };
            }
        },
        None | Some('\n') => (1, None),
        Some(character) => (1 + character.len_utf8(), Some(character as u32)),
    };
    if let (Some(code), true) = (code, text[end..].starts_with('\'')) {
        return Scanned { length: end + 1, result: Ok(Literal::Char(code)) };
    }
    let (length, message, help) = match text[1..].find(['\'', '\n']).map(|found| found + 1) {
        Some(close) if text[close..].starts_with('\'') => {
            (close + 1, "single quotes must hold exactly one character", "a string has double quotes")
        }
        _ => (end, "this character literal is not closed", "end it with `'`"),
    };
    Scanned { length, result: Err(Fault { range: 0..length, message, help }) }
}

pub fn string(text: &str) -> Scanned {
    let (mut codes, mut position, mut first_fault) = (Vec::new(), 1, None);
    loop {
        let rest = &text[position..];
        match rest.chars().next() {
            Some('"') => {
                let result = first_fault.map_or_else(|| Ok(Literal::String(codes.into())), Err);
                return Scanned { length: position + 1, result };
            }
            None | Some('\n') => {
                let help =
                    "end it with `\"`; to go on in the next line, end this one with `\\` and start that with `\\`";
                let fault = Fault { range: 0..position, message: "this string is not closed on its line", help };
                return Scanned { length: position, result: Err(first_fault.unwrap_or(fault)) };
            }
            Some('\\') if rest.starts_with("\\&") => position += 2,
            Some('\\') if rest[1..].starts_with(char::is_whitespace) && rest[1..].trim_start().starts_with('\\') => {
                position = text.len() - rest[1..].trim_start().len() + 1;
            }
            Some('\\') => match escape(text, position) {
                Ok((end, code)) => {
                    codes.push(code);
                    position = end;
                }
                Err(fault) => {
                    position = fault.range.end;
                    first_fault.get_or_insert(fault);
                }
            },
            Some(character) => {
                codes.push(character as u32);
                position += character.len_utf8();
            }
        }
    }
}

/// The end and the code point of the escape whose backslash is at `start`.
fn escape(text: &str, start: usize) -> Result<(usize, u32), Fault> {
    let rest = &text[start + 1..];
    let numeric = |first: usize, radix: u32| {
        let end = digits_end(text, first, radix);
        let code = u32::from_str_radix(&text[first..end], radix).ok().filter(|&code| code <= char::MAX as u32);
        let help = "the last one is `\\1114111`; `\\&` ends an escape before further digits";
        code.map(|code| (end, code)).ok_or(Fault { range: start..end, message: "no character has this number", help })
    };
    let code = match *rest.as_bytes() {
        [b'a', ..] => 7,
        [b'b', ..] => 8,
        [b't', ..] => 9,
        [b'n', ..] => 10,
        [b'v', ..] => 11,
        [b'f', ..] => 12,
        [b'r', ..] => 13,
        [itself @ (b'\\' | b'"' | b'\''), ..] => itself,
        [b'^', letter @ b'@'..=b'_', ..] => return Ok((start + 3, u32::from(letter - b'@'))),
        [b'0'..=b'9', ..] => return numeric(start + 1, 10),
        [b'o', b'0'..=b'7', ..] => return numeric(start + 2, 8),
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => return numeric(start + 2, 16),
        [b'D', b'E', b'L', ..] => return Ok((start + 4, 127)),
        _ => {
            // `SOH` comes before `SO`, so the longer name wins.
            if let Some(code) = CONTROL_NAMES.iter().position(|name| rest.starts_with(name)) {
                return Ok((start + 1 + CONTROL_NAMES[code].len(), code as u32));
            }
            let length = rest.chars().next().filter(|&next| next != '\n').map_or(0, char::len_utf8);
            let help = "write `\\\\` for a backslash";
            return Err(Fault { range: start..start + 1 + length, message: "this escape has no meaning", help });
        }
    };
    Ok((start + 2, u32::from(code)))
}
