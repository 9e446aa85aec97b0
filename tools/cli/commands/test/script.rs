//! A suite that is a script. It is run as CPM runs it.

use super::trial::Verdict;
use crate::installation::Installation;
use crate::package::Suite;
use crate::preprocessors::PreprocessorFlags;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

pub fn run(
    script: &str,
    suite: &Suite,
    installation: &Installation,
    load_path: &OsStr,
    preprocessors: &PreprocessorFlags,
) -> Verdict {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec \"$0\" {}", suite.options)).arg(Path::new(".").join(script));
    shell.current_dir(&suite.working_folder).env("CURRYBIN", installation.curry()).env("CURRYPATH", load_path);
    preprocessors.pass_on(&mut shell);
    match shell.stdin(Stdio::null()).output() {
        Err(cause) => Verdict::failure(format!("this was not run: {cause}")),
        Ok(ending) if ending.status.success() => {
            Verdict { holds: true, tests: 1, summary: Some("1 test".into()), ..Verdict::default() }
        }
        Ok(ending) => {
            let [output, errors] = [ending.stdout, ending.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
            Verdict { output, errors, ..Verdict::failure(format!("it ended with {}", ending.status)) }
        }
    }
}
