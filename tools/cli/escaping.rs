//! Writing any text so that it stays text in a table, a page or a generated module.

/// For one line of a report. XML has no way to write most control characters, nor the last two of the first plane.
pub fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// For an element or a quoted attribute. Line breaks stay.
pub fn as_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn as_svg(text: &str) -> String {
    as_html(&printable(text))
}

pub fn as_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        escaped.extend("\\`*_[]<>&|~#@$!:".contains(character).then_some('\\'));
        escaped.push(character);
    }
    escaped
}

/// A literal, with its quotes.
pub fn as_curry_string(text: &str) -> String {
    format!("\"{}\"", String::from_iter(text.chars().map(|character| format!("\\{}", u32::from(character)))))
}
