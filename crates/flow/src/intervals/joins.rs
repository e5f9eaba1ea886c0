//! What jumps tell a continuation about its parameters.
//!
//! Besides a range, each parameter has a few *partners*: the atoms that it starts from or is compared
//! with. How far it may lie above and below each is tracked from -1 to 1, which finds `i <= n` for a
//! loop that counts up to `n` with `=`.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_ir::cps::{Body, Cont, ExitKind, Graph};
use tailwater_ir::{Arithmetic, Atom, FixnumOp, Op, Tables, Test, Type, Var};

use super::facts::{Facts, Value};
use crate::monotone::Lattice;

const MAX_PARTNERS: usize = 8;
const UNBOUNDED: i8 = 2;

/// For each continuation, the positions of its parameters with their partners.
pub(super) type Partners = SecondaryMap<Cont, Vec<(usize, Atom)>>;

#[derive(Clone, PartialEq)]
pub(super) struct Arrival {
    pub values: SmallVec<[Value; 2]>,
    /// For each partner, how far the parameter may lie above it, and how far below.
    excesses: SmallVec<[[i8; 2]; 8]>,
}

impl Arrival {
    pub fn of_jump(facts: &Facts, params: &[Var], partners: &[(usize, Atom)], args: &[Atom]) -> Arrival {
        let excesses = partners.iter().map(|&(position, partner)| {
            let arg = args[position];
            let partner =
                params.iter().position(|&param| partner == param.into()).map_or(partner, |at| args[at]);
            [(arg, partner), (partner, arg)].map(|(left, right)| match facts.excess(left, right) {
                Some(excess) => excess.clamp(-1, UNBOUNDED.into()) as i8,
                None if facts.value(left).ty.is_empty() || facts.value(right).ty.is_empty() => -1,
                None => UNBOUNDED,
            })
        });
        Arrival { values: args.iter().map(|&arg| facts.value(arg)).collect(), excesses: excesses.collect() }
    }

    pub fn unknown(params: usize, partners: usize) -> Arrival {
        Arrival {
            values: smallvec::smallvec![Value::of_type(Type::ANY); params],
            excesses: smallvec::smallvec![[UNBOUNDED; 2]; partners],
        }
    }

    pub fn join(mut self, other: &Arrival, widen: bool) -> Arrival {
        for (value, other) in self.values.iter_mut().zip(&other.values) {
            *value = if widen { value.widen(value.join(other)) } else { value.join(other) };
        }
        for (excess, other) in self.excesses.iter_mut().zip(&other.excesses) {
            *excess = [excess[0].max(other[0]), excess[1].max(other[1])];
        }
        self
    }

    /// Learns the bounds between the parameters, which are already bound, and their partners.
    pub fn assume_bounds(&self, facts: &mut Facts, params: &[Var], partners: &[(usize, Atom)]) {
        for (&(position, partner), &[above, below]) in partners.iter().zip(&self.excesses) {
            let param = params[position].into();
            for (left, right, excess) in [(param, partner, above), (partner, param, below)] {
                if excess != UNBOUNDED {
                    facts.assume_at_most(left, right, excess.into());
                }
            }
        }
    }
}

pub(super) fn find_partners(tables: &Tables, body: &Body, graph: &Graph) -> Partners {
    let mut partners = Partners::new();
    let is_joined = |cont: Cont| graph.predecessors[cont].len() > 1;
    let mut positions = FxHashMap::default();
    for (cont, block) in body.iter().filter(|&(cont, _)| is_joined(cont)) {
        let params =
            block.params.iter().enumerate().filter(|(_, param)| tables.vars[**param].ty.meets(Type::FIXNUM));
        positions.extend(params.map(|(position, &param)| (param, (cont, position))));
    }
    if positions.is_empty() {
        return partners;
    }
    let Survey { homes, origins, pairs } = survey(body, graph);
    let origin = |atom: Atom| origins.get(&atom).copied().unwrap_or(atom);
    for (left, right) in pairs.into_iter().flat_map(|(left, right)| [(left, right), (right, left)]) {
        let Some(&(cont, position)) = origin(left).var().and_then(|var| positions.get(&var)) else {
            continue;
        };
        let is_in_scope = |atom: &Atom| match *atom {
            Atom::Var(var) => homes.get(&var).is_none_or(|&home| match home == cont {
                true => *atom != origin(left) && body[cont].params.contains(&var),
                false => graph.dominates(home, cont),
            }),
            _ => atom.as_fixnum().is_some(),
        };
        if let Some(partner) = [right, origin(right)].into_iter().find(is_in_scope)
            && !partners[cont].contains(&(position, partner))
            && partners[cont].iter().filter(|known| known.0 == position).count() < MAX_PARTNERS
        {
            partners[cont].push((position, partner));
        }
    }
    partners
}

#[derive(Default)]
struct Survey {
    homes: FxHashMap<Var, Cont>,
    /// What a variable differs from by a constant, or is the length of.
    origins: FxHashMap<Atom, Atom>,
    /// Atoms that are compared, and parameters with their first values.
    pairs: Vec<(Atom, Atom)>,
}

fn survey(body: &Body, graph: &Graph) -> Survey {
    let mut survey = Survey::default();
    for &cont in &graph.order {
        let block = &body[cont];
        survey.homes.extend(block.definitions().map(|var| (var, cont)));
        for statement in &block.statements {
            match (statement.op, statement.result) {
                (Op::CheckIndex, _) => survey.pairs.push((statement.args[0], statement.args[1])),
                (
                    Op::Length
                    | Op::Fixnum(FixnumOp::Add | FixnumOp::Subtract)
                    | Op::Generic(Arithmetic::Add | Arithmetic::Subtract),
                    Some(result),
                ) => survey.derive(result, &statement.args),
                _ => {}
            }
        }
        let args = &block.exit.args;
        match block.exit.kind {
            ExitKind::Attempt(Arithmetic::Add | Arithmetic::Subtract, next, _) => {
                survey.derive(body[next].params[0], args)
            }
            ExitKind::Branch(Test::Eq | Test::Eqv | Test::Fixnum(_) | Test::Generic(_), ..) => {
                survey.pairs.push((args[0], args[1]));
            }
            ExitKind::Jump(next) if !graph.is_backward(cont, next) => {
                let starts = body[next].params.iter().zip(args).filter(|(_, arg)| !arg.is_constant());
                survey.pairs.extend(starts.map(|(&param, &arg)| (param.into(), arg)));
            }
            _ => {}
        }
    }
    survey
}

impl Survey {
    fn derive(&mut self, result: Var, args: &[Atom]) {
        if let [source @ Atom::Var(_)] | [source @ Atom::Var(_), Atom::Word(_)] | [Atom::Word(_), source] =
            *args
        {
            self.origins.insert(result.into(), self.origins.get(&source).copied().unwrap_or(source));
        }
    }
}
