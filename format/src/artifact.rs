//! A loaded artifact. There is no way to make one that has not passed the verifier.

use crate::container::{self, SECTIONS, Section, VERSION};
use crate::metadata::{self, DebugInfo, Names};
use crate::tables::{Tables, Words};
use crate::verify;
use memmap2::Mmap;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::{fmt, io};

/// Why a file was refused.
#[derive(Debug)]
pub enum LoadError {
    Io(io::Error),
    NotAnArtifact,
    Truncated,
    Checksum,
    Version(u32),
    /// The verifier's complaint.
    Invalid(String),
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LoadError::Io(error) => error.fmt(out),
            LoadError::NotAnArtifact => out.write_str("this is not a Tadka artifact"),
            LoadError::Truncated => out.write_str("the artifact is truncated; build or copy it again"),
            LoadError::Checksum => out.write_str("the artifact is damaged: its checksum does not match"),
            LoadError::Version(version) => {
                write!(out, "the artifact has format version {version}, and this Tadka reads version {VERSION}")
            }
            LoadError::Invalid(reason) => write!(out, "the artifact is invalid: {reason}"),
        }
    }
}

impl std::error::Error for LoadError {}

enum Bytes {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Bytes {
    fn as_slice(&self) -> &[u8] {
        match self {
            Bytes::Mapped(mapping) => mapping,
            Bytes::Owned(bytes) => bytes,
        }
    }
}

/// A verified program.
pub struct Artifact {
    bytes: Bytes,
    sections: [Range<usize>; SECTIONS],
    names: Names,
    debug: OnceLock<DebugInfo>,
}

impl Artifact {
    /// Maps a file and verifies it. What cannot be mapped, such as a pipe, is read.
    pub fn open(path: &Path) -> Result<Artifact, LoadError> {
        let mut file = File::open(path).map_err(LoadError::Io)?;
        // SAFETY: the mapping is read-only, and Tadka replaces artifacts by rename, which leaves it whole.
        // As with any executable, no other process may write to the file in place while it runs.
        if let Ok(mapping) = unsafe { Mmap::map(&file) } {
            return Artifact::verified(Bytes::Mapped(mapping));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(LoadError::Io)?;
        Artifact::from_bytes(bytes)
    }

    /// Verifies an artifact that is in memory.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Artifact, LoadError> {
        Artifact::verified(Bytes::Owned(bytes))
    }

    fn verified(bytes: Bytes) -> Result<Artifact, LoadError> {
        let sections = container::read(bytes.as_slice())?;
        let names = metadata::decode(&bytes.as_slice()[sections[Section::Names as usize].clone()])
            .ok_or_else(|| LoadError::Invalid("its names cannot be read".into()))?;
        let artifact = Artifact { bytes, sections, names, debug: OnceLock::new() };
        verify::program(&artifact).map_err(LoadError::Invalid)?;
        Ok(artifact)
    }

    fn section(&self, section: Section) -> &[u8] {
        &self.bytes.as_slice()[self.sections[section as usize].clone()]
    }

    pub fn tables(&self) -> Tables<'_> {
        Tables {
            code: self.section(Section::Code),
            functions: Words::new(self.section(Section::Functions)),
            constructors: Words::new(self.section(Section::Constructors)),
            constants: Words::new(self.section(Section::Constants)),
            pool: Words::new(self.section(Section::Pool)),
        }
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Decoded on first need. It is empty if the artifact is stripped or the section cannot be read.
    pub fn debug_info(&self) -> &DebugInfo {
        self.debug.get_or_init(|| metadata::decode(self.section(Section::Debug)).unwrap_or_default())
    }

    /// The name of a function, or its number if the artifact has none for it.
    pub fn function_name(&self, number: u32) -> String {
        self.debug_info().functions.get(number as usize).cloned().unwrap_or_else(|| format!("#{number}"))
    }
}
