//! Chooses which fixnums are held without their tags.
//!
//! A tagged fixnum adds, compares and indexes a vector as it is, and shows its own overflow. A bare one indexes
//! bytes and characters, shifts, multiplies and serves as a word. Variables that meet in an operation which takes
//! either form a web, and each web takes the form that needs fewer shifts, with those in loops weighing more.
//!
//! Needs:  the final program. The choice is only about speed: the code generator shifts wherever forms differ.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::UnionFind;
use tailwater_ir::cps::{Block, Body, ExitKind, Graph, Program};
use tailwater_ir::{Atom, FixnumOp, Op, Rep, Statement, Tables, Test, Type, Var};

/// How many more times the body of a loop is taken to run than the code around it.
const LOOP_WEIGHT: i64 = 8;
const MAX_DEPTH: u32 = 6;

pub(crate) fn untag_fixnums(program: &mut Program) {
    let mut webs = UnionFind::default();
    for function in program.functions.values().filter(|function| function.live && !function.cold) {
        let body = &function.body;
        if !body.values().flat_map(|block| &block.statements).any(|statement| gains(statement.op)) {
            continue;
        }
        let mut tally = Tally {
            candidates: candidates(&program.tables, body),
            webs: &mut webs,
            gains: Vec::new(),
            weight: 0,
        };
        let depths = Graph::new(body).loop_depths();
        for (cont, block) in body.iter().filter(|(_, block)| !block.cold) {
            tally.weight = LOOP_WEIGHT.pow(depths[cont].min(MAX_DEPTH));
            block.code().for_each(|statement| tally.statement(statement));
            tally.exit(body, block);
        }
        let mut totals = FxHashMap::<Var, i64>::default();
        for &(var, gain) in &tally.gains {
            *totals.entry(tally.webs.find(var)).or_default() += gain;
        }
        for &var in &tally.candidates {
            if totals.get(&tally.webs.find(var)).is_some_and(|&total| total > 0) {
                program.tables.vars[var].rep = Rep::Fixnum;
            }
        }
    }
}

/// Whether some operand or the result is better bare.
fn gains(op: Op) -> bool {
    let (operands, result) = forms(op);
    operands.contains(&Form::Bare) || result == Form::Bare
}

/// The fixnums that the body binds. The results of a call arrive tagged, and stay so.
fn candidates(tables: &Tables, body: &Body) -> FxHashSet<Var> {
    let mut is_returned_to = SecondaryMap::new();
    for block in body.values().filter(|block| matches!(block.exit.kind, ExitKind::Call(..))) {
        block.exit.successors().into_iter().for_each(|next| is_returned_to[next] = true);
    }
    let bound = body.iter().flat_map(|(cont, block)| {
        block.definitions().skip(if is_returned_to[cont] { block.params.len() } else { 0 })
    });
    bound.filter(|&var| tables.vars[var].ty == Type::FIXNUM && tables.vars[var].rep == Rep::Tagged).collect()
}

/// The form in which the code of an operation takes an operand or gives its result.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Tagged,
    Bare,
    /// Either form, at the same cost.
    Either,
    /// The same form as the others that are marked so.
    Alike,
}

fn forms(op: Op) -> (&'static [Form], Form) {
    use Form::{Alike, Bare, Either, Tagged};
    match op {
        Op::Fixnum(FixnumOp::Add | FixnumOp::Subtract | FixnumOp::And | FixnumOp::Or | FixnumOp::Xor) => {
            (&[Alike, Alike], Alike)
        }
        Op::Fixnum(FixnumOp::Multiply | FixnumOp::ShiftLeft | FixnumOp::ShiftRight) => {
            (&[Alike, Bare], Alike)
        }
        Op::CheckIndex => (&[Alike, Alike], Either),
        Op::CheckByte => (&[Either], Either),
        Op::Length | Op::CharToFixnum => (&[], Either),
        Op::VectorRef | Op::FlonumVectorRef | Op::VectorSet | Op::FlonumVectorSet => {
            (&[Tagged, Either], Tagged)
        }
        Op::StringRef | Op::StringSet => (&[Tagged, Bare], Tagged),
        Op::BytevectorRef | Op::BytevectorSet => (&[Tagged, Bare, Bare], Bare),
        Op::LowWord | Op::UntagWord | Op::FixnumToFlonum => (&[Bare], Tagged),
        Op::TagSmallWord => (&[], Bare),
        _ => (&[], Tagged),
    }
}

struct Tally<'a> {
    candidates: FxHashSet<Var>,
    webs: &'a mut UnionFind<Var>,
    /// The shifts that holding a variable bare would save, or add.
    gains: Vec<(Var, i64)>,
    /// That of the current continuation.
    weight: i64,
}

impl Tally<'_> {
    fn statement(&mut self, Statement { result, op, args, .. }: &Statement) {
        let (operands, result_form) = forms(*op);
        let operands =
            args.iter().copied().zip(operands.iter().copied().chain(std::iter::repeat(Form::Tagged)));
        self.meet(operands.chain(result.map(|result| (result.into(), result_form))));
        // A tagged right shift must clear the bits that it moves into the tag.
        if let (Op::Fixnum(FixnumOp::ShiftRight), Some(result)) = (op, result) {
            self.meet([(Atom::Var(*result), Form::Bare)].into_iter());
        }
    }

    fn exit(&mut self, body: &Body, Block { exit, .. }: &Block) {
        let all = |form| exit.args.iter().map(move |&arg| (arg, form));
        match exit.kind {
            ExitKind::Jump(next) => {
                for (&arg, &param) in exit.args.iter().zip(&body[next].params) {
                    // What goes to cold code can be shifted on the way.
                    if !body[next].cold {
                        self.meet([(arg, Form::Alike), (param.into(), Form::Alike)].into_iter());
                    }
                }
            }
            ExitKind::Branch(Test::Fixnum(_), ..) => self.meet(all(Form::Alike)),
            ExitKind::Attempt(_, done, _) => {
                self.meet(all(Form::Tagged).chain([(body[done].params[0].into(), Form::Tagged)]))
            }
            _ => self.meet(all(Form::Tagged)),
        }
    }

    /// Notes the operands and the result of one operation.
    fn meet(&mut self, atoms: impl Iterator<Item = (Atom, Form)>) {
        let (mut first, mut others) = (None, 0);
        for (var, form) in atoms.filter_map(|(atom, form)| Some((atom.var()?, form))) {
            match (form, self.candidates.contains(&var)) {
                (Form::Alike, true) => self.webs.unite(*first.get_or_insert(var), var),
                (Form::Alike, false) => others += 1,
                (Form::Bare, true) => self.gains.push((var, self.weight)),
                (Form::Tagged, true) => self.gains.push((var, -self.weight)),
                _ => {}
            }
        }
        self.gains.extend(first.map(|var| (var, -others * self.weight)));
    }
}
