//! Writes the constraints of a program. The walks of ANF and of CPS share everything but control.
//!
//! A walk visits each block after the one that dominates it. What a test or a check proves gives the
//! variable a new, narrower slot until the walk leaves that scope. A function is walked where its
//! closure is made, and so inherits what is known there: variables are never assigned.

mod anf;
mod control;
mod cps;
mod facts;
mod memory;
mod statements;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use tailwater_ir::{
    Atom, Callee, Func, Global, Op, Program, Site, Statement, Type, Var, strongly_connected_components,
    with_stack,
};

use crate::constraints::{Constraint, Constraints, Label, Slot, SlotData, Template};
pub use facts::ClauseTransfer;
use facts::Outcomes;
use memory::Memory;

/// The body of a function, in either form.
pub trait Form: Sized {
    /// Visits every statement and every call, in any order.
    fn scan(&self, visit: &mut impl FnMut(Item));

    fn walk(&self, generator: &mut Generator<Self>);
}

pub enum Item<'a> {
    Statement(&'a Statement),
    Call(Callee, Atom),
}

pub fn generate<Body: Form>(program: &Program<Body>, is_diagnosis: bool) -> Constraints {
    generate_with_holes(program, is_diagnosis, None)
}

/// The staged analysis gives `holes`: the clauses of the procedures that a fragment takes from others.
pub fn generate_with_holes<Body: Form>(
    program: &Program<Body>,
    is_diagnosis: bool,
    holes: Option<&FxHashMap<Func, &[ClauseTransfer]>>,
) -> Constraints {
    let main = &program.functions[program.main];
    let mut generator = Generator {
        program,
        is_diagnosis,
        output: Constraints::default(),
        shared: FxHashMap::default(),
        vars: SecondaryMap::with_capacity(program.tables.vars.len()),
        trail: Vec::new(),
        implications: FxHashMap::default(),
        holes,
        cycles: SecondaryMap::new(),
        memory: Memory::default(),
        creations: SecondaryMap::new(),
        assignments: SecondaryMap::new(),
        started: SecondaryMap::new(),
        new_closures: Vec::new(),
        frame: Frame::new(program.main),
        site: Site::new(main.span, main.name),
    };
    let order = generator.survey();
    for &func in &order {
        if generator.creations[func] != 1 {
            generator.procedure(func);
        }
    }
    // What is left is made only in code that cannot run, or only by itself.
    for func in order {
        generator.procedure(func);
    }
    generator.output
}

pub struct Generator<'a, Body> {
    program: &'a Program<Body>,
    is_diagnosis: bool,
    output: Constraints,
    shared: FxHashMap<Shared, Slot>,
    vars: SecondaryMap<Var, VarState>,
    /// Each narrowing in scope, with the view that it hides.
    trail: Vec<(Var, PackedOption<Slot>)>,
    /// What the truth or falsehood of a variable says of others.
    implications: FxHashMap<Var, Outcomes>,
    holes: Option<&'a FxHashMap<Func, &'a [ClauseTransfer]>>,
    /// Functions that call each other have the same number here.
    cycles: SecondaryMap<Func, u32>,
    memory: Memory,
    /// How many statements make a closure of each function that may have free variables.
    creations: SecondaryMap<Func, u32>,
    /// It is 1 for a global that is set only by its definition.
    assignments: SecondaryMap<Global, u32>,
    started: SecondaryMap<Func, bool>,
    /// The recursive group that is being made, whose bodies are still to be walked.
    new_closures: Vec<Func>,
    frame: Frame,
    site: Site,
}

/// A slot that all contexts share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Constant(Atom),
    Global(Global),
    Captured(Func, u32),
}

#[derive(Clone, Copy, Default)]
struct VarState {
    binding: PackedOption<Slot>,
    narrowed: PackedOption<Slot>,
    /// The function, if a `Closure` statement binds it.
    closure: PackedOption<Func>,
}

/// The function that is being walked.
struct Frame {
    func: Func,
    template: Template,
    returns: Outcomes,
    writes: bool,
}

impl Frame {
    fn new(func: Func) -> Frame {
        Frame { func, template: Template::default(), returns: Outcomes::IMPOSSIBLE, writes: false }
    }
}

/// A point of the walk to come back to.
#[derive(Clone, Copy, Default)]
struct Scope {
    narrowings: usize,
    memory: memory::Mark,
}

impl<Body: Form> Generator<'_, Body> {
    /// Counts closures, and orders the procedures so that most come after those that they call.
    fn survey(&mut self) -> Vec<Func> {
        let program = self.program;
        let mut edges = vec![Vec::new(); program.functions.len()];
        for (func, function) in program.live_functions() {
            let edges = &mut edges[func.index()];
            edges.extend(function.alternate.map(Func::index));
            function.body.scan(&mut |item| match item {
                Item::Statement(Statement { op: Op::Closure(made), args, .. }) => {
                    self.creations[*made] += u32::from(args.is_empty());
                    edges.push(made.index());
                }
                Item::Statement(Statement { op: Op::GlobalSet(global), .. }) => {
                    self.assignments[*global] += if func == program.main { 1 } else { 2 };
                }
                Item::Call(Callee::Direct(called), _) | Item::Call(_, Atom::Closure(called)) => {
                    edges.push(called.index());
                }
                _ => {}
            });
        }
        let mut is_later = vec![false; edges.len()];
        for later in program.live_functions().filter_map(|(_, function)| function.alternate) {
            is_later[later.index()] = true;
        }
        let components = strongly_connected_components(&edges);
        for (number, members) in (0..).zip(&components) {
            members.iter().for_each(|&index| self.cycles[Func::new(index)] = number);
        }
        let order = components.into_iter().flatten();
        order.filter(|&index| !is_later[index]).map(Func::new).collect()
    }

    /// Walks every clause of a procedure, unless that has been done.
    fn procedure(&mut self, first: Func) {
        for func in self.program.clauses(first) {
            if self.program.functions[func].live && !std::mem::replace(&mut self.started[func], true) {
                with_stack(|| self.clause(first, func));
            }
        }
    }

    fn clause(&mut self, first: Func, func: Func) {
        let function = &self.program.functions[func];
        let (scope, site) = (self.scope(), self.site);
        let outer = std::mem::replace(&mut self.frame, Frame::new(func));
        self.site = Site::new(function.span, function.name);
        self.memory.forget();
        self.frame.template.closure = function.closure.map(|var| self.bind(var, Type::ANY));
        self.frame.template.params = function.params.iter().map(|&var| self.bind(var, Type::ANY)).collect();
        self.frame.template.results =
            (0..function.results.len().max(1)).map(|_| self.temporary(Type::ANY)).collect();
        function.body.walk(self);

        let Frame { mut template, returns, writes, .. } = std::mem::replace(&mut self.frame, outer);
        template.first_clause = (first != func).then_some(first);
        template.is_nested = self.creations[first] > 0;
        template.weight += template.code.len();
        self.frame.template.weight += template.weight;
        self.output.templates[func] = template;
        self.output.transfers.insert(func, ClauseTransfer::new(function, returns, writes));
        self.restore(scope);
        self.site = site;
    }

    /// Walks the bodies of the closures that have just been made.
    fn finish_closures(&mut self) {
        for func in std::mem::take(&mut self.new_closures) {
            self.procedure(func);
        }
    }

    fn scope(&self) -> Scope {
        Scope { narrowings: self.trail.len(), memory: self.memory.mark() }
    }

    fn restore(&mut self, scope: Scope) {
        for (var, hidden) in self.trail.drain(scope.narrowings..).rev() {
            self.vars[var].narrowed = hidden;
        }
        self.memory.restore(scope.memory);
    }

    fn emit(&mut self, constraint: Constraint) {
        self.frame.template.code.push(constraint);
        self.frame.template.sites.push(self.site);
    }

    fn label(&mut self) -> Label {
        self.frame.template.labels.push(u32::MAX)
    }

    fn start(&mut self, label: Label) {
        self.frame.template.labels[label] = self.frame.template.code.len() as u32;
    }

    fn own(&mut self, slot: Slot) -> Slot {
        self.output.slots[slot].owner = Some((self.frame.func, self.frame.template.slots.len() as u32));
        self.frame.template.slots.push(slot);
        slot
    }

    fn temporary(&mut self, ty: Type) -> Slot {
        let slot = self.output.slots.push(SlotData { ty, owner: None, var: None, name: None });
        self.own(slot)
    }

    /// The slot of a variable's binding, which a use may ask for first.
    fn binding(&mut self, var: Var) -> Slot {
        self.vars[var].binding.expand().unwrap_or_else(|| {
            let ty = self.program.tables.vars[var].ty.observable();
            let slot = self.output.slots.push(SlotData {
                ty,
                owner: None,
                var: Some(var),
                name: self.program.tables.vars[var].name,
            });
            self.vars[var].binding = slot.into();
            slot
        })
    }

    fn bind(&mut self, var: Var, ty: Type) -> Slot {
        let slot = self.binding(var);
        self.output.slots[slot].ty &= ty.observable();
        self.own(slot)
    }

    fn shared(&mut self, key: Shared) -> Slot {
        *self.shared.entry(key).or_insert_with(|| {
            let slot = self.output.slots.push(SlotData { ty: Type::ANY, owner: None, var: None, name: None });
            match key {
                Shared::Constant(atom) => {
                    self.output.slots[slot].ty = self.program.tables.type_of(atom).observable();
                    self.output.constants.push((slot, atom));
                }
                Shared::Global(global) => self.output.globals.push((slot, global)),
                Shared::Captured(..) => {}
            }
            slot
        })
    }

    /// The narrowest view of an operand.
    fn slot(&mut self, atom: Atom) -> Slot {
        match atom {
            Atom::Var(var) => self.vars[var].narrowed.expand().unwrap_or_else(|| self.binding(var)),
            _ => self.shared(Shared::Constant(atom)),
        }
    }

    /// What the text alone shows of an operand here.
    fn evident_type(&mut self, atom: Atom) -> Type {
        let slot = self.slot(atom);
        self.output.slots[slot].ty
    }

    fn flow(&mut self, from: Atom, to: Slot) {
        let from = self.slot(from);
        self.emit(Constraint::Flow(from, to));
    }
}
