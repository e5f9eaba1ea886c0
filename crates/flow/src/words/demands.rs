//! Demanded bits: how many of the low bits of each exact integer can affect the program.
//!
//! The low bits of a sum, a difference, a product, a left shift or a bitwise operation depend only on the low
//! bits of the operands. So the demand of a mask goes back through those, and round loops, within one function.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, ExitKind};
use tailwater_ir::{Arithmetic, Atom, Op, Statement, Tables, Type, Var};

use super::{Width, Widths};

/// Up to 64, a number of low bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Demand(pub u32);

impl Demand {
    pub const WORD: Demand = Demand(64);
    /// The whole value, by an operation that can take it as a word if it fits one.
    pub const EXACT_WORD: Demand = Demand(65);
    pub const ALL: Demand = Demand(66);
}

pub struct Demands(FxHashMap<Var, Demand>);

impl Demands {
    /// A variable that only proofs mention has no demand, and is left as it is.
    pub fn of(&self, var: Var) -> Demand {
        self.0.get(&var).copied().unwrap_or(Demand::ALL)
    }

    /// Whether a word operation can give all that is demanded of a statement's result, given integers.
    pub fn is_met_by_word(&self, tables: &Tables, widths: &Widths, statement: &Statement) -> bool {
        let demand = statement.result.map_or(Demand::ALL, |result| self.of(result));
        operand_demands(tables, widths, statement, demand).is_some()
    }
}

/// `has_integers` says whether the operands of a sum, a difference or a product are sure to be exact integers.
pub fn demanded_bits(
    tables: &Tables,
    body: &Body,
    widths: &Widths,
    has_integers: impl Fn(Var) -> bool,
) -> Demands {
    let mut definitions = FxHashMap::<Var, &Statement>::default();
    let mut passed = FxHashMap::<Var, Vec<Atom>>::default();
    let mut pending: Vec<(Atom, Demand)> = Vec::new();
    for block in body.values() {
        for statement in block.code() {
            match (statement.op, statement.result) {
                (Op::Generic(_), Some(result)) if has_integers(result) => {
                    definitions.insert(result, statement);
                }
                _ => pending.extend(statement.args.iter().map(|&arg| (arg, Demand::ALL))),
            }
        }
        let params = if let ExitKind::Jump(next) = block.exit.kind { &body[next].params[..] } else { &[] };
        for (position, &arg) in block.exit.args.iter().enumerate() {
            match params.get(position).filter(|&&param| tables.vars[param].ty.within(Type::EXACT_INTEGER)) {
                Some(&param) => passed.entry(param).or_default().push(arg),
                None => pending.push((arg, Demand::ALL)),
            }
        }
    }
    let mut demands = FxHashMap::default();
    loop {
        while let Some((atom, demand)) = pending.pop() {
            let Some(var) = atom.var().filter(|var| demands.get(var).is_none_or(|&known| known < demand))
            else {
                continue;
            };
            demands.insert(var, demand);
            pending.extend(passed.get(&var).into_iter().flatten().map(|&arg| (arg, demand)));
            if let Some(statement) = definitions.get(&var) {
                let of_operands =
                    operand_demands(tables, widths, statement, demand).unwrap_or([Demand::ALL; 2]);
                pending.extend(statement.args.iter().copied().zip(of_operands));
            }
        }
        // What nothing uses stays as it is, and so needs its operands.
        let unused = definitions.keys().chain(passed.keys()).filter(|var| !demands.contains_key(var));
        pending.extend(unused.map(|&var| (var.into(), Demand::ALL)));
        if pending.is_empty() {
            return Demands(demands);
        }
    }
}

/// What a word operation needs of its operands, if one can meet the demand on this statement.
fn operand_demands(
    tables: &Tables,
    widths: &Widths,
    statement: &Statement,
    demand: Demand,
) -> Option<[Demand; 2]> {
    let (Op::Generic(arithmetic), Some(result)) = (statement.op, statement.result) else { return None };
    let [left, right] = [0, 1].map(|index| widths.of(tables, statement.args[index]));
    let fits = widths.of(tables, result.into()) <= Width::WORD;
    let (bits, count) = (demand.min(Demand::WORD), Demand(6));
    let is_met = demand <= Demand::WORD || fits;
    let constant = statement.args[1].as_fixnum();
    match arithmetic {
        // A whole sum or product that goes on to generic arithmetic gains nothing from being a word.
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {
            (is_met && demand < Demand::ALL).then_some([bits; 2])
        }
        Arithmetic::And if is_met => {
            let masked =
                |mask: Atom, width: Width| if mask.is_constant() { bits.min(Demand(width.0)) } else { bits };
            Some([masked(statement.args[1], right), masked(statement.args[0], left)])
        }
        Arithmetic::Or | Arithmetic::Xor if is_met => Some([bits; 2]),
        Arithmetic::ShiftLeft if is_met => Some([bits, count]),
        Arithmetic::ShiftRight if left <= Width::WORD => Some([Demand::EXACT_WORD, count]),
        Arithmetic::ShiftRight => {
            let needed = Demand(demand.0 + (constant? & 63) as u32);
            (needed <= Demand::WORD).then_some([needed, count])
        }
        Arithmetic::Quotient | Arithmetic::Remainder | Arithmetic::Modulo => {
            (left <= Width::WORD && constant? > 0).then_some([Demand::EXACT_WORD, Demand::ALL])
        }
        _ => None,
    }
}
