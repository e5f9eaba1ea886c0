//! The writable section: its layout, and the constants in it. Its address is fixed, so every address
//! in it is known here.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_abi::image::{COUNTERS, PLACE_COUNTERS};
use tailwater_abi::memory::{ARGUMENT_BUFFER, DATA_START, GENERIC_REGISTER_ARGUMENTS};
use tailwater_abi::object::{Kind, closure_header, header};
use tailwater_abi::value;
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::cps::{self, ExitKind};
use tailwater_ir::{Atom, Func, Global, Interner, Rep, Tables};
use tailwater_number::{IBig, Number, Real};
use tailwater_syntax::Span;

pub struct Data<'a> {
    tables: &'a Tables,
    pub argument_capacity: u64,
    pub counters_address: u64,
    /// In an instrumented build, the places that have counters of their own, in order. The last
    /// stands for the whole standard library.
    pub counted_spans: Vec<Span>,
    pub counters_end: u64,
    /// The globals that hold bare words come before this, and the GC roots after it.
    pub globals_address: u64,
    global_addresses: SecondaryMap<Global, u64>,
    pub constants_address: u64,
    /// The whole section.
    pub words: Vec<u64>,
    /// The static closures, each with the index of the word that takes its code address.
    pub closures: Vec<(Func, usize)>,
    pub symbols: Interner,
    placed: FxHashMap<Atom, u64>,
    messages: FxHashMap<String, u64>,
    /// Words of pairs and vectors that wait for a literal's value.
    unfilled: Vec<(usize, LiteralId)>,
}

impl<'a> Data<'a> {
    pub fn new(program: &'a cps::Program, instrument: bool) -> Data<'a> {
        let widths = program.live_functions().flat_map(|(_, function)| {
            let calls = function.body.values().filter(|block| matches!(block.exit.kind, ExitKind::Call(..)));
            calls.map(|block| block.exit.args.len()).chain([function.params.len()])
        });
        let argument_capacity = widths.fold(GENERIC_REGISTER_ARGUMENTS, usize::max) as u64 + 2;
        let counters_address = ARGUMENT_BUFFER + 8 * argument_capacity;
        let counted_spans = if instrument { spans(program) } else { Vec::new() };
        let counters = if instrument { COUNTERS.len() + PLACE_COUNTERS * counted_spans.len() } else { 0 };
        let counters_end = counters_address + 8 * counters as u64;
        let (tagged, bare): (Vec<Global>, Vec<Global>) = program
            .tables
            .globals
            .keys()
            .partition(|&global| program.tables.globals[global].rep == Rep::Tagged);
        let globals_address = counters_end + 8 * bare.len() as u64;
        let constants_address = globals_address + 8 * tagged.len() as u64;
        let global_addresses = bare.into_iter().chain(tagged).zip((counters_end..).step_by(8)).collect();
        Data {
            tables: &program.tables,
            argument_capacity,
            counters_address,
            counted_spans,
            counters_end,
            globals_address,
            global_addresses,
            constants_address,
            words: vec![0; (constants_address - DATA_START) as usize / 8],
            closures: Vec::new(),
            symbols: program.tables.symbols.clone(),
            placed: FxHashMap::default(),
            messages: FxHashMap::default(),
            unfilled: Vec::new(),
        }
    }

    pub fn global_address(&self, global: Global) -> u64 {
        self.global_addresses[global]
    }

    /// The first of the counters of a place.
    pub fn place_counter_address(&self, span: Span) -> u64 {
        let index = self.counted_spans.binary_search(&span).unwrap_or(self.counted_spans.len() - 1);
        self.counters_address + 8 * (COUNTERS.len() + PLACE_COUNTERS * index) as u64
    }

    pub fn end_address(&self) -> u64 {
        DATA_START + 8 * self.words.len() as u64
    }

    /// The tagged word of a constant.
    pub fn constant(&mut self, atom: Atom) -> u64 {
        let word = self.place(atom);
        while let Some((index, literal)) = self.unfilled.pop() {
            self.words[index] = self.place(self.tables.literal_atom(literal));
        }
        word
    }

    pub fn message(&mut self, text: String) -> u64 {
        if let Some(&word) = self.messages.get(&text) {
            return word;
        }
        let word = self.string(&text);
        self.messages.insert(text, word);
        word
    }

    pub fn symbol(&mut self, name: &str) -> u64 {
        value::symbol(self.symbols.intern(name).as_u32())
    }

    fn place(&mut self, atom: Atom) -> u64 {
        if let Some(&word) = self.placed.get(&atom) {
            return word;
        }
        let word = match atom {
            Atom::Var(_) => unreachable!("a variable is not a constant"),
            Atom::Word(word) => return word,
            Atom::Flonum(bits) => self.real(&Real::Flonum(f64::from_bits(bits))),
            Atom::Literal(literal) => self.literal(literal),
            Atom::Closure(func) => {
                self.closures.push((func, self.words.len() + 1));
                self.add(value::CLOSURE_TAG, [closure_header(0, 0), 0])
            }
        };
        self.placed.insert(atom, word);
        word
    }

    fn add(&mut self, tag: u64, words: impl IntoIterator<Item = u64>) -> u64 {
        let address = self.end_address();
        self.words.extend(words);
        address | tag
    }

    fn add_object(&mut self, kind: Kind, length: usize, words: impl IntoIterator<Item = u64>) -> u64 {
        self.add(value::OBJECT_TAG, [header(kind, length as u64)].into_iter().chain(words))
    }

    fn add_bytes(&mut self, kind: Kind, length: usize, bytes: &[u8]) -> u64 {
        let word = |chunk: &[u8]| chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        self.add_object(kind, length, bytes.chunks(8).map(word))
    }

    fn string(&mut self, text: &str) -> u64 {
        let bytes: Vec<u8> = text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        self.add_bytes(Kind::String, bytes.len() / 4, &bytes)
    }

    fn literal(&mut self, literal: LiteralId) -> u64 {
        let start = self.words.len();
        match &self.tables.literals[literal] {
            Literal::Pair(car, cdr) => {
                self.unfilled.extend([(start + 1, *cdr), (start, *car)]);
                self.add(value::PAIR_TAG, [0, 0])
            }
            Literal::Vector(items) => {
                self.unfilled
                    .extend(items.iter().enumerate().rev().map(|(index, &item)| (start + 1 + index, item)));
                let words =
                    [header(Kind::Vector, items.len() as u64)].into_iter().chain(items.iter().map(|_| 0));
                self.add(value::VECTOR_TAG, words)
            }
            Literal::String(text) => self.string(text),
            Literal::Bytevector(bytes) => self.add_bytes(Kind::Bytevector, bytes.len(), bytes),
            Literal::Number(Number::Real(real)) => self.real(real),
            Literal::Number(Number::Complex(parts)) => {
                let parts = [self.real(&parts.0), self.real(&parts.1)];
                self.add_object(Kind::Complex, 2, parts)
            }
            _ => unreachable!("an immediate literal is a word"),
        }
    }

    fn real(&mut self, real: &Real) -> u64 {
        match real {
            Real::Integer(n) => self.integer(n),
            Real::Flonum(x) => {
                value::inline_flonum(*x).unwrap_or_else(|| self.add_object(Kind::Flonum, 1, [x.to_bits()]))
            }
            Real::Ratio(ratio) => {
                let parts =
                    [self.integer(ratio.numerator()), self.integer(&ratio.denominator().clone().into())];
                self.add_object(Kind::Ratio, 2, parts)
            }
        }
    }

    fn integer(&mut self, n: &IBig) -> u64 {
        if let Some(small) = i64::try_from(n).ok().filter(|&small| value::fits_fixnum(small)) {
            return value::fixnum(small);
        }
        let kind = if *n < IBig::ZERO { Kind::NegativeBignum } else { Kind::PositiveBignum };
        let magnitude = n.as_sign_words().1;
        self.add_object(kind, magnitude.len(), magnitude.iter().copied())
    }
}

fn spans(program: &cps::Program) -> Vec<Span> {
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    let sites = blocks
        .flat_map(|block| block.statements.iter().map(|statement| statement.site).chain([block.exit.site]));
    let mut spans: Vec<Span> =
        sites.map(|site| site.span).filter(|span| span.is_user()).chain([Span::NONE]).collect();
    spans.sort_unstable();
    spans.dedup();
    spans
}
