//! Hostile files, hangs, crashes and full disks, against the real binary.

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::process::Command;

use serde_json::{Value, json};

use crate::lab::{BALANCE, Lab, column, finding, is_balance, log_of, mentions, row, workbook};

/// Runs a command under a limit of the shell's `ulimit`, and gives its exit status.
fn limited(lab: &Lab, limit: &str, args: &str) -> Option<i32> {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" {args}");
    Command::new("bash")
        .args(["-c", &script, env!("CARGO_BIN_EXE_wearlab")])
        .current_dir(lab.path(""))
        .output()
        .unwrap()
        .status
        .code()
}

/// A small workbook whose sheet claims to unzip to almost 4 GiB.
fn bomb() -> Vec<u8> {
    let mut bytes = workbook(&[("Masses", "x")], (0, 0)).save_to_buffer().unwrap();
    let entry = bytes.windows(4).rposition(|signature| signature == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&0xf000_0000u32.to_le_bytes());
    bytes
}

#[test]
fn hostile_files_end_cleanly_under_a_memory_cap() {
    let lab = Lab::new();
    lab.write("secret.csv", BALANCE.replace("A1", "SECRET"))
        .write("inbox/s/a.csv", BALANCE)
        .write("inbox/s/bomb.xlsx", bomb());
    let mut long = fs::File::create(lab.path("inbox/s/line.csv")).unwrap();
    (0..100).for_each(|_| long.write_all(&b"1,".repeat(500_000)).unwrap());
    fs::File::create(lab.path("inbox/s/huge.csv")).unwrap().set_len(5 << 30).unwrap();
    assert!(Command::new("mkfifo").arg(lab.path("inbox/s/pipe.csv")).status().unwrap().success());
    for (target, name) in [
        (".", "s/loop"),
        ("self.csv", "s/self.csv"),
        ("../../secret.csv", "s/out.csv"),
        ("..", "outside"),
        ("a.csv", "s/same.csv"),
    ] {
        symlink(target, lab.path("inbox").join(name)).unwrap();
    }
    assert_eq!(limited(&lab, "-v 2097152", "run"), Some(1));
    let result = lab.json(&["show", "s"]);
    let causes = [
        ("bomb.xlsx", "workbook_size"),
        ("line.csv", "line_length"),
        ("huge.csv", "file_size"),
        ("pipe.csv", "special"),
        ("loop", "link"),
        ("self.csv", "link"),
        ("out.csv", "link"),
    ];
    for (source, cause) in causes {
        assert_eq!(row(&result, "findings", json!({ "source": source }))["cause"], cause);
    }
    assert_eq!(
        json!([column(&result, "specimens", "id"), lab.json(&["list"]).as_array().unwrap().len()]),
        json!([["A1", "A2"], 1])
    );
    lab.exits(1, &["run"]);
    assert_eq!(lab.revisions("s"), 1);
}

#[test]
fn a_workbook_that_lies_about_its_size_is_stopped_too() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; 3 << 20]).unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    let entry = bytes.windows(4).rposition(|signature| signature == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&10u32.to_le_bytes());
    let lab = Lab::new();
    let result =
        lab.write("wearlab.toml", "[limits]\nworkbook_mib = 1").write("a.xlsx", bytes).json(&["check", "a.xlsx"]);
    assert_eq!(json!([result["status"], result["findings"].as_array().unwrap().len()]), json!(["error", 1]));
}

#[test]
fn each_count_has_a_limit_that_is_a_setting() {
    let lab = Lab::new();
    lab.write("inbox/s/a.csv", "Group,Value\na,1\na,2\nb,3\nb,5\nc,4\nc,7").write("inbox/s/b.pdf", "%PDF");
    for (limit, cause) in [
        ("specimens = 5", "specimen_count"),
        ("pairwise_tests = 2", "test_count"),
        ("cells = 9", "cell_count"),
        ("files = 1", "file_count"),
    ] {
        let result = lab.write("wearlab.toml", format!("[limits]\n{limit}")).json(&["check", "inbox/s"]);
        assert_eq!(finding(&result, "over-limit")["cause"], cause);
    }
}

fn with_template(settings: &str, template: &str) -> (Lab, Value) {
    let lab = Lab::new();
    lab.write("wearlab.toml", format!("[report]\ntemplates = \"t\"\n[limits]\n{settings}"));
    lab.write(
        "t/report.typ",
        format!("#set document(title: \"x\")\n#if json(\"data.json\").title == \"bad\" {{ {template} }}"),
    );
    lab.write("inbox/bad/a.csv", BALANCE).write("inbox/good/a.csv", BALANCE).exits(1, &["run"]);
    is_balance(&lab.json(&["show", "good"]), "the other study");
    assert!(lab.read("reports/bad.pdf").starts_with(b"%PDF"));
    assert_eq!(column(&json!({ "all": lab.json(&["run"]) }), "all", "outcome"), json!(["unchanged", "unchanged"]));
    lab.ok(&["audit"]);
    let result = lab.json(&["show", "bad"]);
    (lab, result)
}

#[test]
fn a_template_that_hangs_is_a_finding_and_is_not_retried() {
    let (_lab, result) = with_template("seconds = 8", "for a in range(99999) { for b in range(99999) { let c = a } }");
    assert_eq!(finding(&result, "over-limit")["cause"], "timeout");
}

#[test]
#[cfg(target_os = "linux")]
fn a_template_that_eats_memory_is_a_finding() {
    let (_lab, result) = with_template("memory_mib = 600", "let kept = str(1) * 2000000000");
    assert_eq!(finding(&result, "over-limit")["cause"], "memory");
}

/// Runs a study with a large log, and kills the worker that reads it so many times. Gives the exit status.
#[cfg(target_os = "linux")]
fn kill_worker(lab: &Lab, times: usize) -> Option<i32> {
    use rustix::process::{Pid, Signal, kill_process};
    let mut run = lab.write("inbox/s/a.csv", BALANCE).write("inbox/s/log.csv", log_of(1_000_000)).start(&["run"]);
    // The worker is the run's child, and is killed while it holds a file as large as the log open.
    let reader = || {
        let children = fs::read_dir(format!("/proc/{}/task", run.0.id()))
            .ok()?
            .filter_map(|task| fs::read_to_string(task.ok()?.path().join("children")).ok());
        let pid: i32 = children.collect::<String>().split_whitespace().next()?.parse().ok()?;
        let is_log = |entry: fs::DirEntry| fs::metadata(entry.path()).is_ok_and(|file| file.len() > 1 << 24);
        let is_worker = fs::read_to_string(format!("/proc/{pid}/cmdline")).ok()?.contains("__worker");
        (is_worker && fs::read_dir(format!("/proc/{pid}/fd")).ok()?.flatten().any(is_log))
            .then(|| Pid::from_raw(pid))?
    };
    let mut killed = Vec::new();
    lab.until("the workers reading the log", || {
        if let Some(pid) = reader()
            && !killed.contains(&pid)
            && kill_process(pid, Signal::KILL).is_ok()
        {
            killed.push(pid);
        }
        killed.len() == times
    });
    run.0.wait().unwrap().code()
}

#[test]
#[cfg(target_os = "linux")]
fn a_worker_that_is_killed_once_is_tried_again() {
    let lab = Lab::new();
    assert_eq!(kill_worker(&lab, 1), Some(0));
    assert_eq!(lab.json(&["show", "s"])["runs"][0]["samples"], 1_000_000);
}

#[test]
#[cfg(target_os = "linux")]
fn a_parser_that_dies_twice_is_a_finding_on_its_file() {
    let lab = Lab::new();
    assert_eq!(kill_worker(&lab, 2), Some(1));
    let result = lab.json(&["show", "s"]);
    assert_eq!(
        json!([finding(&result, "over-limit")["source"], column(&result, "specimens", "volume_mm3")]),
        json!(["log.csv", [2.5, 4.0]])
    );
    lab.ok(&["audit"]);
}

#[test]
fn a_poisoned_cache_is_neither_approved_nor_believed_by_force() {
    let lab = Lab::new();
    lab.write("inbox/s/A1.csv", log_of(70_000)).ok(&["run"]);
    lab.sql(
        "UPDATE reading_cache SET content = json_set(content, '$.logs[0].recording.stretches[0].samples', 1000000)",
    );
    lab.write("inbox/s/study.toml", "title = \"x\"").ok(&["run"]);
    mentions(lab.exits(2, &["approve", "s", "--by", "Manager"]).stderr, "recomputes differently");

    lab.ok(&["run", "--force"]);
    assert_eq!((lab.revisions("s"), lab.json(&["show", "s"])["runs"][0]["samples"].as_u64()), (3, Some(70_000)));
    lab.ok(&["run", "--force"]);
    assert_eq!(lab.revisions("s"), 3);
}

#[test]
fn an_edit_that_no_time_shows_is_found_by_force_or_where_times_are_not_trusted() {
    for (settings, args) in [("", &["run", "--force"][..]), ("[watch]\ntrust_times = false", &["run"])] {
        let lab = Lab::new();
        let write = |text: &str| {
            let file = fs::File::options().write(true).open(lab.write("inbox/s/a.csv", text).path("inbox/s/a.csv"));
            file.unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
            lab.ok(&["run"]);
        };
        write(BALANCE);
        lab.ok(&["backup", "before.db"]);
        write(&BALANCE.replace("8.0382", "8.0372"));

        // The old history, with a cache that takes the new file for the old one.
        lab.rename("wearlab.db", "after.db").rename("before.db", "wearlab.db");
        lab.sql(&format!("ATTACH '{}' AS later; UPDATE file_cache SET stamp = (SELECT stamp FROM later.file_cache l WHERE l.path = file_cache.path)
WHERE path LIKE '%.csv'", lab.path("after.db").display()));
        lab.ok(&["run"]);
        assert_eq!(lab.revisions("s"), 1);
        lab.write("wearlab.toml", settings).ok(args);
        assert_eq!(lab.json(&["show", "s"])["specimens"][0]["mass_loss_mg"], 6.0);
    }
}

#[test]
fn a_large_log_is_not_read_again_when_a_file_beside_it_changes() {
    let lab = Lab::new();
    lab.write("inbox/s/A1.csv", log_of(70_000)).write("inbox/s/m.csv", "Specimen,Mass loss (mg)\nA1,5").ok(&["run"]);
    // A planted count shows where the next revision takes the log from.
    let planted =
        "UPDATE reading_cache SET content = json_set(content, '$.logs[0].recording.stretches[0].samples', 1000000)";
    assert_eq!(rusqlite::Connection::open(lab.path("wearlab.db")).unwrap().execute(planted, []).unwrap(), 1);
    lab.write("inbox/s/m.csv", "Specimen,Mass loss (mg)\nA1,6")
        .write("inbox/s/study.toml", "title = \"x\"")
        .ok(&["run"]);
    assert!(lab.json(&["show", "s"])["runs"][0]["samples"].as_u64().unwrap() > 1_000_000);
    lab.write("inbox/s/study.toml", "steady_fraction = 0.8").ok(&["run"]);
    assert_eq!(lab.json(&["show", "s"])["runs"][0]["samples"], 70_000);
    mentions(lab.ok(&["audit"]).stdout, "history: s, revision 2, runs[A1].");
}

#[test]
fn a_full_disk_stores_nothing_and_the_next_run_finishes() {
    let lab = Lab::with_pins();
    let report = lab.read("reports/pins.pdf");
    let mut random = fastrand::Rng::with_seed(1);
    // Each file fits under the limit on a file's size, but the transaction that holds both does not.
    for name in ["a.pdf", "b.pdf"] {
        lab.write(&format!("inbox/pins/{name}"), (0..1_500_000).map(|_| random.u8(..)).collect::<Vec<u8>>());
    }
    assert_eq!(limited(&lab, "-f 2000", "run"), Some(2));
    assert_eq!((lab.revisions("pins"), lab.read("reports/pins.pdf")), (1, report));
    lab.ok(&["audit"]);
    lab.ok(&["run"]);
    assert_eq!(lab.revisions("pins"), 2);
}

#[test]
fn two_runs_take_turns() {
    let lab = Lab::new();
    for index in 0..3 {
        lab.write(&format!("inbox/s{index}/a.csv"), BALANCE);
    }
    let mut first = lab.start(&["run"]);
    lab.ok(&["run"]);
    assert_eq!((first.0.wait().unwrap().code(), lab.json(&["audit"])["revisions"].as_u64()), (Some(0), Some(3)));
}

#[test]
#[cfg(target_os = "linux")]
fn awkward_names_do_not_collide() {
    use std::os::unix::ffi::OsStrExt;
    let lab = Lab::new();
    let long = "é".repeat(125);
    let names: [&[u8]; 9] =
        [b"Pins", b"pins", b"a:b", b"a?b", b"CON", b"line\nbreak", b"caf\xe9", b"caf\xe8", long.as_bytes()];
    for name in names {
        let folder = lab.path("inbox").join(std::ffi::OsStr::from_bytes(name));
        fs::create_dir(&folder).and_then(|()| fs::write(folder.join("a.csv"), "Value\n1")).unwrap();
    }
    assert_eq!(lab.ok(&["run"]).stderr.lines().count(), names.len());
    let files = fs::read_dir(lab.path("reports"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap().to_lowercase());
    let files: std::collections::BTreeSet<String> = files.collect();
    assert!(
        files.len() == names.len() + ["index.html", "readings"].len()
            && files.iter().all(|name| !name.contains([':', '?', '\n']) && name != "con.pdf"),
        "{files:?}"
    );
}
