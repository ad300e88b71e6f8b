//! Saying at the start that a job needs more memory than is free.

use std::fs;

use seismetry::numeric::{Message, message};
use seismetry::text::significant;

/// What to say if a job needs more than is free. It runs all the same.
pub(crate) fn shortage(bytes: f64, remedy: Message) -> Option<Message> {
    let free = free_bytes().filter(|&free| bytes > free)?;
    let [needed, free] = [bytes, free].map(|bytes| significant(bytes / f64::from(1 << 30), 2));
    Some(message!("this would need about {needed} GiB of memory, and {free} are free; ", (remedy)))
}

/// The memory that this process can still take, where Linux tells: the least that the machine, the
/// process's control group and its own limit allow.
fn free_bytes() -> Option<f64> {
    let kib = |file, key| Some(1024.0 * number_after(file, key)?);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let limits = [
        number_after(&format!("/sys/fs/cgroup{group}/memory.max"), "")
            .zip(kib("/proc/self/status", "VmRSS:")),
        number_after("/proc/self/limits", "Max data size").zip(kib("/proc/self/status", "VmData:")),
    ];
    let left = limits.into_iter().flatten().map(|(limit, used)| (limit - used).max(0.0));
    left.chain(kib("/proc/meminfo", "MemAvailable:")).reduce(f64::min)
}

fn number_after(file: &str, key: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
