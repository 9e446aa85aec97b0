//! `tadka.lock`: the version and the checksum of each dependency, so that an install can be repeated.

use super::manifest::Manifest;
use super::resolve::Catalog;
use crate::replace;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

pub const FILE_NAME: &str = "tadka.lock";
const FORMAT: u64 = 1;

/// What other programs write into an installed package.
const GENERATED: [&str; 3] = [".cpm", ".curry", ".git"];

#[derive(PartialEq, Eq)]
struct Entry {
    version: String,
    checksum: String,
}

/// By the packages' names.
#[derive(Default, PartialEq, Eq)]
pub struct Locked(BTreeMap<String, Entry>);

impl Locked {
    /// With no file, nothing is locked.
    pub fn read(folder: &Path) -> Result<Locked, String> {
        let path = folder.join(FILE_NAME);
        if !path.exists() {
            return Ok(Locked::default());
        }
        let text = String::from_utf8_lossy(&tadka_aot::read_source(&path)?.bytes).into_owned();
        Locked::parse(text.trim_start_matches('\u{feff}'))
            .map_err(|fault| format!("cannot use `{}`: {fault}\nwithout that file, a new one is made", path.display()))
    }

    fn parse(text: &str) -> Result<Locked, String> {
        let json: Value = serde_json::from_str(text).map_err(|fault| fault.to_string())?;
        if json["format"] != FORMAT {
            return Err(format!("its `format` must be {FORMAT}"));
        }
        let entry = |(name, fields): (&String, &Value)| match (fields["version"].as_str(), fields["sha256"].as_str()) {
            (Some(version), Some(sum)) => Ok((name.clone(), Entry { version: version.into(), checksum: sum.into() })),
            _ => Err(format!("{name:?} needs a `version` and a `sha256`")),
        };
        let packages = json["packages"].as_object().ok_or("`packages` must be an object")?;
        packages.iter().map(entry).collect::<Result<_, _>>().map(Locked)
    }

    /// A package that has never had a dependency gets no file.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let path = folder.join(FILE_NAME);
        if Locked::read(folder).is_ok_and(|present| present == *self) {
            return Ok(());
        }
        let fields = |entry: &Entry| json!({ "version": entry.version, "sha256": entry.checksum });
        let packages: Value = self.0.iter().map(|(name, entry)| (name.clone(), fields(entry))).collect();
        replace::file(&path, format!("{:#}\n", json!({ "format": FORMAT, "packages": packages })).as_bytes())
    }

    pub fn checksum_of(&self, package: &Manifest) -> Option<&str> {
        let entry = self.0.get(&package.name).filter(|entry| entry.version == package.version.to_string())?;
        Some(&entry.checksum)
    }

    /// Whether another version of a package is locked.
    pub fn contradicts(&self, package: &Manifest) -> bool {
        self.0.contains_key(&package.name) && self.checksum_of(package).is_none()
    }

    pub fn add(&mut self, package: &Manifest, checksum: String) {
        self.0.insert(package.name.clone(), Entry { version: package.version.to_string(), checksum });
    }

    /// Puts the locked versions first. They were accepted once, whichever compilers they list.
    pub fn prefer(&self, catalog: &mut Catalog) {
        for versions in catalog.values_mut() {
            for manifest in versions.iter_mut() {
                manifest.suits_compiler |= self.checksum_of(manifest).is_some();
            }
            versions.sort_by_key(|manifest| self.checksum_of(manifest).is_none());
        }
    }
}

/// Of the paths and contents of the files in a folder, so it is the same for an archive and for a repository.
pub fn checksum(folder: &Path) -> io::Result<String> {
    let mut hasher = Sha256::new();
    add_folder(&mut hasher, folder, "")?;
    Ok(format!("{:x}", hasher.finalize()))
}

fn add_folder(hasher: &mut Sha256, folder: &Path, prefix: &str) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !GENERATED.iter().any(|&name| entry.file_name() == name));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            add_folder(hasher, &entry.path(), &format!("{name}/"))?;
        } else if entry.path().is_file() {
            let mut file = fs::File::open(entry.path())?;
            hasher.update(format!("{name}\0{}\0", file.metadata()?.len()));
            io::copy(&mut file, hasher)?;
        }
    }
    Ok(())
}
