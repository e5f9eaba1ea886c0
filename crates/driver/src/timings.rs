//! Time and peak memory by pass, and which pass is running.

use std::fmt;
use std::fs;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::progress::Progress;

/// Global, because the panic hook that reports it may run on any thread.
static CURRENT_PASS: Mutex<&str> = Mutex::new("driver");

/// The pass that started last, for the report of an internal error.
pub fn current_pass() -> &'static str {
    *CURRENT_PASS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Timings {
    enabled: bool,
    rows: Vec<Row>,
    notes: Vec<String>,
    progress: Option<Progress>,
}

struct Row {
    name: &'static str,
    runs: u32,
    time: Duration,
    peak_kilobytes: u64,
}

impl Timings {
    /// Unless `enabled`, only the current pass is tracked, and shown on a terminal if the build is long.
    pub fn new(enabled: bool) -> Timings {
        Timings { enabled, progress: Progress::start(), ..Timings::default() }
    }

    /// Runs a pass. Runs of the same name share a row.
    pub fn time<T>(&mut self, name: &'static str, pass: impl FnOnce() -> T) -> T {
        self.announce(name, || name.to_owned(), pass)
    }

    /// Like [`Timings::time`], for the pass at `index` in a list of `count`.
    pub(crate) fn time_in_list<T>(
        &mut self,
        name: &'static str,
        (index, count): (usize, usize),
        pass: impl FnOnce() -> T,
    ) -> T {
        self.announce(name, || format!("pass {} of {count}, {name}", index + 1), pass)
    }

    fn announce<T>(
        &mut self,
        name: &'static str,
        activity: impl Fn() -> String,
        pass: impl FnOnce() -> T,
    ) -> T {
        *CURRENT_PASS.lock().unwrap_or_else(PoisonError::into_inner) = name;
        self.progress.iter().for_each(|progress| progress.show(Some(activity())));
        let result = self.measure(name, pass);
        self.progress.iter().for_each(|progress| progress.show(None));
        result
    }

    fn measure<T>(&mut self, name: &'static str, pass: impl FnOnce() -> T) -> T {
        if !self.enabled {
            return pass();
        }
        // This resets the kernel's high-water mark. Where it may not, a row shows the peak so far.
        let _ = fs::write("/proc/self/clear_refs", "5");
        let start = Instant::now();
        let result = pass();
        self.add(name, start.elapsed());
        result
    }

    /// Gives a row of its own to some of the time of the pass that has just run.
    pub(crate) fn set_apart(&mut self, pass: &str, name: &'static str, time: Duration) {
        if let Some(row) = self.rows.iter_mut().find(|row| row.name == pass && !time.is_zero()) {
            row.time = row.time.saturating_sub(time);
            self.add(name, time);
        }
    }

    fn add(&mut self, name: &'static str, time: Duration) {
        let index = self.rows.iter().position(|row| row.name == name).unwrap_or_else(|| {
            self.rows.push(Row { name, runs: 0, time: Duration::ZERO, peak_kilobytes: 0 });
            self.rows.len() - 1
        });
        let row = &mut self.rows[index];
        row.runs += 1;
        row.time += time;
        row.peak_kilobytes = row.peak_kilobytes.max(peak_kilobytes().unwrap_or(0));
    }

    /// Adds a line below the table, such as where a budget cut precision.
    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }
}

fn peak_kilobytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// The table, or nothing if timings were not asked for.
impl fmt::Display for Timings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.enabled {
            return Ok(());
        }
        let total = Row {
            name: "total",
            runs: self.rows.iter().map(|row| row.runs).sum(),
            time: self.rows.iter().map(|row| row.time).sum(),
            peak_kilobytes: self.rows.iter().map(|row| row.peak_kilobytes).max().unwrap_or(0),
        };
        writeln!(formatter, "{:<24} {:>5} {:>10} {:>9}", "pass", "runs", "ms", "peak MB")?;
        for Row { name, runs, time, peak_kilobytes } in self.rows.iter().chain([&total]) {
            let (milliseconds, megabytes) = (time.as_secs_f64() * 1e3, *peak_kilobytes as f64 / 1024.0);
            writeln!(formatter, "{name:<24} {runs:>5} {milliseconds:>10.1} {megabytes:>9.1}")?;
        }
        self.notes.iter().try_for_each(|note| writeln!(formatter, "note: {note}"))
    }
}
