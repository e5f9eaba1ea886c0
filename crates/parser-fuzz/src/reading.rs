//! Reads a whole input, and keeps a flat record of every datum in it.

use tailwater_number::Number;
use tailwater_syntax::{Builder, Extent, Outcome, ReadError, Reader};

#[derive(Default)]
pub(crate) struct Reading {
    /// Every datum at every depth, children first.
    pub data: Vec<(Datum, Extent)>,
    pub error: Option<ReadError>,
}

/// A compound datum holds the indices of its parts, so that sharing and depth cost nothing.
#[derive(Debug, PartialEq)]
pub(crate) enum Datum {
    Boolean(bool),
    Character(char),
    SmallInteger(i64),
    /// As text, since a NaN is not equal to itself.
    Number(String),
    Symbol(String),
    String(String),
    Bytevector(Vec<u8>),
    List(Vec<usize>, Option<usize>),
    Vector(Vec<usize>),
    Placeholder(Option<usize>),
}

impl Reading {
    /// The reader gets `piece` more bytes each time that it asks.
    pub fn new(input: &[u8], piece: usize) -> Reading {
        let (mut reader, mut reading) = (Reader::new(false), Reading::default());
        let (mut position, mut available) = (0, 0);
        loop {
            match reader.read(&mut reading, &input[..available], &mut position, available == input.len()) {
                Ok(Outcome::Datum(_)) => {}
                Ok(Outcome::NeedsMore) => available = input.len().min(available + piece),
                Ok(Outcome::End) => return reading,
                Err(error) => return Reading { error: Some(error), ..reading },
            }
        }
    }

    fn add(&mut self, datum: Datum, extent: Extent) -> usize {
        self.data.push((datum, extent));
        self.data.len() - 1
    }
}

impl Builder for Reading {
    type Datum = usize;

    fn boolean(&mut self, value: bool, extent: Extent) -> usize {
        self.add(Datum::Boolean(value), extent)
    }

    fn character(&mut self, value: char, extent: Extent) -> usize {
        self.add(Datum::Character(value), extent)
    }

    fn small_integer(&mut self, value: i64, extent: Extent) -> usize {
        self.add(Datum::SmallInteger(value), extent)
    }

    fn number(&mut self, value: Number, extent: Extent) -> usize {
        self.add(Datum::Number(value.to_string_in_radix(16)), extent)
    }

    fn symbol(&mut self, name: &str, extent: Extent) -> usize {
        self.add(Datum::Symbol(name.into()), extent)
    }

    fn string(&mut self, text: &str, extent: Extent) -> usize {
        self.add(Datum::String(text.into()), extent)
    }

    fn bytevector(&mut self, bytes: &[u8], extent: Extent) -> usize {
        self.add(Datum::Bytevector(bytes.into()), extent)
    }

    fn list(&mut self, items: &[usize], tail: Option<usize>, extent: Extent) -> usize {
        self.add(Datum::List(items.into(), tail), extent)
    }

    fn vector(&mut self, items: &[usize], extent: Extent) -> usize {
        self.add(Datum::Vector(items.into()), extent)
    }

    fn placeholder(&mut self, extent: Extent) -> usize {
        self.add(Datum::Placeholder(None), extent)
    }

    fn resolve(&mut self, placeholder: usize, datum: usize) {
        assert!(!matches!(self.data[datum].0, Datum::Placeholder(_)), "a placeholder stands for another");
        self.data[placeholder].0 = Datum::Placeholder(Some(datum));
    }
}
