//! A loaded artifact. Loading verifies its tables. In a small artifact it verifies the code too, and in a large one that
//! is left to each function's first call, so that the time to start does not grow with the program.

use crate::container::{self, SECTIONS, Section, VERSION};
use crate::interface::Interface;
use crate::metadata::{self, DebugInfo, Names};
use crate::places::{CallGraph, Places};
use crate::tables::{Tables, Words};
use crate::verify;
use memmap2::Mmap;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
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
                write!(out, "the artifact has format version {version}, and this Tadka reads versions 1 to {VERSION}")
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

/// The most bytes of code that are verified at once.
const SMALL_CODE: usize = 1 << 12;

/// A program whose tables are verified.
pub struct Artifact {
    bytes: Bytes,
    version: u32,
    sections: [Range<usize>; SECTIONS],
    names: Names,
    interface: Option<Interface>,
    places: OnceLock<Places>,
    pub(crate) call_graph: CallGraph,
    constructors_by_name: OnceLock<HashMap<String, Vec<u32>>>,
    is_verified: Box<[AtomicBool]>,
    /// The work that the verifier may still do.
    budget: AtomicUsize,
}

impl Artifact {
    /// Maps a file and verifies it. What cannot be mapped, such as a pipe, is read.
    pub fn open(path: &Path) -> Result<Artifact, LoadError> {
        let mut file = File::open(path).map_err(LoadError::Io)?;
        #[allow(unsafe_code, reason = "no safe call maps a file")]
        // SAFETY: the mapping is read-only, and Tadka replaces artifacts by rename, which leaves it whole.
        // As with any executable, no other process may write to the file in place while it runs.
        let mapped = unsafe { Mmap::map(&file) };
        if let Ok(mapping) = mapped {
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
        let (version, sections) = container::read(bytes.as_slice())?;
        let names = metadata::decode(&bytes.as_slice()[sections[Section::Names as usize].clone()])
            .ok_or_else(|| LoadError::Invalid("its names cannot be read".into()))?;
        let interface = match &bytes.as_slice()[sections[Section::Types as usize].clone()] {
            [] => None,
            record => {
                Some(metadata::decode(record).ok_or_else(|| LoadError::Invalid("its types cannot be read".into()))?)
            }
        };
        let mut artifact = Artifact {
            bytes,
            version,
            sections,
            names,
            interface,
            places: OnceLock::new(),
            call_graph: CallGraph::default(),
            constructors_by_name: OnceLock::new(),
            is_verified: Box::default(),
            budget: AtomicUsize::new(0),
        };
        artifact.budget = verify::tables(&artifact).map_err(LoadError::Invalid)?.into();
        artifact.is_verified = (0..artifact.tables().function_count()).map(|_| AtomicBool::new(false)).collect();
        if artifact.tables().code.len() <= SMALL_CODE {
            artifact.verify_all()?;
        }
        Ok(artifact)
    }

    /// The format version that the file states.
    pub fn version(&self) -> u32 {
        self.version
    }

    pub fn is_verified(&self, function: u32) -> bool {
        self.is_verified.get(function as usize).is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Verifies a function's code, unless that has been done. No code may run before it has passed.
    pub fn verify_function(&self, function: u32) -> Result<(), LoadError> {
        if !self.is_verified(function) {
            let left = verify::code(self, function, self.budget.load(Ordering::Relaxed)).map_err(LoadError::Invalid)?;
            self.budget.fetch_min(left, Ordering::Relaxed);
            self.is_verified[function as usize].store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    pub fn verify_all(&self) -> Result<(), LoadError> {
        (0..self.is_verified.len() as u32).try_for_each(|function| self.verify_function(function))
    }

    fn section(&self, section: Section) -> &[u8] {
        &self.bytes.as_slice()[self.sections[section as usize].clone()]
    }

    /// The name and the bytes of each section.
    pub fn section_sizes(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let count = if self.interface.is_some() { SECTIONS } else { Section::Types as usize };
        container::SECTION_NAMES.into_iter().zip(self.sections.iter().map(Range::len)).take(count)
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

    /// The types of its exports and host functions. Version 1 records none.
    pub fn interface(&self) -> Option<&Interface> {
        self.interface.as_ref()
    }

    /// The constructor that a host means by `Name` or `Module.Name`. Of several, it is the last of the main module's, or
    /// else the last. The first call makes a table of them all.
    pub fn constructor_named(&self, name: &str) -> Option<u32> {
        let numbers = self.constructors_by_name.get_or_init(|| self.names.constructors_by_name());
        let last_of = |module: &str, plain: &str| {
            numbers.get(plain)?.iter().copied().rfind(|&number| self.names.module_of(number as usize) == Some(module))
        };
        last_of(&self.names.module, name)
            .or_else(|| numbers.get(name)?.last().copied())
            .or_else(|| name.rmatch_indices('.').find_map(|(dot, _)| last_of(&name[..dot], &name[dot + 1..])))
    }

    /// Decoded on first need. It is empty if the artifact is stripped or the section cannot be read.
    pub fn debug_info(&self) -> &DebugInfo {
        &self.places().info
    }

    /// Where the code comes from.
    pub fn places(&self) -> &Places {
        self.places.get_or_init(|| Places::decode(self.section(Section::Debug)))
    }

    /// The name of a function, or its number if the artifact has none for it.
    pub fn function_name(&self, number: u32) -> String {
        self.debug_info().functions.get(number as usize).cloned().unwrap_or_else(|| format!("#{number}"))
    }
}
