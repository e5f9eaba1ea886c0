//! Guesses which kind of number each variable holds. A wrong guess costs time, never correctness.
//!
//! Where a variable's type allows both a fixnum and a flonum, the evidence is in how it and its
//! neighbours are used. With too little, there is no guess.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::Literal;
use tailwater_ir::cps::{Block, Body, ExitKind, Program};
use tailwater_ir::{Arithmetic, Atom, Op, Tables, Test, Type, Var};

pub(super) struct Guesses {
    evidence: FxHashMap<Var, Evidence>,
    /// How many operations that are not cold need each variable, or one that it is passed to, to be a number.
    numeric_uses: FxHashMap<Var, usize>,
    makes_complex: bool,
}

/// In increasing order of weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// It is multiplied by a fixnum, or compared with a constant one, as flonums often are too.
    Slight,
    NearInteger,
    NearFlonum,
    Integer,
}

/// The operands of a block's generic operations and of its checks for fixnums.
pub(super) fn numeric_operands(block: &Block) -> impl Iterator<Item = Var> {
    let statements = block
        .statements
        .iter()
        .filter(|statement| matches!(statement.op, Op::Generic(_) | Op::Check(Type::FIXNUM)));
    let test = matches!(block.exit.kind, ExitKind::Branch(Test::Generic(_), ..)).then_some(&block.exit.args);
    statements.map(|statement| &statement.args).chain(test).flatten().filter_map(|arg| arg.var())
}

/// Whether the program sets out to make complex numbers. If not, a type that says so is only vague.
pub(super) fn makes_complex(program: &Program) -> bool {
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    blocks.flat_map(|block| &block.statements).any(|statement| statement.op == Op::Complex)
        || program
            .tables
            .literals
            .iter()
            .any(|literal| matches!(literal, Literal::Number(n) if !n.parts().1.is_exact_zero()))
}

fn is_ambiguous(ty: Type) -> bool {
    ty.meets(Type::FIXNUM) && ty.meets(Type::FLONUM)
}

impl Guesses {
    pub fn new(body: &Body, tables: &Tables, makes_complex: bool) -> Guesses {
        let mut links: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        let mut found: Vec<(Var, Evidence)> = Vec::new();
        let mut passed: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        let ambiguous = |atom: Atom| atom.var().filter(|&var| is_ambiguous(tables.vars[var].ty));
        // `of_fixnum` is what a neighbour that is surely a fixnum says, if anything.
        let mut relate = |atoms: &[Atom], of_fixnum: Option<Evidence>| {
            let vars: Vec<Var> = atoms.iter().filter_map(|&atom| ambiguous(atom)).collect();
            let types = || atoms.iter().map(|&atom| tables.type_of(atom));
            let near_flonum = types().any(|ty| ty.meets(Type::FLONUM_MADE) && !ty.meets(Type::FIXNUM));
            let near_fixnum = types().any(|ty| ty.meets(Type::FIXNUM) && !ty.meets(Type::FLONUM));
            for &var in &vars {
                links.entry(var).or_default().extend(&vars);
                found.extend(near_flonum.then_some((var, Evidence::NearFlonum)));
                found.extend(of_fixnum.filter(|_| near_fixnum).map(|evidence| (var, evidence)));
            }
        };
        for block in body.values().filter(|block| !block.cold) {
            for statement in &block.statements {
                let atoms: Vec<Atom> =
                    statement.args.iter().copied().chain(statement.result.map(Atom::Var)).collect();
                let with = |extra| [&atoms[..], &[extra]].concat();
                match statement.op {
                    Op::Generic(Arithmetic::Add | Arithmetic::Subtract) if atoms[1] == Atom::fixnum(1) => {
                        relate(&atoms, Some(Evidence::Integer))
                    }
                    Op::Generic(Arithmetic::Add | Arithmetic::Subtract) => {
                        relate(&atoms, Some(Evidence::NearInteger))
                    }
                    Op::Generic(Arithmetic::Multiply) => relate(&atoms, Some(Evidence::Slight)),
                    Op::Generic(Arithmetic::Divide) => relate(&with(Atom::flonum(0.0)), None),
                    Op::Generic(_) | Op::Check(Type::FIXNUM) => {
                        relate(&with(Atom::fixnum(0)), Some(Evidence::Integer))
                    }
                    _ => {}
                }
            }
            match block.exit.kind {
                ExitKind::Branch(Test::Generic(_), ..) => {
                    let with_constant = block.exit.args.iter().any(|arg| arg.is_constant());
                    relate(
                        &block.exit.args,
                        Some(if with_constant { Evidence::Slight } else { Evidence::NearInteger }),
                    );
                }
                ExitKind::Jump(next) => {
                    for (&param, &arg) in body[next].params.iter().zip(&block.exit.args) {
                        relate(&[param.into(), arg], Some(Evidence::Slight));
                        passed.entry(param).or_default().extend(arg.var());
                    }
                }
                _ => {}
            }
        }

        // The weightiest evidence spreads first, but certainty about an integer does not spread as such.
        found.sort_unstable_by_key(|&(var, evidence)| (std::cmp::Reverse(evidence), var));
        let mut evidence: FxHashMap<Var, Evidence> =
            found.iter().copied().filter(|found| found.1 == Evidence::Integer).collect();
        let spreading = found
            .iter()
            .filter(|found| found.1 == Evidence::NearFlonum)
            .chain(found.iter().filter(|found| found.1 != Evidence::NearFlonum));
        for &(start, weight) in spreading {
            let mut pending = vec![start];
            while let Some(var) = pending.pop() {
                let held = *evidence.entry(var).or_insert(if weight == Evidence::Integer {
                    Evidence::NearInteger
                } else {
                    weight
                });
                if held != Evidence::Integer || weight != Evidence::NearFlonum {
                    pending.extend(links.remove(&var).unwrap_or_default());
                }
            }
        }

        let mut numeric_uses: FxHashMap<Var, usize> = FxHashMap::default();
        body.values()
            .filter(|block| !block.cold)
            .flat_map(numeric_operands)
            .for_each(|var| *numeric_uses.entry(var).or_default() += 1);
        let mut pending: Vec<Var> = numeric_uses.keys().copied().collect();
        while let Some(param) = pending.pop() {
            for arg in passed.remove(&param).unwrap_or_default() {
                *numeric_uses.entry(arg).or_default() += 1;
                pending.push(arg);
            }
        }
        Guesses { evidence, numeric_uses, makes_complex }
    }

    /// [`Type::FIXNUM`], [`Type::FLONUM`] or [`Type::INEXACT_COMPLEX`], for an operand that is known to
    /// have type `ty`.
    pub fn kind(&self, atom: Atom, ty: Type) -> Option<Type> {
        let is_integer = || atom.var().is_some_and(|var| self.evidence.get(&var) == Some(&Evidence::Integer));
        let is_complex =
            self.makes_complex && ty.meets(Type::COMPLEX_MADE) && ty.within(Type::NUMBER - Type::RATIO);
        if is_complex && !atom.is_constant() && !is_integer() {
            return Some(Type::INEXACT_COMPLEX);
        }
        if is_ambiguous(ty) {
            let evidence = self.evidence.get(&atom.var()?)?;
            return match (evidence, ty.meets(Type::FLONUM_MADE)) {
                (Evidence::NearFlonum, true) => Some(Type::FLONUM),
                (Evidence::NearFlonum, false) | (Evidence::Slight, true) => None,
                _ => Some(Type::FIXNUM),
            };
        }
        [Type::FIXNUM, Type::FLONUM].into_iter().find(|&kind| ty.meets(kind))
    }

    pub fn numeric_uses(&self, var: Var) -> usize {
        self.numeric_uses.get(&var).copied().unwrap_or(0)
    }
}

/// The variables whose type the blocks ask about, which says that it varies.
pub(super) fn tested_variables<'a>(
    blocks: impl Iterator<Item = &'a Block>,
    tables: &Tables,
) -> FxHashSet<Var> {
    let tests = blocks.filter(|block| matches!(block.exit.kind, ExitKind::Branch(Test::Is(ty, _), ..) if ty != Type::FIXNUM && ty != Type::FLONUM));
    tests
        .filter_map(|block| block.exit.args[0].var())
        .filter(|&var| !tables.vars[var].ty.within(Type::NUMBER))
        .collect()
}
