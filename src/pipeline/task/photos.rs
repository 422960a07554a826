//! Chooses the photos that a report shows, and says why any other is left out.

use super::Task;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::input::formats::is_named_as_photo;
use crate::model::results::Source;
use crate::model::settings::StudySettings;
use crate::model::study::SourceKind;
use crate::pipeline::setback::Stage;
use crate::report::{MOST_PHOTOS, PreparedPhoto, PrintFault};

/// Each photo is a stage of its own, so one that hangs or exhausts the memory costs only itself.
pub fn prints(
    task: &Task,
    sources: &[Source],
    study: &StudySettings,
    findings: &mut Vec<Finding>,
    enter: &mut dyn FnMut(Stage),
) -> Vec<PreparedPhoto> {
    let mut prints = Vec::new();
    let mut surplus = Vec::new();
    for Source { path, interpretation, .. } in sources {
        let is_unknown_photo = interpretation.kind == SourceKind::Attachment && is_named_as_photo(path);
        if interpretation.kind != SourceKind::Photo && !is_unknown_photo || study.for_file(path).ignore {
            continue;
        }
        // A photo that is not there to be read has a finding already.
        let Some(local) = task.local_path(path) else { continue };
        if prints.len() == MOST_PHOTOS {
            surplus.push(path.as_str());
            continue;
        }

        enter(Stage::File(path.clone()));
        let print = if is_unknown_photo { Err(PrintFault::Unsupported) } else { PreparedPhoto::of_file(local, path) };
        match print {
            Ok(print) => prints.push(print),
            Err(fault) => findings.push(explain(fault).at(&Origin::file(path))),
        }
    }

    if let Some(first) = surplus.first() {
        let origin = Origin::file(first);
        findings.push(finding!(Cause::SurplusPhotos, limit = MOST_PHOTOS, names = surplus).at(&origin));
    }
    prints
}

fn explain(fault: PrintFault) -> Finding {
    match fault {
        PrintFault::Unsupported => finding!(Cause::PhotoUnsupported),
        PrintFault::TooLarge => finding!(Cause::PhotoTooLarge),
        PrintFault::Damaged => finding!(Cause::PhotoDamaged),
    }
}
