//! Telling a source from an artifact, and reading either.

use crate::artifact_file;
use crate::package::{Package, manifest};
use std::ffi::OsStr;
use std::path::Path;
use tadka_aot::Source;
use tadka_format::{Artifact, MAGIC};

type Read<'a> = &'a mut dyn FnMut(&Path) -> Result<Source, String>;

pub enum ProgramFile {
    Source(Source),
    Artifact(Box<Artifact>),
}

impl ProgramFile {
    /// A file is an artifact if it is named `.tdk` or begins as one. A package stands for its main module.
    pub fn read(path: &Path) -> Result<ProgramFile, String> {
        ProgramFile::load(path, true, &mut tadka_aot::read_source)
    }

    /// The same with no mapping, which another process could change after it has been verified.
    pub fn read_into_memory(path: &Path) -> Result<ProgramFile, String> {
        ProgramFile::load(path, false, &mut tadka_aot::read_source)
    }

    /// Whether a path is a package's folder, has the ending of a source or an artifact, or is a file with no ending.
    pub fn is_named_like_one(path: &Path) -> bool {
        let is_ending = |ending: &OsStr| ["curry", "lcurry", "fcy", "mil", "tdk"].iter().any(|&known| ending == known);
        path.extension().map_or(path.is_file(), is_ending) || path.join(manifest::FILE_NAME).is_file()
    }

    fn load(path: &Path, may_map: bool, read: Read) -> Result<ProgramFile, String> {
        if let Some(package) = Package::at(path)? {
            return ProgramFile::load(&package.main_file()?, may_map, read);
        }
        let artifact = if path.extension().is_some_and(|extension| extension == "tdk") {
            artifact_file::read(path, may_map)?
        } else {
            match read(path)? {
                source if source.bytes.starts_with(&MAGIC) => artifact_file::from_bytes(path, source.bytes)?,
                source => return Ok(ProgramFile::Source(source)),
            }
        };
        Ok(ProgramFile::Artifact(Box::new(artifact)))
    }

    pub fn read_source(path: &Path) -> Result<Source, String> {
        ProgramFile::read_source_with(path, &mut tadka_aot::read_source)
    }

    pub fn read_source_with(path: &Path, read: Read) -> Result<Source, String> {
        match ProgramFile::load(path, true, read)? {
            ProgramFile::Source(source) => Ok(source),
            ProgramFile::Artifact(_) => {
                Err(format!("`{}` is an artifact, but a source file is needed", path.display()))
            }
        }
    }
}
