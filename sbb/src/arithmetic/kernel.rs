//! The code that the macro emits in place of the interpreter.

use std::any::{Any, TypeId};
use std::ops::Range;

use super::lanes::Native;
use super::{Arithmetic, Pack};

/// A run of steps as straight-line code.
pub trait Run {
    /// The steps, as `sbb_graph::pieces::link` gives them.
    const PATTERN: &'static [[u32; 4]];
    /// How many inputs they take.
    const INPUTS: usize;

    /// For each step, `inputs` has the slots of its operands from before the run, and after those
    /// of a product their signs as [`Arithmetic::mul_signed`] takes them: `b`'s plus 4 times `a`'s.
    fn fill<A: Arithmetic>(inputs: &[u32], before: &[A], own: &mut [A]);
}

/// Fills a range of slots with one run after another, given all their inputs.
pub(crate) type Fill<A> = fn(&[u32], &mut [A], Range<usize>);

/// A [`Run`], compiled for floats and for the best lanes of the target. Processors without them are
/// too rare to double every user's compile time.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub(crate) pattern: &'static [[u32; 4]],
    floats: Fill<f64>,
    lanes: Fill<Pack<Native>>,
}

#[inline(always)]
fn repeat<R: Run, A: Arithmetic>(mut inputs: &[u32], slots: &mut [A], mut range: Range<usize>) {
    while range.start < range.end {
        let (before, rest) = slots.split_at_mut(range.start);
        let (own_inputs, later) = inputs.split_at(R::INPUTS);
        R::fill(own_inputs, before, &mut rest[..R::PATTERN.len()]);
        (inputs, range.start) = (later, range.start + R::PATTERN.len());
    }
}

impl Piece {
    /// Compiles `R` in the crate that calls this.
    #[must_use]
    pub const fn of<R: Run>() -> Self {
        Self {
            pattern: R::PATTERN,
            floats: repeat::<R, f64>,
            lanes: |inputs, slots, range| {
                super::enter!(Native, { repeat::<R, _>(inputs, slots, range) })
            },
        }
    }

    #[inline(always)]
    pub(crate) fn serves<A: 'static>() -> bool {
        [TypeId::of::<f64>(), TypeId::of::<Pack<Native>>()].contains(&TypeId::of::<A>())
    }

    /// `None` unless it [serves](Self::serves) `A`.
    #[inline(always)]
    pub(crate) fn on<A: 'static>(&self) -> Option<Fill<A>> {
        let both: [&dyn Any; 2] = [&self.floats, &self.lanes];
        both[0].downcast_ref().or_else(|| both[1].downcast_ref()).copied()
    }
}

/// An objective at a point in plain floats, from its tape's constants and the counts of its loops.
/// It fills the gradient unless that is empty.
///
/// It skips the care for zero times infinity, so it gives a value only [`if_ordinary`].
pub(crate) type AtPoint = fn(&[f64], &[f64], &[usize], &mut [f64]) -> Option<f64>;

/// `value`, if the function is defined and no number is NaN or infinite.
#[inline(always)]
#[must_use]
pub fn if_ordinary<const N: usize>(
    value: f64,
    defined: f64,
    x: &[f64],
    slopes: &[f64],
) -> Option<f64> {
    let mut is_ordinary = defined > 0.5 && value.is_finite();
    for (x, slope) in x[..N].iter().zip(&slopes[..N]) {
        is_ordinary &= (x + slope).abs() < f64::INFINITY;
    }
    is_ordinary.then_some(value)
}

/// What the macro has compiled of a function.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// The longest come first.
    pub pieces: &'static [Piece],
    /// For the program that the macro prepared.
    pub at_point: Option<AtPoint>,
}
