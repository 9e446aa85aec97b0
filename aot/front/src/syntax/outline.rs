//! The rules in the Prelude that can wait until they are used, so that a program pays little for the others.
//!
//! They are found by lines, which suits the Prelude's own text only. A function qualifies if its rules follow its
//! signature and each begins with its name.

use std::ops::Range;

/// The name of each such function, and where its rules lie.
pub fn deferred_rules(text: &str) -> Vec<(&str, Range<usize>)> {
    let mut found: Vec<(&str, Range<usize>)> = Vec::new();
    let (mut signed, mut is_in_rules, mut end) = ("", false, 0);
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        if !matches!(line.as_bytes()[0], b' ' | b'\n' | b'\r' | b'-') {
            let (name, rest) = line.split_at(line.bytes().take_while(|&byte| is_name_byte(byte)).count());
            let is_signature = rest.starts_with(" ::");
            let is_rule = !name.is_empty() && name == signed && !is_signature && !rest.starts_with(" external");
            if is_rule && !is_in_rules {
                found.push((name, start..end));
            }
            signed = if is_signature || is_rule { name } else { "" };
            is_in_rules = is_rule;
        }
        if let (true, Some((_, rules))) = (is_in_rules, found.last_mut()) {
            rules.end = end;
        }
    }
    found
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}
