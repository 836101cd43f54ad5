//! Turns the tapes of a problem into one [`Graph`].

mod builder;
mod implied;
mod monomial;
mod polynomial;
mod quadratic;
mod reader;
mod substitution;

use super::graph::{Graph, Recovery, Role};
use crate::arithmetic::Interval;
use crate::function::tape::Relation;
use crate::problem::Problem;
use builder::Builder;
use polynomial::Polynomial;
use reader::Reader;

/// The steps that reading may take, and the most columns. Larger problems are declined.
const BUDGET: usize = 1 << 19;
const MOST_COLUMNS: usize = 1 << 13;

/// The graph of `problem`, all of whose feasible points lie in `sides`.
pub(super) fn lift(problem: &Problem, sides: &[Interval]) -> Option<Graph> {
    let (mut builder, mut budget) = (Builder::new(sides, &problem.region.integer), BUDGET);
    let (mut objective, mut rows, mut demands) = (Polynomial::default(), Vec::new(), Vec::new());
    for tape in [&problem.objective].into_iter().chain(&problem.constraints) {
        budget = budget.checked_sub(tape.ends[0])?;
        let mut reader = Reader::new(tape, &mut builder, &mut budget);
        let mut tested = Vec::new();
        for row in &tape.rows {
            let value = reader.polynomial(row.value)?;
            match row.relation {
                Relation::Objective => objective = value,
                Relation::AtMostZero | Relation::Zero => rows.push((value, problem.allowed(row))),
            }
            tested.extend(reader.demands(row.defined)?);
            reader.builder.graph.empty |=
                tape.constant(row.defined).is_some_and(Interval::is_false);
        }
        tested.sort_unstable();
        tested.dedup();
        for slot in tested {
            demands.push(reader.scaled_column(slot)?);
        }
    }
    if builder.graph.columns() > MOST_COLUMNS {
        return None;
    }
    for (scale, column) in demands {
        let mut form = Polynomial::default();
        form.push(column, scale);
        if (scale * builder.side(column)).lo() < 0.0 {
            rows.push((form, Interval::NON_NEGATIVE));
        }
    }
    let substituted = substitution::substitute(&builder, &mut objective, &mut rows);
    for (polynomial, range) in rows {
        let form = builder.convexified(polynomial, Some(range));
        builder.require(&form, range, Role::Stated);
    }
    let objective = builder.convexified(objective, Some(-Interval::NON_NEGATIVE));
    (builder.graph.objective, builder.graph.offset) =
        (builder.graph.rows.len(), objective.parts().1.lo());
    builder.graph.rows.push(Builder::row(&objective, Interval::ENTIRE, Role::Stated));
    builder.graph.recoveries =
        substituted.into_iter().map(|(variable, value)| Recovery::new(variable, &value)).collect();
    builder.link_expansions();
    builder.find_norms();
    builder.find_perspectives();
    builder.cap_maxima();
    builder.multiply_rows();
    let graph = builder.graph;
    let finite = graph
        .rows
        .iter()
        .flat_map(|row| &row.entries)
        .all(|entry| entry.value.abs() + entry.radius < 1e100);
    (finite && graph.columns() <= MOST_COLUMNS).then_some(graph)
}

impl Recovery {
    fn new(variable: u32, value: &Polynomial) -> Self {
        Self {
            variable,
            terms: value
                .terms
                .iter()
                .map(|&((a, b), factor)| ([a, b], factor.midpoint()))
                .collect(),
        }
    }
}
