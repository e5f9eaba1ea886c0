//! Simplifies statements.

use tailwater_abi::value;
use tailwater_core::Literal;
use tailwater_ir::cps::Stage;
use tailwater_ir::{Atom, Effect, Op, Place, Site, Statement, Tables, Type, VarData, with_stack};

use super::{Simplifier, Survey};

/// Larger vectors are not worth a fact for each element.
const MAX_TRACKED_ELEMENTS: usize = 16;

impl Simplifier<'_> {
    /// Adds to `output` what is left of the statement, and says whether control gets past it.
    pub(super) fn statement(&mut self, mut statement: Statement, output: &mut Vec<Statement>) -> bool {
        statement.args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
        if let Op::Generic(arithmetic) = statement.op {
            self.specialize_arithmetic(arithmetic, &mut statement, output);
        }
        let Statement { result, op, ref args, .. } = statement;
        if let Some(value) = self.fold(op, args).or_else(|| self.available(op, args)) {
            result.into_iter().for_each(|result| self.replace(result, value));
            return true;
        }

        let mut ty = op.result_type(&self.program.tables, |index| self.type_of(args[index]));
        if let Some(result) = result {
            self.refine(result, ty);
            ty = self.type_of(result.into());
        }
        args.iter().for_each(|&arg| self.facts.narrow(arg, op.proves()));
        let goes_on = !ty.is_empty() && args.iter().all(|&arg| self.type_of(arg).meets(op.proves()));
        self.remember(&statement);
        self.note_sign(&statement);
        output.push(statement);
        if let (Op::Closure(first), Stage::Open) = (op, self.stage) {
            for func in self.program.clauses(first).collect::<Vec<_>>() {
                with_stack(|| self.function(func));
            }
        }
        goes_on
    }

    /// Adds an operation that the original did not have.
    pub(super) fn emit(&mut self, op: Op, args: &[Atom], site: Site, output: &mut Vec<Statement>) -> Atom {
        let result = self.program.tables.vars.push(VarData {
            name: None,
            span: site.span,
            ty: Type::ANY,
            rep: Default::default(),
        });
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

    fn remember(&mut self, Statement { result, op, args, .. }: &Statement) {
        let result = result.map_or(Atom::UNSPECIFIED, Atom::Var);
        let facts = &mut self.facts;
        match op.effect(&self.program.tables) {
            _ if matches!(op, Op::Check(_)) => {}
            Effect::Pure | Effect::Checks | Effect::Reads(_) => facts.remember(*op, args, result),
            Effect::Writes(place) => facts.write(place),
            Effect::External => facts.write(Place::Text),
            Effect::Fresh | Effect::Proves => {}
        }
        let mut parts = |part: &dyn Fn(u32) -> Op| {
            args.iter().zip(0..).for_each(|(&arg, index)| facts.remember(part(index), &[result], arg))
        };
        match *op {
            Op::Cons => parts(&|index| [Op::Car, Op::Cdr][index as usize]),
            Op::Record(record) => parts(&|index| Op::Field(record, index)),
            Op::Closure(func) => parts(&|index| Op::Captured(func, index)),
            Op::Complex => parts(&|index| [Op::RealPart, Op::ImaginaryPart][index as usize]),
            Op::Values => parts(&Op::ValuesRef),
            Op::Vector if args.len() <= MAX_TRACKED_ELEMENTS => {
                args.iter().zip(0..).for_each(|(&arg, index)| {
                    facts.remember(Op::VectorRef, &[result, Atom::fixnum(index)], arg)
                });
            }

            Op::TagFlonum => parts(&|_| Op::UntagFlonum),
            Op::UntagFlonum => parts(&|_| Op::TagFlonum),
            Op::CharToFixnum => parts(&|_| Op::FixnumToChar),
            Op::FixnumToChar => parts(&|_| Op::CharToFixnum),
            Op::SetCar => facts.remember(Op::Car, &args[..1], args[1]),
            Op::SetCdr => facts.remember(Op::Cdr, &args[..1], args[1]),
            Op::VectorSet => facts.remember(Op::VectorRef, &args[..2], args[2]),
            Op::SetField(record, field) => facts.remember(Op::Field(record, field), &args[..1], args[1]),
            Op::GlobalSet(global) => facts.remember(Op::GlobalRef(global), &[], args[0]),
            _ => {}
        }
        match op {
            Op::Vector | Op::Values => facts.remember(Op::Length, &[result], Atom::fixnum(args.len() as i64)),
            Op::MakeVector => facts.remember(Op::Length, &[result], args[0]),
            _ => {}
        }
    }

    /// The result of an operation that need not run. That of a check is unspecified.
    pub(super) fn fold(&self, op: Op, args: &[Atom]) -> Option<Atom> {
        match op {
            Op::Check(ty) => self.type_of(args[0]).within(ty).then_some(Atom::UNSPECIFIED),
            _ => fold_constants(&self.program.tables, &self.survey, op, args),
        }
    }
}

/// The result of an operation, where its constant operands decide it.
pub(crate) fn fold_constants(tables: &Tables, survey: &Survey, op: Op, args: &[Atom]) -> Option<Atom> {
    let passes = |passes: bool| passes.then_some(Atom::UNSPECIFIED);
    match (op, args) {
        (Op::CheckIndex, &[index, length]) => passes((0..length.as_fixnum()?).contains(&index.as_fixnum()?)),
        (Op::CheckByte, &[byte]) => passes(u8::try_from(byte.as_fixnum()?).is_ok()),
        (Op::CheckScalar, &[code]) => passes(as_char(code).is_some()),
        (Op::FixnumToChar, &[code]) => Some(Atom::Word(value::character(as_char(code)?))),
        (Op::CharToFixnum, &[Atom::Word(word)]) => Some(Atom::fixnum((word >> value::PAYLOAD_SHIFT) as i64)),
        (Op::RealPart | Op::ImaginaryPart, &[Atom::Literal(literal)]) => {
            let Literal::Number(number) = &tables.literals[literal] else { return None };
            let (real, imaginary) = number.parts();
            Some(Atom::flonum(if op == Op::RealPart { real } else { imaginary }.to_f64()))
        }
        (Op::GlobalRef(global), _) => survey.constant(global),
        (Op::Length | Op::Car | Op::Cdr | Op::VectorRef, &[Atom::Literal(literal), ..]) => {
            let part = |place, part| (!survey.is_written(place)).then(|| tables.literal_atom(part));
            match (op, &tables.literals[literal]) {
                (Op::Length, Literal::Vector(items)) => Some(Atom::fixnum(items.len() as i64)),
                (Op::Length, Literal::Bytevector(bytes)) => Some(Atom::fixnum(bytes.len() as i64)),
                (Op::Length, Literal::String(text)) => Some(Atom::fixnum(text.chars().count() as i64)),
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

fn as_char(code: Atom) -> Option<char> {
    char::from_u32(code.as_fixnum()?.try_into().ok()?)
}
