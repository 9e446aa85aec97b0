//! What the machine asks of the operating system about memory, where only some have it.

pub(super) use super::platform::address_limit;

use super::platform;
use crate::host::Pages;
use memmap2::MmapOptions;
use std::path::Path;
use std::sync::OnceLock;

/// Maps a block that needs no swap space until it is touched.
pub(super) fn map(words: usize) -> Option<Pages> {
    if !cfg!(any(unix, windows)) {
        return Pages::allocate(words);
    }
    let bytes = words.checked_mul(size_of::<u64>())?;
    let mapping = MmapOptions::new().len(bytes).no_reserve_swap().map_anon().ok()?;
    #[cfg(target_os = "linux")]
    {
        // Huge pages make a large heap or stack several times cheaper to touch, and a refusal is harmless. The first bytes
        // get small pages, so that a short run touches little memory.
        const SMALL_PAGES: usize = 1 << 18;
        let _ = mapping.advise_range(memmap2::Advice::HugePage, SMALL_PAGES, bytes.saturating_sub(SMALL_PAGES));
    }
    Some(Pages::mapped(mapping))
}

/// Under a limit on addresses, makes all threads share one arena of `malloc`. Each further one would reserve 64 MiB.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_limit().is_some() {
        // SAFETY: the call takes two numbers, and changes only where later blocks come from.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// The bytes of memory that this computer has, or that the process's control groups allow if that is less.
pub(super) fn memory_size() -> Option<u64> {
    static SIZE: OnceLock<Option<u64>> = OnceLock::new();
    let of_linux = || cfg!(target_os = "linux").then(|| memory_size_under(Path::new("/")))?;
    *SIZE.get_or_init(|| of_linux().into_iter().chain(platform::physical_memory()).min())
}

#[inline(never)]
fn memory_size_under(root: &Path) -> Option<u64> {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_default();
    let kilobytes = read(&root.join("proc/meminfo")).split_whitespace().nth(1).and_then(|it| it.parse::<u64>().ok());
    let mut sizes = Vec::from_iter(kilobytes.map(|kilobytes| kilobytes * 1024));
    let groups = read(&root.join("proc/self/cgroup"));
    // Version 2 has one hierarchy, whose line names no controller. Version 1 has one for each controller.
    for (controller, file) in [("", "memory.max"), ("memory", "memory.limit_in_bytes")] {
        let own_group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then(|| group.trim_start_matches('/'))
        });
        let hierarchy = root.join("sys/fs/cgroup").join(controller);
        let limits =
            Path::new(own_group.unwrap_or("")).ancestors().map(|group| read(&hierarchy.join(group).join(file)));
        sizes.extend(limits.filter_map(|limit| limit.trim().parse::<u64>().ok()));
    }
    sizes.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::memory_size_under;

    /// On a computer with 4,096,000 bytes, and with these files under `/sys/fs/cgroup`.
    fn size_with(groups: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        write("proc/meminfo", "MemTotal:        4000 kB\nMemFree:         1000 kB\n");
        write("proc/self/cgroup", groups);
        limits.iter().for_each(|(name, limit)| write(&format!("sys/fs/cgroup/{name}"), &format!("{limit}\n")));
        memory_size_under(root.path())
    }

    #[test]
    fn the_least_limit_of_the_own_group_and_those_above_it_counts() {
        let (unit, other) = ("0::/user.slice/job:1.scope\n", ("other.slice/memory.max", "5"));
        let [own, above] = ["user.slice/job:1.scope/memory.max", "user.slice/memory.max"];
        assert_eq!(size_with(unit, &[(own, "1000"), (above, "max"), other]), Some(1000));
        assert_eq!(size_with(unit, &[(own, "3000"), (above, "2000")]), Some(2000));
        assert_eq!(size_with(unit, &[(own, "max"), other]), Some(4_096_000));

        let job = "5:cpu:/elsewhere\n4:memory:/slurm/job_7\n0::/\n";
        let [own, above] = ["memory/slurm/job_7/memory.limit_in_bytes", "memory/slurm/memory.limit_in_bytes"];
        assert_eq!(size_with(job, &[(own, "9223372036854771712"), (above, "7000")]), Some(7000));
        assert_eq!(size_with(job, &[(own, "6000"), ("memory/elsewhere/memory.limit_in_bytes", "5")]), Some(6000));
    }

    #[test]
    fn a_container_sees_its_group_as_the_root() {
        assert_eq!(size_with("0::/\n", &[("memory.max", "1000")]), Some(1000));
        assert_eq!(size_with("4:memory:/docker/abc\n", &[("memory/memory.limit_in_bytes", "2000")]), Some(2000));
    }
}
