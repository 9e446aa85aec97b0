//! The index of published packages: a tree of `NAME/VERSION/package.json`.

use super::download;
use super::manifest::{Manifest, Origin, manifests_in};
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
    /// Take packages whichever compilers their `compilerCompatibility` lists
    #[arg(long)]
    any_compiler: bool,
}

pub struct Index {
    folder: PathBuf,
    archives: Vec<String>,
    /// Whether a package's own source comes before the archives.
    prefers_sources: bool,
    any_compiler: bool,
}

/// The last value of a property in CPM's own settings. A name starts its line, and ignores case and underscores.
pub fn cpm_setting(name: &str) -> Result<Option<String>, String> {
    let Some(path) = std::env::home_dir().map(|home| home.join(".cpmrc")).filter(|path| path.exists()) else {
        return Ok(None);
    };
    let bytes = tadka_aot::read_source(&path)?.bytes;
    if bytes.contains(&0) {
        return Err(format!("cannot use `{}`: it is not in UTF-8", path.display()));
    }
    let settings = String::from_utf8_lossy(&bytes);
    let lines = settings.trim_start_matches('\u{feff}').split(['\n', '\r']);
    let mut properties =
        lines.filter(|line| line.starts_with(char::is_alphabetic)).filter_map(|line| line.split_once('='));
    let found = properties.rfind(|(key, _)| key.trim().replace('_', "").eq_ignore_ascii_case(name));
    Ok(found.map(|(_, value)| value.trim().to_owned()).filter(|value| !value.is_empty()))
}

/// Tries each way in turn on an empty folder. If none works, gives all their reasons.
fn first_that_works<Way, T>(
    ways: &[Way],
    target: &Path,
    attempt: impl Fn(&Way) -> Result<T, String>,
) -> Result<T, String> {
    let mut reasons = Vec::new();
    for way in ways {
        match attempt(way) {
            Ok(result) => return Ok(result),
            Err(reason) => reasons.push(reason),
        }
        let _ = fs::remove_dir_all(target);
    }
    Err(reasons.join("\n"))
}

impl Index {
    /// Finds the index, and downloads it into `scratch` if it is not a folder.
    pub fn open(flags: &IndexFlags, scratch: &Path) -> Result<Index, String> {
        let setting = |flag: &Option<String>, name| match flag {
            Some(url) => Ok(Some(url.clone())),
            None => cpm_setting(name),
        };
        let index = setting(&flags.index, "PackageIndexUrl")?;
        let archives = setting(&flags.archives, "PackageTarFilesUrl")?;
        // A package of a private index must not be replaced by a public one of the same name.
        let prefers_sources = flags.index.is_some() && flags.archives.is_none();
        let archives = archives.or(index.is_none().then(|| PUBLIC_ARCHIVES.into()));
        let archives = archives.iter().flat_map(|urls| urls.split('|')).map(str::to_owned).collect();
        let index = index.unwrap_or(format!("{PUBLIC_ARCHIVES}/INDEX.tar.gz"));
        let copy = scratch.join("index");
        let folder =
            first_that_works(&index.split('|').collect::<Vec<_>>(), &copy, |url| {
                match download::local_path(url).filter(|path| path.is_dir()) {
                    _ if url.ends_with(".git") => download::git(url, "HEAD", &copy).map(|()| copy.clone()),
                    Some(folder) => Ok(folder),
                    None => download::archive(url, &copy).map(|()| copy.clone()),
                }
            })?;
        Ok(Index { folder, archives, prefers_sources, any_compiler: flags.any_compiler })
    }

    /// The versions of a package, newest first. One that cannot be read is left out.
    pub fn versions(&self, name: &str) -> Vec<Manifest> {
        let mut versions = manifests_in(&self.folder.join(name));
        versions.retain(|manifest| manifest.name == name);
        for manifest in &mut versions {
            manifest.suits_compiler |= self.any_compiler;
        }
        versions
    }

    /// Adds all versions of all that the root might need, after those that the catalog has.
    pub fn extend(&self, catalog: &mut Catalog, root: &Manifest) {
        let names =
            |manifest: &Manifest| manifest.dependencies.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
        let mut wanted = names(root);
        let mut seen = std::collections::BTreeSet::new();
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
        let file = format!("{}.tar.gz", package.id());
        let mut origins: Vec<Origin> =
            self.archives.iter().map(|folder| Origin::Archive { url: download::address_in(folder, &file) }).collect();
        if let Some(source) = package.origin.clone() {
            origins.insert(if self.prefers_sources { 0 } else { origins.len() }, source);
        }
        if origins.is_empty() {
            return Err(format!("the index gives no source for {}", package.id()));
        }
        first_that_works(&origins, target, |origin| {
            let (Origin::Archive { url } | Origin::Git { url, .. }) = origin;
            match origin {
                Origin::Archive { .. } => download::archive(url, target)?,
                Origin::Git { revision, .. } => download::git(url, revision, target)?,
            }
            match Manifest::read(target).map(|found| found.id()) {
                Ok(found) if found == package.id() => Ok(()),
                Ok(found) => Err(format!("`{url}` holds {found}, not {}", package.id())),
                Err(reason) => Err(format!("`{url}` holds no usable package.json\n{reason}")),
            }
        })
    }
}
