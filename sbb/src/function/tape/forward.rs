//! Evaluation of a tape, on any number type.

use std::ops::Range;

use super::{Op, Order, Step, Tape};
use crate::arithmetic::{Arithmetic, Buffer, Constant, Lanes, Pack, buffer, work};

impl Step {
    /// The operation, which is not `Select`, on these operands.
    pub(crate) fn apply<L: Lanes>(self, a: Pack<L>, b: Pack<L>) -> Pack<L> {
        crate::arithmetic::enter!(L, { Self { a: 0, b: 1, ..self }.evaluate(&[a, b]) })
    }

    #[inline(always)]
    pub(crate) fn evaluate<A: Arithmetic>(self, slots: &[A]) -> A {
        let a = slots[self.a as usize];
        let b = || slots[self.b as usize];
        match self.op {
            Op::Add => A::add(a, b()),
            Op::Sub => A::sub(a, b()),
            Op::Mul => A::mul(a, b()),
            Op::Scale => A::scale(a, b()),
            Op::Div => A::div(a, b()),
            Op::Neg => A::neg(a),
            Op::Recip => A::recip(a),
            Op::Square => A::square(a),
            Op::Powi => A::powi(a, self.c.cast_signed()),
            Op::Pow => A::pow(a, b()),
            Op::Sqrt => A::sqrt(a),
            Op::Cbrt => A::cbrt(a),
            Op::Exp => A::exp(a),
            Op::ExpM1 => A::exp_m1(a),
            Op::Ln => A::ln(a),
            Op::Ln1p => A::ln_1p(a),
            Op::XLnX => A::x_ln_x(a),
            Op::Sin => A::sin(a),
            Op::Cos => A::cos(a),
            Op::Tan => A::tan(a),
            Op::Asin => A::asin(a),
            Op::Acos => A::acos(a),
            Op::Atan => A::atan(a),
            Op::Atan2 => A::atan2(a, b()),
            Op::Sinh => A::sinh(a),
            Op::Cosh => A::cosh(a),
            Op::Tanh => A::tanh(a),
            Op::Asinh => A::asinh(a),
            Op::Acosh => A::acosh(a),
            Op::Erf => A::erf(a),
            Op::Abs => A::abs(a),
            Op::Min => A::min(a, b()),
            Op::Max => A::max(a, b()),
            Op::Floor => A::floor(a),
            Op::Sign => A::sign(a),
            Op::NonNegative => A::non_negative(a),
            Op::Positive => A::positive(a),
            Op::NonZero => A::non_zero(a),
            Op::Whole => A::whole(a),
            Op::Select => A::select(a, b(), slots[self.c as usize]),
            Op::Same => A::same(a, b()),
            sbb_graph::unlinked!() => unreachable!(),
        }
    }
}

impl Tape {
    /// A work space for the sections up to `order`, with the constants in place.
    pub(crate) fn slots<A: Arithmetic>(&self, order: Order) -> Vec<A> {
        let zero = A::constant(Constant::exact(0.0));
        let count = self.first_step() + self.ends[order as usize];
        let mut slots = Vec::with_capacity(count);
        slots.resize(self.variables, zero);
        slots.extend(self.constants.iter().map(|&constant| A::constant(constant)));
        slots.resize(count, zero);
        slots
    }

    /// The same for four cells.
    pub(crate) fn lane_slots<L: Lanes>(&self, order: Order) -> Buffer<Pack<L>> {
        let mut slots = buffer(Pack::zero(), self.first_step() + self.ends[order as usize]);
        for (slot, constant) in slots[self.variables..].iter_mut().zip(&self.constants) {
            *slot = Pack::splat(constant.enclosure);
        }
        slots
    }

    /// Fills the sections `from..=to`, given the variables and the sections before.
    pub(crate) fn forward<A: Arithmetic>(&self, slots: &mut [A], from: Order, to: Order) {
        self.run(slots, from as usize..to as usize + 1, self.section(from, to), Self::interpret);
    }

    /// [`Tape::forward`] on four cells at once.
    #[inline]
    pub(crate) fn forward_lanes<L: Lanes>(&self, slots: &mut [Pack<L>], from: Order, to: Order) {
        let sections = from as usize..to as usize + 1;
        self.run(slots, sections, self.section(from, to), Self::interpret_lanes);
    }

    #[inline(always)]
    pub(crate) fn interpret_lanes<L: Lanes>(&self, slots: &mut [Pack<L>], steps: Range<usize>) {
        #[inline(never)]
        fn run<L: Lanes>(tape: &Tape, slots: &mut [Pack<L>], steps: Range<usize>) {
            crate::arithmetic::enter!(L, { tape.interpret_inline(slots, steps) });
        }
        if !steps.is_empty() {
            run(self, slots, steps);
        }
    }

    #[inline(never)]
    pub(crate) fn interpret<A: Arithmetic>(&self, slots: &mut [A], steps: Range<usize>) {
        self.interpret_inline(slots, steps);
    }

    #[inline(always)]
    fn interpret_inline<A: Arithmetic>(&self, slots: &mut [A], steps: Range<usize>) {
        work::count(steps.len());
        let first = self.first_step() + steps.start;
        for (offset, step) in self.steps[steps].iter().enumerate() {
            slots[first + offset] = step.evaluate(slots);
        }
    }
}
