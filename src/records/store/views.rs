//! The views that are made from the table of result lists.
//!
//! They belong to no database format, so a new list needs no new format: the rows of every list lie in one table, and an
//! earlier wearlab takes these views for the lab's own.

use rusqlite::{Connection, OptionalExtension};

use crate::base::error::Result;
use crate::model::results::lists::{LISTS, View};

/// Stands in the text of each such view, and tells it from a lab's own view of the same name.
const MARK: &str = "/* Made by wearlab, which replaces it when its columns change. */";

/// A view that a database lacks, or has in an earlier form.
struct Due {
    name: &'static str,
    /// What follows `CREATE VIEW`.
    definition: String,
}

fn definition(list: &str, fields: &[&str]) -> String {
    let columns: String =
        fields.iter().map(|field| format!(",\n  json_extract(data, '$.{field}') AS \"{field}\"")).collect();
    format!(
        "{list} AS {MARK}\nSELECT study, revision, is_latest{columns}\nFROM history CROSS JOIN results USING (revision_id) WHERE list = '{list}'"
    )
}

/// A name that the lab has used for something of its own is left to it.
fn due(connection: &Connection) -> Result<Vec<Due>> {
    let mut stored_as = connection.prepare("SELECT sql FROM main.sqlite_schema WHERE name = ? COLLATE NOCASE")?;
    let mut due = Vec::new();
    for list in LISTS {
        let View::Of(fields) = list.view else { continue };
        let definition = definition(list.name, fields);
        let stored: Option<String> = stored_as.query_row([list.name], |row| row.get(0)).optional()?;
        if stored.is_none_or(|sql| sql.contains(MARK) && sql != format!("CREATE VIEW {definition}")) {
            due.push(Due { name: list.name, definition });
        }
    }
    Ok(due)
}

/// Brings the views up to date in the database. Nothing is written if they are.
pub fn store(connection: &mut Connection) -> Result<()> {
    let due = due(connection)?;
    if due.is_empty() {
        return Ok(());
    }

    let transaction = connection.transaction_with_behavior(rusqlite::TransactionBehavior::Immediate)?;
    for Due { name, definition } in due {
        transaction.execute_batch(&format!("DROP VIEW IF EXISTS {name}; CREATE VIEW {definition}"))?;
    }
    Ok(transaction.commit()?)
}

/// Gives a connection that may not write the views that its database lacks, in memory.
pub fn present(connection: &Connection) -> Result<()> {
    for Due { definition, .. } in due(connection)? {
        connection.execute_batch(&format!("CREATE TEMP VIEW {definition}"))?;
    }
    Ok(())
}
