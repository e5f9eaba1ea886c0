//! Where a test is followed at once by a check of the same value on its false side, as `null?` is by
//! the check of `car`, tests for the checked type first. The common path then makes one test, not two.

use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Program};
use tailwater_ir::{Author, Op, Tables, Test, Type};

pub(crate) fn reorder_tests(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live) {
        for cont in function.body.keys() {
            reorder(&mut function.body, &program.tables, cont);
        }
        cps::renumber(&mut function.body);
    }
}

fn reorder(body: &mut Body, tables: &Tables, cont: Cont) -> Option<()> {
    let Exit { kind: ExitKind::Branch(Test::Is(tested, author), first, second), args, site } =
        body[cont].exit.clone()
    else {
        return None;
    };
    // The end of a list is the rare case, whichever way the program asks.
    let (rare, common) = match tested {
        Type::NULL | Type::FALSE => (first, second),
        Type::TRUTHY => (second, first),
        _ => return None,
    };
    let singleton = if rare == first { tested } else { Type::FALSE };
    let position = body[common]
        .statements
        .iter()
        .position(|statement| !statement.is_proof() && !statement.op.effect(tables).is_removable())?;
    let check = &body[common].statements[position];
    let Op::Check(checked) = check.op else { return None };
    if check.args != args || checked.meets(singleton) || body[common].cold || body[rare].cold {
        return None;
    }
    let mut failure = Block { cold: true, ..Block::new(Vec::new(), Exit::unreachable(site)) };
    let check_site = check.site;
    failure.statements.push(body[common].statements.remove(position));
    let failure = body.push(failure);
    let second_test = ExitKind::Branch(Test::Is(singleton, Author::Compiler), rare, failure);
    let other = body.push(Block::new(Vec::new(), Exit::new(second_test, args, check_site)));
    body[cont].exit.kind = ExitKind::Branch(Test::Is(checked, author), common, other);
    Some(())
}
