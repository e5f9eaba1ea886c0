//! Prints Core as Scheme, with the user's names.

use rustc_hash::FxHashMap;

use crate::layout::Doc;
use crate::listing::{self, Section};
use crate::{Binding, Clause, Expr, ExprKind, Literal, Program, RecordId, RecordOp, Variable};

/// The user's code and, if `all`, the standard library's before it. If `function` is given, only the
/// top-level definitions of that name.
pub fn print(program: &Program, all: bool, function: Option<&str>) -> String {
    listing::to_text(&list(program, all, function))
}

/// The lines of [`print`].
pub fn list(program: &Program, all: bool, function: Option<&str>) -> Vec<Section> {
    let mut printer =
        Printer { program, names: FxHashMap::default(), uses: FxHashMap::default(), locals: Vec::new() };
    let info = |binding: &Binding| binding.variable.map(|variable| &program.variables[variable.0 as usize]);
    let (standard, user): (Vec<_>, Vec<_>) =
        program.body.iter().partition(|binding| info(binding).is_some_and(|info| info.standard));
    // The user's definitions are named first, so that they keep their spelling.
    for variable in user.iter().chain(&standard).filter_map(|binding| binding.variable) {
        printer.declare(variable);
    }
    printer.locals.clear();
    let shown = standard.into_iter().filter(|_| all).chain(user);
    let shown = shown
        .filter(|binding| function.is_none_or(|name| info(binding).is_some_and(|info| &*info.name == name)));
    let docs = shown.map(|binding| printer.scoped(|printer| printer.definition(binding)));
    docs.zip(0..).map(|(doc, key)| Section { key, lines: doc.render() }).collect()
}

struct Printer<'a> {
    program: &'a Program,
    names: FxHashMap<Variable, String>,
    /// How many variables in scope have each spelling. One that shadows another gets a number.
    uses: FxHashMap<&'a str, u32>,
    locals: Vec<&'a str>,
}

impl<'a> Printer<'a> {
    fn declare(&mut self, variable: Variable) -> Doc {
        let name = &self.program.variables[variable.0 as usize].name;
        let count = self.uses.entry(name).or_default();
        *count += 1;
        let text = Literal::Symbol(if *count == 1 { name.clone() } else { format!("{name}.{count}").into() })
            .atom_text();
        self.locals.push(name);
        self.names.insert(variable, text);
        self.name(variable)
    }

    fn name(&self, variable: Variable) -> Doc {
        Doc::atom(self.names.get(&variable).map_or("#<unbound>", String::as_str))
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.locals.len();
        let result = work(self);
        for name in self.locals.drain(count..) {
            self.uses.entry(name).and_modify(|count| *count -= 1);
        }
        result
    }

    fn definition(&mut self, binding: &Binding) -> Doc {
        let Some(variable) = binding.variable else {
            return self.expression(&binding.value);
        };
        let doc = match &binding.value.kind {
            ExprKind::Lambda(lambda) if lambda.clauses.len() == 1 => {
                let (header, body) = self.clause(Some(self.name(variable)), &lambda.clauses[0]);
                Doc::form("define", vec![header], body).broken()
            }
            _ => Doc::form("define", vec![self.name(variable)], vec![self.expression(&binding.value)]),
        };
        doc.at(binding.value.span)
    }

    /// The parameters, after `name` if there is one, and the body.
    fn clause(&mut self, name: Option<Doc>, clause: &Clause) -> (Doc, Vec<Doc>) {
        self.scoped(|this| {
            let mut items: Vec<Doc> = name.into_iter().collect();
            items.extend(clause.parameters.iter().map(|&parameter| this.declare(parameter)));
            let header = match clause.rest.map(|rest| this.declare(rest)) {
                Some(rest) if items.is_empty() => rest,
                Some(rest) => Doc::call(items.into_iter().chain([Doc::atom("."), rest]).collect()),
                None => Doc::call(items),
            };
            (header, this.body(&clause.body))
        })
    }

    /// An expression where a sequence needs no `begin`, and `letrec*` can be written as definitions.
    fn body(&mut self, mut expression: &Expr) -> Vec<Doc> {
        self.scoped(|this| {
            let mut items = Vec::new();
            if let ExprKind::Letrec(bindings, body) = &expression.kind {
                for variable in bindings.iter().filter_map(|binding| binding.variable) {
                    this.declare(variable);
                }
                items.extend(bindings.iter().map(|binding| this.definition(binding)));
                expression = body;
            }
            while let ExprKind::Let(bindings, body) = &expression.kind
                && is_sequence(bindings)
            {
                items.extend(bindings.iter().map(|binding| this.expression(&binding.value)));
                expression = body;
            }
            items.push(this.expression(expression));
            items
        })
    }

    fn expression(&mut self, expression: &Expr) -> Doc {
        let doc = stacker::maybe_grow(64 << 10, 4 << 20, || match &expression.kind {
            ExprKind::Literal(id) => Doc::atom(self.program.literals.text(*id)),
            ExprKind::Unspecified => Doc::atom("#<unspecified>"),
            ExprKind::Ref(variable) => self.name(*variable),
            ExprKind::Primitive(name) => Doc::atom(format!("#%{}", name.trim_start_matches('%'))),
            ExprKind::Set(variable, value) => {
                Doc::form("set!", vec![self.name(*variable)], vec![self.expression(value)])
            }
            ExprKind::If(parts) => {
                let count = if matches!(parts[2].kind, ExprKind::Unspecified) { 2 } else { 3 };
                self.call(vec![Doc::atom("if")], &parts[..count])
            }
            ExprKind::Call(operator, operands) => {
                let operator = self.expression(operator);
                self.call(vec![operator], operands)
            }
            ExprKind::Record(record, op, operands) => self.call(self.record_operator(*record, *op), operands),
            ExprKind::Lambda(lambda) => self.lambda(&lambda.clauses),
            ExprKind::Let(bindings, _) if is_sequence(bindings) => {
                block("begin", Vec::new(), self.body(expression))
            }
            ExprKind::Let(bindings, body) => self.scoped(|this| this.sequential_let(bindings, body)),
            ExprKind::Letrec(..) => block("let", vec![Doc::column(Vec::new())], self.body(expression)),
        });
        doc.at(expression.span)
    }

    fn call(&mut self, mut items: Vec<Doc>, operands: &[Expr]) -> Doc {
        items.extend(operands.iter().map(|operand| self.expression(operand)));
        Doc::call(items)
    }

    fn record_operator(&self, record: RecordId, op: RecordOp) -> Vec<Doc> {
        let record = &self.program.records[record.0 as usize];
        let field = |index: u32| format!("{}.{}", record.name, record.fields[index as usize]);
        let (operator, subject) = match op {
            RecordOp::Make => ("#%make", record.name.to_string()),
            RecordOp::Is => ("#%is", record.name.to_string()),
            RecordOp::Get(index) => ("#%get", field(index)),
            RecordOp::Set(index) => ("#%set!", field(index)),
        };
        vec![Doc::atom(operator), Doc::atom(subject)]
    }

    fn lambda(&mut self, clauses: &[Clause]) -> Doc {
        if let [clause] = clauses {
            let (header, body) = self.clause(None, clause);
            return block("lambda", vec![header], body);
        }
        let clauses = clauses.iter().map(|clause| {
            let (header, body) = self.clause(None, clause);
            Doc::column(std::iter::once(header).chain(body).collect())
        });
        block("case-lambda", Vec::new(), clauses.collect())
    }

    fn sequential_let(&mut self, bindings: &[Binding], body: &Expr) -> Doc {
        let mut items = Vec::new();
        for binding in bindings {
            let value = self.expression(&binding.value);
            let name = binding.variable.map_or_else(|| Doc::atom("_"), |variable| self.declare(variable));
            items.push(Doc::call(vec![name, value]));
        }
        let (keyword, items) = if items.len() == 1 {
            ("let", Doc::column(items))
        } else {
            ("let*", Doc::column(items).broken())
        };
        Doc::form(keyword, vec![items], self.body(body)).broken()
    }
}

fn is_sequence(bindings: &[Binding]) -> bool {
    bindings.iter().all(|binding| binding.variable.is_none())
}

/// A form whose body, if it has several items, has one to a line.
fn block(keyword: &str, header: Vec<Doc>, body: Vec<Doc>) -> Doc {
    let is_long = body.len() > 1;
    let form = Doc::form(keyword, header, body);
    if is_long { form.broken() } else { form }
}
