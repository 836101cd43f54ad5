//! `#[sbb::model]` on functions, types and traits.

use std::f64::consts::TAU;

use sbb::prelude::*;

use crate::oracle::{agree, assert_minimum};

#[sbb::model]
fn normal(x: f64, mu: f64, sigma: f64) -> f64 {
    (-0.5 * standardized(x, mu, sigma).powi(2)).exp() / (sigma * TAU.sqrt())
}

#[sbb::model]
fn standardized(x: f64, mu: f64, sigma: f64) -> f64 {
    (x - mu) / sigma
}

#[test]
fn a_helper_function() {
    #[objective]
    fn misfit(mu: f64, sigma: f64, data: &[f64]) -> f64 {
        -data.iter().map(|&x| normal(x, mu, sigma).ln()).sum::<f64>()
    }
    let domain = Bounds::new([0.0, 0.5], [5.0, 3.0]).unwrap();
    assert_minimum(misfit::objective(&[1.0, 3.0]), &domain, 1.0 + TAU.ln());
}

const GAS: f64 = 8.314;
const LIMITS: [(f64, u32); 2] = [(0.5, 1), (1.5, 3)];

pub(crate) struct Water {
    critical: f64,
}

const WATER: Water = Water { critical: 647.1 };

#[sbb::model]
mod liquid {
    use sbb::math::erf;
    use sbb::prelude::*;

    use super::{GAS, LIMITS, WATER};

    pub(super) struct Nrtl {
        name: String,
        tau: Vec<Vec<f64>>,
        alpha: f64,
    }

    impl Nrtl {
        pub(super) fn new(name: &str, tau: Vec<Vec<f64>>) -> Self {
            println!("{name}");
            Self { name: name.to_uppercase(), tau, alpha: 0.2 }
        }

        pub(super) fn ln_gamma(&self, x: &[f64]) -> Vec<f64> {
            let n = x.len();
            let g = |i: usize, j: usize| (-self.alpha * self.tau[i][j]).exp();
            let s: Vec<f64> = (0..n).map(|i| (0..n).map(|k| x[k] * g(k, i)).sum()).collect();
            let mean =
                |i: usize| (0..n).map(|k| x[k] * g(k, i) * self.tau[k][i]).sum::<f64>() / s[i];
            let term = |i: usize, j: usize| x[j] * g(i, j) / s[j] * (self.tau[i][j] - mean(j));
            (0..n).map(|i| mean(i) + (0..n).map(|j| term(i, j)).sum::<f64>()).collect()
        }

        pub(super) fn scale(&self, t: f64) -> f64 {
            let limits: f64 = LIMITS.iter().map(|&(a, n)| a * f64::from(n / 2)).sum();
            erf(super::standardized(t, self.alpha, GAS)) + limits / WATER.critical
        }
    }

    impl std::fmt::Display for Nrtl {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{}", self.name)
        }
    }

    #[objective]
    pub(super) fn tangent_distance(x: &[f64; 3], model: &Nrtl, feed: &[f64; 3]) -> f64 {
        let (at_x, at_feed) = (model.ln_gamma(x), model.ln_gamma(feed));
        (0..3).map(|i| x[i] * (x[i].ln() + at_x[i] - feed[i].ln() - at_feed[i])).sum()
    }
}

fn ternary() -> liquid::Nrtl {
    liquid::Nrtl::new(
        "ternary",
        vec![vec![0.0, 0.3, 2.4], vec![0.1, 0.0, 0.8], vec![2.1, 0.5, 0.0]],
    )
}

#[test]
fn a_method_that_returns_a_vector() {
    let objective = liquid::tangent_distance::objective(&ternary(), &[0.45, 0.1, 0.45]);
    assert_minimum(objective, &Simplex::standard(), -0.154_375_272);
}

#[test]
fn private_fields_and_outside_names_are_read_from_another_module() {
    use liquid::Nrtl;
    #[objective]
    fn f(x: &[f64; 2], models: &[Nrtl]) -> f64 {
        models.iter().map(|model| model.ln_gamma(x)[1] * model.scale(x[0])).sum()
    }
    let models = [ternary()];
    agree(f::objective(&models), |x| f(x, &models), 0.1..1.0);
}

#[sbb::model]
mod geometry {
    use std::ops::{Add, AddAssign, Index, Mul, Neg, Sub};

    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub(crate) struct Vec2 {
        pub x: f64,
        pub y: f64,
    }

    impl Vec2 {
        pub(crate) const ORIGIN: Self = Self { x: 0.0, y: 0.0 };

        pub(crate) fn new(x: f64, y: f64) -> Self {
            Self { x, y }
        }

        pub(crate) fn abs(self) -> f64 {
            self.x.hypot(self.y)
        }

        pub(crate) fn turn(&mut self) -> &mut Self {
            *self = Self { x: -self.y, y: self.x };
            self
        }
    }

    impl Add for Vec2 {
        type Output = Self;
        fn add(self, other: Self) -> Self::Output {
            Self::new(self.x + other.x, self.y + other.y)
        }
    }

    impl Add for &Vec2 {
        type Output = Vec2;
        fn add(self, other: Self) -> Vec2 {
            *self + *other
        }
    }

    impl Neg for Vec2 {
        type Output = Self;
        fn neg(self) -> Self {
            -1.0 * self
        }
    }

    impl Sub for Vec2 {
        type Output = Self;
        fn sub(self, other: Self) -> Self {
            self + -other
        }
    }

    impl Mul<Vec2> for f64 {
        type Output = Vec2;
        fn mul(self, v: Vec2) -> Vec2 {
            Vec2::new(self * v.x, self * v.y)
        }
    }

    impl AddAssign for Vec2 {
        fn add_assign(&mut self, other: Self) {
            *self = *self + other;
        }
    }

    impl std::iter::Sum for Vec2 {
        fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
            all.fold(Self::default(), |a, b| a + b)
        }
    }

    impl From<[f64; 2]> for Vec2 {
        fn from([x, y]: [f64; 2]) -> Self {
            Self { x, y }
        }
    }

    pub(crate) struct Polynomial<const N: usize>(pub [f64; N]);

    impl<const N: usize> Index<usize> for Polynomial<N> {
        type Output = f64;
        fn index(&self, power: usize) -> &f64 {
            &self.0[N - 1 - power]
        }
    }

    pub(crate) fn twice<T>(step: impl Fn(T) -> T) -> impl Fn(T) -> T {
        move |value| step(step(value))
    }

    #[sbb::objective]
    pub(crate) fn energy(c: &[f64; 3]) -> f64 {
        let atoms = [Vec2::ORIGIN, Vec2::new(c[0], 0.0), Vec2::new(c[1], c[2])];
        let pairs = (0..3).flat_map(|i| (i + 1..3).map(move |j| (atoms[i] - atoms[j]).abs()));
        pairs.map(|r| 4.0 * (r.powi(-12) - r.powi(-6))).sum()
    }
}

#[test]
fn a_type_with_operators() {
    assert_minimum(
        geometry::energy::objective(),
        &Bounds::new([0.5, 0.0, 0.5], [2.0; 3]).unwrap(),
        -3.0,
    );
}

#[test]
fn traits_of_std_and_generics() {
    use geometry::{Polynomial, Vec2, twice};
    #[objective]
    fn f(x: &[f64; 2], points: &[Vec2]) -> f64 {
        let mut at: Vec2 = (*x).into();
        let before = at;
        *at.turn().turn() += points.iter().map(|p| x[0] * (p + &before)).sum::<Vec2>();
        let shifted = twice(|v: Vec2| v + Vec2 { y: x[1], ..Default::default() })(at);
        let own = Polynomial([shifted.abs(), 2.0, before.x]);
        own[0] * own[2] + if points.contains(&Vec2::ORIGIN) { 1.0 } else { 0.0 }
    }
    for points in [&[][..], &[Vec2::new(1.0, 2.0), Vec2::ORIGIN]] {
        agree(f::objective(points), |x| f(x, points), 0.5..1.5);
    }
}

#[sbb::model]
mod fit {
    pub(crate) trait Loss {
        const WEIGHT: f64 = 1.0;

        fn of(&self, residual: f64) -> f64;

        fn total(&self, residuals: &[f64]) -> f64 {
            Self::WEIGHT * residuals.iter().map(|&r| self.of(r)).sum::<f64>()
        }
    }

    pub(crate) enum Robust {
        Squared,
        Huber { knee: f64 },
    }

    impl Loss for Robust {
        fn of(&self, r: f64) -> f64 {
            match *self {
                Self::Huber { knee } if r.abs() > knee => knee * (2.0 * r.abs() - knee),
                _ => r * r,
            }
        }
    }

    pub(crate) struct Quartic;

    impl Loss for Quartic {
        const WEIGHT: f64 = 0.5;

        fn of(&self, r: f64) -> f64 {
            r.powi(4)
        }
    }

    pub(crate) fn score<L: Loss>(loss: &L, middle: f64, samples: &[f64]) -> f64 {
        loss.total(&samples.iter().map(|y| y - middle).collect::<Vec<_>>())
    }
}

#[test]
fn a_trait_and_an_enum() {
    #[objective]
    fn misfit(middle: f64, loss: &fit::Robust, samples: &[f64]) -> f64 {
        fit::score(loss, middle, samples)
    }
    #[objective]
    fn mixed(t: f64, samples: &[f64]) -> f64 {
        let loss = if t > 0.0 { fit::Robust::Huber { knee: t } } else { fit::Robust::Squared };
        fit::score(&loss, t, samples) + fit::score(&fit::Quartic, t, samples)
    }
    let samples = [0.0, 0.0, 10.0];
    let objective = misfit::objective(&fit::Robust::Huber { knee: 1.0 }, &samples);
    assert_minimum(objective, &Bounds::new([-5.0], [15.0]).unwrap(), 18.5);
    agree(mixed::objective(&samples), |&[t]| mixed(t, &samples), -2.0..2.0);
}

#[test]
fn a_model_that_means_another_item_is_noticed() {
    mod far {
        #[sbb::model]
        pub(super) fn outer(t: f64) -> f64 {
            standardized(t, 0.0, 1.0)
        }

        #[sbb::model]
        fn standardized(t: f64, _: f64, _: f64) -> f64 {
            -t
        }
    }
    #[objective]
    fn f(t: f64) -> f64 {
        far::outer(t)
    }
    assert!(f::objective().evaluator().unwrap_err().to_string().contains("another item"));
}
