//! The `.sol` file, as text, which AMPL also takes after a binary `.nl`.

use sbb::Status;
use sbb::model::Solution;

use crate::nl::Header;

/// AMPL's `solve_result_num`. Its hundreds mean solved, doubtful, infeasible, unbounded and limit.
fn result_code(solution: &Solution) -> u32 {
    let found = solution.point.is_some();
    let limit = |kind: u32| kind + if found { 400 } else { 470 };
    match solution.status {
        Status::Proven => 0,
        Status::Infeasible => 200,
        Status::Unbounded if solution.findings.proven_unbounded => 300,
        // A suspicion is no result, and callers load the point only at a limit.
        Status::Unbounded => limit(5),
        Status::TimeLimit => limit(0),
        Status::CellLimit => limit(1),
        Status::MemoryLimit => limit(2),
        Status::Interrupted => limit(3),
        _ => limit(4),
    }
}

/// The message for the user, and the file. `objective` is its number and whether it is maximized.
pub(crate) fn sol(
    header: &Header,
    objective: Option<(usize, bool)>,
    solution: &Solution,
) -> (String, String) {
    let version = env!("CARGO_PKG_VERSION");
    // Pyomo shows a colon as an escape.
    let text = solution.to_string().replace(": ", " - ");
    // The point follows in full, and a blank line would end the message.
    let mut in_point = false;
    let wanted = text.lines().filter(|line| {
        in_point = line.starts_with("point") || in_point && line.starts_with(' ');
        !in_point || solution.point.is_none()
    });
    let message = format!("sbb {version}\n{}\n", wanted.collect::<Vec<_>>().join("\n"));

    let point = solution.point.as_deref().unwrap_or_default();
    let mut lines = vec![message.clone()];
    if !header.options.is_empty() {
        let count = header.options.len() + 2 * usize::from(header.bound_tolerance.is_some());
        lines.extend(["Options".into(), count.to_string()]);
        lines.extend(header.options.iter().map(i64::to_string));
        // There are no dual values.
        lines.extend([header.constraints, 0, header.variables, point.len()].map(|n| n.to_string()));
        lines.extend(header.bound_tolerance.map(|tolerance| format!("{tolerance:?}")));
    }
    lines.extend(point.iter().map(|x| format!("{x:?}")));
    let number = objective.map_or(0, |(number, _)| number);
    lines.push(format!("objno {number} {}", result_code(solution)));
    if let Some((_, maximize)) = objective.filter(|_| header.takes_suffixes) {
        let bound = if maximize { solution.optimum.hi() } else { solution.optimum.lo() };
        // A suffix of floats on objectives, with one value and a name of nine letters.
        let suffix = format!("suffix 6 1 10 0 0\nbestbound\n{number} {bound:?}");
        lines.extend(bound.is_finite().then_some(suffix));
    }
    (message, lines.join("\n") + "\n")
}
