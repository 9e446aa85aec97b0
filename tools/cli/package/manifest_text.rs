//! The text of a `package.json`, which is not quite JSON, and changing its dependencies without laying it out anew.

use serde_json::Value;

/// Each character with its position, and whether it belongs to a string, quotes included.
fn scan(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    text.char_indices().scan((false, false), |(in_string, escaped), (position, character)| {
        let was_in_string = *in_string;
        *in_string ^= character == '"' && !*escaped;
        *escaped = *in_string && character == '\\' && !*escaped;
        Some((position, character, was_in_string || *in_string))
    })
}

/// CPM allows raw line breaks and tabs in strings. Each becomes a space, and moves after the string if it is a line
/// break, so that a fault keeps its line.
pub(super) fn strict_json(text: &str) -> String {
    let mut strict = String::with_capacity(text.len());
    let mut line_breaks = 0;
    for (_, character, in_string) in scan(text.trim_start_matches('\u{feff}')) {
        if in_string && character.is_control() {
            line_breaks += usize::from(character == '\n');
            strict.push(' ');
            continue;
        }
        if !in_string {
            strict.extend(std::iter::repeat_n('\n', std::mem::take(&mut line_breaks)));
        }
        strict.push(character);
    }
    strict
}

/// The text of a well-formed manifest with one more dependency, and all else as it was.
pub fn with_dependency(text: &str, name: &str, constraint: &str) -> String {
    let entry = format!("{}: {}", Value::from(name), Value::from(constraint));
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut depth = 0;
    let mut in_dependencies = false;
    let mut end = text.len();
    for (position, character, _) in scan(text).filter(|&(_, _, in_string)| !in_string) {
        match character {
            ':' if depth == 1 => in_dependencies = text[..position].trim_end().ends_with("\"dependencies\""),
            '{' | '[' => depth += 1,
            '}' | ']' => depth -= 1,
            _ => {}
        }
        if character == '}' && (depth == 0 || (depth == 1 && in_dependencies)) {
            end = position;
            break;
        }
    }
    let (before, after) = text.split_at(text[..end].trim_end().len());
    let last_line = before.rsplit('\n').next().unwrap_or("");
    let indent = &last_line[..last_line.len() - last_line.trim_start().len()];
    let addition = match (depth, before.ends_with('{')) {
        (0, _) => format!(",{line_break}{indent}\"dependencies\": {{ {entry} }}"),
        (_, true) => format!(" {entry} "),
        (_, false) => format!(",{line_break}{indent}{entry}"),
    };
    [before, &addition, after].concat()
}

/// The text of a well-formed manifest without one of its dependencies, and all else as it was.
pub fn without_dependency(text: &str, name: &str) -> String {
    let mut depth = 0;
    let mut in_dependencies = false;
    // The brace or comma before the entry at hand.
    let mut opening = 0;
    for (position, character, _) in scan(text).filter(|&(_, _, in_string)| !in_string) {
        if depth == 2 && in_dependencies && matches!(character, ',' | '}') {
            let entry = &text[opening + 1..position];
            let key = entry.split_once(':').and_then(|(key, _)| serde_json::from_str::<String>(key).ok());
            if key.as_deref() == Some(name) {
                let end = opening + 1 + entry.trim_end().len();
                let (start, end) = match (text[opening..].starts_with(','), character) {
                    (true, _) => (opening, end),
                    (false, ',') => (opening + 1, position + 1),
                    (false, _) => (opening + 1, position),
                };
                return without_dependency(&[&text[..start], &text[end..]].concat(), name);
            }
        }
        match character {
            ':' if depth == 1 => in_dependencies = text[..position].trim_end().ends_with("\"dependencies\""),
            '{' | '[' => (depth, opening) = (depth + 1, position),
            '}' | ']' => depth -= 1,
            ',' => opening = position,
            _ => {}
        }
    }
    text.into()
}
