//! A lab's own factors and responses, from the sheet to the report, the views, `export`, `diff` and `show`.

use serde_json::json;

use crate::lab::{Lab, mentions, near, row, rows, sheet};

const SHEET: &str = "Specimen,Heat treatment,Wear (µm/km)\n1,As cast,12\n2,As cast,14\n3,T6,5\n4,T6,7\n";

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("inbox/s/a.csv", SHEET).ok(&["run"]);
    lab
}

#[test]
fn they_are_tested_and_named_in_the_report() {
    let lab = lab();
    let result = lab.json(&["show", "s"]);
    let test = row(&result, "t_tests", json!({ "method": "student", "response": "Wear (µm/km)" }));
    assert_eq!(test["factor"], "Heat treatment");
    // Means of 13 and 6, each with a variance of 2.
    near(&test["t"], 7.0 / 2.0_f64.sqrt(), 1e-12);

    let sections = &lab.report_data("s")["sections"];
    for text in ["Heat treatment", "µm/km", "As cast"] {
        mentions(&sections["results"], text);
    }
}

#[test]
fn they_reach_the_views_and_the_exports() {
    let lab = lab();
    assert_eq!(
        lab.json(&["query", "SELECT role, key, value FROM specimen_values WHERE id = '3' ORDER BY role"]),
        json!([
            { "role": "factor", "key": "Heat treatment", "value": "T6" },
            { "role": "response", "key": "Wear (µm/km)", "value": 5.0 },
        ])
    );
    assert_eq!(
        lab.json(&["query", "SELECT name, unit FROM variables WHERE role = 'response'"]),
        json!([{ "name": "Wear", "unit": "µm/km" }])
    );

    lab.ok(&["export", "s", "--format", "csv", "--output", "out"]);
    let specimens = String::from_utf8(lab.read("out/specimens.csv")).unwrap();
    mentions(&specimens, "factors.Heat treatment");
    mentions(&specimens, "responses.Wear (µm/km)");
    mentions(lab.ok(&["show", "s", "--specimen", "3"]).stdout, "line 4");
}

#[test]
fn a_change_in_one_is_in_the_diff() {
    let lab = lab();
    lab.write("inbox/s/a.csv", SHEET.replace("T6,7", "T6,8")).ok(&["run"]);
    let diff = lab.json(&["diff", "s", "1", "2"]);
    assert_eq!(row(&diff, "inputs", json!({ "quantity": "Wear (µm/km)" }))["new"], 8.0);
    assert_eq!(row(&diff, "results", json!({ "field": "responses.Wear (µm/km)" }))["old"], 7.0);
}

#[test]
fn a_header_that_is_spelt_like_a_known_key_stays_apart() {
    let result = sheet("Material,material,COF\nP,a,0.3\nP,a,0.31\nP,b,0.4\nP,b,0.41\n");
    assert_eq!(rows(&result, "groups", json!({ "at": { "material (own)": "b" } })).len(), 1);
}

#[test]
fn a_saved_layout_ends_the_question_and_changes_no_number() {
    let sheets = [
        SHEET,
        "Pair,A,B\n1,9.1,8.7\n2,12.4,11.9\n3,7.7,7.5\n",
        "Material,Load (N),COF,Xq\nP,10,0.3,1.7\nQ,10,0.4,9.2\n",
    ];
    for text in sheets {
        let lab = Lab::new();
        let before = lab.write("s/a.csv", text).json(&["check", "s"]);
        let layout = lab.ok(&["check", "s", "--layout"]).stdout;
        let after = lab.write("s/a.layout.toml", &layout).json(&["check", "s"]);
        assert_eq!(after["groups"], before["groups"], "{layout}");
        assert_eq!(rows(&after, "findings", json!({ "code": "unconfirmed-reading" })).len(), 0, "{layout}");
        assert_ne!(after["status"], "error", "{layout}");
    }
}
