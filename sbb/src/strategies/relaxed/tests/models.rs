//! Random problems that are built around a feasible point.

use fastrand::Rng;

use crate::arithmetic::Interval;
use crate::model::{Expr, Model};
use crate::problem::{Problem, Witness};

pub(super) struct Planted {
    pub(super) problem: Problem,
    pub(super) point: Vec<f64>,
    /// Encloses the objective at the point.
    pub(super) value: Interval,
}

struct Generator<'a> {
    random: &'a mut Rng,
    variables: Vec<Expr>,
    linear: bool,
}

impl Generator<'_> {
    fn number(&mut self) -> f64 {
        let whole = f64::from(self.random.i32(-4..5));
        if self.random.bool() { whole } else { whole + self.random.f64() }
    }

    fn variable(&mut self) -> Expr {
        self.variables[self.random.usize(..self.variables.len())]
    }

    fn form(&mut self) -> Expr {
        let terms: Expr =
            (0..self.random.usize(1..4)).map(|_| self.variable() * self.number()).sum();
        if self.random.bool() { terms } else { terms + self.number() }
    }

    fn term(&mut self, depth: u32) -> Expr {
        if depth == 0 || self.linear {
            return if self.random.bool() { self.variable() } else { self.form() };
        }
        let (a, b) = (self.term(depth - 1), self.term(depth / 2));
        let (x, y, z) = (self.variable(), self.variable(), self.variable());
        match self.random.u8(..31) {
            0..4 => a * b,
            4 => x * y + x * z * self.number(),
            5 => a / b,
            6 => a.powi(self.random.i32(-3..6)),
            7 => a.powf(self.number()),
            8 => a.sqrt() * b.sqrt().powi(3),
            9 => (a / 4.0).exp(),
            10 => a.ln() + b.ln_1p(),
            11 => a * a.ln(),
            12 => a.abs(),
            13 => a.sin() + b.cos(),
            14 => a.tanh() - b.atan(),
            15 => a.max(b),
            16 => a.min(b),
            17 => (a * a + b * b * 2.0 + self.number().abs()).sqrt(),
            18 => (x * x * 3.0 + x * y * 2.5 + y * y + z * z * 2.0 - z * x) * self.number(),
            19 => x * x - x * y * 2.0 + y * y,
            20 => x.powf(0.3) * y.powf(self.number()) * z.powf(-1.7),
            21 => y * (x * self.number() / y).exp() + x * (x / y).ln(),
            22 => a.gt(0.0).select(a.ln() + a.sqrt().recip(), b),
            23 => (a / 4.0).sinh() + (b / 4.0).cosh() + (a / 8.0).exp_m1(),
            24 => (a.abs() + 0.5).powf(b / 4.0),
            25 => a.floor() + (b / 9.0).asin(),
            26 => (x * x + y * y * self.number() + self.number()).sqrt(),
            27 => (a * a).powf(0.75) * x,
            28 => a.powi(-2).sqrt() * y,
            _ => a + b * self.number(),
        }
    }
}

impl Planted {
    /// `None` if the point turns out not to be feasible, as where a function is undefined.
    pub(super) fn new(random: &mut Rng) -> Option<Self> {
        let (mut model, mut point, mut variables) = (Model::new(), Vec::new(), Vec::new());
        let (linear, all_whole) = (random.u8(..4) == 0, random.u8(..4) == 0);
        for _ in 0..random.usize(2..7) {
            let whole = all_whole || random.u8(..4) == 0;
            let at = if whole {
                f64::from(random.i32(-1..4))
            } else {
                f64::from(random.i32(-8..48)) / 16.0
            };
            let mut room = || [0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 5.0, f64::INFINITY][random.usize(..8)];
            let side = at - room()..=at + room();
            variables.push(if whole {
                model.integer("n", side)
            } else {
                model.variable("x", side)
            });
            point.push(at);
        }
        let mut generator = Generator { random, variables, linear };
        let mut objective = generator.term(2) + generator.term(1);
        for _ in 0..generator.random.usize(..6) {
            let depth = generator.random.u32(..3);
            let mut row = generator.term(depth) + generator.form();
            if generator.random.u8(..5) == 0 {
                // A variable that only this row and the objective read.
                let own = model.variable(
                    "t",
                    if generator.random.bool() { -9.0 } else { f64::NEG_INFINITY }..=f64::INFINITY,
                );
                (row, objective) =
                    (row + own * generator.number(), objective + own * generator.number());
                point.push(1.0);
            }
            let value = model.evaluator(row).ok()?.value(&point).ok()??;
            let room = if generator.random.bool() { 1e-10 } else { generator.random.f64() };
            model.subject_to(match generator.random.u8(..5) {
                0 => row.equals(value + 9e-9 * generator.random.f64()),
                1 | 2 => row.le(value + room),
                _ => row.ge(value - room),
            });
        }
        model.minimize(objective);
        let problem = model.problem(1e-8).ok()?;
        let place: Vec<Interval> = point.iter().map(|&at| at.into()).collect();
        let value = Witness::new(&problem).value(&place)?;
        Some(Self { problem, point, value })
    }
}
