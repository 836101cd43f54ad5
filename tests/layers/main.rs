//! Each layer of `sbb` uses only those before it, and the modules of a layer form no circle.

mod source;

use std::collections::{BTreeMap, BTreeSet};

use source::{Use, uses};

const LAYERS: [&str; 9] = [
    "error",
    "arithmetic",
    "linear",
    "function",
    "problem",
    "search",
    "strategies",
    "run",
    "solver",
];

fn layer(module: &[String]) -> Option<usize> {
    LAYERS.iter().position(|layer| module.first().is_some_and(|name| name == layer))
}

#[test]
fn a_layer_uses_only_those_before_it() {
    let uses = uses();
    assert!(uses.iter().filter(|used| layer(&used.from) > layer(&used.to)).count() > 100);
    let upward = |used: &&Use| layer(&used.from).is_some_and(|from| Some(from) < layer(&used.to));
    let faults: Vec<String> = uses.iter().filter(upward).map(Use::to_string).collect();
    assert!(faults.is_empty(), "a later layer is used:\n{}", faults.join("\n"));
}

#[test]
fn the_modules_of_a_layer_form_no_circle() {
    let uses = uses();
    let module = |path: &[String]| path[..path.len().min(2)].join("::");
    let mut edges: BTreeMap<(String, String), &Use> = (uses.iter())
        .filter(|used| layer(&used.from).is_some() && layer(&used.from) == layer(&used.to))
        .map(|used| ((module(&used.from), module(&used.to)), used))
        .filter(|((from, to), _)| from != to)
        .collect();
    assert!(edges.len() > 30);
    // An edge lies on no circle if nothing leads to its start, or on from its end.
    loop {
        let (starts, ends): (BTreeSet<String>, BTreeSet<String>) = edges.keys().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to), _| ends.contains(from) && starts.contains(to));
        if edges.len() == before {
            break;
        }
    }
    let faults: Vec<String> = edges.values().map(|used| used.to_string()).collect();
    assert!(faults.is_empty(), "these form circles:\n{}", faults.join("\n"));
}
