//! Which functions may return to their callers.
//!
//! The search goes forward from each entry. At a call of a function that is not yet known to return, it
//! waits until that is known, so each continuation is visited at most twice.

use cranelift_entity::{EntitySet, SecondaryMap};
use tailwater_ir::cps::{Block, Cont, ExitKind, Program};
use tailwater_ir::{Callee, Func, Tables};

pub struct Returning(EntitySet<Func>);

impl Returning {
    pub fn find(program: &Program) -> Returning {
        let mut returning = Returning(EntitySet::new());
        let mut waiting = SecondaryMap::<Func, Vec<(Func, Cont)>>::new();
        let mut seen = SecondaryMap::<Func, EntitySet<Cont>>::with_capacity(program.functions.len());
        let mut pending: Vec<_> = program.live_functions().map(|(func, _)| (func, Cont::ENTRY)).collect();
        while let Some((func, cont)) = pending.pop() {
            if returning.0.contains(func) {
                continue;
            }
            let block = &program.functions[func].body[cont];
            match block.exit.kind {
                ExitKind::Call(Callee::Direct(callee), _) if !returning.0.contains(callee) => {
                    waiting[callee].push((func, cont));
                }
                _ if !returning.may_complete(&program.tables, block) => {}
                ExitKind::Return | ExitKind::Call(_, None) => {
                    returning.0.insert(func);
                    pending.append(&mut waiting[func]);
                }
                _ => {
                    let unseen = block.exit.successors().into_iter().filter(|&next| seen[func].insert(next));
                    pending.extend(unseen.map(|next| (func, next)));
                }
            }
        }
        returning
    }

    /// An unknown procedure is taken to return.
    pub fn may_return(&self, callee: Callee) -> bool {
        match callee {
            Callee::Direct(func) => self.0.contains(func),
            Callee::Resume => false,
            Callee::Generic | Callee::Exact | Callee::Apply | Callee::Capture(_) => true,
        }
    }

    /// Whether every statement of the block, and its call if it has one, may return.
    pub fn may_complete(&self, tables: &Tables, block: &Block) -> bool {
        !matches!(block.exit.kind, ExitKind::Call(callee, _) if !self.may_return(callee))
            && !block.statements.iter().any(|statement| statement.op.never_returns(tables))
    }
}
