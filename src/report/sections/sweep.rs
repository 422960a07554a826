//! Finds which inputs of the gear cases vary, and which sweeps the cases make up.

use std::collections::HashSet;

use super::{Report, level};
use crate::grouping::grouped;
use crate::results::{GearInput, Level};
use crate::study::{Field, Slot};
use crate::units::significant;

/// An input in the unit that the sheet wrote it in.
pub struct Input {
    pub slot: Slot,
    pub name: String,
    pub unit: String,
    values: Vec<Option<Level>>,
}

/// A field's unit as the sheet wrote it, and the factor that takes a value there.
pub fn as_written(report: &Report<'_>, field: Field) -> (String, f64) {
    let written = report
        .written_unit(|slot| slot.field == field && slot.role == crate::study::Role::Given)
        .zip(field.parse_unit(field.unit()));
    let scaled = written.and_then(|(text, kept)| {
        let unit = field.parse_unit(text).filter(|unit| unit.dimension == kept.dimension && unit.size != kept.size)?;
        Some((text.to_owned(), kept.size / unit.size))
    });
    scaled.unwrap_or_else(|| (field.unit().to_owned(), 1.0))
}

impl Input {
    pub fn new(report: &Report<'_>, input: &GearInput) -> Input {
        let field = input.quantity.field;
        let (unit, factor) =
            if input.unit == field.unit() { as_written(report, field) } else { (input.unit.clone(), 1.0) };
        let convert = |value: &Level| {
            value.number().map_or(value.clone(), |number| Level::Number(significant(number * factor, 9)))
        };
        Input {
            slot: input.quantity,
            name: report.wording.say(&input.quantity.phrase()),
            unit,
            values: input.values.iter().map(|value| value.as_ref().map(convert)).collect(),
        }
    }

    pub fn varies(&self) -> bool {
        self.values.len() > 1
    }

    pub fn of(&self, case: usize) -> Option<&Level> {
        self.values.get(if self.varies() { case } else { 0 })?.as_ref()
    }

    pub fn number(&self, case: usize) -> Option<f64> {
        self.of(case)?.number()
    }

    pub fn shown(&self, case: usize, report: &Report<'_>) -> String {
        self.of(case).map_or("–".to_owned(), |value| level(value, &self.unit, report.wording))
    }
}

/// The cases, grouped by their values of some inputs.
pub fn split(cases: &[usize], by: &[&Input]) -> Vec<Vec<usize>> {
    grouped(cases.iter().copied(), |&case| by.iter().map(|input| input.of(case)).collect::<Vec<_>>())
        .into_iter()
        .map(|(_, members)| members)
        .collect()
}

/// The inputs that vary freely, each with those that merely follow it, as a modulus follows its material.
pub fn free_inputs<'a>(inputs: &'a [Input], cases: &[usize]) -> Vec<(&'a Input, Vec<&'a Input>)> {
    let mut varying: Vec<&Input> = inputs.iter().filter(|input| split(cases, &[input]).len() > 1).collect();
    let leading = [Field::Material, Field::HelixAngle, Field::Teeth, Field::Power, Field::Torque, Field::Hardness];
    varying.sort_by_key(|input| leading.iter().position(|&field| field == input.slot.field).unwrap_or(leading.len()));
    let mut free: Vec<(&Input, Vec<&Input>)> = Vec::new();
    for input in varying {
        match free.iter_mut().find(|(leader, _)| split(cases, &[leader]).len() == split(cases, &[leader, input]).len())
        {
            Some((_, followers)) => followers.push(input),
            None => free.push((input, Vec::new())),
        }
    }
    free
}

/// Cases that differ in one input alone.
pub struct Sweep<'a> {
    pub along: &'a Input,
    /// The inputs that are the same in the whole sweep, and the ones that tell its lines apart.
    pub fixed: Vec<&'a Input>,
    pub between: Vec<&'a Input>,
    /// The cases of each line, in rising order.
    pub lines: Vec<Vec<usize>>,
}

const FEWEST_POINTS: usize = 3;
const MOST_LINES: usize = 7;
const MOST_SWEEPS: usize = 12;

/// The sweeps among some cases, and the cases that are in none.
pub fn sweeps<'a>(free: &[&'a Input], cases: &[usize]) -> (Vec<Sweep<'a>>, Vec<usize>) {
    let mut axes: Vec<&Input> =
        free.iter().copied().filter(|input| cases.iter().all(|&case| input.number(case).is_some())).collect();
    axes.sort_by_key(|input| std::cmp::Reverse(split(cases, &[input]).len()));
    let (mut found, mut covered) = (Vec::new(), HashSet::new());
    for along in axes {
        let others: Vec<&Input> = free.iter().copied().filter(|input| !std::ptr::eq(*input, along)).collect();
        let is_line = |line: &Vec<usize>| line.len() >= FEWEST_POINTS && split(line, &[along]).len() == line.len();
        let swept: Vec<usize> = split(cases, &others).into_iter().filter(is_line).flatten().collect();
        if swept.iter().all(|case| covered.contains(case)) {
            continue;
        }
        // Where there are too many lines for one plot, the leading inputs make a sweep for each of their values.
        let leading = (0..others.len()).find(|&count| {
            split(&swept, &others[..count]).iter().all(|panel| split(panel, &others).len() <= MOST_LINES)
        });
        for panel in split(&swept, &others[..leading.unwrap_or(others.len())])
            .into_iter()
            .take(MOST_SWEEPS.saturating_sub(found.len()))
        {
            let (between, fixed) = others.iter().partition(|input| split(&panel, &[input]).len() > 1);
            let mut lines = split(&panel, &others);
            lines.iter_mut().for_each(|line| {
                line.sort_by(|&a, &b| {
                    along.number(a).partial_cmp(&along.number(b)).unwrap_or(std::cmp::Ordering::Equal)
                })
            });
            covered.extend(panel);
            found.push(Sweep { along, fixed, between, lines });
        }
    }
    (found, cases.iter().copied().filter(|case| !covered.contains(case)).collect())
}
