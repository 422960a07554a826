//! One result of the gear cases, and how it is printed and plotted.

use std::collections::HashMap;

use crate::base::units::{magnitude, power_of_ten, significant};
use crate::base::wording::{Wording, ten_to};
use crate::model::results::CURVE_RANGE;
use crate::report::plot::{Axis, Scale};
use crate::report::table::{Digits, Table};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    WearRate,
    Hours,
    Stress,
    Factor,
    /// A life in cycles: plotted by its logarithm, and shown only within the curve's range.
    Life,
}

impl Kind {
    pub fn unit(self) -> &'static str {
        match self {
            Kind::WearRate => "µm/h",
            Kind::Hours => "h",
            Kind::Stress => "MPa",
            Kind::Factor | Kind::Life => "",
        }
    }
}

pub struct Output {
    /// The model that gave it, where there are several.
    pub model: &'static str,
    pub name: String,
    pub kind: Kind,
    /// By case.
    pub values: HashMap<usize, f64>,
}

/// A life to two digits, or the bound that it lies beyond.
pub fn cycles(life: f64, wording: &Wording) -> String {
    let (shortest, longest) = CURVE_RANGE.into_inner();
    if life > longest {
        return format!(">\u{a0}{}", ten_to(magnitude(longest)));
    }
    if life < shortest {
        return format!("<\u{a0}{}", ten_to(magnitude(shortest)));
    }
    let life = significant(life, 2);
    let power = magnitude(life);
    format!("{}\u{a0}×\u{a0}{}", wording.fixed(life / power_of_ten(power), 1), ten_to(power))
}

impl Output {
    pub fn title(&self) -> String {
        if self.model.is_empty() { self.name.clone() } else { format!("{}, {}", self.model, self.name) }
    }

    /// Adds a column with its value in each case. A row may have no case.
    pub fn column(
        &self,
        table: &mut Table,
        title: &str,
        unit: &str,
        cases: impl Iterator<Item = Option<usize>>,
        wording: &Wording,
    ) {
        let values = cases.map(|case| self.values.get(&case?).copied());
        match self.kind {
            Kind::Life => table.figures(title, unit, values.map(|life| Some(cycles(life?, wording)))),
            Kind::Stress => table.numbers(title, unit, Digits::To(0.1), values),
            Kind::Factor => table.numbers(title, unit, Digits::To(0.01), values),
            Kind::WearRate | Kind::Hours => table.numbers(title, unit, Digits::Significant(3), values),
        };
    }

    pub fn axis(&self) -> Axis {
        Axis::new(
            &self.name,
            self.kind.unit(),
            if self.kind == Kind::Life { Scale::Logarithmic } else { Scale::FromZero },
        )
    }

    /// Where a case lies on that axis.
    pub fn plotted(&self, case: usize) -> Option<f64> {
        let value = *self.values.get(&case)?;
        // Beyond the curve's range a life is a number without meaning, and would flatten the rest.
        Some(if self.kind == Kind::Life {
            libm::log10(value.clamp(*CURVE_RANGE.start(), *CURVE_RANGE.end()))
        } else {
            value
        })
    }
}
