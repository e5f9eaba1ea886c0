//! Writes proofs, for the passes that find new facts and for those that rearrange code.
//!
//! [`state_findings`] vouches for whatever a program relies on, so it is only for writing down the result
//! of an analysis. Everything else here repeats facts that the program already proves.

use rustc_hash::FxHashSet;
use tailwater_ir::cps::{Block, Cont, Exit, Function, Program, Stage};
use tailwater_ir::typing::{
    Need, Point, Scope, Step, Walk, exit_preconditions, find_gaps, passed_parameters,
};
use tailwater_ir::{Atom, Atoms, Fact, Func, Op, Site, Statement, Tables, Var};

/// Proofs that are to go before the statements at these points.
type Insertions = Vec<(Point, Fact, Atoms)>;

/// Adds a proof wherever the program relies on a fact that it does not prove. The program must have been
/// verified before the analysis's findings were applied, or this would hide another pass's mistake.
pub(crate) fn state_findings(program: &mut Program, stage: Stage) {
    let mut stated = FxHashSet::default();
    let insertions = find_gaps(program, stage).into_iter().filter_map(|gap| match gap.need {
        Need::Parameter(param, start) => {
            stated.insert((param, gap.fact)).then(|| (start, gap.fact, Atoms::from_elem(param.into(), 1)))
        }
        Need::Precondition | Need::RecordedType => Some((gap.point, gap.fact, gap.args)),
    });
    let insertions = insertions.collect();
    insert(program, insertions);
}

/// Proofs of what is recorded for these variables.
pub(crate) fn claims(tables: &Tables, vars: &[Var], site: Site) -> Vec<Statement> {
    let proofs =
        |&var: &Var| tables.vars[var].facts().map(move |fact| Statement::proof(fact, &[var.into()], site));
    vars.iter().flat_map(proofs).collect()
}

/// A statement that an analysis has chosen, after proofs of its preconditions.
pub(crate) fn justified(tables: &Tables, statement: Statement) -> Vec<Statement> {
    let mut statements = Vec::new();
    statement.preconditions(tables, |fact, args| {
        if !Scope::default().holds(tables, fact, args) {
            statements.push(Statement::proof(fact, args, statement.site));
        }
    });
    statements.push(statement);
    statements
}

/// Follows the binding of each of these variables with a proof of the type that an analysis has found for it.
pub(crate) fn claim_types(tables: &Tables, function: &mut Function, vars: &FxHashSet<Var>) {
    for (cont, block) in function.body.iter_mut().filter(|_| !vars.is_empty()) {
        for position in (0..block.statements.len()).rev() {
            let Statement { result, site, .. } = block.statements[position];
            if let Some(result) = result.filter(|result| vars.contains(result)) {
                // Closures that stand together are made together, and may capture each other.
                let closures =
                    block.statements[position..].iter().take_while(|it| matches!(it.op, Op::Closure(_)));
                let after = position + closures.count().max(1);
                block.statements.splice(after..after, claims(tables, &[result], site));
            }
        }
        let params = if cont == Cont::ENTRY { &function.params } else { &block.params };
        let params: Vec<Var> = params.iter().copied().filter(|param| vars.contains(param)).collect();
        block.statements.splice(0..0, claims(tables, &params, block.exit.site));
    }
}

/// The proofs that a block starts with about `params`, for a new block in front of it that binds `copies`.
pub(crate) fn parameter_proofs(block: &Block, params: &[Var], copies: &[Var]) -> Vec<Statement> {
    let copy = |proof: &Statement| {
        let index = params.iter().position(|&param| proof.args[..] == [param.into()])?;
        Some(Statement { args: Atoms::from_elem(copies[index].into(), 1), ..*proof })
    };
    block.leading_proofs().iter().filter_map(copy).collect()
}

/// What going to `target` proves, for when the exit's test is removed.
pub(crate) fn outcome_proofs(tables: &Tables, exit: &Exit, target: Cont) -> Vec<Statement> {
    let mut proofs = Vec::new();
    exit.proves(tables, target, |atom, ty| {
        if !tables.type_of(atom).within(ty) {
            proofs.push(Statement::proof(Fact::Type(ty), &[atom], exit.site));
        }
    });
    proofs
}

/// Repeats facts where they are relied on, ahead of an edit that would separate a use from its proof.
/// The simplifier drops the repetitions that turn out to be needless.
#[derive(Default)]
pub(crate) struct Restater {
    /// What holds at the point that is being visited, and how much of that its own block shows.
    all: Scope,
    local: Scope,
}

impl Restater {
    /// States before each indexed access that its index is in range, and drops the proofs that compare an
    /// index with a length. They would keep the load of the length.
    pub fn pin_indices(&mut self, program: &mut Program, func: Func) {
        let (tables, mut insertions) = (&program.tables, Insertions::new());
        let mut walk = Walk { program, stage: Stage::Closed, scope: &mut self.all };
        walk.function(func, &mut |scope, point, step| {
            let Step::Statement(statement) = step else { return };
            statement.preconditions(tables, |fact, args| {
                if fact == Fact::Index && (scope.is_dead() || scope.holds(tables, fact, args)) {
                    insertions.push((point, fact, args.into()));
                }
            });
        });
        insert(program, insertions);
        for block in program.functions[func].body.values_mut() {
            block.statements.retain(|statement| statement.op != Op::Known(Fact::Below));
        }
    }

    /// Makes each block of a function state all that it relies on, and nothing about a variable that it
    /// neither binds nor uses. Blocks can then be copied and rewired, and their inputs renamed.
    pub fn localize(&mut self, program: &mut Program, func: Func) {
        self.localize_within(program, Stage::Closed, func, |_| true);
    }

    /// Localizes those that are wanted of a function and, before closure conversion, of the functions in it.
    pub fn localize_within(
        &mut self,
        program: &mut Program,
        stage: Stage,
        outermost: Func,
        is_wanted: impl Fn(Func) -> bool,
    ) {
        let (local, start) = (&mut self.local, Scope::default().mark());
        let mut visitor = Localizer { program, local, insertions: Vec::new() };
        let (mut current, mut blocks) = (None, Vec::new());
        Walk { program, stage, scope: &mut self.all }.function(outermost, &mut |scope, point, step| {
            if !is_wanted(point.func) {
                return;
            }
            if current.replace((point.func, point.cont)) != Some((point.func, point.cont)) {
                visitor.local.restore(start);
            }
            blocks.extend(matches!(step, Step::Start(_)).then_some((point.func, point.cont)));
            visitor.visit(scope, point, step);
        });
        let insertions = visitor.insertions;
        insert(program, insertions);
        let mut mentioned = FxHashSet::default();
        for (func, cont) in blocks {
            let function = &mut program.functions[func];
            let block = &mut function.body[cont];
            if block.statements.iter().any(Statement::is_proof) {
                mentioned.clear();
                mentioned.extend(block.definitions().chain(block.operands().filter_map(Atom::var)));
                mentioned.extend(function.params.iter().filter(|_| cont == Cont::ENTRY));
                let is_mentioned = |arg: &Atom| arg.var().is_none_or(|var| mentioned.contains(&var));
                block.statements.retain(|statement| statement.args.iter().all(is_mentioned));
            }
        }
    }
}

struct Localizer<'a> {
    program: &'a Program,
    local: &'a mut Scope,
    insertions: Insertions,
}

impl Localizer<'_> {
    fn visit(&mut self, scope: &Scope, point: Point, step: Step) {
        let (program, tables) = (self.program, &self.program.tables);
        match step {
            Step::Start(_) => {}
            // Code that cannot run needs no proofs, but it may be about to lose what shows that.
            Step::Unproved(fact, var) if scope.is_dead() => {
                self.insertions.push((point, fact, Atoms::from_elem(var.into(), 1)))
            }
            Step::Unproved(..) => {}
            Step::Statement(statement) => {
                statement.preconditions(tables, |fact, args| _ = self.restate(scope, point, fact, args));
                let result_type = |scope: &Scope| {
                    statement.op.result_type(tables, |at| scope.type_of(tables, statement.args[at]))
                };
                if !result_type(self.local).within(result_type(scope).observable()) {
                    statement.args.iter().for_each(|&arg| self.restate_type(scope, point, arg));
                }
                self.local.run(tables, statement);
                self.local.settle(tables, |_, _, _| {});
            }
            Step::Exit(exit) => {
                exit_preconditions(program, exit, |fact, args| _ = self.restate(scope, point, fact, args));
                let Some((_, params, args)) = passed_parameters(program, point.func, exit) else { return };
                for (&param, &arg) in params.iter().zip(args) {
                    for fact in tables.vars[param].facts() {
                        // The target's own proofs may need only a part of the fact.
                        if !self.restate(scope, point, fact, &[arg]) {
                            self.restate_type(scope, point, arg);
                        }
                    }
                }
            }
        }
    }

    fn restate_type(&mut self, scope: &Scope, point: Point, atom: Atom) {
        let ty = scope.type_of(&self.program.tables, atom).observable();
        self.restate(scope, point, Fact::Type(ty), &[atom]);
    }

    /// Says whether the block now shows the fact.
    fn restate(&mut self, scope: &Scope, point: Point, fact: Fact, args: &[Atom]) -> bool {
        let tables = &self.program.tables;
        if self.local.holds(tables, fact, args) {
            return true;
        }
        let is_known = scope.is_dead() || scope.holds(tables, fact, args);
        if is_known {
            self.local.assume(tables, fact, args);
            self.insertions.push((point, fact, args.into()));
        }
        is_known
    }
}

fn insert(program: &mut Program, mut insertions: Insertions) {
    insertions.sort_by_key(|insertion| insertion.0);
    for group in
        insertions.chunk_by(|(left, ..), (right, ..)| (left.func, left.cont) == (right.func, right.cont))
    {
        let block = &mut program.functions[group[0].0.func].body[group[0].0.cont];
        let mut old = std::mem::take(&mut block.statements).into_iter();
        block.statements.reserve_exact(old.len() + group.len());
        let mut position = 0;
        for (point, fact, args) in group {
            block.statements.extend(old.by_ref().take(point.position - position));
            position = point.position;
            let site = old.as_slice().first().map_or(block.exit.site, |next| next.site);
            block.statements.push(Statement::proof(*fact, args, site));
        }
        block.statements.extend(old);
    }
}
