//! The real watcher.

use std::fs;
use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

use rustix::process::Signal;
use serde_json::json;

use crate::lab::{BALANCE, Lab, QUICK, is_balance, mentions};

#[test]
fn a_slowly_written_file_makes_exactly_one_revision_with_all_its_rows() {
    let lab = Lab::new();
    // Long beside the pauses below, so that a busy machine cannot stretch one of them past it.
    lab.write("wearlab.toml", "[watch]\nsettle_seconds = 4").write("inbox/early/a.csv", BALANCE);
    let mut watcher = lab.start(&["watch"]);
    lab.until("the study that was there at the start", || lab.revisions("early") == 1);
    let mut file = fs::File::options()
        .append(true)
        .open(lab.write("inbox/slow/a.csv", "Specimen,Mass loss (mg)\n").path("inbox/slow/a.csv"))
        .unwrap();
    for index in 0..25 {
        writeln!(file, "S{index},{}", 50 + index % 3).unwrap();
        sleep(Duration::from_millis(250));
    }
    let status = lab.json(&["status"]);
    assert_eq!(
        json!([status["alive"], status["waiting"]]),
        json!([true, [{ "study": "slow", "reason": "a.csv is still changing" }]])
    );
    lab.until("the slow study's report", || lab.path("reports/slow.pdf").exists());
    assert_eq!(watcher.signal(Signal::TERM), Some(0));
    assert_eq!((lab.revisions("slow"), lab.json(&["show", "slow"])["specimens"].as_array().unwrap().len()), (1, 25));
    assert_eq!(lab.log().matches("slow: waiting: a.csv is still changing").count(), 1);
    assert_eq!(lab.json(&["status"])["alive"], false);
}

#[test]
fn the_inbox_may_vanish_and_come_back() {
    let lab = Lab::new();
    let mut watcher = lab.write("wearlab.toml", QUICK).write("inbox/a/a.csv", BALANCE).start(&["watch"]);
    lab.until("a", || lab.revisions("a") == 1);
    fs::rename(lab.path("inbox"), lab.path("away")).unwrap();
    lab.until("the warning", || lab.log().contains("nothing changes until it is back"));
    fs::rename(lab.write("away/b/a.csv", BALANCE).path("away"), lab.path("inbox")).unwrap();
    lab.until("b", || lab.revisions("b") == 1);
    assert_eq!((watcher.signal(Signal::INT), lab.revisions("a")), (Some(0), 1));
}

#[test]
fn scans_alone_see_a_save_by_rename_and_bring_a_report_back() {
    let lab = Lab::new();
    let _watcher = lab
        .write("wearlab.toml", format!("{QUICK}events = false"))
        .write("inbox/a/a.csv", BALANCE.replace("8.0382", "8.0372"))
        .start(&["watch"]);
    lab.until("a", || lab.revisions("a") == 1);
    lab.write("inbox/a/~$a.csv", "lock").write("inbox/a/.~lock.a.csv#", "lock").write("inbox/a/3F2A9B10", BALANCE);
    fs::rename(lab.path("inbox/a/3F2A9B10"), lab.path("inbox/a/a.csv")).unwrap();
    lab.until("the second revision", || lab.log().contains("revision 2"));
    is_balance(&lab.json(&["show", "a"]), "after the rename");
    fs::remove_file(lab.path("reports/a.pdf")).unwrap();
    lab.until("the report again", || lab.path("reports/a.pdf").exists());
}

#[test]
fn other_commands_work_beside_a_watcher_and_a_second_writer_is_told_why_not() {
    let lab = Lab::new();
    let _watcher = lab.write("wearlab.toml", QUICK).write("inbox/a/a.csv", BALANCE).start(&["watch"]);
    lab.until("a", || lab.path("reports/a.pdf").exists());
    for index in 0..4 {
        lab.write(&format!("inbox/more{index}/a.csv"), BALANCE);
    }
    mentions(lab.exits(2, &["run"]).stderr, "a watcher (process");
    lab.ok(&["backup", "copy.db"]);
    lab.ok(&["approve", "a", "--by", "Manager"]);
    lab.ok(&["audit"]);
    lab.ok(&["audit", "--db", "copy.db"]);
    lab.until("the issued report", || lab.json(&["verify", "reports/a.pdf"])["approval"]["by"] == "Manager");
}

#[test]
fn a_report_that_cannot_be_replaced_is_written_later() {
    let lab = Lab::new();
    // A folder in its place refuses the rename, as an open viewer does on Windows.
    let _watcher = lab
        .write("wearlab.toml", QUICK)
        .write("reports/a.pdf/held", "")
        .write("inbox/a/a.csv", BALANCE)
        .start(&["watch"]);
    lab.until("the failure in the status", || lab.json(&["status"])["failing"][0]["study"] == "a");
    fs::remove_dir_all(lab.path("reports/a.pdf")).unwrap();
    lab.until("the report", || lab.path("reports/a.pdf").is_file() && lab.json(&["status"])["failing"] == json!([]));
    assert_eq!(lab.revisions("a"), 1);
}

#[test]
fn a_busy_file_is_waited_for_then_reported_then_read() {
    let lab = Lab::new();
    lab.write("wearlab.toml", format!("{QUICK}busy_seconds = 3")).write("inbox/a/a.csv", BALANCE);
    let mut command = lab.set_mode("inbox/a/a.csv", 0o000).set_mode("", 0o777).unprivileged(&["watch"]);
    let _watcher = crate::lab::Running(command.stderr(fs::File::create(lab.path("log.txt")).unwrap()).spawn().unwrap());
    lab.until("the finding", || lab.log().contains("revision 1, error"));
    mentions(lab.log(), "waiting: a.csv cannot be opened");
    lab.set_mode("inbox/a/a.csv", 0o644);
    lab.until("the second revision", || lab.log().contains("revision 2, ok"));
}
