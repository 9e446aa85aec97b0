//! The functions that a derivation is about, as they stand in the text of a program in Core or in MIL.

use super::excerpt;
use crate::Diagnostic;

/// The most names that an error offers.
const MOST_OFFERED: usize = 5;

/// A function with its local functions, and the copies that have been made of them or for them.
pub struct Family {
    /// With its module.
    pub name: String,
}

/// The name and the code of some functions.
pub struct Listing(Vec<(String, String)>);

/// The name and the code of each function. They follow the entry, with an empty line before each.
fn functions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("\n\n").skip(1).filter_map(|code| Some((name_in(code.lines().next()?)?, code.trim_end())))
}

fn name_in(heading: &str) -> Option<&str> {
    let unquoted = heading.split('(').next()?;
    match heading.strip_prefix("function ") {
        _ if unquoted.contains('`') => heading.split('`').nth(1),
        Some(rest) => rest.split(' ').next(),
        None => unquoted.rsplit(' ').next(),
    }
}

/// `f` for `A.B.f`, and `.` for `Prelude..`.
fn without_module(mut name: &str) -> &str {
    let is_module = |part: &str| part.starts_with(char::is_uppercase) && !part.contains('#');
    while let Some((_, rest)) = name.split_once('.').filter(|(part, rest)| is_module(part) && !rest.is_empty()) {
        name = rest;
    }
    name
}

/// Whether a name is another, or that of a local function, a thunk or a copy of it.
fn is_made_from(name: &str, original: &str) -> bool {
    let Some(rest) = name.strip_prefix(original) else { return false };
    let rest = match rest.strip_prefix('_') {
        Some(number) if number.starts_with(|it: char| it.is_ascii_digit()) => {
            number.trim_start_matches(|it: char| it.is_ascii_digit())
        }
        _ => rest,
    };
    rest.is_empty() || rest.starts_with(['.', '$', '/'])
}

impl Family {
    /// The name may lack its module. A function of the program's own then hides one of the Prelude.
    pub fn find(name: &str, text: &str) -> Result<Family, Diagnostic> {
        let names = Vec::from_iter(functions(text).map(|(name, _)| name));
        let mut found = Vec::from_iter(names.iter().copied().filter(|&full| without_module(full) == name));
        if names.contains(&name) {
            found = vec![name];
        } else if found.len() > 1 {
            found.retain(|full| !full.starts_with("Prelude."));
        }
        let offer = |names: &[&str]| {
            let quoted = names.iter().take(MOST_OFFERED).map(|name| format!("`{name}`"));
            format!("did you mean {}?", Vec::from_iter(quoted).join(" or "))
        };
        match found[..] {
            [full] => Ok(Family { name: full.into() }),
            [] => {
                let short = without_module(name);
                let similar = tadka_front::closest_name(short, names.iter().map(|full| without_module(full)));
                let is_similar = |full: &&str| [Some(short), similar.as_deref()].contains(&Some(without_module(full)));
                let help = match &Vec::from_iter(names.iter().copied().filter(is_similar))[..] {
                    [] => "it must be a top-level function that the entry uses; `tadka dump --stage core` shows them"
                        .into(),
                    similar => offer(similar),
                };
                Err(Diagnostic::plain(&format!("the program reaches no function `{name}` to derive")).help(help))
            }
            _ => Err(Diagnostic::plain(&format!("several modules have a function `{name}`")).help(offer(&found))),
        }
    }

    /// A copy is named after its original, and then, each after a `$`, after what it was made for.
    pub fn has(&self, name: &str) -> bool {
        let is_for_it = |(start, _): (usize, &str)| is_made_from(&name[start + 1..], without_module(&self.name));
        is_made_from(name, &self.name) || name.match_indices('$').any(is_for_it)
    }

    pub fn listing(&self, text: &str) -> Listing {
        let members = functions(text).filter(|(name, _)| self.has(name));
        Listing(members.map(|(name, code)| (name.into(), code.into())).collect())
    }
}

impl Listing {
    pub fn whole(&self) -> String {
        excerpt::whole(self.0.iter().flat_map(|(_, code)| code.lines()))
    }

    /// What has changed in each function, and the functions that are new.
    pub fn changes(&self, after: &Listing) -> String {
        let earlier = |name: &str| self.0.iter().find(|(other, _)| other == name).map(|(_, code)| &code[..]);
        let changed = after.0.iter().filter(|(name, code)| earlier(name) != Some(code));
        excerpt::changes(changed.map(|(name, code)| (earlier(name), &code[..])))
    }
}
