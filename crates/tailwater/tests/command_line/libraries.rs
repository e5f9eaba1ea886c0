//! What importing the SRFIs costs, and that `eval` sees them.

use std::fs;

use crate::Project;

const NUMBERS: [u32; 31] = [
    1, 2, 4, 6, 8, 9, 11, 13, 14, 16, 23, 26, 27, 28, 31, 39, 41, 48, 64, 69, 111, 125, 128, 130, 132, 133,
    141, 143, 144, 151, 158,
];
const LARGE_NAMES: &str =
    "bitwise box charset comparator division fixnum flonum generator hash-table list sort stream vector";

#[test]
fn unused_imports_leave_the_object_file_unchanged() {
    let numbered = NUMBERS.iter().map(|number| format!("(prefix (srfi {number}) s{number}:)"));
    let named = LARGE_NAMES.split(' ').map(|name| format!("(prefix (scheme {name}) {name}:)"));
    let vectors = ["base", "u8", "s32", "f64", "c128"]
        .map(|tag| format!("(prefix (srfi 160 {tag}) a{tag}:) (prefix (scheme vector {tag}) b{tag}:)"));
    let all: String = numbered.chain(named).chain(vectors).collect();
    for level in ["-O0", "-O2"] {
        let [with, without] = [all.as_str(), ""].map(|imports| {
            let project =
                Project::new(&format!("(import (scheme base) (scheme write) {imports})\n(display (list 1))"));
            project.expect(0, &format!("build main.scm {level} --emit obj -o main.o"));
            fs::read(project.path("main.o")).unwrap()
        });
        assert!(with == without, "at {level}, {} bytes become {}", without.len(), with.len());
    }
}

#[test]
fn evaluated_code_uses_the_procedures_and_macros_of_srfis() {
    let project = Project::new(
        "(import (scheme base) (scheme eval) (scheme write) (srfi 64))
         (write (eval '(list (string-upcase \"abc\" 1) (string-index \"a1\" char-set:digit)
                             (stream->list (stream-of (* n n) (n in (stream 1 2))))
                             (hash-table-ref (hash-table (make-default-comparator) 1 2) 1.0)
                             (test-with-runner (test-runner-null) (test-eqv 1 1) (test-result-kind)))
                      (environment '(scheme base) '(srfi 13) '(scheme charset) '(scheme stream)
                                   '(srfi 125) '(srfi 128) '(srfi 64))))
         (write (test-read-eval-string \"(+ 3 4)\"))",
    );
    assert_eq!(project.output("run -O0 main.scm"), "(\"BC\" 1 (1 4) 2 pass)7");
}
