//! The audit against each kind of tampering, and the promises about the database file.

use std::fs;

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::lab::{BALANCE, Lab, is_balance, mentions, project, row, rows};

/// Two revisions of `pins`, the first approved.
fn history() -> Lab {
    let lab = Lab::with_pins();
    lab.ok(&["approve", "pins", "--by", "Manager"]);
    lab.write("inbox/pins/balance.csv", BALANCE.replace("8.0382", "8.0372")).ok(&["run"]);
    lab
}

/// Opens a copy of the database as a forger would, with its guards off but left in place.
fn forge(lab: &Lab) -> Connection {
    fs::remove_file(lab.path("forged.db")).ok();
    lab.ok(&["backup", "forged.db"]);
    let connection = Connection::open(lab.path("forged.db")).unwrap();
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false).unwrap();
    connection.pragma_update(None, "foreign_keys", false).unwrap();
    connection
}

fn verdict(lab: &Lab) -> Value {
    serde_json::from_str(&lab.exits(1, &["audit", "--db", "forged.db", "--json"]).stdout).unwrap()
}

fn names(connection: &Connection, sql: &str) -> Vec<String> {
    connection.prepare(sql).unwrap().query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_change_to_any_column_of_any_table_is_caught() {
    let lab = history();
    lab.ok(&["withdraw", "pins", "--by", "Manager", "--reason", "A wrong density"]);
    let guarded = Connection::open(lab.path("wearlab.db")).unwrap();
    for table in names(
        &guarded,
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE '%cache%' AND name <> 'delivery_log'",
    ) {
        mentions(guarded.execute(&format!("DELETE FROM {table}"), []).unwrap_err(), "append-only");
        let columns = names(&guarded, &format!("SELECT name FROM pragma_table_info('{table}')"));
        let change = |name: &String| {
            let other = format!(
                "CASE typeof({name}) WHEN 'integer' THEN {name} + 1000 WHEN 'null' THEN 'x' WHEN 'blob' THEN zeroblob(9) ELSE {name} || ' ' END"
            );
            format!("UPDATE {table} SET {name} = {other}")
        };
        let first = format!("DELETE FROM {table} WHERE {0} = (SELECT min({0}) FROM {table})", columns[0]);
        for sql in columns.iter().map(change).chain([first, format!("DROP TABLE {table}")]) {
            forge(&lab).execute(&sql, []).unwrap();
            assert!(!rows(&verdict(&lab), "problems", json!({ "kind": "tampered" })).is_empty(), "{sql}");
        }
    }
}

#[test]
fn tampering_is_named_by_study_revision_and_field() {
    let lab = history();
    let cases = [
        (
            "UPDATE results SET data = json_set(data, '$.volume_mm3', 9) WHERE revision_id = 2 AND list = 'specimens' AND position = 1",
            2,
            "specimens[A2].volume_mm3",
        ),
        ("UPDATE approvals SET approved_by = 'Another'", 1, "approvals.approved_by"),
        (
            "DELETE FROM file_chunks WHERE sha256 = (SELECT sha256 FROM revision_files WHERE revision_id = 1)",
            1,
            "input balance.csv",
        ),
        ("DELETE FROM chain WHERE position = 3", 2, "revisions"),
    ];
    for (sql, revision, field) in cases {
        forge(&lab).execute(sql, []).unwrap();
        assert_eq!(
            row(&verdict(&lab), "problems", json!({ "study": "pins", "revision": revision, "field": field }))["kind"],
            "tampered"
        );
    }
    forge(&lab).execute_batch("DROP VIEW specimens; CREATE VIEW specimens AS SELECT 1").unwrap();
    mentions(&verdict(&lab)["problems"][0]["detail"], "specimens");
    lab.exits(1, &["audit", "--db", "forged.db", "--output", "verdict.pdf"]);
    assert!(lab.read("verdict.pdf").starts_with(b"%PDF"));
}

fn hex(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Seals a changed result as the manual describes, which is what another version would have stored.
#[test]
fn a_sound_chain_over_other_numbers_is_not_called_tampering_but_fails_a_kept_head() {
    let lab = Lab::with_pins();
    let head = lab.json(&["audit"])["head"].as_str().unwrap().to_owned();
    let forged = forge(&lab);
    forged
        .execute("UPDATE results SET data = json_set(data, '$.mean', 7) WHERE list = 'groups' AND position = 0", [])
        .unwrap();
    let fields = names(
        &forged,
        "SELECT length(list) || ':' || list || length(position) || ':' || position || octet_length(data) || ':' || data FROM results ORDER BY list, position",
    );
    forged
        .execute("UPDATE chain SET record = json_set(record, '$.results', ?)", [hex(fields.concat().as_bytes())])
        .unwrap();
    forged
        .execute(
            "UPDATE chain SET hash = ?",
            [hex(format!("\n{}", names(&forged, "SELECT record FROM chain")[0]).as_bytes())],
        )
        .unwrap();
    let problems = &verdict(&lab)["problems"];
    assert_eq!(
        json!([problems.as_array().unwrap().len(), problems[0]["kind"], problems[0]["field"]]),
        json!([1, "recomputes-differently", "groups[0].mean"])
    );
    mentions(lab.exits(1, &["audit", "--db", "forged.db", "--head", &head]).stdout, "is not in the chain");
}

#[test]
fn only_a_kept_head_shows_that_the_end_was_cut_off() {
    let lab = Lab::with_pins();
    lab.ok(&["backup", "old.db"]);
    let earlier = lab.json(&["audit"])["head"].as_str().unwrap().to_owned();
    lab.ok(&["approve", "pins", "--by", "Manager"]);
    let later = lab.json(&["audit", "--head", &earlier]);
    assert_eq!(json!([later["passed"], later["entries_since_head"]]), json!([true, 1]));
    lab.ok(&["audit", "--db", "old.db"]);
    lab.exits(1, &["audit", "--db", "old.db", "--head", later["head"].as_str().unwrap()]);
    lab.exits(2, &["backup", "old.db"]);
}

#[test]
fn caches_can_be_dropped_and_an_audit_writes_nothing() {
    let lab = history();
    Connection::open(lab.path("wearlab.db"))
        .unwrap()
        .execute_batch("DROP TABLE file_cache; DROP TABLE reading_cache")
        .unwrap();
    let before = lab.read("wearlab.db");
    lab.ok(&["audit"]);
    assert_eq!(lab.read("wearlab.db"), before);
    lab.ok(&["run"]);
    assert_eq!(lab.revisions("pins"), 2);
}

#[test]
fn newer_and_foreign_databases_are_refused_untouched() {
    let lab = Lab::with_pins();
    forge(&lab).pragma_update(None, "user_version", 99).unwrap();
    Connection::open(lab.path("other.db"))
        .unwrap()
        .execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE theirs (x)")
        .unwrap();
    lab.write("text.db", "not a database");
    let listing = || fs::read_dir(lab.path("")).unwrap().count();
    for (name, why) in
        [("forged.db", "newer wearlab"), ("other.db", "not a wearlab database"), ("text.db", "not a wearlab database")]
    {
        let before = (lab.read(name), listing());
        for command in [&["run"][..], &["list"], &["audit"], &["approve", "pins", "--by", "x"]] {
            mentions(lab.exits(2, &[command, &["--db", name]].concat()).stderr, why);
        }
        assert_eq!((lab.read(name), listing()), before);
    }
}

/// The fixture was written by the first release, and must never be made again.
#[test]
fn a_database_of_format_1_opens_whole() {
    let lab = Lab::new();
    lab.write("wearlab.db", fs::read(project("tests/data/format-1.db")).unwrap());
    for round in ["as it is", "after a write"] {
        let verdict = lab.json(&["audit"]);
        assert!(rows(&verdict, "problems", json!({ "kind": "tampered" })).is_empty(), "{round}: {verdict}");
        assert_eq!(verdict["recomputed"], verdict["revisions"], "{round}");
        is_balance(&lab.json(&["show", "pins", "--revision", "1"]), round);
        assert_eq!(lab.json(&["diff", "pins", "1", "2"])["inputs"][0]["new"], 8.0372);
        assert_eq!(
            lab.json(&["query", "SELECT count(*) AS n FROM specimens WHERE study = 'pins' AND revision < 3"]),
            json!([{ "n": 4 }])
        );
        mentions(lab.ok(&["show", "everything"]).stdout, "gear_life (1)");
        lab.ok(&["export", "pins", "--revision", "1", "--format", "originals", "--output", "back"]);
        assert_eq!(lab.read("back/balance.csv"), BALANCE.as_bytes());
        lab.ok(&["report", "pins", "--revision", "1"]);
        assert_eq!(lab.json(&["verify", "pins-r1.pdf"])["approval"]["by"], "Manager");
        lab.write("inbox/pins/balance.csv", BALANCE.replace("8.0382", "8.0362")).ok(&["run"]);
    }
    assert_eq!(lab.revisions("pins"), 3);
    lab.ok(&["approve", "everything", "--by", "Manager"]);
}

#[test]
fn an_added_trigger_or_a_wrong_format_number_fails_the_audit_and_stops_writing() {
    let lab = history();
    for sql in
        ["CREATE TRIGGER quiet BEFORE INSERT ON approvals BEGIN SELECT RAISE(IGNORE); END", "PRAGMA user_version = 0"]
    {
        forge(&lab).execute_batch(sql).unwrap();
        assert_eq!(row(&verdict(&lab), "problems", json!({ "field": "schema" }))["kind"], "tampered");
        mentions(lab.exits(2, &["run", "--db", "forged.db"]).stderr, "nothing was written");
    }
}
