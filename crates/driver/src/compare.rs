//! The `compare` command: builds a program at `-O0` and at another level, and measures both.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use tailwater_abi::image::{COUNTERS, COUNTS_FILE_VARIABLE, PLACE_COUNTERS};
use tailwater_report::{Build, Comparison, PlaceCounts};
use tailwater_syntax::{Sources, Span};

use crate::compile::{Compilation, Object};
use crate::link::Linkage;
use crate::run::shell_status;
use crate::{Error, Input, Level, Options, Timings, files, target};

pub struct CompareRequest<'a> {
    /// The program's standard input; empty by default.
    pub stdin: Option<&'a Path>,
    /// The time is the least of this many runs.
    pub runs: u32,
    pub arguments: &'a [OsString],
}

pub fn compare(
    input: &Input,
    options: &Options,
    request: &CompareRequest,
    timings: &mut Timings,
) -> Result<Comparison, Error> {
    let folder = files::scratch_folder()?;
    let bench = Bench { input, request, folder: folder.path() };
    // The input is copied because it may be a pipe, which only the first run could read.
    let read = |path| fs::read(path).map_err(|error| Error::file("read", path, error));
    let stdin = request.stdin.map(read).transpose()?.unwrap_or_default();
    files::write_atomically(&folder.path().join("stdin"), &stdin, files::DATA_MODE)?;
    let baseline = bench.measure(&Options { level: Level::O0, ..options.clone() }, timings)?;
    Ok(Comparison { baseline, optimized: bench.measure(options, timings)? })
}

struct Bench<'a> {
    input: &'a Input,
    request: &'a CompareRequest<'a>,
    folder: &'a Path,
}

struct Run {
    seconds: f64,
    stdout: Vec<u8>,
    status: u8,
    /// The text of the counts file.
    counts: String,
}

impl Bench<'_> {
    fn measure(&self, options: &Options, timings: &mut Timings) -> Result<Build, Error> {
        let (object, _) = self.build(options, timings)?;
        let plain = self.run(options)?;
        let mut seconds = plain.seconds;
        for _ in 1..self.request.runs {
            seconds = seconds.min(self.run(options)?.seconds);
        }
        let (instrumented, sources) =
            self.build(&Options { instrument: true, ..options.clone() }, timings)?;
        let counted = self.run(options)?;
        Ok(Build {
            level: options.level.to_string(),
            seconds,
            allocated_bytes: plain.count("allocated_bytes")?,
            code_bytes: object.code_bytes,
            static_counts: object.static_counts.to_vec(),
            dynamic_counts: COUNTERS.iter().map(|name| counted.count(name)).collect::<Result<_, _>>()?,
            places: counted.places(&instrumented.counted_spans, &sources),
            stdout: plain.stdout,
            status: plain.status,
        })
    }

    fn build(&self, options: &Options, timings: &mut Timings) -> Result<(Object, Sources), Error> {
        let mut compilation = Compilation::new(self.input, options);
        let object = compilation.object(timings)?;
        let executable = compilation.executable(&object, Linkage::Dynamic, timings)?;
        files::write_atomically(&self.folder.join("program"), &executable, files::EXECUTABLE_MODE)?;
        Ok((object, compilation.sources))
    }

    /// Runs the executable that was built last.
    fn run(&self, options: &Options) -> Result<Run, Error> {
        let [program, stdin, counts] = ["program", "stdin", "counts"].map(|name| self.folder.join(name));
        files::write_atomically(&counts, b"", files::DATA_MODE)?;
        let mut command = target::launcher(&options.triple, &program, self.input.file.as_os_str());
        command
            .args(self.request.arguments)
            .env(COUNTS_FILE_VARIABLE, &counts)
            .stdin(File::open(&stdin).map_err(|error| Error::file("read", &stdin, error))?)
            .stderr(Stdio::null());
        let start = Instant::now();
        let output = command.output().map_err(|error| Error::launch(&command, error))?;
        Ok(Run {
            seconds: start.elapsed().as_secs_f64(),
            stdout: output.stdout,
            status: shell_status(output.status),
            counts: fs::read_to_string(&counts).map_err(|error| Error::file("read", &counts, error))?,
        })
    }
}

impl Run {
    /// The counters of places are named by their index.
    fn places(&self, spans: &[Span], sources: &Sources) -> Vec<PlaceCounts> {
        let mut places: Vec<_> = spans.iter().map(|&span| PlaceCounts::new(span, sources)).collect();
        let numbered = self.counts.lines().filter_map(|line| {
            let (index, count) = line.split_once(' ')?;
            Some((index.parse::<usize>().ok()?, count.parse::<u64>().ok()?))
        });
        for (index, count) in numbered {
            if let Some(place) = places.get_mut(index / PLACE_COUNTERS) {
                place.counts[index % PLACE_COUNTERS] = count;
            }
        }
        places
    }

    fn count(&self, name: &str) -> Result<u64, Error> {
        let value = self.counts.lines().find_map(|line| line.strip_prefix(name)?.trim().parse().ok());
        value.ok_or_else(|| {
            let status = self.status;
            Error::Environment(format!("the program ended with status {status} before it reported `{name}`"))
        })
    }
}
