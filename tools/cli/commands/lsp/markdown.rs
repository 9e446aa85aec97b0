//! Code and documentation comments for the client. A comment can make code and lists, but no link, image, heading or HTML.

use lsp_types::{MarkupContent, MarkupKind};

/// Some Curry, which may be empty, and then a comment.
pub fn markup(code: &str, comment: &str, is_markdown: bool) -> MarkupContent {
    let (kind, parts) = match is_markdown {
        true => (
            MarkupKind::Markdown,
            [if code.is_empty() { String::new() } else { fenced("curry", code) }, from_comment(comment)],
        ),
        false => (MarkupKind::PlainText, [code.into(), comment.into()]),
    };
    MarkupContent { kind, value: parts.join("\n\n").trim_matches('\n').into() }
}

fn fenced(language: &str, code: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

fn list_item(line: &str) -> Option<&str> {
    ["- ", "* ", "+ "].iter().find_map(|mark| line.trim_start().strip_prefix(mark))
}

fn is_fence(line: &str) -> bool {
    line.trim_start().strip_prefix("```").is_some_and(|rest| !rest.contains('`'))
}

fn from_comment(comment: &str) -> String {
    let (mut lines, mut blocks, mut is_in_paragraph) = (comment.lines().peekable(), Vec::new(), false);
    while let Some(line) = lines.next() {
        let is_indented = |line: &str| line.starts_with("  ") && list_item(line).is_none();
        let is_tracked = |line: &str| line.trim_start().starts_with("> ");
        let mut code = Vec::new();
        if is_fence(line) {
            code.extend(lines.by_ref().take_while(|line| !is_fence(line)));
        } else if is_tracked(line) || (is_indented(line) && !is_in_paragraph) {
            code.push(line);
            code.extend(std::iter::from_fn(|| lines.next_if(|line| is_tracked(line) || is_indented(line))));
        }
        is_in_paragraph = code.is_empty() && !line.is_empty();
        blocks.push(match (list_item(line), line.trim_start()) {
            _ if !code.is_empty() => fenced("", &code.join("\n")),
            (Some(item), _) => format!("- {}", inline(item)),
            (None, tag) if tag.starts_with('@') => format!("- {}", inline(tag)),
            (None, text) => inline(text),
        });
    }
    blocks.join("\n")
}

/// One line, in which backquotes enclose code.
fn inline(mut text: &str) -> String {
    let mut markdown = String::from(if text.starts_with(['-', '+', '=']) { "\\" } else { "" });
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) =
            rest.split_once('`').filter(|(code, after)| !code.is_empty() && !after.starts_with('`'))
    {
        markdown += &format!("{}`{code}`", escaped(before));
        text = after;
    }
    markdown + &escaped(text)
}

/// An address is broken too, since some clients make a link of it.
fn escaped(text: &str) -> String {
    let mut markdown = String::new();
    for character in text.chars() {
        if "\\`*_[]<>&#|~$".contains(character) {
            markdown.push('\\');
        }
        markdown.push(character);
    }
    markdown.replace("://", "\\://").replace("www.", "www\\.")
}
