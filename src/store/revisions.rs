//! Writes and reads revisions and approvals.

use jiff::civil::Date;
use jiff::{Timestamp, ZonedDateTime};
use rusqlite::{Connection, OptionalExtension, Params, Row, TransactionBehavior, params};
use serde::{Deserialize, Serialize};

use super::chain::{Sealed, seal};
use super::report_name::report_file;
use super::terms::Findable;
use super::{Packed, Store};
use crate::config::nearest;
use crate::digest::Sha256;
use crate::error::{Result, refused};
use crate::finding::{Status, name_of, named};
use crate::results::{Results, rows};
use crate::text::{composed, decomposed};

/// The list under which a result's keys that are not lists are stored.
const FRAME: &str = "document";

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FileRole {
    /// A file of the study. The others are the lab's, as they were when the report was made.
    Input,
    Logo,
    Template,
    Font,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredFile {
    pub role: FileRole,
    pub path: String,
    /// `None` where the file could not be copied.
    pub sha256: Option<Sha256>,
    pub size: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Issue {
    pub by: String,
    pub at: Timestamp,
    #[serde(skip)]
    pub on: Date,
    pub pdf_sha256: Sha256,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Revision {
    #[serde(skip)]
    pub id: i64,
    pub study: String,
    #[serde(rename = "revision")]
    pub number: u32,
    pub status: Status,
    pub created_at: Timestamp,
    #[serde(skip)]
    pub created_on: Date,
    pub created_by: String,
    pub version: String,
    pub title: Option<String>,
    pub tested_on: Option<String>,
    pub materials: Option<String>,
    /// What went wrong outside the data, as the pipeline wrote it down.
    #[serde(skip)]
    pub setbacks: String,
    pub report_file: String,
    pub content_sha256: Sha256,
    pub settings_sha256: Sha256,
    /// Of the draft.
    pub pdf_sha256: Sha256,
    pub approval: Option<Issue>,
}

impl Revision {
    /// The report as it was issued, or else its draft.
    pub fn report(&self) -> &Sha256 {
        self.approval.as_ref().map_or(&self.pdf_sha256, |issue| &issue.pdf_sha256)
    }

    /// A name for files made from it.
    pub fn file_stem(&self) -> &str {
        std::path::Path::new(&self.report_file).file_stem().and_then(|stem| stem.to_str()).unwrap_or("study")
    }

    /// The day of the tests, or else of the revision.
    pub fn date(&self) -> String {
        self.tested_on.clone().unwrap_or_else(|| self.created_on.to_string())
    }
}

pub struct NewRevision<'a> {
    pub study: &'a str,
    pub number: u32,
    pub created: &'a ZonedDateTime,
    pub content: &'a Sha256,
    /// The issued revision that its report says it replaces.
    pub replaces: Option<u32>,
    pub files: Vec<StoredFile>,
    pub setbacks: String,
    pub results: &'a str,
    pub settings: Packed,
    pub pdf: Packed,
    /// Those of `files` that the database does not hold yet.
    pub originals: Vec<Packed>,
}

pub(super) const SELECT: &str = "SELECT r.id, study, number, status, created_at, created_on, r.created_by, r.version, title, tested_on, materials,
    setbacks, report_file, content_sha256, settings_sha256, r.pdf_sha256, approved_by, approved_at, approved_on, a.pdf_sha256
    FROM revisions r LEFT JOIN approvals a ON a.revision_id = r.id";

pub(super) fn revision(row: &Row<'_>) -> rusqlite::Result<Revision> {
    fn parsed<T: serde::de::DeserializeOwned>(row: &Row<'_>, at: usize) -> rusqlite::Result<T> {
        named(&row.get::<_, String>(at)?).ok_or(rusqlite::Error::InvalidColumnType(
            at,
            "revisions".to_owned(),
            rusqlite::types::Type::Text,
        ))
    }
    let issue = |by: String| {
        rusqlite::Result::<Issue>::Ok(Issue {
            by,
            at: parsed(row, 17)?,
            on: parsed(row, 18)?,
            pdf_sha256: Sha256(row.get(19)?),
        })
    };
    Ok(Revision {
        id: row.get(0)?,
        study: row.get(1)?,
        number: row.get(2)?,
        status: parsed(row, 3)?,
        created_at: parsed(row, 4)?,
        created_on: parsed(row, 5)?,
        created_by: row.get(6)?,
        version: row.get(7)?,
        title: row.get(8)?,
        tested_on: row.get(9)?,
        materials: row.get(10)?,
        setbacks: row.get(11)?,
        report_file: row.get(12)?,
        content_sha256: Sha256(row.get(13)?),
        settings_sha256: Sha256(row.get(14)?),
        pdf_sha256: Sha256(row.get(15)?),
        approval: row.get::<_, Option<String>>(16)?.map(issue).transpose()?,
    })
}

fn last_where(connection: &Connection, condition: &str, params: impl Params) -> Result<Option<Revision>> {
    Ok(connection
        .prepare_cached(&format!("{SELECT} WHERE {condition} ORDER BY number DESC LIMIT 1"))?
        .query_row(params, revision)
        .optional()?)
}

const ISSUED: &str = "study = ? AND approved_by IS NOT NULL";

impl Store {
    /// A study is found however the accents in its name are encoded.
    pub fn latest(&self, study: &str) -> Result<Option<Revision>> {
        match last_where(&self.connection, "study = ?", [study])? {
            None if !study.is_ascii() => {
                last_where(&self.connection, "study IN (?, ?)", [composed(study), decomposed(study)])
            }
            found => Ok(found),
        }
    }

    /// The study's last revision that was approved.
    pub fn issued(&self, study: &str) -> Result<Option<Revision>> {
        last_where(&self.connection, ISSUED, [study])
    }

    pub fn revision_by_id(&self, id: i64) -> Result<Option<Revision>> {
        last_where(&self.connection, "r.id = ?", [id])
    }

    /// The revision whose draft or issued report has this hash.
    pub fn revision_with_report(&self, pdf: &Sha256) -> Result<Option<Revision>> {
        last_where(&self.connection, "r.pdf_sha256 = ?1 OR a.pdf_sha256 = ?1", [&pdf.0])
    }

    /// A revision that a person names; the latest where no number is given.
    pub fn find(&self, study: &str, number: Option<u32>) -> Result<Revision> {
        let Some(latest) = self.latest(study)?.or(self.latest(study.trim_end_matches(['/', '\\']))?) else {
            let mut statement = self.connection.prepare("SELECT DISTINCT study FROM revisions")?;
            let names: Vec<String> = statement.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<_>>()?;
            let hint = nearest(study, names.iter().map(String::as_str))
                .map(|name| format!("; did you mean `{name}`?"))
                .unwrap_or_default();
            return Err(refused!("there is no study `{study}` in {}{hint}", self.path.display()));
        };
        let Some(number) = number else { return Ok(latest) };
        let found = last_where(&self.connection, "study = ? AND number = ?", params![latest.study, number])?;
        found.ok_or_else(|| refused!("`{study}` has no revision {number}; its latest is {}", latest.number))
    }

    pub fn files_of(&self, revision: &Revision) -> Result<Vec<StoredFile>> {
        let mut statement = self.connection.prepare_cached(
            "SELECT role, path, sha256, size FROM revision_files WHERE revision_id = ? ORDER BY role, path",
        )?;
        let file = |row: &Row<'_>| {
            let role = named(&row.get::<_, String>(0)?).unwrap_or(FileRole::Input);
            Ok(StoredFile {
                role,
                path: row.get(1)?,
                sha256: row.get::<_, Option<String>>(2)?.map(Sha256),
                size: row.get::<_, i64>(3)? as u64,
            })
        };
        Ok(statement.query_map([revision.id], file)?.collect::<rusqlite::Result<_>>()?)
    }

    /// The rows of one list of a revision's result, as JSON texts.
    pub fn rows_of(&self, revision: &Revision, list: &str) -> Result<Vec<String>> {
        let mut statement = self
            .connection
            .prepare_cached("SELECT data FROM results WHERE revision_id = ? AND list = ? ORDER BY position")?;
        Ok(statement.query_map(params![revision.id, list], |row| row.get(0))?.collect::<rusqlite::Result<_>>()?)
    }

    /// A revision's result document, exactly as it was computed.
    pub fn document(&self, revision: &Revision) -> Result<String> {
        let frame: serde_json::Map<String, serde_json::Value> =
            serde_json::from_str(&self.rows_of(revision, FRAME)?.concat())?;
        let mut fields = Vec::new();
        for (name, value) in frame {
            let value = if value.is_array() {
                format!("[{}]", self.rows_of(revision, &name)?.join(","))
            } else {
                value.to_string()
            };
            fields.push(format!("{}:{value}", serde_json::Value::from(name)));
        }
        Ok(format!("{{{}}}", fields.join(",")))
    }

    pub fn results(&self, revision: &Revision) -> Result<Results> {
        Ok(serde_json::from_str(&self.document(revision)?)?)
    }

    /// Stores a revision whole, or not at all. Gives `None` if the study was approved since its report was made, so
    /// that the report names the wrong one as replaced.
    pub fn add_revision(&mut self, new: NewRevision<'_>) -> Result<Option<Revision>> {
        let (findable, parts): (Findable, _) = (serde_json::from_str(new.results)?, rows::split(new.results)?);
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let previous = last_where(&transaction, "study = ?", [new.study])?;
        let issued = last_where(&transaction, ISSUED, [new.study])?;
        if issued.map(|issued| issued.number) != new.replaces
            || previous.as_ref().map_or(1, |previous| previous.number + 1) != new.number
        {
            return Ok(None);
        }
        let report_file =
            previous.map_or_else(|| report_file(&transaction, new.study), |previous| Ok(previous.report_file))?;
        let (settings, pdf) = (new.settings.sha256.0.clone(), new.pdf.sha256.0.clone());
        for file in new.originals.into_iter().chain([new.settings, new.pdf]) {
            file.store(&transaction)?;
        }
        let stated = &findable.particulars;
        let tested_on = stated
            .test_date
            .as_deref()
            .and_then(|date| crate::read::parse_date(date.split(" – ").next()?))
            .map(|parsed| parsed.date.to_string());
        let materials =
            Some(findable.texts(crate::study::Field::Material).into_iter().take(20).collect::<Vec<_>>().join(", "))
                .filter(|names| !names.is_empty());
        transaction
            .prepare_cached("INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?
            .execute(params![
                new.study,
                new.number,
                format!("{:.0}", new.created.timestamp()),
                new.created.date().to_string(),
                crate::platform::user_name(),
                crate::VERSION,
                name_of(findable.status),
                stated.title,
                tested_on,
                materials,
                new.setbacks,
                report_file,
                new.content.0,
                settings,
                pdf,
            ])?;
        let id = transaction.last_insert_rowid();
        for file in &new.files {
            let values = params![
                id,
                name_of(file.role),
                file.path,
                file.sha256.as_ref().map(|sha256| &sha256.0),
                file.size as i64
            ];
            transaction.prepare_cached("INSERT INTO revision_files VALUES (?, ?, ?, ?, ?)")?.execute(values)?;
        }
        for (kind, term) in findable.terms(new.study)? {
            transaction
                .prepare_cached("INSERT INTO revision_terms VALUES (?, ?, ?)")?
                .execute(params![id, kind, term])?;
        }
        let frame = serde_json::to_string(&parts.frame)?;
        let rows = parts
            .lists
            .iter()
            .flat_map(|list| (0i64..).zip(&list.rows).map(|(position, row)| (list.name.as_str(), position, row.get())));
        for (list, position, data) in rows.chain([(FRAME, 0, frame.as_str())]) {
            transaction
                .prepare_cached("INSERT INTO results VALUES (?, ?, ?, ?)")?
                .execute(params![id, list, position, data])?;
        }
        seal(&transaction, Sealed::Revision, id)?;
        transaction.commit()?;
        self.revision_by_id(id)
    }

    /// Records an approval, provided that the revision is still the study's latest and is not approved yet.
    pub fn add_approval(
        &mut self,
        revision: &Revision,
        by: &str,
        when: &ZonedDateTime,
        pdf: Packed,
    ) -> Result<Revision> {
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        if last_where(&transaction, "study = ?", [&revision.study])?.as_ref() != Some(revision) {
            return Err(refused!(
                "`{}` changed while it was being approved; look at its new report and approve again",
                revision.study
            ));
        }
        let (at, on, sha256) = (format!("{:.0}", when.timestamp()), when.date().to_string(), pdf.sha256.0.clone());
        pdf.store(&transaction)?;
        transaction.execute(
            "INSERT INTO approvals VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            params![revision.id, by, at, on, crate::platform::user_name(), crate::VERSION, sha256],
        )?;
        seal(&transaction, Sealed::Approval, transaction.last_insert_rowid())?;
        transaction.commit()?;
        self.find(&revision.study, Some(revision.number))
    }
}
