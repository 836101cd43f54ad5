//! The readings of a tree: exact, in plain floats, and as an expression of a run-time model.

mod exact;
mod plain;
mod traced;

pub use traced::{Traced, is_too_close};

/// The operations that `$a` and `$b` have under the names of `f64`'s.
macro_rules! operation {
    ($name:expr, $a:expr, $b:expr) => {
        $crate::meaning::operation!($name, $a, $b;
            recip abs sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10 sin cos tan asin acos atan
            sinh cosh tanh asinh acosh atanh floor ceil round trunc to_degrees to_radians;
            min max powf hypot log atan2 rem_euclid)
    };
    ($name:expr, $a:expr, $b:expr; $($unary:ident)*; $($binary:ident)*) => {
        match $name {
            "+" => $a + $b,
            "-" => $a - $b,
            "*" => $a * $b,
            "/" => $a / $b,
            "neg" => -$a,
            $(stringify!($unary) => $a.$unary(),)*
            $(stringify!($binary) => $a.$binary($b),)*
            name => panic!("no meaning for {name}"),
        }
    };
}
use operation;
