//! Computes exact integers in machine words, where only their low bits matter or they are known to fit.
//!
//! A variable of which only some low bits are demanded then holds a number that agrees with the true one on
//! those bits. Every use of such a variable is itself rewritten, so nothing can tell.
//!
//! Needs:  closure-converted CPS with the flow analysis's types recorded, and `Flow` for its classes of vectors.
//! Leaves: the same values and errors. `representations` then keeps the results out of the heap.
//! Order:  before `versions`, where a product that overflows would leave the fast copy.

mod guards;
mod rewrite;

use rustc_hash::FxHashMap;
use tailwater_flow::calls::{Census, live_funcs};
use tailwater_flow::words::{Width, Widths, demanded_bits};
use tailwater_flow::{Flow, VectorClasses};
use tailwater_ir::cps::{Block, Program, Stage};
use tailwater_ir::typing::{Scope, Step, Walk};
use tailwater_ir::{Arithmetic, Atom, Func, Op, Statement, Tables, Type, Var};

use crate::edit::proofs::claims;

pub(crate) fn use_words(program: &mut Program, flow: &Flow, census: &Census) {
    let statements = |func: Func| program.functions[func].body.values().flat_map(Block::code);
    let is_mask = |statement: &Statement| match statement.op {
        Op::Generic(Arithmetic::Modulo | Arithmetic::Remainder) => {
            power_of_two(&program.tables, statement.args[1]).is_some_and(|bits| bits >= MIN_MODULUS_BITS)
        }
        op => matches!(op, Op::Generic(arithmetic) if arithmetic.is_bitwise()),
    };
    if !live_funcs(program).into_iter().any(|func| statements(func).any(is_mask)) {
        return;
    }
    let mut funcs = live_funcs(program);
    funcs.retain(|&func| {
        statements(func).any(|statement| matches!(statement.op, Op::Generic(_)))
            || has_comparison(program, func)
    });
    let (classes, mut scope) = (VectorClasses::find(program, flow), Scope::default());
    let mut widths = Widths::find(program, census, &classes);
    let mut has_guarded = false;
    for &func in &funcs {
        let integers = Integers::find(program, &mut scope, func);
        let (tables, body) = (&mut program.tables, &mut program.functions[func].body);
        has_guarded |= guards::guard_operands(tables, body, &widths, &integers);
    }
    if has_guarded {
        widths = Widths::find(program, census, &classes);
    }
    for func in funcs {
        let integers = Integers::find(program, &mut scope, func);
        let (tables, body) = (&mut program.tables, &mut program.functions[func].body);
        for block in body.values_mut() {
            for statement in std::mem::take(&mut block.statements) {
                match as_bitwise(tables, &widths, &statement).filter(|_| integers.are_operands(&statement)) {
                    // The type of a remainder may follow from its divisor, but that of a mask needs a proof.
                    Some(bitwise) => {
                        let proofs = claims(tables, bitwise.result.as_slice(), bitwise.site);
                        block.statements.extend([bitwise].into_iter().chain(proofs));
                    }
                    None => block.statements.push(statement),
                }
            }
        }
        let demands = demanded_bits(tables, body, &widths, |result| integers.0[&result] == [true; 2]);
        rewrite::rewrite(tables, body, &widths, &demands, &integers);
    }
}

/// A program that only divides by smaller powers of two is not worth the analysis.
const MIN_MODULUS_BITS: u32 = 8;

fn has_comparison(program: &Program, func: Func) -> bool {
    program.functions[func].body.values().any(|block| rewrite::comparison(&block.exit).is_some())
}

/// For the result of each generic operation, whether each operand is sure to be an exact integer there.
struct Integers(FxHashMap<Var, [bool; 2]>);

impl Integers {
    fn find(program: &Program, scope: &mut Scope, func: Func) -> Integers {
        let mut found = FxHashMap::default();
        Walk { program, stage: Stage::Closed, scope }.function(func, &mut |scope, _, step| {
            if let Step::Statement(Statement { result: Some(result), op: Op::Generic(_), args, .. }) = step {
                found.insert(
                    *result,
                    [0, 1].map(|at| scope.type_of(&program.tables, args[at]).within(Type::EXACT_INTEGER)),
                );
            }
        });
        Integers(found)
    }

    fn are_operands(&self, statement: &Statement) -> bool {
        statement.result.is_some_and(|result| self.0.get(&result) == Some(&[true; 2]))
    }
}

/// The exponent of a constant that is a power of two, up to 2^64.
fn power_of_two(tables: &Tables, atom: Atom) -> Option<u32> {
    let n = u128::try_from(tables.integer(atom)?).ok()?;
    (n.is_power_of_two() && n.ilog2() <= 64).then(|| n.ilog2())
}

/// A division of an exact integer by a power of two, as a mask or a shift.
fn as_bitwise(tables: &mut Tables, widths: &Widths, statement: &Statement) -> Option<Statement> {
    let Op::Generic(division) = statement.op else { return None };
    let (dividend, bits) =
        (statement.args[0], power_of_two(tables, statement.args[1]).filter(|&bits| bits > 0)?);
    let is_natural = widths.of(tables, dividend) <= Width::NATURAL;
    let (op, operand) = match division {
        Arithmetic::Quotient if is_natural && bits < 64 => {
            (Arithmetic::ShiftRight, Atom::fixnum(bits.into()))
        }
        Arithmetic::Remainder if is_natural => (Arithmetic::And, tables.word_atom(u64::MAX >> (64 - bits))),
        Arithmetic::Modulo => (Arithmetic::And, tables.word_atom(u64::MAX >> (64 - bits))),
        _ => return None,
    };
    Some(Statement { op: Op::Generic(op), args: [dividend, operand].into(), ..*statement })
}
