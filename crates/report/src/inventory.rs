//! The checks, closures and calls of a program, by their place in the source.
//!
//! Every pass keeps the span of what it rewrites, so the inventories of a program before and after
//! optimization show what became of each.

use std::collections::BTreeMap;

use tailwater_ir::cps::{ExitKind, Program};
use tailwater_ir::{Author, Callee, Op, Test, Type};
use tailwater_syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    TypeCheck(Type),
    BoundsCheck,
    /// Arithmetic or a comparison that takes any numbers.
    Generic,
    /// A test that picks a version of the code for one kind of number.
    Dispatch,
    /// Fixnum arithmetic that tests for overflow.
    CheckedFixnum,
    Fixnum,
    Flonum,
    Closure,
    /// Through a closure, with or without a count of the arguments.
    GenericCall,
    ExactCall,
    DirectCall,
}

/// How many copies there are of each item at each place. Cold code is left out for arithmetic, where
/// it only stands behind a quicker version.
pub(crate) type Inventory = BTreeMap<Span, BTreeMap<Item, usize>>;

pub(crate) fn inventory(program: &Program) -> Inventory {
    let mut inventory = Inventory::new();
    for (_, function) in program.live_functions() {
        for block in function.body.values() {
            let statements =
                block.statements.iter().map(|statement| (statement.site, statement_item(statement.op)));
            for (site, item) in statements.chain([(block.exit.site, exit_item(&block.exit.kind))]) {
                let is_fallback = item == Some(Item::Generic) && (block.cold || function.cold);
                if let Some(item) = item.filter(|_| site.span.is_user() && !is_fallback) {
                    *inventory.entry(site.span).or_default().entry(item).or_default() += 1;
                }
            }
        }
    }
    inventory
}

fn statement_item(op: Op) -> Option<Item> {
    Some(match op {
        Op::Check(ty) => Item::TypeCheck(ty),
        Op::CheckIndex => Item::BoundsCheck,
        Op::Generic(_) => Item::Generic,
        Op::Fixnum(_) | Op::Word(_) | Op::WrappingMultiplyAdd => Item::Fixnum,
        Op::Flonum(_) => Item::Flonum,
        Op::Closure(_) => Item::Closure,
        _ => return None,
    })
}

fn exit_item(kind: &ExitKind) -> Option<Item> {
    Some(match kind {
        ExitKind::Branch(Test::Generic(_), ..) => Item::Generic,
        ExitKind::Branch(Test::Is(_, Author::Compiler), ..) => Item::Dispatch,
        ExitKind::Branch(Test::Fixnum(_) | Test::Word(_), ..) => Item::Fixnum,
        ExitKind::Branch(Test::Flonum(_), ..) => Item::Flonum,
        ExitKind::Attempt(..) => Item::CheckedFixnum,
        ExitKind::Call(Callee::Generic | Callee::Apply, _) => Item::GenericCall,
        ExitKind::Call(Callee::Exact, _) => Item::ExactCall,
        ExitKind::Call(Callee::Direct(_), _) => Item::DirectCall,
        _ => return None,
    })
}
