//! Which module of `sbb` names which, read from the source. Comments and tests do not count.

use std::collections::HashMap;
use std::path::Path;
use std::{fmt, fs};

type Names = Vec<String>;

/// The module `from` names an item of the module `to`.
pub(crate) struct Use {
    pub(crate) from: Names,
    pub(crate) to: Names,
}

impl fmt::Display for Use {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} uses {}", self.from.join("::"), self.to.join("::"))
    }
}

/// The paths in a module, each with whether it is a re-export.
type Modules = HashMap<Names, Vec<(Names, bool)>>;

pub(crate) fn uses() -> Vec<Use> {
    let mut modules = Modules::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("sbb/src"), &[], &mut modules);
    let mut uses = Vec::new();
    for (from, paths) in &modules {
        for (path, _) in paths.iter().filter(|(_, exported)| !exported) {
            uses.extend(resolve(&modules, from, path).map(|to| Use { from: from.clone(), to }));
        }
    }
    uses
}

fn read(folder: &Path, parent: &[String], modules: &mut Modules) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let module = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "mod" | "lib" => parent.to_vec(),
            name => [parent, &[name.to_owned()]].concat(),
        };
        if path.is_dir() {
            read(&path, &module, modules);
        } else {
            modules.insert(module, paths(&fs::read_to_string(path).unwrap()));
        }
    }
}

/// The module that defines what `path` names in the module `from`, if that is in this crate.
fn resolve(modules: &Modules, from: &[String], path: &[String]) -> Option<Names> {
    let mut module = from.to_vec();
    for (index, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => module = child,
            _ if index == 0 => return None,
            _ => {
                let exports = modules.get(&module)?.iter().filter(|(_, exported)| *exported);
                let source = exports.map(|(path, _)| path).find(|path| path.last() == Some(name));
                return source.map_or(Some(module.clone()), |path| resolve(modules, &module, path));
            }
        }
    }
    Some(module)
}

fn paths(source: &str) -> Vec<(Names, bool)> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut spaced = String::new();
    let mut inline = false;
    for line in code.lines() {
        // In a module within the file, `super` is the file.
        inline = line.contains("mod ") && line.ends_with('{') || inline && line != "}";
        let line = if inline { line.replacen("super::", "self::", 1) } else { line.to_owned() };
        for character in line.split("//").next().unwrap().chars().chain([' ']) {
            match character.is_alphanumeric() || character == '_' {
                true => spaced.push(character),
                false => spaced.extend([' ', character, ' ']),
            }
        }
    }
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let (mut found, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        if tokens[at + 1..].starts_with(&[":", ":"]) {
            let exported = matches!(tokens[..at], [.., "pub" | ")", "use"]);
            at = tree(&tokens, at, Vec::new(), &mut |path| found.push((path, exported)));
        } else {
            at += 1;
        }
    }
    found
}

/// Reads a path such as `a::{b, c::d}` that starts at `at`, and returns where it ends.
fn tree(tokens: &[&str], mut at: usize, mut path: Names, found: &mut dyn FnMut(Names)) -> usize {
    if tokens[at] == "{" {
        while tokens[at] != "}" {
            let item = matches!(tokens[at], "{" | ",") && tokens[at + 1] != "}";
            at = if item { tree(tokens, at + 1, path.clone(), found) } else { at + 1 };
        }
        return at + 1;
    }
    path.push(tokens[at].to_owned());
    if tokens[at + 1..].starts_with(&[":", ":"]) {
        return tree(tokens, at + 3, path, found);
    }
    found(path);
    at + 1
}
