//! A study's report: one module for each thing that it can have to say.

mod changes;
mod conditions;
mod findings;
mod gears;
mod method;
mod models;
mod pivot;
mod profiles;
mod published;
mod responses;
mod runs;
mod sources;
mod specimens;
mod sweep;

use serde::{Deserialize, Serialize};

use super::document::{Attachment, Block, Document, Fact};
use super::labels::{Labels, level, with_unit};
use super::photo::Print;
use super::plot::Chart;
use crate::config::Settings;
use crate::digest::Sha256;
use crate::results::diff::Diff;
use crate::results::rows::split;
use crate::results::table::{FlatTable, RESULT_LISTS};
use crate::results::{Design, Results};
use crate::study::Field;
use crate::wording::{Wording, say};

/// What makes a result one particular report. With the same stamp, the same result gives the same bytes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Stamp {
    pub created: jiff::Timestamp,
    /// The day of `created` in the lab's time zone.
    pub date: jiff::civil::Date,
    pub version: String,
    /// Of the study's files.
    pub content: Sha256,
    pub approval: Option<Approval>,
    pub replaces: Option<Replaced>,
    pub corrects: Option<Corrected>,
}

impl Stamp {
    pub fn draft(created: &jiff::ZonedDateTime, content: Sha256) -> Stamp {
        Stamp {
            created: created.timestamp(),
            date: created.date(),
            version: crate::VERSION.to_owned(),
            content,
            approval: None,
            replaces: None,
            corrects: None,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Approval {
    pub by: String,
    pub date: jiff::civil::Date,
}

/// The issued report that this one takes the place of.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Replaced {
    pub content: Sha256,
    pub date: jiff::civil::Date,
    pub results: Box<Results>,
}

/// The earlier revision that was made from the same files and settings.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Corrected {
    pub revision: u32,
    pub version: String,
    /// Its results, as they were stored.
    pub document: String,
}

/// A report in the making.
pub struct Report<'a> {
    pub results: &'a Results,
    pub wording: &'static Wording,
    pub document: Document,
    /// The sentences of page one.
    pub summary: Vec<String>,
    main_figure: Option<Block>,
    /// Whether a table of t tests is printed.
    has_t_tests: bool,
}

impl<'a> Report<'a> {
    fn new(results: &'a Results, document: Document) -> Report<'a> {
        Report {
            results,
            wording: document.language.wording(),
            document,
            summary: Vec::new(),
            main_figure: None,
            has_t_tests: false,
        }
    }

    /// The names and units of the conditions in one design, or else in the first.
    pub fn labels(&self, design: impl Into<Option<&'a Design>>) -> Labels<'a> {
        let speed_unit = design.into().or(self.results.designs.first()).map_or("rpm", |design| &design.speed_unit);
        Labels { wording: self.wording, variables: &self.results.variables, speed_unit }
    }

    pub fn word(&self, key: &'static str) -> &'static str {
        self.wording.word(key)
    }

    pub fn name(&self, field: Field) -> String {
        self.wording.term("field", field)
    }

    /// Makes page one's next sentence start a line.
    pub fn break_summary(&mut self) {
        self.summary.push("\n".to_owned());
    }

    /// The first figure offered goes on page one; the others stay in their section.
    pub fn figure(&mut self, section: &'static str, caption: String, charts: Vec<Chart>) {
        match (self.document.figure(caption, charts), &self.main_figure) {
            (Some(figure), Some(_)) => self.document.add(section, figure),
            (figure, None) => self.main_figure = figure,
            (None, _) => {}
        }
    }

    /// The unit that a column of this meaning was written in, where the files agree on one.
    pub fn written_unit(&self, test: impl Fn(crate::study::Slot) -> bool) -> Option<&str> {
        let tables = self.results.sources.iter().flat_map(|source| &source.reading.tables);
        let mut units = tables
            .flat_map(|table| &table.columns)
            .filter(|column| column.meaning.is_some_and(&test))
            .map(|column| column.unit.as_deref());
        units.next()?.filter(|&first| units.all(|other| other == Some(first)))
    }
}

/// The smallest and the largest of some things, by a number.
pub fn extremes<T: Copy>(items: impl Iterator<Item = (T, f64)> + Clone) -> Option<[(T, f64); 2]> {
    Some([items.clone().min_by(|a, b| a.1.total_cmp(&b.1))?, items.max_by(|a, b| a.1.total_cmp(&b.1))?])
}

/// "2.01 to 32.0 mm³", or the one value where all print alike.
pub fn span(values: impl Iterator<Item = f64> + Clone, unit: &str, wording: &Wording) -> Option<String> {
    let [low, high] = extremes(values.map(|value| ((), value)))?.map(|((), value)| wording.digits(value, 3));
    Some(with_unit(&if low == high { low } else { say!(wording, "word.span", low = low, high = high) }, unit))
}

fn identifier(study: &str, revision: Option<u32>, content: &Sha256) -> String {
    let revision = revision.map(|number| format!(" · r{number}")).unwrap_or_default();
    format!("{}{revision} · {}", crate::wording::excerpt(study), content.short())
}

/// What a study found, in a sentence or two of its summary.
pub fn result_line(results: &Results, settings: &Settings) -> String {
    let mut document =
        Document::new("front.test_report", String::new(), settings.language, settings, jiff::Timestamp::UNIX_EPOCH);
    document.draws_figures = false;
    let mut report = Report::new(results, document);

    for write in
        [responses::lead_sentences, runs::write, profiles::write, models::write, gears::write, published::write]
    {
        write(&mut report);
        if !report.summary.is_empty() {
            break;
        }
    }
    report.summary.truncate(2);
    report.summary.join(" ")
}

pub fn study_report(results: &Results, settings: &Settings, stamp: &Stamp, photos: &[Print]) -> Document {
    let title = results.particulars.title.clone().unwrap_or_else(|| results.study.clone());
    let document = Document::new("front.test_report", title, results.language, settings, stamp.created);
    let mut report = Report::new(results, document);
    conditions::write(&mut report);
    runs::lead(&mut report);
    responses::write_results(&mut report);
    specimens::write(&mut report);
    profiles::write(&mut report);
    runs::write(&mut report);
    models::write(&mut report);
    gears::write(&mut report);
    responses::write_statistics(&mut report);
    published::write(&mut report);
    method::write(&mut report);
    sources::write(&mut report, photos);
    let Report { mut document, summary, main_figure, wording, .. } = report;
    document.paragraph(
        "summary",
        if summary.is_empty() {
            say!(wording, "summary.nothing")
        } else {
            summary.join(" ").replace(" \n ", "\n").trim().to_owned()
        },
    );
    findings::write(&mut document, &results.findings, main_figure.is_some());
    main_figure.into_iter().for_each(|figure| document.add("summary", figure));
    front_and_back(&mut document, results, stamp);
    let json = serde_json::to_string(results).unwrap_or_default();
    if let Some(corrected) = &stamp.corrects {
        changes::corrections(&mut document, corrected, results, &json, stamp);
    }
    for list in split(&json)
        .map(|parts| parts.lists)
        .unwrap_or_default()
        .iter()
        .filter(|list| RESULT_LISTS.contains(&list.name.as_str()) && !list.rows.is_empty())
    {
        let table = FlatTable::new(&list.name, list.values());
        let path = format!("{}.csv", table.name);
        document.files.insert(format!("/{path}"), table.to_csv());
        document
            .attachments
            .push(Attachment { path, description: say!(wording, "front.attachment", name = &table.name) });
    }
    document.files.insert("/results.json".to_owned(), json.into_bytes());
    document
}

/// What ISO/IEC 17025 asks a report to state about itself.
fn front_and_back(document: &mut Document, results: &Results, stamp: &Stamp) {
    let (wording, stated) = (results.language.wording(), &results.particulars);
    document.identifier = identifier(&results.study, results.revision, &stamp.content);
    document.draft = stamp.approval.is_none();
    document.state = wording.word(if document.draft { "front.draft" } else { "front.issued" }).to_owned();
    document.fact("front.study", stated.title.as_ref().map(|_| results.study.clone()));
    document.fact(
        "front.revision",
        results.revision.map(|number| {
            say!(wording, "front.revision_of", number = number.to_string(), date = stamp.date.to_string())
        }),
    );
    document.fact("front.customer", stated.customer.clone());
    document.fact("front.item", stated.item.clone());
    document.fact("front.method", stated.method.clone().or_else(|| method::named(results)));
    document.fact("front.deviations", stated.deviations.clone());
    document.fact("front.equipment", stated.equipment.clone());
    document.fact("front.received", stated.received_date.clone());
    document.fact("front.tested", stated.test_date.clone());
    document.fact("front.issue_date", stamp.approval.as_ref().map(|approval| approval.date.to_string()));
    if let Some(old) = &stamp.replaces {
        let name = identifier(&old.results.study, old.results.revision, &old.content);
        document.fact("front.replaces", say!(wording, "front.issued_on", report = name, date = old.date.to_string()));
        changes::since_issue(document, &Diff::between(&old.results, results));
    }
    document.statements.extend(stated.credit.iter().map(|credit| say!(wording, "statement.credit", credit = credit)));
    document.statements.push(say!(wording, "statement.items"));
    document.statements.push(say!(wording, "statement.made", version = &stamp.version));
    let approved = stamp.approval.as_ref().map(|approval| format!("{}, {}", approval.by, approval.date));
    let signature = |label: &'static str, value: Option<String>| Fact {
        label: wording.word(label).to_owned(),
        value: value.unwrap_or_default(),
    };
    document.signatures = vec![
        signature("front.tested_by", stated.tested_by.clone()),
        signature("front.approved_by", approved.or_else(|| Some(say!(wording, "front.not_approved")))),
    ];
}
