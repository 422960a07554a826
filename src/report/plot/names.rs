//! Places the names of points so that none covers another, and marks those that are off the scale.

use serde::Serialize;

use super::canvas::{Canvas, Point};
use super::layer::Layer;
use crate::base::wording::excerpt;

// Sizes are in mm.
const LINE: f64 = 3.4;
const CHARACTER: f64 = 1.7;
const ARROW: f64 = 1.4;

/// A text beside a point, placed from the frame's top left corner. It runs towards the middle of the frame.
#[derive(Debug, Clone, Serialize)]
pub struct Name {
    pub x: f64,
    pub y: f64,
    pub text: String,
}

impl Name {
    pub fn runs_left(&self, width: f64) -> bool {
        self.x > width / 2.0
    }

    /// From where to where it reaches across the frame.
    fn reach(&self, width: f64) -> [f64; 2] {
        let length = 3.0 + CHARACTER * self.text.chars().count() as f64;
        if self.runs_left(width) { [self.x - length, self.x] } else { [self.x, self.x + length] }
    }

    fn covers(&self, other: &Name, width: f64) -> bool {
        let [from, to] = self.reach(width);
        let [other_from, other_to] = other.reach(width);
        from < other_to && other_from < to && (self.y - other.y).abs() < LINE - 0.01
    }
}

/// The names of a chart, within a frame of this size.
pub struct Names {
    size: Point,
    pub placed: Vec<Name>,
}

impl Names {
    pub fn new(size: Point) -> Names {
        Names { size, placed: Vec::new() }
    }

    /// Names a point of a layer. If it lies outside the frame, an arrowhead at the edge points to it.
    pub fn add(&mut self, canvas: &Canvas<'_>, layer: &Layer, [x, y]: Point, text: &str) {
        let [width, height] = self.size;
        let turn = match (x, y) {
            _ if y < 0.0 => Some(0.0),
            _ if x > width => Some(0.75),
            _ if y > height => Some(1.5),
            _ if x < 0.0 => Some(2.25),
            _ => None,
        };
        let at = [x.clamp(ARROW, width - ARROW), y.clamp(ARROW, height - ARROW)];
        if let Some(turn) = turn {
            canvas.polygon(at, ARROW, 3, turn, layer.colour());
        }

        // A name that would cover another moves towards the middle, a line at a time.
        let mut name = Name { x: at[0], y: at[1].clamp(LINE / 2.0, height - 2.0), text: excerpt(text) };
        let step = if name.y < height / 2.0 { LINE } else { -LINE };
        while self.placed.iter().any(|other| name.covers(other, width)) {
            name.y += step;
        }
        self.placed.push(name);
    }
}
