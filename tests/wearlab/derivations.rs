//! `show --specimen` names the formula that ran, and the cells that went into it and no others.

use serde_json::{Value, json};

use crate::lab::{Lab, check, column, near, project, row, rows};

/// What `show --specimen` says of one id in a study of some files.
fn shown(files: &[(&str, &str)], id: &str) -> Value {
    let lab = Lab::new();
    for (name, text) in files {
        lab.write(&format!("inbox/s/{name}"), text);
    }
    lab.run(&["run"]);
    lab.json(&["show", "s", "--specimen", id])
}

#[track_caller]
fn assert_derived(shown: &Value, quantity: &str, formula: &str, inputs: &[&str]) {
    let step = rows(shown, "trace", json!({ "quantity": quantity }))[0];
    assert_eq!(step["formula"], formula, "{quantity}");
    assert_eq!(column(step, "inputs", "quantity"), json!(inputs), "{quantity}");
}

#[test]
fn a_typed_result_is_given_although_some_inputs_of_its_formula_are_there() {
    let shown =
        shown(&[("k.csv", "Specimen,Hardness (HV),Archard coefficient\nK1,200,0.00012\nK2,200,0.00015\n")], "K1");
    assert_derived(&shown, "archard_k", "as given", &["archard_k"]);
}

#[test]
fn a_rate_from_a_volume_for_each_metre_says_so() {
    let shown = shown(&[("r.csv", "Specimen,Load (N),Wear rate (mm3/m)\nR1,10,0.002\nR2,10,0.003\n")], "R1");
    assert_derived(&shown, "specific_wear_rate_mm3_per_nm", "k = (V/s) / F", &["volume_wear_rate", "load"]);
    near(&row(&shown, "trace", json!({ "quantity": "specific_wear_rate_mm3_per_nm" }))["value"], 0.0002, 1e-12);
}

#[test]
fn a_distance_names_the_cells_that_gave_it_and_not_those_that_could_have() {
    let sheet = "Specimen,Load (N),Speed (rpm),Sliding speed (m/s),Time (min),Track diameter (mm),Volume (mm3)\n\
                 D1,10,100,0.105,60,20,2\nD2,10,100,0.105,60,20,3\n";
    let shown = shown(&[("d.csv", sheet)], "D1");
    let path = ["speed", "time", "track_diameter"];
    assert_derived(&shown, "distance_m", "s = cycles × the path of one turn or double stroke", &path);
    let inputs = [&["volume", "load"], &path[..]].concat();
    assert_derived(&shown, "specific_wear_rate_mm3_per_nm", "k = V / (F·s)", &inputs);
}

#[test]
fn a_log_of_forces_names_the_load_that_divides_them() {
    let samples: String =
        (0..=100).map(|second| format!("{second},{}\n", 2.0 + f64::from(second % 2) / 10.0)).collect();
    let log = format!("Load,10 N\nSliding speed,0.1 m/s\nHumidity,40 %\n\nTime (s),Friction force (N)\n{samples}");
    let shown = shown(&[("run.csv", &log)], "run");
    let formula = "the mean |friction force| over the sliding samples / the set load";
    assert_derived(&shown, "friction_mean", formula, &["load"]);
    assert_derived(&shown, "distance_m", "s = set sliding speed · time of sliding", &["sliding_speed"]);
}

#[test]
fn each_derivation_of_the_samples_has_the_value_of_its_row() {
    let mut seen = 0;
    for study in project("sample-data").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if !study.is_dir() {
            continue;
        }
        let result = check(&study);
        for list in ["specimens", "runs", "profiles", "gear_wear", "gear_life"] {
            for row in result[list].as_array().unwrap() {
                for derivation in row["derivations"].as_array().unwrap() {
                    let key = derivation["quantity"].as_str().unwrap();
                    assert_eq!(row.get(key).unwrap_or(&row["responses"][key]), &derivation["value"], "{study:?} {key}");
                    seen += 1;
                }
            }
        }
    }
    assert!(seen > 500, "{seen}");
}

#[test]
fn a_revision_without_derivations_is_explained_by_computing_it_again() {
    let lab = Lab::new();
    lab.write("wearlab.db", std::fs::read(project("tests/data/format-2.db")).unwrap());
    assert_derived(&lab.json(&["show", "typed", "--specimen", "K1"]), "archard_k", "as given", &["archard_k"]);
    let shown = lab.json(&["show", "withdrawn", "--specimen", "W1"]);
    assert_derived(&shown, "volume_mm3", "V = Δm / ρ", &["mass_loss", "density"]);
}

#[test]
fn archards_coefficient_names_a_hardness_on_any_scale() {
    let sheet = "Specimen,Hardness (HV),Specific wear rate (mm3/Nm)\nH1,100,2e-5\nH2,100,3e-5\n";
    let shown = shown(&[("h.csv", sheet)], "H1");
    let formula = "K = k·H / 1000, H in MPa (9.80665 × HV or HB)";
    assert_derived(&shown, "archard_k", formula, &["specific_wear_rate", "hardness"]);
    near(&row(&shown, "trace", json!({ "quantity": "archard_k" }))["value"], 2e-5 * 0.980665, 1e-12);
}
