//! Straight-line code that the macro emits for a small function, in place of the interpreter.

use std::any::Any;

use super::lanes::Native;
use super::{Arithmetic, Lanes, Pack};

/// Fills the first slots of a tape's first two sections. `inputs` are its variables and constants.
pub trait Kernel {
    /// How many slots of each section.
    const STEPS: [usize; 2];
    /// The values and conditions.
    fn value<A: Arithmetic>(inputs: &[A], values: &mut [A]);
    /// The gradient, after the values.
    fn gradient<A: Arithmetic>(inputs: &[A], values: &[A], slopes: &mut [A]);
}

/// The two methods of a [`Kernel`] on four cells at once.
#[derive(Clone, Copy)]
#[allow(clippy::type_complexity)]
pub(crate) struct Sweeps<L> {
    pub(crate) steps: [usize; 2],
    pub(crate) value: fn(&[Pack<L>], &mut [Pack<L>]),
    pub(crate) gradient: fn(&[Pack<L>], &[Pack<L>], &mut [Pack<L>]),
}

/// A [`Kernel`], compiled for the best lanes of the target. Processors without them are too rare to
/// double every user's compile time.
#[derive(Clone, Copy)]
pub struct Compiled(Sweeps<Native>);

impl Compiled {
    /// Compiles `K` in the crate that calls this.
    #[must_use]
    pub const fn of<K: Kernel>() -> Self {
        Self(Sweeps {
            steps: K::STEPS,
            value: |inputs, values| super::enter!(Native, { K::value(inputs, values) }),
            gradient: |inputs, values, slopes| {
                super::enter!(Native, { K::gradient(inputs, values, slopes) })
            },
        })
    }

    /// `None` unless `L` is the native lanes.
    #[inline(always)]
    pub(crate) fn on<L: Lanes>(&self) -> Option<&Sweeps<L>> {
        (&self.0 as &dyn Any).downcast_ref()
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Compiled").field(&self.0.steps).finish()
    }
}
