//! The sample studies against the values that their sources print, or that SciPy gives.

use serde_json::{Value, json};

use crate::lab::{check, column, mentions, near, project, row, rows};

fn sample(name: &str) -> Value {
    check(project("sample-data").join(name))
}

#[test]
fn ptfe_gives_the_twelve_published_mean_volumes() {
    let published =
        [2.0062, 2.4691, 5.2469, 6.9753, 6.3272, 11.2654, 14.5062, 18.8272, 11.5741, 18.7346, 23.8117, 31.9907];
    let result = sample("ptfe-on-steel");
    let means = column(&result, "groups", "mean");
    let rounded: Vec<f64> =
        means.as_array().unwrap().iter().map(|mean| (mean.as_f64().unwrap() * 1e4).round() / 1e4).collect();
    assert_eq!(rounded, published);
    assert_eq!(result["findings"], json!([]));
}

#[test]
fn ptfe_statistics_are_those_of_scipy() {
    let result = sample("ptfe-on-steel");
    let test = |method: &str, at: Value| {
        row(&result, "t_tests", json!({ "method": method, "a": 9.9902, "b": 30.0225, "at": at }))
    };
    let student = test("student", json!({ "distance_m": 250.0 }));
    near(&student["t"], -19.79898987, 1e-8);
    near(&student["p"], 3.83909651e-5, 1e-7);
    near(&student["p_holm"], 0.0003220910547, 1e-7);
    near(&test("welch", json!({ "distance_m": 250.0 }))["p_holm"], 0.0004294547396, 1e-7);
    near(&test("paired", Value::Null)["t"], -5.471558448, 1e-8);
    near(&result["groups"][0]["ci_half_width"], 0.6639896188, 1e-8);
    near(&row(&result, "anova", json!({ "term": "load_n" }))["p"], 3.588793722e-23, 1e-6);
    near(&row(&result, "anova", json!({ "term": "load_n:distance_m" }))["f"], 29.98097443, 1e-8);
    let line = row(&result, "regressions", json!({ "at": { "load_n": 9.9902 } }));
    near(&line["slope_per_m"], 0.007074074074073, 1e-9);
    near(&line["slope_ci_half_width"], 0.001474330366372, 1e-9);
    near(&line["r_squared"], 0.919547408662, 1e-9);
}

#[test]
fn ptfe_rates_and_encoder_runs_follow_by_hand() {
    let result = sample("ptfe-on-steel");
    let volume = 5.0 / 2.16;
    let first = row(&result, "specimens", json!({ "id": "PR-1" }));
    near(&first["archard_k"], volume * 30.0 / (9.9902 * 250_000.0), 1e-12);
    near(&first["volume_uncertainty_mm3"], 0.1 / 6f64.sqrt() / 2.16, 1e-12);
    near(&first["mass_distance_mg_km"], 1.25, 1e-12);
    let run = row(&result, "runs", json!({ "id": "E1" }));
    near(&run["distance_m"], std::f64::consts::TAU * 0.04086 * 781.0 / 4.0, 1e-12);
    near(&run["speed_rpm"], 781.0 / 4.0 / 21.09 * 60.0, 1e-12);
    near(&run["distance_deviation_percent"], 0.2534, 1e-3);
}

#[test]
fn the_models_have_the_known_errors_and_ranks() {
    let result = sample("gear-wear-vs-paper");
    assert_eq!(column(&result, "comparisons", "model"), json!(["Kragelsky", "Paper model", "Archard"]));
    for (comparison, mse) in result["comparisons"].as_array().unwrap().iter().zip([2358.216675, 2406.5, 153_499.416_6])
    {
        near(&comparison["mse"], mse, 1e-9);
        assert_eq!(comparison["includes_origin"], true);
    }
}

#[test]
fn the_two_misprinted_masses_are_found_with_their_cells() {
    let result = sample("ptfe-as-printed");
    let suspects = rows(&result, "findings", json!({ "code": "suspect-value" }));
    let places: Vec<_> = suspects.iter().map(|found| [&found["specimen"], &found["location"]]).collect();
    assert_eq!(json!(places), json!([["PR-10", "Pesos!D11"], ["PR-25", "Pesos!A17"]]));
    mentions(&suspects[0]["message"], "8,2016 g");
    assert_eq!(row(&result, "specimens", json!({ "id": "PR-10" }))["mass_loss_mg"], 1016.0);
    assert_eq!(rows(&result, "claims", json!({ "agrees": false })).len(), 5);
    assert_eq!(row(&result, "claims", json!({ "published": 2.4998e-5 }))["explanation"], "one-digit");
}

#[test]
fn the_published_t_values_used_deviations_for_variances() {
    let result = sample("ptfe-published-t");
    for (claim, correct) in result["claims"].as_array().unwrap().iter().zip([-1.516338921, -1.915518402, -0.8619363502])
    {
        near(&claim["computed"], correct, 1e-8);
    }
    assert_eq!(rows(&result, "claims", json!({ "slip": "sd-for-variance" })).len(), 3);
    assert_eq!(json!([result["designs"][0]["method"], result["designs"][0]["significant"]]), json!(["paired", 0]));
}

#[test]
fn scars_and_tracks_use_the_exact_formulas() {
    let result = sample("ball-on-disk-scars");
    near(&row(&result, "specimens", json!({ "id": "B1", "body": "pin" }))["volume_mm3"], 0.1975565018, 1e-8);
    near(&row(&result, "specimens", json!({ "id": "B4", "body": "disk" }))["volume_mm3"], 0.4397673967, 1e-8);
}

#[test]
fn kragelsky_agrees_with_mena_but_for_one_misprint_and_his_archard_columns_are_exchanged() {
    let result = sample("gear-wear-sweep");
    near(&row(&result, "gear_wear", json!({ "id": "spur-z10-hb250" }))["kragelsky_2_um_per_h"], 64.63, 1e-3);
    near(&row(&result, "gear_wear", json!({ "id": "helical-z10-hb250" }))["kragelsky_1_um_per_h"], 16.52, 1e-3);
    assert_eq!(rows(&result, "claims", json!({ "agrees": true })).len(), 59);
    assert_eq!(row(&result, "claims", json!({ "explanation": "transposed-digits" }))["published"], 41.91);
    assert_eq!(rows(&result, "claims", json!({ "explanation": "spur-for-helical" })).len(), 60);
}

#[test]
fn contact_stresses_are_shigleys_but_for_his_rounded_elastic_coefficient() {
    let result = sample("gear-life-textbook");
    // He rounds √(30·10⁶ psi / (2π · 0.91)) = 2290.6 to 2300.
    for (id, psi) in [("spur", 70_360.0), ("helical", 48_230.0)] {
        near(
            &row(&result, "gear_life", json!({ "id": id }))["contact_stress_mpa"],
            psi * 0.006894757 * 2290.6 / 2300.0,
            6e-4,
        );
    }
}

#[test]
fn the_reducers_caveats_are_said_once() {
    let result = sample("peek-reducer");
    assert_eq!(result["gear_life"].as_array().unwrap().len(), 360);
    assert_eq!(
        column(&result, "findings", "cause"),
        json!(["factor_below_one", "defaults", "outside_curve", "polymer"])
    );
    assert_eq!(result["gear_capacity"].as_array().unwrap().len(), 24);
}

#[test]
fn the_sample_with_traces_gives_the_volumes_that_it_was_made_with() {
    let result = check(project("sample-data/synthetic-traces"));
    for (id, depth_um, width_um) in [("C1", 0.82, 240.0), ("T2", 1.71, 322.0)] {
        let volume = 2.0 / 3.0 * depth_um * width_um * 1e-6 * std::f64::consts::TAU * 6.0;
        near(&row(&result, "specimens", json!({ "id": id, "body": "disk" }))["volume_mm3"], volume, 0.02);
    }
    assert_eq!(result["status"], "ok");
}
