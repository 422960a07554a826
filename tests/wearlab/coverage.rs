//! Whatever numbers are added to a clean sheet, under whatever labels, reach the results or a finding.

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::lab::{sheet, study, xlsx};
use crate::properties::seeded;

/// Labels that look like summaries, symbols, known names, units, paperwork or nothing at all.
const LABELS: [&str; 30] = [
    "Mean",
    "MAX phase 1",
    "Total",
    "Medio",
    "SD steel",
    "Mn",
    "Mo",
    "Exp",
    "Start",
    "Final",
    "T",
    "N",
    "Wear",
    "Notes",
    "Disk",
    "Model",
    "Error",
    "Run",
    "Value",
    "Data",
    "Zq",
    "x (mm)",
    "Load",
    "mg",
    "Time",
    "Depth",
    "Ratio",
    "Mass",
    "#",
    "",
];

const CLEAN: [&[&str]; 8] = [
    &["Density", "2 g/cm3"],
    &["Distance", "500 m"],
    &[],
    &["Specimen", "Load (N)", "Mass loss (mg)"],
    &["A1", "10", "5.1"],
    &["A2", "10", "5.4"],
    &["A3", "20", "9.8"],
    &["A4", "20", "10.3"],
];
const HEADER: usize = 3;

#[derive(Debug, Clone, Copy)]
enum Addition {
    Row,
    Column,
    ColumnApart,
    BlockBelow,
    BlockAbove,
    BlockBeside,
    PairAbove,
    PairBelow,
}

fn additions() -> impl Strategy<Value = Addition> {
    use Addition::*;
    select(vec![Row, Column, ColumnApart, BlockBelow, BlockAbove, BlockBeside, PairAbove, PairBelow])
}

type Sheet = Vec<Vec<String>>;

fn put(sheet: &mut Sheet, row: usize, column: usize, cells: &[&str]) {
    sheet.resize(sheet.len().max(row + 1), Vec::new());
    let line = &mut sheet[row];
    line.resize(column, String::new());
    line.extend(cells.iter().map(|cell| (*cell).to_owned()));
}

/// The clean sheet with an addition, and how many of the numbers went into it.
fn extended(addition: Addition, labels: &[&str], numbers: &[String]) -> (Sheet, usize) {
    let top = if matches!(addition, Addition::BlockAbove | Addition::PairAbove) { 6 } else { 0 };
    let mut sheet = Sheet::new();
    for (row, cells) in CLEAN.iter().enumerate() {
        put(&mut sheet, top + row, 0, cells);
    }

    let block = |sheet: &mut Sheet, row: usize, column: usize| {
        put(sheet, row, column, &labels[..2]);
        for line in 0..4 {
            put(sheet, row + 1 + line, column, &[labels[2 + line], &numbers[line]]);
        }
    };
    let column = |sheet: &mut Sheet, column: usize| {
        put(sheet, HEADER, column, &labels[..1]);
        for (line, number) in numbers.iter().enumerate() {
            put(sheet, HEADER + 1 + line, column, &[number]);
        }
    };
    match addition {
        Addition::Row => put(&mut sheet, CLEAN.len(), 0, &[labels[0], "20", &numbers[0]]),
        Addition::Column => column(&mut sheet, 3),
        Addition::ColumnApart => column(&mut sheet, 5),
        Addition::BlockBelow => block(&mut sheet, CLEAN.len() + 1, 0),
        Addition::BlockAbove => block(&mut sheet, 0, 0),
        Addition::BlockBeside => block(&mut sheet, HEADER, 4),
        Addition::PairAbove => put(&mut sheet, top - 1, 0, &[labels[0], &numbers[0]]),
        Addition::PairBelow => put(&mut sheet, CLEAN.len() + 1, 0, &[labels[0], &numbers[0]]),
    }
    let is_one = matches!(addition, Addition::Row | Addition::PairAbove | Addition::PairBelow);
    (sheet, if is_one { 1 } else { 4 })
}

/// Whether a number is among the inputs, as a number or as an id or a text.
fn is_read(result: &Value, number: &str) -> bool {
    ["inputs", "specimens", "series"].iter().any(|list| result[list].to_string().contains(number))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn added_numbers_are_used_or_reported(
        addition in additions(),
        labels in prop::collection::vec(select(LABELS.to_vec()), 6),
        hundredths in prop::collection::vec(11_000u32..99_000, 4),
        in_workbook in any::<bool>(),
    ) {
        // No such number is a statistic of the clean ones, or occurs among them.
        let numbers: Vec<String> = hundredths.iter().map(|it| format!("{}.{:02}7", it / 100, it % 100)).collect();
        let (lines, count) = extended(addition, &labels, &numbers);
        let text = |delimiter: &str| lines.iter().map(|line| line.join(delimiter) + "\n").collect::<String>();
        let result = if in_workbook { study(&[("a.xlsx", xlsx(&[("Sheet1", &text("|"))]))]) } else { sheet(&text(",")) };

        let findings = result["findings"].as_array().unwrap();
        let is_reported = findings.iter().any(|it| it["code"] == "unused-data" || it["code"] == "unconfirmed-reading" || it["severity"] == "error");
        for number in &numbers[..count] {
            prop_assert!(is_read(&result, number) || is_reported , "{number} is lost in\n{}", text(","));
        }
        for loss in ["5.1", "5.4", "9.8", "10.3"] {
            prop_assert!(is_read(&result, loss), "{loss} is lost in\n{}", text(","));
        }
    }
}
