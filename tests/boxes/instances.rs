//! The published instances over simplices, under the default method.

use sbb::{Goal, Status};
use sbb_checks::instances::{faces, paper};

use crate::solver;

#[test]
fn all_are_proven() {
    for instance in paper().into_iter().chain(faces()) {
        let answer = instance.solve(&solver().cell_limit(20_000));
        assert_eq!(answer.status, Status::Proven, "{}", instance.name);
    }
}

#[test]
fn all_minimizers_of_the_papers_instances_are_enclosed() {
    for instance in paper() {
        let answer = instance.solve(&solver().goal(Goal::AllOptimizers).cell_limit(100_000));
        assert_eq!(answer.status, Status::Proven, "{}", instance.name);
    }
}
