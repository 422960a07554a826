//! Vector plots. plotters draws the marks; the SVG holds no text, so nothing that a user wrote ever enters it.

mod axis;

use std::collections::BTreeMap;

use plotters::prelude::{Circle, Color, IntoDrawingArea, PathElement, Polygon, RGBColor, SVGBackend};
use serde::Serialize;

use self::axis::DrawnAxis;
pub use self::axis::{Axis, Scale};
use crate::wording::Wording;

/// plotters rounds to whole pixels, so plots are drawn large.
const PIXELS_PER_MM: f64 = 20.0;

/// After Okabe and Ito, for colour-blind readers. Markers and dashes tell the series apart in grey.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 135, 100),
    RGBColor(30, 30, 30),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(128, 128, 128),
];
/// The lengths of a dash and its gap in mm.
const DASHES: [Option<(f64, f64)>; 4] = [None, Some((2.2, 1.0)), Some((0.6, 0.7)), Some((4.0, 1.2))];

/// How many series can be told apart.
pub const MOST_STYLES: usize = PALETTE.len();
/// The style of guide lines, and of a reference that others are compared with.
pub const GREY: usize = 7;
pub const BLACK: usize = 3;
/// The style of limits.
pub const RED: usize = 1;

pub type Point = [f64; 2];

#[derive(Debug, Clone, Default)]
pub struct Layer {
    /// Its entry in the legend.
    pub label: Option<String>,
    pub style: usize,
    pub line: Vec<Point>,
    /// For a measured curve, which dashes would only blur.
    pub solid: bool,
    pub markers: Vec<Point>,
    /// Replicates.
    pub dots: Vec<Point>,
    /// Points that are named beside them.
    pub names: Vec<(Point, String)>,
    /// The two ends of each error bar.
    pub bars: Vec<[Point; 2]>,
    /// Shaded outlines.
    pub areas: Vec<Vec<Point>>,
}

#[derive(Debug, Clone, Default)]
pub struct Chart {
    pub title: Option<String>,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Layer>,
    /// In mm, where the usual height will not do.
    pub height: Option<f64>,
}

/// Some charts in a row, under one caption.
#[derive(Debug, Clone)]
pub struct Figure {
    pub caption: String,
    pub charts: Vec<Chart>,
}

/// The width of a chart's frame in mm, where there are so many in a row.
pub fn frame_width(across: usize) -> f64 {
    match across {
        1 => 148.0,
        2 => 65.0,
        _ => 38.5,
    }
}

/// A drawn chart, as the template receives it. Sizes are those of the frame, in mm.
#[derive(Debug, Clone, Serialize)]
pub struct Plot {
    image: String,
    title: Option<String>,
    width: f64,
    height: f64,
    /// The room for the labels left of the frame.
    margin: f64,
    x: DrawnAxis,
    y: DrawnAxis,
    labels: Vec<Label>,
}

/// A text beside a point, placed from the frame's top left corner in mm.
#[derive(Debug, Clone, Serialize)]
struct Label {
    x: f64,
    y: f64,
    text: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Legend {
    image: String,
    label: String,
}

type Files = BTreeMap<String, Vec<u8>>;
type Canvas<'a> = plotters::prelude::DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

/// Draws an SVG of a size in mm, and gives the name that it is filed under.
fn svg(size: Point, files: &mut Files, draw: impl FnOnce(&Canvas<'_>)) -> String {
    let mut text = String::new();
    draw(
        &SVGBackend::with_string(&mut text, ((size[0] * PIXELS_PER_MM) as u32, (size[1] * PIXELS_PER_MM) as u32))
            .into_drawing_area(),
    );
    // Typst keeps every path that it has ever seen, so a long-lived process must not keep making up new ones.
    let name = format!("/plots/{}.svg", files.len());
    files.insert(name.clone(), text.into_bytes());
    name
}

fn pixels([x, y]: Point) -> (i32, i32) {
    ((x * PIXELS_PER_MM).round() as i32, (y * PIXELS_PER_MM).round() as i32)
}

// Drawing into a string cannot fail, so the results of `draw` are dropped throughout.
fn stroke(canvas: &Canvas<'_>, points: &[Point], colour: RGBColor, width: u32) {
    canvas
        .draw(&PathElement::new(points.iter().copied().map(pixels).collect::<Vec<_>>(), colour.stroke_width(width)))
        .ok();
}

/// Cuts a line into dashes.
fn dashes(points: &[Point], (on, off): (f64, f64)) -> Vec<Vec<Point>> {
    let (mut dashes, mut drawing, mut left) = (vec![points[..1].to_vec()], true, on);
    for pair in points.windows(2) {
        let (mut from, to) = (pair[0], pair[1]);
        loop {
            let length = libm::hypot(to[0] - from[0], to[1] - from[1]);
            let ends = length <= left;
            from = if ends { to } else { [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * left / length) };
            dashes.last_mut().filter(|_| drawing).into_iter().for_each(|dash| dash.push(from));
            if ends {
                left -= length;
                break;
            }
            (drawing, left) = (!drawing, if drawing { off } else { on });
            dashes.extend(drawing.then(|| vec![from]));
        }
    }
    dashes
}

impl Layer {
    /// A line, with markers while its points are few.
    pub fn curve(points: Vec<Point>) -> Layer {
        let markers = if points.len() <= 20 { points.clone() } else { Vec::new() };
        Layer { line: points, markers, ..Layer::default() }
    }

    /// Loose points: markers while they are few, and else dots.
    pub fn scatter(points: Vec<Point>) -> Layer {
        if points.len() <= 60 {
            Layer { markers: points, ..Layer::default() }
        } else {
            Layer { dots: points, ..Layer::default() }
        }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.line
            .iter()
            .chain(&self.markers)
            .chain(&self.dots)
            .chain(self.bars.iter().flatten())
            .chain(self.areas.iter().flatten())
    }

    /// `place` takes a point to its position in mm.
    fn draw(&self, canvas: &Canvas<'_>, small: bool, place: &dyn Fn(Point) -> Point) {
        let colour = PALETTE[self.style % PALETTE.len()];
        let placed = |points: &[Point]| {
            points
                .iter()
                .filter(|point| point.iter().all(|value| value.is_finite()))
                .map(|&point| place(point))
                .collect::<Vec<_>>()
        };
        for area in &self.areas {
            canvas
                .draw(&Polygon::new(
                    placed(area).into_iter().map(pixels).collect::<Vec<_>>(),
                    colour.mix(0.22).filled(),
                ))
                .ok();
        }
        let line = placed(&self.line);
        match DASHES[self.style % DASHES.len()].filter(|_| !self.solid && self.style != BLACK) {
            _ if line.len() < 2 => {}
            Some(pattern) => dashes(&line, pattern).iter().for_each(|dash| stroke(canvas, dash, colour, 6)),
            None => stroke(canvas, &line, colour, if line.len() > 100 { 5 } else { 6 }),
        }
        for bar in self.bars.iter().map(|bar| placed(bar)).filter(|bar| bar.len() == 2) {
            let cap = if bar[0][0] == bar[1][0] { [0.8, 0.0] } else { [0.0, 0.8] };
            let ends = |[x, y]: Point| [[x - cap[0], y - cap[1]], [x + cap[0], y + cap[1]], [x, y]];
            stroke(canvas, &[&ends(bar[0])[..], &[bar[1]], &ends(bar[1])[..2]].concat(), colour, 4);
        }
        // Replicates stand a little beside their error bar, which would hide them.
        let aside = if self.bars.iter().any(|bar| bar[0][0] != bar[1][0]) {
            [0.0, 1.8]
        } else if self.bars.is_empty() {
            [0.0; 2]
        } else {
            [1.7, 0.0]
        };
        for [x, y] in placed(&self.dots) {
            canvas.draw(&Circle::new(pixels([x + aside[0], y + aside[1]]), 9, colour.mix(0.6).filled())).ok();
        }
        let (corners, turn) =
            [(16, 0.0), (4, 0.5), (3, 0.0), (4, 0.0), (3, 0.5), (5, 0.0), (6, 0.0), (16, 0.0)][self.style % 8];
        let radius = if corners < 5 { 1.2 } else { 0.95 } * if small { 0.65 } else { 1.0 };
        for [x, y] in placed(&self.markers) {
            let angle = |corner: i32| (f64::from(corner) + turn) * std::f64::consts::TAU / f64::from(corners);
            let outline = (0..corners)
                .map(angle)
                .map(|angle| pixels([x + radius * libm::sin(angle), y - radius * libm::cos(angle)]));
            canvas.draw(&Polygon::new(outline.collect::<Vec<_>>(), colour.filled())).ok();
        }
    }
}

impl Chart {
    /// Draws the chart as one of `across` in a row.
    pub fn draw(&self, across: usize, wording: &Wording, files: &mut Files) -> Option<Plot> {
        let margin = match &self.y.scale {
            Scale::Categories(names) => {
                (names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as f64 * 1.6 + 3.0).clamp(14.0, 62.0)
            }
            _ => 14.0,
        };
        let (width, height) = match (across, &self.y.scale) {
            (_, Scale::Categories(names)) => (162.0 - margin, (names.len() as f64 * 7.5 + 4.0).clamp(26.0, 190.0)),
            (1, _) => (frame_width(1), self.height.unwrap_or(56.0)),
            (2, _) => (frame_width(2), 44.0),
            _ => (frame_width(3), 36.0),
        };
        let points = || self.series.iter().flat_map(Layer::points);
        let x = self.x.fit(points().map(|point| point[0]), if across == 1 { 9 } else { 6 }, wording)?;
        let mut y = self.y.fit(points().map(|point| point[1]), if height > 40.0 { 8 } else { 6 }, wording)?;
        // Categories read from the top down.
        let flipped = y.categories;
        let down = |at: f64| height * if flipped { at } else { 1.0 - at };
        let image = svg([width, height], files, |canvas| {
            let grid = RGBColor(226, 229, 233);
            y.ticks.iter().for_each(|tick| stroke(canvas, &[[0.0, down(tick.at)], [width, down(tick.at)]], grid, 3));
            x.ticks
                .iter()
                .for_each(|tick| stroke(canvas, &[[tick.at * width, 0.0], [tick.at * width, height]], grid, 3));
            self.series
                .iter()
                .for_each(|series| series.draw(canvas, across > 2, &|[a, b]| [x.at(a) * width, down(y.at(b))]));
            stroke(canvas, &[[0.1, 0.0], [0.1, height - 0.1], [width, height - 0.1]], RGBColor(70, 70, 70), 4);
        });
        let label = |([a, b], text): &(Point, String)| Label {
            x: x.at(*a) * width,
            y: down(y.at(*b)),
            text: crate::wording::excerpt(text),
        };
        let labels = self.series.iter().flat_map(|series| &series.names).map(label).collect();
        y.ticks.iter_mut().filter(|_| flipped).for_each(|tick| tick.at = 1.0 - tick.at);
        Some(Plot { image, title: self.title.clone(), width, height, margin, x, y, labels })
    }

    pub fn legend(&self, files: &mut Files) -> Vec<Legend> {
        let entry = |series: &Layer| {
            let label = series.label.clone()?;
            let when = |shown: bool, points: &[Point]| if shown { points.to_vec() } else { Vec::new() };
            let sample = Layer {
                line: when(!series.line.is_empty(), &[[0.0, 1.5], [8.0, 1.5]]),
                markers: when(!series.markers.is_empty(), &[[4.0, 1.5]]),
                areas: vec![when(
                    series.line.is_empty() && !series.areas.is_empty(),
                    &[[1.0, 0.0], [7.0, 0.0], [7.0, 3.0], [1.0, 3.0]],
                )],
                style: series.style,
                solid: series.solid,
                ..Layer::default()
            };
            Some(Legend { image: svg([8.0, 3.0], files, |canvas| sample.draw(canvas, false, &|point| point)), label })
        };
        self.series.iter().filter_map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::Language;

    #[test]
    fn charts_without_data_or_spread_do_not_hang() {
        let drawn = |markers: Vec<Point>| {
            let chart = Chart { series: vec![Layer { markers, ..Layer::default() }], ..Chart::default() };
            chart.draw(1, Language::default().wording(), &mut Files::new())
        };
        assert!(drawn(Vec::new()).is_none());
        assert!(drawn(vec![[f64::NAN; 2]]).is_none());
        assert!(drawn(vec![[0.0, 0.0]]).is_some());
        let tiny = drawn(vec![[1.0, 3e-6]]).unwrap();
        assert!(tiny.y.title.contains("10⁻⁶") && tiny.y.ticks.iter().any(|tick| tick.label == "3.0"));
    }
}
