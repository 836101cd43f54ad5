//! A tape under construction.

use std::collections::HashMap;

use crate::arithmetic::Constant;
use crate::function::tape::{Compiled, Op, Row, Slot, Step, Tape};

/// Marks the number of a step, whose slot is known only once all constants are.
const STEP: Slot = 1 << 31;
const NO_SLOT: Slot = Slot::MAX;

/// What an instruction comes to. Every variant holds one word, so that it travels in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    /// By its place in the pool.
    Constant(u32),
    Slot(Slot),
    /// The negative of a slot: the sign waits for a sum that can take it for free.
    Negated(Slot),
    /// The seed of a minimum or maximum, by its sign.
    Infinite(i32),
    /// By its place among the faults. It does no harm unless a row needs it.
    Fault(u32),
}

pub(super) const ZERO: Value = Value::Constant(0);
pub(super) const ONE: Value = Value::Constant(1);
/// The fault of an infinity that is left over.
pub(super) const EMPTY_EXTREME: Value = Value::Fault(0);

pub(super) struct Builder {
    variables: usize,
    /// Every constant so far, with its slot if it has one.
    pool: Vec<(Constant, Slot)>,
    constants: Vec<Constant>,
    pub(super) steps: Vec<Step>,
    negations: HashMap<Slot, Slot>,
    /// Whether some steps may have lost their last use.
    pub(super) has_dead_steps: bool,
    /// Dropped as soon as a step is not the one that the macro planned.
    pub(super) kernel: Option<Compiled>,
}

impl Builder {
    pub(super) fn new(variables: usize, capacity: usize) -> Self {
        let mut pool = Vec::with_capacity(capacity + 2);
        pool.extend([0.0, 1.0].map(|value| (Constant::exact(value), NO_SLOT)));
        let (constants, steps) = (Vec::with_capacity(capacity / 2), Vec::with_capacity(capacity));
        Self {
            variables,
            pool,
            constants,
            steps,
            negations: HashMap::new(),
            has_dead_steps: false,
            kernel: None,
        }
    }

    #[inline]
    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        let (lo, hi) = (constant.enclosure.lo(), constant.enclosure.hi());
        if lo == hi && (lo == 0.0 || lo == 1.0) {
            return if lo == 0.0 { ZERO } else { ONE };
        }
        self.pool.push((constant, NO_SLOT));
        Value::Constant(self.pool.len() as u32 - 1)
    }

    pub(super) fn exact(&mut self, value: f64) -> Value {
        self.constant(Constant::exact(value))
    }

    #[inline]
    pub(super) fn known(&self, value: Value) -> Option<Constant> {
        if let Value::Constant(place) = value { Some(self.pool[place as usize].0) } else { None }
    }

    /// Gives a constant a slot, even if an equal one has one.
    #[inline]
    pub(super) fn keep(&mut self, value: Value) -> Option<Slot> {
        let Value::Constant(place) = value else { return None };
        let (constant, slot) = &mut self.pool[place as usize];
        *slot = (self.variables + self.constants.len()) as Slot;
        self.constants.push(*constant);
        Some(*slot)
    }

    /// The slot of a value.
    ///
    /// # Errors
    /// The fault, if it is one.
    #[inline(always)]
    pub(super) fn slot(&mut self, value: Value) -> Result<Slot, Value> {
        match value {
            Value::Slot(slot) => Ok(slot),
            Value::Negated(slot) => Ok(self.negation(slot)),
            Value::Constant(place) => match self.pool[place as usize].1 {
                NO_SLOT => self.keep(value).ok_or(value),
                slot => Ok(slot),
            },
            Value::Infinite(_) => Err(EMPTY_EXTREME),
            Value::Fault(_) => Err(value),
        }
    }

    #[cold]
    fn negation(&mut self, slot: Slot) -> Slot {
        *self.negations.entry(slot).or_insert_with(|| {
            self.steps.push(Step { op: Op::Neg, a: slot, b: slot, c: 0 });
            STEP | (self.steps.len() as Slot - 1)
        })
    }

    #[inline(always)]
    pub(super) fn append(&mut self, step: Step) -> Value {
        self.steps.push(step);
        Value::Slot(STEP | (self.steps.len() as Slot - 1))
    }

    /// Appends a step as it is. `operands` has one to three values.
    #[inline]
    pub(super) fn push(&mut self, op: Op, operands: &[Value], exponent: u32) -> Value {
        let mut step = || {
            let a = self.slot(operands[0])?;
            let b = operands.get(1).map_or(Ok(a), |&b| self.slot(b))?;
            let c = operands.get(2).map_or(Ok(exponent), |&c| self.slot(c))?;
            Ok(Step { op, a, b, c })
        };
        match step() {
            Ok(step) => self.append(step),
            Err(fault) => {
                (self.has_dead_steps, self.kernel) = (true, None);
                fault
            }
        }
    }

    /// Gives the steps their slots. `ends` counts the steps of the sections.
    pub(super) fn finish(mut self, mut rows: Vec<Row>, mut ends: [usize; 3]) -> Tape {
        let first = (self.variables + self.constants.len()) as Slot;
        let numbers = self.has_dead_steps.then(|| self.drop_dead_steps(&mut rows, &mut ends));
        let settle = |slot: &mut Slot| {
            if *slot >= STEP {
                let number = *slot - STEP;
                *slot = first + numbers.as_ref().map_or(number, |numbers| numbers[number as usize]);
            }
        };
        self.steps.iter_mut().for_each(|step| each_operand(step, settle));
        rows.iter_mut().for_each(|row| each_output(row, settle));
        Tape {
            variables: self.variables,
            constants: self.constants,
            steps: self.steps,
            ends,
            rows,
            compiled: self.kernel,
            origin: [0; 2],
        }
    }

    /// Gives each old step's new number.
    fn drop_dead_steps(&mut self, rows: &mut [Row], ends: &mut [usize; 3]) -> Vec<Slot> {
        let mut live = vec![false; self.steps.len()];
        let mark = |live: &mut [bool], slot: Slot| {
            if slot >= STEP {
                live[(slot - STEP) as usize] = true;
            }
        };
        rows.iter_mut().for_each(|row| each_output(row, |slot| mark(&mut live, *slot)));
        for (number, step) in self.steps.iter_mut().enumerate().rev() {
            if live[number] {
                each_operand(step, |slot| mark(&mut live, *slot));
            }
        }
        let mut numbers = vec![0; live.len() + 1];
        for (old, &is_live) in live.iter().enumerate() {
            self.steps[numbers[old] as usize] = self.steps[old];
            numbers[old + 1] = numbers[old] + Slot::from(is_live);
        }
        *ends = ends.map(|end| numbers[end] as usize);
        self.steps.truncate(ends[2]);
        numbers
    }
}

#[inline]
fn each_operand(step: &mut Step, mut visit: impl FnMut(&mut Slot)) {
    visit(&mut step.a);
    visit(&mut step.b);
    if step.op == Op::Select {
        visit(&mut step.c);
    }
}

fn each_output(row: &mut Row, visit: impl FnMut(&mut Slot)) {
    let gradient = row.gradient.iter_mut().map(|(_, slot)| slot);
    let hessian = row.hessian.iter_mut().flatten().map(|(.., slot)| slot);
    [&mut row.value, &mut row.defined, &mut row.continuous, &mut row.smooth]
        .into_iter()
        .chain(gradient)
        .chain(hessian)
        .for_each(visit);
}
