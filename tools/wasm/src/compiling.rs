//! The compiler's exports.

use crate::{Fault, imports};
use serde::Deserialize;
use serde_json::Value;
use std::io;
use std::path::{Path, PathBuf};
use tadka_aot::{Diagnostic, Goal, Optimization, Options, PASSES, Source};

/// `CompileOptions` of `js/types.ts`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Request {
    path: Option<String>,
    import_folders: Vec<PathBuf>,
    main: Option<String>,
    expression: Option<String>,
    exports: Option<Vec<String>>,
    level: Option<u8>,
    disable: Vec<String>,
    strip: bool,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stage {
    Core,
    CoreOpt,
    Mil,
    Bytecode,
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    imports::read_file(path.as_os_str().as_encoded_bytes()).ok_or(io::ErrorKind::NotFound.into())
}

impl Request {
    fn source(&self) -> Source {
        let path = self.path.as_deref().unwrap_or("Main.curry").into();
        Source { path, bytes: imports::take_bytes(&[]).unwrap_or_default() }
    }

    fn goal(&self) -> Result<Goal, Fault> {
        let file = self.source();
        match (self.main.clone(), self.expression.clone(), self.exports.clone()) {
            (name, None, None) => Ok(Goal::Function { file, name: name.unwrap_or_else(|| "main".into()) }),
            (None, Some(text), None) => Ok(Goal::Expression { file: Some(file), text }),
            (None, None, Some(names)) if names.is_empty() => Err(Fault::Usage("`exports` is empty".into())),
            (None, None, Some(names)) => Ok(Goal::Exports { file, names }),
            _ => Err(Fault::Usage("give only one of `main`, `expression` and `exports`".into())),
        }
    }

    fn options(self) -> Result<Options, Fault> {
        let level @ 0..=2 = self.level.unwrap_or(2) else {
            return Err(Fault::Usage("`level` must be 0, 1 or 2".into()));
        };
        if let Some(unknown) = self.disable.iter().find(|pass| !PASSES.contains(&pass.as_str())) {
            return Err(Fault::Usage(format!("there is no pass `{unknown}`; the passes are {}", PASSES.join(", "))));
        }
        Ok(Options {
            import_folders: self.import_folders,
            read_file: Some(read_file),
            warnings: self.warnings,
            optimization: Optimization { level, disabled: self.disable, ..Optimization::default() },
            strip: self.strip,
            ..Options::default()
        })
    }
}

/// Each is a line of JSON.
fn listed(diagnostics: &[Diagnostic]) -> Value {
    diagnostics.iter().map(Diagnostic::to_json).collect()
}

pub fn check(request: Request) -> Result<Value, Fault> {
    let file = request.source();
    Ok(listed(&tadka_aot::Workspace::new(request.options()?).check(file)))
}

pub fn compile(request: Request) -> Result<Value, Fault> {
    let warnings = tadka_aot::build(request.goal()?, &request.options()?).and_then(|built| {
        built.verify()?;
        imports::give_bytes(&built.artifact);
        Ok(built.warnings)
    });
    Ok(listed(&warnings.unwrap_or_else(|errors| errors)))
}

pub fn dump((stage, request): (Stage, Request)) -> Result<Value, Fault> {
    let stage = match stage {
        Stage::Core => tadka_aot::Stage::Core,
        Stage::CoreOpt => tadka_aot::Stage::OptimizedCore,
        Stage::Mil => tadka_aot::Stage::Mil,
        Stage::Bytecode => tadka_aot::Stage::Bytecode,
    };
    let text = tadka_aot::dump(request.goal()?, stage, &request.options()?);
    let errors = text.map(|text| imports::give_bytes(text.as_bytes())).err().unwrap_or_default();
    Ok(listed(&errors))
}
