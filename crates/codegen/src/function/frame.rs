//! Where each live variable is: in a register, in the frame, or both.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Opcode, Value};
use tailwater_abi::value::TAG_BITS;
use tailwater_ir::{Atom, Rep, Type, Var};

use super::{Builder, WORD};
use crate::conventions::machine_type;

#[derive(Clone, Default)]
pub struct State {
    pub live: BTreeMap<Var, Holding>,
    /// How many bytes may be allocated before the limit is tested again.
    pub heap_room: u64,
}

#[derive(Clone, Copy)]
pub struct Holding {
    pub register: Option<Value>,
    pub saved: bool,
    /// Its type, narrowed by the tests on the way here.
    pub ty: Type,
}

/// A block where a path that may have collected meets one that has not.
pub struct Junction {
    pub block: Block,
    /// The roots that are in registers, which are its first parameters.
    roots: Vec<Var>,
}

impl Builder<'_, '_, '_> {
    /// Symbols are roots too, since those that nothing holds are collected.
    fn is_root(&self, var: Var, holding: &Holding) -> bool {
        self.tables.vars[var].rep == Rep::Tagged
            && !holding.ty.within(Type::IMMEDIATE - Type::SYMBOL)
            && !self.objects.contains(var)
    }

    pub(super) fn define(&mut self, var: Var, value: Value) {
        if self.plan.outlives_call(var) {
            // Of two variables that are ever live together, one is live where the other is bound.
            let taken = self.state.live.keys().filter_map(|other| self.homes.get(other)).copied().collect();
            let home = free_words(self.objects.words, taken).next().expect("there is always another word");
            self.homes.insert(var, home);
        }
        self.state
            .live
            .insert(var, Holding { register: Some(value), saved: false, ty: self.tables.vars[var].ty });
    }

    pub(super) fn forget_dead_before(&mut self, index: usize) {
        self.state.live.retain(|var, _| self.last_uses.get(var).is_some_and(|&last| last >= index));
    }

    /// Forgets those of these atoms that nothing after statement `index` uses.
    pub(super) fn release(&mut self, atoms: impl IntoIterator<Item = Atom>, index: usize) {
        for var in atoms.into_iter().filter_map(Atom::var) {
            if self.last_uses.get(&var).is_none_or(|&last| last <= index) {
                self.state.live.remove(&var);
            }
        }
    }

    pub(super) fn type_of(&self, atom: Atom) -> Type {
        let holding = atom.var().and_then(|var| self.state.live.get(&var));
        holding.map_or_else(|| self.tables.type_of(atom), |holding| holding.ty)
    }

    pub(super) fn narrow(&mut self, atom: Atom, ty: Type) {
        if let Some(holding) = atom.var().and_then(|var| self.state.live.get_mut(&var)) {
            holding.ty &= ty;
        }
    }

    /// A variable must have this representation already, but a fixnum gains or loses its tag as needed.
    pub(super) fn operand(&mut self, atom: Atom, rep: Rep) -> Value {
        match (atom, rep) {
            (Atom::Var(var), _) => {
                let value = self.in_register(var);
                self.shift_tag(value, self.tables.vars[var].rep, rep)
            }
            (Atom::Flonum(bits), Rep::Double) => self.clif.ins().f64const(f64::from_bits(bits)),
            (_, Rep::Word | Rep::Fixnum) => self.word(self.tables.low_word(atom).unwrap_or_default()),
            _ => self.constant(atom),
        }
    }

    pub(super) fn shift_tag(&mut self, value: Value, from: Rep, to: Rep) -> Value {
        match (from, to) {
            (Rep::Fixnum, Rep::Tagged) => self.clif.ins().ishl_imm_u(value, i64::from(TAG_BITS)),
            (Rep::Tagged, Rep::Fixnum) => self.clif.ins().sshr_imm_u(value, i64::from(TAG_BITS)),
            _ => value,
        }
    }

    pub(super) fn in_register(&mut self, var: Var) -> Value {
        if self.objects.contains(var) {
            return self.address_in_frame(var);
        }
        let value =
            self.state.live[&var].register.unwrap_or_else(|| self.load_from_frame(var, self.homes[&var]));
        self.state.live.entry(var).and_modify(|holding| holding.register = Some(value));
        value
    }

    fn load_from_frame(&mut self, var: Var, word: u32) -> Value {
        self.clif.ins().stack_load(WORD, machine_type(self.tables.vars[var].rep), self.frame, 8 * word as i32)
    }

    fn store_to_frame(&mut self, value: Value, word: u32) {
        self.frame_words = self.frame_words.max(word + 1);
        self.clif.ins().stack_store(WORD, value, self.frame, 8 * word as i32);
    }

    pub(super) fn save(&mut self, var: Var) {
        if let Holding { register: Some(value), saved: false, .. } = self.state.live[&var] {
            self.store_to_frame(value, self.homes[&var]);
            self.state.live.entry(var).and_modify(|holding| holding.saved = true);
        }
    }

    /// A copy that the register allocator does not see through. What cold code demands of the copy
    /// then causes no moves in the code that it came from.
    pub(super) fn detached(&mut self, value: Value) -> Value {
        let dfg = &self.clif.func.dfg;
        let is_constant =
            dfg.value_def(value).inst().is_some_and(|inst| dfg.insts[inst].opcode() == Opcode::Iconst);
        if is_constant || dfg.value_type(value) != WORD {
            value
        } else {
            self.clif.ins().iadd_imm_s(value, 0)
        }
    }

    pub(super) fn detach_registers(&mut self) {
        let mut live = std::mem::take(&mut self.state.live);
        live.values_mut()
            .for_each(|holding| holding.register = holding.register.map(|value| self.detached(value)));
        self.state.live = live;
    }

    /// Leaves every live variable in the frame alone, and gives the words that hold roots.
    pub(super) fn vacate_registers(&mut self) -> Vec<u32> {
        self.state.live.keys().copied().collect::<Vec<_>>().into_iter().for_each(|var| self.save(var));
        self.state.live.values_mut().for_each(|holding| holding.register = None);
        self.saved_roots()
    }

    fn saved_roots(&self) -> Vec<u32> {
        let saved =
            self.state.live.iter().filter(|&(&var, holding)| holding.saved && self.is_root(var, holding));
        let mut roots = saved.map(|(var, _)| self.homes[var]).collect();
        self.objects.add_roots(self.state.live.keys().copied(), &mut roots);
        roots
    }

    fn roots_in_registers(&self) -> Vec<Var> {
        let held = self
            .state
            .live
            .iter()
            .filter(|&(&var, holding)| holding.register.is_some() && self.is_root(var, holding));
        held.map(|(&var, _)| var).collect()
    }

    /// Runs `call`, which may collect but changes no register, on a cold path to a [`Junction`]. It
    /// is given the words that hold roots. What is saved for it does not count as saved afterwards.
    pub(super) fn around_collection(&mut self, call: impl FnOnce(&mut Self, Vec<u32>)) {
        let mut roots = self.saved_roots();
        let saved = self.state.live.iter().filter(|(_, holding)| holding.saved);
        let mut spare = free_words(
            self.objects.words,
            saved.filter_map(|(var, _)| self.homes.get(var)).copied().collect(),
        );
        let mut reloads = Vec::new();
        for var in self.roots_in_registers() {
            if self.state.live[&var].saved {
                reloads.push((var, self.homes[&var]));
            } else {
                let (value, word) =
                    (self.in_register(var), spare.next().expect("there is always another word"));
                self.store_to_frame(value, word);
                roots.push(word);
                reloads.push((var, word));
            }
        }
        call(self, roots);
        for (var, word) in reloads {
            let value = self.load_from_frame(var, word);
            self.state.live.entry(var).and_modify(|holding| holding.register = Some(value));
        }
    }

    /// Until it is entered, no variable may be loaded, saved, defined or forgotten.
    pub(super) fn junction(&mut self, block: Block, results: usize) -> Junction {
        let roots = self.roots_in_registers();
        for _ in 0..roots.len() + results {
            self.clif.append_block_param(block, WORD);
        }
        Junction { block, roots }
    }

    pub(super) fn junction_arguments(&mut self, junction: &Junction, result: Option<Value>) -> Vec<BlockArg> {
        junction.roots.iter().map(|&var| self.in_register(var)).chain(result).map(BlockArg::Value).collect()
    }

    pub(super) fn jump_to_junction(&mut self, junction: &Junction, result: Option<Value>) {
        let arguments = self.junction_arguments(junction, result);
        self.clif.ins().jump(junction.block, &arguments);
    }

    /// Makes the state that at the start of the junction, and gives its result if it has one.
    pub(super) fn assume_junction(&mut self, junction: &Junction) -> Option<Value> {
        let params = self.clif.block_params(junction.block);
        for (&var, &value) in junction.roots.iter().zip(params) {
            self.state.live.entry(var).and_modify(|holding| holding.register = Some(value));
        }
        params.get(junction.roots.len()).copied()
    }

    pub(super) fn enter_junction(&mut self, junction: &Junction) -> Option<Value> {
        self.switch_to(junction.block);
        self.assume_junction(junction)
    }
}

fn free_words(first: u32, mut taken: Vec<u32>) -> impl Iterator<Item = u32> {
    taken.sort_unstable();
    (first..).filter(move |word| taken.binary_search(word).is_err())
}
