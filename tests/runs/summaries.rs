//! Checkpoints of searches in which a summary stands in for a long sum.

use std::path::Path;

use sbb::{Accelerators, Cancel, Method, Solution, Solver, Status};

use crate::checkpoints::{layout, place};
use crate::problems::{FIT, HOUR, fit};

fn run(path: &Path, tolerance: f64, cells: u64) -> Solution<2> {
    let solver = Solver::new().threads(1).method(Method::Boxes(Accelerators::ladder(8).unwrap()));
    let found = fit(&solver.checkpoint(path, HOUR).tolerance(tolerance).cell_limit(cells)).unwrap();
    assert!(found.minimum.contains(FIT), "{found}");
    found
}

#[test]
fn the_same_summary_goes_on_with_its_cells_and_another_with_its_bounds() {
    let (_folder, path) = place();
    let (first, name) = (run(&path, 1e-3, 40), layout(&path));
    assert!(first.status == Status::CellLimit && name.starts_with("box/1+"), "{name}");
    let same = run(&path, 1e-3, 0);
    assert_eq!((same.minimum, same.stats.cells), (first.minimum, first.stats.cells));

    // It evaluates the whole domain anew.
    let other = run(&path, 1.0, 0);
    assert!(layout(&path) != name && other.stats.cells == first.stats.cells + 1);
    assert!(first.minimum.encloses(other.minimum), "{first}{other}");
    assert_eq!(run(&path, 1.0, u64::MAX).status, Status::Proven);
}

#[test]
fn a_file_of_the_unrolled_sum_keeps_its_cells() {
    let (_folder, path) = place();
    // No summary is this fine.
    let first = run(&path, 1e-14, 4);
    assert_eq!(layout(&path), "box/1");
    let second = run(&path, 1.0, 0);
    assert_eq!((second.stats.cells, layout(&path)), (first.stats.cells, "box/1".into()));
}

#[test]
fn a_stop_before_the_search_leaves_the_file_as_it_is() {
    let ((_folder, path), cancel) = (place(), Cancel::new());
    run(&path, 1e-3, 4);
    let before = std::fs::read(&path).unwrap();
    cancel.cancel();
    let found =
        fit(&Solver::new().tolerance(1e-3).checkpoint(&path, HOUR).cancel_with(&cancel)).unwrap();
    assert!(found.status == Status::Interrupted && found.minimum.contains(FIT), "{found}");
    assert_eq!(std::fs::read(&path).unwrap(), before);
}
