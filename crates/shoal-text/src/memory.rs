//! How much memory this process may take.

use std::fs::read_to_string;

/// The least of the machine's memory, the process's limits and those of its control groups, in bytes.
/// Known on Linux only.
pub fn memory_limit() -> Option<u64> {
    let number = |file: &str, after: &str| {
        let text = read_to_string(file).ok()?;
        text.split_once(after)?
            .1
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    };
    let installed = number("/proc/meminfo", "MemTotal:").map(|kibibytes| 1024 * kibibytes);
    let own = ["Max address space", "Max data size"].map(|name| number("/proc/self/limits", name));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let of_groups = paths
        .flat_map(|path| std::path::Path::new(path).ancestors())
        .flat_map(|group| {
            let group = group.display();
            [
                format!("{group}/memory.max"),
                format!("/memory{group}/memory.limit_in_bytes"),
            ]
            .map(|file| number(&format!("/sys/fs/cgroup{file}"), ""))
        });
    of_groups.chain(own).chain([installed]).flatten().min()
}
