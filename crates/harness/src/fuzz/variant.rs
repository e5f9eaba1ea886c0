//! One way to build a program or a batch, and what its runs then do.

use std::env::consts::ARCH;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use fastrand::Rng;
use tempfile::TempDir;

use super::Run;
use crate::process::{self, ARCHITECTURES, Outcome};
use crate::{Result, files};

const OUTPUT_BYTES: u64 = 1 << 20;
/// The signals that end a process at its limits on CPU time, on real time and on output.
const LIMIT_SIGNALS: [i32; 3] = [libc::SIGPROF, libc::SIGALRM, libc::SIGXFSZ];
/// Stops a process that waits, and so uses no CPU time.
const REAL_SECONDS: u32 = 180;

/// The compiler under test.
pub struct Compiler {
    pub path: PathBuf,
    /// Holds an `ld.bfd` that runs LLD, for the C compiler to find before GNU's.
    linker_folder: Option<TempDir>,
}

impl Compiler {
    /// With `lld`, programs for the host are linked by that, in half the time.
    pub fn new(path: &Path, lld: Option<&Path>) -> Result<Compiler> {
        let install = |lld: &Path| -> Result<TempDir> {
            let folder = files::scratch_folder()?;
            // LLD tells by its own name which linker to imitate.
            let [link, script] = ["ld.lld", "ld.bfd"].map(|name| folder.path().join(name));
            fs::canonicalize(lld).and_then(|lld| symlink(lld, link)).map_err(files::about(lld))?;
            files::write(&script, "#!/bin/sh\nexec \"${0%/*}/ld.lld\" --threads=1 \"$@\"\n")?;
            fs::set_permissions(&script, Permissions::from_mode(0o755)).map_err(files::about(&script))?;
            Ok(folder)
        };
        Ok(Compiler { path: path.into(), linker_folder: lld.map(install).transpose()? })
    }
}

#[derive(Clone)]
pub struct Variant {
    level: &'static str,
    architecture: &'static str,
    others: Vec<&'static str>,
    disabled: Vec<String>,
    /// Also run with this `TAILWATER_GC_STRESS`.
    pub stress: Option<u32>,
}

impl Variant {
    pub fn at(level: &'static str) -> Variant {
        Variant { level, architecture: ARCH, others: Vec::new(), disabled: Vec::new(), stress: None }
    }

    pub fn with(mut self, flags: &[&'static str]) -> Variant {
        self.others.extend(flags);
        self
    }

    pub fn without(mut self, passes: impl IntoIterator<Item = String>) -> Variant {
        self.disabled.extend(passes);
        self
    }

    pub fn stressed(self, random: &mut Rng) -> Variant {
        Variant { stress: Some(random.u32(1..12)), ..self }
    }

    pub fn on_other_target(self) -> Variant {
        let other = ARCHITECTURES.into_iter().find(|&architecture| architecture != ARCH);
        Variant { architecture: other.expect("there are two targets"), ..self }
    }

    pub fn is_emulated(&self) -> bool {
        self.architecture != ARCH
    }

    pub fn flags(&self) -> Vec<String> {
        let flags =
            [self.level, "--target", self.architecture].into_iter().chain(self.others.iter().copied());
        let disable = (!self.disabled.is_empty()).then(|| format!("--disable={}", self.disabled.join(",")));
        flags.map(String::from).chain(disable).collect()
    }

    /// `product` is a value of `--emit`.
    pub fn build(&self, compiler: &Compiler, text: &str, product: &str) -> Result<Built> {
        let folder = files::scratch_folder()?;
        let source = folder.path().join("program.scm");
        files::write(&source, text)?;
        let mut command = process::limited(&compiler.path);
        command.arg("build").arg(source).arg("-o").arg(folder.path().join("program"));
        command.args(self.flags()).args(["--emit", product, "--no-cache"]);
        if let Some(linker) = compiler.linker_folder.as_ref().filter(|_| !self.is_emulated()) {
            command.env("COMPILER_PATH", linker.path());
        }
        let outcome = process::run(&mut command, None)?;
        outcome.expect_status(0).map_err(|failure| format!("the compiler failed: {failure}"))?;
        Ok(Built { folder, architecture: self.architecture })
    }
}

/// Whether a build failed with a diagnostic about the source, and not by a fault of the compiler or linker.
pub fn is_rejection(failure: &str) -> bool {
    failure.starts_with("the compiler failed: status 1,") && !failure.contains("could not link")
}

pub struct Built {
    folder: TempDir,
    architecture: &'static str,
}

impl Built {
    pub fn bytes(&self) -> Result<Vec<u8>> {
        files::read(&self.folder.path().join("program"))
    }

    /// Gives each run a process of its own, and this much CPU time, which a busy machine does not change.
    pub fn run(
        &self,
        runs: &[Run],
        input: &[u8],
        time: Duration,
        stress: Option<u32>,
    ) -> Result<Vec<Outcome>> {
        let stdin = self.folder.path().join("input");
        files::write(&stdin, input)?;
        let words = [process::emulator(self.architecture), vec!["./program".into()]].concat();
        let start = |run: &Run| {
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]).args([run.program, run.turn].map(|number| number.to_string()));
            command.current_dir(self.folder.path()).env_remove("TAILWATER_STATS");
            command.env("TAILWATER_HEAP_LIMIT", "32M").env("TAILWATER_STACK_LIMIT", "4M");
            match stress {
                Some(interval) => command.env("TAILWATER_GC_STRESS", interval.to_string()),
                None => command.env_remove("TAILWATER_GC_STRESS"),
            };
            set_limits(&mut command, time);
            process::run(&mut command, Some(&stdin))
        };
        runs.iter().map(start).collect()
    }
}

/// Timers, unlike `timeout` and `ulimit -t`, cost no further process and count fractions of a second.
fn set_limits(command: &mut Command, time: Duration) {
    let timeval = |time: Duration| libc::timeval {
        tv_sec: time.as_secs() as libc::time_t,
        tv_usec: time.subsec_micros().into(),
    };
    let timer = libc::itimerval { it_interval: timeval(Duration::ZERO), it_value: timeval(time) };
    let limit = |bytes| libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // SAFETY: the closure makes only system calls, which are allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::alarm(REAL_SECONDS);
            let has_failed = libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) != 0
                || libc::setrlimit(libc::RLIMIT_CORE, &limit(0)) != 0
                || libc::setrlimit(libc::RLIMIT_FSIZE, &limit(OUTPUT_BYTES)) != 0;
            if has_failed { Err(std::io::Error::last_os_error()) } else { Ok(()) }
        });
    }
}

/// Whether the program ran out of time, memory or room for output.
pub fn met_a_limit(outcome: &Outcome) -> bool {
    LIMIT_SIGNALS.contains(&(outcome.status - 128))
        || ["_LIMIT", "File too large"].iter().any(|sign| outcome.stderr.contains(sign))
}

/// Whether the program died of an invalid instruction or address, or aborted.
pub fn crashed(outcome: &Outcome) -> bool {
    let signals = [libc::SIGILL, libc::SIGTRAP, libc::SIGABRT, libc::SIGBUS, libc::SIGFPE, libc::SIGSEGV];
    signals.contains(&(outcome.status - 128))
}
