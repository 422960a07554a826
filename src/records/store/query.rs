//! A user's own SQL, which may only read.

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};

use super::Store;
use super::chain::json;
use crate::base::error::{Result, refused};
use crate::model::results::table::FlatTable;

/// The connection is read-only already. This also keeps a query from attaching, and so making, other files.
fn authorise(context: AuthContext<'_>) -> Authorization {
    match context.action {
        AuthAction::Select | AuthAction::Read { .. } | AuthAction::Function { .. } | AuthAction::Recursive => {
            Authorization::Allow
        }
        AuthAction::Pragma { pragma_name: "table_info" | "table_list", .. } => Authorization::Allow,
        _ => Authorization::Deny,
    }
}

impl Store {
    pub fn query(mut self, sql: &str) -> Result<FlatTable> {
        super::maths::add_to(&self.connection)?;
        super::views::present(&self.connection)?;
        self.connection.authorizer(Some(authorise))?;
        let explain = |error: rusqlite::Error| {
            refused!(
                "{error}\n`query` takes one SELECT. To list the views: SELECT name FROM sqlite_schema WHERE type = 'view'"
            )
        };
        let mut statement = self.connection.prepare(sql).map_err(explain)?;
        if !statement.readonly() || statement.column_count() == 0 {
            return Err(refused!("`query` takes one SELECT, and changes nothing"));
        }
        let columns: Vec<String> = statement.column_names().map(str::to_owned).collect();
        let rows = statement.query_map([], |row| (0..columns.len()).map(|at| row.get_ref(at).map(json)).collect());
        let rows = rows.and_then(Iterator::collect).map_err(explain)?;
        Ok(FlatTable { name: "query".to_owned(), columns, rows })
    }
}
