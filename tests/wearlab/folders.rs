//! What lies in folders besides data: litter, settings under other names, photos, and wearlab's own output.

use std::fs;

use serde_json::{Value, json};

use crate::lab::{BALANCE, Lab, check, column, finding, is_balance, mentions, project, row, rows, study, xlsx};

fn photo() -> Vec<u8> {
    fs::read(project("tests/data/photos/plain.bmp")).unwrap()
}

#[test]
fn litter_and_transfers_are_passed_over() {
    let lab = Lab::new();
    let other = BALANCE.replace("A1", "B1");
    for name in
        ["a.csv.filepart", "a.csv.crdownload", "~$a.xlsx", "._a.csv", ".a.csv.Xy12Zq", "@eaDir/a.csv", ".git/a.csv"]
    {
        lab.write(&format!("inbox/pins/{name}"), &other);
    }
    lab.write("inbox/pins/5F3A0B00", xlsx(&[("Masses", &other.replace(',', "|"))]));
    for bin in ["#recycle", "@Recycle", "$RECYCLE.BIN", ".Trashes", "#snapshot"] {
        lab.write(&format!("inbox/{bin}/a.csv"), &other);
    }
    lab.write("inbox/pins/a.csv", BALANCE).ok(&["run"]);

    assert_eq!(lab.json(&["list"]).as_array().unwrap().len(), 1);
    let result = check(lab.path("inbox/pins"));
    is_balance(&result, "litter");
    assert_eq!(column(&result, "sources", "path"), json!(["a.csv"]));
}

#[test]
fn names_that_only_look_like_litter_are_read() {
    for name in [
        "~30N.csv",
        "2025A001",
        ".5 N.csv",
        "~30N/a.csv",
        ".5 N/a.csv",
        "room.temp/a.csv",
        "oven.temp",
        "Recycler/a.csv",
    ] {
        assert_eq!(column(&study(&[(name, BALANCE)]), "specimens", "mass_loss_mg"), json!([5.0, 8.0]), "{name}");
    }
}

#[test]
fn a_folder_with_tables_is_never_passed_over_unsaid() {
    for folder in ["pin.part", ".old", "batch~"] {
        let result = study(&[("a.csv", BALANCE), (&format!("{folder}/more/b.csv"), BALANCE)]);
        assert_eq!(finding(&result, "unrecognised-file")["source"], folder);
    }

    let lab = Lab::new();
    mentions(lab.write("inbox/job.tmp/a.csv", BALANCE).ok(&["run"]).stderr, "rename that folder");
    assert_eq!(lab.json(&["list"]), json!([]));
}

#[test]
fn a_folder_without_data_is_named() {
    let lab = Lab::new();
    mentions(lab.write("inbox/scars/a.bmp", photo()).ok(&["run"]).stderr, "only documents, photos or settings");
}

#[cfg(unix)]
#[test]
fn a_linked_folder_gets_a_report_that_says_so() {
    let lab = Lab::new();
    lab.write("elsewhere/a.csv", BALANCE);
    std::os::unix::fs::symlink(lab.path("elsewhere"), lab.path("inbox/linked")).unwrap();
    lab.ok(&["run"]);
    mentions(&finding(&lab.json(&["show", "linked"]), "unrecognised-file")["message"], "It was not followed");
}

#[test]
fn settings_count_under_the_names_that_windows_gives_them() {
    for name in ["Study.toml", "study.toml.txt", "STUDY.TOML.TXT"] {
        let result = study(&[("a.csv", BALANCE), (name, "customer = \"Acme\"\ncolour = 1")]);
        assert_eq!(result["particulars"]["customer"], "Acme");
        assert_eq!(finding(&result, "bad-setting")["source"], name);
    }

    let both =
        study(&[("a.csv", BALANCE), ("study.toml", "customer = \"Acme\""), ("study.toml.txt", "customer = \"B\"")]);
    assert_eq!(both["particulars"]["customer"], "Acme");
    assert_eq!(finding(&both, "unrecognised-file")["source"], "study.toml.txt");
}

#[test]
fn names_are_the_same_however_their_accents_are_encoded() {
    let ignoring = "[files.\"fricci\u{f3}n.csv\"]\nignore = true";
    is_balance(&study(&[("a.csv", BALANCE), ("friccio\u{301}n.csv", "x"), ("study.toml", ignoring)]), "pattern");

    let lab = Lab::new();
    lab.write("inbox/lato\u{301}n/a.csv", BALANCE).ok(&["run"]);
    fs::remove_dir_all(lab.path("inbox/lato\u{301}n")).unwrap();
    lab.write("inbox/lat\u{f3}n/a.csv", BALANCE.replace("8.0382", "8.0381")).ok(&["run"]);
    assert_eq!(lab.json(&["list"]).as_array().unwrap().len(), 1);
    assert_eq!(lab.revisions("lat\u{f3}n"), 2);
}

#[test]
fn a_zip_gets_the_hint_to_unpack_it() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("a.csv", zip::write::SimpleFileOptions::default()).unwrap();
    let result = study(&[("logs.zip", archive.finish().unwrap().into_inner())]);
    mentions(&finding(&result, "unrecognised-file")["hint"], "Unpack");
}

#[test]
fn a_huge_video_or_ignored_file_does_not_block_approval() {
    let lab = Lab::new();
    lab.write("wearlab.toml", "[limits]\nfile_mib = 1").write("inbox/pins/a.csv", BALANCE);
    lab.write("inbox/pins/test.mkv", vec![1; 2 << 20]).write("inbox/pins/scan.raw", vec![2; 2 << 20]);
    lab.write("inbox/pins/study.toml", "[files.\"*.raw\"]\nignore = true").ok(&["run"]);

    let result = lab.json(&["show", "pins"]);
    assert_eq!(rows(&result, "findings", json!({ "code": "skipped" })).len(), 2);
    lab.ok(&["approve", "pins", "--by", "Head"]);
}

#[test]
fn what_wearlab_wrote_is_an_attachment_when_it_is_dropped_back() {
    let lab = Lab::with_pins();
    for name in ["out.csv", "out.xlsx", "out.json"] {
        lab.ok(&["export", "pins", "--output", &format!("inbox/pins/{name}")]);
    }
    lab.write("inbox/pins/report.pdf", lab.read("reports/pins.pdf"));

    let result = check(lab.path("inbox/pins"));
    is_balance(&result, "exports");
    assert_eq!(rows(&result, "sources", json!({ "kind": "attachment" })).len(), 4);
}

#[test]
fn every_table_of_results_is_known_again_by_its_header() {
    let mut tables = std::collections::BTreeMap::new();
    for sample in fs::read_dir(project("sample-data")).unwrap().map(|entry| entry.unwrap().path()) {
        if !sample.is_dir() {
            continue;
        }
        for (name, list) in check(&sample).as_object().unwrap() {
            let Some(Value::Object(first)) = list.get(0) else { continue };
            let keys: Vec<&str> =
                first.iter().filter(|(_, value)| !value.is_array()).map(|(key, _)| key.as_str()).collect();
            tables.insert(name.clone(), format!("{}\n{}\n", keys.join(","), vec!["1"; keys.len()].join(",")));
        }
    }

    // The command names the tables that it can export.
    let usage = Lab::new().ok(&["export", "--help"]).stdout;
    tables.retain(|name, _| usage.split([' ', ',', ']', '\n']).any(|word| word == name));
    assert!(tables.len() > 15);
    for (name, text) in tables {
        assert_eq!(study(&[("a.csv", text)])["sources"][0]["kind"], "attachment", "{name}");
    }
}

#[test]
fn a_photo_that_is_left_out_costs_only_itself_and_is_named() {
    let lab = Lab::new();
    lab.write("inbox/pins/a.csv", BALANCE).write("inbox/pins/0-cut.bmp", &photo()[..80]);
    lab.write("inbox/pins/0-phone.heic", b"\0\0\0\x18ftypheic\0\0\0\0");
    for index in 10..35 {
        let mut bytes = photo();
        bytes[100] = index;
        lab.write(&format!("inbox/pins/{index}.bmp"), bytes);
    }

    let result = check(lab.path("inbox/pins"));
    is_balance(&result, "photos");
    for (source, cause) in [("0-cut.bmp", "damaged"), ("0-phone.heic", "no format"), ("34.bmp", "24 photos at most")] {
        mentions(&row(&result, "findings", json!({ "source": source }))["message"], cause);
    }
    let shown = &lab.report_data("pins")["sections"]["photos"]["blocks"][0]["items"];
    assert_eq!(shown.as_array().unwrap().len(), 24);
}
