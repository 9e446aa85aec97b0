//! A value that lasts from one use of the large stack to the next, where that stack is the calling thread's.

use super::on_large_stack;
use tadka_front::{Diagnostic, Room};

/// What can be taken to the large stack and back.
pub trait Movable {}

impl<T> Movable for T {}

/// A value that is made, used and dropped on the large stack.
#[derive(Default)]
pub struct Kept<T>(Option<T>);

impl<T: Default + 'static> Kept<T> {
    pub fn with<R: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut T, Room) -> Result<R, Vec<Diagnostic>> + Send + 'static,
    ) -> Result<R, Vec<Diagnostic>> {
        on_large_stack(|room| work(self.0.get_or_insert_default(), room))
    }
}

impl<T> Drop for Kept<T> {
    fn drop(&mut self) {
        if self.0.is_some() && on_large_stack(|_| Ok(self.0.take().map(drop))).is_err() {
            std::mem::forget(self.0.take());
        }
    }
}
