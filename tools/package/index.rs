//! The index of published packages: a tree of `NAME/VERSION/package.json`.

use super::download;
use super::manifest::{Manifest, Origin};
use super::resolve::Catalog;
use clap::Args;
use std::fs;
use std::path::{Path, PathBuf};

const PUBLIC_ARCHIVES: &str = "https://cpm.curry-lang.org/PACKAGES";

#[derive(Args)]
pub struct IndexFlags {
    /// The index: a folder, a tar archive or a git repository [default: as in ~/.cpmrc, or the public one]
    #[arg(long, value_name = "URL")]
    index: Option<String>,
    /// Where to look for NAME-VERSION.tar.gz before a package's own source
    #[arg(long, value_name = "URL")]
    archives: Option<String>,
}

pub struct Index {
    folder: PathBuf,
    archives: Vec<String>,
}

/// A property of CPM's own settings, whose names ignore case and underscores.
fn cpm_setting(name: &str) -> Option<String> {
    let settings = fs::read_to_string(std::env::home_dir()?.join(".cpmrc")).ok()?;
    let mut properties = settings.lines().filter_map(|line| line.split_once('='));
    let (_, value) = properties.find(|(key, _)| key.trim().replace('_', "").eq_ignore_ascii_case(name))?;
    Some(value.trim().to_owned()).filter(|value| !value.is_empty())
}

/// Tries each way in turn on an empty folder. If none works, gives all their reasons.
fn first_that_works<T>(ways: &[T], target: &Path, attempt: impl Fn(&T) -> Result<(), String>) -> Result<(), String> {
    let mut reasons = Vec::new();
    for way in ways {
        let Err(reason) = attempt(way) else { return Ok(()) };
        reasons.push(reason);
        let _ = fs::remove_dir_all(target);
    }
    Err(reasons.join("\n"))
}

impl Index {
    /// Finds the index, and downloads it into `scratch` if it is not a folder.
    pub fn open(flags: &IndexFlags, scratch: &Path) -> Result<Index, String> {
        let (index, archives) = match flags.index.clone() {
            Some(index) => (Some(index), flags.archives.clone()),
            None => {
                (cpm_setting("PackageIndexUrl"), flags.archives.clone().or_else(|| cpm_setting("PackageTarFilesUrl")))
            }
        };
        // A package of a private index must not be replaced by a public one of the same name.
        let archives = archives.or(index.is_none().then(|| PUBLIC_ARCHIVES.into()));
        let archives = archives.iter().flat_map(|urls| urls.split('|')).map(str::to_owned).collect();
        let index = index.unwrap_or(format!("{PUBLIC_ARCHIVES}/INDEX.tar.gz"));
        if let Some(folder) = download::local_path(&index).filter(|path| path.is_dir() && !index.ends_with(".git")) {
            return Ok(Index { folder: folder.into(), archives });
        }
        let folder = scratch.join("index");
        first_that_works(&index.split('|').collect::<Vec<_>>(), &folder, |url| {
            if url.ends_with(".git") { download::git(url, "HEAD", &folder) } else { download::archive(url, &folder) }
        })?;
        Ok(Index { folder, archives })
    }

    /// The versions of a package, newest first. One that cannot be read is left out.
    pub fn versions(&self, name: &str) -> Vec<Manifest> {
        let mut versions = super::manifests_in(&self.folder.join(name));
        versions.retain(|manifest| manifest.name == name);
        versions
    }

    /// Adds all versions of all that the root might need, after those that the catalog has.
    pub fn extend(&self, catalog: &mut Catalog, root: &Manifest) {
        let names =
            |manifest: &Manifest| manifest.dependencies.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
        let (mut wanted, mut seen) = (names(root), std::collections::BTreeSet::new());
        while let Some(name) = wanted.pop() {
            if seen.insert(name.clone()) {
                let versions = catalog.entry(name.clone()).or_default();
                versions.extend(self.versions(&name));
                wanted.extend(versions.iter().flat_map(names));
            }
        }
    }

    /// Brings a package's files into a new folder.
    pub fn fetch(&self, package: &Manifest, target: &Path) -> Result<(), String> {
        let published =
            self.archives.iter().map(|url| Origin::Archive { url: format!("{url}/{}.tar.gz", package.id()) });
        let origins: Vec<Origin> = published.chain(package.origin.clone()).collect();
        if origins.is_empty() {
            return Err(format!("the index gives no source for {}", package.id()));
        }
        first_that_works(&origins, target, |origin| {
            let (Origin::Archive { url } | Origin::Git { url, .. }) = origin;
            match origin {
                Origin::Archive { .. } => download::archive(url, target)?,
                Origin::Git { revision, .. } => download::git(url, revision, target)?,
            }
            match Manifest::read(target).ok().map(|found| found.id()) {
                Some(found) if found == package.id() => Ok(()),
                Some(found) => Err(format!("`{url}` holds {found}, not {}", package.id())),
                None => Err(format!("`{url}` holds no usable package.json")),
            }
        })
    }
}
