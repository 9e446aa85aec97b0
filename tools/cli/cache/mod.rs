//! The cache of compiled programs. Whatever goes wrong with it is a miss, and is not reported.
//!
//! An entry is named by all that is known before compiling: the compiler, the working folder, the options and the goal with
//! its source. It lists each module that the front end asked for, with a digest of what the search path gave, even if that
//! was nothing. A hit repeats those searches, so it sees a new file that hides an import as well as a changed one.

mod digest;
mod folder;

use bincode::{Decode, Encode, config};
use digest::{Digest, digest};
use etcetera::BaseStrategy;
use folder::Folder;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tadka_aot::{Branch, Goal, Import, Options, Property, Survey};

/// A program that was compiled with no warnings.
pub struct Runnable {
    pub artifact: Vec<u8>,
    pub properties: Vec<Property>,
    pub survey: Survey,
}

pub struct Cache {
    folder: Folder,
    /// Of the compiler and the working folder.
    surroundings: Digest,
}

/// The place for one goal.
pub struct Slot<'a> {
    folder: &'a Folder,
    key: Digest,
}

/// An entry is a checksum, this, and the artifact.
#[derive(Encode, Decode)]
struct Header {
    modules: Vec<String>,
    /// Of what was found for them.
    imports: Digest,
    properties: Vec<PropertyFields>,
    branches: Vec<BranchFields>,
    false_properties: Vec<(String, u32)>,
}

type PropertyFields = (String, u32, Option<String>, [bool; 3]);

fn fields(property: Property) -> PropertyFields {
    let Property { name, line, obstacle, is_action, is_contract, is_determinism } = property;
    (name, line, obstacle, [is_action, is_contract, is_determinism])
}

fn property((name, line, obstacle, [is_action, is_contract, is_determinism]): PropertyFields) -> Property {
    Property { name, line, obstacle, is_action, is_contract, is_determinism }
}

type BranchFields = (String, String, (u32, u32), Option<(u32, u32)>);

fn branch_fields(Branch { file, function, rule, guard }: Branch) -> BranchFields {
    (file, function, rule, guard)
}

fn branch((file, function, rule, guard): BranchFields) -> Branch {
    Branch { file, function, rule, guard }
}

/// Tells one build of Tadka from another. Reading all of the executable would take longer than compiling a small program.
fn compiler() -> Option<Digest> {
    let path = std::env::current_exe().ok()?;
    let file = path.metadata().ok()?;
    // Packaging can give two builds the same time of modification, but not the same time of change.
    #[cfg(unix)]
    let path = {
        use std::os::unix::fs::MetadataExt;
        (path, file.ino(), file.ctime(), file.ctime_nsec())
    };
    Some(digest(&(env!("CARGO_PKG_VERSION"), path, file.len(), file.modified().ok()?)))
}

impl Cache {
    /// The one in `TADKA_CACHE`, or else in the user's folder for caches.
    pub fn open() -> Option<Cache> {
        let named = std::env::var_os("TADKA_CACHE").filter(|name| !name.is_empty()).map(PathBuf::from);
        // Windows would make a folder of this name.
        if named.as_deref() == Some(Path::new("/dev/null")) {
            return None;
        }
        let path = named.or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("tadka")))?;
        Some(Cache { folder: Folder::new(path), surroundings: digest(&(compiler()?, std::env::current_dir().ok()?)) })
    }

    pub fn slot(&self, goal: &Goal, options: &Options) -> Slot<'_> {
        // The text of the options has every field, so a new one cannot be forgotten here.
        Slot { folder: &self.folder, key: digest(&(self.surroundings, goal, format!("{options:?}"))) }
    }
}

impl Slot<'_> {
    /// The program, if it is whole and `find` gives the same for its modules as when it was compiled.
    pub fn read(&self, find: impl FnOnce(Vec<String>) -> Option<Vec<Arc<Import>>>) -> Option<Runnable> {
        let bytes = self.folder.read(&self.key)?;
        let (_, body) = bytes.split_first_chunk().filter(|&(checksum, body)| *checksum == self.checksum(body))?;
        let (header, length): (Header, _) = bincode::decode_from_slice(body, config::standard()).ok()?;
        (digest(&find(header.modules)?) == header.imports).then(|| Runnable {
            artifact: body[length..].to_vec(),
            properties: header.properties.into_iter().map(property).collect(),
            survey: Survey {
                branches: header.branches.into_iter().map(branch).collect(),
                false_properties: header.false_properties,
            },
        })
    }

    pub fn write(&self, runnable: &Runnable, imports: &[Arc<Import>]) {
        let header = Header {
            modules: imports.iter().map(|import| import.module.clone()).collect(),
            imports: digest(&imports),
            properties: runnable.properties.iter().cloned().map(fields).collect(),
            branches: runnable.survey.branches.iter().cloned().map(branch_fields).collect(),
            false_properties: runnable.survey.false_properties.clone(),
        };
        if let Ok(mut body) = bincode::encode_to_vec(header, config::standard()) {
            body.extend_from_slice(&runnable.artifact);
            _ = self.folder.write(&self.key, &[&self.checksum(&body)[..], &body].concat());
        }
    }

    /// It covers the key, so an entry under another's name does not count.
    fn checksum(&self, body: &[u8]) -> Digest {
        digest(&(self.key, body))
    }
}
