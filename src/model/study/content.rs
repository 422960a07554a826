//! What one file gives. Each kind of input has a list here, and the questions that hold for every kind are answered here.

use super::view::TableView;
use serde::{Deserialize, Serialize};

use super::{Headline, Interpretation, Log, RecordTable, Series, SourceKind, Trace};
use crate::base::finding::Finding;
use crate::base::origin::Origin;

/// Everything that one file gives, whatever the other files hold.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FileContent {
    pub interpretation: Interpretation,
    pub title: Option<String>,
    pub headlines: Vec<Headline>,
    pub tables: Vec<RecordTable>,
    pub logs: Vec<Log>,
    pub traces: Vec<Trace>,
    pub series: Vec<Series>,
    pub findings: Vec<Finding>,
    pub views: Vec<TableView>,
    /// The layouts that a finding is about, since they could not be used.
    pub refused_layouts: Vec<String>,
}

impl FileContent {
    /// That of a file which gives no data.
    pub fn of_kind(kind: SourceKind, findings: impl IntoIterator<Item = Finding>) -> FileContent {
        let interpretation = Interpretation { kind, ..Interpretation::default() };
        FileContent { interpretation, findings: findings.into_iter().collect(), ..FileContent::default() }
    }

    /// Adds what a further part of the file gives.
    pub fn append(&mut self, other: FileContent) {
        self.interpretation.tables.extend(other.interpretation.tables);
        self.interpretation.instrument = other.interpretation.instrument.or(self.interpretation.instrument.take());
        self.title = self.title.take().or(other.title);
        self.headlines.extend(other.headlines);
        self.tables.extend(other.tables);
        self.logs.extend(other.logs);
        self.traces.extend(other.traces);
        self.series.extend(other.series);
        self.findings.extend(other.findings);
        self.views.extend(other.views);
    }

    /// Keeps the data and the findings whose origin passes a test.
    pub fn retain(&mut self, keeps: impl Fn(&Origin) -> bool) {
        self.tables.retain(|table| keeps(&table.origin));
        self.logs.retain(|log| keeps(&log.origin));
        self.traces.retain(|trace| keeps(&trace.origin));
        self.series.retain(|series| keeps(&series.table));
        self.findings.retain(|finding| finding.origin.as_deref().is_none_or(&keeps));
    }

    /// Where each thing stands that an instrument recorded. A plan may name the file of any of them.
    pub fn recordings(&self) -> impl Iterator<Item = &Origin> {
        self.logs.iter().map(|log| &log.origin).chain(self.traces.iter().map(|trace| &trace.origin))
    }

    /// Whether it holds tests, and not just their conditions.
    pub fn has_tests(&self) -> bool {
        self.recordings().next().is_some() || self.tables.iter().any(|table| !table.rows.is_empty())
    }

    /// Whether it holds only recordings, which take little room however large their file is.
    pub fn is_only_recordings(&self) -> bool {
        self.recordings().next().is_some() && self.tables.is_empty()
    }

    /// Whether each surface that it measured is in another file too. Tables and logs are compared by their fingerprints.
    pub fn repeats_surfaces_of(&self, other: &FileContent) -> bool {
        self.traces.iter().all(|trace| other.traces.iter().any(|theirs| trace.repeats(theirs)))
    }
}
