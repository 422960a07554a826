//! Axes with round ticks. Their labels are set by the template, so that a plot's text is the report's own.

use serde::Serialize;

use crate::units::{magnitude, power_of_ten};
use crate::wording::{Wording, ten_to};

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Scale {
    /// Includes zero.
    #[default]
    FromZero,
    Tight,
    /// The values are log₁₀ of the quantity.
    Logarithmic,
    /// The values are positions in this list.
    Categories(Vec<String>),
}

#[derive(Debug, Clone, Default)]
pub struct Axis {
    pub name: String,
    pub unit: String,
    pub scale: Scale,
    /// Values that it must reach besides its own chart's, so that several charts share one scale.
    pub includes: Vec<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Tick {
    /// From 0 at the axis's start to 1 at its end.
    pub at: f64,
    pub label: String,
}

/// An axis fitted to its data.
#[derive(Debug, Clone, Serialize)]
pub struct DrawnAxis {
    pub title: String,
    pub ticks: Vec<Tick>,
    pub categories: bool,
    #[serde(skip)]
    start: f64,
    #[serde(skip)]
    end: f64,
}

impl DrawnAxis {
    pub fn at(&self, value: f64) -> f64 {
        (value - self.start) / (self.end - self.start)
    }
}

impl Axis {
    pub fn new(name: &str, unit: &str, scale: Scale) -> Axis {
        let name = if name.chars().count() > 2 { crate::wording::capitalised(name) } else { name.to_owned() };
        Axis { name, unit: unit.to_owned(), scale, includes: Vec::new() }
    }

    /// `None` without data: an axis without finite bounds cannot be drawn.
    pub fn fit(&self, values: impl Iterator<Item = f64>, most_ticks: usize, wording: &Wording) -> Option<DrawnAxis> {
        let (low, high) = values
            .chain(self.includes.iter().copied())
            .filter(|value| value.is_finite())
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        if !(high - low).is_finite() {
            return None;
        }
        let mut unit = self.unit.clone();
        let (start, end, marks): (f64, f64, Vec<(f64, String)>) = match &self.scale {
            Scale::Categories(names) => {
                (-0.6, names.len() as f64 - 0.4, (0..).map(f64::from).zip(names.iter().cloned()).collect())
            }
            Scale::Logarithmic => {
                let step = ((high.ceil() - low.floor()) / most_ticks as f64).ceil().max(1.0);
                let (first, last) = ((low / step).floor() as i32, (high / step - 1e-9).ceil() as i32);
                let marks = (first..=last).map(|index| f64::from(index) * step);
                (
                    (f64::from(first) - 0.1) * step,
                    (f64::from(last) + 0.1) * step,
                    marks.map(|power| (power, ten_to(power as i32))).collect(),
                )
            }
            Scale::FromZero | Scale::Tight => {
                let (low, high) =
                    if self.scale == Scale::FromZero { (low.min(0.0), high.max(0.0)) } else { (low, high) };
                let room = if high - low > 1e-12 * high.abs() {
                    0.025 * (high - low)
                } else {
                    (0.1 * high.abs()).max(f64::from(u8::from(high == 0.0)))
                };
                let (low, high) = (if low == 0.0 { 0.0 } else { low - room }, high + room);
                let rough = (high - low) / most_ticks as f64;
                let step = [1.0, 2.0, 5.0, 10.0]
                    .map(|factor| factor * power_of_ten(magnitude(rough)))
                    .into_iter()
                    .find(|&step| step >= rough)?;
                let largest = magnitude(low.abs().max(high.abs()));
                let power = if (-2..5).contains(&largest) { 0 } else { largest.div_euclid(3) * 3 };
                if power != 0 {
                    unit = format!("{} {unit}", ten_to(power)).trim().to_owned();
                }
                let label = |value: f64| {
                    wording.fixed(value / power_of_ten(power), (power - magnitude(step)).clamp(0, 12) as usize)
                };
                let marks = (0..=most_ticks)
                    .map(|index| ((low / step).ceil() + index as f64) * step)
                    .filter(|&value| value <= high);
                (low, high, marks.map(|value| (value, label(value))).collect())
            }
        };
        let title = if unit.is_empty() { self.name.clone() } else { format!("{} ({unit})", self.name) };
        let ticks =
            marks.into_iter().map(|(value, label)| Tick { at: (value - start) / (end - start), label }).collect();
        Some(DrawnAxis { title, ticks, categories: matches!(self.scale, Scale::Categories(_)), start, end })
    }
}
