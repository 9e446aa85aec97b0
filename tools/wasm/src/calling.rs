//! Calls of exports. An instance has one at a time, which waits between its answers.

use crate::host::JavaScript;
use crate::running::{self, ending, loaded};
use crate::terms::{Node, flatten, unflatten};
use crate::{Fault, imports, parse};
use self_cell::{MutBorrow, self_cell};
use serde::Deserialize;
use serde_json::{Value, json};
use std::cell::RefCell;
use std::rc::Rc;
use tadka_format::Artifact;
use tadka_vm::{Answers, HostFunction, Options};

self_cell! {
    struct Call {
        owner: MutBorrow<(Rc<Artifact>, Options, JavaScript)>,
        #[not_covariant]
        dependent: Answers,
    }
}

thread_local! {
    static CALL: RefCell<Option<Call>> = const { RefCell::new(None) };
}

#[derive(Deserialize)]
pub struct Request {
    name: String,
    args: Vec<Node>,
    /// The names of the host functions.
    functions: Vec<String>,
    options: running::Request,
}

fn host_function(name: String) -> HostFunction {
    Box::new(move |arguments| {
        let reply = imports::call_function(json!([name, flatten(arguments)]).to_string().as_bytes());
        let nodes = parse::<Result<Vec<Node>, String>>(&reply.unwrap_or_default())??;
        Ok(unflatten(nodes).remove(0))
    })
}

pub fn begin(Request { name, args, functions, options }: Request) -> Result<Value, Fault> {
    let (options, mut host) = options.into_parts()?;
    host.functions.extend(functions.into_iter().map(|name| (name.clone(), host_function(name))));
    CALL.set(Some(Call::new(MutBorrow::new((loaded(), options, host)), |owner| {
        let (artifact, options, host) = owner.borrow_mut();
        tadka_vm::call(artifact, options, host, &name, &unflatten(args))
    })));
    Ok(Value::Null)
}

/// Gives the nodes of an answer, or the ending of a call that cannot go on, or nothing after the last answer.
pub fn next_answer((): ()) -> Result<Value, Fault> {
    Ok(match CALL.with_borrow_mut(|call| call.as_mut()?.with_dependent_mut(|_, answers| answers.next())) {
        Some(Ok(answer)) => flatten(&[answer]),
        Some(Err(outcome)) => ending(outcome, Vec::new()),
        None => Value::Null,
    })
}

pub fn end((): ()) -> Result<Value, Fault> {
    CALL.set(None);
    Ok(Value::Null)
}
