//! `make worth`: prints what each pass is worth, as the time of the examples without it over their
//! time with it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tailwater_harness::{Result, files, process};

const VARIANTS_PER_BASELINE: usize = 4;

/// Times programs with each pass disabled in turn
#[derive(Parser)]
struct Arguments {
    /// The passes to measure [default: all]
    passes: Vec<String>,
    /// Holds each NAME.scm, and its standard input NAME.input
    #[arg(long, default_value = "examples")]
    folder: PathBuf,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Take the least time of this many runs
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

fn main() -> ExitCode {
    tailwater_harness::finish(report(&Arguments::parse()))
}

fn report(arguments: &Arguments) -> Result<()> {
    let passes = if arguments.passes.is_empty() {
        process::pass_names(&arguments.compiler)?
    } else {
        arguments.passes.clone()
    };
    let sources = files::scheme_files(&arguments.folder)?;
    let by_program: Vec<Vec<Option<f64>>> =
        sources.iter().map(|source| ratios(arguments, source, &passes)).collect::<Result<_>>()?;
    println!("| Pass | Programs changed | Geometric mean | Largest |\n| --- | ---: | ---: | --- |");
    for (index, pass) in passes.iter().enumerate() {
        let changed =
            || by_program.iter().zip(&sources).filter_map(|(row, source)| Some((row[index]?, source)));
        let mean = (changed().map(|(ratio, _)| ratio.ln()).sum::<f64>() / sources.len() as f64).exp();
        let largest =
            changed().max_by(|a, b| a.0.total_cmp(&b.0)).map_or("-".to_owned(), |(ratio, source)| {
                format!("{ratio:.2} {}", source.file_stem().unwrap_or_default().to_string_lossy())
            });
        println!("| `{pass}` | {} | {mean:.2} | {largest} |", changed().count());
    }
    Ok(())
}

/// For each pass, unless leaving it out changes nothing in the executable.
fn ratios(arguments: &Arguments, source: &Path, passes: &[String]) -> Result<Vec<Option<f64>>> {
    let scratch = files::scratch_folder()?;
    let (full, input) = (scratch.path().join("full"), source.with_extension("input"));
    process::build(&arguments.compiler, source, &full, &["-O2"])?;
    let mut variants = Vec::new();
    for (index, pass) in passes.iter().enumerate() {
        let reduced = scratch.path().join(pass);
        process::build(&arguments.compiler, source, &reduced, &["--disable", pass])?;
        if files::read(&full)? != files::read(&reduced)? {
            variants.push((index, reduced));
        }
    }
    let mut first_output = None;
    let mut time = |program: &Path| -> Result<f64> {
        let outcome = process::run(process::limited(program).current_dir(&arguments.folder), Some(&input))?;
        outcome
            .expect(0, first_output.get_or_insert_with(|| outcome.stdout.clone()))
            .map_err(|failure| format!("{}, as {}: {failure}", source.display(), program.display()))?;
        Ok(outcome.cpu_seconds)
    };
    // The machine's speed drifts, so each few variants are set against a run of the full program beside them.
    let mut ratios = vec![None; passes.len()];
    for group in variants.chunks(VARIANTS_PER_BASELINE) {
        let (mut baseline, mut least) = (f64::INFINITY, vec![f64::INFINITY; group.len()]);
        for _ in 0..arguments.runs {
            baseline = baseline.min(time(&full)?);
            for ((_, program), least) in group.iter().zip(&mut least) {
                *least = least.min(time(program)?);
            }
        }
        group.iter().zip(least).for_each(|(&(index, _), seconds)| ratios[index] = Some(seconds / baseline));
    }
    Ok(ratios)
}
