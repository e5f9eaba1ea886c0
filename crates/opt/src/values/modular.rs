//! Computes `(modulo (+ (* a b) c) m)` on fixnums without a bignum for the product, as hashes, random
//! numbers and modular powers need. The sum is optional, and `remainder` is treated alike.
//!
//! Modulo a constant power of two, arithmetic may wrap around. Otherwise an overflow goes to a routine
//! that works in 128 bits, and comes back with a fixnum.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values and errors: any other operands go to the generic operations, in cold code.
//! Order:  after `ranges`, which takes the products that cannot overflow; before `versions`, where one
//!         that does would leave the fast copy.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Program};
use tailwater_ir::{
    Arithmetic, Atom, Author, Comparison, Fact, FixnumOp, Op, RoutineId, Site, Statement, Tables, Test, Type,
    Var,
};

/// How many statements back an operand's definition is looked for.
const MAX_DISTANCE: usize = 32;

pub(crate) fn reduce_products(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live && !function.cold) {
        let body = &mut function.body;
        let hot = || body.values().filter(|block| !block.cold);
        if !hot().flat_map(|block| &block.statements).any(|statement| division(statement).is_some()) {
            continue;
        }
        let mut uses = FxHashMap::<Atom, usize>::default();
        for block in body.values() {
            // The proofs directly after a binding move with it. Any other counts as a use.
            let attached = |group: &[Statement]| group[0].result.map(Atom::Var);
            for group in block.statements.chunk_by(|_, next| next.is_proof()) {
                let counted = group
                    .iter()
                    .filter(|it| !it.is_proof() || it.args.len() > 1 || Some(it.args[0]) != attached(group));
                counted.flat_map(|it| &it.args).for_each(|&operand| *uses.entry(operand).or_default() += 1);
            }
            block.exit.args.iter().for_each(|&operand| *uses.entry(operand).or_default() += 1);
        }
        for cont in body.keys().filter(|&cont| !body[cont].cold).collect::<Vec<_>>() {
            // Going backwards, each split leaves the statements still to be seen in this continuation.
            let mut end = body[cont].statements.len();
            while end > 0 {
                end -= 1;
                if let Some(found) = find(&program.tables, &body[cont].statements[..=end], &uses) {
                    rewrite(&mut program.tables, body, cont, &found);
                    end = body[cont].statements.len();
                }
            }
        }
        cps::renumber(body);
    }
}

struct Reduction {
    /// Of the product, the sum if there is one, and the division.
    positions: Vec<usize>,
    division: Arithmetic,
    factors: [Atom; 2],
    addend: Option<Atom>,
    divisor: Atom,
}

impl Reduction {
    fn operands(&self) -> [Atom; 4] {
        [self.factors[0], self.factors[1], self.addend.unwrap_or(Atom::fixnum(0)), self.divisor]
    }
}

fn division(statement: &Statement) -> Option<Arithmetic> {
    match statement.op {
        Op::Generic(division @ (Arithmetic::Modulo | Arithmetic::Remainder)) => Some(division),
        _ => None,
    }
}

/// The reduction that the last of the statements ends.
fn find(tables: &Tables, statements: &[Statement], uses: &FxHashMap<Atom, usize>) -> Option<Reduction> {
    let last = statements.len() - 1;
    let division = division(&statements[last])?;
    let maker = |atom: Atom, arithmetic| {
        let position = (last.saturating_sub(MAX_DISTANCE)..last)
            .find(|&at| statements[at].result.map(Atom::Var) == Some(atom))?;
        (statements[position].op == Op::Generic(arithmetic) && uses[&atom] == 1).then_some(position)
    };
    let (dividend, divisor) = (statements[last].args[0], statements[last].args[1]);
    let (positions, addend) = match maker(dividend, Arithmetic::Add) {
        Some(sum) => {
            let terms = &statements[sum].args;
            let (product, addend) = [1, 0]
                .into_iter()
                .find_map(|side| Some((maker(terms[side], Arithmetic::Multiply)?, terms[1 - side])))?;
            (vec![product, sum, last], Some(addend))
        }
        None => (vec![maker(dividend, Arithmetic::Multiply)?, last], None),
    };
    let factors = [0, 1].map(|side| statements[positions[0]].args[side]);

    let reduction = Reduction { positions, division, factors, addend, divisor };
    let is_likely =
        |atom| tables.type_of(atom).meets(Type::FIXNUM) && !tables.type_of(atom).meets(Type::FLONUM_MADE);
    let is_positive = divisor.as_fixnum().is_none_or(|divisor| divisor > 0);
    (is_positive && reduction.operands().into_iter().all(is_likely)).then_some(reduction)
}

fn rewrite(tables: &mut Tables, body: &mut Body, cont: Cont, reduction: &Reduction) {
    let Reduction { positions, divisor, .. } = reduction;
    let block = &mut body[cont];
    let rest = block.statements.split_off(positions[positions.len() - 1] + 1);
    let mut generic = take_operations(tables, &mut block.statements, positions);
    let last = generic.last_mut().expect("there is a division");
    let (result, site) = (last.result.expect("a division has a result"), last.site);
    let generic_result = *last.result.insert(tables.temporary(site.span, Type::ANY));
    // What the generic operations proved of their operands holds after either path.
    let moved =
        |arg: Atom| generic.iter().any(|statement| statement.result == arg.var() && !arg.is_constant());
    let operands = generic.iter().flat_map(|it| it.args.iter().map(|&arg| (arg, it.op.proves())));
    let proofs = operands.filter(|&(arg, ty)| !moved(arg) && !tables.type_of(arg).within(ty));
    let proofs = proofs.map(|(arg, ty)| Statement::proof(Fact::Type(ty), &[arg], site));
    let rest = proofs.chain(rest).collect();

    let exit = std::mem::replace(&mut block.exit, Exit::unreachable(site));
    let join = body.push(Block { statements: rest, ..Block::new(vec![result], exit) });
    let mut builder = Builder { tables, body, current: cont, site };
    let slow = builder.cold_block(generic, join, &[generic_result.into()]);
    let mut operands = reduction.operands().to_vec();
    operands.sort_unstable();
    operands.dedup();
    for operand in operands {
        if !builder.tables.type_of(operand).within(Type::FIXNUM) {
            builder.guard(Test::Is(Type::FIXNUM, Author::Compiler), &[operand], slow);
        }
    }
    if divisor.as_fixnum().is_none() {
        builder.guard(Test::Fixnum(Comparison::Less), &[Atom::fixnum(0), *divisor], slow);
        builder.body[builder.current].statements.push(Statement::proof(Fact::Divisor, &[*divisor], site));
    }
    let value = match divisor.as_fixnum().filter(|&divisor| divisor.count_ones() == 1) {
        Some(power) if reduction.division == Arithmetic::Modulo => builder.wrapping(reduction, power),
        _ => builder.checked(reduction, join),
    };
    builder.body[builder.current].exit = Exit::new(ExitKind::Jump(join), [value], site);
}

/// Takes out the product, the sum and the division, which is the last statement. One that moves past other
/// statements leaves the checks of its operands behind, since those statements may rely on them.
fn take_operations(tables: &Tables, statements: &mut Vec<Statement>, positions: &[usize]) -> Vec<Statement> {
    let results: Vec<Atom> =
        positions.iter().filter_map(|&at| statements[at].result.map(Atom::Var)).collect();
    let (mut taken, mut passes_others) = (Vec::new(), false);
    for at in (positions[0]..statements.len()).rev() {
        let Statement { op, ref args, site, .. } = statements[at];
        if !positions.contains(&at) && !(statements[at].is_proof() && results.contains(&args[0])) {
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

struct Builder<'a> {
    tables: &'a mut Tables,
    body: &'a mut Body,
    /// The end of the fast path so far.
    current: Cont,
    site: Site,
}

impl Builder<'_> {
    fn wrapping(&mut self, reduction: &Reduction, power: i64) -> Atom {
        let product = self.operate(FixnumOp::Multiply, reduction.factors);
        let sum = reduction.addend.map_or(product, |addend| self.operate(FixnumOp::Add, [product, addend]));
        self.operate(FixnumOp::And, [sum, Atom::fixnum(power - 1)])
    }

    fn checked(&mut self, reduction: &Reduction, join: Cont) -> Atom {
        let (op, wide) = match reduction.division {
            Arithmetic::Modulo => (FixnumOp::Modulo, RoutineId::tw_product_modulo),
            _ => (FixnumOp::Remainder, RoutineId::tw_product_remainder),
        };
        let (result, call) = (self.fixnum(), Op::Runtime(self.tables.routine(wide)));
        let call = Statement {
            result: Some(result),
            op: call,
            args: reduction.operands()[..].into(),
            site: self.site,
        };
        let wide = self.cold_block(vec![call], join, &[result.into()]);
        let product = self.attempt(Arithmetic::Multiply, reduction.factors, wide);
        let sum =
            reduction.addend.map_or(product, |addend| self.attempt(Arithmetic::Add, [product, addend], wide));
        self.operate(op, [sum, reduction.divisor])
    }

    fn fixnum(&mut self) -> Var {
        self.tables.temporary(self.site.span, Type::FIXNUM)
    }

    fn operate(&mut self, op: FixnumOp, args: [Atom; 2]) -> Atom {
        let result = self.fixnum();
        let statement =
            Statement { result: Some(result), op: Op::Fixnum(op), args: args.into(), site: self.site };
        self.body[self.current].statements.push(statement);
        result.into()
    }

    fn attempt(&mut self, arithmetic: Arithmetic, args: [Atom; 2], otherwise: Cont) -> Atom {
        let result = self.fixnum();
        self.fork(|done, failed| ExitKind::Attempt(arithmetic, done, failed), &args, vec![result], otherwise);
        result.into()
    }

    fn guard(&mut self, test: Test, args: &[Atom], otherwise: Cont) {
        self.fork(|passed, failed| ExitKind::Branch(test, passed, failed), args, Vec::new(), otherwise);
    }

    fn fork(
        &mut self,
        kind: impl Fn(Cont, Cont) -> ExitKind,
        args: &[Atom],
        params: Vec<Var>,
        otherwise: Cont,
    ) {
        let next = self.body.push(Block::new(params, Exit::unreachable(self.site)));
        let failed = self.cold_block(Vec::new(), otherwise, &[]);
        self.body[self.current].exit = Exit::new(kind(next, failed), args.iter().copied(), self.site);
        self.current = next;
    }

    fn cold_block(&mut self, statements: Vec<Statement>, next: Cont, args: &[Atom]) -> Cont {
        let exit = Exit::new(ExitKind::Jump(next), args.iter().copied(), self.site);
        self.body.push(Block { params: Vec::new(), statements, exit, cold: true })
    }
}
