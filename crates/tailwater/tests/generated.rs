//! A fixed slice of the generated and mutated programs that `make fuzz` and `make mutate` try at length.

use std::path::Path;

use tailwater_harness::fuzz::{Fuzzer, KINDS_OF_TRIAL, ROTATION, Settings};

/// Returns how many programs agreed, and how many were discarded.
fn check_seeds(seeds: std::ops::Range<u64>, mutate: bool) -> (usize, usize) {
    let settings = Settings { mutate, ..Settings::default() };
    let fuzzer = Fuzzer::new(Path::new(env!("CARGO_BIN_EXE_tailwater")), settings).unwrap();
    let (mut agreed, mut discarded) = (0, 0);
    for seed in seeds {
        let verdict = fuzzer.check(seed);
        if let Some(disagreement) = verdict.disagreement {
            let target = if mutate { "mutate" } else { "fuzz" };
            panic!("{disagreement}\n`make {target} SEED={seed} COUNT=1` shrinks it");
        }
        agreed += verdict.agreed;
        discarded += verdict.discarded;
    }
    (agreed, discarded)
}

fn check_batches(first: u64) {
    let (agreed, endless) = check_seeds(first..first + KINDS_OF_TRIAL, false);
    assert!(endless * 20 < agreed, "{endless} programs did not end at -O0, and so tested nothing");
}

// There are two halves so that two cores share them.

#[test]
fn first_half() {
    check_batches(0);
}

#[test]
fn second_half() {
    check_batches(ROTATION);
}

#[test]
fn mutants() {
    let (agreed, discarded) = check_seeds(0..ROTATION, true);
    assert!(discarded < 2 * agreed, "{discarded} mutants were discarded, and so tested nothing");
}
