//! How many bits each exact integer needs, if it is never negative.
//!
//! This is a sparse analysis of the whole program, with one fact for each variable, result, global, field,
//! captured value and class of vectors. Unlike the interval analysis it speaks of bignums too, and learns
//! nothing from tests.

use rustc_hash::FxHashMap;
use tailwater_core::Literal;
use tailwater_ir::cps::{Block, Cont, ExitKind, Program};
use tailwater_ir::{
    Arithmetic, Atom, Callee, FixnumOp, Func, Global, Op, Record, Statement, Tables, Type, Var, WordOp,
};

use crate::calls::Census;
use crate::monotone::{Lattice, Solver, all_continuations};
use crate::{VectorClass, VectorClasses};

/// If a value is an exact integer, it is from 0 to below two to this power. Larger widths say less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Width(pub u32);

impl Width {
    /// The widest that is sure to be a fixnum.
    pub const FIXNUM: Width = Width(60);
    pub const WORD: Width = Width(64);
    /// Of any size, but not negative.
    pub const NATURAL: Width = Width(65);
    pub const ANY: Width = Width(66);

    /// Whether a word holds it, but a fixnum may not.
    pub fn needs_word(self) -> bool {
        Width::FIXNUM < self && self <= Width::WORD
    }

    fn of_constant(tables: &Tables, atom: Atom) -> Width {
        tables.integer(atom).map_or(Width(0), |n| match u64::try_from(&n) {
            Ok(word) => Width(u64::BITS - word.leading_zeros()),
            Err(_) if n > 0.into() => Width::NATURAL,
            Err(_) => Width::ANY,
        })
    }

    /// That of the exact result of an operation on integers. `constant` is the second operand, if it is one.
    fn of_result(op: FixnumOp, left: Width, right: Width, constant: Option<u128>) -> Width {
        let bits = |bits: u32| {
            if left.max(right) == Width::ANY { Width::ANY } else { Width(bits).min(Width::NATURAL) }
        };
        let below_divisor = constant.map_or(right, |divisor| {
            Width(u128::BITS - divisor.saturating_sub(1).leading_zeros()).min(right)
        });
        let count = constant.map(|count| (count % 64) as u32);
        match op {
            FixnumOp::Add => bits(left.max(right).0 + 1),
            FixnumOp::Subtract => Width::ANY,
            FixnumOp::Multiply => bits(left.0 + right.0),
            FixnumOp::Quotient => bits(left.0),
            FixnumOp::Remainder if left == Width::ANY => Width::ANY,
            FixnumOp::Remainder => left.min(below_divisor),
            FixnumOp::Modulo => below_divisor,
            FixnumOp::And => left.min(right),
            FixnumOp::Or | FixnumOp::Xor => left.max(right),
            FixnumOp::ShiftLeft if left == Width::ANY => Width::ANY,
            FixnumOp::ShiftLeft => {
                Width(left.0 + count.unwrap_or((1 << right.0.min(6)) - 1)).min(Width::NATURAL)
            }
            FixnumOp::ShiftRight if left > Width::WORD => left,
            FixnumOp::ShiftRight => Width(left.0.saturating_sub(count.unwrap_or(0))),
        }
    }
}

impl Lattice for Width {
    fn join(&self, other: &Width) -> Width {
        *self.max(other)
    }

    fn widen(&self, larger: Width) -> Width {
        [Width(8), Width(16), Width(32), Width::FIXNUM, Width::WORD]
            .into_iter()
            .find(|&step| step >= larger)
            .unwrap_or(larger)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Var(Var),
    Result(Func, usize),
    Global(Global),
    Field(Record, u32),
    Captured(Func, u32),
    Element(VectorClass),
}

#[derive(Default)]
pub struct Widths(FxHashMap<Cell, Width>);

impl Widths {
    /// Needs closure conversion. With no `classes`, an element of a vector may be anything.
    pub fn find(program: &Program, census: &Census, classes: &VectorClasses) -> Widths {
        let (tables, solver) = (&program.tables, Solver::new(all_continuations(program)));
        let mut analysis = Analysis { program, classes, solver };
        for (_, function) in program.live_functions().filter(|&(func, _)| census.escapes[func]) {
            function.params.iter().for_each(|&param| analysis.bind(param, Width::ANY));
        }
        for &(class, literal) in classes.literals() {
            let Literal::Vector(elements) = &tables.literals[literal] else { continue };
            let widths =
                elements.iter().map(|&element| Width::of_constant(tables, tables.literal_atom(element)));
            analysis.solver.join(Cell::Element(class), &widths.max().unwrap_or_default());
        }
        while let Some((func, cont)) = analysis.solver.next_node() {
            let block = &program.functions[func].body[cont];
            block.statements.iter().for_each(|statement| analysis.statement(statement));
            analysis.exit(func, block);
        }
        Widths(analysis.solver.into_facts())
    }

    /// A variable that was made after the analysis has no known width.
    pub fn of(&self, tables: &Tables, atom: Atom) -> Width {
        match atom {
            Atom::Var(var) if !tables.vars[var].ty.meets(Type::EXACT_INTEGER) => Width(0),
            Atom::Var(var) => self.0.get(&Cell::Var(var)).copied().unwrap_or(Width::ANY),
            _ => Width::of_constant(tables, atom),
        }
    }
}

struct Analysis<'a> {
    program: &'a Program,
    classes: &'a VectorClasses,
    solver: Solver<Cell, Width, (Func, Cont)>,
}

impl Analysis<'_> {
    fn width(&mut self, atom: Atom) -> Width {
        let tables = &self.program.tables;
        match atom {
            Atom::Var(var) if !tables.vars[var].ty.meets(Type::EXACT_INTEGER) => Width(0),
            Atom::Var(var) => *self.solver.read(Cell::Var(var)),
            _ => Width::of_constant(tables, atom),
        }
    }

    fn bind(&mut self, var: Var, width: Width) {
        let ty = self.program.tables.vars[var].ty;
        if ty.meets(Type::EXACT_INTEGER) {
            let is_capped = width != Width::ANY && !ty.meets(Type::BIGNUM);
            self.solver.join(Cell::Var(var), &if is_capped { width.min(Width::FIXNUM) } else { width });
        }
    }

    fn store(&mut self, cell: Cell, value: Atom) {
        let width = self.width(value);
        self.solver.join(cell, &width);
    }

    fn statement(&mut self, statement @ Statement { result, op, args, .. }: &Statement) {
        let fields = (0..).zip(args.iter().copied());
        let class = self.classes.used_by(statement);
        match *op {
            Op::GlobalSet(global) => self.store(Cell::Global(global), args[0]),
            Op::SetField(record, index) => self.store(Cell::Field(record, index), args[1]),
            Op::Record(record) => {
                fields.for_each(|(index, value)| self.store(Cell::Field(record, index), value))
            }
            Op::Closure(func) => {
                fields.for_each(|(index, value)| self.store(Cell::Captured(func, index), value))
            }
            _ => class.into_iter().for_each(|(class, values)| {
                values.iter().for_each(|&value| self.store(Cell::Element(class), value))
            }),
        }
        let Some(result) = result.filter(|&var| self.program.tables.vars[var].ty.meets(Type::EXACT_INTEGER))
        else {
            return;
        };
        let width = match (*op, class) {
            (Op::GlobalRef(global), _) => *self.solver.read(Cell::Global(global)),
            (Op::Field(record, index), _) => *self.solver.read(Cell::Field(record, index)),
            (Op::Captured(func, index), _) => *self.solver.read(Cell::Captured(func, index)),
            (Op::VectorRef, Some((class, _))) if !self.classes.is_open(class) => {
                *self.solver.read(Cell::Element(class))
            }
            (Op::Generic(arithmetic), _) => self.generic(arithmetic, args),
            (Op::Fixnum(op), _) => self.exact(op, args, Width::ANY),
            (Op::Word(op), _) => self.word(op, args),
            (Op::BytevectorRef, _) => Width(8),
            (Op::CharToFixnum, _) => Width(21),
            (Op::Length, _) => Width(48),
            _ => Width::ANY,
        };
        self.bind(result, width);
    }

    fn generic(&mut self, arithmetic: Arithmetic, args: &[Atom]) -> Width {
        // Ratios and exact complex numbers can combine into any integer.
        let is_plain =
            |&arg: &Atom| !self.program.tables.type_of(arg).meets(Type::RATIO | Type::EXACT_COMPLEX);
        match arithmetic.on_fixnums() {
            Some(op) if arithmetic.on_flonums().is_none() || args.iter().all(is_plain) => {
                self.exact(op, args, Width::ANY)
            }
            _ => Width::ANY,
        }
    }

    /// The operands are first cut to `most`.
    fn exact(&mut self, op: FixnumOp, args: &[Atom], most: Width) -> Width {
        let [left, right] = [args[0], args[1]].map(|arg| self.width(arg).min(most));
        let constant = self.program.tables.integer(args[1]).and_then(|n| u128::try_from(n).ok());
        Width::of_result(op, left, right, constant)
    }

    fn word(&mut self, op: WordOp, args: &[Atom]) -> Width {
        match (op, op.on_fixnums()) {
            (WordOp::Low, _) => self.width(args[0]),
            (WordOp::RotateLeft32, _) => Width(32),
            (_, Some(op)) => self.exact(op, args, Width::WORD),
            (_, None) => Width::WORD,
        }
        .min(Width::WORD)
    }

    fn exit(&mut self, func: Func, Block { exit, .. }: &Block) {
        let (functions, args) = (&self.program.functions, &exit.args);
        let pass = |this: &mut Self, params: &[Var], args: &[Atom]| {
            for (&param, &arg) in params.iter().zip(args) {
                let width = this.width(arg);
                this.bind(param, width);
            }
        };
        match exit.kind {
            ExitKind::Jump(next) => pass(self, &functions[func].body[next].params, args),
            ExitKind::Attempt(arithmetic, done, _) => {
                let width = self.generic(arithmetic, args);
                self.bind(functions[func].body[done].params[0], width);
            }
            ExitKind::Return => {
                (0..).zip(args).for_each(|(index, &arg)| self.store(Cell::Result(func, index), arg))
            }
            ExitKind::Call(callee, next) => {
                callee
                    .known()
                    .into_iter()
                    .for_each(|callee| pass(self, &functions[callee].params, &args[1..]));
                for index in 0..next
                    .map_or(functions[func].results.len(), |next| functions[func].body[next].params.len())
                {
                    let width = match callee {
                        Callee::Direct(callee) => *self.solver.read(Cell::Result(callee, index)),
                        _ => Width::ANY,
                    };
                    match next {
                        Some(next) => self.bind(functions[func].body[next].params[index], width),
                        None => self.solver.join(Cell::Result(func, index), &width),
                    }
                }
            }
            ExitKind::Branch(..) | ExitKind::Switch(..) | ExitKind::Fail(_) | ExitKind::Unreachable => {}
        }
    }
}
