//! `sbb STUB -AMPL`, down to the lines of the `.sol` file.

use crate::Folder;

/// The lines after the message.
fn sol(folder: &Folder) -> Vec<String> {
    folder.read("model.sol").split_once("\n\n").unwrap().1.lines().map(String::from).collect()
}

#[test]
fn the_file_has_the_options_the_point_the_code_and_the_bound() {
    let folder = Folder::whole();
    assert!(folder.answer("model -AMPL").contains("proven within the tolerance"));
    let lines = sol(&folder);
    assert_eq!(lines[..9], ["Options", "3", "1", "1", "0", "3", "0", "4", "4"]);
    for (line, due) in lines[9..13].iter().zip([2.0, 2.0, 0.5, 0.0]) {
        assert!((line.parse::<f64>().unwrap() - due).abs() < 1e-4, "{lines:?}");
    }
    assert_eq!(lines[13..16], ["objno 0 0", "suffix 6 1 10 0 0", "bestbound"]);
    assert!(lines[16].starts_with("0 4.49999"));

    folder.write("model.nl", &folder.read("model.nl").replace("g3 1 1 0", "g3 1 3 0 0.25"));
    folder.answer("model.nl -AMPL objno=2");
    let lines = sol(&folder);
    assert_eq!([&lines[1], &lines[9], &lines[14]], ["5", "0.25", "objno 1 0"]);
}

#[test]
fn each_end_has_its_code() {
    for (words, bounds, options, hundreds) in [
        ("o39 v0", "1 -1", "", 2),
        ("v0", "3", "", 3),
        ("o41 v0", "0 0 99", "time_limit=0 all_minimizers=1", 4),
    ] {
        let folder = Folder::of_one(false, words, bounds);
        assert!(
            folder
                .command("model -AMPL")
                .env("sbb_options", options)
                .output()
                .unwrap()
                .status
                .success()
        );
        let code = sol(&folder).iter().find_map(|line| line.strip_prefix("objno 0 ")?.parse().ok());
        assert_eq!(code.map(|code: u32| code / 100), Some(hundreds), "{words}");
    }
}

#[test]
fn the_version_and_the_keywords_are_shown() {
    let folder = Folder::whole();
    assert_eq!(folder.answer("-v"), format!("sbb {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.answer("-=").contains("\nrelative_tolerance "));
    assert!(folder.refusal("model -AMPL speed=11").contains("no option \"speed\""));
}
