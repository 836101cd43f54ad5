//! Straight-line code that the macro emits for a small objective, in place of the interpreter.

use crate::arithmetic::{Arithmetic, Pack, Sweeps};

/// Fills the same slots as the tape's first two sections.
pub trait Kernel {
    /// The values and conditions.
    fn value<A: Arithmetic>(slots: &mut [A]);
    /// The gradient, after the values.
    fn gradient<A: Arithmetic>(slots: &mut [A]);
}

/// Runs the value section, the gradient section, or both.
pub(crate) type Sweep<L> = Option<fn(&mut [Pack<L>], bool, bool)>;

/// A [`Kernel`], compiled for SIMD lanes.
#[derive(Clone, Copy, Debug)]
pub struct Compiled(pub(super) Sweeps);

impl Compiled {
    /// Compiles `K` in the crate that calls this.
    #[must_use]
    pub const fn of<K: Kernel>() -> Self {
        Self(Sweeps::of::<K>())
    }
}
