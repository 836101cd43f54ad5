//! Slopes of the slots of a tape, on four cells at once.
//!
//! For `x` in a box and `c` in a centre inside it, a slot `v` has `v(x) - v(c) = s · (x - c)` for
//! some `s` in its slope. That holds where `Row::continuous` is true on the box, and for a
//! gradient entry where `Row::smooth` is. In several variables `s` is not unique, so a slope must
//! not be intersected with another slope or with the gradient.

mod rules;

use super::{Op, Order, Slot, Tape};
use crate::arithmetic::{Buffer, Lanes, Pack, Padded};

/// A work space for the slopes of one tape.
#[derive(Clone)]
pub(crate) struct Slopes<L> {
    /// The slope of each step by `a` and by `b`; for `Select`, the shares of its two arms.
    local: Buffer<[Pack<L>; 2]>,
    /// By slot: the sums of the last sweep, which count only where `reached` is set.
    sums: Buffer<Pack<L>>,
    reached: Vec<bool>,
}

impl<L: Lanes> Slopes<L> {
    pub(crate) fn new() -> Self {
        Self { local: Buffer::new_in(Padded), sums: Buffer::new_in(Padded), reached: Vec::new() }
    }

    /// Finds the local slopes from two forward sweeps up to `order`. With the same slice for both,
    /// they are plain derivatives.
    pub(crate) fn prepare(
        &mut self,
        tape: &Tape,
        over_box: &[Pack<L>],
        at_centre: &[Pack<L>],
        order: Order,
    ) {
        let (first, count) = (tape.first_step(), tape.ends[order as usize]);
        self.local.resize(count, [Pack::zero(); 2]);
        self.sums.resize(first + count, Pack::zero());
        self.reached.resize(first + count, false);
        let plain = std::ptr::eq(over_box.as_ptr(), at_centre.as_ptr());
        L::enter(
            #[inline(always)]
            || {
                for (index, &step) in tape.steps[..count].iter().enumerate() {
                    if !matches!(step.op, Op::Add | Op::Sub | Op::Neg) {
                        let [a, b, value] = [step.a as usize, step.b as usize, first + index];
                        self.local[index] = rules::local(
                            step,
                            rules::Span { over: over_box[a], centre: at_centre[a], plain },
                            rules::Span { over: over_box[b], centre: at_centre[b], plain },
                            rules::Span { over: over_box[value], centre: at_centre[value], plain },
                        );
                    }
                }
            },
        );
    }

    /// Reverse mode: writes the slope of `slot` by each variable to the start of `out`.
    pub(crate) fn pull_back(&mut self, tape: &Tape, slot: Slot, out: &mut [Pack<L>]) {
        let (first, slot) = (tape.first_step(), slot as usize);
        self.reached[..first.max(slot)].fill(false);
        L::enter(
            #[inline(always)]
            || {
                self.seed(slot);
                for place in (first..=slot).rev() {
                    if self.reached[place] {
                        self.cross::<false>(tape, place);
                    }
                }
                for variable in 0..tape.variables {
                    out[variable] = self.slope(variable as Slot);
                }
            },
        );
    }

    /// Forward mode: finds the slope of every prepared slot by `variable`, for [`Slopes::slope`].
    pub(crate) fn push_forward(&mut self, tape: &Tape, variable: usize) {
        self.reached.fill(false);
        L::enter(
            #[inline(always)]
            || {
                self.seed(variable);
                for place in tape.first_step()..self.sums.len() {
                    self.cross::<true>(tape, place);
                }
            },
        );
    }

    /// The slopes of the step with this index by its operands, unless it is a sum or a negation.
    #[inline(always)]
    pub(super) fn local(&self, index: usize) -> [Pack<L>; 2] {
        self.local[index]
    }

    /// After [`Slopes::push_forward`]: the slope of `slot` by that variable.
    #[inline(always)]
    pub(crate) fn slope(&self, slot: Slot) -> Pack<L> {
        if self.reached[slot as usize] { self.sums[slot as usize] } else { Pack::zero() }
    }

    #[inline(always)]
    fn seed(&mut self, slot: usize) {
        self.sums[slot] = Pack::point(L::splat(1.0));
        self.reached[slot] = true;
    }

    #[inline(always)]
    fn add(&mut self, slot: usize, term: Pack<L>) {
        self.sums[slot] = if self.reached[slot] { self.sums[slot] + term } else { term };
        self.reached[slot] = true;
    }

    /// Carries sums along the edges between the step at `place` and its operands.
    #[inline(always)]
    fn cross<const FORWARD: bool>(&mut self, tape: &Tape, place: usize) {
        let index = place - tape.first_step();
        let step = tape.steps[index];
        macro_rules! edge {
            ($operand:expr, |$sum:ident| $term:expr) => {{
                let operand = $operand as usize;
                let (from, to) = if FORWARD { (operand, place) } else { (place, operand) };
                if if FORWARD { self.reached[from] } else { tape.constant($operand).is_none() } {
                    let $sum = self.sums[from];
                    self.add(to, $term);
                }
            }};
        }
        #[expect(clippy::wildcard_enum_match_arm, reason = "`rules::local` lists them all")]
        match step.op {
            Op::Add => {
                edge!(step.a, |sum| sum);
                edge!(step.b, |sum| sum);
            }
            Op::Sub => {
                edge!(step.a, |sum| sum);
                edge!(step.b, |sum| -sum);
            }
            Op::Neg => edge!(step.a, |sum| -sum),
            Op::Scale => edge!(step.a, |sum| sum.scale(self.local[index][0])),
            Op::Same => edge!(step.a, |sum| sum),
            op if op.arity() == 2 => {
                edge!(step.a, |sum| sum * self.local[index][0]);
                edge!(step.b, |sum| sum * self.local[index][1]);
            }
            Op::Select => {
                edge!(step.a, |sum| sum * rules::jump(self.local[index][0]));
                edge!(step.b, |sum| sum * self.local[index][0]);
                edge!(step.c, |sum| sum * self.local[index][1]);
            }
            _ => edge!(step.a, |sum| sum * self.local[index][0]),
        }
    }
}
