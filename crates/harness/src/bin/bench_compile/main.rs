//! `make bench-compile`: times the compiler on large programs, in turns with Chez's `compile-program`.

mod edit;
mod measure;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use measure::Cost;
use tailwater_harness::large::{Program, Shape};
use tailwater_harness::{Result, chez, files, process};

/// Times the compiler on large programs, beside Chez Scheme
#[derive(Parser)]
struct Arguments {
    /// The programs to generate [default: all, unless --program is given]
    shapes: Vec<Shape>,
    /// Also time this program, which must be one file; it is not run
    #[arg(long)]
    program: Vec<PathBuf>,
    /// The size of the generated programs that Chez builds too
    #[arg(long, default_value = "10000")]
    lines: usize,
    /// The size from which growth is measured
    #[arg(long, default_value = "30000")]
    from: usize,
    /// Measure growth to this many times that size, unless it is 1
    #[arg(long, default_value = "10")]
    factor: usize,
    /// Report the quickest of this many builds
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Only time a rebuild after an edit to one library
    #[arg(long)]
    edit: bool,
    /// Only write each program, as SHAPE/main.scm in this folder
    #[arg(long)]
    write: Option<PathBuf>,
}

const LEVELS: [&str; 2] = ["-O1", "-O2"];
/// Hello-world is built so quickly that one measurement would be mostly noise.
const HELLO_ROUNDS: u32 = 20;

fn main() -> ExitCode {
    let mut arguments = Arguments::parse();
    if arguments.shapes.is_empty() && arguments.program.is_empty() {
        arguments.shapes = Shape::all().to_vec();
    }
    let outcome = match &arguments.write {
        Some(folder) => arguments.shapes.iter().try_for_each(|&shape| {
            Program::generate(shape, arguments.lines).write(&folder.join(name_of(shape))).map(drop)
        }),
        None if arguments.edit => edit::report(&arguments.compiler),
        None => report(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            ExitCode::FAILURE
        }
    }
}

fn name_of(shape: Shape) -> String {
    shape.to_possible_value().expect("no shape is hidden").get_name().to_owned()
}

fn report(arguments: &Arguments) -> Result<()> {
    report_hello(arguments)?;
    println!("\nSeconds, with an empty cache; generated programs have {} lines.", arguments.lines);
    print_headings("Ratios are to Chez.");
    let shapes = || arguments.shapes.iter().map(|&shape| (name_of(shape), shape));
    let generated = shapes().map(|(name, shape)| (name, report_shape(arguments, shape)));
    let given =
        arguments.program.iter().map(|path| (path.display().to_string(), report_file(arguments, path)));
    let mut failed = count_failures(generated.chain(given));
    if arguments.shapes.contains(&Shape::Libraries) {
        failed += count_failures([("edit".to_owned(), edit::report(&arguments.compiler))].into_iter());
    }
    if arguments.factor > 1 && !arguments.shapes.is_empty() {
        print_headings(
            "\nGrowth at -O2. Ratios are to the smaller program, the mean of builds before and after.",
        );
        failed += count_failures(shapes().map(|(name, shape)| (name, report_growth(arguments, shape))));
    }
    if failed == 0 { Ok(()) } else { Err(format!("{failed} programs failed")) }
}

fn count_failures(outcomes: impl Iterator<Item = (String, Result<()>)>) -> usize {
    let mut count = 0;
    for (name, failure) in outcomes.filter_map(|(name, outcome)| Some((name, outcome.err()?))) {
        println!("{name:<12}FAILED: {failure}");
        count += 1;
    }
    count
}

fn report_hello(arguments: &Arguments) -> Result<()> {
    let scratch = files::scratch_folder()?;
    let (folder, source) = (scratch.path(), scratch.path().join("hello.scm"));
    files::write(&source, "(import (scheme base) (scheme write))\n(display \"Hello, world!\")\n(newline)\n")?;
    let [ours, chez] = quickest(HELLO_ROUNDS, || {
        Ok([measure::tailwater(&arguments.compiler, &source, "-O2", folder)?, measure::chez_start()?])
    })?;
    let executable = measure::executable(folder);
    process::run(&mut process::limited(&executable), None)?.expect(0, b"Hello, world!\n")?;
    let bytes = fs::metadata(&executable).map_err(files::about(&executable))?.len();
    println!(
        "Hello-world builds in {:.0} ms, {:.2} of Chez's start-up ({:.2} in CPU time), and has {} kB.",
        ours.wall_seconds * 1e3,
        ours.wall_seconds / chez.wall_seconds,
        ours.cpu_seconds / chez.cpu_seconds,
        bytes / 1000
    );
    Ok(())
}

fn report_shape(arguments: &Arguments, shape: Shape) -> Result<()> {
    let scratch = files::scratch_folder()?;
    let (folder, name) = (scratch.path(), name_of(shape));
    let program = Program::generate(shape, arguments.lines);
    program.write_for_chez(folder)?;
    report_builds(arguments, &name, &program.write(folder)?, folder)?;
    let mut under_chez = process::limited(chez::COMMAND);
    let expected = process::run(under_chez.args(["--program", "main.so"]).current_dir(folder), None)?;
    process::run(&mut process::limited(measure::executable(folder)), None)?.expect(0, &expected.stdout)
}

fn report_growth(arguments: &Arguments, shape: Shape) -> Result<()> {
    let scratch = files::scratch_folder()?;
    let build = |lines: usize| -> Result<Cost> {
        let folder = scratch.path().join(lines.to_string());
        let source = Program::generate(shape, lines).write(&folder)?;
        let cost = measure::tailwater(&arguments.compiler, &source, "-O2", &folder)?;
        process::run(&mut process::limited(measure::executable(&folder)), None)?.expect_status(0)?;
        Ok(cost)
    };
    let sizes = [arguments.from, arguments.from * arguments.factor];
    // The machine's speed drifts during a long build, so the short one stands on both sides of it.
    let costs = quickest(arguments.rounds, || {
        let (before, larger) = (build(sizes[0])?, build(sizes[1])?);
        Ok([before.mean(build(sizes[0])?), larger])
    })?;
    for (lines, cost) in sizes.into_iter().zip(costs) {
        print_cost(&name_of(shape), &lines.to_string(), cost, costs[0]);
    }
    Ok(())
}

fn report_file(arguments: &Arguments, source: &Path) -> Result<()> {
    let scratch = files::scratch_folder()?;
    let text = files::read_text(source)?;
    let body = chez::after_imports(&text).ok_or("the program does not start with an import")?;
    files::write(&scratch.path().join("main.ss"), format!("(import {}){body}", chez::LIBRARY))?;
    let name = source.file_stem().unwrap_or_default().to_string_lossy();
    report_builds(arguments, &name, source, scratch.path())
}

/// Builds `source`, and its twin `main.ss` in `folder`. The executable of -O2 stays.
fn report_builds(arguments: &Arguments, name: &str, source: &Path, folder: &Path) -> Result<()> {
    chez::install_library(folder)?;
    let ours = |level| measure::tailwater(&arguments.compiler, source, level, folder);
    let [chez, quick, optimized] =
        quickest(arguments.rounds, || Ok([measure::chez(folder)?, ours(LEVELS[0])?, ours(LEVELS[1])?]))?;
    for (build, cost) in [("Chez", chez), (LEVELS[0], quick), (LEVELS[1], optimized)] {
        print_cost(name, build, cost, chez);
    }
    Ok(())
}

/// The least cost of each of the builds that a round makes in turn.
fn quickest<const N: usize>(rounds: u32, round: impl Fn() -> Result<[Cost; N]>) -> Result<[Cost; N]> {
    (1..rounds).try_fold(round()?, |best, _| {
        let costs = round()?;
        Ok(std::array::from_fn(|index| best[index].quicker(costs[index])))
    })
}

fn print_cost(name: &str, build: &str, cost: Cost, base: Cost) {
    let share = cost.analysis_share * 100.0;
    let cells = [
        format!("{:.2}", cost.cpu_seconds),
        format!("{:.2}", cost.wall_seconds),
        format!("{:.0}", cost.megabytes),
        format!("{:.2}", cost.cpu_seconds / base.cpu_seconds),
        format!("{:.2}", cost.wall_seconds / base.wall_seconds),
        format!("{:.2}", cost.megabytes / base.megabytes),
        if share > 0.0 { format!("{share:.0}%") } else { String::new() },
    ];
    print_row(name, build, cells);
}

fn print_headings(title: &str) {
    println!("{title}\n");
    print_row("program", "build", ["CPU", "wall", "MB", "CPU ratio", "wall ratio", "MB ratio", "analysis"]);
}

fn print_row(name: &str, build: &str, cells: [impl std::fmt::Display; 7]) {
    println!("{name:<12}{build:<10}{}", cells.map(|cell| format!("{cell:>11}")).concat().trim_end());
}
