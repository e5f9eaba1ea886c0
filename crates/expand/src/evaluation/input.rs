//! Turns an object of a running program into syntax.
//!
//! A routine of the runtime may not return parts of its arguments, or the flow analysis would lose
//! track of them. So this remembers the step by which each object is reached from its parent, and
//! the evaluator retraces the steps to those that the code quotes.

use rustc_hash::FxHashMap;
use tailwater_core::Literal;

use super::{Heap, View};
use crate::tree::{Kind, Place, Syntax, Tree};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Root,
    Car(usize),
    Cdr(usize),
    /// The parent's step, and an index into that vector.
    Item(usize, usize),
}

#[derive(Default)]
pub(super) struct Input {
    pub steps: Vec<Step>,
    /// The step to each object whose identity matters.
    pub steps_of_syntax: FxHashMap<Syntax, usize>,
    pub opaque: Vec<Syntax>,
}

enum Task<Datum> {
    Visit(Datum, Step),
    /// Makes a pair, or a vector of the given length, from the latest results.
    Finish {
        identity: u64,
        step: usize,
        length: Option<usize>,
    },
}

enum Seen {
    /// Its parts are being converted. The placeholder is made if one of them leads back to it.
    Open(Option<Syntax>),
    Done(Syntax),
}

impl Input {
    pub fn read<H: Heap>(&mut self, heap: &H, root: H::Datum, tree: &mut Tree) -> Syntax {
        let mut seen: FxHashMap<u64, Seen> = FxHashMap::default();
        let (mut tasks, mut results) = (vec![Task::Visit(root, Step::Root)], Vec::new());
        while let Some(task) = tasks.pop() {
            let result = match task {
                Task::Visit(datum, step) => match seen.get_mut(&heap.identity(datum)) {
                    Some(Seen::Done(syntax)) => *syntax,
                    Some(Seen::Open(placeholder)) => {
                        *placeholder.get_or_insert_with(|| tree.add(Kind::Null, Place::NONE))
                    }
                    None => match self.visit(heap, datum, step, tree, &mut tasks) {
                        Some(atom) => atom,
                        None => {
                            seen.insert(heap.identity(datum), Seen::Open(None));
                            continue;
                        }
                    },
                },
                Task::Finish { identity, step, length } => {
                    let parts = results.split_off(results.len() - length.unwrap_or(2));
                    let syntax = if length.is_some() {
                        let items = tree.list(&parts, None, Place::NONE);
                        tree.add(Kind::Vector(items), Place::NONE)
                    } else {
                        tree.cons(parts[0], parts[1], Place::NONE)
                    };
                    if let Some(Seen::Open(Some(placeholder))) = seen.insert(identity, Seen::Done(syntax)) {
                        tree.set_kind(placeholder, Kind::Cycle(syntax));
                    }
                    self.steps_of_syntax.insert(syntax, step);
                    syntax
                }
            };
            results.push(result);
        }
        results[0]
    }

    /// Converts an atom, or leaves the tasks that convert a pair or a vector.
    fn visit<H: Heap>(
        &mut self,
        heap: &H,
        datum: H::Datum,
        step: Step,
        tree: &mut Tree,
        tasks: &mut Vec<Task<H::Datum>>,
    ) -> Option<Syntax> {
        let (identity, index) = (heap.identity(datum), self.steps.len());
        self.steps.push(step);
        let constant = match heap.view(datum) {
            View::Atom(Literal::Null) => return Some(tree.add(Kind::Null, Place::NONE)),
            View::Atom(Literal::Symbol(spelling)) => {
                let name = tree.intern(&spelling);
                return Some(tree.add(Kind::Name(name), Place::NONE));
            }
            View::Atom(literal) => tree.constant(literal, Place::NONE),
            View::Opaque => {
                // No other constant is a symbol, so this matches no pattern that was read.
                let syntax = tree.constant(Literal::Symbol("<object>".into()), Place::NONE);
                self.opaque.push(syntax);
                syntax
            }
            View::Pair(car, cdr) => {
                let finish = Task::Finish { identity, step: index, length: None };
                tasks.extend([
                    finish,
                    Task::Visit(cdr, Step::Cdr(index)),
                    Task::Visit(car, Step::Car(index)),
                ]);
                return None;
            }
            View::Vector(items) => {
                tasks.push(Task::Finish { identity, step: index, length: Some(items.len()) });
                let items = items.into_iter().enumerate().rev();
                tasks.extend(items.map(|(position, item)| Task::Visit(item, Step::Item(index, position))));
                return None;
            }
        };
        if matches!(
            tree.literal(constant),
            Some(Literal::String(_) | Literal::Bytevector(_) | Literal::Symbol(_))
        ) {
            self.steps_of_syntax.insert(constant, index);
        }
        Some(constant)
    }
}
