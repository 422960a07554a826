//! An SVG that plotters draws on, measured in mm.

use std::cell::RefCell;
use std::collections::BTreeMap;

use plotters::element::{Circle, DashedPathElement, Drawable, PathElement, PointCollection, Polygon};
use plotters::prelude::{Color, DrawingBackend, RGBColor, SVGBackend};

/// plotters rounds to whole pixels, so plots are drawn large.
const PIXELS_PER_MM: f64 = 20.0;

/// What lies off the scale is cut off by the SVG's edge. It is kept this near, in mm, so that a line to it has few dashes.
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
pub struct Canvas<'a>(RefCell<SVGBackend<'a>>);

fn pixels(millimetres: f64) -> i32 {
    (millimetres.clamp(-FARTHEST, FARTHEST) * PIXELS_PER_MM).round() as i32
}

fn pixel([x, y]: Point) -> (i32, i32) {
    (pixels(x), pixels(y))
}

fn path(points: &[Point]) -> Vec<(i32, i32)> {
    points.iter().copied().map(pixel).collect()
}

impl<'a> Canvas<'a> {
    /// Draws an SVG of a size, and gives the path that it is filed under.
    pub fn file(size: Point, files: &mut Files, draw: impl FnOnce(&Canvas<'_>)) -> String {
        let mut text = String::new();
        let [width, height] = size.map(|length| pixels(length) as u32);
        draw(&Canvas(RefCell::new(SVGBackend::with_string(&mut text, (width, height)))));

        // Typst keeps every path that it has ever seen, so a long-lived process must not keep making up new ones.
        let name = format!("/plots/{}.svg", files.len());
        files.insert(name.clone(), text.into_bytes());
        name
    }

    /// A drawing area would move each point that is off the scale onto the frame, and so bend the line to it.
    fn draw<E>(&self, element: &E)
    where
        E: Drawable<SVGBackend<'a>>,
        for<'e> &'e E: PointCollection<'e, (i32, i32)>,
    {
        let points = element.point_iter().into_iter().map(|point| *std::borrow::Borrow::borrow(&point));
        let mut backend = self.0.borrow_mut();
        let size = backend.get_size();
        element.draw(points, &mut backend, size).ok();
    }

    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64, dashes: Option<Dashes>) {
        let style = colour.stroke_width(pixels(width) as u32);
        match dashes {
            Some(Dashes { on, off }) => {
                self.draw(&DashedPathElement::new(path(points), pixels(on), pixels(off), style))
            }
            None => self.draw(&PathElement::new(path(points), style)),
        }
    }

    pub fn area(&self, outline: &[Point], colour: impl Color) {
        self.draw(&Polygon::new(path(outline), colour.filled()));
    }

    pub fn disc(&self, centre: Point, radius: f64, colour: impl Color) {
        self.draw(&Circle::new(pixel(centre), pixels(radius), colour.filled()));
    }

    /// A regular polygon with a corner at the top, after turning it clockwise by so many of its corners.
    pub fn polygon(&self, [x, y]: Point, radius: f64, corners: u8, turn: f64, colour: RGBColor) {
        let angles = (0..corners).map(|corner| (f64::from(corner) + turn) * std::f64::consts::TAU / f64::from(corners));
        let outline: Vec<Point> =
            angles.map(|angle| [x + radius * libm::sin(angle), y - radius * libm::cos(angle)]).collect();
        self.area(&outline, colour);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_its_slope_as_it_leaves_the_frame() {
        let mut files = Files::new();
        let line = [[0.0, 10.0], [10.0, -30.0]];
        let name = Canvas::file([10.0, 10.0], &mut files, |canvas| canvas.line(&line, RGBColor(0, 0, 0), 0.3, None));
        assert!(String::from_utf8_lossy(&files[&name]).contains("0,200 200,-600"));
    }
}
