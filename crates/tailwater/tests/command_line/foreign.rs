//! Linking with C libraries. `tests/programs/foreign` has the calls themselves.

use std::env::consts::ARCH;
use std::fs;

use tailwater_harness::files;
use tailwater_harness::process::{self, ARCHITECTURES};

use crate::{Project, assert_contains};

const CALLER: &str = "(import (scheme base) (scheme write) (tailwater ffi))
(define twice (foreign-procedure \"twice\" (pointer double) double))
(write (twice (foreign-callback (double) double (lambda (x) (* x 3))) 2))";

fn c_compiler(architecture: &str) -> String {
    if architecture == ARCH { "cc".into() } else { format!("{architecture}-linux-gnu-gcc") }
}

#[test]
fn shared_and_static_libraries_are_found_in_a_folder_and_a_change_is_noticed() {
    let project = Project::new(CALLER);
    project.write("c/own.c", "double twice(double (*f)(double), double x) { return f(f(x)) + EXTRA; }");
    for architecture in ARCHITECTURES {
        let (cc, flags) = (c_compiler(architecture), format!("--target {architecture} -O1 -l own -L c"));
        project.shell(&format!("rm -f c/lib*; {cc} -DEXTRA=0 -shared -fPIC c/own.c -o c/libown.so"));
        assert_eq!(project.output(&format!("run main.scm {flags}")), "18.0");
        project.shell(&format!("rm c/lib*; {cc} -DEXTRA=1 -c c/own.c && ar rcs c/libown.a own.o"));
        assert_eq!(project.output(&format!("run main.scm {flags}")), "19.0");
    }
}

#[test]
fn a_missing_function_or_library_is_named() {
    let project = Project::new(CALLER);
    let stderr = project.expect(1, "build main.scm -O0").stderr;
    assert_contains(&stderr, "no C library defines `twice`");
    assert_contains(&stderr, "main.scm:2:15");
    assert_contains(&project.expect(1, "build main.scm -O0 -l absent").stderr, "libabsent.so or libabsent.a");
}

/// `scripts/setup` installs zlib only for the machine itself.
#[test]
fn the_zlib_example_agrees_with_gzip_on_each_target_that_has_zlib() {
    let project = Project::new(&files::read_text(&files::root().join("docs/examples/gzip.scm")).unwrap());
    project.shell("seq 100000 > plain && gzip < plain > packed");
    for architecture in ARCHITECTURES {
        let build = format!("build main.scm -l z --target {architecture}");
        let library = project.shell(&format!("{} -print-file-name=libz.so", c_compiler(architecture)));
        if architecture != ARCH && !library.starts_with('/') {
            assert_contains(&project.expect(1, &build).stderr, "cannot find the C library of `-l z`");
            continue;
        }
        project.expect(0, &build);
        let run = |arguments: &[&str], input: &str| {
            let mut command = process::executable(&project.path("main"), architecture, "60");
            command.args(arguments).env("TAILWATER_GC_STRESS", "1");
            process::run(&mut command, Some(&project.path(input))).unwrap()
        };
        run(&["-d"], "packed").expect(0, project.read("plain").as_bytes()).unwrap();
        fs::write(project.path("ours"), run(&[], "plain").stdout).unwrap();
        project.shell("gzip -d < ours | cmp - plain");
        assert_contains(&run(&["-d"], "plain").stderr, "incorrect header check");
    }
}
