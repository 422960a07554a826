//! Holds the readers against calamine, an independent one, and against damaged files.
//!
//! `WEARLAB_WORKBOOKS=DIR cargo test --lib calamine` compares every workbook below a folder of your own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use calamine::{Data, Reader};

use crate::input::formats::{BytesRead, Cell, read_file};
use crate::model::settings::Limits;

/// A sheet's name, a row counted from 1, and a column.
type Address = (String, u64, u32);

fn workbooks_below(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(workbooks_below(&path));
        } else if path
            .extension()
            .is_some_and(|it| ["xlsx", "xlsm", "xlsb", "xls", "ods"].iter().any(|known| it == *known))
        {
            found.push(path);
        }
    }
    found
}

/// What calamine finds, unless it cannot read the workbook.
fn cells_by_calamine(path: &Path) -> Option<BTreeMap<Address, Data>> {
    let mut workbook = calamine::open_workbook_auto(path).ok()?;
    let mut cells = BTreeMap::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.visible != calamine::SheetVisible::Visible || sheet.typ != calamine::SheetType::WorkSheet {
            continue;
        }
        let range = workbook.worksheet_range(&sheet.name).ok()?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            cells.insert((sheet.name.clone(), u64::from(top) + row as u64 + 1, left + column as u32), data.clone());
        }
    }
    Some(cells)
}

/// Whether a cell can be how a stored value is shown.
fn agrees(ours: &Cell, theirs: &Data) -> bool {
    let letters = |text: &str| text.chars().filter(char::is_ascii_alphabetic).collect::<String>();
    match (ours, theirs) {
        (Cell::Number(ours), Data::Float(theirs)) => ours == theirs,
        (Cell::Number(ours), Data::Int(theirs)) => *ours == *theirs as f64,
        (Cell::Number(ours), Data::DateTime(theirs)) => *ours == theirs.as_f64(),
        (Cell::Number(_), _) | (Cell::Date { .. } | Cell::Time(_) | Cell::Quantity { .. }, Data::String(_)) => false,
        // calamine gives an m where the Symbol font shows µ.
        (Cell::Text(ours), Data::String(theirs)) => Cell::from_text(theirs).is_some_and(|theirs| {
            letters(&theirs.shown()) == letters(&ours.replace('µ', "m")) || letters(&theirs.shown()) == letters(ours)
        }),
        _ => true,
    }
}

/// The first difference in a workbook that calamine can read.
fn difference(path: &Path, theirs: &BTreeMap<Address, Data>) -> Option<String> {
    let mut ours = BTreeMap::new();
    let mut sheets_with_caveats = Vec::new();
    let outcome = read_file(path, &Limits::default(), &BytesRead::default(), &mut |sheet, rows| {
        let name = sheet.name.clone().unwrap_or_default();
        while let Some(row) = rows.next_row()? {
            ours.extend(row.cells.into_iter().map(|(column, cell)| ((name.clone(), row.number, column), cell)));
        }
        if !rows.caveats().is_empty() {
            sheets_with_caveats.push(name);
        }
        Ok(())
    });
    if let Err(error) = outcome {
        return Some(error.to_string());
    }

    for (address, data) in theirs {
        let is_blank = matches!(data, Data::String(text) if Cell::from_text(text).is_none());
        let may_be_left_out = is_blank || sheets_with_caveats.contains(&address.0);
        match ours.get(address) {
            Some(cell) if agrees(cell, data) => {}
            _ if may_be_left_out => {}
            other => return Some(format!("{address:?} is {other:?}, not {data:?}")),
        }
    }
    None
}

#[test]
fn values_are_those_that_calamine_finds() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let folder = std::env::var_os("WEARLAB_WORKBOOKS").map_or(own, PathBuf::from);

    let mut compared = 0;
    let mut differences = Vec::new();
    for path in workbooks_below(&folder) {
        let Ok(Some(theirs)) = std::panic::catch_unwind(|| cells_by_calamine(&path)) else { continue };
        compared += 1;
        differences.extend(difference(&path, &theirs).map(|text| format!("{}: {text}", path.display())));
    }
    assert!(compared > 0, "there is no workbook below {}", folder.display());
    assert!(differences.is_empty(), "{} of {compared} differ:\n{}", differences.len(), differences.join("\n"));
}

/// A zip's checksums catch damage before any reader sees it, so these are the formats without one.
#[test]
fn damage_never_makes_a_reader_panic() {
    let mut random = fastrand::Rng::with_seed(13);
    let scratch = tempfile::NamedTempFile::new().unwrap();
    let mut refused = 0;
    for case in ["struck-out", "merged-from-a-hidden-row", "times"] {
        for extension in ["xls", "xml", "html"] {
            let path = format!("{}/tests/cases/cells/{case}/formats/synthetic.{extension}", env!("CARGO_MANIFEST_DIR"));
            let whole = std::fs::read(path).unwrap();
            for _ in 0..150 {
                let mut bytes = whole.clone();
                for _ in 0..random.usize(1..6) {
                    bytes[random.usize(..whole.len())] = [0, 0xFF, b'9', random.u8(..)][random.usize(..4)];
                }
                std::fs::write(scratch.path(), bytes).unwrap();
                let outcome = read_file(scratch.path(), &Limits::default(), &BytesRead::default(), &mut |_, rows| {
                    while rows.next_row()?.is_some() {}
                    Ok(())
                });
                refused += usize::from(outcome.is_err());
            }
        }
    }
    assert!(refused > 0, "no damage was noticed");
}
