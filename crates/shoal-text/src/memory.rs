//! How much memory this process may take.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// The least of the machine's memory, the process's limits and those of its control groups, in bytes.
/// Known on Linux only.
pub fn memory_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| least_limit(|file| read_to_string(file).ok()))
}

/// Fails, with words that follow the name of what was asked for, if `bytes` are more than [`memory_limit`].
pub fn require_memory(bytes: f64) -> Result<(), String> {
    match memory_limit().filter(|&allowed| bytes > allowed as f64) {
        Some(allowed) => Err(format!(
            "needs about {:.0} MiB of memory, and this machine has, or allows, {} MiB",
            bytes / f64::from(1 << 20),
            allowed >> 20
        )),
        None => Ok(()),
    }
}

fn least_limit(read: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |file: &str, after: &str| {
        let text = read(file)?;
        text.split_once(after)?
            .1
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    };
    let installed = number("/proc/meminfo", "MemTotal:").map(|kibibytes| 1024 * kibibytes);
    let own = ["Max address space", "Max data size"].map(|name| number("/proc/self/limits", name));
    let groups = read("/proc/self/cgroup").unwrap_or_default();
    let paths = groups.lines().filter_map(|line| line.splitn(3, ':').nth(2));
    let of_groups = paths
        .flat_map(|path| Path::new(path).ancestors())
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

#[cfg(test)]
mod tests {
    use super::least_limit;

    #[test]
    fn the_least_limit_holds_whoever_sets_it() {
        let system = [
            ("/proc/meminfo", "MemTotal:  1000 kB\nMemFree: 1 kB"),
            ("/proc/self/cgroup", "4:memory:/old\n0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
        ];
        for (file, limit) in [
            (
                (
                    "/proc/self/limits",
                    "Max address space  unlimited  unlimited",
                ),
                1_024_000,
            ),
            (
                ("/proc/self/limits", "Max address space  900  unlimited"),
                900,
            ),
            (("/sys/fs/cgroup/job/memory.max", "800\n"), 800),
            (("/sys/fs/cgroup//memory.max", "700\n"), 700),
            (
                ("/sys/fs/cgroup/memory/old/memory.limit_in_bytes", "600\n"),
                600,
            ),
        ] {
            let read = |name: &str| {
                system
                    .iter()
                    .chain([&file])
                    .find(|own| own.0 == name)
                    .map(|own| own.1.to_owned())
            };
            assert_eq!(least_limit(read), Some(limit));
        }
    }
}
