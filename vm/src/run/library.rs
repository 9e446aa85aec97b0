//! An artifact that is called many times, and from several threads.
//!
//! A call that has ended leaves its machine's foundation and tiers to the next. So starting one costs the same for a
//! program of any size, and the samples and the machine code of all calls add up.

use super::Run;
use super::answers::{next_answer, request};
use super::setup::{SharedCode, is_metered};
use crate::host::{Host, System, Term};
use crate::machine::{Machine, Native, Options, Outcome, Tiers};
use crate::memory::Foundation;
use parking_lot::Mutex;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use tadka_format::Artifact;

/// Each holds the addresses of a heap, and about a megabyte of memory.
const MOST_SPARES: usize = 64;

/// An artifact with what its calls keep for each other.
pub struct Library {
    /// For the calls that need not count their steps, and for those that do. Their machine code differs.
    shelves: [Shelf; 2],
    /// The first call's, which serves either shelf.
    unused: Mutex<Option<Foundation<'static>>>,
    /// The others borrow it, so it is dropped last.
    artifact: Arc<Artifact>,
}

struct Shelf {
    spares: Mutex<Vec<(Foundation<'static>, Tiers)>>,
    code: SharedCode,
}

// SAFETY: the spare parts point only to memory that they own, to the artifact and to the shelf's code, none of which belongs
// to a thread. One thread at a time takes them, under a lock.
unsafe impl Send for Library {}
// SAFETY: as above.
unsafe impl Sync for Library {}

impl Library {
    /// Does all the work that grows with the program, so that no call need.
    pub fn new(artifact: Artifact) -> Arc<Library> {
        let shelves = [(); 2].map(|()| Shelf { spares: Mutex::default(), code: SharedCode::new(false) });
        let library = Library { shelves, unused: Mutex::default(), artifact: Arc::new(artifact) };
        let system = System::standard(Vec::new());
        // Each of these keeps what it finds out.
        _ = (system.memory_size(), library.artifact.constructor_named(""));
        // SAFETY: the library holds the foundation.
        *library.unused.lock() = Foundation::new(unsafe { library.lasting_artifact() }, system.page_source()).ok();
        Arc::new(library)
    }

    pub fn artifact(&self) -> &Artifact {
        &self.artifact
    }

    /// # Safety
    /// Whatever holds the reference is dropped before the artifact: it lies in the library, or in a call that owns that.
    unsafe fn lasting_artifact(&self) -> &'static Artifact {
        // SAFETY: the artifact never moves out of its `Arc`, and the caller promises the rest.
        unsafe { &*Arc::as_ptr(&self.artifact) }
    }

    fn shelf(&self, options: &Options) -> &Shelf {
        &self.shelves[usize::from(is_metered(options))]
    }

    /// Like [`call`](super::call), but the call owns all that it uses. The options cannot choose the tiers.
    pub fn call(self: &Arc<Self>, options: Options, system: System, name: &str, arguments: &[Term]) -> Call {
        let options = Options { native: Native::Auto, count: false, trace_choices: false, ..options };
        let lent = NonNull::from(Box::leak(Box::new(Lent { options, system })));
        let mut call = Call { machine: None, refusal: None, lent, library: self.clone() };
        // SAFETY: only the call's machine keeps these references, and the call drops that before what they point to.
        let (artifact, Lent { options, system }) = unsafe { (self.lasting_artifact(), &mut *lent.as_ptr()) };
        let started = request(artifact, name, arguments, system.conversion()).and_then(|request| {
            let shelf = self.shelf(options);
            let run = Run::with_code(artifact, options, shelf.code.clone(), system);
            let spare = shelf.spares.lock().pop();
            let (foundation, tiers) = match spare {
                Some(spare) => spare,
                None => (self.unused.lock().take().map_or_else(|| run.foundation(system), Ok)?, run.tiers()),
            };
            run.answering(request, foundation, tiers, system)
        });
        match started {
            Ok(machine) => call.machine = Some(machine),
            Err(outcome) => call.refusal = Some(outcome),
        }
        call
    }
}

/// What a call lends to its machine.
struct Lent {
    options: Options,
    system: System,
}

/// The answers of a call of a [`Library`]. An error is the last.
pub struct Call {
    machine: Option<Box<Machine<'static>>>,
    refusal: Option<Outcome>,
    /// A box that the call owns.
    lent: NonNull<Lent>,
    library: Arc<Library>,
}

// SAFETY: between two answers a machine has nothing on a thread's stack or in its local storage, and a system is `Send`.
unsafe impl Send for Call {}

impl Call {
    /// Why the call could not start, if it could not. It then has no items.
    pub fn take_refusal(&mut self) -> Option<Outcome> {
        self.refusal.take()
    }

    pub fn system(&mut self) -> &mut System {
        match &mut self.machine {
            // SAFETY: the machine's host is the system that was lent to it.
            Some(machine) => unsafe { &mut *std::ptr::from_mut(machine.host).cast() },
            // SAFETY: the call owns the box, and nothing borrows from it.
            None => unsafe { &mut self.lent.as_mut().system },
        }
    }

    fn options(&self) -> &Options {
        // SAFETY: the call owns the box, and nothing changes the options.
        unsafe { &(*self.lent.as_ptr()).options }
    }

    /// How many functions the call finds in machine code.
    pub fn compiled_functions(&self) -> u64 {
        self.machine.as_ref().map_or(0, |machine| machine.tiers.compiled_functions())
    }

    fn retire(&mut self, machine: Box<Machine<'static>>) {
        let Ok(spare) = machine.dismantle() else { return };
        let mut spares = self.library.shelf(self.options()).spares.lock();
        if spares.len() < MOST_SPARES {
            spares.push(spare);
        }
    }
}

impl Iterator for Call {
    type Item = Result<Term, Outcome>;

    fn next(&mut self) -> Option<Result<Term, Outcome>> {
        let Some(mut machine) = self.machine.take() else { return self.refusal.take().map(Err) };
        self.library.shelf(self.options()).code.synchronize();
        // The machine looks only now and then, and may find many answers in between.
        let item = match &self.options().interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => Some(Err(Outcome::Interrupted("interrupted".into()))),
            _ => next_answer(&mut machine),
        };
        match item {
            Some(Ok(_)) => self.machine = Some(machine),
            _ => self.retire(machine),
        }
        item
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        if let Some(machine) = self.machine.take() {
            self.retire(machine);
        }
        // SAFETY: the pointer came from a box, and the machine that borrowed from it is gone.
        drop(unsafe { Box::from_raw(self.lent.as_ptr()) });
    }
}
