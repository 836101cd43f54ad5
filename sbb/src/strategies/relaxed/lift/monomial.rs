//! Products of powers: multiplied out, chained two at a time, or read through logarithms.

use super::super::curve::Curve;
use super::super::graph::Column;
use super::polynomial::{NONE, Polynomial};
use super::reader::Reader;
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step};

/// A product of two linear forms with more terms than this is not multiplied out.
const MOST_EXPANDED: usize = 64;

/// A slot to a power. The exponent is whole, or its enclosure holds no whole number.
type Factor = (Slot, Interval);

fn is_whole(exponent: Interval) -> bool {
    exponent.whole().is_true()
}

impl Reader<'_> {
    /// The step as a power with a constant exponent.
    pub(super) fn power(&self, step: Step) -> Option<Factor> {
        let exponent = if step.op == Op::Pow {
            self.tape.constant(step.b)?
        } else {
            let known = [
                (Op::Square, 2.0),
                (Op::Recip, -1.0),
                (Op::Sqrt, 0.5),
                (Op::Powi, step.c.cast_signed().into()),
            ];
            known.into_iter().find(|known| known.0 == step.op)?.1.into()
        };
        let plain = is_whole(exponent) || exponent.whole().is_false();
        (plain && exponent.magnitude() < 1e6).then_some((step.a, exponent))
    }

    /// The factors of a slot, and their constant.
    fn factors(&mut self, root: Slot) -> Option<(Interval, Vec<Factor>)> {
        let (mut constant, mut factors) = (Interval::ONE, Vec::new());
        let mut open = vec![(root, Interval::ONE)];
        while let Some((slot, exponent)) = open.pop() {
            self.spend(1)?;
            let (needed, unit) = (self.needed[slot as usize], exponent.abs() == Interval::ONE);
            let Some(step) = self.tape.step(slot) else {
                factors.push((slot, exponent));
                continue;
            };
            match (step.op, self.power(step)) {
                (Op::Mul | Op::Scale, _) if unit => {
                    open.extend([(step.a, exponent), (step.b, exponent)])
                }
                (Op::Div, _) if unit && needed => {
                    open.extend([(step.a, exponent), (step.b, -exponent)])
                }
                (Op::Same, _) => open.push((step.a, exponent)),
                (Op::Neg, _) if unit => {
                    constant = -constant;
                    open.push((step.a, exponent));
                }
                // A whole power of a power. The root's demand on the sign is among those of `defined`.
                (_, Some((base, inner)))
                    if (slot == root || needed || (is_whole(inner) && inner.lo() > 0.0))
                        && is_whole(exponent)
                        && (is_whole(inner * exponent)
                            || (inner * exponent).whole().is_false())
                        && (inner * exponent).magnitude() < 1e6 =>
                {
                    open.push((base, inner * exponent));
                }
                _ => factors.push((slot, exponent)),
            }
        }
        Some((constant, factors))
    }

    pub(super) fn monomial(&mut self, slot: Slot) -> Option<Polynomial> {
        let (mut constant, all) = self.factors(slot)?;
        let mut factors = Vec::new();
        for (base, exponent) in all {
            let polynomial = self.polynomial(base)?;
            match polynomial.as_constant().map(|value| value.powf(exponent)) {
                Some(value) if value.magnitude().is_finite() => constant = constant * value,
                _ if exponent == Interval::ZERO => {}
                _ => factors.push((base, exponent, polynomial)),
            }
        }
        let product = match &factors[..] {
            [(_, Interval::ONE, only)] => only.clone(),
            [(_, Interval::ONE, a), (_, Interval::ONE, b)]
                if a.terms.len() * b.terms.len() <= MOST_EXPANDED =>
            {
                let forms = [a, b].map(|factor| self.builder.convexified(factor.clone(), None));
                let product = forms[0].times(&forms[1]);
                if product.parts().0.iter().filter(|term| term.0.1 != NONE).count() > 1 {
                    self.builder.expanded.push(forms);
                }
                product
            }
            _ => {
                let mut powers = Vec::new();
                for (base, exponent, polynomial) in factors {
                    let (mut scale, mut column) = self.scaled_column(base)?;
                    let power = |scale: Interval| scale.powf(exponent);
                    if !((scale.lo() > 0.0 || is_whole(exponent) && scale.hi() < 0.0)
                        && power(scale).magnitude() < 1e100)
                    {
                        (scale, column) = (Interval::ONE, self.builder.column(polynomial));
                    }
                    constant = constant * power(scale);
                    powers.push((column, exponent));
                }
                powers.sort_by_key(|power| power.0);
                self.signomial(&powers).unwrap_or_else(|| self.chain(&powers))
            }
        };
        Some(product.scaled(constant))
    }

    /// `exp(Σ exponent · ln base)`, for many real powers of positive bases. It is relaxed exactly
    /// where all exponents are negative, and where a row keeps it above a constant with all positive.
    fn signomial(&mut self, powers: &[(Column, Interval)]) -> Option<Polynomial> {
        let real = powers.iter().filter(|power| !is_whole(power.1)).count();
        if real < 2
            || powers.len() < 3
            || powers.iter().any(|power| !(self.builder.side(power.0).lo() > 0.0))
        {
            return None;
        }
        let mut logarithm = Polynomial::default();
        for &(base, exponent) in powers {
            logarithm.push(self.builder.curve(Curve::Ln, base), exponent);
        }
        let logarithm = self.builder.column(logarithm.merged());
        Some(Polynomial::column(self.builder.curve(Curve::Exp, logarithm)))
    }

    /// The last product stays a term of the polynomial, where it may be part of a convex form.
    fn chain(&mut self, powers: &[(Column, Interval)]) -> Polynomial {
        if let [(base, exponent)] = *powers {
            return match exponent == 2.0.into() {
                true => Polynomial::product(base, base),
                false => Polynomial::column(self.raised(base, exponent)),
            };
        }
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for &(base, exponent) in powers {
            match exponent == -Interval::ONE {
                true => below.push(base),
                false => above.push(self.raised(base, exponent)),
            }
        }
        let mut fold =
            |columns: &[Column]| columns.iter().copied().reduce(|a, b| self.builder.product(a, b));
        let Some(divisor) = fold(&below) else {
            let Some((&last, rest)) = above.split_last() else {
                return Polynomial::constant(Interval::ONE);
            };
            return fold(rest)
                .map_or(Polynomial::column(last), |rest| Polynomial::product(rest, last));
        };
        match fold(&above) {
            Some(dividend) if dividend == divisor => Polynomial::constant(Interval::ONE),
            Some(dividend) => Polynomial::column(self.builder.quotient(dividend, divisor)),
            None => Polynomial::column(self.raised(divisor, -Interval::ONE)),
        }
    }

    fn raised(&mut self, base: Column, exponent: Interval) -> Column {
        let curve = match (exponent.lo(), exponent.hi()) {
            (1.0, 1.0) => return base,
            (2.0, 2.0) => Curve::Square,
            (0.5, 0.5) => Curve::Sqrt,
            (n, _) if is_whole(exponent) => Curve::Powi(n as i32),
            _ => Curve::Pow(exponent),
        };
        self.builder.curve(curve, base)
    }
}
