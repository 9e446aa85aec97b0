//! The text that goes into a preprocessor, and the text that comes out.

use super::lexer::ZERO_WIDTH;
use super::{SourceMap, add_text, ast, code_and_pragmas, literate};
use crate::Source;

/// The code of a file and the preprocessor that it names, if it names one.
pub fn preprocessor_request(source: &Source) -> Option<(String, ast::Preprocessor)> {
    let file = add_text(&mut SourceMap::default(), source.clone()).ok()?;
    let request = Some(code_and_pragmas(&file).ok()?.1.preprocessor).filter(|request| !request.program.is_empty())?;
    if !literate::is_literate(&source.path) {
        return Some((file.text().into(), request));
    }
    let code = literate::extract_code(file.text(), file.start()).ok()?;
    let lines = code.split_inclusive('\n').map(|line| line.trim_start_matches(char::from(ZERO_WIDTH)));
    Some((lines.collect(), request))
}

/// A preprocessor's output as the text of the original file. It asks for no preprocessor any more, and is literate if that was.
pub fn after_preprocessor(output: Source) -> Source {
    let plain = Source { path: String::new(), bytes: output.bytes.clone() };
    let Ok(file) = add_text(&mut SourceMap::default(), plain) else { return output };
    let mut text = file.text().to_owned();
    for word in code_and_pragmas(&file).map(|(_, pragmas)| pragmas.preprocessor.words).unwrap_or_default() {
        let range = (word.start - file.start()) as usize..(word.end - file.start()) as usize;
        text.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    if literate::is_literate(&output.path) {
        text = text.split_inclusive('\n').flat_map(|line| [">", line]).collect();
    }
    Source { bytes: text.into_bytes(), ..output }
}
