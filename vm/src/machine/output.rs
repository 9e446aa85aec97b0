//! Writing characters. The machine keeps the outlet of the handle that it wrote to last, and fills the buffer itself.

use super::Machine;
use crate::host::{Outlet, Stop};

#[derive(Default)]
pub(crate) struct Output {
    outlet: Option<(i64, Outlet)>,
    /// The same for generated code.
    #[cfg(native_tier)]
    pub native: NativeOutlet,
}

#[cfg(native_tier)]
#[derive(Default)]
pub(crate) struct NativeOutlet {
    /// As a value. It is 0, which is no integer, while there is no outlet.
    pub handle: u64,
    pub address: usize,
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        match &self.output.outlet {
            Some((open, outlet)) if *open == handle && outlet.take(code) => Ok(()),
            _ => self.put_char_through_host(handle, code),
        }
    }

    #[inline(never)]
    fn put_char_through_host(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        // A machine with a role has a say in each effect.
        if self.role.is_none()
            && self.output.outlet.as_ref().is_none_or(|&(open, _)| open != handle)
            && let Some(outlet) = self.host.outlet(handle)
        {
            #[cfg(native_tier)]
            {
                self.output.native =
                    NativeOutlet { handle: crate::memory::Value::small(handle).bits(), address: outlet.address() };
            }
            self.output.outlet = Some((handle, outlet));
        }
        self.host.put_char(handle, code)
    }
}
