//! Gear wear, calibration and pitting life.

use serde_json::json;

use crate::lab::{column, finding, mentions, near, row, rows, sheet, study};

/// Mena's spur pair, for which he gives 19.91 and 17.12 µm/h by Kragelsky; Archard's form gives 18.66 for gear 1.
const WEAR: &str = "Module,4 mm\nPressure angle,20°\nHelix angle,0°\nTeeth 1,43\nTeeth 2,50\nHardness,250 HB\nElongation,18 %\nSpeed,1430 rpm\n\
    Power,200 hp\nGrain radius,0.05 mm\nAbrasive concentration,4 %\n";

#[test]
fn pairs_alone_are_one_case_and_give_the_hours_to_a_depth() {
    let result = sheet(&format!("{WEAR}Allowable wear,1 mm"));
    let case = &result["gear_wear"][0];
    near(&case["kragelsky_1_um_per_h"], 19.91, 1e-3);
    near(&case["kragelsky_2_um_per_h"], 17.12, 1e-3);
    near(&case["archard_1_um_per_h"], 18.66, 1e-3);
    near(&case["kragelsky_hours"], 1000.0 / 19.91, 1e-3);
    assert_eq!(result["status"], "ok");
}

#[test]
fn spanish_names_and_other_units_give_the_same() {
    let text = "Paso diametral;6,35\nÁngulo de presión;20°\nAlargamiento;18 %\nVelocidad del piñón;1430 rpm\nPotencia;149,14 kW\n\
        Tamaño de grano;100 µm\nConcentración de abrasivo;4 %\nAbrasivo;Arena de cuarzo\n\n\
        Caso;Dientes del piñón;Dientes de la rueda;Dureza del piñón (HB);Dureza de la rueda (HB)\nrecto;43;50;250;250";
    let result = sheet(text);
    near(&result["gear_wear"][0]["kragelsky_2_um_per_h"], 17.12, 1e-3);
    near(&result["gear_wear"][0]["archard_1_um_per_h"], 18.66, 1e-3);
}

#[test]
fn each_model_runs_alone_and_the_report_says_what_the_other_lacks() {
    let result = sheet(&WEAR.replace("Power,200 hp\n", ""));
    mentions(&finding(&result, "missing-input")["message"], "Archard’s model lacks power");
    assert_eq!(result["gear_wear"][0]["archard_1_um_per_h"], json!(null));
    near(&result["gear_wear"][0]["kragelsky_1_um_per_h"], 19.91, 1e-3);
    mentions(&finding(&sheet(&format!("{WEAR}Abrasive,alumina")), "missing-input")["message"], "crushing strength");
}

#[test]
fn an_impossible_input_spoils_its_own_row_alone() {
    let cases = "Case,Teeth 2,Helix angle (°),Hardness 2,Archard K\nsound,50,0,250 HB,1e-5\ntoothless,0,0,250 HB,\nflat,50,90,250 HB,\n\
        soft,50,0,-5 HB,\nglass,50,0,70 HRC,\nconverted,50,0,40 HRC,";
    let result = sheet(&format!("{WEAR}\n{cases}"));
    let faults: Vec<_> =
        rows(&result, "findings", json!({ "code": "bad-value" })).iter().map(|fault| &fault["specimen"]).collect();
    assert_eq!(json!(faults), json!(["toothless", "flat", "soft", "glass"]));
    near(&row(&result, "gear_wear", json!({ "id": "sound" }))["archard_1_um_per_h"], 2.0 * 18.66, 1e-3);
    // 40 HRC is 371 HB, and gear 1 wears inversely as the hardness of its mate.
    near(&row(&result, "gear_wear", json!({ "id": "converted" }))["kragelsky_1_um_per_h"], 19.91 * 250.0 / 371.0, 1e-3);
    assert!(rows(&result, "gear_wear", json!({ "id": "toothless" })).is_empty());
}

#[test]
fn calibration_recovers_a_known_constant() {
    // Three times Archard's 18.663 µm/h, so K = 1.5·10⁻⁵, with errors that cancel in the fit. An hour is 85,800 cycles.
    let points: String = [(1.0, 1.0), (2.0, 1.0), (3.0, -1.0)]
        .map(|(hours, error)| format!("{},{}\n", hours * 85_800.0, 3.0 * 18.663_010_67 * hours + error))
        .concat();
    let result = study(&[("case.csv", WEAR), ("wear.csv", &format!("Cycles,Measured wear (µm)\n{points}"))]);
    let archard = row(&result, "calibrations", json!({ "model": "Archard" }));
    near(&archard["constant"], 1.5e-5, 1e-8);
    near(&archard["fitted_rmse"], 1.0, 1e-6);
    near(&archard["ci_half_width"], 4.302653 * (1.5f64 / 14.0).sqrt() * 5e-6 / 18.663_010_67, 1e-6);
    assert!(archard["leave_one_out_rmse"].as_f64() > Some(1.0));
    assert_eq!(
        archard["rate_um_per_h"],
        row(&result, "calibrations", json!({ "model": "Kragelsky" }))["rate_um_per_h"]
    );
    assert_eq!(column(&result, "comparisons", "model"), json!(["Kragelsky", "Archard"]));
}

#[test]
fn a_stress_given_outright_gives_the_life() {
    let text = "Speed,1000 rpm\nAllowable contact stress,1000 MPa\nHours per year,2000\nDesign life,1 year\nCase,Contact stress (MPa)\nlow,800\nhigh,1600";
    let result = sheet(text);
    let cycles = (2.466f64 / 0.8).powf(1.0 / 0.056);
    let low = row(&result, "gear_life", json!({ "id": "low", "safety_factor": 1.25, "meets_design_life": true }));
    near(&low["life_cycles"], cycles, 1e-9);
    near(&low["life_years"], cycles / 60_000.0 / 2000.0, 1e-9);
    near(&low["safety_factor_at_design_life"], 1.25 * 2.466 * 1.2e8f64.powf(-0.056), 1e-9);
    mentions(&finding(&result, "extrapolated")["message"], "One life");
    let upper = study(&[("a.csv", text), ("study.toml", "life_curve = \"upper\"")]);
    near(&upper["gear_life"][0]["life_cycles"], (1.4488f64 / 0.8).powf(1.0 / 0.023), 1e-9);
}

#[test]
fn unlike_materials_and_a_torque_follow_by_hand() {
    let text = "Teeth 1,20\nTeeth 2,60\nModule,2 mm\nPressure angle,20°\nFace width,25 mm\nSpeed,600 rpm\nPoisson ratio,0.3\nDesign life,1000 h\n\
        Elastic modulus 1,200 GPa\nElastic modulus 2,100 GPa\nAllowable contact stress 1,1200 MPa\n\
        Case,Material 2,Torque (N·m),Allowable contact stress 2 (MPa)\na,Iron,20,500\nb,Bronze,20,400";
    let result = sheet(text);
    let angle = 20f64.to_radians();
    let elastic = (1.0 / (std::f64::consts::PI * 0.91 * (1.0 / 2e5 + 1.0 / 1e5))).sqrt();
    let stress = elastic * (1000.0 / (40.0 * 25.0 * angle.cos() * angle.sin() / 2.0 * 0.75)).sqrt();
    let case = row(&result, "gear_life", json!({ "id": "a", "tangential_load_n": 1000.0, "governing_gear": 2 }));
    near(&case["contact_stress_mpa"], stress, 1e-12);
    near(&case["life_hours"], (2.466 * 500.0 / stress).powf(1.0 / 0.056) / (60.0 * 200.0), 1e-9);
    let kilowatts = 20.0 * 600.0 * std::f64::consts::TAU / 60_000.0;
    let best = row(&result, "gear_capacity", json!({ "rank": 1, "material": "Iron" }));
    near(&best["max_power_kw"], kilowatts * (500.0 / stress * 2.466 * 1.2e7f64.powf(-0.056)).powi(2), 1e-9);
}
