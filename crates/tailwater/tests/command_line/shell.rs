//! How the compiler and its executables fit into a system: scripts, help, completions and an empty root.

use std::env::consts::ARCH;

use tailwater_harness::process::ARCHITECTURES;

use crate::{Project, assert_contains};

#[test]
fn a_script_gets_all_its_arguments_and_keeps_its_line_numbers() {
    let project = Project::new("");
    project.write(
        "script",
        "#!/usr/bin/env -S tailwater run -O1\n(write (cdr (command-line)))\n(newline)\n(car (read))",
    );
    let printed = project.shell("chmod +x script; ./script --help -O9 'a b' -- c; echo $?");
    assert!(printed.starts_with(r#"("--help" "-O9" "a b" "--" "c")"#), "{printed}");
    assert_contains(&printed, "script:4:1");
    assert!(printed.ends_with("70\n"), "{printed}");
}

#[test]
fn every_command_has_examples_a_manual_page_and_a_place_in_the_docs() {
    let project = Project::new("");
    assert_eq!(project.output("--version"), concat!("tailwater ", env!("CARGO_PKG_VERSION"), "\n"));
    project.expect(0, "manual man");
    let (help, docs) = (project.output("--help"), include_str!("../../../../docs/commands.md"));
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"build"), "{help}");
    for command in commands.into_iter().filter(|&command| command != "help") {
        let example = format!("tailwater {command}");
        assert_contains(
            project.output(&format!("{command} --help")).split("Examples:").nth(1).unwrap(),
            &example,
        );
        let page = project.read(&format!("man/tailwater-{command}.1"));
        assert_contains(page.split(".SH EXAMPLES").nth(1).unwrap(), &example);
        assert_contains(docs, &example);
    }
}

#[test]
fn bash_completes_commands_and_options() {
    let project = Project::new("");
    project.write(
        "try",
        r#"source <(tailwater completions bash)
           try() { COMP_WORDS=(tailwater "$@") COMP_CWORD=$#; _tailwater tailwater "${!#}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"; }
           try expl; try build --st"#,
    );
    assert_eq!(project.shell("bash try"), "explain explore\n--static\n");
}

#[test]
fn a_static_executable_runs_in_an_empty_root() {
    let project = Project::new(
        "(import (scheme base) (scheme file) (scheme inexact) (scheme write) (tailwater ffi))
         (define (count n) (if (= n 0) '() (cons n (count (- n 1)))))
         (write (list (length (count 1000000)) (log 1.0) ((foreign-procedure \"atoi\" (string) int) \"7\")
                      (map file-exists? '(\"/main\" \"/proc\" \"/etc\" \"/dev\"))))",
    );
    for architecture in ARCHITECTURES {
        project.shell("rm -rf root && mkdir root");
        project.expect(0, &format!("build main.scm --static --target {architecture} -o root/main"));
        let mut emulator = String::new();
        if architecture != ARCH {
            // The emulator comes along with its own libraries, which are of no use to the program.
            emulator = format!("/qemu-{architecture}");
            project.shell(&format!(
                "cp \"$(command -v qemu-{architecture})\" root &&
                 {{ ldd root{emulator} || true; }} | grep -o '/[^ ]*' | xargs -r cp -L --parents -t root"
            ));
        }
        let enter = r#"$([ "$(id -u)" = 0 ] || echo --map-root-user) --root=root"#;
        let printed = project.shell(&format!("unshare {enter} {emulator} /main"));
        assert_eq!(printed, "(1000000 0.0 7 (#t #f #f #f))");
    }
}
