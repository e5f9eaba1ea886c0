//! A compiled program loses no output, and behaves well on pipes, full disks and few descriptors.
//! These tests also pin what the runtime assumes of the system calls, on both targets.

use std::env::consts::ARCH;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

use tailwater_harness::files;
use tailwater_harness::process::{self, ARCHITECTURES};
use tempfile::TempDir;

/// `program.scm`, built for one architecture.
struct Target {
    architecture: &'static str,
    executable: PathBuf,
}

static TARGETS: LazyLock<[Target; 2]> = LazyLock::new(|| {
    ARCHITECTURES.map(|architecture| {
        let executable = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("streams-{architecture}"));
        let compiler = Path::new(env!("CARGO_BIN_EXE_tailwater"));
        process::build(compiler, &beside("program.scm"), &executable, &["--target", architecture]).unwrap();
        Target { architecture, executable }
    })
});

fn beside(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/streams").join(name)
}

impl Target {
    /// A shell that runs `script`, in which `"$@"` runs the program, and the empty folder that it runs in.
    fn shell(&self, script: &str) -> (Command, TempDir) {
        let folder = files::scratch_folder().unwrap();
        let mut command = process::limited("sh");
        command.args(["-c", script, "sh"]).args(process::emulator(self.architecture)).arg(&self.executable);
        command
            .env("TAILWATER_HEAP_LIMIT", "64M")
            .env("TAILWATER_STACK_LIMIT", "8M")
            .current_dir(folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        (command, folder)
    }

    /// The assignment that makes the shell preload `faults.c`.
    fn with_faults(&self, folder: &TempDir) -> String {
        let (compiler, variable) = match self.architecture {
            ARCH => ("cc".into(), "LD_PRELOAD"),
            other => (format!("{other}-linux-gnu-gcc"), "QEMU_SET_ENV=LD_PRELOAD"),
        };
        let library = folder.path().join(self.architecture);
        let mut command = process::limited(compiler);
        command.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"]).arg(&library).arg(beside("faults.c"));
        process::run(&mut command, None).unwrap().expect_status(0).unwrap();
        format!("{variable}='{}'", library.display())
    }

    fn run(&self, script: &str) -> (Output, TempDir) {
        let (mut command, folder) = self.shell(script);
        (command.output().unwrap(), folder)
    }
}

/// What the script does on each target.
fn run(script: &str) -> impl Iterator<Item = (Output, TempDir)> {
    TARGETS.iter().map(|target| target.run(script))
}

fn contents(folder: &TempDir, name: &str) -> String {
    files::read_text(&folder.path().join(name)).unwrap()
}

#[track_caller]
fn assert_fails_once(output: &Output, complaint: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), message.matches(complaint).count()), (Some(70), 1), "{message}");
}

#[test]
fn every_way_out_flushes_every_port() {
    for (way, status) in [("return", 0), ("exit", 3), ("emergency-exit", 4), ("error", 70)] {
        for (output, folder) in run(&format!(r#""$@" {way}"#)) {
            assert_eq!((output.status.code(), &output.stdout[..]), (Some(status), &b"out"[..]));
            assert_eq!(contents(&folder, "log"), "kept");
        }
    }
}

#[test]
fn a_full_disk_is_reported_once_and_fails_the_program() {
    for script in [r#""$@" return >/dev/full"#, r#""$@" endless >/dev/full"#, r#""$@" full-file"#] {
        run(script).for_each(|(output, _)| assert_fails_once(&output, "No space left"));
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_no_signal() {
    for (output, folder) in run(r#"ulimit -f 100; "$@" endless >lines"#) {
        assert_fails_once(&output, "File too large");
        assert_eq!(contents(&folder, "log"), "kept");
    }
}

#[test]
fn a_file_does_not_take_the_place_of_a_closed_standard_output() {
    // An emulator takes the free number for a file of its own.
    let host = TARGETS.iter().find(|target| target.architecture == ARCH).unwrap();
    let (output, folder) = host.run(r#""$@" flush >&-"#);
    assert_fails_once(&output, "cannot write to standard output");
    assert_eq!(contents(&folder, "log"), "kept");
}

#[test]
fn awkward_system_calls_lose_nothing_and_a_failed_close_is_an_error() {
    let libraries = files::scratch_folder().unwrap();
    for target in &*TARGETS {
        let faults = target.with_faults(&libraries);
        let text = "(λx \"日本語\" 1.5) rest\nof the bytes";
        let (output, _) = target.run(&format!(r#"printf %s '{text}' | {faults} "$@" copy"#));
        assert_eq!((output.status.code(), output.stdout), (Some(0), text.replace('\n', "").into()));

        let (output, _) = target.run(&format!(r#"CLOSE_FAILS=1 {faults} "$@" close"#));
        assert_eq!(output.stdout, b"#t");
        assert_fails_once(&output, "cannot close standard output");
        let (output, _) = target.run(&format!(r#"CLOSE_FAILS=1 {faults} "$@" return"#));
        assert_fails_once(&output, "cannot close \"log\"");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly_with_its_files_flushed() {
    for (output, folder) in run(r#"("$@" endless; echo $? >status) | head -n 1"#) {
        assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"line\n"[..], &b""[..]));
        assert_eq!([contents(&folder, "log"), contents(&folder, "status")], ["kept", "141\n"]);
    }
}

#[test]
fn a_prompt_appears_before_the_program_waits() {
    for target in &*TARGETS {
        let (mut command, _folder) = target.shell(r#"exec "$@" prompt"#);
        let mut child = command.spawn().unwrap();
        let mut prompt = [0; 6];
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        child.stdin.as_mut().unwrap().write_all(b"Ann\n").unwrap();
        assert_eq!((&prompt, &child.wait_with_output().unwrap().stdout[..]), (b"name? ", &b"Ann"[..]));
    }
}

#[test]
fn output_and_errors_keep_their_order() {
    for (output, _) in run(r#""$@" both 2>&1"#) {
        assert!(output.stdout.starts_with(b"123error: 4\n  at "), "{output:?}");
    }
}

#[test]
fn dropped_ports_are_flushed_and_closed_when_descriptors_run_out() {
    for (output, folder) in run(r#"ulimit -n 16; "$@" drop"#) {
        assert!(output.status.success(), "{output:?}");
        assert_eq!(["0", "150", "299"].map(|name| contents(&folder, name)), ["0", "150", "299"]);
    }
}
