//! `make bench`: times programs under Tailwater and its peers in turns, and checks their outputs.
//!
//! A program that has a twin in C or OCaml is compared with its twins, and any other with Chez Scheme.

mod chart;
mod measure;
mod program;
mod system;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use tailwater_harness::chez::Chez;
use tailwater_harness::rivals::RIVALS;
use tailwater_harness::{Result, files};

use crate::measure::Contest;
use crate::program::Program;
use crate::system::{System, Tools};
use crate::table::{Column, Row};

/// Times programs under Tailwater, and under C and OCaml or Chez Scheme
#[derive(Parser)]
struct Arguments {
    /// The programs to run [default: all]
    names: Vec<String>,
    /// Holds each NAME.scm, its standard input and any twins; the programs run there. May be repeated
    #[arg(long = "folder", value_name = "FOLDER", default_values = ["kernels", "examples"])]
    folders: Vec<PathBuf>,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Flags for the compiler, separated by spaces
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    flags: String,
    /// The Chez Scheme to compare with [default: the one from scripts/get-chez, or else `scheme`]
    #[arg(long, value_name = "COMMAND")]
    chez: Option<PathBuf>,
    /// Run Gambit and CHICKEN too, wherever Chez runs
    #[arg(long)]
    rivals: bool,
    /// Report the least time of this many runs
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Write a bar chart of the ratios to C and OCaml to this file
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
}

fn main() -> ExitCode {
    tailwater_harness::finish(report(&Arguments::parse()))
}

fn report(arguments: &Arguments) -> Result<()> {
    let programs = program::find(&arguments.folders, &arguments.names)?;
    let (kernels, others): (Vec<_>, Vec<_>) = programs.iter().partition(|program| program.has_twins());
    if arguments.chart.is_some() && kernels.is_empty() {
        return Err("there is nothing to chart: no program has a twin in C or OCaml".into());
    }
    let tools = Tools {
        compiler: &arguments.compiler,
        flags: arguments.flags.split_whitespace().collect(),
        chez: arguments.chez.as_deref().map_or_else(|| Ok(Chez::newest()), Chez::at)?,
    };
    println!("CPU seconds without start-up, and peak memory: the least of {} runs.", arguments.runs);

    let twins = System::TWINS.into_iter().filter(|&twin| kernels.iter().any(|kernel| twin.runs(kernel)));
    let twins: Vec<_> = twins.collect();
    let kernel_rows = compare(&tools, &twins, &twin_columns(&twins), &kernels, arguments.runs)?;
    // A chart that lacked the programs that failed would mislead.
    if let Some(path) = arguments.chart.as_ref().filter(|_| kernel_rows.len() == kernels.len()) {
        files::write(path, chart::draw(&twins, &kernel_rows))?;
    }

    let rivals: Vec<_> = (0..RIVALS.len()).filter(|_| arguments.rivals).map(System::Rival).collect();
    let schemes = [&[System::SafeChez, System::UnsafeChez], &rivals[..]].concat();
    let other_rows = compare(&tools, &schemes, &scheme_columns(&rivals), &others, arguments.runs)?;

    match programs.len() - kernel_rows.len() - other_rows.len() {
        0 => Ok(()),
        failed => Err(format!("{failed} of {} programs failed, and are not in the means", programs.len())),
    }
}

/// Prints one table as its programs finish, and returns the rows of those that did not fail.
fn compare(
    tools: &Tools,
    peers: &[System],
    columns: &[Column],
    programs: &[&Program],
    runs: u32,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    if programs.is_empty() {
        return Ok(rows);
    }
    println!();
    for &peer in peers {
        println!("{}: {}", peer.name(), tools.describe(peer)?);
    }
    let contest = Contest::new(tools, peers)?;
    let start_ups = contest.start_ups().map(|(system, time)| format!("{} {:.2}", system.name(), 1e3 * time));
    println!("Start-up in ms: {}\n", start_ups.collect::<Vec<_>>().join(", "));
    table::print_headings(columns);
    for program in programs {
        match contest.measure(program, runs) {
            Ok(costs) => {
                let row = Row { name: program.name.clone(), costs };
                table::print_row(columns, &row);
                rows.push(row);
            }
            Err(failure) => table::print_failure(&program.name, &failure),
        }
    }
    table::print_summary(columns, &rows);
    Ok(rows)
}

fn twin_columns(twins: &[System]) -> Vec<Column> {
    let systems = || [System::Tailwater].into_iter().chain(twins.iter().copied());
    let ratios = twins.iter().map(|&twin| Column::TimeRatio(System::Tailwater, twin));
    systems().map(Column::Seconds).chain(ratios).chain(systems().map(Column::Megabytes)).collect()
}

fn scheme_columns(rivals: &[System]) -> Vec<Column> {
    use System::{SafeChez, Tailwater, UnsafeChez};
    let columns = [
        Column::Seconds(Tailwater),
        Column::Seconds(SafeChez),
        Column::Seconds(UnsafeChez),
        Column::TimeRatio(Tailwater, SafeChez),
        Column::TimeRatio(Tailwater, UnsafeChez),
        Column::Megabytes(Tailwater),
        Column::Megabytes(SafeChez),
        Column::MemoryRatio(Tailwater, SafeChez),
    ];
    columns.into_iter().chain(rivals.iter().map(|&rival| Column::TimeRatio(rival, SafeChez))).collect()
}
