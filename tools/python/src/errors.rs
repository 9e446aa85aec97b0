//! The exceptions of `tadka/_errors.py`.

use pyo3::import_exception;

import_exception!(tadka._errors, CallError);
import_exception!(tadka._errors, CancelledError);
import_exception!(tadka._errors, CurryError);
import_exception!(tadka._errors, ExitError);
import_exception!(tadka._errors, LimitError);
import_exception!(tadka._errors, LoadError);

/// The exception for an error of a call.
pub fn of_call(error: tadka::Error) -> pyo3::PyErr {
    match error {
        tadka::Error::Refused(message) => CallError::new_err(message),
        tadka::Error::Limit(message) => LimitError::new_err(message),
        tadka::Error::Exit(code) => ExitError::new_err(code),
        tadka::Error::Cancelled => CancelledError::new_err(error.to_string()),
        _ => CurryError::new_err(error.to_string()),
    }
}
