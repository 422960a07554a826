//! Holds the source's imports to one direction. `docs/architecture.md` gives the reasons for it.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::lab::project;

/// The modules of `src/`, lowest first. One may use only those before it. A module that is not listed counts as the
/// folder that holds it.
const ORDER: &[&str] = &[
    "base/error",
    "base/grouping",
    "base/variant",
    "base/digest",
    "base/platform",
    "base/maths",
    "base/origin",
    "base/text",
    "base/units",
    "base/vocabulary",
    "base/wording",
    "base/cause",
    "base/finding",
    "formulas",
    "model/stored_file",
    "model/settings",
    "model/study",
    "model/methods",
    "model/results",
    "input/formats",
    "input/inbox",
    "input/recognise",
    "input/join",
    "analysis",
    "report",
    "pipeline",
    "records/store",
    "records",
    "cli",
    "lib",
];

/// These stand side by side: each knows only the model, and none knows another.
const INDEPENDENT: [&str; 4] = ["input", "analysis", "report", "records/store"];

pub fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

/// A source file up to its unit tests.
pub fn without_tests(code: &str) -> &str {
    code.split("\n#[cfg(test)]\nmod tests {").next().unwrap()
}

/// The path of a file's module: `["input", "join"]` for `src/input/join/mod.rs`.
fn module_of(file: &Path) -> Vec<String> {
    let within = file.strip_prefix(project("src")).unwrap().with_extension("");
    within.iter().map(|name| name.to_string_lossy().into_owned()).filter(|name| name != "mod").collect()
}

/// The modules that a file names by `crate::` or `super::`, outside its own tests. `super::{a, b}` names two.
fn modules_used(code: &str, module: &[String]) -> Vec<String> {
    let paths = Regex::new(r"\b(crate::|(?:super::)+)([\w:]*)(?:\{([^}]*)\})?").unwrap();

    let mut used = Vec::new();
    for found in paths.captures_iter(without_tests(code)) {
        // Within a file, this is how an inner module takes the names of the file's own.
        if &found[0] == "super::" {
            continue;
        }
        let steps_up = found[1].matches("super").count();
        let start = if steps_up == 0 { &[] } else { &module[..module.len().saturating_sub(steps_up)] };
        for last in found.get(3).map_or("", |list| list.as_str()).split(',') {
            let path = format!("{}/{}{}", start.join("/"), found[2].replace("::", "/"), last.trim());
            used.push(path.trim_start_matches('/').to_owned());
        }
    }
    used
}

/// The position in a list of the innermost module that holds a path.
fn position_in(list: &[&str], path: &str) -> Option<usize> {
    let holders = (0..list.len()).filter(|&index| Path::new(path).starts_with(list[index]));
    holders.max_by_key(|&index| list[index].len())
}

#[test]
fn imports_go_in_one_direction() {
    let mut faults = Vec::new();
    let mut imports = 0;
    for file in rust_files(&project("src")) {
        let module = module_of(&file);
        let user = module.join("/");
        for used in modules_used(&fs::read_to_string(&file).unwrap(), &module) {
            // The version is the one thing that all may take from the crate's root.
            if used == "VERSION" {
                continue;
            }
            imports += 1;

            match (position_in(ORDER, &user), position_in(ORDER, &used)) {
                (Some(user), Some(used)) if used <= user => {}
                (Some(_), Some(_)) => faults.push(format!("{user} uses {used}, which stands above it")),
                _ => faults.push(format!("{user} uses {used}, and ORDER lacks one of them")),
            }
            if let (Some(one), Some(other)) = (position_in(&INDEPENDENT, &user), position_in(&INDEPENDENT, &used))
                && one != other
            {
                faults.push(format!("{user} uses {used}, which stands beside it"));
            }
        }
    }
    assert!(imports > 1000, "only {imports} imports were found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_file_lies_loose_beside_the_folders() {
    let mut loose: Vec<Vec<String>> = rust_files(&project("src"))
        .iter()
        .filter(|file| file.parent() == Some(&project("src")))
        .map(|file| module_of(file))
        .collect();
    loose.sort();
    assert_eq!(loose, [["lib"], ["main"]]);
}
