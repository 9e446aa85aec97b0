//! Choosing one version of each package.

use super::manifest::Manifest;
use super::version::Version;
use pubgrub::{
    DefaultStringReporter, Dependencies, DependencyProvider, PackageResolutionStatistics, PubGrubError, Ranges,
    Reporter,
};
use std::collections::BTreeMap;
use std::convert::Infallible;

/// The package that is built in, and its version.
pub const BASE: (&str, Version) = ("base", Version::new(3, 4, 0));

/// The versions of each package that can be had, the most wanted first.
pub type Catalog = BTreeMap<String, Vec<Manifest>>;

struct Provider<'a> {
    root: &'a Manifest,
    catalog: &'a Catalog,
}

impl Provider<'_> {
    fn candidates(&self, name: &str) -> &[Manifest] {
        if name == self.root.name {
            std::slice::from_ref(self.root)
        } else {
            self.catalog.get(name).map_or(&[], Vec::as_slice)
        }
    }

    fn find(&self, name: &str, version: &Version) -> Option<&Manifest> {
        self.candidates(name).iter().find(|manifest| manifest.version == *version)
    }

    fn is_built_in(&self, name: &str) -> bool {
        name == BASE.0 && name != self.root.name
    }
}

impl DependencyProvider for Provider<'_> {
    type P = String;
    type V = Version;
    type VS = Ranges<Version>;
    type Priority = u32;
    type M = &'static str;
    type Err = Infallible;

    fn prioritize(&self, _: &String, _: &Ranges<Version>, statistics: &PackageResolutionStatistics) -> u32 {
        statistics.conflict_count()
    }

    fn choose_version(&self, name: &String, range: &Ranges<Version>) -> Result<Option<Version>, Infallible> {
        if self.is_built_in(name) {
            return Ok(Some(BASE.1).filter(|version| range.contains(version)));
        }
        Ok(self
            .candidates(name)
            .iter()
            .map(|manifest| &manifest.version)
            .find(|version| range.contains(version))
            .cloned())
    }

    fn get_dependencies(
        &self,
        name: &String,
        version: &Version,
    ) -> Result<Dependencies<String, Self::VS, Self::M>, Infallible> {
        let Some(manifest) = self.find(name, version).filter(|_| !self.is_built_in(name)) else {
            return Ok(Dependencies::Available(Default::default()));
        };
        if !manifest.suits_compiler && *name != self.root.name {
            return Ok(Dependencies::Unavailable(
                "(it does not list pakcs 3.10.0, as which Tadka answers; see `--any-compiler`)",
            ));
        }
        let ranges = manifest.dependencies.iter().map(|(name, constraint)| {
            let offered = self.candidates(name).iter().map(|candidate| &candidate.version);
            let refused = offered.filter(|version| version.is_pre_release() && !constraint.allows(version));
            let without = |range: Self::VS, version: &Version| {
                range.intersection(&Ranges::singleton(version.clone()).complement())
            };
            (name.clone(), refused.fold(constraint.range.clone(), without))
        });
        Ok(Dependencies::Available(ranges.collect()))
    }
}

/// All that the root needs, by name, or why no versions fit together.
pub fn resolve(root: &Manifest, catalog: &Catalog) -> Result<Vec<Manifest>, String> {
    let provider = Provider { root, catalog };
    match pubgrub::resolve(&provider, root.name.clone(), root.version.clone()) {
        Ok(chosen) => {
            let chosen: BTreeMap<_, _> =
                chosen.into_iter().filter(|(name, _)| *name != root.name && name != BASE.0).collect();
            Ok(chosen.iter().filter_map(|(name, version)| provider.find(name, version)).cloned().collect())
        }
        Err(PubGrubError::NoSolution(reasons)) => Err(DefaultStringReporter::report(&reasons)),
        Err(other) => Err(other.to_string()),
    }
}
