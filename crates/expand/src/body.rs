//! Bodies and top levels, in two passes: the first finds the definitions, expanding only the heads
//! of forms, and the second expands what is left, with every name in scope.

use tailwater_core::{Binding, Expr, ExprKind, Literal, RecordId, RecordOp, Variable};
use tailwater_syntax::Span;

use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::forms::{Binder, Form, Formals, RecordPart};
use crate::scope::{Meaning, ModuleId};
use crate::tree::Syntax;

/// A definition or an expression that awaits the second pass.
pub(crate) struct Item {
    target: Target,
    init: Init,
    syntax: Syntax,
    /// Its position in its module, if it is at the top level.
    position: Option<u32>,
}

impl Item {
    pub fn defined_variable(&self) -> Option<Variable> {
        match self.target {
            Target::Define(variable) => Some(variable),
            Target::Effect | Target::Assign(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
enum Target {
    Effect,
    Define(Variable),
    /// A second definition at the top level.
    Assign(Variable),
}

/// How a definition's value is made.
#[derive(Clone)]
pub(crate) enum Init {
    Expression(Syntax),
    Quotation(Syntax),
    Procedure {
        formals: Syntax,
        body: Vec<Syntax>,
    },
    Record(RecordPart),
    /// A new object, which stands for one evaluation of a record definition.
    Token,
    /// The values of an expression, in a record if there is one. Unlike a vector, a record keeps them
    /// apart in the flow analysis.
    Values {
        formals: Formals,
        expression: Syntax,
        record: Option<RecordId>,
    },
    Field {
        holder: Variable,
        record: RecordId,
        index: u32,
    },
}

impl Expander<'_> {
    /// The body of a `lambda` or a `let`. Definitions and expressions may be mixed.
    pub fn body(&mut self, forms: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        if forms.is_empty() {
            return Err(self.error("malformed", whole, "a body needs at least one expression"));
        }
        let span = self.tree.span(whole);
        self.scoped(|this| {
            let items = this.scan(forms);
            let count = items
                .iter()
                .rposition(|item| !matches!(item.target, Target::Effect))
                .map_or(0, |last| last + 1);
            let bindings = this.complete(&items[..count]);
            let expressions =
                items[count..].iter().map(|item| this.initializer(&item.init, item.syntax)).collect();
            Ok(build::bind_recursively(span, bindings, build::sequence(span, expressions)))
        })
    }

    /// The first pass. It binds names in the innermost scope, or in the module if there is none.
    pub fn scan(&mut self, forms: &[Syntax]) -> Vec<Item> {
        let mut items = Vec::new();
        let mut pending: Vec<Syntax> = forms.iter().rev().copied().collect();
        while let Some(form) = pending.pop() {
            // A form with an error is left out, and the others are still checked.
            let _ = self.in_form(form, |this| this.scan_form(form, &mut pending, &mut items));
        }
        items
    }

    fn scan_form(
        &mut self,
        syntax: Syntax,
        pending: &mut Vec<Syntax>,
        items: &mut Vec<Item>,
    ) -> Expanded<()> {
        self.spend(1, syntax)?;
        match self.head_meaning(syntax) {
            Some(Meaning::Macro(index)) => pending.push(self.expand_macro(index, syntax)?),
            Some(Meaning::Form(
                form @ (Form::Begin | Form::CondExpand | Form::Include | Form::IncludeCi),
            )) => {
                pending.extend(self.spliced_forms(form, syntax)?.into_iter().rev());
            }
            Some(Meaning::Form(Form::Define)) => self.define_variable(syntax, items)?,
            Some(Meaning::Form(Form::DefineValues)) => self.define_values(syntax, items)?,
            Some(Meaning::Form(Form::DefineRecordType)) => self.define_record_type(syntax, items)?,
            Some(Meaning::Form(Form::DefineSyntax)) => self.define_syntax(syntax)?,
            None if self.environment.depth == 0 && self.is_declaration(syntax) => self.declaration(syntax)?,
            _ => {
                self.count_expression(syntax)?;
                self.push_item(Target::Effect, Init::Expression(syntax), syntax, items);
            }
        }
        Ok(())
    }

    /// The forms that a `begin`, a `cond-expand` or an `include` stands for.
    pub fn spliced_forms(&mut self, form: Form, syntax: Syntax) -> Expanded<Vec<Syntax>> {
        let operands = self.operands(form, syntax)?;
        match form {
            Form::CondExpand => self.chosen_clause(&operands),
            Form::Include | Form::IncludeCi => self.included_forms(&operands, form == Form::IncludeCi),
            _ => Ok(operands),
        }
    }

    fn define_variable(&mut self, syntax: Syntax, items: &mut Vec<Item>) -> Expanded<()> {
        let [target, ref rest @ ..] = self.operands(Form::Define, syntax)?[..] else {
            return Err(self.malformed(Form::Define, syntax));
        };
        let (name, init) = match (self.tree.pair(target), rest) {
            (Some((name, formals)), body) => (name, Init::Procedure { formals, body: body.to_vec() }),
            (None, &[value]) => (target, Init::Expression(value)),
            (None, _) => {
                if let Some(name) = self.tree.name(target) {
                    self.bind_definition(Binder { name, syntax: target }, Meaning::Broken);
                }
                return Err(self.malformed(Form::Define, syntax));
            }
        };
        let binder = self.binder(name)?;
        self.define(binder, init, syntax, items)
    }

    fn define_values(&mut self, syntax: Syntax, items: &mut Vec<Item>) -> Expanded<()> {
        let [formals, expression] = self.operands(Form::DefineValues, syntax)?[..] else {
            return Err(self.malformed(Form::DefineValues, syntax));
        };
        let formals = self.formals(formals)?;
        let binders: Vec<Binder> = formals.required.iter().copied().chain(formals.rest).collect();
        if let [only] = binders[..] {
            return self.define(only, Init::Values { formals, expression, record: None }, syntax, items);
        }
        let fields = binders.iter().map(|binder| self.tree.spelling(binder.name).clone()).collect();
        let (record, holder) =
            (self.new_record_type("values".into(), fields, syntax)?, self.temporary("values"));
        self.define_hidden(holder, Init::Values { formals, expression, record: Some(record) }, syntax, items);
        for (binder, index) in binders.into_iter().zip(0..) {
            self.define(binder, Init::Field { holder, record, index }, syntax, items)?;
        }
        Ok(())
    }

    fn define_syntax(&mut self, syntax: Syntax) -> Expanded<()> {
        let [keyword, transformer] = self.operands(Form::DefineSyntax, syntax)?[..] else {
            return Err(self.malformed(Form::DefineSyntax, syntax));
        };
        let binder = self.binder(keyword)?;
        let meaning = self.transformer(transformer, self.environment);
        self.bind_definition(binder, meaning);
        self.advance();
        Ok(())
    }

    pub fn define(
        &mut self,
        binder: Binder,
        init: Init,
        syntax: Syntax,
        items: &mut Vec<Item>,
    ) -> Expanded<()> {
        let is_top_level = self.environment.depth == 0;
        if is_top_level && self.environment.module == ModuleId::STANDARD {
            let meaning = self.add_standard_definition(binder, init, syntax);
            self.bind_definition(binder, meaning);
            self.advance();
            return Ok(());
        }
        let target = match self.own_definition(binder.name) {
            Some(Meaning::Variable(variable)) if is_top_level => Target::Assign(variable),
            _ => {
                let variable = self.variable_for(binder)?;
                self.bind_definition(binder, Meaning::Variable(variable));
                Target::Define(variable)
            }
        };
        self.push_item(target, init, syntax, items);
        Ok(())
    }

    /// Defines a variable that has no name in the source.
    pub fn define_hidden(&mut self, variable: Variable, init: Init, syntax: Syntax, items: &mut Vec<Item>) {
        self.push_item(Target::Define(variable), init, syntax, items);
    }

    fn bind_definition(&mut self, Binder { name, syntax }: Binder, meaning: Meaning) {
        if self.environment.depth > 0 {
            return self.bind_local(name, syntax, meaning);
        }
        if self.environment.module == ModuleId::STANDARD && self.own_definition(name).is_some() {
            let message = format!("the standard library defines `{}` twice", self.tree.spelling(name));
            self.error("duplicate-name", syntax, message);
        }
        self.bind_top_level(name, meaning);
    }

    fn push_item(&mut self, target: Target, init: Init, syntax: Syntax, items: &mut Vec<Item>) {
        items.push(Item { target, init, syntax, position: self.advance() });
    }

    /// At the top level, moves on to the next position and returns the last.
    fn advance(&mut self) -> Option<u32> {
        (self.environment.depth == 0).then(|| {
            self.module().position += 1;
            self.module().position - 1
        })
    }

    /// Reports the items that the standard library may not have: all but its plain definitions.
    pub fn reject_items(&mut self, items: &[Item]) {
        for item in items {
            self.error("misplaced", item.syntax, "the standard library may hold only single definitions");
        }
    }

    /// The second pass.
    pub fn complete(&mut self, items: &[Item]) -> Vec<Binding> {
        let outer = self.module().position;
        let mut bindings = Vec::with_capacity(items.len());
        for item in items {
            self.module().position = item.position.unwrap_or(outer);
            let value = self.initializer(&item.init, item.syntax);
            bindings.push(match item.target {
                Target::Effect => Binding { variable: None, value },
                Target::Define(variable) => self.named_binding(variable, value),
                Target::Assign(variable) => Binding {
                    variable: None,
                    value: self.assignment(self.tree.span(item.syntax), variable, value),
                },
            });
        }
        self.module().position = outer;
        bindings
    }

    pub fn initializer(&mut self, init: &Init, syntax: Syntax) -> Expr {
        let span = self.tree.span(syntax);
        let result = match *init {
            Init::Expression(expression) => Ok(self.expression(expression)),
            Init::Quotation(datum) => self.quotation(datum, span),
            Init::Procedure { formals, ref body } => {
                self.nested(syntax, |this| this.lambda(formals, body, syntax))
            }
            Init::Record(ref part) => Ok(self.record_procedure(part, span)),
            Init::Token => {
                let operands =
                    vec![self.constant(Span::NONE, Literal::Null), self.constant(Span::NONE, Literal::Null)];
                Ok(build::primitive_call(Span::NONE, "cons", operands))
            }
            Init::Values { ref formals, expression, record } => {
                self.gather_values(formals, expression, record, span)
            }
            Init::Field { holder, record, index } => Ok(Expr {
                span,
                kind: ExprKind::Record(record, RecordOp::Get(index), vec![build::reference(span, holder)]),
            }),
        };
        result.unwrap_or_else(|Reported| build::unspecified(span))
    }

    fn gather_values(
        &mut self,
        formals: &Formals,
        expression: Syntax,
        record: Option<RecordId>,
        span: Span,
    ) -> Expanded<Expr> {
        let value = self.expression(expression);
        let (required, rest) = self.scoped(|this| this.bind_formals(formals))?;
        let values =
            required.iter().copied().chain(rest).map(|variable| build::reference(span, variable)).collect();
        let result = match record {
            Some(record) => Expr { span, kind: ExprKind::Record(record, RecordOp::Make, values) },
            None => build::sequence(span, values),
        };
        self.receive(span, value, build::lambda(span, required, rest, result))
    }
}
