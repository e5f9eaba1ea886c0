//! `make analysis-table`: measures what each setting of the flow analysis costs and removes, and
//! writes the table of `docs/analysis.md`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use serde_json::Value;
use tailwater_harness::{Result, files, process};

const SETTINGS: [&str; 9] = [
    "-O1",
    "--context 0cfa --flow-limit 0",
    "--context 0cfa --flow-limit 2",
    "--context 0cfa",
    "--context 0cfa --flow-limit none",
    "--context 1cfa",
    "--context 2cfa",
    "--context cpa",
    "--context auto",
];
/// Each column's heading, and the counters that it adds up.
const COLUMNS: [(&str, &[&str]); 4] = [
    ("Type checks", &["type_checks"]),
    ("Procedure and count checks", &["closure_checks", "arity_checks"]),
    ("Indirect calls", &["indirect_calls"]),
    ("Closures", &["closures_allocated"]),
];
const FIRST_HEADING: &str = "| Options |";

/// Measures the settings of the flow analysis
#[derive(Parser)]
struct Arguments {
    /// Holds each NAME.scm, and its standard input NAME.in
    #[arg(long, default_value = "examples")]
    folder: PathBuf,
    /// The compiler to measure
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// The page whose table is replaced
    #[arg(long, default_value = "docs/analysis.md")]
    page: PathBuf,
}

struct Measurement {
    milliseconds: f64,
    /// The share of each column's executions that is gone, unless there were none.
    removed: [Option<f64>; COLUMNS.len()],
}

fn main() -> ExitCode {
    tailwater_harness::finish(rewrite_page(&Arguments::parse()))
}

fn rewrite_page(arguments: &Arguments) -> Result<()> {
    let page = files::read_text(&arguments.page)?;
    let start = page.find(FIRST_HEADING).ok_or("the page has no table of options")?;
    let end = page[start..].find("\n\n").map_or(page.len(), |length| start + length + 1);
    let programs = files::scheme_files(&arguments.folder)?;
    let headings = COLUMNS.map(|column| format!(" {} |", column.0)).concat();
    let mut table =
        format!("{FIRST_HEADING} Analysis, ms |{headings}\n| --- |{}\n", " ---: |".repeat(COLUMNS.len() + 1));
    for setting in SETTINGS {
        let measure = |program: &PathBuf| {
            measure(&arguments.compiler, program, setting)
                .map_err(|failure| format!("{}: {failure}", program.display()))
        };
        let measurements = programs.iter().map(measure).collect::<Result<Vec<_>>>()?;
        let milliseconds: f64 = measurements.iter().map(|measurement| measurement.milliseconds).sum();
        let cells = (0..COLUMNS.len()).map(|column| {
            cell(measurements.iter().filter_map(|measurement| measurement.removed[column]).collect())
        });
        let row = format!("| `{setting}` | {milliseconds:.0} |{}\n", cells.collect::<String>());
        print!("{row}");
        table += &row;
    }
    files::write(&arguments.page, [&page[..start], &table, &page[end..]].concat())
}

/// The median, and then the mean.
fn cell(mut shares: Vec<f64>) -> String {
    if shares.is_empty() {
        return " - |".to_owned();
    }
    shares.sort_by(f64::total_cmp);
    let median = (shares[(shares.len() - 1) / 2] + shares[shares.len() / 2]) / 2.0;
    format!(" {:.1} ({:.1}) |", 100.0 * median, 100.0 * shares.iter().sum::<f64>() / shares.len() as f64)
}

fn measure(compiler: &Path, program: &Path, setting: &str) -> Result<Measurement> {
    let mut command = process::limited(compiler);
    command.arg("compare").arg(program).args(["--format", "json", "--timings"]).args(setting.split(' '));
    command.args(
        Some(program.with_extension("in"))
            .filter(|input| input.exists())
            .iter()
            .flat_map(|input| ["--input".as_ref(), input.as_os_str()]),
    );
    let outcome = process::run(&mut command, None)?;
    outcome.expect_status(0)?;
    let report: Value = serde_json::from_slice(&outcome.stdout).map_err(|error| error.to_string())?;
    let count = |build: usize, counters: &[&str]| -> f64 {
        counters.iter().filter_map(|counter| report["builds"][build]["dynamic"][counter].as_f64()).sum()
    };
    let removed = COLUMNS.map(|(_, counters)| {
        (count(0, counters) > 0.0).then(|| 1.0 - count(1, counters) / count(0, counters))
    });
    // `compare` makes the optimized build twice, once with counters.
    let rows = outcome.stderr.lines().filter(|line| line.starts_with("flow"));
    let times = rows.map(|row| row.split_whitespace().nth(2)?.parse::<f64>().ok());
    let twice =
        times.reduce(|sum, time| Some(sum? + time?)).flatten().ok_or("the timings have no row for flow")?;
    Ok(Measurement { milliseconds: twice / 2.0, removed })
}
