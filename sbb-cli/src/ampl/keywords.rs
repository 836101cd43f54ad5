//! Options as AMPL writes them, such as `time_limit=60`. Each is a flag by another spelling.

use std::ffi::OsString;

use clap::{Arg, CommandFactory};

use crate::flags::Flags;

/// What other solvers call the same things.
const SYNONYMS: [(&str, &str); 7] = [
    ("timelim", "time_limit"),
    ("timelimit", "time_limit"),
    ("maxtime", "time_limit"),
    ("mipgap", "relative_tolerance"),
    ("objno", "objective"),
    ("all_minimizers", "all_optimizers"),
    ("all_maximizers", "all_optimizers"),
];

fn keywords() -> Vec<Arg> {
    let other = |arg: &Arg| matches!(arg.get_id().as_str(), "model" | "json" | "check" | "version");
    Flags::command().get_arguments().filter(|arg| !other(arg)).cloned().collect()
}

/// The answer to `sbb -=`.
pub(crate) fn list() -> String {
    let line = |arg: &Arg| {
        let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
        format!("{:<20}{help}\n", arg.get_id().as_str())
    };
    keywords().iter().map(line).collect()
}

/// The plain command line that means the same as `arguments`, which hold the stub and keywords,
/// and as the `variable` of the environment, which they override.
pub(crate) fn as_flags(arguments: &[OsString], variable: &str) -> Result<Vec<OsString>, String> {
    let Some((stub, given)) = arguments.split_first() else {
        return Err("-AMPL needs the stub of a model".into());
    };
    let text = |word: &OsString| word.to_str().map(String::from).ok_or("an option is not UTF-8");
    let mut flags = vec![OsString::from("sbb")];
    let mut switched = Vec::new();
    let keywords = keywords();
    for words in [split(variable), given.iter().map(text).collect::<Result<_, _>>()?] {
        for (key, value) in pairs(words) {
            let name = key.to_lowercase().replace('-', "_");
            let name = SYNONYMS.iter().find(|pair| pair.0 == name).map_or(&*name, |pair| pair.1);
            let Some(arg) = keywords.iter().find(|arg| arg.get_id() == name) else {
                return Err(format!("there is no option {key:?}; `sbb -=` lists them"));
            };
            let flag = format!("--{}", name.replace('_', "-"));
            match (arg.get_action().takes_values(), value.as_deref()) {
                (true, Some(value)) => flags.push(format!("{flag}={value}").into()),
                (true, None) => return Err(format!("the option {key} needs a value")),
                (false, None | Some("1" | "true" | "True")) => switched.push(flag),
                (false, Some("0" | "false" | "False")) => switched.retain(|on| *on != flag),
                (false, Some(value)) => return Err(format!("{key} must be 0 or 1, not {value:?}")),
            }
        }
    }
    flags.extend(switched.into_iter().map(OsString::from));
    flags.extend(["--".into(), stub.clone()]);
    Ok(flags)
}

/// Splits at blanks that are not in quotes, and drops the quotes.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in text.chars() {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, _) if character.is_whitespace() => words.push(String::new()),
            _ => words.last_mut().into_iter().for_each(|word| word.push(character)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Reads `key=value`, `key value` and `key = value`. A switch may stand alone.
fn pairs(words: Vec<String>) -> Vec<(String, Option<String>)> {
    let (mut words, mut pairs) = (words.into_iter().peekable(), Vec::new());
    while let Some(mut word) = words.next() {
        if !word.contains('=') {
            word.extend(words.next_if(|next| next.starts_with('=')));
        }
        pairs.push(match word.split_once('=') {
            Some((key, "")) => (key.into(), words.next()),
            Some((key, value)) => (key.into(), Some(value.into())),
            None => (word, words.next_if(|next| !next.contains('='))),
        });
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(arguments: &str, variable: &str) -> Result<String, String> {
        let arguments: Vec<OsString> = arguments.split(' ').map(OsString::from).collect();
        Ok(as_flags(&arguments, variable)?.join(" ".as_ref()).into_string().unwrap())
    }

    #[test]
    fn every_spelling_is_read_and_the_command_line_comes_last() {
        assert_eq!(
            flags("m threads=2 all_minimizers=0", "TimeLim 5 svg='a b' threads = 1 all_minimizers"),
            Ok("sbb --time-limit=5 --svg=a b --threads=1 --threads=2 -- m".into())
        );
        assert_eq!(flags("m all_minimizers", ""), Ok("sbb --all-optimizers -- m".into()));
        assert!(flags("m", "tolerant=1").unwrap_err().contains("\"tolerant\""));
        assert!(flags("m threads", "").unwrap_err().contains("needs a value"));
    }
}
