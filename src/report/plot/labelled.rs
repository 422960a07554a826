//! A figure as an SVG of its own, with its labels as text that can be edited. It is laid out as `plot.typ` does it.

use super::{Files, Legend, Plot, Point};

// Sizes are in mm.
const FONT_SIZE: f64 = 3.0;
const GAP: f64 = 2.0;
/// The room above a frame, without a title and with one, and the room below it.
const ABOVE: f64 = 2.5;
const TITLED: f64 = 6.5;
const BELOW: f64 = 10.0;
const LEGEND_LINE: f64 = 4.5;

#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
    End,
}

struct Svg<'a> {
    body: String,
    files: &'a Files,
}

/// A text with all that XML forbids or gives a meaning to made harmless.
fn escaped(text: &str) -> String {
    let allowed: String = text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    quick_xml::escape::escape(allowed.as_str()).into_owned()
}

/// Roughly, since the font is the reader's.
fn length(text: &str) -> f64 {
    0.5 * FONT_SIZE * text.chars().count() as f64
}

impl Svg<'_> {
    /// `y` is the middle of the line, and `more` holds further attributes.
    fn text(&mut self, [x, y]: Point, anchor: Anchor, more: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let baseline = y + 0.3 * FONT_SIZE;
        let text = escaped(text);
        self.body += &format!("<text x=\"{x:.2}\" y=\"{baseline:.2}\" text-anchor=\"{anchor}\"{more}>{text}</text>\n");
    }

    /// Nests one of our own images, which also cuts off what lies beyond it.
    fn image(&mut self, path: &str, [x, y]: Point, [width, height]: Point) {
        let image = String::from_utf8_lossy(self.files.get(path).map_or(&[][..], Vec::as_slice));
        if let Some(start) = image.find("viewBox") {
            self.body += &format!(
                "<svg x=\"{x:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" {}",
                &image[start..]
            );
        }
    }

    /// `[left, top]` is the corner of its frame.
    fn plot(&mut self, plot: &Plot, [left, top]: Point) {
        const BOLD: &str = " font-weight=\"bold\"";
        let centre = left + plot.width / 2.0;
        let middle = top + plot.height / 2.0;
        let bottom = top + plot.height;
        self.image(&plot.image, [left, top], [plot.width, plot.height]);
        if let Some(title) = &plot.title {
            self.text([centre, top - 3.5], Anchor::Middle, BOLD, title);
        }

        for tick in &plot.x.ticks {
            self.text([left + tick.at * plot.width, bottom + 2.5], Anchor::Middle, "", &tick.label);
        }
        for tick in &plot.y.ticks {
            self.text([left - 1.3, bottom - tick.at * plot.height], Anchor::End, "", &tick.label);
        }
        for name in &plot.labels {
            let (offset, anchor) = if name.runs_left(plot.width) { (-1.5, Anchor::End) } else { (3.0, Anchor::Start) };
            self.text([left + name.x + offset, top + name.y], anchor, BOLD, &name.text);
        }

        let edge = left - margin(plot) + 2.0;
        self.text([centre, bottom + 7.0], Anchor::Middle, "", &plot.x.title);
        self.text(
            [edge, middle],
            Anchor::Middle,
            &format!(" transform=\"rotate(-90 {edge:.2} {middle:.2})\""),
            &plot.y.title,
        );
    }

    /// Sets the entries in centred lines from `top` down, and gives where they end.
    fn legend(&mut self, legend: &[Legend], width: f64, mut top: f64) -> f64 {
        let room = |entry: &Legend| 9.0 + length(&entry.label) + 2.0 * GAP;
        let mut rest = legend;
        while !rest.is_empty() {
            let fits = |count: &usize| rest[..*count].iter().map(room).sum::<f64>() <= width;
            let (line, later) = rest.split_at((2..=rest.len()).take_while(fits).last().unwrap_or(1));

            let mut left = ((width - line.iter().map(room).sum::<f64>()) / 2.0).max(0.0);
            for entry in line {
                self.image(&entry.image, [left, top], [8.0, 3.0]);
                self.text([left + 9.0, top + 1.5], Anchor::Start, "", &entry.label);
                left += room(entry);
            }
            rest = later;
            top += LEGEND_LINE;
        }
        top
    }
}

/// Text in an SVG does not wrap, so the longest label must fit on one line.
fn margin(plot: &Plot) -> f64 {
    plot.y.ticks.iter().map(|tick| length(&tick.label) + GAP).fold(plot.margin, f64::max)
}

/// The caption becomes the image's title, and is not drawn: a thesis or a paper sets its own.
pub fn labelled(caption: &str, plots: &[Plot], legend: &[Legend], files: &Files) -> String {
    let mut svg = Svg { body: String::new(), files };
    let top = if plots.iter().any(|plot| plot.title.is_some()) { TITLED } else { ABOVE };
    let mut width = 0.0;
    let mut height = 0.0f64;
    for plot in plots {
        svg.plot(plot, [width + margin(plot), top]);
        width += margin(plot) + plot.width + 1.0 + GAP;
        height = height.max(top + plot.height + BELOW);
    }
    let height = svg.legend(legend, width, height);

    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.2}mm\" height=\"{height:.2}mm\" viewBox=\"0 0 {width:.2} {height:.2}\" \
         font-family=\"'Libertinus Serif', 'Times New Roman', serif\" font-size=\"{FONT_SIZE}\">\n<title>{}</title>\n{}</svg>\n",
        escaped(caption),
        svg.body
    )
}
