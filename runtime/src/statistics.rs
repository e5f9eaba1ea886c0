//! Counts the collector's work, and reports it as the program ends if the environment asks.

use std::fmt::{self, Write as _};
use std::io::Write as _;
use std::time::Duration;

use tailwater_abi::image::{COUNTERS, COUNTS_FILE_VARIABLE};

use crate::global::Global;
use crate::{heap, image};

pub struct Statistics {
    pub is_wanted: bool,
    pub minor: Pauses,
    pub major: Pauses,
    /// The major collections that slid the old objects together.
    pub compactions: u64,
    pub copied_bytes: usize,
    pub promoted_bytes: usize,
    pub largest_nursery_bytes: usize,
    pub most_live_bytes: usize,
}

pub struct Pauses {
    count: u64,
    total: Duration,
    longest: Duration,
}

pub static STATISTICS: Global<Statistics> = Global::new(Statistics {
    is_wanted: false,
    minor: Pauses::NONE,
    major: Pauses::NONE,
    compactions: 0,
    copied_bytes: 0,
    promoted_bytes: 0,
    largest_nursery_bytes: 0,
    most_live_bytes: 0,
});

/// How many collections of any kind there have been, and how many of them were major.
pub fn collection_counts() -> (u64, u64) {
    // SAFETY: Nothing else holds the statistics outside a collection.
    let statistics = unsafe { STATISTICS.borrow() };
    (statistics.minor.count, statistics.major.count)
}

impl Statistics {
    /// The processor time used so far, or zero if nobody will see it.
    pub fn clock(&self) -> Duration {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        if self.is_wanted {
            // SAFETY: The pointer is to a local of the right type.
            unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        }
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }
}

impl Pauses {
    const NONE: Self = Self { count: 0, total: Duration::ZERO, longest: Duration::ZERO };

    pub fn add(&mut self, pause: Duration) {
        self.count += 1;
        self.total += pause;
        self.longest = self.longest.max(pause);
    }
}

impl fmt::Display for Pauses {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} in {} us, the longest {} us",
            self.count,
            self.total.as_micros(),
            self.longest.as_micros()
        )
    }
}

/// Prints a size in the largest unit that leaves at least two digits.
pub struct Bytes(pub usize);

impl fmt::Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(40, "TB"), (30, "GB"), (20, "MB"), (10, "KB")];
        let (shift, unit) =
            units.into_iter().find(|&(shift, _)| self.0 >> shift >= 10).unwrap_or((0, "bytes"));
        write!(out, "{} {unit}", self.0 >> shift)
    }
}

/// Returns false if the counts file could not be written.
pub fn report() -> bool {
    // SAFETY: The program is ending, so nothing else will use the statistics.
    let statistics = unsafe { STATISTICS.borrow() };
    if statistics.is_wanted {
        // There is nowhere left to report a failure to write this.
        let _ = write!(
            std::io::stderr(),
            "allocated: {}\nminor collections: {}\nmajor collections: {}\ncompactions: {}\ncopied: {}\n\
             promoted: {}\nlargest nursery: {}\nmost live after a major collection: {}\n",
            Bytes(heap::allocated_bytes()),
            statistics.minor,
            statistics.major,
            statistics.compactions,
            Bytes(statistics.copied_bytes),
            Bytes(statistics.promoted_bytes),
            Bytes(statistics.largest_nursery_bytes),
            Bytes(statistics.most_live_bytes),
        );
    }
    let Some(path) = std::env::var_os(COUNTS_FILE_VARIABLE).filter(|path| !path.is_empty()) else {
        return true;
    };
    let mut text = format!("allocated_bytes {}\n", heap::allocated_bytes());
    // SAFETY: This is the table's element type.
    let counts = unsafe { image::elements::<u64>(image::program().counters) };
    for (name, count) in COUNTERS.iter().zip(counts) {
        let _ = writeln!(text, "{name} {count}");
    }
    for (index, count) in counts.iter().skip(COUNTERS.len()).enumerate() {
        let _ = writeln!(text, "{index} {count}");
    }
    std::fs::write(&path, text)
        .inspect_err(|error| {
            drop(writeln!(std::io::stderr(), "error: cannot write {}: {error}", path.display()))
        })
        .is_ok()
}
