//! Seeded property tests: what must not depend on how a table is written, and that no bytes make a reader panic.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::lab::{BALANCE, column, near, project, row, rows, sheet, study, xlsx};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(99), failure_persistence: None, ..Config::default() }
}

/// A specimen's initial mass and its loss, in tenths of a milligram.
fn specimens() -> impl Strategy<Value = Vec<(u32, u32)>> {
    prop::collection::vec((10_000u32..900_000, 50u32..900), 4..9)
}

/// The table with alternating loads, its masses in g or in mg.
fn table(specimens: &[(u32, u32)], language: usize, in_mg: bool) -> Vec<Vec<String>> {
    let names = [
        ["Specimen", "Load", "Initial mass", "Final mass"],
        ["Probeta", "Carga", "Peso inicial", "Peso final"],
        ["AMOSTRA", "força_normal", "massa_antes", "massa_depois"],
    ][language];
    let (unit, scale, decimals) = if in_mg { ("mg", 10.0, 1) } else { ("g", 1e4, 4) };
    let mass = |tenths: u32| format!("{:.decimals$}", f64::from(tenths) / scale);
    let header = vec![
        names[0].to_owned(),
        format!("{} (N)", names[1]),
        format!("{} ({unit})", names[2]),
        format!("{} [{unit}]", names[3]),
    ];
    let lines = specimens.iter().enumerate().map(|(index, (before, loss))| {
        vec![format!("S{index}"), (10 + 10 * (index % 2)).to_string(), mass(*before), mass(before - loss)]
    });
    [header].into_iter().chain(lines).collect()
}

fn joined(table: &[Vec<String>], delimiter: &str, line_end: &str) -> String {
    table.iter().map(|line| line.join(delimiter) + line_end).collect()
}

fn student(result: &Value) -> &Value {
    row(result, "t_tests", json!({ "method": "student" }))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_table_reads_back_the_same_however_it_is_written(
        specimens in specimens(),
        language in 0..3usize,
        order in Just(vec![0, 1, 2, 3]).prop_shuffle(),
        (in_mg, transposed, titled, comma) in any::<(bool, bool, bool, bool)>(),
        delimiter in prop::sample::select(vec![",", ";", "\t"]),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        container in 0..4,
    ) {
        let plain = table(&specimens, language, in_mg);
        let mut table: Vec<Vec<String>> = match transposed {
            true => (0..4).map(|column| plain.iter().map(|line| line[column].clone()).collect()).collect(),
            false => plain.iter().map(|line| order.iter().map(|&column: &usize| line[column].clone()).collect()).collect(),
        };
        if titled {
            table.splice(0..0, [vec!["Wear of some pins".to_owned()], vec![String::new()]]);
        }
        let text = joined(&table, delimiter, line_end).replace('.', if comma && delimiter != "," { "," } else { "." });
        let bytes = match container {
            0 => xlsx(&[("Data", &joined(&table, "|", "\n"))]),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => text.chars().map(|c| c as u8).collect(),
            _ => text.into_bytes(),
        };
        let losses: Vec<f64> = specimens.iter().map(|(_, loss)| f64::from(*loss) / 10.0).collect();
        prop_assert_eq!(column(&study(&[("data.xls", bytes)]), "specimens", "mass_loss_mg"), json!(losses));
    }

    #[test]
    fn t_ignores_units_and_row_order_and_changes_sign_with_the_levels(specimens in specimens(), seed: u64) {
        let mut lines = table(&specimens, 0, false);
        let first = sheet(&joined(&lines, ",", "\n"));
        prop_assume!(!rows(&first, "t_tests", json!({})).is_empty());
        let t = student(&first)["t"].as_f64().unwrap();
        let p = student(&first)["p"].as_f64().unwrap();
        prop_assume!(t.abs() > 1e-6);
        near(&student(&sheet(&format!("Density,7800 kg/m3\n{}", joined(&table(&specimens, 1, true), ",", "\n"))))["t"], t, 1e-9);
        fastrand::Rng::with_seed(seed).shuffle(&mut lines[1..]);
        let shuffled = sheet(&joined(&lines, ",", "\n"));
        near(&student(&shuffled)["t"], if lines[1][1] == "10" { t } else { -t }, 1e-9);
        near(&student(&shuffled)["p"], p, 1e-9);
    }
}

/// Whether a study of these bytes gives a whole document that says something.
fn is_answered(bytes: &[u8]) -> bool {
    let result = study(&[("data.csv", bytes)]);
    ["findings", "groups", "runs", "comparisons", "gear_wear", "gear_life"]
        .iter()
        .any(|list| result[*list] != json!([]))
        || result["sources"][0]["kind"] != "data"
}

const CELLS: [&str; 60] = [
    "",
    "",
    "",
    "",
    "0",
    "1",
    "2",
    "10",
    "-1",
    "8.0432",
    "8.0382",
    "1,250",
    "1e308",
    "1e-20",
    "999999999999",
    "NaN",
    "0:10",
    "\"",
    "(",
    "]",
    "µ",
    "Ω (",
    "A1",
    "A2",
    "Mean",
    "g",
    "N",
    "S D 1 g",
    "Specimen",
    "Load (N)",
    "Distance (m)",
    "Initial mass",
    "Final mass",
    "Mass",
    "Mass at 5 m",
    "Before",
    "After",
    "Density",
    "Hardness",
    "Time (s)",
    "COF",
    "COF A1",
    "Ff",
    "Step",
    "Cycles",
    "Experiment",
    "Model",
    "Value",
    "Group",
    "Scar",
    "Ball diameter",
    "Teeth",
    "Module",
    "Power",
    "Speed",
    "Contact stress",
    "Allowable stress",
    "Published t",
    "Level A",
    "Counter",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_bytes_make_a_reader_panic(start in prop::sample::select(vec![&b""[..], b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"<table><tr>"]), rest: Vec<u8>) {
        prop_assert!(is_answered(&[start, &rest].concat()));
    }

    #[test]
    fn no_jumble_of_known_words_makes_a_reader_panic(
        lines in prop::collection::vec(prop::collection::vec(prop::sample::select(&CELLS[..]), 1..6), 1..9),
        delimiter in prop::sample::select(vec![";", " ", ","]),
    ) {
        prop_assert!(is_answered(lines.iter().map(|line| line.join(delimiter) + "\n").collect::<String>().as_bytes()));
    }

    #[test]
    fn no_damage_to_a_file_makes_a_reader_panic(kind in 0..4usize, edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..5)) {
        let stored = |name: &str| std::fs::read(project("tests/data").join(name)).unwrap();
        let mut bytes = match kind {
            0 => BALANCE.as_bytes().to_vec(),
            1 => xlsx(&[("Masses", &BALANCE.replace(',', "|"))]),
            2 => stored("balance.xls"),
            _ => stored("balance.ods"),
        };
        edits.iter().for_each(|(index, byte)| *index.get_mut(&mut bytes) = *byte);
        prop_assert!(is_answered(&bytes));
    }
}
