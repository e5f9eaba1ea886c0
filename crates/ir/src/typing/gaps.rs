//! Finds where a program breaks the typing rules, and the proof that would mend each place.

use super::{Point, Scope, Step, Walk, exit_preconditions, passed_parameters};
use crate::cps::{Block, ExitKind, Program, Stage};
use crate::{Atom, Atoms, Callee, Fact, Op, Type, Var};

/// A fact that is relied on and does not follow from the bindings in scope.
pub struct Gap {
    pub point: Point,
    pub need: Need,
    pub fact: Fact,
    pub args: Atoms,
    /// The type that the first of them has there.
    pub found: Type,
    /// Whether the facts there contradict each other. Such code cannot run, so it needs no proof.
    pub is_dead: bool,
}

/// What relies on a fact.
#[derive(Clone, Copy)]
pub enum Need {
    /// The statement or exit at the gap.
    Precondition,
    /// The recorded type of a variable that has just been bound.
    RecordedType,
    /// The recorded type of this parameter, which the exit passes an operand to. Its block starts at the point.
    Parameter(Var, Point),
}

pub fn find_gaps(program: &Program, stage: Stage) -> Vec<Gap> {
    let (tables, mut gaps) = (&program.tables, Vec::new());
    let mut visit = |scope: &mut Scope, point: Point, step: Step| {
        let mut report = |scope: &Scope, need, fact, args: &[Atom]| {
            let (found, is_dead) = (scope.type_of(tables, args[0]), scope.is_dead());
            gaps.push(Gap { point, need, fact, args: args.into(), found, is_dead });
        };
        let mut require = |fact, args: &[Atom]| {
            if !scope.holds(tables, fact, args) {
                report(scope, Need::Precondition, fact, args);
                scope.assume(tables, fact, args);
            }
        };
        match step {
            Step::Start(_) => {}
            Step::Unproved(fact, var) => report(scope, Need::RecordedType, fact, &[var.into()]),
            Step::Statement(statement) => statement.preconditions(tables, require),
            Step::Exit(exit) => {
                exit_preconditions(program, exit, &mut require);
                let Some((start, params, args)) = passed_parameters(program, point.func, exit) else {
                    return;
                };
                let target = &program.functions[start.func].body[start.cont];
                let is_capture = matches!(exit.kind, ExitKind::Call(Callee::Capture(_), _));
                for (index, (&param, &arg)) in params.iter().zip(args).enumerate() {
                    // The operand is ignored there, and the function gets a continuation.
                    let is_ignored = is_capture && index == 0;
                    let passed = if is_ignored { Type::CONTINUATION } else { scope.type_of(tables, arg) };
                    for fact in tables.vars[param].facts() {
                        let is_passed = match fact {
                            Fact::Type(ty) => passed.within(ty),
                            _ => !is_ignored && scope.holds(tables, fact, &[arg]),
                        };
                        if !is_passed && !is_proved_on_entry(target, param, passed, fact) {
                            report(scope, Need::Parameter(param, start), fact, &[arg]);
                        }
                    }
                }
            }
        }
    };
    Walk { program, stage, scope: &mut Scope::new(tables) }.program(&mut visit);
    gaps
}

/// Whether the proofs that a block starts with give a fact about a parameter that is passed this type.
fn is_proved_on_entry(block: &Block, param: Var, mut passed: Type, fact: Fact) -> bool {
    block.leading_proofs().iter().filter(|proof| proof.args[0] == param.into()).any(|proof| {
        passed &=
            if let Op::Known(Fact::Closure(_)) = proof.op { Type::PROCEDURE } else { proof.op.proves() };
        proof.op == Op::Known(fact) || matches!(fact, Fact::Type(ty) if passed.within(ty))
    })
}
