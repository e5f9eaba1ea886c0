//! `make worth`: prints what each pass is worth, as the time of the examples without it over their
//! time with it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tailwater_harness::{Result, files, process};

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
    match report(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            ExitCode::FAILURE
        }
    }
}

fn report(arguments: &Arguments) -> Result<()> {
    let passes = if arguments.passes.is_empty() {
        process::pass_names(&arguments.compiler)?
    } else {
        arguments.passes.clone()
    };
    let sources = files::scheme_files(&arguments.folder)?;
    let by_program: Vec<Vec<f64>> =
        sources.iter().map(|source| ratios(arguments, source, &passes)).collect::<Result<_>>()?;
    println!("| Pass | Geometric mean | Largest |\n| --- | --- | --- |");
    for (index, pass) in passes.iter().enumerate() {
        let column = || by_program.iter().map(|ratios| ratios[index]).zip(&sources);
        let mean = (column().map(|(ratio, _)| ratio.ln()).sum::<f64>() / sources.len() as f64).exp();
        let (largest, source) = column().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("there is no program")?;
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        println!("| `{pass}` | {mean:.2} | {largest:.2} {name} |");
    }
    Ok(())
}

/// For each pass. Where leaving it out changes nothing in the executable, the ratio is 1 without a run.
fn ratios(arguments: &Arguments, source: &Path, passes: &[String]) -> Result<Vec<f64>> {
    let scratch = files::scratch_folder()?;
    let (full, reduced) = (scratch.path().join("full"), scratch.path().join("reduced"));
    let input = source.with_extension("input");
    process::build(&arguments.compiler, source, &full, &["-O2"])?;
    let ratio = |pass: &String| {
        process::build(&arguments.compiler, source, &reduced, &["--disable", pass])?;
        if files::read(&full)? == files::read(&reduced)? {
            return Ok(1.0);
        }
        let (mut seconds, mut first_output) = ([f64::INFINITY; 2], None);
        for _ in 0..arguments.runs {
            for (least, program) in seconds.iter_mut().zip([&full, &reduced]) {
                let outcome = process::run(&mut process::limited(program), Some(&input))?;
                let expected = first_output.get_or_insert_with(|| outcome.stdout.clone());
                outcome
                    .expect(0, expected)
                    .map_err(|failure| format!("{} without {pass}: {failure}", source.display()))?;
                *least = least.min(outcome.cpu_seconds);
            }
        }
        Ok(seconds[1] / seconds[0])
    };
    passes.iter().map(ratio).collect()
}
