//! Local time, by the rules of C for the variable `TZ`.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::fs::File;
use std::io::Read;
use std::path::Path;

const ZONE_FOLDERS: [&str; 3] = ["/usr/share/zoneinfo", "/share/zoneinfo", "/etc/zoneinfo"];
/// `TZ` can name any file.
const LARGEST_FILE: u64 = 1 << 20;
/// What C takes for a zone that has summer time and does not say when.
const USUAL_SUMMER: &str = "M3.2.0,M11.1.0";
/// The calendar repeats after 400 years.
const CYCLE_SECONDS: i64 = 146_097 * 86_400;

/// Seconds east of UTC at a clock time, given the value of `TZ`. An unknown zone is UTC.
pub fn offset(setting: Option<&str>, clock: i64) -> i64 {
    let zone = match setting.map(|setting| setting.strip_prefix(':').unwrap_or(setting)) {
        None if cfg!(windows) => TimeZone::try_system().ok(),
        None => named_zone("/etc/localtime"),
        Some(setting) => named_zone(setting)
            .or_else(|| TimeZone::posix(setting).ok())
            .or_else(|| TimeZone::posix(&format!("{setting},{USUAL_SUMMER}")).ok()),
    };
    // The library knows years of four digits. No zone has a history that far away, only its yearly rule.
    let time = Timestamp::from_second(clock)
        .or_else(|_| Timestamp::from_second(clock % CYCLE_SECONDS + 10 * CYCLE_SECONDS * clock.signum()));
    zone.zip(time.ok()).map_or(0, |(zone, time)| zone.to_offset(time).seconds().into())
}

/// Windows has no folder of zones, so there the library brings them along.
fn named_zone(name: &str) -> Option<TimeZone> {
    if cfg!(windows) {
        return TimeZone::get(name).ok();
    }
    ZONE_FOLDERS.iter().find_map(|folder| read_zone(&Path::new(folder).join(name)))
}

fn read_zone(path: &Path) -> Option<TimeZone> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(LARGEST_FILE).read_to_end(&mut bytes).ok()?;
    TimeZone::tzif("local", &bytes).ok()
}
