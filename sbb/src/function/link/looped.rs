//! A template with its data: the constants of every pass, and the tape that has a copy of a loop's
//! steps for each pass. Every copy has the same steps, so the macro's pieces fit them all.

use std::ops::Range;

use sbb_graph::passes::PARAMETERS;
use sbb_graph::{LoopId, Meter, Node, OUTSIDE, Op, Program, Relation, Template, is_total};

use super::bind::{STEPS, STEPS_WITH_HESSIANS};
use super::columns::Columns;
use super::data::Data;
use super::fold;
use super::load::step;
use crate::arithmetic::{Arithmetic, Constant, Kernel};
use crate::function::tape::{Slot, Step, Tape};

pub(crate) struct Looped {
    pub(crate) template: Template,
    /// By loop, its passes. It has 1 for the outside.
    pub(crate) counts: Vec<usize>,
    pub(crate) parameters: Vec<Constant>,
    pub(crate) kernel: Option<Kernel>,
}

/// Computes the template's constants.
struct Folder<'a> {
    looped: &'a Looped,
    columns: &'a Columns,
    values: Vec<Constant>,
    no_data: Data<'static>,
}

impl Folder<'_> {
    fn compute(&mut self, place: usize, pass: usize) -> Option<()> {
        let program = &self.looped.template.program;
        let node @ Node { op, a, c, .. } = program.constants[place];
        self.values[place] = if op == Op::Index {
            Constant::exact(pass as f64)
        } else if op == Op::Load && c == PARAMETERS {
            self.looped.parameters[self.values[a as usize].nearest as usize]
        } else if op == Op::Load {
            Constant::exact(self.columns.columns[c as usize][pass])
        } else if is_total(op) {
            let needed = self.needed(&[a], c);
            self.total(node, &needed, 0..self.looped.counts[c as usize])?
        } else {
            let operands = fold::operands(node, &self.values);
            fold::evaluate(node, &operands, &program.enclosures, &self.no_data).ok()?
        };
        Some(())
    }

    /// The constants of the loop `scope` that `roots` need, in rising order.
    fn needed(&self, roots: &[u32], scope: LoopId) -> Vec<usize> {
        let Template { program, constant_scopes, .. } = &self.looped.template;
        let mut marked = vec![false; constant_scopes.len()];
        roots.iter().for_each(|&root| marked[root as usize] = true);
        for (place, node) in program.constants.iter().enumerate().rev() {
            marked[place] &= constant_scopes[place] == scope;
            if marked[place] && node.op != Op::Load {
                node.operands().for_each(|operand| marked[operand as usize] = true);
            }
        }
        (0..marked.len()).filter(|&place| marked[place]).collect()
    }

    /// In halves, so that rounding errors grow slowly. `passes` is not empty.
    fn total(&mut self, node: Node, needed: &[usize], passes: Range<usize>) -> Option<Constant> {
        if passes.len() == 1 {
            needed.iter().try_for_each(|&place| self.compute(place, passes.start))?;
            return Some(self.values[node.a as usize]);
        }
        let middle = passes.start + passes.len() / 2;
        let first = self.total(node, needed, passes.start..middle)?;
        let second = self.total(node, needed, middle..passes.end)?;
        Some(if node.op == Op::Sum {
            Constant::add(first, second)
        } else {
            Constant::min(first, second)
        })
    }
}

impl Looped {
    /// How many [`Self::constants`] there are. Those of the Hessian count even where it is left out.
    pub(crate) fn constant_count(&self) -> usize {
        let of_loop = |(scope, &count): (LoopId, &usize)| {
            self.template.constants_of(scope).len().saturating_mul(count)
        };
        (0..).zip(&self.counts).map(of_loop).fold(0, usize::saturating_add)
    }

    /// Hands `take` the constants that have slots, each after its number in the template: those
    /// outside, and then pass after pass.
    pub(crate) fn constants(
        &self,
        columns: &Columns,
        meter: &Meter,
        mut take: impl FnMut(usize, Constant),
    ) -> Option<()> {
        let Template { program, constant_scopes, .. } = &self.template;
        let values = vec![Constant::exact(0.0); constant_scopes.len()];
        let mut folder = Folder { looped: self, columns, values, no_data: Data::new(&[]) };
        for (scope, &count) in (0..).zip(&self.counts) {
            let slots = self.template.constants_of(scope);
            let kept = &program.kept[slots.start - columns.variables..][..slots.len()];
            let needed = match scope {
                OUTSIDE => {
                    (0..constant_scopes.len()).filter(|&at| constant_scopes[at] == scope).collect()
                }
                _ => folder.needed(kept, scope),
            };
            for pass in 0..count {
                meter.spend(needed.len())?;
                needed.iter().try_for_each(|&place| folder.compute(place, pass))?;
                for (number, &place) in (slots.start - columns.variables..).zip(kept) {
                    take(number, folder.values[place as usize]);
                }
            }
        }
        Some(())
    }

    /// The steps of one pass, to be run block by block. `constants` hold those of all passes. Its
    /// totals are no steps that can run.
    pub(crate) fn pass(&self, constants: Vec<Constant>) -> Tape {
        let Template { program, blocks, .. } = &self.template;
        let mut pass = Tape {
            variables: program.variables as usize,
            constants,
            ends: program.ends,
            ..Tape::default()
        };
        pass.steps = program.steps.iter().map(|&node| step(&pass, node)).collect();
        let ends: Vec<usize> = blocks.iter().map(|block| block.steps.end).collect();
        pass.compile_parts(self.kernel.map(|kernel| kernel.pieces), &ends);
        pass
    }

    pub(crate) fn is_compiled(&self) -> bool {
        self.pass(vec![Constant::exact(0.0); self.template.program.kept.len()]).is_compiled()
    }

    /// Where the sections of the tape end.
    pub(crate) fn ends(&self) -> [usize; 3] {
        let Template { program, blocks, .. } = &self.template;
        program.ends.map(|end| {
            let blocks = blocks.iter().take_while(|block| block.steps.end <= end);
            let steps = blocks.flat_map(|block| {
                program.steps[block.steps.clone()].iter().map(|step| match block.are_totals {
                    true => self.counts[step.c as usize] - 1,
                    false => self.counts[block.scope as usize],
                })
            });
            steps.fold(0, usize::saturating_add)
        })
    }

    /// Hessians past `most_steps` are left out. `None` if it is too large, or if the data makes
    /// choices that a tape should not repeat.
    pub(crate) fn tape(&self, columns: &Columns, meter: &Meter, most_steps: usize) -> Option<Tape> {
        let Template { program, blocks, .. } = &self.template;
        let (mut ends, mut sections) = (self.ends(), 3);
        if ends[1] > STEPS || has_choices(program) {
            return None;
        }
        if ends[2] > STEPS_WITH_HESSIANS.min(most_steps).max(ends[1]) {
            (ends[2], sections) = (ends[1], 2);
        }
        let mut tape = Tape { variables: columns.variables, ends, ..Tape::default() };
        self.constants(columns, meter, |_, constant| tape.constants.push(constant))?;
        tape.steps.reserve_exact(ends[2]);

        // By slot of the template: its slot in the first pass, and how far that moves in each.
        let mut places: Vec<(usize, usize)> = (0..tape.variables).map(|slot| (slot, 0)).collect();
        let add = |places: &mut Vec<(usize, usize)>, start: usize, width: usize, scope: LoopId| {
            let stride = if scope == OUTSIDE { 0 } else { width };
            places.extend((start..start + width).map(|slot| (slot, stride)));
            start + width * self.counts[scope as usize]
        };
        (0..self.counts.len() as LoopId).fold(tape.variables, |start, scope| {
            add(&mut places, start, self.template.constants_of(scope).len(), scope)
        });
        let at = |(first, stride): (usize, usize), pass: usize| (first + pass * stride) as Slot;
        let last = program.ends[sections - 1];
        for block in blocks.iter().take_while(|block| block.steps.end <= last) {
            let steps = &program.steps[block.steps.clone()];
            if block.are_totals {
                for &Node { op, a, c, .. } in steps {
                    let terms =
                        (0..self.counts[c as usize]).map(|pass| at(places[a as usize], pass));
                    let joint = if op == Op::Sum { Op::Add } else { Op::Min };
                    places.push((combine(&mut tape, joint, terms.collect()) as usize, 0));
                }
                continue;
            }
            add(&mut places, tape.first_step() + tape.steps.len(), steps.len(), block.scope);
            for pass in 0..self.counts[block.scope as usize] {
                meter.spend(steps.len())?;
                for node in steps {
                    let moved = |slot: Slot| at(places[slot as usize], pass);
                    let step = step(&tape, Node { b: moved(node.b), ..node.map(moved) });
                    if step.op == Op::Pow
                        && tape.constant(step.b).is_some_and(|b| b.whole().is_true())
                    {
                        return None;
                    }
                    tape.steps.push(step);
                }
            }
        }
        // A constraint has its rows in each pass of its one loop.
        let is_objective = program.rows.iter().any(|row| row.relation == Relation::Objective);
        for pass in 0..if is_objective { 1 } else { columns.samples } {
            for mut row in program.rows.iter().cloned() {
                row.hessian.take_if(|_| sections == 2);
                for section in 0..3 {
                    row.outputs(section).for_each(|slot| *slot = at(places[*slot as usize], pass));
                }
                tape.rows.push(row);
            }
        }
        tape.at_point =
            self.kernel.and_then(|kernel| Some((kernel.at_point()?, self.counts.clone())));
        Some(tape)
    }
}

/// Whether the data chooses between steps.
pub(super) fn has_choices(program: &Program) -> bool {
    let constants = program.variables..program.first_step();
    program.steps.iter().any(|step| step.op == Op::Select && constants.contains(&step.a))
}

/// In pairs, so that rounding errors and chains of steps grow with the logarithm.
fn combine(tape: &mut Tape, op: Op, mut terms: Vec<Slot>) -> Slot {
    while terms.len() > 1 {
        let pair = |pair: &[Slot]| {
            let &[a, b] = pair else { return pair[0] };
            tape.steps.push(Step { op, a, b, c: 0 });
            (tape.first_step() + tape.steps.len() - 1) as Slot
        };
        terms = terms.chunks(2).map(pair).collect();
    }
    terms[0]
}
