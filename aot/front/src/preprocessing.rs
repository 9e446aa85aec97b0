//! Handing a module to the program that its `--pgmF` names. The front end runs nothing itself.

use crate::modules::Reported;
use crate::session::Session;
use crate::syntax;
use crate::{Diagnostic, Source};
use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::Arc;

/// One run of a preprocessor.
pub struct PreprocessorCall<'a> {
    pub program: &'a str,
    /// The path of the module's file.
    pub original: &'a str,
    /// Its code, without the prose of a literate file.
    pub input: &'a str,
    /// The values of `--optF`.
    pub options: &'a [String],
    pub import_folders: &'a [PathBuf],
}

/// Runs the preprocessors that the user allows.
pub trait Preprocessors: Debug + Send + Sync {
    fn allows(&self, program: &str) -> bool;

    /// The new code of the module, or why there is none.
    fn run(&self, call: &PreprocessorCall<'_>) -> Result<Vec<u8>, String>;
}

/// Who runs preprocessors, and where those are to look for imports.
#[derive(Clone, Debug)]
pub struct Preprocessing {
    pub preprocessors: Arc<dyn Preprocessors>,
    pub import_folders: Vec<PathBuf>,
}

impl Session {
    /// What an allowed preprocessor makes of a source. Any other source stays as it is, and the parser says what is wrong with it.
    pub fn preprocessed(&mut self, source: Arc<Source>) -> Result<Arc<Source>, Reported> {
        let Some(Preprocessing { preprocessors, import_folders }) = self.preprocessing.clone() else {
            return Ok(source);
        };
        let Some((input, request)) = syntax::preprocessor_request(&source) else {
            return Ok(source);
        };
        if (request.is_built_in() && !self.has_other_prelude()) || !preprocessors.allows(&request.program) {
            return Ok(source);
        }
        let (program, original, options) = (&*request.program, &*source.path, &*request.options);
        match preprocessors.run(&PreprocessorCall {
            program,
            original,
            input: &input,
            options,
            import_folders: &import_folders,
        }) {
            Ok(bytes) => Ok(Arc::new(syntax::after_preprocessor(Source { path: source.path.clone(), bytes }))),
            Err(reason) => {
                let message = format!("the preprocessor `{program}` failed on `{original}`: {reason}");
                Err(self.report_all(vec![Diagnostic::plain(&message)]))
            }
        }
    }
}
