//! The machine's exports. They work on the artifact that was loaded last.

use crate::host::JavaScript;
use crate::{Fault, imports};
use serde::Deserialize;
use serde_json::{Value, json};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::num::NonZero;
use std::rc::Rc;
use std::time::Duration;
use tadka_format::Artifact;
use tadka_vm::{Options, Outcome, Strategy};

thread_local! {
    static LOADED: RefCell<Option<Rc<Artifact>>> = const { RefCell::new(None) };
}

/// `RunOptions` of `js/types.ts`, without its functions and its input.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Request {
    args: Vec<String>,
    env: BTreeMap<String, String>,
    sandbox: bool,
    search: Search,
    first: Option<NonZero<u64>>,
    max_heap: Option<NonZero<u64>>,
    max_stack: Option<NonZero<u64>>,
    max_steps: Option<u64>,
    /// In milliseconds.
    timeout: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Search {
    #[default]
    Dfs,
    Bfs,
    Ids,
    Fair,
}

impl Request {
    pub fn into_parts(self) -> Result<(Options, JavaScript), Fault> {
        let timeout = self.timeout.map(|milliseconds| Duration::try_from_secs_f64(milliseconds / 1000.0)).transpose();
        let timeout = timeout.map_err(|_| Fault::Usage("`timeout` must be a number of milliseconds".into()))?;
        let options = Options {
            first: self.first.map(NonZero::get),
            strategy: match self.search {
                Search::Dfs => Strategy::DepthFirst,
                Search::Bfs => Strategy::BreadthFirst,
                Search::Ids => Strategy::IterativeDeepening,
                Search::Fair => Strategy::Fair,
            },
            max_heap: self.max_heap.map(NonZero::get),
            max_stack: self.max_stack.map(NonZero::get),
            max_steps: self.max_steps,
            timeout,
            ..Options::default()
        };
        Ok((options, JavaScript::new(self.args, (!self.sandbox).then_some(self.env), timeout)))
    }
}

pub fn loaded() -> Rc<Artifact> {
    LOADED.with_borrow(Option::clone).expect("JavaScript loads an artifact before it uses one")
}

/// Gives the type of each export, by its name.
pub fn load((): ()) -> Result<Value, Fault> {
    let artifact = Artifact::from_bytes(imports::take_bytes(&[]).unwrap_or_default())
        .and_then(|artifact| artifact.verify_all().map(|()| artifact))
        .map_err(|reason| Fault::Refused(reason.to_string()))?;
    let exports = artifact
        .interface()
        .iter()
        .flat_map(|interface| interface.exports.iter().map(|export| (export.name.clone(), interface.show_type(export))))
        .collect();
    LOADED.set(Some(Rc::new(artifact)));
    Ok(exports)
}

pub fn disassemble((): ()) -> Result<Value, Fault> {
    Ok(tadka_format::disassemble(&loaded()).into())
}

pub fn run(request: Request) -> Result<Value, Fault> {
    let (options, mut host) = request.into_parts()?;
    let report = tadka_vm::run(&loaded(), &options, &mut host);
    Ok(ending(report.outcome, report.warnings))
}

/// An `Ending` of `js/types.ts`.
pub fn ending(outcome: Outcome, warnings: Vec<String>) -> Value {
    let (status, exit_code, message) = match outcome {
        Outcome::Answered | Outcome::ClosedOutput => ("finished", 0, None),
        Outcome::NoAnswer(message) => ("no-answer", 1, Some(message)),
        Outcome::Error(message) | Outcome::Interrupted(message) => ("error", 1, Some(message)),
        Outcome::Refused(message) => ("refused", 3, Some(message)),
        Outcome::Limit(message) => ("limit", 4, Some(message)),
        Outcome::Exit(code) => ("exit", code, None),
    };
    json!({ "status": status, "exitCode": exit_code, "message": message, "warnings": warnings })
}
