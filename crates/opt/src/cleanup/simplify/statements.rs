//! Simplifies statements.

use tailwater_abi::value;
use tailwater_core::Literal;
use tailwater_ir::cps::Stage;
use tailwater_ir::{Atom, Effect, Fact, FlonumOp, Op, Place, Site, Statement, Tables, Type, with_stack};

use super::arithmetic::exact_reciprocal;
use super::{Simplifier, Survey};

impl Simplifier<'_> {
    /// Adds to `output` what is left of the statement, and says whether control gets to it.
    pub(super) fn statement(&mut self, mut statement: Statement, output: &mut Vec<Statement>) -> bool {
        if let Op::Known(fact) = statement.op {
            self.proof(fact, statement, output);
            return true;
        }
        if !self.settle() {
            return false;
        }
        statement.args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
        if let Op::Generic(arithmetic) = statement.op {
            self.specialize_arithmetic(arithmetic, &mut statement, output);
        }
        if statement.op == Op::Flonum(FlonumOp::Divide)
            && let Some(reciprocal) = statement.args[1].as_flonum().and_then(exact_reciprocal)
        {
            (statement.op, statement.args[1]) = (Op::Flonum(FlonumOp::Multiply), Atom::flonum(reciprocal));
        }
        if statement.op == Op::TagWord && self.is(statement.args[0], Type::FIXNUM) {
            statement.op = Op::TagSmallWord;
        }
        let Statement { result, op, ref args, site } = statement;
        let ty = op.result_type(&self.program.tables, |index| self.type_of(args[index]));
        if let Some(value) = self.fold(op, args).or_else(|| self.available(op, args)) {
            if let Some(result) = result {
                self.replace(result, value);
                // The earlier operation may have known less of the operands.
                self.state(Fact::Type(ty.observable()), value, site, output);
            }
            return true;
        }
        result.into_iter().for_each(|result| self.refine(result, ty));
        self.scope.run(&self.program.tables, &statement);
        self.remember(&statement);
        self.note_sign(&statement);
        output.push(statement);
        if let (Op::Closure(first), Stage::Open) = (op, self.stage) {
            for func in self.program.clauses(first).collect::<Vec<_>>() {
                with_stack(|| self.function(func));
            }
        }
        true
    }

    /// Keeps a proof unless its fact is known already.
    fn proof(&mut self, fact: Fact, mut proof: Statement, output: &mut Vec<Statement>) {
        let is_type = matches!(fact, Fact::Type(_));
        for arg in &mut proof.args {
            *arg = if is_type { self.substitute(*arg) } else { self.resolve(*arg) };
        }
        if !self.scope.holds(&self.program.tables, fact, &proof.args) {
            self.scope.assume(&self.program.tables, fact, &proof.args);
            output.push(proof);
        }
    }

    pub(super) fn state(&mut self, fact: Fact, atom: Atom, site: Site, output: &mut Vec<Statement>) {
        if fact != Fact::Type(Type::ANY) {
            self.proof(fact, Statement::proof(fact, &[atom], site), output);
        }
    }

    /// Adds an operation that the original did not have.
    pub(super) fn emit(&mut self, op: Op, args: &[Atom], site: Site, output: &mut Vec<Statement>) -> Atom {
        let result = self.program.tables.temporary(site.span, Type::ANY);
        self.statement(Statement { result: Some(result), op, args: args.into(), site }, output);
        self.resolve(result.into())
    }

    pub(super) fn available(&self, op: Op, args: &[Atom]) -> Option<Atom> {
        match op.effect(&self.program.tables) {
            Effect::Pure | Effect::Checks => self.facts.lookup(op, args, None),
            Effect::Reads(place) => {
                self.facts.lookup(op, args, self.survey.is_written(place).then_some(place))
            }
            _ => None,
        }
    }

    fn remember(&mut self, statement @ Statement { result, op, args, .. }: &Statement) {
        let result = result.map_or(Atom::UNSPECIFIED, Atom::Var);
        let facts = &mut self.facts;
        match op.effect(&self.program.tables) {
            _ if op.is_check() => {}
            Effect::Pure | Effect::Checks | Effect::Reads(_) => facts.remember(*op, args, result),
            Effect::Writes(place) => facts.write(place),
            Effect::External => facts.write(Place::Text),
            Effect::Fresh | Effect::Proves => {}
        }
        statement.contents(|load, address, value| facts.remember(load, address, value));
    }

    /// The result of an operation that need not run. That of a check is unspecified.
    pub(super) fn fold(&self, op: Op, args: &[Atom]) -> Option<Atom> {
        match op.establishes().filter(|_| op.is_check()) {
            Some(fact) => self.scope.holds(&self.program.tables, fact, args).then_some(Atom::UNSPECIFIED),
            None => fold_constants(&self.program.tables, &self.survey, op, args),
        }
    }
}

/// The result of an operation, where its constant operands decide it.
pub(crate) fn fold_constants(tables: &Tables, survey: &Survey, op: Op, args: &[Atom]) -> Option<Atom> {
    let passes = |passes: bool| passes.then_some(Atom::UNSPECIFIED);
    match (op, args) {
        (Op::CheckIndex, &[index, length]) => passes((0..length.as_fixnum()?).contains(&index.as_fixnum()?)),
        (Op::CheckByte, &[byte]) => passes(u8::try_from(byte.as_fixnum()?).is_ok()),
        (Op::CheckScalar, &[code]) => passes(code.as_code_point().is_some()),
        (Op::FixnumToChar, &[code]) => Some(Atom::Word(value::character(code.as_code_point()?))),
        (Op::CharToFixnum, &[Atom::Word(word)]) => Some(Atom::fixnum((word >> value::PAYLOAD_SHIFT) as i64)),
        (Op::RealPart | Op::ImaginaryPart, &[Atom::Literal(literal)]) => {
            let Literal::Number(number) = &tables.literals[literal] else { return None };
            let (real, imaginary) = number.parts();
            Some(Atom::flonum(if op == Op::RealPart { real } else { imaginary }.to_f64()))
        }
        (Op::GlobalRef(global), _) => survey.constant(global),
        (Op::Length, &[object]) => tables.length_of(object),
        (Op::Car | Op::Cdr | Op::VectorRef, &[Atom::Literal(literal), ..]) => {
            let part = |place, part| (!survey.is_written(place)).then(|| tables.literal_atom(part));
            match (op, &tables.literals[literal]) {
                (Op::Car, &Literal::Pair(car, _)) => part(Place::Car, car),
                (Op::Cdr, &Literal::Pair(_, cdr)) => part(Place::Cdr, cdr),
                (Op::VectorRef, Literal::Vector(items)) => {
                    part(Place::Element, *items.get(args[1].as_fixnum()? as usize)?)
                }
                _ => None,
            }
        }
        _ => tailwater_ir::fold::operation(op, args),
    }
}
