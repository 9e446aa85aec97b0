//! Programs, and the start of a call.

use crate::answers::{self, Answers};
use crate::errors::{self, LoadError};
use crate::terms;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ffi::OsString;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};
use std::time::Duration;
use tadka::{CallOptions, Canceller, Order};

/// It is locked only while no Python code can run.
#[pyclass(frozen, module = "tadka._native")]
pub struct Program(RwLock<tadka::Program>);

#[derive(FromPyObject)]
struct Limits {
    max_heap: Option<u64>,
    max_stack: Option<u64>,
    max_steps: Option<u64>,
    timeout: Option<f64>,
    sandbox: bool,
}

fn order_named(name: &str) -> PyResult<Order> {
    match name {
        "dfs" => Ok(Order::DepthFirst),
        "bfs" => Ok(Order::BreadthFirst),
        "ids" => Ok(Order::IterativeDeepening),
        "fair" => Ok(Order::Fair),
        _ => Err(PyValueError::new_err(format!("order must be 'dfs', 'bfs', 'ids' or 'fair', and is '{name}'"))),
    }
}

impl Program {
    fn new(loaded: Result<tadka::Program, tadka::Error>) -> PyResult<Program> {
        loaded.map(|program| Program(program.into())).map_err(|error| LoadError::new_err(error.to_string()))
    }

    fn read(&self) -> RwLockReadGuard<'_, tadka::Program> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Program {
    #[staticmethod]
    fn from_bytes(py: Python<'_>, artifact: &[u8]) -> PyResult<Program> {
        Program::new(py.detach(|| tadka::Program::from_bytes(artifact.into())))
    }

    #[staticmethod]
    fn compile(py: Python<'_>, path: &str, source: &str, exports: Vec<String>) -> PyResult<Program> {
        let exports = Vec::from_iter(exports.iter().map(String::as_str));
        Program::new(py.detach(|| tadka::Program::compile(path, source, &exports)))
    }

    fn exports(&self) -> Vec<(String, String)> {
        self.read().exports().map(|(name, ty)| (name.into(), ty)).collect()
    }

    fn host_functions(&self) -> Vec<(String, String)> {
        self.read().host_functions().map(|(name, ty)| (name.into(), ty)).collect()
    }

    /// From now on, this external is looked up among the functions that `Answers.next` is given.
    fn declare(&self, name: String) {
        let mut program = self.0.write().unwrap_or_else(PoisonError::into_inner);
        program.define_shared(&name.clone(), move |arguments| answers::call_python(&name, arguments));
    }

    #[allow(clippy::too_many_arguments, reason = "they are the keywords of `Program.call`")]
    fn call(
        &self,
        name: &str,
        arguments: Vec<Bound<'_, PyAny>>,
        limits: Limits,
        order: &str,
        input: Option<&[u8]>,
        argv: Vec<OsString>,
        captures_output: bool,
    ) -> PyResult<Answers> {
        let term = |(number, argument)| terms::term(argument, &|| format!("argument {number} of `{name}`"), 0);
        let arguments: Vec<_> = (1..).zip(&arguments).map(term).collect::<PyResult<_>>()?;
        let Limits { max_heap, max_stack, max_steps, timeout, sandbox } = limits;
        let timeout = timeout.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        let (limits, canceller) =
            (tadka::Limits { max_heap, max_stack, max_steps, timeout, sandbox }, Canceller::new());
        let mut options =
            CallOptions::new().limits(limits).order(order_named(order)?).arguments(argv).canceller(&canceller);
        if let Some(input) = input {
            options = options.input(input);
        }
        if captures_output {
            options = options.capture_output();
        }
        let options = tadka::internal::for_scripting(options, answers::heed_signals);
        let answers = self.read().call_with(name, &arguments, &options).map_err(errors::of_call)?;
        Ok(Answers::new(answers, canceller))
    }
}
