//! Observers and cancel handles.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc;
use std::time::Duration;

use sbb::{Cancel, Progress, Recorder, Solver, Status};

use crate::problems::{HOUR, cube, objective, slow, solve};

/// A recorder makes the rounds short, and so gives many calls on any machine.
fn watched(solver: Solver, period: Duration) -> (Solver, mpsc::Receiver<Progress>) {
    let (sender, receiver) = mpsc::channel();
    let observer = move |progress: &Progress| sender.send(*progress).map_or(Break(()), Continue);
    (solver.record(&Recorder::new()).observer(period, observer), receiver)
}

#[test]
fn an_observer_sees_the_gap_close_and_changes_nothing() {
    let (solver, seen) = watched(slow(), Duration::ZERO);
    let (solution, plain) = (solve(&solver), solve(&slow()));
    assert_eq!((solution.minimum, solution.stats.cells), (plain.minimum, plain.stats.cells));
    let seen: Vec<Progress> = seen.try_iter().collect();
    assert!(seen.len() > 20);
    for pair in seen.windows(2) {
        assert!(pair[0].status.is_none() && pair[0].waiting > 0 && pair[0].memory > 0);
        assert!(pair[0].enclosure.encloses(pair[1].enclosure), "{pair:?}");
        assert_eq!(pair[1].rate > 0.0, pair[1].stats.cells > pair[0].stats.cells);
    }
    let last = seen.last().unwrap();
    assert_eq!((last.status, last.enclosure), (Some(Status::Proven), solution.minimum));
    assert!(last.gap() <= last.target && last.to_string().starts_with("gap "));
}

#[test]
fn with_a_long_period_only_the_end_is_seen_and_a_maximum_is_upright() {
    let (solver, seen) = watched(Solver::new().cell_limit(200), HOUR);
    let solution = solver.maximize(objective(), &cube()).unwrap();
    assert_eq!(seen.try_iter().map(|seen| seen.enclosure).collect::<Vec<_>>(), [solution.maximum]);
}

#[test]
fn an_observer_stops_the_search() {
    let stop =
        |progress: &Progress| if progress.stats.cells > 500 { Break(()) } else { Continue(()) };
    let solution = solve(&slow().record(&Recorder::new()).observer(Duration::ZERO, stop));
    assert_eq!(solution.status, Status::Interrupted);
    assert!((500..700).contains(&solution.stats.cells), "{solution}");
}

#[test]
fn a_handle_cancels_from_another_thread_until_it_is_reset() {
    let cancel = Cancel::new();
    let handle = cancel.clone();
    let solver = slow().cancel_with(&cancel);
    let cancelling = solver.clone().observer(Duration::ZERO, move |_| {
        std::thread::scope(|scope| drop(scope.spawn(|| handle.cancel())));
        Continue(())
    });
    assert_eq!(solve(&cancelling.record(&Recorder::new())).status, Status::Interrupted);
    assert_eq!(solve(&solver).status, Status::Interrupted);
    cancel.reset();
    assert_eq!(solve(&solver).status, Status::Proven);
}
