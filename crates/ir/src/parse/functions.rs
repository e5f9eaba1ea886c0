//! Parses functions: their parameters, attributes and binders.
//!
//! A function or a variable may be used before the text binds it, so a first walk declares them all. That
//! walk passes over what is malformed, which the second then reports.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_syntax::Span;

use super::declarations::reps;
use super::forms::{Form, Items, error};
use super::{Parsed, Parser, Parsing, declare};
use crate::cps::{Body, Function};
use crate::print::{names, words};
use crate::{Entry, Func, Name, Rep, Type, Var, with_stack};

/// The span that makes code the standard library's.
pub(super) fn as_standard(span: Span) -> Span {
    Span { start: span.start | Span::LIBRARY_START, end: span.end | Span::LIBRARY_START }
}

/// A binder's variable, and the text after it.
fn split_binder(word: &str) -> (&str, &str) {
    let variable =
        names::BINDER_MARKS.chars().fold(word, |word, mark| names::split(word, mark).next().unwrap_or(word));
    word.split_at(variable.len())
}

/// The forms from the value of a keyword on, if the list has that keyword.
fn after_keyword<'f, 'a>(form: &'f Form<'a>, keyword: &str) -> Option<Items<'f, 'a>> {
    let mut items = form.arguments();
    items.rest = &items.rest[items.rest.iter().position(|item| item.word() == Some(keyword))? + 1..];
    Some(items)
}

impl<'a> Parser<'a> {
    pub(super) fn new_function(&mut self, name: Name, span: Span) -> Func {
        self.functions.push(Function {
            name,
            span,
            live: true,
            params: Vec::new(),
            rest: false,
            alternate: None,
            closure: None,
            entry: Entry::Generic,
            results: vec![Rep::Tagged],
            cold: false,
            body: Body::new(),
        })
    }

    /// Declares a top-level function and those nested in it, and gives their variables.
    pub(super) fn declare_definition(&mut self, definition: &Form<'a>) -> Parsing<FxHashMap<&'a str, Var>> {
        let mut variables = FxHashMap::default();
        let mut pending = vec![definition];
        while let Some(form) = pending.pop() {
            let [_, first, later @ ..] = &form.items[..] else { continue };
            let mut binders: Vec<&Form> = match form.head() {
                Some("let") => vec![first],
                Some("lambda") => first.items.iter().collect(),
                _ => first.items.iter().skip(1).collect(),
            };
            if let Some("define" | "lambda") = form.head() {
                self.declare_function(form)?;
                binders.extend(after_keyword(form, "#:closure").and_then(|items| items.rest.first()));
            }
            for binder in binders {
                let Some(word) = binder.word().filter(|&word| word != ".") else { continue };
                variables
                    .entry(split_binder(word).0)
                    .or_insert_with(|| self.tables.temporary(binder.span, Type::ANY));
            }
            let inner: &[&str] = if form.head() == Some("let") { &["lambda"] } else { &["let", "cont"] };
            pending.extend(
                later.iter().rev().filter(|item| item.head().is_some_and(|head| inner.contains(&head))),
            );
        }
        Ok(variables)
    }

    fn declare_function(&mut self, form: &Form<'a>) -> Parsing<()> {
        let named = match form.head() {
            Some("define") => Some(form.arguments().list("the function's name and parameters")?),
            _ => after_keyword(form, "#:name"),
        };
        let func = match named {
            Some(mut items) => {
                let (word, name, span) = self.declared(&mut items)?;
                let func = self.new_function(name, form.span);
                declare(&mut self.function_words, word, func, span).map(|()| func)?
            }
            None => {
                let name = self.tables.names.intern("lambda");
                self.new_function(name, form.span)
            }
        };
        self.function_forms.insert(form.span, func);
        Ok(())
    }

    /// Parses a `define` or a `lambda`.
    pub(super) fn function(&mut self, form: &Form<'a>) -> Parsing<Func> {
        let (mut items, is_nested) = (form.arguments(), form.head() == Some("lambda"));
        let mut params = items.list("a list of parameters")?;
        let func = self.function_forms[&form.span];
        let mut function = self.functions[func].clone();
        if !is_nested {
            params.next("a name")?;
        }
        while !params.rest.is_empty() && !function.rest {
            function.rest = params.take(".");
            function.params.push(self.binder(&mut params)?);
        }
        params.end()?;
        let mut has_cold_entry = false;
        while let Some((word, keyword)) = items.keyword() {
            match word {
                "#:name" if is_nested => _ = items.next("a name")?,
                "#:next-clause" if !is_nested => function.alternate = Some(self.function_named(&mut items)?),
                "#:closure" => function.closure = Some(self.binder(&mut items)?),
                "#:results" => function.results = reps(&mut items)?,
                "#:captures" => _ = self.tables.captured_reps.insert(func, reps(&mut items)?),
                "#:entry" => function.entry = items.one_of(&words::ENTRIES)?,
                "#:cold" => function.cold = true,
                "#:cold-entry" => has_cold_entry = true,
                "#:never-collects" => _ = self.tables.never_collecting.insert(func),
                "#:standard" => function.span = as_standard(function.span),
                _ => return keyword.fail(format!("this function cannot have the attribute `{word}`")),
            }
        }
        function.body = with_stack(|| self.body(&function, items, has_cold_entry))?;
        self.functions[func] = function;
        Ok(func)
    }

    /// Takes `NAME[:TYPE][@FUNCTION]`.
    pub(super) fn binder(&mut self, items: &mut Items<'_, 'a>) -> Parsing<Var> {
        let form = items.next("a variable")?;
        let (word, annotation) = split_binder(form.word().unwrap_or(""));
        let name = self.name(word, form.span)?;
        let Some(&var) = self.variables.get(word) else { return form.fail("this cannot be bound here") };
        let (annotation, function) =
            annotation.split_at(names::split(annotation, '@').next().map_or(0, str::len));
        if let Some(word) = function.strip_prefix('@') {
            let Some(&func) = self.function_words.get(word) else {
                return form.fail(format!("there is no function `{word}`"));
            };
            self.tables.vars[var].closure_of = Some(func);
        }
        let held_as = match annotation.strip_prefix(':') {
            Some(ty) => self.held_as(ty),
            None => annotation.is_empty().then_some((Type::ANY, Rep::Tagged)),
        };
        let Some((ty, rep)) = held_as else {
            return form.fail(format!("`{}` is not a type", &annotation[1..]));
        };
        let data = &mut self.tables.vars[var];
        (data.name, data.ty, data.rep) = ((!names::is_temporary(word)).then_some(name), ty, rep);
        Ok(var)
    }

    /// Code that follows the clauses of a `case-lambda`, the verifier's too, relies on their ending.
    pub(super) fn refuse_circular_clauses(&self) -> Parsing<()> {
        let mut reached_from = SecondaryMap::<Func, Option<Func>>::new();
        for first in self.functions.keys() {
            let mut clause = Some(first);
            while let Some(func) = clause.filter(|&func| reached_from[func].is_none()) {
                reached_from[func] = Some(first);
                clause = self.functions[func].alternate;
            }
            if let Some(func) = clause.filter(|&func| reached_from[func] == Some(first)) {
                return Err(error(Parsed::position(self.functions[func].span), "this clause follows itself"));
            }
        }
        Ok(())
    }
}
