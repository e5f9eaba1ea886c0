//! What the page says of each expression and variable: its values, their origins, its checks and its counts.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use tailwater_abi::image::PlaceCounter;
use tailwater_core::{Binding, Expr, ExprKind, Program, RecordOp, Variable};
use tailwater_flow::{Observation, Origin};
use tailwater_ir::{Tables, Type, type_parts, with_stack};
use tailwater_syntax::Span;

use super::{Exploration, checks, span_to_json};

/// A literal is shown up to this many characters.
const MAX_LITERAL: usize = 60;

#[derive(Default)]
struct Facts {
    value: Option<String>,
    origins: Vec<Origin>,
    /// The other fields of its object in the page.
    fields: Map<String, Value>,
}

struct Gatherer<'a> {
    core: &'a Program,
    facts: FxHashMap<Span, Facts>,
    /// What each variable may be where an expression uses it, after the tests on the way there.
    operands: FxHashMap<(Span, &'a str), &'a str>,
}

pub(super) fn describe(exploration: &Exploration) -> Value {
    let &Exploration { core, diagnosis, .. } = exploration;
    let mut gatherer = Gatherer { core, facts: FxHashMap::default(), operands: FxHashMap::default() };
    diagnosis.observations.iter().for_each(|observation| gatherer.observe(observation));
    for signature in &diagnosis.signatures {
        gatherer.at(signature.span).value = signature.ty.clone();
    }
    for (&span, origins) in &diagnosis.origins {
        gatherer.at(span).origins = origins.clone();
    }
    gatherer.bindings(&core.body, Span::NONE);

    let tables = &exploration.anf.tables;
    let findings: FxHashMap<_, _> =
        diagnosis.findings.iter().map(|finding| (finding.span, finding)).collect();
    for span in exploration.optimized.checks.spans() {
        let checks = checks::describe(&exploration.optimized, span, findings.get(&span).copied(), tables);
        gatherer.set(span, "checks", checks.collect());
    }
    if let Some(comparison) = &exploration.comparison {
        // Without inlining, each expression has one copy, and so one count of runs.
        for (field, build, counter) in [
            ("runs", &comparison.baseline, PlaceCounter::Runs),
            ("checksBefore", &comparison.baseline, PlaceCounter::Checks),
            ("checksAfter", &comparison.optimized, PlaceCounter::Checks),
            ("allocationsBefore", &comparison.baseline, PlaceCounter::Allocations),
            ("allocationsAfter", &comparison.optimized, PlaceCounter::Allocations),
        ] {
            let counts = build.places.iter().map(|place| (place.span, place.counts[counter as usize]));
            counts
                .filter(|&(_, count)| count > 0)
                .for_each(|(span, count)| gatherer.set(span, field, count.into()));
        }
    }
    to_json(gatherer.facts, tables)
}

impl<'a> Gatherer<'a> {
    fn at(&mut self, span: Span) -> &mut Facts {
        self.facts.entry(span).or_default()
    }

    fn set(&mut self, span: Span, field: &str, value: Value) {
        self.at(span).fields.insert(field.to_owned(), value);
    }

    fn observe(&mut self, observation: &'a Observation) {
        match observation {
            Observation::Value { span, ty } => self.at(*span).value = Some(ty.clone()),
            Observation::Operand { span, name, ty } => {
                self.operands.insert((*span, name), ty);
                let operands = self.at(*span).fields.entry("operands").or_insert(json!({}));
                operands[name] = json!(ty);
            }
            Observation::Call { span, targets, has_escaped_targets } => {
                let known = targets.iter().map(|(name, span)| json!([name, span_to_json(*span)]));
                let escaped = has_escaped_targets.then(|| json!(["procedures that have escaped", null]));
                self.set(*span, "calls", known.chain(escaped).collect());
            }
        }
    }

    /// For what has no variable of its own in the analysis: its values are those of other places.
    fn inherit(&mut self, span: Span, sources: impl IntoIterator<Item = Span>) {
        let origins = &mut self.at(span).origins;
        if origins.is_empty() {
            let sources = sources.into_iter().filter(|&source| source.is_user() && source != span);
            origins.extend(sources.map(|span| Origin { span, ty: Type::ANY, is_made: false }));
        }
    }

    fn binder(&self, variable: Variable) -> Span {
        self.core.variables[variable.0 as usize].span
    }

    fn is_standard_test(&self, operator: &Expr) -> bool {
        let name = match &operator.kind {
            ExprKind::Primitive(name) => &**name,
            ExprKind::Ref(variable) if !self.binder(*variable).is_user() => {
                &*self.core.variables[variable.0 as usize].name
            }
            _ => return false,
        };
        name.ends_with('?') || matches!(name, "=" | "<" | ">" | "<=" | ">=" | "not")
    }

    fn bindings(&mut self, bindings: &[Binding], parent: Span) {
        for Binding { variable, value } in bindings {
            variable.iter().for_each(|&variable| self.inherit(self.binder(variable), [value.span]));
            self.expression(value, parent);
        }
    }

    fn expression(&mut self, expression: &Expr, parent: Span) {
        let span = expression.span;
        match &expression.kind {
            // The name of a standard procedure is shown as part of the expression around it.
            ExprKind::Ref(variable) if !self.binder(*variable).is_user() => {}
            ExprKind::Ref(variable) => {
                let name = &*self.core.variables[variable.0 as usize].name;
                if let Some(ty) = self.operands.get(&(parent, name)).map(|&ty| ty.to_owned()) {
                    self.at(span).value = Some(ty);
                }
                self.inherit(span, [self.binder(*variable)]);
            }
            ExprKind::Literal(literal) if span.is_user() && span != parent => {
                let text: String = self.core.literals.text(*literal).chars().take(MAX_LITERAL).collect();
                self.at(span).value = Some(format!("always {text}"));
            }
            ExprKind::Lambda(lambda) => {
                self.at(span).value.get_or_insert_with(|| "procedure".to_owned());
                let parameters =
                    lambda.clauses.iter().flat_map(|clause| clause.parameters.iter().chain(&clause.rest));
                parameters.for_each(|&parameter| self.inherit(self.binder(parameter), []));
            }
            ExprKind::If(parts) => self.inherit(span, [parts[1].span, parts[2].span]),
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                self.inherit(span, [body.span]);
                return with_stack(|| {
                    self.bindings(bindings, span);
                    self.expression(body, span);
                });
            }
            // A test that only picks a branch has no variable in the analysis, and nor has an assignment.
            ExprKind::Call(operator, _) if self.is_standard_test(operator) => {
                self.at(span).value.get_or_insert_with(|| "boolean".to_owned());
            }
            ExprKind::Record(_, RecordOp::Is, _) => {
                self.at(span).value.get_or_insert_with(|| "boolean".to_owned());
            }
            ExprKind::Set(..) => {
                self.at(span).value.get_or_insert_with(|| "unspecified".to_owned());
            }
            ExprKind::Call(..) | ExprKind::Record(..) => self.inherit(span, []),
            ExprKind::Literal(_) | ExprKind::Unspecified | ExprKind::Primitive(_) => {}
        }
        with_stack(|| expression.for_each_child(|child| self.expression(child, span)));
    }
}

/// A bit for each built-in kind, and then one for each record type.
fn kinds_in_hexadecimal(tables: &Tables, ty: Type) -> String {
    let kinds = (!Type::RECORD).kinds().chain(tables.records.keys().map(Type::record));
    let bits: Vec<bool> = kinds.map(|kind| ty.meets(kind)).collect();
    let digit = |bits: &[bool]| bits.iter().rev().fold(0, |digit, &bit| 2 * digit + u8::from(bit));
    let digits: String = bits.chunks(4).rev().map(|bits| format!("{:x}", digit(bits))).collect();
    format!("0x{:0>1}", digits.trim_start_matches('0'))
}

/// The expressions are in the order of the text, each before those inside it. An origin names its type by
/// an index into `types`, where `kinds` is a set of bits.
fn to_json(facts: FxHashMap<Span, Facts>, tables: &Tables) -> Value {
    let mut facts: Vec<_> =
        facts.into_iter().filter(|(span, _)| span.is_user() && span.start < span.end).collect();
    facts.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
    let (mut types, mut indices) = (Vec::new(), FxHashMap::default());
    let mut origin_to_json = |Origin { span, ty, is_made }| {
        let index = *indices.entry(ty).or_insert_with(|| {
            types.push(json!({"names": type_parts(tables, ty), "kinds": kinds_in_hexadecimal(tables, ty)}));
            types.len() - 1
        });
        json!([span.start, span.end, index, is_made])
    };
    let expressions = facts.into_iter().map(|(span, Facts { value, origins, mut fields })| {
        fields.insert("span".to_owned(), span_to_json(span));
        fields.extend(value.map(|value| ("value".to_owned(), value.into())));
        fields.insert("origins".to_owned(), origins.into_iter().map(&mut origin_to_json).collect());
        Value::Object(fields)
    });
    let expressions = expressions.collect();
    Value::Object(Map::from_iter([
        ("expressions".to_owned(), expressions),
        ("types".to_owned(), types.into()),
    ]))
}
