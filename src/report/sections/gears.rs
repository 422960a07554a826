//! Gear cases: sweeps as plots and pivot tables, other cases as a list, and the highest power for the design life.

use std::collections::HashMap;

use super::pivot::{Output, caption, chart, cycles, input_columns, label, pivot};
use super::sweep::{Input, as_written, free_inputs, split, sweeps};
use super::{Report, extremes, span, with_unit};
use crate::grouping::{Exactly, grouped};
use crate::report::document::{Block, Fact};
use crate::report::plot::{Axis, Chart, MOST_SERIES, Scale, Series};
use crate::report::table::{Digits, Table};
use crate::results::{CURVE_RANGE, GearLife, GearWear, Level};
use crate::study::Field;
use crate::wording::{capitalised, say};

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let inputs: Vec<Input> = results.gear_inputs.iter().map(|input| Input::new(report, input)).collect();
    let shared = inputs
        .iter()
        .filter(|input| !input.varies())
        .map(|input| Fact { label: capitalised(&input.name), value: input.shown(0, report) });
    let items: Vec<Fact> = shared.collect();
    if !items.is_empty() {
        report.document.add("conditions", Block::Facts { items });
    }
    let mut cases: Vec<usize> =
        results.gear_wear.iter().map(|wear| wear.case).chain(results.gear_life.iter().map(|life| life.case)).collect();
    cases.sort_unstable();
    cases.dedup();
    if cases.is_empty() {
        return;
    }
    let free = free_inputs(&inputs, &cases);
    let varied: Vec<&Input> = free.iter().map(|(input, _)| *input).collect();
    let names: Vec<&String> = varied.iter().map(|input| &input.name).collect();
    report.summary.insert(
        0,
        if names.is_empty() {
            say!(report.wording, "summary.gear_case", n = cases.len())
        } else {
            say!(report.wording, "summary.gear_cases", n = cases.len(), names = names)
        },
    );
    for (leader, followers) in free.iter().filter(|(_, followers)| !followers.is_empty()) {
        let rows: Vec<usize> = split(&cases, &[leader]).iter().map(|members| members[0]).collect();
        let mut table = Table::new(say!(report.wording, "gears.following", name = &leader.name), report.wording);
        input_columns(&mut table, &[&[*leader], &followers[..]].concat(), &rows);
        report.document.table("conditions", table);
    }
    wear(report, &varied);
    life(report, &varied);
}

fn wear(report: &mut Report<'_>, free: &[&Input]) {
    let (rows, wording) = (&report.results.gear_wear, report.wording);
    let output = |model: &str, name: &'static str, unit, value: fn(&GearWear) -> Option<f64>| Output {
        group: model.to_owned(),
        name: wording.word(name).to_owned(),
        unit,
        values: rows.iter().filter_map(|row| Some((row.case, value(row)?))).collect(),
        is_life: false,
    };
    let mut outputs = vec![
        output("Archard", "part.gear_1", "µm/h", |row| row.archard_1_um_per_h),
        output("Archard", "part.gear_2", "µm/h", |row| row.archard_2_um_per_h),
        output("Archard", "gears.hours", "h", |row| row.archard_hours),
        output("Kragelsky", "part.gear_1", "µm/h", |row| row.kragelsky_1_um_per_h),
        output("Kragelsky", "part.gear_2", "µm/h", |row| row.kragelsky_2_um_per_h),
        output("Kragelsky", "gears.hours", "h", |row| row.kragelsky_hours),
    ];
    outputs.retain(|output| !output.values.is_empty());
    for (model, own) in grouped(&outputs, |output| output.group.clone()) {
        let all = |unit: &str| {
            span(
                own.iter().filter(|output| output.unit == unit).flat_map(|output| output.values.values().copied()),
                unit,
                wording,
            )
        };
        report
            .summary
            .extend(all("µm/h").map(|rates| say!(wording, "summary.gear_wear", model = &model, rates = rates)));
        report.summary.extend(all("h").map(|hours| say!(wording, "summary.gear_hours", hours = hours)));
    }
    let (found, rest) = sweeps(free, &rows.iter().map(|row| row.case).collect::<Vec<_>>());
    for sweep in &found {
        let rates: Vec<&Output> = outputs.iter().filter(|output| output.unit != "h").collect();
        let charts = [report.word("part.gear_1"), report.word("part.gear_2")].map(|gear| {
            let of_gear: Vec<&Output> = rates.iter().copied().filter(|output| output.name == gear).collect();
            Chart {
                title: Some(capitalised(gear)),
                y: Axis::new(report.word("gears.rate"), "µm/h", Scale::FromZero),
                ..chart(report, sweep, &of_gear)
            }
        });
        report.figure("results", caption(report, report.word("gears.rate"), sweep), charts.into());
        for together in outputs.chunks(if outputs.len() * sweep.lines.len() <= 8 { outputs.len() } else { 1 }) {
            pivot(report, sweep, together, report.word("gears.rate"));
        }
    }
    let ids: HashMap<usize, &String> = rows.iter().map(|row| (row.case, &row.id)).collect();
    let mut table = Table::new(say!(wording, "gears.wear_cases"), wording);
    table.text(&report.name(Field::Case), rest.iter().map(|case| ids[case].clone()));
    input_columns(&mut table, &free[..free.len().min(3)], &rest);
    for output in &outputs {
        output.column(table.group(&output.group), &output.name, output.unit, rest.iter().copied().map(Some), wording);
    }
    report.document.table("results", table);
}

fn life(report: &mut Report<'_>, free: &[&Input]) {
    let (rows, wording) = (&report.results.gear_life, report.wording);
    let output = |field: Field, unit, value: fn(&GearLife) -> Option<f64>| Output {
        group: String::new(),
        name: wording.term("field", field),
        unit,
        values: rows.iter().filter_map(|row| Some((row.case, value(row)?))).collect(),
        is_life: field == Field::LifeCycles,
    };
    let mut outputs = vec![
        output(Field::ContactStress, "MPa", |row| row.contact_stress_mpa),
        output(Field::SafetyFactor, "", |row| row.safety_factor),
        output(Field::LifeCycles, "", |row| row.life_cycles),
    ];
    outputs.retain(|output| !output.values.is_empty());
    summarise_life(report);
    capacity(report);
    let (found, rest) = sweeps(free, &rows.iter().map(|row| row.case).collect::<Vec<_>>());
    for sweep in &found {
        if found.len() > 1 {
            report.document.heading("results", &label(report, &sweep.fixed, sweep.lines[0][0], true));
        }
        let charts = outputs.iter().map(|output| chart(report, sweep, &[output])).collect();
        report.figure(
            "results",
            format!("{} {}", caption(report, report.word("gears.pitting"), sweep), report.word("gears.clamped")),
            charts,
        );
        let (plain, lives) = outputs.split_at(outputs.iter().filter(|output| !output.is_life).count());
        let parts: Vec<&[Output]> = if sweep.lines.len() <= 3 { vec![&outputs] } else { vec![plain, lives] };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            pivot(
                report,
                sweep,
                part,
                report.word(if part.len() == 3 { "gears.pitting" } else { "gears.stress_and_safety" }),
            );
        }
    }
    let rest: Vec<&GearLife> = rows.iter().filter(|row| rest.binary_search(&row.case).is_ok()).collect();
    let cases: Vec<usize> = rest.iter().map(|row| row.case).collect();
    let mut table = Table::new(say!(wording, "gears.life_cases"), wording);
    table.text(&report.name(Field::Case), rest.iter().map(|row| row.id.clone()));
    input_columns(&mut table, &free[..free.len().min(2)], &cases);
    table
        .numbers(
            &report.name(Field::TangentialLoad),
            "N",
            Digits::Significant(3),
            rest.iter().map(|row| row.tangential_load_n),
        )
        .numbers(
            &report.name(Field::GeometryFactor),
            "",
            Digits::To(0.001),
            rest.iter().map(|row| row.geometry_factor),
        );
    outputs.iter().filter(|output| !output.is_life).for_each(|output| {
        output.column(&mut table, &output.name, output.unit, cases.iter().copied().map(Some), wording)
    });
    let length = |row: &GearLife, value: Option<f64>| {
        let (life, value) = row.life_cycles.zip(value)?;
        let bound = life.clamp(*CURVE_RANGE.start(), *CURVE_RANGE.end());
        let sign = if life > bound {
            ">\u{a0}"
        } else if life < bound {
            "<\u{a0}"
        } else {
            ""
        };
        crate::maths::finite(value * bound / life).map(|value| format!("{sign}{}", wording.digits(value, 2)))
    };
    table
        .numbers(
            report.word("gears.at_design_life"),
            "",
            Digits::To(0.01),
            rest.iter().map(|row| row.safety_factor_at_design_life),
        )
        .group(report.word("gears.life"))
        .figures(
            &report.name(Field::Cycles),
            "",
            rest.iter().map(|row| row.life_cycles.map(|life| cycles(life, wording))),
        )
        .figures(&report.name(Field::Hours), "", rest.iter().map(|row| length(row, row.life_hours)))
        .figures(report.word("gears.years"), "", rest.iter().map(|row| length(row, row.life_years)));
    report.document.table("results", table);
    if (2..=30).contains(&rest.len()) && found.is_empty() {
        let markers = (0..).zip(&rest).filter_map(|(at, row)| Some([row.contact_stress_mpa?, f64::from(at)])).collect();
        let y = Axis::new("", "", Scale::Categories(rest.iter().map(|row| crate::wording::excerpt(&row.id)).collect()));
        let chart = Chart {
            x: Axis::new(&report.name(Field::ContactStress), "MPa", Scale::FromZero),
            y,
            series: vec![Series { markers, ..Series::default() }],
            ..Chart::default()
        };
        report.figure("results", say!(wording, "gears.stress_by_case"), vec![chart]);
    }
}

fn summarise_life(report: &mut Report<'_>) {
    let (rows, wording) = (&report.results.gear_life, report.wording);
    let all = |value: fn(&GearLife) -> Option<f64>, unit| span(rows.iter().filter_map(value), unit, wording);
    report.summary.extend(
        all(|row| row.contact_stress_mpa, "MPa").map(|stress| say!(wording, "summary.stress", stress = stress)),
    );
    let lives = extremes(rows.iter().filter_map(|row| Some(((), row.life_cycles?))));
    if let Some((safety, [(_, shortest), _])) = all(|row| row.safety_factor, "").zip(lives) {
        report.summary.push(say!(
            wording,
            "summary.safety",
            n = rows.len(),
            safety = safety,
            life = cycles(shortest, wording)
        ));
    }
    let judged: Vec<bool> = rows.iter().filter_map(|row| row.meets_design_life).collect();
    report.summary.extend((!judged.is_empty()).then(|| {
        say!(wording, "summary.design_life", met = judged.iter().filter(|&&met| met).count(), total = judged.len())
    }));
}

fn capacity(report: &mut Report<'_>) {
    let (rows, wording) = (&report.results.gear_capacity, report.wording);
    let Some([(_, least), (best, _)]) = extremes(rows.iter().map(|row| (row, row.max_power_kw))) else { return };
    let (unit, factor) = as_written(report, Field::Power);
    let angle = |degrees: f64| with_unit(&wording.number(degrees), "°");
    let at = best
        .material
        .iter()
        .cloned()
        .chain([format!("{} {}", report.name(Field::HelixAngle), angle(best.helix_angle_deg))])
        .collect::<Vec<_>>()
        .join(", ");
    report.summary.push(say!(
        wording,
        "summary.capacity",
        power = with_unit(&wording.digits(best.max_power_kw * factor, 3), &unit),
        at = at
    ));
    let materials = grouped(rows, |row| row.material.clone());
    let mut angles: Vec<f64> =
        grouped(rows, |row| Exactly::new(row.helix_angle_deg)).into_iter().map(|(angle, _)| angle.value()).collect();
    angles.sort_by(f64::total_cmp);
    let mut table = Table::new(say!(wording, "gears.capacity"), wording);
    if angles.len() <= 9 {
        table
            .counts(report.word("table.rank"), materials.iter().map(|(_, own)| own[0].rank))
            .text(&report.name(Field::Material), materials.iter().map(|(name, _)| name.clone()));
        table.group(&say!(wording, "gears.power_by_angle", unit = &unit));
        for &degrees in &angles {
            let powers = materials.iter().map(|(_, own)| {
                own.iter().find(|row| row.helix_angle_deg == degrees).map(|row| row.max_power_kw * factor)
            });
            table.numbers(&angle(degrees), "", Digits::To(least * factor / 100.0), powers);
        }
    } else {
        let levels: Vec<Level> = rows.iter().map(|row| Level::Number(row.helix_angle_deg)).collect();
        table
            .counts(report.word("table.rank"), rows.iter().map(|row| row.rank))
            .text(&report.name(Field::Material), rows.iter().map(|row| row.material.clone()));
        table.levels(&report.name(Field::HelixAngle), "°", levels.iter().map(Some)).numbers(
            &report.name(Field::Power),
            &unit,
            Digits::Significant(3),
            rows.iter().map(|row| row.max_power_kw * factor),
        );
    }
    report.document.table("results", table);
    let series = materials.iter().take(MOST_SERIES).enumerate().map(|(style, (name, own))| {
        let mut line: Vec<_> = own.iter().map(|row| [row.helix_angle_deg, row.max_power_kw * factor]).collect();
        line.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Series { label: name.clone(), style, markers: line.clone(), line, ..Series::default() }
    });
    if angles.len() > 2 {
        let (x, y) = (
            Axis::new(&report.name(Field::HelixAngle), "°", Scale::Tight),
            Axis::new(&report.name(Field::Power), &unit, Scale::FromZero),
        );
        report.figure(
            "results",
            say!(wording, "gears.capacity"),
            vec![Chart { x, y, series: series.collect(), ..Chart::default() }],
        );
    }
}
