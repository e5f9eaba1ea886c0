//! The functions that are only called by name, and so may change how they are called.

use std::ops::BitOr;

use cranelift_entity::SecondaryMap;
use tailwater_ir::cps::{ExitKind, Program};
use tailwater_ir::{Atom, Callee, Entry, Func};

use crate::calls::{Census, live_funcs};
use crate::union_find::UnionFind;

pub fn private_functions(program: &Program) -> Vec<Func> {
    let census = Census::take(program);
    let is_private = |&func: &Func| program.functions[func].entry == Entry::Unused && !census.escapes[func];
    live_funcs(program).into_iter().filter(is_private).collect()
}

/// What each one may return, joined from `describe` of the values, in each position. Functions that are linked
/// by tail calls must return alike, so they get the same, which is `unknown` if one of them is not private.
pub fn summarize_results<T: Copy + Default + BitOr<Output = T>>(
    program: &Program,
    private: &[Func],
    describe: impl Fn(Atom) -> T,
    unknown: T,
) -> Vec<Vec<T>> {
    let mut classes = UnionFind::default();
    let mut is_fixed = SecondaryMap::<Func, bool>::with_default(true);
    private.iter().for_each(|&func| is_fixed[func] = false);
    for (func, function) in program.live_functions() {
        for block in function.body.values() {
            match block.exit.kind {
                ExitKind::Call(Callee::Direct(callee), None) => classes.unite(func, callee),
                ExitKind::Call(_, None) => is_fixed[func] = true,
                _ => {}
            }
        }
    }
    let mut returned = SecondaryMap::<Func, Vec<T>>::new();
    for (func, function) in program.live_functions() {
        let types = &mut returned[classes.find(func)];
        types.resize(function.results.len(), T::default());
        if is_fixed[func] {
            types.fill(unknown);
        }
        for block in function.body.values().filter(|block| block.exit.kind == ExitKind::Return) {
            types.iter_mut().zip(&block.exit.args).for_each(|(ty, &value)| *ty = *ty | describe(value));
        }
    }
    private.iter().map(|&func| returned[classes.find(func)].clone()).collect()
}
