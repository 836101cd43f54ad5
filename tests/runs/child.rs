//! Runs the current test again in a process of its own, where it plays another part.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const PART: &str = "SBB_TEST_PART";

/// In the child, what the parent passed.
pub(crate) fn part() -> Option<String> {
    std::env::var(PART).ok()
}

/// The command for the child, behind the words of a `launcher`.
pub(crate) fn command(launcher: &[&str], part: &str) -> Command {
    let program = std::env::current_exe().unwrap();
    let words = [launcher, &[program.to_str().unwrap()]].concat();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).args([
        "--exact",
        "--nocapture",
        std::thread::current().name().unwrap(),
    ]);
    command.env(PART, part).stdout(Stdio::piped());
    command
}

/// Sends a line to the parent.
pub(crate) fn say(text: impl std::fmt::Display) {
    println!("\n@{text}");
}

/// What the child says, without the words of the test harness.
pub(crate) fn sayings(child: &mut Child) -> impl Iterator<Item = String> + use<> {
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    lines.filter_map(|line| line.strip_prefix('@').map(String::from))
}

/// All that a child says, which must end well.
pub(crate) fn run(launcher: &[&str], part: &str) -> Vec<String> {
    let mut child = command(launcher, part).spawn().unwrap();
    let said = sayings(&mut child).collect();
    assert!(child.wait().unwrap().success(), "{said:?}");
    said
}

#[cfg(any(feature = "extras", feature = "mpi"))]
pub(crate) fn signal(name: &str, process: u32) {
    let script = format!("kill -{name} {process}");
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}
