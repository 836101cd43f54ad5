//! Ctrl-C and the progress bar, each in a process of its own.

use std::ops::ControlFlow::Continue;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Duration;

use sbb::{Cancel, Recorder};

use crate::child;
use crate::problems::{slow, solve};

#[test]
fn ctrl_c_returns_the_enclosure_so_far_and_a_second_ends_the_process() {
    if child::part().is_some() {
        let cancel = Cancel::on_ctrl_c().unwrap();
        let solver = slow().cancel_with(&Cancel::on_ctrl_c().unwrap()).record(&Recorder::new());
        let solution = solve(&solver.observer(Duration::ZERO, move |_| {
            if !cancel.is_cancelled() {
                child::say("running");
            }
            while !cancel.is_cancelled() {
                std::thread::sleep(Duration::from_millis(1));
            }
            Continue(())
        }));
        child::say(solution.status);
        return std::thread::sleep(Duration::from_secs(60));
    }
    let mut child = child::command(&[], "").spawn().unwrap();
    let mut said = child::sayings(&mut child);
    for expected in ["running", "interrupted"] {
        assert_eq!(said.next().unwrap(), expected);
        child::signal("INT", child.id());
    }
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
fn the_bar_is_quiet_off_a_terminal() {
    if child::part().is_some() {
        let solver = slow().progress_bar().cell_limit(20).record(&Recorder::new());
        solve(&solver.observer(Duration::ZERO, |_| {
            std::thread::sleep(Duration::from_millis(60));
            Continue(())
        }));
        return;
    }
    let output = child::command(&[], "").stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(!String::from_utf8_lossy(&output.stdout).contains("gap"));
}
