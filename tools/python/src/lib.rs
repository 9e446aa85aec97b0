//! The native part of the package `tadka`. `tadka/_program.py` is the interface, and `tadka/_native.pyi` has these types.

#![forbid(unsafe_code)]

mod answers;
mod errors;
mod program;
mod terms;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<program::Program>()?;
    module.add_class::<answers::Answers>()
}
