//! The curves of the results other than mass, whose weighings have a figure beside the specimens.

use super::Report;
use crate::base::grouping::grouped;
use crate::base::wording::say;
use crate::model::results::{Curve, Response};
use crate::report::document::SectionName;
use crate::report::labels::in_sentence;
use crate::report::plot::{Axis, Chart, Layer, MOST_STYLES, Scale};

const MOST_CURVES: usize = 60;
const MOST_FIGURES: usize = 6;

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let others = results.curves.iter().filter(|curve| curve.response != Response::MassLossMg);
    for ((response, axis), curves) in
        grouped(others, |curve| (&curve.response, &curve.axis)).into_iter().take(MOST_FIGURES)
    {
        let labels = report.labels(None);
        let name = match response.variable(&results.variables) {
            Some(own) => in_sentence(&own.name),
            None => report.name(response.field()),
        };
        let x = Axis::new(&labels.name(axis), labels.unit(axis), Scale::FromZero);
        let y = Axis::new(&name, response.unit(&results.variables), Scale::FromZero);

        let caption = say!(report.wording, "results.curves", name = name);
        report.figure(SectionName::Results, caption, vec![Chart { x, y, layers: layers(&curves), ..Chart::default() }]);
    }
}

fn layers(curves: &[&Curve]) -> Vec<Layer> {
    let mut layers = Vec::new();
    for curve in curves.iter().take(MOST_CURVES) {
        // Curves that are too many to tell apart all look alike.
        let (label, style) =
            if curves.len() <= MOST_STYLES { (Some(curve.specimen.clone()), layers.len()) } else { (None, 0) };
        layers.push(Layer { label, style, markers: curve.line.clone(), line: curve.line.clone(), ..Layer::default() });
    }
    layers
}
