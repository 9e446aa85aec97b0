//! `tadka_answers`.

use crate::options::{self, COptions};
use crate::program::CProgram;
use crate::status::{Status, cleared, free, given, guarded};
use std::ffi::c_char;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};
use tadka_plugin::pointers::text;
use tadka_plugin::{CTerm, LentTerms, read_terms};
use tadka_rust::{Answers, Canceller, Error};

pub struct CAnswers {
    canceller: Canceller,
    exit_code: AtomicI32,
    state: Mutex<State>,
}

/// The answers, and what has been lent out of them.
struct State {
    answers: Answers<'static>,
    answer: LentTerms,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl CAnswers {
    fn state(&self) -> Result<MutexGuard<'_, State>, String> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err("the answers are in use, by another thread or around this call".into())
            }
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_call(
    program: *const CProgram,
    name: *const c_char,
    arguments: *const CTerm,
    count: usize,
    options: *const COptions,
    answers: *mut *mut CAnswers,
) -> Status {
    guarded(|| {
        // SAFETY: the header asks for valid pointers or null, here and below.
        let (place, program, name, arguments, options) = unsafe {
            (
                cleared(answers, null_mut(), "the answers")?,
                given(program, "the program")?,
                text(name, "the name")?,
                read_terms(arguments, count, "argument")?,
                options::read(options)?,
            )
        };
        let canceller = Canceller::new();
        let answers = program.program().call_with(name, &arguments, &options.canceller(&canceller))?;
        let state = State { answers, answer: LentTerms::default(), output: Vec::new(), errors: Vec::new() }.into();
        *place = Box::into_raw(Box::new(CAnswers { canceller, exit_code: 0.into(), state }));
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_next(answers: *const CAnswers, answer: *mut *const CTerm) -> Status {
    guarded(|| {
        // SAFETY: by the header.
        let (place, answers) =
            unsafe { (cleared(answer, null(), "the answer")?, given(answers, "the handle of the answers")?) };
        let mut state = answers.state()?;
        let Some(item) = state.answers.next() else { return Ok(Status::Done) };
        if let Err(Error::Exit(code)) = item {
            answers.exit_code.store(code, Ordering::Relaxed);
        }
        state.answer = LentTerms::new(&[item?]);
        *place = state.answer.as_ptr();
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_cancel(answers: *const CAnswers) -> Status {
    guarded(|| {
        // SAFETY: by the header.
        unsafe { given(answers, "the handle of the answers") }?.canceller.cancel();
        Ok(Status::Ok)
    })
}

/// `take` gives the captured bytes, and the place that is to keep them.
///
/// # Safety
/// Each pointer is null or valid.
unsafe fn lend_captured(
    answers: *const CAnswers,
    take: fn(&mut State) -> (Vec<u8>, &mut Vec<u8>),
    text: *mut *const c_char,
    length: *mut usize,
) -> Status {
    guarded(|| {
        // SAFETY: the caller promises them.
        let (length, text, answers) = unsafe {
            let length = cleared(length, 0, "the length").ok();
            (length, cleared(text, null(), "the text")?, given(answers, "the handle of the answers")?)
        };
        let mut state = answers.state()?;
        let (bytes, kept) = take(&mut state);
        if let Some(length) = length {
            *length = bytes.len();
        }
        *kept = bytes;
        kept.push(0);
        *text = kept.as_ptr().cast();
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_take_output(
    answers: *const CAnswers,
    text: *mut *const c_char,
    length: *mut usize,
) -> Status {
    // SAFETY: by the header.
    unsafe { lend_captured(answers, |state| (state.answers.take_output(), &mut state.output), text, length) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_take_errors(
    answers: *const CAnswers,
    text: *mut *const c_char,
    length: *mut usize,
) -> Status {
    // SAFETY: by the header.
    unsafe { lend_captured(answers, |state| (state.answers.take_errors(), &mut state.errors), text, length) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_exit_code(answers: *const CAnswers) -> i32 {
    // SAFETY: by the header.
    unsafe { answers.as_ref() }.map_or(0, |answers| answers.exit_code.load(Ordering::Relaxed))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tadka_answers_free(answers: *mut CAnswers) {
    // SAFETY: by the header, it came from `tadka_call` and is freed once.
    unsafe { free(answers) }
}
