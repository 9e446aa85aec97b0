//! A run that is recorded.

use super::run_until;
use crate::host::Host;
use crate::machine::{Native, Options, Report};
use crate::observe::{Recorder, Recording};
use std::cell::RefCell;
use std::rc::Rc;
use tadka_format::Artifact;

/// As [`crate::run_asking`], but in the interpreter and on one thread, while it adds to a recording.
pub fn run_observed(
    artifact: &Artifact,
    options: &Options,
    host: &mut dyn Host,
    more: &mut dyn FnMut() -> bool,
    recording: Rc<RefCell<Recording>>,
) -> Report {
    let options = Options { native: Native::Off, jobs: 1, ..options.clone() };
    run_until(artifact, &options, host, Some(more), Some(Box::new(Recorder::new(recording))))
}
