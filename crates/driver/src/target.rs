//! The two targets: their names, their embedded runtimes, and the tools that link and run for them.

use std::env::consts::ARCH;
use std::ffi::OsStr;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use target_lexicon::{Architecture, Triple};

use crate::Error;

include!(concat!(env!("OUT_DIR"), "/runtimes.rs"));

/// The name of the machine that the compiler runs on, as [`parse_target`] accepts it.
pub const HOST: &str = ARCH;

/// Accepts a supported triple, or its architecture alone.
pub fn parse_target(text: &str) -> Result<Triple, String> {
    const SUFFIX: &str = "-unknown-linux-gnu";
    match text.strip_suffix(SUFFIX).unwrap_or(text) {
        name @ ("x86_64" | "aarch64") => {
            format!("{name}{SUFFIX}").parse::<Triple>().map_err(|error| error.to_string())
        }
        _ => Err(format!("the targets are x86_64{SUFFIX} and aarch64{SUFFIX}, or x86_64 and aarch64")),
    }
}

pub(crate) fn is_host(triple: &Triple) -> bool {
    triple.architecture.to_string() == HOST
}

/// The runtime's static library.
pub(crate) fn runtime_archive(triple: &Triple) -> Result<&'static [u8], Error> {
    let archive = if triple.architecture == Architecture::X86_64 { X86_64 } else { AARCH64 };
    archive.map_err(|reason| {
        Error::Environment(format!(
            "this compiler has no runtime for {triple}: when it was built, {reason}, then run `make` again"
        ))
    })
}

/// The C compiler that drives the linker.
pub(crate) fn c_compiler(triple: &Triple) -> String {
    if is_host(triple) { "cc".into() } else { format!("{}-linux-gnu-gcc", triple.architecture) }
}

/// A command that runs `executable` with `name` as its zeroth argument, under qemu if it is foreign.
pub(crate) fn launcher(triple: &Triple, executable: &Path, name: &OsStr) -> Command {
    if is_host(triple) {
        let mut command = Command::new(executable);
        command.arg0(name);
        return command;
    }
    let architecture = triple.architecture;
    let mut command = Command::new(format!("qemu-{architecture}"));
    if std::env::var_os("QEMU_LD_PREFIX").is_none() {
        command.arg("-L").arg(format!("/usr/{architecture}-linux-gnu"));
    }
    command.arg("-0").arg(name).arg(executable);
    command
}
