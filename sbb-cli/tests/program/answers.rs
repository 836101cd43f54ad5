//! Flags, text, JSON and the exit status.

use serde_json::json;

use crate::{Folder, assert_proves};

/// x⁴ - 2x², which is least at -1 and 1.
const WELLS: &str = "o1 o5 v0 n4 o2 n2 o5 v0 n2";

#[test]
fn a_model_is_answered_with_its_names() {
    let folder = Folder::whole();
    let answer = folder.json("");
    assert_proves(&answer, 4.5);
    assert_eq!(answer["variables"], json!(["x", "trays", "feed", "open"]));
    assert_eq!([&answer["point"][1], &answer["point"][3]], [2.0, 0.0]);
    let text = folder.answer("model");
    assert!(text.contains("\nminimum     in [4.49") && text.contains(" trays = 2.0\n"), "{text}");
    assert!(folder.answer("model.nl --check").starts_with("variables   4\nintegers    2\n"));
}

#[test]
fn each_objective_is_answered_in_its_own_sense() {
    let folder = Folder::whole();
    assert_proves(&folder.json("--objective 2"), 2.0);
    assert_proves(&folder.json("--objective 0"), 0.0);
    assert!(folder.answer("model --objective 2").contains("\nmaximum "));
    let note = folder.command("model").output().unwrap().stderr;
    assert!(String::from_utf8(note).unwrap().contains("using cost of 2 objectives"));
}

#[test]
fn infinite_ends_are_strings() {
    for (maximize, end) in [(false, "inf"), (true, "-inf")] {
        let answer = Folder::of_one(maximize, "v0", "0 2 1").json("");
        assert_eq!([&answer["status"], &answer["lo"], &answer["hi"]], ["Infeasible", end, end]);
        assert!(answer["point"].is_null());
    }
    let answer = Folder::of_one(true, "v0", "2 0").json("");
    assert_eq!([&answer["status"], &answer["hi"]], ["Unbounded", "inf"]);
}

#[test]
fn a_limit_is_an_answer_and_a_checkpoint_goes_on_from_it() {
    let folder = Folder::of_one(false, WELLS, "0 -3 2");
    assert_eq!(folder.json("--time-limit 0")["status"], "TimeLimit");
    assert_eq!(folder.json("--memory-limit 0 --all-optimizers")["status"], "MemoryLimit");
    let flags = "--checkpoint run.sbb --all-optimizers";
    assert_eq!(folder.json(&format!("{flags} --cell-limit 1"))["status"], "CellLimit");
    let resumed = folder.json(&format!("{flags} --svg bounds.svg"));
    assert_proves(&resumed, -1.0);
    assert_eq!(resumed["optimizers"].as_array().unwrap().len(), 2);
    assert_eq!(folder.json(flags)["cells"], resumed["cells"]);
    assert!(folder.read("bounds.svg").starts_with("<svg"));
    assert!(folder.refusal("model --checkpoint run.sbb").contains("another goal"));
}

#[test]
fn a_limit_that_comes_before_the_model_is_made_leaves_every_value_open() {
    let waves = (1..=1000).map(|k| format!(" o41 o2 n{k} v0")).collect::<String>();
    let folder = Folder::of_one(true, &format!("o54 1000{waves}"), "0 -3 2");
    let answer = folder.json("--time-limit 0 --all-optimizers --checkpoint run.sbb");
    assert_eq!([&answer["status"], &answer["lo"], &answer["hi"]], ["TimeLimit", "-inf", "inf"]);
    assert_eq!(answer["optimizers"], json!([{"sides": [[-3.0, 2.0]], "unique": false}]));
    assert!(answer["point"].is_null() && !folder.0.path().join("run.sbb").exists());
    assert!(folder.answer("model --time-limit 0").contains("maximum"));
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::whole();
    for (arguments, cause) in [
        ("", "MODEL"),
        ("absent.nl", "absent.nl: "),
        ("model.col", "model.col, line 1: this is no .nl file"),
        ("model --tolerance -1", "not negative"),
        ("model --relative-tolerance 1", "below 1"),
        ("model --time-limit nan", "seconds"),
        ("model --threads 0", "--threads"),
        ("model --objective 3", "no objective 3"),
        ("model --svg absent/bounds.svg", "cannot write absent/bounds.svg"),
    ] {
        assert!(folder.refusal(arguments).contains(cause), "{}", folder.refusal(arguments));
    }
    folder.write("model.nl", &folder.read("model.nl").replace("o35", "o59"));
    assert!(folder.refusal("model.nl").starts_with("sbb: model.nl, line 22, in duty: `count` is"));
}

#[test]
fn names_that_do_not_fit_are_not_used() {
    let folder = Folder::whole();
    folder.write("model.col", "\u{feff}a\r\nb\r\nc\r\nd\r\n\r\n");
    assert_eq!(folder.json("")["variables"], json!(["a", "b", "c", "d"]));
    folder.write("model.col", "a\nb\n");
    assert_eq!(folder.json("")["variables"][0], "_svar[1]");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_enclosure_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    // Each of the hundreds of billions of minimizers of this sine needs a cell.
    let folder = Folder::of_one(false, "o41 v0", "0 0 1e12");
    let mut command = folder.command("model --json --all-minimizers --log 0 --time-limit 60");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.next().unwrap().starts_with("sbb: gap "));
    Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
    log.for_each(drop);
    let output = child.wait_with_output().unwrap();
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && answer["status"] == "Interrupted", "{answer}");
    assert!(answer["lo"].as_f64().unwrap() <= -1.0);
}
