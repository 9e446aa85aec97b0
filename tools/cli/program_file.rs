//! Telling a source from an artifact, and reading either.

use crate::package::Package;
use std::path::Path;
use tadka_aot::Source;
use tadka_format::{Artifact, MAGIC};

pub enum ProgramFile {
    Source(Source),
    Artifact(Box<Artifact>),
}

impl ProgramFile {
    /// A file is an artifact if it is named `.tdk` or begins as one. A package stands for its main module.
    pub fn read(path: &Path) -> Result<ProgramFile, String> {
        ProgramFile::load(path, true)
    }

    /// The same with no mapping, which another process could change after it has been verified.
    pub fn read_into_memory(path: &Path) -> Result<ProgramFile, String> {
        ProgramFile::load(path, false)
    }

    fn load(path: &Path, may_map: bool) -> Result<ProgramFile, String> {
        if let Some(package) = Package::at(path)? {
            return ProgramFile::read(&package.main_file()?);
        }
        let artifact = match path.extension().and_then(|extension| extension.to_str()) {
            Some("tdk") if may_map && path.is_file() => Artifact::open(path),
            extension => match tadka_aot::read_source(path)? {
                source if extension == Some("tdk") || source.bytes.starts_with(&MAGIC) => {
                    Artifact::from_bytes(source.bytes)
                }
                source => return Ok(ProgramFile::Source(source)),
            },
        };
        let artifact = artifact.map_err(|reason| format!("cannot load `{}`: {reason}", path.display()))?;
        Ok(ProgramFile::Artifact(Box::new(artifact)))
    }

    pub fn read_source(path: &Path) -> Result<Source, String> {
        match ProgramFile::read(path)? {
            ProgramFile::Source(source) => Ok(source),
            ProgramFile::Artifact(_) => {
                Err(format!("`{}` is an artifact, but a source file is needed", path.display()))
            }
        }
    }
}
