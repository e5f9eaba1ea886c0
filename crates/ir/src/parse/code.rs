//! Parses the bodies of functions: continuations, statements, exits and operands.

use rustc_hash::FxHashMap;

use super::forms::{Form, Items};
use super::functions::as_standard;
use super::{Parsed, Parser, Parsing, declare, look_up};
use crate::cps::{Block, Body, Cont, Exit, ExitKind, Function};
use crate::print::{FUNCTION_MARK, names, words};
use crate::{Atom, Atoms, Author, Callee, Fact, Op, Site, Statement, Test};

const EXITS: [&str; 7] = ["if", "switch", "attempt", "tail", "return", "fail", "unreachable"];

/// What the code of one function refers to.
struct Scope<'f, 'a> {
    function: &'f Function,
    conts: FxHashMap<&'a str, Cont>,
}

impl Scope<'_, '_> {
    fn site(&self, form: &Form) -> Site {
        let span = if self.function.span.is_user() { form.span } else { as_standard(form.span) };
        Site::new(span, self.function.name)
    }

    fn cont(&self, items: &mut Items) -> Parsing<Cont> {
        look_up(&self.conts, items, "continuation")
    }
}

impl<'a> Parser<'a> {
    /// Parses the entry's code and then the other continuations, which are numbered in order.
    pub(super) fn body(
        &mut self,
        function: &Function,
        mut entry: Items<'_, 'a>,
        is_cold: bool,
    ) -> Parsing<Body> {
        let length = entry.rest.iter().take_while(|form| form.head() != Some("cont")).count();
        let conts;
        (entry.rest, conts) = entry.rest.split_at(length);
        let mut scope = Scope { function, conts: FxHashMap::default() };
        let mut others = Vec::new();
        for form in conts {
            if form.head() != Some("cont") {
                return form.expected("a continuation");
            }
            let mut code = form.arguments();
            let mut params = code.list("the continuation's name and parameters")?;
            let is_free = |word: &&str| !EXITS.contains(word) && !["let", "cont"].contains(word);
            let word = params.word_for("a name for the continuation", |word| Some(word).filter(is_free))?;
            others.push((params, code));
            declare(&mut scope.conts, word, Cont::from_u32(others.len() as u32), form.span)?;
        }
        let mut body = Body::new();
        body.push(Block { cold: is_cold, ..self.block(&scope, entry)? });
        for (params, mut code) in others {
            let (params, cold) = (params.all(|items| self.binder(items))?, code.take("#:cold"));
            body.push(Block { params, cold, ..self.block(&scope, code)? });
        }
        Ok(body)
    }

    fn block(&mut self, scope: &Scope, mut items: Items<'_, 'a>) -> Parsing<Block> {
        let mut statements = Vec::new();
        while items.rest.len() > 1 {
            statements.push(self.statement(scope, items.next("a statement")?)?);
        }
        let exit = self.exit(scope, items.next("an exit, such as `(return VALUE)`")?)?;
        Ok(Block { statements, ..Block::new(Vec::new(), exit) })
    }

    fn statement(&mut self, scope: &Scope, form: &Form<'a>) -> Parsing<Statement> {
        let (mut items, site) = (form.list("a statement")?, scope.site(form));
        if !items.take("let") {
            let is_exit = |head| EXITS.contains(&head) || scope.conts.contains_key(head);
            if form.head().is_some_and(|head| is_exit(head) && !self.operations.contains_key(head)) {
                return form.fail("an exit must come last in its continuation");
            }
            return Ok(Statement {
                result: None,
                op: self.operation(&mut items)?,
                args: self.operands(items)?,
                site,
            });
        }
        let result = self.binder(&mut items)?;
        let value = items.next("an operation")?;
        if value.head() == Some("lambda") {
            let first = self.function(value)?;
            let mut previous = first;
            for clause in items.rest {
                let next = if clause.head() == Some("lambda") {
                    self.function(clause)
                } else {
                    clause.expected("a `lambda`")
                }?;
                self.functions[previous].alternate = Some(next);
                previous = next;
            }
            return Ok(Statement { result: Some(result), op: Op::Closure(first), args: Atoms::new(), site });
        }
        let mut operation = value.list("an operation")?;
        let (op, args) = (self.operation(&mut operation)?, self.operands(operation)?);
        if items.take("#:frame") {
            self.tables.frame_objects.insert(result);
        }
        items.end().map(|()| Statement { result: Some(result), op, args, site })
    }

    /// Takes an operation's word, and the data that it holds.
    fn operation(&mut self, items: &mut Items<'_, 'a>) -> Parsing<Op> {
        let index = |items: &mut Items| items.word_for("an index", |word| word.parse().ok());
        let form = items.next("an operation")?;
        let Some(word) = form.word() else { return form.expected("an operation") };
        let Some(&op) = self.operations.get(word) else {
            return form.fail(format!("there is no operation `{word}`"));
        };
        Ok(match op {
            Op::Check(_) => Op::Check(items.word_for("a type", |word| self.ty(word))?),
            Op::GlobalRef(_) => Op::GlobalRef(self.global(items)?),
            Op::GlobalSet(_) => Op::GlobalSet(self.global(items)?),
            Op::Runtime(_) => Op::Runtime(self.routine(items)?),
            Op::Closure(_) => Op::Closure(self.function_named(items)?),
            Op::Captured(..) => Op::Captured(self.function_named(items)?, index(items)?),
            Op::ValuesRef(_) => Op::ValuesRef(index(items)?),
            Op::Known(Fact::Type(_)) => {
                Op::Known(Fact::Type(items.word_for("a type", |word| self.ty(word))?))
            }
            Op::Known(Fact::Closure(_)) => Op::Known(Fact::Closure(self.function_named(items)?)),
            Op::Known(Fact::Exact(_)) => Op::Known(Fact::Exact(index(items)?)),
            _ => op,
        })
    }

    fn exit(&mut self, scope: &Scope, form: &Form<'a>) -> Parsing<Exit> {
        let (mut items, mut site) = (form.arguments(), scope.site(form));
        let (kind, args) = match form.head() {
            Some("return") => return Ok(Exit::new(ExitKind::Return, self.operands(items)?, site)),
            Some("unreachable") => return Ok(Exit::new(ExitKind::Unreachable, self.operands(items)?, site)),
            Some("fail") => {
                let message = self.tables.names.intern(items.string("a message")?);
                return Ok(Exit::new(ExitKind::Fail(message), self.operands(items)?, site));
            }
            Some("if") => {
                let (test, args) = self.test(items.next("a test")?)?;
                (ExitKind::Branch(test, scope.cont(&mut items)?, scope.cont(&mut items)?), args)
            }
            Some("attempt") => {
                let mut operation = items.list("an arithmetic operation")?;
                let Op::Generic(arithmetic) = self.operation(&mut operation)? else {
                    return form.fail("only generic arithmetic can be attempted");
                };
                let args = self.operands(operation)?;
                (ExitKind::Attempt(arithmetic, scope.cont(&mut items)?, scope.cont(&mut items)?), args)
            }
            Some("switch") => {
                let operand = self.operand(items.next("an operand")?)?;
                let mut cases = Vec::new();
                while items.rest.len() > 1 {
                    cases.push(self.case(scope, items.list("a constant and a continuation")?)?);
                }
                (ExitKind::Switch(cases, scope.cont(&mut items)?), [operand].into_iter().collect())
            }
            Some("tail") => self.call(&mut items, None, &mut site)?,
            Some(head) if let Some(&next) = scope.conts.get(head) => {
                if items.rest.first().and_then(Form::head).is_none() {
                    return Ok(Exit::new(ExitKind::Jump(next), self.operands(items)?, site));
                }
                self.call(&mut items, Some(next), &mut site)?
            }
            _ => {
                return form.expected(&format!(
                    "an exit: a continuation's name, or one of `{}`",
                    EXITS.join("`, `")
                ));
            }
        };
        items.end().map(|()| Exit { kind, args, site })
    }

    fn case(&mut self, scope: &Scope, mut items: Items<'_, 'a>) -> Parsing<(u64, Cont)> {
        let constant = items.next("a constant")?;
        let Atom::Word(word) = self.constant(constant)? else {
            return constant.expected("an immediate constant");
        };
        let next = scope.cont(&mut items)?;
        items.end().map(|()| (word, next))
    }

    fn test(&mut self, form: &Form<'a>) -> Parsing<(Test, Atoms)> {
        let Ok(mut items) = form.list("a test") else {
            return Ok((Test::TRUTHY, [self.operand(form)?].into_iter().collect()));
        };
        let test = if items.take("guess") {
            Test::Is(items.word_for("a type", |word| self.ty(word))?, Author::Compiler)
        } else {
            let of_type = |word: &str| Some(Test::Is(self.ty(word.strip_suffix('?')?)?, Author::Program));
            items.word_for("a test", |word| self.tests.get(word).copied().or_else(|| of_type(word)))?
        };
        Ok((test, self.operands(items)?))
    }

    /// Takes a call, and the keyword that says who wrote it if that is not the function's author.
    fn call(
        &mut self,
        items: &mut Items<'_, 'a>,
        next: Option<Cont>,
        site: &mut Site,
    ) -> Parsing<(ExitKind, Atoms)> {
        let mut call = items.list("a call")?;
        let callee = if call.take("capture") {
            Callee::Capture(self.function_named(&mut call)?)
        } else {
            call.word_for("a function, or a kind of call", |word| {
                let unmarked = word.strip_prefix(FUNCTION_MARK).unwrap_or(word);
                words::meaning_in(&words::CALLS, word)
                    .or(self.function_words.get(unmarked).map(|&func| Callee::Direct(func)))
            })?
        };
        let lacks_closure = callee.known().is_some() && !call.take("#:closure");
        let args =
            lacks_closure.then_some(Atom::UNSPECIFIED).into_iter().chain(self.operands(call)?).collect();
        if items.take("#:user") {
            site.span = Parsed::position(site.span);
        } else if items.take("#:standard") {
            site.span = as_standard(site.span);
        }
        Ok((ExitKind::Call(callee, next), args))
    }

    fn operands(&mut self, items: Items<'_, 'a>) -> Parsing<Atoms> {
        items.rest.iter().map(|form| self.operand(form)).collect()
    }

    /// A word is a variable if the top-level function binds it anywhere, and otherwise a function.
    fn operand(&mut self, form: &Form<'a>) -> Parsing<Atom> {
        let is_name = |word: &&str| {
            word.starts_with(FUNCTION_MARK) || !(word.starts_with('#') || names::is_number(word))
        };
        let Some(word) = form.word().filter(is_name) else { return self.constant(form) };
        let function = || self.function_words.get(word.strip_prefix(FUNCTION_MARK).unwrap_or(word));
        let atom = self
            .variables
            .get(word)
            .map(|&var| Atom::Var(var))
            .or_else(|| function().map(|&func| Atom::Closure(func)));
        atom.map_or_else(|| form.fail(format!("there is no variable or function `{word}`")), Ok)
    }
}
