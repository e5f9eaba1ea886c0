//! What build tools and terminals rely on: the same bytes every time, dependency files, and progress.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use tailwater_harness::large::{Program, Shape};
use tailwater_harness::process;

use crate::{HELLO, Project, assert_contains};

const COMPILER: &str = env!("CARGO_BIN_EXE_tailwater");

#[test]
fn executables_are_the_same_from_any_folder_and_with_any_number_of_threads() {
    let project = Project::new(HELLO);
    let program = Program::generate(Shape::Libraries, 1200);
    program.write(&project.path("near")).unwrap();
    let far = program.write(&project.path("far/away")).unwrap();
    let ways =
        [("near", "main.scm", "1"), ("", "./near/main.scm", "2"), ("near", far.to_str().unwrap(), "7")];
    let [first, others @ ..] = ways.map(|(folder, source, threads)| {
        let mut command = project.command(&["build", source, "-o"]);
        command.arg(project.path("out")).current_dir(project.path(folder)).env("RAYON_NUM_THREADS", threads);
        process::run(&mut command, None).unwrap().expect_status(0).unwrap();
        fs::read(project.path("out")).unwrap()
    });
    assert!(others.iter().all(|other| *other == first));
}

#[test]
fn an_executable_names_its_sources_from_their_folder_and_run_names_them_as_given() {
    let project = Project::new(HELLO);
    project.write("source/fails.scm", "(car (read))");
    project.expect(0, "build source/fails.scm");
    let built = process::run(&mut process::limited(project.path("fails")), None).unwrap();
    assert_contains(&built.stderr, " fails.scm:1:1");
    assert_contains(&project.expect(70, "run source/fails.scm").stderr, " source/fails.scm:1:1");
}

#[test]
fn make_rebuilds_just_when_a_file_that_was_read_changes() {
    let project = Project::new("(import (scheme write) (my words))\n(display word)");
    project.write(
        "my/words.sld",
        "(define-library (my words) (import (scheme base)) (export word) (include \"a word.scm\"))",
    );
    project.write("my/a word.scm", "(define word 1)");
    project.write("other.scm", "");
    let rules = "main: main.scm\n\t$(TAILWATER) build $< -o $@ --depfile $@.d\n-include main.d\n%.scm:: ;\n%.sld:: ;\n";
    project.write("Makefile", rules);
    let rebuilds = |changed: &str| {
        // Times are set, and not left to a clock that may be too coarse to tell them apart.
        let long_ago = SystemTime::now() - Duration::from_secs(1000);
        for (name, age) in
            [("main.scm", 0), ("my/words.sld", 0), ("my/a word.scm", 0), ("main", 10), (changed, 20)]
        {
            let _ = File::open(project.path(name))
                .and_then(|file| file.set_modified(long_ago + Duration::from_secs(age)));
        }
        let mut make = process::limited("make");
        make.env_remove("MAKEFLAGS").env("TAILWATER", COMPILER).env("TAILWATER_CACHE", project.path("cache"));
        let outcome = process::run(make.current_dir(project.path("")), None).unwrap();
        outcome.expect_status(0).unwrap();
        outcome.stdout_text().contains("--depfile")
    };
    assert!(rebuilds("main.scm"));
    assert!(!rebuilds("other.scm"));
    project.write("my/a word.scm", "(define word 2)");
    assert!(rebuilds("my/a word.scm"));
    assert_eq!(project.execute("main"), "2");

    project.write("main.scm", HELLO);
    fs::remove_dir_all(project.path("my")).unwrap();
    assert!(rebuilds("main.scm"));
    assert_eq!(project.execute("main"), "hello");
}

/// Makes the command find a C compiler that runs `delay` before it links.
fn delay_the_link(project: &Project, command: &mut Command, delay: &str) {
    project.write("slow/cc", &format!("#!/bin/sh\n{delay}\nPATH=${{PATH#*:}} exec cc \"$@\"\n"));
    fs::set_permissions(project.path("slow/cc"), Permissions::from_mode(0o755)).unwrap();
    command.env("PATH", format!("{}:{}", project.path("slow").display(), std::env::var("PATH").unwrap()));
}

#[test]
fn a_long_build_shows_progress_on_a_terminal_and_erases_it() {
    let project = Project::new(HELLO);
    // `script` runs the compiler on a pseudo-terminal, and copies to its own output what appears there.
    let mut command = process::limited("script");
    command
        .args(["-qec", "\"$TAILWATER\" build --no-cache main.scm", "/dev/null"])
        .env("TAILWATER", COMPILER);
    let wait = format!("until [ ! -e '{}' ]; do sleep 0.1; done", project.path("gate").display());
    delay_the_link(&project, &mut command, &wait);
    project.write("gate", "");
    let mut child =
        command.current_dir(project.path("")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut terminal, mut shown) = (child.stdout.take().unwrap(), String::new());
    while !shown.contains(" s: link") {
        assert!(terminal.by_ref().take(1).read_to_string(&mut shown).unwrap() > 0, "{shown:?}");
    }
    fs::remove_file(project.path("gate")).unwrap();
    terminal.read_to_string(&mut shown).unwrap();
    assert!(child.wait().unwrap().success());
    assert_contains(&shown, "compiling, ");
    assert!(shown.ends_with(&format!("{:20}\r", "")) && !shown.contains('\n'), "{shown:?}");
}

#[test]
fn a_long_build_is_silent_elsewhere() {
    let project = Project::new(HELLO);
    let mut command = project.command(&["build", "main.scm"]);
    delay_the_link(&project, &mut command, "sleep 2.5");
    let outcome = process::run(&mut command, None).unwrap();
    assert_eq!((outcome.status, &outcome.stderr[..]), (0, ""));
}

#[test]
fn hello_world_is_under_a_megabyte() {
    let project = Project::new(HELLO);
    project.expect(0, "build main.scm");
    let bytes = fs::metadata(project.path("main")).unwrap().len();
    assert!(bytes < 1_000_000, "it has {bytes} bytes");
}
