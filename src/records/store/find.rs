//! Finds studies by material, date, status, specimen and text.

use jiff::civil::Date;
use rusqlite::params;

use super::revisions::all_where;
use super::{Revision, State, Store};
use crate::base::error::Result;
use crate::base::finding::Status;
use crate::base::text::folded;
use crate::base::variant::name_of;
use crate::model::study::IdKey;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Filter {
    /// Part of a material's name.
    pub material: Option<String>,
    pub since: Option<Date>,
    pub until: Option<Date>,
    pub status: Option<Status>,
    /// That of the current revision. Without it, all but retired studies pass.
    pub state: Option<State>,
    /// An id in any revision of the study.
    pub specimen: Option<String>,
    /// Part of the study's name, title, customer, item, materials or other particulars.
    pub text: Option<String>,
}

const PASSING: &str = "s.is_current
    AND (?1 IS NULL OR r.status = ?1)
    AND (?2 IS NULL OR coalesce(r.tested_on, r.created_on) >= ?2)
    AND (?3 IS NULL OR coalesce(r.tested_on, r.created_on) <= ?3)
    AND (?4 IS NULL OR EXISTS (SELECT 1 FROM revision_terms t WHERE t.revision_id = r.id AND t.kind = 'material' AND instr(term, ?4)))
    AND (?5 IS NULL OR instr(lower(s.name), ?5)
        OR EXISTS (SELECT 1 FROM revision_terms t WHERE t.revision_id = r.id AND t.kind = 'text' AND instr(term, ?5)))
    AND (?6 IS NULL OR EXISTS (SELECT 1 FROM revisions other CROSS JOIN revision_terms t ON t.revision_id = other.id
        WHERE other.study = r.study AND t.kind = 'specimen' AND term = ?6))
    ORDER BY s.name";

impl Store {
    /// The current revision of each study that passes the filter, by name.
    pub fn list(&self, filter: &Filter) -> Result<Vec<Revision>> {
        let values = params![
            filter.status.map(name_of),
            filter.since.map(|date| date.to_string()),
            filter.until.map(|date| date.to_string()),
            filter.material.as_deref().map(folded),
            filter.text.as_deref().map(folded),
            filter.specimen.as_deref().map(|id| IdKey::new(id).as_str().to_owned()),
        ];
        let mut found = all_where(&self.connection, PASSING, values)?;
        found.retain(|revision| filter.state.map_or(revision.state != State::Retired, |state| revision.state == state));
        Ok(found)
    }

    /// The current revision of every study, retired or not, by name.
    pub fn all_current(&self) -> Result<Vec<Revision>> {
        all_where(&self.connection, "s.is_current ORDER BY s.name", [])
    }
}
