//! The natural extension, with what is known of the sign of each denominator.
//!
//! A denominator that is exactly zero on the border, on a facet or on a constraint seems to have both
//! signs in a cell there, and the quotient to be unbounded both ways. Its sign on the feasible set
//! comes from tight arithmetic over the hull, from the vertices of a simplex, from a constraint that
//! has the same terms, and from where the objective is defined. The slots then hold for feasible
//! points only, so they bound and narrow, but serve no centered form.

use super::Rule;
use super::propagation::Sweeps;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Order, Slot, Tape};
use crate::problem::Problem;
use crate::strategies::boxes::forms::canonical::{Numbering, Reader};
use crate::strategies::boxes::structure::{self, Sum};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

/// The most terms of denominators to compare with vertices and constraints.
const MOST_WORK: usize = 2_000_000;

/// The factors of denominators that may vanish in the hull, with their range on the feasible set.
pub(crate) fn find(problem: &Problem) -> Vec<(Slot, Interval)> {
    let (tape, hull) = (&*problem.objective, &problem.region.hull);
    let ranges = structure::evaluate(tape, hull.iter().copied());
    let factors = structure::denominators(tape, &ranges);
    if factors.is_empty() {
        return Vec::new();
    }
    let mut numbering = Numbering::default();
    let same = |variable: usize| (0.0, 1.0, variable);
    let mut rows = Vec::new();
    for constraint in &problem.constraints {
        let (mut reader, ranges) = (
            numbering.reader(constraint, &same),
            structure::evaluate(constraint, hull.iter().copied()),
        );
        for row in &constraint.rows {
            let sum = Sum::of(constraint, row.value, |_| false);
            rows.extend(
                numbered(&sum, &mut reader, &ranges)
                    .map(|terms| (problem.allowed(row) - sum.constant, terms)),
            );
        }
    }
    let mut reader = numbering.reader(tape, &same);
    let mut work = 0;
    let range_of = |slot: Slot| {
        let (sum, mut range) = (Sum::of(tape, slot, |_| false), ranges[slot as usize]);
        work += sum.terms.len() * (rows.len() + tape.variables);
        if work < MOST_WORK {
            let terms = if rows.is_empty() { None } else { numbered(&sum, &mut reader, &ranges) };
            for (terms, (allowed, row)) in terms.iter().cycle().zip(&rows) {
                range = range.intersect(sum.constant + given_row(terms, row, *allowed));
            }
            range = range.intersect(structure::range_on(&problem.region, &sum, &ranges));
        }
        (slot, range.or_entire())
    };
    factors.into_iter().map(range_of).collect()
}

/// A term's number, its weight and its range.
type Term = (u32, Interval, Interval);

fn numbered(sum: &Sum, reader: &mut Reader<'_>, ranges: &[Interval]) -> Option<Vec<Term>> {
    sum.terms
        .iter()
        .map(|&(slot, weight)| Some((reader.number(slot)?, weight, ranges[slot as usize])))
        .collect()
}

/// Encloses a sum as a multiple of `row`, which lies in `allowed`, plus what that leaves.
fn given_row(terms: &[Term], row: &[Term], allowed: Interval) -> Interval {
    let weight_in =
        |terms: &[Term], number: u32| terms.iter().find(|term| term.0 == number).map(|term| term.1);
    let ratio =
        terms.iter().find_map(|term| Some(term.1.midpoint() / weight_in(row, term.0)?.midpoint()));
    let Some(ratio) = ratio.map(Interval::from) else { return Interval::ENTIRE };
    let mut left: Vec<Term> = terms.to_vec();
    for &(number, weight, range) in row {
        match left.iter_mut().find(|term| term.0 == number) {
            Some(term) => term.1 -= ratio * weight,
            None => left.push((number, -ratio * weight, range)),
        }
    }
    ratio * allowed + left.iter().map(|term| term.1 * term.2).sum()
}

pub(super) fn by_signs<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let mut sweeps = Sweeps::new(plan.tape(), Order::Value);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        let (tape, row, signs): (&Tape, _, _) =
            (facts.plan.tape(), facts.row(), facts.plan.signs());
        enter!(L, {
            let mut doubtful = Mask::splat(false);
            for &(slot, _) in signs {
                let range = facts.over[slot as usize];
                doubtful = doubtful
                    | (range.lo.lt(L::zero()) & range.hi.ge(L::zero()))
                    | (range.lo.le(L::zero()) & range.hi.gt(L::zero()));
            }
            if !(mask & doubtful).any() {
                return 0;
            }
            let count = sweeps.slots.len();
            sweeps.slots.copy_from_slice(&facts.over[..count]);
            sweeps.slots[..tape.variables].copy_from_slice(batch.sides());
            for &(slot, sign) in signs {
                let (old, new) = (
                    sweeps.slots[slot as usize],
                    sweeps.slots[slot as usize].intersect(Pack::splat(sign)),
                );
                sweeps.slots[slot as usize] = old.when(new.is_empty(), new);
            }
            for _ in 0..2 {
                sweeps.tighten(tape);
                batch.enclose(sweeps.slots[row.value as usize], sweeps.slots[row.defined as usize]);
                sweeps.keep_below_cutoff(tape, batch);
            }
            6 * facts.plan.costs[0]
        })
    }
}
