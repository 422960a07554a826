//! A log that has been read, and waits for what its sheet says about it.

use super::preamble::Start;
use crate::base::finding::Finding;
use crate::base::origin::Origin;
use crate::base::vocabulary::Statistic;
use crate::input::formats::Marks;
use crate::input::recognise::instruments::Instrument;
use crate::input::recognise::lexicon::ParsedHeader;
use crate::input::recognise::pairs::Pair;
use crate::input::recognise::scope::Scope;
use crate::input::recognise::values::Column;
use crate::model::study::{ColumnInterpretation, Field, FileContent, Log, OwnStatistic, Record, TableInterpretation};

pub struct SummedLog {
    pub instrument: Option<&'static Instrument>,
    /// The known pairs beside its samples, and the measurements between its steps.
    pub pairs: Vec<Pair>,
    /// One for each of its runs.
    pub(super) logs: Vec<Log>,
    pub(super) start: Option<Start>,
    pub(super) interpretation: TableInterpretation,
    pub(super) findings: Vec<Finding>,
}

impl SummedLog {
    /// The unit that the log states for one of its channels.
    pub fn unit_of(&self, field: Field) -> Option<&str> {
        let is_it = |column: &&ColumnInterpretation| column.meaning.is_some_and(|slot| slot.field == field);
        self.interpretation.columns.iter().filter(is_it).find(|column| !column.unit_assumed)?.unit.as_deref()
    }

    pub fn within(mut self, scope: &Scope, sheet: &Origin) -> FileContent {
        let preamble = self.dated(&scope.shared, sheet);
        let is_one_run = self.logs.len() == 1;
        for log in &mut self.logs {
            let name = preamble.text(Field::Run).map(str::to_owned);
            log.label = log.label.take().or(name).or(scope.title_id.clone());
            // A length in the name of a log is as often a diameter as a distance.
            log.implied = scope.implied.filtered(|entry| entry.slot.field != Field::Distance);
            log.captions = scope.captions.clone();

            // The mean friction that an instrument prints is a claim about its log, and no specimen's result.
            log.preamble = preamble.filtered(|entry| entry.slot.field != Field::Friction);
            for entry in preamble.entries().filter(|entry| entry.slot.field == Field::Friction) {
                log.statistics.push(OwnStatistic { statistic: Statistic::Mean, entry: entry.clone() });
            }
            if !is_one_run {
                log.statistics.clear();
            }
        }
        self.interpretation.columns.extend(scope.labels.iter().cloned());

        let mut content = FileContent { logs: self.logs, findings: self.findings, ..FileContent::default() };
        content.interpretation.tables.push(self.interpretation);
        content.interpretation.instrument = self.instrument.map(|instrument| instrument.name.clone());
        content
    }

    /// The pairs above the log, with the day of its start if they give no date.
    fn dated(&mut self, pairs: &Record, sheet: &Origin) -> Record {
        let mut record = pairs.clone();
        if let Some(Start { date, .. }) = &self.start
            && !record.has(Field::Date)
            && let Ok(column) = Column::new(&ParsedHeader::of_field(Field::Date), None, None)
        {
            let converted = column.convert(&date.cell, date.position.within(sheet), &Marks::default());
            record.0.extend(converted.entry.map(Into::into));
            self.findings.extend(converted.findings);
        }
        record
    }
}
