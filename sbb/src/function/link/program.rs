//! The program that the macro emits, as little-endian 32-bit words.
//!
//! In order: the number of variables, where the instructions for values and for gradients end, and
//! then lists, each after its length: instructions, kept constants, loops, recurrences, checks and
//! rows. A list that is absent has the length `u32::MAX`. Only the macro of the same version
//! writes programs, so a malformed one is a bug and may panic.

use crate::function::tape::{Op, Relation};

/// The index of an instruction.
pub(super) type Place = u32;

/// What an instruction does. The macro's `Op` documents each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Code {
    Step(Op),
    And,
    Or,
    Variable,
    Number,
    Decimal,
    Infinity,
    Truncate,
    Element,
    Load,
    IsInteger,
    Check,
    Index,
    Sum,
    All,
    State,
    Last,
}

/// By their numbers.
#[rustfmt::skip]
static CODES: [Code; 52] = {
    use {Code::*, Op::*};
    [
        Step(Add), Step(Sub), Step(Mul), Step(Scale), Step(Div), Step(Neg), Step(Recip),
        Step(Square), Step(Powi), Step(Pow), Step(Sqrt), Step(Cbrt), Step(Exp), Step(ExpM1),
        Step(Ln), Step(Ln1p), Step(XLnX), Step(Sin), Step(Cos), Step(Tan), Step(Asin), Step(Acos),
        Step(Atan), Step(Atan2), Step(Sinh), Step(Cosh), Step(Tanh), Step(Abs), Step(Min),
        Step(Max), Step(Sign), Step(NonNegative), Step(Positive), Step(NonZero), Step(Whole),
        Step(Select), And, Or, Variable, Number, Decimal, Infinity, Truncate, Element, Load,
        IsInteger, Check, Index, Sum, All, State, Last,
    ]
};

impl Code {
    /// How many of an instruction's fields are operands.
    #[inline]
    pub(super) fn arity(self) -> usize {
        use Op::{Add, Atan2, Div, Max, Min, Mul, Pow, Scale, Select, Sub};
        match self {
            Self::Step(Select) => 3,
            Self::Step(Add | Sub | Mul | Scale | Div | Pow | Atan2 | Min | Max)
            | Self::And
            | Self::Or
            | Self::Element
            | Self::Check => 2,
            Self::Step(_) | Self::Truncate | Self::Load => 1,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub(super) code: Code,
    /// The innermost loop that it depends on; 0 stands for none.
    pub(super) scope: usize,
    fields: &'static [[u8; 4]; 3],
}

impl Instruction {
    /// Read in place: a copy of all three would stall the processor on the next read of one.
    #[inline(always)]
    pub(super) fn field(self, number: usize) -> u32 {
        u32::from_le_bytes(self.fields[number])
    }
}

/// A list whose entries have `WIDTH` words.
#[derive(Clone, Copy, Default)]
pub(super) struct List<const WIDTH: usize>(&'static [[u8; 4]]);

impl<const WIDTH: usize> List<WIDTH> {
    pub(super) fn len(self) -> usize {
        self.0.len() / WIDTH
    }

    #[inline]
    pub(super) fn get(self, index: usize) -> [u32; WIDTH] {
        self.0.as_chunks::<WIDTH>().0[index].map(u32::from_le_bytes)
    }

    pub(super) fn iter(self) -> impl ExactSizeIterator<Item = [u32; WIDTH]> {
        (0..self.len()).map(move |index| self.get(index))
    }
}

/// Stands for one row in each pass of its loop.
pub(super) struct RowPlan {
    pub(super) relation: Relation,
    pub(super) scope: usize,
    /// The value, and where it is defined, continuous and smooth.
    pub(super) outputs: [Place; 4],
    pub(super) gradient: List<2>,
    pub(super) hessian: Option<List<3>>,
}

pub(super) struct Program {
    pub(super) variables: usize,
    /// Where the instructions of each section end, if there are no loops.
    pub(super) ends: [usize; 3],
    instructions: List<4>,
    /// If present, the first slots for constants, and every instruction that depends on the
    /// variables must become one step: a kernel counts on that numbering.
    pub(super) kept: Option<List<1>>,
    /// The parent and the number of passes.
    pub(super) loops: List<2>,
    /// The loop, the first value and the next.
    pub(super) recurrences: List<3>,
    pub(super) checks: List<1>,
    pub(super) rows: Vec<RowPlan>,
}

struct Reader(&'static [[u8; 4]]);

impl Reader {
    fn entries<const WIDTH: usize>(&mut self, count: usize) -> List<WIDTH> {
        let (entries, rest) = self.0.split_at(count * WIDTH);
        self.0 = rest;
        List(entries)
    }

    fn word(&mut self) -> u32 {
        self.entries::<1>(1).get(0)[0]
    }

    fn list<const WIDTH: usize>(&mut self) -> Option<List<WIDTH>> {
        let count = self.word();
        (count != u32::MAX).then(|| self.entries(count as usize))
    }

    fn row(&mut self) -> RowPlan {
        RowPlan {
            relation: [Relation::Objective, Relation::AtMostZero, Relation::Zero]
                [self.word() as usize],
            scope: self.word() as usize,
            outputs: self.entries(1).get(0),
            gradient: self.list().unwrap_or_default(),
            hessian: self.list(),
        }
    }
}

impl Program {
    pub(super) fn decode(bytes: &'static [u8]) -> Self {
        let mut reader = Reader(bytes.as_chunks().0);
        let [variables, values, gradients] = reader.entries(1).get(0).map(|word| word as usize);
        let instructions = reader.list().unwrap_or_default();
        Self {
            variables,
            ends: [values, gradients, instructions.len()],
            instructions,
            kept: reader.list(),
            loops: reader.list().unwrap_or_default(),
            recurrences: reader.list().unwrap_or_default(),
            checks: reader.list().unwrap_or_default(),
            rows: (0..reader.word()).map(|_| reader.row()).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn instruction(&self, place: Place) -> Instruction {
        let [head, fields @ ..] = &self.instructions.0.as_chunks::<4>().0[place as usize];
        let head = u32::from_le_bytes(*head);
        Instruction { code: CODES[head as usize & 0xff], scope: head as usize >> 8, fields }
    }
}
