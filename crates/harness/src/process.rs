//! Runs the compiler and compiled programs under a time limit, and captures what they do.

use std::env::consts::ARCH;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::Result;
use crate::files::about;

pub const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];

/// Turns a hang into a failure. It is far above what any test needs, even under qemu on a busy machine.
const TIME_LIMIT_SECONDS: &str = "180";
/// What `timeout` exits with when the limit passes.
pub const TIMED_OUT: i32 = 124;

#[derive(Default)]
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// As a shell reports it: 128 plus the number of a fatal signal.
    pub status: i32,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

/// A command for `program` that is stopped at the time limit, and ignores the user's own settings.
pub fn limited(program: impl AsRef<OsStr>) -> Command {
    limited_to(&default_time_limit(), program)
}

/// Like [`limited`], for another Scheme on a program that it may never finish: it gets 4 GB, since it sets
/// itself no limit, and its children get a limit on CPU time, since `timeout` does not stop them.
pub fn confined(program: impl AsRef<OsStr>) -> Command {
    let mut command = limited("prlimit");
    command.args([format!("--as={}", 4_u64 << 30), format!("--cpu={}", default_time_limit())]).arg(program);
    command
}

pub fn default_time_limit() -> String {
    std::env::var("TAILWATER_TEST_TIMEOUT").unwrap_or(TIME_LIMIT_SECONDS.into())
}

fn limited_to(seconds: &str, program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("timeout");
    command.arg("--foreground").arg(seconds).arg(program);
    for setting in ["HEAP_LIMIT", "STACK_LIMIT", "GC_STRESS", "STATS"] {
        command.env_remove(format!("TAILWATER_{setting}"));
    }
    command
}

/// A command for a compiled program, under qemu if its architecture is not the machine's.
pub fn executable(path: &Path, architecture: &str, seconds: &str) -> Command {
    let mut words = emulator(architecture).into_iter();
    let Some(qemu) = words.next() else { return limited_to(seconds, path) };
    let mut command = limited_to(seconds, qemu);
    // qemu spends time and memory on every page that is reserved, and the defaults reserve most of the machine.
    command.env("TAILWATER_HEAP_LIMIT", "2G").env("TAILWATER_STACK_LIMIT", "1G");
    command.args(words).arg(path);
    command
}

/// A command for a compiled program under Memcheck, whose status is 97 after any invalid use of memory.
pub fn under_valgrind(path: &Path) -> Command {
    valgrind(&["--error-exitcode=97", "--leak-check=no"], path)
}

/// A command for a compiled program under Cachegrind, which writes the instructions run to `counts`.
pub fn under_cachegrind(path: &Path, counts: &Path) -> Command {
    let output = format!("--cachegrind-out-file={}", counts.display());
    valgrind(&["--tool=cachegrind", "--cache-sim=no", &output], path)
}

fn valgrind(options: &[&str], path: &Path) -> Command {
    let mut command = limited("valgrind");
    // It must be told that calling a continuation can move the stack pointer by the whole stack.
    command.args(["--quiet", "--max-stackframe=540000000"]).args(options);
    command.env("TAILWATER_HEAP_LIMIT", "512M").env("TAILWATER_STACK_LIMIT", "512M").arg(path);
    command
}

/// The words that go before an executable of this architecture to run it: none for the machine's own.
pub fn emulator(architecture: &str) -> Vec<String> {
    if architecture == ARCH {
        return Vec::new();
    }
    vec![format!("qemu-{architecture}"), "-L".into(), format!("/usr/{architecture}-linux-gnu")]
}

/// Compiles `source` to `output`.
pub fn build(compiler: &Path, source: &Path, output: &Path, flags: &[impl AsRef<OsStr>]) -> Result<()> {
    let mut command = limited(compiler);
    command.env("TAILWATER_CACHE", output.with_extension("cache"));
    run(command.arg("build").arg(source).arg("-o").arg(output).args(flags), None)?
        .expect_status(0)
        .map_err(|failure| format!("the compiler failed: {failure}"))
}

/// Runs the command to its end, with the file or nothing as its standard input.
pub fn run(command: &mut Command, stdin: Option<&Path>) -> Result<Outcome> {
    command.stdin(match stdin {
        Some(path) => File::open(path).map_err(about(path))?.into(),
        None => Stdio::null(),
    });
    capture(command).map_err(|error| format!("cannot run {command:?}: {error}"))
}

fn capture(command: &mut Command) -> io::Result<Outcome> {
    // Files, unlike pipes, never fill up while we wait.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let used = command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?.wait4()?;
    let contents = |mut file: File| -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    Ok(Outcome {
        stdout: contents(stdout)?,
        stderr: String::from_utf8_lossy(&contents(stderr)?).into_owned(),
        status: used.status.code().unwrap_or_else(|| 128 + used.status.signal().unwrap_or(0)),
        cpu_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_bytes: used.rusage.maxrss,
    })
}

impl Outcome {
    pub fn stdout_text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn expect_status(&self, expected: i32) -> Result<()> {
        if self.status == expected {
            return Ok(());
        }
        let meaning = match self.status {
            TIMED_OUT => " (out of time)".into(),
            129..160 => format!(" (signal {})", self.status - 128),
            _ => String::new(),
        };
        Err(format!("status {}{meaning}, not {expected}\n{}", self.status, excerpt(&self.stderr, 3000)))
    }

    pub fn expect_stdout(&self, expected: &[u8]) -> Result<()> {
        if self.stdout == expected {
            return Ok(());
        }
        let same = self.stdout.iter().zip(expected).take_while(|(a, b)| a == b);
        let index = same.filter(|&(&byte, _)| byte == b'\n').count();
        let line_of = |text: &[u8]| match text.split_inclusive(|&byte| byte == b'\n').nth(index) {
            Some(line) => excerpt(&format!("{:?}", String::from_utf8_lossy(line)), 600),
            None => "the end of the output".into(),
        };
        let (number, wanted, got) = (index + 1, line_of(expected), line_of(&self.stdout));
        Err(format!("the output differs on line {number}\nexpected {wanted}\n   found {got}"))
    }

    /// Checks both the status and the output, and reports whichever are wrong.
    pub fn expect(&self, status: i32, stdout: &[u8]) -> Result<()> {
        match (self.expect_status(status), self.expect_stdout(stdout)) {
            (Err(first), Err(second)) => Err(format!("{}\n{second}", first.trim_end())),
            (first, second) => first.and(second),
        }
    }
}

fn excerpt(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// The names that `--disable` accepts, which the compiler lists when it is given a wrong one.
pub fn pass_names(compiler: &Path) -> Result<Vec<String>> {
    listed_passes(compiler, &["build", "--disable", "?"])
}

/// The passes that the compiler lists in its complaint about these arguments.
pub fn listed_passes(compiler: &Path, arguments: &[&str]) -> Result<Vec<String>> {
    let complaint = run(limited(compiler).args(arguments), None)?.stderr;
    let list = complaint.lines().find_map(|line| line.split_once("the passes are"));
    let (_, list) = list.ok_or_else(|| format!("the compiler did not list its passes: {complaint}"))?;
    Ok(list.split([',', ' ']).filter(|name| !name.is_empty()).map(String::from).collect())
}
