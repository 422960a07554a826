//! An SVG that plotters draws on, measured in mm.

use std::collections::BTreeMap;

use plotters::coord::Shift;
use plotters::element::{Circle, DashedPathElement, PathElement, Polygon};
use plotters::prelude::{Color, DrawingArea, IntoDrawingArea, RGBColor, SVGBackend};

/// plotters rounds to whole pixels, so plots are drawn large.
const PIXELS_PER_MM: f64 = 20.0;

/// What lies off the scale is cut off by the frame. It is kept this near, in mm, so that a line to it has few dashes.
const FARTHEST: f64 = 2000.0;

/// An x and a y. On a canvas they run from its top left corner.
pub type Point = [f64; 2];

/// The images of a document, by path.
pub type Files = BTreeMap<String, Vec<u8>>;

/// The lengths of a dash and of its gap.
#[derive(Debug, Clone, Copy)]
pub struct Dashes {
    pub on: f64,
    pub off: f64,
}

/// Drawing into a string cannot fail, so plotters' results are dropped throughout.
pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn pixels(millimetres: f64) -> i32 {
    (millimetres.clamp(-FARTHEST, FARTHEST) * PIXELS_PER_MM).round() as i32
}

fn pixel([x, y]: Point) -> (i32, i32) {
    (pixels(x), pixels(y))
}

fn path(points: &[Point]) -> Vec<(i32, i32)> {
    points.iter().copied().map(pixel).collect()
}

impl Canvas<'_> {
    /// Draws an SVG of a size, and gives the path that it is filed under.
    pub fn file(size: Point, files: &mut Files, draw: impl FnOnce(&Canvas<'_>)) -> String {
        let mut text = String::new();
        let [width, height] = size.map(|length| pixels(length) as u32);
        draw(&Canvas(SVGBackend::with_string(&mut text, (width, height)).into_drawing_area()));

        // Typst keeps every path that it has ever seen, so a long-lived process must not keep making up new ones.
        let name = format!("/plots/{}.svg", files.len());
        files.insert(name.clone(), text.into_bytes());
        name
    }

    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64, dashes: Option<Dashes>) {
        let style = colour.stroke_width(pixels(width) as u32);
        match dashes {
            Some(Dashes { on, off }) => {
                self.0.draw(&DashedPathElement::new(path(points), pixels(on), pixels(off), style)).ok()
            }
            None => self.0.draw(&PathElement::new(path(points), style)).ok(),
        };
    }

    pub fn area(&self, outline: &[Point], colour: impl Color) {
        self.0.draw(&Polygon::new(path(outline), colour.filled())).ok();
    }

    pub fn disc(&self, centre: Point, radius: f64, colour: impl Color) {
        self.0.draw(&Circle::new(pixel(centre), pixels(radius), colour.filled())).ok();
    }

    /// A regular polygon with a corner at the top, after turning it clockwise by so many of its corners.
    pub fn polygon(&self, [x, y]: Point, radius: f64, corners: u8, turn: f64, colour: RGBColor) {
        let angles = (0..corners).map(|corner| (f64::from(corner) + turn) * std::f64::consts::TAU / f64::from(corners));
        let outline: Vec<Point> =
            angles.map(|angle| [x + radius * libm::sin(angle), y - radius * libm::cos(angle)]).collect();
        self.area(&outline, colour);
    }
}
