//! Finds the steps of a tape for which the macro has compiled a piece.

use std::ops::Range;

use sbb_graph::Node;
use sbb_graph::pieces::link;

use super::{Op, Slot, Step, Tape};
use crate::arithmetic::{Interval, Piece, work};

/// Steps that one piece fills again and again, or that are interpreted.
#[derive(Debug)]
struct Call {
    piece: Option<&'static Piece>,
    steps: Range<u32>,
    /// Where its inputs start.
    inputs: u32,
}

/// A tape's steps as calls, in parts that run on their own.
#[derive(Debug)]
pub(crate) struct Calls {
    pieces: &'static [Piece],
    calls: Vec<Call>,
    /// By part, its first call; and then the end.
    starts: Vec<usize>,
    inputs: Vec<Slot>,
}

fn node(Step { op, a, b, c }: Step) -> Node {
    Node { op, a, b, c }
}

/// Of a slot that can scale a product without the loss of an exact zero: 1 or, below zero, 2.
fn sign(tape: &Tape, slot: Slot) -> u32 {
    match tape.constant(slot) {
        Some(constant) => u32::from(constant.lo() > 0.0) + 2 * u32::from(constant.hi() < 0.0),
        None => tape.step(slot).is_some_and(|step| step.op == Op::Exp).into(),
    }
}

impl Calls {
    /// `ends` are where the parts end.
    fn new(tape: &Tape, pieces: &'static [Piece], ends: &[usize]) -> Self {
        let inputs = Vec::with_capacity(2 * tape.steps.len().min(1000));
        let mut this = Self { pieces, calls: Vec::with_capacity(16), starts: vec![0], inputs };
        let class = |step: &Step| if step.op == Op::Scale { Op::Mul } else { step.op } as u8;
        let mut ops = vec![u8::MAX; tape.steps.len() + 8];
        ops.iter_mut().zip(&tape.steps).for_each(|(op, step)| *op = class(step));
        let mut start = 0;
        for &end in ends {
            while start < end {
                let head =
                    |at: usize| ops[at..].first_chunk().map_or(0, |&ops| u64::from_le_bytes(ops));
                let found =
                    (start..end).find_map(|at| Some((at, this.find(tape, at..end, head(at))?)));
                let at = found.map_or(end, |found| found.0);
                if start < at {
                    this.push(None, start..at);
                }
                start = at;
                if let Some((_, piece)) = found {
                    start += piece.pattern.len();
                    this.push(Some(piece), at..start);
                    this.list_inputs(tape, at..start);
                }
            }
            this.starts.push(this.calls.len());
        }
        this
    }

    /// A piece for the start of `steps`. `head` is as in a [`Piece`].
    #[inline]
    fn find(&self, tape: &Tape, steps: Range<usize>, head: u64) -> Option<&'static Piece> {
        let (first, steps) = ((tape.first_step() + steps.start) as Slot, &tape.steps[steps]);
        self.pieces.iter().find(|&&Piece { pattern, head: [ops, mask], .. }| {
            head & mask == ops
                && pattern.len() <= steps.len()
                && pattern.iter().zip(steps).all(|(own, &step)| *own == link(node(step), first))
        })
    }

    /// Adds a call, or makes the last one longer.
    fn push(&mut self, piece: Option<&'static Piece>, steps: Range<usize>) {
        let (steps, part) =
            (steps.start as u32..steps.end as u32, self.starts[self.starts.len() - 1]);
        match self.calls[part..].last_mut() {
            Some(last) if last.piece.map(std::ptr::from_ref) == piece.map(std::ptr::from_ref) => {
                last.steps.end = steps.end;
            }
            _ => self.calls.push(Call { piece, steps, inputs: self.inputs.len() as u32 }),
        }
    }

    fn list_inputs(&mut self, tape: &Tape, steps: Range<usize>) {
        let first = (tape.first_step() + steps.start) as Slot;
        for &Step { op, a, b, c } in &tape.steps[steps] {
            let mut list = |is_operand: bool, slot: Slot| {
                if is_operand && slot < first {
                    self.inputs.push(slot);
                }
            };
            list(true, a);
            list(op.arity() > 1, b);
            list(op.arity() > 2, c);
            if matches!(op, Op::Mul | Op::Scale) {
                let is_square = tape.step(a).is_some_and(|step| step.op == Op::Square);
                let is_size = |b: Interval| b.lo() > 0.0 && b.hi() < f64::MAX;
                let by_b = if is_square && tape.constant(b).is_some_and(is_size) {
                    3
                } else {
                    sign(tape, b)
                };
                self.inputs.push(by_b + 4 * sign(tape, a));
            }
        }
    }
}

impl Tape {
    /// Lets the forward sweep use those of `pieces` that fit.
    pub(crate) fn compile(&mut self, pieces: Option<&'static [Piece]>) {
        self.compile_parts(pieces, &{ self.ends });
    }

    /// The same for other parts than the sections, which end at `ends`.
    pub(crate) fn compile_parts(&mut self, pieces: Option<&'static [Piece]>, ends: &[usize]) {
        self.calls = pieces.map(|pieces| Calls::new(self, pieces, ends).into());
    }

    pub(crate) fn pieces(&self) -> Option<&'static [Piece]> {
        self.calls.as_ref().map(|calls| calls.pieces)
    }

    /// Whether at least half the steps for values and gradients are.
    pub(crate) fn is_compiled(&self) -> bool {
        let Some(Calls { calls, .. }) = self.calls.as_deref() else { return false };
        let calls = calls.iter().filter(|call| call.steps.end as usize <= self.ends[1]);
        let compiled: usize =
            calls.filter(|call| call.piece.is_some()).map(|call| call.steps.len()).sum();
        let steps = self.steps[..self.ends[1]].iter().filter(|step| step.op.method().is_some());
        2 * compiled >= steps.count()
    }

    /// Fills the slots of `parts`, which have these `steps`.
    #[inline(always)]
    pub(crate) fn run<A: 'static>(
        &self,
        slots: &mut [A],
        parts: Range<usize>,
        steps: Range<usize>,
        interpret: impl Fn(&Self, &mut [A], Range<usize>),
    ) {
        let compiled = self.calls.as_deref().filter(|_| Piece::serves::<A>());
        let Some(Calls { calls, starts, inputs, .. }) = compiled else {
            return interpret(self, slots, steps);
        };
        let first = self.first_step();
        for call in &calls[starts[parts.start]..starts[parts.end]] {
            let (start, end) = (call.steps.start as usize, call.steps.end as usize);
            if let Some(piece) = call.piece {
                work::count(end - start);
                piece.fill(&inputs[call.inputs as usize..], slots, first + start..first + end);
            } else {
                interpret(self, slots, start..end);
            }
        }
    }
}
