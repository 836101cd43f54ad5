//! The one list of operations, for graphs and for tapes.

/// Each row has the operation, how many of `a`, `b` and `c` are operands, and for one that a tape
/// can hold the method of sbb's `Arithmetic` that evaluates it.
macro_rules! operations {
    ($($(#[$about:meta])* $name:ident($arity:literal $(, $method:ident)?);)*) => {
        /// One operation.
        ///
        /// On a tape every operation is total: outside its domain the result is an arbitrary real
        /// number. Where a function is defined is a truth value of its own, see [`crate::Row`].
        /// Truth values are the numbers 0 and 1.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Op {
            $($(#[$about])* $name,)*
        }

        impl Op {
            /// Every operation, at the place of its number.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// How many of `a`, `b` and `c` are operands.
            #[inline]
            pub const fn arity(self) -> usize {
                match self {
                    $(Self::$name => $arity,)*
                }
            }

            /// The name of the method that evaluates it, if a tape can hold it.
            pub const fn method(self) -> Option<&'static str> {
                match self {
                    $(Self::$name => operations!(@method $($method)?),)*
                }
            }
        }
    };
    (@method) => { None };
    (@method $method:ident) => { Some(stringify!($method)) };
}

operations! {
    Add(2, add);
    Sub(2, sub);
    Mul(2, mul);
    /// On a tape: `a * b` for a constant `b` whose enclosure is finite and above zero.
    Scale(2, scale);
    Div(2, div);
    Neg(1, neg);
    /// On a tape, for `Powi` by -1.
    Recip(1, recip);
    /// On a tape, for `Powi` by 2.
    Square(1, square);
    /// `a` to the power `c as i32`.
    Powi(1, powi);
    /// `a` to the power `b`, as `f64::powf`: a negative base counts where `b` is whole.
    Pow(2, pow);
    Sqrt(1, sqrt);
    Cbrt(1, cbrt);
    Exp(1, exp);
    ExpM1(1, exp_m1);
    Ln(1, ln);
    Ln1p(1, ln_1p);
    /// `a * ln(a)`, and 0 at 0.
    XLnX(1, x_ln_x);
    Sin(1, sin);
    Cos(1, cos);
    Tan(1, tan);
    Asin(1, asin);
    Acos(1, acos);
    Atan(1, atan);
    /// The angle of the point `(b, a)`, as `a.atan2(b)`.
    Atan2(2, atan2);
    Sinh(1, sinh);
    Cosh(1, cosh);
    Tanh(1, tanh);
    Asinh(1, asinh);
    Acosh(1, acosh);
    Erf(1, erf);
    Abs(1, abs);
    Min(2, min);
    Max(2, max);
    Floor(1, floor);
    /// The slope of `Abs`: -1 or 1, and all of [-1, 1] at 0.
    Sign(1, sign);
    /// The truth of `a >= 0`.
    NonNegative(1, non_negative);
    /// The truth of `a > 0`.
    Positive(1, positive);
    /// The truth of `a != 0`.
    NonZero(1, non_zero);
    /// The truth of "`a` is a whole number".
    Whole(1, whole);
    /// `b` where `a` is true, else `c`.
    Select(3, select);
    /// On a tape: `a`, of which `b` is another form. Its enclosure is the intersection of theirs.
    Same(2, same);

    /// Of truth values that both exist. What Rust's `&&` means is a `Select`.
    And(2);
    Or(2);
    Not(1);
    /// `a`, where `b` is defined.
    Provided(2);
    /// Variable number `c`.
    Variable(0);
    /// The f64 with the bits `b` (low) and `c` (high).
    Number(0);
    /// A number near that f64, within the graph's enclosure number `a`.
    Inexact(0);
    /// The seed of a minimum.
    Infinity(0);
    /// `f64::NAN`.
    Undefined(0);
    /// The constant `a`, rounded toward zero.
    Truncate(1);
    /// The position of element `b` of the list at position `a`, in table `c`.
    Element(2);
    /// The number at position `a` of table `c`.
    Load(1);
    /// The truth of "table `c` holds integers".
    IsInteger(0);
    /// `a` if the constant `b` is true, and otherwise the error with message `c`.
    Check(2);
    /// The number of passes that loop `c` has made.
    Index(0);
    /// The sum of `a` over loop `c`.
    Sum(1);
    /// The truth of `a` in every pass of loop `c`. No pass after a false one counts as used.
    All(1);
    /// The value of recurrence `c` at the start of a pass.
    State(0);
    /// The value of recurrence `c` after its loop.
    Last(0);
}

/// A pattern for the operations that no tape holds.
#[macro_export]
macro_rules! unlinked {
    () => {
        $crate::Op::And
            | $crate::Op::Or
            | $crate::Op::Not
            | $crate::Op::Provided
            | $crate::Op::Variable
            | $crate::Op::Number
            | $crate::Op::Inexact
            | $crate::Op::Infinity
            | $crate::Op::Undefined
            | $crate::Op::Truncate
            | $crate::Op::Element
            | $crate::Op::Load
            | $crate::Op::IsInteger
            | $crate::Op::Check
            | $crate::Op::Index
            | $crate::Op::Sum
            | $crate::Op::All
            | $crate::Op::State
            | $crate::Op::Last
    };
}

/// A pattern for the operations of a tape that are constant between their jumps.
#[macro_export]
macro_rules! stepwise {
    () => {
        $crate::Op::Floor
            | $crate::Op::Sign
            | $crate::Op::NonNegative
            | $crate::Op::Positive
            | $crate::Op::NonZero
            | $crate::Op::Whole
    };
}

impl Op {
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
