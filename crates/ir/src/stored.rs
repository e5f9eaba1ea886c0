//! Serialization of the containers that ANF uses, and of its commonest items.

use tailwater_syntax::Span;

use crate::{Name, Rep, Site, Type, VarData};

/// An item that is stored as words of a fixed width, which are read several times as fast as its fields would be.
pub(crate) trait Row<const N: usize> {
    fn to_words(&self) -> [u32; N];
    fn from_words(words: [u32; N]) -> Self;
}

/// A sequence of [`Row`]s.
mod rows {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Row;

    pub fn serialize<'a, T: Row<N> + 'a, const N: usize, S: Serializer>(
        rows: impl IntoIterator<Item = &'a T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let rows: Vec<[[u8; 4]; N]> =
            rows.into_iter().map(|row| row.to_words().map(u32::to_le_bytes)).collect();
        serializer.serialize_bytes(rows.as_flattened().as_flattened())
    }

    pub fn deserialize<'de, T: Row<N>, const N: usize, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<T>, D::Error> {
        let words = <&[u8]>::deserialize(deserializer)?.as_chunks().0;
        Ok(words.as_chunks().0.iter().map(super::read_row).collect())
    }
}

#[inline(always)]
fn read_row<T: Row<N>, const N: usize>(row: &[[u8; 4]; N]) -> T {
    let mut words = [0; N];
    for (word, bytes) in words.iter_mut().zip(row) {
        *word = u32::from_le_bytes(*bytes);
    }
    T::from_words(words)
}

/// A single [`Row`].
pub(crate) mod row {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Row;

    pub fn serialize<T: Row<N>, const N: usize, S: Serializer>(
        row: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(row.to_words().map(u32::to_le_bytes).as_flattened())
    }

    #[inline]
    pub fn deserialize<'de, T: Row<N>, const N: usize, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        let words = <&[u8]>::deserialize(deserializer)?.as_chunks().0;
        words.first_chunk().map(super::read_row).ok_or_else(|| D::Error::custom("a row is cut short"))
    }
}

pub(crate) mod vars {
    use cranelift_entity::PrimaryMap;
    use serde::{Deserializer, Serializer};

    use crate::{Var, VarData};

    pub fn serialize<S: Serializer>(
        vars: &PrimaryMap<Var, VarData>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        super::rows::serialize(vars.values(), serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<PrimaryMap<Var, VarData>, D::Error> {
        super::rows::deserialize::<VarData, 3, D>(deserializer).map(PrimaryMap::from)
    }
}

impl Row<3> for VarData {
    fn to_words(&self) -> [u32; 3] {
        assert!(self.ty == Type::ANY && self.rep == Rep::Tagged, "only what lowering makes is stored");
        [self.name.map_or(0, |name| name.as_u32() + 1), self.span.start, self.span.end]
    }

    #[inline]
    fn from_words([name, start, end]: [u32; 3]) -> VarData {
        let name = name.checked_sub(1).map(Name::from_u32);
        VarData::new(name, Span { start, end }, Type::ANY)
    }
}

impl Row<3> for Site {
    fn to_words(&self) -> [u32; 3] {
        assert!(self.inlined_at.is_none(), "only what lowering makes is stored");
        [self.who.as_u32(), self.span.start, self.span.end]
    }

    #[inline]
    fn from_words([who, start, end]: [u32; 3]) -> Site {
        Site::new(Span { start, end }, Name::from_u32(who))
    }
}

pub mod table {
    use cranelift_entity::{EntityRef, PrimaryMap};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<K: EntityRef, V: Serialize, S: Serializer>(
        table: &PrimaryMap<K, V>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(table.values())
    }

    pub fn deserialize<'de, K: EntityRef, V: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<PrimaryMap<K, V>, D::Error> {
        Vec::deserialize(deserializer).map(PrimaryMap::from)
    }
}

/// Most lists of operands need no allocation, so they are not read by way of a `Vec`.
pub(crate) mod atoms {
    use serde::de::{SeqAccess, Visitor};
    use serde::{Deserializer, Serializer};

    use crate::Atoms;

    pub fn serialize<S: Serializer>(atoms: &Atoms, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(atoms)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Atoms, D::Error> {
        deserializer.deserialize_seq(Collector)
    }

    struct Collector;

    impl<'de> Visitor<'de> for Collector {
        type Value = Atoms;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a list of operands")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Atoms, A::Error> {
            let mut atoms = Atoms::new();
            while let Some(atom) = items.next_element()? {
                atoms.push(atom);
            }
            Ok(atoms)
        }
    }
}

/// For the recursion that follows the nesting of the input.
pub(crate) mod nested {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::with_stack;

    pub fn serialize<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        with_stack(|| value.serialize(serializer))
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        with_stack(|| T::deserialize(deserializer))
    }
}
