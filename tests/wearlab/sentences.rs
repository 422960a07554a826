//! Holds the keys in the source against the English language file, both ways. A unit test holds the other languages
//! against English.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use regex::Regex;

use crate::lab::project;
use crate::layers::{rust_files, without_tests};

/// Tables that are not named key by key. Templates get all of `template`, and the others are looked up by the keys of
/// results, with a fallback.
const USED_WHOLE: [&str; 4] = ["template", "corrected", "own_statistic", "meaning"];

/// The endings of the names of files, which look like keys.
const EXTENSIONS: [&str; 2] = [".html", ".typ"];

/// The keys of each table.
fn language_file() -> BTreeMap<String, BTreeMap<String, String>> {
    toml::from_str(&fs::read_to_string(project("templates/lang/en.toml")).unwrap()).unwrap()
}

fn source() -> String {
    let files = rust_files(&project("src"));
    files.iter().map(|file| without_tests(&fs::read_to_string(file).unwrap()).to_owned()).collect()
}

/// What the first group of a pattern matches, wherever it does.
fn found(pattern: &str, source: &str) -> BTreeSet<String> {
    let code: Vec<&str> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    Regex::new(pattern).unwrap().captures_iter(&code.join("\n")).map(|found| found[1].to_owned()).collect()
}

/// The keys that the source names as `table.key`, or as a paragraph of the section on methods.
fn named_keys(source: &str) -> BTreeSet<String> {
    let tables: Vec<String> = language_file().into_keys().collect();
    let mut keys = found(&format!(r#""((?:{})\.\w+)""#, tables.join("|")), source);
    keys.retain(|key| !EXTENSIONS.iter().any(|extension| key.ends_with(extension)));

    for paragraph in found(r#"(?:Plain|WithFormula|typeset_as: Some)\("(\w+)"\)"#, source) {
        keys.extend([format!("method.{paragraph}"), format!("method_title.{paragraph}")]);
    }
    keys
}

#[test]
fn every_key_in_the_source_has_its_sentence() {
    let tables = language_file();
    let source = source();

    // A key in a macro or a call is known to be one, even if the name of its table is misspelt.
    let mut keys = named_keys(&source);
    keys.extend(found(r#"(?:say!\(\s*[a-z_.]+,|phrase!\(|\.word\()\s*"([^"]*)""#, &source));
    assert!(keys.len() > 400, "only {} keys were found", keys.len());

    keys.retain(|key| {
        let (table, name) = key.split_once('.').unwrap_or_default();
        !tables.get(table).is_some_and(|entries| entries.contains_key(name))
    });
    assert_eq!(keys, BTreeSet::new());
}

#[test]
fn every_sentence_is_used() {
    let source = source();
    let named = named_keys(&source);
    let states = found(r"STATE_CHOICES: &\[&str\] =([^;]*);", &source).pop_first().unwrap();

    // Each enum that has a table has its own test that no variant lacks a word.
    let mut of_enums = found(r#"terms!\(\w+, "(\w+)"\)"#, &source);
    of_enums.extend(["finding".to_owned(), "hint".to_owned()]);
    let variants: BTreeSet<String> = found(r"\b([A-Z]\w*)", &source).iter().map(|name| name.to_lowercase()).collect();

    let mut unused = Vec::new();
    for (table, entries) in language_file() {
        // The table of each test method has the same few keys, and its own test.
        if USED_WHOLE.contains(&table.as_str()) || entries.contains_key("disk_mark") {
            continue;
        }
        for key in entries.keys() {
            let plural = key.strip_suffix("_one").filter(|plural| entries.contains_key(*plural)).unwrap_or(key);
            let is_named = named.contains(&format!("{table}.{plural}"));
            let is_variant = of_enums.contains(&table) && variants.contains(&plural.replace(['_', '-'], ""));
            let is_state = table == "index" && states.contains(&format!("\"{key}\""));
            if !(is_named || is_variant || is_state) {
                unused.push(format!("{table}.{key}"));
            }
        }
    }
    assert_eq!(unused, [""; 0]);
}
