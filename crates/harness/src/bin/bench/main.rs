//! `make bench`: times programs under Tailwater and Chez Scheme in turns, and checks that they agree.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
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
    /// Report the least time of this many runs
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// The costs under Tailwater, safe Chez and unsafe Chez.
type Costs = [Cost; 3];
const CONTESTANTS: [&str; 3] = ["Tailwater", "Chez at level 2", "Chez at level 3"];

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
    let folder = arguments.folder.canonicalize().map_err(files::about(&arguments.folder))?;
    let sources = if arguments.names.is_empty() {
        files::scheme_files(&folder)?
    } else {
        arguments.names.iter().map(|name| folder.join(format!("{name}.scm"))).collect()
    };
    println!("CPU seconds and peak memory, the least of {} runs; Chez 3 is unsafe.\n", arguments.runs);
    print_row("program", ["ours", "Chez 2", "Chez 3", "ours/2", "ours/3", "our MB", "Chez MB", "memory"]);
    let mut measured = Vec::new();
    for source in &sources {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        match measure(arguments, source, &folder) {
            Ok(costs) => {
                print_costs(&name, costs);
                measured.push(costs);
            }
            Err(failure) => println!("{name:<16}FAILED: {failure}"),
        }
    }
    if !measured.is_empty() {
        print_costs("geometric mean", geometric_means(&measured));
    }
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
    let stdin = Some(source.with_extension("input")).filter(|path| path.exists());

    let mut costs = [Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY }; 3];
    let mut first_output = None;
    for _ in 0..arguments.runs {
        // Chez goes first, so that its output is the expected one.
        for index in [1, 0, 2] {
            let outcome = process::run(commands[index].current_dir(folder), stdin.as_deref())?;
            let expected = first_output.get_or_insert_with(|| outcome.stdout.clone());
            outcome.expect(0, expected).map_err(|failure| format!("{}: {failure}", CONTESTANTS[index]))?;
            let cost = &mut costs[index];
            cost.seconds = cost.seconds.min(outcome.cpu_seconds);
            cost.megabytes = cost.megabytes.min(outcome.peak_bytes as f64 / f64::from(1 << 20));
        }
    }
    Ok(costs)
}

fn geometric_means(measured: &[Costs]) -> Costs {
    [0, 1, 2].map(|index| {
        let mean = |field: fn(Cost) -> f64| {
            let logarithms: f64 = measured.iter().map(|costs| field(costs[index]).ln()).sum();
            (logarithms / measured.len() as f64).exp()
        };
        Cost { seconds: mean(|cost| cost.seconds), megabytes: mean(|cost| cost.megabytes) }
    })
}

fn print_costs(name: &str, [ours, safe, unchecked]: Costs) {
    let cells = [
        (ours.seconds, 3),
        (safe.seconds, 3),
        (unchecked.seconds, 3),
        (ours.seconds / safe.seconds, 2),
        (ours.seconds / unchecked.seconds, 2),
        (ours.megabytes, 0),
        (safe.megabytes, 0),
        (ours.megabytes / safe.megabytes, 2),
    ];
    print_row(name, cells.map(|(value, digits)| format!("{value:.digits$}")));
}

fn print_row(name: &str, cells: [impl std::fmt::Display; 8]) {
    println!("{name:<16}{}", cells.map(|cell| format!("{cell:>9}")).concat());
}
