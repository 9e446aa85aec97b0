//! Versions of packages, and constraints on them, as CPM writes them.

use dashu_int::UBig;
use pubgrub::Ranges;
use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    numbers: [UBig; 3],
    pre_release: Option<String>,
}

fn number(text: &str) -> Option<UBig> {
    text.parse().ok().filter(|_| !text.contains('_'))
}

impl Version {
    pub const fn new(major: u32, minor: u32, patch: u32) -> Version {
        let numbers = [UBig::from_word(major as _), UBig::from_word(minor as _), UBig::from_word(patch as _)];
        Version { numbers, pre_release: None }
    }

    /// Reads `1.2.3` or `1.2.3-pre`. What it accepts is safe in a file's name, and is one word in a constraint.
    pub fn parse(text: &str) -> Option<Version> {
        let (numbers, pre_release) = text.split_once('-').map_or((text, None), |(numbers, pre)| (numbers, Some(pre)));
        let is_plain = |byte: u8| byte.is_ascii_graphic() && !br#"/\:*?"<>|,"#.contains(&byte);
        if pre_release.is_some_and(|pre| pre.is_empty() || !pre.bytes().all(is_plain)) {
            return None;
        }
        let numbers: Option<Vec<UBig>> = numbers.split('.').map(number).collect();
        Some(Version { numbers: numbers?.try_into().ok()?, pre_release: pre_release.map(str::to_owned) })
    }

    pub fn is_pre_release(&self) -> bool {
        self.pre_release.is_some()
    }

    pub fn next_major(&self) -> Version {
        Version { numbers: [&self.numbers[0] + 1u8, UBig::ZERO, UBig::ZERO], pre_release: None }
    }

    fn next_minor(&self) -> Version {
        Version { numbers: [self.numbers[0].clone(), &self.numbers[1] + 1u8, UBig::ZERO], pre_release: None }
    }

    /// A pre-release comes before its release, and one that is a number before any other.
    fn rank(&self) -> impl Ord {
        let number = self.pre_release.as_deref().and_then(number);
        (&self.numbers, self.pre_release.is_none(), number.is_none(), number, &self.pre_release)
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Version) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Version) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = &self.numbers;
        write!(formatter, "{major}.{minor}.{patch}")?;
        if let Some(pre_release) = &self.pre_release {
            write!(formatter, "-{pre_release}")?;
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub struct Constraint {
    /// What the comparisons allow by order alone.
    pub range: Ranges<Version>,
    /// A pre-release satisfies only bounds that are pre-releases.
    pre_releases: Ranges<Version>,
}

impl Constraint {
    /// Reads comparisons that are joined by `,` and, more weakly, by `||`.
    pub fn parse(text: &str) -> Option<Constraint> {
        let mut whole = Constraint { range: Ranges::empty(), pre_releases: Ranges::empty() };
        for alternative in text.split("||") {
            let mut range = Ranges::full();
            let mut admits_pre_releases = true;
            for comparison in alternative.split(',').map(str::trim) {
                let bound = comparison.trim_start_matches(['<', '>', '=', '~', '^']);
                let operator = &comparison[..comparison.len() - bound.len()];
                let bound = Version::parse(bound.trim())?;
                admits_pre_releases &= bound.is_pre_release();
                range = range.intersection(&match operator {
                    "" | "=" => Ranges::singleton(bound),
                    "<" => Ranges::strictly_lower_than(bound),
                    "<=" => Ranges::lower_than(bound),
                    ">" => Ranges::strictly_higher_than(bound),
                    ">=" => Ranges::higher_than(bound),
                    "~" | "~>" => Ranges::between(bound.clone(), bound.next_minor()),
                    "^" => Ranges::between(bound.clone(), bound.next_major()),
                    _ => return None,
                });
            }
            whole.range = whole.range.union(&range);
            if admits_pre_releases {
                whole.pre_releases = whole.pre_releases.union(&range);
            }
        }
        Some(whole)
    }

    pub fn allows(&self, version: &Version) -> bool {
        if version.is_pre_release() { self.pre_releases.contains(version) } else { self.range.contains(version) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constraints_allow_what_cpm_allows() {
        let versions = ["0.1.0", "0.9.0", "1.2.3-2", "1.2.3-10", "1.2.3-rc", "1.2.3", "1.2.9", "1.10.0", "2.0.0"];
        for (constraint, allowed) in [
            ("1.2.3", "1.2.3"),
            (">= 1.2.3, < 2.0.0", "1.2.3 1.2.9 1.10.0"),
            ("~1.2.3", "1.2.3 1.2.9"),
            ("^0.1.0", "0.1.0 0.9.0"),
            ("<= 0.1.0 || > 1.2.9, < 2.0.0", "0.1.0 1.10.0"),
            ("> 1.2.3-2", "1.2.3-10 1.2.3-rc 1.2.3 1.2.9 1.10.0 2.0.0"),
        ] {
            let parsed = Constraint::parse(constraint).unwrap();
            let found: Vec<_> =
                versions.into_iter().filter(|text| parsed.allows(&Version::parse(text).unwrap())).collect();
            assert_eq!(found.join(" "), allowed, "{constraint}");
        }
        for malformed in ["", "1.2", ">< 1.0.0", "1.0.0-", "1.0.0-a/b", "1_0.0.0", "> 1.0.0-a < 2.0.0"] {
            assert!(Constraint::parse(malformed).is_none(), "{malformed}");
        }
    }
}
