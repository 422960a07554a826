//! The highest power that meets the design life, by material and helix angle.

use super::inputs::WrittenUnit;
use crate::base::grouping::grouped;
use crate::base::wording::{Wording, say};
use crate::model::results::{GearCapacity, Level};
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::labels::with_unit;
use crate::report::plot::{Axis, Chart, Layer, MOST_STYLES, Point, Scale};
use crate::report::sections::{Report, extremes};
use crate::report::table::{Digits, Table};

/// Up to so many angles get a column each. With more, each row of the table is one material at one angle.
const MOST_ANGLE_COLUMNS: usize = 9;

pub fn write(report: &mut Report<'_>) {
    let rows = &report.results.gear_capacity;
    let Some([(_, least), (best, _)]) = extremes(rows.iter().map(|row| (row, row.max_power_kw))) else { return };
    let power = WrittenUnit::of(Field::Power, report);
    summarise(report, best, &power);

    let mut angles: Vec<f64> = rows.iter().map(|row| row.helix_angle_deg).collect();
    angles.sort_by(f64::total_cmp);
    angles.dedup();
    let table = if angles.len() <= MOST_ANGLE_COLUMNS {
        by_angle(report, &angles, least, &power)
    } else {
        listed(report, &power)
    };
    report.document.table(SectionName::Results, table);
    if angles.len() > 2 {
        plot(report, &power);
    }
}

fn angle(degrees: f64, wording: &Wording) -> String {
    with_unit(&wording.number(degrees), "°")
}

fn summarise(report: &mut Report<'_>, best: &GearCapacity, power: &WrittenUnit) {
    let wording = report.wording;
    let mut at = Vec::from_iter(best.material.clone());
    at.push(format!("{} {}", report.name(Field::HelixAngle), angle(best.helix_angle_deg, wording)));
    let highest = with_unit(&wording.digits(best.max_power_kw * power.factor, 3), &power.unit);
    report.summary.push(say!(wording, "summary.capacity", power = highest, at = at.join(", ")));
}

/// Every power is printed down to a hundredth of the `least`.
fn by_angle(report: &Report<'_>, angles: &[f64], least: f64, power: &WrittenUnit) -> Table {
    let wording = report.wording;
    let materials = grouped(&report.results.gear_capacity, |row| &row.material);
    let mut table = Table::new(say!(wording, "gears.capacity"), wording);
    table.counts(report.word("table.rank"), materials.iter().map(|(_, own)| own[0].rank));
    table.text(&report.name(Field::Material), materials.iter().map(|(name, _)| (*name).clone()));

    table.group(&say!(wording, "gears.power_by_angle", unit = &power.unit));
    for &degrees in angles {
        let rows = materials.iter().map(|(_, own)| own.iter().find(|row| row.helix_angle_deg == degrees));
        let powers = rows.map(|row| Some(row?.max_power_kw * power.factor));
        table.numbers(&angle(degrees, wording), "", Digits::To(least * power.factor / 100.0), powers);
    }
    table
}

fn listed(report: &Report<'_>, power: &WrittenUnit) -> Table {
    let rows = &report.results.gear_capacity;
    let angles: Vec<Level> = rows.iter().map(|row| Level::Number(row.helix_angle_deg)).collect();
    let mut table = Table::new(say!(report.wording, "gears.capacity"), report.wording);
    table
        .counts(report.word("table.rank"), rows.iter().map(|row| row.rank))
        .text(&report.name(Field::Material), rows.iter().map(|row| row.material.clone()))
        .levels(&report.name(Field::HelixAngle), "°", angles.iter().map(Some))
        .numbers(
            &report.name(Field::Power),
            &power.unit,
            Digits::Significant(3),
            rows.iter().map(|row| row.max_power_kw * power.factor),
        );
    table
}

fn plot(report: &mut Report<'_>, power: &WrittenUnit) {
    let mut layers = Vec::new();
    for (material, own) in grouped(&report.results.gear_capacity, |row| &row.material).into_iter().take(MOST_STYLES) {
        let mut line: Vec<Point> =
            own.iter().map(|row| [row.helix_angle_deg, row.max_power_kw * power.factor]).collect();
        line.sort_by(|a, b| a[0].total_cmp(&b[0]));
        layers.push(Layer {
            label: material.clone(),
            style: layers.len(),
            markers: line.clone(),
            line,
            ..Layer::default()
        });
    }

    let x = Axis::new(&report.name(Field::HelixAngle), "°", Scale::Tight);
    let y = Axis::new(&report.name(Field::Power), &power.unit, Scale::FromZero);
    report.figure(
        SectionName::Results,
        say!(report.wording, "gears.capacity"),
        vec![Chart { x, y, layers, ..Chart::default() }],
    );
}
