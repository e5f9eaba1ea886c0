//! Programs and functions, whatever the form of their bodies, and the tables that they refer to.

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use tailwater_abi::value;
use tailwater_core::{Literal, LiteralId, Literals, RecordType};
use tailwater_number::{IBig, Number, Real};
use tailwater_syntax::Span;

use crate::{Atom, Fact, RoutineData, Type};

macro_rules! entities {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

entities! {
    /// A variable. It is bound in one place in the whole program, and never assigned.
    Var "v";
    Func "f";
    /// A top-level variable, other than one that is defined as a `lambda` and never assigned.
    Global "g";
    /// A call that a backtrace shows although it has no frame.
    InlinedCall "i";
    /// A record type.
    Record "r";
    /// A function of the runtime.
    Routine "routine";
    /// Interned text.
    Name "name";
}

impl Record {
    /// The record of one field that holds an assigned local variable.
    pub const BOX: Record = Record(0);

    /// The record types of Core follow [`Record::BOX`].
    pub fn of_core(id: tailwater_core::RecordId) -> Record {
        Record(id.0 + 1)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound(serialize = "Body: Serialize", deserialize = "Body: Deserialize<'de>"))]
pub struct Program<Body> {
    /// A function that is no longer needed keeps its number, and is not [`Function::live`].
    #[serde(with = "crate::stored::table")]
    pub functions: PrimaryMap<Func, Function<Body>>,
    /// The top level.
    pub main: Func,
    /// What a failed check calls, by its number of irritants, with a message string first. These and
    /// `main` keep their parameters, and take and return tagged values.
    pub faults: [Func; 3],
    pub tables: Tables,
}

impl<Body> Program<Body> {
    pub fn live_functions(&self) -> impl Iterator<Item = (Func, &Function<Body>)> {
        self.functions.iter().filter(|(_, function)| function.live)
    }

    /// The functions that are entered from outside the IR.
    pub fn roots(&self) -> [Func; 4] {
        [self.main, self.faults[0], self.faults[1], self.faults[2]]
    }

    /// A function and the later clauses of its `case-lambda`.
    pub fn clauses(&self, first: Func) -> impl Iterator<Item = Func> {
        std::iter::successors(Some(first), |&func| self.functions[func].alternate)
    }

    /// The clause that a closure of `first` runs when it is called with `count` arguments.
    pub fn clause_for(&self, first: Func, count: usize) -> Option<Func> {
        self.clauses(first).find(|&func| self.functions[func].accepts(count))
    }
}

/// One clause of a procedure.
///
/// Until closure conversion, its body may use the variables in scope where its closure is made.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function<Body> {
    pub name: Name,
    /// The `lambda` expression, which lies in the standard library for its procedures.
    pub span: Span,
    pub live: bool,
    pub params: Vec<Var>,
    /// Whether the last parameter takes a list of the remaining arguments.
    pub rest: bool,
    /// The next clause, which shares this one's closure.
    pub alternate: Option<Func>,
    /// After closure conversion, its own closure, if it needs that.
    pub closure: Option<Var>,
    /// How the code in its closures is entered.
    pub entry: Entry,
    /// The representations of what it returns. Only the optimizer makes this other than one tagged
    /// value, and only if every call is direct. A tail call's callee has the same.
    pub results: Vec<Rep>,
    /// Whether it is expected not to run.
    pub cold: bool,
    pub body: Body,
}

impl<Body> Function<Body> {
    pub fn required(&self) -> usize {
        self.params.len() - usize::from(self.rest)
    }

    pub fn accepts(&self, count: usize) -> bool {
        count == self.required() || (self.rest && count > self.required())
    }

    pub fn with_body<Other>(&self, body: Other) -> Function<Other> {
        Function {
            name: self.name,
            span: self.span,
            live: self.live,
            params: self.params.clone(),
            rest: self.rest,
            alternate: self.alternate,
            closure: self.closure,
            entry: self.entry,
            results: self.results.clone(),
            cold: self.cold,
            body,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Entry {
    /// With an argument count, which it checks.
    Generic,
    /// As by a direct call: every call that reaches it is [`crate::Callee::Exact`] or direct.
    Exact,
    /// Never: every call that reaches it is direct.
    Unused,
}

/// How a variable is held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Rep {
    #[default]
    Tagged,
    /// A flonum as a bare double. No variable is one until representations are chosen.
    Double,
    /// An exact integer from 0 to below 2^64, as a bare word.
    Word,
    /// A fixnum without its tag. It serves wherever a tagged value does, since the code generator shifts
    /// it as needed. Only the result of a statement or the parameter of a continuation can be one.
    Fixnum,
}

impl Rep {
    /// What a variable that is held this way may be.
    pub fn domain(self) -> Type {
        match self {
            Rep::Tagged => Type::ANY,
            Rep::Double => Type::FLONUM,
            Rep::Word => Type::EXACT_INTEGER,
            Rep::Fixnum => Type::FIXNUM,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tables {
    #[serde(with = "crate::stored::vars")]
    pub vars: PrimaryMap<Var, VarData>,
    #[serde(with = "crate::stored::table")]
    pub globals: PrimaryMap<Global, GlobalData>,
    #[serde(with = "crate::stored::table")]
    pub records: PrimaryMap<Record, RecordData>,
    #[serde(with = "crate::stored::table")]
    pub routines: PrimaryMap<Routine, RoutineData>,
    pub literals: Literals,
    /// Names of variables and procedures, and messages.
    pub names: Interner,
    /// The messages of the failures that say that their irritant has the wrong type.
    pub type_errors: BTreeSet<Name>,
    /// The program's symbols, by their index at run time.
    pub symbols: Interner,
    /// Where each stands in the user's source, and the next one outwards.
    #[serde(with = "crate::stored::table")]
    pub inlined_calls: PrimaryMap<InlinedCall, (Span, Option<InlinedCall>)>,
    /// How the closures of a function hold their captured values, if any is not tagged.
    #[serde(skip)]
    pub captured_reps: FxHashMap<Func, Vec<Rep>>,
    /// Whether some vectors hold bare doubles. Until then, no access needs [`Fact::Tagged`] proved.
    #[serde(skip)]
    pub has_flonum_vectors: bool,
    /// The results of the allocations that are made in the frame. The last passes fill this and the next.
    #[serde(skip)]
    pub frame_objects: FxHashSet<Var>,
    /// The functions that return with no collection, and without allocating.
    #[serde(skip)]
    pub never_collecting: FxHashSet<Func>,
}

#[derive(Clone, Copy, Debug)]
pub struct VarData {
    /// Its name in the source; a temporary has none.
    pub name: Option<Name>,
    /// Where it is bound, or the expression that a temporary holds.
    pub span: Span,
    /// What it may hold, wherever it is used. [`crate::typing`] says what must justify this and the next.
    pub ty: Type,
    /// The function that it is surely a closure of. There is none before closure conversion.
    pub closure_of: Option<Func>,
    pub rep: Rep,
}

impl VarData {
    pub fn new(name: Option<Name>, span: Span, ty: Type) -> VarData {
        VarData { name, span, ty, closure_of: None, rep: Rep::Tagged }
    }

    /// What is recorded of its value.
    #[inline]
    pub fn facts(&self) -> impl Iterator<Item = Fact> + use<> {
        let ty = (self.ty != Type::ANY).then(|| Fact::Type(self.ty.observable()));
        self.closure_of.map(Fact::Closure).into_iter().chain(ty)
    }

    /// For a variable that has lost its uses, and with them the proofs of its type.
    pub fn forget_type(&mut self) {
        (self.ty, self.closure_of) = (Type::ANY, None);
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct GlobalData {
    pub name: Name,
    pub span: Span,
    #[serde(skip)]
    pub rep: Rep,
}

impl GlobalData {
    pub fn new(name: Name, span: Span) -> GlobalData {
        GlobalData { name, span, rep: Rep::Tagged }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecordData {
    pub name: Name,
    pub fields: Vec<(Name, Rep)>,
}

impl Tables {
    pub fn temporary(&mut self, span: Span, ty: Type) -> Var {
        self.vars.push(VarData::new(None, span, ty))
    }

    /// Adds [`Record::BOX`], and after it the program's own record types.
    pub(crate) fn add_records(&mut self, records: &[RecordType]) {
        let box_type = RecordType { name: "box".into(), fields: vec!["value".into()] };
        for record in [&box_type].into_iter().chain(records) {
            let name = self.names.intern(&record.name);
            let fields = record.fields.iter().map(|field| (self.names.intern(field), Rep::Tagged)).collect();
            self.records.push(RecordData { name, fields });
        }
    }

    pub(crate) fn intern_routine(&mut self, routine: RoutineData) -> Routine {
        let known = self.routines.iter().find(|(_, known)| **known == routine).map(|(id, _)| id);
        known.unwrap_or_else(|| self.routines.push(routine))
    }

    /// A new variable like `var`.
    pub fn duplicate(&mut self, var: Var) -> Var {
        self.vars.push(self.vars[var])
    }

    pub fn captured_rep(&self, func: Func, index: usize) -> Rep {
        self.captured_reps.get(&func).map_or(Rep::Tagged, |reps| reps[index])
    }

    #[inline]
    pub fn type_of(&self, atom: Atom) -> Type {
        atom.var().map_or_else(|| self.type_of_constant(atom), |var| self.vars[var].ty)
    }

    fn type_of_constant(&self, atom: Atom) -> Type {
        match atom {
            Atom::Var(_) => unreachable!("a variable is not a constant"),
            Atom::Word(word) => Atom::type_of_word(word),
            Atom::Flonum(_) => Type::FLONUM_MADE,
            Atom::Closure(_) => Type::PROCEDURE,
            Atom::Literal(literal) => match &self.literals[literal] {
                Literal::Pair(..) => Type::PAIR,
                Literal::Vector(_) => Type::VECTOR,
                Literal::String(_) => Type::STRING,
                Literal::Bytevector(_) => Type::BYTEVECTOR,
                Literal::Number(Number::Complex(parts)) if matches!(parts.0, Real::Flonum(_)) => {
                    Type::COMPLEX_MADE
                }
                Literal::Number(Number::Complex(_)) => Type::EXACT_COMPLEX,
                Literal::Number(Number::Real(Real::Ratio(_))) => Type::RATIO,
                Literal::Number(_) => Type::BIGNUM,
                _ => unreachable!("an immediate literal is a word"),
            },
        }
    }

    /// The value of a constant that is an exact integer.
    pub fn integer(&self, atom: Atom) -> Option<IBig> {
        match atom {
            Atom::Literal(literal) => match &self.literals[literal] {
                Literal::Number(Number::Real(Real::Integer(n))) => Some(n.clone()),
                _ => None,
            },
            _ => atom.as_fixnum().map(IBig::from),
        }
    }

    /// The low 64 bits of a constant that is an exact integer.
    pub fn low_word(&self, atom: Atom) -> Option<u64> {
        u64::try_from(self.integer(atom)? & IBig::from(u64::MAX)).ok()
    }

    /// The operand for an unsigned word.
    pub fn word_atom(&mut self, word: u64) -> Atom {
        let literal = Literal::Number(Number::Real(Real::Integer(word.into())));
        self.immediate_atom(&literal).unwrap_or_else(|| Atom::Literal(self.literals.add(literal)))
    }

    /// The length of a literal vector, bytevector or string.
    pub fn length_of(&self, atom: Atom) -> Option<Atom> {
        let Atom::Literal(literal) = atom else { return None };
        let length = match &self.literals[literal] {
            Literal::Vector(items) => items.len(),
            Literal::Bytevector(bytes) => bytes.len(),
            Literal::String(text) => text.chars().count(),
            _ => return None,
        };
        Some(Atom::fixnum(length as i64))
    }

    /// The operand for a literal of the program, or for a part of one.
    pub fn literal_atom(&self, literal: LiteralId) -> Atom {
        self.immediate_atom(&self.literals[literal]).unwrap_or(Atom::Literal(literal))
    }

    /// The operand for a literal that needs no place in the table. A symbol must have been interned.
    pub(crate) fn immediate_atom(&self, literal: &Literal) -> Option<Atom> {
        Some(match literal {
            Literal::Null => Atom::NULL,
            Literal::Boolean(truth) => Atom::boolean(*truth),
            Literal::Char(c) => Atom::Word(value::character(*c)),
            Literal::Symbol(name) => Atom::Word(value::symbol(self.symbols.ids[name].as_u32())),
            Literal::Number(Number::Real(Real::Flonum(x))) => Atom::flonum(*x),
            Literal::Number(Number::Real(Real::Integer(n))) => {
                Atom::fixnum(i64::try_from(n).ok().filter(|&n| value::fits_fixnum(n))?)
            }
            _ => return None,
        })
    }

    /// What a failed check of `ty` says that it expected, such as "a pair".
    pub fn describe_expected(&self, ty: Type) -> String {
        match (ty, ty.records().next()) {
            (Type::FIXNUM, _) => "a small exact integer".to_owned(),
            (Type::EXACT_INTEGER, _) => "an exact integer".to_owned(),
            (Type::REAL, _) => "a real number".to_owned(),
            (Type::CHAR, _) => "a character".to_owned(),
            (Type::VALUES, _) => "multiple values".to_owned(),
            _ if ty == !Type::VALUES => "one value".to_owned(),
            (_, Some(record)) => format!("a record of type {}", &self.names[self.records[record].name]),
            _ => format!("a {}", ty.names().join(" or ")),
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Arc<str>>", into = "Vec<Arc<str>>")]
pub struct Interner {
    texts: PrimaryMap<Name, Arc<str>>,
    ids: FxHashMap<Arc<str>, Name>,
}

impl Interner {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(&name) = self.ids.get(text) {
            return name;
        }
        let text: Arc<str> = text.into();
        let name = self.texts.push(text.clone());
        self.ids.insert(text, name);
        name
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.values().map(|text| &**text)
    }
}

impl From<Vec<Arc<str>>> for Interner {
    fn from(texts: Vec<Arc<str>>) -> Interner {
        let texts = PrimaryMap::from(texts);
        Interner { ids: texts.iter().map(|(name, text)| (Arc::clone(text), name)).collect(), texts }
    }
}

impl From<Interner> for Vec<Arc<str>> {
    fn from(interner: Interner) -> Self {
        interner.texts.into()
    }
}

impl Index<Name> for Interner {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        &self.texts[name]
    }
}
