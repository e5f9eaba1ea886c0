//! Simplifies branches, jumps and calls.

use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind};
use tailwater_ir::{Atom, Atoms, Author, Callee, Comparison, Fact, Op, Statement, Tables, Test, Type, fold};

use super::{Simplifier, Walk};
use crate::calls::direct_calls::make_direct;
use crate::edit::proofs::outcome_proofs;

/// `apply` of a longer list stays as it is.
const MAX_SPREAD_ARGUMENTS: usize = 16;

impl Simplifier<'_> {
    pub(super) fn exit(&mut self, walk: &mut Walk, mut exit: Exit, output: &mut Vec<Statement>) -> Exit {
        exit.args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
        let mut take = |taken: Cont, dropped: Cont, args: Option<Atom>| {
            walk.drop_edge(dropped);
            Exit::new(ExitKind::Jump(taken), args, exit.site)
        };
        match exit.kind {
            ExitKind::Branch(test, first, second) => {
                let test = self.specialize_test(test, &mut exit.args);
                exit = match self.decide(test, &exit.args) {
                    Some(true) => take(first, second, None),
                    Some(false) => take(second, first, None),
                    None => {
                        // This is how the numeric library picks its fast path.
                        let unlikely = Type::NUMBER - Type::FLONUM_MADE - Type::COMPLEX_MADE;
                        let is_dispatch = test == Test::Is(Type::FIXNUM, Author::Program);
                        walk.body[second].cold |= is_dispatch && self.type_of(exit.args[0]).within(unlikely);
                        Exit { kind: ExitKind::Branch(test, first, second), ..exit }
                    }
                };
            }
            ExitKind::Attempt(arithmetic, done, failed) => {
                let is_safe = arithmetic.stays_small()
                    || (arithmetic.divides() && exit.args[1].as_fixnum().is_some_and(|divisor| divisor > 0));
                let known = fold::operation(Op::Generic(arithmetic), &exit.args).or_else(|| {
                    let op = Op::Fixnum(arithmetic.on_fixnums().filter(|_| is_safe)?);
                    Some(self.emit(op, &exit.args, exit.site, output))
                });
                if let Some(result) = known.or_else(|| {
                    self.available(Op::Generic(arithmetic), &exit.args)
                        .filter(|&result| self.type_of(result) == Type::FIXNUM)
                }) {
                    exit = take(done, failed, Some(result));
                }
            }
            ExitKind::Call(callee, next) => self.call(callee, next, &mut exit, output),
            _ => {}
        }
        self.look_ahead(walk, exit, output)
    }

    /// Replaces a jump to a shared continuation that does nothing by that continuation's own exit.
    fn look_ahead(&mut self, walk: &mut Walk, mut exit: Exit, output: &mut Vec<Statement>) -> Exit {
        while let ExitKind::Jump(next) = exit.kind
            && let block = &walk.body[next]
            && block.has_no_code()
            && walk.ways_in[next].count > 1
            && !walk.ways_in[next].done
            && walk.graph.children[next].is_empty()
            && !walk.graph.is_loop_header(next)
            && matches!(block.exit.kind, ExitKind::Jump(_) | ExitKind::Return | ExitKind::Unreachable)
        {
            let passed = |&arg: &Atom| {
                block
                    .params
                    .iter()
                    .position(|&param| arg == param.into())
                    .map_or(arg, |index| exit.args[index])
            };
            // The next jump may rely on the proofs here.
            for proof in block.statements.iter().filter(|_| matches!(block.exit.kind, ExitKind::Jump(_))) {
                self.statement(Statement { args: proof.args.iter().map(passed).collect(), ..*proof }, output);
            }
            let args = block.exit.args.iter().map(|arg| self.resolve(passed(arg))).collect();
            exit = Exit { args, ..block.exit.clone() };
            walk.ways_in[next].count -= 1;
            exit.successors().into_iter().for_each(|after| walk.ways_in[after].count += 1);
        }
        exit
    }

    fn specialize_test(&self, test: Test, args: &mut Atoms) -> Test {
        let test = match test {
            Test::Generic(comparison) => self.specialize_comparison(comparison, args),
            Test::Eqv
                if !(self.type_of(args[0]).observable() & self.type_of(args[1]))
                    .meets(Type::NUMBER - Type::FIXNUM) =>
            {
                Test::Eq
            }
            _ => test,
        };
        if !matches!(test, Test::Eq | Test::Fixnum(Comparison::Equal)) {
            return test;
        }
        // Characters are equal when their codes are.
        let as_char =
            |code| self.fold(Op::FixnumToChar, &[code]).or_else(|| self.available(Op::FixnumToChar, &[code]));
        if args.iter().all(|&arg| self.type_of(arg) == Type::FIXNUM)
            && let (Some(left), Some(right)) = (as_char(args[0]), as_char(args[1]))
        {
            *args = [left, right].into();
        }
        if args[0].is_constant() {
            args.swap(0, 1);
        }
        let types = [self.type_of(args[0]), self.type_of(args[1])];
        if Atom::only_value_of(types[1]).is_some() {
            args.truncate(1);
            return Test::Is(types[1], Author::Program);
        }
        if types == [Type::FIXNUM; 2] || (test != Test::Eq && !types[0].within(Type::CHAR)) {
            Test::Fixnum(Comparison::Equal)
        } else {
            Test::Eq
        }
    }

    fn decide(&self, test: Test, args: &[Atom]) -> Option<bool> {
        let known = self.type_of(args[0]).observable();
        let decided = match test {
            Test::Is(ty, _) if known.within(ty) => Some(true),
            Test::Is(ty, _) => return (!known.meets(ty)).then_some(false),
            Test::Eq | Test::Eqv if args[0] == args[1] => Some(true),
            Test::Eq | Test::Eqv if !known.meets(self.type_of(args[1])) => Some(false),
            Test::Eq => args.iter().all(|arg| arg.is_constant()).then_some(false),
            Test::Fixnum(comparison) if args[0] == args[1] => Some(comparison != Comparison::Less),
            Test::Fixnum(comparison) => {
                args[0].as_fixnum().zip(args[1].as_fixnum()).map(|(a, b)| comparison.holds(a, b))
            }
            Test::Flonum(Comparison::Less)
                if args[1] == Atom::flonum(0.0) && self.is_not_negative(args[0]) =>
            {
                Some(false)
            }
            Test::Flonum(comparison) => {
                args[0].as_flonum().zip(args[1].as_flonum()).map(|(a, b)| comparison.holds(a, b))
            }
            Test::Word(_) => fold::test(&self.program.tables, test, args),
            Test::Eqv | Test::Generic(_) => None,
        };
        decided.or_else(|| self.facts.outcome(test, args))
    }

    /// Assumes what holds when `exit`, which is not a jump, goes to `target`, whose block this is.
    pub(super) fn assume_outcome(&mut self, exit: &Exit, target: Cont, block: &mut Block) {
        self.scope.follow(&self.program.tables, exit, target);
        let mut received = Type::ANY;
        match exit.kind {
            ExitKind::Branch(Test::Is(..), ..) => {}
            ExitKind::Branch(test, first, _) => {
                self.facts.remember_outcome(test, &exit.args, target == first);
                if matches!(test, Test::Eq | Test::Eqv) && target == first {
                    self.share_types(exit, block);
                }
            }
            ExitKind::Attempt(arithmetic, done, _) if target == done => {
                received = Type::FIXNUM;
                self.refine(block.params[0], received);
                self.facts.remember(Op::Generic(arithmetic), &exit.args, block.params[0].into());
            }
            ExitKind::Call(..) => self.facts.forget_memory(),
            _ => {}
        }
        block.params.iter().for_each(|&param| self.scope.bind(&self.program.tables, param, received));
    }

    /// Two variables have turned out to be the same. If one has a type worth knowing, so has the other.
    fn share_types(&self, exit: &Exit, block: &mut Block) {
        for (&arg, &other) in exit.args.iter().zip(exit.args.iter().rev()) {
            let ty = self.type_of(other).observable();
            if ty.within(!Type::RECORD) && ty.kinds().nth(2).is_none() && !self.type_of(arg).within(ty) {
                block.statements.insert(0, Statement::proof(Fact::Type(ty), &[arg], exit.site));
            }
        }
    }

    fn call(&mut self, mut callee: Callee, next: Option<Cont>, exit: &mut Exit, output: &mut Vec<Statement>) {
        if callee == Callee::Apply
            && let Some(items) = self.known_items(exit.args[1])
        {
            callee = Callee::Generic;
            exit.kind = ExitKind::Call(callee, next);
            exit.args = [exit.args[0]].into_iter().chain(items).collect();
        }
        if matches!(callee, Callee::Generic | Callee::Exact)
            && let Some(first) = self.survey.closure_of(exit.args[0]).filter(|_| self.allowed.direct_calls)
        {
            for statement in make_direct(self.program, exit, first) {
                self.statement(statement, output);
            }
        }
        if let (ExitKind::Call(Callee::Direct(_) | Callee::Capture(_), _), Atom::Closure(_)) =
            (&exit.kind, exit.args[0])
        {
            exit.args[0] = Atom::UNSPECIFIED;
        }
    }

    fn known_items(&self, mut list: Atom) -> Option<Vec<Atom>> {
        let mut items = Vec::new();
        while list != Atom::NULL {
            let part = |op| {
                self.fold(op, &[list]).or_else(|| self.available(op, &[list])).map(|atom| self.resolve(atom))
            };
            items.push(part(Op::Car).filter(|_| items.len() < MAX_SPREAD_ARGUMENTS)?);
            list = part(Op::Cdr)?;
        }
        Some(items)
    }
}

/// Rewrites that need the continuations after an exit to be simplified first. Says whether it made any.
pub(super) fn tidy(tables: &Tables, body: &mut Body) -> bool {
    let mut changed = false;
    for cont in body.keys().rev() {
        let only_exit = |cont: Cont| body[cont].has_no_code().then(|| &body[cont].exit);
        match body[cont].exit.kind {
            ExitKind::Call(callee, Some(next)) => {
                let returns_results = |exit: &Exit| {
                    exit.kind == ExitKind::Return
                        && exit.args.iter().copied().eq(body[next].params.iter().map(|&param| param.into()))
                };
                if only_exit(next).is_some_and(returns_results) {
                    body[cont].exit.kind = ExitKind::Call(callee, None);
                    changed = true;
                }
            }
            ExitKind::Branch(test, first, second) if !matches!(test, Test::Generic(_)) => {
                let is_unreachable =
                    |cont| only_exit(cont).is_some_and(|exit| exit.kind == ExitKind::Unreachable);
                let agree = only_exit(first).zip(only_exit(second)).is_some_and(|(first, second)| {
                    matches!(first.kind, ExitKind::Jump(_) | ExitKind::Return)
                        && first.kind == second.kind
                        && first.args == second.args
                });
                let taken = if agree || is_unreachable(second) { first } else { second };
                if taken == first || is_unreachable(first) {
                    if agree {
                        // That side's proofs may not hold on the other, but what both pass on has the same types.
                        body[first].statements = argument_proofs(tables, body, &body[first].exit);
                    } else {
                        let proofs = outcome_proofs(tables, &body[cont].exit, taken);
                        body[cont].statements.extend(proofs);
                    }
                    body[cont].exit = Exit::new(ExitKind::Jump(taken), [], body[cont].exit.site);
                    changed = true;
                }
            }
            _ => {}
        }
    }
    changed
}

/// States that the operands of a jump have the types of its target's parameters.
fn argument_proofs(tables: &Tables, body: &Body, exit: &Exit) -> Vec<Statement> {
    let ExitKind::Jump(next) = exit.kind else { return Vec::new() };
    let facts = body[next].params.iter().map(|&param| tables.vars[param].facts());
    let proofs = facts.zip(&exit.args).map(|(facts, &arg)| facts.map(move |fact| (fact, arg)));
    proofs.flatten().map(|(fact, arg)| Statement::proof(fact, &[arg], exit.site)).collect()
}
