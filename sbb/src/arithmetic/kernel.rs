//! The code that the macro emits in place of the interpreter.

use std::any::{Any, TypeId};
use std::ops::Range;

use super::lanes::Native;
use super::pack::exp_of_floats;
use super::{Arithmetic, Backend, Pack};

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
type Fill<A> = unsafe fn(&[u32], &mut [A], Range<usize>);

/// A [`Run`], compiled for floats and for the best lanes of the target. Processors without them are
/// too rare to double every user's compile time.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub(crate) pattern: &'static [[u32; 4]],
    /// The operations of its first eight steps, a byte each, and the mask of those bytes.
    pub(crate) head: [u64; 2],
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

/// Not through `enter!`, which would add a second call to each.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
fn repeat_on_lanes<R: Run>(inputs: &[u32], slots: &mut [Pack<Native>], range: Range<usize>) {
    repeat::<R, _>(inputs, slots, range);
}

impl Piece {
    /// Compiles `R` in the crate that calls this.
    #[must_use]
    pub const fn of<R: Run>() -> Self {
        let (mut head, mut place) = ([0; 2], 0);
        while place < R::PATTERN.len() && place < 8 {
            head[0] |= (R::PATTERN[place][0] as u64) << (8 * place);
            head[1] |= 0xff << (8 * place);
            place += 1;
        }
        Self { pattern: R::PATTERN, head, floats: repeat::<R, f64>, lanes: repeat_on_lanes::<R> }
    }

    #[inline(always)]
    pub(crate) fn serves<A: 'static>() -> bool {
        [TypeId::of::<f64>(), TypeId::of::<Pack<Native>>()].contains(&TypeId::of::<A>())
    }

    /// Runs its [`Fill`]. It must [serve](Self::serves) `A`.
    #[inline(always)]
    pub(crate) fn fill<A: 'static>(&self, inputs: &[u32], slots: &mut [A], range: Range<usize>) {
        let both: [&dyn Any; 2] = [&self.floats, &self.lanes];
        let fill: Option<&Fill<A>> = both[0].downcast_ref().or_else(|| both[1].downcast_ref());
        // SAFETY: only the one for lanes needs their instructions, and only a `Backend` of this
        // processor runs code on such lanes.
        unsafe { fill.expect("the piece serves this type")(inputs, slots, range) }
    }
}

/// An objective of `N` variables in plain floats. It skips the care for zero times infinity: where
/// that would matter, a result is NaN.
pub trait Formula<const N: usize> {
    /// The value and whether it is defined, and the gradient. The constants are those of its tape,
    /// the counts those of its loops, and `exp` takes four numbers at once.
    fn at(
        x: &[f64],
        constants: &[f64],
        counts: &[usize],
        exp: impl Fn([f64; 4]) -> [f64; 4],
    ) -> ([f64; 2], [f64; N]);
}

type Code = unsafe fn(&[f64], &[f64], &[usize], &mut [f64]) -> Option<f64>;

/// A compiled [`Formula`] that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AtPoint(Code);

impl AtPoint {
    /// It fills the gradient unless that is empty, and gives the value only if the function is
    /// defined and all numbers are finite.
    #[inline(always)]
    pub(crate) fn call(
        self,
        x: &[f64],
        constants: &[f64],
        counts: &[usize],
        gradient: &mut [f64],
    ) -> Option<f64> {
        // SAFETY: only `Kernel::at_point` makes this type, on a processor with the best lanes.
        unsafe { self.0(x, constants, counts, gradient) }
    }
}

/// Not through `enter!`, whose closure would add a quarter to the time of a small function.
#[expect(clippy::redundant_closure, reason = "only a closure is sure to be inlined")]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
fn at_point<const N: usize, F: Formula<N>>(
    x: &[f64],
    constants: &[f64],
    counts: &[usize],
    gradient: &mut [f64],
) -> Option<f64> {
    // Apart, so that the first leaves out the work for the gradient.
    let ([value, defined], slopes) = if gradient.is_empty() {
        (
            F::at(
                x,
                constants,
                counts,
                #[inline(always)]
                |x| exp_of_floats::<Native>(x),
            )
            .0,
            [0.0; N],
        )
    } else {
        let both = F::at(
            x,
            constants,
            counts,
            #[inline(always)]
            |x| exp_of_floats::<Native>(x),
        );
        gradient.copy_from_slice(&both.1);
        both
    };
    // One test for all, as a NaN or an infinity spoils the sum.
    let mut sum = x[..N].iter().sum::<f64>() + value;
    for slope in slopes {
        sum += slope;
    }
    (defined > 0.5 && sum.is_finite()).then_some(value)
}

/// What the macro has compiled of a function.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    pub(crate) pieces: &'static [Piece],
    at_point: Option<Code>,
}

impl Kernel {
    /// The longest pieces come first.
    #[must_use]
    pub const fn new(pieces: &'static [Piece]) -> Self {
        Self { pieces, at_point: None }
    }

    /// Compiles `F`, the program that the macro prepared, in the crate that calls this.
    #[must_use]
    pub const fn with<const N: usize, F: Formula<N>>(self) -> Self {
        Self { at_point: Some(at_point::<N, F>), ..self }
    }

    /// `None` also on a processor without the best lanes, which must never run that code.
    pub(crate) fn at_point(self) -> Option<AtPoint> {
        self.at_point.filter(|_| Backend::fastest() != Backend::PORTABLE).map(AtPoint)
    }
}
