//! Saving and resuming.

use std::fs;
use std::ops::ControlFlow::Continue;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sbb::prelude::*;
use sbb::{Accelerators, CheckpointFault as Fault, Error, Goal, Method, Monotonicity, Status};
use sbb_checks::instances::Answer;
use tempfile::TempDir;

use crate::problems::*;

/// A path in a new folder.
pub(crate) fn place() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.sbb");
    (folder, path)
}

/// Checks that `solve` refuses the file with this fault and these words, and leaves it as it is.
#[track_caller]
pub(crate) fn assert_refused<T>(
    path: &Path,
    fault: Fault,
    words: &str,
    solve: impl FnOnce() -> Result<T, Error>,
) {
    let before = fs::read(path).ok();
    let error = solve().err().expect("the file was accepted");
    assert!(matches!(error, Error::Checkpoint { fault: found, .. } if found == fault), "{error:?}");
    let text = error.to_string();
    assert!(text.contains(words) && text.contains(path.to_str().unwrap()), "{text}");
    assert_eq!(fs::read(path).ok(), before);
}

#[test]
fn a_search_in_many_pieces_does_about_the_work_of_one() {
    let (_folder, path) = place();
    let (solver, whole) = (saving(&path).cell_limit(700), solve(&slow()));
    let (mut last, mut pieces) = (solve(&solver), 1);
    while last.status == Status::CellLimit {
        let next = solve(&solver.clone().threads(1 + pieces % 2));
        assert!(last.minimum.encloses(next.minimum) && next.stats.cells > last.stats.cells);
        (last, pieces) = (next, pieces + 1);
    }
    assert!(pieces > 3 && last.status == Status::Proven);
    assert!(last.stats.cells.abs_diff(whole.stats.cells) < whole.stats.cells / 4);
    let again = solve(&solver);
    assert_eq!((again.minimum, again.point, again.status), (last.minimum, last.point, last.status));
    assert_eq!(
        (again.stats.cells, again.stats.simplicial),
        (last.stats.cells, last.stats.simplicial)
    );
}

#[test]
fn saving_does_not_change_the_course_of_a_search() {
    let (_folder, path) = place();
    let (saved, plain) = (solve(&slow().checkpoint(&path, Duration::ZERO)), solve(&slow()));
    assert_eq!((saved.minimum, saved.stats.cells), (plain.minimum, plain.stats.cells));
}

#[test]
fn all_minimizers_survive_resuming() {
    for method in [SIMPLICIAL, Method::Auto] {
        let (_folder, path) = place();
        let solver = saving(&path).method(method).cell_limit(40);
        while all_minimizers(&solver).status != Status::Proven {}
        assert_eq!(all_minimizers(&solver).minimizers.len(), 4);
    }
}

#[test]
fn a_file_larger_than_the_memory_limit_is_worked_off_from_the_disk() {
    let (_folder, path) = place();
    let plain = saving(&path).method(Method::Boxes(Accelerators::NONE)).tolerance(1e-3);
    let first = solve(&plain.clone().cell_limit(60_000));
    let limit = first.stats.peak_memory / 20;
    let small = saving(&path).method(Method::Auto).tolerance(1e-3).memory_limit(limit);
    // Nothing but the file holds the cells here, and its bound must still count.
    assert_eq!(solve(&small.clone().memory_limit(0)).minimum, first.minimum);
    solve(&small.clone().cell_limit(100));
    let solution = solve(&small);
    assert_eq!(solution.status, Status::Proven);
    assert!(solution.stats.peak_memory <= limit);

    let (_folder, path) = place();
    all_minimizers(&saving(&path).cell_limit(200));
    assert_eq!(all_minimizers(&saving(&path).memory_limit(0)).status, Status::MemoryLimit);
}

#[test]
fn another_problem_is_refused_with_the_part_that_differs() {
    const LINEAR: f64 = 6.0;
    #[objective]
    fn other_constant(x: &[f64; 3], weights: &[f64; 3]) -> f64 {
        (0..3).map(|i| weights[i] * (x[i].powi(4) - 16.0 * x[i].powi(2) + LINEAR * x[i])).sum()
    }
    #[objective]
    fn other_literal(x: &[f64; 3], weights: &[f64; 3]) -> f64 {
        (0..3).map(|i| weights[i] * (x[i].powi(4) - 16.5 * x[i].powi(2) + LINEAR * x[i])).sum()
    }
    let (_folder, path) = place();
    let solver = saving(&path).cell_limit(100);
    solve(&solver);
    let within = |objective: sbb::Objective<3>| objective.subject_to(ball::constraint(7.0));
    for (objective, part) in [
        (within(other_literal::objective(&WEIGHTS)), "its function"),
        (within(other_constant::objective(&WEIGHTS)), "its data"),
        (within(ridges::objective(&[0.5_f64.next_up(), 0.25, 0.25])), "its data"),
        (within(ridges::objective(&[0.25, 0.5, 0.25])), "its data"),
        (ridges::objective(&WEIGHTS), "its constraints"),
        (ridges::objective(&WEIGHTS).subject_to(ball::constraint(7.5)), "its constraints"),
    ] {
        assert_refused(&path, Fault::OtherProblem, part, || solver.minimize(objective, &simplex()));
    }
    let standard = Simplex::standard();
    assert_refused(&path, Fault::OtherProblem, "its domain", || {
        solver.minimize(objective(), &standard)
    });
    assert_refused(&path, Fault::OtherProblem, "maximum", || {
        solver.maximize(objective(), &simplex())
    });
}

#[test]
fn names_comments_and_layout_are_no_part_of_a_function_but_its_callees_are() {
    macro_rules! solve_with {
        ($solver:expr, $name:ident, $inner:expr $(, #[$doc:meta])*) => {{
            #[objective]
            fn inner(x: &[f64; 3]) -> f64 {
                x[0] * $inner
            }
            $(#[$doc])*
            #[objective]
            fn $name(x: &[f64; 3]) -> f64 {
                inner(x) + x[1]
            }
            $solver.minimize($name::objective(), &simplex())
        }};
    }
    let (_folder, path) = place();
    solve_with!(saving(&path), first, 2.0).unwrap();
    solve_with!(
        saving(&path),
        second,
        2.0, #[doc = "Renamed."]
    )
    .unwrap();
    assert_refused(&path, Fault::OtherProblem, "its function", || {
        solve_with!(saving(&path), first, 3.0)
    });
}

#[test]
fn settings_may_only_change_in_ways_that_need_no_dropped_cell() {
    let (_folder, path) = place();
    let solver = saving(&path).tolerance(1e-4).relative_tolerance(1e-7).cell_limit(100);
    solve(&solver);
    for (changed, words) in [
        (solver.clone().tolerance(1e-6), "tolerance 1e-4"),
        (solver.clone().relative_tolerance(0.0), "relative tolerance 1e-7"),
        (solver.clone().goal(Goal::AllOptimizers), "another goal"),
        (solver.clone().method(Method::Auto), "another method"),
    ] {
        assert_refused(&path, Fault::OtherSettings, words, || attempt(&changed));
    }
    let changed = solver.tolerance(1e-3).method(Method::Simplicial(Monotonicity::LinearProgram));
    let changed = changed.native_simd(false).equality_tolerance(0.5).cell_limit(u64::MAX);
    assert_eq!(solve(&changed).status, Status::Proven);
}

#[test]
fn a_range_keeps_a_file_for_each_end() {
    let (folder, path) = place();
    let range = || saving(&path).cell_limit(100).range(objective(), &simplex()).unwrap();
    let (first, second) = (range(), range());
    assert!(second.lowest.stats.cells >= first.lowest.stats.cells + 100);
    assert!(second.highest.stats.cells >= first.highest.stats.cells + 100);
    assert!(folder.path().join("run.sbb.max").exists());
}

#[test]
fn a_place_that_cannot_hold_a_checkpoint_is_refused_before_any_work() {
    let (folder, _) = place();
    let watched = |path: &Path| saving(path).observer(Duration::ZERO, |_| panic!("it has begun"));
    let missing = folder.path().join("missing/run.sbb");
    let not_found = Fault::Io(std::io::ErrorKind::NotFound);
    assert_refused(&missing, not_found, "folder", || attempt(&watched(&missing)));
    assert_refused(folder.path(), Fault::NotACheckpoint, "regular file", || {
        attempt(&watched(folder.path()))
    });
    assert_refused(Path::new(""), Fault::NotACheckpoint, "no file", || {
        attempt(&watched(Path::new("")))
    });
}

#[test]
fn two_searches_cannot_share_a_file() {
    let (_folder, path) = place();
    solve(&saving(&path).observer(HOUR, move |_| {
        assert_refused(&path, Fault::InUse, "another search", || attempt(&saving(&path)));
        Continue(())
    }));
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, link) = place();
    symlink("target", &link).unwrap();
    solve(&saving(&link).cell_limit(10));
    fs::set_permissions(&link, fs::Permissions::from_mode(0o600)).unwrap();
    assert!(solve(&saving(&link).cell_limit(10)).stats.cells >= 20 && link.is_symlink());
    assert_eq!(
        fs::metadata(folder.path().join("target")).unwrap().permissions().mode() & 0o777,
        0o600
    );
}

/// The name of a file's cells. It follows the opening's three words, the fingerprint and its length.
pub(crate) fn layout(path: &Path) -> String {
    let bytes = fs::read(path).unwrap();
    String::from_utf8(bytes[72..][..bytes[64].into()].to_vec()).unwrap()
}

/// The search that a fixture holds, by the kind of its cells, which starts the fixture's name.
pub(crate) fn solve_fixture(name: &str, solver: Solver) -> Result<Answer, Error> {
    let auto = solver.clone().method(Method::Auto);
    match name.split('-').next() {
        Some("simplex") => solver.method(SIMPLICIAL).minimize(objective(), &simplex()).map(answer),
        Some("box") => auto.minimize(objective(), &cube()).map(answer),
        Some("cut") => auto.minimize(objective(), &simplex()).map(answer),
        Some("faces") => auto.minimize(paley(), &Simplex::standard()).map(answer),
        Some("weights") => auto.minimize(objective(), &sliver()).map(answer),
        Some("summary") => fit(&auto.tolerance(1e-2)).map(answer),
        _ => panic!("the name {name} starts with no kind of cell"),
    }
}

fn answer<const N: usize>(solution: sbb::Solution<N>) -> Answer {
    let sbb::Solution { minimum, point, status, stats, .. } = solution;
    Answer { minimum, point: point.map(Vec::from), status, stats }
}

/// Makes the checkpoint that a fixture of this name would be today.
pub(crate) fn write_fixture(name: &str, path: &Path) {
    let cells = if name.starts_with("simplex") { 40 } else { 4 };
    assert_eq!(
        solve_fixture(name, saving(path).cell_limit(cells)).unwrap().status,
        Status::CellLimit
    );
}

/// `SBB_NEW_FIXTURE=simplex-2 cargo test --test runs fixture` adds one. None is ever replaced.
#[test]
fn every_fixture_resumes_to_a_proof() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/runs/fixtures");
    for name in std::env::var("SBB_NEW_FIXTURE").unwrap_or_default().split_whitespace() {
        let ((_folder, path), fixture) = (place(), fixtures.join(format!("{name}.sbb")));
        assert!(!fixture.exists(), "the fixture {name} exists");
        write_fixture(name, &path);
        fs::copy(&path, fixture).unwrap();
    }
    for (name, start) in [
        ("simplex", "simplex/1"),
        ("box", "box/1"),
        ("faces", "faces/1"),
        ("weights", "weights/1"),
        ("summary", "box/1+"),
    ] {
        assert!(layout(&fixtures.join(format!("{name}-1.sbb"))).starts_with(start), "{name}");
    }
    for entry in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        let ((_folder, path), name) = (place(), entry.file_name().into_string().unwrap());
        fs::copy(entry.path(), &path).unwrap();
        let stored = solve_fixture(&name, saving(&path).cell_limit(0)).unwrap();
        assert!(
            stored.status == Status::CellLimit && stored.stats.cells >= 4,
            "{name}: {stored:?}"
        );
        let solution = solve_fixture(&name, saving(&path)).unwrap();
        assert_eq!(solution.status, Status::Proven, "{name}");
        let minimum = match name.split('-').next() {
            Some("faces") => 1.0 / 3.0,
            Some("summary") => FIT,
            _ => MINIMUM,
        };
        assert!(
            solution.minimum.lo() <= minimum + 2e-14 && minimum - 2e-14 <= solution.minimum.hi()
        );
    }
}

#[test]
fn auto_goes_on_with_the_kind_of_cell_in_the_file() {
    let (_folder, path) = place();
    let solver = Solver::new().threads(1).checkpoint(&path, HOUR).cell_limit(5);
    let run = |solver: &Solver| {
        let solution = solver.minimize(paley(), &sbb::Simplex::standard()).unwrap();
        assert!(solution.minimum.contains(1.0 / 3.0), "{solution}");
        (layout(&path), solution.stats.cells)
    };
    assert_eq!(run(&solver).0, "faces/1");
    std::fs::remove_file(&path).unwrap();
    let (_, before) = run(&solver.clone().method(Method::Boxes(sbb::Accelerators::NONE)));
    let (name, after) = run(&solver);
    assert!(name == "box/1" && after > before);
}

#[test]
fn a_folder_that_takes_no_draft_is_found_before_any_work_despite_an_old_lock() {
    let (_folder, path) = place();
    fs::write(path.with_extension("sbb.lock"), "").unwrap();
    // Permissions do not stop the superuser, but a folder in the draft's place does.
    fs::create_dir(path.with_extension("sbb.tmp")).unwrap();
    let solver = saving(&path).observer(Duration::ZERO, |_| panic!("the search has begun"));
    assert!(attempt(&solver).unwrap_err().to_string().contains("cannot write in its folder"));
}

#[test]
#[rustfmt::skip]
fn formatting_is_no_part_of_a_function_or_a_constraint() {
    #[objective]
    fn bare(x: &[f64; 3]) -> f64 { x.iter().map(|t| t * t).sum() }
    #[objective]
    fn braced(x: &[f64; 3]) -> f64 { x.iter().map(|t| { t * t }).sum() }
    #[constraint]
    fn short(x: &[f64; 3]) -> bool { x.iter().all(|t| *t <= 1.0) }
    #[constraint]
    fn long(x: &[f64; 3]) -> bool { x.iter().all(|t| { *t <= 1.0 }) }

    let (_folder, path) = place();
    let solver = saving(&path).cell_limit(5);
    let first = solver.minimize(bare::objective().subject_to(short::constraint()), &simplex());
    let second = solver.minimize(braced::objective().subject_to(long::constraint()), &simplex());
    assert!(second.unwrap().stats.cells > first.unwrap().stats.cells);
}
