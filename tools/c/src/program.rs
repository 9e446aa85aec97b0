//! `tadka_program`.

use crate::status::{Failure, Status, c_string, cleared, free, given, guarded};
use std::ffi::{CString, c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};
use tadka_plugin::pointers::{slice, text, texts};
use tadka_plugin::{CFunction, ForeignFunction};
use tadka_rust::{Error, Program};

/// Names with their types.
type Signatures = Vec<[CString; 2]>;

pub struct CProgram {
    /// It is locked only to start a call or to define a function, and never while Curry runs.
    program: RwLock<Program>,
    exports: Signatures,
    host_functions: Signatures,
}

impl CProgram {
    pub fn program(&self) -> RwLockReadGuard<'_, Program> {
        self.program.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// # Safety
/// The place is null or may be written.
unsafe fn open(place: *mut *mut CProgram, make: impl FnOnce() -> Result<Program, Failure>) -> Status {
    guarded(|| {
        // SAFETY: the caller promises it.
        let (place, program) = (unsafe { cleared(place, null_mut(), "the program") }?, make()?);
        let in_c = |(name, ty): (&str, String)| [c_string(name), c_string(&ty)];
        let exports = program.exports().map(in_c).collect();
        let host_functions = program.host_functions().map(in_c).collect();
        *place = Box::into_raw(Box::new(CProgram { program: program.into(), exports, host_functions }));
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_load(path: *const c_char, program: *mut *mut CProgram) -> Status {
    // SAFETY: the header asks for valid pointers or null, here and below.
    unsafe { open(program, || Ok(Program::load(text(path, "the path")?)?)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_from_bytes(bytes: *const u8, length: usize, program: *mut *mut CProgram) -> Status {
    // SAFETY: by the header.
    unsafe { open(program, || Ok(Program::from_bytes(slice(bytes, length, "the artifact")?.into())?)) }
}

#[cfg(feature = "compiler")]
fn compile(path: &str, source: &str, exports: &[&str]) -> Result<Program, Error> {
    Program::compile(path, source, exports)
}

#[cfg(not(feature = "compiler"))]
fn compile(_: &str, _: &str, _: &[&str]) -> Result<Program, Error> {
    Err(Error::Refused("this library was built without the compiler".into()))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_compile(
    path: *const c_char,
    source: *const c_char,
    exports: *const *const c_char,
    count: usize,
    program: *mut *mut CProgram,
) -> Status {
    // SAFETY: by the header.
    unsafe {
        open(program, || {
            let exports = texts(exports, count, "the array of exports")?;
            Ok(compile(text(path, "the path")?, text(source, "the source")?, &exports)?)
        })
    }
}

/// # Safety
/// Each pointer is null or valid.
unsafe fn signature_at(
    program: *const CProgram,
    select: fn(&CProgram) -> &Signatures,
    index: usize,
    name: *mut *const c_char,
    ty: *mut *const c_char,
) -> Status {
    guarded(|| {
        // SAFETY: the caller promises them.
        let (name, ty, program) = unsafe {
            (cleared(name, null(), "the name")?, cleared(ty, null(), "the type")?, given(program, "the program")?)
        };
        let Some(signature) = select(program).get(index) else { return Ok(Status::Done) };
        (*name, *ty) = (signature[0].as_ptr(), signature[1].as_ptr());
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_export_at(
    program: *const CProgram,
    index: usize,
    name: *mut *const c_char,
    ty: *mut *const c_char,
) -> Status {
    // SAFETY: by the header.
    unsafe { signature_at(program, |program| &program.exports, index, name, ty) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_host_function_at(
    program: *const CProgram,
    index: usize,
    name: *mut *const c_char,
    ty: *mut *const c_char,
) -> Status {
    // SAFETY: by the header.
    unsafe { signature_at(program, |program| &program.host_functions, index, name, ty) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_define(
    program: *const CProgram,
    name: *const c_char,
    function: Option<CFunction>,
    context: *mut c_void,
) -> Status {
    guarded(|| {
        // SAFETY: by the header.
        let (program, name) = unsafe { (given(program, "the program")?, text(name, "the name")?) };
        let function = function.ok_or_else(|| String::from("the function is null"))?;
        // SAFETY: the header asks this of a `tadka_function` and its context.
        let function = unsafe { ForeignFunction::new(name, function, context) };
        let mut program = program.program.write().unwrap_or_else(PoisonError::into_inner);
        program.define_shared(name, move |arguments| function.call(arguments));
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_program_free(program: *mut CProgram) {
    // SAFETY: by the header, it came from `open` and is freed once.
    unsafe { free(program) }
}
