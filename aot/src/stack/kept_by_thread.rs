//! A value that lasts from one use of the large stack to the next, where that stack is another thread's.

use super::on_large_stack;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use tadka_front::{Diagnostic, Room};

/// What can be taken to the large stack and back.
pub use std::marker::Send as Movable;

type Job<T> = Box<dyn FnOnce(&mut T, Room) + Send>;

struct Keeper<T> {
    jobs: Sender<Job<T>>,
    thread: JoinHandle<Result<(), Vec<Diagnostic>>>,
}

/// A value that is made, used and dropped on the large stack. Its thread waits between uses.
#[derive(Default)]
pub struct Kept<T>(Option<Keeper<T>>);

impl<T: Default + 'static> Keeper<T> {
    fn start() -> Result<Keeper<T>, Vec<Diagnostic>> {
        let (jobs, queue) = mpsc::channel::<Job<T>>();
        let serve = move |room| {
            let mut value = T::default();
            queue.into_iter().for_each(|job| job(&mut value, room));
            Ok(())
        };
        match thread::Builder::new().spawn(|| on_large_stack(serve)) {
            Ok(thread) => Ok(Keeper { jobs, thread }),
            Err(cause) => Err(vec![Diagnostic::plain(&format!("cannot start the compiler's thread: {cause}"))]),
        }
    }
}

impl<T: Default + 'static> Kept<T> {
    pub fn with<R: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut T, Room) -> Result<R, Vec<Diagnostic>> + Send + 'static,
    ) -> Result<R, Vec<Diagnostic>> {
        let keeper = self.0.take().map_or_else(Keeper::start, Ok)?;
        let (reply, replies) = mpsc::channel();
        _ = keeper.jobs.send(Box::new(move |value, room| _ = reply.send(work(value, room))));
        let Ok(result) = replies.recv() else {
            let ending = keeper.thread.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
            return Err(ending.expect_err("a thread with a stack serves until its queue is closed"));
        };
        self.0 = Some(keeper);
        result
    }
}
