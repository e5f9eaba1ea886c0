//! What is known at one point of a walk down the dominator tree, with a log to undo it on the way back.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cps::{Cont, Exit, ExitKind};
use crate::{Atom, Atoms, Fact, Op, Rep, Statement, Tables, Test, Type, Var};

#[derive(Default)]
pub struct Scope {
    vars: SecondaryMap<Var, Binding>,
    /// The variables whose recorded types wait for proofs.
    unsettled: Vec<Var>,
    /// The facts that are not types.
    facts: FxHashSet<(Fact, Atoms)>,
    /// The operands that are known to equal each object's length.
    lengths: FxHashMap<Atom, SmallVec<[Atom; 2]>>,
    is_dead: bool,
    log: Vec<Undo>,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// The kinds that it is known not to be.
    excluded: Type,
    /// While this is set, its recorded type does not count.
    is_unsettled: bool,
}

enum Undo {
    Excluded(Var, Type),
    Fact(Fact, Atoms),
    Length(Atom),
}

/// A point of the walk to come back to.
#[derive(Clone, Copy)]
pub struct Mark(usize, bool);

impl Scope {
    pub fn new(tables: &Tables) -> Scope {
        Scope { vars: SecondaryMap::with_capacity(tables.vars.len()), ..Scope::default() }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.log.len(), self.is_dead)
    }

    pub fn restore(&mut self, Mark(length, is_dead): Mark) {
        self.is_dead = is_dead;
        for undo in self.log.drain(length..).rev() {
            match undo {
                Undo::Excluded(var, ty) => self.vars[var].excluded = ty,
                Undo::Fact(fact, args) => _ = self.facts.remove(&(fact, args)),
                Undo::Length(object) => _ = self.lengths.get_mut(&object).and_then(SmallVec::pop),
            }
        }
    }

    /// Whether the facts contradict each other, so that control cannot get here.
    pub fn is_dead(&self) -> bool {
        self.is_dead
    }

    #[inline]
    pub fn type_of(&self, tables: &Tables, atom: Atom) -> Type {
        let Atom::Var(var) = atom else { return tables.type_of(atom) };
        let Binding { excluded, is_unsettled } = self.vars[var];
        (if is_unsettled { Type::ANY } else { tables.vars[var].ty }) - excluded
    }

    pub fn holds(&self, tables: &Tables, fact: Fact, args: &[Atom]) -> bool {
        let is_stated = || self.facts.contains(&(fact, args.into()));
        let constant = |index: usize| args[index].as_fixnum();
        match fact {
            Fact::Type(ty) => self.type_of(tables, args[0]).within(ty.observable()),
            Fact::Index => {
                let is_below = |&length: &Atom| self.holds(tables, Fact::Below, &[args[1], length]);
                self.lengths.get(&args[0]).is_some_and(|lengths| lengths.iter().rev().any(is_below))
                    || tables.length_of(args[0]).as_ref().is_some_and(is_below)
                    || is_stated()
            }
            Fact::Below => {
                constant(0).zip(constant(1)).is_some_and(|(index, length)| (0..length).contains(&index))
                    || is_stated()
            }
            Fact::Byte => constant(0).is_some_and(|byte| u8::try_from(byte).is_ok()) || is_stated(),
            Fact::Scalar => args[0].as_code_point().is_some() || is_stated(),
            Fact::Divisor => constant(0).is_some_and(|divisor| divisor != 0) || is_stated(),
            Fact::Closure(func) => match args[0] {
                Atom::Var(var)
                    if !self.vars[var].is_unsettled && tables.vars[var].closure_of == Some(func) =>
                {
                    true
                }
                atom => atom == Atom::Closure(func) || is_stated(),
            },
            Fact::Word => tables.integer(args[0]).is_some_and(|n| u64::try_from(n).is_ok()) || is_stated(),
            Fact::Tagged => !tables.has_flonum_vectors || args[0].is_constant() || is_stated(),
            Fact::Slice | Fact::Room | Fact::Doubles | Fact::Exact(_) => is_stated(),
        }
    }

    pub fn assume(&mut self, tables: &Tables, fact: Fact, args: &[Atom]) {
        match fact {
            Fact::Type(ty) => return args.iter().for_each(|&arg| self.narrow(tables, arg, ty)),
            Fact::Closure(func) => {
                self.narrow(tables, args[0], Type::PROCEDURE);
                self.is_dead |= args[0].is_constant() && args[0] != Atom::Closure(func);
            }
            _ => {}
        }
        if self.facts.insert((fact, args.into())) {
            self.log.push(Undo::Fact(fact, args.into()));
        }
    }

    #[inline]
    fn narrow(&mut self, tables: &Tables, atom: Atom, ty: Type) {
        let (known, ty) = (self.type_of(tables, atom), ty.observable());
        self.is_dead |= !known.meets(ty);
        if let Some(var) = atom.var().filter(|_| !known.within(ty)) {
            let excluded = &mut self.vars[var].excluded;
            self.log.push(Undo::Excluded(var, *excluded));
            *excluded |= !ty;
        }
    }

    /// Binds a variable to a value of this type. If its recorded type says more, proofs must follow.
    #[inline]
    pub fn bind(&mut self, tables: &Tables, var: Var, ty: Type) {
        let data = &tables.vars[var];
        // Being held as a bare fixnum proves nothing: the tag is simply shifted out.
        let ty = if data.rep == Rep::Fixnum { ty } else { ty & data.rep.domain() };
        if !ty.within(data.ty.observable()) || data.closure_of.is_some() {
            self.vars[var].is_unsettled = true;
            self.unsettled.push(var);
        }
        self.narrow(tables, var.into(), ty);
    }

    /// Ends the proofs that follow some bindings. Each fact that is recorded for one of those variables and
    /// has not been proved goes to `on_gap`, and holds from here on like the rest.
    #[inline]
    pub fn settle(&mut self, tables: &Tables, mut on_gap: impl FnMut(&mut Scope, Fact, Var)) {
        while let Some(var) = self.unsettled.pop() {
            for fact in tables.vars[var].facts() {
                if !self.holds(tables, fact, &[var.into()]) {
                    on_gap(self, fact, var);
                }
            }
            self.vars[var].is_unsettled = false;
            self.is_dead |= self.type_of(tables, var.into()).is_empty();
        }
    }

    /// Adds what a statement binds and proves.
    pub fn run(&mut self, tables: &Tables, statement @ Statement { result, op, args, .. }: &Statement) {
        match *result {
            Some(var) => {
                let ty = op.result_type(tables, |index| self.type_of(tables, args[index]));
                self.bind(tables, var, ty);
                match *op {
                    Op::Length => self.note_length(args[0], var.into()),
                    Op::Closure(func) if tables.vars[var].closure_of.is_some() => {
                        self.assume(tables, Fact::Closure(func), &[var.into()])
                    }
                    _ => statement
                        .length_made()
                        .into_iter()
                        .for_each(|length| self.note_length(var.into(), length)),
                }
            }
            None => self.is_dead |= op.never_returns(tables),
        }
        if let Some(fact) = op.establishes() {
            self.assume(tables, fact, args);
        }
    }

    fn note_length(&mut self, object: Atom, length: Atom) {
        self.lengths.entry(object).or_default().push(length);
        self.log.push(Undo::Length(object));
    }

    /// Adds what holds because an exit has gone to `target`.
    pub fn follow(&mut self, tables: &Tables, exit: &Exit, target: Cont) {
        exit.proves(tables, target, |atom, ty| self.narrow(tables, atom, ty));
    }
}

impl Exit {
    /// Gives `visit` the type that going to `target` proves of each operand. Only a constant lends its type
    /// to what equals it, so that the result does not depend on what else is known.
    pub fn proves(&self, tables: &Tables, target: Cont, mut visit: impl FnMut(Atom, Type)) {
        match self.kind {
            ExitKind::Branch(test, first, _) => {
                for (&arg, &other) in self.args.iter().zip(self.args.iter().rev()) {
                    let other = if other.is_constant() { tables.type_of(other) } else { Type::ANY };
                    visit(arg, test.proves(target == first, other));
                }
            }
            ExitKind::Switch(ref cases, default) if target == default => {
                let others = cases.iter().map(|case| Test::Eq.proves(false, Atom::type_of_word(case.0)));
                visit(self.args[0], others.fold(Type::ANY, |all, ty| all & ty));
            }
            _ => {}
        }
    }
}
