//! The engine for named rules: it switches them off, counts them, traces them and stops them when the fuel is spent.

use std::collections::BTreeMap;
use std::io::Write;
use std::rc::Rc;

/// What to optimize, and what to tell about it.
#[derive(Clone, Debug)]
pub struct Options {
    /// 0 only shakes and bundles, 1 adds local rewrites, and 2 is everything.
    pub level: u8,
    /// Passes to leave out, from [`PASSES`].
    pub disabled: Vec<String>,
    /// Whether to print each rewrite on standard error.
    pub trace: bool,
    /// How many rewrites to make at most.
    pub fuel: Option<u64>,
    /// Whether to run the checker after each pass, and panic if it objects.
    pub check: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { level: 2, disabled: Vec::new(), trace: false, fuel: None, check: false }
    }
}

macro_rules! passes {
    ($($(#[$note:meta])* $variant:ident $name:literal $level:literal;)*) => {
        /// A family of rules that is switched on and off as one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass { $($(#[$note])* $variant),* }

        /// The names that [`Options::disabled`] may hold.
        pub const PASSES: &[&str] = &[$($name),*];

        /// The lowest level at which each pass runs.
        const LEVELS: &[u8] = &[$($level),*];
    };
}

passes! {
    Shake "shake" 0;
    Bundle "bundle" 0;
    Inline "inline" 1;
    DeadCode "dead-code" 1;
    CaseCancel "case-cancel" 1;
    CaseOfCase "case-of-case" 1;
    FloatLocal "float-local" 1;
    FloatIn "float-in" 1;
    FloatOut "float-out" 2;
    Eta "eta" 2;
    Cse "cse" 1;
    Fold "fold" 1;
    Specialize "specialize" 2;
    /// The front end erases newtypes at every level, since that changes answers. So this has no rule.
    Newtype "newtype" 1;
    Strictness "strictness" 2;
    Unbox "unbox" 2;
    Fuse "fuse" 2;
    Decide "decide" 2;
    Unify "unify" 2;
    Index "index" 2;
    /// Without it, each answer keeps its depth in the tree of choices.
    Prune "prune" 1;
    Lift "lift" 1;
    Shortcut "shortcut" 2;
    MonadLaws "monad-laws" 1;
    Known "known" 1;
    DeriveBlock "derive-block" 2;
    Uncurry "uncurry" 2;
    ThunkElim "thunk-elim" 2;
    UnusedParams "unused-params" 2;
    MergeBlocks "merge-blocks" 2;
    PointsTo "points-to" 2;
    Layout "layout" 2;
    Superinstructions "superinstructions" 1;
}

/// One rewrite. Its full name is `pass/name`.
#[derive(Clone, Copy)]
pub struct Rule(pub Pass, pub &'static str);

/// How often each rule fired, by its full name.
pub type RuleCounts = BTreeMap<String, u64>;

/// A rewrite that has been made.
pub struct Rewrite {
    /// Counted from 1.
    pub number: u64,
    /// The full name of its rule.
    pub rule: String,
    pub subject: Rc<str>,
}

/// One engine serves all stages of a compilation, so rewrites are numbered and paid for across them.
pub struct Engine {
    /// As [`Options::level`] and [`Options::check`].
    pub level: u8,
    pub checks: bool,
    is_enabled: Vec<bool>,
    trace: bool,
    fuel: u64,
    fired: u64,
    has_refused: bool,
    /// Takes each rewrite, if it is there.
    pub log: Option<Vec<Rewrite>>,
    counts: BTreeMap<(usize, &'static str), u64>,
    /// The function being rewritten, for the trace.
    pub subject: Rc<str>,
}

impl Engine {
    pub fn new(options: &Options) -> Engine {
        let is_enabled = PASSES
            .iter()
            .zip(LEVELS)
            .map(|(name, &level)| level <= options.level && !options.disabled.iter().any(|disabled| disabled == name))
            .collect();
        let fuel = options.fuel.unwrap_or(u64::MAX);
        let Options { level, check: checks, trace, .. } = *options;
        let (counts, subject) = (BTreeMap::new(), "".into());
        Engine { level, checks, is_enabled, trace, fuel, fired: 0, has_refused: false, log: None, counts, subject }
    }

    pub fn is_enabled(&self, pass: Pass) -> bool {
        self.is_enabled[pass as usize]
    }

    pub(crate) fn disable(&mut self, pass: Pass) {
        self.is_enabled[pass as usize] = false;
    }

    /// Asks for leave to apply a rule whose conditions all hold. The caller must apply it exactly if this is true.
    pub fn fire(&mut self, Rule(pass, name): Rule) -> bool {
        if !self.is_enabled(pass) || self.fired == self.fuel {
            self.has_refused |= self.is_enabled(pass);
            return false;
        }
        self.fired += 1;
        *self.counts.entry((pass as usize, name)).or_default() += 1;
        if self.trace {
            let line = format!("{} {}/{name} in {}\n", self.fired, PASSES[pass as usize], self.subject);
            self.trace = std::io::stderr().write_all(line.as_bytes()).is_ok();
        }
        if let Some(log) = &mut self.log {
            let rule = format!("{}/{name}", PASSES[pass as usize]);
            log.push(Rewrite { number: self.fired, rule, subject: self.subject.clone() });
        }
        true
    }

    /// The same for rewrites that stand or fall together. Their passes must be enabled.
    pub fn fire_all(&mut self, rules: &[Rule]) -> bool {
        if self.fuel - self.fired < rules.len() as u64 {
            self.fuel = self.fired;
        }
        rules.iter().all(|&rule| self.fire(rule))
    }

    /// How many rewrites have been made.
    pub fn fired(&self) -> u64 {
        self.fired
    }

    /// Whether a rewrite has been refused for lack of fuel.
    pub fn has_refused(&self) -> bool {
        self.has_refused
    }

    pub fn counts(&self) -> RuleCounts {
        self.counts.iter().map(|(&(pass, name), &count)| (format!("{}/{name}", PASSES[pass]), count)).collect()
    }
}
