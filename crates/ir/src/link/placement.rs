//! Gives everything that a part numbers for itself the number that it has in the program.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;
use tailwater_abi::value;
use tailwater_core::LiteralId;
use tailwater_syntax::Span;

use super::Part;
use crate::anf::{self, Expression, ExpressionKind, Step};
use crate::*;

/// What has moved since a part was lowered, because the parts before it are not the same.
#[derive(Clone, Default)]
pub struct Moves {
    /// The range of positions that each of its files had, in order, and where the file starts now.
    files: Vec<(Span, u32)>,
    /// The program's number for each record type that the part numbers otherwise.
    records: FxHashMap<Record, Record>,
}

impl Moves {
    pub fn new(mut files: Vec<(Span, u32)>, mut records: FxHashMap<Record, Record>) -> Moves {
        files.retain(|(old, start)| old.start != *start);
        files.sort_unstable();
        records.retain(|old, new| old != new);
        Moves { files, records }
    }

    pub fn record(&self, record: Record) -> Record {
        self.records.get(&record).copied().unwrap_or(record)
    }

    #[inline]
    pub fn ty(&self, ty: Type) -> Type {
        if self.records.is_empty() || !ty.meets(Type::RECORD) || Type::RECORD.within(ty) {
            return ty;
        }
        ty.with_listed_records(ty.listed_records().map(|record| self.record(record)))
    }

    pub fn span(&self, span: Span) -> Span {
        let after = self.files.partition_point(|(old, _)| old.start <= span.start);
        match self.files[..after].last() {
            Some(&(old, start)) if span.start <= old.end => {
                Span { start: span.start - old.start + start, end: span.end - old.start + start }
            }
            _ => span,
        }
    }
}

#[derive(Default)]
pub struct Placement {
    pub(super) functions: PrimaryMap<Func, PackedOption<Func>>,
    pub(super) globals: PrimaryMap<Global, PackedOption<Global>>,
    names: PrimaryMap<Name, Name>,
    symbols: PrimaryMap<Name, Name>,
    routines: PrimaryMap<Routine, Routine>,
    first_var: usize,
    first_literal: u32,
    moves: Moves,
}

impl Placement {
    /// Moves the part's tables into the program's, and numbers its functions. Its holes stay open.
    pub(super) fn new(part: &mut Part, tables: &mut Tables, function_count: &mut usize) -> Placement {
        let own = std::mem::take(&mut part.code.tables);
        let mut placement = Placement {
            names: own.names.texts().map(|text| tables.names.intern(text)).collect(),
            symbols: own.symbols.texts().map(|text| tables.symbols.intern(text)).collect(),
            first_var: tables.vars.len(),
            first_literal: tables.literals.append(own.literals),
            moves: std::mem::take(&mut part.moves),
            ..Placement::default()
        };
        let (names, moves) = (&placement.names, &placement.moves);
        for function in part.code.functions.values() {
            placement.functions.push(function.live.then(|| Func::new(*function_count)).into());
            *function_count += usize::from(function.live);
        }
        let mut holes = EntitySet::new();
        holes.extend(part.plugs.iter().filter_map(|plug| match plug.0 {
            Item::Global(global) => Some(global),
            _ => None,
        }));
        for (global, data) in &own.globals {
            let data = GlobalData::new(names[data.name], moves.span(data.span));
            placement.globals.push((!holes.contains(global)).then(|| tables.globals.push(data)).into());
        }
        for data in own.vars.values() {
            tables.vars.push(VarData {
                name: data.name.map(|name| names[name]),
                span: moves.span(data.span),
                ..*data
            });
        }
        tables.type_errors.extend(own.type_errors.iter().map(|&message| names[message]));
        for (_, mut routine) in own.routines {
            routine.symbol = names[routine.symbol];
            if let Some(Foreign::Call { symbol: Some(symbol), .. } | Foreign::Address(symbol)) =
                &mut routine.foreign
            {
                symbol.span = moves.span(symbol.span);
            }
            placement.routines.push(tables.intern_routine(routine));
        }
        placement
    }

    pub fn func(&self, func: Func) -> Func {
        self.functions[func].expect("a function that is named is live or is a hole")
    }

    pub fn global(&self, global: Global) -> Global {
        self.globals[global].expect("every hole is filled")
    }

    pub fn record(&self, record: Record) -> Record {
        self.moves.record(record)
    }

    #[inline]
    pub fn ty(&self, ty: Type) -> Type {
        self.moves.ty(ty)
    }

    pub fn name(&self, name: Name) -> Name {
        self.names[name]
    }

    #[inline]
    pub fn var(&self, var: Var) -> Var {
        Var::new(self.first_var + var.index())
    }

    pub fn atom(&self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => Atom::Var(self.var(var)),
            Atom::Closure(func) => Atom::Closure(self.func(func)),
            Atom::Literal(LiteralId(id)) => Atom::Literal(LiteralId(self.first_literal + id)),
            Atom::Word(word) if Atom::type_of_word(word) == Type::SYMBOL => {
                let symbol = Name::from_u32((word >> value::PAYLOAD_SHIFT) as u32);
                Atom::Word(value::symbol(self.symbols[symbol].as_u32()))
            }
            Atom::Word(_) | Atom::Flonum(_) => atom,
        }
    }

    pub(super) fn relocate(&self, function: &mut anf::Function) {
        (function.name, function.span) = (self.names[function.name], self.moves.span(function.span));
        function.params.iter_mut().for_each(|param| *param = self.var(*param));
        function.alternate = function.alternate.map(|next| self.func(next));
        let mut pending = vec![&mut function.body];
        while let Some(body) = pending.pop() {
            for step in &mut body.steps {
                match step {
                    Step::Do(statement) => self.statement(statement),
                    Step::Let(var, expression) => {
                        *var = self.var(*var);
                        pending.extend(self.expression(expression));
                    }
                }
            }
            pending.extend(self.expression(&mut body.last));
        }
    }

    fn statement(&self, Statement { result, op, args, site }: &mut Statement) {
        *result = result.map(|var| self.var(var));
        match op {
            Op::GlobalRef(global) | Op::GlobalSet(global) => *global = self.global(*global),
            Op::Closure(func) => *func = self.func(*func),
            Op::Check(ty) | Op::Known(Fact::Type(ty)) => *ty = self.ty(*ty),
            Op::Record(record) | Op::Field(record, _) | Op::SetField(record, _) => {
                *record = self.record(*record)
            }
            Op::Runtime(routine) => *routine = self.routines[*routine],
            _ => {}
        }
        self.operands(args, site);
    }

    /// Gives the bodies inside the expression, which are still to be done.
    fn expression<'a>(&self, Expression { kind, args, site }: &'a mut Expression) -> &'a mut [anf::Body] {
        self.operands(args, site);
        match kind {
            ExpressionKind::If(test, arms) => {
                if let Test::Is(ty, _) = test {
                    *ty = self.ty(*ty);
                }
                return &mut **arms;
            }
            ExpressionKind::Call(Callee::Capture(func) | Callee::Direct(func)) => *func = self.func(*func),
            ExpressionKind::Fail(message) => *message = self.names[*message],
            ExpressionKind::Call(_) | ExpressionKind::Value => {}
        }
        &mut []
    }

    fn operands(&self, args: &mut Atoms, site: &mut Site) {
        args.iter_mut().for_each(|arg| *arg = self.atom(*arg));
        *site = Site::new(self.moves.span(site.span), self.names[site.who]);
    }
}
