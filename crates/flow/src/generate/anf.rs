//! The walk of ANF.
//!
//! It numbers the points that become continuations as the conversion to CPS does, and the two forms
//! share their variables. So a solution for ANF is one for its CPS as it stands (Damian, chapter 2).

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use tailwater_ir::anf::{Body, Expression, ExpressionKind, Step};
use tailwater_ir::cps::Cont;
use tailwater_ir::{Var, with_stack};

use super::control::Join;
use super::{Form, Generator, Item, Scope};
use crate::constraints::{Constraint, Label};

impl Form for Body {
    fn scan(&self, visit: &mut impl FnMut(Item)) {
        let mut pending = vec![self];
        while let Some(body) = pending.pop() {
            for step in &body.steps {
                if let Step::Do(statement) = step {
                    visit(Item::Statement(statement));
                }
            }
            for expression in expressions(body) {
                match &expression.kind {
                    ExpressionKind::Call(callee) => visit(Item::Call(*callee, expression.args[0])),
                    ExpressionKind::If(_, arms) => pending.extend(arms.iter()),
                    _ => {}
                }
            }
        }
    }

    fn walk(&self, generator: &mut Generator<Body>) {
        let entry = generator.label();
        generator.start(entry);
        let mut walk = Walk { generator, successors: vec![Vec::new()], valued: FxHashMap::default() };
        walk.body(self, Cont::ENTRY, None);
        walk.renumber();
    }
}

fn expressions(body: &Body) -> impl Iterator<Item = &Expression> {
    let bound =
        body.steps.iter().filter_map(|step| if let Step::Let(_, value) = step { Some(value) } else { None });
    bound.chain([&body.last])
}

struct Walk<'a, 'program> {
    generator: &'a mut Generator<'program, Body>,
    /// The control-flow graph, with its points numbered as they are met.
    successors: Vec<Vec<Cont>>,
    valued: FxHashMap<*const Body, bool>,
}

/// The variable that an expression is bound to.
struct Destination {
    var: Var,
    label: Label,
    cont: Cont,
    join: Join,
    /// The scope at the last point that is on every way to the binding.
    dominator: Option<Scope>,
}

impl Walk<'_, '_> {
    /// Whether some path gives the body a value, as far as its shape shows.
    fn has_value(&mut self, body: &Body) -> bool {
        if let Some(&known) = self.valued.get(&std::ptr::from_ref(body)) {
            return known;
        }
        let has_value = expressions(body).all(|expression| match &expression.kind {
            ExpressionKind::Fail(_) => false,
            ExpressionKind::If(_, arms) => with_stack(|| arms.iter().any(|arm| self.has_value(arm))),
            _ => true,
        });
        self.valued.insert(body, has_value);
        has_value
    }

    fn add_cont(&mut self) -> Cont {
        self.successors.push(Vec::new());
        Cont::new(self.successors.len() - 1)
    }

    /// Gives the points the numbers that they have in CPS, which are in reverse postorder.
    fn renumber(&mut self) {
        let mut postorder = vec![None; self.successors.len()];
        let (mut path, mut count) = (vec![0], 0);
        while let Some(&index) = path.last() {
            match self.successors[index].pop() {
                Some(next) if postorder[next.index()].is_none() => path.push(next.index()),
                Some(_) => {}
                None => {
                    count += 1;
                    postorder[index] = Some(count);
                    path.pop();
                }
            }
        }
        for constraint in &mut self.generator.frame.template.code {
            if let Constraint::Reach(cont) | Constraint::Require { place: Some((cont, _)), .. } = constraint {
                *cont = Cont::new(count - postorder[cont.index()].expect("the walk follows the graph"));
            }
        }
    }

    fn body(&mut self, body: &Body, mut cont: Cont, destination: Option<&mut Destination>) {
        let mut index = 0;
        self.generator.emit(Constraint::Reach(cont));
        let is_top_level =
            std::ptr::eq(body, &self.generator.program.functions[self.generator.program.main].body);
        for step in &body.steps {
            if is_top_level && self.generator.is_diagnosis {
                self.add_restart();
            }
            match step {
                Step::Do(statement) => {
                    self.generator.statement(statement, (cont, index));
                    index += 1;
                }
                Step::Let(var, expression) => {
                    let Some(next) = self.binding(*var, expression, cont) else { return };
                    (cont, index) = (next, 0);
                    self.generator.emit(Constraint::Reach(cont));
                }
            }
        }
        self.expression(&body.last, cont, destination);
    }

    fn add_restart(&mut self) {
        let label = self.generator.label();
        self.generator.goto(&[label]);
        self.generator.start(label);
        self.generator.frame.template.restarts.push(label);
    }

    /// Gives the point after it, if there can be one.
    fn binding(&mut self, var: Var, expression: &Expression, from: Cont) -> Option<Cont> {
        let (cont, label) = (self.add_cont(), self.generator.label());
        if let ExpressionKind::Call(callee) = expression.kind {
            self.generator.finish_closures();
            self.generator.site = expression.site;
            self.generator.call(callee, &expression.args, Some(&[var]));
            self.generator.goto(&[label]);
            self.generator.start(label);
            self.successors[from.index()].push(cont);
            return Some(cont);
        }
        let mut destination = Destination { var, label, cont, join: Join::default(), dominator: None };
        self.expression(expression, from, Some(&mut destination));
        self.generator.restore(destination.dominator?);
        self.generator.start(label);
        self.generator.site = expression.site;
        self.generator.arrive(Some(destination.join), &[var]);
        Some(cont)
    }

    fn expression(&mut self, expression: &Expression, from: Cont, destination: Option<&mut Destination>) {
        let Expression { kind, args, site } = expression;
        self.generator.finish_closures();
        self.generator.site = *site;
        match (kind, destination) {
            (ExpressionKind::Value, None) => self.generator.return_values(args),
            (ExpressionKind::Value, Some(to)) => {
                let since = to.dominator.get_or_insert(self.generator.scope()).narrowings;
                self.generator.jump(&mut to.join, since, &[to.var], args);
                self.generator.goto(&[to.label]);
                self.successors[from.index()].push(to.cont);
            }
            (ExpressionKind::Call(callee), None) => self.generator.call(*callee, args, None),
            (ExpressionKind::Call(_), Some(_)) => {
                unreachable!("a call in a bound conditional has its own name")
            }
            (ExpressionKind::Fail(message), _) => self.generator.fail(*message, args),
            (ExpressionKind::If(test, arms), mut destination) => {
                let labels = [self.generator.label(), self.generator.label()];
                self.generator.branch(*test, args, labels);
                let conts = [self.add_cont(), self.add_cont()];
                self.successors[from.index()].extend(conts);
                let scope = self.generator.scope();
                // What is proved in the only arm that has a value must stay in scope, so it goes last.
                let mut order = [0, 1];
                if let Some(to) = destination.as_deref_mut().filter(|to| to.dominator.is_none()) {
                    match arms.each_ref().map(|arm| self.has_value(arm)) {
                        [true, true] => to.dominator = Some(scope),
                        [true, false] => order = [1, 0],
                        _ => {}
                    }
                }
                for index in order {
                    self.generator.restore(scope);
                    self.generator.start(labels[index]);
                    self.generator.site = *site;
                    self.generator.assume(*test, args, index == 0);
                    with_stack(|| self.body(&arms[index], conts[index], destination.as_deref_mut()));
                }
            }
        }
    }
}
