//! Threads and checkpoints with relaxed cells.

use std::fs;
use std::path::Path;
use std::time::Duration;

use sbb::model::{Expr, Model, Solution};
use sbb::{Solver, Status};

use crate::variables;

/// Five points in the unit square, as far apart as they can be: the corners and the middle.
fn spread() -> Model {
    let mut model = Model::new();
    let (x, y) = (variables(&mut model, 5, 0.0, 1.0), variables(&mut model, 5, 0.0, 1.0));
    let least: Expr = model.variable("least", 0.0..=2.0);
    for (i, j) in (0..5).flat_map(|i| (0..i).map(move |j| (i, j))) {
        model.subject_to(((x[i] - x[j]).powi(2) + (y[i] - y[j]).powi(2)).ge(least) & x[j].le(x[i]));
    }
    model.maximize(least);
    model
}

fn assert_proven(solution: &Solution) {
    assert!(solution.status == Status::Proven && solution.optimum.contains(0.5), "{solution}");
}

fn saving(path: &Path) -> Solver {
    Solver::new().threads(1).tolerance(1e-4).checkpoint(path, Duration::from_secs(3600))
}

#[test]
fn threads_prove_the_same_optimum_and_one_thread_repeats_itself() {
    let solve =
        |threads: usize| Solver::new().threads(threads).tolerance(1e-4).solve(&spread()).unwrap();
    let [first, second, shared] = [1, 1, 3].map(solve);
    assert_proven(&first);
    assert_proven(&shared);
    assert_eq!((first.stats.cells, first.optimum), (second.stats.cells, second.optimum));
}

/// With two variables the boxes lead, and the relaxation is the rival.
#[test]
fn a_race_led_by_the_boxes_repeats_itself() {
    let mut model = Model::new();
    let [radius, height] = variables(&mut model, 2, 0.0, f64::INFINITY)[..] else { unreachable!() };
    model.subject_to((radius * radius * height).equals(2.0));
    model.minimize(radius * (radius + height));
    let cells = [(); 4].map(|()| crate::proves(&model, 3.0, 100_000).stats.cells);
    assert_eq!(cells, [cells[0]; 4]);
}

/// Some of these limits are used up just as the rival's first turn comes.
#[test]
fn the_optimum_is_enclosed_at_every_cell_limit() {
    let model = spread();
    for cells in 0..40 {
        let solution = Solver::new().threads(1).cell_limit(cells).solve(&model).unwrap();
        assert!(solution.optimum.contains(0.5), "{cells} cells: {solution}");
    }
}

/// `SBB_NEW_FIXTURE=relaxed-2 cargo test --test relaxed fixture` adds one. None is ever replaced.
#[test]
fn a_new_checkpoint_and_every_fixture_resume_to_a_proof() {
    let (folder, fixtures) = (
        tempfile::tempdir().unwrap(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/relaxed/fixtures"),
    );
    let path = folder.path().join("spread.sbb");
    assert_eq!(saving(&path).cell_limit(8).solve(&spread()).unwrap().status, Status::CellLimit);
    if let Ok(name) = std::env::var("SBB_NEW_FIXTURE") {
        let fixture = fixtures.join(format!("{name}.sbb"));
        assert!(!fixture.exists(), "the fixture {name} exists");
        fs::copy(&path, fixture).unwrap();
    }
    assert!(fixtures.join("relaxed-1.sbb").exists());
    let stored =
        fs::read_dir(fixtures).unwrap().map(|entry| fs::read(entry.unwrap().path()).unwrap());
    for bytes in stored.chain([fs::read(&path).unwrap()]) {
        assert!(bytes.windows(8).any(|name| name == b"relaxed/"));
        fs::write(&path, bytes).unwrap();
        assert_proven(&saving(&path).solve(&spread()).unwrap());
    }
}
