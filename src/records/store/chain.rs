//! The hash chain. Each revision, approval and event is sealed by one entry.
//!
//! An entry's record is a JSON text with the row's own columns and a digest of each set of rows that belongs to it.
//! Its hash is the SHA-256 of the previous hash, a line feed and that record. The lists of columns here must
//! never change, or old entries would no longer verify.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension, Params, params};
use serde_json::{Map, Value};

use crate::base::digest::{Hasher, Sha256};
use crate::base::error::Result;

pub type ChainRecord = Map<String, Value>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sealed {
    Revision,
    Approval,
    Event,
}

impl Sealed {
    pub const ALL: [Sealed; 3] = [Sealed::Revision, Sealed::Approval, Sealed::Event];

    pub fn table(self) -> &'static str {
        match self {
            Sealed::Revision => "revisions",
            Sealed::Approval => "approvals",
            Sealed::Event => "events",
        }
    }

    fn columns(self) -> &'static str {
        match self {
            Sealed::Revision => {
                "id, study, number, created_at, created_on, created_by, version, status, title, tested_on, materials, setbacks, \
                 report_file, content_sha256, settings_sha256, pdf_sha256"
            }
            Sealed::Approval => {
                "id, revision_id, approved_by, approved_at, approved_on, created_by, version, pdf_sha256"
            }
            Sealed::Event => {
                "id, kind, study, revision_id, last_revision, name, report_file, decided_by, reason, created_at, created_on, \
                 created_by, version"
            }
        }
    }
}

pub fn json(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Blob(bytes) => format!("<{} bytes>", bytes.len()).into(),
    }
}

/// The digest of every value that a query gives, in order.
fn digest(connection: &Connection, sql: &str, params: impl Params) -> Result<Value> {
    let mut statement = connection.prepare_cached(sql)?;
    let count = statement.column_count();
    let mut hasher = Hasher::default();
    let mut rows = statement.query(params)?;
    while let Some(row) = rows.next()? {
        for column in 0..count {
            match row.get_ref(column)? {
                ValueRef::Null => hasher.field(None),
                ValueRef::Text(text) => hasher.field(String::from_utf8_lossy(text).as_ref()),
                other => hasher.field(json(other).to_string().as_str()),
            };
        }
    }
    Ok(hasher.finish().0.into())
}

/// The record for a row as it stands now; `None` if there is no such row.
pub fn record(connection: &Connection, sealed: Sealed, id: i64) -> Result<Option<ChainRecord>> {
    let mut statement =
        connection.prepare_cached(&format!("SELECT {} FROM {} WHERE id = ?", sealed.columns(), sealed.table()))?;
    let values = |row: &rusqlite::Row<'_>| {
        sealed
            .columns()
            .split(", ")
            .enumerate()
            .map(|(at, name)| Ok((name.to_owned(), json(row.get_ref(at)?))))
            .collect()
    };
    let Some(columns): Option<ChainRecord> = statement.query_row([id], values).optional()? else { return Ok(None) };
    let mut record = ChainRecord::from_iter([("table".to_owned(), sealed.table().into())]);
    record.extend(columns);
    let parts = [
        (
            "revision_files",
            "SELECT role, path, sha256, size FROM revision_files WHERE revision_id = ? ORDER BY role, path",
        ),
        ("revision_terms", "SELECT kind, term FROM revision_terms WHERE revision_id = ? ORDER BY kind, term"),
        ("results", "SELECT list, position, data FROM results WHERE revision_id = ? ORDER BY list, position"),
    ];
    if sealed == Sealed::Revision {
        for (name, sql) in parts {
            record.insert(name.to_owned(), digest(connection, sql, [id])?);
        }
    }
    Ok(Some(record))
}

pub fn link(previous: &str, record: &str) -> Sha256 {
    Sha256::of(format!("{previous}\n{record}"))
}

/// The hash of the last entry.
pub fn head(connection: &Connection) -> Result<Option<String>> {
    let mut statement = connection.prepare_cached("SELECT hash FROM chain ORDER BY position DESC LIMIT 1")?;
    Ok(statement.query_row([], |row| row.get(0)).optional()?)
}

/// Appends the entry for a row that has just been written, in the same transaction.
pub fn seal(connection: &Connection, sealed: Sealed, id: i64) -> Result<()> {
    let last = connection.query_row("SELECT position, hash FROM chain ORDER BY position DESC LIMIT 1", [], |row| {
        Ok((row.get(0)?, row.get(1)?))
    });
    let (position, previous): (i64, String) = last.optional()?.unwrap_or_default();
    let record = serde_json::to_string(&record(connection, sealed, id)?)?;
    connection
        .execute("INSERT INTO chain VALUES (?, ?, ?)", params![position + 1, record, link(&previous, &record).0])?;
    Ok(())
}
