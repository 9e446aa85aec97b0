//! What the machine asks of the operating system, where only some have it.

use memmap2::MmapMut;
use std::ops::Range;

/// Asks for huge pages, which make a large heap or stack several times cheaper to touch. A refusal is harmless.
pub(crate) fn prefer_huge_pages(mapping: &MmapMut, bytes: Range<usize>) {
    #[cfg(target_os = "linux")]
    let _ = mapping.advise_range(memmap2::Advice::HugePage, bytes.start, bytes.len());
    #[cfg(not(target_os = "linux"))]
    let _ = (mapping, bytes);
}

/// The bytes of memory that this computer has, or this container if it has less.
pub(crate) fn memory_size() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let computer = read("/proc/meminfo").and_then(|text| text.split_whitespace().nth(1)?.parse::<u64>().ok());
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .into_iter()
        .filter_map(|path| read(path)?.trim().parse().ok());
    container.chain(computer.map(|kilobytes| kilobytes * 1024)).min()
}
