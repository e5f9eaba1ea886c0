//! Puts operations on words, or on fixnums, in place of the generic ones that the analyses allow.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::words::{Demand, Demands, Width, Widths};
use tailwater_ir::cps::{Body, Cont, Exit, ExitKind};
use tailwater_ir::{Atom, Comparison, FixnumOp, Op, Statement, Tables, Test, Type, Var, WordOp};

use super::Integers;
use crate::edit::proofs::{claims, justified, outcome_proofs};

pub(super) fn rewrite(
    tables: &mut Tables,
    body: &mut Body,
    widths: &Widths,
    demands: &Demands,
    integers: &Integers,
) {
    let results = body
        .values()
        .flat_map(|block| &block.statements)
        .filter(|it| matches!(it.op, Op::Generic(_) | Op::Fixnum(_)));
    let definitions =
        results.filter_map(|statement| Some((Atom::Var(statement.result?), statement.clone()))).collect();
    let mut rewriter = Rewriter { tables, widths, demands, definitions, rotations: FxHashSet::default() };
    let words = choose_words(&rewriter, body, integers);
    // These may now differ from their true values, so nothing that was known of them still holds.
    let mut cut = words.clone();
    cut.retain(|&var| demands.of(var) <= Demand::WORD);
    for cont in body.keys() {
        let mut output = Vec::with_capacity(body[cont].statements.len());
        for statement in std::mem::take(&mut body[cont].statements) {
            let special = match statement.result {
                Some(result) if words.contains(&result) => Some(rewriter.on_words(&statement)),
                Some(_) if integers.are_operands(&statement) => rewriter.on_fixnums(&statement),
                _ => None,
            };
            let is_cut = |arg: &Atom| arg.var().is_some_and(|var| cut.contains(&var));
            let Some(special) = special else {
                output.extend(Some(statement).filter(|it| !(it.is_proof() && it.args.iter().any(is_cut))));
                continue;
            };
            let kept: Vec<Var> = special.result.filter(|result| !cut.contains(result)).into_iter().collect();
            let proofs = claims(rewriter.tables, &kept, special.site);
            output.extend(if matches!(special.op, Op::Word(_)) {
                vec![special]
            } else {
                justified(rewriter.tables, special)
            });
            output.extend(proofs);
        }
        let params = if let ExitKind::Jump(next) = body[cont].exit.kind {
            body[next].params.clone()
        } else {
            Vec::new()
        };
        let exit = &mut body[cont].exit;
        for (arg, _) in exit.args.iter_mut().zip(&params).filter(|(_, param)| cut.contains(param)) {
            if !arg.var().is_some_and(|var| words.contains(&var)) {
                let low = rewriter.tables.temporary(exit.site.span, Type::EXACT_INTEGER);
                let args = smallvec::smallvec![std::mem::replace(arg, low.into())];
                output.extend(justified(
                    rewriter.tables,
                    Statement { result: Some(low), op: Op::Word(WordOp::Low), args, site: exit.site },
                ));
            }
        }
        body[cont].statements = output;
    }
    body.keys().for_each(|cont| rewriter.compare_words(body, cont));
    cut.into_iter().for_each(|var| tables.vars[var].ty = Type::EXACT_INTEGER);
}

/// The results and the parameters of continuations that are to be computed in words. A word pays where an
/// operation could overflow, has an operand that may not be a fixnum, or rotates. What uses a changed value must
/// change too.
fn choose_words(rewriter: &Rewriter, body: &Body, integers: &Integers) -> FxHashSet<Var> {
    let (tables, widths, demands) = (&*rewriter.tables, rewriter.widths, rewriter.demands);
    let (mut users, mut pending) = (FxHashMap::<Var, Vec<Var>>::default(), Vec::new());
    let is_wide =
        |&arg: &Atom| widths.of(tables, arg).needs_word() || (arg.is_constant() && arg.as_fixnum().is_none());
    for block in body.values() {
        for statement in
            block.code().filter(|it| integers.are_operands(it) && demands.is_met_by_word(tables, widths, it))
        {
            let (Op::Generic(arithmetic), Some(result)) = (statement.op, statement.result) else { continue };
            let may_grow = !arithmetic.stays_small()
                && !arithmetic.divides()
                && widths.of(tables, result.into()) > Width::FIXNUM;
            let pays =
                may_grow || statement.args.iter().any(is_wide) || rewriter.any_rotation(statement).is_some();
            pending.extend(pays.then_some(result));
            statement
                .args
                .iter()
                .filter_map(|arg| arg.var())
                .for_each(|var| users.entry(var).or_default().push(result));
        }
        if let ExitKind::Jump(next) = block.exit.kind {
            for (arg, &param) in block
                .exit
                .args
                .iter()
                .zip(&body[next].params)
                .filter(|(_, param)| demands.of(**param) <= Demand::WORD)
            {
                arg.var().into_iter().for_each(|var| users.entry(var).or_default().push(param));
            }
        }
    }
    let mut words = FxHashSet::default();
    while let Some(var) = pending.pop() {
        // A whole value that is a fixnum is an ordinary operand again.
        let is_ordinary = demands.of(var) > Demand::WORD && widths.of(tables, var.into()) <= Width::FIXNUM;
        if words.insert(var) && !is_ordinary {
            pending.extend(users.remove(&var).unwrap_or_default());
        }
    }
    words
}

/// The comparison that a branch makes, if it would be the same on two exact integers that fit words.
pub(super) fn comparison(exit: &Exit) -> Option<Comparison> {
    match exit.kind {
        ExitKind::Branch(Test::Generic(comparison), ..) => Some(comparison),
        ExitKind::Branch(Test::Eqv, ..) => Some(Comparison::Equal),
        ExitKind::Branch(Test::Eq, ..) if exit.args.iter().any(|arg| arg.as_fixnum().is_some()) => {
            Some(Comparison::Equal)
        }
        _ => None,
    }
}

struct Rewriter<'a> {
    tables: &'a mut Tables,
    widths: &'a Widths,
    demands: &'a Demands,
    /// The arithmetic as it was.
    definitions: FxHashMap<Atom, Statement>,
    /// The results of rotations of 32 bits, which need no mask.
    rotations: FxHashSet<Atom>,
}

impl Rewriter<'_> {
    fn width(&self, atom: Atom) -> Width {
        self.widths.of(self.tables, atom)
    }

    fn operation(&self, statement: &Statement) -> Option<FixnumOp> {
        match statement.op {
            Op::Generic(arithmetic) => arithmetic.on_fixnums(),
            Op::Fixnum(op) => Some(op),
            _ => None,
        }
    }

    /// The operation on fixnums, if the widths show that it neither fails nor overflows.
    fn on_fixnums(&self, statement: &Statement) -> Option<Statement> {
        let (Op::Generic(arithmetic), Some(result)) = (statement.op, statement.result) else { return None };
        let is_small =
            statement.args.iter().chain([&result.into()]).all(|&atom| self.width(atom) <= Width::FIXNUM);
        let op = arithmetic.on_fixnums().filter(|_| is_small && !arithmetic.divides())?;
        Some(Statement { op: Op::Fixnum(op), ..statement.clone() })
    }

    fn on_words(&mut self, statement: &Statement) -> Statement {
        let op = self.operation(statement).expect("words have the operation").on_words();
        let (left, right) = (statement.args[0], statement.args[1]);
        let changes_nothing = |mask: Atom, value: Atom| {
            let kept = if self.rotations.contains(&value) { u32::MAX.into() } else { u64::MAX };
            op == WordOp::And && self.tables.low_word(mask).is_some_and(|mask| mask & kept == kept)
        };
        let (op, args) = if changes_nothing(right, left) {
            (WordOp::Low, smallvec::smallvec![left])
        } else if changes_nothing(left, right) {
            (WordOp::Low, smallvec::smallvec![right])
        } else if let Some((rotation, args)) = self.any_rotation(statement) {
            self.rotations
                .extend(statement.result.map(Atom::Var).filter(|_| rotation == WordOp::RotateLeft32));
            (rotation, args.into())
        } else {
            (op, statement.args.clone())
        };
        Statement { op: Op::Word(op), args, ..*statement }
    }

    fn any_rotation(&self, statement: &Statement) -> Option<(WordOp, [Atom; 2])> {
        let (left, right) = (statement.args[0], statement.args[1]);
        self.rotation(statement, left, right).or(self.rotation(statement, right, left))
    }

    /// The rotation that a statement makes of a left shift, perhaps masked, and a right shift of one value.
    fn rotation(
        &self,
        statement: &Statement,
        shifted_left: Atom,
        shifted_right: Atom,
    ) -> Option<(WordOp, [Atom; 2])> {
        let with_constant = |atom: Atom, op: FixnumOp| {
            let definition = self.definitions.get(&atom).filter(|it| self.operation(it) == Some(op))?;
            Some((definition.args[0], u64::try_from(self.tables.integer(definition.args[1])?).ok()?))
        };
        self.operation(statement).filter(|op| matches!(op, FixnumOp::Or | FixnumOp::Xor | FixnumOp::Add))?;
        let (unmasked, mask) = with_constant(shifted_left, FixnumOp::And).unwrap_or((shifted_left, u64::MAX));
        let (value, left) = with_constant(unmasked, FixnumOp::ShiftLeft).filter(|shift| shift.1 < 64)?;
        let (_, right) = with_constant(shifted_right, FixnumOp::ShiftRight)
            .filter(|shift| shift.0 == value && shift.1 < 64)?;
        // A value that has been cut may have other high bits than its width says.
        let is_whole = value.var().is_some_and(|var| self.demands.of(var) > Demand::WORD);
        let is_low_half =
            mask == u32::MAX.into() || (mask == u64::MAX && self.demands.of(statement.result?) <= Demand(32));
        let op = match left + right {
            32 if is_low_half && self.width(value) <= Width(32) => WordOp::RotateLeft32,
            64 if mask == u64::MAX && self.width(value) <= Width::WORD => WordOp::RotateLeft,
            _ => return None,
        };
        (is_whole && left > 0 && right > 0).then_some((op, [value, Atom::fixnum(left as i64)]))
    }

    fn compare_words(&self, body: &mut Body, cont: Cont) {
        let exit = body[cont].exit.clone();
        let fits = |&arg: &Atom| {
            self.tables.type_of(arg).within(Type::EXACT_INTEGER) && self.width(arg) <= Width::WORD
        };
        if let Some(comparison) = comparison(&exit)
            && exit.args.iter().all(fits)
            && exit.args.iter().any(|&arg| self.width(arg).needs_word())
            && let ExitKind::Branch(_, yes, no) = exit.kind
        {
            // To be `eq?` to a fixnum proved a type.
            [yes, no]
                .into_iter()
                .for_each(|next| body[next].insert_first(outcome_proofs(self.tables, &exit, next)));
            body[cont].exit.kind = ExitKind::Branch(Test::Word(comparison), yes, no);
        }
    }
}
