//! Classes of vectors. Two creation sites are in one class if some operation on elements may get a vector from
//! either. All the vectors of a class can then hold their elements in one way, and a fact about everything
//! that is stored in a class holds of everything that is loaded from it.
//!
//! Taking a length or a type, printing and comparing do not join classes: they look at the vector's header.
//! Source: Weeks, *Whole-Program Compilation in MLton*, for representations that follow the flow of values.

use cranelift_entity::{EntityRef, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::cps::Program;
use tailwater_ir::{Atom, Op, Statement, Type};

use crate::constraints::Class;
use crate::solve::{ObjectId, Solver};
use crate::{Flow, UnionFind};

/// A class, named by one of its sites.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VectorClass(u32);
entity_impl!(VectorClass, "class");

/// The creation sites of vectors, as the flow analysis has found them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VectorSites {
    /// What each variable or literal may be, in any context.
    of: FxHashMap<Atom, SmallVec<[VectorClass; 2]>>,
    /// The sites that each pool stands for.
    members: FxHashMap<VectorClass, Vec<VectorClass>>,
}

impl VectorSites {
    pub(crate) fn read(solver: &Solver) -> VectorSites {
        let site = |object: ObjectId| VectorClass::new(object.index());
        let mut sites = VectorSites::default();
        for instance in solver.instances.keys() {
            for &slot in &solver.template(instance).slots {
                let Some(var) = solver.constraints.slots[slot].var else { continue };
                let node = &solver.nodes[solver.node(instance, slot)];
                if node.value.ty.meets(Type::VECTOR) {
                    let vectors = node.sources.iter().filter(|source| source.class == Class::VECTOR);
                    sites.of.entry(var.into()).or_default().extend(vectors.map(|source| site(source.object)));
                }
            }
        }
        for (literal, object) in (0..).map(LiteralId).zip(&solver.literal_objects) {
            if let (Literal::Vector(_), Some(object)) = (&solver.tables.literals[literal], *object) {
                sites.of.insert(Atom::Literal(literal), smallvec::smallvec![site(object)]);
            }
        }
        solver
            .memberships()
            .for_each(|(pool, member)| sites.members.entry(site(pool)).or_default().push(site(member)));
        sites
    }
}

#[derive(Default)]
pub struct VectorClasses {
    of: FxHashMap<Atom, VectorClass>,
    /// The quoted vectors in each class.
    literals: Vec<(VectorClass, LiteralId)>,
    open: SecondaryMap<VectorClass, bool>,
}

impl VectorClasses {
    /// `flow` must describe the variables of this program.
    pub fn find(program: &Program, flow: &Flow) -> VectorClasses {
        let sites = &flow.vectors;
        let (mut sets, mut reached) = (UnionFind::default(), FxHashSet::default());
        let (mut classes, mut made, mut opened) =
            (VectorClasses::default(), FxHashSet::default(), Vec::new());
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        for statement in blocks.flat_map(|block| &block.statements) {
            let operands = vectors_in(statement);
            let mut pending: Vec<VectorClass> =
                operands.iter().filter_map(|atom| sites.of.get(atom)).flatten().copied().collect();
            let Some(&first) = pending.first() else { continue };
            classes.of.extend(operands.iter().map(|&atom| (atom, first)));
            match (statement.op, statement.result) {
                (Op::VectorToValues | Op::ValuesToVector, _) => opened.push(first),
                (_, Some(result)) if operands.contains(&result.into()) => {
                    made.extend(sites.of.get(&result.into()).into_iter().flatten().copied())
                }
                _ => {}
            }
            while let Some(site) = pending.pop() {
                sets.unite(first, site);
                if reached.insert(site) {
                    pending.extend(sites.members.get(&site).into_iter().flatten());
                }
            }
        }
        for (&atom, of_literal) in &sites.of {
            if let Atom::Literal(literal) = atom {
                made.insert(of_literal[0]);
                classes.literals.push((sets.find(of_literal[0]), literal));
            }
        }
        // What the runtime makes has a site, but no statement of its own.
        opened.extend(
            reached.into_iter().filter(|site| !made.contains(site) && !sites.members.contains_key(site)),
        );
        opened.into_iter().for_each(|site| classes.open[sets.find(site)] = true);
        classes.of.values_mut().for_each(|class| *class = sets.find(*class));
        classes
    }

    /// The class of an operand or a result that [`vectors_in`] gives. There is none in code that cannot run.
    pub fn of(&self, vector: Atom) -> Option<VectorClass> {
        self.of.get(&vector).copied()
    }

    /// The class that a statement makes a vector of or takes elements from, with the values that it puts in.
    pub fn used_by<'a>(&self, statement: &'a Statement) -> Option<(VectorClass, &'a [Atom])> {
        let class = self.of(*vectors_in(statement).first()?)?;
        Some(match statement.op {
            Op::Vector | Op::FlonumVector => (class, &statement.args[..]),
            Op::MakeVector | Op::MakeImmediateVector | Op::MakeFlonumVector => (class, &statement.args[1..]),
            Op::VectorFill | Op::FlonumVectorFill => (class, &statement.args[1..2]),
            Op::VectorSet | Op::FlonumVectorSet => (class, &statement.args[2..]),
            _ => (class, &[][..]),
        })
    }

    /// Whether the runtime makes or reads some vectors of the class, which must then hold any tagged values.
    pub fn is_open(&self, class: VectorClass) -> bool {
        self.open[class]
    }

    pub fn literals(&self) -> &[(VectorClass, LiteralId)] {
        &self.literals
    }
}

/// The vectors that a statement makes, or whose elements it reads or writes.
fn vectors_in(Statement { result, op, args, .. }: &Statement) -> SmallVec<[Atom; 2]> {
    let result = result.map(Atom::Var);
    match op {
        Op::VectorRef | Op::VectorSet | Op::VectorFill | Op::VectorToValues => smallvec::smallvec![args[0]],
        Op::FlonumVectorRef | Op::FlonumVectorSet | Op::FlonumVectorFill => smallvec::smallvec![args[0]],
        Op::VectorMove | Op::FlonumVectorMove => [args[0], args[2]].into(),
        Op::Subvector => result.into_iter().chain([args[0]]).collect(),
        Op::Vector | Op::MakeVector | Op::MakeBlankVector | Op::MakeImmediateVector => {
            result.into_iter().collect()
        }
        Op::FlonumVector | Op::MakeFlonumVector | Op::ValuesToVector => result.into_iter().collect(),
        _ => SmallVec::new(),
    }
}
