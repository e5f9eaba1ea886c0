//! Copies code: statements, continuations within their body, and whole functions.

use rustc_hash::FxHashMap;
use tailwater_flow::calls::closures_made;
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Function, Program, Stage};
use tailwater_ir::{Atom, Atoms, Callee, Func, Op, Statement, Tables, Var, with_stack};
use tailwater_syntax::Span;

use super::splicing::place_library_code;

/// What the variables, continuations and functions of some code become in a copy. Any other stays itself.
#[derive(Clone, Default)]
pub(crate) struct Copier {
    pub atoms: FxHashMap<Var, Atom>,
    pub conts: FxHashMap<Cont, Cont>,
    funcs: FxHashMap<Func, Func>,
}

impl Copier {
    /// Gives each of these variables a new one. All that the copy binds must have one before it is made.
    pub fn rename(&mut self, tables: &mut Tables, vars: impl IntoIterator<Item = Var>) {
        self.atoms.extend(vars.into_iter().map(|var| (var, Atom::Var(tables.duplicate(var)))));
    }

    pub fn var(&self, renamed: Var) -> Var {
        self.atoms[&renamed].var().expect("a variable that the copy binds stays a variable")
    }

    pub fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| self.atoms.get(&var).copied()).unwrap_or(atom)
    }

    pub fn operands(&self, atoms: &[Atom]) -> Atoms {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    fn func(&self, func: Func) -> Func {
        self.funcs.get(&func).copied().unwrap_or(func)
    }

    pub fn statement(&self, statement: &Statement) -> Statement {
        Statement {
            result: statement.result.map(|result| self.var(result)),
            op: statement.closure_made().map_or(statement.op, |func| Op::Closure(self.func(func))),
            args: self.operands(&statement.args),
            site: statement.site,
        }
    }

    fn block(&self, block: &Block) -> Block {
        let mut exit = block.exit.clone();
        exit.args.iter_mut().for_each(|arg| *arg = self.atom(*arg));
        exit.map_successors(|next| self.conts.get(&next).copied().unwrap_or(next));
        if let ExitKind::Call(Callee::Direct(func) | Callee::Capture(func), _) = &mut exit.kind {
            *func = self.func(*func);
        }
        Block {
            params: block.params.iter().map(|&param| self.var(param)).collect(),
            statements: block.statements.iter().map(|statement| self.statement(statement)).collect(),
            exit,
            cold: block.cold,
        }
    }

    /// Adds copies of some continuations to their own closure-converted body. The copies go to each other.
    pub fn replicate(&mut self, tables: &mut Tables, body: &mut Body, conts: &[Cont]) {
        self.rename(tables, conts.iter().flat_map(|&cont| body[cont].definitions()));
        self.conts.extend(conts.iter().copied().zip((body.len() as u32..).map(Cont::from_u32)));
        conts.iter().for_each(|&cont| _ = body.push(self.block(&body[cont])));
    }

    fn function(&mut self, program: &mut Program, func: Func, stage: Stage, span: Span) -> Function {
        let made = closures_made(&program.functions[func].body).filter(|_| stage == Stage::Open);
        let nested: Vec<Func> = made.flat_map(|(first, _)| program.clauses(first)).collect();
        for &inner in &nested {
            let placeholder = program.functions[inner].with_body(Body::new());
            self.funcs.insert(inner, program.functions.push(placeholder));
        }
        let original = &program.functions[func];
        let inputs = original.params.iter().chain(&original.closure).copied();
        self.rename(&mut program.tables, inputs.chain(original.body.values().flat_map(Block::definitions)));
        let mut copy = original.with_body(original.body.values().map(|block| self.block(block)).collect());
        copy.params.iter_mut().chain(&mut copy.closure).for_each(|var| *var = self.var(*var));
        copy.alternate = copy.alternate.map(|next| self.func(next));
        if !copy.span.is_user() {
            place_library_code(&mut copy.body, span);
        }
        for inner in nested {
            let inner_copy = with_stack(|| self.function(program, inner, stage, span));
            program.functions[self.funcs[&inner]] = inner_copy;
        }
        copy
    }
}

/// A copy of a function, with new variables. Before closure conversion the functions nested in it
/// are copied too. A function of the standard library takes `span` as its position.
pub(crate) fn copy_function(program: &mut Program, func: Func, stage: Stage, span: Span) -> Function {
    Copier::default().function(program, func, stage, span)
}
