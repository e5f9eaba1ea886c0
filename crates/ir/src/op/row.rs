//! The columns of the table of operations, and the words that its rows are written in.

use super::{Arithmetic, Effect, Fact, Op, Place};
use crate::{Aggregate, Func, Global, Record, Rep, Routine, Type};

#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// Its name in dumps.
    pub name: &'static str,
    /// The name by which `%primitive` gives the standard library the operation with its checks.
    pub primitive: Option<&'static str>,
    pub takes: Takes,
    /// What else must hold before it runs: facts about the operands at these positions.
    pub needs: &'static [(Fact, &'static [usize])],
    /// What holds of its operands afterwards. A type is proved of each.
    pub proves: Option<Fact>,
    pub gives: Gives,
    pub effect: Effect,
    pub keeps: Keeps,
    pub length: Length,
    /// How it takes the operands from the first of these positions to before the second. Others are tagged.
    pub operand_rep: (usize, usize, Rep),
    pub result_rep: Rep,
    pub allocates: bool,
    /// Whether its code is a call of the runtime.
    pub calls: bool,
}

/// The operands of an operation, and the types that they must already have.
#[derive(Clone, Copy)]
pub(crate) enum Takes {
    Each(&'static [Type]),
    /// Any number of any values.
    Many,
    ManyButOne,
    /// A value for each field.
    Fields(Record),
    Record(Record),
    RecordAndField(Record, u32),
    ValuesLongerThan(u32),
    Global(Global),
    /// Any number of flonums.
    Flonums,
    /// The values that the function's closures hold.
    Captured(Func),
    ClosureOf(Func),
    Parameters(Routine),
}

/// The result of an operation.
#[derive(Clone, Copy)]
pub(crate) enum Gives {
    Nothing,
    Always(Type),
    Arithmetic(Arithmetic),
    /// A flonum, which counts as one that the program makes unless the first operand does not.
    NewFlonum,
    /// Its operand, in another representation.
    Same(Type),
    Global(Global),
    Field(Record, u32),
    Captured(Func, u32),
    Result(Routine),
}

/// Which operands another operation gives back once this one has run; see [`super::memory`].
#[derive(Clone, Copy)]
pub(crate) enum Keeps {
    Nothing,
    /// The load gives the last operand, from the others.
    Stored(Op),
    /// The inverse gives the operand, from the result.
    Operand(Op),
    /// The result holds each operand as a field.
    Fields(Aggregate),
    Captured(Func),
}

/// The length of the result.
#[derive(Clone, Copy)]
pub(crate) enum Length {
    Unknown,
    FirstOperand,
    OperandCount,
}

/// An operation on tagged values, with no result and no effect so far.
pub(super) const fn row(name: &'static str, operands: &'static [Type]) -> Row {
    Row {
        name,
        primitive: None,
        takes: Takes::Each(operands),
        needs: &[],
        proves: None,
        gives: Gives::Nothing,
        effect: Effect::Pure,
        keeps: Keeps::Nothing,
        length: Length::Unknown,
        operand_rep: (0, 0, Rep::Tagged),
        result_rep: Rep::Tagged,
        allocates: false,
        calls: false,
    }
}

impl Row {
    pub(super) const fn primitive(self, name: &'static str) -> Row {
        Row { primitive: Some(name), ..self }
    }

    pub(super) const fn takes(self, takes: Takes) -> Row {
        Row { takes, ..self }
    }

    pub(super) const fn needs(self, needs: &'static [(Fact, &'static [usize])]) -> Row {
        Row { needs, ..self }
    }

    pub(super) const fn computes(self, gives: Gives) -> Row {
        Row { gives, ..self }
    }

    pub(super) const fn gives(self, ty: Type) -> Row {
        self.computes(Gives::Always(ty))
    }

    /// It gives a new object.
    pub(super) const fn makes(self, ty: Type) -> Row {
        Row { effect: Effect::Fresh, ..self.gives(ty).allocates() }
    }

    pub(super) const fn reads(self, place: Place, ty: Type) -> Row {
        Row { effect: Effect::Reads(place), ..self.gives(ty) }
    }

    pub(super) const fn writes(self, place: Place) -> Row {
        Row { effect: Effect::Writes(place), ..self }
    }

    pub(super) const fn keeps(self, keeps: Keeps) -> Row {
        Row { keeps, ..self }
    }

    pub(super) const fn of_length(self, length: Length) -> Row {
        Row { length, ..self }
    }

    /// It fails unless the fact holds.
    pub(super) const fn checks(self, fact: Fact) -> Row {
        Row { effect: Effect::Checks, proves: Some(fact), ..self }
    }

    pub(super) const fn states(self, fact: Fact) -> Row {
        Row { effect: Effect::Proves, proves: Some(fact), ..self }
    }

    /// Its operands are bare doubles.
    pub(super) const fn on_doubles(self) -> Row {
        self.bare_from(0, Rep::Double)
    }

    pub(super) const fn bare_from(self, position: usize, rep: Rep) -> Row {
        Row { operand_rep: (position, usize::MAX, rep), ..self }
    }

    /// It divides a bare word by a fixnum.
    pub(super) const fn divides_word(self) -> Row {
        Row { operand_rep: (0, 1, Rep::Word), needs: &[(Fact::Divisor, &[1])], ..self }
    }

    /// Its result is a bare word.
    pub(super) const fn as_word(self) -> Row {
        Row { result_rep: Rep::Word, ..self }
    }

    /// Its result is a bare double.
    pub(super) const fn as_double(self) -> Row {
        Row { result_rep: Rep::Double, ..self }
    }

    pub(super) const fn allocates(self) -> Row {
        Row { allocates: true, ..self }
    }

    pub(super) const fn calls(self) -> Row {
        Row { calls: true, ..self }
    }
}
