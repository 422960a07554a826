//! Tells a person what a sheet holds but does not show.

use crate::finding::{Finding, Origin, finding};
use crate::read::{Caveat, CaveatKind};
use crate::wording::{Arg, phrase};

pub fn finding_of(caveat: Caveat, sheet: &Origin) -> Finding {
    let Caveat { kind, row, column, count: n, places } = caveat;
    let unnamed = n - places.len();
    let mut places: Vec<Arg> = places.into_iter().map(Arg::from).collect();
    if unnamed > 0 {
        places.push(phrase!("word.more", n = unnamed).into());
    }

    let finding = match kind {
        CaveatKind::HiddenRows => finding!(Skipped, "hidden_rows", n = n, places = places),
        CaveatKind::HiddenColumns => finding!(Skipped, "hidden_columns", n = n, places = places),
        CaveatKind::InvisibleCells => finding!(Skipped, "invisible_cells", n = n, places = places),
        CaveatKind::StruckRows => finding!(Skipped, "struck_rows", n = n, places = places),
        CaveatKind::StruckCells => finding!(Skipped, "struck_cells", n = n, places = places),
        CaveatKind::CoveredCells => finding!(Skipped, "covered_cells", n = n, places = places),
        CaveatKind::ManualCalculation => finding!(AssumedValue, "manual_calculation"),
        CaveatKind::StruckByRule => return finding!(SuspectValue, "struck_by_rule").at(sheet),
    };
    finding.at(&sheet.cell(row, column))
}
