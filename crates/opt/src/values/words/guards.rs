//! Tests the operands that may not be exact integers, such as a seed that was read, so that the arithmetic
//! on them can still be done in words.

use rustc_hash::FxHashMap;
use tailwater_flow::words::{Demand, Width, Widths, demanded_bits};
use tailwater_ir::cps::{self, Body, Cont};
use tailwater_ir::{Arithmetic, Atom, Op, Statement, Tables, Type, WordOp};

use super::{Integers, power_of_two};
use crate::edit::copying::Copier;
use crate::edit::guards::{FastPath, MAX_DISTANCE, count_uses};

/// Says whether it has changed the body.
pub(super) fn guard_operands(
    tables: &mut Tables,
    body: &mut Body,
    widths: &Widths,
    integers: &Integers,
) -> bool {
    // These are the demands that there would be if every operand were an integer.
    let demands = demanded_bits(tables, body, widths, |_| true);
    let (uses, mut has_changed) = (count_uses(body), false);
    for cont in body.keys().filter(|&cont| !body[cont].cold).collect::<Vec<_>>() {
        // Going backwards, each split leaves the statements still to be seen in this continuation.
        let mut end = body[cont].statements.len();
        while end > 0 {
            end -= 1;
            let root = body[cont].statements[end].clone();
            let Op::Generic(arithmetic) = root.op else { continue };
            let [left, right] = [root.args[0], root.args[1]];
            let is_sure = integers.0[&root.result.expect("arithmetic has a result")];
            let is_division = matches!(arithmetic, Arithmetic::Modulo | Arithmetic::Remainder);
            let is_mask = match arithmetic {
                Arithmetic::Modulo => power_of_two(tables, right).is_some(),
                _ => arithmetic.is_bitwise() && demands.is_met_by_word(tables, widths, &root),
            };
            if is_division && is_sure[0] && widths.of(tables, left).needs_word() && !right.is_constant() {
                let mut path = FastPath::around(tables, body, cont, &[end]);
                path.require_positive_fixnum(right);
                let remainder = path.operate(Op::Word(WordOp::Remainder), &[left, right]);
                path.finish([remainder]);
            } else if is_mask && is_sure != [true; 2] {
                let is_low = |operand: Atom| {
                    operand.var().is_some_and(|var| is_division || demands.of(var) <= Demand::WORD)
                };
                let is_low_result = root.result.is_some_and(|result| demands.of(result) <= Demand::WORD);
                let tree = find_tree(&body[cont].statements[..=end], &uses, is_low);
                if tree.iter().any(|&at| may_overflow(tables, widths, &body[cont].statements[at])) {
                    guard_tree(tables, body, cont, &tree);
                } else if !is_division && (is_low_result || arithmetic == Arithmetic::And) {
                    // A bitwise operation fails just as this check does.
                    let doubtful =
                        (0..2).filter(|&at| !is_sure[at]).map(|at| smallvec::smallvec![root.args[at]]);
                    let check = |args| Statement {
                        result: None,
                        op: Op::Check(Type::EXACT_INTEGER),
                        args,
                        site: root.site,
                    };
                    body[cont].statements.splice(end..end, doubtful.map(check));
                    has_changed = true;
                    continue;
                } else {
                    continue;
                }
            } else {
                continue;
            }
            (end, has_changed) = (body[cont].statements.len(), true);
        }
    }
    cps::renumber(body);
    has_changed
}

/// The positions, in order, of the last statement and of the sums, differences and products that only it uses.
fn find_tree(
    statements: &[Statement],
    uses: &FxHashMap<Atom, usize>,
    is_low: impl Fn(Atom) -> bool,
) -> Vec<usize> {
    let last = statements.len() - 1;
    let mut wanted: Vec<Atom> = statements[last].args.iter().copied().filter(|&arg| is_low(arg)).collect();
    let mut positions = vec![last];
    for at in (last.saturating_sub(MAX_DISTANCE)..last).rev() {
        let Statement { result: Some(result), op, ref args, .. } = statements[at] else { continue };
        let is_ring =
            matches!(op, Op::Generic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply));
        if is_ring && wanted.contains(&result.into()) && uses[&result.into()] == 1 {
            positions.push(at);
            wanted.extend(args);
        }
    }
    positions.reverse();
    positions
}

/// Whether the statement is likely to leave the fixnums. Other arithmetic is as quick when `versions` guards it.
fn may_overflow(tables: &Tables, widths: &Widths, statement: &Statement) -> bool {
    let is_large = |&arg: &Atom| {
        tables.integer(arg).is_some() && widths.of(tables, arg) > Width::FIXNUM && arg.as_fixnum().is_none()
    };
    statement.op == Op::Generic(Arithmetic::Multiply) || statement.args.iter().any(is_large)
}

fn guard_tree(tables: &mut Tables, body: &mut Body, cont: Cont, positions: &[usize]) {
    let mut path = FastPath::around(tables, body, cont, positions);
    let (tree, mut copier) = (path.generic.clone(), Copier::default());
    copier.rename(path.tables, tree.iter().filter_map(|statement| statement.result));
    let operands = tree.iter().flat_map(|statement| statement.uses()).copied();
    let mut leaves: Vec<Atom> = operands.filter(|&operand| copier.atom(operand) == operand).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves.into_iter().for_each(|leaf| path.require_type(leaf, Type::EXACT_INTEGER));
    let mut last = Atom::UNSPECIFIED;
    for statement in tree.iter().filter(|statement| !statement.is_proof()) {
        let copy = copier.statement(statement);
        let result = copy.result.expect("arithmetic has a result");
        path.tables.vars[result].ty = Type::EXACT_INTEGER;
        path.push(copy);
        last = result.into();
    }
    path.finish([last]);
}
