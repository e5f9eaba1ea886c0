//! `define-record-type`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tailwater_core::{Expr, ExprKind, Literal, RecordId, RecordOp, RecordType, Variable};
use tailwater_syntax::Span;

use super::{Binder, Form};
use crate::body::{Init, Item};
use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::tree::{Kind, Name, Syntax};

/// A record's header has 16 bits for its size, and one field may go to the token.
const MAX_FIELDS: usize = u16::MAX as usize - 1;

/// One of the procedures that a record definition makes.
#[derive(Clone)]
pub(crate) struct RecordPart {
    record: RecordId,
    /// If the definition can run more than once, the object that tells its runs apart. It is the last field.
    token: Option<Variable>,
    role: Role,
}

#[derive(Clone)]
enum Role {
    /// The field that each parameter fills.
    Constructor(Vec<u32>),
    Predicate,
    Accessor(u32),
    Modifier(u32),
}

fn operation(record: RecordId, op: RecordOp, operands: Vec<Expr>) -> Expr {
    Expr { span: Span::NONE, kind: ExprKind::Record(record, op, operands) }
}

fn reference(variable: Variable) -> Expr {
    build::reference(Span::NONE, variable)
}

impl Expander<'_> {
    pub fn new_record_type(
        &mut self,
        name: Arc<str>,
        fields: Vec<Arc<str>>,
        at: Syntax,
    ) -> Expanded<RecordId> {
        if fields.len() > MAX_FIELDS {
            return Err(self.error("limit", at, format!("more than {MAX_FIELDS} fields or values")));
        }
        self.program.records.push(RecordType { name, fields });
        Ok(RecordId(self.program.records.len() as u32 - 1))
    }

    pub fn define_record_type(&mut self, syntax: Syntax, items: &mut Vec<Item>) -> Expanded<()> {
        let operands = self.operands(Form::DefineRecordType, syntax)?;
        let [type_name, constructor, predicate, ref specifications @ ..] = operands[..] else {
            return Err(self.malformed(Form::DefineRecordType, syntax));
        };
        let type_name = self.binder(type_name)?;
        let (mut fields, mut indices, mut parts) = (Vec::new(), FxHashMap::default(), Vec::new());
        for (&specification, index) in specifications.iter().zip(0..) {
            let (field, procedures) = self.field_specification(specification)?;
            if indices.insert(field.name, index).is_some() {
                return Err(self.field_error(field, "is declared twice"));
            }
            fields.push(self.tree.spelling(field.name).clone());
            parts.extend(procedures.into_iter().zip([Role::Accessor(index), Role::Modifier(index)]));
        }
        if !self.is_false(predicate) {
            parts.insert(0, (self.binder(predicate)?, Role::Predicate));
        }
        if !self.is_false(constructor) {
            parts.insert(0, self.constructor_specification(constructor, &indices)?);
        }

        let is_repeatable = self.procedure_depth + self.loop_depth > 0;
        let token = is_repeatable.then(|| self.temporary("type-token"));
        if let Some(token) = token {
            fields.push("%type".into());
            self.define_hidden(token, Init::Token, syntax, items);
        }
        let spelling = self.tree.spelling(type_name.name);
        let bare = spelling.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(spelling);
        let record = self.new_record_type(bare.into(), fields, syntax)?;
        // Many programs give the constructor the name of the type.
        if parts.iter().all(|(binder, _)| binder.name != type_name.name) {
            self.define(type_name, Init::Quotation(type_name.syntax), syntax, items)?;
        }
        for (binder, role) in parts {
            self.define(binder, Init::Record(RecordPart { record, token, role }), binder.syntax, items)?;
        }
        Ok(())
    }

    fn is_false(&self, syntax: Syntax) -> bool {
        self.tree.literal(syntax) == Some(&Literal::Boolean(false))
    }

    fn field_error(&mut self, field: Binder, fault: &str) -> Reported {
        self.error(
            "malformed",
            field.syntax,
            format!("the field `{}` {fault}", self.tree.spelling(field.name)),
        )
    }

    /// The field, and its accessor and modifier.
    fn field_specification(&mut self, syntax: Syntax) -> Expanded<(Binder, Vec<Binder>)> {
        match self.tree.items(syntax).unwrap_or_else(|| vec![syntax])[..] {
            [field, ref procedures @ ..] if procedures.len() <= 2 => Ok((
                self.binder(field)?,
                procedures.iter().map(|&name| self.binder(name)).collect::<Expanded<_>>()?,
            )),
            _ => Err(self.expected(syntax, "a field (NAME ACCESSOR [MODIFIER])")),
        }
    }

    fn constructor_specification(
        &mut self,
        syntax: Syntax,
        indices: &FxHashMap<Name, u32>,
    ) -> Expanded<(Binder, Role)> {
        if let Kind::Name(name) = self.tree.kind(syntax) {
            return Ok((Binder { name, syntax }, Role::Constructor((0..indices.len() as u32).collect())));
        }
        let what = "a constructor (NAME FIELD ...)";
        let [name, ref parameters @ ..] = self.expect_list(syntax, what)?[..] else {
            return Err(self.expected(syntax, what));
        };
        let (mut filled, mut is_filled) = (Vec::new(), vec![false; indices.len()]);
        for &parameter in parameters {
            let field = self.binder(parameter)?;
            let index =
                *indices.get(&field.name).ok_or_else(|| self.field_error(field, "is not declared"))?;
            if std::mem::replace(&mut is_filled[index as usize], true) {
                return Err(self.field_error(field, "is initialized twice"));
            }
            filled.push(index);
        }
        Ok((self.binder(name)?, Role::Constructor(filled)))
    }

    pub fn record_procedure(&mut self, part: &RecordPart, span: Span) -> Expr {
        let (parameters, body) = match part.role {
            Role::Constructor(ref filled) => self.record_constructor(part, filled),
            Role::Predicate => {
                let object = self.temporary("object");
                let mut test = operation(part.record, RecordOp::Is, vec![reference(object)]);
                if let Some(same_type) = self.token_test(part, object) {
                    let otherwise = self.constant(Span::NONE, Literal::Boolean(false));
                    test = build::conditional(Span::NONE, test, same_type, otherwise);
                }
                (vec![object], test)
            }
            Role::Accessor(field) => {
                let parameters = vec![self.temporary("record")];
                self.record_access(part, RecordOp::Get(field), parameters)
            }
            Role::Modifier(field) => {
                let parameters = vec![self.temporary("record"), self.temporary("value")];
                self.record_access(part, RecordOp::Set(field), parameters)
            }
        };
        build::lambda(span, parameters, None, body)
    }

    fn record_constructor(&mut self, part: &RecordPart, filled: &[u32]) -> (Vec<Variable>, Expr) {
        let names = self.program.records[part.record.0 as usize].fields.clone();
        let mut values: Vec<Expr> = names.iter().map(|_| build::unspecified(Span::NONE)).collect();
        let mut parameters = Vec::new();
        for &field in filled {
            let parameter = self.temporary(&names[field as usize]);
            values[field as usize] = reference(parameter);
            parameters.push(parameter);
        }
        if let Some(token) = part.token {
            values[names.len() - 1] = reference(token);
        }
        (parameters, operation(part.record, RecordOp::Make, values))
    }

    fn record_access(
        &mut self,
        part: &RecordPart,
        op: RecordOp,
        parameters: Vec<Variable>,
    ) -> (Vec<Variable>, Expr) {
        let mut access = operation(part.record, op, parameters.iter().copied().map(reference).collect());
        if let Some(same_type) = self.token_test(part, parameters[0]) {
            let message =
                Literal::String("expected a record of this evaluation of its definition, got".into());
            let operands = vec![self.constant(Span::NONE, message), reference(parameters[0])];
            let failure = build::primitive_call(Span::NONE, "%fail-type", operands);
            access = build::conditional(Span::NONE, same_type, access, failure);
        }
        (parameters, access)
    }

    fn token_test(&self, part: &RecordPart, object: Variable) -> Option<Expr> {
        let token = reference(part.token?);
        let last = self.program.records[part.record.0 as usize].fields.len() as u32 - 1;
        let held = operation(part.record, RecordOp::Get(last), vec![reference(object)]);
        Some(build::primitive_call(Span::NONE, "eq?", vec![held, token]))
    }
}
