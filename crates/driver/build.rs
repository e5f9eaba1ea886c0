//! Builds the runtime for each target, and writes `runtimes.rs`, which embeds the archives. Also writes
//! the summaries of the standard libraries.
//!
//! The host's runtime must build. For the other target, whatever is missing becomes the message that
//! `--target` prints, so that the compiler builds on a machine with no cross tools.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];
/// Debian packages the standard library of other targets for its own compiler.
const SYSTEM_RUSTC: &str = "/usr/bin/rustc";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=TAILWATER_HOST_ONLY");
    let mut source = String::new();
    for architecture in ARCHITECTURES {
        let value = match build_for(architecture) {
            Ok(archive) => format!("Ok(include_bytes!({archive:?}))"),
            Err(reason) => format!("Err({reason:?})"),
        };
        source += &format!("static {}: Result<&[u8], &str> = {value};\n", architecture.to_uppercase());
    }
    fs::write(path_variable("OUT_DIR").join("runtimes.rs"), source).expect("OUT_DIR is writable");
    let summaries =
        tailwater_summary::summarize_standard_library().unwrap_or_else(|faults| panic!("{faults}"));
    fs::write(path_variable("OUT_DIR").join("standard.summaries"), summaries).expect("OUT_DIR is writable");
}

fn build_for(architecture: &str) -> Result<PathBuf, String> {
    let triple = format!("{architecture}-unknown-linux-gnu");
    let own_rustc = path_variable("RUSTC");
    if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|host| host == architecture) {
        return Ok(build_runtime(&triple, &own_rustc).unwrap_or_else(|log| panic!("{log}")));
    }
    if env::var_os("TAILWATER_HOST_ONLY").is_some_and(|value| !value.is_empty() && value != "0") {
        return Err("TAILWATER_HOST_ONLY was set; unset it".into());
    }
    let c_compiler = format!("{architecture}-linux-gnu-gcc");
    if Command::new(&c_compiler).arg("--version").output().is_err() {
        return Err(format!("`{c_compiler}` was not installed; run `make setup`"));
    }
    let rustc = [own_rustc, SYSTEM_RUSTC.into()]
        .into_iter()
        .find(|rustc| has_standard_library(rustc, &triple))
        .ok_or_else(|| {
            format!(
                "Rust's standard library for it was not installed; \
                 run `make setup`, which tries `rustup target add {triple}` first"
            )
        })?;
    build_runtime(&triple, &rustc)
        .inspect_err(|log| log.lines().for_each(|line| println!("cargo::warning={line}")))
}

fn has_standard_library(rustc: &Path, triple: &str) -> bool {
    Command::new(rustc)
        .args(["--print", "target-libdir", "--target", triple])
        .output()
        .is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
}

/// Returns the archive, or Cargo's complaints.
fn build_runtime(triple: &str, rustc: &Path) -> Result<PathBuf, String> {
    let root = path_variable("CARGO_MANIFEST_DIR").ancestors().nth(2).expect("crates/driver").to_owned();
    let runtime = root.join("runtime");
    for watched in ["Cargo.toml", "src"] {
        println!("cargo::rerun-if-changed={}", runtime.join(watched).display());
    }
    // This folder is outside OUT_DIR so that `build`, `check` and `clippy` share one runtime. The targets
    // do not share one, because they may use different compilers.
    let out = path_variable("OUT_DIR");
    let folder = out.ancestors().nth(4).expect("target/PROFILE/build/CRATE/out").join("runtime").join(triple);
    let mut cargo = Command::new(path_variable("CARGO"));
    cargo.current_dir(&runtime).env("RUSTC", rustc);
    cargo.args(["build", "--quiet", "--release", "--target", triple, "--target-dir"]).arg(&folder);
    // The compiler's own flags, such as `target-cpu=native`, and Clippy's wrapper are not for the runtime.
    for variable in ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"] {
        cargo.env_remove(variable);
    }
    let output = cargo.output().map_err(|error| format!("cannot run Cargo: {error}"))?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(format!("the runtime for {triple} did not build:\n{log}"));
    }
    let archive = folder.join(triple).join("release/libtailwater_runtime.a");
    watch_sources(&archive.with_extension("d"));
    Ok(archive)
}

/// Reruns this script when a file named in Cargo's Make-style dependency list changes.
fn watch_sources(dependency_list: &Path) {
    let rule = fs::read_to_string(dependency_list).expect("Cargo lists the runtime's sources");
    let (_, sources) = rule.split_once(": ").expect("the list is a Make rule");
    for source in sources.trim().replace("\\ ", "\0").split(' ') {
        println!("cargo::rerun-if-changed={}", source.replace('\0', " "));
    }
}

fn path_variable(name: &str) -> PathBuf {
    env::var_os(name).unwrap_or_else(|| panic!("Cargo sets {name}")).into()
}
