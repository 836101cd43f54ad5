//! Constrained problems, made around a point that is therefore known to be feasible.
//!
//! A good incumbent hides a wrong discard. So the point often has thirds for coordinates, and
//! constraints that no float meets: then only sound pruning keeps the lower bound beneath its value.

use fastrand::Rng;

use crate::generate::Term;
use crate::real::Real;
use crate::requirement::Requirement::{self, All, Any, Compare};
use crate::tree::Data;

pub struct Side {
    pub lo: f64,
    pub hi: f64,
    pub is_integer: bool,
}

/// What the construction says of the planted point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Known {
    Feasible,
    /// Of the problem with exact equalities.
    Minimizer,
    /// Neither it nor any other point meets the exact equalities.
    Infeasible,
    /// Nothing, but the points are few and whole.
    Enumerable,
}

pub struct Problem {
    pub sides: Vec<Side>,
    pub objective: Term,
    pub requirement: Requirement,
    pub known: Known,
    pub planted: Vec<Real>,
    pub planted_value: Real,
    /// Each variable times its factor is what the formulas are written in.
    pub factors: Vec<f64>,
}

struct Maker {
    rng: Rng,
    /// The planted point, times the factors.
    at: Vec<f64>,
    /// How many of the kinds of term are used: linear first, then polynomial, smooth and rough.
    kinds: u8,
    /// All numbers are whole, so that strict comparisons are exact.
    is_whole: bool,
}

impl Problem {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..));
        let known = match rng.u8(..12) {
            0..=3 => Known::Feasible,
            4..=8 => Known::Minimizer,
            9 => Known::Infeasible,
            _ => Known::Enumerable,
        };
        let is_listed = known == Known::Enumerable;
        let count = rng.usize(1..=if is_listed { 5 } else { 9 });
        let (integers, thirds, open) = (rng.u8(..2), rng.bool(), rng.u8(..4) == 0);
        let (mut sides, mut at, mut factors) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..count {
            let is_integer = is_listed || rng.u8(..2) < integers;
            let factor = if thirds && !is_integer { 3.0 } else { 1.0 };
            let step = if is_integer { 1.0 } else { 0.25 };
            let place =
                step * f64::from(rng.i8(-3..=5) * if is_integer { 1 } else { 2 } + rng.i8(0..2));
            let inside = [f64::floor, f64::ceil].map(|round| round(place / factor / step) * step);
            let [below, above] = [(); 2].map(|()| match rng.u8(..12) {
                0..=3 if open && !is_listed => f64::INFINITY,
                4 if !is_listed => [30.0, 1e3, 1e6][rng.usize(..3)],
                _ => [0.0, 0.0, 1.0, 1.0, 2.0, 3.0][rng.usize(..6)],
            });
            sides.push(Side { lo: inside[0] - below, hi: inside[1] + above, is_integer });
            at.push(place);
            factors.push(factor);
        }
        let is_whole = is_listed && rng.bool();
        let kinds = [4, 10, 10, 19, 26][rng.usize(..if is_whole { 3 } else { 5 })];
        let mut maker = Maker { rng, at, kinds, is_whole };
        let (objective, requirement) = maker.parts(known);
        let scaled: Vec<Term> = (0..count)
            .map(|i| match factors[i] {
                1.0 => Term::variable(i),
                factor => Term::exact(factor) * Term::variable(i),
            })
            .collect();
        let names: Vec<_> = scaled.iter().enumerate().collect();
        let in_variables = |term: &Term| term.bind(&names).written(&term.text);
        let third = |(&at, &factor): (&f64, &f64)| Real::from(at).divide(&factor.into()).unwrap();
        Self {
            sides,
            objective: in_variables(&objective),
            requirement: requirement.map(&in_variables),
            known,
            planted: maker.at.iter().zip(&factors).map(third).collect(),
            planted_value: maker.value(&objective).expect("its parts are defined"),
            factors,
        }
    }
}

impl Maker {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn variable(&mut self) -> Term {
        Term::name(self.rng.usize(..self.at.len()))
    }

    fn weight(&mut self) -> Term {
        let weights = [1.0, 1.0, 1.0, 2.0, 3.0, 5.0, 0.5, 0.1, 1.7, 1e3, 1e-4, 1e8];
        let count = if self.is_whole { 6 } else { self.pick(&[7, 7, 9, 12]) };
        Term::exact(self.pick(&weights[..count]))
    }

    fn coefficient(&mut self) -> Term {
        if self.rng.bool() { self.weight() } else { -self.weight() }
    }

    fn term(&mut self) -> Term {
        let (u, v, c) = (self.variable(), self.variable(), self.coefficient());
        let linear = u.clone() + c.clone() * v.clone();
        match self.rng.u8(..self.kinds) {
            0..=3 => u,
            4 | 5 => u * v,
            6 => u.powi(self.pick(&[2, 2, 3, 4])),
            7 => linear.powi(2),
            8 => linear * self.variable(),
            9 => u * v * self.variable(),
            10 | 11 => u / self.pick(&[v, linear + c]),
            12 => self.pick(&[u, linear]).apply("exp"),
            13 => self.pick(&[u, linear + c]).apply(self.pick(&["ln", "sqrt", "recip"])),
            14 => u.method("powf", &[&Term::exact(self.pick(&[0.6, 1.5, -0.5, 2.5]))]) * v,
            15 => (u.powi(2) + (v - c).powi(2)).apply("sqrt"),
            16 => self.pick(&[
                u.clone() * u.apply("ln"),
                u.clone() * (u.clone() / v.clone()).apply("ln"),
                u.powi(2) / v,
            ]),
            17 => (u.apply("exp") + v.apply("exp")).apply("ln"),
            18 => linear.apply(self.pick(&["sin", "cos", "tanh", "atan", "erf", "asinh"])),
            19 | 20 => linear.apply("abs"),
            21 | 22 => u.method(self.pick(&["min", "max"]), &[&(c * v)]),
            23 => (c * u).apply(self.pick(&["floor", "ceil", "round"])),
            _ => u.infix(self.pick(&["<", "<=", ">"]), &c).choose(&v, &linear),
        }
    }

    fn planted(&self, term: &Term) -> Term {
        let values: Vec<Term> = self.at.iter().map(|&value| Term::exact(value)).collect();
        term.bind(&values.iter().enumerate().collect::<Vec<_>>())
    }

    fn value(&self, term: &Term) -> Option<Real> {
        Data::default().value(&self.planted(term).tree, &[]).ok()
    }

    /// A sum of terms, and its value at the planted point: a float if there is one.
    fn sum(&mut self) -> (Term, Term) {
        loop {
            let terms: Vec<Term> =
                (0..self.rng.u8(1..5)).map(|_| self.coefficient() * self.term()).collect();
            let sum = terms.into_iter().reduce(|a, b| a + b).unwrap();
            match self.value(&sum).map(|value| value.outward()) {
                Some(value) if value.lo().abs() >= 1e12 => {}
                Some(value) if value.width() == 0.0 => return (sum, Term::exact(value.lo())),
                Some(value) => {
                    let constant = self.planted(&sum).written(format!("planted({:?})", value.lo()));
                    return (sum, constant);
                }
                None => {}
            }
        }
    }

    /// It is zero at the planted point.
    fn gap(&mut self) -> Term {
        let (sum, value) = self.sum();
        sum - value
    }

    /// Something that the planted point meets, and a term that is zero there and not negative
    /// wherever it is met.
    fn requirement(&mut self, depth: u8) -> (Requirement, Term) {
        let ((sum, value), zero) = (self.sum(), Term::exact(0.0));
        let (gap, weight) = (sum.clone() - value.clone(), self.weight());
        match self.rng.u8(..14 + 2 * depth.min(1)) {
            0..=2 => (Compare(sum, "<=", value), -gap * weight),
            3 | 4 => (Compare(sum, ">=", value), gap * weight),
            5 => (Compare(sum, "<=", value + weight), zero),
            6 if self.is_whole => (Compare(sum, self.pick(&["<", "!="]), value + weight), zero),
            6 => (Compare(sum, ">=", value - weight), zero),
            7..=9 => (Compare(sum, "==", value), gap * self.coefficient()),
            // It defines a variable, which presolve may then substitute.
            10 => {
                let (u, c) = (self.variable(), self.coefficient());
                let shift = Term::exact(self.value(&u).unwrap().nearest());
                (Compare(c.clone() * u, "==", gap + c * shift), zero)
            }
            11 => {
                let sides = ["<=", ">="].map(|order| Compare(sum.clone(), order, value.clone()));
                (All(sides.into()), gap * self.coefficient())
            }
            12 => (Compare(self.pick(&[gap.powi(2), gap.apply("abs")]), "<=", zero), gap * weight),
            // A thin part with the planted point, beside a wide part that gives an incumbent.
            13 => (Compare(gap.powi(2) * (self.gap() + weight), "<=", zero.clone()), zero),
            _ => {
                let met =
                    All((0..self.rng.u8(1..3)).map(|_| self.requirement(depth - 1).0).collect());
                let other = Compare(sum, self.pick(&["<=", "<=", "=="]), value - weight);
                (Any(if self.rng.bool() { vec![met, other] } else { vec![other, met] }), zero)
            }
        }
    }

    fn parts(&mut self, known: Known) -> (Term, Requirement) {
        let count = self.rng.usize(1..=self.at.len() + 1);
        let (mut parts, rises): (Vec<_>, Vec<_>) = (0..count).map(|_| self.requirement(2)).unzip();
        let mut objective = self.sum().0;
        if known == Known::Minimizer {
            objective = rises.into_iter().fold(self.coefficient(), |sum, rise| sum + rise);
            for _ in 0..self.rng.u8(..3) {
                let gap = self.gap();
                objective = objective + self.pick(&[gap.powi(2), gap.powi(2), gap.apply("abs")]);
            }
        } else if known == Known::Infeasible {
            let (gap, other) = (self.gap(), self.gap());
            let (hair, zero) =
                (Term::exact(self.pick(&[1e-9, 1e-15, 1e-20, 1e-40])), Term::exact(0.0));
            let is = |term: Term, value: &Term| Compare(term, "==", value.clone());
            parts.extend(match self.rng.u8(..4) {
                0 => vec![is(gap.powi(2) + hair, &zero)],
                1 => vec![is(gap.clone(), &zero), Compare(gap, ">=", hair)],
                2 => vec![is(gap.clone(), &zero), is(gap * other, &hair)],
                _ => vec![is(gap.clone(), &zero), is(other.clone(), &zero), is(gap + other, &hair)],
            });
        } else if known == Known::Enumerable && self.rng.u8(..4) == 0 {
            let order =
                self.pick(if self.is_whole { &["<", ">", "!=", "=="] } else { &["<=", ">="] });
            parts.push(Compare(self.gap(), order, self.pick(&[0.0, 1.0].map(Term::exact))));
        }
        self.rng.shuffle(&mut parts);
        (objective, All(parts))
    }
}
