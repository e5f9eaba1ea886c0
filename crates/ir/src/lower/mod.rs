//! Core to ANF: A-normalization, with assignment conversion and the insertion of every check.

mod bindings;
mod calls;
mod foreign;
mod fragments;
mod initialization;
mod primitives;
mod routines;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use tailwater_core::{self as core, Binding, Expr, ExprKind, Literal, Variable};
use tailwater_syntax::Span;

use crate::anf::{self, Body, Expression, ExpressionKind, Step};
use crate::primitives::Primitive;
use crate::*;
pub use fragments::{lower_fragment, lower_primitive};
use initialization::Initialization;

pub fn lower(core: &core::Program) -> anf::Program {
    let mut lowerer = Lowerer::new(core, &core.body, None);
    lowerer.tables.add_records(&core.records);
    let main = lowerer.top_level(&core.body);
    lowerer.functions[main].entry = Entry::Unused;
    let faults = core::FAULT_PROCEDURES.map(|name| {
        let index = core.variables.iter().position(|info| info.standard && *info.name == *name);
        match index.map(|index| lowerer.meaning(Variable(index as u32))) {
            Some(Meaning::Value(Atom::Closure(func))) => func,
            _ => panic!("the standard library defines {name} as a procedure"),
        }
    });
    Program { functions: lowerer.functions, main, faults, tables: lowerer.tables }
}

/// Gives the kind of a variable that a fragment does not define.
type Outside<'a> = &'a mut dyn FnMut(Variable) -> ItemKind;

struct Lowerer<'a> {
    core: &'a core::Program,
    initialization: Initialization,
    tables: Tables,
    functions: PrimaryMap<Func, anf::Function>,
    meanings: FxHashMap<Variable, Meaning>,
    /// A whole program has none.
    outside: Option<Outside<'a>>,
    holes: Vec<(Hole, Item)>,
    /// For a variable that may be used too early, a place that says whether it has been initialized.
    flags: FxHashMap<Variable, Meaning>,
    primitive_closures: FxHashMap<&'static str, Func>,
    /// The steps of the body that is being made.
    steps: Vec<Step>,
    /// The innermost procedure that has a name.
    procedure: Name,
    /// The standard procedure being lowered, which its failed checks are reported under.
    library_procedure: Option<Name>,
}

/// What a variable of Core has become.
#[derive(Clone, Copy)]
enum Meaning {
    Unbound,
    Value(Atom),
    Boxed(Var),
    Global(Global),
    Primitive(&'static Primitive),
}

/// A test and its operands.
struct Condition {
    test: Test,
    args: Atoms,
    site: Site,
}

impl<'a> Lowerer<'a> {
    fn new(core: &'a core::Program, bindings: &[Binding], outside: Option<Outside<'a>>) -> Lowerer<'a> {
        let mut tables = Tables::default();
        Lowerer {
            core,
            initialization: Initialization::analyse(core, bindings),
            procedure: tables.names.intern("top-level"),
            tables,
            functions: PrimaryMap::new(),
            meanings: bindings
                .iter()
                .filter_map(|binding| Some((binding.variable?, Meaning::Unbound)))
                .collect(),
            outside,
            holes: Vec::new(),
            flags: FxHashMap::default(),
            primitive_closures: FxHashMap::default(),
            steps: Vec::new(),
            library_procedure: None,
        }
    }

    /// Only the literals that the code holds get into the tables.
    fn literal(&mut self, id: core::LiteralId) -> Atom {
        let Tables { literals, symbols, .. } = &mut self.tables;
        if let Literal::Symbol(name) = &self.core.literals[id] {
            symbols.intern(name);
        } else if let Literal::Pair(..) | Literal::Vector(_) = &self.core.literals[id] {
            let known = literals.iter().len();
            let copy = literals.copy_from(&self.core.literals, id);
            for literal in literals.iter().skip(known) {
                if let Literal::Symbol(name) = literal {
                    symbols.intern(name);
                }
            }
            return Atom::Literal(copy);
        }
        let literal = &self.core.literals[id];
        self.tables
            .immediate_atom(literal)
            .unwrap_or_else(|| Atom::Literal(self.tables.literals.add(literal.clone())))
    }

    fn site(&self, span: Span) -> Site {
        Site::new(span, self.procedure)
    }

    /// The site of an operation that may fail.
    fn site_of(&mut self, span: Span, operation: &str) -> Site {
        Site::new(span, self.library_procedure.unwrap_or_else(|| self.tables.names.intern(operation)))
    }

    /// Adds a statement, and gives its result if it has one.
    fn emit(&mut self, op: Op, args: impl IntoIterator<Item = Atom>, site: Site) -> Atom {
        let result = op.has_result(&self.tables).then(|| self.tables.temporary(site.span, Type::ANY));
        self.steps.push(Step::Do(Statement { result, op, args: args.into_iter().collect(), site }));
        result.map_or(Atom::UNSPECIFIED, Atom::Var)
    }

    fn check(&mut self, value: Atom, ty: Type, site: Site) {
        if ty != Type::ANY {
            self.emit(Op::Check(ty), [value], site);
        }
    }

    /// Adds steps that fail with the message unless the condition holds.
    fn require(&mut self, condition: Condition, message: &str, irritants: &[Atom]) {
        let site = condition.site;
        let kind = ExpressionKind::Fail(self.tables.names.intern(message));
        let failure = Expression { kind, args: irritants.into(), site };
        self.name(condition.choose(Expression::value(Atom::UNSPECIFIED, site).into(), failure.into()));
    }

    fn name(&mut self, expression: Expression) -> Atom {
        if let ExpressionKind::Value = expression.kind {
            return expression.args[0];
        }
        let var = self.tables.temporary(expression.site.span, Type::ANY);
        self.steps.push(Step::Let(var, expression));
        var.into()
    }

    fn value(&mut self, expr: &Expr) -> Atom {
        let expression = self.expression(expr, false);
        self.name(expression)
    }

    fn values(&mut self, exprs: &[Expr]) -> Atoms {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn body(&mut self, make: impl FnOnce(&mut Self) -> Expression) -> Body {
        let outer = std::mem::take(&mut self.steps);
        let last = make(self);
        Body { steps: std::mem::replace(&mut self.steps, outer), last }
    }

    /// Adds the steps of an expression, and gives what is left of it. `tail` says whether its value
    /// is what the function returns.
    fn expression(&mut self, expr: &Expr, tail: bool) -> Expression {
        with_stack(|| {
            let site = self.site(expr.span);
            let atom = match &expr.kind {
                ExprKind::Literal(literal) => self.literal(*literal),
                ExprKind::Unspecified => Atom::UNSPECIFIED,
                ExprKind::Ref(variable) => {
                    self.check_initialized(expr, *variable);
                    let meaning = self.meaning(*variable);
                    self.load(meaning, site)
                }
                ExprKind::Set(variable, value) => {
                    let value = self.value(value);
                    self.check_initialized(expr, *variable);
                    let meaning = self.meaning(*variable);
                    self.store(meaning, value, site)
                }
                ExprKind::Primitive(name) => self.primitive_closure(primitives::named(name)),
                ExprKind::Lambda(lambda) => {
                    let func = self.declare_function(lambda, expr.span);
                    self.define_function(func, lambda);
                    self.emit(Op::Closure(func), [], site)
                }
                ExprKind::If(parts) => return self.conditional(parts, tail),
                ExprKind::Call(operator, operands) => return self.call(expr.span, operator, operands, tail),
                ExprKind::Record(record, op, operands) => {
                    return self.record_operation(*record, *op, operands, site);
                }
                ExprKind::Let(bindings, body) => {
                    bindings.iter().for_each(|binding| self.let_binding(binding));
                    return self.expression(body, tail);
                }
                ExprKind::Letrec(bindings, body) => {
                    self.letrec(bindings);
                    return self.expression(body, tail);
                }
            };
            Expression::value(atom, site)
        })
    }

    fn conditional(&mut self, [test, consequent, alternative]: &[Expr; 3], tail: bool) -> Expression {
        let tested = self.expression(test, false);
        let site = tested.site;
        let condition = match tested.kind {
            ExpressionKind::If(test, ref arms)
                if is_constant(&arms[0], Atom::TRUE) && is_constant(&arms[1], Atom::FALSE) =>
            {
                Condition { test, args: tested.args, site }
            }
            _ => Condition::new(Test::TRUTHY, [self.name(tested)], site),
        };
        let [first, second] = [consequent, alternative].map(|arm| {
            self.body(|this| match this.expression(arm, tail) {
                // The arms join in one continuation, and a call needs one to itself.
                call @ Expression { kind: ExpressionKind::Call(_), site, .. } if !tail => {
                    Expression::value(this.name(call), site)
                }
                other => other,
            })
        });
        condition.choose(first, second)
    }

    fn add_function(&mut self, name: Name, span: Span) -> Func {
        self.functions.push(Function::empty(name, span))
    }

    fn declare_function(&mut self, lambda: &core::Lambda, span: Span) -> Func {
        let name = self.tables.names.intern(lambda.name.as_deref().unwrap_or("lambda"));
        self.add_function(name, span)
    }

    fn define_function(&mut self, first: Func, lambda: &core::Lambda) {
        let (name, span) = (self.functions[first].name, self.functions[first].span);
        let outer = self.procedure;
        if lambda.name.is_some() {
            self.procedure = name;
        }
        if lambda.clauses.is_empty() {
            let arguments = self.tables.temporary(span, Type::ANY);
            let kind = ExpressionKind::Fail(self.tables.names.intern("no clause takes the arguments"));
            let body =
                Expression { kind, args: smallvec::smallvec![arguments.into()], site: Site::new(span, name) };
            let function = &mut self.functions[first];
            (function.params, function.rest, function.body) = (vec![arguments], true, body.into());
        }
        let mut func = first;
        for (index, clause) in lambda.clauses.iter().enumerate() {
            if index > 0 {
                let next = self.add_function(name, span);
                self.functions[func].alternate = Some(next);
                func = next;
            }
            let variables = || clause.parameters.iter().copied().chain(clause.rest);
            let params: Vec<Var> = variables().map(|variable| self.variable_like(variable)).collect();
            let body = self.body(|this| {
                variables().zip(&params).for_each(|(variable, &param)| this.bind(variable, param.into()));
                this.expression(&clause.body, true)
            });
            let function = &mut self.functions[func];
            (function.params, function.rest, function.body) = (params, clause.rest.is_some(), body);
        }
        self.procedure = outer;
    }
}

fn is_constant(body: &Body, constant: Atom) -> bool {
    body.steps.is_empty() && matches!(body.last.kind, ExpressionKind::Value) && body.last.args[0] == constant
}

impl Condition {
    fn new(test: Test, args: impl IntoIterator<Item = Atom>, site: Site) -> Condition {
        Condition { test, args: args.into_iter().collect(), site }
    }

    fn choose(self, first: Body, second: Body) -> Expression {
        Expression {
            kind: ExpressionKind::If(self.test, Box::new([first, second])),
            args: self.args,
            site: self.site,
        }
    }

    fn into_boolean(self) -> Expression {
        let [first, second] =
            [Atom::TRUE, Atom::FALSE].map(|truth| Expression::value(truth, self.site).into());
        self.choose(first, second)
    }
}
