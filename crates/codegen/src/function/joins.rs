//! Edges between continuations. Where paths join, one place is chosen for each variable, to suit the
//! paths that are not cold, and every path moves its variables there.

use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};
use tailwater_ir::cps::Cont;
use tailwater_ir::{Type, Var};

use super::Builder;
use super::frame::{Holding, State};
use crate::conventions::machine_type;

#[derive(Clone)]
pub enum Arrivals {
    /// The continuation has not been translated yet.
    Waiting(Vec<Arrival>),
    Joined(Join),
    /// Its predecessor has done its work.
    Bypassed,
}

impl Default for Arrivals {
    fn default() -> Arrivals {
        Arrivals::Waiting(Vec::new())
    }
}

#[derive(Clone)]
pub struct Arrival {
    /// An empty block that control has reached.
    block: Block,
    state: State,
    arguments: Vec<Value>,
}

#[derive(Clone)]
pub struct Join {
    block: Block,
    /// These are passed after the continuation's own arguments.
    passed: Vec<Var>,
    saved: Vec<Var>,
}

impl Builder<'_, '_, '_> {
    /// A block for an edge to `cont`.
    pub(super) fn edge_to(&mut self, cont: Cont) -> Block {
        let block = self.block();
        if self.function.body[cont].cold {
            self.clif.set_cold_block(block);
        }
        block
    }

    /// Notes that control goes on from the empty `block` to `cont`, in the current state.
    pub(super) fn depart(&mut self, block: Block, cont: Cont, arguments: Vec<Value>) {
        let mut state = self.state.clone();
        state.live.retain(|&var, _| self.plan.liveness().is_live_in(cont, var));
        let Arrivals::Waiting(waiting) = &mut self.arrivals[cont] else {
            unreachable!("only a jump goes back")
        };
        waiting.push(Arrival { block, state, arguments });
    }

    pub(super) fn jump(&mut self, cont: Cont, arguments: Vec<Value>) {
        if let Arrivals::Joined(join) = &self.arrivals[cont] {
            return self.conform(&join.clone(), arguments);
        }
        let block = self.block();
        self.clif.ins().jump(block, &[]);
        self.depart(block, cont, arguments);
    }

    fn conform(&mut self, join: &Join, mut arguments: Vec<Value>) {
        join.saved.iter().for_each(|&var| self.save(var));
        arguments.extend(join.passed.iter().map(|&var| self.in_register(var)));
        if self.cold && !self.clif.func.layout.is_cold(join.block) {
            arguments.iter_mut().for_each(|argument| *argument = self.detached(*argument));
        }
        self.clif.ins().jump(join.block, &arguments.into_iter().map(BlockArg::Value).collect::<Vec<_>>());
    }

    /// Starts a continuation, once all the edges that go forward to it are known.
    pub(super) fn arrive(&mut self, cont: Cont) {
        let Arrivals::Waiting(mut arrivals) = std::mem::take(&mut self.arrivals[cont]) else {
            unreachable!()
        };
        let arguments = if self.plan.graph().predecessors[cont].len() == 1 {
            let Arrival { block, state, arguments } = arrivals.pop().expect("its predecessor came first");
            self.switch_to(block);
            self.state = state;
            if self.function.body[cont].cold
                && !self.function.body[self.plan.graph().predecessors[cont][0]].cold
            {
                self.detach_registers();
            }
            arguments
        } else {
            self.join(cont, arrivals)
        };
        for (&param, value) in self.function.body[cont].params.iter().zip(arguments) {
            self.define(param, value);
        }
    }

    fn join(&mut self, cont: Cont, arrivals: Vec<Arrival>) -> Vec<Value> {
        let body = &self.function.body;
        let graph = self.plan.graph();
        let back_edges: Vec<Cont> =
            graph.predecessors[cont].iter().copied().filter(|&from| graph.is_backward(from, cont)).collect();
        let has_other_entries = back_edges.iter().any(|&from| !graph.dominates(cont, from));
        let repeated = (!back_edges.is_empty()).then(|| self.plan.describe_loop(body, self.tables, cont));
        let is_cold = |arrival: &&Arrival| self.clif.func.layout.is_cold(arrival.block);
        let all_cold = arrivals.iter().all(|arrival| is_cold(&arrival));
        let deciding: Vec<&Arrival> =
            arrivals.iter().filter(|arrival| all_cold || !is_cold(arrival)).collect();

        let mut join = Join { block: self.clif.create_block(), passed: Vec::new(), saved: Vec::new() };
        if body[cont].cold {
            self.clif.set_cold_block(join.block);
        }
        let add_param = |this: &mut Self, var: Var| {
            this.clif.append_block_param(join.block, machine_type(this.tables.vars[var].rep))
        };
        let arguments = body[cont].params.iter().map(|&param| add_param(self, param)).collect();
        let least_room = arrivals.iter().map(|arrival| arrival.state.heap_room).min().unwrap_or(0);
        let mut state =
            State { heap_room: if repeated.is_some() { 0 } else { least_room }, ..State::default() };
        for (&var, first) in &arrivals[0].state.live {
            let holdings = || deciding.iter().map(|arrival| arrival.state.live[&var]);
            let (all_saved, saved_later) =
                (holdings().all(|held| held.saved), self.plan.is_saved_later(cont, var));
            let (saved, in_register) = match &repeated {
                _ if self.objects.contains(var) => (true, false),
                Some(repeated) if repeated.uses.contains(&var) && !repeated.calls => (all_saved, true),
                Some(_) => (all_saved || saved_later, false),
                None => {
                    let all_held = holdings().all(|held| held.register.is_some());
                    (all_saved || (saved_later && !all_held), all_held)
                }
            };
            let is_common = |held: Holding| held.register.is_some() && held.register == first.register;
            let register = if saved && !in_register {
                None
            } else if repeated.is_none() && arrivals.iter().all(|arrival| is_common(arrival.state.live[&var]))
            {
                first.register
            } else {
                join.passed.push(var);
                Some(add_param(self, var))
            };
            join.saved.extend(saved.then_some(var));
            let narrowed = arrivals.iter().fold(Type::NONE, |ty, arrival| ty | arrival.state.live[&var].ty);
            let ty = if has_other_entries { self.tables.vars[var].ty } else { narrowed };
            state.live.insert(var, Holding { register, saved, ty });
        }
        for arrival in arrivals {
            self.switch_to(arrival.block);
            self.state = arrival.state;
            self.conform(&join, arrival.arguments);
        }
        self.switch_to(join.block);
        self.state = state;
        self.arrivals[cont] = Arrivals::Joined(join);
        arguments
    }
}
