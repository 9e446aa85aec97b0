//! Writes each program of the corpus as FlatCurry, and runs it from that.

use crate::harness::{Scratch, finish};
use crate::steps::{Action, check_steps, files_below, steps_in};

#[test]
fn programs_run_from_the_flat_curry_that_we_write() {
    let mut steps = steps_in("corpus");
    steps.retain(|step| step.code != 3 && step.source.extension().is_some_and(|extension| extension != "fcy"));
    let performed = check_steps("through FlatCurry", &steps, |step| {
        let Action::Run { arguments, input } = step.action() else { return None };
        let (scratch, folder) = (Scratch::new(), Scratch::new());
        let (output, version) = (folder.path(""), ["4", "5"][step.number % 2]);
        let flags = ["frontend", "--flat", "--flat-version", version, "-o", output.to_str().unwrap()];
        scratch.tadka(&[&flags[..], &[step.source.to_str().unwrap()]].concat()).success();
        let written = files_below(&output);
        let named = |stem| written.iter().find(|path| path.file_stem() == stem);
        let program = named(step.source.file_stem()).or(named(Some("Main".as_ref()))).unwrap();
        let mut run = scratch.command(&["run", program.to_str().unwrap(), "--"]);
        run.args(arguments);
        Some(finish(run, &input))
    });
    assert!(performed > 100, "{performed}");
}
