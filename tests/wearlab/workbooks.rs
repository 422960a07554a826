//! What workbooks add to plain tables: sheets, merged cells, formats and formulas.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Worksheet};
use serde_json::{Value, json};
use std::io::{Cursor, Write};

use crate::lab::{BALANCE, check, column, finding, is_balance, mentions, near, project, row, study, workbook, xlsx};

/// The balance sheet, whose first masses are in D5 and E5, after an edit.
fn edited(edit: impl FnOnce(&mut Worksheet)) -> Value {
    let mut book = workbook(&[("Masses", &BALANCE.replace(',', "|"))], (0, 0));
    edit(book.worksheet_from_index(0).unwrap());
    study(&[("a.xlsx", book.save_to_buffer().unwrap())])
}

#[test]
fn xls_and_ods_are_read() {
    for name in ["balance.xls", "balance.ods"] {
        let result = check(project("tests/data").join(name));
        is_balance(&result, name);
        assert_eq!(row(&result, "inputs", json!({ "of": "A2", "quantity": "mass_after" }))["location"], "Masses!E6");
    }
}

#[test]
fn a_password_is_named_as_the_cause() {
    mentions(&finding(&check(project("tests/data/locked.xlsx")), "unreadable-file")["message"], "password");
}

#[test]
fn a_table_may_start_anywhere_among_titles_totals_and_footers() {
    let text = "Tribology laboratory\n\nDensity|2|g/cm3\n\nSpecimen||Load|Distance|Initial mass|Final mass\n||N|m|g|g\n\
        A1||10|500|8.0432|8.0382\n\nA2||20|500|7.9469|7.9389\nAverage||15|500|7.99505|7.98855\nTotal||||15.9901|15.9771\n\n\
        Weighed after 24 h in the desiccator\nSigned:|the technician";
    let result = study(&[("a.xlsx", workbook(&[("Masses", text)], (6, 27)).save_to_buffer().unwrap())]);
    is_balance(&result, "far corner");
    assert_eq!(row(&result, "inputs", json!({ "of": "A1", "quantity": "mass_before" }))["location"], "Masses!AF13");
}

#[test]
fn merged_cells_hold_for_all_that_they_cover() {
    let text = "Density|2 g/cm3\n\nSpecimen|Load (N)|Distance (m)|Mass (g)\n|||Before|After\nA1|10|500|8.0432|8.0382\nA2|20||7.9469|7.9389";
    let mut book = workbook(&[("Masses", text)], (0, 0));
    let sheet = book.worksheet_from_index(0).unwrap();
    let plain = Format::new();
    sheet.merge_range(2, 3, 2, 4, "Mass (g)", &plain).unwrap().merge_range(2, 0, 3, 0, "Specimen", &plain).unwrap();
    sheet.merge_range(4, 2, 5, 2, "", &plain).unwrap().write(4, 2, 500).unwrap();
    let result = study(&[("a.xlsx", book.save_to_buffer().unwrap())]);
    is_balance(&result, "merged");
    assert_eq!(result["findings"], json!([]));
}

#[test]
fn a_hidden_sheet_is_skipped_with_a_note() {
    let table = BALANCE.replace(',', "|");
    let mut book = workbook(&[("Masses", &table), ("Old", &table.replace("8.0432", "9.0432"))], (0, 0));
    book.worksheet_from_index(1).unwrap().set_hidden(true);
    let result = study(&[("a.xlsx", book.save_to_buffer().unwrap())]);
    is_balance(&result, "hidden");
    mentions(&finding(&result, "skipped")["message"], "Old");
}

#[test]
fn cells_without_a_number_are_named() {
    let date = ExcelDateTime::from_ymd(2025, 4, 8).unwrap();
    let results = [
        (edited(|sheet| drop(sheet.write_formula(4, 3, Formula::new("=1/0").set_result("#DIV/0!")))), "#DIV/0!"),
        (edited(|sheet| drop(sheet.write_formula(4, 3, "=E5+0.005"))), "no stored result"),
        (edited(|sheet| drop(sheet.write_formula(4, 3, Formula::new("=E5+0.005").set_result("")))), "no stored result"),
        (edited(|sheet| drop(sheet.write(4, 3, true))), "TRUE"),
        (
            edited(|sheet| drop(sheet.write_with_format(4, 3, &date, &Format::new().set_num_format("d.mm")))),
            "2025-04-08",
        ),
    ];
    for (result, cause) in results {
        let fault = finding(&result, "bad-value");
        mentions(&fault["message"], cause);
        assert_eq!(json!([fault["location"], fault["specimen"]]), json!(["Masses!D5", "A1"]));
        assert_eq!(column(&result, "specimens", "mass_loss_mg"), json!([null, 8.0]));
    }
}

#[test]
fn computed_formulas_and_units_in_formats_do_no_harm() {
    is_balance(
        &edited(|sheet| drop(sheet.write_formula(4, 3, Formula::new("=E5+0.005").set_result("8.0432")))),
        "formula",
    );
    is_balance(
        &edited(|sheet| drop(sheet.write_with_format(4, 3, 8.0432, &Format::new().set_num_format("0.0000 g")))),
        "format",
    );
}

#[test]
fn a_far_cell_is_reported_and_changes_nothing() {
    let result = edited(|sheet| drop(sheet.write(1_048_575, 16_383, 1.0)));
    assert_eq!(finding(&result, "unused-data")["location"], "Masses!XFD1048576");
    assert_eq!(column(&result, "specimens", "mass_loss_mg"), json!([5.0, 8.0]));
}

#[test]
fn dates_and_percentages_are_what_they_show() {
    let result = edited(|sheet| {
        let date = ExcelDateTime::from_ymd(2015, 9, 7).unwrap();
        sheet
            .write(0, 3, "Fecha:")
            .unwrap()
            .write_with_format(0, 4, &date, &Format::new().set_num_format("dd/mm/yyyy"))
            .unwrap();
        sheet
            .write(1, 3, "Humidity")
            .unwrap()
            .write_with_format(1, 4, 0.45, &Format::new().set_num_format("0%"))
            .unwrap();
    });
    assert_eq!(result["particulars"]["test_date"], "2015-09-07");
    near(&row(&result, "inputs", json!({ "quantity": "humidity" }))["value"], 45.0, 1e-12);
}

#[test]
fn sheets_of_one_workbook_are_joined() {
    let sheets = [
        ("Setup", "Density|2 g/cm3\nDistance|500 m"),
        ("Plan", "Specimen|Load (N)\nA1|10\nA2|20"),
        ("Before", "Specimen|Mass (g)\nA1|8.0432\nA2|7.9469"),
        ("After", "Specimen|Mass (g)\na-02|7.9389\na-01|8.0382"),
    ];
    is_balance(&study(&[("a.xlsx", xlsx(&sheets))]), "four sheets");
}

/// A workbook with its styles under another name, and every part in UTF-16.
fn repacked_oddly(workbook: Vec<u8>) -> Vec<u8> {
    let mut parts = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut packed = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..parts.len() {
        let mut part = parts.by_index(index).unwrap();
        let renamed = |text: &str| text.replace("styles.xml", "look.xml").replace("UTF-8", "UTF-16");
        packed.start_file(renamed(&part.name().unwrap()), zip::write::SimpleFileOptions::default()).unwrap();

        let text = format!("\u{feff}{}", renamed(&std::io::read_to_string(&mut part).unwrap()));
        packed.write_all(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).unwrap();
    }
    packed.finish().unwrap().into_inner()
}

#[test]
fn the_parts_of_a_workbook_may_have_any_name_and_be_in_utf16() {
    let struck = std::fs::read(project("tests/cases/cells/struck-out/formats/synthetic.xlsx")).unwrap();
    let plain = study(&[("m.xlsx", &struck)]);
    let odd = study(&[("m.xlsx", repacked_oddly(struck))]);
    mentions(odd["findings"].to_string(), "struck");
    assert_eq!(odd["specimens"], plain["specimens"]);
}
