//! The marks of one colour in a chart: its line, markers, replicates, error bars and shading.

use plotters::prelude::{Color, RGBColor};

use super::canvas::{Canvas, Dashes, Point};

/// The shape of a marker. plotters has too few to tell eight layers apart in grey.
#[derive(Clone, Copy)]
enum Shape {
    Disc,
    Polygon { corners: u8, turn: f64 },
}

struct Style {
    colour: RGBColor,
    dashes: Option<Dashes>,
    shape: Shape,
}

const LONG: Option<Dashes> = Some(Dashes { on: 2.2, off: 1.0 });
const DOTTED: Option<Dashes> = Some(Dashes { on: 0.6, off: 0.7 });
const LONGER: Option<Dashes> = Some(Dashes { on: 4.0, off: 1.2 });

/// The colours follow Okabe and Ito, for colour-blind readers.
const STYLES: [Style; 8] = [
    Style { colour: RGBColor(0, 114, 178), dashes: None, shape: Shape::Disc },
    Style { colour: RGBColor(213, 94, 0), dashes: LONG, shape: Shape::Polygon { corners: 4, turn: 0.5 } },
    Style { colour: RGBColor(0, 135, 100), dashes: DOTTED, shape: Shape::Polygon { corners: 3, turn: 0.0 } },
    Style { colour: RGBColor(30, 30, 30), dashes: None, shape: Shape::Polygon { corners: 4, turn: 0.0 } },
    Style { colour: RGBColor(204, 121, 167), dashes: None, shape: Shape::Polygon { corners: 3, turn: 0.5 } },
    Style { colour: RGBColor(230, 159, 0), dashes: LONG, shape: Shape::Polygon { corners: 5, turn: 0.0 } },
    Style { colour: RGBColor(86, 180, 233), dashes: DOTTED, shape: Shape::Polygon { corners: 6, turn: 0.0 } },
    Style { colour: RGBColor(128, 128, 128), dashes: LONGER, shape: Shape::Disc },
];

/// How many layers can be told apart.
pub const MOST_STYLES: usize = STYLES.len();
/// The styles of limits, of a reference that others are compared with, and of guide lines.
pub const RED: usize = 1;
pub const BLACK: usize = 3;
pub const GREY: usize = 7;

// Sizes are in mm.
const LINE_WIDTH: f64 = 0.3;
const BAR_WIDTH: f64 = 0.2;
const BAR_CAP: f64 = 0.8;
const DOT_RADIUS: f64 = 0.45;

/// How large the markers are drawn. Three charts in a row need smaller ones.
#[derive(Debug, Clone, Copy)]
pub struct Magnification(pub f64);

#[derive(Debug, Clone, Default)]
pub struct Layer {
    /// Its entry in the legend.
    pub label: Option<String>,
    /// A position in the list of styles, which begins anew after its last.
    pub style: usize,
    pub line: Vec<Point>,
    /// For a measured curve, which dashes would only blur.
    pub solid: bool,
    pub markers: Vec<Point>,
    /// Replicates.
    pub dots: Vec<Point>,
    /// Points that are named beside them. One that is off the scale is marked at the frame's edge.
    pub names: Vec<(Point, String)>,
    /// The two ends of each error bar.
    pub bars: Vec<[Point; 2]>,
    /// Shaded outlines.
    pub areas: Vec<Vec<Point>>,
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

    pub(super) fn points(&self) -> impl Iterator<Item = &Point> {
        let loose = self.line.iter().chain(&self.markers).chain(&self.dots);
        loose.chain(self.bars.iter().flatten()).chain(self.areas.iter().flatten())
    }

    pub(super) fn colour(&self) -> RGBColor {
        STYLES[self.style % MOST_STYLES].colour
    }

    /// The same marks, with each point that is a number taken to its position on a canvas.
    pub(super) fn placed(&self, place: impl Fn(Point) -> Point) -> Layer {
        let is_finite = |point: &Point| point.iter().all(|value| value.is_finite());
        let all = |points: &[Point]| points.iter().copied().filter(is_finite).map(&place).collect();
        Layer {
            line: all(&self.line),
            markers: all(&self.markers),
            dots: all(&self.dots),
            bars: self.bars.iter().filter(|bar| bar.iter().all(is_finite)).map(|bar| bar.map(&place)).collect(),
            areas: self.areas.iter().map(|area| all(area)).collect(),
            style: self.style,
            solid: self.solid,
            ..Layer::default()
        }
    }

    /// How far replicates stand beside their error bar, which would hide them.
    fn dot_offset(&self) -> Point {
        if self.bars.is_empty() {
            return [0.0; 2];
        }
        if self.bars.iter().all(is_upright) { [1.7, 0.0] } else { [0.0, 1.8] }
    }

    /// Draws a layer whose points are positions on the canvas.
    pub(super) fn draw(&self, canvas: &Canvas<'_>, Magnification(size): Magnification) {
        let Style { colour, dashes, shape } = STYLES[self.style % MOST_STYLES];
        for area in &self.areas {
            canvas.area(area, colour.mix(0.22));
        }
        if self.line.len() > 1 {
            // A curve of many points is drawn finer, so that its detail shows.
            let width = if self.line.len() > 100 { 0.25 } else { LINE_WIDTH };
            canvas.line(&self.line, colour, width, if self.solid { None } else { dashes });
        }
        for bar in &self.bars {
            canvas.line(&capped(bar), colour, BAR_WIDTH, None);
        }

        let [right, down] = self.dot_offset();
        for [x, y] in &self.dots {
            canvas.disc([x + right, y + down], DOT_RADIUS, colour.mix(0.6));
        }
        for &centre in &self.markers {
            match shape {
                Shape::Disc => canvas.disc(centre, 0.95 * size, colour),
                // With few corners a shape covers less of its circle, so that is larger.
                Shape::Polygon { corners, turn } => {
                    canvas.polygon(centre, size * if corners < 5 { 1.2 } else { 0.95 }, corners, turn, colour)
                }
            }
        }
    }

    /// What stands for it in the legend, on a canvas of 8 by 3 mm.
    pub(super) fn key(&self) -> Layer {
        let mut key = Layer { style: self.style, solid: self.solid, ..Layer::default() };
        if !self.line.is_empty() {
            key.line = vec![[0.0, 1.5], [8.0, 1.5]];
        } else if !self.areas.is_empty() {
            key.areas = vec![vec![[1.0, 0.0], [7.0, 0.0], [7.0, 3.0], [1.0, 3.0]]];
        }
        if !self.markers.is_empty() {
            key.markers = vec![[4.0, 1.5]];
        }
        key
    }
}

fn is_upright([from, to]: &[Point; 2]) -> bool {
    from[0] == to[0]
}

/// An error bar with its two caps, as one line. plotters' own has a dot of its own at the mean.
fn capped(bar: &[Point; 2]) -> [Point; 6] {
    let [right, down] = if is_upright(bar) { [BAR_CAP, 0.0] } else { [0.0, BAR_CAP] };
    let [from, to] = bar.map(|[x, y]| [[x - right, y - down], [x + right, y + down]]);
    [from[0], from[1], bar[0], bar[1], to[0], to[1]]
}
