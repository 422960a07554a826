//! Designs, and the statistics on them.

use serde_json::{Value, json};

use crate::lab::{column, finding, mentions, near, row, rows, sheet, study};

#[test]
fn an_unbalanced_two_way_anova_has_statsmodels_type_two_sums() {
    let result = sheet(
        "Material,Load (N),Value\nA,10,4.1\nA,10,4.6\nA,10,3.9\nA,20,7.2\nA,20,8.1\nB,10,5.0\nB,10,5.9\nB,20,11.3\nB,20,10.2\n\
        B,20,12.0\nB,20,11.1\nC,10,6.2\nC,20,9.0\nC,20,9.9",
    );
    for (term, f, p) in [
        ("material", 20.86577777778, 0.00066962518),
        ("load_n", 154.71630222222, 1.63012e-6),
        ("material:load_n", 5.38702222222, 0.0329707314),
    ] {
        let found = row(&result, "anova", json!({ "term": term }));
        near(&found["f"], f, 1e-9);
        near(&found["p"], p, 1e-5);
    }
}

#[test]
fn eight_digits_are_kept_where_values_differ_only_in_their_seventh() {
    let lines = |group: &str, values: &str| {
        values.split(' ').map(|value| format!("{group},107.868{value}\n")).collect::<String>()
    };
    let result = sheet(&format!(
        "Group,Value\n{}{}",
        lines("a", "1568 1465 1572 1785 1446 1903"),
        lines("b", "1079 1344 1513 1197 1604")
    ));
    // From exact rational arithmetic.
    near(&row(&result, "t_tests", json!({ "method": "student" }))["t"], 2.294664352393503, 1e-8);
    near(&result["anova"][0]["f"], 5.265484490145494, 1e-8);
    near(&result["groups"][0]["sd"], 1.8251730511561546e-5, 1e-8);
}

#[test]
fn degenerate_designs_give_reasons_and_no_tests() {
    let designs = [
        ("Group,Value\na,1\nb,2", "one-replicate"),
        ("Group,Value\na,0.1\na,0.1\na,0.1\nb,0.3\nb,0.3", "zero-variance"),
        ("Value\n1\n2\n3", "nothing-varies"),
    ];
    for (text, reason) in designs {
        let result = sheet(text);
        assert_eq!(json!([result["t_tests"], result["anova"]]), json!([[], []]), "{text}");
        assert_eq!(row(&result, "skipped_tests", json!({ "test": "t" }))["reason"], reason);
    }
    let holed = sheet("Group,Load (N),Value\na,1,1\na,1,2\na,2,3\na,2,5\nb,1,4\nb,1,6");
    assert_eq!(row(&holed, "skipped_tests", json!({ "test": "interaction" }))["reason"], "empty-cell");
    assert_eq!(column(&holed, "anova", "term"), json!(["group", "load_n"]));
    assert_eq!(rows(&holed, "t_tests", json!({ "method": "student" })).len(), 1);
}

#[test]
fn effect_size_and_interval_follow_by_hand() {
    // Means 2 and 5, pooled deviation 1, standard error √(2/3), and t(0.975, 4) = 2.776445.
    let result = sheet("Group,Value\nx,1\nx,2\nx,3\ny,4\ny,5\ny,6");
    let test = row(
        &result,
        "t_tests",
        json!({ "method": "student", "a": "x", "b": "y", "at": {}, "difference": -3.0, "significant": true }),
    );
    near(&test["hedges_g"], -3.0 * 0.8, 1e-12);
    near(&test["ci_half_width"], 2.776445 * (2.0f64 / 3.0).sqrt(), 1e-6);
    near(&result["anova"][0]["partial_eta_squared"], 13.5 / 17.5, 1e-12);
}

#[test]
fn readings_that_scatter_round_a_set_value_are_one_level() {
    let result = sheet("Load (N),Temperature (°C),Value\n9.98,21.5,1\n10.02,23.1,2\n20.03,22.0,4\n19.97,20.9,6");
    assert_eq!(column(&result, "groups", "at"), json!([{ "load_n": 10.0 }, { "load_n": 20.0 }]));
}

#[test]
fn a_condition_that_follows_the_factor_is_no_block() {
    let result = sheet("Group,Load (N),Value\nlight,10,1\nlight,10,2\nheavy,20,4\nheavy,20,6");
    assert_eq!(result["designs"][0]["confounded"], json!(["load_n"]));
    assert_eq!(row(&result, "t_tests", json!({ "decides": true }))["at"], json!({}));
}

#[test]
fn the_study_may_choose_factor_response_alpha_and_test() {
    let table = "Density,2 g/cm3\nLoad (N),Distance (m),Mass loss (mg)\n10,500,1\n10,500,1.2\n10,1000,2\n10,1000,2.2\n20,500,3\n20,500,3.4\n20,1000,6\n20,1000,6.4";
    let settings =
        "[statistics]\nfactor = \"distance_m\"\nresponses = [\"mass_distance_mg_km\"]\nalpha = 0.01\ntest = \"welch\"";
    let result = study(&[("a.csv", table), ("study.toml", settings)]);
    let deciding = row(&result, "t_tests", json!({ "decides": true, "at": { "load_n": 10.0 } }));
    let stated: Vec<&Value> =
        ["response", "factor", "method", "significant"].iter().map(|key| &deciding[*key]).collect();
    assert_eq!(json!(stated), json!(["mass_distance_mg_km", "distance_m", "welch", false]));
    near(&deciding["difference"], 0.55 - 2.1, 1e-12);
    mentions(
        &finding(&study(&[("a.csv", table), ("study.toml", "[statistics]\nfactor = \"lod_n\"")]), "bad-setting")["hint"],
        "load_n",
    );
}

#[test]
fn a_paired_test_without_anything_to_pair_by_is_a_warning() {
    let settings = "[statistics]\ntest = \"paired\"\n";
    let unpaired = crate::lab::study(&[("v.csv", "Material,Value\nP,1\nP,2\nQ,4\nQ,6\n"), ("study.toml", settings)]);
    let warning = crate::lab::finding(&unpaired, "missing-input");
    assert_eq!(json!([warning["source"], warning["location"]]), json!(["study.toml", "line 2"]));

    let sheet = "Material,Load (N),Value\nP,10,1\nP,20,2\nQ,10,4\nQ,20,6\n";
    assert_eq!(crate::lab::study(&[("v.csv", sheet), ("study.toml", settings)])["status"], "ok");
}
