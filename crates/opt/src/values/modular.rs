//! Computes `(modulo (+ (* a b) c) m)` on fixnums without a bignum for the product, as hashes, random
//! numbers and modular powers need. The sum is optional, and `remainder` is treated alike.
//!
//! An overflow goes to a routine that works in 128 bits, and comes back with a fixnum.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values and errors: any other operands go to the generic operations, in cold code.
//! Order:  after `ranges`, which takes the products that cannot overflow; before `versions`, where one
//!         that does would leave the fast copy.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Body, Cont, Program};
use tailwater_ir::{Arithmetic, Atom, FixnumOp, Op, RoutineId, Statement, Tables, Type};

use crate::edit::guards::{FastPath, MAX_DISTANCE, count_uses};

pub(crate) fn reduce_products(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live && !function.cold) {
        let body = &mut function.body;
        let hot = || body.values().filter(|block| !block.cold);
        if !hot().flat_map(|block| &block.statements).any(|statement| division(statement).is_some()) {
            continue;
        }
        let uses = count_uses(body);
        for cont in body.keys().filter(|&cont| !body[cont].cold).collect::<Vec<_>>() {
            // Going backwards, each split leaves the statements still to be seen in this continuation.
            let mut end = body[cont].statements.len();
            while end > 0 {
                end -= 1;
                if let Some(found) = find(&program.tables, &body[cont].statements[..=end], &uses) {
                    rewrite(&mut program.tables, body, cont, &found);
                    end = body[cont].statements.len();
                }
            }
        }
        cps::renumber(body);
    }
}

struct Reduction {
    /// Of the product, the sum if there is one, and the division.
    positions: Vec<usize>,
    division: Arithmetic,
    factors: [Atom; 2],
    addend: Option<Atom>,
    divisor: Atom,
}

impl Reduction {
    fn operands(&self) -> [Atom; 4] {
        [self.factors[0], self.factors[1], self.addend.unwrap_or(Atom::fixnum(0)), self.divisor]
    }
}

fn division(statement: &Statement) -> Option<Arithmetic> {
    match statement.op {
        Op::Generic(division @ (Arithmetic::Modulo | Arithmetic::Remainder)) => Some(division),
        _ => None,
    }
}

/// The reduction that the last of the statements ends.
fn find(tables: &Tables, statements: &[Statement], uses: &FxHashMap<Atom, usize>) -> Option<Reduction> {
    let last = statements.len() - 1;
    let division = division(&statements[last])?;
    let maker = |atom: Atom, arithmetic| {
        let position = (last.saturating_sub(MAX_DISTANCE)..last)
            .find(|&at| statements[at].result.map(Atom::Var) == Some(atom))?;
        (statements[position].op == Op::Generic(arithmetic) && uses[&atom] == 1).then_some(position)
    };
    let (dividend, divisor) = (statements[last].args[0], statements[last].args[1]);
    let (positions, addend) = match maker(dividend, Arithmetic::Add) {
        Some(sum) => {
            let terms = &statements[sum].args;
            let (product, addend) = [1, 0]
                .into_iter()
                .find_map(|side| Some((maker(terms[side], Arithmetic::Multiply)?, terms[1 - side])))?;
            (vec![product, sum, last], Some(addend))
        }
        None => (vec![maker(dividend, Arithmetic::Multiply)?, last], None),
    };
    let factors = [0, 1].map(|side| statements[positions[0]].args[side]);

    let reduction = Reduction { positions, division, factors, addend, divisor };
    let is_likely =
        |atom| tables.type_of(atom).meets(Type::FIXNUM) && !tables.type_of(atom).meets(Type::FLONUM_MADE);
    let is_positive = divisor.as_fixnum().is_none_or(|divisor| divisor > 0);
    (is_positive && reduction.operands().into_iter().all(is_likely)).then_some(reduction)
}

fn rewrite(tables: &mut Tables, body: &mut Body, cont: Cont, reduction: &Reduction) {
    let mut path = FastPath::around(tables, body, cont, &reduction.positions);
    let mut operands = reduction.operands()[..3].to_vec();
    operands.sort_unstable();
    operands.dedup();
    operands.into_iter().for_each(|operand| path.require_type(operand, Type::FIXNUM));
    path.require_positive_fixnum(reduction.divisor);
    let (op, wide) = match reduction.division {
        Arithmetic::Modulo => (FixnumOp::Modulo, RoutineId::tw_product_modulo),
        _ => (FixnumOp::Remainder, RoutineId::tw_product_remainder),
    };
    let (result, call) =
        (path.tables.temporary(path.site.span, Type::FIXNUM), Op::Runtime(path.tables.routine(wide)));
    let call =
        Statement { result: Some(result), op: call, args: reduction.operands()[..].into(), site: path.site };
    let wide = path.other_path(vec![call], result.into());
    let product = path.attempt(Arithmetic::Multiply, reduction.factors, wide);
    let sum =
        reduction.addend.map_or(product, |addend| path.attempt(Arithmetic::Add, [product, addend], wide));
    let result = path.operate(Op::Fixnum(op), &[sum, reduction.divisor]);
    path.finish([result]);
}
