//! A compiled program loses no output, and behaves well on pipes, full disks and few descriptors.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

use tailwater_harness::{files, process};
use tempfile::TempDir;

const PROGRAM: &str = r#"
(define (leave-a-file-open) (display "kept" (open-output-file "log")))
(define (use-descriptors)
  (do ((i 0 (+ i 1))) ((= i 300)) (write i (open-output-file (number->string i)))))
(case (string->symbol (cadr (command-line)))
  ((return) (leave-a-file-open) (display "out"))
  ((exit) (leave-a-file-open) (display "out") (exit 3))
  ((error) (leave-a-file-open) (display "out") (error "broken"))
  ((endless) (leave-a-file-open) (let loop () (display "line\n") (loop)))
  ((prompt) (display "name? ") (display (read-line)))
  ((both) (display 1) (display 2 (current-error-port)) (display 3) (error "4"))
  ((full-file) (display "lost" (open-output-file "/dev/full")))
  ((drop) (use-descriptors)))
"#;

static EXECUTABLE: LazyLock<PathBuf> = LazyLock::new(|| {
    let output = Path::new(env!("CARGO_TARGET_TMPDIR")).join("streams");
    let source = output.with_extension("scm");
    files::write(&source, PROGRAM).unwrap();
    process::build(Path::new(env!("CARGO_BIN_EXE_tailwater")), &source, &output, &["-O2"]).unwrap();
    output
});

/// A shell that runs `script`, in which `$0` is the program, and the empty folder that it runs in.
fn shell(script: &str) -> (Command, TempDir) {
    let folder = files::scratch_folder().unwrap();
    let mut command = process::limited("sh");
    command.args(["-c", script]).arg(&*EXECUTABLE).current_dir(folder.path());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    (command, folder)
}

fn run(script: &str) -> (Output, TempDir) {
    let (mut command, folder) = shell(script);
    (command.output().unwrap(), folder)
}

fn contents(folder: &TempDir, name: &str) -> String {
    files::read_text(&folder.path().join(name)).unwrap()
}

#[test]
fn every_way_out_flushes_every_port() {
    for (way, status) in [("return", 0), ("exit", 3), ("error", 70)] {
        let (output, folder) = run(&format!(r#""$0" {way}"#));
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(status), &b"out"[..]));
        assert_eq!(contents(&folder, "log"), "kept");
    }
}

#[test]
fn a_full_disk_is_reported_once_and_fails_the_program() {
    for script in [r#""$0" return >/dev/full"#, r#""$0" endless >/dev/full"#, r#""$0" full-file"#] {
        let (output, _folder) = run(script);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (output.status.code(), message.matches("No space left").count()),
            (Some(70), 1),
            "{message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly_with_its_files_flushed() {
    let (output, folder) = run(r#"("$0" endless; echo $? >status) | head -n 1"#);
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"line\n"[..], &b""[..]));
    assert_eq!([contents(&folder, "log"), contents(&folder, "status")], ["kept", "141\n"]);
}

#[test]
fn a_prompt_appears_before_the_program_waits() {
    let (mut command, _folder) = shell(r#"exec "$0" prompt"#);
    let mut child = command.spawn().unwrap();
    let mut prompt = [0; 6];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"Ann\n").unwrap();
    assert_eq!((&prompt, &child.wait_with_output().unwrap().stdout[..]), (b"name? ", &b"Ann"[..]));
}

#[test]
fn output_and_errors_keep_their_order() {
    let (output, _folder) = run(r#""$0" both 2>&1"#);
    assert!(output.stdout.starts_with(b"123error: 4\n  at "), "{output:?}");
}

#[test]
fn dropped_ports_are_flushed_and_closed_when_descriptors_run_out() {
    let (output, folder) = run(r#"ulimit -n 16; "$0" drop"#);
    assert!(output.status.success(), "{output:?}");
    assert_eq!(["0", "150", "299"].map(|name| contents(&folder, name)), ["0", "150", "299"]);
}
