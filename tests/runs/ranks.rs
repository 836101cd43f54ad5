//! Searches under Open MPI's `mpirun`, with all ranks on this machine. `.ci/mpi` runs them.

use std::ops::ControlFlow::{Break, Continue};
use std::process::Stdio;
use std::time::Duration;

use sbb::{Error, Method, Ranks, Recorder, Solver, Status};

use crate::checkpoints::place;
use crate::child;
use crate::problems::*;

/// Over shared memory only.
fn mpirun(count: &str) -> Vec<&str> {
    let options = "mpirun --allow-run-as-root --oversubscribe --bind-to none --timeout 120 -H localhost \
        --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 -np";
    options.split_whitespace().chain([count]).collect()
}

/// Runs `part` on each rank of a job of each size, and checks that all ranks return the same.
fn on_ranks(counts: &[usize], part: impl Fn(&Ranks, &Solver, &str) -> String) {
    if let Some(path) = child::part() {
        let ranks = Ranks::join().unwrap();
        return child::say(part(&ranks, &slow().ranks(&ranks), &path));
    }
    for &count in counts {
        let (_folder, path) = place();
        let said = child::run(&mpirun(&count.to_string()), path.to_str().unwrap());
        assert!(said.len() == count && said.iter().all(|line| *line == said[0]), "{said:?}");
    }
}

#[test]
fn one_two_and_four_ranks_prove_the_same_minimum() {
    on_ranks(&[1, 2, 4], |ranks, solver, _| {
        // A recorder makes the rounds short, so that the ranks meet often.
        let solver = solver.clone().record(&Recorder::new());
        let solution = solve(&solver);
        assert_eq!(solution.status, Status::Proven);
        assert!(solution.stats.cells < 2 * solve(&slow()).stats.cells);
        assert!(ranks.count() == 1 || ranks.traffic().messages > 10);
        assert_eq!(solve(&solver.clone().threads(2)).status, Status::Proven);
        assert_eq!(solve(&solver.clone().memory_limit(200_000)).status, Status::Proven);
        assert_eq!(solve(&solver.clone().method(Method::Auto)).status, Status::Proven);
        let clustered = all_minimizers(&solver);
        assert_eq!(clustered.minimizers.len(), 4);
        format!(
            "{:?}",
            (solution.minimum, solution.point, solution.stats.cells, clustered.minimizers)
        )
    });
}

#[test]
fn one_rank_stops_all() {
    on_ranks(&[3], |ranks, solver, _| {
        let (solver, last) = (solver.clone().record(&Recorder::new()), ranks.rank() == 2);
        let limit = if last { Duration::ZERO } else { HOUR };
        assert_eq!(solve(&solver.clone().time_limit(limit)).status, Status::TimeLimit);
        assert_eq!(all_minimizers(&solver.clone().cell_limit(100)).status, Status::CellLimit);
        let stopped = solve(&solver.observer(Duration::ZERO, move |progress| {
            if last && progress.stats.cells > 300 { Break(()) } else { Continue(()) }
        }));
        assert_eq!(stopped.status, Status::Interrupted);
        format!("{:?}", stopped.minimum)
    });
}

#[test]
fn ranks_share_a_summary_and_a_stop_while_it_is_made() {
    on_ranks(&[2], |ranks, solver, _| {
        let solver =
            solver.clone().method(Method::Auto).tolerance(1e-3).native_simd(ranks.rank() == 0);
        let proven = fit(&solver).unwrap();
        assert!(proven.status == Status::Proven && proven.minimum.contains(FIT), "{proven}");
        let stopped = fit(&solver.time_limit([HOUR, Duration::ZERO][ranks.rank()])).unwrap();
        assert!(stopped.status == Status::TimeLimit && stopped.minimum.contains(FIT), "{stopped}");
        format!("{:?}", (proven.minimum, stopped.minimum))
    });
}

#[test]
fn a_fault_on_one_rank_is_an_error_on_all() {
    on_ranks(&[2], |ranks, solver, path| {
        let with = |weight: f64| {
            let weights = [if ranks.rank() == 1 { weight } else { 0.5 }, 0.25, 0.25];
            solver.minimize(ridges::objective(&weights), &simplex()).unwrap_err()
        };
        assert!(with(0.6).to_string().contains("ranks 0 and 1 differ in their data"));
        let error = with(f64::NAN);
        assert_eq!(matches!(error, Error::Ranks { .. }), ranks.rank() == 0);
        assert!(error.to_string().contains("weights"));
        let missing = solver.clone().checkpoint(format!("{path}/missing"), HOUR);
        assert!(attempt(&missing).unwrap_err().to_string().contains("folder"));
        // A folder in the place of the draft makes the save fail.
        let draft = format!("{path}.tmp");
        let block = move |_: &sbb::Progress| {
            std::fs::create_dir_all(&draft).unwrap();
            Continue(())
        };
        let blocked =
            solver.clone().checkpoint(path, HOUR).record(&Recorder::new()).cell_limit(500);
        let blocked = blocked.observer(Duration::ZERO, block);
        assert!(attempt(&blocked).unwrap_err().to_string().contains("cannot write it"));
        solve(solver).status.to_string()
    });
}

#[test]
fn a_job_that_lost_a_rank_resumes_with_another_count() {
    if let Some(path) = child::part() {
        let ranks = Ranks::join().unwrap();
        let solver = slow().ranks(&ranks).checkpoint(path, Duration::ZERO).record(&Recorder::new());
        let doomed = ranks.rank() == 3;
        let solution = solve(&solver.observer(Duration::ZERO, move |progress| {
            if doomed && progress.stats.cells > 1000 {
                child::signal("KILL", std::process::id());
            }
            Continue(())
        }));
        return child::say(solution.status);
    }
    let (_folder, path) = place();
    let lost = child::command(&mpirun("4"), path.to_str().unwrap()).stderr(Stdio::null()).output();
    assert!(!lost.unwrap().status.success());
    let stored = solve(&saving(&path).cell_limit(0));
    assert!(stored.status == Status::CellLimit && stored.stats.cells > 1000, "{stored}");
    for count in [1, 2, 3] {
        let (_folder, copy) = place();
        std::fs::copy(&path, &copy).unwrap();
        let said = child::run(&mpirun(&count.to_string()), copy.to_str().unwrap());
        assert_eq!(said, vec![Status::Proven.to_string(); count]);
    }
}

#[test]
fn a_rank_that_leaves_is_an_error_on_the_others() {
    if child::part().is_some() {
        let ranks = Ranks::join().unwrap();
        let solver = slow().ranks(&ranks).cell_limit(10);
        solve(&solver);
        if ranks.rank() != 1 {
            // Again, as the second must not wait either.
            (0..2).for_each(|_| child::say(attempt(&solver).unwrap_err()));
        }
        return;
    }
    let said = child::run(&mpirun("3"), "");
    assert!(
        said.len() == 4 && said.iter().all(|line| line.contains("rank 1 has left")),
        "{said:?}"
    );
}

#[test]
fn no_other_thread_calls_mpi() {
    if child::part().is_some() {
        let ranks = Ranks::join().unwrap();
        // The last clone is dropped over there, and MPI must still be shut down here.
        let elsewhere = move || [Ranks::join().err(), attempt(&slow().ranks(&ranks)).err()];
        let errors = std::thread::spawn(elsewhere).join().unwrap();
        return errors.into_iter().for_each(|error| child::say(error.unwrap()));
    }
    let said = child::run(&mpirun("2"), "");
    assert!(said.len() == 4 && said.iter().all(|line| line.contains("thread")), "{said:?}");
}
