//! `eval`: runs the compiler's expander on the heap's data. The evaluator itself is in Scheme.
//!
//! The linker drops all this, and the expander with it, from a program that does not call it.

use std::io;
use std::path::Path;

use tailwater_core::Literal;
use tailwater_expand::{Heap, Host, Session, View};
use tailwater_syntax::symbol_needs_bars;

use crate::global::Global;
use crate::ports::HeapBuilder;
use crate::text::utf8::to_string;
use crate::value::Value;
use crate::{allocate, numbers, symbols};

/// It holds no value between calls.
static SESSION: Global<Option<Session>> = Global::new(None);

struct Disk;

impl Host for Disk {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        std::fs::read(path)
    }
}

impl Heap for HeapBuilder {
    fn view(&self, datum: Value) -> View<Value> {
        if let Some((car, cdr)) = datum.as_pair() {
            return View::Pair(car, cdr);
        }
        if let Some(items) = datum.as_vector() {
            return View::Vector(items.to_vec());
        }
        if let Some(doubles) = datum.as_doubles() {
            return View::Vector(doubles.iter().map(|&x| crate::allocate::flonum(x)).collect());
        }
        atom(datum).map_or(View::Opaque, View::Atom)
    }

    fn identity(&self, datum: Value) -> u64 {
        datum.bits()
    }
}

fn atom(datum: Value) -> Option<Literal> {
    Some(if datum.is_symbol() {
        Literal::Symbol(symbols::name(datum).into())
    } else if datum.is_null() {
        Literal::Null
    } else if datum.is_boolean() {
        Literal::Boolean(datum.is_true())
    } else if let Some(character) = datum.as_char() {
        Literal::Char(character)
    } else if let Some(characters) = datum.as_string() {
        Literal::String(characters.iter().collect::<String>().into())
    } else if let Some(bytes) = datum.as_bytevector() {
        Literal::Bytevector(bytes.to_vec())
    } else {
        Literal::Number(numbers::to_number(datum)?)
    })
}

fn session() -> &'static mut Session {
    // SAFETY: Only the routines of this file use the session, each of them once, and none calls another.
    unsafe { SESSION.borrow() }.as_mut().expect("the library starts evaluation first")
}

/// The result of `work`, or its complaint as a string.
fn with_session(work: impl FnOnce(&mut Session, &mut HeapBuilder) -> Result<Value, String>) -> Value {
    work(session(), &mut HeapBuilder::default()).unwrap_or_else(|message| allocate::string_from_str(&message))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_start_evaluation(setup: Value) {
    let setup = setup.as_bytevector().expect("the argument was checked").to_vec().leak();
    SESSION.set(Some(Session::new(setup, Box::new(Disk))));
}

/// Returns the environment's number paired with code to run. `imports` is #f for all the standard names.
#[unsafe(no_mangle)]
pub extern "C" fn tw_make_environment(imports: Value, is_mutable: Value) -> Value {
    with_session(|session, heap| {
        let (number, code) =
            session.environment(heap, imports.is_true().then_some(imports), is_mutable.is_true())?;
        Ok(allocate::pair(Value::fixnum(number.into()), code))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_expand(form: Value, environment: Value) -> Value {
    with_session(|session, heap| session.expand(heap, form, environment.index_value() as u32))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_add_library_folder(folder: Value) {
    session().add_library_folder(to_string(folder).into());
}

/// One to a line, leaving out those that could not be typed as they are.
#[unsafe(no_mangle)]
pub extern "C" fn tw_defined_names(environment: Value) -> Value {
    let names = session().defined_names(environment.index_value() as u32).into_iter();
    let lines: String = names.filter(|name| !symbol_needs_bars(name)).map(|name| name + "\n").collect();
    allocate::string_from_str(&lines)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_advise_on_name(name: Value, environment: Value) -> Value {
    let advice = session().advise_on_name(symbols::name(name), environment.index_value() as u32);
    advice.map_or(Value::FALSE, |advice| allocate::string_from_str(&advice))
}
