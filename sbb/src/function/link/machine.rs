//! Runs one instruction.

use super::builder::{Builder, ONE, Value, ZERO};
use super::data::Data;
use super::program::{Code, Instruction};
use crate::arithmetic::{Constant, Interval};
use crate::error::Error;
use crate::function::tape::{Op, Slot};

/// Why an instruction has no value. It becomes an error only if a row needs that value.
enum Fault {
    EmptyExtreme,
    OutOfRange { table: u32, position: usize, index: f64 },
    Undecided,
    Message(u32),
}

pub(super) struct Machine<'a> {
    pub(super) builder: Builder,
    data: &'a Data,
    messages: &'a [&'a str],
    faults: Vec<Fault>,
    /// Whether each instruction that depends on the variables must become one step.
    verbatim: bool,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        builder: Builder,
        data: &'a Data,
        messages: &'a [&'a str],
        verbatim: bool,
    ) -> Self {
        Self { builder, data, messages, faults: vec![Fault::EmptyExtreme], verbatim }
    }

    pub(super) fn into_builder(mut self) -> Builder {
        self.builder.has_dead_steps &= !self.verbatim;
        self.builder
    }

    /// Runs an instruction that is no part of a loop's own working.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        instruction: Instruction,
        operand: impl Fn(usize) -> Value,
    ) -> Value {
        let arity = instruction.code.arity();
        if let Code::Step(op) = instruction.code
            && let Some(step) =
                self.builder.plain(op, operand(0), operand(arity - 1), instruction.field(2))
        {
            return step;
        }
        let padded = |place| if place < arity { operand(place) } else { ZERO };
        let operands = [padded(0), padded(1), padded(2)];
        self.run_in_full(instruction, &operands[..arity])
    }

    fn run_in_full(&mut self, instruction: Instruction, operands: &[Value]) -> Value {
        let (a, b, c) = (instruction.field(0), instruction.field(1), instruction.field(2));
        let number = || f64::from_bits(u64::from(c) << 32 | u64::from(b));
        let varies = || operands.iter().any(|operand| matches!(operand, Value::Slot(_)));
        match instruction.code {
            Code::Step(op) if self.verbatim => self.builder.verbatim(op, operands, c),
            Code::Step(op) => self.builder.fold(op, operands, c),
            Code::And if self.verbatim && varies() => self.builder.push(Op::Min, operands, 0),
            Code::Or if self.verbatim && varies() => self.builder.push(Op::Max, operands, 0),
            Code::And => self.builder.connect(ZERO, operands[0], operands[1]),
            Code::Or => self.builder.connect(ONE, operands[0], operands[1]),
            Code::Variable => Value::Slot(c),
            Code::Number => self.builder.exact(number()),
            Code::Decimal => {
                let nearest = number();
                let lo = if a & 1 == 0 { nearest } else { nearest.next_down() };
                let hi = if a & 2 == 0 { nearest } else { nearest.next_up() };
                self.builder.constant(Constant { enclosure: Interval::raw(lo, hi), nearest })
            }
            Code::Infinity => Value::Infinite(1),
            Code::IsInteger => self.builder.exact(self.data.is_integer(c).into()),
            code => self.consult(code, operands, c).unwrap_or_else(|fault| fault),
        }
    }

    /// The instructions on constants alone that can fail.
    fn consult(&mut self, code: Code, operands: &[Value], c: u32) -> Result<Value, Value> {
        match (code, operands) {
            (Code::Truncate, &[value]) => {
                let Constant { enclosure, nearest } = self.builder.known(value).ok_or(value)?;
                let enclosure = Interval::raw(enclosure.lo().trunc(), enclosure.hi().trunc());
                Ok(self.builder.constant(Constant { enclosure, nearest: nearest.trunc() }))
            }
            (Code::Load, &[position]) => {
                let position = self.whole(position)? as usize;
                let constant =
                    self.data.load(c, position).ok_or_else(|| self.fail(Fault::Undecided))?;
                Ok(self.builder.constant(constant))
            }
            (Code::Element, &[position, index]) => {
                let (position, index) = (self.whole(position)? as usize, self.whole(index)?);
                match self.data.elements(c, position) {
                    Some(range) if (0.0..range.len() as f64).contains(&index) => {
                        Ok(self.builder.exact(range.start as f64 + index))
                    }
                    _ => Err(self.fail(Fault::OutOfRange { table: c, position, index })),
                }
            }
            (_, &[value, ONE]) => Ok(value),
            (_, &[_, fault @ Value::Fault(_)]) => Err(fault),
            (_, &[_, ZERO]) => Err(self.fail(Fault::Message(c))),
            _ => Err(self.fail(Fault::Undecided)),
        }
    }

    /// An index or a length.
    pub(super) fn whole(&mut self, value: Value) -> Result<f64, Value> {
        match (value, self.builder.known(value)) {
            (_, Some(Constant { enclosure, .. })) if enclosure.lo() == enclosure.hi() => {
                Ok(enclosure.lo())
            }
            (Value::Fault(_), _) => Err(value),
            _ => Err(self.fail(Fault::Undecided)),
        }
    }

    fn fail(&mut self, fault: Fault) -> Value {
        self.faults.push(fault);
        Value::Fault(self.faults.len() as u32 - 1)
    }

    /// The slot of a value that a row needs.
    pub(super) fn output(&mut self, value: Value) -> Result<Slot, Error> {
        self.builder.slot(value).map_err(|fault| self.error(fault))
    }

    pub(super) fn error(&self, fault: Value) -> Error {
        let place = if let Value::Fault(place) = fault { place as usize } else { 0 };
        let reason = match self.faults[place] {
            Fault::EmptyExtreme => {
                "a minimum or maximum is taken of no numbers, or an infinity is used as a number"
                    .to_owned()
            }
            Fault::Undecided => {
                "an index, a length or an assertion is too close to call after rounding".to_owned()
            }
            Fault::Message(message) => self.messages[message as usize].to_owned(),
            Fault::OutOfRange { table, position, index } => {
                let length = self.data.elements(table, position).map_or(0, |range| range.len());
                format!(
                    "the index {index} is out of range for `{}`, whose length is {length}",
                    self.data.name(table, position)
                )
            }
        };
        Error::InvalidData { reason }
    }
}
