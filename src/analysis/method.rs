//! Gathers the evidence of which test method a study used.

use crate::base::finding::{Cause, Finding, finding};
use crate::model::methods::{self, Quantities, TestMethod};
use crate::model::results::RunResult;
use crate::model::settings::StudySettings;
use crate::model::study::{Field, Study};

/// `runs` add what logs measured. They may be left out, to learn the method by which they are to be worked out.
pub fn of(study: &Study, settings: &StudySettings, runs: &[RunResult], findings: &mut Vec<Finding>) -> TestMethod {
    if let Some(key) = &settings.test_method {
        match TestMethod::try_from(key.clone()) {
            Ok(method) => return method,
            Err(detail) => {
                let origin = settings.origin_of("test_method");
                findings.push(finding!(Cause::BadSetting, detail = detail).at(&origin));
            }
        }
    }
    if study.specimens.is_empty() && study.runs.is_empty() {
        return TestMethod::UNSTATED;
    }

    let mut quantities = Quantities::default();
    for specimen in &study.specimens {
        quantities.add_record(&specimen.record);
    }
    for run in &study.runs {
        quantities.add_record(&run.record);
        quantities.add_record(&run.plan);
    }
    for run in runs {
        // A log may show its strokes without their length.
        let measured = [(Field::Load, run.load_n), (Field::Distance, run.distance_m), (Field::Stroke, run.cycles)];
        for (field, _) in measured.into_iter().filter(|(_, value)| value.is_some()) {
            quantities.add(field);
        }
    }
    methods::choose(&study.headlines, &quantities, findings)
}
