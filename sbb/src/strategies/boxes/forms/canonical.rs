//! Numbers the slots of tapes so that slots with one number are the same function, whatever the
//! order of their sums and products.

use std::collections::{BTreeMap, HashMap};

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};

/// Deeper expressions get no number, so that the stack is safe.
const DEEPEST: usize = 200;
/// The number of the constant 1.
const ONE: u32 = u32::MAX;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Variable(usize),
    /// A constant that is only enclosed is known to equal no other, so it goes by its place.
    Inexact(*const Tape, Slot),
    /// The bits of exact weights.
    Sum(Vec<(u32, u64)>),
    /// Each factor with its power.
    Product(Vec<(u32, i32)>),
    Step(Op, Vec<u32>),
}

/// Exact multiples of numbered functions that are no sums.
type Combination = BTreeMap<u32, f64>;

/// A variable is read as `offset + sign · other`.
pub(crate) type Substitution<'a> = &'a dyn Fn(usize) -> (f64, f64, usize);

#[derive(Default)]
pub(crate) struct Numbering(HashMap<Key, u32>);

impl Numbering {
    pub(crate) fn reader<'a>(
        &'a mut self,
        tape: &'a Tape,
        substitution: Substitution<'a>,
    ) -> Reader<'a> {
        Reader { numbering: self, tape, substitution, known: HashMap::new(), depth: 0 }
    }

    fn number(&mut self, key: Key) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}

pub(crate) struct Reader<'a> {
    numbering: &'a mut Numbering,
    tape: &'a Tape,
    substitution: Substitution<'a>,
    known: HashMap<Slot, Combination>,
    depth: usize,
}

impl Reader<'_> {
    /// The number of a slot. They agree where both are defined.
    pub(crate) fn number(&mut self, slot: Slot) -> Option<u32> {
        let combination = self.combination(slot)?;
        Some(self.name(&combination, 1.0))
    }

    fn name(&mut self, combination: &Combination, sign: f64) -> u32 {
        match combination.first_key_value() {
            Some((&only, &weight)) if combination.len() == 1 && weight == sign && only != ONE => {
                only
            }
            _ => self.numbering.number(Key::Sum(
                combination
                    .iter()
                    .map(|(&term, weight)| (term, (sign * weight).to_bits()))
                    .collect(),
            )),
        }
    }

    /// The number of the slot or of its negative, the same for both, and that sign.
    fn unsigned(&mut self, slot: Slot) -> Option<(u32, f64)> {
        let combination = self.combination(slot)?;
        let sign = combination.values().next().map_or(1.0, |weight| weight.signum());
        Some((self.name(&combination, sign), sign))
    }

    fn combination(&mut self, slot: Slot) -> Option<Combination> {
        if let Some(known) = self.known.get(&slot) {
            return Some(known.clone());
        }
        self.depth = Some(self.depth + 1).filter(|&depth| depth < DEEPEST)?;
        let exact = |value: Interval| Some(value.lo()).filter(|_| value.width() == 0.0);
        let (mut sum, mut open) = (Combination::new(), BTreeMap::from([(slot, 1.0)]));
        // Adds `a * b`, and fails unless that is exact.
        let add = |map: &mut BTreeMap<u32, f64>, key: u32, a: f64, b: f64| {
            let total = exact(
                Interval::from(map.remove(&key).unwrap_or(0.0)) + Interval::from(a) * b.into(),
            )?;
            map.extend((total != 0.0).then_some((key, total)));
            Some(())
        };
        while let Some((slot, weight)) = open.pop_last() {
            let step = self.tape.step(slot);
            let factor = step
                .and_then(|step| self.exact_factor(step.b))
                .filter(|&factor| exact(Interval::from(factor) * weight.into()).is_some());
            match (step.map(|step| (step.op, step.a, step.b)), factor) {
                (Some((op @ (Op::Add | Op::Sub), a, b)), _) => {
                    add(&mut open, a, weight, 1.0)?;
                    add(&mut open, b, weight, if op == Op::Add { 1.0 } else { -1.0 })?;
                }
                (Some((Op::Neg, a, _)), _) => add(&mut open, a, weight, -1.0)?,
                (Some((Op::Same, a, _)), _) => add(&mut open, a, weight, 1.0)?,
                (Some((Op::Scale | Op::Mul, a, _)), Some(factor)) => {
                    add(&mut open, a, weight, factor)?
                }
                _ if (slot as usize) < self.tape.variables => {
                    let (offset, sign, other) = (self.substitution)(slot as usize);
                    add(&mut sum, ONE, weight, offset)?;
                    add(&mut sum, self.numbering.number(Key::Variable(other)), weight, sign)?;
                }
                _ => {
                    let (term, factor) = match self.exact_factor(slot) {
                        Some(value) => (ONE, value),
                        None => self.term(slot)?,
                    };
                    add(&mut sum, term, weight, factor)?;
                }
            }
        }
        self.depth -= 1;
        self.known.insert(slot, sum.clone());
        Some(sum)
    }

    /// Only a constant of few digits is opened, as others would soon give inexact weights.
    fn exact_factor(&self, slot: Slot) -> Option<f64> {
        self.tape
            .constant(slot)
            .filter(|value| value.width() == 0.0 && value.lo().to_bits() << 32 == 0)
            .map(Interval::lo)
    }

    /// The number of a slot that is no sum, and a sign.
    fn term(&mut self, slot: Slot) -> Option<(u32, f64)> {
        let Some(step) = self.tape.step(slot) else {
            let value = self.tape.constant(slot)?;
            let key = if value.width() == 0.0 {
                Key::Sum(vec![(ONE, value.lo().to_bits())])
            } else {
                Key::Inexact(self.tape, slot)
            };
            return Some((self.numbering.number(key), 1.0));
        };
        let operands = match step.op {
            Op::Mul | Op::Scale | Op::Div | Op::Recip | Op::Square | Op::Powi => {
                return self.product(slot);
            }
            Op::Abs | Op::Cos | Op::Cosh | Op::NonZero => vec![self.unsigned(step.a)?.0],
            Op::Min | Op::Max => {
                let (mut all, mut open, mut seen) =
                    (Vec::new(), vec![slot], std::collections::HashSet::new());
                while let Some(slot) = open.pop() {
                    match self.tape.step(slot).filter(|inner| inner.op == step.op) {
                        Some(inner) => open.extend(
                            [inner.a, inner.b].into_iter().filter(|&operand| seen.insert(operand)),
                        ),
                        None => all.push(self.number(slot)?),
                    }
                }
                all.sort_unstable();
                all.dedup();
                all
            }
            Op::Select => vec![self.number(step.a)?, self.number(step.b)?, self.number(step.c)?],
            // With the number that an operation may carry, this holds for any other.
            _ => vec![self.number(step.a)?, self.number(step.b)?, step.c],
        };
        Some((self.numbering.number(Key::Step(step.op, operands)), 1.0))
    }

    fn product(&mut self, slot: Slot) -> Option<(u32, f64)> {
        let (mut factors, mut open, mut sign) = (Vec::new(), BTreeMap::from([(slot, 1_i32)]), 1.0);
        while let Some((slot, power)) = open.pop_last() {
            let parts: &[(Slot, i32)] =
                match self.tape.step(slot).map(|step| (step.op, step.a, step.b, step.c)) {
                    Some((Op::Mul | Op::Scale, a, b, _)) => &[(a, 1), (b, 1)],
                    Some((Op::Div, a, b, _)) => &[(a, 1), (b, -1)],
                    Some((Op::Recip, a, ..)) => &[(a, -1)],
                    Some((Op::Square, a, ..)) => &[(a, 2)],
                    Some((Op::Powi, a, _, c)) => &[(a, c.cast_signed())],
                    _ => {
                        let (factor, own) = self.unsigned(slot)?;
                        sign *= if power % 2 == 0 { 1.0 } else { own };
                        factors.push((factor, power));
                        continue;
                    }
                };
            for &(part, times) in parts {
                let total = open.entry(part).or_default();
                *total = total.checked_add(power.checked_mul(times)?)?;
            }
        }
        factors.sort_unstable();
        Some((self.numbering.number(Key::Product(factors)), sign))
    }
}
