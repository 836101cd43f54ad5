//! Compiles programs together, and sets aside those that rustc or sbb does not take.

use std::path::PathBuf;
use std::process::{Command, Output};

use regex_lite::Regex;

use crate::program::Program;

/// What became of a program.
#[derive(Clone)]
pub enum Fate {
    /// With the lines that the checks printed for it.
    Read(Vec<String>),
    Refused(String),
    /// It does not compile without sbb either.
    NotRust(String),
}

impl Fate {
    pub fn fault(&self) -> Option<&String> {
        let Self::Read(lines) = self else { return None };
        lines.iter().find(|line| line.starts_with("WRONG"))
    }
}

pub struct Compiler {
    /// Where cargo has put sbb and this package.
    libraries: PathBuf,
    folder: PathBuf,
    /// As in a release build: with compiled evaluators, and with integers that wrap.
    is_release: bool,
    checks_overflow: bool,
}

impl Compiler {
    pub fn new(is_release: bool) -> Self {
        let libraries = std::env::current_exe().unwrap().parent().unwrap().to_owned();
        let folder = libraries.join(format!("programs-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        Self { libraries, folder, is_release, checks_overflow: !is_release }
    }

    /// sbb leaves out a point at which the variables make an integer overflow, though a release
    /// build wraps it. A program that lacks a point is therefore tried again with overflow checks.
    pub fn fates(&mut self, programs: &[Program]) -> Vec<Fate> {
        let mut fates = self.first_fates(programs);
        let lacks_point =
            |fault: &String| fault.contains("Undefined }") || fault.contains("Some(false)");
        for (program, fate) in programs.iter().zip(&mut fates) {
            if !self.checks_overflow && fate.fault().is_some_and(lacks_point) {
                self.checks_overflow = true;
                *fate = self.first_fates(std::slice::from_ref(program)).remove(0);
                self.checks_overflow = false;
            }
        }
        fates
    }

    fn first_fates(&self, programs: &[Program]) -> Vec<Fate> {
        let mut fates = vec![Fate::Read(Vec::new()); programs.len()];
        self.settle(programs, (0..programs.len()).collect(), &mut fates);
        let is_refused = |&place: &usize| matches!(fates[place], Fate::Refused(_));
        let mut refused: Vec<usize> = (0..programs.len()).filter(is_refused).collect();
        while !refused.is_empty() {
            let output = self.compile(&refused, |place| programs[place].plain(), "", "metadata");
            let errors = errors(&output);
            if errors.is_empty() {
                break;
            }
            for (place, error) in errors.into_iter().rev() {
                refused.retain(|&other| other != place);
                fates[place] = Fate::NotRust(error);
            }
        }
        fates
    }

    /// Halves a batch whose failure names no program.
    fn settle(&self, programs: &[Program], mut places: Vec<usize>, fates: &mut [Fate]) {
        let failure = loop {
            let subjects: String =
                places.iter().map(|place| format!("p{place}::SUBJECT,")).collect();
            let main = format!("sbb_programs::run(&[{subjects}])");
            let built = self.compile(&places, |place| programs[place].module(place), &main, "link");
            if built.status.success() {
                let ran = self.capped(&mut Command::new(self.folder.join("main")));
                if !ran.status.success() {
                    break ran;
                }
                for line in String::from_utf8_lossy(&ran.stdout).lines() {
                    let (place, outcome) = line.split_once('\t').expect("sbb prints nothing");
                    let Fate::Read(lines) = &mut fates[place.parse::<usize>().unwrap()] else {
                        unreachable!()
                    };
                    lines.push(outcome.to_owned());
                }
                return;
            }
            let errors = errors(&built);
            if errors.is_empty() {
                break built;
            }
            for (place, error) in errors.into_iter().rev() {
                places.retain(|&other| other != place);
                fates[place] = match error.contains("panicked") {
                    true => Fate::Read(vec![format!("WRONG {error}")]),
                    false => Fate::Refused(error),
                };
            }
        };
        let report = format!("{}: {}", failure.status, String::from_utf8_lossy(&failure.stderr));
        match places[..] {
            [] => panic!("an empty batch fails with {report}"),
            [place] => fates[place] = Fate::Read(vec![format!("WRONG crash, {report:.600}")]),
            _ => {
                self.settle(programs, places.split_off(places.len() / 2), fates);
                self.settle(programs, places, fates);
            }
        }
    }

    fn compile(
        &self,
        places: &[usize],
        source: impl Fn(usize) -> String,
        main: &str,
        emit: &str,
    ) -> Output {
        let mut root = format!("fn main() {{ {main} }}\n");
        for &place in places {
            std::fs::write(self.folder.join(format!("p{place}.rs")), source(place)).unwrap();
            root += &format!("mod p{place};\n");
        }
        std::fs::write(self.folder.join("main.rs"), root).unwrap();
        let libraries = self.libraries.display();
        self.capped(Command::new("rustc").args([
            "main.rs",
            "--edition=2024",
            "--cap-lints=allow",
            "-Ccodegen-units=1",
            "-Cstrip=symbols",
            &format!("--emit={emit}"),
            &format!("-Cdebug-assertions={}", !self.is_release),
            &format!("-Coverflow-checks={}", self.checks_overflow),
            &format!("-Ldependency={libraries}/deps"),
            &format!("--extern=sbb={libraries}/libsbb.rlib"),
            &format!("--extern=sbb_programs={libraries}/libsbb_programs.rlib"),
        ]))
    }

    /// A macro that runs away must fail the check, not the machine.
    fn capped(&self, command: &mut Command) -> Output {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -t 120; ulimit -v 8000000; exec \"$0\" \"$@\""]);
        shell.arg(command.get_program()).args(command.get_args());
        shell.current_dir(&self.folder).output().unwrap()
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.folder);
    }
}

/// The first line of each error, with the place of the program that it points into.
fn errors(output: &Output) -> Vec<(usize, String)> {
    let (text, file) =
        (String::from_utf8_lossy(&output.stderr), Regex::new(r"\bp(\d+)\.rs:").unwrap());
    let blame = |error: &str| {
        Some((file.captures(error)?[1].parse().ok()?, error.lines().next()?.to_owned()))
    };
    format!("\n{text}").split("\nerror").skip(1).filter_map(blame).collect()
}
