//! Enclosures that hold all the way to a pole, or to infinity.
//!
//! Intervals alone say nothing of `∞ - ∞`, `0 · ∞` or `0 / 0`. Here every quantity is a short sum of
//! powers of one parameter `t` in `(0, 1]`, with interval coefficients: for each `t`, it lies in
//! `Σ coefficient · t^power`. Powers cancel exactly, and the lowest decides as `t` goes to zero.

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step, Tape};

/// Powers are whole multiples of `1 / UNIT`.
pub(crate) const UNIT: i32 = 16;
const MOST_TERMS: usize = 5;
const HIGHEST_POWER: f64 = 1e6;
/// `t` to any power above zero, and below.
const SHRINKS: Interval = Interval::raw(0.0, 1.0);
const GROWS: Interval = Interval::raw(1.0, f64::INFINITY);

/// Powers in rising order, each with its coefficient.
#[derive(Clone, Debug)]
pub(crate) struct Series(Vec<(i32, Interval)>);

impl Series {
    pub(crate) fn new(terms: impl IntoIterator<Item = (i32, Interval)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, first| {
            later.0 == first.0 && {
                first.1 += later.1;
                true
            }
        });
        terms.retain(|term| term.1 != Interval::ZERO);
        if terms.len() > MOST_TERMS {
            terms[MOST_TERMS - 1] = factored(&terms[MOST_TERMS - 1..]);
            terms.truncate(MOST_TERMS);
        }
        Self(terms)
    }

    fn constant(range: Interval) -> Self {
        Self::new([(0, range)])
    }

    /// The whole sum as one term, of the lowest power.
    pub(crate) fn leading(&self) -> (i32, Interval) {
        factored(&self.0)
    }

    /// Encloses it for every `t`.
    pub(crate) fn range(&self) -> Interval {
        let mut range = Interval::ZERO;
        // Either a term is added to the rest as it is, or its power is taken out of both.
        for (index, &(power, coefficient)) in self.0.iter().enumerate().rev() {
            let size = [GROWS, Interval::ONE, SHRINKS][(power.signum() + 1) as usize];
            range = (range + size * coefficient).intersect(size * factored(&self.0[index..]).1);
        }
        range
    }

    fn plus(&self, other: &Self, factor: Interval) -> Self {
        Self::new(
            self.0.iter().copied().chain(other.0.iter().map(|term| (term.0, term.1 * factor))),
        )
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.0.iter().flat_map(|a| other.0.iter().map(|b| (a.0 + b.0, a.1 * b.1))))
    }

    /// For an operation with `f(s x, s y) = s f(x, y)` for `s > 0`.
    fn with(&self, other: &Self, operation: impl Fn(Interval, Interval) -> Interval) -> Self {
        let (a, b) = (self.leading(), other.leading());
        let power = if self.0.is_empty() {
            b.0
        } else if other.0.is_empty() {
            a.0
        } else {
            a.0.min(b.0)
        };
        let lowered =
            |term: (i32, Interval)| if term.0 == power { term.1 } else { term.1 * SHRINKS };
        Self::new([(power, operation(lowered(a), lowered(b)))])
    }

    /// Taylor's formula around the constant term, if no power is negative. `jet` encloses a
    /// function and two derivatives, unless it is not smooth there.
    fn expand(&self, jet: impl Fn(Interval) -> Option<[Interval; 3]>) -> Option<Self> {
        let constant = self.0.iter().find(|term| term.0 == 0).map_or(Interval::ZERO, |term| term.1);
        let rest = Self::new(self.0.iter().copied().filter(|term| term.0 != 0));
        let (power, size) = Some(rest.leading()).filter(|term| term.0 > 0)?;
        let ([value, slope, _], [.., bend]) = (jet(constant)?, jet(constant + size * SHRINKS)?);
        let remainder = (2 * power, bend * size.square() * 0.5.into());
        Some(Self::new([(0, value), remainder]).plus(&rest, slope))
    }

    /// For an operation with `f(s x) = s^exponent f(x)` for `s > 0`, which is `x^exponent` for `x > 0`.
    fn power(&self, exponent: Interval, operation: impl Fn(Interval) -> Interval) -> Self {
        let (power, size) = self.leading();
        let jet = |x: Interval| {
            let (first, second) = (exponent - Interval::ONE, exponent - 2.0.into());
            (x.lo() > 0.0).then(|| {
                [x.powf(exponent), exponent * x.powf(first), exponent * first * x.powf(second)]
            })
        };
        if power == 0 {
            return self.expand(jet).unwrap_or_else(|| Self::constant(operation(size).or_entire()));
        }
        // The power is rounded toward zero, and what that leaves goes into the coefficient.
        let exact = Interval::from(f64::from(power)) * exponent;
        let whole = exact.abs().lo().min(HIGHEST_POWER).floor().copysign(exact.midpoint());
        let rest = exact - whole.into();
        let left = Interval::raw(
            f64::from(rest.hi() <= 0.0),
            if rest.lo() < 0.0 { f64::INFINITY } else { 1.0 },
        );
        Self::new([(whole as i32, operation(size).or_entire() * left)])
    }

    fn ln(&self) -> Self {
        let (power, size) = self.leading();
        let jet = |x: Interval| (x.lo() > 0.0).then(|| [x.ln(), x.recip(), -x.powi(-2)]);
        // With `s = t^(1 / UNIT)`, `s ln s` lies in `[-1/e, 0]`.
        let logarithm = Interval::raw(-Interval::INVERSE_E.hi(), 0.0) * f64::from(power).into();
        self.expand(jet).unwrap_or_else(|| Self::new([(-1, logarithm), (0, size.ln().or_entire())]))
    }

    fn exp(&self) -> Option<Self> {
        const FACTORIAL_16: f64 = 20_922_789_888_000.0;
        let (power, size) = self.leading();
        if power >= 0 || size.contains(0.0) || f64::from(-power) > HIGHEST_POWER {
            return self.expand(|x| Some([x.exp(); 3]));
        }
        // One term of its series bounds the exponential of a positive number from below.
        let growth = size.powi(16) / FACTORIAL_16.into() * GROWS;
        Some(Self::new([if size.lo() > 0.0 {
            (16 * power, growth)
        } else {
            (-16 * power, growth.recip())
        }]))
    }
}

/// Horner's rule: the terms as one, of the lowest power.
fn factored(terms: &[(i32, Interval)]) -> (i32, Interval) {
    let sum = terms.iter().rev().fold(Interval::ZERO, |sum, term| term.1 + sum * SHRINKS);
    (terms.first().map_or(0, |term| term.0), sum)
}

/// The values of a tape as series, and the range of each.
pub(crate) struct Expansion {
    pub(crate) series: Vec<Series>,
    pub(crate) ranges: Vec<Interval>,
}

impl Expansion {
    /// `known` has a range for the first slots, at least the variables. The slots in `given`, in
    /// rising order, take their series from there. It holds at the points that agree with both.
    pub(crate) fn of(tape: &Tape, known: &[Interval], given: &[(Slot, Series)]) -> Self {
        let count = tape.first_step() + tape.ends[0];
        let mut all = Self { series: Vec::with_capacity(count), ranges: Vec::with_capacity(count) };
        let mut given = given.iter().peekable();
        for slot in 0..count as Slot {
            let step = tape.step(slot);
            let natural = step.map(|step| step.evaluate(&all.ranges)).or(tape.constant(slot));
            let series = match given.next_if(|given| given.0 == slot) {
                Some(given) => Some(given.1.clone()),
                None => step.and_then(|step| all.apply(step)),
            };
            // Only a value that is not defined can be in none of them, and then any range is right.
            let limits =
                [known.get(slot as usize).copied(), natural, series.as_ref().map(Series::range)];
            let range = limits
                .into_iter()
                .flatten()
                .fold(Interval::ENTIRE, Interval::intersect)
                .or_entire();
            let useful = |series: &Series| {
                let (power, size) = series.leading();
                size != Interval::ENTIRE
                    && f64::from(power.abs()) < 32.0 * HIGHEST_POWER
                    && (power > 0
                        || series.0.len() > 1
                        || (power < 0 && range.magnitude().is_infinite()))
            };
            all.series.push(series.filter(useful).unwrap_or_else(|| Series::constant(range)));
            all.ranges.push(range);
        }
        all
    }

    /// `None` leaves a step to plain intervals.
    fn apply(&self, step: Step) -> Option<Series> {
        let (a, b) = (&self.series[step.a as usize], &self.series[step.b as usize]);
        let (base, exponent) = (self.ranges[step.a as usize], self.ranges[step.b as usize]);
        let plain = |x: Interval| Step { a: 0, b: 1, ..step }.evaluate(&[x, exponent]);
        let (one, two) = (Interval::ONE, Interval::from(2.0));
        let power = |exponent: Interval| a.power(exponent, plain);
        let jet =
            |slope: Interval, curvature: Interval, x: Interval| Some([plain(x), slope, curvature]);
        Some(match step.op {
            Op::Add => a.plus(b, one),
            Op::Sub => a.plus(b, -one),
            Op::Neg => Series::new([]).plus(a, -one),
            Op::Mul | Op::Scale => a.times(b),
            Op::Div => a.times(&b.power(-one, Interval::recip)),
            Op::Recip => power(-one),
            Op::Square if a.leading().0 == 0 => a.expand(|x| jet(two * x, two, x))?,
            Op::Square => power(two),
            Op::Powi => power(f64::from(step.c.cast_signed()).into()),
            Op::Pow if exponent.contains(0.0) && base.lo() >= 0.0 => b.times(&a.ln()).exp()?,
            Op::Pow => power(exponent),
            Op::Sqrt => power(two.recip()),
            Op::Cbrt => power(Interval::from(3.0).recip()),
            Op::Abs => power(one),
            Op::Exp => a.exp()?,
            Op::ExpM1 => a.exp()?.plus(&Series::constant(one), -one),
            Op::Ln => a.ln(),
            Op::Ln1p => a.plus(&Series::constant(one), one).ln(),
            Op::XLnX if a.leading().1.lo() > 0.0 => a.times(&a.ln()),
            Op::Sin => a.expand(|x| jet(x.cos(), -x.sin(), x))?,
            Op::Cos => a.expand(|x| jet(-x.sin(), -x.cos(), x))?,
            Op::Sinh => a.expand(|x| jet(x.cosh(), x.sinh(), x))?,
            Op::Cosh if a.leading().0 < 0 => {
                Series::new([]).plus(&a.power(one, Interval::abs).exp()?, Interval::raw(0.5, 1.0))
            }
            Op::Cosh => a.expand(|x| jet(x.sinh(), x.cosh(), x))?,
            // The second derivatives of these two are smaller than 1.
            Op::Atan => a.expand(|x| jet((one + x.square()).recip(), one.hull(-one), x))?,
            Op::Tanh => a.expand(|x| jet(one - x.tanh().square(), one.hull(-one), x))?,
            Op::Same if b.range().width() < a.range().width() => b.clone(),
            Op::Same => a.clone(),
            Op::Min => a.with(b, Interval::min),
            Op::Max => a.with(b, Interval::max),
            Op::Sign | Op::NonNegative | Op::Positive | Op::NonZero => {
                Series::constant(plain(a.leading().1))
            }
            Op::Select if base.is_true() => b.clone(),
            Op::Select if base.is_false() => self.series[step.c as usize].clone(),
            Op::Select => b.with(&self.series[step.c as usize], Interval::hull),
            _ => return None,
        })
    }
}
