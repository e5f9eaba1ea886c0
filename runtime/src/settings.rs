//! What the environment and the machine say about memory.

use std::{env, fs};

use tailwater_abi::memory::{YOUNG_END, YOUNG_START};

use crate::exit::fatal;

pub struct Settings {
    /// The most live data that the heap may hold, in bytes.
    pub heap_limit: usize,
    pub stack_limit: usize,
    /// How many small allocations pass between collections, when the collector is being tested.
    pub stress: Option<usize>,
    pub statistics: bool,
}

/// The address space that the executable and the C library are assumed to take.
const OTHER_ADDRESS_SPACE: usize = (YOUNG_END - YOUNG_START) as usize + (16 << 20);
const SMALLEST_LIMIT: usize = 1 << 18;
const LARGEST_LIMIT: usize = 1 << 44;

impl Settings {
    pub fn from_environment() -> Self {
        let memory = machine_memory()
            .min(container_memory(|path| fs::read_to_string(path).ok()).unwrap_or(usize::MAX));
        let address_space = address_space_limit().saturating_sub(OTHER_ADDRESS_SPACE);
        // The heap can pass its limit for a moment, and under such a limit reserves twice as much.
        let heap_limit = size("TAILWATER_HEAP_LIMIT").unwrap_or((memory / 8 * 3).min(address_space / 4));
        let stack_limit = size("TAILWATER_STACK_LIMIT").unwrap_or((memory / 4).min(address_space / 4));
        Self {
            heap_limit: heap_limit.clamp(SMALLEST_LIMIT, LARGEST_LIMIT),
            stack_limit: stack_limit.clamp(SMALLEST_LIMIT, LARGEST_LIMIT),
            stress: size("TAILWATER_GC_STRESS").filter(|&period| period > 0),
            statistics: env::var_os("TAILWATER_STATS").is_some_and(|value| !value.is_empty() && value != "0"),
        }
    }
}

fn size(variable: &str) -> Option<usize> {
    let value = env::var_os(variable).filter(|value| !value.is_empty())?;
    let text = value.to_string_lossy();
    Some(parse_size(&text).unwrap_or_else(|| {
        fatal(format_args!("{variable} is `{text}`; expected a whole number, such as 100, 512M or 4G"))
    }))
}

fn parse_size(text: &str) -> Option<usize> {
    let text = text.trim();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim_start().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return None,
    };
    Some(digits.parse::<usize>().ok()?.saturating_mul(1 << shift))
}

fn machine_memory() -> usize {
    // SAFETY: `sysconf` only reads.
    unsafe {
        (libc::sysconf(libc::_SC_PHYS_PAGES) as usize)
            .saturating_mul(libc::sysconf(libc::_SC_PAGESIZE) as usize)
    }
}

/// The least memory limit of this process's control group and those above it, in either version.
fn container_memory(read: impl Fn(&str) -> Option<String>) -> Option<usize> {
    let groups = read("/proc/self/cgroup")?;
    let version_1 = groups.lines().find_map(|line| line.split_once(":memory:"));
    let (root, group, file) = match version_1 {
        Some((_, group)) => ("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
        None => ("/sys/fs/cgroup", groups.lines().find_map(|line| line.strip_prefix("0::"))?, "memory.max"),
    };
    std::iter::successors(Some(group.trim_end_matches('/')), |group| Some(group.rsplit_once('/')?.0))
        .filter_map(|group| parse_size(&read(&format!("{root}{group}/{file}"))?))
        .min()
}

/// The lesser of `ulimit -v` and `ulimit -d`, which both count untouched mappings.
pub fn address_space_limit() -> usize {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: The pointer is to a local of the right type.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur as usize
    });
    limits[0].min(limits[1])
}

#[cfg(test)]
mod tests {
    use super::{container_memory, parse_size};

    #[test]
    fn the_least_limit_of_the_enclosing_control_groups_counts() {
        let limit = |files: &[(&str, &str)]| {
            container_memory(|path| files.iter().find(|file| file.0 == path).map(|file| file.1.into()))
        };
        let version_2 = [
            ("/proc/self/cgroup", "0::/a/b\n"),
            ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/memory.max", "4096\n"),
            ("/sys/fs/cgroup/memory.max", "8192\n"),
        ];
        // A container sees its own group at the root, under the name that the host gives it.
        let version_1 = [
            ("/proc/self/cgroup", "5:cpu:/x\n4:memory:/docker/1\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "1024\n"),
        ];
        assert_eq!(
            [limit(&version_2), limit(&version_1), limit(&version_2[..2])],
            [Some(4096), Some(1024), None]
        );
    }

    #[test]
    fn sizes_take_binary_units_in_either_case() {
        let sizes = ["100", "512M", "4g", "8 KiB\n"].map(parse_size);
        assert_eq!(sizes, [Some(100), Some(512 << 20), Some(4 << 30), Some(8 << 10)]);
    }

    #[test]
    fn other_text_is_not_a_size() {
        assert_eq!(["max", "", "1.5G", "-1", "3X"].map(parse_size), [None; 5]);
    }
}
