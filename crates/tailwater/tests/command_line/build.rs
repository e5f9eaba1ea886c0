//! `build`: what it writes, and what it refuses.

use std::env::consts::ARCH;
use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::Command;
use std::thread;

use tailwater_harness::process::{self, ARCHITECTURES};

use crate::{HELLO, Project, assert_contains};

#[test]
fn the_default_output_is_named_after_the_source() {
    let project = Project::new(HELLO);
    assert_eq!(project.expect(0, "build main.scm").stderr, "");
    assert_eq!(project.execute("main"), "hello");
    project.expect(0, "build main.scm --emit obj");
    assert!(fs::read(project.path("main.o")).unwrap().starts_with(b"\x7fELF"));
    project.expect(0, "build main.scm --emit asm");
    assert_contains(&project.read("main.s"), "ret");
}

#[test]
fn a_bad_program_is_shown_and_leaves_the_output_alone() {
    for (line, column) in [("(display (+ 1 2)", 1), ("(display missing)", 10), ("(let ((x)) x)", 7)] {
        let project = Project::new(&format!("(import (scheme base) (scheme write))\n{line}\n"));
        project.write("main", "precious");
        let stderr = project.expect(1, "build main.scm").stderr;
        assert_contains(&stderr, &format!("main.scm:2:{column}"));
        assert_contains(&stderr, line);
        assert!(!stderr.contains('\x1b'), "colour in a pipe: {stderr:?}");
        assert_eq!(project.read("main"), "precious");
    }
}

#[test]
fn unreadable_sources_and_unwritable_outputs_are_named() {
    let project = Project::new(HELLO);
    project.write("folder/file", "");
    assert_contains(&project.expect(1, "build absent.scm").stderr, "absent.scm");
    assert_contains(&project.expect(1, "build folder -o out").stderr, "folder");
    assert_contains(&project.expect(1, "build main.scm -o absent/out").stderr, "cannot write absent/out");
    assert_contains(&project.expect(1, "build main.scm -o folder").stderr, "cannot write folder");
}

#[test]
fn wrong_usage_exits_with_two() {
    let project = Project::new(HELLO);
    for (line, complaint) in [
        ("build", "<FILE>"),
        ("bild main.scm", "build"),
        ("build main.scm -O3", "the levels are"),
        ("build main.scm --target riscv64", "the targets are"),
        ("build main.scm --disable everything", "the passes are"),
        ("build main.scm --flow-limit many", "whole number"),
        ("build main.scm --static --emit obj", "--static"),
        ("build main.scm --depfile main", "--depfile"),
        ("dump main.scm --stage tokens", "the stages are"),
        ("compare main.scm --runs 0", "--runs"),
    ] {
        assert_contains(&project.expect(2, line).stderr, complaint);
    }
}

#[test]
fn an_input_is_never_overwritten_under_any_name() {
    let main = "(include \"part.scm\")";
    let project = Project::new(main);
    project.write("part.scm", "(display 1)");
    project.write("script", HELLO);
    symlink("main.scm", project.path("link")).unwrap();
    for flags in [
        "main.scm -o ./main.scm",
        "main.scm -o part.scm",
        "main.scm -o link",
        "main.scm --depfile part.scm",
        "script",
    ] {
        assert_contains(&project.expect(2, &format!("build {flags}")).stderr, "would overwrite the input");
    }
    assert_eq!(
        ["main.scm", "part.scm", "script"].map(|name| project.read(name)),
        [main, "(display 1)", HELLO]
    );
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let project = Project::new(HELLO);
    let pipe = project.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = thread::spawn(move || fs::read(pipe).unwrap());
    project.expect(0, "build main.scm -o pipe");
    assert!(fs::metadata(project.path("pipe")).unwrap().file_type().is_fifo());
    assert!(reader.join().unwrap().starts_with(b"\x7fELF"));
}

#[test]
fn file_names_are_only_names() {
    let project = Project::new("");
    project.write("-é $(x); y/a b.scm", HELLO);
    let mut command = project.command(&["build", "./-é $(x); y/a b.scm", "--depfile", "rule", "-o", "@o 'p"]);
    process::run(&mut command, None).unwrap().expect_status(0).unwrap();
    assert_eq!(project.execute("@o 'p"), "hello");
    assert_eq!(project.read("rule"), "@o\\ 'p: ./-é\\ $$(x);\\ y/a\\ b.scm\n");
}

#[test]
fn libraries_and_features_come_from_the_flags() {
    let project = Project::new(
        "(import (scheme base) (scheme write) (my n)) (display (cond-expand (loud (* n 10)) (else n)))",
    );
    project.write(
        "lib/my/n.sld",
        "(define-library (my n) (export n) (import (scheme base)) (begin (define n 4)))",
    );
    assert_contains(&project.expect(1, "build main.scm").stderr, "(my n)");
    project.expect(0, "build main.scm -I lib -D loud --depfile main.d");
    assert_eq!(project.execute("main"), "40");
    assert_eq!(project.read("main.d"), "main: lib/my/n.sld main.scm\n");
}

#[test]
fn executables_need_only_the_c_library_and_have_no_writable_code() {
    let project = Project::new(HELLO);
    for architecture in ARCHITECTURES {
        for (flag, is_static) in [("-O2", false), ("--static", true)] {
            project.expect(0, &format!("build main.scm --target {architecture} {flag}"));
            let mut program = process::executable(&project.path("main"), architecture, "60");
            process::run(&mut program, None).unwrap().expect(0, b"hello").unwrap();

            let mut readelf = process::limited("readelf");
            readelf.args(["--wide", "--segments", "--dynamic"]).arg(project.path("main"));
            let headers = process::run(&mut readelf, None).unwrap().stdout_text();
            assert!(headers.contains("GNU_STACK") && !headers.contains("RWE"), "{headers}");
            let mut needed = headers.lines().filter(|line| line.contains("(NEEDED)")).peekable();
            assert_eq!(needed.peek().is_none(), is_static, "{headers}");
            let glibc = ["[libc.", "[libm.", "[libpthread.", "[libdl.", "[ld-linux"];
            assert!(needed.all(|line| glibc.iter().any(|name| line.contains(name))), "{headers}");
        }
    }
}

#[test]
fn a_missing_linker_is_named() {
    let project = Project::new(HELLO);
    for architecture in ARCHITECTURES {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tailwater"));
        command.args(["build", "main.scm", "--target", architecture]).current_dir(project.path(""));
        let outcome = process::run(command.env("PATH", project.path("nowhere")), None).unwrap();
        assert_eq!(outcome.status, 1);
        let linker = if architecture == ARCH { "cc".into() } else { format!("{architecture}-linux-gnu-gcc") };
        assert_contains(&outcome.stderr, &format!("cannot find `{linker}`"));
    }
}

#[test]
fn timings_list_the_passes() {
    let stderr = Project::new(HELLO).expect(0, "build main.scm --timings").stderr;
    for row in ["peak MB", "\nexpand ", "\nlink ", "\ntotal "] {
        assert_contains(&stderr, row);
    }
}
