//! Asserts each proof of the final code, and each precondition just before the operation that needs it.
//!
//! The verifier has shown that the preconditions follow from the proofs, checks and tests. So the first kind
//! of assertion tests the analyses, and the second the verifier.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{Block, Graph, Liveness, Program};
use tailwater_ir::typing::{Scope, exit_preconditions};
use tailwater_ir::{Atom, Atoms, Entry, Fact, FixnumOp, Func, Op, Rep, Site, Statement, Type, Var};

use super::Auditor;
use super::assertions::tag_vector;
use super::findings::exact_operation;

/// A fact to assert before the statement at a position, or before the exit.
struct Claim {
    position: usize,
    fact: Fact,
    args: Atoms,
    site: Site,
}

impl Auditor {
    pub(super) fn assert_proofs(&mut self, program: &mut Program) {
        for func in live_funcs(program) {
            let body = &program.functions[func].body;
            let liveness = Liveness::new(body, &Graph::new(body));
            for cont in body.keys() {
                let claims = find_claims(program, &program.functions[func].body[cont], &liveness);
                let mut old = std::mem::take(&mut program.functions[func].body[cont].statements).into_iter();
                let (mut statements, mut copied) = (Vec::new(), 0);
                for Claim { position, fact, args, site } in claims {
                    statements.extend(old.by_ref().take(position - copied));
                    statements.extend(self.assertions_of(program, fact, &args, site));
                    copied = position;
                }
                statements.extend(old);
                program.functions[func].body[cont].statements = statements;
            }
        }
    }

    /// Asserts that arithmetic on fixnums with no check of its own has not overflowed.
    pub(super) fn assert_no_overflow(&mut self, program: &mut Program) {
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        let unchecked = |statement: &Statement| match statement.op {
            Op::Fixnum(op @ (FixnumOp::Add | FixnumOp::Subtract | FixnumOp::Multiply)) => Some((
                statement.result?,
                (exact_operation(Some(op))?, statement.args[0], statement.args[1], statement.site),
            )),
            _ => None,
        };
        let results: FxHashMap<Var, _> =
            blocks.flat_map(|block| &block.statements).filter_map(unchecked).collect();
        self.after_bindings(program, |this, tables, var, _| {
            let &(operation, left, right, site) = results.get(&var)?;
            Some(this.has_result(tables, operation, [left, right, var.into()], site))
        });
    }

    fn assertions_of(
        &mut self,
        program: &mut Program,
        fact: Fact,
        args: &[Atom],
        site: Site,
    ) -> Vec<Statement> {
        let takes_exactly = |program: &Program, func: Func, count: u32| {
            let function = &program.functions[func];
            function.entry == Entry::Exact && function.params.len() == count as usize
        };
        let allowed = match (fact, args[0]) {
            (Fact::Exact(count), Atom::Closure(func)) if takes_exactly(program, func, count) => {
                return Vec::new();
            }
            (Fact::Exact(count), _) => {
                live_funcs(program).into_iter().filter(|&func| takes_exactly(program, func, count)).collect()
            }
            (Fact::Closure(func), _) => vec![func],
            _ => Vec::new(),
        };
        let (tables, number) = (&mut program.tables, Atom::fixnum);
        if args.iter().all(|arg| arg.is_constant()) && Scope::default().holds(tables, fact, args) {
            return Vec::new();
        }
        let rep_of = |arg: &Atom| arg.var().map_or(Rep::Tagged, |var| tables.vars[var].rep);
        match (args.iter().map(rep_of).find(|rep| !matches!(rep, Rep::Tagged | Rep::Fixnum)), fact) {
            (Some(Rep::Word), Fact::Type(ty)) if ty.meets(Type::FIXNUM) != ty.meets(Type::BIGNUM) => {
                return vec![self.is_small_word(tables, args[0], ty.meets(Type::FIXNUM), site)];
            }
            (Some(rep), Fact::Type(ty)) if !ty.meets(rep.domain()) => {
                return vec![self.is_unreachable(tables, site)];
            }
            // How it is held shows its type. Any other fact is asserted of the tagged copy that an operation gets.
            (Some(_), _) => return Vec::new(),
            // The fact does not fit this static closure, which may have no other use as a value.
            _ if matches!(args[0], Atom::Closure(_)) => return vec![self.is_unreachable(tables, site)],
            _ => {}
        }
        let mut between =
            |low, high, holds| self.is_between(tables, args[0], [number(low), high], holds, site);
        match fact {
            Fact::Below => vec![between(0, args[1], true)],
            Fact::Byte => vec![between(0, number(256), true)],
            Fact::Scalar => vec![between(0, number(0x11_0000), true), between(0xD800, number(0xE000), false)],
            Fact::Divisor => vec![between(0, number(1), false)],
            Fact::Word => vec![self.is_word(tables, args[0], site)],
            Fact::Tagged | Fact::Doubles => {
                vec![self.holds_doubles(tables, args[0], fact == Fact::Doubles, site)]
            }
            Fact::Type(ty) => vec![self.has_type(tables, args[0], ty, site)],
            Fact::Index => vec![self.has_room(tables, [args[0], args[1], number(0), number(1)], site)],
            Fact::Slice => vec![self.has_room(tables, [args[0], args[1], args[1], args[2]], site)],
            Fact::Room => vec![self.has_room(tables, [args[0], args[1], args[2], args[3]], site)],
            Fact::Closure(_) | Fact::Exact(_) => {
                let tags = tag_vector(tables, allowed);
                vec![self.is_procedure_among(tables, args[0], tags, site)]
            }
        }
    }
}

/// The claims of a block in order, each once. A proof about a dead variable is left out: nothing relies on
/// it, and asserting it would keep the value alive.
fn find_claims(program: &Program, block: &Block, liveness: &Liveness) -> Vec<Claim> {
    let successors = block.exit.successors();
    let mut used: FxHashSet<Var> = block.exit.args.iter().filter_map(|arg| arg.var()).collect();
    let (mut claims, mut next_code) = (Vec::new(), block.statements.len());
    exit_preconditions(program, &block.exit, |fact, args| {
        claims.push(Claim { position: next_code, fact, args: args.into(), site: block.exit.site })
    });
    for (position, statement @ &Statement { op, ref args, site, .. }) in
        block.statements.iter().enumerate().rev()
    {
        if let Op::Known(fact) = op {
            let is_live =
                |var| used.contains(&var) || successors.iter().any(|&next| liveness.is_live_in(next, var));
            // A convention may change once the last call that needs it is gone, so only calls assert it.
            if !matches!(fact, Fact::Exact(_)) && args.iter().filter_map(|arg| arg.var()).all(is_live) {
                claims.push(Claim { position: next_code, fact, args: args.clone(), site });
            }
            continue;
        }
        next_code = position;
        used.extend(args.iter().filter_map(|arg| arg.var()));
        statement.preconditions(&program.tables, |fact, args| {
            claims.push(Claim { position, fact, args: args.into(), site })
        });
    }
    claims.reverse();
    // What a check has just tested needs no assertion.
    let (mut settled, mut scanned) = (FxHashSet::default(), 0);
    claims.retain(|claim| {
        let checks = block.statements[scanned..claim.position].iter().filter(|it| it.op.is_check());
        settled.extend(checks.filter_map(|check| Some((check.op.establishes()?, check.args.clone()))));
        scanned = claim.position;
        settled.insert((claim.fact, claim.args.clone()))
    });
    claims
}
