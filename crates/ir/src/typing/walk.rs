//! Walks a function in order of dominance, keeping the [`Scope`] of each point.

use super::Scope;
use crate::cps::{Block, Cont, Exit, ExitKind, Graph, Program, Stage};
use crate::{Atom, Callee, Entry, Fact, Func, Op, Statement, Type, Var, with_stack};

/// A statement of a program. The exit has the position after the last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub func: Func,
    pub cont: Cont,
    pub position: usize,
}

/// What a walk shows its visitor, with the scope as it is just before.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// The start of a continuation.
    Start(&'a Block),
    Statement(&'a Statement),
    Exit(&'a Exit),
    /// A fact that is recorded for a variable, and that its binding and the proofs after it do not give.
    Unproved(Fact, Var),
}

pub struct Walk<'a> {
    pub program: &'a Program,
    /// Before closure conversion, a function is walked where its closure is made, and knows what holds there.
    pub stage: Stage,
    pub scope: &'a mut Scope,
}

impl Walk<'_> {
    /// Walks every live function.
    pub fn program(&mut self, visit: &mut impl FnMut(&mut Scope, Point, Step)) {
        let mut is_nested = vec![false; self.program.functions.len()];
        if self.stage == Stage::Open {
            let blocks = self.program.live_functions().flat_map(|(_, function)| function.body.values());
            let nested = blocks.flat_map(|block| &block.statements).filter_map(Statement::closure_made);
            for func in nested.flat_map(|first| self.program.clauses(first)) {
                is_nested[func.as_u32() as usize] = true;
            }
        }
        for (func, _) in self.program.live_functions().filter(|(func, _)| !is_nested[func.as_u32() as usize])
        {
            self.function(func, visit);
        }
    }

    pub fn function(&mut self, func: Func, visit: &mut impl FnMut(&mut Scope, Point, Step)) {
        let program = self.program;
        let (function, tables) = (&program.functions[func], &program.tables);
        let (body, outside) = (&function.body, self.scope.mark());
        let graph = Graph::new(body);
        let mut pending = vec![(Cont::ENTRY, outside)];
        while let Some((cont, mark)) = pending.pop() {
            self.scope.restore(mark);
            let (block, start) = (&body[cont], Point { func, cont, position: 0 });
            visit(self.scope, start, Step::Start(block));
            match graph.predecessors[cont].first().map(|&source| &body[source].exit) {
                None => {
                    function.closure.iter().for_each(|&closure| self.receive(closure));
                    let are_checked = function.entry == Entry::Unused;
                    self.enter(start, &function.params, (!are_checked).then_some(Type::ANY), visit);
                }
                Some(Exit { kind: ExitKind::Jump(_), .. }) => self.enter(start, &block.params, None, visit),
                Some(exit) => {
                    self.scope.follow(tables, exit, cont);
                    let ty =
                        if matches!(exit.kind, ExitKind::Attempt(..)) { Type::FIXNUM } else { Type::ANY };
                    self.enter(start, &block.params, Some(ty), visit);
                }
            }
            let mark = self.scope.mark();
            pending.extend(graph.children[cont].iter().rev().map(|&child| (child, mark)));
        }
        self.scope.restore(outside);
    }

    /// Binds a parameter to what it is recorded to be. [`passed_parameters`] says who answers for that.
    fn receive(&mut self, param: Var) {
        let tables = &self.program.tables;
        self.scope.assume(tables, Fact::Type(tables.vars[param].ty), &[param.into()]);
    }

    /// Walks a block, whose parameters get values of a type or, with none, from jumps and direct calls.
    fn enter(
        &mut self,
        start: Point,
        params: &[Var],
        received: Option<Type>,
        visit: &mut impl FnMut(&mut Scope, Point, Step),
    ) {
        let program = self.program;
        let tables = &program.tables;
        let block = &program.functions[start.func].body[start.cont];
        for &param in params {
            match received {
                Some(ty) => self.scope.bind(tables, param, ty),
                None => self.receive(param),
            }
        }
        let mut group = 0;
        for position in 0..=block.statements.len() {
            let (point, statement) = (Point { position, ..start }, block.statements.get(position));
            let is_closure = statement.is_some_and(|statement| matches!(statement.op, Op::Closure(_)));
            if !(statement.is_some_and(Statement::is_proof) || (is_closure && group < position)) {
                self.scope.settle(tables, |scope, fact, var| visit(scope, point, Step::Unproved(fact, var)));
            }
            if !is_closure {
                let made = block.statements[group..position].iter().filter_map(Statement::closure_made);
                let is_open = self.stage == Stage::Open;
                for func in made.filter(|_| is_open).flat_map(|first| program.clauses(first)) {
                    with_stack(|| self.function(func, visit));
                }
                group = position + 1;
            }
            match statement {
                Some(statement) => {
                    visit(self.scope, point, Step::Statement(statement));
                    self.scope.run(tables, statement);
                }
                None => visit(self.scope, point, Step::Exit(&block.exit)),
            }
        }
    }
}

/// Gives `visit` each fact that must hold before an exit runs, with the operands that it is about.
pub fn exit_preconditions(program: &Program, exit: &Exit, mut visit: impl FnMut(Fact, &[Atom])) {
    let mut each = |ty| exit.args.iter().for_each(|&arg| visit(Fact::Type(ty), &[arg]));
    let fact = match exit.kind {
        ExitKind::Branch(test, ..) if test.operand_type() != Type::ANY => return each(test.operand_type()),
        ExitKind::Attempt(..) => return each(Type::FIXNUM),
        ExitKind::Call(Callee::Generic | Callee::Apply, _) => Fact::Type(Type::PROCEDURE),
        ExitKind::Call(Callee::Resume, _) => Fact::Type(Type::CONTINUATION),
        ExitKind::Call(Callee::Exact, _) => Fact::Exact(exit.args.len() as u32 - 1),
        ExitKind::Call(Callee::Direct(func) | Callee::Capture(func), _) => {
            let Some(closure) = program.functions[func].closure else { return };
            return program.tables.vars[closure].facts().for_each(|fact| visit(fact, &exit.args[..1]));
        }
        ExitKind::Branch(..) | ExitKind::Jump(_) | ExitKind::Switch(..) => return,
        ExitKind::Return | ExitKind::Fail(_) | ExitKind::Unreachable => return,
    };
    visit(fact, &exit.args[..1]);
}

/// If an exit of `func` answers for the types of some parameters: the start of their block, the parameters,
/// and the operands that it passes to them.
pub fn passed_parameters<'a>(
    program: &'a Program,
    func: Func,
    exit: &'a Exit,
) -> Option<(Point, &'a [Var], &'a [Atom])> {
    let (func, cont, params, args) = match exit.kind {
        ExitKind::Jump(next) => (func, next, &program.functions[func].body[next].params, &exit.args[..]),
        ExitKind::Call(Callee::Direct(callee) | Callee::Capture(callee), _)
            if program.functions[callee].entry == Entry::Unused =>
        {
            (callee, Cont::ENTRY, &program.functions[callee].params, &exit.args[1..])
        }
        _ => return None,
    };
    Some((Point { func, cont, position: 0 }, params, args))
}
