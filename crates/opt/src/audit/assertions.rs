//! Makes the calls of [`tailwater_abi::audit`], each with the words that it prints if it fails.

use rustc_hash::FxHashMap;
use tailwater_abi::audit::{Operation, Relation, ValueKind};
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::cps::Program;
use tailwater_ir::{Atom, Func, Op, RoutineId, Site, Statement, Tables, Type, Var, type_parts};
use tailwater_number::{Number, Real};
use tailwater_syntax::{Sources, Span};

const KINDS: [(Type, ValueKind); 21] = [
    (Type::FIXNUM, ValueKind::Fixnum),
    (Type::FLONUM, ValueKind::Flonum),
    (Type::BIGNUM, ValueKind::Bignum),
    (Type::RATIO, ValueKind::Ratio),
    (Type::EXACT_COMPLEX, ValueKind::ExactComplex),
    (Type::INEXACT_COMPLEX, ValueKind::InexactComplex),
    (Type::PAIR, ValueKind::Pair),
    (Type::NULL, ValueKind::Null),
    (Type::TRUE, ValueKind::True),
    (Type::FALSE, ValueKind::False),
    (Type::CHAR, ValueKind::Char),
    (Type::SYMBOL, ValueKind::Symbol),
    (Type::STRING, ValueKind::String),
    (Type::VECTOR, ValueKind::Vector),
    (Type::BYTEVECTOR, ValueKind::Bytevector),
    (Type::PROCEDURE, ValueKind::Procedure),
    (Type::EOF, ValueKind::Eof),
    (Type::UNSPECIFIED, ValueKind::Unspecified),
    (Type::PORT, ValueKind::Port),
    (Type::VALUES, ValueKind::Values),
    (Type::CONTINUATION, ValueKind::Continuation),
];

#[derive(Default)]
pub struct Auditor {
    /// The literal of each claim, which is empty until the positions are known.
    claims: FxHashMap<(Span, String), LiteralId>,
    /// The bytevector for each list of record types.
    record_lists: FxHashMap<Vec<u8>, LiteralId>,
}

/// What tells the closures of a function from others.
pub(super) fn tag_of(first_clause: Func) -> i64 {
    first_clause.as_u32().into()
}

pub(super) fn tag_vector(tables: &mut Tables, funcs: Vec<Func>) -> Atom {
    let mut tags: Vec<i64> = funcs.into_iter().map(tag_of).collect();
    tags.sort_unstable();
    tags.dedup();
    let tags = tags
        .into_iter()
        .map(|tag| tables.literals.add(Literal::Number(Number::Real(Real::Integer(tag.into())))))
        .collect();
    Atom::Literal(tables.literals.add(Literal::Vector(tags)))
}

fn name_of(tables: &Tables, atom: Atom) -> String {
    match atom.var().and_then(|var| tables.vars[var].name) {
        Some(name) => format!("`{}`", &tables.names[name]),
        None => "the value".to_owned(),
    }
}

impl Auditor {
    /// Puts each claim's position before its words.
    pub fn write_claims(&self, program: &mut Program, sources: &Sources) {
        for ((span, claim), &literal) in &self.claims {
            let place =
                sources.locate(*span).map_or("generated code".to_owned(), |location| location.to_string());
            program.tables.literals[literal] = Literal::String(format!("{place}: {claim}").into());
        }
    }

    pub(super) fn call(
        &mut self,
        tables: &mut Tables,
        id: RoutineId,
        args: &[Atom],
        site: Site,
    ) -> Statement {
        let routine = tables.routine(id);
        Statement { result: None, op: Op::Runtime(routine), args: args.into(), site }
    }

    fn claim(
        &mut self,
        tables: &mut Tables,
        id: RoutineId,
        claim: String,
        args: &[Atom],
        site: Site,
    ) -> Statement {
        let literal = *self
            .claims
            .entry((site.span, claim))
            .or_insert_with(|| tables.literals.add(Literal::String("".into())));
        self.call(tables, id, &[&[Atom::Literal(literal)], args].concat(), site)
    }

    pub(super) fn has_type(&mut self, tables: &mut Tables, value: Atom, ty: Type, site: Site) -> Statement {
        let kinds: i64 = KINDS.iter().filter(|kind| ty.meets(kind.0)).map(|kind| 1 << kind.1 as u32).sum();
        let kinds = kinds | i64::from(ty.has_unlisted_records()) << ValueKind::Record as u32;
        let mut bits = Vec::new();
        for index in ty.listed_records().map(|record| record.as_u32() as usize) {
            bits.resize(index / 8 + 1, 0);
            bits[index / 8] |= 1 << (index % 8);
        }
        let add_literal = |bits: &Vec<u8>| tables.literals.add(Literal::Bytevector(bits.clone()));
        let records = Atom::Literal(*self.record_lists.entry(bits).or_insert_with_key(add_literal));
        let claim = format!("{} is of type {{{}}}", name_of(tables, value), type_parts(tables, ty).join(" "));
        self.claim(tables, RoutineId::tw_audit_type, claim, &[value, Atom::fixnum(kinds), records], site)
    }

    pub(super) fn relation(
        &mut self,
        tables: &mut Tables,
        relation: Relation,
        [left, right]: [Atom; 2],
        holds: bool,
        site: Site,
    ) -> Statement {
        let claim = match relation {
            Relation::Same if holds => format!("{} is always the same", name_of(tables, left)),
            _ => format!("this comparison is always {holds}"),
        };
        self.claim(
            tables,
            RoutineId::tw_audit_relation,
            claim,
            &[left, right, Atom::fixnum(relation as i64), Atom::boolean(holds)],
            site,
        )
    }

    /// What a check that cannot fail becomes.
    pub(super) fn check_holds(
        &mut self,
        tables: &mut Tables,
        Statement { op, args, site, .. }: &Statement,
    ) -> Statement {
        let limit = match *op {
            Op::Check(ty) => return self.has_type(tables, args[0], ty, *site),
            Op::CheckIndex => args[1],
            Op::CheckByte => Atom::fixnum(256),
            _ => Atom::fixnum(i64::from(u32::from(char::MAX)) + 1),
        };
        self.is_between(tables, args[0], [Atom::fixnum(0), limit], true, *site)
    }

    /// That a fixnum is from `low` to below `high` or, if not `holds`, outside that.
    pub(super) fn is_between(
        &mut self,
        tables: &mut Tables,
        value: Atom,
        [low, high]: [Atom; 2],
        holds: bool,
        site: Site,
    ) -> Statement {
        let claim = format!("{} is in range", name_of(tables, value));
        self.claim(
            tables,
            RoutineId::tw_audit_between,
            claim,
            &[value, low, high, Atom::boolean(holds)],
            site,
        )
    }

    pub(super) fn is_word(&mut self, tables: &mut Tables, value: Atom, site: Site) -> Statement {
        let claim = format!("{} fits an unsigned word", name_of(tables, value));
        self.claim(tables, RoutineId::tw_audit_word, claim, &[value], site)
    }

    pub(super) fn is_small_word(
        &mut self,
        tables: &mut Tables,
        word: Atom,
        holds: bool,
        site: Site,
    ) -> Statement {
        let claim = format!("{} is a {}", name_of(tables, word), if holds { "fixnum" } else { "bignum" });
        self.claim(tables, RoutineId::tw_audit_small_word, claim, &[word, Atom::boolean(holds)], site)
    }

    pub(super) fn holds_doubles(
        &mut self,
        tables: &mut Tables,
        vector: Atom,
        holds: bool,
        site: Site,
    ) -> Statement {
        let claim = format!(
            "{} holds {}",
            name_of(tables, vector),
            if holds { "bare doubles" } else { "tagged values" }
        );
        self.claim(tables, RoutineId::tw_audit_doubles, claim, &[vector, Atom::boolean(holds)], site)
    }

    /// The operands are those of [`tailwater_ir::Fact::Room`].
    pub(super) fn has_room(&mut self, tables: &mut Tables, operands: [Atom; 4], site: Site) -> Statement {
        let claim = format!("this index lies within {}", name_of(tables, operands[0]));
        self.claim(tables, RoutineId::tw_audit_room, claim, &operands, site)
    }

    /// That two values are the same or, if not `holds`, differ.
    pub(super) fn sameness(
        &mut self,
        tables: &mut Tables,
        claim: &str,
        [left, right]: [Atom; 2],
        holds: bool,
        site: Site,
    ) -> Statement {
        let operands = [left, right, Atom::fixnum(Relation::Same as i64), Atom::boolean(holds)];
        self.claim(tables, RoutineId::tw_audit_relation, claim.to_owned(), &operands, site)
    }

    pub(super) fn is_as_expected(
        &mut self,
        tables: &mut Tables,
        var: Var,
        expected: Atom,
        site: Site,
    ) -> Statement {
        let claim =
            format!("{} is what the optimizer would have put in its place", name_of(tables, var.into()));
        self.sameness(tables, &claim, [var.into(), expected], true, site)
    }

    pub(super) fn is_off_the_stack(&mut self, tables: &mut Tables, var: Var, site: Site) -> Statement {
        let claim = format!("{} is not an object in a frame", name_of(tables, var.into()));
        self.claim(tables, RoutineId::tw_audit_off_the_stack, claim, &[var.into()], site)
    }

    /// The statements to put before and after some code, which assert that `meter` gives the same at both.
    pub(super) fn allocates_nothing(
        &mut self,
        tables: &mut Tables,
        meter: RoutineId,
        site: Site,
    ) -> (Statement, Vec<Statement>) {
        let counts = [(); 2].map(|()| tables.temporary(site.span, Type::FIXNUM));
        let [before, after] =
            counts.map(|count| Statement { result: Some(count), ..self.call(tables, meter, &[], site) });
        let assertion =
            self.sameness(tables, "this call does not allocate", counts.map(Atom::Var), true, site);
        (before, vec![after, assertion])
    }

    pub(super) fn has_result(
        &mut self,
        tables: &mut Tables,
        operation: Operation,
        [left, right, result]: [Atom; 3],
        site: Site,
    ) -> Statement {
        let claim = "this arithmetic stays within the fixnums".to_owned();
        self.claim(
            tables,
            RoutineId::tw_audit_result,
            claim,
            &[left, right, Atom::fixnum(operation as i64), result],
            site,
        )
    }

    pub(super) fn is_procedure_among(
        &mut self,
        tables: &mut Tables,
        value: Atom,
        tags: Atom,
        site: Site,
    ) -> Statement {
        self.claim(
            tables,
            RoutineId::tw_audit_procedure,
            "this calls only the procedures that the analysis found".to_owned(),
            &[value, tags],
            site,
        )
    }

    pub(super) fn is_unreachable(&mut self, tables: &mut Tables, site: Site) -> Statement {
        self.claim(tables, RoutineId::tw_audit_unreachable, "this code never runs".to_owned(), &[], site)
    }

    pub(super) fn tag(&mut self, tables: &mut Tables, func: Func, site: Site) -> Statement {
        self.call(tables, RoutineId::tw_audit_tag, &[Atom::Closure(func), Atom::fixnum(tag_of(func))], site)
    }
}
