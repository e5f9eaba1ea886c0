//! The C-convention functions that generated code calls, and their signatures.
//!
//! The compiler takes its types and effects from the table, and the runtime does not build unless each
//! function has the signature of its row. The standard library only names a routine.
//!
//! A routine never collects, calls Scheme, or keeps, changes or returns any pair, vector, record or
//! procedure that it is given, but for those that the code generator alone calls. It allocates without
//! moving anything: once the nursery is full it allocates elsewhere, and leaves the allocation pointer at the
//! limit. Around one that allocates, generated code stores and reloads
//! [`crate::memory::State::allocation_pointer`], and then tests the limit.

mod table;

pub struct Signature {
    pub symbol: &'static str,
    pub params: &'static [ValueType],
    /// The result has one of these types.
    pub result: &'static [ValueType],
    pub effect: Effect,
    pub allocates: bool,
}

/// All but the last four are tagged values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    Any,
    /// What `read` may return. Any pair or vector in it is fresh.
    Datum,
    Number,
    Real,
    ExactInteger,
    Fixnum,
    Flonum,
    Ratio,
    Complex,
    InexactComplex,
    Boolean,
    False,
    Char,
    Symbol,
    String,
    Bytevector,
    Vector,
    Values,
    Port,
    Eof,
    /// A flonum as a bare `f64`.
    Double,
    /// A bare `u64`.
    Word,
    /// It returns nothing.
    Void,
    /// It does not return.
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The same operands give the same result.
    Pure,
    /// It changes nothing, but reads mutable objects or makes one.
    Reads,
    /// Input and output, changes to strings and bytevectors, or changes to the runtime's own state.
    External,
    /// It is part of `--audit`, and does nothing that a correct program can see.
    Asserts,
}

macro_rules! allocates {
    () => {
        false
    };
    (Allocates) => {
        true
    };
}

macro_rules! define_routines {
    ($(
        $(#[$doc:meta])*
        $name:ident($($param:ident),*) -> $($result:ident)|+, $effect:ident $(, $allocates:ident)?;
    )*) => {
        /// A routine, under the name of its symbol.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum RoutineId {
            $($(#[$doc])* $name,)*
        }

        static SIGNATURES: &[Signature] = &[$(Signature {
            symbol: stringify!($name),
            params: &[$(ValueType::$param),*],
            result: &[$(ValueType::$result),+],
            effect: Effect::$effect,
            allocates: allocates!($($allocates)?),
        }),*];

        impl RoutineId {
            /// Each stands at the index of its discriminant.
            pub const ALL: &[RoutineId] = &[$(RoutineId::$name),*];
        }
    };
}

crate::routine_table!(define_routines);

impl RoutineId {
    pub fn named(symbol: &str) -> Option<RoutineId> {
        Self::ALL.iter().copied().find(|id| id.signature().symbol == symbol)
    }

    #[inline]
    pub fn signature(self) -> &'static Signature {
        &SIGNATURES[self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::ValueType::*;
    use super::*;
    use crate::memory::REGISTER_ARGUMENTS;
    use crate::port::Transfer;

    #[test]
    fn every_row_is_consistent() {
        for &id in RoutineId::ALL {
            let Signature { params, result, effect, allocates, .. } = *id.signature();
            let is_mutable = |ty: &ValueType| matches!(ty, Any | Datum | String | Bytevector | Vector | Port);
            assert!(params.len() <= REGISTER_ARGUMENTS, "{id:?} would take an argument on the stack");
            assert!(!params.contains(&Void) && !params.contains(&Never), "{id:?}");
            if result.iter().any(is_mutable) {
                assert!(allocates && effect != Effect::Pure, "{id:?} makes an object with an identity");
            }
            assert!(allocates || Transfer::of_routine(id).is_none(), "the slow path of {id:?} may collect");
        }
    }
}
