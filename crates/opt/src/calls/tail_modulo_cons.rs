//! Turns a recursion that returns `(cons x (self ...))` into a loop that fills in the last pair.
//!
//! Needs:  closure-converted CPS, before representations are chosen.
//! Leaves: the same values, effects and errors, in the same order: only allocation, and reads that
//!         neither see nor rely on the call, move ahead of the call. No one sees the unfinished list, for a
//!         function that may capture a continuation is left alone.
//! Order:  before recursion is unrolled, if it is, and before the last flow analysis.
//! Cost:   a second copy of the body. The first makes the first pair; the second is the loop.
//! Source: Friedman and Wise, *Unwinding Stylized Recursions into Iterations* (1974).

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::Effects;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Stage};
use tailwater_ir::typing::{Scope, Step, Walk};
use tailwater_ir::{Atom, Callee, Effect, Func, Op, Rep, Site, Statement, Tables, Type, Var};

use crate::edit::copying::Copier;

/// Counts statements and exits.
const MAX_BODY_SIZE: usize = 600;
/// How many jumps are followed from a call to the return.
const MAX_JUMPS: usize = 8;

pub(crate) fn tail_modulo_cons(program: &mut cps::Program, effects: &Effects) {
    let mut scope = Scope::default();
    for func in live_funcs(program) {
        let (function, rewriter) = (&program.functions[func], Rewriter { effects, func });
        let size: usize = function.body.values().map(|block| block.code().count() + 1).sum();
        if size > MAX_BODY_SIZE
            || function.results != [Rep::Tagged]
            || effects.may_capture(Callee::Direct(func))
        {
            continue;
        }
        let mut extension =
            |cont| Some((cont, rewriter.extension(&mut program.tables, &function.body, cont)?));
        let mut extensions: FxHashMap<Cont, Extension> =
            function.body.keys().filter_map(&mut extension).collect();
        if !extensions.is_empty() {
            keep_justified(program, &mut scope, func, &mut extensions);
        }
        if !extensions.is_empty() {
            rewriter.rewrite(&mut program.tables, &mut program.functions[func], extensions);
        }
    }
}

/// Keeps the extensions whose preconditions hold before their calls. A fact that is proved after a call may
/// hold only because the call has returned.
fn keep_justified(
    program: &cps::Program,
    scope: &mut Scope,
    func: Func,
    extensions: &mut FxHashMap<Cont, Extension>,
) {
    let tables = &program.tables;
    Walk { program, stage: Stage::Closed, scope }.function(func, &mut |scope, point, step| {
        let (Step::Exit(_), Some(extension)) = (step, extensions.get(&point.cont)) else { return };
        let (mark, mut is_justified) = (scope.mark(), true);
        for statement in &extension.statements {
            statement.preconditions(tables, |fact, args| is_justified &= scope.holds(tables, fact, args));
            scope.run(tables, statement);
            scope.settle(tables, |_, _, _| {});
        }
        scope.restore(mark);
        if !is_justified {
            extensions.remove(&point.cont);
        }
    });
}

struct Rewriter<'a> {
    effects: &'a Effects,
    func: Func,
}

/// What follows a self call, with the empty list standing for its result.
struct Extension {
    statements: Vec<Statement>,
    /// The pair that is returned.
    first: Atom,
    /// The pair whose cdr is the result.
    last: Atom,
}

impl Rewriter<'_> {
    /// Follows the result of the self call that ends `cont`, if there is one, to a return.
    fn extension(&self, tables: &mut Tables, body: &Body, cont: Cont) -> Option<Extension> {
        let ExitKind::Call(callee, Some(next)) = body[cont].exit.kind else { return None };
        if callee != Callee::Direct(self.func) {
            return None;
        }
        let mut block = &body[next];
        let mut renaming: FxHashMap<Atom, Atom> = FxHashMap::default();
        let renamed = |renaming: &FxHashMap<Atom, Atom>, atom: &Atom| *renaming.get(atom).unwrap_or(atom);
        // The result and the pairs that lead to it, of which only the newest may be used, as a cdr.
        let mut list = Atom::Var(block.params[0]);
        let mut unfinished = FxHashSet::from_iter([list]);
        let (mut statements, mut last) = (Vec::new(), None);
        for _ in 0..MAX_JUMPS {
            for statement in block.code() {
                let mut statement = statement.clone();
                statement.args.iter_mut().for_each(|arg| *arg = renamed(&renaming, arg));
                let extends = statement.op == Op::Cons && statement.args[1] == list;
                let others = &statement.args[..statement.args.len() - usize::from(extends)];
                if !self.may_go_first(tables, statement.op)
                    || others.iter().any(|arg| unfinished.contains(arg))
                {
                    return None;
                }
                let result = tables.duplicate(statement.result?);
                // The proofs stay behind, and so must the type that they justify.
                tables.vars[result].forget_type();
                tables.vars[result].ty = statement.op.result_type(tables, |_| Type::ANY);
                renaming.insert(statement.result.replace(result)?.into(), result.into());
                if extends {
                    list = result.into();
                    unfinished.insert(list);
                    if last.is_none() {
                        (last, statement.args[1]) = (Some(list), Atom::NULL);
                    }
                }
                statements.push(statement);
            }
            let args: Vec<Atom> = block.exit.args.iter().map(|arg| renamed(&renaming, arg)).collect();
            match block.exit.kind {
                ExitKind::Return if args == [list] => {
                    return Some(Extension { statements, first: list, last: last? });
                }
                ExitKind::Jump(next) => block = &body[next],
                _ => return None,
            }
            renaming.extend(block.params.iter().map(|&param| Atom::Var(param)).zip(args));
        }
        None
    }

    fn may_go_first(&self, tables: &Tables, op: Op) -> bool {
        match op.effect(tables) {
            Effect::Pure => true,
            Effect::Fresh => matches!(op, Op::Cons | Op::Vector | Op::Record(_)),
            Effect::Reads(place) => !self.effects.may_write(Callee::Direct(self.func), place),
            _ => false,
        }
    }

    fn rewrite(
        &self,
        tables: &mut Tables,
        function: &mut cps::Function,
        mut extensions: FxHashMap<Cont, Extension>,
    ) {
        let body = &mut function.body;
        let conts: Vec<Cont> = body.keys().collect();
        let inputs: Vec<Var> = function.closure.iter().chain(&function.params).copied().collect();
        let mut replica = Copier::default();
        replica.rename(tables, inputs.iter().copied());
        replica.replicate(tables, body, &conts);
        let header = replica.conts[&Cont::ENTRY];
        let [first, last] = [(); 2].map(|()| tables.temporary(function.span, Type::PAIR));
        body[header].params = inputs.iter().map(|&input| replica.var(input)).chain([first, last]).collect();

        // Every path is studied before any is changed, since paths may share their ends.
        let mut study = |cont: &Cont| match extensions.remove(cont) {
            Some(at_start) => [Some(at_start), self.extension(tables, body, replica.conts[cont])],
            None => [None, None],
        };
        let extensions: Vec<_> = conts.iter().map(&mut study).collect();
        let skipped = usize::from(function.closure.is_none());
        let repeat = |block: &mut Block, ends: [Atom; 2]| {
            let args = block.exit.args[skipped..].iter().copied().chain(ends);
            block.exit = Exit::new(ExitKind::Jump(header), args, block.exit.site);
        };
        let link = |rest: Atom, site: Site| Statement {
            result: None,
            op: Op::SetCdr,
            args: [last.into(), rest].into(),
            site,
        };
        for (cont, [at_start, in_loop]) in conts.into_iter().zip(extensions) {
            if let Some(extension) = at_start {
                body[cont].statements.extend(extension.statements);
                repeat(&mut body[cont], [extension.first, extension.last]);
            }
            let (copy, site) = (replica.conts[&cont], body[cont].exit.site);
            let finish = Exit::new(ExitKind::Return, [first.into()], site);
            let block = &mut body[copy];
            match (in_loop, &block.exit.kind) {
                (Some(extension), _) => {
                    block
                        .statements
                        .extend(extension.statements.into_iter().chain([link(extension.first, site)]));
                    repeat(block, [first.into(), extension.last]);
                }
                (_, &ExitKind::Call(Callee::Direct(callee), None)) if callee == self.func => {
                    repeat(block, [first.into(), last.into()]);
                }
                (_, &ExitKind::Call(callee, None)) if callee != Callee::Resume => {
                    let rest = tables.temporary(site.span, Type::ANY);
                    let statements = vec![link(rest.into(), site)];
                    let next = Block { params: vec![rest], statements, exit: finish, cold: block.cold };
                    body[copy].exit.kind = ExitKind::Call(callee, Some(body.push(next)));
                }
                (_, ExitKind::Return) => {
                    let rest = std::mem::replace(&mut block.exit, finish).args[0];
                    block.statements.extend((rest != Atom::NULL).then(|| link(rest, site)));
                }
                _ => {}
            }
        }
        cps::renumber(body);
    }
}
