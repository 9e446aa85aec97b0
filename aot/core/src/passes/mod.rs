//! The order of the passes.

mod shake;

use crate::Program;

/// The names that [`Options::disabled`] may hold.
pub const PASSES: &[&str] = &[
    "shake",
    "inline",
    "dead-code",
    "case-cancel",
    "case-of-case",
    "float-local",
    "float-in",
    "float-out",
    "eta",
    "cse",
    "fold",
    "specialize",
    "newtype",
    "strictness",
    "unbox",
    "fuse",
    "lift",
];

/// What to optimize, and what to tell about it.
#[derive(Clone, Debug)]
pub struct Options {
    /// 0 only shakes, 1 adds local rewrites, and 2 is everything.
    pub level: u8,
    /// Passes to leave out, from [`PASSES`]. Other names are ignored, since they may be another stage's.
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

/// Makes the program faster, and keeps its answers, their order and its output.
pub fn optimize(program: &mut Program, options: &Options) {
    if !options.disabled.iter().any(|pass| pass == "shake") {
        shake::shake(program);
    }
}
