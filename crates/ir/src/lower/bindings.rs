//! Variables: the top level, `let`, `letrec*`, and assignment conversion.
//!
//! `letrec*` is split into components as by Ghuloum and Dybvig, *Fixing Letrec (reloaded)*.

use tailwater_core::{Binding, Expr, ExprKind, Lambda, Variable, VariableInfo};
use tailwater_syntax::Span;

use super::{Condition, Lowerer, Meaning, primitives};
use crate::anf::{Expression, Step};
use crate::*;

impl<'a> Lowerer<'a> {
    pub(super) fn info(&self, variable: Variable) -> &'a VariableInfo {
        &self.core.variables[variable.0 as usize]
    }

    pub(super) fn variable_like(&mut self, variable: Variable) -> Var {
        let info = self.info(variable);
        let name = Some(self.tables.names.intern(&info.name));
        self.tables.vars.push(VarData::new(name, info.span, Type::ANY))
    }

    pub(super) fn load(&mut self, meaning: Meaning, site: Site) -> Atom {
        match meaning {
            Meaning::Value(atom) => atom,
            Meaning::Boxed(cell) => self.emit(Op::Field(Record::BOX, 0), [cell.into()], site),
            Meaning::Global(global) => self.emit(Op::GlobalRef(global), [], site),
            Meaning::Primitive(primitive) => self.primitive_closure(primitive),
            Meaning::Unbound => unreachable!("a variable is bound before it is used"),
        }
    }

    pub(super) fn store(&mut self, meaning: Meaning, value: Atom, site: Site) -> Atom {
        match meaning {
            Meaning::Boxed(cell) => self.emit(Op::SetField(Record::BOX, 0), [cell.into(), value], site),
            Meaning::Global(global) => self.emit(Op::GlobalSet(global), [value], site),
            _ => unreachable!("an assigned variable has a location"),
        }
    }

    pub(super) fn check_initialized(&mut self, expr: &Expr, variable: Variable) {
        if self.initialization.is_early(expr) {
            let site = Site::new(expr.span, self.tables.names.intern(&self.info(variable).name));
            let flag = self.load(self.flags[&variable], site);
            self.require(Condition::new(Test::TRUTHY, [flag], site), "used before it is initialized", &[]);
        }
    }

    fn mark_initialized(&mut self, variable: Variable) {
        if let Some(&flag) = self.flags.get(&variable) {
            self.store(flag, Atom::TRUE, self.site(self.info(variable).span));
        }
    }

    pub(super) fn bind(&mut self, variable: Variable, value: Atom) {
        if let Atom::Var(var) = value
            && self.tables.vars[var].name.is_none()
        {
            self.tables.vars[var].name = Some(self.tables.names.intern(&self.info(variable).name));
        }
        let meaning =
            if self.info(variable).assigned { self.make_box(variable, value) } else { Meaning::Value(value) };
        self.meanings.insert(variable, meaning);
    }

    fn make_box(&mut self, variable: Variable, value: Atom) -> Meaning {
        let cell = self.variable_like(variable);
        let (op, args) = (Op::Record(Record::BOX), smallvec::smallvec![value]);
        let site = self.site(self.info(variable).span);
        self.steps.push(Step::Do(Statement { result: Some(cell), op, args, site }));
        Meaning::Boxed(cell)
    }

    pub(super) fn let_binding(&mut self, binding: &Binding) {
        let value = self.value(&binding.value);
        if let Some(variable) = binding.variable {
            self.bind(variable, value);
        }
    }

    /// The variable and `lambda` of a binding whose variable is never assigned.
    fn as_procedure<'b>(&self, binding: &'b Binding) -> Option<(Variable, &'b Lambda)> {
        let (Some(variable), ExprKind::Lambda(lambda)) = (binding.variable, &binding.value.kind) else {
            return None;
        };
        (!self.info(variable).assigned).then_some((variable, lambda))
    }

    pub(super) fn letrec(&mut self, bindings: &[Binding]) {
        for variable in bindings.iter().filter_map(|binding| binding.variable) {
            if self.initialization.is_used_early(variable) {
                let flag = self.make_box(variable, Atom::FALSE);
                self.flags.insert(variable, flag);
            }
        }
        // Only these may be moved; the others keep their order.
        let procedures: Vec<_> = bindings
            .iter()
            .map(|binding| {
                self.as_procedure(binding).filter(|(variable, _)| !self.flags.contains_key(variable))
            })
            .collect();
        let mut dependencies = self.initialization.take_dependencies(bindings);
        let mut previous = None;
        for index in (0..bindings.len()).filter(|&index| procedures[index].is_none()) {
            dependencies[index].extend(previous.replace(index));
        }
        for component in strongly_connected_components(&dependencies) {
            let others = || {
                component.iter().filter(|&&index| procedures[index].is_none()).map(|&index| &bindings[index])
            };
            if let [index] = component[..]
                && procedures[index].is_none()
                && !dependencies[index].contains(&index)
            {
                self.let_binding(&bindings[index]);
                bindings[index].variable.into_iter().for_each(|variable| self.mark_initialized(variable));
                continue;
            }
            for variable in others().filter_map(|binding| binding.variable) {
                let cell = self.make_box(variable, Atom::UNSPECIFIED);
                self.meanings.insert(variable, cell);
            }
            let group =
                component.iter().filter_map(|&index| Some((procedures[index]?, bindings[index].value.span)));
            self.recursive_procedures(&group.collect::<Vec<_>>());
            others().for_each(|binding| self.initialize(binding));
        }
    }

    fn recursive_procedures(&mut self, group: &[((Variable, &Lambda), Span)]) {
        let vars: Vec<Var> = group.iter().map(|((variable, _), _)| self.variable_like(*variable)).collect();
        for (((variable, _), _), &var) in group.iter().zip(&vars) {
            self.meanings.insert(*variable, Meaning::Value(var.into()));
        }
        for (&((_, lambda), span), var) in group.iter().zip(vars) {
            let func = self.declare_function(lambda, span);
            self.define_function(func, lambda);
            let (op, site) = (Op::Closure(func), self.site(span));
            self.steps.push(Step::Do(Statement { result: Some(var), op, args: Atoms::new(), site }));
        }
    }

    /// Evaluates a binding whose variable, if it has one, already has a location.
    fn initialize(&mut self, binding: &Binding) {
        let value = self.value(&binding.value);
        if let Some(variable) = binding.variable {
            self.store(self.meanings[&variable], value, self.site(binding.value.span));
            self.mark_initialized(variable);
        }
    }

    pub(super) fn top_level(&mut self, bindings: &[Binding]) -> Func {
        let main = self.add_function(self.procedure, Span { start: 0, end: 0 });
        let body = self.body(|this| {
            bindings.iter().for_each(|binding| this.declare_top_level(binding));
            bindings.iter().for_each(|binding| this.define_top_level(binding));
            Expression::value(Atom::UNSPECIFIED, this.site(Span::NONE))
        });
        self.functions[main].body = body;
        main
    }

    fn declare_top_level(&mut self, binding: &Binding) {
        let Some(variable) = binding.variable else { return };
        let info = self.info(variable);
        let primitive = match &binding.value.kind {
            _ if info.assigned || self.initialization.is_early(&binding.value) => None,
            ExprKind::Primitive(name) => Some(primitives::named(name)),
            _ => self.as_primitive(&binding.value),
        };
        let meaning = if let Some(primitive) = primitive {
            Meaning::Primitive(primitive)
        } else if let Some((_, lambda)) = self.as_procedure(binding) {
            Meaning::Value(Atom::Closure(self.declare_function(lambda, binding.value.span)))
        } else {
            self.add_global(&info.name, info.span)
        };
        self.meanings.insert(variable, meaning);
        if self.initialization.is_used_early(variable) {
            let flag = self.add_global(&format!("{}-initialized?", info.name), info.span);
            self.store(flag, Atom::FALSE, self.site(Span::NONE));
            self.flags.insert(variable, flag);
        }
    }

    pub(super) fn add_global(&mut self, name: &str, span: Span) -> Meaning {
        let name = self.tables.names.intern(name);
        Meaning::Global(self.tables.globals.push(GlobalData::new(name, span)))
    }

    fn define_top_level(&mut self, binding: &Binding) {
        let Some(variable) = binding.variable else { return self.initialize(binding) };
        let info = self.info(variable);
        let public = info.standard && !info.name.starts_with('%');
        self.library_procedure = public.then(|| self.tables.names.intern(&info.name));
        match (self.meanings[&variable], &binding.value.kind) {
            (Meaning::Value(Atom::Closure(func)), ExprKind::Lambda(lambda)) => {
                self.define_function(func, lambda);
                self.mark_initialized(variable);
            }
            (Meaning::Primitive(_), _) => self.mark_initialized(variable),
            _ => self.initialize(binding),
        }
        self.library_procedure = None;
    }
}
