//! Parses constants, with the labels that show sharing and cycles.

use tailwater_core::{Literal, LiteralId};
use tailwater_number::{Number, Real};

use super::forms::{Form, Kind};
use super::{Parser, Parsing};
use crate::print::literals::NAN_PREFIX;
use crate::print::names::is_digits;
use crate::{Atom, with_stack};

/// The digits of `#N#`.
fn label_reference<'a>(form: &Form<'a>) -> Option<&'a str> {
    form.word()?.strip_prefix('#')?.strip_suffix('#').filter(|digits| is_digits(digits))
}

impl<'a> Parser<'a> {
    pub(super) fn constant(&mut self, form: &Form<'a>) -> Parsing<Atom> {
        let literal = match form.kind {
            Kind::Word("#!eof") => return Ok(Atom::EOF),
            Kind::Word("#!unspecified") => return Ok(Atom::UNSPECIFIED),
            Kind::Quote => self.datum(&form.items[0])?,
            Kind::List => return form.expected("a variable, a function or a constant"),
            _ => {
                let literal = self.datum(form)?;
                if let Literal::Symbol(_) = self.tables.literals[literal] {
                    return form.fail("a symbol needs a quote here");
                }
                literal
            }
        };
        Ok(self.tables.literal_atom(literal))
    }

    fn datum(&mut self, form: &Form<'a>) -> Parsing<LiteralId> {
        if let Some(label) = label_reference(form) {
            let known = self.labels.get(label).copied();
            return known.map_or_else(|| form.fail(format!("there is no `#{label}=` before this")), Ok);
        }
        // The id comes first, because the parts may refer to it.
        let (id, mut labelled) = (self.tables.literals.add(Literal::Null), form);
        if let Kind::Label(label) = form.kind {
            if self.labels.insert(label, id).is_some() {
                return form.fail(format!("the label `#{label}=` is defined twice"));
            }
            labelled = &form.items[0];
        }
        let literal = with_stack(|| self.contents(labelled))?;
        if let Literal::Symbol(name) = &literal {
            self.tables.symbols.intern(name);
        }
        self.tables.literals[id] = literal;
        Ok(id)
    }

    fn contents(&mut self, form: &Form<'a>) -> Parsing<Literal> {
        match &form.kind {
            Kind::Atom(literal) => Ok((**literal).clone()),
            Kind::Word(word) => match word.strip_prefix(NAN_PREFIX) {
                None => self.scanner.literal(form),
                Some(bits) => match u64::from_str_radix(bits, 16).map(f64::from_bits) {
                    Ok(nan) if nan.is_nan() => Ok(Literal::Number(Number::Real(Real::Flonum(nan)))),
                    _ => form.expected("the bits of a NaN, in hexadecimal"),
                },
            },
            Kind::Vector => self.data(&form.items).map(Literal::Vector),
            Kind::List => {
                let (elements, tail) = match &form.items[..] {
                    [elements @ .., dot, tail] if dot.word() == Some(".") => (elements, Some(tail)),
                    elements => (elements, None),
                };
                let elements = self.data(elements)?;
                let Some((&first, later)) = elements.split_first() else {
                    return if tail.is_none() {
                        Ok(Literal::Null)
                    } else {
                        form.fail("nothing precedes the dot")
                    };
                };
                let end = match tail {
                    Some(tail) => self.datum(tail)?,
                    None => self.tables.literals.add(Literal::Null),
                };
                let literals = &mut self.tables.literals;
                let rest =
                    later.iter().rfold(end, |rest, &element| literals.add(Literal::Pair(element, rest)));
                Ok(Literal::Pair(first, rest))
            }
            Kind::Quote | Kind::Label(_) => form.expected("a datum"),
        }
    }

    fn data(&mut self, forms: &[Form<'a>]) -> Parsing<Vec<LiteralId>> {
        forms.iter().map(|form| self.datum(form)).collect()
    }
}
