//! One step of a tape.

use super::Op;

/// The index of a value in a tape's work space.
pub(crate) type Slot = u32;

/// An operation and its operands. An operation with one operand has `b == a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub(crate) op: Op,
    pub(crate) a: Slot,
    pub(crate) b: Slot,
    /// The third operand of `Select`, the exponent of `Powi`, and otherwise 0.
    pub(crate) c: u32,
}
