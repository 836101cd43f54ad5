//! The program, run as its users run it. `.ci/program` adds Pyomo, pip and memory caps.

mod answers;
mod operators;
mod protocol;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A folder with `model.nl`, in which the program runs.
struct Folder(TempDir);

impl Folder {
    fn with(model: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("model.nl", model);
        folder
    }

    /// Its minimum is 4.5, at x = 2, trays = 2, feed = 0.5 and open = 0.
    fn whole() -> Self {
        let folder = Self::with(include_str!("../models/whole.nl"));
        folder.write("model.col", include_str!("../models/whole.col"));
        folder.write("model.row", include_str!("../models/whole.row"));
        folder
    }

    /// Of one variable with these `bounds`, and the objective in `words`, as in the file.
    fn of_one(maximize: bool, words: &str, bounds: &str) -> Self {
        let header =
            "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0";
        let (sense, objective) = (u8::from(maximize), words.replace(' ', "\n"));
        Self::with(&format!("{header}\nO0 {sense}\n{objective}\nb\n{bounds}\n"))
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sbb"));
        command
            .current_dir(self.0.path())
            .env_remove("sbb_options")
            .args(arguments.split_whitespace());
        command
    }

    fn answer(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn json(&self, flags: &str) -> Value {
        serde_json::from_str(&self.answer(&format!("model.nl --json --threads 1 {flags}"))).unwrap()
    }

    fn refusal(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert_eq!((status.code(), stdout), (Some(2), Vec::new()), "{arguments}");
        String::from_utf8(stderr).unwrap()
    }
}

#[track_caller]
fn assert_proves(answer: &Value, optimum: f64) {
    let [lo, hi] = ["lo", "hi"].map(|end| answer[end].as_f64().unwrap_or(f64::NAN));
    assert!(lo <= optimum + 1e-7 && optimum - 1e-7 <= hi, "{optimum} is not in {answer}");
    assert!(answer["status"] == "Proven" && hi - lo <= 1e-6, "{answer}");
}
