//! Scheme values as Rust sees them.
//!
//! An `as_` method tests the kind and is safe on any value. The slices that it returns are good until
//! the current routine returns to generated code, which may collect; `'static` stands for that.

use std::slice;

use tailwater_abi::object::{Kind, record_parts};
use tailwater_abi::value as abi;

/// A tagged word. `==` is `eq?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

/// The contents of a record.
pub struct Record {
    pub type_index: u32,
    /// The fields that the compiler keeps as bare doubles.
    pub doubles: &'static [f64],
    pub fields: &'static [Value],
}

impl Value {
    pub const FALSE: Self = Self(abi::FALSE);
    pub const TRUE: Self = Self(abi::TRUE);
    pub const NULL: Self = Self(abi::NULL);
    pub const EOF: Self = Self(abi::EOF);
    pub const UNSPECIFIED: Self = Self(abi::UNSPECIFIED);
    pub const FAILED: Self = Self(abi::FAILED);

    /// # Safety
    /// If `bits` has a pointer's tag, it must point at a live object of that kind.
    pub const unsafe fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    pub const fn tag(self) -> u64 {
        self.0 & abi::TAG_MASK
    }

    /// `n` must be in fixnum range.
    pub const fn fixnum(n: i64) -> Self {
        debug_assert!(abi::fits_fixnum(n));
        Self(abi::fixnum(n))
    }

    pub const fn try_fixnum(n: i64) -> Option<Self> {
        if abi::fits_fixnum(n) { Some(Self::fixnum(n)) } else { None }
    }

    /// The fixnum for a length or an index.
    pub const fn index(n: usize) -> Self {
        Self::fixnum(n as i64)
    }

    pub const fn boolean(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub const fn character(c: char) -> Self {
        Self(abi::character(c))
    }

    pub const fn symbol(index: u32) -> Self {
        Self(abi::symbol(index))
    }

    /// Everything but `#f` is true.
    pub const fn is_true(self) -> bool {
        self.0 != abi::FALSE
    }

    pub const fn is_null(self) -> bool {
        self.0 == abi::NULL
    }

    pub const fn is_pointer(self) -> bool {
        self.0 & 1 == 1
    }

    pub const fn is_fixnum(self) -> bool {
        self.tag() == abi::FIXNUM_TAG
    }

    pub const fn is_pair(self) -> bool {
        self.tag() == abi::PAIR_TAG
    }

    pub const fn is_procedure(self) -> bool {
        self.tag() == abi::CLOSURE_TAG
    }

    pub const fn is_vector(self) -> bool {
        self.tag() == abi::VECTOR_TAG
    }

    pub const fn is_boolean(self) -> bool {
        self.0 & 0xFF == abi::BOOLEAN_BYTE
    }

    pub const fn is_char(self) -> bool {
        self.0 & 0xFF == abi::CHAR_BYTE
    }

    pub const fn is_symbol(self) -> bool {
        self.0 & 0xFF == abi::SYMBOL_BYTE
    }

    /// Whether this is a heap object of the given kind. Any vector counts as a [`Kind::Vector`].
    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        match kind {
            Kind::Vector => self.is_vector(),
            Kind::ImmediateVector | Kind::FlonumVector => {
                self.is_vector() && self.word(0) as u8 == kind.byte()
            }
            Kind::Closure => self.is_procedure(),
            _ => self.tag() == abi::OBJECT_TAG && self.word(0) as u8 == kind.byte(),
        }
    }

    pub fn is_string(self) -> bool {
        self.is(Kind::String)
    }

    pub fn is_bytevector(self) -> bool {
        self.is(Kind::Bytevector)
    }

    pub fn is_port(self) -> bool {
        self.is(Kind::Port)
    }

    pub fn is_flonum(self) -> bool {
        self.tag() == abi::FLONUM_TAG || self.is(Kind::Flonum)
    }

    pub fn is_bignum(self) -> bool {
        self.is(Kind::PositiveBignum) || self.is(Kind::NegativeBignum)
    }

    pub fn is_number(self) -> bool {
        self.is_fixnum()
            || self.is_flonum()
            || self.is_bignum()
            || self.is(Kind::Ratio)
            || self.is(Kind::Complex)
    }

    pub const fn as_fixnum(self) -> Option<i64> {
        if self.is_fixnum() { Some(self.fixnum_value()) } else { None }
    }

    /// The integer of a value that is known to be a fixnum.
    pub const fn fixnum_value(self) -> i64 {
        self.0 as i64 >> abi::TAG_BITS
    }

    /// The integer of a value that is known to be a fixnum and not negative.
    pub const fn index_value(self) -> usize {
        self.fixnum_value() as usize
    }

    pub const fn as_char(self) -> Option<char> {
        if self.is_char() { char::from_u32((self.0 >> abi::PAYLOAD_SHIFT) as u32) } else { None }
    }

    /// A symbol's index in the symbol table.
    pub const fn as_symbol(self) -> Option<u32> {
        if self.is_symbol() { Some((self.0 >> abi::PAYLOAD_SHIFT) as u32) } else { None }
    }

    #[inline]
    pub fn as_flonum(self) -> Option<f64> {
        if self.tag() == abi::FLONUM_TAG {
            Some(abi::inline_flonum_value(self.0))
        } else {
            self.is(Kind::Flonum).then(|| f64::from_bits(self.word(1)))
        }
    }

    /// Whether a bignum is negative, and its magnitude with the low word first.
    #[inline]
    pub fn as_bignum(self) -> Option<(bool, &'static [u64])> {
        self.is_bignum().then(|| (self.is(Kind::NegativeBignum), &*self.elements()))
    }

    /// The numerator and the denominator.
    pub fn as_ratio(self) -> Option<(Self, Self)> {
        self.is(Kind::Ratio).then(|| (Self(self.word(1)), Self(self.word(2))))
    }

    /// The real and the imaginary part.
    pub fn as_complex(self) -> Option<(Self, Self)> {
        self.is(Kind::Complex).then(|| (Self(self.word(1)), Self(self.word(2))))
    }

    /// The car and the cdr.
    #[inline]
    pub fn as_pair(self) -> Option<(Self, Self)> {
        self.is_pair().then(|| (Self(self.word(0)), Self(self.word(1))))
    }

    /// The elements of a vector, unless it holds [bare doubles](Self::as_doubles).
    #[inline]
    pub fn as_vector(self) -> Option<&'static [Self]> {
        (self.is_vector() && !self.is(Kind::FlonumVector)).then(|| &*self.elements())
    }

    #[inline]
    pub fn as_doubles(self) -> Option<&'static [f64]> {
        self.is(Kind::FlonumVector).then(|| &*self.elements())
    }

    /// The elements of a multiple-values object.
    pub fn as_values(self) -> Option<&'static [Self]> {
        self.is(Kind::Values).then(|| &*self.elements())
    }

    #[inline]
    pub fn as_string(self) -> Option<&'static [char]> {
        self.is_string().then(|| &*self.elements())
    }

    #[inline]
    pub fn as_bytevector(self) -> Option<&'static [u8]> {
        self.is_bytevector().then(|| &*self.elements())
    }

    pub fn as_record(self) -> Option<Record> {
        self.is(Kind::Record).then(|| {
            let (type_index, fields, raw) = record_parts(self.word(0));
            let (fields, raw) = (usize::from(fields), usize::from(raw));
            // SAFETY: The header says how many words of each sort follow it.
            unsafe {
                let first = self.address().add(1);
                Record {
                    type_index,
                    doubles: slice::from_raw_parts(first.cast(), raw),
                    fields: slice::from_raw_parts(first.add(raw).cast(), fields - raw),
                }
            }
        })
    }

    /// # Safety
    /// This must be a string, and no other slice of it may be used while the result is.
    #[inline]
    pub unsafe fn string_mut(self) -> &'static mut [char] {
        self.elements()
    }

    /// # Safety
    /// This must be a bytevector, and no other slice of it may be used while the result is.
    #[inline]
    pub unsafe fn bytevector_mut(self) -> &'static mut [u8] {
        self.elements()
    }

    /// # Safety
    /// This must be a port made by [`crate::allocate::port`] from a `T`, and no other reference to
    /// that `T` may be used while the result is.
    #[inline]
    pub unsafe fn port_mut<T>(self) -> &'static mut T {
        // SAFETY: A port's second word is the address of its box.
        unsafe { &mut *(self.word(1) as *mut T) }
    }

    /// Stores into a pair, through the write barrier.
    #[inline]
    pub fn set_car(self, value: Self) {
        assert!(self.is_pair());
        self.store(0, value);
    }

    /// Stores into a pair, through the write barrier.
    #[inline]
    pub fn set_cdr(self, value: Self) {
        assert!(self.is_pair());
        self.store(1, value);
    }

    /// Stores into a vector, through the write barrier.
    #[inline]
    pub fn vector_set(self, index: usize, value: Self) {
        assert!(self.as_vector().is_some_and(|elements| index < elements.len()));
        self.store(1 + index, value);
    }

    /// The address of a heap object's first word.
    #[inline(always)]
    pub fn address(self) -> *mut u64 {
        (self.0 & !abi::TAG_MASK) as *mut u64
    }

    #[inline(always)]
    fn store(self, index: usize, value: Self) {
        // SAFETY: Each caller has checked that the object has this slot.
        unsafe { crate::heap::store(self.address().add(index), value.0) }
    }

    #[inline(always)]
    fn word(self, index: usize) -> u64 {
        // SAFETY: Each caller has checked that this is an object with such a word.
        unsafe { *self.address().add(index) }
    }

    #[inline(always)]
    fn elements<T>(self) -> &'static mut [T] {
        let length = (self.word(0) >> abi::PAYLOAD_SHIFT) as usize;
        // SAFETY: Each caller has checked that the header counts elements of type `T`.
        unsafe { slice::from_raw_parts_mut(self.address().add(1).cast(), length) }
    }
}
