//! Controller logs. The files are synthetic, in the layouts of the instruments that they name.

use serde_json::{Value, json};

use crate::lab::{Lab, check, column, finding, mentions, near, project, row, rows, sheet, study, xlsx};

/// The only run has four samples with µ = 0.1, 0.2, 0.3 and 0.5 at 10 N: mean 0.275, steady 0.4.
#[track_caller]
fn is_the_run(result: &Value) -> &Value {
    let run = row(result, "runs", json!({ "samples": 4 }));
    near(&run["friction_mean"], 0.275, 1e-5);
    near(&run["friction_steady"], 0.4, 1e-5);
    near(&run["load_n"], 10.0, 1e-5);
    assert_eq!(result["status"], "ok", "{:#}", result["findings"]);
    run
}

/// A log of `seconds` + 1 samples at 0.1 m/s.
fn steady_log(friction: f64, load: f64, seconds: u32) -> String {
    let samples = (0..=seconds).map(|time| format!("{time},{},{load},{friction}\n", f64::from(time) / 10.0));
    format!("Time (s),Distance (m),Load (N),COF\n{}", samples.collect::<String>())
}

#[test]
fn friction_is_a_magnitude_from_the_coefficient_or_the_forces() {
    is_the_run(&sheet("t (s),CH1: Fz (N),CH2: Fx (N)\n0,-10,1\n1,-10,-2\n2,-10,3\n3,-10,-5"));
    is_the_run(&sheet(
        "Tiempo (s);Fuerza normal (mN);Fuerza de fricción (N);µ\n0;10000;9;0,1\n1;10000;9;0,2\n2;10000;9;0,3\n3;10000;9;0,5",
    ));
    is_the_run(&sheet("# Load: 10 N\ntime_s  friction_force_N\n0  1.0\n1  2.0\n2  3.0\n3  5.0"));
    is_the_run(&sheet("Load,10 N\ntime_s,friction_force_g\n0,101.9716\n1,203.9432\n2,305.9149\n3,509.8581"));
    is_the_run(&sheet("Load,10 N\nTime,COF\n23:59:58,0.1\n23:59:59,0.2\n00:00:00,0.3\n00:00:01,0.5"));
    is_the_run(&sheet("Sample,Time (s),Load (N),COF\n1,0,10,0.1\n2,1,10,0.2\n3,2,10,0.3\n4,3,10,0.5"));
    let timed = sheet("Load,10 N\nSliding speed,0.2 m/s\nTime (s),COF\n0,0.1\n1,0.2\n2,0.3\n3,0.5");
    near(&is_the_run(&timed)["distance_m"], 0.6, 1e-12);
    is_the_run(&sheet("Load,10 N\nDistance (m),COF\n0,0.1\n1,0.2\n2,0.3\n3,0.5\nAverage,0.275"));
}

#[test]
fn a_plint_log_uses_its_test_time_and_not_the_wall_clock() {
    let rows: String = [(6, "0,1"), (7, "0,2"), (8, "0,3"), (9, "0,5")]
        .map(|(time, mu)| format!("\t12:00:0{time}\t1800,\t{time},\t102\t1020\t10,0\t{time},5\t1,0\t{mu}\t1,0\t\r\n"))
        .concat();
    let text = format!(
        "Data file\t\tX.TSV\r\nTest control file\t\tRIG.TSF\r\n\t\t\r\nTest started at 12:00:00 on 2020-01-31\r\n\
        \tTime\tStep Time\tTest Time\tSpeed\tMass\tLoad\tDistance\tFriction Force\tFriction Coefficient\tFriction Force\t\r\n{rows}Test completed at 12:00:10\r\n"
    );
    let result = sheet(&text);
    let run = is_the_run(&result);
    assert_eq!(
        json!([run["duration_s"], run["distance_m"], run["speed_rpm"], result["sources"][0]["instrument"]]),
        json!([3.0, 9.5, 102.0, "Plint TE 67"])
    );
}

#[test]
fn the_steps_of_a_umt_log_are_laid_end_to_end() {
    let step = |number: u32, [a, b]: [f64; 2]| {
        let sample = |time: u32, mu: f64| format!("{0},-1019.716,{time},{0},{mu}\n", mu * 1019.716);
        format!(
            "Step No. {number}\n\nVelocity = 240\nSet Force = -1020\n\nFx,Fz,T,Ff,COF\ng,g,sec,g,\n\n{}{}\n",
            sample(0, a),
            sample(2, b)
        )
    };
    let result = sheet(&format!("Created by CETR UMT\n\n{}{}", step(1, [0.1, 0.2]), step(2, [0.3, 0.5])));
    let run = row(&result, "runs", json!({ "samples": 4, "steps": 2, "duration_s": 4.0 }));
    near(&run["load_n"], 10.0, 1e-6);
    // The times are 0, 2, 2 and 4 s, so three samples are at or after the mid-point.
    near(&run["friction_steady"], 1.0 / 3.0, 1e-12);
    assert_eq!(result["status"], "ok");
}

#[test]
fn an_mtm_log_has_blank_and_repeated_columns_and_no_distance() {
    let rows: String = [(1, 0.1), (2, 0.2), (3, 0.3), (4, 0.5)]
        .map(|(time, mu)| format!("{time}\t{mu}\t\t{time}\t\t10\t200\t200\t{mu}\t\n"))
        .concat();
    let text = format!(
        "MTM Test Data File\nLubricant name:\t\nNumber of steps in profile:\t1\nStep type\tPOD_TIMED\tStep duration\t00:00:04\n\
        Step Time (s)\tTraction Coeff (-)\t\tStep Time (s)\tBall Load (N)\tPin Load (N)\tDisc Speed 1\tSliding Speed (mm/s)\tTraction Coeff (-)\tRolling Coeff (-)\n{rows}All steps completed"
    );
    near(&is_the_run(&sheet(&text))["distance_m"], 0.6, 1e-12);
}

#[test]
fn a_trb3_log_in_utf16_gives_temperature_and_humidity() {
    let rows: String = [(0, "0,1"), (1, "0,2"), (2, "0,3"), (3, "0,5")]
        .map(|(time, mu)| format!("{time}\t{time},0\t{time}\t10000\t{mu}\t1\t2{time},0\t40,0\t0,1\r\n"))
        .concat();
    let text = format!(
        "\u{feff}Tribometer export\r\nTime [s]\tDistance [m]\tLaps\tNominal Load [mN]\tµ\tFriction Force [mN]\tTemperature [°C]\tHumidity [%]\tPenetration Depth [µm]\r\n{rows}"
    );
    let result = study(&[("a.txt", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>())]);
    let run = is_the_run(&result);
    assert_eq!(
        json!([run["temperature_c"], run["humidity_percent"]["mean"]]),
        json!([{ "mean": 21.5, "min": 20.0, "max": 23.0 }, 40.0])
    );
}

#[test]
fn a_bare_force_log_takes_its_load_from_the_plan() {
    let log = "   TIME;   FF;\r  0,9800;  1,00;;\r  1,9600;  2,00;;\r  2,9400;  3,00;;\r  3,9200;  5,00;;\r";
    let result = study(&[("x.dwf", log), ("plan.csv", "Specimen,Log file,Load (N)\nS1,x.dwf,10")]);
    assert_eq!(is_the_run(&result)["specimen"], "S1");
    assert_eq!(rows(&result, "findings", json!({ "code": "assumed-unit" })).len(), 2);
    mentions(&finding(&study(&[("x.dwf", log)]), "missing-input")["message"], "no load");
}

#[test]
fn a_log_without_a_header_is_mapped_by_position() {
    let mapping =
        "[files.\"*.dat\".columns]\n\"#1\" = \"time (ms)\"\n\"#2\" = \"load (N)\"\n\"#3\" = \"friction_force (N)\"";
    let result = study(&[("a.dat", "0 10 1\n1000 10 2\n2000 10 3\n3000 10 5"), ("study.toml", mapping)]);
    assert_eq!(is_the_run(&result)["duration_s"], 3.0);
}

#[test]
fn other_channels_are_not_taken_for_friction() {
    assert_eq!(sheet("Time (s),Friction (V)\n0,0.1\n1,0.2\n2,0.3\n3,0.5")["runs"], json!([]));
    let result = sheet(
        "LabVIEW Measurement\t\nOperator\tX\nTime\t09:51:39\n***End_of_Header***\t\nX_Value\tVoltage\tAcceleration\n0.0\t0.1\t0.5\n0.1\t0.2\t0.4\n",
    );
    mentions(&finding(&result, "unrecognised-file")["message"], "“Voltage”");
    assert_eq!(result["runs"], json!([]));
}

#[test]
fn logs_pasted_into_a_workbook_join_their_specimens() {
    let sheets = [
        ("Plan", "Load|10 N\nSpecimen|Material\nA1|POM\nA2|POM\nB1|PA6\nB2|PA6\nB3|PA6"),
        ("A1", "Time (s)|COF\n0|0.1\n1|0.2\n2|0.3"),
        ("Together", "Time (s)|COF A2|COF B1\n0|0.1|0.1\n1|0.3|0.6\n2|0.4|0.7"),
        ("Sheet4", "B2||B3\nTime (s)|COF|Time (s)|COF\n0|0.1|0|0.1\n1|0.7|5|0.8\n2|0.8|10|0.9"),
    ];
    let result = study(&[("logs.xlsx", xlsx(&sheets))]);
    assert_eq!(column(&result, "runs", "specimen"), json!(["A1", "A2", "B1", "B2", "B3"]));
    // Steady values 0.25, 0.35 against 0.65, 0.75, 0.85: the pooled variance is 0.025/3.
    let t = -0.45 / (0.025f64 / 3.0 * (1.0 / 2.0 + 1.0 / 3.0)).sqrt();
    near(&row(&result, "t_tests", json!({ "response": "friction_steady", "method": "student" }))["t"], t, 1e-9);
}

#[test]
fn one_table_may_hold_several_specimens_in_turn() {
    let result =
        sheet("Specimen,Time (s),COF\nA1,0,0.1\nA1,1,0.2\nA1,2,0.4\nA1,3,0.4\nA2,0,0.3\nA2,1,0.5\nA2,2,0.6\nA2,3,0.6");
    assert_eq!(column(&result, "runs", "friction_steady"), json!([0.4, 0.6]));
}

#[test]
fn a_log_joins_the_specimen_that_its_name_or_header_gives() {
    let log = |friction| steady_log(friction, 10.0, 10);
    let files = [
        ("plan.csv", "Specimen,Load (N)\nPR-1,10\nPR-10,10\nPR-2,10".to_owned()),
        ("logs/2024_pr01_10N.csv", log(0.3)),
        ("logs/PR10.csv", log(0.4)),
        ("logs/x.csv", format!("Sample: pr 2\n{}", log(0.5))),
        ("logs/y.csv", log(0.6)),
    ];
    let result = study(&files);
    assert_eq!(column(&result, "runs", "specimen"), json!(["PR-1", "PR-10", "PR-2", null]));
    assert_eq!(finding(&result, "missing-input")["source"], "logs/y.csv");
}

#[test]
fn a_run_is_checked_against_its_plan_and_stands_in_only_without_one() {
    let masses = |columns: &str| format!("Density,2 g/cm3\n{columns}Specimen,Mass loss (mg)\nA1,5");
    let planned = study(&[
        ("A1.csv", steady_log(0.3, 12.0, 60)),
        ("m.csv", masses("Load,10 N\nDistance,10 m\nSliding speed,0.2 m/s\n")),
    ]);
    mentions(&finding(&planned, "run-interrupted")["message"], "at 6 m of the planned 10 m");
    assert_eq!(rows(&planned, "findings", json!({ "code": "run-mismatch" })).len(), 2);
    near(&planned["specimens"][0]["specific_wear_rate_mm3_per_nm"], 2.5 / 100.0, 1e-12);
    let unplanned = study(&[("A1.csv", steady_log(0.3, 12.0, 60)), ("m.csv", masses(""))]);
    near(&unplanned["specimens"][0]["specific_wear_rate_mm3_per_nm"], 2.5 / 72.0, 1e-12);
    assert_eq!(unplanned["status"], "ok");
}

#[test]
fn pauses_and_restarts_are_reported_with_their_line() {
    let log = |time: fn(u32) -> u32, distance: fn(u32) -> u32| {
        sheet(&format!(
            "Time (s),Distance (m),COF\n{}",
            (0..200).map(|index| format!("{},{},0.3\n", time(index), distance(index))).collect::<String>()
        ))
    };
    let gap = log(|index| if index < 50 { index } else { index + 300 }, |index| index);
    assert_eq!(finding(&gap, "run-interrupted")["location"], "line 52");
    let restart = log(|index| index % 100, |index| index % 100);
    assert_eq!(
        json!([finding(&restart, "run-interrupted")["location"], restart["runs"][0]["distance_m"]]),
        json!(["line 102", 198.0])
    );
    let stall = log(|index| index, |index| index + 50 - index.clamp(50, 90));
    mentions(&finding(&stall, "run-interrupted")["message"], "about 40 s");
}

#[test]
fn a_lifted_pin_has_no_friction() {
    let result = sheet("Time (s),Load (N),Friction force (N)\n0,0.002,0.01\n1,0,0\n2,10,2\n3,10,4\n4,0.001,0.02");
    near(&result["runs"][0]["friction_mean"], 0.3, 1e-12);
}

/// The sample's program sets µ = µ∞ tanh(5 cos φ) along x = 5 sin φ, after 100 samples with the ball lifted.
#[test]
fn the_reciprocating_sample_gives_what_it_was_made_with() {
    let result = check(project("sample-data/synthetic-reciprocating"));
    assert_eq!(result["status"], "ok");
    for run in result["runs"].as_array().unwrap() {
        assert_eq!((&run["samples"], &run["sliding_samples"]), (&json!(1601), &json!(1501)));
        near(&run["cycles"], 60.0, 1e-3);
        near(&run["distance_m"], 1.2, 1e-3);
        // The mean of tanh(5 |cos φ|) over a cycle is 0.9104, and in the middle half of a stroke it is 1.
        near(&run["friction_steady"], 0.9104 * run["friction_mid_stroke"].as_f64().unwrap(), 0.01);
    }
}

#[test]
fn a_study_of_logs_leads_with_its_curves_and_shades_what_was_left_out() {
    let lab = Lab::new();
    for (name, friction) in [("A1", 0.1), ("A2", 0.12), ("B1", 0.3), ("B2", 0.33)] {
        let log = format!("Time (s),Load (N),COF\n0,0,0\n1,10,{friction}\n2,10,{friction}\n");
        lab.write(&format!("inbox/logs/{name}.csv"), log);
    }
    let summary = &lab.report_data("logs")["sections"]["summary"]["blocks"];
    let figure = summary.as_array().unwrap().iter().find(|block| block["kind"] == "figure").unwrap();
    mentions(&figure["caption"], "during each run");
    mentions(&figure["legend"][0]["label"], "left out");
}

#[test]
fn running_in_ends_where_the_curve_enters_its_band() {
    // 0.5 (1 − e^(−t/20)) comes within 10 % of 0.5 at t = 20 ln 10 = 46 s.
    let samples = (0..=290).map(|time| format!("{time},{}\n", 0.5 * (1.0 - (-f64::from(time) / 20.0).exp())));
    near(&sheet(&format!("Time (s),COF\n{}", samples.collect::<String>()))["runs"][0]["running_in_s"], 46.0, 0.03);
}

#[test]
fn the_steady_part_is_a_setting_and_a_bad_sample_is_named() {
    let log = steady_log(0.2, 10.0, 999)
        .replace("999,99.9,10,0.2", "999,99.9,10,1.2")
        .replace("500,50,10,0.2", "500,50,10,oops");
    let result = study(&[("a.csv", log.as_str()), ("study.toml", "steady_fraction = 0.9")]);
    assert_eq!(finding(&result, "bad-value")["location"], "line 502");
    near(&result["runs"][0]["friction_steady"], 0.21, 1e-9);
}

#[test]
fn zero_bytes_within_a_log_or_behind_it_cost_one_line_and_a_warning() {
    let samples =
        |range: std::ops::Range<u32>| range.map(|second| format!("{second},0.3{},a\n", second % 2)).collect::<String>();
    let start = format!("Time (s),COF,Note\n{}400,0.3,", samples(0..400));
    let resumed = format!("{start}{}\n{}", "\0".repeat(4096), samples(401..800));
    // More than a line may have.
    let ended = format!("{start}{}", "\0".repeat(3 << 20));

    for (log, count) in [(resumed, 799), (ended, 400)] {
        let result = study(&[("A1.csv", log)]);
        assert_eq!(result["runs"][0]["samples"], count);
        assert_eq!(finding(&result, "run-interrupted")["location"], "line 402");
    }
}

#[test]
fn a_note_of_several_lines_in_a_log_is_no_sample() {
    let note = |second: u32| if second == 500 { "\"stopped at\n900,0.9\"" } else { "" };
    let samples: String = (0..600).map(|second| format!("{second},0.3{},{}\n", second % 2, note(second))).collect();
    let result = study(&[("A1.csv", format!("Time (s),COF,Note\n{samples}"))]);
    assert_eq!(json!([result["runs"][0]["samples"], result["runs"][0]["duration_s"]]), json!([600, 599.0]));
}

#[test]
fn a_clock_that_is_set_back_shortens_no_run() {
    // From 02:55:00 the clock runs to 02:59:59, and then from 02:00:00.
    let stamp = |second: u32| format!("2026-10-25 02:{:02}:{:02}", (55 + second / 60) % 60, second % 60);
    let samples: String = (0..600).map(|second| format!("{},0.3{}\n", stamp(second), second % 2)).collect();
    let result = study(&[("A1.csv", format!("Time,COF\n{samples}"))]);
    assert_eq!(result["runs"][0]["duration_s"], 599.0);
    assert_eq!(finding(&result, "run-interrupted")["location"], "line 302");
}
