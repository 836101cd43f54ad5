//! The operations of a tape.

/// The index of a value in a tape's work space.
pub(crate) type Slot = u32;

/// One operation. `a`, `b` and `c` are the operands of its [`Step`].
///
/// Every operation is total: outside its domain the result is an arbitrary real number (NaN at a
/// point). Where a function is defined is a truth value of its own, see [`super::Row`].
/// Truth values are the numbers 0 and 1, so "and" is `Min`, "or" is `Max` and "not" is `1 - a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    /// `a * b` for a constant `b` whose enclosure is finite and above zero.
    Scale,
    Div,
    Neg,
    Recip,
    Square,
    /// `a` to the power `c as i32`.
    Powi,
    /// `a` to the power `b`, as `f64::powf`: a negative base counts where `b` is whole.
    Pow,
    Sqrt,
    Cbrt,
    Exp,
    ExpM1,
    Ln,
    Ln1p,
    /// `a * ln(a)`, and 0 at 0.
    XLnX,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// The angle of the point `(b, a)`, as `a.atan2(b)`.
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Min,
    Max,
    /// The slope of `Abs`: -1 or 1, and all of [-1, 1] at 0.
    Sign,
    /// The truth of `a >= 0`.
    NonNegative,
    /// The truth of `a > 0`.
    Positive,
    /// The truth of `a != 0`.
    NonZero,
    /// The truth of "`a` is a whole number".
    Whole,
    /// `b` where `a` is true, else `c`.
    Select,
}

/// An operation and its operands. An operation with one operand has `b == a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub(crate) op: Op,
    pub(crate) a: Slot,
    pub(crate) b: Slot,
    /// The third operand of `Select`, the exponent of `Powi`, and otherwise 0.
    pub(crate) c: u32,
}
