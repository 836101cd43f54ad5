//! Random expressions. They repeat their parts often, which is what sets off the macro's rewrites.

use std::f64::consts;

use fastrand::Rng;

use super::term::Term;
use crate::tree::Node;

const SMOOTH: [&str; 11] =
    ["asinh", "erf", "sin", "cos", "exp", "atan", "tanh", "sinh", "cosh", "exp_m1", "exp2"];
const ROUGH: [&str; 22] = [
    "acosh", "floor", "ceil", "round", "trunc", "atanh", "abs", "abs", "abs", "sqrt", "sqrt",
    "sqrt", "ln", "ln", "recip", "cbrt", "tan", "asin", "acos", "ln_1p", "log2", "log10",
];

pub struct Writer {
    pub rng: Rng,
    pub variables: usize,
    /// Only what is twice differentiable everywhere, so that the second-order rules get work.
    pub smooth: bool,
    /// What is in scope besides the arguments.
    pub known: Vec<Term>,
    /// Within a nested function the arguments are out of reach.
    pub sealed: bool,
    pub names: usize,
    pub loop_depth: usize,
    /// Further annotated functions, which the expressions call.
    pub items: String,
}

impl Writer {
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn variable(&mut self) -> Term {
        if self.sealed || !self.known.is_empty() && self.one_in(2) {
            let last = self.rng.usize(..self.known.len()).max(self.rng.usize(..self.known.len()));
            return self.known[last].clone();
        }
        Term::variable(self.rng.usize(..self.variables))
    }

    pub fn parameter(&mut self) -> Term {
        let i = self.rng.usize(..3);
        Term::new(format!("a[{i}]"), Node::Datum(i))
    }

    pub fn mark(&self, point: usize, axis: usize) -> Term {
        Term::new(format!("p[{point}][{axis}]"), Node::Datum(3 + point * self.variables + axis))
    }

    pub fn constant(&mut self) -> Term {
        match self.rng.u8(..24) {
            0..=4 if !self.sealed => self.parameter(),
            5 if !self.sealed => {
                let axis = self.rng.usize(..self.variables);
                self.mark(0, axis)
            }
            6..=9 => {
                Term::decimal(self.pick(&["0.1", "0.3", "-0.7", "1.1", "2.7", "-3.3", "0.001"]))
            }
            10 => {
                let (name, value) = self.pick(&[
                    ("PI", consts::PI),
                    ("FRAC_PI_2", consts::FRAC_PI_2),
                    ("E", consts::E),
                    ("SQRT_2", consts::SQRT_2),
                ]);
                Term::new(format!("std::f64::consts::{name}"), Node::Inexact(name.into(), value))
            }
            11 if self.one_in(2) => Term::decimal(self.pick(&[
                "1e-320", "1e-300", "1e-160", "1e-17", "-1e-9", "1e9", "1e17", "-1e160", "1e300",
            ])),
            12 => self.pick(&[
                Term::new("OUTSIDE", Node::Exact(0.6)),
                Term::new("TABLE[1]", Node::Exact(-1.0)),
                Term::new("((7 / 2) as f64)", Node::Exact(3.0)),
                Term::exact(1.0) / Term::exact(3.0),
            ]),
            _ => Term::exact(
                self.pick(&[0.0, 1.0, 1.0, -1.0, 2.0, 2.0, -2.0, 0.5, -0.5, 0.25, 3.0, 10.0]),
            ),
        }
    }

    pub fn expression(&mut self, depth: u32) -> Term {
        if depth == 0 {
            return match self.rng.u8(..8) {
                0 => self.constant(),
                1 => self.variable() - self.constant(),
                2 => self.constant() * self.variable(),
                _ => self.variable(),
            };
        }
        let (u, less) = (self.expression(depth - 1), self.rng.u32(..depth));
        match self.rng.u8(..if self.smooth { 15 } else { 30 }) {
            0 | 1 => u + self.expression(less),
            2 | 3 => u - self.expression(less),
            4..=6 => u * self.expression(less),
            7 => u.powi(self.pick(&[2, 2, 2, 3, 4, 5, 6, 1, 0])),
            8 | 9 => u.apply(self.pick(&SMOOTH)),
            10 => match self.rng.u8(..4) {
                0 => -u,
                1 if self.rng.bool() => u.apply(self.pick(&["to_radians", "to_degrees"])),
                1 => u.apply("cos").written(format!("{}.sin_cos().1", u.text)),
                2 => u.method("mul_add", &[&self.expression(less), &self.expression(0)]),
                _ => u.apply("sin").written(format!("f64::sin({})", u.text)),
            },
            11 => self.repeated(u, less),
            12 | 13 => self.construct(u, less),
            14 => self.expression(less) / (u.powi(2) + Term::decimal("0.1")),
            15..=19 => u.apply(self.pick(&ROUGH)),
            20 => self.expression(less) / u,
            21 | 22 => u.method(self.pick(&["min", "max"]), &[&self.expression(less)]),
            23 => match self.rng.u8(..5) {
                0 => u.method(
                    "clamp",
                    &[&Term::exact(self.pick(&[-1.0, 0.0, 1.0])), &Term::exact(1.0)],
                ),
                2 if self.rng.bool() => {
                    u.method("rem_euclid", &[&Term::exact(self.pick(&[1.0, -0.75]))])
                }
                1 => u.powi(self.pick(&[-1, -2, -3, 7, 40, -25])),
                _ => u.method(
                    self.pick(&["hypot", "atan2", "atan2", "log"]),
                    &[&self.expression(less)],
                ),
            },
            24 => match self.rng.u8(..4) {
                0 => u.method("powf", &[&self.expression(less)]),
                1 => self.constant().method("powf", &[&u]),
                _ => u.method("powf", &[&self.exponent()]),
            },
            25 | 26 => self.condition(less).choose(&u, &self.expression(less)),
            _ => self.edge(u, less),
        }
    }

    fn exponent(&mut self) -> Term {
        if self.rng.bool() {
            return self.constant();
        }
        Term::exact(self.pick(&[0.5, 1.5, -0.5, 0.75, 2.0, 3.0, 2.25, -2.0, 1.25]))
    }

    pub fn condition(&mut self, depth: u32) -> Term {
        let (yes, no) = (Term::exact(1.0), Term::exact(0.0));
        let operator = self.pick(&["<", "<", "<=", "<=", ">", ">", ">=", ">=", "==", "!="]);
        let right = if self.one_in(3) { self.expression(0) } else { self.constant() };
        let left = if self.one_in(8) { self.constant() } else { self.expression(depth.min(1)) };
        let first = left.infix(operator, &right);
        match self.rng.u8(..10) {
            0 => first.choose(&no, &yes).written(format!("(!{})", first.text)),
            1 => {
                let second = self.condition(depth);
                first.choose(&second, &no).written(format!("({} && {})", first.text, second.text))
            }
            2 => {
                let second = self.condition(depth);
                first.choose(&yes, &second).written(format!("({} || {})", first.text, second.text))
            }
            _ => first,
        }
    }

    /// Like terms and common factors.
    fn repeated(&mut self, u: Term, depth: u32) -> Term {
        let (v, c, d) = (self.expression(depth), self.constant(), self.constant());
        match self.rng.u8(..9) {
            // Coefficients whose sum or product is no float.
            7 | 8 => {
                let large = Term::decimal(self.pick(&["1e16", "3e17", "1e155", "1e300"]));
                let sum = large.clone() * u.clone() + c * u.clone() + v;
                self.pick(&[sum.clone() - large.clone() * u, large.clone() * sum / large])
            }
            0 => u.clone() * u,
            1 => c * u.clone() + v - d * u,
            2 => u.clone() * v + c * u * self.variable(),
            3 => (u.clone() + v) - u,
            4 => (c * u.clone()).powi(self.pick(&[2, 3, 5])) * v * u,
            5 => c * (u.clone() - v.clone()) - d * (v + u),
            _ => u.powi(2) * (u.powi(2) - c),
        }
    }

    /// Where a function ends, or where a rewrite could move that end or hide an infinite slope.
    fn edge(&mut self, u: Term, depth: u32) -> Term {
        let (v, c, zero) = (self.expression(depth), self.constant(), Term::exact(0.0));
        let (ln, root) = (u.apply("ln"), u.apply("sqrt"));
        match self.rng.u8(..27) {
            0 => u * ln,
            1 => u * (v + ln),
            2 => u.powi(self.pick(&[1, 2, 3])) * (c * u).apply("ln"),
            3 => u.clone() * (u / v).apply("ln"),
            4 => u.infix("<=", &zero).choose(&v, &ln),
            5 => u.infix(">", &zero).choose(&(u * ln), &zero),
            6 => u.infix(">=", &zero).choose(&root, &-(-u).apply("sqrt")),
            7 => u.infix("==", &zero).choose(&c, &(u.apply("sin") / u)),
            8 => root.powi(self.pick(&[2, 3, 4, -2])),
            9 => u.apply("cbrt").powi(3) * c - u,
            10 => root.apply("cos") + c * u,
            11 => u.clone() * v / u,
            12 => zero * ln + v,
            13 => u.method("powf", &[&self.exponent()]) * u.method("powf", &[&self.exponent()]),
            14 => u.method("powf", &[&self.exponent()]) * u.powi(self.pick(&[1, 2, -1])),
            15 => u.powi(self.pick(&[2, 4, 6])).method("powf", &[&self.exponent()]),
            16 => self.pick(&[
                ln.apply("exp"),
                u.apply("exp").apply("ln"),
                u.apply("acos").apply("cos"),
            ]),
            17 => u.apply("abs") * c + u,
            18 => u.method("max", &[&zero]).powi(2) - u.method("min", &[&v]),
            19 => root * (c * u).apply("sqrt"),
            20 => (c - u.powi(2)).apply("sqrt"),
            21 => u.infix("!=", &zero).choose(&(v / u), &c),
            22 => u.infix(">", &zero).choose(&u.method("powf", &[&v]), &c),
            23 => u.infix(">", &c).choose(&v, &(v.clone() + u - c)),
            24 => u.method("atan2", &[&-v.apply("abs")]),
            25 => u.apply("abs").method("powf", &[&(v.apply("sin") + Term::exact(1.0))]),
            _ => u.infix(">", &c).choose(&(u.clone() - c), &u),
        }
    }
}
