//! What a statement or an exit may do that its [`Effect`] does not say: fail, call the runtime, or collect.

use tailwater_abi::port::Transfer;

use crate::cps::{Exit, ExitKind, Program};
use crate::op::Length;
use crate::{Callee, Effect, Foreign, Op, Statement, Tables, Test};

/// A longer vector may exhaust the heap, which is an error like any other.
const MAX_SAFE_LENGTH: i64 = 1 << 20;

impl Op {
    /// Whether its code is a call, which changes registers.
    pub fn is_call(self, tables: &Tables) -> bool {
        match self {
            Op::Runtime(routine) => match &tables.routines[routine].foreign {
                Some(foreign) => matches!(foreign, Foreign::Call { .. }),
                None => tables.routines[routine].id.and_then(Transfer::of_routine).is_none(),
            },
            _ => self.row().calls,
        }
    }

    pub fn may_collect(self, tables: &Tables) -> bool {
        match self {
            Op::Runtime(routine) => tables.routines[routine].allocates,
            _ => self.row().allocates,
        }
    }

    pub fn never_returns(self, tables: &Tables) -> bool {
        matches!(self, Op::Runtime(routine) if tables.routines[routine].result.is_empty())
    }

    /// Whether `--audit` put it there. The analyses look past these, so as to find what they otherwise would.
    pub fn is_assertion(self, tables: &Tables) -> bool {
        matches!(self, Op::Runtime(routine) if tables.routines[routine].is_assertion())
    }
}

impl Statement {
    /// Whether it may raise an error or end the program.
    #[inline]
    pub fn may_fail(&self, tables: &Tables) -> bool {
        match self.op {
            Op::Generic(arithmetic) if !arithmetic.divides() => {
                self.args.iter().any(|&arg| !tables.type_of(arg).within(arithmetic.domain()))
            }
            op if matches!(op.row().length, Length::FirstOperand) => {
                self.args[0].as_fixnum().is_none_or(|length| length >= MAX_SAFE_LENGTH)
            }
            Op::Runtime(_) => self.op.never_returns(tables) && !self.op.is_assertion(tables),
            op => op.effect(tables) == Effect::Checks,
        }
    }
}

impl Exit {
    /// Whether it may raise an error, other than in a call.
    pub fn may_fail(&self, tables: &Tables) -> bool {
        match self.kind {
            ExitKind::Branch(Test::Generic(comparison), ..) => {
                self.args.iter().any(|&arg| !tables.type_of(arg).within(comparison.domain()))
            }
            ExitKind::Fail(_) => true,
            _ => false,
        }
    }
}

impl Program {
    /// Whether any call captures its continuation.
    pub fn has_captures(&self) -> bool {
        let mut blocks = self.live_functions().flat_map(|(_, function)| function.body.values());
        blocks.any(|block| matches!(block.exit.kind, ExitKind::Call(Callee::Capture(_), _)))
    }
}
