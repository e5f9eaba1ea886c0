//! Finds the routine that the standard library names in a use of `%call-runtime`.
//!
//! The libraries are lowered when the compiler is built, so a panic here fails the build.

use tailwater_abi::routines::ValueType;
use tailwater_core::{Literal, LiteralId};

use super::Lowerer;
use crate::{RoutineData, RoutineId};

impl Lowerer<'_> {
    pub(super) fn runtime_routine(&mut self, name: LiteralId, count: usize) -> RoutineData {
        let Literal::Symbol(name) = &self.core.literals[name] else {
            panic!("a routine is named by a symbol")
        };
        let id = find_routine(name, count).unwrap_or_else(|fault| panic!("the routine {name} {fault}"));
        self.tables.describe_routine(id)
    }
}

fn find_routine(name: &str, count: usize) -> Result<RoutineId, String> {
    let id = RoutineId::named(name).ok_or("has no row in crates/abi/src/routines/table.rs")?;
    let (params, result) = (id.signature().params, id.signature().result);
    if params.iter().chain(result).any(|&ty| ty == ValueType::Word) {
        return Err("is only for the code generator".into());
    }
    if params.len() != count {
        return Err(format!("takes {} arguments, but is given {count}", params.len()));
    }
    Ok(id)
}

#[test]
fn a_call_must_agree_with_the_table() {
    assert_eq!(find_routine("tw_equal", 2), Ok(RoutineId::tw_equal));
    assert_eq!(find_routine("tw_equal", 1), Err("takes 2 arguments, but is given 1".into()));
    assert!(find_routine("tw_equals", 2).unwrap_err().contains("has no row"));
    assert!(find_routine("tw_spread", 1).unwrap_err().contains("code generator"));
}
