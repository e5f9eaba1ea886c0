//! Finds which passes fire on generated programs: those without which the machine code is different.

use super::variant::Variant;
use super::{Fuzzer, source};
use crate::Result;

impl Fuzzer {
    /// Each pass, with the number of these seeds on whose batch it fires.
    pub fn count_firings(&self, seeds: std::ops::Range<u64>) -> Result<Vec<(&str, usize)>> {
        let mut counts: Vec<_> = self.passes.iter().map(|pass| (pass.as_str(), 0)).collect();
        for text in seeds.map(source) {
            let object = |variant: Variant| variant.build(&self.compiler, &text, "obj")?.bytes();
            let whole = object(Variant::at("-O2"))?;
            for (pass, count) in &mut counts {
                *count += usize::from(object(Variant::at("-O2").without([pass.to_string()]))? != whole);
            }
        }
        Ok(counts)
    }
}
