//! `make worth`: counts the instructions that programs run, to price each pass or to compare two compilers.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tailwater_harness::{Result, files, process};

/// Each line is a program's name and an input that is small enough for Valgrind.
const SMALL_INPUTS: &str = "small-inputs.txt";

/// Counts the instructions that programs run with each pass disabled in turn
#[derive(Parser)]
struct Arguments {
    /// The passes to price [default: all]
    passes: Vec<String>,
    /// Holds each NAME.scm. Its standard input is its line of small-inputs.txt, or else NAME.input
    #[arg(long, default_value = "examples")]
    folder: PathBuf,
    /// Measure only these programs of the folder
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Compare with this other compiler, instead of pricing passes
    #[arg(long, value_name = "PATH", conflicts_with = "passes")]
    baseline: Option<PathBuf>,
}

struct Program {
    name: String,
    source: PathBuf,
    input: Vec<u8>,
}

struct Count {
    instructions: u64,
    output: Vec<u8>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    tailwater_harness::finish(programs(&arguments).and_then(|programs| match &arguments.baseline {
        Some(baseline) => compare_compilers(&arguments.compiler, baseline, &programs),
        None => price_passes(&arguments, &programs),
    }))
}

fn programs(Arguments { folder, only, .. }: &Arguments) -> Result<Vec<Program>> {
    let table = folder.join(SMALL_INPUTS);
    let table = if table.exists() { files::read_text(&table)? } else { String::new() };
    let mut programs = Vec::new();
    for source in files::scheme_files(folder)? {
        let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if only.is_empty() || only.contains(&name) {
            let input = match table.lines().find_map(|line| line.strip_prefix(&format!("{name} "))) {
                Some(input) => input.into(),
                None => files::read(&source.with_extension("input"))?,
            };
            let source = std::path::absolute(&source).map_err(files::about(&source))?;
            programs.push(Program { name, source, input });
        }
    }
    match only.iter().find(|&name| programs.iter().all(|program| program.name != *name)) {
        Some(name) => Err(format!("{} has no {name}.scm", folder.display())),
        None if programs.is_empty() => Err(format!("{} has no programs", folder.display())),
        None => Ok(programs),
    }
}

fn compare_compilers(compiler: &Path, baseline: &Path, programs: &[Program]) -> Result<()> {
    println!("| Program | Baseline | Instructions | Ratio |\n| --- | ---: | ---: | ---: |");
    let mut ratios = Vec::new();
    for program in programs {
        let (before, after) = (program.count(baseline, &[])?, program.count(compiler, &[])?);
        let ratio = after.over(&before).map_err(|failure| format!("{}: {failure}", program.name))?;
        println!("| {} | {} | {} | {ratio:.3} |", program.name, before.instructions, after.instructions);
        ratios.push(ratio);
    }
    println!("| **geometric mean** | | | **{:.3}** |", geometric_mean(ratios, programs.len()));
    Ok(())
}

fn price_passes(Arguments { compiler, passes, .. }: &Arguments, programs: &[Program]) -> Result<()> {
    let passes = if passes.is_empty() { &process::pass_names(compiler)? } else { passes };
    let by_program: Vec<_> =
        programs.iter().map(|program| program.ratios(compiler, passes)).collect::<Result<_>>()?;
    println!("| Pass | Changed | Geometric mean | Largest | Smallest |\n| --- | ---: | ---: | --- | --- |");
    for (index, pass) in passes.iter().enumerate() {
        let rows = by_program.iter().zip(programs);
        let mut changed: Vec<_> =
            rows.filter_map(|(row, program)| Some((row[index]?, &program.name))).collect();
        changed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean = geometric_mean(changed.iter().map(|&(ratio, _)| ratio), programs.len());
        let [largest, smallest] = [changed.last(), changed.first()]
            .map(|extreme| extreme.map_or("-".into(), |(ratio, name)| format!("{ratio:.3} {name}")));
        println!("| `{pass}` | {} | {mean:.3} | {largest} | {smallest} |", changed.len());
    }
    Ok(())
}

/// The mean of `count` ratios, of which those that are not given are 1.
fn geometric_mean(ratios: impl IntoIterator<Item = f64>, count: usize) -> f64 {
    (ratios.into_iter().map(f64::ln).sum::<f64>() / count as f64).exp()
}

impl Program {
    /// For each pass that changes the machine code, the instructions run without it over those run with it.
    fn ratios(&self, compiler: &Path, passes: &[String]) -> Result<Vec<Option<f64>>> {
        let scratch = files::scratch_folder()?;
        let object = |flags: &[&str]| {
            let path = scratch.path().join("object");
            process::build(compiler, &self.source, &path, &[flags, &["--emit=obj"]].concat())?;
            files::read(&path)
        };
        let (whole_object, mut whole) = (object(&[])?, None);
        let mut ratio = |pass: &String| -> Result<Option<f64>> {
            let flags = ["--disable", pass];
            if object(&flags)? == whole_object {
                return Ok(None);
            }
            let whole = match &whole {
                Some(count) => count,
                None => whole.insert(self.count(compiler, &[])?),
            };
            let ratio = self.count(compiler, &flags)?.over(whole);
            ratio.map(Some).map_err(|failure| format!("{} without `{pass}`: {failure}", self.name))
        };
        passes.iter().map(&mut ratio).collect()
    }

    fn count(&self, compiler: &Path, flags: &[&str]) -> Result<Count> {
        let scratch = files::scratch_folder()?;
        let [executable, input, counts] =
            ["program", "input", "counts"].map(|name| scratch.path().join(name));
        // Valgrind starts a static executable in half the time.
        process::build(compiler, &self.source, &executable, &[flags, &["--static"]].concat())?;
        files::write(&input, &self.input)?;
        let mut command = process::under_cachegrind(&executable, &counts);
        command.current_dir(self.source.parent().expect("the path is absolute"));
        let outcome = process::run(&mut command, Some(&input))?;
        outcome
            .expect_status(0)
            .map_err(|failure| format!("{} {}: {failure}", self.name, flags.join(" ")))?;
        let counts = files::read_text(&counts)?;
        let total = counts.lines().find_map(|line| line.strip_prefix("summary:")?.trim().parse().ok());
        Ok(Count { instructions: total.ok_or("Cachegrind wrote no total")?, output: outcome.stdout })
    }
}

impl Count {
    /// The ratio of the instructions, if both runs printed the same.
    fn over(&self, other: &Count) -> Result<f64> {
        if self.output != other.output {
            return Err("the two builds print different results".into());
        }
        Ok(self.instructions as f64 / other.instructions as f64)
    }
}
