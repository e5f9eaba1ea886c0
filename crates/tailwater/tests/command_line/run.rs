//! `run`: what reaches the program, and when the cache may be believed.

use std::fs;
use std::path::PathBuf;
use std::thread;

use tailwater_harness::process::ARCHITECTURES;

use crate::{HELLO, Project, assert_contains};

impl Project {
    /// The output of `run`, and whether it came without compiling.
    #[track_caller]
    fn run_cached(&self, flags: &str) -> (String, bool) {
        let outcome = self.expect(0, format!("run main.scm --timings {flags}").trim_end());
        (outcome.stdout_text(), !outcome.stderr.contains("expand"))
    }

    fn cache_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path("cache/tailwater-executables")).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

#[test]
fn input_arguments_and_status_pass_through() {
    let project = Project::new("(write (cons (read) (command-line))) (exit 7)");
    project.write("stdin", "(1 2)");
    for architecture in ARCHITECTURES {
        for cache in ["", "", " --no-cache"] {
            let outcome = project.expect(7, &format!("run main.scm --target {architecture}{cache} -- -O9 é"));
            assert_eq!(outcome.stdout_text(), r#"((1 2) "main.scm" "-O9" "é")"#);
        }
    }
}

#[test]
fn a_run_time_error_names_the_operation_the_value_and_the_place() {
    let project = Project::new("(display \"before\")\n(define (first x)\n  (car x))\n(first (read))\n");
    project.write("stdin", "12345");
    for level in ["-O0", "-O2"] {
        let outcome = project.expect(70, &format!("run main.scm {level}"));
        assert_eq!(outcome.stdout_text(), "before");
        for part in ["car", "12345", "main.scm:3:3"] {
            assert_contains(&outcome.stderr, part);
        }
    }
}

#[test]
fn the_cache_notices_every_kind_of_change() {
    let library = |n| {
        format!(
            "(define-library (n) (export n) (import (scheme base)) (begin (define-syntax n (syntax-rules () ((_) {n})))))"
        )
    };
    let project = Project::new("(import (scheme base) (scheme write) (n)) (include \"part.scm\")");
    project.write("part.scm", "(display (n))");
    project.write("lib/n.sld", &library(1));
    assert_eq!(project.run_cached("-I lib"), ("1".into(), false));
    assert_eq!(project.run_cached("-I lib"), ("1".into(), true));

    project.write("part.scm", "(display (cond-expand (minus (- (n))) (else (* 2 (n)))))");
    assert_eq!(project.run_cached("-I lib"), ("2".into(), false));
    project.write("lib/n.sld", &library(2));
    assert_eq!(project.run_cached("-I lib"), ("4".into(), false));
    // This one shadows the other, since the program's folder is searched first.
    project.write("n.sld", &library(3));
    assert_eq!(project.run_cached("-I lib"), ("6".into(), false));
    assert_eq!(project.run_cached("-I lib -D minus"), ("-3".into(), false));
    assert_eq!(project.run_cached("-I lib -O0"), ("6".into(), false));
    assert_eq!(project.run_cached("-I lib"), ("6".into(), true));
    fs::remove_file(project.path("part.scm")).unwrap();
    assert_contains(&project.expect(1, "run main.scm -I lib").stderr, "part.scm");
}

#[test]
fn a_truncated_entry_is_built_again() {
    let project = Project::new(HELLO);
    project.run_cached("");
    let files = project.cache_files();
    assert_eq!(files.len(), 2);
    for file in files {
        let bytes = fs::read(&file).unwrap();
        fs::write(&file, &bytes[..bytes.len() - 1]).unwrap();
        assert_eq!(project.run_cached(""), ("hello".into(), false));
        assert_eq!(project.run_cached(""), ("hello".into(), true));
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_done_without() {
    let project = Project::new(HELLO);
    // Permissions would not stop root, but a file in the folder's place does.
    project.write("cache", "a file");
    assert_eq!(project.run_cached(""), ("hello".into(), false));
    assert_eq!(project.read("cache"), "a file");
}

#[test]
fn no_cache_neither_reads_nor_writes() {
    let project = Project::new(HELLO);
    assert_eq!(project.run_cached("--no-cache"), ("hello".into(), false));
    assert!(!project.path("cache").exists());
    project.run_cached("");
    assert_eq!(project.run_cached("--no-cache"), ("hello".into(), false));
}

#[test]
fn an_unreadable_library_that_shadows_another_is_reported() {
    let project = Project::new("(import (n))");
    project.write("lib/n.sld", "(define-library (n))");
    project.run_cached("-I lib");
    fs::create_dir(project.path("n.sld")).unwrap();
    assert_contains(&project.expect(1, "run main.scm -I lib").stderr, "cannot read");
}

#[test]
fn runs_may_race_for_one_entry() {
    let project = Project::new(HELLO);
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(project.output("run main.scm"), "hello"));
        }
    });
    assert_eq!(project.run_cached(""), ("hello".into(), true));
}
