//! The limits on a function. `docs/language.md` states them.

/// Brackets of any kind inside each other.
pub(crate) const BRACKETS: usize = 128;
/// Expressions and calls inside each other. A chain of operators or methods counts once.
pub(crate) const DEPTH: usize = 400;
/// Steps while loops are unrolled and calls inlined. An expression takes one to three.
pub(crate) const EVALUATIONS: usize = 2_500_000;
/// Distinct operations after that.
pub(crate) const OPERATIONS: usize = 200_000;
/// Variables.
pub(crate) const VARIABLES: i64 = 1_000;
/// Elements of a local array.
pub(crate) const ELEMENTS: i64 = 100_000;
/// Passes of a loop that is unrolled. A longer one is compiled like a loop over data.
pub(crate) const UNROLLED: i64 = 1_024;
/// Numbers other than sums that a loop of run-time length carries. The linker recurses on them.
pub(crate) const CARRIED: usize = 200;
/// Combinations of the values that the attribute lists for const generics.
pub(crate) const INSTANCES: usize = 64;
