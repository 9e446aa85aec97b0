//! A documentation comment as HTML. All of its text is escaped, and it can make no link.

use crate::escaping::as_html;

const FENCE: &str = "```";

/// CurryDoc's tags, each with its label, and whether a name follows it.
const TAGS: &[(&str, &str, bool)] = &[
    ("@param", "Parameter", true),
    ("@return", "Returns", false),
    ("@returns", "Returns", false),
    ("@result", "Returns", false),
    ("@cons", "Constructor", true),
    ("@field", "Field", true),
    ("@author", "Author", false),
    ("@version", "Version", false),
    ("@category", "Category", false),
];

/// The fields of a header in the newer style, as in `Author: NAME`.
const FIELDS: &[&str] = &["Author", "Version", "Category", "Copyright", "License", "Maintainer"];

/// Text in which backquotes enclose code.
fn inline(mut text: &str) -> String {
    let mut html = String::new();
    while let Some(start) = text.find('`') {
        let quote = if text[start..].starts_with("``") { "``" } else { "`" };
        let Some((code, rest)) = text[start + quote.len()..].split_once(quote) else { break };
        html += &format!("{}<code>{}</code>", as_html(&text[..start]), as_html(code.trim()));
        text = rest;
    }
    html + &as_html(text)
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// The element of the list that a line starts an item of, and the item's text.
fn list_item(line: &str) -> Option<(&'static str, &str)> {
    let (mark, text) = line.trim_start().split_once(' ')?;
    let is_number = |digits: &str| (1..=2).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    match mark {
        "-" | "*" | "+" => Some(("ul", text)),
        _ => mark.strip_suffix('.').is_some_and(is_number).then_some(("ol", text)),
    }
}

/// The label for a line that starts with a tag, and the text after it.
fn tag(line: &str) -> Option<(String, &str)> {
    fn first_word(text: &str) -> (&str, &str) {
        text.trim_start().split_once(' ').unwrap_or((text.trim_start(), ""))
    }
    if let Some((field, rest)) = line.split_once(':').filter(|(field, _)| FIELDS.contains(&field.trim())) {
        return Some((field.trim().into(), rest));
    }
    let (word, rest) = first_word(line);
    let &(_, label, has_name) = TAGS.iter().find(|(tag, ..)| *tag == word)?;
    let (name, rest) = if has_name { first_word(rest) } else { ("", rest) };
    let label = if name.is_empty() { label.into() } else { format!("{label} <code>{}</code>", as_html(name)) };
    Some((label, rest.trim_start().strip_prefix("- ").unwrap_or(rest)))
}

fn is_tracked(line: &str) -> bool {
    let line = line.trim_start();
    line == ">" || line.starts_with("> ") || line.starts_with(">>> ")
}

fn is_fence(line: &str) -> bool {
    line.trim_start().strip_prefix(FENCE).is_some_and(|rest| !rest.contains('`'))
}

fn continues_text(line: &str) -> bool {
    !(line.is_empty() || is_fence(line) || is_tracked(line) || list_item(line).is_some() || tag(line).is_some())
}

/// Takes the first lines, as long as they pass.
fn take<'a>(lines: &mut &'a [&'a str], passes: impl Fn(&str) -> bool) -> &'a [&'a str] {
    let (taken, rest) = lines.split_at(lines.iter().take_while(|line| passes(line)).count());
    *lines = rest;
    taken
}

/// The text that starts in the first line, with the lines that continue it.
fn running_text<'a>(start: &str, lines: &mut &'a [&'a str]) -> String {
    *lines = &lines[1..];
    let rest = take(lines, continues_text).iter().map(|line| line.trim());
    inline(&Vec::from_iter([start.trim()].into_iter().chain(rest)).join(" "))
}

fn code_block(lines: &[&str]) -> String {
    let shared = lines.iter().filter(|line| !line.is_empty()).map(|line| indentation(line)).min().unwrap_or(0);
    let code = Vec::from_iter(lines.iter().map(|line| line.get(shared..).unwrap_or(""))).join("\n");
    format!("<pre>{}</pre>\n", as_html(code.trim_end()))
}

pub fn html(comment: &str) -> String {
    let all = Vec::from_iter(comment.lines());
    let (mut lines, mut html) = (&all[..], String::new());
    while let Some(&line) = lines.first() {
        if line.is_empty() {
            lines = &lines[1..];
        } else if is_fence(line) {
            lines = &lines[1..];
            html += &code_block(take(&mut lines, |line| !is_fence(line)));
            lines = lines.get(1..).unwrap_or_default();
        } else if let Some((label, text)) = tag(line) {
            html += &format!("<p class=\"tag\"><b>{label}</b> {}</p>\n", running_text(text, &mut lines));
        } else if let Some((list, _)) = list_item(line).filter(|_| indentation(line) < 4 || html.ends_with("</p>\n")) {
            html += &format!("<{list}>\n");
            while let Some((_, text)) = lines.first().and_then(|line| list_item(line)).filter(|item| item.0 == list) {
                html += &format!("<li>{}</li>\n", running_text(text, &mut lines));
                take(&mut lines, str::is_empty);
            }
            html += &format!("</{list}>\n");
        } else if indentation(line) >= 2 && !is_tracked(line) {
            html += &code_block(take(&mut lines, |line| {
                line.is_empty() || (indentation(line) >= 2 && tag(line).is_none())
            }));
        } else if is_tracked(line) {
            let tracked = take(&mut lines, is_tracked).iter().map(|line| line.trim_start());
            html += &code_block(&Vec::from_iter(
                tracked.map(|line| line.strip_prefix('>').filter(|rest| !rest.starts_with('>')).unwrap_or(line)),
            ));
        } else {
            html += &format!("<p>{}</p>\n", running_text(line, &mut lines));
        }
    }
    html
}

/// The first sentence of a comment, if it has a paragraph.
pub fn summary(comment: &str) -> String {
    let paragraph = comment.split("\n\n").find(|paragraph| paragraph.lines().next().is_some_and(continues_text));
    let lines = paragraph.unwrap_or("").lines().take_while(|line| continues_text(line));
    let text = Vec::from_iter(lines.map(str::trim)).join(" ");
    let mut ends = text.match_indices(". ").map(|(at, _)| at + 1);
    inline(&text[..ends.find(|&end| text[end + 1..].starts_with(char::is_uppercase)).unwrap_or(text.len())])
}
