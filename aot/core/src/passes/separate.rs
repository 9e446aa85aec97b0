//! Separates the code that can meet a choice, a handler or an inner search from the code that cannot.
//!
//! Each function is marked with its [`Surroundings`], and the later passes compile it as if the rest of the program had
//! nothing more. The marks stay true, since no rewrite moves work past a choice or into a handler or a search that it
//! could not meet before. A function that is made from others has the marks of them all.

use crate::effects::{Flags, Site, find_sites};
use crate::engine::{Pass, Rule};
use crate::rename::copy_function;
use crate::workspace::Workspace;
use crate::{Effect, FunId, Function, Surroundings};

/// Before: `main() = force a! = f(1) in force b! = coin() in f(b)`
/// After:  `main() = force a! = f(1) in force b! = coin() in f'(b)`, where only the copy `f'` allows for a choice
///
/// One rewrite, since the marks lean on each other. A constant is not copied, or its value would be computed twice.
const SURROUNDINGS: Rule = Rule(Pass::Specialize, "surroundings");

/// A function has a version for quiet calls, one for those that are only observed, and one for logical ones.
const KINDS: usize = 3;

/// A function and the kind of its version.
type VersionId = (FunId, usize);

#[derive(Clone)]
struct Version {
    /// The join of all its calls.
    site: Site,
    surroundings: Surroundings,
    /// What each mention of a function stands for.
    callees: Vec<VersionId>,
    is_stale: bool,
}

struct Versions(Vec<[Option<Version>; KINDS]>);

impl Versions {
    fn slot(&mut self, (function, kind): VersionId) -> &mut Option<Version> {
        &mut self.0[function.index()][kind]
    }

    /// Adds a call, and tells whether the version must be looked at again.
    fn add(&mut self, id: VersionId, site: Site) -> bool {
        let Some(version) = self.slot(id) else {
            *self.slot(id) = Some(Version { site, surroundings: site.all(), callees: Vec::new(), is_stale: true });
            return true;
        };
        let joined = Site { now: version.site.now | site.now, later: version.site.later | site.later };
        std::mem::replace(&mut version.site, joined) != joined && !std::mem::replace(&mut version.is_stale, true)
    }
}

fn kind_of(function: &Function, site: Site) -> usize {
    match site.all() {
        _ if function.params.is_empty() => 0,
        all if all.has(Surroundings::LOGICAL) => 2,
        all if all.has(Surroundings::OBSERVED) => 1,
        _ => 0,
    }
}

pub fn separate(work: &mut Workspace) {
    work.analyze();
    work.engine.subject = "the program".into();
    if work.effects.surroundings_from(Flags::ALL) != Surroundings::QUIET && work.engine.fire(SURROUNDINGS) {
        let versions = find_versions(work);
        install(work, versions);
        work.effects.forget();
    }
}

/// Which functions can reach a choice or a free variable with no help from their arguments.
fn makers_of_logic(work: &Workspace) -> Vec<bool> {
    let gives_logic = |effect: Effect| match effect {
        Effect::Imports | Effect::Builds | Effect::Constrains | Effect::Searches => true,
        Effect::ReadsReference | Effect::ReadsGlobal => work.effects.kept().has(Flags::LOGICAL),
        _ => false,
    };
    work.outlines.reaching(|outline| {
        outline.has_choice || outline.has_free || outline.primitives.iter().any(|it| gives_logic(it.effect()))
    })
}

fn find_versions(work: &Workspace) -> Versions {
    let (program, makes_logic) = (&*work.program, makers_of_logic(work));
    let mut versions = Versions(vec![Default::default(); program.functions.len()]);
    let entry = program.entry.function;
    let now = if makes_logic[entry.index()] { Surroundings::LOGICAL } else { Surroundings::QUIET };
    versions.add((entry, 0), Site { now, ..Site::QUIET });
    // Callers come first, so that most versions are looked at once.
    let callers_first = work.effects.graph().groups.iter().flatten();
    let mut pending: Vec<VersionId> = callers_first.flat_map(|&id| (0..KINDS).map(move |kind| (id, kind))).collect();
    let mut again = Vec::new();
    while let Some(id) = pending.pop().or_else(|| again.pop()) {
        let Some(version) = versions.slot(id).as_mut().filter(|version| version.is_stale) else { continue };
        version.is_stale = false;
        let findings = find_sites(program, &work.effects, &makes_logic, id.0, version.site);
        let callee_of = |&(callee, site): &(FunId, Site)| (callee, kind_of(&program[callee], site));
        version.surroundings = findings.own;
        version.callees = findings.mentions.iter().map(callee_of).collect();
        for mention in &findings.mentions {
            if versions.add(callee_of(mention), mention.1) {
                again.push(callee_of(mention));
            }
        }
    }
    versions
}

/// Gives each version that the entry needs a function. The first one of a function keeps its number.
fn install(work: &mut Workspace, mut versions: Versions) {
    let mut numbers = vec![[None; KINDS]; work.program.functions.len()];
    let (mut needed, mut pending) = (Vec::new(), vec![(work.program.entry.function, 0)]);
    while let Some(id @ (original, kind)) = pending.pop() {
        let Some(version) = versions.slot(id).take() else { continue };
        let mut number = original;
        if numbers[original.index()].iter().any(Option::is_some) {
            let copy = copy_function(&work.program.functions[original.index()], &mut work.program.variables);
            number = work.program.add_function(copy);
        }
        numbers[original.index()][kind] = Some(number);
        pending.extend(&version.callees);
        needed.push((number, version));
    }
    let mut changed = Vec::new();
    for (number, version) in needed {
        let function = &mut work.program[number];
        function.surroundings = version.surroundings;
        let number_of = |&(callee, kind): &VersionId| numbers[callee.index()][kind];
        if version.callees.iter().any(|id| number_of(id) != Some(id.0)) {
            let mut callees = version.callees.iter().filter_map(number_of);
            function.body.for_each_function_mut(|callee| *callee = callees.next().unwrap_or(*callee));
            changed.push(number);
        }
    }
    changed.into_iter().for_each(|function| work.changed(function));
}
