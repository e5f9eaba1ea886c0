//! The walk of CPS, down the dominator tree.

use cranelift_entity::{EntityRef, SecondaryMap};
use tailwater_ir::cps::{Body, Cont, Exit, ExitKind, Graph};
use tailwater_ir::{Atom, Test, Type};

use super::control::Join;
use super::{Form, Generator, Item, Scope};
use crate::constraints::{Constraint, Label};

impl Form for Body {
    fn scan(&self, visit: &mut impl FnMut(Item)) {
        for block in self.values() {
            block.statements.iter().for_each(|statement| visit(Item::Statement(statement)));
            if let ExitKind::Call(callee, _) = block.exit.kind {
                visit(Item::Call(callee, block.exit.args[0]));
            }
        }
    }

    fn walk(&self, generator: &mut Generator<Body>) {
        let graph = Graph::new(self);
        let mut joins: Vec<Join> = self.keys().map(|_| Join::default()).collect();
        let mut ends: SecondaryMap<Cont, Scope> = SecondaryMap::with_capacity(self.len());
        let mut case_types: SecondaryMap<Cont, Type> = SecondaryMap::new();
        self.keys().for_each(|_| _ = generator.label());
        let mut pending = vec![Cont::ENTRY];
        while let Some(cont) = pending.pop() {
            let block = &self[cont];
            generator.start(label(cont));
            if let Some(&source) = graph.predecessors[cont].first() {
                generator.restore(ends[graph.dominator(cont)]);
                let Exit { kind, args, site } = &self[source].exit;
                generator.site = *site;
                match *kind {
                    ExitKind::Branch(test, first, second) if first != second => {
                        generator.assume(test, args, cont == first);
                    }
                    ExitKind::Switch(..) => generator.narrow(args[0], case_types[cont]),
                    ExitKind::Attempt(..) => {
                        for &param in &block.params {
                            let slot = generator.bind(param, Type::FIXNUM);
                            generator.emit(Constraint::Seed(slot, Type::FIXNUM));
                        }
                    }
                    ExitKind::Jump(_) => {
                        let join =
                            (!graph.is_loop_header(cont)).then(|| std::mem::take(&mut joins[cont.index()]));
                        generator.arrive(join, &block.params);
                    }
                    _ => {}
                }
            }
            generator.emit(Constraint::Reach(cont));
            for (index, statement) in (0..).zip(&block.statements) {
                generator.statement(statement, (cont, index));
            }
            generator.finish_closures();
            ends[cont] = generator.scope();
            let Exit { kind, args, site } = &block.exit;
            generator.site = *site;
            match *kind {
                ExitKind::Jump(next) => {
                    let since = if graph.is_backward(cont, next) { cont } else { graph.dominator(next) };
                    generator.jump(
                        &mut joins[next.index()],
                        ends[since].narrowings,
                        &self[next].params,
                        args,
                    );
                    generator.goto(&[label(next)]);
                }
                ExitKind::Branch(test, first, second) => {
                    generator.branch(test, args, [first, second].map(label))
                }
                ExitKind::Switch(ref cases, default) => {
                    switch(generator, args[0], cases, default, &mut case_types)
                }
                ExitKind::Attempt(_, first, second) => generator.goto(&[first, second].map(label)),
                ExitKind::Call(callee, None) => generator.call(callee, args, None),
                ExitKind::Call(callee, Some(next)) => {
                    generator.call(callee, args, Some(&self[next].params));
                    generator.goto(&[label(next)]);
                }
                ExitKind::Return => generator.return_values(args),
                ExitKind::Fail(message) => generator.fail(message, args),
                ExitKind::Unreachable => generator.emit(Constraint::Stop),
            }
            ends[cont] = generator.scope();
            pending.extend(graph.children[cont].iter().rev());
        }
    }
}

fn label(cont: Cont) -> Label {
    Label::new(cont.index())
}

/// Also finds the type that the operand has in each continuation.
fn switch(
    generator: &mut Generator<Body>,
    operand: Atom,
    cases: &[(u64, Cont)],
    default: Cont,
    types: &mut SecondaryMap<Cont, Type>,
) {
    types[default] = Type::ANY;
    for &(word, next) in cases {
        let ty = Atom::type_of_word(word);
        types[next] |= ty;
        types[default] &= Test::Eq.proves(false, ty);
        let args = [generator.slot(operand), generator.slot(Atom::Word(word))];
        generator.emit(Constraint::Decide { test: Test::Eq, args, labels: [Some(label(next)), None] });
    }
    generator.goto(&[label(default)]);
}
