//! The backward sweep of constraint propagation: from what is asked of results to their operands.
//!
//! It removes only points at which some request fails. A step that is not defined everywhere also
//! cuts its operand to its domain, but only in lanes where its own result was narrowed: a result
//! that nothing needs, as in an arm that is not taken, is never narrowed.

use sbb_graph::unlinked;

use super::{Op, Order, Slot, Step, Tape};
use crate::arithmetic::{Interval, Lanes, Pack};

/// Requests on the slots of a forward sweep.
pub(crate) struct Narrowing<'a, L> {
    tape: &'a Tape,
    pub(crate) slots: &'a mut [Pack<L>],
    /// For each slot, the lanes in which it has been narrowed since its operands were.
    marks: &'a mut [u8],
    /// The lanes in which no point meets the requests.
    pub(crate) empty: L,
}

impl<'a, L: Lanes> Narrowing<'a, L> {
    /// `marks` is as long as `slots`; a sweep leaves those of the steps at zero.
    #[inline(always)]
    pub(crate) fn new(tape: &'a Tape, slots: &'a mut [Pack<L>], marks: &'a mut [u8]) -> Self {
        Self { tape, slots, marks, empty: L::zero() }
    }

    /// Asks that `slot` lie in `range`, in the lanes of `mask`.
    #[inline(always)]
    pub(crate) fn request(&mut self, slot: Slot, range: Pack<L>, mask: L) {
        let old = self.slots[slot as usize];
        if self.varies(slot) {
            self.set(slot, old.intersect(range).when(mask, old));
        } else {
            self.empty = self.empty | (old.intersect(range).is_empty() & mask);
        }
    }

    /// Asks that the truth value in `slot` hold.
    #[inline(always)]
    pub(crate) fn require(&mut self, slot: Slot) {
        self.request(slot, Pack::splat(TRUE), L::mask(true));
    }

    /// Passes all requests on, from the end of section `order` down to the variables.
    #[inline(always)]
    pub(crate) fn sweep(&mut self, order: Order) {
        L::enter(
            #[inline(always)]
            || {
                let first = self.tape.first_step();
                crate::arithmetic::work::count(self.tape.ends[order as usize]);
                for index in (0..self.tape.ends[order as usize]).rev() {
                    let lanes = std::mem::take(&mut self.marks[first + index]);
                    if lanes != 0 {
                        self.invert(self.tape.steps[index], self.slots[first + index], lanes);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn varies(&self, slot: Slot) -> bool {
        (slot as usize).wrapping_sub(self.tape.variables) >= self.tape.constants.len()
    }

    /// `new` lies within the slot's value, which is no constant.
    #[inline(always)]
    fn set(&mut self, slot: Slot, new: Pack<L>) {
        let old = std::mem::replace(&mut self.slots[slot as usize], new);
        self.marks[slot as usize] |= (new.lo.gt(old.lo) | new.hi.lt(old.hi)).bits() as u8;
        self.empty = self.empty | new.is_empty();
    }

    /// Narrows the operands of a step whose result is `z`.
    #[inline(always)]
    fn invert(&mut self, step: Step, z: Pack<L>, lanes: u8) {
        let (a, b) = (self.slots[step.a as usize], self.slots[step.b as usize]);
        macro_rules! operands {
            ($first:expr, $second:expr) => {{
                if self.varies(step.b) {
                    self.set(step.b, b.intersect($second));
                }
                if self.varies(step.a) {
                    // Read again: both operands may be one slot.
                    self.set(step.a, self.slots[step.a as usize].intersect($first));
                }
            }};
        }
        #[expect(clippy::wildcard_enum_match_arm, reason = "`operand` lists the rest")]
        match step.op {
            Op::Add => operands!(z - b, z - a),
            Op::Sub => operands!(z + b, a - z),
            Op::Mul => operands!(a.mul_reverse(b, z), b.mul_reverse(a, z)),
            Op::Scale if self.varies(step.a) => self.set(step.a, a.scale_reverse(b, z)),
            Op::Square if self.varies(step.a) => self.set(step.a, a.abs_reverse(z.sqrt())),
            Op::Min => operands!(-larger(-z, -b), -larger(-z, -a)),
            Op::Max => operands!(larger(z, b), larger(z, a)),
            Op::Select => {
                let c = self.slots[step.c as usize];
                self.request(step.a, Pack::splat(TRUE), c.intersect(z).is_empty());
                self.request(step.a, Pack::splat(FALSE), b.intersect(z).is_empty());
                let condition = self.slots[step.a as usize];
                self.request(step.b, z, condition.is_true());
                self.request(step.c, z, condition.is_false());
            }
            Op::Same => {
                self.request(step.a, z, L::from_bits(lanes.into()));
                self.request(step.b, z, L::from_bits(lanes.into()));
            }
            Op::Div => {
                let needed = L::from_bits(lanes.into());
                operands!((z * b).when(needed, a), b.mul_reverse(z, a).when(needed, b));
            }
            Op::Pow => {
                let plain = L::from_bits(lanes.into()) & a.lo.ge(L::zero());
                let (logarithm, base) = (z.ln(), a.ln());
                let root = base.mul_reverse(b, logarithm);
                // At a base of zero the logarithm says nothing, so only the upper end moves.
                let positive = a.lo.gt(L::zero()) | (z.lo.gt(L::zero()) & b.lo.gt(L::zero()));
                let solved = plain & !root.is_empty();
                let root = root.exp();
                let root = Pack::new(positive.select(root.lo, a.lo), root.hi);
                self.request(step.a, root, solved);
                self.request(step.b, b.mul_reverse(base, logarithm), plain & a.lo.gt(L::zero()));
            }
            _ => self.request(step.a, operand(step, a, z), L::from_bits(lanes.into())),
        }
    }
}

/// Truth values may have been widened by a few ulps.
const TRUE: Interval = Interval::raw(0.75, f64::INFINITY);
const FALSE: Interval = Interval::raw(f64::NEG_INFINITY, 0.25);

/// What `max(x, other) ∈ z` says of `x`.
#[inline(always)]
fn larger<L: Lanes>(z: Pack<L>, other: Pack<L>) -> Pack<L> {
    Pack::new(other.hi.lt(z.lo).select(z.lo, -L::infinity()), z.hi)
}

/// What the result `z` of a step says of its one operand `a`.
#[inline(always)]
fn operand<L: Lanes>(step: Step, a: Pack<L>, z: Pack<L>) -> Pack<L> {
    match step.op {
        Op::Neg => -z,
        Op::Recip => a.mul_reverse(z, Pack::splat(Interval::ONE)),
        Op::Powi => a.powi_reverse(step.c.cast_signed(), z),
        Op::Sqrt => z.square(),
        Op::Cbrt => z.powi(3),
        Op::Exp => z.ln(),
        Op::Ln => z.exp(),
        Op::Abs => a.abs_reverse(z),
        Op::Sin => a.sin_reverse(z),
        Op::Cos => a.cos_reverse(z),
        Op::ExpM1 => z.map(Interval::ln_1p),
        Op::Ln1p => z.map(Interval::exp_m1),
        Op::Asin => z.sin(),
        Op::Acos => z.cos(),
        Op::Atan => z.map(tangent_of_principal),
        Op::Sinh => z.map(Interval::asinh),
        Op::Cosh => a.abs_reverse(z.map(Interval::acosh)),
        Op::Tanh => z.map(Interval::atanh),
        Op::Asinh => z.map(Interval::sinh),
        Op::Acosh => z.map(Interval::cosh),
        Op::Erf => z.map(Interval::erf_preimage),
        Op::NonNegative | Op::Positive => {
            Pack::new(!z.is_true() & -L::infinity(), !z.is_false() & L::infinity())
        }
        Op::NonZero => Pack::zero().when(z.is_false(), a),
        Op::Floor => {
            Pack::new(z.map(|z| -(-z).floor()).lo, z.map(|z| z.floor() + Interval::ONE).hi)
        }
        // Their inverses have many branches, or gain little.
        Op::XLnX | Op::Tan | Op::Atan2 | Op::Sign | Op::Whole => a,
        // `invert` takes these, unless the operand is a constant.
        Op::Add | Op::Sub | Op::Mul | Op::Scale | Op::Div | Op::Square | Op::Pow => a,
        Op::Min | Op::Max | Op::Select | Op::Same | unlinked!() => a,
    }
}

/// The tangent of the part of `angle` between -π/2 and π/2.
fn tangent_of_principal(angle: Interval) -> Interval {
    let edge = Interval::PI.lo() / 2.0;
    let at = |end: f64| Interval::from(end.clamp(-edge, edge)).tan();
    Interval::raw(
        if angle.lo() > -edge { at(angle.lo()).lo() } else { f64::NEG_INFINITY },
        if angle.hi() < edge { at(angle.hi()).hi() } else { f64::INFINITY },
    )
}
