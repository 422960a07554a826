//! Finds the sweeps among gear cases, and names them.

use std::collections::HashSet;

use super::inputs::{Input, split};
use crate::base::wording::{capitalised, say};
use crate::report::sections::Report;

const FEWEST_POINTS: usize = 3;
const MOST_LINES: usize = 7;
const MOST_SWEEPS: usize = 12;

/// Lines of cases, each of which differ in one input alone.
pub struct Sweep<'a> {
    pub along: &'a Input,
    /// The inputs that are the same in the whole sweep, and the ones that tell its lines apart.
    fixed: Vec<&'a Input>,
    pub between: Vec<&'a Input>,
    /// The cases of each line, in rising order.
    pub lines: Vec<Vec<usize>>,
}

pub struct Sweeps<'a> {
    pub found: Vec<Sweep<'a>>,
    /// The cases that are in none.
    pub rest: Vec<usize>,
}

pub fn sweeps<'a>(free: &[&'a Input], cases: &[usize]) -> Sweeps<'a> {
    // The input with the most values is the likeliest to have been swept.
    let mut axes: Vec<&Input> =
        free.iter().copied().filter(|input| cases.iter().all(|&case| input.number(case).is_some())).collect();
    axes.sort_by_key(|input| std::cmp::Reverse(split(cases, &[input]).len()));

    let mut found = Vec::new();
    let mut covered = HashSet::new();
    for along in axes {
        let others: Vec<&Input> = free.iter().copied().filter(|input| !std::ptr::eq(*input, along)).collect();
        let is_line = |line: &Vec<usize>| line.len() >= FEWEST_POINTS && split(line, &[along]).len() == line.len();
        let swept: Vec<usize> = split(cases, &others).into_iter().filter(is_line).flatten().collect();
        if swept.iter().all(|case| covered.contains(case)) {
            continue;
        }

        for panel in panels(&swept, &others).into_iter().take(MOST_SWEEPS.saturating_sub(found.len())) {
            found.push(Sweep::new(along, &others, &panel));
            covered.extend(panel);
        }
    }
    Sweeps { found, rest: cases.iter().copied().filter(|case| !covered.contains(case)).collect() }
}

/// Where there are too many lines for one plot, the leading inputs make a panel for each of their values.
fn panels(cases: &[usize], inputs: &[&Input]) -> Vec<Vec<usize>> {
    for count in 0..inputs.len() {
        let panels = split(cases, &inputs[..count]);
        if panels.iter().all(|panel| split(panel, inputs).len() <= MOST_LINES) {
            return panels;
        }
    }
    split(cases, inputs)
}

/// A case's values of some inputs. Numbers get their names if `are_named`, and wherever there are several.
fn values(report: &Report<'_>, inputs: &[&Input], case: usize, are_named: bool) -> String {
    let mut parts = Vec::new();
    for input in inputs {
        let shown = input.shown(case, report);
        let is_named = input.number(case).is_some() && (are_named || inputs.len() > 1);
        parts.push(if is_named { format!("{} {shown}", input.name) } else { shown });
    }
    parts.join("; ")
}

impl<'a> Sweep<'a> {
    fn new(along: &'a Input, others: &[&'a Input], cases: &[usize]) -> Sweep<'a> {
        let (between, fixed) = others.iter().partition(|input| split(cases, &[input]).len() > 1);
        let mut lines = split(cases, others);
        for line in &mut lines {
            along.sort(line);
        }
        Sweep { along, fixed, between, lines }
    }

    /// What tells it from other sweeps.
    pub fn name(&self, report: &Report<'_>) -> String {
        values(report, &self.fixed, self.lines[0][0], true)
    }

    /// What tells one of its lines from the others.
    pub fn line_name(&self, line: &[usize], report: &Report<'_>) -> String {
        values(report, &self.between, line[0], false)
    }

    /// "Wear rate against teeth, by helix angle (hardness 250 HB)."
    pub fn caption(&self, quantity: &str, report: &Report<'_>) -> String {
        let name = self.name(report);
        let between = self.between.iter().map(|input| &input.name).collect::<Vec<_>>();
        let by = if between.is_empty() { String::new() } else { say!(report.wording, "gears.by", names = between) };
        let fixed = if name.is_empty() { name } else { format!(" ({name})") };
        say!(
            report.wording,
            "gears.sweep",
            name = capitalised(quantity),
            along = &self.along.name,
            by = by,
            fixed = fixed
        )
    }
}
