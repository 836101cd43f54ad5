//! Limits give a true enclosure and their reason, and unfit problems are refused.
//!
//! `Instance::solve` checks the enclosure.

use std::ops::ControlFlow;
use std::sync::mpsc::channel;
use std::time::Duration;

use sbb::prelude::*;
use sbb::{Error, Monotonicity::LocalSearch, Status};
use sbb_checks::instances::{Instance, functions};

use crate::solver;

#[test]
fn cell_limit() {
    let instance = Instance::named("H6-shifted");
    for limit in [0, 1, 10, 1000, 30_000] {
        let answer = instance.solve(&solver(LocalSearch).cell_limit(limit));
        assert_eq!(answer.status, Status::CellLimit);
        assert!((limit..limit + 100).contains(&answer.stats.cells), "{:?}", answer.stats);
    }
}

/// Nothing can be dropped of a constant, so the simplices that wait are the leaves of a binary tree.
#[test]
fn between_rounds_every_simplex_of_a_wide_search_is_in_the_queue() {
    #[objective]
    fn one(x: &[f64; 2]) -> f64 {
        (x[0] + x[1]).exp() * (-x[0]).exp() / x[1].exp() + (x[0].sin().powi(2) + x[0].cos().powi(2))
    }
    let triangle = Simplex::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    let (sender, reports) = channel();
    let watched = solver(LocalSearch).observer(Duration::ZERO, move |progress| {
        sender.send((progress.stats.cells, progress.waiting)).unwrap();
        ControlFlow::Continue(())
    });
    let solution =
        watched.tolerance(1e-12).cell_limit(40_000).minimize(one::objective(), &triangle);
    let solution = solution.unwrap();
    crate::assert_encloses(&solution, 2.0);
    let counts: Vec<(u64, u64)> = reports.try_iter().filter(|count| count.0 > 0).collect();
    assert!(counts.len() > 2, "{counts:?}");
    assert!(counts.iter().all(|&(cells, waiting)| cells == 2 * waiting - 1), "{counts:?}");
}

#[test]
fn a_search_at_its_limit_points_to_the_default_method() {
    let solver = solver(LocalSearch).cell_limit(20_000);
    let stopped =
        solver.minimize(functions::hartmann_6::objective(), &Simplex::standard()).unwrap();
    assert!(stopped.to_string().contains("`Method::Auto`"), "{stopped}");
}

#[test]
fn time_limit() {
    let answer = Instance::named("L8-cut").solve(&solver(LocalSearch).time_limit(Duration::ZERO));
    assert_eq!(answer.status, Status::TimeLimit);
}

#[test]
fn a_search_short_of_memory_dives_and_still_proves() {
    let instance = Instance::named("H4-shifted");
    let needed = instance.solve(&solver(LocalSearch)).stats.peak_memory;
    let answer = instance.solve(&solver(LocalSearch).memory_limit(needed / 5));
    assert_eq!(answer.status, Status::Proven);
    assert!(answer.stats.peak_memory <= needed / 5);
}

#[test]
fn memory_limit() {
    let answer = Instance::named("H6").solve(&solver(LocalSearch).memory_limit(2000));
    assert_eq!(answer.status, Status::MemoryLimit);
}

#[test]
fn threads_share_a_search() {
    let answer = Instance::named("MCH5-shifted").solve(&solver(LocalSearch).threads(3));
    assert_eq!(answer.status, Status::Proven);
}

#[track_caller]
fn assert_refused(error: Error, cause: &str) {
    assert!(matches!(error, Error::InvalidSetting { setting: "method", .. }));
    let text = error.to_string();
    assert!(text.contains(cause) && text.contains("Method::Auto"), "{text}");
}

#[test]
fn a_box_is_refused() {
    let square = Bounds::new([0.0; 2], [1.0; 2]).unwrap();
    let refusal = solver(LocalSearch).minimize(functions::example_6::objective(), &square);
    assert_refused(refusal.unwrap_err(), "Bounds");
}

#[test]
fn sixty_four_vertices_are_the_most() {
    #[objective]
    fn f(x: &[f64; 65]) -> f64 {
        (x[0] - 0.3).powi(2) + x[1..63].iter().sum::<f64>()
    }
    let whole = Simplex::standard();
    assert_refused(solver(LocalSearch).minimize(f::objective(), &whole).unwrap_err(), "64");
    let facet = Simplex::new(&whole.vertices()[..64]).unwrap();
    let solution = solver(LocalSearch).minimize(f::objective(), &facet).unwrap();
    assert_eq!(solution.status, Status::Proven);
    assert!(solution.minimum.contains(0.0));
}
