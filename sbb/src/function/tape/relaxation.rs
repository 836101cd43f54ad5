//! An affine function below a slot, from a tangent or secant of each step.
//!
//! Each step's change from the centre is written as slopes times its operands' changes, plus an
//! error. A reverse sweep carries the weight `y` of each step in the result. The sign of `y` says
//! which side of the error matters, and the slopes are chosen to make that side small: a tangent
//! where `y` times the step is convex, a secant where it is concave, a McCormick plane for a product.
//! Any slopes would be right, as the errors are enclosed. For a function that is convex by
//! composition the result is its tangent plane. It needs the function defined at the centre, and
//! holds at the points where it is defined, continuous or not.

use sbb_graph::{stepwise, unlinked};

use super::{Op, Slopes, Slot, Step, Tape};
use crate::arithmetic::{Buffer, Interval, Lanes, Pack, Padded, enter};

/// An operand or result over the cell and at the centre.
#[derive(Clone, Copy)]
struct Range<L> {
    over: Pack<L>,
    centre: Pack<L>,
}

impl<L: Lanes> Range<L> {
    #[inline(always)]
    fn change(self) -> Pack<L> {
        self.over - self.centre
    }
}

pub(crate) struct Relaxation<L> {
    weights: Buffer<Option<Pack<L>>>,
    /// Slots that are known to be convex in the variables, in rising order.
    convex: Vec<Slot>,
}

impl<L: Lanes> Relaxation<L> {
    pub(crate) fn new(convex: Vec<Slot>) -> Self {
        Self { weights: Buffer::new_in(Padded), convex }
    }

    /// Sets `linear` and returns `constant` such that the sum of `terms`, each a slot times a number,
    /// lies in `constant + linear · (x - c)`.
    /// `tangents` is prepared with `at` as its own centre.
    pub(crate) fn relax(
        &mut self,
        tape: &Tape,
        [over, at]: [&[Pack<L>]; 2],
        tangents: &mut Slopes<L>,
        terms: &[(Slot, Pack<L>)],
        linear: &mut [Pack<L>],
    ) -> Pack<L> {
        let first = tape.first_step();
        self.weights.clear();
        self.weights.resize(first + tape.ends[0], None);
        enter!(L, {
            let mut constant = Pack::zero();
            for &(slot, weight) in terms {
                self.add(slot, weight);
                constant = constant + weight * at[slot as usize];
            }
            for place in (first..self.weights.len()).rev() {
                let Some(y) = self.weights[place] else { continue };
                if self.convex.binary_search(&(place as Slot)).is_ok() && y.lo.ge(L::zero()).all() {
                    tangents.pull_back(tape, place as Slot, linear);
                    if self.add_tangent_plane(y, linear) {
                        constant.hi = L::infinity();
                        continue;
                    }
                }
                let step = tape.steps[place - first];
                let range = |slot: usize| Range { over: over[slot], centre: at[slot] };
                let (a, b, z) = (range(step.a as usize), range(step.b as usize), range(place));
                let rising = (y.lo + y.hi).ge(L::zero());
                #[expect(clippy::wildcard_enum_match_arm, reason = "`curvature` lists the rest")]
                let (by_a, by_b, error) = match step.op {
                    Op::Select => {
                        let (then, otherwise) = (a.over.is_true(), a.over.is_false());
                        constant = constant + Pack::zero().when(then | otherwise, y * z.change());
                        for (arm, taken) in [(step.b, then), (step.c, otherwise)] {
                            if taken.any() {
                                self.add(arm, y.when(taken, Pack::zero()));
                            }
                        }
                        continue;
                    }
                    Op::Same => {
                        self.add(step.a, y);
                        continue;
                    }
                    Op::Add | Op::Sub => {
                        self.add(step.a, y);
                        self.add(step.b, if step.op == Op::Add { y } else { -y });
                        continue;
                    }
                    Op::Neg | Op::Scale => {
                        self.add(step.a, if step.op == Op::Neg { -y } else { y.scale(b.over) });
                        continue;
                    }
                    Op::Mul => product(
                        a,
                        b,
                        z,
                        rising,
                        tape.constant(step.a).is_some(),
                        tape.constant(step.b).is_some(),
                    ),
                    Op::Div => quotient(a, b, z, rising, tape.constant(step.a).is_some()),
                    Op::Min | Op::Max => {
                        extremum(step.op, [a, b, z], tangents.local(place - first), rising)
                    }
                    _ => {
                        let (slope, error) = curve(
                            step,
                            [a, b, z],
                            tangents.local(place - first)[0],
                            rising,
                            tape.constant(step.b),
                        );
                        (slope, None, error)
                    }
                };
                constant = constant + y * error;
                if by_a.magnitude().gt(L::zero()).any() {
                    self.add(step.a, y * by_a);
                }
                if let Some(by_b) = by_b {
                    self.add(step.b, y * by_b);
                }
            }
            for (slope, weight) in linear.iter_mut().zip(&self.weights) {
                *slope = weight.unwrap_or(Pack::zero());
            }
            constant
        })
    }

    /// Puts a convex slot's tangent plane in its place, unless it has none at the centre.
    #[inline(always)]
    fn add_tangent_plane(&mut self, weight: Pack<L>, gradient: &[Pack<L>]) -> bool {
        for slope in gradient {
            if !slope.is_bounded().all() {
                return false;
            }
        }
        for (variable, &slope) in gradient.iter().enumerate() {
            self.add(variable as Slot, weight * slope);
        }
        true
    }

    #[inline(always)]
    fn add(&mut self, slot: Slot, term: Pack<L>) {
        let weight = &mut self.weights[slot as usize];
        *weight = Some(match *weight {
            Some(sum) => sum + term,
            None => term,
        });
    }
}

/// The slopes by `a` and `b`, and the error.
type Plane<L> = (Pack<L>, Option<Pack<L>>, Pack<L>);

/// With a corner `(α, β)`: `ab = βa + αb - αβ + (a - α)(b - β)`, and the last term has one sign.
fn product<L: Lanes>(
    a: Range<L>,
    b: Range<L>,
    z: Range<L>,
    rising: L,
    fixed_a: bool,
    fixed_b: bool,
) -> Plane<L> {
    enter!(L, {
        if fixed_a || fixed_b {
            return (b.centre, Some(a.centre), Pack::zero());
        }
        let (first, second) =
            (rising.select(b.over.lo, b.over.hi), rising.select(b.over.hi, b.over.lo));
        let low = ((a.centre.lo - a.over.lo) * (b.centre.lo - first)).abs();
        let high = ((a.over.hi - a.centre.lo) * (b.centre.lo - second)).abs();
        let from_low = low.le(high) | !high.is_finite();
        let alpha = Pack::point(from_low.select(a.over.lo, a.over.hi).finite_or_zero());
        let beta = Pack::point(from_low.select(first, second).finite_or_zero());
        let error = (a.over - alpha) * (b.over - beta) - (a.centre - alpha) * (b.centre - beta);
        let usable = rising.select(error.lo, error.hi).is_finite();
        (
            beta.when(usable, Pack::zero()),
            Some(alpha.when(usable, Pack::zero())),
            error.when(usable, z.change()),
        )
    })
}

/// `a` times the reciprocal of `b`.
fn quotient<L: Lanes>(a: Range<L>, b: Range<L>, z: Range<L>, rising: L, fixed_a: bool) -> Plane<L> {
    enter!(L, {
        let inverse = Range { over: b.over.recip(), centre: b.centre.recip() };
        let (by_a, by_inverse, error) = product(a, inverse, z, rising, fixed_a, false);
        let by_inverse = by_inverse.unwrap_or(Pack::zero());
        let rising = (by_inverse.lo + by_inverse.hi).ge(L::zero()).select(rising, !rising);
        let step = Step { op: Op::Recip, a: 0, b: 0, c: 0 };
        let (slope, bend) = curve(step, [b, b, inverse], -inverse.centre.square(), rising, None);
        (by_a, Some(by_inverse * slope), error + by_inverse * bend)
    })
}

/// A maximum is convex and a minimum concave; either is linear where one operand always wins.
fn extremum<L: Lanes>(
    op: Op,
    [a, b, z]: [Range<L>; 3],
    tangent: [Pack<L>; 2],
    rising: L,
) -> Plane<L> {
    enter!(L, {
        let side = Pack::splat(if op == Op::Max {
            Interval::NON_NEGATIVE
        } else {
            -Interval::NON_NEGATIVE
        });
        let decided = a.over.intersect(b.over).is_empty();
        let touches = decided | if op == Op::Max { rising } else { !rising };
        let error = Pack::zero().when(decided, side.when(touches, z.change()));
        (
            tangent[0].when(touches, Pack::zero()),
            Some(tangent[1].when(touches, Pack::zero())),
            error,
        )
    })
}

/// The lanes in which a step is convex in `a` where it is defined, and those where it is concave.
#[inline(always)]
fn curvature<L: Lanes>(step: Step, a: Pack<L>, z: Pack<L>, exponent: Option<Interval>) -> (L, L) {
    let (yes, no) = (L::mask(true), L::zero());
    let (above, below) = (a.lo.ge(no), a.hi.le(no));
    match step.op {
        Op::Square | Op::Exp | Op::ExpM1 | Op::Cosh | Op::Abs | Op::XLnX => (yes, no),
        Op::Sqrt | Op::Ln | Op::Ln1p => (no, yes),
        Op::Acosh => (no, a.lo.ge(L::splat(1.0))),
        Op::Powi if step.c.is_multiple_of(2) => {
            (above | below | L::mask(step.c.cast_signed() > 0), no)
        }
        Op::Powi | Op::Recip | Op::Sinh => (above, below & !above),
        Op::Cbrt | Op::Atan | Op::Tanh | Op::Asinh | Op::Erf => (below & !above, above),
        Op::Sin | Op::Cos => (z.hi.le(no) & z.lo.lt(no), z.lo.ge(no)),
        Op::Pow => match exponent {
            Some(p) if p.lo() >= 1.0 || p.hi() <= 0.0 => (above, no),
            Some(p) if p.lo() >= 0.0 && p.hi() <= 1.0 => (no, above),
            _ => (no, no),
        },
        Op::Tan | Op::Asin | Op::Acos | Op::Atan2 | stepwise!() => (no, no),
        // `relax` takes these.
        Op::Add | Op::Sub | Op::Mul | Op::Scale | Op::Div | Op::Neg => (no, no),
        Op::Min | Op::Max | Op::Select | Op::Same | unlinked!() => (no, no),
    }
}

/// The slope and error of any other step. With no slope, the error is the step's whole change.
fn curve<L: Lanes>(
    step: Step,
    [a, b, z]: [Range<L>; 3],
    tangent: Pack<L>,
    rising: L,
    exponent: Option<Interval>,
) -> (Pack<L>, Pack<L>) {
    enter!(L, {
        let (convex, concave) = curvature(step, a.over, z.over, exponent);
        let touches = rising.select(convex, concave) & tangent.is_bounded();
        let spans = rising.select(concave, convex);
        let (mut slope, mut error) = (Pack::zero(), z.change());
        if matches!(step.op, Op::Sin | Op::Cos) {
            // Across an inflection, Taylor's remainder beats the whole change on a short stretch.
            let short = a.over.width().lt(L::splat(2.0));
            let bend = -(z.over * a.change().square()).scale(Pack::point(L::splat(0.5)));
            (slope, error) = (tangent.when(short, slope), bend.when(short, error));
        }
        if touches.any() {
            let side = Pack::new(concave & -L::infinity(), convex & L::infinity());
            let rest = (z.change() - tangent * a.change()).intersect(side);
            (slope, error) = (tangent.when(touches, slope), rest.when(touches, error));
        }
        if spans.any() {
            let is_cut = matches!(step.op, Op::Sqrt | Op::XLnX);
            let start = if is_cut { a.over.lo.max(L::zero()) } else { a.over.lo };
            let ends =
                [Pack::point(start.finite_or_zero()), Pack::point(a.over.hi.finite_or_zero())];
            let values = [step.apply(ends[0], b.over), step.apply(ends[1], b.over)];
            let secant = Pack::point(
                ((values[1].lo - values[0].lo) / (ends[1].lo - ends[0].lo)).finite_or_zero(),
            );
            let spans =
                spans & a.over.is_bounded() & values[0].is_bounded() & values[1].is_bounded();
            let miss = (values[0] - secant * (ends[0] - a.centre))
                .hull(values[1] - secant * (ends[1] - a.centre))
                - z.centre;
            // A convex error is highest at an end, and a concave one lowest.
            let rest = z.change() - secant * a.change();
            let rest = Pack::new(concave.select(miss.lo, rest.lo), convex.select(miss.hi, rest.hi));
            (slope, error) = (secant.when(spans, slope), rest.when(spans, error));
        }
        (slope, error)
    })
}
