//! A fixed slice of the generated programs that `make fuzz` tries at length.

use std::path::Path;

use tailwater_harness::fuzz::{Fuzzer, KINDS_OF_TRIAL, ROTATION};

fn check_seeds(seeds: std::ops::Range<u64>) {
    let fuzzer = Fuzzer::new(Path::new(env!("CARGO_BIN_EXE_tailwater")), true).unwrap();
    let (mut agreed, mut endless) = (0, 0);
    for seed in seeds {
        let verdict = fuzzer.check(seed);
        if let Some(disagreement) = verdict.disagreement {
            panic!("{disagreement}\n`make fuzz SEED={seed} COUNT=1` shrinks it");
        }
        agreed += verdict.agreed;
        endless += verdict.endless;
    }
    assert!(endless * 20 < agreed, "{endless} programs did not end at -O0, and so tested nothing");
}

// There are two halves so that two cores share them.

#[test]
fn first_half() {
    check_seeds(0..KINDS_OF_TRIAL);
}

#[test]
fn second_half() {
    check_seeds(ROTATION..ROTATION + KINDS_OF_TRIAL);
}
