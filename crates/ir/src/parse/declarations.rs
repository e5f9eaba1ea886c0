//! Parses the declarations of the roots and the tables, and the types that they and binders use.

use tailwater_core::{FAULT_PROCEDURES, Literal};
use tailwater_syntax::Span;

use super::forms::{Form, Items, Kind, error};
use super::{Parser, Parsing, declare, look_up};
use crate::cps::{Block, Exit};
use crate::print::foreign::{MACHINE_TYPES, OUTCOMES};
use crate::print::names::{self, RecordWords};
use crate::print::words;
use crate::{
    CallOutcome, Foreign, ForeignSymbol, Func, Global, GlobalData, Name, RecordData, Rep, Routine, RoutineId,
    Site, Type,
};

const DEFAULT_MAIN: &str = "top-level";

impl<'a> Parser<'a> {
    pub(super) fn main(&self, form: Option<&Form>, header: Span) -> Parsing<Func> {
        let Some(mut items) = form.map(Form::arguments) else {
            let message = format!("there is no function `{DEFAULT_MAIN}`, and no `(main FUNCTION)`");
            return self.function_words.get(DEFAULT_MAIN).copied().ok_or_else(|| error(header, message));
        };
        let main = self.function_named(&mut items)?;
        items.end().map(|()| main)
    }

    /// Text that does not name them gets functions of the usual names, made here if it lacks them.
    pub(super) fn faults(&mut self, form: Option<&Form>) -> Parsing<[Func; 3]> {
        let Some(form) = form else {
            return Ok(std::array::from_fn(|irritants| self.default_fault(irritants)));
        };
        let faults = form.arguments().all(|items| self.function_named(items))?;
        faults.try_into().or_else(|_| form.expected("three functions"))
    }

    fn default_fault(&mut self, irritants: usize) -> Func {
        let word = FAULT_PROCEDURES[irritants];
        if let Some(&func) = self.function_words.get(word) {
            return func;
        }
        let name = self.tables.names.intern(word);
        let func = self.new_function(name, Span::NONE);
        let function = &mut self.functions[func];
        function.params = (0..=irritants).map(|_| self.tables.temporary(Span::NONE, Type::ANY)).collect();
        function.body.push(Block::new(Vec::new(), Exit::unreachable(Site::new(Span::NONE, name))));
        self.function_words.insert(word, func);
        func
    }

    pub(super) fn function_named(&self, items: &mut Items) -> Parsing<Func> {
        look_up(&self.function_words, items, "function")
    }

    pub(super) fn retired(&mut self, form: &Form<'a>) -> Parsing<()> {
        let mut items = form.arguments();
        let (word, name, span) = self.declared(&mut items)?;
        let func = self.new_function(name, span);
        self.functions[func].live = false;
        if items.take("#:captures") {
            self.tables.captured_reps.insert(func, reps(&mut items)?);
        }
        items.end().and(declare(&mut self.function_words, word, func, span))
    }

    pub(super) fn symbols(&mut self, form: &Form<'a>) -> Parsing<()> {
        for symbol in form.arguments().rest {
            let literal = match &symbol.kind {
                Kind::Atom(literal) => (**literal).clone(),
                Kind::Word(_) => self.scanner.literal(symbol)?,
                _ => Literal::Null,
            };
            let Literal::Symbol(name) = literal else { return symbol.expected("a symbol") };
            self.tables.symbols.intern(&name);
        }
        Ok(())
    }

    /// The first record is [`crate::Record::BOX`], whether or not the text declares it.
    pub(super) fn records<'f>(&mut self, forms: impl Iterator<Item = &'f Form<'a>>) -> Parsing<()>
    where
        'a: 'f,
    {
        let mut forms = forms.peekable();
        let declares =
            |form: &&Form, field| form.items.iter().map(Form::word).eq(["record", "box", field].map(Some));
        let fields = [("value", Rep::Tagged), ("value:double", Rep::Double), ("value:word", Rep::Word)];
        let declared =
            fields.into_iter().find(|&(field, _)| forms.next_if(|form| declares(form, field)).is_some());
        let rep = declared.map_or(Rep::Tagged, |(_, rep)| rep);
        let (name, field) = (self.tables.names.intern("box"), self.tables.names.intern("value"));
        self.add_record(("box", name, Span::NONE), vec![("value", field, rep)])?;
        for form in forms {
            let mut items = form.arguments();
            let name = self.declared(&mut items)?;
            let fields = items.all(|items| {
                let field = items.next("a field")?;
                let (word, rep) = match names::split(field.word().unwrap_or(""), ':').collect::<Vec<_>>()[..]
                {
                    [word] => (word, Rep::Tagged),
                    [word, "double"] => (word, Rep::Double),
                    [word, "word"] => (word, Rep::Word),
                    _ => return field.expected("`NAME`, `NAME:double` or `NAME:word`"),
                };
                Ok((word, self.name(word, field.span)?, rep))
            })?;
            self.add_record(name, fields)?;
        }
        Ok(())
    }

    fn add_record(
        &mut self,
        (word, name, span): (&'a str, Name, Span),
        fields: Vec<(&str, Name, Rep)>,
    ) -> Parsing<()> {
        let clash = |taken: &str| {
            let help = format!("write `{word}.2`, and give its fields distinct words");
            Err(error(span, format!("`{taken}` already means something else")).help(help))
        };
        if words::is_reserved_type(word) {
            return clash(word);
        }
        let record = self
            .tables
            .records
            .push(RecordData { name, fields: fields.iter().map(|field| (field.1, field.2)).collect() });
        declare(&mut self.records, word, record, span)?;
        let spelling =
            RecordWords { name: word.into(), fields: fields.iter().map(|field| field.0.into()).collect() };
        for (operation, op) in spelling.operations(record) {
            if self.operations.insert(operation.clone(), op).is_some() {
                return clash(&operation);
            }
        }
        Ok(())
    }

    pub(super) fn global_declaration(&mut self, form: &Form<'a>) -> Parsing<()> {
        let mut items = form.arguments();
        let global = self.global(&mut items)?;
        if items.take("word") {
            self.tables.globals[global].rep = Rep::Word;
        }
        items.end()
    }

    /// Takes the word of a global, which its first mention declares.
    pub(super) fn global(&mut self, items: &mut Items<'_, 'a>) -> Parsing<Global> {
        let (word, name, span) = self.declared(items)?;
        Ok(*self.globals.entry(word).or_insert_with(|| self.tables.globals.push(GlobalData::new(name, span))))
    }

    /// Takes the symbol of one of the runtime's routines, or the description of a foreign one.
    pub(super) fn routine(&mut self, items: &mut Items) -> Parsing<Routine> {
        let form = items.next("a routine")?;
        let Some(word) = form.word() else {
            let routine = self.tables.describe_foreign(foreign(form)?);
            return Ok(self.tables.routines.push(routine));
        };
        let id = RoutineId::named(word)
            .ok_or_else(|| error(form.span, format!("there is no routine `{word}`")))?;
        Ok(self.tables.routine(id))
    }

    pub(super) fn ty(&self, word: &str) -> Option<Type> {
        words::parse_type(word, |record| self.records.get(record).map(|&record| Type::record(record)))
    }

    /// `TYPE`, `TYPE:REP` or `REP`.
    pub(super) fn held_as(&self, word: &str) -> Option<(Type, Rep)> {
        let bare = |word| words::meaning_in(&words::REPS[1..], word);
        match names::split(word, ':').collect::<Vec<_>>()[..] {
            [only] => {
                bare(only).map(|rep| (rep.domain(), rep)).or_else(|| Some((self.ty(only)?, Rep::Tagged)))
            }
            [ty, rep] => self.ty(ty).zip(bare(rep)),
            _ => None,
        }
    }
}

pub(super) fn reps(items: &mut Items) -> Parsing<Vec<Rep>> {
    items.list("a list of representations")?.all(|items| items.one_of(&words::REPS[..3]))
}

fn foreign(form: &Form) -> Parsing<Foreign> {
    let mut items = form.arguments();
    let symbol = |items: &mut Items| {
        items
            .string("the name of a C symbol")
            .map(|name| ForeignSymbol { name: name.into(), span: form.span })
    };
    let foreign = match form.head() {
        Some("call") => Foreign::Call {
            symbol: if items.take("#f") { None } else { Some(symbol(&mut items)?) },
            params: items
                .list("the machine types of the parameters")?
                .all(|items| items.one_of(&MACHINE_TYPES))?,
            outcome: items.word_for("a machine type, `nothing`, `string` or `started`", |word| {
                words::meaning_in(&MACHINE_TYPES, word)
                    .map(CallOutcome::Value)
                    .or(words::meaning_in(&OUTCOMES, word))
            })?,
        },
        Some("address") => Foreign::Address(symbol(&mut items)?),
        Some("load") => Foreign::Load(items.one_of(&MACHINE_TYPES)?),
        Some("store") => Foreign::Store(items.one_of(&MACHINE_TYPES)?),
        _ => return form.expected("a list that starts with `call`, `address`, `load` or `store`"),
    };
    items.end().map(|()| foreign)
}
