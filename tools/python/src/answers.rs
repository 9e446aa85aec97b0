//! Takes answers with the interpreter released, and comes back to it for host functions and signals.
//!
//! No object here holds one of Python's, so its collector sees every cycle through a host function. What a call needs of
//! Python is lent to it for one answer, in a [`Turn`].

use crate::{errors, terms};
use pyo3::exceptions::{PyException, PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};
use tadka::{Canceller, Error, Term};

/// Taking the interpreter can mean waiting for another thread, so signals are looked at no more often than this.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The search for one answer.
struct Turn {
    functions: Py<PyDict>,
    canceller: Canceller,
    signals_seen: Instant,
    /// The last exception of a host function, and its text in Curry.
    raised: Option<(PyErr, String)>,
    /// What must end the call, whatever Curry catches: `KeyboardInterrupt` and its like.
    fatal: Option<PyErr>,
}

thread_local! {
    /// The innermost is the last, since a host function may take answers itself.
    static TURNS: RefCell<Vec<Turn>> = const { RefCell::new(Vec::new()) };
}

/// No Python code may run in `work`, not even by dropping an object.
fn with_turn<T>(work: impl FnOnce(&mut Turn) -> T) -> Option<T> {
    TURNS.with_borrow_mut(|turns| turns.last_mut().map(work))
}

/// Runs the handlers of signals that have come. An exception of theirs cancels the call.
pub fn heed_signals() {
    if with_turn(|turn| turn.signals_seen.elapsed() >= SIGNAL_INTERVAL) != Some(true) {
        return;
    }
    let fatal = Python::try_attach(|py| py.check_signals().err()).flatten();
    with_turn(|turn| {
        turn.signals_seen = Instant::now();
        if let Some(fatal) = fatal {
            turn.canceller.cancel();
            turn.fatal.get_or_insert(fatal);
        }
    });
}

/// The host function for every `external`.
pub fn call_python(name: &str, arguments: &[Term]) -> Result<Term, String> {
    let call = |py: Python<'_>| {
        let functions = with_turn(|turn| turn.functions.clone_ref(py)).unwrap_or_else(|| PyDict::new(py).unbind());
        let result =
            functions.bind(py).as_any().get_item(name)?.call1(PyTuple::new(py, terms::values(py, arguments)?)?)?;
        terms::term(&result, &|| format!("the result of the external `{name}`"), 0)
    };
    let outcome = Python::try_attach(|py| {
        call(py).map_err(|exception| {
            if !exception.is_instance_of::<PyException>(py) {
                with_turn(|turn| turn.fatal = Some(exception));
                // Curry cannot catch this, and `next` does.
                panic::resume_unwind(Box::new(()));
            }
            let text = exception.to_string();
            drop(with_turn(|turn| turn.raised.replace((exception, text.clone()))));
            text
        })
    });
    outcome.unwrap_or_else(|| Err("Python is shutting down".into()))
}

#[pyclass(frozen, module = "tadka._native")]
pub struct Answers {
    state: Mutex<State>,
    canceller: Canceller,
}

enum State {
    Open(tadka::Answers<'static>),
    /// With what it had captured.
    Closed {
        output: Vec<u8>,
        errors: Vec<u8>,
    },
}

impl Answers {
    pub fn new(answers: tadka::Answers<'static>, canceller: Canceller) -> Answers {
        Answers { state: State::Open(answers).into(), canceller }
    }

    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err("the next answer is already being computed")),
        }
    }
}

/// An exception of a host function, as it comes out of an iterator. A `StopIteration` would pass for the end of the answers.
fn out_of_iterator(py: Python<'_>, exception: PyErr) -> PyErr {
    if !exception.is_instance_of::<PyStopIteration>(py) {
        return exception;
    }
    let replacement = PyRuntimeError::new_err("a host function raised StopIteration");
    replacement.set_cause(py, Some(exception));
    replacement
}

#[pymethods]
impl Answers {
    fn next<'py>(&self, py: Python<'py>, functions: Py<PyDict>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut state = self.state()?;
        let State::Open(answers) = &mut *state else { return Ok(None) };
        let turn = Turn {
            functions,
            canceller: self.canceller.clone(),
            signals_seen: Instant::now(),
            raised: None,
            fatal: None,
        };
        TURNS.with_borrow_mut(|turns| turns.push(turn));
        let item = py.detach(|| panic::catch_unwind(AssertUnwindSafe(|| answers.next())));
        let (raised, fatal) = TURNS.with_borrow_mut(Vec::pop).map_or((None, None), |turn| (turn.raised, turn.fatal));
        if let Some(fatal) = fatal {
            return Err(fatal);
        }
        match (item.unwrap_or_else(|payload| panic::resume_unwind(payload)), raised) {
            (Some(Err(Error::Raised(message))), Some((exception, text))) if message.contains(&text) => {
                Err(out_of_iterator(py, exception))
            }
            (item, _) => item.map(|item| terms::value(py, &item.map_err(errors::of_call)?)).transpose(),
        }
    }

    fn cancel(&self) {
        self.canceller.cancel();
    }

    fn close(&self) -> PyResult<()> {
        let mut state = self.state()?;
        if let State::Open(answers) = &mut *state {
            *state = State::Closed { output: answers.take_output(), errors: answers.take_errors() };
        }
        Ok(())
    }

    fn take_output(&self) -> PyResult<Vec<u8>> {
        Ok(match &mut *self.state()? {
            State::Open(answers) => answers.take_output(),
            State::Closed { output, .. } => std::mem::take(output),
        })
    }

    fn take_errors(&self) -> PyResult<Vec<u8>> {
        Ok(match &mut *self.state()? {
            State::Open(answers) => answers.take_errors(),
            State::Closed { errors, .. } => std::mem::take(errors),
        })
    }
}
