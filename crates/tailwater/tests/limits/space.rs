//! Programs that are safe for space run in the same small heap and stack at ten times the length.

use tailwater_harness::process;

use crate::{LEVELS, build};

const PROGRAM: &str = include_str!("space.scm");
const WAYS: &str = "filter traversal forcing flat-closures shared-closures assigned-variables dead-variables \
    many-arguments passing-style coroutines tail-captures winding tail-positions";

#[test]
fn memory_is_flat_at_every_level() {
    for level in LEVELS {
        let (executable, _folder) = build(PROGRAM, &[level]);
        let run = |way: &str, length: &str| {
            let mut command = process::limited(&executable);
            command.env("TAILWATER_HEAP_LIMIT", "256K").env("TAILWATER_STACK_LIMIT", "256K");
            process::run(command.args([way, length]), None).unwrap()
        };
        for way in WAYS.split(' ') {
            for length in ["100000", "1000000"] {
                let outcome = run(way, length).expect(0, length.as_bytes());
                outcome.unwrap_or_else(|failure| panic!("{level} {way} {length}: {failure}"));
            }
        }
        assert!(run("leak", "100000").stderr.contains("heap exhausted"), "the limit would not show a leak");
    }
}
