//! A process that is killed, or whose disk is full.

use std::fs;
use std::ops::ControlFlow::Continue;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::time::Duration;

use sbb::{Recorder, Status};

use crate::checkpoints::place;
use crate::child;
use crate::problems::{attempt, saving, slow, solve};

/// Kills a search some time after its `saves`-th save, or else once it is seen to write.
fn kill(path: &Path, saves: usize, delay: Option<Duration>) {
    let mut child = child::command(&[], path.to_str().unwrap()).spawn().unwrap();
    let mut said = child::sayings(&mut child);
    said.nth(saves);
    match delay {
        Some(delay) => std::thread::sleep(delay),
        None => drop((0..100_000).find(|_| path.with_extension("sbb.tmp").exists())),
    }
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(9));
}

#[test]
fn twenty_killed_runs_resume_to_a_proof() {
    if let Some(path) = child::part() {
        // A recorder makes the rounds short, and each ends with a save.
        let solver = slow().checkpoint(path, Duration::ZERO).record(&Recorder::new());
        solve(&solver.observer(Duration::ZERO, |_| {
            child::say("saved");
            Continue(())
        }));
        return std::thread::sleep(Duration::from_secs(60));
    }
    let mut random = fastrand::Rng::with_seed(6);
    for turn in 0..20 {
        let (_folder, path) = place();
        let (draft, saves) = (path.with_extension("sbb.tmp"), random.usize(..60));
        if turn % 2 == 0 {
            kill(&path, saves, Some(Duration::from_micros(random.u64(..3000))));
        } else {
            // A draft that is left proves that the kill came during a write.
            let during_a_write = |_| {
                let _ = fs::remove_file(&path);
                kill(&path, saves, None);
                draft.exists()
            };
            assert!((0..100).any(during_a_write));
        }
        assert!(path.exists());
        assert_eq!(solve(&saving(&path)).status, Status::Proven);
        assert!(!draft.exists());
    }
}

#[test]
fn a_full_disk_is_an_error_and_the_last_checkpoint_survives() {
    if let Some(path) = child::part() {
        return child::say(attempt(&saving(path.as_ref()).cell_limit(500)).unwrap_err());
    }
    let (_folder, path) = place();
    let first = solve(&saving(&path).cell_limit(500));
    let before = fs::read(&path).unwrap();
    // Under a limit on the size of files, writes fail midway as on a full disk.
    let limited = ["sh", "-c", r#"trap "" XFSZ; ulimit -f 4; exec "$@""#, "sh"];
    let said = child::run(&limited, path.to_str().unwrap());
    assert!(said[0].contains("cannot write it: File too large"), "{said:?}");
    assert_eq!(fs::read(&path).unwrap(), before);
    assert!(!path.with_extension("sbb.tmp").exists());
    assert_eq!(solve(&saving(&path).cell_limit(0)).minimum, first.minimum);
    assert_eq!(solve(&saving(&path)).status, Status::Proven);
}
