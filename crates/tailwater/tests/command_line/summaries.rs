//! The cache of summaries: what it saves, what it notices, and the faults that it survives.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;
use std::thread;

use tailwater_harness::process;

use crate::{Project, assert_contains};

const COMPILER: &str = env!("CARGO_BIN_EXE_tailwater");
const FOLDER: &str = "cache/tailwater-summaries";
const BUILD: &str = "build main.scm -I lib -O1 --timings --emit obj -o";

fn factor_library(factor: u32) -> String {
    format!(
        "(define-library (factor) (export scaled) (import (scheme base))
           (begin (define-syntax scaled (syntax-rules () ((_ x) (* x {factor}))))))"
    )
}

/// The program prints `(20 . a)`, and then fails in `(pairs)` if its input is not empty.
fn project() -> Project {
    let project = Project::new(
        "(import (scheme base) (scheme read) (scheme write) (pairs))
         (write (paired 'a))\n(let ((x (read))) (unless (eof-object? x) (write (first x))))",
    );
    project.write("lib/factor.sld", &factor_library(2));
    project.write(
        "lib/pairs.sld",
        "(define-library (pairs) (export paired first) (import (scheme base) (factor)) (include \"base.inc\")
(begin (define (paired x) (cons (scaled base) x)) (define (first x)
(car x))))",
    );
    project.write("lib/base.inc", "(define base 10)");
    project
}

fn reused(timings: &str) -> usize {
    let (_, rest) = timings.split_once("the cache had summaries for ").unwrap_or_else(|| panic!("{timings}"));
    rest.split(' ').next().unwrap().parse().unwrap()
}

impl Project {
    /// Builds with the cache and without, which must give the same bytes. Says how many summaries were reused.
    #[track_caller]
    fn build_both_ways(&self) -> usize {
        let timings = self.expect(0, &format!("{BUILD} cached.o")).stderr;
        assert_eq!(reused(&self.expect(0, &format!("{BUILD} fresh.o --no-cache")).stderr), 0);
        assert!(fs::read(self.path("cached.o")).unwrap() == fs::read(self.path("fresh.o")).unwrap());
        reused(&timings)
    }

    fn summaries(&self) -> Vec<PathBuf> {
        fs::read_dir(self.path(FOLDER)).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    /// Runs a shell's command line, in which `$0` is the compiler. It may fail.
    fn attempt(&self, line: &str) -> process::Outcome {
        let mut command = process::limited("sh");
        command
            .args(["-c", line, COMPILER])
            .current_dir(self.path(""))
            .env("TAILWATER_CACHE", self.path("cache"));
        process::run(&mut command, None).unwrap()
    }
}

#[test]
fn edits_to_an_include_a_macro_and_the_search_path_are_noticed() {
    let project = project();
    assert_eq!([project.build_both_ways(), project.build_both_ways()], [0, 2]);
    project.write("lib/base.inc", "(define base 11)");
    assert_eq!(project.build_both_ways(), 1);
    project.write("lib/factor.sld", &factor_library(3));
    assert_eq!(project.build_both_ways(), 0);
    // The program's own folder is searched first.
    project.write("factor.sld", &factor_library(4));
    assert_eq!(project.build_both_ways(), 0);
    assert_eq!(project.output("run main.scm -I lib -O1"), "(44 . a)");
    fs::remove_file(project.path("factor.sld")).unwrap();
    assert_eq!(project.build_both_ways(), 1);
    assert_eq!(reused(&project.expect(0, &format!("{BUILD} other.o -D feature")).stderr), 0);
}

#[test]
fn an_error_in_a_reused_library_has_its_position() {
    for level in ["-O1", "-O2"] {
        let project = project();
        project.write("stdin", "5");
        let line = format!("run main.scm -I lib {level} --timings");
        project.expect(70, &line);
        project.write("main.scm", &format!(";; This moves every position.\n{}", project.read("main.scm")));
        let messages = project.expect(70, &line).stderr;
        assert_eq!(reused(&messages), 2);
        assert_contains(&messages, "lib/pairs.sld:3:1");
        assert_contains(&messages, "main.scm:4:50");
    }
}

#[test]
fn a_reused_library_still_gets_its_warnings_and_its_place_in_the_depfile() {
    let project = project();
    project.write("lib/base.inc", "(define base (vector-ref \"text\" 0))");
    for expected in [0, 2] {
        let messages = project.expect(0, &format!("{BUILD} main.o --depfile main.d")).stderr;
        assert_eq!(reused(&messages), expected);
        assert_contains(&messages, "always-fails");
        assert_contains(&messages, "base.inc:1:14");
        assert_contains(&project.read("main.d"), "lib/base.inc lib/factor.sld lib/pairs.sld");
    }
}

#[test]
fn a_damaged_summary_is_made_again() {
    let project = project();
    project.build_both_ways();
    let files = project.summaries();
    let (whole, other) = (fs::read(&files[0]).unwrap(), fs::read(&files[1]).unwrap());
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&whole[..whole.len() - 1], &whole[..whole.len() / 2], &[], &flipped, &other] {
        fs::write(&files[0], damaged).unwrap();
        assert_eq!(project.build_both_ways(), 1);
    }
    assert_eq!(project.build_both_ways(), 2);
}

#[test]
fn a_kill_in_the_middle_of_a_write_leaves_no_entry() {
    let project = project();
    project.write("lib/base.inc", &format!("(define base (string-length \"{}\"))", "x".repeat(20_000)));
    // The kernel stops the process when a file grows past these few blocks, as the second summary does.
    assert_ne!(project.attempt(&format!("ulimit -c 0; ulimit -f 8; exec \"$0\" {BUILD} main.o")).status, 0);
    assert_eq!([project.build_both_ways(), project.build_both_ways()], [1, 2]);
}

#[test]
fn a_folder_that_cannot_be_written_is_still_read() {
    let project = project();
    project.build_both_ways();
    project.write("lib/base.inc", "(define base 11)");
    fs::set_permissions(project.path(FOLDER), Permissions::from_mode(0o555)).unwrap();
    assert_eq!(project.build_both_ways(), 1);
    fs::set_permissions(project.path(FOLDER), Permissions::from_mode(0o755)).unwrap();
    // Permissions do not stop root, but a file in the folder's place does.
    fs::remove_dir_all(project.path(FOLDER)).unwrap();
    project.write(FOLDER, "a file");
    assert_eq!([project.build_both_ways(), project.build_both_ways()], [0, 0]);
}

/// The projects have the same `pairs.sld` and so one entry for it, but each needs another summary there.
#[test]
fn builds_may_race_for_one_summary() {
    let shared = project();
    thread::scope(|scope| {
        for factor in 2..5 {
            let cache = shared.path("cache");
            scope.spawn(move || {
                let project = project();
                project.write("lib/factor.sld", &factor_library(factor));
                fs::create_dir_all(&cache).unwrap();
                std::os::unix::fs::symlink(cache, project.path("cache")).unwrap();
                for _ in 0..4 {
                    project.build_both_ways();
                }
            });
        }
    });
    assert_eq!(shared.summaries().len(), 4);
}

#[test]
fn the_cache_stays_within_its_limit() {
    let project = project();
    for version in 0..4 {
        let text = version.to_string().repeat(200_000);
        project.write(
            "lib/factor.sld",
            &factor_library(2).replace("(begin", &format!("(begin \"{text}\" (list \"{text}\")")),
        );
        assert_eq!(project.attempt(&format!("TAILWATER_CACHE_MB=2 \"$0\" {BUILD} main.o")).status, 0);
        let bytes: u64 = project.summaries().iter().map(|path| fs::metadata(path).unwrap().len()).sum();
        assert!((200_000..=1 << 20).contains(&bytes), "{bytes}");
    }
    assert!(project.summaries().len() < 5);
    assert_eq!(project.build_both_ways(), 2);
}

#[test]
fn another_build_of_the_compiler_shares_nothing() {
    let project = project();
    project.build_both_ways();
    // A copy made by this process might still be open in a child of another thread when it is run.
    assert!(Command::new("cp").arg(COMPILER).arg(project.path("copy")).status().unwrap().success());
    assert_eq!(reused(&project.attempt(&format!("./copy {BUILD} main.o")).stderr), 0);
}

#[test]
fn the_cache_is_in_the_platforms_folder() {
    let project = project();
    let places = [("XDG_CACHE_HOME=$PWD/xdg", "xdg/tailwater"), ("XDG_CACHE_HOME=", "home/.cache/tailwater")];
    for (setting, place) in places {
        project.attempt(&format!("TAILWATER_CACHE= HOME=$PWD/home {setting} \"$0\" {BUILD} main.o"));
        assert!(project.path(place).join("tailwater-summaries").is_dir(), "{setting}");
    }
}

#[test]
fn a_program_from_a_pipe_can_be_expanded_twice() {
    let outcome =
        Project::new("").attempt("echo '(write (pair? (features)))' | \"$0\" run -O0 --timings /dev/stdin");
    assert_contains(&outcome.stderr, "expanded as a whole");
    assert_eq!(outcome.stdout_text(), "#t");
}

#[test]
fn a_large_program_gets_the_warnings_that_a_small_one_does() {
    let filler: String =
        (0..3000).map(|n| format!("(define (f{n} a b c d e f g h i j k l m n) a)\n")).collect();
    let last = "(define digits \"0123\")\n(display (string-ref digits 4))";
    let messages = Project::new(&format!("{filler}{last}")).expect(0, &format!("{BUILD} main.o")).stderr;
    assert_contains(&messages, "always-fails");
}
