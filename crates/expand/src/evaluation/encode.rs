//! Encodes Core as data for the evaluator. `(tailwater evaluator)` describes the format.

use rustc_hash::FxHashMap;
use tailwater_core::{Binding, Clause, Expr, ExprKind, Literal, LiteralId, RecordOp, Variable};
use tailwater_syntax::Extent;

use super::input::{Input, Step};
use super::{Heap, Tables};
use crate::expander::Expander;

const NOWHERE: Extent = Extent { start: 0, end: 0 };

pub(super) struct Encoder<'a, H: Heap> {
    heap: &'a mut H,
    expander: &'a Expander<'static>,
    tables: &'a mut Tables,
    input: &'a Input,
    /// How each object that the code quotes is made. A recipe is `None` until it is written.
    recipes: Vec<Option<H::Datum>>,
    literal_objects: FxHashMap<LiteralId, usize>,
    step_objects: FxHashMap<usize, usize>,
    /// The length of the list of locals, and where each variable is in it, counting from its far end.
    depth: usize,
    locals: FxHashMap<Variable, (usize, Option<usize>)>,
}

impl<'a, H: Heap> Encoder<'a, H> {
    pub fn new(
        heap: &'a mut H,
        expander: &'a Expander<'static>,
        tables: &'a mut Tables,
        input: &'a Input,
    ) -> Self {
        let (literal_objects, step_objects, locals) = Default::default();
        Encoder {
            heap,
            expander,
            tables,
            input,
            recipes: Vec::new(),
            literal_objects,
            step_objects,
            depth: 0,
            locals,
        }
    }

    /// `keeps_syntax` says that later calls may meet the input's opaque objects, in a macro or a library.
    pub fn encode(mut self, body: &[Binding], keeps_syntax: bool) -> Result<H::Datum, String> {
        let mut forms = Vec::new();
        for &syntax in self.input.opaque.iter().filter(|_| keeps_syntax) {
            let (global, object) =
                (self.tables.next_global(), self.step_object(self.input.steps_of_syntax[&syntax]));
            self.tables.kept.insert(syntax, global);
            let (name, value) = (self.heap.symbol("kept", NOWHERE), self.node("constant", &[object], &[]));
            forms.push(self.node("set-global", &[global], &[name, value]));
        }
        for binding in body {
            let value = self.expression(&binding.value)?;
            forms.push(match binding.variable {
                Some(variable) => self.access(variable, Some(value))?,
                None => value,
            });
        }
        self.tables.record_types += self.expander.program.records.len();
        let code = self.node("begin", &[], &forms);
        let recipes: Vec<H::Datum> =
            self.recipes.iter().map(|recipe| recipe.expect("every recipe is written")).collect();
        let recipes = self.heap.vector(&recipes, NOWHERE);
        Ok(self.heap.list(&[recipes], Some(code), NOWHERE))
    }

    /// `(tag number ... part ...)`.
    fn node(&mut self, tag: &str, numbers: &[usize], parts: &[H::Datum]) -> H::Datum {
        let mut items = vec![self.heap.symbol(tag, NOWHERE)];
        items.extend(numbers.iter().map(|&number| self.heap.small_integer(number as i64, NOWHERE)));
        items.extend(parts);
        self.heap.list(&items, None, NOWHERE)
    }

    fn expressions<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Vec<H::Datum>, String> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    fn expression(&mut self, expression: &Expr) -> Result<H::Datum, String> {
        let (tag, numbers, parts) = match &expression.kind {
            ExprKind::Literal(id) => ("constant", vec![self.literal_object(*id)], vec![]),
            ExprKind::Unspecified => ("begin", vec![], vec![]),
            ExprKind::Ref(variable) => return self.access(*variable, None),
            ExprKind::Set(variable, value) => {
                let value = self.expression(value)?;
                return self.access(*variable, Some(value));
            }
            ExprKind::Primitive(name) => ("primitive", vec![], vec![self.heap.symbol(name, NOWHERE)]),
            ExprKind::If(parts) => ("if", vec![], self.expressions(parts.iter())?),
            ExprKind::Call(operator, operands) => {
                ("call", vec![], self.expressions(std::iter::once(&**operator).chain(operands))?)
            }
            ExprKind::Lambda(lambda) => {
                let mut parts = vec![self.heap.symbol(lambda.name.as_deref().unwrap_or("lambda"), NOWHERE)];
                for clause in &lambda.clauses {
                    parts.push(self.clause(clause)?);
                }
                ("lambda", vec![], parts)
            }
            ExprKind::Let(bindings, body) => return self.sequential_let(bindings, body),
            ExprKind::Letrec(bindings, body) => return self.letrec(bindings, body),
            ExprKind::Record(record, op, operands) => {
                let number = self.tables.record_types + record.0 as usize;
                let mut parts = self.expressions(operands)?;
                let name = self.heap.symbol(&self.expander.program.records[record.0 as usize].name, NOWHERE);
                parts.insert(0, name);
                match *op {
                    RecordOp::Make => ("make-record", vec![number, 0], parts),
                    RecordOp::Is => ("record?", vec![number, 0], parts),
                    RecordOp::Get(field) => ("record-ref", vec![number, field as usize], parts),
                    RecordOp::Set(field) => ("record-set!", vec![number, field as usize], parts),
                }
            }
        };
        Ok(self.node(tag, &numbers, &parts))
    }

    fn push_local(&mut self, variable: Variable) {
        self.depth += 1;
        self.locals.insert(variable, (self.depth, None));
    }

    fn clause(&mut self, clause: &Clause) -> Result<H::Datum, String> {
        let outer = self.depth;
        clause.parameters.iter().chain(&clause.rest).for_each(|&variable| self.push_local(variable));
        let body = self.expression(&clause.body)?;
        self.depth = outer;
        Ok(self.node(
            if clause.rest.is_some() { "at-least" } else { "exactly" },
            &[clause.parameters.len()],
            &[body],
        ))
    }

    fn sequential_let(&mut self, bindings: &[Binding], body: &Expr) -> Result<H::Datum, String> {
        let outer = self.depth;
        let mut values = Vec::new();
        for binding in bindings {
            values.push((
                if binding.variable.is_some() { "let" } else { "begin" },
                self.expression(&binding.value)?,
            ));
            binding.variable.into_iter().for_each(|variable| self.push_local(variable));
        }
        let body = self.expression(body)?;
        self.depth = outer;
        Ok(values.into_iter().rfold(body, |rest, (tag, value)| self.node(tag, &[], &[value, rest])))
    }

    fn letrec(&mut self, bindings: &[Binding], body: &Expr) -> Result<H::Datum, String> {
        self.depth += 1;
        for (index, binding) in bindings.iter().enumerate() {
            self.locals.extend(binding.variable.map(|variable| (variable, (self.depth, Some(index)))));
        }
        let mut forms = Vec::new();
        for (index, binding) in bindings.iter().enumerate() {
            let value = self.expression(&binding.value)?;
            forms.push(self.node("initialize", &[index], &[value]));
        }
        forms.push(self.expression(body)?);
        self.depth -= 1;
        Ok(self.node("letrec", &[bindings.len()], &forms))
    }

    /// Reads a variable, or assigns `value` to it.
    fn access(&mut self, variable: Variable, value: Option<H::Datum>) -> Result<H::Datum, String> {
        let info = &self.expander.program.variables[variable.0 as usize];
        let (tag, numbers) = if let Some(&(depth, member)) = self.locals.get(&variable) {
            match member {
                None => ("local", vec![self.depth - depth]),
                Some(index) => ("member", vec![self.depth - depth, index]),
            }
        } else if info.standard {
            let index = self.tables.standard.get(&*info.name).filter(|_| value.is_none());
            (
                "standard",
                vec![*index.ok_or_else(|| format!("`{}` is internal to the standard library", info.name))?],
            )
        } else if let Some(&index) = self.expander.linking.accessors.get(&variable) {
            let accessor = self.node("standard", &[index], &[]);
            return Ok(self.node("call", &[], &std::iter::once(accessor).chain(value).collect::<Vec<_>>()));
        } else {
            let next = self.tables.next_global();
            self.tables.assigned.extend(value.map(|_| variable));
            ("global", vec![*self.tables.globals.entry(variable).or_insert(next)])
        };
        let name = self.heap.symbol(&info.name, NOWHERE);
        Ok(match value {
            Some(value) => self.node(&format!("set-{tag}"), &numbers, &[name, value]),
            None => self.node(tag, &numbers, &[name]),
        })
    }

    fn add_recipe(&mut self, recipe: Option<H::Datum>) -> usize {
        self.recipes.push(recipe);
        self.recipes.len() - 1
    }

    /// The index of the object that a step of the input reaches. Those on the way to it come before it.
    fn step_object(&mut self, wanted: usize) -> usize {
        let parent = |&step: &usize| match self.input.steps[step] {
            Step::Root => None,
            Step::Car(parent) | Step::Cdr(parent) | Step::Item(parent, _) => Some(parent),
        };
        let path = std::iter::successors(Some(wanted), parent)
            .take_while(|step| !self.step_objects.contains_key(step));
        for step in path.collect::<Vec<_>>().into_iter().rev() {
            let recipe = match self.input.steps[step] {
                Step::Root => self.node("input", &[], &[]),
                Step::Car(parent) => self.node("car", &[self.step_objects[&parent]], &[]),
                Step::Cdr(parent) => self.node("cdr", &[self.step_objects[&parent]], &[]),
                Step::Item(parent, index) => self.node("item", &[self.step_objects[&parent], index], &[]),
            };
            let object = self.add_recipe(Some(recipe));
            self.step_objects.insert(step, object);
        }
        self.step_objects[&wanted]
    }

    fn literal_object(&mut self, root: LiteralId) -> usize {
        let mut unwritten = Vec::new();
        let object = self.reserve(root, &mut unwritten);
        while let Some((id, object)) = unwritten.pop() {
            let (tag, parts, atom) = match &self.expander.program.literals[id] {
                Literal::Pair(car, cdr) => ("pair", vec![*car, *cdr], None),
                Literal::Vector(items) => ("vector", items.clone(), None),
                Literal::Null => ("datum", vec![], Some(self.heap.list(&[], None, NOWHERE))),
                Literal::Boolean(value) => ("datum", vec![], Some(self.heap.boolean(*value, NOWHERE))),
                Literal::Char(value) => ("datum", vec![], Some(self.heap.character(*value, NOWHERE))),
                Literal::Number(value) => ("datum", vec![], Some(self.heap.number(value.clone(), NOWHERE))),
                Literal::Symbol(name) => ("datum", vec![], Some(self.heap.symbol(name, NOWHERE))),
                Literal::String(text) => ("datum", vec![], Some(self.heap.string(text, NOWHERE))),
                Literal::Bytevector(bytes) => ("datum", vec![], Some(self.heap.bytevector(bytes, NOWHERE))),
            };
            let parts: Vec<usize> =
                parts.into_iter().map(|part| self.reserve(part, &mut unwritten)).collect();
            self.recipes[object] = Some(self.node(tag, &parts, atom.as_slice()));
        }
        object
    }

    /// The index of a literal's object. A recipe that is still to be written is left on `unwritten`.
    fn reserve(&mut self, id: LiteralId, unwritten: &mut Vec<(LiteralId, usize)>) -> usize {
        if let Some(&object) = self.literal_objects.get(&id) {
            return object;
        }
        let object = match self.expander.foreign_literals.get(&id) {
            Some(syntax) if let Some(&step) = self.input.steps_of_syntax.get(syntax) => {
                self.step_object(step)
            }
            Some(syntax) => {
                let recipe = self.node("kept", &[self.tables.kept[syntax]], &[]);
                self.add_recipe(Some(recipe))
            }
            None => {
                unwritten.push((id, self.recipes.len()));
                self.add_recipe(None)
            }
        };
        self.literal_objects.insert(id, object);
        object
    }
}
