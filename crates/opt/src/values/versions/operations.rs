//! The guards and the special operations that stand for one generic operation in the fast copy.

use tailwater_ir::cps::{Cont, Exit, ExitKind};
use tailwater_ir::{Arithmetic, Atom, Atoms, Author, Comparison, Fact, Op, Site, Statement, Test, Type};

use super::{Knowledge, Known, Versioner};
use crate::cleanup::simplify::MAX_EXACT_DOUBLE;
use crate::edit::rebuilding::{Cursor, Edge};

/// What a fixnum must satisfy to stand for a flonum in an operation.
#[derive(Clone, Copy, PartialEq)]
enum Conversion {
    Any,
    /// Division by an exact zero is an error.
    NotZero,
    /// Comparison does not round.
    Exact,
}

/// The start of a continuation of the source, in the fast copy, while its operation is specialized.
struct Point<'a> {
    /// Its block is the current one.
    escape: Edge,
    cursor: &'a Cursor,
    knowledge: &'a mut Knowledge,
    site: Site,
}

impl Versioner<'_> {
    fn point<'a>(
        &self,
        cont: Cont,
        cursor: &'a Cursor,
        knowledge: &'a mut Knowledge,
        site: Site,
    ) -> Point<'a> {
        let args = self.rebuilder.inputs(cont).iter().map(|var| cursor.copier.atoms[var]).collect();
        Point { escape: Edge { block: cursor.block, target: cont, args }, cursor, knowledge, site }
    }

    /// Says whether it has copied the statement.
    pub(super) fn specialize_arithmetic(
        &mut self,
        cont: Cont,
        statement: &Statement,
        cursor: &mut Cursor,
        knowledge: &mut Knowledge,
    ) -> bool {
        let (Op::Generic(arithmetic), Some(original), site) =
            (statement.op, statement.result, statement.site)
        else {
            return false;
        };
        if arithmetic.on_flonums().is_some() && self.guard_complex(cont, statement, cursor, knowledge) {
            return false;
        }
        let kind = self.operation_kind(&statement.args, knowledge, arithmetic.on_flonums().is_some());
        let Some(kind) = kind.filter(|&kind| kind == Type::FLONUM || arithmetic != Arithmetic::Divide) else {
            return false;
        };
        let proved = self.rebuilder.tables.vars[original].ty;
        if !proved.meets(kind) {
            return false;
        }
        let result = self.rebuilder.tables.duplicate(original);
        self.rebuilder.tables.vars[result].ty = proved & kind;
        let mut point = self.point(cont, cursor, knowledge, site);
        let block = match arithmetic.on_flonums().filter(|_| kind == Type::FLONUM) {
            Some(op) => {
                let divisor = if arithmetic.divides() { Conversion::NotZero } else { Conversion::Any };
                let args = self.flonum_operands(&mut point, &statement.args, [Conversion::Any, divisor]);
                let special = Statement { result: Some(result), op: Op::Flonum(op), args, site };
                self.rebuilder.output[point.escape.block].statements.push(special);
                point.escape.block
            }
            None => {
                let args: Atoms =
                    statement.args.iter().map(|&arg| self.assume(&mut point, arg, Type::FIXNUM)).collect();
                let (done, failed) =
                    (self.rebuilder.add_block(vec![result], false), self.escape(&point.escape));
                self.rebuilder.output[point.escape.block].exit =
                    Exit::new(ExitKind::Attempt(arithmetic, done, failed), args, site);
                done
            }
        };
        knowledge.insert(original, Known { proved, assumed: proved & kind });
        cursor.copier.atoms.insert(original, result.into());
        cursor.block = block;
        true
    }

    /// If an operand is likely to be an inexact complex number, guards both and says so. The operation
    /// stays generic, for the simplifier to expand.
    fn guard_complex(
        &mut self,
        cont: Cont,
        statement: &Statement,
        cursor: &mut Cursor,
        knowledge: &mut Knowledge,
    ) -> bool {
        let kinds = [0, 1].map(|index| {
            let (arg, ty) = (statement.args[index], self.known(knowledge, statement.args[index]).assumed);
            if ty.within(Type::INEXACT_COMPLEX) {
                Some(Type::INEXACT_COMPLEX)
            } else {
                self.guesses.kind(arg, ty)
            }
        });
        let Some(result) = statement.result.filter(|_| kinds.contains(&Some(Type::INEXACT_COMPLEX))) else {
            return false;
        };
        let mut point = self.point(cont, cursor, knowledge, statement.site);
        for (&arg, kind) in statement.args.iter().zip(kinds) {
            if let Some(kind) = kind {
                self.assume(&mut point, arg, kind);
            }
        }
        cursor.block = point.escape.block;
        let proved = self.rebuilder.tables.vars[result].ty;
        knowledge.insert(result, Known { proved, assumed: proved & Type::INEXACT_COMPLEX });
        true
    }

    /// Gives the test and the operands to use in place of those of the continuation's exit.
    pub(super) fn specialize_comparison(
        &mut self,
        cont: Cont,
        cursor: &mut Cursor,
        knowledge: &mut Knowledge,
    ) -> Option<(Test, Atoms)> {
        let Exit { kind: ExitKind::Branch(Test::Generic(comparison), ..), args, site } =
            &self.rebuilder.source[cont].exit
        else {
            return None;
        };
        let kind = self.operation_kind(args, knowledge, true)?;
        let mut point = self.point(cont, cursor, knowledge, *site);
        let special = if kind == Type::FLONUM {
            (Test::Flonum(*comparison), self.flonum_operands(&mut point, args, [Conversion::Exact; 2]))
        } else {
            (
                Test::Fixnum(*comparison),
                args.iter().map(|&arg| self.assume(&mut point, arg, Type::FIXNUM)).collect(),
            )
        };
        cursor.block = point.escape.block;
        Some(special)
    }

    fn operation_kind(&self, args: &[Atom], knowledge: &Knowledge, takes_flonums: bool) -> Option<Type> {
        let types = [0, 1].map(|index| self.known(knowledge, args[index]).assumed);
        if !takes_flonums {
            return types.iter().all(|ty| ty.meets(Type::FIXNUM)).then_some(Type::FIXNUM);
        }
        let kinds = [0, 1].map(|index| self.guesses.kind(args[index], types[index]));
        if kinds.contains(&Some(Type::FLONUM)) {
            return types.iter().all(|ty| ty.meets(Type::FIXNUM | Type::FLONUM)).then_some(Type::FLONUM);
        }
        (kinds == [Some(Type::FIXNUM); 2]).then_some(Type::FIXNUM)
    }

    fn require(&mut self, point: &mut Point, test: Test, args: &[Atom]) {
        point.escape.block = self.guard(&point.escape, test, args);
    }

    /// Guards an operand of the source, if need be, and gives its copy.
    fn assume(&mut self, point: &mut Point, operand: Atom, kind: Type) -> Atom {
        let (known, copy) = (self.known(point.knowledge, operand), point.cursor.copier.atom(operand));
        if let Some(var) = operand.var().filter(|_| !known.assumed.within(kind)) {
            self.require(point, Test::Is(kind, Author::Compiler), &[copy]);
            point.knowledge.insert(var, Known { assumed: known.assumed & kind, ..known });
        }
        copy
    }

    /// At least one operand must really be a flonum. The other may be a fixnum, which is converted.
    fn flonum_operands(&mut self, point: &mut Point, args: &[Atom], conversions: [Conversion; 2]) -> Atoms {
        let assumed =
            |this: &Self, point: &Point, index: usize| this.known(point.knowledge, args[index]).assumed;
        let is_likely = |this: &Self, point: &Point, index: usize| {
            this.guesses.kind(args[index], assumed(this, point, index)) == Some(Type::FLONUM)
        };
        let surest = usize::from(
            !is_likely(self, point, 0)
                || !assumed(self, point, 1).meets(Type::FIXNUM) && is_likely(self, point, 1),
        );
        let other = 1 - surest;
        let mut copies: Atoms = point.cursor.copier.operands(args);
        self.assume(point, args[surest], Type::FLONUM);

        let ty = assumed(self, point, other);
        let is_used_again = args[other].var().is_some_and(|var| self.guesses.numeric_uses(var) > 1);
        if !ty.meets(Type::FIXNUM) || (is_likely(self, point, other) && is_used_again) {
            self.assume(point, args[other], Type::FLONUM);
        } else if !ty.meets(Type::FLONUM) {
            self.assume(point, args[other], Type::FIXNUM);
            copies[other] = self.convert(point, copies[other], conversions[other]);
        } else {
            copies[other] = self.convert_either(point, copies[other], conversions[other]);
        }
        copies
    }

    fn convert(&mut self, point: &mut Point, fixnum: Atom, conversion: Conversion) -> Atom {
        let at_most = Test::Fixnum(Comparison::LessOrEqual);
        match conversion {
            Conversion::Any => {}
            Conversion::NotZero => {
                let tested = point.escape.block;
                self.require(point, Test::Fixnum(Comparison::Equal), &[fixnum, Atom::fixnum(0)]);
                // There is no test for "not equal", so the two ways out change places.
                if let ExitKind::Branch(_, passed, failed) = &mut self.rebuilder.output[tested].exit.kind {
                    std::mem::swap(passed, failed);
                }
            }
            Conversion::Exact => {
                self.require(point, at_most, &[fixnum, Atom::fixnum(MAX_EXACT_DOUBLE)]);
                self.require(point, at_most, &[Atom::fixnum(-MAX_EXACT_DOUBLE), fixnum]);
            }
        }
        let result = self.rebuilder.tables.temporary(point.site.span, Type::FLONUM_MADE);
        let statement = Statement {
            result: Some(result),
            op: Op::FixnumToFlonum,
            args: smallvec::smallvec![fixnum],
            site: point.site,
        };
        self.rebuilder.output[point.escape.block].statements.push(statement);
        result.into()
    }

    /// A flonum for a value that may be one, or a fixnum. Nothing is assumed of the value afterwards.
    fn convert_either(&mut self, point: &mut Point, value: Atom, conversion: Conversion) -> Atom {
        let (result, site) = (self.rebuilder.tables.temporary(point.site.span, Type::FLONUM), point.site);
        let [fixnum, other, joined] =
            [Vec::new(), Vec::new(), vec![result]].map(|params| self.rebuilder.add_block(params, false));
        let is_fixnum = ExitKind::Branch(Test::Is(Type::FIXNUM, Author::Compiler), fixnum, other);
        self.rebuilder.output[point.escape.block].exit = Exit::new(is_fixnum, [value], site);
        point.escape.block = fixnum;
        let converted = self.convert(point, value, conversion);
        self.rebuilder.output[point.escape.block].exit = Exit::new(ExitKind::Jump(joined), [converted], site);
        point.escape.block = other;
        self.require(point, Test::Is(Type::FLONUM, Author::Compiler), &[value]);
        self.rebuilder.output[point.escape.block].exit = Exit::new(ExitKind::Jump(joined), [value], site);
        let either = Statement::proof(Fact::Type(Type::FIXNUM | Type::FLONUM), &[value], site);
        self.rebuilder.output[joined].statements.push(either);
        point.escape.block = joined;
        result.into()
    }
}
