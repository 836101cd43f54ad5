//! Removes variables that one row defines, as models state an objective or a slack.
//!
//! Let `t` be continuous and linear in the row `a t + g ∈ R`, in no other row and in no term. Then
//! `g ∈ R - a T` for its side `T`, and `t ∈ (R - g) / a`, which bounds its share of the objective.
//! Nothing is lost if the objective presses `t` against the row alone.

use super::super::graph::{Column, Term};
use super::builder::Builder;
use super::polynomial::{NONE, Polynomial};
use crate::arithmetic::Interval;

/// Returns the substituted variables in order, each with its value.
pub(super) fn substitute(
    builder: &Builder,
    objective: &mut Polynomial,
    rows: &mut [(Polynomial, Interval)],
) -> Vec<(Column, Polynomial)> {
    let graph = &builder.graph;
    let mut uses = vec![0_u32; graph.columns()];
    for column in
        (0..graph.columns()).filter(|&column| !matches!(graph.terms[column], Term::Variable))
    {
        graph.for_operands(column, |operand| uses[operand as usize] += 2);
    }
    for (polynomial, linear) in rows.iter().map(|row| (&row.0, 1)).chain([(&*objective, 0)]) {
        for &((a, b), _) in polynomial.parts().0 {
            uses[a as usize] += if b == NONE { linear } else { 2 };
            if b != NONE {
                uses[b as usize] += 2;
            }
        }
    }
    let mut substituted = Vec::new();
    let mut before = usize::MAX;
    while std::mem::replace(&mut before, substituted.len()) != substituted.len() {
        for (row, range) in rows.iter_mut() {
            let lone = row.parts().0.iter().filter(|&&((t, other), a)| {
                let variable = other == NONE && (t as usize) < graph.variables;
                variable && uses[t as usize] == 1 && !graph.whole[t as usize] && !a.contains(0.0)
            });
            let mut chosen = lone.filter_map(|&(key, a)| {
                let cost = objective.coefficient(key).filter(|cost| !cost.contains(0.0))?;
                Some((key.0, a, cost, defining_end(*range, a, cost, builder.side(key.0))?))
            });
            let Some((t, a, cost, end)) = chosen.next().filter(|_| row.parts().0.len() > 1) else {
                continue;
            };
            row.terms.retain(|term| term.0 != (t, NONE));
            objective.terms.retain(|term| term.0 != (t, NONE));
            let at =
                |level: Interval| Polynomial::constant(level).plus(-1.0, row).scaled(a.recip());
            objective.add_multiple(cost, &at(end));
            let value = at(if range.width() <= 1e-6 { *range } else { end });
            *objective = std::mem::take(objective).merged();
            *range -= a * builder.side(t);
            if *range == Interval::ENTIRE {
                let linear = row.parts().0.iter().filter(|term| term.0.1 == NONE);
                linear.for_each(|term| uses[term.0.0 as usize] -= 1);
                row.terms.clear();
            }
            substituted.push((t, value));
        }
    }
    substituted
}

/// The end of `range` at which the row is when `t` is at its best.
fn defining_end(range: Interval, a: Interval, cost: Interval, side: Interval) -> Option<Interval> {
    let falls = cost.lo() > 0.0;
    let own_end = if falls { side.lo() } else { side.hi() };
    let end = if falls == (a.lo() > 0.0) { range.lo() } else { range.hi() };
    // At an end of its own, `t` would seem to gain the tolerance of an equality.
    (own_end.is_infinite() && end.is_finite()).then(|| end.into())
}
