//! Literate files.

use super::lexer::ZERO_WIDTH;
use super::{Span, lines_with_spans, push_blank};
use crate::{Code, Diagnostic};

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Tracked,
    Prose,
    Other,
}

pub fn is_literate(path: &str) -> bool {
    path.to_ascii_lowercase().ends_with(".lcurry")
}

/// The text with its prose blanked, so that the code keeps its offsets.
pub fn extract_code(text: &str, base: u32) -> Result<String, Diagnostic> {
    let mut code = String::with_capacity(text.len());
    let (mut open_block, mut has_code) = (None, false);
    let mut previous = (Line::Other, Span::NONE);
    for (line, span) in lines_with_spans(text, base) {
        let mut kind = Line::Other;
        if open_block.is_some() && !line.starts_with("\\end{code}") {
            has_code = true;
            code.push_str(line);
        } else if let Some(tracked) = line.strip_prefix('>') {
            kind = Line::Tracked;
            has_code = true;
            code.push(char::from(ZERO_WIDTH));
            code.push_str(tracked);
        } else {
            if open_block.take().is_none() {
                if line.starts_with("\\begin{code}") {
                    open_block = Some(span);
                } else if !(line.trim().is_empty() || (span.start == base && line.starts_with("#!"))) {
                    kind = Line::Prose;
                }
            }
            push_blank(&mut code, line);
        }
        if let ((Line::Tracked, code), (Line::Prose, prose)) | ((Line::Prose, prose), (Line::Tracked, code)) =
            (previous, (kind, span))
        {
            let error = Diagnostic::new(Code::Literate, code, "a line of code is next to a line of prose")
                .also(prose, "the prose");
            return Err(error.help("put a blank line between them, or start the other line with `>` too"));
        }
        previous = (kind, span);
    }
    if let Some(span) = open_block {
        return Err(Diagnostic::new(Code::Literate, span, "this block has no `\\end{code}`"));
    }
    if !has_code {
        let error = Diagnostic::new(Code::Literate, Span { start: base, end: base }, "this literate file has no code");
        return Err(error.help("start each line of code with `>`, or give the file the ending `.curry`"));
    }
    Ok(code)
}
