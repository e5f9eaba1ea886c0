//! Finds which passes fire on generated programs: those without which the machine code is different.

use std::ops::Range;

use super::Fuzzer;
use super::variant::Variant;
use crate::Result;

impl Fuzzer {
    /// Each pass that is `wanted`, or all if none is, with the number of these seeds on whose batch it fires.
    pub fn count_firings(&self, seeds: Range<u64>, wanted: &[String]) -> Result<Vec<(String, usize)>> {
        let passes = if wanted.is_empty() { &self.passes } else { wanted };
        let mut counts: Vec<_> = passes.iter().map(|pass| (pass.clone(), 0)).collect();
        for text in seeds.map(|seed| self.source(seed)) {
            let object = |variant: Variant| variant.build(&self.compiler, &text, "obj")?.bytes();
            let whole = object(Variant::at("-O2"))?;
            for (pass, count) in &mut counts {
                *count += usize::from(object(Variant::at("-O2").without([pass.clone()]))? != whole);
            }
        }
        Ok(counts)
    }
}
