//! Every limit gives a true enclosure, and the memory limit is kept by going depth first.

use std::time::Duration;

use sbb::{Accelerators, Method, Solver, Status};
use sbb_checks::instances::Instance;

use crate::problems::{all_minimizers, slow, solve};

#[test]
fn a_search_that_needs_ten_times_its_memory_is_proven_within_it() {
    let instance = Instance::named("MCH5");
    let needed = instance.solve(&slow()).stats.peak_memory;
    let answer = instance.solve(&slow().memory_limit(needed / 10));
    assert_eq!(answer.status, Status::Proven);
    assert!(answer.stats.peak_memory <= needed / 10);
}

#[test]
fn memory_that_does_not_hold_one_dive_is_named() {
    for method in [crate::problems::SIMPLICIAL, Method::Boxes(Accelerators::NONE)] {
        for bytes in [0, 1, 500] {
            let solver = Solver::new().method(method).memory_limit(bytes);
            assert_eq!(solve(&solver).status, Status::MemoryLimit);
            assert_eq!(all_minimizers(&solver).status, Status::MemoryLimit);
        }
    }
}

#[test]
fn limits_on_time_and_cells_keep_all_minimizers() {
    assert_eq!(all_minimizers(&slow().time_limit(Duration::ZERO)).status, Status::TimeLimit);
    for cells in [0, 1, 10, 100] {
        let solution = all_minimizers(&slow().cell_limit(cells));
        assert_eq!(solution.status, Status::CellLimit);
        assert!((cells..cells + 64).contains(&solution.stats.cells));
    }
    let generous = slow().time_limit(Duration::MAX).memory_limit(usize::MAX);
    assert_eq!(all_minimizers(&generous).minimizers.len(), 4);
}
