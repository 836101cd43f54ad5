//! The operations of a graph.

/// One operation. Its number is its code in an encoded program, which `sbb::link` decodes.
///
/// Those up to `Select` are the operations of a tape, in the tape's order and with its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Scale,
    Div,
    Neg,
    Recip,
    Square,
    /// `a` to the power `c as i32`.
    Powi,
    Pow,
    Sqrt,
    Cbrt,
    Exp,
    ExpM1,
    Ln,
    Ln1p,
    XLnX,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Min,
    Max,
    Sign,
    NonNegative,
    Positive,
    NonZero,
    Whole,
    Select,

    // The linker resolves these.
    And,
    Or,
    /// Variable number `c`.
    Variable,
    /// The f64 with the bits `b` (low) and `c` (high).
    Number,
    /// A positive number beside that f64. The low bits of `a` say on which side, the rest which.
    Decimal,
    /// The seed of a minimum over a loop.
    Infinity,
    /// The constant `a`, rounded toward zero.
    Truncate,
    /// The position of element `b` of the list at position `a`, in table `c`.
    Element,
    /// The number at position `a` of table `c`.
    Load,
    /// The truth of "table `c` holds integers".
    IsInteger,
    /// `a` if the constant `b` is true, and otherwise the error with message `c`.
    Check,
    /// The number of passes that loop `c` has made.
    Index,
    /// The sum of `a` over loop `c`.
    Sum,
    /// The truth of `a` in every pass of loop `c`.
    All,
    /// The value of recurrence `c` at the start of a pass.
    State,
    /// The value of recurrence `c` after its loop.
    Last,

    // These never reach a program.
    Not,
    /// `f64::NAN`.
    Undefined,
}

impl Op {
    /// How many of `a`, `b` and `c` are nodes.
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Variable | Number | Decimal | Infinity | IsInteger | Index | State | Last
            | Undefined => 0,
            Add | Sub | Mul | Scale | Div | Pow | Atan2 | Min | Max | And | Or | Element
            | Check => 2,
            Select => 3,
            _ => 1,
        }
    }

    /// Whether it refers to a loop.
    pub fn is_in_loop(self) -> bool {
        matches!(self, Self::Index | Self::Sum | Self::All | Self::State | Self::Last)
    }

    /// Whether the result is 0 or 1.
    pub fn is_truth(self) -> bool {
        use Op::*;
        matches!(self, NonNegative | Positive | NonZero | Whole | And | Or | Not | All | IsInteger)
    }
}
