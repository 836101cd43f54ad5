//! Expands a program with loops. Each instruction is run on demand, once in each pass of its loop.

use super::builder::{ONE, Value, ZERO};
use super::machine::Machine;
use super::program::{Code, Instruction, Place, Program};
use super::{Budget, Expansion};
use crate::error::Error;
use crate::function::tape::Op;

/// The pass that a loop is in.
#[derive(Clone, Copy, Default)]
struct Pass {
    index: usize,
    /// Counted over all the runs of the loop.
    number: usize,
}

#[derive(Clone, Default)]
struct Loop {
    pass: Pass,
    /// By the number of the parent's pass, the number of this loop's first pass in it.
    runs: Vec<Option<usize>>,
    passes: usize,
}

pub(super) struct Looping<'a> {
    program: &'a Program,
    machine: Machine<'a>,
    loops: Vec<Loop>,
    /// By instruction and number of the pass.
    values: Vec<Vec<Option<Value>>>,
    /// By recurrence and number of the parent's pass, how many passes are done.
    progress: Vec<Vec<usize>>,
    /// The instructions that wait for their operands. Chains are too long for recursion.
    waiting: Vec<Place>,
    budget: Budget,
}

/// The entry at `index`, which is added if need be.
fn entry<T: Clone + Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    &mut list[index]
}

impl<'a> Looping<'a> {
    pub(super) fn new(program: &'a Program, machine: Machine<'a>) -> Self {
        Self {
            program,
            machine,
            loops: vec![Loop::default(); program.loops.len()],
            values: vec![Vec::new(); program.ends[2]],
            progress: vec![Vec::new(); program.recurrences.len()],
            waiting: Vec::new(),
            budget: Budget::default(),
        }
    }

    #[inline]
    fn done(&self, place: Place) -> Option<Value> {
        let number = self.loops[self.program.instruction(place).scope].pass.number;
        *self.values[place as usize].get(number)?
    }

    /// The value, or `None` after asking for an operand.
    #[inline]
    fn attempt(&mut self, instruction: Instruction) -> Result<Option<Value>, Error> {
        let (code, a, c) = (instruction.code, instruction.field(0), instruction.field(2));
        let mut operands = [ZERO; 3];
        for number in 0..code.arity() {
            let place = instruction.field(number);
            // An operand that cannot matter is not expanded.
            let is_skipped = matches!(
                (code, operands[0], number),
                (Code::Step(Op::Select), ZERO, 1)
                    | (Code::Step(Op::Select), ONE, 2)
                    | (Code::Step(Op::Mul) | Code::And, ZERO, 1)
                    | (Code::Or, ONE, 1)
            );
            operands[number] = match self.done(place) {
                _ if is_skipped => continue,
                Some(value) => value,
                None => {
                    self.waiting.push(place);
                    return Ok(None);
                }
            };
        }
        Ok(Some(match code {
            Code::Index => self.machine.builder.exact(self.loops[c as usize].pass.index as f64),
            Code::Sum | Code::All => self.reduce(code, c as usize, a)?,
            Code::State | Code::Last => self.carried(code, c as usize)?,
            _ => self.machine.run(instruction, |place| operands[place]),
        }))
    }

    /// The number of the first pass of a loop in its parent's current pass, and how many it has.
    fn run_of(&mut self, scope: usize) -> Result<Result<(usize, usize), Value>, Error> {
        let [parent, count] = self.program.loops.get(scope);
        let count = self.value(count)?;
        let count = match self.machine.whole(count) {
            Ok(count) => count as usize,
            Err(fault) => return Ok(Err(fault)),
        };
        let outer = self.loops[parent as usize].pass.number;
        let Loop { runs, passes, .. } = &mut self.loops[scope];
        let first = entry(runs, outer);
        if first.is_none() {
            self.budget.spend(count, self.machine.builder.steps.len())?;
            *first = Some(*passes);
            *passes += count;
        }
        Ok(Ok((first.unwrap_or(0), count)))
    }

    fn in_pass<T>(
        &mut self,
        scope: usize,
        first: usize,
        index: usize,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before =
            std::mem::replace(&mut self.loops[scope].pass, Pass { index, number: first + index });
        let result = body(self);
        self.loops[scope].pass = before;
        result
    }

    /// Combines in pairs, so that rounding errors and chains of steps grow with the logarithm.
    fn reduce(&mut self, code: Code, scope: usize, body: Place) -> Result<Value, Error> {
        let (first, count) = match self.run_of(scope)? {
            Ok(run) => run,
            Err(fault) => return Ok(fault),
        };
        let combine = |this: &mut Self, a, b| match code {
            Code::Sum => this.machine.builder.fold(Op::Add, &[a, b], 0),
            _ => this.machine.builder.connect(ZERO, a, b),
        };
        let mut partial = Vec::new();
        for index in 0..count {
            let mut value = self.in_pass(scope, first, index, |this| this.value(body))?;
            for earlier in partial.drain(partial.len() - index.trailing_ones() as usize..).rev() {
                value = combine(self, earlier, value);
            }
            partial.push(value);
        }
        let neutral = if code == Code::Sum { ZERO } else { ONE };
        Ok(partial.into_iter().rfold(neutral, |later, earlier| combine(self, earlier, later)))
    }

    /// The value of a recurrence before the current pass, or after the last.
    fn carried(&mut self, code: Code, recurrence: usize) -> Result<Value, Error> {
        let [scope, start, next] = self.program.recurrences.get(recurrence);
        let scope = scope as usize;
        let (first, count) = match self.run_of(scope)? {
            Ok(run) => run,
            Err(fault) => return Ok(fault),
        };
        let passes = if code == Code::Last { count } else { self.loops[scope].pass.index };
        let Some(last) = passes.checked_sub(1) else { return self.value(start) };
        // In order, so that each pass finds the one before it done.
        let outer = self.loops[self.program.loops.get(scope)[0] as usize].pass.number;
        for index in *entry(&mut self.progress[recurrence], outer)..last {
            self.in_pass(scope, first, index, |this| this.value(next))?;
            self.progress[recurrence][outer] = index + 1;
        }
        self.in_pass(scope, first, last, |this| this.value(next))
    }
}

impl<'a> Expansion<'a> for Looping<'a> {
    fn machine(&mut self) -> &mut Machine<'a> {
        &mut self.machine
    }

    fn into_machine(self) -> Machine<'a> {
        self.machine
    }

    fn begin(&mut self, section: usize) {
        self.budget.begin(section);
    }

    fn value(&mut self, root: Place) -> Result<Value, Error> {
        let (below, mut value) = (self.waiting.len(), ZERO);
        if let Some(value) = self.done(root) {
            return Ok(value);
        }
        self.waiting.push(root);
        while let Some(&place) = self.waiting[below..].last() {
            let instruction = self.program.instruction(place);
            let Some(result) = self.attempt(instruction)? else { continue };
            let (values, number) =
                (&mut self.values[place as usize], self.loops[instruction.scope].pass.number);
            self.budget.spend(
                (number + 1).saturating_sub(values.len()),
                self.machine.builder.steps.len(),
            )?;
            *entry(values, number) = Some(result);
            self.waiting.pop();
            value = result;
        }
        Ok(value)
    }

    fn each_pass(
        &mut self,
        scope: usize,
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if scope == 0 {
            return visit(self);
        }
        self.each_pass(self.program.loops.get(scope)[0] as usize, &mut |this| {
            let (first, count) = this.run_of(scope)?.map_err(|fault| this.machine.error(fault))?;
            (0..count).try_for_each(|index| this.in_pass(scope, first, index, &mut *visit))
        })
    }
}
