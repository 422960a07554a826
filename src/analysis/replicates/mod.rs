//! Answers one question: which tests are replicates of one another?
//!
//! Tests are replicates unless something parts them. Reading and joining only record what the files say; all judging is
//! here, in this order:
//!
//! 1. [`name_subjects`] finds what ids and the names of logs say was tested.
//! 2. [`levels`] takes readings that scatter round one set value as one level of a condition.
//! 3. [`promote`] makes a factor of a title, a name or a property that parts tests which would otherwise be pooled.
//! 4. [`warn_of_pooled_runs`] looks at the groups that came of it, for logs that measured different conditions.

mod factors;
mod ids;
pub mod levels;
mod log_names;
mod pooled_runs;

pub use self::factors::scatter_of;
pub use self::factors::{own_variables, promote};
pub use self::pooled_runs::warn_of_pooled_runs;
use crate::base::finding::Finding;
use crate::model::study::Study;

/// The study, with a caption for each specimen whose id names what was tested, and a group for each such log.
pub fn name_subjects(mut study: Study, findings: &mut Vec<Finding>) -> Study {
    ids::add_captions(&mut study.specimens);
    log_names::group_by_subject(&mut study.runs, findings);
    study
}
