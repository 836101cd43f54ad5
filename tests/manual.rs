//! The manual's links lead somewhere, and all its Rust code is in the doc tests.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).to_owned()
}

fn read(page: &str) -> String {
    fs::read_to_string(root().join(page)).unwrap_or_else(|error| panic!("{page}: {error}"))
}

/// As paths from the root.
fn pages() -> Vec<String> {
    let names = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("docs/{}", name.display()));
    let first = ["README.md", "ARCHITECTURE.md"].map(String::from);
    first.into_iter().chain(paths.filter(|path| path.ends_with(".md"))).collect()
}

/// What lies outside the pairs of `mark`.
fn outside(text: &str, mark: &str) -> String {
    text.split(mark).step_by(2).collect()
}

fn links(text: &str) -> Vec<String> {
    let prose = outside(&outside(text, "```"), "`");
    let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://")).map(String::from).collect()
}

/// As GitHub makes them from the headings.
fn anchors(text: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|sign: char| !sign.is_alphanumeric() && !"-_".contains(sign), "")
    };
    outside(text, "```").lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_has_its_file_and_its_heading() {
    let (mut checked, mut broken) = (0, Vec::new());
    for page in pages() {
        for link in links(&read(&page)) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let own = root().join(&page);
            let target = if file.is_empty() { own } else { own.with_file_name(file) };
            let has_anchor = |text: String| anchors(&text).iter().any(|one| one == anchor);
            let found = match anchor {
                "" => target.exists(),
                _ => fs::read_to_string(target).is_ok_and(has_anchor),
            };
            checked += 1;
            broken.extend((!found).then(|| format!("{page}: {link}")));
        }
    }
    assert!(checked > 50 && broken.is_empty(), "of {checked} links, these are broken: {broken:#?}");
}

#[test]
fn the_readme_leads_to_every_page() {
    let linked: BTreeSet<String> = links(&read("README.md")).into_iter().collect();
    let lost: Vec<String> = pages().into_iter().filter(|page| !linked.contains(page)).collect();
    assert_eq!(lost, ["README.md"]);
}

#[test]
fn all_rust_code_is_compiled() {
    let included = read("tests/support/lib.rs");
    let is_left_out = |page: &String| {
        let text = read(page);
        let mut kinds = text.split("```").skip(1).step_by(2).filter_map(|code| code.lines().next());
        let is_included = included.contains(&format!("\"{page}\""));
        kinds.any(|kind| kind.starts_with("rust") && (!is_included || kind.contains("ignore")))
    };
    assert_eq!(pages().into_iter().filter(is_left_out).collect::<Vec<_>>(), [""; 0]);
}
