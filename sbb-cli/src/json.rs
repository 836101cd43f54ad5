//! The answer as one JSON object.

use sbb::model::Solution;
use sbb::{Findings, Interval};
use serde_json::{Value, json};

/// The shortest decimal that reads back as `x`. JSON has no infinities, so they are strings.
fn number(x: f64) -> Value {
    if x.is_finite() { x.into() } else { x.to_string().into() }
}

fn ends(interval: Interval) -> Value {
    json!([number(interval.lo()), number(interval.hi())])
}

fn sides(sides: &[Interval]) -> Value {
    sides.iter().copied().map(ends).collect()
}

pub(crate) fn answer(solution: &Solution, names: &[String], maximize: bool, seconds: f64) -> Value {
    let Solution { optimum, point, status, stats, findings, .. } = solution;
    let Findings { proven_unbounded, obstacle, trend, exact_optimum, .. } = findings;
    // Over no points the infimum is +inf, and the supremum -inf.
    let (lo, hi) = match optimum.is_empty() {
        true if maximize => (f64::NEG_INFINITY, f64::NEG_INFINITY),
        true => (f64::INFINITY, f64::INFINITY),
        false => (optimum.lo(), optimum.hi()),
    };
    let clusters = solution.optimizers.iter();
    json!({
        "status": format!("{status:?}"),
        "sense": if maximize { "maximize" } else { "minimize" },
        "lo": number(lo),
        "hi": number(hi),
        "variables": names,
        "point": point,
        "optimizers": clusters
            .map(|cluster| json!({ "sides": sides(&cluster.sides), "unique": cluster.unique }))
            .collect::<Value>(),
        "cells": stats.cells,
        "seconds": seconds,
        "peak_memory": stats.peak_memory,
        "equality_tolerance": solution.equality_tolerance,
        "exact_optimum": exact_optimum.map(ends),
        "proven_unbounded": proven_unbounded,
        "obstacle": obstacle.as_ref().map(|obstacle| json!({
            "sides": sides(&obstacle.sides),
            "variable": obstacle.variable,
            "operation": obstacle.operation,
        })),
        "trend": trend.map(|trend| json!({
            "stable_for": trend.stable_for,
            "gap_ratio": trend.gap_ratio,
            "cells_needed": trend.cells_needed,
        })),
    })
}
