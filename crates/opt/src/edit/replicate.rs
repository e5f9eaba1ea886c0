//! Copies some continuations of a closure-converted function within its own body.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, Cont};
use tailwater_ir::{Atom, Tables, Var};

#[derive(Default)]
pub(crate) struct Replica {
    pub conts: FxHashMap<Cont, Cont>,
    pub vars: FxHashMap<Var, Var>,
}

impl Replica {
    /// The copies bind new variables and go to each other. `renamed` are given new variables too,
    /// which the caller must bind.
    pub(crate) fn new(tables: &mut Tables, body: &mut Body, conts: &[Cont], renamed: &[Var]) -> Replica {
        let mut replica = Replica::default();
        let bound = conts.iter().flat_map(|&cont| body[cont].definitions());
        replica.vars.extend(renamed.iter().copied().chain(bound).map(|var| (var, tables.duplicate(var))));
        replica.conts.extend(conts.iter().map(|&cont| (cont, body.push(body[cont].clone()))));
        for cont in conts {
            let block = &mut body[replica.conts[cont]];
            let results = block.statements.iter_mut().filter_map(|statement| statement.result.as_mut());
            block.params.iter_mut().chain(results).for_each(|var| *var = replica.vars[var]);
            block.operands_mut().for_each(|operand| *operand = replica.atom(*operand));
            block.exit.map_successors(|next| replica.conts.get(&next).copied().unwrap_or(next));
        }
        replica
    }

    pub(crate) fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| self.vars.get(&var)).map_or(atom, |&copy| copy.into())
    }
}
