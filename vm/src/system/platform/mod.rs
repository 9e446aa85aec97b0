//! All that differs between operating systems. Each has a module with the same functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod this_one;

pub use this_one::*;

use tz::TimeZone;

/// Seconds east of UTC at a clock time, given the value of `TZ`. An unknown zone is UTC, as in C.
pub fn zone_offset(setting: &str, clock: i64) -> i64 {
    let zone = if setting.is_empty() { TimeZone::local() } else { TimeZone::from_posix_tz(setting) };
    zone.ok().and_then(|zone| Some(zone.find_local_time_type(clock).ok()?.ut_offset())).unwrap_or_default().into()
}
