//! Between terms and Python's values.

use crate::errors::CallError;
use dashu_int::IBig;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PySequence, PyString, PyTuple, PyType};
use tadka::Term;
use tadka_vm::{DEEPEST, map_parts};

/// A class of `tadka/_terms.py`.
struct Class(&'static str, PyOnceLock<Py<PyType>>);

static CHAR: Class = Class("Char", PyOnceLock::new());
static CONSTRUCTOR: Class = Class("Constructor", PyOnceLock::new());
static OPAQUE: Class = Class("Opaque", PyOnceLock::new());
static VARIABLE: Class = Class("Variable", PyOnceLock::new());

impl Class {
    fn get<'py>(&'static self, py: Python<'py>) -> PyResult<&'py Bound<'py, PyType>> {
        self.1.import(py, "tadka._terms", self.0)
    }
}

// Long integers go by way of hexadecimal, since Python refuses more than a few thousand decimal digits.
fn integer(number: &Bound<'_, PyAny>) -> PyResult<Term> {
    if let Ok(small) = number.extract() {
        return Ok(Term::Int(small));
    }
    let digits: String = number.py().get_type::<PyInt>().call_method1("__format__", (number, "x"))?.extract()?;
    let number = IBig::from_str_radix(&digits, 16).map_err(|fault| PyValueError::new_err(fault.to_string()))?;
    Ok(Term::BigInt(number.to_string()))
}

fn long_integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    let number: IBig = digits.parse().map_err(|_| PyValueError::new_err("a long integer is malformed"))?;
    py.get_type::<PyInt>().call1((format!("{number:x}"), 16))
}

/// The term for a value. `subject` gives words for it, such as "argument 1 of `f`".
pub fn term(value: &Bound<'_, PyAny>, subject: &dyn Fn() -> String, depth: usize) -> PyResult<Term> {
    let (mut term, values) = outermost_term(value, subject, depth)?;
    if let Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) = &mut term {
        *parts = map_parts(&values, |_, part| self::term(part, subject, depth + 1))?;
    }
    Ok(term)
}

/// A term with no parts yet, and the values of those. Its large frame stays out of the recursion.
#[inline(never)]
fn outermost_term<'py>(
    value: &Bound<'py, PyAny>,
    subject: &dyn Fn() -> String,
    depth: usize,
) -> PyResult<(Term, Vec<Bound<'py, PyAny>>)> {
    let py = value.py();
    let with_parts = |term, parts: &Bound<'py, PyAny>| Ok((term, parts.try_iter()?.collect::<PyResult<_>>()?));
    let leaf = if depth >= DEEPEST {
        return Err(CallError::new_err(format!("{} is nested more than {DEEPEST} deep", subject())));
    } else if let Ok(truth) = value.cast::<PyBool>() {
        Term::Bool(truth.is_true())
    } else if value.is_instance_of::<PyInt>() {
        integer(value)?
    } else if value.is_instance_of::<PyFloat>() {
        Term::Float(value.extract()?)
    } else if value.is_instance_of::<PyString>() {
        if value.is_instance(CHAR.get(py)?)? { Term::Char(value.extract()?) } else { Term::String(value.extract()?) }
    } else if value.is_none() {
        Term::Tuple(Vec::new())
    } else if value.cast::<PyTuple>().is_ok_and(|tuple| tuple.len() != 1) {
        // Curry has no tuple of one, so that is a list.
        return with_parts(Term::Tuple(Vec::new()), value);
    } else if value.is_instance(CONSTRUCTOR.get(py)?)? {
        return with_parts(Term::Constructor(value.getattr("name")?.extract()?, Vec::new()), &value.getattr("fields")?);
    } else if value.cast::<PySequence>().is_ok() {
        return with_parts(Term::List(Vec::new()), value);
    } else if value.is_instance(VARIABLE.get(py)?)? {
        Term::Variable(value.getattr("number")?.extract()?)
    } else if value.is_instance(OPAQUE.get(py)?)? {
        Term::Opaque
    } else if value.hasattr("__index__")? {
        integer(&value.call_method0("__index__")?)?
    } else {
        let class = value.get_type().name()?;
        return Err(CallError::new_err(format!("{} holds a `{class}`, which has no form in Curry", subject())));
    };
    Ok((leaf, Vec::new()))
}

pub fn values<'py>(py: Python<'py>, terms: &[Term]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    map_parts(terms, |_, term| value(py, term))
}

pub fn value<'py>(py: Python<'py>, term: &Term) -> PyResult<Bound<'py, PyAny>> {
    match term {
        Term::Int(number) => number.into_bound_py_any(py),
        Term::BigInt(digits) => long_integer(py, digits),
        Term::Float(float) => float.into_bound_py_any(py),
        Term::Char(character) => CHAR.get(py)?.call1((character,)),
        Term::Bool(truth) => truth.into_bound_py_any(py),
        Term::String(text) => text.into_bound_py_any(py),
        Term::List(items) => Ok(PyList::new(py, values(py, items)?)?.into_any()),
        Term::Tuple(parts) => Ok(PyTuple::new(py, values(py, parts)?)?.into_any()),
        Term::Constructor(name, fields) => {
            let arguments = [vec![name.into_bound_py_any(py)?], values(py, fields)?].concat();
            CONSTRUCTOR.get(py)?.call1(PyTuple::new(py, arguments)?)
        }
        Term::Variable(number) => VARIABLE.get(py)?.call1((number,)),
        _ => OPAQUE.get(py)?.call0(),
    }
}
