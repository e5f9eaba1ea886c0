//! Turns the vectors and lists that the top level builds from constants into static data.
//!
//! The code that builds one must run at most once, so that its identity is kept. Static data is never
//! collected, so it must also be something that stays reachable: the value of a global that is not
//! assigned again, or a part of that which nothing can replace.

use rustc_hash::FxHashMap;
use tailwater_abi::value::PAYLOAD_SHIFT;
use tailwater_core::{Literal, LiteralId};
use tailwater_flow::Effects;
use tailwater_flow::Survey;
use tailwater_ir::cps::{Block, Program};
use tailwater_ir::{Atom, Name, Op, Place, Statement, Tables, Type, Var, with_stack};
use tailwater_number::{Number, Real};

/// A longer `make-vector` is filled at run time, to keep executables small.
const MAX_FILLED_LENGTH: i64 = 1024;

pub(super) fn make_static_data(program: &mut Program) {
    let (survey, effects) = (Survey::take(program), Effects::analyse(program));
    let body = &mut program.functions[program.main].body;
    let repeats = effects.may_run_again(body);
    let statements =
        || body.iter().filter(|&(cont, _)| !repeats[cont]).flat_map(|(_, block)| &block.statements);
    let mut builder = Builder {
        tables: &mut program.tables,
        survey: &survey,
        makers: statements().filter_map(|statement| Some((statement.result?, statement))).collect(),
        literals: FxHashMap::default(),
    };
    let mut placed = FxHashMap::default();
    for statement in statements() {
        if matches!(statement.op, Op::GlobalSet(global) if survey.is_assigned_once(global))
            && builder.literal(statement.args[0]).is_some()
        {
            builder.collect_parts(statement.args[0], &mut placed);
        }
    }
    for block in body.values_mut() {
        block
            .statements
            .retain(|statement| statement.result.is_none_or(|result| !placed.contains_key(&result)));
    }
    for operand in body.values_mut().flat_map(Block::operands_mut) {
        *operand = operand
            .var()
            .and_then(|var| placed.get(&var))
            .map_or(*operand, |&literal| Atom::Literal(literal));
    }
}

struct Builder<'a> {
    tables: &'a mut Tables,
    survey: &'a Survey,
    makers: FxHashMap<Var, &'a Statement>,
    literals: FxHashMap<Var, Option<LiteralId>>,
}

impl Builder<'_> {
    fn literal(&mut self, atom: Atom) -> Option<LiteralId> {
        let literal = match atom {
            Atom::Var(var) => {
                if !self.literals.contains_key(&var) {
                    let made = with_stack(|| self.object(var));
                    self.literals.insert(var, made);
                }
                return self.literals[&var];
            }
            Atom::Literal(literal) => return Some(literal),
            Atom::Closure(_) => return None,
            Atom::Flonum(bits) => Literal::Number(Number::Real(Real::Flonum(f64::from_bits(bits)))),
            Atom::Word(word) => {
                let payload = (word >> PAYLOAD_SHIFT) as u32;
                match Atom::type_of_word(word) {
                    Type::NULL => Literal::Null,
                    Type::TRUE | Type::FALSE => Literal::Boolean(atom == Atom::TRUE),
                    Type::CHAR => Literal::Char(char::from_u32(payload)?),
                    Type::SYMBOL => Literal::Symbol(self.tables.symbols[Name::from_u32(payload)].into()),
                    _ => Literal::Number(Number::Real(Real::Integer(atom.as_fixnum()?.into()))),
                }
            }
        };
        Some(self.tables.literals.add(literal))
    }

    fn object(&mut self, var: Var) -> Option<LiteralId> {
        let Statement { op, args, .. } = *self.makers.get(&var)?;
        // A vector that starts with a flonum is left for `vectors` to hold as bare doubles.
        if *op != Op::Cons
            && args.last().is_some_and(|last| last.as_flonum().is_some())
            && self.survey.is_written(Place::Element)
        {
            return None;
        }
        let mut part = |arg: Atom, place| {
            (arg.is_constant() || !self.survey.is_written(place)).then(|| self.literal(arg)).flatten()
        };
        let literal = match op {
            Op::Cons => Literal::Pair(part(args[0], Place::Car)?, part(args[1], Place::Cdr)?),
            Op::Vector => {
                Literal::Vector(args.iter().map(|&arg| part(arg, Place::Element)).collect::<Option<_>>()?)
            }
            Op::MakeVector => {
                let length = args[0].as_fixnum().filter(|length| (1..=MAX_FILLED_LENGTH).contains(length))?;
                Literal::Vector(vec![part(args[1], Place::Element)?; length as usize])
            }
            _ => return None,
        };
        Some(self.tables.literals.add(literal))
    }

    /// Adds an object that has a literal, and all that it holds.
    fn collect_parts(&self, object: Atom, placed: &mut FxHashMap<Var, LiteralId>) {
        let mut pending: Vec<Var> = object.var().into_iter().collect();
        while let Some(var) = pending.pop() {
            if placed.insert(var, self.literals[&var].expect("a literal's parts are literals")).is_none() {
                pending.extend(self.makers[&var].args.iter().filter_map(|arg| arg.var()));
            }
        }
    }
}
