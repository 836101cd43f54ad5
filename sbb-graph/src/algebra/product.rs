//! Products and powers: constants move to the outside, and powers of one base merge.

use super::term::Term;
use crate::graph::{Graph, Id, ONE, Op, ZERO};

/// How many factors of a product are searched for a match.
const MOST_FACTORS: usize = 6;
/// Exponents merge only below this, so that they cannot overflow.
const LARGEST_EXPONENT: u32 = 1 << 14;

impl Graph {
    pub(crate) fn multiply(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => return ZERO,
            (ONE, other) | (other, ONE) => return other,
            _ => {}
        }
        let (a, b) = (self.term(a), self.term(b));
        let outer = self.scaled(a, b);
        let core = match (a.core, b.core) {
            (ONE, core) | (core, ONE) => return self.build(Term { core, ..outer }),
            (a, b) => self.multiply_cores(a, b),
        };
        let inner = self.term(core);
        let term = self.scaled(inner, outer);
        self.build(term)
    }

    pub(crate) fn divide(&mut self, a: Id, b: Id) -> Id {
        // One rounding, and none if the quotient is an f64.
        if !self.varies(a) && !self.varies(b) && a != ONE {
            return self.binary(Op::Div, a, b);
        }
        let reciprocal = self.power(b, -1);
        self.multiply(a, reciprocal)
    }

    pub(super) fn product(&mut self, factors: impl IntoIterator<Item = Id>) -> Id {
        factors.into_iter().fold(ONE, |product, factor| self.multiply(product, factor))
    }

    /// The factors of a core. Those of a long product stay partly grouped.
    pub(super) fn factors(&self, core: Id) -> Vec<Id> {
        let mut factors = vec![core];
        let mut place = 0;
        while place < factors.len() && factors.len() < MOST_FACTORS {
            let node = self.node(factors[place]);
            if node.op == Op::Mul && self.varies(node.b) {
                factors[place] = node.a;
                factors.push(node.b);
            } else {
                place += 1;
            }
        }
        factors
    }

    fn multiply_cores(&mut self, a: Id, b: Id) -> Id {
        if a == b {
            return self.power(a, 2);
        }
        let (left, right) = (self.factors(a), self.factors(b));
        for (i, &first) in left.iter().enumerate() {
            for (j, &second) in right.iter().enumerate() {
                let merged = self
                    .merge_powers(first, second)
                    .or_else(|| self.merge_entropy(first, second))
                    .or_else(|| self.merge_entropy(second, first));
                if let Some(merged) = merged {
                    let mut rest =
                        [&left[..i], &left[i + 1..], &right[..j], &right[j + 1..]].concat();
                    rest.sort_unstable();
                    rest.push(merged);
                    return self.product(rest);
                }
            }
        }
        self.binary(Op::Mul, a.min(b), a.max(b))
    }

    /// A factor as a base and a whole exponent.
    pub(super) fn as_power(&self, id: Id) -> (Id, i32) {
        let node = self.node(id);
        let exponent = node.c.cast_signed();
        if node.op == Op::Powi && exponent.unsigned_abs() < LARGEST_EXPONENT {
            (node.a, exponent)
        } else {
            (id, 1)
        }
    }

    fn merge_powers(&mut self, first: Id, second: Id) -> Option<Id> {
        let ((a, m), (b, n)) = (self.as_power(first), self.as_power(second));
        if a == b {
            return Some(self.power(a, m + n));
        }
        for ((root, m), (other, n)) in [((a, m), (b, n)), ((b, n), (a, m))] {
            let node = self.node(root);
            if node.op == Op::Sqrt && node.a == other {
                return Some(self.power(root, m + 2 * n));
            }
            if node.op == Op::Pow && m == 1 && !self.varies(node.b) {
                let with = self.node(other);
                let exponent = if node.a == other {
                    self.number(f64::from(n))
                } else if with.op == Op::Pow && n == 1 && with.a == node.a && !self.varies(with.b) {
                    with.b
                } else {
                    continue;
                };
                let exponent = self.add(node.b, exponent);
                return Some(self.real_power(node.a, exponent));
            }
        }
        None
    }

    pub(crate) fn power(&mut self, base: Id, exponent: i32) -> Id {
        match exponent {
            0 => return ONE,
            1 => return base,
            _ if base == ONE => return ONE,
            _ => {}
        }
        let term = self.term(base);
        let negative = term.negative && exponent % 2 != 0;
        // A high power of the factor alone could overflow where the whole does not.
        let (factor, core) = if term.core == ONE || exponent.unsigned_abs() <= 4 {
            (self.plain_power(term.factor, exponent), term.core)
        } else {
            (ONE, self.build(Term { negative: false, ..term }))
        };
        let core = self.plain_power(core, exponent);
        let inner = self.term(core);
        let term = self.scaled(inner, Term { negative, factor, core: ONE });
        self.build(term)
    }

    fn plain_power(&mut self, base: Id, exponent: i32) -> Id {
        let (node, (inner, times)) = (self.node(base), self.as_power(base));
        if base == ONE {
            ONE
        } else if inner != base && exponent.unsigned_abs() < LARGEST_EXPONENT {
            self.power(inner, times * exponent)
        } else if node.op == Op::Sqrt && exponent % 2 == 0 {
            self.power(node.a, exponent / 2)
        } else if node.op == Op::Abs && exponent % 2 == 0 {
            self.power(node.a, exponent)
        } else {
            self.unary_with(Op::Powi, base, exponent.cast_unsigned())
        }
    }

    pub(crate) fn real_power(&mut self, base: Id, exponent: Id) -> Id {
        match self.exact(exponent) {
            Some(whole) if f64::from(whole as i32) == whole => self.power(base, whole as i32),
            Some(half) if half.abs() < 8.0 && half.fract().abs() == 0.5 => {
                let root = self.unary(Op::Sqrt, base);
                self.power(root, (2.0 * half) as i32)
            }
            // The exponential is vectorized, and its derivatives share it.
            _ if !self.varies(base) && self.varies(exponent) && self.is_positive(base) => {
                let logarithm = self.unary(Op::Ln, base);
                let argument = self.multiply(exponent, logarithm);
                self.unary(Op::Exp, argument)
            }
            _ => self.binary(Op::Pow, base, exponent),
        }
    }
}
