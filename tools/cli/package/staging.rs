//! Changing `.cpm/packages`: one process at a time, and all at once or not at all.

use super::index::Index;
use super::lock::{self, Locked};
use super::manifest::Manifest;
use super::resolve::resolve;
use super::{Package, download};
use crate::messages::{Failure, say};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

const PREFIX: &str = "staging-";

/// Where in a staging folder the former packages are while the new ones move in.
const OLD_PACKAGES: &str = "old";

/// The sole right to change a package. The system releases it if the process dies.
struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    fn take(path: &Path) -> io::Result<Lock> {
        loop {
            let file = File::options().write(true).create(true).truncate(true).open(path)?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    say("Waiting for another `tadka` to finish with this package");
                    file.lock()?;
                }
                Err(TryLockError::Error(cause)) => return Err(cause),
            }
            if file.metadata()?.len() == 0 {
                return Ok(Lock { file, path: path.into() });
            }
        }
    }
}

impl Drop for Lock {
    /// A process that waits on the removed file sees by its length that it has to open a new one.
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path).and_then(|()| self.file.set_len(1));
    }
}

/// The staging folders of a package. Under the lock, they are all from runs that were stopped.
pub fn staging_folders(package: &Package) -> Vec<PathBuf> {
    let entries = fs::read_dir(package.cpm_folder()).into_iter().flatten().flatten();
    let is_staging = |name: &str| name.strip_prefix(PREFIX).is_some_and(|process| process.parse::<u32>().is_ok());
    entries.filter(|entry| entry.file_name().to_str().is_some_and(is_staging)).map(|entry| entry.path()).collect()
}

/// A folder in which the new state is put together, so that a failure leaves the old one whole.
pub struct Staging {
    pub folder: PathBuf,
    _lock: Lock,
}

impl Staging {
    /// Waits for the lock, and then reads the manifest again, since another process may have changed it.
    pub fn new(package: &mut Package) -> Result<Staging, Failure> {
        let (cpm, packages) = (package.cpm_folder(), package.packages_folder());
        let lock = fs::create_dir_all(&cpm)
            .and_then(|()| Lock::take(&cpm.join("lock")))
            .map_err(Failure::cannot_write(&cpm))?;
        for stale in staging_folders(package) {
            if !packages.exists() && stale.join(OLD_PACKAGES).exists() {
                fs::rename(stale.join(OLD_PACKAGES), &packages).map_err(Failure::cannot_write(&packages))?;
            }
            let _ = fs::remove_dir_all(stale);
        }
        package.manifest = Manifest::read(&package.folder).map_err(Failure::refused)?;
        let folder = cpm.join(format!("{PREFIX}{}", std::process::id()));
        fs::create_dir_all(folder.join("packages")).map_err(Failure::cannot_write(&folder))?;
        Ok(Staging { folder, _lock: lock })
    }

    /// Brings the dependencies together, and gives what is to be locked. With no index, all must be installed.
    pub fn gather(&self, package: &Package, index: Option<&Index>, upgrade: bool) -> Result<Locked, Failure> {
        let before = Locked::read(&package.folder).map_err(Failure::refused)?;
        let mut catalog = package.installed();
        if let Some(index) = index {
            index.extend(&mut catalog, &package.manifest);
        }
        before.prefer(&mut catalog);
        if upgrade {
            for versions in catalog.values_mut() {
                versions.sort_by(|left, right| right.version.cmp(&left.version));
            }
        }
        let conflict = |reasons| Failure::error(format!("no versions of the dependencies fit together\n{reasons}"));
        let mut locked = Locked::default();
        for chosen in resolve(&package.manifest, &catalog).map_err(conflict)? {
            let present = package.packages_folder().join(chosen.id());
            let target = self.folder.join("packages").join(chosen.id());
            let source = index.filter(|_| Manifest::read(&present).is_err());
            if let Some(index) = source {
                say(&format!("Fetching {} {}", chosen.name, chosen.version));
                index.fetch(&chosen, &target).map_err(Failure::error)?;
            } else {
                download::copy_folder(&present, &target).map_err(Failure::cannot_write(&target))?;
            }
            let found = lock::checksum(&target).map_err(Failure::cannot_write(&target))?;
            let expected = before.checksum_of(&chosen).unwrap_or(&found);
            if source.is_some() && expected != found {
                return Err(Failure::error(format!(
                    "the files of {} are not those that were locked\n`{}` has the checksum {expected}\nthey have {found}\n\
                     to accept them, take the package out of that file",
                    chosen.id(),
                    lock::FILE_NAME
                )));
            }
            locked.add(&chosen, expected.into());
        }
        Ok(locked)
    }

    /// Puts the gathered packages in place and takes a last step. If either fails, the old packages come back.
    pub fn commit(&self, package: &Package, last_step: impl FnOnce() -> io::Result<()>) -> Result<(), Failure> {
        let current = package.packages_folder();
        let new = self.folder.join("packages");
        let old = self.folder.join(OLD_PACKAGES);
        if current.exists() {
            fs::rename(&current, &old).map_err(Failure::cannot_write(&current))?;
        }
        let result = fs::rename(&new, &current).and_then(|()| last_step());
        if result.is_err() {
            let _ = fs::rename(&current, &new);
            let _ = fs::rename(&old, &current);
        }
        result.map_err(Failure::cannot_write(&package.folder))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}
