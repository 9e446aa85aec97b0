//! Telling a source from an artifact, and reading either.

use crate::package::Package;
use std::path::Path;
use tadka_aot::Source;
use tadka_format::{Artifact, MAGIC};

pub enum Program {
    Source(Source),
    Artifact(Box<Artifact>),
}

impl Program {
    /// A file is an artifact if it is named `.tdk` or begins as one. A package stands for its main module.
    pub fn read(path: &Path) -> Result<Program, String> {
        Program::load(path, true)
    }

    /// The same with no mapping, which another process could change after it has been verified.
    pub fn read_into_memory(path: &Path) -> Result<Program, String> {
        Program::load(path, false)
    }

    fn load(path: &Path, may_map: bool) -> Result<Program, String> {
        if let Some(package) = Package::at(path)? {
            return Program::read(&package.main_file()?);
        }
        let artifact = match path.extension().and_then(|extension| extension.to_str()) {
            Some("tdk") if may_map && path.is_file() => Artifact::open(path),

            extension => match tadka_aot::read_source(path)? {
                source if extension == Some("tdk") || source.bytes.starts_with(&MAGIC) => {
                    Artifact::from_bytes(source.bytes)
                }
                source => return Ok(Program::Source(source)),
            },
        };
        let artifact = artifact.map_err(|reason| format!("cannot load `{}`: {reason}", path.display()))?;
        Ok(Program::Artifact(Box::new(artifact)))
    }

    pub fn read_source(path: &Path) -> Result<Source, String> {
        match Program::read(path)? {
            Program::Source(source) => Ok(source),
            Program::Artifact(_) => Err(format!("`{}` is an artifact, but a source file is needed", path.display())),
        }
    }
}
