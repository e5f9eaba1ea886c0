//! `make bench`: times programs under Tailwater and Chez Scheme in turns, and checks that they agree.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
use tailwater_harness::rivals::RIVALS;
use tailwater_harness::{Result, chez, files, process};

/// Times programs under Tailwater and Chez Scheme
#[derive(Parser)]
struct Arguments {
    /// The programs to run [default: all]
    names: Vec<String>,
    /// Holds each NAME.scm, and its standard input NAME.input; the programs run there
    #[arg(long, default_value = "examples")]
    folder: PathBuf,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Flags for the compiler, separated by spaces
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    flags: String,
    /// Run Gambit and CHICKEN too
    #[arg(long)]
    rivals: bool,
    /// Report the least time of this many runs
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// The costs under Tailwater, safe Chez and unsafe Chez; then under each rival, if it runs the program.
struct Costs {
    main: [Cost; 3],
    rivals: Vec<Option<Cost>>,
}

const CONTESTANTS: [&str; 3] = ["Tailwater", "Chez at level 2", "Chez at level 3"];

/// Headings, with the digits to show after the point.
const COLUMNS: [(&str, usize); 8] = [
    ("ours", 3),
    ("Chez 2", 3),
    ("Chez 3", 3),
    ("ours/2", 2),
    ("ours/3", 2),
    ("our MB", 0),
    ("Chez MB", 0),
    ("memory", 2),
];

fn main() -> ExitCode {
    tailwater_harness::finish(report(&Arguments::parse()))
}

fn report(arguments: &Arguments) -> Result<()> {
    let folder = arguments.folder.canonicalize().map_err(files::about(&arguments.folder))?;
    let sources = if arguments.names.is_empty() {
        files::scheme_files(&folder)?
    } else {
        arguments.names.iter().map(|name| folder.join(format!("{name}.scm"))).collect()
    };
    println!("CPU seconds and peak memory, the least of {} runs; Chez 3 is unsafe.\n", arguments.runs);
    let rivals = RIVALS.iter().filter(|_| arguments.rivals).map(|rival| format!("{}/2", rival.name));
    print_row("program", COLUMNS.iter().map(|column| column.0.to_owned()).chain(rivals));
    let mut measured = Vec::new();
    for source in &sources {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        match measure(arguments, source, &folder) {
            Ok(costs) => {
                measured.push(figures(&costs));
                print_figures(&name, &measured[measured.len() - 1]);
            }
            Err(failure) => println!("{name:<16}FAILED: {failure}"),
        }
    }
    if !measured.is_empty() {
        print_figures("geometric mean", &geometric_means(&measured));
    }
    print_start_up(arguments)?;
    match sources.len() - measured.len() {
        0 if sources.is_empty() => Err(format!("{} holds no .scm file", folder.display())),
        0 => Ok(()),
        failed => Err(format!("{failed} of {} programs failed, and are not in the mean", sources.len())),
    }
}

fn measure(arguments: &Arguments, source: &Path, folder: &Path) -> Result<Costs> {
    let scratch = files::scratch_folder()?;
    let ours = scratch.path().join("program");
    let flags: Vec<_> = arguments.flags.split_whitespace().collect();
    process::build(&arguments.compiler, source, &ours, &flags)?;
    let under_chez = |level| -> Result<Command> {
        let mut command = process::limited(chez::COMMAND);
        command.arg("--program").arg(chez::build(source, scratch.path(), level)?);
        Ok(command)
    };
    let mut commands = [process::limited(&ours), under_chez(2)?, under_chez(3)?];
    let rivals = RIVALS.iter().filter(|_| arguments.rivals);
    let rivals: Vec<_> = rivals.map(|rival| rival.build(source, scratch.path()).ok()).collect();
    let stdin = Some(source.with_extension("input")).filter(|path| path.exists());

    let unmeasured = Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY };
    let mut costs = Costs { main: [unmeasured; 3], rivals: vec![Some(unmeasured); rivals.len()] };
    let mut first_output = None;
    let mut run = |command: &mut Command, least: Cost| -> Result<Cost> {
        let outcome = process::run(command.current_dir(folder), stdin.as_deref())?;
        outcome.expect(0, first_output.get_or_insert_with(|| outcome.stdout.clone()))?;
        let megabytes = outcome.peak_bytes as f64 / f64::from(1 << 20);
        Ok(Cost {
            seconds: least.seconds.min(outcome.cpu_seconds),
            megabytes: least.megabytes.min(megabytes),
        })
    };
    for _ in 0..arguments.runs {
        // Chez goes first, so that its output is the expected one.
        for index in [1, 0, 2] {
            costs.main[index] = run(&mut commands[index], costs.main[index])
                .map_err(|failure| format!("{}: {failure}", CONTESTANTS[index]))?;
        }
        for (executable, cost) in rivals.iter().zip(&mut costs.rivals) {
            *cost = executable
                .as_ref()
                .zip(*cost)
                .and_then(|(path, least)| run(&mut process::confined(path), least).ok());
        }
    }
    Ok(costs)
}

/// Times many starts of an empty program. One is too short for the clock.
fn print_start_up(arguments: &Arguments) -> Result<()> {
    const STARTS: u32 = 20;
    let scratch = files::scratch_folder()?;
    let (source, ours) = (scratch.path().join("empty.scm"), scratch.path().join("empty"));
    files::write(&source, "(import (scheme base))")?;
    process::build(&arguments.compiler, &source, &ours, &["-O2"])?;
    let mut theirs = Command::new(chez::COMMAND);
    theirs.arg("--program").arg(chez::build(&source, scratch.path(), 2)?);
    let (mut commands, mut milliseconds) = ([Command::new(ours), theirs], [0.0; 2]);
    for _ in 0..STARTS {
        for (command, total) in commands.iter_mut().zip(&mut milliseconds) {
            let outcome = process::run(command, None)?;
            outcome.expect_status(0)?;
            *total += 1000.0 * outcome.cpu_seconds / f64::from(STARTS);
        }
    }
    let [ours, theirs] = milliseconds;
    println!("\nAn empty program takes {ours:.2} ms, and {theirs:.1} under Chez: {:.3}.", ours / theirs);
    Ok(())
}

/// One for each of [`COLUMNS`], then each rival's time over safe Chez's.
fn figures(Costs { main: [ours, safe, unchecked], rivals }: &Costs) -> Vec<Option<f64>> {
    let main = [
        ours.seconds,
        safe.seconds,
        unchecked.seconds,
        ours.seconds / safe.seconds,
        ours.seconds / unchecked.seconds,
        ours.megabytes,
        safe.megabytes,
        ours.megabytes / safe.megabytes,
    ];
    let rivals = rivals.iter().map(|cost| cost.map(|cost| cost.seconds / safe.seconds));
    main.into_iter().map(Some).chain(rivals).collect()
}

/// Of the figures that each column has.
fn geometric_means(rows: &[Vec<Option<f64>>]) -> Vec<Option<f64>> {
    let mean = |column: usize| {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| row[column].map(f64::ln)).collect();
        (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    };
    (0..rows[0].len()).map(mean).collect()
}

fn print_figures(name: &str, figures: &[Option<f64>]) {
    let digits = COLUMNS.iter().map(|column| column.1).chain(std::iter::repeat(2));
    let cell =
        |(figure, digits): (&Option<f64>, usize)| figure.map_or("-".into(), |it| format!("{it:.digits$}"));
    print_row(name, figures.iter().zip(digits).map(cell));
}

fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    println!("{name:<16}{}", cells.map(|cell| format!("{cell:>10}")).collect::<String>());
}
