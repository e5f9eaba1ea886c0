//! Checks the bodies of CPS functions: the shape of the graph, and what each exit passes on.

use super::{Fault, Form, Outcome, Stage, Verifier, require};
use crate::cps::{Body, Cont, Exit, ExitKind, Graph, Program};
use crate::{Arithmetic, Atom, Callee, Func, Rep, Statement};

pub fn verify_cps(program: &Program, stage: Stage) -> Result<(), Fault> {
    super::verify(program, stage)?;
    super::types::verify_types(program, stage)
}

impl Form for Body {
    fn closures_made(&self) -> Vec<Func> {
        self.values().flat_map(|block| &block.statements).filter_map(Statement::closure_made).collect()
    }

    fn verify(&self, verifier: &mut Verifier<'_, Body>, func: Func) -> Outcome {
        require!(
            self.get(Cont::ENTRY).is_some_and(|entry| entry.params.is_empty()),
            "the entry is malformed"
        );
        for (cont, block) in self {
            let is_valid = |&next: &Cont| next != Cont::ENTRY && self.is_valid(next);
            require!(block.exit.successors().iter().all(is_valid), "{cont} goes to the entry or to nothing");
        }
        let graph = Graph::new(self);
        if let Some(cont) = self.keys().find(|&cont| !graph.is_reachable(cont)) {
            return Err(format!("{cont} cannot be reached"));
        }
        let mut pending = vec![(Cont::ENTRY, verifier.scope.len())];
        while let Some((cont, kept)) = pending.pop() {
            verifier.leave_scope(kept);
            verifier.block(func, &graph, cont).map_err(|message| format!("at {cont}: {message}"))?;
            pending.extend(graph.children[cont].iter().map(|&child| (child, verifier.scope.len())));
        }
        Ok(())
    }
}

impl Verifier<'_, Body> {
    fn block(&mut self, func: Func, graph: &Graph, cont: Cont) -> Outcome {
        let body = &self.program.functions[func].body;
        let block = &body[cont];
        self.place = Some((cont, 0));
        block.params.iter().try_for_each(|&param| self.bind(param))?;
        self.statements(&block.statements.iter().collect::<Vec<_>>())?;
        self.operands(&block.exit.args)?;
        self.exit(func, &block.exit)?;
        let ExitKind::Jump(next) = block.exit.kind else {
            for next in block.exit.successors() {
                require!(graph.predecessors[next].len() == 1, "{next} is shared, but not only by jumps");
            }
            return Ok(());
        };
        if self.stage == Stage::Final {
            require!(graph.predecessors[next].len() > 1, "this jump is the only way to {next}");
            // One that binds variables may be needed for their sake.
            let only_jumps = body[next].definitions().count() + body[next].statements.len() == 0
                && matches!(body[next].exit.kind, ExitKind::Jump(after) if after != next);
            require!(!only_jumps, "this jump goes to {next}, which is only another jump");
        }
        Ok(())
    }

    fn exit(&self, func: Func, Exit { kind, args, .. }: &Exit) -> Outcome {
        let function = &self.program.functions[func];
        let receives = |next: Cont, reps: &[Rep]| {
            let params = &function.body[next].params;
            require!(params.len() == reps.len(), "{next} is given {} values", reps.len());
            self.held_as(params.iter().map(|&param| param.into()), |index| reps[index])
        };
        let passes = |reps: &[Rep]| {
            require!(args.len() == reps.len(), "{kind:?} has {} operands", args.len());
            self.held_as(args.iter().copied(), |index| reps[index])
        };
        match kind {
            ExitKind::Jump(next) => {
                let params = function.body[*next].params.iter();
                passes(&params.map(|&param| self.program.tables.vars[param].rep).collect::<Vec<_>>())
            }
            ExitKind::Branch(test, first, second) => {
                require!(first != second, "both ways go to {first}");
                self.test(*test, args).and(receives(*first, &[])).and(receives(*second, &[]))
            }
            ExitKind::Switch(cases, default) => {
                let mut words: Vec<u64> = cases.iter().map(|case| case.0).collect();
                words.sort_unstable();
                require!(words.windows(2).all(|pair| pair[0] != pair[1]), "a switch repeats a case");
                require!(cases.iter().all(|case| case.1 != *default), "a case goes to the default");
                cases.iter().try_for_each(|case| receives(case.1, &[]))?;
                passes(&[Rep::Tagged]).and(receives(*default, &[]))
            }
            ExitKind::Attempt(arithmetic, first, second) => {
                require!(*arithmetic != Arithmetic::Divide, "division is attempted on fixnums");
                passes(&[Rep::Tagged; 2]).and(receives(*first, &[Rep::Tagged])).and(receives(*second, &[]))
            }
            ExitKind::Call(callee, Some(next)) => receives(*next, self.call(*callee, args)?),
            ExitKind::Call(callee, None) => self.tail_call(func, *callee, args),
            ExitKind::Return => passes(&function.results),
            ExitKind::Fail(_) => self.failure(args),
            ExitKind::Unreachable => Ok(()),
        }
    }

    fn tail_call(&self, func: Func, callee: Callee, args: &[Atom]) -> Outcome {
        let agree = self.call(callee, args)? == self.program.functions[func].results;
        require!(agree || callee == Callee::Resume, "a tail call's callee has other results");
        Ok(())
    }
}
