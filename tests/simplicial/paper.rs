//! The paper's instances that take well under a second.

use sbb::Monotonicity::{CentroidVertex, LinearProgram, LocalSearch};
use sbb::Status;
use sbb_checks::instances::{Instance, paper};

use crate::{TESTS, solver};

#[test]
fn the_small_instances_are_proven() {
    for instance in paper().iter().filter(|instance| instance.variables <= 4) {
        for test in TESTS {
            assert_eq!(instance.solve(&solver(test)).status, Status::Proven, "{}", instance.name);
        }
    }
}

#[test]
fn the_counts_are_near_those_of_table_4() {
    let table = [
        ("EX6-1", 217),
        ("EX6-2", 67),
        ("UPQP", 859),
        ("GP2", 7375),
        ("H3", 2168),
        ("H4", 44_200),
        ("MCH5", 61_401),
    ];
    for (name, published) in table {
        let cells = Instance::named(name).solve(&solver(CentroidVertex)).stats.cells;
        assert!(2 * cells <= 3 * published, "{name} took {cells} cells");
    }
}

#[test]
fn the_searches_find_directions_that_cv_misses() {
    let instance = Instance::named("H4-shifted");
    let [cv, lp, ls] = [CentroidVertex, LinearProgram, LocalSearch]
        .map(|test| instance.solve(&solver(test)).stats);
    assert!(lp.cells < cv.cells && ls.cells < cv.cells);
    let [cv, lp, ls] = [cv, lp, ls].map(|stats| stats.simplicial);
    assert_eq!([cv.by_linear_program, cv.by_local_search], [0, 0]);
    assert_eq!([ls.by_linear_program, lp.by_local_search], [0, 0]);
    assert!(lp.by_linear_program > 100 * lp.failed_linear_programs && ls.by_local_search > 0);
    assert!(cv.divided > 0 && cv.by_centroid_vertex + cv.divided <= cv.checked);
}

/// Their bound is the minimum, 0, from the start, and no vertex comes near the minimizer.
#[test]
fn a_bound_that_stands_still_brings_local_searches() {
    for name in ["DP7-shifted", "L8-shifted"] {
        let answer = Instance::named(name).solve(&solver(LocalSearch).cell_limit(100_000));
        assert_eq!(answer.status, Status::Proven, "{name}");
    }
    assert_eq!(Instance::named("H4").solve(&solver(LocalSearch)).stats.local_searches, 0);
}
