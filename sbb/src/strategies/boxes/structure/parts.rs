//! The terms of the objective, grouped by the one quantity that each depends on.

use std::collections::BTreeMap;

use super::Sum;
use crate::arithmetic::Interval;
use crate::function::tape::{Builder, Op, Slot, Tape};
use crate::strategies::boxes::Boxes;

/// The most steps in all tables together, for which they take about a second.
const MOST_STEPS: usize = 20_000;

/// The objective as `constant + Σ parts + Σ others`.
pub(crate) struct Parts {
    pub(crate) constant: Interval,
    /// Each with its quantity.
    pub(crate) parts: Vec<(Slot, Tape)>,
    pub(crate) others: Vec<(Slot, Interval)>,
}

impl Parts {
    /// `None` if tables would tell no more than intervals do.
    pub(crate) fn of(plan: &Boxes<'_>) -> Option<Self> {
        let (tape, n) = (plan.tape(), plan.layout.variables);
        let sources = sources(tape);
        let mut shared = vec![false; sources.len()];
        let all = Sum::of(tape, tape.objective().value, |_| false);
        for &(term, _) in all.terms.iter().filter(|term| sources[term.0 as usize] != term.0) {
            shared[sources[term as usize] as usize] = true;
        }
        let Sum { constant, terms } = Sum::of(tape, tape.objective().value, |slot| {
            shared[slot as usize] && sources[slot as usize] == slot
        });
        let mut groups: BTreeMap<Slot, Vec<(Slot, Interval)>> = BTreeMap::new();
        terms
            .into_iter()
            .for_each(|term| groups.entry(sources[term.0 as usize]).or_default().push(term));
        let (mut found, mut gains) =
            (Self { constant, parts: Vec::new(), others: Vec::new() }, false);
        for (source, terms) in groups {
            let (part, uses) = extract(tape, source, &terms);
            let tilted = (source as usize) < n && !plan.linear().is_empty();
            if uses > 1 || tilted {
                gains |= uses > 1;
                found.parts.push((source, part));
            } else {
                found.others.extend(terms);
            }
        }
        (gains && found.steps() <= MOST_STEPS).then_some(found)
    }

    /// Whether the objective is a sum of functions of single variables, all in tables.
    pub(crate) fn is_whole(&self, plan: &Boxes<'_>) -> bool {
        self.others.is_empty()
            && self.parts.iter().all(|part| (part.0 as usize) < plan.layout.variables)
    }

    pub(crate) fn steps(&self) -> usize {
        self.parts.iter().map(|part| part.1.ends[0]).sum()
    }
}

/// By slot: the earliest slot of which it is a function alone, without branches.
fn sources(tape: &Tape) -> Vec<Slot> {
    let mut sources: Vec<Slot> = (0..tape.first_step() as Slot).collect();
    for (slot, step) in (tape.first_step() as Slot..).zip(&tape.steps[..tape.ends[0]]) {
        let mut varying = [step.a, step.b]
            .into_iter()
            .filter(|&operand| tape.constant(operand).is_none())
            .map(|operand| sources[operand as usize]);
        let first = varying.next().filter(|_| step.op != Op::Select);
        sources.push(first.filter(|&first| varying.all(|other| other == first)).unwrap_or(slot));
    }
    sources
}

/// The sum of `terms` as a function of `source`, and in how many ways it depends on that.
fn extract(tape: &Tape, source: Slot, terms: &[(Slot, Interval)]) -> (Tape, usize) {
    let (mut moved, mut open) =
        (BTreeMap::new(), terms.iter().map(|term| term.0).collect::<Vec<_>>());
    while let Some(slot) = open.pop() {
        if moved.insert(slot, 0).is_none() && slot != source {
            open.extend(tape.step(slot).iter().flat_map(|step| [step.a, step.b]));
        }
    }
    let (mut builder, mut uses) = (Builder::new(1), terms.len());
    for slot in moved.keys().copied().filter(|&slot| slot != source).collect::<Vec<_>>() {
        let varies = |operand: Slot| tape.constant(operand).is_none();
        uses += usize::from(
            tape.step(slot)
                .is_some_and(|step| step.a != step.b && varies(step.a) && varies(step.b)),
        );
        moved.insert(slot, builder.copy(tape, slot, |operand| moved[&operand]));
    }
    let value =
        builder.sum(Interval::ZERO, terms.iter().map(|&(slot, weight)| (moved[&slot], weight)));
    (builder.finish_value(value), uses)
}
