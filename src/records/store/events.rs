//! What happens to a study besides its revisions and approvals. Each event is sealed in the chain, and deletes nothing.

use jiff::ZonedDateTime;
use rusqlite::{Connection, params};

use super::chain::{Sealed, seal};
use super::revisions::{current, last_number};
use super::{Revision, Store, names};
use crate::base::error::{Result, refused};

pub(super) enum Event<'a> {
    /// The study is called so from now on.
    Named {
        name: &'a str,
        report_file: &'a str,
    },
    /// Its files have come back to those of this issued revision, which stands again.
    Reinstated,
    Withdrawn {
        by: &'a str,
        reason: &'a str,
    },
    Retired {
        by: &'a str,
        reason: &'a str,
    },
}

/// `id` is that of the revision which the event is about, and `key` that of its study.
pub(super) fn record(connection: &Connection, key: &str, id: i64, event: &Event<'_>) -> Result<()> {
    let (kind, naming, decision) = match *event {
        Event::Named { name, report_file } => ("named", Some((name, report_file)), None),
        Event::Reinstated => ("reinstated", None, None),
        Event::Withdrawn { by, reason } => ("withdrawn", None, Some((by, reason))),
        Event::Retired { by, reason } => ("retired", None, Some((by, reason))),
    };
    let (name, report_file) = naming.unzip();
    let (by, reason) = decision.unzip();
    let now = ZonedDateTime::now();

    let at = format!("{:.0}", now.timestamp());
    let on = now.date().to_string();
    let last = last_number(connection, key)?;
    let user = crate::base::platform::user_name();
    connection.execute(
        "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![kind, key, id, last, name, report_file, by, reason, at, on, user, crate::VERSION],
    )?;
    seal(connection, Sealed::Event, connection.last_insert_rowid())
}

fn rename(connection: &Connection, study: &Revision, name: &str) -> Result<()> {
    let report_file = &names::report_file(connection, name, &study.key)?;
    record(connection, &study.key, study.id, &Event::Named { name, report_file })
}

/// Frees a name for other work. The study that had it stays as it is, under that name with a date.
pub(super) fn displace(connection: &Connection, study: &Revision) -> Result<()> {
    rename(connection, study, &names::dated_name(connection, study)?)
}

impl Store {
    /// Gives a study the name of its folder, displacing any other that has it.
    pub fn rename(&mut self, study: &Revision, name: &str) -> Result<Revision> {
        let transaction = self.begin()?;
        if let Some(other) = names::named(&transaction, name)? {
            displace(&transaction, &other)?;
        }
        rename(&transaction, study, name)?;
        transaction.commit()?;
        self.current_of(study)
    }

    /// Records an event about a revision, provided that its study still stands as `seen`.
    fn decide(&mut self, seen: &Revision, revision: &Revision, event: &Event<'_>) -> Result<Revision> {
        let transaction = self.begin()?;
        if current(&transaction, &seen.key)?.as_ref() != Some(seen) {
            return Err(refused!("`{}` changed meanwhile; look at it again", seen.study));
        }
        record(&transaction, &revision.key, revision.id, event)?;
        transaction.commit()?;
        Ok(self.revision_by_id(revision.id)?.unwrap_or_else(|| revision.clone()))
    }

    pub fn reinstate(&mut self, seen: &Revision, issued: &Revision) -> Result<Revision> {
        self.decide(seen, issued, &Event::Reinstated)
    }

    pub fn withdraw(&mut self, seen: &Revision, issued: &Revision, by: &str, reason: &str) -> Result<Revision> {
        self.decide(seen, issued, &Event::Withdrawn { by, reason })
    }

    pub fn retire(&mut self, seen: &Revision, by: &str, reason: &str) -> Result<Revision> {
        self.decide(seen, seen, &Event::Retired { by, reason })
    }
}
