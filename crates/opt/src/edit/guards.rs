//! Puts a fast path beside some generic code, behind tests of its operands.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind};
use tailwater_ir::{
    Arithmetic, Atom, Author, Comparison, Fact, Op, Site, Statement, Tables, Test, Type, Var,
};

use super::proofs::claims;

/// How many statements back an operand's definition is looked for.
pub(crate) const MAX_DISTANCE: usize = 32;

/// How often each operand is used. The proofs directly after a binding move with it, and any other counts.
pub(crate) fn count_uses(body: &Body) -> FxHashMap<Atom, usize> {
    let mut uses = FxHashMap::<Atom, usize>::default();
    for block in body.values() {
        let attached = |group: &[Statement]| group[0].result.map(Atom::Var);
        for group in block.statements.chunk_by(|_, next| next.is_proof()) {
            let counted = group
                .iter()
                .filter(|it| !it.is_proof() || it.args.len() > 1 || Some(it.args[0]) != attached(group));
            counted.flat_map(|it| &it.args).for_each(|&operand| *uses.entry(operand).or_default() += 1);
        }
        block.exit.args.iter().for_each(|&operand| *uses.entry(operand).or_default() += 1);
    }
    uses
}

/// The fast path, while it is being built. A failed guard goes to the generic operations, in cold code.
pub(crate) struct FastPath<'a> {
    pub tables: &'a mut Tables,
    body: &'a mut Body,
    /// The end of the fast path so far.
    current: Cont,
    /// The generic operations, with the proofs about their results.
    pub generic: Vec<Statement>,
    slow: Cont,
    join: Cont,
    pub site: Site,
}

impl<'a> FastPath<'a> {
    /// Splits a continuation after the last of these positions, which hold a tree of generic operations. The
    /// result of each but the last must have no other use, and only the last may fail on numbers.
    pub fn around(
        tables: &'a mut Tables,
        body: &'a mut Body,
        cont: Cont,
        positions: &[usize],
    ) -> FastPath<'a> {
        let block = &mut body[cont];
        let rest = block.statements.split_off(positions[positions.len() - 1] + 1);
        let mut generic = take_operations(tables, &mut block.statements, positions);
        let last = generic.last_mut().expect("there is an operation");
        let (result, site) = (last.result.expect("arithmetic has a result"), last.site);
        let generic_result = *last.result.insert(tables.temporary(site.span, Type::ANY));
        // What the generic operations proved of their operands holds after either path.
        let moved =
            |arg: Atom| generic.iter().any(|statement| statement.result == arg.var() && !arg.is_constant());
        let operands = generic.iter().flat_map(|it| it.args.iter().map(|&arg| (arg, it.op.proves())));
        let proofs = operands.filter(|&(arg, ty)| !moved(arg) && !tables.type_of(arg).within(ty));
        let proofs = proofs.map(|(arg, ty)| Statement::proof(Fact::Type(ty), &[arg], site));
        let rest = claims(tables, &[result], site).into_iter().chain(proofs).chain(rest).collect();

        let exit = std::mem::replace(&mut block.exit, Exit::unreachable(site));
        let join = body.push(Block { statements: rest, ..Block::new(vec![result], exit) });
        let mut path =
            FastPath { tables, body, current: cont, generic: generic.clone(), slow: join, join, site };
        path.slow = path.other_path(generic, generic_result.into());
        path
    }

    /// A path from the end of `start` to `join`, whose failed guards go to `slow`.
    pub fn between(
        tables: &'a mut Tables,
        body: &'a mut Body,
        [start, join]: [Cont; 2],
        slow: Cont,
    ) -> FastPath<'a> {
        let site = body[start].exit.site;
        FastPath { tables, body, current: start, generic: Vec::new(), slow, join, site }
    }

    pub fn push(&mut self, statement: Statement) {
        self.body[self.current].statements.push(statement);
    }

    pub fn operate(&mut self, op: Op, args: &[Atom]) -> Atom {
        let result = self.tables.temporary(self.site.span, op.result_type(self.tables, |_| Type::ANY));
        self.push(Statement { result: Some(result), op, args: args.into(), site: self.site });
        result.into()
    }

    /// Goes to `otherwise` if it overflows.
    pub fn attempt(&mut self, arithmetic: Arithmetic, args: [Atom; 2], otherwise: Cont) -> Atom {
        let result = self.tables.temporary(self.site.span, Type::FIXNUM);
        self.fork(|done, failed| ExitKind::Attempt(arithmetic, done, failed), &args, vec![result], otherwise);
        result.into()
    }

    pub fn require_type(&mut self, operand: Atom, ty: Type) {
        if !self.tables.type_of(operand).within(ty) {
            self.require(Test::Is(ty, Author::Compiler), &[operand]);
        }
    }

    pub fn require_positive_fixnum(&mut self, divisor: Atom) {
        self.require_type(divisor, Type::FIXNUM);
        if divisor.as_fixnum().is_none_or(|divisor| divisor <= 0) {
            self.require(Test::Fixnum(Comparison::Less), &[Atom::fixnum(0), divisor]);
            self.push(Statement::proof(Fact::Divisor, &[divisor], self.site));
        }
    }

    /// Ends the fast path, with the result of the whole tree or whatever else the join takes.
    pub fn finish(self, results: impl IntoIterator<Item = Atom>) {
        self.body[self.current].exit = Exit::new(ExitKind::Jump(self.join), results, self.site);
    }

    /// Adds cold code that computes the result in another way.
    pub fn other_path(&mut self, statements: Vec<Statement>, result: Atom) -> Cont {
        let exit = Exit::new(ExitKind::Jump(self.join), [result], self.site);
        self.body.push(Block { params: Vec::new(), statements, exit, cold: true })
    }

    pub fn require(&mut self, test: Test, args: &[Atom]) {
        self.fork(|passed, failed| ExitKind::Branch(test, passed, failed), args, Vec::new(), self.slow);
    }

    fn fork(
        &mut self,
        kind: impl Fn(Cont, Cont) -> ExitKind,
        args: &[Atom],
        params: Vec<Var>,
        otherwise: Cont,
    ) {
        let next = self.body.push(Block::new(params, Exit::unreachable(self.site)));
        let failed = self.body.push(Block {
            cold: true,
            ..Block::new(Vec::new(), Exit::new(ExitKind::Jump(otherwise), [], self.site))
        });
        self.body[self.current].exit = Exit::new(kind(next, failed), args.iter().copied(), self.site);
        self.current = next;
    }
}

/// Takes out the operations, the last of which ends the statements. One that moves past other
/// statements leaves the checks of its operands behind, since those statements may rely on them.
fn take_operations(tables: &Tables, statements: &mut Vec<Statement>, positions: &[usize]) -> Vec<Statement> {
    let results: Vec<Atom> =
        positions.iter().filter_map(|&at| statements[at].result.map(Atom::Var)).collect();
    let (mut taken, mut passes_others) = (Vec::new(), false);
    for at in (positions[0]..statements.len()).rev() {
        let Statement { op, ref args, site, .. } = statements[at];
        if !(positions.contains(&at) || (statements[at].is_proof() && results.contains(&args[0]))) {
            passes_others = true;
            continue;
        }
        let may_fail =
            |arg: &Atom| passes_others && !results.contains(arg) && !tables.type_of(*arg).within(op.proves());
        let check = |arg: Atom| Statement {
            result: None,
            op: Op::Check(op.proves()),
            args: smallvec::smallvec![arg],
            site,
        };
        let checks: Vec<Statement> = args.iter().copied().filter(may_fail).map(check).collect();
        taken.extend(statements.splice(at..=at, checks));
    }
    taken.reverse();
    taken
}
