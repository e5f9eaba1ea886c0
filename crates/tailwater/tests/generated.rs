//! A fixed slice of the generated programs that `make fuzz` tries at length.

use std::path::Path;

use tailwater_harness::fuzz::{Fuzzer, Verdict};

fn check_seeds(seeds: std::ops::Range<u64>) {
    let fuzzer = Fuzzer::new(Path::new(env!("CARGO_BIN_EXE_tailwater")), true).unwrap();
    let mut endless = 0;
    for seed in seeds {
        match fuzzer.check(seed) {
            Verdict::Agreed => {}
            Verdict::Endless => endless += 1,
            Verdict::Disagreed(disagreement) => {
                panic!("{}\n`make fuzz SEED={seed} COUNT=1` shrinks it", disagreement.description)
            }
        }
    }
    assert!(endless <= 3, "{endless} programs did not end at -O0, and so tested nothing");
}

// There are two halves so that two cores share them.

#[test]
fn first_half() {
    check_seeds(0..24);
}

#[test]
fn second_half() {
    check_seeds(24..48);
}
