//! Numbers the slots of tapes so that slots with one number are the same function.

use std::collections::HashMap;

use crate::function::tape::{Op, Tape};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Variable(usize),
    Exact(u64),
    /// A constant that is only enclosed is known to equal no other, so it goes by its place.
    Inexact(*const Tape, usize),
    Step(Op, [u32; 3]),
}

#[derive(Default)]
pub(super) struct Numbering(HashMap<Key, u32>);

impl Numbering {
    /// The numbers of a tape's values, with each variable read as the one that `rename` gives.
    pub(super) fn of(&mut self, tape: &Tape, rename: impl Fn(usize) -> usize) -> Vec<u32> {
        let mut numbers: Vec<u32> =
            (0..tape.variables).map(|index| self.number(Key::Variable(rename(index)))).collect();
        for (index, constant) in tape.constants.iter().enumerate() {
            let (lo, hi) = (constant.enclosure.lo(), constant.enclosure.hi());
            numbers.push(self.number(if lo == hi {
                Key::Exact(lo.to_bits())
            } else {
                Key::Inexact(tape, index)
            }));
        }
        for step in &tape.steps[..tape.ends[0]] {
            let (a, b) = (numbers[step.a as usize], numbers[step.b as usize]);
            let c = if step.op == Op::Select { numbers[step.c as usize] } else { step.c };
            let commutes = matches!(step.op, Op::Add | Op::Mul | Op::Min | Op::Max);
            numbers.push(
                self.number(Key::Step(
                    step.op,
                    if commutes && b < a { [b, a, c] } else { [a, b, c] },
                )),
            );
        }
        numbers
    }

    fn number(&mut self, key: Key) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}
