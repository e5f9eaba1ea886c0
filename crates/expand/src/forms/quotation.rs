//! `quote` and `quasiquote`.

use rustc_hash::FxHashMap;
use tailwater_core::{Expr, ExprKind, Literal, LiteralId};
use tailwater_syntax::Span;

use super::Form;
use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::tree::{Kind, Syntax};

/// Above this many items or splices, a list is built by one wide call instead of nested ones.
const MAX_NESTED_CALLS: usize = 16;

/// A part of a quasiquoted list.
enum Segment {
    Items(Vec<Expr>),
    Splice(Expr),
}

/// The literals made for one quotation, which keep its sharing and its cycles.
#[derive(Default)]
struct Conversion {
    made: FxHashMap<Syntax, LiteralId>,
    unfilled: Vec<(Syntax, LiteralId)>,
}

impl Expander<'_> {
    pub fn quotation(&mut self, datum: Syntax, span: Span) -> Expanded<Expr> {
        let mut conversion = Conversion::default();
        let root = self.literal_for(datum, &mut conversion)?;
        while let Some((syntax, id)) = conversion.unfilled.pop() {
            self.program.literals[id] = match self.tree.kind(syntax) {
                Kind::Pair { car, cdr, .. } => Literal::Pair(
                    self.literal_for(car, &mut conversion)?,
                    self.literal_for(cdr, &mut conversion)?,
                ),
                Kind::Vector(items) => {
                    let items = self.tree.items_and_tail(items).0.into_iter();
                    Literal::Vector(
                        items.map(|item| self.literal_for(item, &mut conversion)).collect::<Expanded<_>>()?,
                    )
                }
                _ => unreachable!("only pairs and vectors are left unfilled"),
            };
        }
        Ok(Expr { span, kind: ExprKind::Literal(root) })
    }

    fn literal_for(&mut self, mut syntax: Syntax, conversion: &mut Conversion) -> Expanded<LiteralId> {
        self.count_expression(syntax)?;
        while let Kind::Cycle(target) = self.tree.kind(syntax) {
            syntax = target;
        }
        if let Some(&id) = conversion.made.get(&syntax) {
            return Ok(id);
        }
        if self.foreign.contains(&syntax) {
            let id = self.program.literals.add(Literal::Null);
            self.foreign_literals.insert(id, syntax);
            return Ok(id);
        }
        let kind = self.tree.kind(syntax);
        let literal = match kind {
            Kind::Name(name) => Literal::Symbol(self.tree.spelling(name).clone()),
            Kind::Constant(index) => self.tree.constants[index as usize].clone(),
            _ => Literal::Null,
        };
        let is_container = matches!(kind, Kind::Pair { .. } | Kind::Vector(_));
        let has_identity = is_container || matches!(literal, Literal::String(_) | Literal::Bytevector(_));
        self.spend(copying_work(&literal), syntax)?;
        let id = self.program.literals.add(literal);
        if has_identity {
            conversion.made.insert(syntax, id);
        }
        if is_container {
            conversion.unfilled.push((syntax, id));
        }
        Ok(id)
    }

    pub fn quasiquotation(&mut self, template: Syntax, span: Span) -> Expanded<Expr> {
        let built = self.template(template, 0, span)?;
        self.built_or_quoted(built, template, span)
    }

    fn built_or_quoted(&mut self, built: Option<Expr>, template: Syntax, span: Span) -> Expanded<Expr> {
        built.map_or_else(|| self.quotation(template, span), Ok)
    }

    /// The code that builds a template inside `level` inner quasiquotes, or `None` if it is constant.
    fn template(&mut self, template: Syntax, level: usize, span: Span) -> Expanded<Option<Expr>> {
        self.nested(template, |this| match (this.quasi_form(template), this.tree.kind(template)) {
            (Some((Form::Unquote, operand)), _) if level == 0 => Ok(Some(this.expression(operand))),
            (Some((Form::UnquoteSplicing, _)), _) if level == 0 => {
                Err(this.misplaced(Form::UnquoteSplicing, template))
            }
            (Some((form, _)), _) => {
                let level = if form == Form::Quasiquote { level + 1 } else { level - 1 };
                this.list_template(template, false, level, span)
            }
            (None, Kind::Pair { car, .. }) => match this.unquoting_keyword(car) {
                Some(form) if level == 0 => Err(this.miscounted_operands(form, template)),
                _ => this.list_template(template, true, level, span),
            },
            (None, Kind::Vector(items)) => {
                let list = this.list_template(items, false, level, span)?;
                list.map(|list| this.standard_call(span, "list->vector", vec![list])).transpose()
            }
            (None, _) => Ok(None),
        })
    }

    /// The keyword and the operand of `(unquote x)` and its like.
    fn quasi_form(&self, syntax: Syntax) -> Option<(Form, Syntax)> {
        let (head, rest) = self.tree.pair(syntax).filter(|_| self.tree.shape(syntax) == (2, true))?;
        let forms = [Form::Unquote, Form::UnquoteSplicing, Form::Quasiquote];
        Some((forms.into_iter().find(|&form| self.is_keyword(head, form))?, self.tree.pair(rest)?.0))
    }

    fn unquoting_keyword(&self, syntax: Syntax) -> Option<Form> {
        [Form::Unquote, Form::UnquoteSplicing].into_iter().find(|&form| self.is_keyword(syntax, form))
    }

    fn miscounted_operands(&mut self, form: Form, syntax: Syntax) -> Reported {
        let message = format!("`{}` takes exactly one expression", form.name());
        let diagnostic = self.diagnostic("malformed", syntax, message, "");
        self.report(diagnostic.help(format!("the symbol itself is written ,'{}", form.name())))
    }

    /// `may_have_tail` says whether `(a unquote b)` means `(a . ,b)`.
    fn list_template(
        &mut self,
        list: Syntax,
        may_have_tail: bool,
        level: usize,
        span: Span,
    ) -> Expanded<Option<Expr>> {
        // Each item has the pair that holds it, its code, and whether it is spliced.
        let mut items = Vec::new();
        let mut rest = list;
        while let Some((item, next)) = self.tree.pair(rest) {
            if may_have_tail && self.quasi_form(rest).is_some() {
                break;
            }
            items.push(match self.quasi_form(item) {
                Some((Form::UnquoteSplicing, operand)) if level == 0 => {
                    (rest, item, Some(self.expression(operand)), true)
                }
                _ => (rest, item, self.template(item, level, span)?, false),
            });
            rest = next;
        }
        let mut tail = self.template(rest, level, span)?;
        if tail.is_none() {
            while let Some((pair, ..)) = items.pop_if(|(_, _, built, _)| built.is_none()) {
                rest = pair;
            }
            if items.is_empty() {
                return Ok(None);
            }
            if self.tree.kind(rest) != Kind::Null {
                tail = Some(self.quotation(rest, span)?);
            }
        }
        let mut segments = Vec::new();
        for (_, item, built, is_spliced) in items {
            let value = self.built_or_quoted(built, item, span)?;
            match segments.last_mut() {
                _ if is_spliced => segments.push(Segment::Splice(value)),
                Some(Segment::Items(values)) => values.push(value),
                _ => segments.push(Segment::Items(vec![value])),
            }
        }
        self.join(segments, tail, span)
    }

    fn join(&mut self, segments: Vec<Segment>, mut tail: Option<Expr>, span: Span) -> Expanded<Option<Expr>> {
        if segments.len() > MAX_NESTED_CALLS {
            let lists = segments.into_iter().map(|segment| self.segment_list(segment, span));
            let lists = lists.chain(tail.map(Ok)).collect::<Expanded<_>>()?;
            return self.standard_call(span, "append", lists).map(Some);
        }
        for segment in segments.into_iter().rev() {
            tail = Some(match (segment, tail) {
                (segment, None) => self.segment_list(segment, span)?,
                (Segment::Items(values), Some(tail)) if values.len() <= MAX_NESTED_CALLS => values
                    .into_iter()
                    .rfold(tail, |cdr, car| build::primitive_call(span, "cons", vec![car, cdr])),
                (segment, Some(tail)) => {
                    let list = self.segment_list(segment, span)?;
                    self.standard_call(span, "append", vec![list, tail])?
                }
            });
        }
        Ok(tail)
    }

    fn segment_list(&mut self, segment: Segment, span: Span) -> Expanded<Expr> {
        match segment {
            Segment::Items(values) => self.standard_call(span, "list", values),
            Segment::Splice(list) => Ok(list),
        }
    }
}

/// A macro can repeat a large constant, and each use costs its bytes in the executable, or a hash of its name.
fn copying_work(literal: &Literal) -> usize {
    match literal {
        Literal::Bytevector(bytes) => bytes.len(),
        Literal::String(text) => 4 * text.len(),
        Literal::Number(number) if number.is_exact() => number.size_in_bytes(),
        Literal::Symbol(name) => name.len() / 16,
        _ => 0,
    }
}
