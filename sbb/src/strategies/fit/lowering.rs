//! Each operation of a tape, on values that are affine in the linear variables.

use super::separation::{Affine, Operation, Separation, Terms};
use super::series::Function;
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step};

impl Separation {
    pub(super) fn product(&mut self, a: &Terms, b: &Terms) -> Terms {
        let times = |terms: &Terms, factor: Interval| {
            terms.iter().map(|&(node, own)| (node, own * factor)).collect()
        };
        let ((left, first), (right, second)) = match (&a[..], &b[..]) {
            (&[(0, factor)], _) => return times(b, factor),
            (_, &[(0, factor)]) => return times(a, factor),
            _ if std::ptr::eq(a, b) => [self.factored(a); 2].into(),
            _ => (self.factored(a), self.factored(b)),
        };
        let key = (Op::Mul, left.min(right), left.max(right));
        let node = self.made.get(&key).copied().unwrap_or_else(|| {
            let (support, table) =
                self.tables.product(&self.nodes[left].support, &self.nodes[right].support);
            self.push(Operation::Product(left, right, table), support)
        });
        self.made.insert(key, node);
        vec![(node, first * second)]
    }

    /// The terms as a multiple of one node.
    fn factored(&mut self, terms: &Terms) -> (usize, Interval) {
        if let [term] = terms[..] { term } else { (self.node(terms), Interval::ONE) }
    }

    /// `None` if both factors hold linear variables.
    fn multiply(&mut self, a: &Affine, b: &Affine) -> Option<Affine> {
        let (all, factor) = pure(b).map(|b| (a, b)).or(pure(a).map(|a| (b, a)))?;
        Some(
            all.iter()
                .map(|(component, terms)| (*component, self.product(terms, factor)))
                .collect(),
        )
    }

    fn add(&mut self, a: &Affine, b: &Affine) -> Affine {
        let mut sum = a.clone();
        for (component, terms) in b {
            let Some((_, known)) = sum.iter_mut().find(|(other, _)| other == component) else {
                sum.push((*component, terms.clone()));
                continue;
            };
            for &(node, factor) in terms {
                match known.iter_mut().find(|term| term.0 == node) {
                    Some(term) => term.1 += factor,
                    None => known.push((node, factor)),
                }
            }
            if known.len() > 8 {
                *known = vec![(self.node(known), Interval::ONE)];
            }
        }
        sum
    }

    fn compose(&mut self, function: Function, a: &Affine) -> Option<Affine> {
        let inner = self.node(pure(a)?);
        let (support, table) = self.tables.series(&self.nodes[inner].support);
        Some(alone(self.push(Operation::Compose(function, inner, table), support)))
    }

    /// The reciprocal of the value in `slot`, which many quotients may share.
    fn reciprocal(&mut self, slot: Slot, a: &Affine) -> Option<Affine> {
        if let Some(constant) = constant(a) {
            return (!constant.contains(0.0)).then(|| scale(&alone(0), constant.recip()));
        }
        let key = (Op::Recip, slot as usize, 0);
        if !self.made.contains_key(&key) {
            self.compose(Function::Reciprocal, a)?;
            self.made.insert(key, self.nodes.len() - 1);
        }
        Some(alone(self.made[&key]))
    }

    fn power(&mut self, a: &Affine, exponent: u32) -> Option<Affine> {
        if exponent < 2 {
            return Some(if exponent == 0 { alone(0) } else { a.clone() });
        }
        let half = self.power(a, exponent / 2)?;
        let square = self.multiply(&half, &half)?;
        if exponent % 2 == 1 { self.multiply(&square, a) } else { Some(square) }
    }

    pub(super) fn step(&mut self, step: Step, values: &[Affine]) -> Option<Affine> {
        let (a, b) = (&values[step.a as usize], &values[step.b as usize]);
        let number = |value: f64| scale(&alone(0), value.into());
        match step.op {
            Op::Add => Some(self.add(a, b)),
            Op::Sub => Some(self.add(a, &scale(b, -Interval::ONE))),
            Op::Neg => Some(scale(a, -Interval::ONE)),
            Op::Same => Some(a.clone()),
            Op::Mul | Op::Scale => self.multiply(a, b),
            Op::Square => self.multiply(a, a),
            Op::Recip => self.reciprocal(step.a, a),
            Op::Div => self.reciprocal(step.b, b).and_then(|b| self.multiply(a, &b)),
            Op::Powi if step.c.cast_signed() >= 0 => self.power(a, step.c),
            Op::Powi => {
                let base = self.reciprocal(step.a, a)?;
                self.power(&base, step.c.cast_signed().unsigned_abs())
            }
            Op::Pow => {
                if let Some(exponent) = constant(b) {
                    return self.compose(Function::Power(exponent), a);
                }
                let logarithm = match constant(a) {
                    Some(base) if base.lo() > 0.0 => scale(&alone(0), base.ln()),
                    _ => self.compose(Function::LnOfBase, a)?,
                };
                let exponent = self.multiply(&logarithm, b)?;
                self.compose(Function::ExpOfPower, &exponent)
            }
            Op::Sqrt => self.compose(Function::Power(0.5.into()), a),
            Op::Exp => self.compose(Function::Exp, a),
            Op::ExpM1 => self.compose(Function::Exp, a).map(|exp| self.add(&exp, &number(-1.0))),
            Op::Ln => self.compose(Function::Ln, a),
            Op::Ln1p => {
                let sum = self.add(a, &number(1.0));
                self.compose(Function::Ln, &sum)
            }
            Op::Sin => self.compose(Function::Sin, a),
            Op::Cos => self.compose(Function::Cos, a),
            Op::Sinh | Op::Cosh => {
                let rising = self.compose(Function::Exp, a)?;
                let falling = self.compose(Function::Exp, &scale(a, -Interval::ONE))?;
                let sign = if step.op == Op::Sinh { -0.5 } else { 0.5 };
                Some(self.add(&scale(&rising, 0.5.into()), &scale(&falling, sign.into())))
            }
            Op::Tanh => {
                let exp = self.compose(Function::Exp, &scale(a, 2.0.into()))?;
                let sum = self.add(&exp, &number(1.0));
                let share = self.compose(Function::Reciprocal, &sum)?;
                Some(self.add(&number(1.0), &scale(&share, (-2.0).into())))
            }
            Op::Cbrt | Op::XLnX | Op::Tan | Op::Asin | Op::Acos | Op::Atan | Op::Atan2 => None,
            Op::Asinh | Op::Acosh | Op::Erf => None,
            Op::Abs | Op::Min | Op::Max | Op::Floor | Op::Sign | Op::Select => None,
            Op::NonNegative | Op::Positive | Op::NonZero | Op::Whole | sbb_graph::unlinked!() => {
                None
            }
        }
    }
}

pub(super) fn alone(node: usize) -> Affine {
    vec![(0, vec![(node, Interval::ONE)])]
}

/// The terms of a value that holds no linear variable.
fn pure(value: &Affine) -> Option<&Terms> {
    if let [(0, terms)] = &value[..] { Some(terms) } else { None }
}

fn constant(value: &Affine) -> Option<Interval> {
    if let [(0, constant)] = pure(value)?[..] { Some(constant) } else { None }
}

pub(super) fn scale(value: &Affine, factor: Interval) -> Affine {
    let times = |terms: &Terms| terms.iter().map(|&(node, own)| (node, own * factor)).collect();
    value.iter().map(|(component, terms)| (*component, times(terms))).collect()
}
