//! Tells a person what a sheet holds but does not show.

use super::cells::{ClassifiedRow, Placed};
use super::lexicon::Aliases;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::wording::{Arg, phrase};
use crate::input::formats::{Caveat, CaveatKind, Cell};
use crate::model::study::{Field, FileContent};

pub fn finding_of(caveat: Caveat, sheet: &Origin) -> Finding {
    let Caveat { kind, row, column, count: n, places } = caveat;
    let unnamed = n - places.len();
    let mut places: Vec<Arg> = places.into_iter().map(Arg::from).collect();
    if unnamed > 0 {
        places.push(phrase!("word.more", n = unnamed).into());
    }

    let finding = match kind {
        CaveatKind::HiddenRows => finding!(Cause::HiddenRows, n = n, places = places),
        CaveatKind::HiddenColumns => finding!(Cause::HiddenColumns, n = n, places = places),
        CaveatKind::InvisibleCells => finding!(Cause::InvisibleCells, n = n, places = places),
        CaveatKind::StruckRows => finding!(Cause::StruckRows, n = n, places = places),
        CaveatKind::StruckCells => finding!(Cause::StruckCells, n = n, places = places),
        CaveatKind::CoveredCells => finding!(Cause::CoveredCells, n = n, places = places),
        CaveatKind::ManualCalculation => finding!(Cause::ManualCalculation),
        CaveatKind::StruckByRule => return finding!(Cause::StruckByRule).at(sheet),
        CaveatKind::ZeroedLines => return finding!(Cause::ZeroedLines, places = places).at(&sheet.line(row)),
    };
    finding.at(&sheet.cell(row, column))
}

/// Warns where a block's own condition is hidden or struck out, and that of the block above has taken its place.
pub fn outdated_conditions(
    rows: &[ClassifiedRow],
    content: &FileContent,
    sheet: &Origin,
    aliases: &Aliases,
) -> Vec<Finding> {
    let mut withdrawn: Vec<(u64, Field)> = Vec::new();
    for row in rows {
        let is_struck = |placed: &Placed| placed.cell == Cell::StruckOut;
        if row.cells.len() <= 3 && row.cells.iter().any(is_struck) {
            withdrawn.extend(row.label().map(|field| (row.number, field)));
        }
        for above in row.left_out_above().iter().filter(|above| above.cells.len() <= 3) {
            withdrawn.extend(ClassifiedRow::new(above.clone(), aliases).label().map(|field| (above.number, field)));
        }
    }

    let mut findings = Vec::new();
    for (row, field) in withdrawn.into_iter().filter(|(_, field)| field.is_condition() || field.is_property()) {
        let next = content.tables.iter().position(|table| table.origin.row > Some(row));
        let Some([above, below]) = next.and_then(|next| content.tables.get(next.checked_sub(1)?..=next)) else {
            continue;
        };
        if let Some(entry) = below.shared.get(field).filter(|entry| entry.origin.row < above.origin.row) {
            let finding =
                finding!(Cause::WithdrawnCondition, name = entry.name(), value = entry.shown(), place = &entry.origin);
            findings.push(finding.at(&sheet.line(row)));
        }
    }
    findings
}
