//! What one would write without sbb: forward differentiation by dual numbers over inari.
//!
//! `exp` is sbb's scalar one. inari's own needs MPFR, which would make this slower still.

use std::array::from_fn;

use inari::Interval;
use sbb_checks::instances::functions::{CENTRE, DEPTH, STEEPNESS};

#[derive(Clone, Copy)]
pub(crate) struct Dual {
    value: Interval,
    gradient: [Interval; 6],
}

fn exact(value: f64) -> Interval {
    sbb::Interval::from(value).into()
}

impl Dual {
    /// The chain rule, for a function with this `value` and `slope`.
    fn apply(self, value: Interval, slope: Interval) -> Self {
        Self { value, gradient: self.gradient.map(|part| part * slope) }
    }

    fn plus(self, other: Self) -> Self {
        let gradient = from_fn(|j| self.gradient[j] + other.gradient[j]);
        Self { value: self.value + other.value, gradient }
    }

    fn minus(self, constant: f64) -> Self {
        Self { value: self.value - exact(constant), ..self }
    }

    fn times(self, constant: f64) -> Self {
        self.apply(self.value * exact(constant), exact(constant))
    }

    fn square(self) -> Self {
        self.apply(self.value.sqr(), self.value + self.value)
    }

    fn exp(self) -> Self {
        let value = sbb::Interval::from(self.value).exp().into();
        self.apply(value, value)
    }
}

pub(crate) fn hartmann_6(sides: &[sbb::Interval; 6]) -> Dual {
    let unit = |j: usize| from_fn(|k| exact(f64::from(j == k)));
    let x: [Dual; 6] = from_fn(|j| Dual { value: sides[j].into(), gradient: unit(j) });
    let well = |i: usize| {
        let terms = (0..6).map(|j| x[j].minus(CENTRE[i][j]).square().times(-STEEPNESS[i][j]));
        terms.reduce(Dual::plus).unwrap().exp().times(-DEPTH[i])
    };
    (0..4).map(well).reduce(Dual::plus).unwrap()
}
