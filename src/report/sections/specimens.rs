//! The table of specimens, and the wear curves of running weighings.

use super::{Report, span};
use crate::grouping::grouped;
use crate::report::plot::{Axis, Chart, MOST_SERIES, Scale, Series};
use crate::report::table::{Digits, Table};
use crate::results::{Body, Condition, Level, Response, Setup, SpecimenResult, Variable, VolumeMethod};
use crate::study::Field;
use crate::wording::say;

/// Nobody reads the first 500 of more specimens than this, so only a few are printed, to show what the attachment holds.
const MOST_READABLE: usize = 1000;
const SAMPLE_ROWS: usize = 20;

/// An id with its marks for a suspect and for an exclusion.
pub fn marked(id: &str, suspect: bool, excluded: bool) -> String {
    format!("{id}{}{}", if suspect { "\u{a0}*" } else { "" }, if excluded { "\u{a0}†" } else { "" })
}

pub fn explain_marks(table: &mut Table, report: &Report<'_>, suspect: bool, excluded: bool) {
    for (shown, key) in [(suspect, "results.suspect_mark"), (excluded, "results.excluded_mark")] {
        table.note(if shown { report.word(key) } else { "" });
    }
}

/// Adds a column for each condition that differs between the rows.
pub fn setup_columns(table: &mut Table, report: &Report<'_>, setups: &[&Setup], with_measured: bool) {
    type Text = fn(&Setup) -> &Option<String>;
    type Number = fn(&Setup) -> Option<f64>;
    let texts: [(String, Text); 4] = [
        (report.name(Field::Group), |setup| &setup.group),
        (report.name(Field::Material), |setup| &setup.material),
        (report.word("results.counterface").to_owned(), |setup| &setup.counterface),
        (report.name(Field::Lubricant), |setup| &setup.lubricant),
    ];
    for (title, text) in texts.into_iter().filter(|(_, text)| setups.iter().any(|setup| text(setup) != text(setups[0])))
    {
        table.text(&title, setups.iter().map(|setup| text(setup).clone()));
    }

    for Variable { key, name, unit, .. } in &report.results.variables {
        let level =
            |setup: &&Setup| setup.factors.get(key).cloned().or(setup.covariates.get(key).copied().map(Level::Number));
        let levels: Vec<Option<Level>> = setups.iter().map(level).collect();
        if levels.iter().any(|level| *level != levels[0]) {
            table.levels(name, unit.as_deref().unwrap_or_default(), levels.iter().map(Option::as_ref));
        }
    }

    // A time or a count of cycles is shown where it was set, and does not just restate the distance.
    let mut in_designs = report.results.groups.iter().flat_map(|group| group.at.keys());
    let has_time = in_designs.clone().any(|condition| *condition == Condition::Time);
    let has_cycles = in_designs.any(|condition| *condition == Condition::Cycles);
    let numbers: [(Field, Number); 9] = [
        (Field::Load, |setup| setup.load_n),
        (Field::Speed, |setup| setup.speed_rpm),
        (Field::SlidingSpeed, |setup| setup.speed_m_per_s.filter(|_| !setup.logged.contains(&Condition::Speed))),
        (Field::Temperature, |setup| setup.temperature_c),
        (Field::Distance, |setup| setup.distance_m),
        (Field::Time, if has_time { |setup| setup.time_s } else { |_| None }),
        (Field::Cycles, if has_cycles { |setup| setup.cycles } else { |_| None }),
        (Field::Frequency, |setup| setup.frequency_hz),
        (Field::Stroke, |setup| setup.stroke_mm),
    ];
    for (field, number) in numbers
        .into_iter()
        .filter(|(_, number)| with_measured && setups.iter().any(|setup| number(setup) != number(setups[0])))
    {
        let is_typed =
            setups.iter().filter_map(|setup| number(setup)).all(|value| value == crate::units::significant(value, 6));
        table.numbers(
            &report.name(field),
            field.unit(),
            if is_typed { Digits::Given } else { Digits::Significant(4) },
            setups.iter().map(|setup| number(setup)),
        );
    }
}

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let has_logs = results.runs.iter().any(|run| run.samples.is_some());
    let has_result = |specimen: &&SpecimenResult| {
        let is_weighed = specimen.mass_before_g.or(specimen.mass_after_g).is_some();
        is_weighed || specimen.measured().any(|response| response != Response::FrictionSteady || !has_logs)
    };
    let bodies = grouped(results.specimens.iter().filter(has_result), |specimen| specimen.body);
    for (body, rows) in &bodies {
        curves(report, rows);
        tabulate(report, rows, Some(*body).filter(|&body| bodies.len() > 1 || body == Body::Disk));
    }
    if let Some(pressure) =
        span(results.specimens.iter().filter_map(|specimen| specimen.hertz_pressure_mpa), "MPa", report.wording)
    {
        report.document.paragraph("conditions", say!(report.wording, "conditions.hertz", pressure = pressure));
    }
}

fn tabulate(report: &mut Report<'_>, rows: &[&SpecimenResult], body: Option<Body>) {
    let wording = report.wording;
    let caption = body.map_or_else(
        || say!(wording, "results.specimens"),
        |body| say!(wording, "results.specimens_of", part = report.results.test_method.body(body)),
    );
    let mut table = Table::new(caption, wording);
    if rows.len() > MOST_READABLE {
        table.at_most(SAMPLE_ROWS);
    }

    let column = |value: fn(&SpecimenResult) -> Option<f64>| rows.iter().map(move |row| value(row));
    let step = column(|row| row.mass_step_mg).flatten().reduce(f64::min).unwrap_or(0.1).max(1e-4);
    let by_mass = rows.iter().all(|row| row.volume_method.is_none_or(|method| method == VolumeMethod::Mass));
    let per_mg = rows
        .iter()
        .filter_map(|row| Some(row.volume_mm3? / row.mass_loss_mg.filter(|&loss| loss != 0.0)?))
        .reduce(f64::min);
    let volume = match per_mg {
        Some(per_mg) if by_mass => Digits::To(step * per_mg),
        _ => Digits::of_spread(column(|row| row.sections.and(row.volume_uncertainty_mm3))),
    };
    table.text(
        &report.name(Field::Specimen),
        rows.iter().map(|row| marked(&row.id, row.suspect, row.excluded.is_some())),
    );
    setup_columns(&mut table, report, &rows.iter().map(|row| &row.setup).collect::<Vec<_>>(), true);
    let mark = wording.say(&report.results.test_method.mark_size(body.unwrap_or_default()));
    let chosen = |response: Response| report.results.designs.iter().any(|design| design.of.response == response);
    let no_volume = column(|row| row.volume_mm3).all(|volume| volume.is_none());
    table
        .numbers(&report.name(Field::MassBefore), "g", Digits::To(step / 1000.0), column(|row| row.mass_before_g))
        .numbers(&report.name(Field::MassAfter), "g", Digits::To(step / 1000.0), column(|row| row.mass_after_g))
        .numbers(&report.name(Field::MassLoss), "mg", Digits::To(step), column(|row| row.mass_loss_mg))
        .numbers(&mark, "mm", Digits::Significant(3), column(|row| row.scar_mm))
        .numbers(&report.name(Field::WearDepth), "µm", Digits::Significant(3), column(|row| row.wear_depth_um))
        .numbers(report.word("results.section"), "µm²", Digits::Significant(3), column(|row| row.section_um2))
        .numbers(&report.name(Field::Volume), "mm³", volume, column(|row| row.volume_mm3))
        .numbers(
            report.word("results.standard_uncertainty"),
            "mm³",
            volume,
            column(|row| row.sections.and(row.volume_uncertainty_mm3)),
        )
        .numbers(report.word("results.from_mass"), "mm³", volume, column(|row| row.volume_from_mass_mm3))
        .numbers(
            report.word("results.from_geometry"),
            "mm³",
            Digits::Significant(3),
            column(
                |row| if row.volume_from_geometry_mm3 == row.volume_mm3 { None } else { row.volume_from_geometry_mm3 },
            ),
        )
        .numbers(
            &report.name(Field::VolumeWearRate),
            "mm³/m",
            Digits::Significant(3),
            column(|row| row.volume_wear_rate_mm3_per_m)
                .filter(|_| no_volume || chosen(Response::VolumeWearRateMm3PerM)),
        )
        .numbers(
            &report.name(Field::MassWearRate),
            "mg/m",
            Digits::Significant(3),
            column(|row| row.mass_wear_rate_mg_per_m).filter(|_| no_volume || chosen(Response::MassWearRateMgPerM)),
        )
        .numbers(
            &report.name(Field::MassDistance),
            "mg·km",
            Digits::Significant(3),
            column(|row| row.mass_distance_mg_km).filter(|_| chosen(Response::MassDistanceMgKm)),
        )
        .numbers(
            report.word("results.rate"),
            Field::SpecificWearRate.unit(),
            Digits::Significant(3),
            column(|row| row.specific_wear_rate_mm3_per_nm),
        )
        .numbers(
            &report.name(Field::WearIndex),
            Field::WearIndex.unit(),
            Digits::Significant(3),
            column(|row| row.wear_index_mg_per_1000_cycles),
        )
        .numbers(
            &report.name(Field::Erosion),
            Field::Erosion.unit(),
            Digits::Significant(3),
            column(|row| row.erosion_mm3_per_g),
        )
        .numbers(&report.name(Field::ArchardK), "", Digits::Significant(3), column(|row| row.archard_k))
        .numbers(
            report.word("results.steady_mu"),
            "",
            Digits::To(0.001),
            column(|row| row.friction_steady).filter(|_| report.results.runs.iter().all(|run| run.samples.is_none())),
        )
        .numbers(
            &report.name(Field::Value),
            report.written_unit(|slot| slot.field == Field::Value).unwrap_or(""),
            Digits::Given,
            column(|row| row.value),
        );
    for Variable { key, name, unit, .. } in &report.results.variables {
        let values = rows.iter().map(|row| row.responses.get(key).copied());
        table.numbers(name, unit.as_deref().unwrap_or_default(), Digits::as_given(values.clone().flatten()), values);
    }

    let uncertainties = super::extremes(
        column(|row| if row.sections.is_none() { row.volume_uncertainty_mm3 } else { None })
            .flatten()
            .map(|value| ((), value)),
    );
    if let Some([_, (_, largest)]) = uncertainties {
        table.note(&say!(wording, "results.uncertainty", value = wording.digits(largest, 2)));
    }
    explain_marks(
        &mut table,
        report,
        rows.iter().any(|row| row.suspect),
        rows.iter().any(|row| row.excluded.is_some()),
    );
    report.document.table("results", table);
}

fn curves(report: &mut Report<'_>, rows: &[&SpecimenResult]) {
    let curved: Vec<&&SpecimenResult> = rows.iter().filter(|row| !row.wear_curve.is_empty()).take(60).collect();
    let by_distance = curved.iter().all(|row| row.wear_curve.iter().all(|point| point.distance_m.is_some()));
    let series = curved.iter().enumerate().map(|(index, row)| {
        let points = (1..).zip(&row.wear_curve).map(|(count, point)| {
            [point.distance_m.filter(|_| by_distance).unwrap_or(f64::from(count)), point.mass_loss_mg]
        });
        let markers: Vec<_> = points.collect();
        let distinct = curved.len() <= MOST_SERIES;
        Series {
            label: distinct.then(|| row.id.clone()),
            style: if distinct { index } else { 0 },
            line: [&[[0.0; 2]], &markers[..]].concat(),
            markers,
            ..Series::default()
        }
    });
    let (x, unit) = if by_distance { (Field::Distance, "m") } else { (Field::Weighing, "") };
    let chart = Chart {
        x: Axis::new(&report.name(x), unit, Scale::FromZero),
        y: Axis::new(&report.name(Field::MassLoss), "mg", Scale::FromZero),
        series: series.collect(),
        ..Chart::default()
    };
    report.figure("results", say!(report.wording, "results.wear_curves"), vec![chart]);
}
