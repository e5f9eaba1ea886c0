//! Times the front end and the flow analysis after an edit to one of 50 libraries, and from scratch.

use std::path::Path;

use tailwater_harness::large::{Program, Shape};
use tailwater_harness::{Result, files, process};

use crate::measure::timing;

const LINES: usize = 30_000;
const ROUNDS: usize = 7;
const FRONT_END: [&str; 4] = ["expand", "anf", "summaries", "plug"];

pub fn report(compiler: &Path) -> Result<()> {
    println!(
        "\nMilliseconds of 50 libraries and {LINES} lines, and how many times faster an edit to one is.\n"
    );
    println!("{:<28}{:>12}{:>20}{:>20}", "", "one edit", "empty cache", "--no-cache");
    for level in ["-O1", "-O2"] {
        let mut least = [[f64::MAX; 2]; 3];
        for _ in 0..ROUNDS {
            let times = round(compiler, level)?;
            let pairs = least.as_flattened_mut().iter_mut().zip(times.as_flattened());
            pairs.for_each(|(least, &time)| *least = least.min(time));
        }
        for (part, name) in ["front end", "front end and analysis"].into_iter().enumerate() {
            let [edited, empty, uncached] = least.map(|times| times[part]);
            let [empty, uncached] = [empty, uncached].map(|time| format!("{time:.0} ({:.2})", time / edited));
            println!("{level} {name:<24}{edited:>12.0}{empty:>20}{uncached:>20}");
        }
    }
    Ok(())
}

/// After an edit, with an empty cache and with none: the time of the front end, and that with the analysis.
fn round(compiler: &Path, level: &str) -> Result<[[f64; 2]; 3]> {
    let scratch = files::scratch_folder()?;
    let source = Program::generate(Shape::Libraries, LINES).write(scratch.path())?;
    let compile = |flag: Option<&str>, reused: usize| -> Result<[f64; 2]> {
        let mut command = process::limited(compiler);
        command.env("TAILWATER_CACHE", scratch.path().join("cache")).arg("dump").arg(&source).args(flag);
        // Nothing that follows the last analysis is measured, so it need not run.
        command.args([level, "--timings", "--stage", "opt", "--after", "flow", "--function", "top-level"]);
        let outcome = process::run(&mut command, None)?;
        outcome.expect_status(0)?;
        if !outcome.stderr.contains(&format!("summaries for {reused} of 50")) {
            return Err(format!("the cache should have had {reused} summaries:\n{}", outcome.stderr));
        }
        let front_end: f64 = FRONT_END.iter().map(|pass| timing(&outcome.stderr, pass, 2)).sum();
        Ok([front_end, front_end + timing(&outcome.stderr, "flow", 2)])
    };
    let (uncached, empty) = (compile(Some("--no-cache"), 0)?, compile(None, 0)?);
    let library = scratch.path().join("parts/part-25.sld");
    files::write(&library, files::read_text(&library)?.replacen("1000003", "999983", 1))?;
    Ok([compile(None, 49)?, empty, uncached])
}
