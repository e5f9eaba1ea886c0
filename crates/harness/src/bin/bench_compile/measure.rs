//! Builds one program with Tailwater or Chez Scheme, and says what that cost.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tailwater_harness::process::{self, Outcome};
use tailwater_harness::{Result, chez, files};

#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub megabytes: f64,
    /// The part of the time that flow analysis took.
    pub analysis_share: f64,
}

impl Cost {
    pub fn mean(self, other: Cost) -> Cost {
        Cost {
            cpu_seconds: self.cpu_seconds.midpoint(other.cpu_seconds),
            wall_seconds: self.wall_seconds.midpoint(other.wall_seconds),
            megabytes: self.megabytes.midpoint(other.megabytes),
            analysis_share: self.analysis_share.midpoint(other.analysis_share),
        }
    }

    pub fn quicker(self, other: Cost) -> Cost {
        if self.wall_seconds <= other.wall_seconds { self } else { other }
    }
}

/// The executable that [`tailwater`] makes in `folder`.
pub fn executable(folder: &Path) -> PathBuf {
    folder.join("main")
}

/// Builds `source` into `folder`, with an empty cache.
pub fn tailwater(compiler: &Path, source: &Path, level: &str, folder: &Path) -> Result<Cost> {
    let cache = files::scratch_folder()?;
    let mut command = process::limited(compiler);
    command.env("TAILWATER_CACHE", cache.path());
    command.args(["build", level, "--timings"]).arg(source).arg("-o").arg(executable(folder));
    let (cost, outcome) = timed(&mut command).map_err(|failure| format!("{level}: {failure}"))?;
    // `--timings` resets the kernel's record of the peak before each pass, so the table has the true one.
    let megabytes = cost.megabytes.max(timing(&outcome.stderr, "total", 3));
    let analysis_share = timing(&outcome.stderr, "flow", 2) / timing(&outcome.stderr, "total", 2);
    Ok(Cost { megabytes, analysis_share, ..cost })
}

/// The sum of a column of `--timings`, over the passes whose names start with `pass`.
pub fn timing(table: &str, pass: &str, column: usize) -> f64 {
    let rows = table.lines().filter(|line| line.starts_with(pass));
    rows.filter_map(|row| row.split_whitespace().nth(column)?.parse::<f64>().ok()).sum()
}

/// Compiles `main.ss` in `folder` to `main.so`, and its libraries too.
pub fn chez(folder: &Path) -> Result<Cost> {
    for entry in fs::read_dir(folder.join("parts")).into_iter().flatten().flatten() {
        let path = entry.path();
        if path.extension().is_some_and(|extension| extension == "so") {
            fs::remove_file(&path).map_err(files::about(&path))?;
        }
    }
    let mut command = chez::compiling("(compile-program \"main.ss\")", folder, 2)?;
    Ok(timed(&mut command).map_err(|failure| format!("Chez: {failure}"))?.0)
}

/// Starts Chez with nothing to do.
pub fn chez_start() -> Result<Cost> {
    Ok(timed(process::limited(chez::COMMAND).arg("-q"))?.0)
}

fn timed(command: &mut Command) -> Result<(Cost, Outcome)> {
    let start = Instant::now();
    let outcome = process::run(command, None)?;
    let wall_seconds = start.elapsed().as_secs_f64();
    outcome.expect_status(0)?;
    let megabytes = outcome.peak_bytes as f64 / f64::from(1 << 20);
    Ok((Cost { cpu_seconds: outcome.cpu_seconds, wall_seconds, megabytes, analysis_share: 0.0 }, outcome))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_read_by_pass() {
        let table = "pass runs ms peak MB\nflow 2 30.5 9.0\ntotal 7 122.0 12.5\nnote: flow was cut 3 times";
        assert_eq!((timing(table, "flow", 2), timing(table, "total", 3)), (30.5, 12.5));
    }
}
