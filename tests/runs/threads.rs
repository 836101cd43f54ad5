//! Threads within a search, and searches side by side.

use std::ops::ControlFlow::Continue;
use std::time::Duration;

use sbb::{Accelerators, Method, Solver, Status};
use sbb_checks::instances::Instance;

use crate::problems::{SIMPLICIAL, all_minimizers, slow, solve};

/// Sleeps through the first round, after which a search starts its threads, however small it is.
fn hurried(solver: Solver) -> Solver {
    solver.observer(Duration::ZERO, |progress| {
        std::thread::sleep(Duration::from_millis(2).saturating_sub(progress.stats.elapsed));
        Continue(())
    })
}

#[test]
fn enclosures_are_true_under_stress() {
    let mut random = fastrand::Rng::with_seed(3);
    let instances = ["EX6-2", "UPQP", "SCH2", "GP2", "H3", "H4"].map(Instance::named);
    for turn in 0..60 {
        let method = [SIMPLICIAL, Method::Auto][turn % 2];
        let cells = if turn % 3 == 0 { random.u64(..3000) } else { u64::MAX };
        let solver = hurried(Solver::new().method(method).threads(random.usize(2..=8)));
        let answer =
            instances[random.usize(..instances.len())].solve(&solver.clone().cell_limit(cells));
        assert!(answer.status == Status::Proven || answer.stats.cells >= cells, "{answer:?}");
        // A cell that is lost between threads would take its minimizer along.
        assert_eq!(all_minimizers(&solver).status, Status::Proven);
    }
}

#[test]
fn threads_share_the_memory_limit() {
    let limit = 3 << 20;
    let solver = Solver::new().method(Method::Boxes(Accelerators::NONE)).threads(2);
    let solution = solve(&solver.memory_limit(limit).cell_limit(300_000));
    assert_eq!(solution.status, Status::CellLimit);
    assert!((limit / 2..=limit).contains(&solution.stats.peak_memory), "{solution}");
}

#[test]
fn one_thread_is_deterministic_beside_other_solves() {
    let outcome = |solver: &Solver| {
        let solution = solve(solver);
        (solution.minimum, solution.point, solution.stats.cells)
    };
    let solvers = [slow(), slow().memory_limit(200_000), Solver::new().threads(1)];
    std::thread::scope(|scope| {
        for solver in &solvers {
            let alone = outcome(solver);
            for _ in 0..3 {
                scope.spawn(move || assert_eq!(outcome(solver), alone));
            }
            scope.spawn(|| assert_eq!(solve(&hurried(slow().threads(3))).status, Status::Proven));
        }
    });
}

#[test]
fn a_solve_in_the_programs_own_pool_runs_none_of_its_jobs() {
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let lock = std::sync::Mutex::new(());
    pool.scope(|scope| {
        let _held = lock.lock().unwrap();
        // With `lock` in place of `try_lock`, running this during the solve would be a deadlock.
        scope.spawn(|_| assert!(lock.try_lock().is_ok()));
        for _ in 0..5 {
            assert_eq!(solve(&hurried(slow().threads(3))).status, Status::Proven);
        }
    });
}
